"""What a suite provides for `screening`: compiled code that estimates a batch of points."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from coa_bench.jit import by_reference, compiled
from coa_bench.support.arrays import Floats, Ints


@by_reference
class Estimates(NamedTuple):
    """Points, and for each of the first `size[0]` an interval that holds its value, or NaN."""

    points: Floats
    size: Ints
    low: Floats
    high: Floats

    @classmethod
    def of(cls, points: Floats) -> "Estimates":
        return cls(points, np.array([len(points)]), np.zeros(len(points)), np.zeros(len(points)))


class Estimator(NamedTuple):
    """Code that bounds a problem's values. With no `start`, the screen only calls ioh faster."""

    start: Callable[[Estimates], Iterator[int]] | None = None  # a step for each batch, until one is empty
    exact: bool = False  # it gives the problem's own values, so the problem is not asked


@compiled
def give_errors(batch: Estimates, errors: Floats, optimum: float) -> int:
    """Enter the batch's values for an exact estimator, and return something to yield."""
    for row in range(len(errors)):
        batch.low[row] = batch.high[row] = errors[row] + optimum
    return 0
