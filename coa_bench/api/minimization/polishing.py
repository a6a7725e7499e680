"""SciPy's `polish`: a local search from the best point."""

import copy
import math
import reprlib
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import Bounds, OptimizeResult, minimize

from coa_bench.engine.feasibility import Assessment
from coa_bench.problems.terms import Terms
from coa_bench.support.arrays import Floats
from coa_bench.support.errors import InputError


class _Over(BaseException):
    """Ends the local search when it may evaluate no more."""


def rank(assessment: Assessment) -> tuple[float, float]:
    """Return what orders points, the best first. A feasible point with no value comes last."""
    if assessment.violation:
        return assessment.violation, math.inf
    return (0.0, assessment.value) if math.isfinite(assessment.value) else (math.inf, math.inf)


def _ending_without_value(constraint: Any) -> Any:
    """Return a copy that ends the local search where one of its numbers is NaN or infinite."""

    def numbers_at(x: Floats) -> Any:
        if not np.isfinite(numbers := constraint.fun(x)).all():
            raise _Over
        return numbers

    ending = copy.copy(constraint)
    ending.fun = numbers_at
    return ending


class Polishing:
    """A local search. `best` is the best point so far, however it ends."""

    def __init__(
        self, start: Assessment, terms: Terms, assess: Callable[[Floats], Assessment | None]
    ) -> None:
        """Start at `start`. `assess` evaluates and counts a point, or returns None at the end."""
        self.best, self._start, self._assess = start, start, assess
        self.gradient: Floats | None = None  # at `best`, if the local search gave one
        self._lower, self._upper = terms.lower.copy(), terms.upper.copy()
        self._lower[terms.whole] = self._upper[terms.whole] = start.point[terms.whole]

    def run(self, method: Any, constraints: list[Any]) -> None:
        """Search with SciPy's choice if `method` is True, or with a function like its `minimize`."""
        if (self._lower == self._upper).all():
            return
        needs_values = not callable(method)  # trust-constr raises an error at NaN or infinity
        if not callable(method):
            method = partial(minimize, method="trust-constr" if constraints else "L-BFGS-B")
            constraints = [_ending_without_value(constraint) for constraint in constraints]

        def value_at(x: Floats, *_args: Any) -> float:
            value = self._evaluate(x).value
            if needs_values and not math.isfinite(value):
                raise _Over
            return value

        bounds = Bounds(self._lower.copy(), self._upper.copy())
        with suppress(_Over):
            answer = method(value_at, self._start.point.copy(), bounds=bounds, constraints=constraints)
            if not isinstance(answer, OptimizeResult):
                raise InputError(f"polish returned {reprlib.repr(answer)}. Return an OptimizeResult.")
            # Its answer stands, as in SciPy, though a point of a finite difference may be a little lower.
            if answer.get("success") and rank(last := self._evaluate(answer.x)) < rank(self._start):
                self.best, self.gradient = last, answer.get("grad", answer.get("jac"))

    def _evaluate(self, x: Floats) -> Assessment:
        point = np.clip(np.asarray(x, np.float64), self._lower, self._upper)
        if np.isnan(point).any() or (assessment := self._assess(point)) is None:
            raise _Over
        self.best = min(self.best, assessment, key=rank)
        return assessment
