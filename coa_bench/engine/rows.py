"""Moves of a whole row that keep it in the box."""

from typing import Any

from coa_bench.engine.equations import equation, takes_equations
from coa_bench.engine.search import Search, clip
from coa_bench.jit import uncounted
from coa_bench.support.arrays import Floats


@equation
def clipped(x: float, low: float, high: float) -> float:
    return clip(x, low, high)


@equation
def added(x: float, step: float) -> float:
    """Return `x + step`, which on rows would make a temporary array."""
    return x + step


@takes_equations
def propose(search: Search, row: int, point: Any) -> None:
    """Put a vector, or an equation's result, into a row of the batch, clipped to the box."""
    search.points[row] = clipped(point, search.lower, search.upper)


@uncounted
def drift(search: Search, positions: Floats, velocities: Floats, member: int) -> None:
    """x += v. A coordinate that meets a wall stops there, and its velocity becomes 0."""
    lower, upper = search.lower, search.upper
    for j in range(len(lower)):
        free = positions[member, j] + velocities[member, j]
        positions[member, j] = inside = clip(free, lower[j], upper[j])
        velocities[member, j] = velocities[member, j] if inside == free else 0.0
