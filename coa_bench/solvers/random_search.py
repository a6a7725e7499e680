"""Random search: independent uniform samples (Brooks 1958)."""

from collections.abc import Iterator

from pydantic import PositiveInt

from coa_bench.arrays import Floats
from coa_bench.jit import compiled
from coa_bench.solvers.base import Population, PopulationSolver
from coa_bench.solvers.rng import Rng
from coa_bench.solvers.search import END_OF_ITERATION, Search, running, sample_row


class RandomSearch(PopulationSolver):
    """Uniform samples of the box; the first iteration's come from the start region."""

    name = "random_search"

    population: PositiveInt = 100
    """Samples in an iteration."""

    def start(self, search: Search) -> tuple[Iterator[int], Population]:
        return _search(search, *search.reach()), Population(search.points, search.values)


@compiled
def _sample(rng: Rng, lower: Floats, upper: Floats, points: Floats) -> int:
    for row in range(len(points)):
        sample_row(rng, lower, upper, points, row)
    return len(points)


@compiled
def _search(search: Search, lower: Floats, upper: Floats) -> Iterator[int]:
    count = _sample(search.rng, search.start_lower, search.start_upper, search.points)
    search.values[:] = float("inf")
    yield END_OF_ITERATION  # nothing is evaluated before the first iteration
    while running(search):
        yield count
        yield END_OF_ITERATION
        _sample(search.rng, lower, upper, search.points)
