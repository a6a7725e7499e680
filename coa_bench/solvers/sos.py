"""Symbiotic organisms search (Cheng and Prayogo 2014, Computers and Structures 139)."""

from collections.abc import Iterator

import numpy as np
from pydantic import Field

from coa_bench.arrays import Floats
from coa_bench.jit import compiled
from coa_bench.solvers.base import Population, PopulationSolver
from coa_bench.solvers.rng import below, between, other_than, uniform
from coa_bench.solvers.search import (
    END_OF_ITERATION,
    Search,
    accept_all,
    accept_if_better,
    clip,
    copy_row,
    running,
    sample_start,
)

BEST, MUTUAL = 0, 1  # the rows of `guides`


class Sos(PopulationSolver):
    """Symbiotic organisms search."""

    name = "sos"

    population: int = Field(default=100, ge=2)
    """Organisms."""

    def iteration_cost(self, dimension: int) -> float:
        return 4 * self.population

    def start(self, search: Search) -> tuple[Iterator[int], Population]:
        ecosystem = Population.empty(self.population, search.dimension)
        return _search(search, ecosystem.positions, ecosystem.values, np.array(search.reach())), ecosystem


@compiled
def mutualism(search: Search, organisms: Floats, organism: int, guides: Floats) -> int:
    """x + r (best − BF · mutual vector), where the benefit factor BF is 1 or 2."""
    points, lower, upper, rng = search.points, search.lower, search.upper, search.rng
    benefit = 1 + below(rng, 2)
    for j in range(len(lower)):
        step = uniform(rng) * (guides[BEST, j] - benefit * guides[MUTUAL, j])
        points[0, j] = clip(organisms[organism, j] + step, lower[j], upper[j])
    return 1


@compiled
def commensalism(search: Search, organisms: Floats, organism: int, partner: int, guides: Floats) -> int:
    """x + r (best − partner), with r in [−1, 1]."""
    points, lower, upper, rng = search.points, search.lower, search.upper, search.rng
    for j in range(len(lower)):
        step = between(rng, -1.0, 1.0) * (guides[BEST, j] - organisms[partner, j])
        points[0, j] = clip(organisms[organism, j] + step, lower[j], upper[j])
    return 1


@compiled
def parasitism(search: Search, organisms: Floats, organism: int, reach: Floats) -> int:
    """A copy in which 1 to D coordinates, any set as likely as another of its size, are drawn anew."""
    points, rng, dimension = search.points, search.rng, organisms.shape[1]
    wanted = 1 + below(rng, dimension)
    for j in range(dimension):
        chosen = below(rng, dimension - j) < wanted
        fresh = between(rng, reach[0, j], reach[1, j])
        points[0, j] = fresh if chosen else organisms[organism, j]
        wanted -= chosen
    return 1


@compiled
def _compete(search: Search, organisms: Floats, values: Floats, organism: int, best: int) -> int:
    """Let the evaluated point challenge an organism, and return the ecosystem's best."""
    accept_if_better(search, 0, organisms, values, organism)
    return organism if values[organism] < values[best] else best


@compiled
def _search(search: Search, organisms: Floats, values: Floats, reach: Floats) -> Iterator[int]:
    count, dimension = organisms.shape
    guides = np.empty((2, dimension))
    yield sample_start(search, count)
    accept_all(search, organisms, values)
    best = int(np.argmin(values))
    yield END_OF_ITERATION
    while running(search):
        for organism in range(count):
            copy_row(organisms, best, guides, BEST)
            partner = other_than(search.rng, count, organism)
            for j in range(dimension):
                guides[MUTUAL, j] = (organisms[organism, j] + organisms[partner, j]) / 2
            yield mutualism(search, organisms, organism, guides)
            best = _compete(search, organisms, values, organism, best)
            yield mutualism(search, organisms, partner, guides)
            best = _compete(search, organisms, values, partner, best)

            yield commensalism(search, organisms, organism, other_than(search.rng, count, organism), guides)
            best = _compete(search, organisms, values, organism, best)

            yield parasitism(search, organisms, organism, reach)
            best = _compete(search, organisms, values, other_than(search.rng, count, organism), best)
        yield END_OF_ITERATION
