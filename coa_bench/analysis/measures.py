"""Measures of one algorithm in one cell. They cover every cell, shared or not.

ERT and AOCC need errors, and so have no rows for a cell whose optimum is not known. They also need curves,
and so have none for final values alone.
"""

import math
import statistics
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from coa_bench.analysis import feasibility
from coa_bench.analysis.results import CELL_COLUMNS, Results, tabulates
from coa_bench.experiment.problem_scale import CONVENTION
from coa_bench.logs.batch import Batch, Steps
from coa_bench.logs.best_found import BestFound
from coa_bench.logs.write.points import output_columns
from coa_bench.support.arrays import Floats, Ints

ERT_TARGETS = (1e2, 1e1, 1e0, 1e-1, 1e-2, 1e-3, 1e-5, 1e-7, 1e-8)
AOCC_BOUNDS = CONVENTION.bounds

_KEY = ["algorithm", *CELL_COLUMNS]


@tabulates
def ert(results: Results, targets: Sequence[float] | None = None) -> pd.DataFrame:
    """Expected running time as COCO defines it, from whole runs: a failed run costs its own length.

    One that was cut short costs all that it was allowed. The default targets follow each cell's scale.
    """
    rows = []
    for batch in _with_errors(results):
        errors = results.targets(batch.cell, targets, ERT_TARGETS)
        times, successes = running_times(results, batch, errors)
        values = results.as_shown(batch.cell, errors) * (1 if results.sign(batch.cell) < 0 else math.nan)
        key = batch.algorithm, *batch.cell
        found = zip(errors, times, successes, values, strict=True)
        rows += [(*key, target, time, count, len(batch), value) for target, time, count, value in found]
    table = pd.DataFrame(rows, columns=[*_KEY, "target", "ert", "successes", "runs", "target_value"])
    return table if table["target_value"].notna().any() else table.drop(columns="target_value")


def running_times(results: Results, batch: Batch, targets: Floats) -> tuple[list[float], list[int]]:
    """Return the expected running time to each target, and how many runs reached it."""
    hits = batch.steps.first_rows_reaching(targets)
    costs = np.where(hits >= 0, np.append(batch.steps.evaluations, 0)[hits], results.charges(batch)[:, None])
    totals, successes = costs.sum(axis=0, dtype=float).tolist(), (hits >= 0).sum(axis=0).tolist()
    return [total / n if n else math.inf for total, n in zip(totals, successes, strict=True)], successes


def _with_errors(results: Results) -> list[Batch]:
    return [batch for batch in results.in_order if results.has_optimum(batch.cell) and not batch.only_finals]


def attainment(errors: Floats, bounds: tuple[float, float] = AOCC_BOUNDS) -> Floats:
    """1 at the lower bound, 0 at the upper one, and linear in the error's logarithm between them."""
    low, high = np.log10(bounds)
    return np.asarray((high - np.log10(np.clip(errors, *bounds))) / (high - low))


def _strips(
    steps: Steps, budget: float, bounds: tuple[float, float], axis: Callable[[Any], Any] = np.asarray
) -> Floats:
    """Each step's attainment, times its length on the axis of evaluations."""
    since = np.minimum(steps.evaluations, budget + 1)
    until = np.append(since[1:], budget + 1)[: len(since)]
    until[steps.starts[1:][np.diff(steps.starts) > 0] - 1] = budget + 1
    strips: Floats = attainment(steps.values, bounds) * (axis(until) - axis(since))
    return strips


def areas_of_runs(steps: Steps, budget: float, axis: Callable[[Any], Any] = np.asarray) -> Floats:
    """The AOCC of each run, or its like on another axis of evaluations, such as `np.log`."""
    areas = np.bincount(steps.owners(), _strips(steps, budget, AOCC_BOUNDS, axis), len(steps))
    shares: Floats = areas / (axis(budget + 1) - axis(1))
    return shares


@tabulates
def aocc(results: Results, bounds: tuple[float, float] | None = None) -> pd.DataFrame:
    """The area over the convergence curve: the mean attainment over runs and evaluations 1 to the budget."""
    rows = []
    for batch in _with_errors(results):
        budget = results.budgets[batch.cell]
        area = np.sum(_strips(batch.steps, budget, results.bounds(batch.cell, bounds)))
        rows.append((batch.algorithm, *batch.cell, budget, area / budget / len(batch)))
    return pd.DataFrame(rows, columns=[*_KEY, "budget", "aocc"])


def deviation(values: Floats) -> float:
    """The sample standard deviation, also where the values' squares would underflow or overflow."""
    if len(values) < 2 or not np.isfinite(values).all():
        return math.nan
    _, exponent = math.frexp(np.abs(values).max())  # scaling by a power of two changes no digit
    return float(np.ldexp(np.ldexp(values, -exponent).std(ddof=1), exponent))


@tabulates
def final_errors(results: Results) -> pd.DataFrame:
    """Errors at the budget, and how often and how soon runs reached the threshold within it.

    If a cell is maximised or has no known optimum, its row has values, as a column `measure` says.
    """
    rows = []
    for batch in results.in_order:
        errors, hits = results.errors(batch), _successes(results, batch)
        hits = hits[hits >= 0]
        known, sign = results.has_optimum(batch.cell), results.sign(batch.cell)
        rate = len(hits) / len(batch) if known else math.nan
        evaluations = _mean_at(None if batch.only_finals else batch.steps.evaluations, hits)
        shown = results.as_shown(batch.cell, errors)
        with np.errstate(invalid="ignore", over="ignore"):  # a run with no finite value has an infinite error
            rows.append(
                {
                    **dict(zip(_KEY, (batch.algorithm, *batch.cell), strict=True)),
                    "budget": results.budget_of(batch),
                    "runs": len(batch),
                    "mean": shown.mean(),
                    "std": deviation(errors),
                    "median": np.median(shown),
                    "best": shown[errors.argmin()],
                    "worst": shown[errors.argmax()],
                    "threshold": results.thresholds[batch.cell] if known else math.nan,
                    "success_rate": rate,
                    "mean_evaluations": evaluations,
                    "mean_iterations": _mean_at(batch.steps.iterations, hits),
                    "qm": evaluations / rate if rate else math.inf,
                }
            )
        if results.has_plain_values:
            rows[-1]["measure"] = "maximised value" if sign < 0 else "error" if known else "value"
        if results.has_constraints:
            rows[-1] |= feasibility.summary(results, batch)
    return pd.DataFrame(rows)


@tabulates
def run_errors(results: Results) -> pd.DataFrame:
    """A row for each run: its error at the budget, and when it reached the threshold, if it did by then.

    Without a known optimum, a run has a `value` instead of an error. A maximised one may have both.
    """
    tables = []
    any_cut_short = any(batch.cut_short for batch in results.batches)
    for batch in results.in_order:
        found, known = results.errors(batch), results.has_optimum(batch.cell)
        columns = {
            **dict(zip(_KEY, (batch.algorithm, *batch.cell), strict=True)),
            "instance": batch.instances,
            "evaluations": math.nan if results.is_untimed(batch) else batch.lengths,
            "budget": results.budget_of(batch),
            "error": found if known else math.nan,
            "success_at": np.append(batch.steps.evaluations, math.nan)[_successes(results, batch)],
        }
        if batch.only_finals:
            columns["success_at"] = math.nan
        if results.has_plain_values:
            columns["value"] = (
                results.as_shown(batch.cell, found) if results.shows_values(batch.cell) else math.nan
            )
        if results.has_constraints:
            columns["violation"] = feasibility.violations(results, batch)
        if any_cut_short:
            columns["cut_short"] = np.isin(np.arange(len(batch)), batch.cut_short)
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


def _successes(results: Results, batch: Batch) -> Ints:
    """Each run's first row at the threshold within the budget, or -1."""
    hits = batch.steps.first_rows_reaching(np.array([results.thresholds[batch.cell]]))[:, 0]
    return np.where(np.append(batch.steps.evaluations, 0)[hits] > results.budget_of(batch), -1, hits)


def _mean_at(counts: Ints | None, rows: Ints) -> float:
    return float(counts[rows].mean()) if counts is not None and len(rows) else math.nan


@tabulates
def cpu_time(results: Results) -> pd.DataFrame:
    """The CPU time of whole runs, in each suite and dimension. Only result folders record it."""
    groups: dict[tuple[str, str, int], list[tuple[Floats, Ints]]] = {}
    for batch in results.in_order:
        if batch.seconds is not None:
            key = batch.algorithm, batch.cell.suite, batch.cell.dimension
            groups.setdefault(key, []).append((batch.seconds, batch.lengths))
    rows = []
    for key in sorted(groups, key=lambda key: key[1:]):
        seconds, lengths = map(np.concatenate, zip(*groups[key], strict=True))
        each = 1e6 * seconds.sum() / lengths.sum() if lengths.any() else math.nan
        rows.append((*key, len(seconds), seconds.mean(), np.median(seconds), lengths.mean(), each))
    measures = [
        "timed_runs",
        "mean_seconds",
        "median_seconds",
        "mean_evaluations",
        "microseconds_per_evaluation",
    ]
    return pd.DataFrame(rows, columns=["algorithm", "suite", "dimension", *measures])


@tabulates
def parameters(results: Results) -> pd.DataFrame:
    """A row for each algorithm of a `grid`, with a column for each parameter that the grids vary."""
    grids = {batch.algorithm: dict(batch.grid) for batch in results.batches if batch.grid}
    table = pd.DataFrame(list(grids.values()), dtype=object).rename(
        columns={"algorithm": "algorithm_parameter"}
    )
    table.insert(0, "algorithm", pd.Series(list(grids), dtype=object))
    return table


@tabulates
def designs(results: Results) -> pd.DataFrame:
    """A row for each algorithm and real problem: statistics of its feasible runs, and its best point.

    If no run was feasible, it has the least violation, and no value or point. If a function is noisy,
    the column `noise` has its standard deviation at the best point. Coordinates with `names` have a second
    column, under that name. The `outputs` at the point come last.
    """
    rows, named, outputs = [], [], []
    is_noisy = any(design.noise > 0 for batch in results.batches for design in batch.designs)
    for batch in (batch for batches in results.cells.values() for batch in batches.values() if batch.designs):
        found = BestFound([batch])
        values = found.values or (math.nan,)
        row: dict[str, Any] = {
            "algorithm": batch.algorithm,
            **batch.cell._asdict(),
            "evaluations": int(batch.lengths.max()),
            "runs": len(batch),
            "feasible": len(found.values),
            "best": values[0],
            "mean": statistics.mean(values),
            "worst": values[-1],
            "std": statistics.stdev(values) if len(values) > 1 else math.nan,
            "violation": found.best.violation,
        }
        design = found.best.design
        if is_noisy:
            row["noise"] = design.noise if found.values else math.nan
        if found.values:
            row |= {f"x{j}": x for j, x in enumerate(design.point, 1)}
            row |= {f"g{j}": g for j, g in enumerate(design.constraints, 1)}
        rows.append(row)
        named.append(
            dict(zip(batch.objective.coordinates, design.point if found.values else (), strict=False))
        )
        outputs.append(dict(design.outputs))
    if not rows:
        return pd.DataFrame(columns=["algorithm", *CELL_COLUMNS])
    table = pd.DataFrame(rows)
    numbered = [name for name in table if str(name)[1:].isdigit()]
    table = table[[*table.columns.drop(numbered), *sorted(numbered, key=lambda name: str(name)[0] == "g")]]
    table = table.merge(pd.DataFrame(named), left_index=True, right_index=True, suffixes=("", "_coordinate"))
    figures = pd.DataFrame(outputs)
    taken = [*table.columns, "function_name", "cut_short", "noise"]  # `tabulates` adds the first two
    return table.join(figures.set_axis(output_columns(list(figures.columns), taken), axis=1))
