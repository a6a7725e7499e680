"""What a compiled solver shares with the driver, and the small steps that all of them take."""

from typing import Any, NamedTuple

import numpy as np

from coa_bench.engine.rng import Rng, between, seeded
from coa_bench.jit import by_reference, uncounted
from coa_bench.support.arrays import Floats
from coa_bench.support.errors import InputError

END_OF_ITERATION = 0
STOPPED = -1.0


class Space(NamedTuple):
    lower: Floats  # infinite where the problem is unbounded
    upper: Floats
    start_lower: Floats  # always finite: the box itself, unless the problem has a start region
    start_upper: Floats

    @classmethod
    def of(cls, problem: Any) -> "Space":
        box = (problem.bounds.lb, problem.bounds.ub)
        start = getattr(problem, "start_bounds", None) or box
        space = cls(*(np.array(edge, dtype=np.float64) for edge in (*box, *start)))
        if not (np.abs([space.start_lower, space.start_upper]) < 1e300).all():
            raise InputError("the problem has no finite box to start in. Give it lower and upper bounds.")
        return space

    def reach(self) -> tuple[Floats, Floats]:
        """The region for random points and widths: the box, or the start region if there is none."""
        bounded = np.abs([self.lower, self.upper]).max(axis=0) < 1e300
        lower, upper = np.where(bounded, (self.lower, self.upper), (self.start_lower, self.start_upper))
        return lower, upper


@by_reference
class Search(NamedTuple):
    """A solver fills the first n rows of `points`, does `yield n`, and then finds their `values`.

    Lower is better, and NaN arrives as infinity. `yield END_OF_ITERATION` follows the first population
    and every iteration. The main loop is `while running(search)`: numba frees a generator's arrays only
    if it ends, so once the budget is spent the driver lets it run out without evaluating.
    An inner loop should take the arrays it needs from here first, or it does not vectorise. Each array that
    a generator holds adds 10 ns to a `yield`, so one that yields single points holds them `by_reference`.
    """

    points: Floats
    values: Floats
    lower: Floats
    upper: Floats
    start_lower: Floats
    start_upper: Floats
    reach_lower: Floats  # see `Space.reach`
    reach_upper: Floats
    rng: Rng
    clock: Floats  # one number: the share of the budget spent, or STOPPED
    to_beat: Floats  # for this batch only: a point whose value is above its entry may get infinity instead

    @classmethod
    def create(cls, space: Space, batch_size: int, seed: int) -> "Search":
        points = np.zeros((batch_size, len(space.lower)))
        values, to_beat = np.zeros(batch_size), np.full(batch_size, np.inf)
        return cls(points, values, *space, *space.reach(), seeded(seed), np.zeros(1), to_beat)

    @property
    def dimension(self) -> int:
        return len(self.lower)

    @property
    def widths(self) -> Floats:
        return self.reach_upper - self.reach_lower


@uncounted
def running(search: Search) -> bool:
    return bool(search.clock[0] != STOPPED)


@uncounted
def progress(search: Search) -> float:
    """The share of the budget, of either kind, spent when this iteration began: from 0 to below 1."""
    return float(max(search.clock[0], 0.0))


@uncounted
def clip(value: float, low: float, high: float) -> float:
    """NaN goes to `low`, so that it never reaches the problem."""
    value = value if value > low else low
    return value if value < high else high


@uncounted
def copy_row(source: Floats, source_row: int, target: Floats, target_row: int) -> None:
    """Set `target[i] = source[k]`, without numba's check for overlap."""
    for j in range(source.shape[1]):
        target[target_row, j] = source[source_row, j]


@uncounted
def sample_row(rng: Rng, lower: Floats, upper: Floats, target: Floats, row: int) -> None:
    for j in range(len(lower)):
        target[row, j] = between(rng, lower[j], upper[j])


@uncounted
def sample_anywhere(search: Search, row: int) -> None:
    sample_row(search.rng, search.reach_lower, search.reach_upper, search.points, row)


@uncounted
def sample_start(search: Search, count: int) -> int:
    """Fill `count` rows of the batch uniformly in the start region."""
    for row in range(count):
        sample_row(search.rng, search.start_lower, search.start_upper, search.points, row)
    return count


@uncounted
def accept(search: Search, row: int, positions: Floats, values: Floats, member: int) -> None:
    """Move a member to an evaluated row of the batch."""
    copy_row(search.points, row, positions, member)
    values[member] = search.values[row]


@uncounted
def accept_all(search: Search, positions: Floats, values: Floats) -> None:
    for member in range(len(values)):
        accept(search, member, positions, values, member)


@uncounted
def accept_if_better(search: Search, row: int, positions: Floats, values: Floats, member: int) -> bool:
    better = search.values[row] < values[member]
    if better:
        accept(search, row, positions, values, member)
    return bool(better)
