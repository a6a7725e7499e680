"""Logs with a `.info` index: COCO's of every generation, and IOHexperimenter's before its JSON form."""

import math
import re
from dataclasses import dataclass, field, replace

import numpy as np

from coa_bench.logs.batch import COCO_DATA, IOH_LOGS, Batch, Cell, Objective, Origin, Steps
from coa_bench.logs.read.grouping import description
from coa_bench.logs.read.identify import identify
from coa_bench.logs.read.logfile import MAX_COUNT, LogFile
from coa_bench.logs.report_warning import Topic
from coa_bench.support.safe_text import printable

_SETTING = re.compile(r"""\b(\w+)\s*=\s*(?:'(.*?)'(?=\s*(?:,|$))|"(.*?)"(?=\s*(?:,|$))|([^,]*))""")
_RUN = re.compile(r"(\d{1,15})(?:\s*:\s*(\d{1,15})\s*\|\s*(\S+))?")
_FINAL = re.compile(r"[+-]?\d\.(\d{1,17})e([+-]?\d{1,3})")
_MULTI_OBJECTIVE = re.compile(r"^[^%\n]*\bindicator\s*=\s*'hyp'|^function\s*=.*_hyp\.dat", re.MULTILINE)
_NO_SETUP = ("suite", "funcId", "funcName", "DIM", "maximization", "algId", "algInfo", "dynamicAttribute")
_BEST_SO_FAR = 2  # the column, in both families
_COCO_COLUMNS = 5
_COCO_TARGETS = 10.0 ** (np.arange(-40, 200) / 5)  # a .dat file has a row for the first hit of each


@dataclass
class _Entry:
    """What an index says about one data file."""

    settings: dict[str, str]
    comment: str
    instances: list[int] = field(default_factory=list)
    lengths: list[int] = field(default_factory=list)  # 0 for a run that was not closed
    finals: list[str] = field(default_factory=list)  # as written, rounded

    @property
    def label(self) -> str:
        return self.settings.get("algId") or "unnamed"


def read_info(index: LogFile, origin: Origin) -> None:
    for data, entry in _entries(index).items():
        is_ioh = data.text().lstrip().startswith('"')
        faults: set[Topic] = set()
        batch = (_ioh_batch if is_ioh else _coco_batch)(index, data, entry, faults)
        if batch is not None:
            attributes = {k: v for k, v in entry.settings.items() if is_ioh and k not in _NO_SETUP}
            setup = description(entry.settings.get("algInfo") or entry.comment, attributes)
            origin.batches.append(replace(batch, setup=setup, faults=frozenset(faults)))
            origin.algorithms.setdefault(batch.algorithm, setup)
            origin.kind = IOH_LOGS if is_ioh else COCO_DATA
            if version := entry.settings.get("coco_version"):
                origin.facts["coco"] = version


def _entries(index: LogFile) -> dict[LogFile, _Entry]:
    entries: dict[LogFile, _Entry] = {}
    lines = [line.strip() for line in index.lines()]
    if _MULTI_OBJECTIVE.search("\n".join(lines)):
        raise index.error("bbob-biobj has two objectives, and a report compares runs on one. Leave it out.")
    if not any("funcId" in line or ".dat," in line for line in lines):
        return entries
    settings: dict[str, str] = {}
    comment = ""
    for number, line in enumerate(lines, 1):
        if line.startswith("%"):
            comment = printable(line.lstrip("%"))
        elif re.search(r"\b(funcId|algId|suite)\s*=", line):
            settings = {key: printable("".join(forms)) for key, *forms in _SETTING.findall(line)}
            _check(settings, index, number)
            comment = ""
        elif comment and ".dat" not in line and lines[number - 2] and not re.search(r"\d:\d+\|", line):
            comment = printable(f"{comment} {line}")  # COCO marks only a comment's first line
        elif line:
            entry = None
            for item in filter(None, map(str.strip, line.split(","))):
                if item.endswith(".dat") and settings:
                    entry = entries.setdefault(index.data_file(item), _Entry(settings, comment))
                elif (run := _RUN.fullmatch(item)) and entry:
                    entry.instances.append(int(run[1]))
                    entry.lengths.append(int(run[2] or 0))
                    entry.finals.append(run[3] or "")
                else:
                    raise index.error(
                        f"'{printable(item[:60])}' is not a data file or a run. Restore the file.", number
                    )
    return {data: entry for data, entry in entries.items() if entry.instances}


def _check(settings: dict[str, str], index: LogFile, line: int) -> None:
    suite = settings.get("suite", "")
    if "biobj" in suite:
        raise index.error(f"{suite} has two objectives, and a report compares runs on one. Leave it out.")
    if "constrained" in suite:
        raise index.error(f"{suite} has constraints, which a report cannot weigh. Leave it out.")
    for key in ("funcId", "DIM"):
        if not re.fullmatch(r"0*[1-9]\d{0,14}" if key == "DIM" else r"\d{1,15}", settings.get(key, "")):
            raise index.error(f"{key} should be a whole number. Restore the file.", line)


def _listed_runs(steps: Steps, data: LogFile, entry: _Entry, faults: set[Topic]) -> Steps:
    """The runs that both files have. An interrupted experiment leaves one more in either."""
    steps = replace(steps, starts=np.unique(steps.starts))  # headers with no rows are not runs here
    if len(steps) == len(entry.lengths) - 1 and entry.lengths[-1] == 0:
        del entry.instances[-1], entry.lengths[-1], entry.finals[-1]
    listed = len(entry.lengths)
    if not listed <= len(steps) <= listed + 1:
        raise data.error(f"it holds {len(steps)} runs, but its index lists {listed}. Restore both files.")
    if len(steps) > listed:
        faults.add(Topic.UNFINISHED_RUN)
    if 0 in entry.lengths:
        faults.add(Topic.UNCLOSED_RUN)
    return steps.first_runs(listed)


def _coco_batch(index: LogFile, data: LogFile, entry: _Entry, faults: set[Topic]) -> Batch | None:
    hits = _listed_runs(data.steps(_BEST_SO_FAR, _COCO_COLUMNS), data, entry, faults)
    if not len(hits):
        return None
    # As in cocopp, a best-so-far value does not count if the next row takes it back.
    taken_back = np.flatnonzero((hits.values[1:] > hits.values[:-1]) & (np.diff(hits.owners()) == 0))
    if len(taken_back):
        hits.values[taken_back] = hits.values[taken_back + 1]
        faults.add(Topic.RISING_BEST)
    lengths = hits.last_evaluations()
    timed = _timed_rows(data, len(hits))
    if timed is None:
        lengths = np.maximum(lengths, entry.lengths)
        hits = _with_final_values(hits, entry)
    else:
        lengths = np.maximum(lengths, timed.last_evaluations())
        hits = _with_timed_rows(hits.improvements(), timed)
    number = int(entry.settings["funcId"])
    suite = entry.settings.get("suite") or ("bbob-noisy" if number > 100 else "bbob")
    suite, number, objective = identify(suite, number, "")
    cell = Cell(suite, number, int(entry.settings["DIM"]))
    objective = replace(objective, known_optimum=True)
    instances = np.array(entry.instances)
    return Batch(entry.label, cell, objective, str(index), instances, lengths, hits.improvements())


def _timed_rows(data: LogFile, runs: int) -> Steps | None:
    """The rows that COCO writes at set evaluation counts and at a run's end."""
    timed = data.at(data.path.with_suffix(".tdat"))
    if not timed.path.is_file():
        return None
    steps = timed.steps(_BEST_SO_FAR, _COCO_COLUMNS)
    steps = replace(steps, starts=np.unique(steps.starts))
    if not runs <= len(steps) <= runs + 1:
        raise timed.error(f"it holds {len(steps)} runs, but its index lists {runs}. Restore or remove it.")
    return steps.first_runs(runs)


def _with_timed_rows(hits: Steps, timed: Steps) -> Steps:
    """Add the values between targets. When a target was first hit stays as the .dat file has it."""
    evaluations, values = [], []
    for run in range(len(hits)):
        own, other = (slice(*steps.starts[run : run + 2]) for steps in (hits, timed))
        so_far = np.searchsorted(hits.evaluations[own], timed.evaluations[other], side="right")
        known = np.append(np.inf, hits.values[own])[so_far]
        agree = np.searchsorted(_COCO_TARGETS, timed.values[other]) == np.searchsorted(_COCO_TARGETS, known)
        evaluations.append(np.append(hits.evaluations[own], timed.evaluations[other][agree]))
        values.append(np.append(hits.values[own], timed.values[other][agree]))
    return Steps.of_runs(evaluations, values)


def _with_final_values(hits: Steps, entry: _Entry) -> Steps:
    """Add the index's value at a run's end, where the rows stop sooner and higher."""
    last, known = hits.last_evaluations(), hits.improvements().best_within(np.array([MAX_COUNT]))[:, 0]
    # Before it recorded its version, COCO gave the distance to the final target instead of the optimum.
    offset = 0 if {"coco_version", "data_format"} & entry.settings.keys() else _COCO_TARGETS[0]
    evaluations, values = [], []
    for run, (length, written) in enumerate(zip(entry.lengths, entry.finals, strict=True)):
        own = slice(*hits.starts[run : run + 2])
        final = math.inf
        if (parts := _FINAL.fullmatch(written)) and length > last[run]:
            rounding = float(f"5e{int(parts[2]) - len(parts[1]) - 1}")
            given = float(written) + (offset if rounding < 10 * offset else 0)
            if given + rounding < known[run]:
                # Rounding must not reach a target, whose hit would have had a row.
                near = _COCO_TARGETS[(given <= _COCO_TARGETS) & (given + rounding > _COCO_TARGETS)]
                final = np.nextafter(near[-1], math.inf) if len(near) else given
        evaluations.append(np.append(hits.evaluations[own], length))
        values.append(np.append(hits.values[own], final))
    return Steps.of_runs(evaluations, values)


def _ioh_batch(index: LogFile, data: LogFile, entry: _Entry, faults: set[Topic]) -> Batch | None:
    steps = _listed_runs(data.steps(_BEST_SO_FAR, _BEST_SO_FAR + 2), data, entry, faults)
    if not len(steps):
        return None
    settings = entry.settings
    suite, number, objective = identify(
        settings.get("suite", ""), int(settings["funcId"]), settings.get("funcName", "")
    )
    if _is_maximised(settings, steps):
        objective = Objective(objective.name, objective.group, known_optimum=False, maximised=True)
        steps = replace(steps, values=-steps.values)
    lengths = np.maximum(steps.last_evaluations(), entry.lengths)
    cell = Cell(suite, number, int(settings["DIM"]))
    instances = np.array(entry.instances)
    return Batch(entry.label, cell, objective, str(index), instances, lengths, steps.improvements())


def _is_maximised(settings: dict[str, str], steps: Steps) -> bool:
    """Return whether values rise. The oldest logs do not say, but their best-so-far column shows it."""
    if "maximization" in settings:
        return settings["maximization"].upper() in ("T", "TRUE", "1")
    same_run = np.diff(steps.owners()) == 0
    earlier, later = steps.values[:-1][same_run], steps.values[1:][same_run]
    rises, falls = np.sum(later > earlier), np.sum(later < earlier)
    return bool(rises > falls) if rises != falls else settings.get("suite", "").upper() == "PBO"
