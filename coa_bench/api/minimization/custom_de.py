"""Differential evolution whose trials come from a user's function, as with a callable `strategy` in SciPy."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from coa_bench import kit
from coa_bench.kit import Floats, Population, Search
from coa_bench.solvers.de.classic import De
from coa_bench.solvers.de.operators import select
from coa_bench.user_code.returned import real_numbers


class _Generator(np.random.Generator):
    """A generator with `RandomState`'s methods too, since SciPy passes either kind."""

    def __getattr__(self, name: str) -> Any:
        return getattr(np.random.RandomState(self.bit_generator), name)


class CustomDe(De):
    trial: Callable[..., Any]
    """`trial(candidate, population, rng=rng)`. The population has the best member first."""

    def _start_on(self, problem: Any, search: Search) -> tuple[Iterator[int], Population]:
        members = Population.empty(*search.points.shape)
        as_seen = getattr(problem, "as_seen", np.copy)
        return self._evolve(search, members.positions, members.values, as_seen), members

    def _evolve(
        self, search: Search, x: Floats, values: Floats, as_seen: Callable[[Floats], Floats]
    ) -> Iterator[int]:
        rng = _Generator(np.random.PCG64(search.rng.tolist()))
        yield kit.sample_start(search, len(x))
        kit.accept_all(search, x, values)
        yield kit.END_OF_ITERATION
        together = 1 if self.updating == "immediate" else len(x)
        while True:
            for first in range(0, len(x), together):
                if not kit.running(search):
                    return
                best = int(values.argmin())
                x[[0, best]], values[[0, best]] = x[[best, 0]], values[[best, 0]]
                population = as_seen(x)
                for row in range(together):
                    search.points[row] = self._trial_in_box(search, first + row, population, rng)
                yield together
                select(search, x[first:], values[first:], together)
            yield kit.END_OF_ITERATION

    def _trial_in_box(self, search: Search, candidate: int, population: Floats, rng: _Generator) -> Floats:
        remedy = f"Return a point of {search.dimension} numbers."
        trial = real_numbers(self.trial(candidate, population, rng=rng), search.dimension, "strategy", remedy)
        outside = ~((search.lower <= trial) & (trial <= search.upper))
        trial[outside] = rng.uniform(search.lower[outside], search.upper[outside])
        return trial
