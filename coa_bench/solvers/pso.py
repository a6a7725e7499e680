"""Particle swarm optimisation (Kennedy and Eberhart 1995), with an inertia weight.

The defaults are those of the BBOB 2009 entry (El-Abd and Kamel).
"""

import math
from collections.abc import Iterator
from typing import Any, ClassVar, Literal, NamedTuple, get_args

import numpy as np

from coa_bench import kit
from coa_bench.jit import uncounted
from coa_bench.kit import Floats, Ints, Population, Search, compiled

_CONSTRICTION = {"population": 40, "inertia": 0.7298, "c1": 1.49618, "c2": 1.49618, "max_speed": 1.0}
_NO_CAP = 1e100  # finite, so that a swarm that diverges never reaches NaN

AtBounds = Literal["stop", "clip", "reflect", "redraw", "skip"]
STOP, CLIP, REFLECT, REDRAW, SKIP = range(5)


class Pso(kit.PopulationSolver):
    """Particle swarm optimisation."""

    name = "pso"
    later_parameters = ("start_speed", "at_bounds", "update", "draws")
    presets: ClassVar[dict[str, dict[str, Any]]] = {
        "pierezan2018": {
            "population": 100,
            "inertia": 0.9,
            "final_inertia": 0.4,
            "c1": 2.0,
            "c2": 2.0,
            "max_speed": 0.2,
        },
        "constriction_global": _CONSTRICTION,
        "constriction_ring": _CONSTRICTION | {"topology": "ring"},
    }

    population: int = kit.Field(default=40, ge=2)
    """Particles."""
    inertia: float = 0.792
    """The share of its velocity that a particle keeps."""
    final_inertia: float | None = None
    """If set, the inertia falls linearly to this over the budget."""
    c1: kit.NonNegativeFloat = 1.4944
    """The pull towards the particle's own best point."""
    c2: kit.NonNegativeFloat = 1.4944
    """The pull towards its neighbourhood's best point."""
    max_speed: kit.PositiveFloat | None = 0.5
    """Velocities are capped at this share of the box's width. With null there is no cap."""
    topology: Literal["global", "ring"] = "global"
    """The neighbourhood: the whole swarm, or a particle and the two beside it."""
    start_speed: kit.Share | None = None
    """Velocities start within this share of the width; 0 is at rest. If unset: max_speed, or else 0.5."""
    at_bounds: AtBounds = "stop"
    """At a bound: stop, clip and keep the velocity, reflect, redraw, or fly on and skip the evaluation."""
    update: Literal["synchronous", "asynchronous"] = "synchronous"
    """Whether the best points change once all particles have moved, or after each one."""
    draws: Literal["coordinate", "particle"] = "coordinate"
    """The two random factors of the pulls are drawn for each of these."""

    def iteration_cost(self, dimension: int) -> float | None:
        return None if self.at_bounds == "skip" else self.population

    def start(self, search: Search) -> tuple[Iterator[int], Population]:
        start_speed = (self.max_speed or 0.5) if self.start_speed is None else self.start_speed
        swarm = Swarm.create(search, start_speed, self.max_speed or _NO_CAP)
        rules = Rules(
            self.inertia,
            self.inertia if self.final_inertia is None else self.final_inertia,
            self.c1,
            self.c2,
            get_args(AtBounds).index(self.at_bounds),
            together=self.population if self.update == "synchronous" else 1,
            draws_once=self.draws == "particle",
            ring=self.topology == "ring",
        )
        return _search(search, swarm, rules), Population(swarm.x, swarm.values)


class Rules(NamedTuple):
    inertia: float
    final_inertia: float
    c1: float
    c2: float
    at_bounds: int
    together: int  # how many particles move before any is evaluated
    draws_once: bool
    ring: bool


@kit.by_reference
class Swarm(NamedTuple):
    x: Floats
    values: Floats  # NaN for a particle outside the box
    v: Floats
    pbest: Floats
    pbest_values: Floats
    cap: Floats  # on the speed in each coordinate
    particles: Ints  # whose each row of the batch is

    @classmethod
    def create(cls, search: Search, start_speed: float, max_speed: float) -> "Swarm":
        """Make a swarm. The speeds are shares of the box's width."""
        count, dimension = search.points.shape
        v, speeds = np.empty((count, dimension)), start_speed * search.widths
        _draw_velocities(search.rng, -speeds, speeds, v)
        x, pbest = np.zeros((2, count, dimension))
        values, pbest_values = np.full((2, count), np.inf)
        return cls(x, values, v, pbest, pbest_values, max_speed * search.widths, np.arange(count))


@compiled
def _draw_velocities(rng: kit.Rng, lowest: Floats, highest: Floats, v: Floats) -> None:
    for i in range(len(v)):
        kit.sample_row(rng, lowest, highest, v, i)


@uncounted
def accelerate(
    rng: kit.Rng, swarm: Swarm, i: int, leader: int, weights: tuple[float, float, float], draws_once: bool
) -> None:
    """The update of particle i's velocity."""
    x, v, pbest, cap, (w, c1, c2) = swarm.x, swarm.v, swarm.pbest, swarm.cap, weights
    r1 = r2 = 0.0
    for j in range(len(cap)):
        if j == 0 or not draws_once:
            r1, r2 = kit.uniform(rng), kit.uniform(rng)
        speed = w * v[i, j] + c1 * r1 * (pbest[i, j] - x[i, j]) + c2 * r2 * (pbest[leader, j] - x[i, j])
        v[i, j] = kit.clip(speed, -cap[j], cap[j])


@uncounted
def move(search: Search, swarm: Swarm, i: int, at_bounds: int) -> bool:
    """x += v, under the rule for bounds. False if the particle stays outside the box."""
    x, v, lower, upper, inside = swarm.x, swarm.v, search.lower, search.upper, True
    if at_bounds == STOP:
        kit.drift(search, x, v, i)
        return True
    for j in range(len(lower)):
        x[i, j] = free = x[i, j] + v[i, j]
        wall = kit.clip(free, lower[j], upper[j])
        if wall == free:
            continue
        if at_bounds == SKIP:
            inside = False
        elif at_bounds == REDRAW:
            x[i, j] = kit.between(search.rng, search.reach_lower[j], search.reach_upper[j])
        elif at_bounds == REFLECT:
            x[i, j], v[i, j] = kit.clip(2 * wall - free, lower[j], upper[j]), -v[i, j]
        else:
            x[i, j] = wall
    return inside


@uncounted
def ring_leader(values: Floats, i: int) -> int:
    leader, lowest = i, math.inf
    for neighbour in (i, (i - 1) % len(values), (i + 1) % len(values)):
        if values[neighbour] < lowest:
            leader, lowest = neighbour, values[neighbour]
    return leader


@uncounted
def fly(search: Search, swarm: Swarm, rules: Rules, first: int, best: int) -> int:
    """Move the particles that go together from `first` on, and fill the batch with those in the box."""
    w, rows = rules.inertia + (rules.final_inertia - rules.inertia) * kit.progress(search), 0
    for i in range(first, first + rules.together):
        leader = ring_leader(swarm.pbest_values, i) if rules.ring else best
        accelerate(search.rng, swarm, i, leader, (w, rules.c1, rules.c2), rules.draws_once)
        swarm.values[i] = math.nan
        if move(search, swarm, i, rules.at_bounds):
            kit.copy_row(swarm.x, i, search.points, rows)
            swarm.particles[rows], search.to_beat[rows] = i, swarm.pbest_values[i]
            rows += 1
    return rows


@uncounted
def update_bests(search: Search, swarm: Swarm, rows: int, best: int) -> int:
    """Take the batch's values, and return the particle with the best pbest: of equals, the first."""
    pbest_values = swarm.pbest_values
    for row in range(rows):
        i = swarm.particles[row]
        swarm.values[i] = search.values[row]
        kit.accept_if_better(search, row, swarm.pbest, pbest_values, i)
        if pbest_values[i] < pbest_values[best] or (pbest_values[i] == pbest_values[best] and i < best):
            best = i
    return best


@compiled
def _search(search: Search, swarm: Swarm, rules: Rules) -> Iterator[int]:
    count = len(search.points)
    yield kit.sample_start(search, count)
    kit.accept_all(search, swarm.x, swarm.values)
    kit.accept_all(search, swarm.pbest, swarm.pbest_values)
    best = int(np.argmin(swarm.pbest_values))
    yield kit.END_OF_ITERATION
    while kit.running(search):
        evaluated = 0
        for first in range(0, count, rules.together):
            rows = fly(search, swarm, rules, first, best)
            if rows:
                yield rows
            best = update_bests(search, swarm, rows, best)
            evaluated += rows
        if not evaluated:  # a swarm that never comes back must still use up its budget
            kit.copy_row(swarm.pbest, best, search.points, 0)
            yield 1
        yield kit.END_OF_ITERATION
