"""The order of runs that found no feasible point: after all others, and by their least violation."""

import math

import numpy as np

from coa_bench.analysis.results import Results
from coa_bench.experiment.problem_scale import ROUNDING_ONLY
from coa_bench.logs.batch import Batch, Cell
from coa_bench.support.arrays import Floats


def violations(results: Results, batch: Batch) -> Floats:
    """Return each run's least violation within the budget; NaN if only a longer run's is recorded."""
    recorded = math.nan if batch.violations is None else batch.violations
    known = np.where(batch.lengths > results.budget_of(batch), math.nan, recorded)
    failed = np.isinf(results.errors(batch)) & results.objective(batch.cell).constrained
    return np.where(failed, known, 0.0)


def knows_violations(results: Results, cell: Cell) -> bool:
    return not any(np.isnan(violations(results, batch)).any() for batch in results.cells[cell].values())


def _comparable(results: Results, batch: Batch) -> Floats:
    usable = results.objective(batch.cell).constrained and knows_violations(results, batch.cell)
    return violations(results, batch) if usable else np.zeros(len(batch))


def in_order(errors: Floats, excesses: Floats) -> Floats:
    """Return numbers that put rows in order by error, and then by each column of `excesses`."""
    places = np.unique(np.column_stack([errors, excesses]), axis=0, return_inverse=True)[1]
    return np.asarray(places.ravel(), float)


def run_places(results: Results, cell: Cell) -> dict[str, Floats]:
    """Return a number for each run of each algorithm in a shared cell that puts it in order among all."""
    batches = results.cells[cell]
    places = results.tied(cell, np.hstack([results.tied_errors(batch) for batch in batches.values()]))
    if not np.isfinite(places).all():
        excesses = ROUNDING_ONLY.tied(np.hstack([_comparable(results, batch) for batch in batches.values()]))
        places = in_order(places, excesses)
    ends = np.cumsum([len(batch) for batch in batches.values()])
    return dict(zip(batches, np.split(places, ends[:-1]), strict=True))


def failure_keys(results: Results, cell: Cell) -> Floats:
    """Return each compared algorithm's share of runs with no value, mean violation and mean error.

    In that error, a run with no value counts as 0.
    """
    rows = []
    for batch in (results.cells[cell][label] for label in results.compared):
        errors = results.tied_errors(batch)
        failed = np.isinf(errors)
        with np.errstate(over="ignore"):
            rows.append(
                (failed.mean(), _comparable(results, batch).mean(), errors[~failed].sum() / len(errors))
            )
    shares, excesses, errors = np.transpose(rows)
    return np.column_stack([shares, ROUNDING_ONLY.tied(excesses), results.tied(cell, errors)])


def summary(results: Results, batch: Batch) -> dict[str, float]:
    """The share of feasible runs, and the least violation of the others. Both need constraints."""
    failed = np.isinf(results.errors(batch))
    constrained = results.objective(batch.cell).constrained
    least = np.fmin.reduce(violations(results, batch)[failed & constrained], initial=math.nan)
    return {
        "feasible_rate": float(np.mean(~failed)) if constrained else math.nan,
        "least_violation": float(least),
    }
