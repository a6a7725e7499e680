"""The feasibility rule as one number, a score, so that a solver needs to know nothing of constraints.

A feasible point's score is its value. An infeasible one's lies above them all and grows with its violation.
Scores only rank points: the ledger takes what it records from an `Assessment`.
"""

import math
from typing import NamedTuple

import numpy as np

from coa_bench.jit import compiled
from coa_bench.support.arrays import Floats

INFEASIBLE = 1e60  # no feasible point's score gets here, and no infeasible one's is lower
_PER_VIOLATION = 1e100
# Beyond these, scores grow by the logarithm. So the two kinds stay apart, and a score's square is finite.
_LARGEST_VALUE, _LARGEST_VIOLATION = 1e50, 1e40


class Assessment(NamedTuple):
    """What one evaluation found."""

    point: Floats  # as the function saw it
    value: float  # to be minimised
    violation: float
    constraints: Floats  # the point is feasible if none is above 0


@compiled
def violation_of(outputs: Floats, row: int) -> float:
    """The sum of the constraints that are above 0. One that is NaN is violated without limit."""
    total = 0.0
    for column in range(1, outputs.shape[1]):
        excess = outputs[row, column]
        total += math.inf if math.isnan(excess) else max(excess, 0.0)
    return total


@compiled
def feasible_counts(outputs: Floats) -> tuple[int, int]:
    """The rows that meet their constraints, and how many of those have a finite value."""
    feasible = with_value = 0
    for row in range(len(outputs)):
        if violation_of(outputs, row) == 0.0:
            feasible += 1
            with_value += math.isfinite(outputs[row, 0])
    return feasible, with_value


@compiled
def _squeezed(number: float, limit: float) -> float:
    return limit * (1.0 + math.log(number / limit)) if number > limit else number


@compiled
def scores_of(outputs: Floats, sign: float) -> Floats:
    """Return a score for each row of `outputs`, which has a point's value and then any constraints."""
    scores = sign * outputs[:, 0]
    for row in range(len(scores) if outputs.shape[1] > 1 else 0):
        violation = violation_of(outputs, row)
        if violation > 0.0:
            scores[row] = INFEASIBLE + _PER_VIOLATION * _squeezed(violation, _LARGEST_VIOLATION)
        else:
            scores[row] = _squeezed(scores[row], _LARGEST_VALUE)
    return scores


def values_of(scores: Floats) -> Floats:
    """Back from the scores of a constrained problem. An infeasible point's value is infinite."""
    with np.errstate(over="ignore"):
        large = _LARGEST_VALUE * np.exp(scores / _LARGEST_VALUE - 1)
    return np.where(scores > _LARGEST_VALUE, large, scores)
