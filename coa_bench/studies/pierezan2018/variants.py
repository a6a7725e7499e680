"""The readings of the 2018 paper's bat and firefly algorithms that no parameter of ours gives."""

import math
from collections.abc import Iterator

import numpy as np

from coa_bench import kit
from coa_bench.kit import Floats, Population, Rng, Search
from coa_bench.solvers.firefly import Firefly


class CooledFirefly(Firefly):
    """Fireflies whose α is multiplied by 0.97 in every iteration, as in Yang's 2-D demonstration."""

    def start(self, search: Search) -> tuple[Iterator[int], Population]:
        iterations = 10_000 * search.dimension / self.population  # the paper's budget
        return Firefly.start(self.model_copy(update={"cooling": 0.97**iterations}), search)


class UnitFirefly(Firefly):
    """Distances are measured in widths of the box, which is a cube in every case of the paper."""

    def start(self, search: Search) -> tuple[Iterator[int], Population]:
        absorption = self.absorption / search.widths[0] ** 2
        return Firefly.start(self.model_copy(update={"absorption": absorption}), search)


class EagerFirefly(Firefly):
    """Fireflies that are evaluated after each single move, so the others see the new light at once."""

    def iteration_cost(self, dimension: int) -> None:
        return None

    def start(self, search: Search) -> tuple[Iterator[int], Population]:
        swarm = Population.empty(self.population, search.dimension)
        widths = self.randomness * (search.widths if self.scaled else np.ones(search.dimension))
        return flash(search, swarm.positions, swarm.values, self.absorption, widths), swarm


@kit.equation
def approach(x: float, other: float, beta: float, width: float, rng: Rng) -> float:
    return x + beta * (other - x) + width * (kit.uniform(rng) - 0.5)


@kit.compiled
def flash(search: Search, x: Floats, values: Floats, absorption: float, widths: Floats) -> Iterator[int]:
    yield kit.sample_start(search, len(x))
    kit.accept_all(search, x, values)
    yield kit.END_OF_ITERATION
    while kit.running(search):
        for i in range(len(x)):
            for j in range(len(x)):
                if values[j] < values[i] or (i == j and values[i] == values.min()):  # the brightest walks
                    beta = math.exp(-absorption * kit.squared_distance(x, i, x, j))
                    kit.propose(search, 0, approach(x[i], x[j], beta, widths, search.rng))
                    yield 1
                    kit.accept(search, 0, x, values, i)
        yield kit.END_OF_ITERATION


class FadingBat(kit.PopulationSolver):
    """The version of Yang's program in which all bats share a falling loudness and a rising pulse rate."""

    name = "fading_bat"

    population: kit.PositiveInt = 100
    """Bats."""

    def start(self, search: Search) -> tuple[Iterator[int], Population]:
        bats = Population.empty(self.population, search.dimension)
        return hunt(search, bats.positions, bats.values, np.zeros_like(bats.positions)), bats


@kit.equation
def accelerate(v: float, x: float, best: float, frequency: float) -> float:
    return v + frequency * (x - best)


@kit.equation
def near(best: float, reach: float, rng: Rng) -> float:
    return best + reach * kit.normal(rng)


@kit.compiled
def hunt(search: Search, x: Floats, values: Floats, v: Floats) -> Iterator[int]:
    """Search with the paper's loudness, pulse rate and frequencies. The rest is the program's."""
    yield kit.sample_start(search, len(x))
    kit.accept_all(search, x, values)
    best, lowest, t = x[values.argmin()].copy(), values.min(), 0
    yield kit.END_OF_ITERATION
    while kit.running(search):
        loudness, pulse_rate = 0.5 * 0.97 ** (t + 1.0), 0.5 * (1 - math.exp(-0.1 * t))
        for i in range(len(x)):
            v[i] = accelerate(v[i], x[i], best, kit.between(search.rng, 0.0, 2.0))
            if kit.uniform(search.rng) < pulse_rate:
                kit.propose(search, 0, near(best, 0.1 * loudness, search.rng))
            else:
                kit.propose(search, 0, kit.added(x[i], v[i]))
            yield 1
            if search.values[0] <= values[i] and kit.uniform(search.rng) > loudness:
                kit.accept(search, 0, x, values, i)
            if search.values[0] <= lowest:
                best, lowest = search.points[0].copy(), search.values[0]
        t += 1
        yield kit.END_OF_ITERATION
