"""The CSV files that mealpy, EvoloPy and nevergrad write, as long tables."""

import re
from collections import defaultdict
from collections.abc import Callable

from coa_bench.logs.read.logfile import LogFile
from coa_bench.logs.read.tables.vocabulary import INDEX, ROLES, TIME, is_statistic
from coa_bench.problems.suite import name_key
from coa_bench.support.phrases import counted

Row = tuple[int, list[str]]  # with its line's number
Converted = tuple[list[str], list[Row], str]  # the header, the rows, and a remark for the report

_MEALPY_NAME = re.compile(r"(.+?)[_-]best_fit")
_NO_PROBLEMS = ("", "function", "algorithm", "run", "trial")
_EVOLOPY_MEANS = ("experiment", "experiment_avg", "avg_results")
_NEVERGRAD_NAMES = ("function_name", "function", "name", "function_class")
_NO_SETTING = re.compile(  # the columns about one run, as a `name_key`
    "|".join(
        [
            "optimizername|loss|error|budget|pseudotime|elapsed.*",
            INDEX.pattern,
            TIME.pattern,
            *ROLES["run"].split(),
        ]
    )
)


def converter_of(
    file: LogFile, header: list[str]
) -> Callable[[LogFile, list[str], list[Row]], Converted] | None:
    names = set(map(str.casefold, header))
    if {"optimizer_name", "budget", "loss"} <= names:
        return _nevergrad
    if {"optimizer", "objfname", "iter1"} <= names:
        return _evolopy
    is_edited = any(name in _NO_PROBLEMS or is_statistic(name) for name in names)
    return _mealpy if _MEALPY_NAME.fullmatch(file.path.stem) and not is_edited else None


def _mealpy(file: LogFile, header: list[str], rows: list[Row]) -> Converted:
    """Convert ALGORITHM_best_fit.csv, which has a column for each problem and a row for each run."""
    (label,) = _MEALPY_NAME.findall(file.path.stem)
    runs = [
        (line, [label, name, str(line), value])
        for line, row in rows
        for name, value in zip(header, row, strict=True)
    ]
    return ["algorithm", "function", "run", "value"], runs, ""


def _evolopy(file: LogFile, header: list[str], rows: list[Row]) -> Converted:
    """Convert rows of one run's value after each iteration. The files of means have the same columns."""
    names = list(map(str.casefold, header))
    last = max(int(name[4:]) for name in names if re.fullmatch(r"iter[1-9]\d{0,8}", name))
    places = [
        names.index(name) for name in ("optimizer", "objfname", "best" if "best" in names else f"iter{last}")
    ]
    runs = [(line, [row[place] for place in places]) for line, row in rows]
    has_one_each = len({tuple(row[:2]) for _, row in runs}) == len(runs)
    if "stditer1" in names or (file.path.stem in _EVOLOPY_MEANS and has_one_each):
        raise file.error("it has EvoloPy's means, and tests need runs. Give the file of Export_details.")
    remark = f"EvoloPy's column '{header[places[-1]]}' is each run's result."
    return ["algorithm", "function", "value"], runs, remark


def _nevergrad(file: LogFile, header: list[str], rows: list[Row]) -> Converted:
    """Convert rows of runs. `error` names an exception, and the other columns describe the problem."""
    header = list(map(str.casefold, header))
    records = [(line, dict(zip(header, row, strict=True))) for line, row in rows]
    groups: defaultdict[tuple[str, str], list[dict[str, str]]] = defaultdict(list)
    for _, record in records:
        record["function_name"] = next(filter(None, map(record.get, _NEVERGRAD_NAMES)), "") or file.path.stem
        groups[record["function_name"], record.get("dimension", "")].append(record)
    settings = [
        name
        for name in header
        if not _NO_SETTING.fullmatch(name_key(name))
        and any(len({record[name] for record in group}) > 1 for group in groups.values())
    ]
    runs: list[Row] = []
    budgets: defaultdict[tuple[str, str], defaultdict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for line, record in records:
        variant = ", ".join(f"{name}={record[name]}" for name in settings if record[name])
        function = f"{record['function_name']} ({variant})" if variant else record["function_name"]
        label, dimension, budget = (
            record.get(name, "") for name in ("optimizer_name", "dimension", "budget")
        )
        budgets[function, dimension][label].add(budget)
        outcome = [record["loss"] or "inf", record.get("error", "")]
        runs.append((line, [label, function, dimension, budget, str(line), *outcome]))

    def compared_at(label: str, function: str, dimension: str) -> str:
        """The largest budget that all had, or else the algorithm's own largest."""
        had = budgets[function, dimension]
        return max(set.intersection(*had.values()) or had[label], key=lambda text: (len(text), text))

    kept = [(line, row) for line, row in runs if row[3] == compared_at(*row[:3])]
    remark = ""
    if others := len(runs) - len(kept):
        remark = f"Not read: {counted(others, 'run')} at other budgets than the largest that all had."
    sized = "dimension" if "dimension" in header else ""
    return ["algorithm", "function", sized, "evaluations", "run", "value", "cut_short"], kept, remark
