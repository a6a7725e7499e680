"""IOH logs with a JSON index, as `ioh` and this project write them."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from coa_bench.experiment.store.record import Missing
from coa_bench.logs.batch import IOH_LOGS, Batch, Cell, Design, Origin, Steps
from coa_bench.logs.read.finals import final_batch
from coa_bench.logs.read.grouping import description
from coa_bench.logs.read.identify import identify, is_unnamed
from coa_bench.logs.read.json_text import Index, IndexRun, parse
from coa_bench.logs.read.logfile import LogFile, MissingData
from coa_bench.logs.read.penalties import final_values, is_sbox, same_value, true_values
from coa_bench.logs.report_warning import Topic
from coa_bench.support.errors import InputError
from coa_bench.support.safe_text import printable

_CUT_SHORT = "its log ends early, after {0.cut_short_after:,} evaluations"


def read_json(file: LogFile, origin: Origin) -> None:
    """Add the file's runs to `origin`. A JSON file that is no index is passed over."""
    text = file.text()
    if not (file.path.name.startswith("IOHprofiler") or ('"scenarios"' in text and '"function_id"' in text)):
        return
    index = parse(text, file)
    label = printable(index.algorithm.name) or "unnamed"
    suite, number, objective = identify(
        printable(index.suite), index.function_id, printable(index.function_name)
    )
    if suite == "bbob" and is_unnamed(index.suite) and is_sbox(itertools.chain([index], _beside(file))):
        suite = "sbox"
    if index.maximization:
        objective = replace(objective, known_optimum=False, maximised=True)
    setup = description(index.algorithm.info, index.settings())
    listed: defaultdict[tuple[int, str], list[IndexRun]] = defaultdict(list)
    for scenario in index.scenarios:  # a logger that comes back to a dimension lists its file again
        listed[scenario.dimension, scenario.path] += scenario.runs
    for (dimension, path), runs in listed.items():
        if not runs:
            continue
        cell = Cell(suite, number, dimension)
        try:
            data = file.data_file(path)
        except MissingData:
            if file.has_data_beside():  # the log is damaged, and was not published as its indexes alone
                raise
            values, instances = final_values(runs, index, cell), [run.instance for run in runs]
            batch = final_batch(label, cell, objective, file, values, _lengths(runs), instances)
        else:
            steps, runs, faults = _paired(data, runs, index)
            lengths = np.maximum(steps.last_evaluations(), _lengths(runs))
            steps, lost = true_values(steps, runs, index, cell, data)
            ids = np.array([run.instance for run in runs])
            batch = Batch(
                label, cell, objective, str(file), ids, lengths, steps.improvements(), faults=lost | faults
            )
        if index.is_ours and index.coordinates is not None:
            batch = _as_real_problem(batch, runs, index)
        cut = {place: run for place, run in enumerate(runs) if run.cut_short_after is not None}
        batch = replace(batch, cut_short=tuple(cut))
        origin.cut_short += [
            Missing(label, *cell, run.instance, place + 1, _CUT_SHORT.format(run), objective.name)
            for place, run in cut.items()
        ]
        origin.batches.append(replace(batch, setup="" if index.is_ours else setup))
        origin.algorithms.setdefault(label, setup)
        origin.kind = IOH_LOGS
        if index.version:
            origin.facts["ioh"] = printable(index.version)


def _lengths(runs: list[IndexRun]) -> list[int]:
    return [max(run.evals, run.best.evals, 1) for run in runs]


def _as_real_problem(batch: Batch, runs: list[IndexRun], index: Index) -> Batch:
    """Add what our own index says. Given an optimum, its rows are errors, unless it is a maximum."""
    values, steps = batch.final_values, batch.steps
    # A run that was cut short and left nothing has only a stand-in for the optimum.
    telling = (
        run
        for run, value in zip(runs, values, strict=True)
        if value < math.inf or run.cut_short_after is None
    )
    optimum = next((run.optimum for run in telling), None)
    if optimum is not None and index.maximization:
        steps = replace(steps, values=steps.values + optimum)
    elif optimum is not None:
        values = values + optimum
    constrained = any(run.violation is not None for run in runs)
    objective = replace(
        batch.objective,
        known_optimum=any(run.optimum is not None for run in runs),
        constrained=constrained,
        optimum=optimum,
        coordinates=tuple(map(printable, index.coordinates or ())),
    )
    points = np.array([run.best.x for run in runs if len(run.best.x) == batch.cell.dimension], float)
    designs = tuple(
        Design(number, value, tuple(point), tuple(run.constraints))
        for number, (run, value, point) in enumerate(
            zip(runs, values.tolist(), points.tolist(), strict=False), 1
        )
    )
    violations = np.array([run.violation for run in runs], float)
    return replace(
        batch,
        objective=objective,
        steps=steps,
        violations=np.where(violations >= 1e308, math.inf, violations) if constrained else None,
        designs=designs if len(designs) == len(runs) else (),
    )


def _beside(file: LogFile) -> Iterator[Index]:
    for other in map(file.at, sorted(file.path.parent.glob("IOHprofiler_f*.json"))):
        with suppress(InputError):  # it is refused in its own turn, if it is a source
            if other != file:
                yield parse(other.text(), other)


def _paired(data: LogFile, runs: list[IndexRun], index: Index) -> tuple[Steps, list[IndexRun], set[Topic]]:
    """Return the file's runs, their entries and its faults. The index omits a run that never improved."""
    faults = set()
    steps = data.steps(index.attributes.index("raw_y"))
    if len(steps) < len(runs):
        raise data.error(f"it holds {len(steps)} runs, but its index lists {len(runs)}. Restore both files.")
    blocks = [slice(*bounds) for bounds in itertools.pairwise(steps.starts.tolist())]
    paired = _aligned(steps, blocks, runs)
    for number, (block, run) in enumerate(zip(blocks, paired, strict=True), 1):
        _check_run(data, steps, block, run, number)
    if paired[-1] is not runs[-1]:
        at, values = steps.evaluations[blocks[-1]], steps.values[blocks[-1]]
        if not len(at):
            paired.pop()
        elif np.isfinite(values).any() and {run.evals for run in runs} != {at[-1]}:
            faults.add(Topic.UNFINISHED_RUN)
            paired.pop()
    if len(paired) > len(runs):
        faults.add(Topic.UNLISTED_RUNS)
    if any(run.best.evals > last for run, last in zip(paired, steps.last_evaluations(), strict=False)):
        faults.add(Topic.LOST_ROWS)
    if len(paired) == len(steps) and not data.text().endswith(("\n", "\r")):
        _check_last_row(data, steps, paired[-1], index.maximization)
    return steps.first_runs(len(paired)), paired, faults


def _aligned(steps: Steps, blocks: list[slice], runs: list[IndexRun]) -> list[IndexRun]:
    """An entry for each block of rows. If the entries' best points do not show which, they come first."""
    paired, waiting = [], runs[::-1]
    for block in blocks if len(blocks) > len(runs) else ():
        if waiting and _fits(steps, block, waiting[-1]):
            paired.append(waiting.pop())
        else:
            paired.append(IndexRun(instance=(waiting or runs)[-1].instance, evals=0))
    return (
        runs + [IndexRun(instance=runs[-1].instance, evals=0)] * (len(blocks) - len(runs))
        if waiting
        else paired
    )


def _fits(steps: Steps, block: slice, run: IndexRun) -> bool:
    if run.best.y is None:
        return bool(steps.evaluations[block].max(initial=0) <= max(run.evals, 1))
    logged = steps.values[block][steps.evaluations[block] == run.best.evals].tolist()
    return any(same_value(y, run.best.y) if math.isfinite(run.best.y) else math.isnan(y) for y in logged)


def _check_run(data: LogFile, steps: Steps, block: slice, run: IndexRun, number: int) -> None:
    last = steps.evaluations[block].max(initial=0)
    if 0 < run.evals < last and not _fits(steps, block, run):
        raise data.error(
            f"run {number} ends at evaluation {last}, but its index gives {run.evals}. Restore both files."
        )


def _check_last_row(data: LogFile, steps: Steps, run: IndexRun, maximised: bool) -> None:
    """Refuse a file that was cut within a number, and so gives a better value than the run had."""
    if run.best.y is None or steps.starts[-2] == steps.starts[-1]:
        return
    gain = (steps.values[-1] - run.best.y) * (1 if maximised else -1)
    if (abs(gain) if steps.evaluations[-1] == run.best.evals else gain) > 1e-9 * (1 + abs(run.best.y)):
        raise data.error("its last line is cut short. Restore the file.")
