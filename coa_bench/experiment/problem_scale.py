"""What counts as a small difference in a function's values: for successes, targets, ties and agreement.

The test suites have a convention: targets go from 100 down to 1e-8. Any other function has units of its own.
Its scale is taken from its optimum and its values.
"""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from coa_bench.support.arrays import Floats

_FINAL_TARGET, _FIRST_TARGET = 1e-8, 1e2
_EARLY = 20  # improvements of a run; the very first values may be penalties, far above all others
_TOWARDS_ZERO = 1e-12  # of the early errors
_ROUNDING = 1e-14  # of a value
_LAST_BITS = 32  # steps that rounding can add up to
_SAME_ERROR = 1e-12  # of an error
_FOUR_DIGITS = 1e-4


def is_test_suite(suite: str) -> bool:
    """Return whether the suite is of the BBOB or CEC families, or the classic one."""
    return re.search("bbob|sbox|cec|classic", suite) is not None


@dataclass(frozen=True)
class Scale:
    threshold: float  # errors up to it are successes, and tie; it is also the hardest target
    easiest: float  # target
    rounding: float  # the gap that floating point can leave between equal values near the optimum

    @classmethod
    def of(cls, suite: str, optimum: float, runs: Iterable[Floats]) -> "Scale":
        """Return a function's scale, from the errors at each run's improvements if those are known."""
        if is_test_suite(suite):
            return CONVENTION
        scale = cls.following(optimum, runs)
        if suite == "engineering" and optimum:  # a suite's successes must not depend on who else ran
            return scale.down_to(_FINAL_TARGET * abs(optimum))
        return scale

    @classmethod
    def following(cls, optimum: float, runs: Iterable[Floats]) -> "Scale":
        """Return the scale of a function that has no convention.

        Eight digits of the optimum are a success, unless most of it is an offset that every point has.
        An optimum of 0 has no digits. Large early errors may then mean a steep function as well as large
        units, so they never make a success easier than in the test suites.
        """
        runs = [errors[np.isfinite(errors)] for errors in runs]
        early = _typical(errors[:_EARLY] for errors in runs)
        negligible = _TOWARDS_ZERO * early
        rounding = max(cls.rounded_at(optimum).rounding, min(_cancellation(runs), negligible))
        threshold = _FINAL_TARGET * min(abs(optimum), early) if optimum else min(_FINAL_TARGET, negligible)
        easiest = _typical(errors[:1] for errors in runs)
        return cls(0.0, easiest, rounding).down_to(max(threshold, rounding))

    @classmethod
    def rounded_at(cls, optimum: float) -> "Scale":
        """Return a scale that knows nothing but the rounding of values near `optimum`."""
        return cls(0.0, 0.0, _ROUNDING * abs(optimum))

    def down_to(self, threshold: float) -> "Scale":
        return replace(self, threshold=threshold, easiest=max(self.easiest, 10 * threshold))

    @property
    def bounds(self) -> tuple[float, float]:
        """The hardest and the easiest target. Runs that never had an error reach any."""
        return (self.threshold, self.easiest) if self.threshold else CONVENTION.bounds

    def targets(self, conventional: ArrayLike) -> Floats:
        """Return the targets that lie between the bounds as these lie between 1e-8 and 100."""
        given = np.asarray(conventional, float)
        if self.bounds == CONVENTION.bounds:
            return given
        low, high = self.bounds
        shares = np.log(given / _FINAL_TARGET) / math.log(_FIRST_TARGET / _FINAL_TARGET)
        return np.asarray(low * (high / low) ** shares)

    def tied(self, values: Floats, optimum: float = 0.0) -> Floats:
        """Return the values, with each set that only rounding tells apart replaced by its lowest."""
        distinct, places = np.unique(values, return_inverse=True)
        is_first = np.ones(len(distinct), bool)
        with np.errstate(over="ignore", invalid="ignore"):  # infinite values stay apart
            gaps = self.rounding + _SAME_ERROR * np.abs(distinct[:-1] - optimum)
            is_first[1:] = ~(np.diff(distinct) <= gaps)
        return np.asarray(distinct[is_first][np.cumsum(is_first) - 1][places])


CONVENTION = Scale(_FINAL_TARGET, _FIRST_TARGET, 5e-13)  # the suites' optima are below 4,096
ROUNDING_ONLY = Scale.rounded_at(0.0)  # for numbers that have no optimum, such as violations


def _typical(parts: Iterable[Floats]) -> float:
    errors = np.concatenate([[], *parts])
    return float(np.median(errors[errors > 0])) if (errors > 0).any() else 0.0


def _cancellation(runs: list[Floats]) -> float:
    """Return the rounding of errors that are differences of large numbers, as in `cost - 2.5e8`; else 0.

    Such errors are multiples of one step, the large numbers' last bit, which the lowest few then show.
    """
    errors = np.unique(np.abs(np.concatenate([[], *runs])))
    lowest = errors[errors > 0][:4]
    if len(lowest) < 4 or lowest[-1] > 1e7 * lowest[0]:  # any large float is whole
        return 0.0
    for parts in range(1, _LAST_BITS + 1):
        step = float(lowest[0]) / parts
        if step < 1 and np.allclose(lowest / step, np.rint(lowest / step), 0, 1e-6):  # 1: counts
            return _LAST_BITS * step
    return 0.0


@dataclass(frozen=True)
class Agreement:
    """How many runs ended at the best value found."""

    count: int
    runs: int
    gap: float | None  # that counts as none; None for four digits of the best value

    @classmethod
    def of(cls, suite: str, runs: list[Floats], optimum: float | None) -> "Agreement":
        """Count the agreeing runs, from the values to be minimised at each run's improvements."""
        ends = np.array([values[-1] for values in runs if len(values)])
        best = float(ends.min())
        scale = Scale.of(suite, optimum or 0.0, (values - best for values in runs))
        # Four digits say nothing of a value near 0, nor of one that is mostly an offset.
        gap = max(_FOUR_DIGITS * min(abs(best), scale.easiest), scale.threshold, _ROUNDING * abs(best))
        count = int(np.sum(ends - best <= gap))
        is_four_digits = count == np.sum(ends - best <= _FOUR_DIGITS * abs(best))
        return cls(count, len(runs), None if is_four_digits else gap)

    def __str__(self) -> str:
        within = "four digits" if self.gap is None else f"within {self.gap:.2g}"
        return f"Runs that agree with it to {within}: {self.count:,} of {self.runs:,}."
