"""Other ways to read the BFO of CoSO's paper. With every switch at its default, a run is that of `bfo`."""

import math
import sys
from collections.abc import Iterator
from typing import Literal

import numpy as np

from coa_bench import kit
from coa_bench.kit import Floats, Population, Search
from coa_bench.solvers.bfo import Bfo, Rules, disperse, forage

FIRST_GOAL, GOAL_PERIOD = 100.0, 10


class BfoVariant(Bfo):
    """BFO, with a switch for each point that can be read in another way."""

    step_unit: Literal["problem", "box", "start_region"] = "problem"
    """The step is in the problem's units, or a share of this width."""
    dispersal_to: Literal["box", "start_region"] = "box"
    """Where a dispersed bacterium lands."""
    recount: bool = False
    """Whether each bacterium is evaluated again before it tumbles, as in Passino's program."""
    unit_tumble: bool = True
    """If false, a tumble moves each coordinate by up to a step."""
    shrink: Literal["never", "at_dispersal", "at_goal"] = "never"
    """When the step falls to a tenth. The goal is a value that falls with it, checked every 10 iterations."""

    def start(self, search: Search) -> tuple[Iterator[int], Population]:
        colony = Population.empty(self.population, search.dimension)
        widths = {"box": search.widths, "start_region": search.start_upper - search.start_lower}
        steps = np.full(self.population, self.step * float(np.mean(widths.get(self.step_unit, 1.0))))
        never = sys.maxsize  # `_between_iterations` disperses
        rules = Rules(self.swim_steps, self.chemotactic_steps, never, 0.0, self.swarming, self.unit_tumble)
        batches = forage(search, colony.positions, colony.values, steps, rules)
        return self._between_iterations(batches, search, colony, steps), colony

    def _between_iterations(
        self, batches: Iterator[int], search: Search, colony: Population, steps: Floats
    ) -> Iterator[int]:
        """Pass BFO's batches on. After each iteration, shrink the steps, disperse and evaluate again."""
        iteration, goal, lowest = 0, FIRST_GOAL, math.inf
        for count in batches:
            if count != kit.END_OF_ITERATION:
                yield count
                if iteration:
                    lowest = min(lowest, search.values[:count].min())
                continue
            if self.shrink == "at_goal" and iteration % GOAL_PERIOD == 0 and lowest < goal:
                steps /= 10
                goal /= 10
            if iteration and iteration % (self.chemotactic_steps * self.reproductions) == 0:
                if self.shrink == "at_dispersal":
                    steps /= 10
                yield from self._disperse(search, colony)
            yield kit.END_OF_ITERATION
            iteration += 1
            if self.recount:
                search.points[:] = colony.positions
                yield self.population

    def _disperse(self, search: Search, colony: Population) -> Iterator[int]:
        regions = {
            "box": (search.reach_lower, search.reach_upper),
            "start_region": (search.start_lower, search.start_upper),
        }
        movers = np.zeros(self.population, np.int64)
        if count := disperse(search, movers, self.dispersal, *regions[self.dispersal_to]):
            yield count
            colony.positions[movers[:count]] = search.points[:count]
            colony.values[movers[:count]] = search.values[:count]
