"""Estimates with their 95 % confidence intervals. None of them draws a random number."""

import math
from collections.abc import Sequence
from functools import cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from scipy import stats

from coa_bench.analysis.significance import ALPHA
from coa_bench.studies.verdicts import FAILS, HOLDS, UNDECIDED
from coa_bench.support.arrays import Floats

_EXACT_UP_TO = 100  # runs on the smaller side: the time of the exact count grows with their cube


class Interval(NamedTuple):
    """An estimate with its interval, whose ends are infinite if there are too few runs."""

    value: float
    low: float = -math.inf
    high: float = math.inf

    @property
    def bounded(self) -> bool:
        return math.isfinite(self.high - self.low)

    def above(self, limit: float) -> str:
        return HOLDS if self.low > limit else FAILS if self.high < limit else UNDECIDED

    def within(self, margin: float) -> str:
        if self.low > margin or self.high < -margin:
            return FAILS
        return HOLDS if -margin <= self.low and self.high <= margin else UNDECIDED


def weighted_means(weights: Sequence[float], samples: Sequence[Floats]) -> Interval:
    """A weighted sum of the means of independent samples, with Welch and Satterthwaite's t interval."""
    value = float(np.dot(weights, [sample.mean() for sample in samples]))
    sizes = np.array([len(sample) for sample in samples])
    if sizes.min() < 2:
        return Interval(value)
    parts = np.square(weights) * np.array([sample.var(ddof=1) for sample in samples]) / sizes
    if not (variance := parts.sum()):
        return Interval(value, value, value)
    freedom = 1 / np.sum((parts / variance) ** 2 / (sizes - 1))
    half = float(stats.t.isf(ALPHA / 2, freedom) * math.sqrt(variance))
    return Interval(value, value - half, value + half)


def shift(first: Floats, second: Floats) -> Interval:
    """Hodges and Lehmann's median difference, with the shifts that the rank-sum test does not reject.

    Ties only make the interval safer.
    """
    differences = np.sort(np.subtract.outer(first, second), axis=None)
    value, rejected = float(np.median(differences)), _rejected_counts(len(first), len(second))
    return Interval(value, differences[rejected - 1], differences[-rejected]) if rejected else Interval(value)


@cache
def _rejected_counts(n: int, m: int) -> int:
    """How many of the lowest values of Mann and Whitney's U are significant.

    The orders that give each U are the coefficients of a Gaussian binomial; floats would cancel in it.
    """
    if min(n, m) > _EXACT_UP_TO:
        deviation = math.sqrt(n * m * (n + m + 1) / 12)
        return math.ceil(float(stats.norm.ppf(ALPHA / 2, n * m / 2, deviation)) - 0.5)
    orders = [1] + [0] * (n * m // 2)
    for i in range(1, n + 1):
        for u in range(len(orders) - 1, m + i - 1, -1):
            orders[u] -= orders[u - m - i]
        for u in range(i, len(orders)):
            orders[u] += orders[u - i]
    every_order = math.comb(n + m, n)
    return sum(count / every_order < ALPHA / 2 for count in accumulate(orders))


def share(successes: int, trials: int) -> Interval:
    """Return a share with Clopper and Pearson's exact interval."""
    return Interval(successes / trials, *stats.binomtest(successes, trials).proportion_ci(1 - ALPHA))
