"""Bat algorithm (Yang 2010, Nature Inspired Cooperative Strategies for Optimization)."""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple, Self

import numpy as np

from coa_bench import kit
from coa_bench.kit import Floats, Population, Rng, Search, compiled, equation


class Bat(kit.PopulationSolver):
    """Bat algorithm."""

    name = "bat"
    later_parameters = ("heading", "walk")

    population: kit.PositiveInt = 100
    """Bats."""
    loudness: kit.PositiveFloat = 0.5
    """A at the start: the chance of accepting a better point, and the reach of the local walk."""
    pulse_rate: kit.Share = 0.5
    """r at the start: the chance of flying, not walking near the best point."""
    min_frequency: float = 0.0
    """The lower end of the frequencies, which scale a bat's acceleration."""
    max_frequency: float = 2.0
    """Their upper end."""
    loudness_decay: float = kit.Field(default=0.9, gt=0, le=1)
    """α: a bat's loudness is multiplied by this at each point that it accepts."""
    pulse_growth: kit.NonNegativeFloat = 0.9
    """γ: its pulse rate then becomes r (1 − exp(−γ t))."""
    rules: Literal["paper", "code"] = "paper"
    """Yang's program (code) keeps A and r constant, flies towards the best point, and walks by `walk`."""
    heading: Literal["away", "towards"] | None = None
    """Which way a bat flies, seen from the best point. If unset, `rules` decides."""
    walk: kit.PositiveFloat = 0.001
    """The standard deviation of the local walk under rules: code, in the problem's units."""

    @kit.model_validator(mode="after")
    def _check_frequencies(self) -> Self:
        if self.min_frequency > self.max_frequency:
            raise ValueError("min_frequency is above max_frequency. Swap them.")
        return self

    def start(self, search: Search) -> tuple[Iterator[int], Population]:
        bats = Population.empty(self.population, search.dimension)
        as_code = self.rules == "code"
        span = self.max_frequency - self.min_frequency
        towards = self.heading == "towards" if self.heading else as_code
        far_frequency = self.min_frequency + (-span if towards else span)
        rules = Rules(
            self.min_frequency,
            far_frequency,
            self.pulse_rate,
            self.loudness_decay,
            self.pulse_growth,
            self.walk,
            as_code,
        )
        colony = Colony(
            bats.positions,
            bats.values,
            velocities=np.zeros_like(bats.positions),
            loudness=np.full(self.population, self.loudness),
            pulse_rates=np.full(self.population, self.pulse_rate),
            best=np.zeros((1, search.dimension)),
        )
        return _search(search, colony, rules), bats


@kit.by_reference
class Colony(NamedTuple):
    positions: Floats
    values: Floats
    velocities: Floats
    loudness: Floats
    pulse_rates: Floats
    best: Floats  # one row: the best point so far


class Rules(NamedTuple):
    near_frequency: float
    far_frequency: float
    pulse_rate: float
    loudness_decay: float
    pulse_growth: float
    walk: float
    as_code: bool


@equation
def accelerate(v: float, x: float, best: float, frequency: float) -> float:
    return v + (x - best) * frequency


@compiled
def fly(search: Search, colony: Colony, bat: int, frequency: float) -> None:
    x, v = colony.positions, colony.velocities
    v[bat] = accelerate(v[bat], x[bat], colony.best[0], frequency)
    kit.propose(search, 0, kit.added(x[bat], v[bat]))


@equation
def near(best: float, reach: float, as_code: bool, rng: Rng) -> float:
    return best + reach * (kit.normal(rng) if as_code else kit.between(rng, -1.0, 1.0))


@compiled
def walk(search: Search, best: Floats, reach: float, as_code: bool) -> None:
    """Propose a point near the best instead."""
    kit.propose(search, 0, near(best[0], reach, as_code, search.rng))


@compiled
def _search(search: Search, colony: Colony, rules: Rules) -> Iterator[int]:
    yield kit.sample_start(search, len(colony.values))
    kit.accept_all(search, colony.positions, colony.values)
    leader = int(np.argmin(colony.values))
    kit.copy_row(colony.positions, leader, colony.best, 0)
    best_value, t = colony.values[leader], 0
    yield kit.END_OF_ITERATION
    while kit.running(search):
        t += 1
        reach = rules.walk if rules.as_code else colony.loudness.mean()
        for bat in range(len(colony.values)):
            fly(search, colony, bat, kit.between(search.rng, rules.near_frequency, rules.far_frequency))
            if kit.uniform(search.rng) >= colony.pulse_rates[bat]:
                walk(search, colony.best, reach, rules.as_code)
            search.to_beat[0] = colony.values[bat] if rules.as_code else best_value
            yield 1
            value = search.values[0]
            good_enough = value <= colony.values[bat] if rules.as_code else value < best_value
            if good_enough and kit.uniform(search.rng) < colony.loudness[bat]:
                kit.accept(search, 0, colony.positions, colony.values, bat)
                if not rules.as_code:
                    colony.loudness[bat] *= rules.loudness_decay
                    colony.pulse_rates[bat] = rules.pulse_rate * (1 - math.exp(-rules.pulse_growth * t))
            if value <= best_value:
                kit.copy_row(search.points, 0, colony.best, 0)
                best_value = value
        yield kit.END_OF_ITERATION
