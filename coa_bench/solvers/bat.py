"""Bat algorithm (Yang 2010, Nature Inspired Cooperative Strategies for Optimization)."""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt, model_validator

from coa_bench.arrays import Floats
from coa_bench.jit import compiled
from coa_bench.solvers.base import Population, PopulationSolver, Share
from coa_bench.solvers.rng import between, normal, uniform
from coa_bench.solvers.search import (
    END_OF_ITERATION,
    Search,
    accept,
    accept_all,
    clip,
    copy_row,
    running,
    sample_start,
)

CODE_WALK = 0.001  # the standard deviation of the local walk in Yang's program
LOUDNESS, PULSE_RATE = 0, 1  # the rows of `calls`


class Bat(PopulationSolver):
    """Bat algorithm."""

    name = "bat"

    population: PositiveInt = 100
    """Bats."""
    loudness: PositiveFloat = 0.5
    """A at the start: the chance of accepting a better point, and the reach of the local walk."""
    pulse_rate: Share = 0.5
    """r at the start: the chance of flying, not walking near the best point."""
    min_frequency: float = 0.0
    """The lower end of the frequencies, which scale a bat's acceleration."""
    max_frequency: float = 2.0
    """Their upper end."""
    loudness_decay: float = Field(default=0.9, gt=0, le=1)
    """α: a bat's loudness is multiplied by this at each point that it accepts."""
    pulse_growth: NonNegativeFloat = 0.9
    """γ: its pulse rate then becomes r (1 − exp(−γ t))."""
    rules: Literal["paper", "code"] = "paper"
    """Yang's program (code) keeps A and r constant, flies towards the best point, and walks by 0.001."""

    @model_validator(mode="after")
    def _check_frequencies(self) -> Self:
        if self.min_frequency > self.max_frequency:
            raise ValueError("min_frequency is above max_frequency. Swap them.")
        return self

    def start(self, search: Search) -> tuple[Iterator[int], Population]:
        bats = Population.empty(self.population, search.dimension)
        as_code = self.rules == "code"
        span = self.max_frequency - self.min_frequency
        far_frequency = self.min_frequency + (-span if as_code else span)
        sonar = Sonar(
            self.min_frequency,
            far_frequency,
            self.pulse_rate,
            self.loudness_decay,
            self.pulse_growth,
            as_code,
        )
        calls = np.repeat([[self.loudness], [self.pulse_rate]], self.population, axis=1)
        return _search(search, bats.positions, bats.values, calls, sonar), bats


class Sonar(NamedTuple):
    near_frequency: float
    far_frequency: float
    pulse_rate: float
    loudness_decay: float
    pulse_growth: float
    as_code: bool


@compiled
def fly(search: Search, bats: Floats, velocities: Floats, bat: int, best: Floats, frequency: float) -> None:
    """v += (x − best) f, and propose x + v."""
    points, lower, upper = search.points, search.lower, search.upper
    for j in range(len(lower)):
        velocities[bat, j] += (bats[bat, j] - best[0, j]) * frequency
        points[0, j] = clip(bats[bat, j] + velocities[bat, j], lower[j], upper[j])


@compiled
def walk(search: Search, best: Floats, mean_loudness: float, as_code: bool) -> None:
    """Propose a point near the best instead."""
    points, lower, upper, rng = search.points, search.lower, search.upper, search.rng
    for j in range(len(lower)):
        step = CODE_WALK * normal(rng) if as_code else mean_loudness * between(rng, -1.0, 1.0)
        points[0, j] = clip(best[0, j] + step, lower[j], upper[j])


@compiled
def _search(search: Search, bats: Floats, values: Floats, calls: Floats, sonar: Sonar) -> Iterator[int]:
    count, dimension = bats.shape
    velocities, best = np.zeros((count, dimension)), np.zeros((1, dimension))
    yield sample_start(search, count)
    accept_all(search, bats, values)
    copy_row(bats, int(np.argmin(values)), best, 0)
    best_value = values[np.argmin(values)]
    yield END_OF_ITERATION
    iteration = 0
    while running(search):
        iteration += 1
        mean_loudness = calls[LOUDNESS].mean()
        for bat in range(count):
            frequency = between(search.rng, sonar.near_frequency, sonar.far_frequency)
            fly(search, bats, velocities, bat, best, frequency)
            if uniform(search.rng) >= calls[PULSE_RATE, bat]:
                walk(search, best, mean_loudness, sonar.as_code)
            yield 1
            value = search.values[0]
            good_enough = value <= values[bat] if sonar.as_code else value < best_value
            if good_enough and uniform(search.rng) < calls[LOUDNESS, bat]:
                accept(search, 0, bats, values, bat)
                if not sonar.as_code:
                    calls[LOUDNESS, bat] *= sonar.loudness_decay
                    calls[PULSE_RATE, bat] = sonar.pulse_rate * (
                        1 - math.exp(-sonar.pulse_growth * iteration)
                    )
            if value <= best_value:
                copy_row(search.points, 0, best, 0)
                best_value = value
        yield END_OF_ITERATION
