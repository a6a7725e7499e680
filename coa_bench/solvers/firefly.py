"""Firefly algorithm (Yang 2009, Stochastic Algorithms: Foundations and Applications)."""

import math
from collections.abc import Iterator
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np

from coa_bench import kit
from coa_bench.kit import Floats, Population, Rng, Search, compiled, equation


class Firefly(kit.PopulationSolver):
    """Firefly algorithm."""

    name = "firefly"
    later_parameters = ("brightest",)
    presets: ClassVar[dict[str, dict[str, Any]]] = {
        "yang2010": {
            "population": 40,
            "randomness": 0.5,
            "absorption": 1.0,
            "min_attraction": 0.2,
            "cooling": 1e-4 / 0.9,
            "scaled": True,
        }
    }

    population: kit.PositiveInt = 100
    """Fireflies."""
    randomness: kit.NonNegativeFloat = 0.2
    """α, the width of the random step."""
    absorption: kit.NonNegativeFloat = 0.1
    """γ: attraction fades with distance r as exp(−γ r²)."""
    attraction: float = kit.Field(default=1.0, ge=0, le=2)
    """β₀, the attraction at distance 0."""
    min_attraction: float = kit.Field(default=0.0, ge=0, le=2)
    """The attraction that is left at any distance."""
    cooling: float = kit.Field(default=1.0, gt=0, le=1)
    """α falls geometrically to this share of itself over the budget."""
    scaled: bool = False
    """Whether α is a share of the box's width, and not a length."""
    brightest: Literal["walks", "stays"] = "walks"
    """One that sees none brighter takes the random step, as in Yang's paper, or none, as in his programs."""

    def start(self, search: Search) -> tuple[Iterator[int], Population]:
        swarm = Population.empty(self.population, search.dimension)
        widths = self.randomness * (search.widths if self.scaled else np.ones(search.dimension))
        rules = Rules(self.attraction, self.min_attraction, self.absorption, self.brightest == "walks")
        return _search(search, swarm.positions, swarm.values, rules, widths, self.cooling), swarm


class Rules(NamedTuple):
    near: float
    far: float
    absorption: float
    brightest_walks: bool


@equation
def approach(x: float, other: float, beta: float, heat: float, width: float, rng: Rng) -> float:
    """Move towards a brighter firefly, with noise. The paper's α is heat × width."""
    return x + beta * (other - x) + heat * width * (kit.uniform(rng) - 0.5)


@compiled
def attract(search: Search, swarm: Floats, values: Floats, rules: Rules, widths: Floats, heat: float) -> int:
    """Move each firefly towards every brighter one. `swarm` is in order, the brightest first."""
    x, rng = search.points, search.rng
    for firefly in range(len(swarm)):
        kit.copy_row(swarm, firefly, x, firefly)
        other = 0
        while values[other] < values[firefly]:
            fading = math.exp(-rules.absorption * kit.squared_distance(x, firefly, swarm, other))
            beta = rules.far + (rules.near - rules.far) * fading
            x[firefly] = approach(x[firefly], swarm[other], beta, heat, widths, rng)
            other += 1
        if other == 0 and rules.brightest_walks:
            x[firefly] = approach(x[firefly], swarm[firefly], 0.0, heat, widths, rng)
        kit.propose(search, firefly, x[firefly])
    return len(swarm)


@compiled
def _rank(search: Search, swarm: Floats, values: Floats) -> None:
    for rank, row in enumerate(np.argsort(search.values, kind="mergesort")):
        kit.accept(search, row, swarm, values, rank)


@compiled
def _search(
    search: Search, swarm: Floats, values: Floats, rules: Rules, widths: Floats, cooling: float
) -> Iterator[int]:
    yield kit.sample_start(search, len(swarm))
    _rank(search, swarm, values)
    yield kit.END_OF_ITERATION
    while kit.running(search):
        yield attract(search, swarm, values, rules, widths, cooling ** kit.progress(search))
        _rank(search, swarm, values)
        yield kit.END_OF_ITERATION
