"""Whale optimisation algorithm (Mirjalili and Lewis 2016, Advances in Engineering Software 95)."""

import math
from collections.abc import Iterator
from typing import Literal

import numpy as np

from coa_bench import kit
from coa_bench.kit import Floats, Population, Search, compiled, equation


class Woa(kit.PopulationSolver):
    """Whale optimisation algorithm."""

    name = "woa"

    population: kit.PositiveInt = 200
    """Whales."""
    spiral: float = kit.Field(default=1.0, ge=0, le=100)
    """b, the shape of the logarithmic spiral."""
    rules: Literal["paper", "code"] = "paper"
    """The authors' program (code) follows another whale in each coordinate, and lets l fall to −2."""

    def start(self, search: Search) -> tuple[Iterator[int], Population]:
        prey = Population.empty(1, search.dimension)
        steps = _search(search, prey.positions, prey.values, self.spiral, self.rules == "code")
        return steps, Population(search.points, search.values)


@equation
def encircle(x: float, guide: float, stride: float, weight: float) -> float:
    """Move around a leader (eq. 2.2 and 2.8), where the stride is A and the weight C."""
    return guide - stride * abs(weight * guide - x)


@equation
def bubble_net(x: float, prey: float, coil: float) -> float:
    """Spiral towards the prey (eq. 2.5), where the coil is exp(b l) cos(2π l)."""
    return prey + coil * abs(prey - x)


@compiled
def swim(search: Search, prey: Floats, spent: float, spiral: float, as_code: bool) -> int:
    """Move the whales in turn, so that a later one may follow an earlier one's new position."""
    whales, rng, a = search.points, search.rng, 2.0 * (1.0 - spent)
    count, dimension = whales.shape
    for whale in range(count):
        if kit.uniform(rng) >= 0.5:
            turn = kit.between(rng, -1.0 - spent if as_code else -1.0, 1.0)  # l
            coil = math.exp(spiral * turn) * math.cos(2.0 * math.pi * turn)
            whales[whale] = bubble_net(whales[whale], prey[0], coil)
            continue
        stride, weight = kit.between(rng, -a, a), kit.between(rng, 0.0, 2.0)  # eq. 2.3 and 2.4
        if abs(stride) < 1.0:
            whales[whale] = encircle(whales[whale], prey[0], stride, weight)
            continue
        guide = kit.below(rng, count)
        if as_code:
            for j in range(dimension):
                guide = kit.below(rng, count)
                whales[whale, j] = encircle(whales[whale, j], whales[guide, j], stride, weight)
        else:
            whales[whale] = encircle(whales[whale], whales[guide], stride, weight)
    for whale in range(count):
        kit.propose(search, whale, whales[whale])
    return int(count)


@compiled
def _search(search: Search, prey: Floats, prey_value: Floats, spiral: float, as_code: bool) -> Iterator[int]:
    yield kit.sample_start(search, len(search.points))
    kit.accept(search, int(np.argmin(search.values)), prey, prey_value, 0)
    yield kit.END_OF_ITERATION
    while kit.running(search):
        search.to_beat[:] = prey_value[0]
        yield swim(search, prey, kit.progress(search), spiral, as_code)
        kit.accept_if_better(search, int(np.argmin(search.values)), prey, prey_value, 0)
        yield kit.END_OF_ITERATION
