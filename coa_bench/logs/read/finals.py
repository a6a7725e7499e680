"""Runs of which only the final value is known, from whatever file."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from coa_bench.experiment.problem_scale import Scale
from coa_bench.logs.batch import FINAL_VALUES, Batch, Cell, Objective, Origin, Steps
from coa_bench.logs.read.identify import UNKNOWN_SUITE, is_constrained
from coa_bench.logs.read.logfile import LogFile
from coa_bench.logs.report_warning import ReportWarning, Topic
from coa_bench.problems import SUITES, Suite, suite_class
from coa_bench.problems.cec import cec2022
from coa_bench.problems.suite import USER_SUITE
from coa_bench.support.errors import InputError
from coa_bench.support.phrases import listing
from coa_bench.user_code.callables import number_of

NO_SUITE = "No suite is named, so its functions go by their numbers alone."
LIKE_A_CURVE = 8  # so many runs fall in order by chance once in 40,000 times
_BY_HUNDREDS = ("cec2014", "cec2015", "cec2015_legacy", "cec2017")  # F5's optimum is 500
_ROUNDING = 1e-5  # of an optimum, in a published value


@cache
def _suite(name: str) -> Suite:
    return suite_class(name)()


def function_of(
    suite: str, key: int | str, dimension: int | None, file: LogFile, line: int | None = None
) -> tuple[Cell, Objective]:
    """Return a file's function. Outside our suites, one with only a name is a user's of that name."""
    objective = Objective()
    if suite in SUITES and suite != USER_SUITE:
        try:
            function = _suite(suite).find(key)
            dimension = dimension or (function.dimensions[0] if len(function.dimensions) == 1 else None)
            function.check_dimension(dimension or function.dimensions[0])
        except InputError as error:
            raise file.error(str(error), line) from None
        key = function.number
        objective = Objective(function.name, function.group, constrained=is_constrained(suite, key))
    elif isinstance(key, str):
        suite, objective = USER_SUITE, Objective(key, USER_SUITE)
        key = number_of(key)
    if dimension is None:
        raise file.error("it names no dimension. Add a column 'dimension', or give it as 30D:PATH.", line)
    return Cell(suite, key, dimension), objective


@cache
def optimum_of(cell: Cell) -> float:
    """Return the optimum; NaN where it depends on the instance, or needs the suite's data."""
    if cell.suite in _BY_HUNDREDS:
        return 100.0 * cell.function
    if cell.suite == "cec2022":
        return cec2022.OPTIMA[cell.function - 1]
    if cell.suite in ("classic", "engineering"):
        return float(_suite(cell.suite).problem(cell.function, cell.dimension, 1, 1).optimum.y)
    return math.nan


def beats(value: float, optimum: float, suite: str) -> bool:
    """Return whether a published value is further below the optimum than its rounding explains."""
    return value < optimum - max(_ROUNDING * abs(optimum), Scale.of(suite, optimum, []).threshold)


def only_fall(values: Sequence[float], least: int = LIKE_A_CURVE) -> bool:
    """Whether `least` different values or more never rise, like checkpoints of one run."""
    return len(set(values)) >= least and all(a >= b for a, b in itertools.pairwise(values))


def too_good(whose: Sequence[str]) -> str:
    return (
        f"Some values are better than the known optimum: {listing(dict.fromkeys(whose), 4)}. They may be "
        "errors, infeasible, or of another form of the problem."
    )


def final_batch(
    label: str,
    cell: Cell,
    objective: Objective,
    file: LogFile,
    values: Sequence[float],
    lengths: Sequence[int],
    instances: Sequence[int] | None = None,
) -> Batch:
    """Return a batch of final `values`, to be minimised. A length or an instance of 0 is not known."""
    if instances is None:
        has_one = cell.suite in SUITES and not suite_class(cell.suite).has_instances
        instances = [int(has_one)] * len(values)
    spent = np.array(lengths, np.int64) if all(lengths) else np.zeros(len(lengths), np.int64)
    steps = Steps(np.arange(len(values) + 1), spent, np.array(values, float)).improvements()
    batch = Batch(label, cell, objective, str(file), np.array(instances), spent, steps, only_finals=True)
    return batch if spent.any() else replace(batch, allowance=math.inf)


def joined(parts: Sequence[Origin]) -> Origin:
    """Join the files of one source. More runs look like the same ones again, so a cell is in only one."""
    origin = Origin(parts[0].name, parts[0].location, FINAL_VALUES, packed=parts[0].packed)
    notes = [note for part in parts for note in part.notes]
    first: dict[tuple[str, Cell], Batch] = {}
    for batch in (batch for part in parts for batch in part.batches):
        other = first.setdefault((batch.algorithm, batch.cell), batch)
        if not np.array_equal(other.final_values, batch.final_values):
            raise InputError(
                f"{other.file} and {batch.file} both have {batch.algorithm} on {batch.cell}. "
                "Give each as a source of its own, or join them."
            )
        if other is not batch:
            text = f"Exact copies of results of {batch.algorithm} were counted once."
            notes.append(ReportWarning(Topic.COPIES, text))
    origin.batches, origin.notes = list(first.values()), list(dict.fromkeys(notes))
    origin.algorithms = {label: "" for label, _ in first}
    origin.cut_short = list(dict.fromkeys(run for part in parts for run in part.cut_short))
    return origin


def check_suites(origins: Sequence[Origin]) -> None:
    """Refuse to take F5 of no suite for another source's F5."""
    batches = [batch for origin in origins for batch in origin.batches]
    named = [batch.cell.suite for batch in batches if batch.cell.suite not in (UNKNOWN_SUITE, USER_SUITE)]
    for origin in origins:
        if (
            named
            and origin.kind == FINAL_VALUES
            and any(b.cell.suite == UNKNOWN_SUITE for b in origin.batches)
        ):
            raise InputError(
                f"{origin.location} does not say which suite its functions are from, and other runs are on "
                f"{named[0]}. If it is the same, give it as {named[0]}:{origin.location}."
            )
