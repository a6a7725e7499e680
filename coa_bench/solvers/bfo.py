"""Bacterial foraging optimisation (Passino 2002, IEEE Control Systems Magazine 22(3)).

An iteration is one chemotactic step. The defaults are those of Milani and Santucci's comparison.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from coa_bench import kit
from coa_bench.kit import Floats, Ints, Population, Rng, Search, compiled

SIGNAL_DEPTH, ATTRACTANT_WIDTH, REPELLENT_WIDTH = 0.1, 0.2, 10.0


class Bfo(kit.PopulationSolver):
    """Bacterial foraging optimisation."""

    name = "bfo"

    population: int = kit.Field(default=40, ge=2)
    """Bacteria."""
    step: kit.PositiveFloat = 0.1
    """C, the length of a tumble and of each step of a swim, in the problem's units."""
    swim_steps: kit.NonNegativeInt = 4
    """The most steps that follow a tumble while the cost keeps falling."""
    chemotactic_steps: kit.PositiveInt = 50
    """Iterations between reproductions."""
    reproductions: kit.PositiveInt = 5
    """Reproductions between dispersals."""
    dispersal: kit.Share = 0.25
    """The chance that a dispersal moves a bacterium to a random point."""
    swarming: bool = False
    """Whether the cost includes Passino's attraction and repulsion between cells."""

    def iteration_cost(self, dimension: int) -> float:
        return self.population * (1 + self.swim_steps / 2)

    def start(self, search: Search) -> tuple[Iterator[int], Population]:
        colony = Population.empty(self.population, search.dimension)
        rules = Rules(
            self.swim_steps, self.chemotactic_steps, self.reproductions, self.dispersal, self.swarming
        )
        steps = np.full(self.population, self.step)
        return forage(search, colony.positions, colony.values, steps, rules), colony


class Rules(NamedTuple):
    swim_steps: int
    chemotactic_steps: int
    reproductions: int
    dispersal: float
    swarming: bool
    unit_tumble: bool = True  # if not, a tumble moves each coordinate by up to a step


@compiled
def cost(bacteria: Floats, values: Floats, bacterium: int, signals: Floats) -> float:
    """Return J + J_cc: the value, and the signals of the cells that lie at the rows of `signals`."""
    total = float(values[bacterium])
    for cell in range(len(signals)):
        square = kit.squared_distance(bacteria, bacterium, signals, cell)
        total += SIGNAL_DEPTH * (math.exp(-REPELLENT_WIDTH * square) - math.exp(-ATTRACTANT_WIDTH * square))
    return total


@compiled
def tumble(rng: Rng, strides: Floats, bacterium: int, step: float, unit: bool) -> None:
    """Draw the stride C Δ / |Δ|, or C Δ unless `unit`, with Δ uniform in [−1, 1] in each coordinate."""
    if not unit:
        for j in range(strides.shape[1]):
            strides[bacterium, j] = kit.between(rng, -step, step)
        return
    square = 0.0
    while square == 0.0:
        for j in range(strides.shape[1]):
            strides[bacterium, j] = kit.between(rng, -1.0, 1.0)
            square += strides[bacterium, j] ** 2
    scale = step / math.sqrt(square)
    for j in range(strides.shape[1]):
        strides[bacterium, j] *= scale


@compiled
def _advance(search: Search, bacteria: Floats, strides: Floats, movers: Ints, count: int) -> int:
    for row in range(count):
        kit.propose(search, row, kit.added(bacteria[movers[row]], strides[movers[row]]))
    return count


@compiled
def reproduce(bacteria: Floats, values: Floats, health: Floats) -> None:
    """The half with the lowest summed cost splits, and takes the place of the other half."""
    order = np.argsort(health, kind="mergesort")
    for rank in range(len(order) // 2):
        parent, dead = order[rank], order[-1 - rank]
        kit.copy_row(bacteria, parent, bacteria, dead)
        values[dead] = values[parent]


@compiled
def disperse(search: Search, movers: Ints, chance: float, lower: Floats, upper: Floats) -> int:
    """Fill the batch with the new places of those who are dispersed, and `movers` with who they are."""
    count = 0
    for bacterium in range(len(movers)):
        if kit.uniform(search.rng) < chance:
            kit.sample_row(search.rng, lower, upper, search.points, count)
            movers[count] = bacterium
            count += 1
    return count


@compiled
def forage(search: Search, bacteria: Floats, values: Floats, steps: Floats, rules: Rules) -> Iterator[int]:
    """The main loop. `steps` has each bacterium's C(i)."""
    size, dimension = bacteria.shape
    strides, signals = np.zeros((size, dimension)), np.zeros((size if rules.swarming else 0, dimension))
    costs, health, movers = np.zeros(size), np.zeros(size), np.zeros(size, np.int64)
    yield kit.sample_start(search, size)
    kit.accept_all(search, bacteria, values)
    yield kit.END_OF_ITERATION
    iteration = 0
    while kit.running(search):
        iteration += 1
        for cell in range(len(signals)):
            kit.copy_row(bacteria, cell, signals, cell)
        for bacterium in range(size):
            costs[bacterium] = cost(bacteria, values, bacterium, signals)
            health[bacterium] += costs[bacterium]
            tumble(search.rng, strides, bacterium, steps[bacterium], rules.unit_tumble)
            movers[bacterium] = bacterium

        moving, swum = size, 0  # all tumble; those whose cost fell swim on, side by side
        while moving and swum <= rules.swim_steps and kit.running(search):
            yield _advance(search, bacteria, strides, movers, moving)
            moved, moving, swum = moving, 0, swum + 1
            for row in range(moved):
                mover = movers[row]
                kit.accept(search, row, bacteria, values, mover)
                last, costs[mover] = costs[mover], cost(bacteria, values, mover, signals)
                movers[moving] = mover
                moving += costs[mover] < last

        if iteration % rules.chemotactic_steps == 0:
            reproduce(bacteria, values, health + costs)
            health.fill(0.0)
            if iteration // rules.chemotactic_steps % rules.reproductions == 0:
                dispersed = disperse(search, movers, rules.dispersal, search.reach_lower, search.reach_upper)
                if dispersed:
                    yield dispersed
                for row in range(dispersed):
                    kit.accept(search, row, bacteria, values, movers[row])
        yield kit.END_OF_ITERATION
