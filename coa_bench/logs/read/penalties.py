"""The values that a solver really got. `ioh` logs them without the penalty for leaving the box.

Its index names the point that was best with the penalty, so no row of that run can truly be better.
"""

import itertools
import math
from collections.abc import Iterable, Sequence

import numpy as np

from coa_bench.logs.batch import Cell, Steps
from coa_bench.logs.read.identify import identify
from coa_bench.logs.read.json_text import Index, IndexRun
from coa_bench.logs.read.logfile import LogFile
from coa_bench.logs.report_warning import Topic
from coa_bench.problems import get_problem
from coa_bench.problems.bbob import Bbob
from coa_bench.problems.suite import MAX_INSTANCE
from coa_bench.support.arrays import Floats, Ints

_BOX = 5
_ROUNDING = 2e-10  # rows have ten decimals, and the default trigger passes over gains of 1e-10
_STAND_IN = 1e308  # for infinity, in our own indexes


def same_value(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-9, abs_tol=_ROUNDING)


def true_values(
    steps: Steps, runs: Sequence[IndexRun], index: Index, cell: Cell, data: LogFile
) -> tuple[Steps, frozenset[Topic]]:
    """The values to minimise, and what could not be recovered."""
    sign = -1 if index.maximization else 1
    logged = sign * steps.values
    faults = set()
    if np.isneginf(logged).any() or any(sign * (run.best.y or 0) <= -_STAND_IN for run in runs):
        faults.add(Topic.INFINITE)
    weight = 0 if index.is_ours or index.maximization else _weight(cell)
    penalties = _logged_penalties(index, cell, data, weight)
    values = logged if penalties is None else logged + penalties[: len(logged)]
    blocks = [slice(*bounds) for bounds in itertools.pairwise(steps.starts.tolist())]
    if sampled := _is_sampled([steps.evaluations[block] for block in blocks], runs):
        faults.add(Topic.SAMPLED)
    all_evaluations, all_values = [], []
    best_is_outside = False
    for block, run in zip(blocks, runs, strict=True):
        at, found = steps.evaluations[block], values[block]
        best = sign * (math.nan if run.best.y is None else run.best.y)
        own = at == run.best.evals
        if run.best.evals and abs(best) < _STAND_IN and all(same_value(y, best) for y in logged[block][own]):
            point = np.array([run.best.x], float)
            penalty = _penalties(point, weight)[0]
            if penalties is not None and "penalty" in index.attributes and own.any():
                penalty = penalties[block][own][0]
            best += penalty
            best_is_outside |= cell.suite == "bbob" and bool(_penalties(point, 1)[0])
            too_low = found < best - _ROUNDING - 1e-9 * abs(best)
            if (too_low & ~own).any() or (penalty and penalties is None):
                faults.add(Topic.UNPENALISED if sampled else Topic.EARLY_UNPENALISED)
            found = np.where((too_low & (not sampled)) | (found == round(best, 10)), best, found)
            at, found = np.append(at[~own], run.best.evals), np.append(found[~own], best)
            if weight and penalties is None and not point.size and too_low.any():
                faults.add(Topic.UNPENALISED)
        elif not (run.evals or run.best.evals or sampled) and math.isinf(weight):
            found = np.full(len(at), math.inf)  # the index omits a run that never was inside a strict box
        all_evaluations.append(at)
        all_values.append(found)
    if sampled and (not weight or penalties is not None):
        faults.discard(Topic.UNPENALISED)
    elif Topic.EARLY_UNPENALISED in faults and best_is_outside and not weight and penalties is None:
        faults.add(Topic.UNPENALISED)  # the user's enforce_bounds, whose weight is not logged
    if Topic.UNPENALISED in faults:
        faults.discard(Topic.EARLY_UNPENALISED)
    return Steps.of_runs(all_evaluations, all_values), frozenset(faults)


def final_values(runs: Sequence[IndexRun], index: Index, cell: Cell) -> list[float]:
    """The values to minimise, from the index alone."""
    sign = -1 if index.maximization else 1
    weight = 0 if index.is_ours or index.maximization else _weight(cell)
    return [
        sign * run.best.y + _penalties(np.array([run.best.x], float), weight)[0]
        if run.best.y is not None and abs(run.best.y) < _STAND_IN
        else math.inf
        for run in runs
    ]


def _weight(cell: Cell) -> float:
    """Return the weight of the squared distance to the box (Hansen et al. 2009); 0 if it is logged."""
    if cell.suite == "sbox":
        return math.inf
    weights = {4: 100, 16: 10 / cell.dimension, 17: 10, 18: 10, 23: 1}
    return weights.get(cell.function, 0) if cell.suite == "bbob" else 0


def _penalties(points: Floats, weight: float) -> Floats:
    with np.errstate(over="ignore"):
        squares = np.sum(np.maximum(np.abs(points) - _BOX, 0) ** 2, axis=1)
    penalties = np.zeros(len(points))
    np.multiply(squares, weight, out=penalties, where=(squares > 0) & (weight > 0))
    return penalties


def _logged_penalties(index: Index, cell: Cell, data: LogFile, weight: float) -> Floats | None:
    """Return each row's penalty, from a column of them or from the positions."""
    if "penalty" in index.attributes and cell.suite in ("bbob", "sbox") and not index.maximization:
        return data.steps(index.attributes.index("penalty")).values
    header = next(data.lines(), "").split() if weight else []
    if "x0" not in header or len(header) - header.index("x0") != cell.dimension:
        return None
    return _penalties(data.last_columns(cell.dimension, len(header)), weight)


def _is_sampled(evaluations: list[Ints], runs: Sequence[IndexRun]) -> bool:
    """Whether rows were logged at set evaluations only, as by the triggers `Each` and `At`."""
    longest = max(evaluations, key=len)
    if not len(longest) or longest[-1] == len(longest):
        return False
    if not all(len(at) > 1 and np.array_equal(at[:-1], longest[: len(at) - 1]) for at in evaluations):
        return False
    # A log of improvements starts at the first evaluation, and after the best has only the last one.
    starts_late = len(runs) > 1 and len(longest) > 2 and longest[0] > 1
    return bool(starts_late) or any(
        run.best.evals and np.sum(at > run.best.evals) > 1 for at, run in zip(evaluations, runs, strict=True)
    )


def is_sbox(indexes: Iterable[Index]) -> bool:
    """Return whether a logged point shows SBOX, which has BBOB's ids and names, and some of its values."""
    for index in indexes:
        if identify(index.suite, index.function_id, index.function_name)[0] != "bbob":
            continue
        for scenario in sorted(index.scenarios, key=lambda one: one.dimension):  # set-up is cubic
            for run in scenario.runs[:1]:
                dimension, best = scenario.dimension, run.best
                point = np.array(best.x, float)
                if best.y is None or len(point) != dimension or not np.isfinite(point).all():
                    continue
                if not (dimension in Bbob().find(1).dimensions and 1 <= run.instance <= MAX_INSTANCE):
                    continue
                if np.abs(point).max() > _BOX:
                    return False
                problems = (
                    get_problem(s, index.function_id, dimension, run.instance) for s in ("bbob", "sbox")
                )
                bbob, sbox = (
                    math.isclose(problem(point) - problem.optimum.y, best.y, rel_tol=1e-6, abs_tol=1e-9)
                    for problem in problems
                )
                if not (bbob and sbox):
                    return sbox
    return False
