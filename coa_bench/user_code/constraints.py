"""A user's constraints, from a config or from `minimize`, as excesses: numbers that must be at most 0.

A point's output is its value, followed by its excesses.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

from coa_bench.jit import compiled, direct
from coa_bench.support.arrays import Floats
from coa_bench.support.errors import InputError
from coa_bench.user_code.returned import constraint_values

_NO_VALUE = np.array([math.nan])
_direct: Callable[[Any], Any] = cache(direct)


@compiled
def _to_excesses(outputs: Floats, limits: Floats) -> bool:
    """Replace each constraint's numbers by how far they lie outside their limits, and tell if none does.

    `outputs` has one point after another. `limits` has a low, a high and a slack for each number of a point.
    """
    feasible = True
    for first in range(1, len(outputs), 1 + len(limits)):
        for j in range(len(limits)):
            number = outputs[first + j]
            outputs[first + j] = np.fmax(limits[j, 0] - number, number - limits[j, 1]) - limits[j, 2]
            feasible = feasible and outputs[first + j] <= 0
    return feasible


class Constraint:
    """low <= function(x) <= high, for each of the function's numbers.

    `edges` has the low and the high. Without it the numbers must be at most 0 or, with a `tolerance`, 0.
    Where the two are equal, a number may miss them by `tolerance`.
    """

    def __init__(
        self, function: Callable[[Floats], Any], name: str, tolerance: float | None = None, edges: Any = None
    ) -> None:
        self.function, self.name = function, name
        try:
            edges = np.broadcast_arrays(*(edges or (-math.inf if tolerance is None else 0.0, 0.0)))
            self.low, self.high = np.array(edges, np.float64).reshape(2, -1)
        except (TypeError, ValueError):
            raise InputError(f"{name} has an lb and a ub that do not match. Give as many in each.") from None
        if not (self.low <= self.high).all():
            raise InputError(f"{name} has an lb that is not at or below its ub. Write the lower one first.")
        self.slack = np.where(self.low == self.high, tolerance or 0.0, 0.0)

    def numbers(self, x: Floats, as_columns: bool = False) -> Floats:
        """Return the function's numbers at a point, or a row of them for each row of `x`.

        With `as_columns`, the function takes and gives columns, as SciPy's vectorized ones do.
        """
        if x.ndim == 1:
            return constraint_values(self.function(x.copy()), self.name)
        returned = self.function((x.T if as_columns else x).copy())
        return constraint_values(returned, self.name, len(x), as_columns)

    def limits(self, count: int) -> Floats:
        """Return a low, a high and a slack for each of `count` numbers."""
        if len(self.low) not in (1, count):
            raise InputError(f"{self.name} has {len(self.low)} bounds for {count} numbers. Match them.")
        return np.broadcast_to(np.column_stack([self.low, self.high, self.slack]), (count, 3))


class Constraints:
    """The constraints of one function. `sizes` has the count of numbers that each gave last."""

    def __init__(self, each: Sequence[Constraint]) -> None:
        self.each, self._limits = each, np.empty((0, 3))
        self.sizes: list[int] = []

    def at_point(self, x: Floats) -> tuple[Floats, bool]:
        """Return a point's output, with NaN for its value, and whether it is feasible."""
        parts, sizes = [_NO_VALUE], []
        for constraint in self.each:
            parts.append(numbers := constraint_values(constraint.function(x.copy()), constraint.name))
            sizes.append(len(numbers))
        if sizes != self.sizes:
            self._resize(sizes)
        output = np.concatenate(parts)
        return output, not sizes or _direct(_to_excesses)(output, self._limits)

    def at_rows(self, rows: Floats, as_columns: bool = False) -> tuple[Floats, bool]:
        """Return the rows' outputs, with NaN for their values, and whether all are feasible."""
        parts = [constraint.numbers(rows, as_columns) for constraint in self.each]
        if (sizes := [part.shape[1] for part in parts]) != self.sizes:
            self._resize(sizes)
        flat = np.hstack([np.full((len(rows), 1), math.nan), *parts]).ravel()
        return flat.reshape(len(rows), -1), _direct(_to_excesses)(flat, self._limits)

    def _resize(self, sizes: list[int]) -> None:
        self._limits, self.sizes = np.vstack([*map(Constraint.limits, self.each, sizes)]).copy(), sizes


def with_constraints(
    objective: Callable[[Floats], Any], constraints: Sequence[Constraint]
) -> Callable[[Floats], Floats]:
    """Return a function that maps a point to its output, or rows of points to rows of outputs."""
    together = Constraints(constraints)

    def outputs(x: Floats) -> Floats:
        value = objective(x.copy())
        found = (together.at_point(x) if x.ndim == 1 else together.at_rows(x))[0]
        found.T[0] = value
        return found

    return outputs
