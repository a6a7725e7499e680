"""The steps that every differential evolution takes."""

import math

from coa_bench import kit
from coa_bench.jit import uncounted
from coa_bench.kit import Floats, Ints, Rng, Search, equation

FEWEST_MEMBERS = 4  # a parent and three others


@uncounted
def other_than_both(rng: Rng, count: int, first: int, second: int) -> int:
    """One of 0 .. count - 1, but neither of two different ones."""
    pick = kit.other_than(rng, count - 1, min(first, second))
    return pick + (pick >= max(first, second))


@uncounted
def choose_binomial(rng: Rng, cr: float, crosses: Ints) -> int:
    """Mark the coordinates that come from the mutant, at least one, and return their number."""
    j_rand, count = kit.below(rng, len(crosses)), 0
    for j in range(len(crosses)):
        crosses[j] = (kit.uniform(rng) < cr) | (j == j_rand)
        count += crosses[j]
    return count


@uncounted
def choose_exponential(rng: Rng, cr: float, crosses: Ints) -> None:
    """Mark a stretch of coordinates that come from the mutant. It wraps around."""
    start, length = kit.below(rng, len(crosses)), 1
    while length < len(crosses) and kit.uniform(rng) < cr:
        length += 1
    for j in range(len(crosses)):
        crosses[j] = (j - start) % len(crosses) < length


@equation
def crossed(parent: float, mutant: float, crosses: int) -> float:
    """A mutant that overflowed, as it can with no bounds, is passed over."""
    return mutant if (crosses != 0) & (abs(mutant) < math.inf) else parent


@equation
def redrawn(u: float, low: float, high: float, reach_low: float, reach_high: float, rng: Rng) -> float:
    """Draw a coordinate again if it is outside the box, as SciPy does."""
    return u if low <= u <= high else kit.between(rng, reach_low, reach_high)


@uncounted
def select(search: Search, x: Floats, values: Floats, size: int) -> None:
    """A trial also wins a tie, so that the population can cross a plateau."""
    points, found = search.points, search.values
    for i in range(size):
        if found[i] <= values[i]:
            kit.copy_row(points, i, x, i)
            values[i] = found[i]
