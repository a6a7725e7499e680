"""A function of rows of points as an `ioh` problem."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import ioh
import numpy as np
from numpy.typing import ArrayLike

from coa_bench.engine.estimator import Estimates, Estimator
from coa_bench.support.arrays import Floats
from coa_bench.support.errors import InputError

Rows = Callable[[Floats], Floats]
# The same errors from a compiled generator, which a compiled solver reaches with no trip through Python.
Stepwise = Callable[[float, Estimates], Iterator[int]]
Box = tuple[ArrayLike, ArrayLike]  # lower and upper: each one number, or one for every coordinate


class RowProblem(ioh.problem.RealSingleObjective):  # type: ignore[misc]
    """A problem of ours. `ioh` logs `evaluate` as raw_y, and returns `transform_objectives` of that."""

    estimator: Estimator | None = None

    def __init__(self, name: str, log_id: int, box: Box, best_point: Floats, best_value: float) -> None:
        self._dimension = len(best_point)
        # The constructor enters its name in ioh's registry, which refuses "Sphere", so we rename afterwards.
        super().__init__(
            "coa_bench",
            self._dimension,
            bounds=ioh.RealBounds(self._dimension, -math.inf, math.inf),
            optimum=ioh.RealSolution(best_point, best_value),
        )
        self.set_name(name)
        self.set_id(log_id)
        # The constructor would also give every coordinate the bounds of the first.
        self.bounds.lb, self.bounds.ub = self._edges(box)

    def _edges(self, box: Box) -> tuple[Floats, Floats]:
        return np.full(self._dimension, box[0], np.float64), np.full(self._dimension, box[1], np.float64)

    def _checked(self, points: ArrayLike) -> Floats:
        """Compiled code checks no index. A copy has the one array type it was compiled for."""
        rows = np.array(points, np.float64, order="C")
        if rows.ndim != 2 or rows.shape[1] != self._dimension:
            raise InputError(f"the points have shape {rows.shape}. Give rows of {self._dimension} numbers.")
        return rows


class ErrorProblem(RowProblem):
    """A test function, given as its error, so that the log keeps digits which adding the optimum loses."""

    def __init__(
        self,
        name: str,
        log_id: int,
        errors: Rows,
        box: Box,
        best_point: Floats,
        best_value: float,
        start: Box | None = None,
        stepwise: Stepwise | None = None,
    ) -> None:
        super().__init__(name, log_id, box, best_point, best_value)
        self._errors = errors
        self._best_value = best_value
        self.estimator = Estimator(partial(stepwise, float(best_value)), exact=True) if stepwise else None
        self.start_bounds = None if start is None else self._edges(start)

    def evaluate(self, point: Floats) -> float:
        error: float = self._errors(self._checked([point])).item()
        return error

    def transform_objectives(self, error: float) -> float:
        return error + self._best_value

    def evaluate_rows(self, points: ArrayLike) -> Floats:
        """The value of each row. Neither the state nor a logger sees these evaluations."""
        return self._errors(self._checked(points)) + self._best_value


class ValueProblem(RowProblem):
    """A user's function, whose values reach the caller to the last bit. An unknown optimum is NaN."""

    def __init__(
        self,
        name: str,
        log_id: int,
        function: Callable[[Floats], Any],
        vectorized: bool,
        box: tuple[Floats, Floats],
        best_value: float,
        x0: Floats | None = None,
    ) -> None:
        """Wrap a function from a point to a float or, if it is `vectorized`, from rows to an array."""
        super().__init__(name, log_id, box, np.full(len(box[0]), math.nan), best_value)
        self.function, self.vectorized = function, vectorized
        self._origin = 0.0 if math.isnan(best_value) else best_value
        self._latest = math.nan
        self.first_point, self.start_bounds = x0, None

    @property
    def evaluate_one(self) -> Callable[[Floats], float] | None:
        return None if self.vectorized else self.function

    def evaluate(self, point: Floats) -> float:
        self._latest = self.evaluate_rows([point]).item()
        return self._latest - self._origin

    def transform_objectives(self, error: float) -> float:
        return self._latest

    def evaluate_rows(self, points: ArrayLike) -> Floats:
        """The value of each row. Neither the state nor a logger sees these evaluations."""
        rows = self._checked(points)
        found: Floats = self.function(rows) if self.vectorized else np.array([self.function(x) for x in rows])
        return found
