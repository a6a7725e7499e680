"""A function with SciPy's constraints. As there, it is called only where they hold."""

import math
import reprlib
from collections.abc import Sequence
from functools import partial
from numbers import Real
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

from coa_bench.problems.terms import EQUALITY_TOLERANCE
from coa_bench.support.arrays import Floats
from coa_bench.support.errors import InputError
from coa_bench.user_code.callables import of_rows
from coa_bench.user_code.constraints import Constraint, Constraints
from coa_bench.user_code.returned import one_number

_NAME = "one of the constraints"
WorkerOutput = tuple[list[float], list[int]] | None  # with each constraint's size; None if stopped


class Stopped(Exception):
    """The function raised `StopIteration`, which generators and `map` would not pass on."""

    def __init__(self, done: Sequence[tuple[Floats, Floats]] = ()) -> None:
        self.done = done  # the points of the same batch that were evaluated, each with its output


def check_callable(function: object) -> None:
    if not callable(function):
        raise InputError(f"{reprlib.repr(function)} cannot be called. Give a function of one point.")


def _constraint(given: Any, args: tuple[Any, ...], tolerance: float) -> Constraint:
    if isinstance(given, NonlinearConstraint):
        function = given.fun
    elif isinstance(given, LinearConstraint):
        function = partial(_product, given.A)
    elif isinstance(given, Bounds):
        function = np.asarray
    elif callable(given):
        return Constraint(partial(_with_args, given, args) if args else given, _NAME)
    else:
        raise InputError(
            f"constraints cannot hold {reprlib.repr(given)}. Give a NonlinearConstraint, a "
            "LinearConstraint, Bounds, or a function whose numbers must be at most 0."
        )
    return Constraint(function, _NAME, tolerance, (given.lb, given.ub))


def _with_args(function: Any, args: tuple[Any, ...], x: Floats) -> Any:
    return function(x, *args)


def _of_columns(function: Any, args: tuple[Any, ...], x: Floats) -> Any:
    """Call a function that maps a point to a point, or columns to columns, with a point or rows."""
    returned = function(x.T, *args)
    return returned if x.ndim == 1 else np.transpose(returned)


def _product(matrix: Any, x: Floats) -> Any:
    """Multiply a point, or each column by itself, since a product of matrices rounds differently."""
    if matrix.shape[1] != len(x):
        raise InputError(f"constraints: A has {matrix.shape[1]} columns. Give it {len(x)}.")
    if x.ndim == 1:
        return matrix.dot(x)
    return np.array([matrix.dot(point) for point in x.T.copy()]).reshape(x.shape[1], -1).T


class Evaluation:
    """Gives points their outputs: the value, then the excesses. It can be pickled if its functions can."""

    def __init__(self, f: Any, args: tuple[Any, ...], keywords: dict[str, Any], vectorized: bool) -> None:
        """Take `constraints`, `equality_tolerance` and `repair` out of `keywords`."""
        given, tolerance = (
            keywords.pop("constraints", ()),
            keywords.pop("equality_tolerance", EQUALITY_TOLERANCE),
        )
        if (
            isinstance(tolerance, bool)
            or not isinstance(tolerance, Real)
            or not 0 < float(tolerance) < math.inf
        ):
            raise InputError(f"equality_tolerance cannot be {tolerance!r}. Give a positive number.")
        listed = given if isinstance(given, list | tuple | set) else [given]
        self._given = [one for one in listed if one is not None]
        self._constraints = Constraints([_constraint(one, args, float(tolerance)) for one in self._given])
        self.f, self._args, self.vectorized = f, args, vectorized
        self.constrained = bool(self._given)
        if (repair := keywords.pop("repair", None)) is not None:
            check_callable(repair)
        self.repair = repair and partial(_of_columns, repair, args)
        self._sizes: list[int] = []
        self.rows_seen = 0

    def objective(self, x: Floats) -> Any:
        try:
            return self.f(x.T, *self._args)
        except StopIteration:
            raise Stopped from None

    def at_point(self, x: Floats, anywhere: bool = False) -> Floats:
        """Return a point's output. With `anywhere` it has a value even if infeasible, as polishing needs."""
        if self.vectorized:
            return np.ravel(self.at_rows(x[None], anywhere))
        output, feasible = self._constraints.at_point(x)
        if self._constraints.sizes is not self._sizes:
            self._keep_sizes(self._constraints.sizes)
        if feasible or anywhere:
            output[0] = one_number(self.objective(x.copy()), "objective")
        return output

    def at_rows(self, rows: Floats, anywhere: bool = False) -> Floats:
        """Return the outputs of a batch, from vectorized functions, which take the points as columns."""
        outputs, feasible = self._constraints.at_rows(rows, as_columns=True)
        self._keep_sizes(self._constraints.sizes)
        wanted = slice(None) if feasible or anywhere else (outputs[:, 1:] <= 0).all(axis=1)
        if len(points := rows[wanted].copy()):
            outputs[wanted, 0] = of_rows(self.objective, "objective")(points)
        self.rows_seen += len(rows)
        return outputs

    def in_worker(self, x: Floats) -> WorkerOutput:
        try:
            return self.at_point(x).tolist(), self._sizes  # a list is pickled much faster than an array
        except Stopped:
            return None

    def gathered(self, rows: Floats, answers: Sequence[WorkerOutput]) -> Floats:
        """Return the outputs of a batch from what `in_worker` gave for each row."""
        done = [(x, np.array(answer[0])) for x, answer in zip(rows, answers, strict=True) if answer]
        for _, sizes in filter(None, answers):
            self._keep_sizes(sizes)
        if len(done) < len(rows):
            raise Stopped(done)
        return np.array([output for _, output in done])

    def _keep_sizes(self, sizes: list[int]) -> None:
        if self._sizes and sizes != self._sizes:
            raise InputError("constraints: one gave a different count of numbers. Give as many every time.")
        self._sizes = sizes

    def violations(self, excesses: Floats) -> list[Floats]:
        """Return SciPy's `constr`: how far each constraint is missed, with no tolerance; then the rest."""
        *parts, rest = np.split(excesses, np.cumsum(self._sizes, dtype=int))
        missed = [part + one.slack for part, one in zip(parts, self._constraints.each, strict=False)]
        return [np.maximum(part, 0.0) for part in (*missed, rest) if len(part)]

    def for_polishing(self) -> list[Any]:
        """Return the constraints as `scipy.optimize.minimize` takes them."""

        def converted(ours: Constraint) -> NonlinearConstraint:
            numbers = (lambda x: ours.numbers(x[None], True)[0]) if self.vectorized else ours.numbers
            return NonlinearConstraint(numbers, ours.low.squeeze(), ours.high.squeeze())

        as_given = LinearConstraint if self.vectorized else (LinearConstraint, NonlinearConstraint)
        pairs = zip(self._given, self._constraints.each, strict=True)
        return [given if isinstance(given, as_given) else converted(ours) for given, ours in pairs]
