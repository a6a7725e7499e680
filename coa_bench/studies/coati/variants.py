"""Other forms of the solvers in Ru's table 2.

The coatis here draw random numbers in another order than `coati` does, so they have a loop of their own.
"""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from coa_bench import kit
from coa_bench.kit import Floats, Population, Rng, Search
from coa_bench.solvers.icoa import place_on_circle_map
from coa_bench.solvers.woa import bubble_net, encircle


class CoatiVariant(kit.PopulationSolver):
    """Equations 1 to 9, with a switch for each point that they leave open."""

    name = "coati_variant"

    population: int = kit.Field(default=200, ge=2)
    one_r: bool = False
    """A move draws one r for all coordinates."""
    diagonal: bool = False
    """So does an iguana on the ground, which then lies on the box's diagonal."""
    local_clip: bool = False
    """An escape is clipped to the box / t."""
    always_move: bool = False
    """The first phase's moves are kept even if worse, since eq. 7 names only the second's."""
    levy: Literal["none", "signed", "length", "one", "position"] = "none"
    """What eq. 9 multiplies by: a step in each coordinate, its length, or one step for all of them.
    With `position`, the step multiplies the new position instead of the move."""
    levy_scale: kit.PositiveFloat = 1.0
    orbits: bool = False
    """With a Lévy flight, each coordinate starts from an orbit of its own."""

    def iteration_cost(self, dimension: int) -> float:
        return 3 * self.population - self.population // 2

    def start(self, search: Search) -> tuple[Iterator[int], Population]:
        if self.levy == "none":
            kit.sample_start(search, self.population)
        elif self.orbits:
            place_on_orbits(search)
        else:
            place_on_circle_map(search)
        flight = kit.Flight.of(1.5, 0.0 if self.levy == "none" else self.levy_scale)
        switches = (self.one_r, self.diagonal, self.local_clip, self.always_move)
        rules = Rules(*switches, flight, self.levy == "length", self.levy == "one", self.levy == "position")
        band = Population.empty(self.population, search.dimension)
        return hunt(search, band.positions, band.values, rules), band


class Rules(NamedTuple):
    one_r: bool
    diagonal: bool
    local_clip: bool
    always_move: bool
    flight: kit.Flight
    only_length: bool
    one_step: bool
    on_position: bool


def place_on_orbits(search: Search) -> None:
    shares = np.array([kit.uniform(search.rng) for _ in range(search.dimension)])
    for point in search.points:
        shares = (shares + 0.2 - np.sin(math.tau * shares) / (2 * math.tau)) % 1.0
        point[:] = search.start_lower + shares * (search.start_upper - search.start_lower)


@kit.compiled
def draw(rng: Rng, numbers: Floats, once: bool) -> None:
    for j in range(len(numbers)):
        numbers[j] = numbers[0] if once and j else kit.uniform(rng)


@kit.compiled
def fly(search: Search, row: int, x: Floats, move: Floats, rules: Rules) -> None:
    """Propose the point of eq. 9, which is x + move without a flight."""
    point, rng, step = search.points[row], search.rng, 1.0
    for j in range(len(x)):
        if rules.flight.scale and not (rules.one_step and j):
            step = kit.levy_step(rng, rules.flight)
            step = abs(step) if rules.only_length else step
        point[j] = (x[j] + move[j]) * step if rules.on_position else x[j] + move[j] * step
    kit.propose(search, row, point)


@kit.compiled
def settle(search: Search, coatis: Floats, values: Floats, first: int, end: int, always: bool) -> None:
    for coati in range(first, end):
        if always or search.values[coati - first] < values[coati]:
            kit.accept(search, coati - first, coatis, values, coati)


@kit.equation
def towards(x: float, aim: float, weight: float, r: float) -> float:
    return r * (aim - weight * x)


@kit.equation
def within(low: float, high: float, r: float) -> float:
    return low + r * (high - low)


@kit.equation
def chase(x: float, iguana: float, weight: float, better: bool, r: float) -> float:
    return x + r * (iguana - weight * x if better else x - iguana)


@kit.equation
def escape(low: float, high: float, shrink: float, r1: float, r2: float) -> float:
    return (1.0 - 2.0 * r1) * (low + r2 * (high - low)) * shrink


@kit.compiled
def hunt(search: Search, coatis: Floats, values: Floats, rules: Rules) -> Iterator[int]:
    (count, dimension), rng, points = coatis.shape, search.rng, search.points
    low, high, half, t = search.reach_lower, search.reach_upper, count // 2, 0
    r, r2, move = np.zeros(dimension), np.zeros(dimension), np.zeros(dimension)
    yield count
    kit.accept_all(search, coatis, values)
    yield kit.END_OF_ITERATION
    while kit.running(search):
        t += 1
        best = coatis[values.argmin()]
        for i in range(half):
            draw(rng, r, rules.one_r)
            move[:] = towards(coatis[i], best, 1 + kit.below(rng, 2), r)
            fly(search, i, coatis[i], move, rules)
        for i in range(half, count):
            draw(rng, r, rules.diagonal)
            points[i] = within(low, high, r)
        yield count
        settle(search, coatis, values, 0, half, rules.always_move)
        for i in range(half, count):
            draw(rng, r, rules.one_r)
            better = search.values[i] < values[i]
            kit.propose(search, i - half, chase(coatis[i], points[i], 1 + kit.below(rng, 2), better, r))
        yield count - half
        settle(search, coatis, values, half, count, rules.always_move)
        near, far = low / t, high / t
        for i in range(count):
            draw(rng, r, rules.one_r)
            draw(rng, r2, rules.one_r)
            move[:] = escape(low, high, 1.0 / t, r, r2)
            fly(search, i, coatis[i], move, rules)
            if rules.local_clip:
                kit.propose(search, i, kit.clipped(points[i], near, far))
        yield count
        settle(search, coatis, values, 0, count, False)
        yield kit.END_OF_ITERATION


class Follower(kit.PopulationSolver):
    """Two solvers whose members follow the best point so far, and keep nothing else."""

    name = "follower"

    population: kit.PositiveInt = 200
    kind: Literal["vector_woa", "tunicate"]

    def start(self, search: Search) -> tuple[Iterator[int], Population]:
        best = Population.empty(1, search.dimension)
        steps = follow(search, best.positions, best.values, self.kind == "tunicate")
        return steps, Population(search.points, search.values)


@kit.compiled
def swim(search: Search, prey: Floats) -> None:
    """Move as WOA, with A and C drawn for each coordinate, as its equations' vectors are."""
    whales, rng, a = search.points, search.rng, 2.0 * (1.0 - kit.progress(search))
    for whale in whales:
        if kit.uniform(rng) >= 0.5:
            turn = kit.between(rng, -1.0, 1.0)
            whale[:] = bubble_net(whale, prey, math.exp(turn) * math.cos(math.tau * turn))
            continue
        other = whales[kit.below(rng, len(whales))]
        for j in range(len(prey)):
            stride, weight = kit.between(rng, -a, a), kit.between(rng, 0.0, 2.0)
            whale[j] = encircle(whale[j], prey[j] if abs(stride) < 1.0 else other[j], stride, weight)


@kit.equation
def jet(x: float, food: float, mass: float, rng: Rng) -> float:
    thrust = (kit.uniform(rng) + kit.uniform(rng) - 2.0 * kit.uniform(rng)) / mass
    return food + thrust * abs(food - kit.uniform(rng) * x)


@kit.equation
def midway(x: float, other: float) -> float:
    return (x + other) / 2.0


@kit.compiled
def swarm(search: Search, food: Floats) -> None:
    """Move as the authors' program of the tunicate swarm algorithm (Kaur and others 2020) does."""
    chain, mass = search.points, 1 + kit.below(search.rng, 3)
    for i in range(len(chain)):
        chain[i] = jet(chain[i], food, mass, search.rng)
        if i:
            chain[i] = midway(chain[i], chain[i - 1])


@kit.compiled
def follow(search: Search, best: Floats, best_value: Floats, tunicate: bool) -> Iterator[int]:
    count = kit.sample_start(search, len(search.points))
    while kit.running(search):
        yield count
        kit.accept_if_better(search, int(search.values.argmin()), best, best_value, 0)
        yield kit.END_OF_ITERATION
        if tunicate:
            swarm(search, best[0])
        else:
            swim(search, best[0])
        for i in range(count):
            kit.propose(search, i, search.points[i])
