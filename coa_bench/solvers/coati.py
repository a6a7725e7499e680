"""Coati optimisation algorithm (Dehghani, Montazeri, Trojovská and Trojovský 2023, Knowledge-Based
Systems 259). The equation numbers are Ru's, whose variant in icoa.py takes the same steps.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from coa_bench import kit
from coa_bench.kit import Floats, Population, Rng, Search, compiled

NO_FLIGHT = kit.Flight(0.0, 0.0)


class Coati(kit.PopulationSolver):
    """Coati optimisation algorithm."""

    name = "coati"

    population: int = kit.Field(default=200, ge=2)
    """Coatis."""
    rules: Literal["paper", "code"] = "paper"
    """The authors' program (code) draws one r for all coordinates, and clips an escape to the box / t."""

    def iteration_cost(self, dimension: int) -> float:
        return 3 * self.population - self.population // 2

    def start(self, search: Search) -> tuple[Iterator[int], Population]:
        self._place(search)
        band = Population.empty(self.population, search.dimension)
        rules = Rules(self.rules == "code", self._flight())
        return _search(search, band.positions, band.values, rules), band

    def _place(self, search: Search) -> None:
        """Fill the batch with the first population, eq. 1."""
        kit.sample_start(search, self.population)

    def _flight(self) -> kit.Flight:
        return NO_FLIGHT


class Rules(NamedTuple):
    as_code: bool
    flight: kit.Flight


@compiled
def _next_r(rng: Rng, r: float, j: int, as_code: bool) -> float:
    return r if as_code and j > 0 else kit.uniform(rng)


@compiled
def _stretch(rng: Rng, flight: kit.Flight) -> float:
    """The factor that eq. 9 adds to eq. 2 and 6."""
    return kit.levy_step(rng, flight) if flight.scale else 1.0


@compiled
def climb(search: Search, coatis: Floats, best: int, rules: Rules) -> int:
    """The first half goes for the best coati (eq. 2). For each of the rest an iguana falls (eq. 3)."""
    points, lower, upper, rng = search.points, search.lower, search.upper, search.rng
    near, far, count, r = search.reach_lower, search.reach_upper, len(coatis), 0.0
    for coati in range(count // 2):
        weight = 1 + kit.below(rng, 2)  # I
        for j in range(len(lower)):
            x, r = coatis[coati, j], _next_r(rng, r, j, rules.as_code)
            step = r * (coatis[best, j] - weight * x) * _stretch(rng, rules.flight)
            points[coati, j] = kit.clip(x + step, lower[j], upper[j])
    for coati in range(count // 2, count):
        for j in range(len(lower)):
            r = _next_r(rng, r, j, rules.as_code)
            points[coati, j] = near[j] + r * (far[j] - near[j])
    return count


@compiled
def chase(search: Search, coatis: Floats, values: Floats, as_code: bool) -> int:
    """The second half goes towards its iguanas where they are better, and else away (eq. 4)."""
    points, lower, upper, rng = search.points, search.lower, search.upper, search.rng
    climbers, r = len(coatis) // 2, 0.0
    for coati in range(climbers, len(coatis)):
        weight, towards = 1 + kit.below(rng, 2), search.values[coati] < values[coati]
        for j in range(len(lower)):
            x, iguana, r = coatis[coati, j], points[coati, j], _next_r(rng, r, j, as_code)
            step = r * (iguana - weight * x if towards else x - iguana)
            points[coati - climbers, j] = kit.clip(x + step, lower[j], upper[j])
    return len(coatis) - climbers


@compiled
def escape(search: Search, coatis: Floats, t: int, rules: Rules) -> int:
    """A step no longer than the box's bounds divided by t (eq. 5 and 6)."""
    points, lower, upper, rng = search.points, search.lower, search.upper, search.rng
    near, far, shrink, r1, r2 = search.reach_lower, search.reach_upper, 1.0 / t, 0.0, 0.0
    for coati in range(len(coatis)):
        for j in range(len(lower)):
            low, high = near[j] * shrink, far[j] * shrink
            r1, r2 = _next_r(rng, r1, j, rules.as_code), _next_r(rng, r2, j, rules.as_code)
            x = coatis[coati, j] + (1.0 - 2.0 * r1) * (low + r2 * (high - low)) * _stretch(rng, rules.flight)
            points[coati, j] = kit.clip(kit.clip(x, low, high) if rules.as_code else x, lower[j], upper[j])
    return len(coatis)


@compiled
def _keep_better(search: Search, coatis: Floats, values: Floats, first: int, end: int) -> None:
    """Keep the better point (eq. 7), for the coatis whose moves lead the batch."""
    for coati in range(first, end):
        kit.accept_if_better(search, coati - first, coatis, values, coati)


@compiled
def _search(search: Search, coatis: Floats, values: Floats, rules: Rules) -> Iterator[int]:
    count = len(coatis)
    yield count
    kit.accept_all(search, coatis, values)
    yield kit.END_OF_ITERATION
    t = 0
    while kit.running(search):
        t += 1
        search.to_beat[:] = values
        yield climb(search, coatis, int(np.argmin(values)), rules)
        _keep_better(search, coatis, values, 0, count // 2)
        search.to_beat[: count - count // 2] = values[count // 2 :]
        yield chase(search, coatis, values, rules.as_code)
        _keep_better(search, coatis, values, count // 2, count)
        search.to_beat[:] = values
        yield escape(search, coatis, t, rules)
        _keep_better(search, coatis, values, 0, count)
        yield kit.END_OF_ITERATION
