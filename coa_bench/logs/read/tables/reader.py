"""Tables of final values: a row for each run, or a column for each run, algorithm or function."""

import math
import re
import unicodedata
from collections import defaultdict
from dataclasses import replace

import numpy as np

from coa_bench.experiment.problem_scale import is_test_suite
from coa_bench.experiment.store.folder import Store, is_result_folder
from coa_bench.experiment.store.record import Missing
from coa_bench.logs.batch import Batch, Cell, Objective, Origin
from coa_bench.logs.read import finals
from coa_bench.logs.read.hints import Hint, hints, label_in
from coa_bench.logs.read.identify import UNKNOWN_SUITE
from coa_bench.logs.read.logfile import LogFile
from coa_bench.logs.read.numerals import Numerals
from coa_bench.logs.read.tables import vocabulary as words
from coa_bench.logs.read.tables.columns import Columns
from coa_bench.logs.read.tables.layout import Layout, TableRun
from coa_bench.logs.read.tables.sheet import Sheet, read_sheet
from coa_bench.logs.read.tables.vocabulary import BLANKS, FEASIBLE
from coa_bench.logs.report_warning import Topic
from coa_bench.problems.suite import USER_SUITE
from coa_bench.support.arrays import Floats
from coa_bench.support.phrases import counted
from coa_bench.support.safe_text import NOT_UTF8, UNDECODED

_NUMBERED = re.compile(r"(?:f|func|function)? ?(\d{1,10})(?:[.,]0+)?", re.IGNORECASE)
_COUNTS = ("dimension", "instance", "evaluations")


def read_table(file: LogFile, origin: Origin, given: str, columns: Columns) -> None:
    table = _Table(file, read_sheet(file, columns), given, columns)
    cells: defaultdict[tuple[str, Cell], list[TableRun]] = defaultdict(list)
    of_all: defaultdict[Cell, list[TableRun]] = defaultdict(list)
    objectives: dict[Cell, Objective] = {}
    for run in table.runs:
        cell, objectives[cell] = table.function(run)
        cells[table.label(run), cell].append(run)
        of_all[cell].append(run)
    if not cells:
        raise file.error("it has no final value below its header. Fill it, or leave it out.")
    table.check_are_runs(list(cells.values()))
    objectives = {cell: table.objective(cell, objectives[cell], runs) for cell, runs in of_all.items()}
    for (label, cell), runs in cells.items():
        origin.batches.append(batch := table.batch(label, cell, objectives[cell], runs))
        for place in batch.cut_short:
            where = int(batch.instances[place]), place + 1, runs[place].fields["cut_short"]
            origin.cut_short.append(Missing(label, *cell, *where, batch.objective.name))
    if table.too_good:
        table.remarks[finals.too_good(table.too_good)] = None
    if table.remarks:
        whose = "" if file.path.name == origin.name else f"{file.path.name}: "
        origin.warn(Topic.HOW_READ, whose + " ".join(table.remarks))


class _Table:
    def __init__(self, file: LogFile, sheet: Sheet, given: str, columns: Columns) -> None:
        self._file, self._sheet = file, sheet
        self._hints = hints(given, [("its title", sheet.title), ("its name", file.path.stem)])
        self.remarks: dict[str, None] = {sheet.remark: None} if sheet.remark else {}
        self.too_good: list[str] = []
        self._titles: dict[tuple[str, int], str] = {}
        self._layout = Layout(file, sheet, columns, self._remark)
        every = self._every_run(hints(given, []).get("measure"))
        self.runs = [run for run in every if _has(run, "error") or _has(run, "value")]
        if blank := len(every) - len(self.runs):
            self._remark(f"Left out: {counted(blank, 'blank field')}. Write a failed run as inf.")
        roles = ("error", "value", "violation", "optimum", *_COUNTS)
        texts = ((run.line, run.fields.get(role, "")) for run in self.runs for role in roles)
        self._numerals = Numerals(file, texts, points=sheet.separator == ",")
        self._stored: dict[int, bool] = {}
        if is_result_folder(file.path.parent):  # runs.csv does not say what was maximised
            with Store.open(file.path.parent) as store:
                self._stored = {
                    run_group.function.number: run_group.maximised for run_group in store.run_groups()
                }

    def _remark(self, text: str) -> None:
        self.remarks[text] = None

    def _hint(self, kind: str, sentence: str) -> str:
        if kind not in self._hints:
            return ""
        word, place = self._hints[kind]
        self._remark(f"{sentence.format(word)}, by {place}.")
        return word

    def _every_run(self, given: Hint | None) -> list[TableRun]:
        layout, columns = self._layout, self._sheet.columns
        if not layout.is_long:
            if not (measure := self._hint("measure", "Its numbers are {}s")):
                self._remark(
                    "It does not say that its numbers are errors (errors:PATH does), so they are values."
                )
            return list(layout.runs(measure or "value"))
        runs, measure = list(layout.runs("")), "error" if "error" in columns else "value"
        if given and given.word not in columns:
            if measure == "error":
                raise self._file.error("it is given as values, but has errors. Call their column 'value'.")
            measure = self._hint("measure", "Its numbers are {}s")
            for run in runs:
                run.fields[measure] = run.fields.pop("value")
        for run in runs:  # an infeasible run counts, also with no result
            violated = _has(run, "violation") and re.match(r"[0.,]*[1-9]|inf", run.fields["violation"])
            infeasible = FEASIBLE.get(run.fields.get("feasible", "").lower()) is False
            if (violated or infeasible) and not (_has(run, "error") or _has(run, "value")):
                run.fields[measure] = "inf"
        return runs

    def check_are_runs(self, groups: list[list[TableRun]]) -> None:
        """Refuse a table whose name, title or numbers show that it has something else than runs."""
        titles = self._sheet.title, self._file.path.stem
        for text in filter(words.speaks_of_another_quantity, titles if self._layout.across else ()):
            raise self._file.error(f"'{text}' says that it has no final results. If it has, rename it.")
        if "run" in self.runs[0].fields:
            return
        named = [run for run in self.runs if not _numbered(run.fields["function"])]
        if 0 < len(named) < len(self.runs) and "suite" not in self._hints | self._sheet.columns:
            raise self._file.error(
                f"'{named[0].fields['function']}' stands among numbered functions. Remove the row if it sums "
                "them up, or add a column 'run'.",
                named[0].line,
            )
        if all(len(runs) == 1 for runs in groups):
            for text in filter(words.speaks_of_averages, titles):
                raise self._file.error(
                    f"'{text}' says that it has statistics, and tests need runs. Give each run's result."
                )
            if not ("measure" in self._hints or self._sheet.is_named) and self._are_ranks():
                raise self._file.error(
                    "its numbers are ranks on each function, and tests need runs. If they are results, give "
                    "it as errors:PATH or values:PATH."
                )
            self._remark("Each number is taken as one run. If they are means, the tests do not hold.")
        for runs in groups:
            measure = "error" if all(_has(run, "error") for run in runs) else "value"
            if len(runs) >= finals.LIKE_A_CURVE and finals.only_fall(self._numbers(runs, measure)):
                raise self._file.error(
                    "from here the results only fall, like checkpoints of one run. If they are separate "
                    "runs, add a column 'run'.",
                    runs[0].line,
                )

    def _are_ranks(self) -> bool:
        """Whether, on three or more functions, k algorithms have numbers that add up like 1 to k."""
        cells: defaultdict[tuple[str, str], list[float]] = defaultdict(list)
        for run in (run for run in self.runs if _has(run, "value")):
            cells[run.fields["function"], run.fields.get("dimension", "")] += self._numbers([run], "value")
        return len(cells) > 2 and all(
            len(found) > 1 and min(found) >= 1 and abs(sum(found) / len(found) - (len(found) + 1) / 2) < 0.01
            for found in cells.values()
        )

    def _filled(self, run: TableRun, role: str) -> str:
        text = run.fields[role]
        if not text:
            raise self._file.error(f"its {role} is empty. Fill it in every row.", run.line)
        if UNDECODED in text:
            raise self._file.error(f"'{text}' {NOT_UTF8}", run.line)
        return re.sub("^'(?=[=+@-])", "", text)  # which kept a spreadsheet from running it

    def label(self, run: TableRun) -> str:
        return self._filled(run, "algorithm") if "algorithm" in run.fields else label_in(self._file.path.stem)

    def function(self, run: TableRun) -> tuple[Cell, Objective]:
        text = self._filled(run, "function")
        number = _numbered(text)
        if "suite" in run.fields:
            suite = unicodedata.normalize("NFKC", self._filled(run, "suite")).lower().rstrip(".")
            suite = re.sub(r"^cec[ _-]?(?:20)?(?=\d\d$)", "cec20", suite)
        elif not (suite := self._hint("suite", "The suite is {}")) and number:
            self._remark(finals.NO_SUITE)
        if "dimension" in run.fields:
            written = re.sub("(?i)^d|-?d$", "", self._filled(run, "dimension"))
            dimension = self._numerals.count(written, run.line, "dimension", 1)
        else:
            dimension = int(self._hint("dimension", "The dimension is {}") or 0)
        key: int | str = number[0] if number else text
        if number and number[1] and self._titles.setdefault((suite, number[0]), text) != text:
            other = self._titles[suite, number[0]]
            raise self._file.error(f"'{other}' and '{text}' have one number. Rename one.", run.line)
        if suite == USER_SUITE and run.fields.get("name"):
            key = self._filled(run, "name")
        return finals.function_of(suite or UNKNOWN_SUITE, key, dimension or None, self._file, run.line)

    def batch(self, label: str, cell: Cell, objective: Objective, runs: list[TableRun]) -> Batch:
        self._check_each_is_one(runs)
        are_errors = objective.known_optimum
        found = self._numbers(runs, "error" if are_errors else "value")
        if objective.maximised and not are_errors:
            found = [-value for value in found]
        violations = self._violations(runs)
        if violations is not None:
            found = np.where(violations <= 0, found, math.inf).tolist()
        if not are_errors:
            self._check_optimum(label, cell, objective, runs, min(found))
        elif min(found) < (-1e-6 if is_test_suite(cell.suite) else 0):
            self._remark("Some errors are negative, and count as successes. Check that they are errors.")
        lengths, instances = (self._counts(runs, role) for role in ("evaluations", "instance"))
        cut_short = tuple(
            place
            for place, run in enumerate(runs)
            if run.fields.get("cut_short", "").lower() not in ("", "false", "no", "0")
        )
        if lengths:  # a run may be cut short before its first evaluation
            lengths = [max(length, place in cut_short) for place, length in enumerate(lengths)]
        batch = finals.final_batch(
            label, cell, objective, self._file, found, lengths or [0] * len(runs), instances
        )
        return replace(batch, violations=violations, cut_short=cut_short)

    def _violations(self, runs: list[TableRun]) -> Floats | None:
        """Return each run's violation; NaN for an infeasible run whose violation is not given."""
        amounts = None
        if any(_has(run, "violation") for run in runs):
            amounts = np.array(self._numbers(runs, "violation"))
        if not any(_has(run, "feasible") for run in runs):
            return amounts
        for line, fields in runs:
            if fields["feasible"].lower() not in FEASIBLE:
                raise self._file.error(f"feasible is '{fields['feasible']}'. Write true or false.", line)
        feasible = np.array([FEASIBLE[run.fields["feasible"].lower()] for run in runs])
        if amounts is None:
            return np.where(feasible, 0.0, math.nan)
        if (amounts[feasible] > 0).any():
            self._remark("Some runs that it calls feasible have a violation above 0. They count as feasible.")
        return np.where(feasible, 0.0, np.where(amounts > 0, amounts, math.nan))

    def _check_optimum(
        self, label: str, cell: Cell, objective: Objective, runs: list[TableRun], lowest: float
    ) -> None:
        if _has(runs[0], "optimum"):
            optimum = self._numbers(runs[:1], "optimum")[0] * (-1 if objective.maximised else 1)
        else:
            optimum = math.nan if objective.maximised else finals.optimum_of(cell)
        if finals.beats(lowest, optimum, cell.suite):
            self.too_good.append(f"{label} on {objective.name or f'F{cell.function}'}")

    def objective(self, cell: Cell, objective: Objective, runs: list[TableRun]) -> Objective:
        """Return the objective with what all the cell's runs show of it."""
        if any(_has(run, "violation") or _has(run, "feasible") for run in runs):
            objective = replace(objective, constrained=True)
        maximised = self._stored.get(cell.function)
        if maximised is None and (direction := self._hint("direction", "Its functions are {}imised")):
            maximised = direction == "max"
        if not any(_has(run, "error") for run in runs):
            if maximised is None:
                self._remark("Lower values are taken to be better. If higher ones are, give it as max:PATH.")
            return replace(objective, known_optimum=False, maximised=bool(maximised))
        if maximised and all(_has(run, "value") for run in runs):
            optima = map(sum, zip(self._numbers(runs, "value"), self._numbers(runs, "error"), strict=True))
            if (optimum := next(filter(math.isfinite, optima), None)) is not None:
                return replace(objective, maximised=True, optimum=optimum)
        return objective

    def _check_each_is_one(self, runs: list[TableRun]) -> None:
        lines: dict[tuple[str, str], int] = {}
        for line, fields in runs:
            key = fields.get("instance", ""), fields.get("run", "")
            if key[1] and lines.setdefault(key, line) != line:
                raise self._file.error(
                    f"run {key[1]} of this algorithm and function is in line {lines[key]} too. Keep only "
                    "final values, and call a column that sets algorithms apart 'algorithm'.",
                    line,
                )

    def _numbers(self, runs: list[TableRun], role: str) -> list[float]:
        return [self._numerals.number(self._filled(run, role), run.line) for run in runs]

    def _counts(self, runs: list[TableRun], role: str) -> list[int] | None:
        if not all(_has(run, role) for run in runs):
            return None
        return [self._numerals.count(run.fields[role], run.line, role) for run in runs]


def _numbered(function: str) -> tuple[int, str] | None:
    """Return a function's number and title, if it goes by a number."""
    found = _NUMBERED.fullmatch(function)
    return (int(found[1]), "") if found else words.numbered_function(function)


def _has(run: TableRun, role: str) -> bool:
    return run.fields.get(role, "").lower() not in BLANKS
