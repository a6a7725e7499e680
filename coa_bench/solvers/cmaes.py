"""Active CMA-ES (Jastrebski and Arnold 2006) and BIPOP-CMA-ES (Hansen 2009), through `modcma`.

`modcma` samples, adapts and says when a descent is over. The restarts are planned here, because in
version 1.2 its own draw new means outside the box, and shrink BIPOP's small populations to 2.
Bounds are kept here too, by a penalty: its repair of samples is slower to reach an optimum on the edge.
Its active update leaves the negative weights unscaled, which `rescale_worst` makes up for.
"""

import math
import threading
from collections.abc import Generator, Iterator
from importlib.util import find_spec
from itertools import chain
from random import Random
from typing import Any

import numpy as np
from pydantic import Field

from coa_bench.engine.feasibility import INFEASIBLE
from coa_bench.engine.search import END_OF_ITERATION, STOPPED, Search, clip
from coa_bench.engine.solver import CompiledSolver, Population
from coa_bench.jit import compiled, direct
from coa_bench.support.arrays import Floats
from coa_bench.support.errors import InputError

# modcma's tolerances suit BBOB's box, so it searches a space in which the start region is that box.
EDGE = 5.0
CENTRE, UNIT, LOWER, UPPER = range(4)  # the rows of a frame, which maps that space into a box
MAX_GROWTH = 2**9  # Hansen's largest population, over the default one
BATCH_SIZE = 256

_MODCMA_RANDOM = threading.Lock()  # modcma has one generator for the whole process


class Cmaes(CompiledSolver):
    """Active CMA-ES, restarted until the budget is spent."""

    name = "cmaes"

    population: int | None = Field(default=None, ge=4)
    """λ, the samples in a generation of the first descent. Unset: 4 + ⌊3 ln D⌋."""
    sigma: float = Field(default=0.2, ge=1e-9, le=10)
    """The first step size, as a share of the start region's width."""
    active: bool = True
    """Whether the worst samples also shape the covariance, with negative weights."""
    growth: int = Field(default=1, ge=1)
    """The factor on the population at a restart. 2 gives IPOP-CMA-ES."""

    def identity(self) -> dict[str, Any]:
        """The mark `rescale` tells stored runs of the active update from those of modcma's faulty one."""
        identity = super().identity()
        if self.active:
            identity["params"]["rescale"] = True
        return identity

    def batch_size(self, dimension: int) -> int:
        # A config's check and every run ask for this first, while `list` does not.
        if find_spec("modcma") is None:
            raise InputError(
                f"{self.name} needs the package modcma. Use Python 3.11 or 3.12, for which it has wheels, "
                "or build it with a C++ compiler: pip install modcma"
            )
        return BATCH_SIZE

    def start(self, search: Search) -> tuple[Iterator[int], Population]:
        return self._start_on(None, search)

    def _start_on(self, problem: Any, search: Search) -> tuple[Iterator[int], Population]:
        size = self.population or 4 + int(3 * math.log(search.dimension))
        descents = Descents(search, self.active, Population.empty(size, search.dimension))
        descents.x0 = getattr(problem, "first_point", None)
        descents.constrained = hasattr(problem, "last_assessment") and problem.terms.constrained
        return chain(descents.choose_x0(), self._restart(descents, size)), descents.shown

    def _restart(self, descents: "Descents", first_size: int) -> Iterator[int]:
        size = first_size
        while descents.running():
            yield from descents.descend(size, self.sigma)
            size = self._grown(size, first_size)

    def _grown(self, size: int, first_size: int) -> int:
        return min(size * self.growth, first_size * MAX_GROWTH)


class BipopCmaes(Cmaes):
    """CMA-ES whose restarts share the budget between growing and small populations."""

    name = "bipop_cmaes"

    active: bool = False
    """Whether the worst samples also shape the covariance, with negative weights."""
    growth: int = Field(default=2, ge=2)
    """The factor on the large population at each of its restarts."""

    def _restart(self, descents: "Descents", first_size: int) -> Iterator[int]:
        spent_small = yield from descents.descend(first_size, self.sigma)
        spent_large = last_large = 0
        large_size, draw = first_size, descents.random.random
        while descents.running():
            if spent_small < spent_large:
                size = int(first_size * (large_size / first_size / 2) ** (draw() ** 2))
                spent_small += yield from descents.descend(size, self.sigma * 0.01 ** draw(), last_large / 2)
            else:
                large_size = self._grown(large_size, first_size)
                last_large = yield from descents.descend(large_size, self.sigma)
                spent_large += last_large


@compiled
def _to_box(samples: Floats, first: int, frame: Floats, points: Floats) -> int:
    """Fill `points` from the columns of `samples`, starting at `first`."""
    count = min(len(points), samples.shape[1] - first)
    for row in range(count):
        for j in range(len(samples)):
            x = frame[CENTRE, j] + frame[UNIT, j] * samples[j, first + row]
            points[row, j] = clip(x, frame[LOWER, j], frame[UPPER, j])
    return int(count)


@compiled
def penalise(samples: Floats, frame: Floats, values: Floats, constrained: bool = False) -> None:
    """Charge each sample for its squared distance from the box, where it was evaluated.

    Distance counts in the samples' own deviations and the charge in the values' interquartile range,
    so that it keeps its weight at every scale. Feasible and infeasible samples each have their own range.
    """
    dimension, size = samples.shape
    charges = np.zeros(size)
    for j in range(dimension):
        variance = math.nan
        for sample in range(size):
            x = frame[CENTRE, j] + frame[UNIT, j] * samples[j, sample]
            excess = x - clip(x, frame[LOWER, j], frame[UPPER, j])
            if excess != 0.0:
                variance = samples[j].var() if math.isnan(variance) else variance
                charges[sample] += (excess / frame[UNIT, j]) ** 2 / variance / dimension
    if charges.any():
        ranked = np.sort(values)
        feasible = np.searchsorted(ranked, INFEASIBLE) if constrained else size
        for sample in range(size):
            first, count = (
                (feasible, size - feasible) if constrained and values[sample] >= INFEASIBLE else (0, feasible)
            )
            spread = ranked[first + 3 * count // 4] - ranked[first + count // 4]
            charge = charges[sample] * (spread if 0.0 < spread < math.inf else 1.0)
            values[sample] += charge if charge < math.inf else 0.0


@compiled
def _to_common_length(steps: Floats, squares: Floats) -> None:
    """Scale the last columns of `steps`, whose squared lengths are `squares`."""
    dimension, first = len(steps), steps.shape[1] - len(squares)
    for sample, square in enumerate(squares):
        factor = math.sqrt(dimension / (square + 1e-300))  # x0 is a step of length 0
        for j in range(dimension):
            steps[j, first + sample] *= factor


def rescale_worst(steps: Floats, normals: Floats) -> Floats:
    """Give the worse half of the sorted `steps` the Mahalanobis length √D, where `normals` had theirs.

    This equals the factor on negative weights in Hansen's tutorial (arXiv 1604.00772). Without it, one long
    step can take the covariance below zero. modcma's loop for it ends before the first negative weight.
    """
    worst, rescaled = normals[:, steps.shape[1] // 2 :], steps.copy(order="F")
    # NumPy sums in an order of its own, on which each seed's result depends.
    direct(_to_common_length)(rescaled, np.einsum("ij,ij->j", worst, worst))
    return rescaled


def _put_mean_first(strategy: Any) -> None:
    generation = strategy.p.pop
    for name, first in (("X", strategy.p.adaptation.m), ("Y", 0.0), ("Z", 0.0)):
        columns = getattr(generation, name).copy(order="F")
        columns[:, 0] = first
        setattr(generation, name, columns)


class Descents:
    """Runs of CMA-ES from fresh starts, as steps for the driver."""

    def __init__(self, search: Search, active: bool, shown: Population) -> None:
        self.search, self.active = search, active
        self.shown = shown  # the first samples of the last generation
        self.x0: Floats | None = None  # the first descent's mean, and its first sample
        self.constrained = False
        self.random = Random(search.rng.tobytes())
        centre = (search.start_lower + search.start_upper) / 2
        unit = (search.start_upper - search.start_lower) / (2 * EDGE)
        self.start_frame = np.array([centre, unit, search.start_lower, search.start_upper])
        self.frame = np.array([centre, unit, search.lower, search.upper])

    def running(self) -> bool:
        return bool(self.search.clock[0] != STOPPED)

    def choose_x0(self) -> Iterator[int]:
        """Take the best of the rows of `x0`. The driver fills the first batch with them."""
        if self.x0 is not None and self.x0.ndim == 2:
            yield (count := min(len(self.x0), BATCH_SIZE))
            self.x0 = self.search.points[self.search.values[:count].argmin()].copy()

    def descend(self, size: int, sigma: float, limit: float = math.inf) -> Generator[int, None, int]:
        """Run until one of modcma's criteria is met or `limit` is spent, and return the evaluations."""
        from modcma.c_maes import utils

        strategy, search, shown = self._strategy(size, sigma), self.search, self.shown
        generation, criteria = strategy.p.pop, strategy.p.criteria
        to_box, add_penalty = direct(_to_box), direct(penalise)
        values, spent = np.empty(size), 0
        while self.running() and spent < limit and not criteria.any():
            with _MODCMA_RANDOM:
                utils.set_seed(self.random.getrandbits(31))
                strategy.mutate(len)  # `len` is a cheap stand-in for the objective: the driver evaluates
            if self.x0 is not None:
                _put_mean_first(strategy)
                self.x0 = None
            samples, frame = generation.X, self.frame if spent else self.start_frame
            for first in range(0, size, BATCH_SIZE):
                count = to_box(samples, first, frame, search.points)
                yield count
                values[first : first + count] = search.values[:count]
            shown.values[:] = values[: to_box(samples, 0, frame, shown.positions)]
            add_penalty(samples, frame, values, self.constrained)
            generation.f = values
            strategy.select()
            strategy.recombine()
            if self.active:
                generation.Y = rescale_worst(generation.Y, generation.Z)
            strategy.adapt()
            spent += size
            yield END_OF_ITERATION
        return spent

    def _strategy(self, size: int, sigma: float) -> Any:
        from modcma import c_maes

        modules = c_maes.Modules()
        modules.active = self.active
        modules.restart_strategy = c_maes.options.RestartStrategy.RESTART  # switches its criteria on
        mean = np.array([self.random.uniform(1 - EDGE, EDGE - 1) for _ in self.search.lower])
        if self.x0 is not None:
            mean = (self.x0 - self.frame[CENTRE]) / np.where(self.frame[UNIT] > 0, self.frame[UNIT], 1.0)
        settings = c_maes.Settings(len(mean), modules, sigma0=2 * EDGE * sigma, lambda0=size, x0=mean)
        return c_maes.ModularCMAES(settings)
