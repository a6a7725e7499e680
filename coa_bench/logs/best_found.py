"""The best value and point that runs found on a real problem, as the terminal and the report state them."""

import math
import statistics
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from coa_bench.experiment.problem_scale import Agreement
from coa_bench.logs.batch import Batch, Design
from coa_bench.support.phrases import counted, listing

MOST_PROBLEMS = 12  # that are stated one by one

_MOST_COORDINATES = 200  # in a sentence
_ENOUGH_TO_AGREE = 5


class _Ending(NamedTuple):
    algorithm: str
    design: Design
    violation: float
    cut_short: bool
    evaluations: int


class BestFound:
    """The best of the whole runs of some batches in one cell. Values have the user's sign."""

    def __init__(self, batches: Iterable[Batch]) -> None:
        self._batches = [batch for batch in batches if batch.designs]
        # A batch whose runs all left nothing lacks the optimum.
        self._fullest = max(self._batches, key=lambda batch: batch.objective.optimum is not None)
        self._objective, self._cell = self._fullest.objective, self._fullest.cell
        endings = (
            _Ending(
                batch.algorithm,
                design,
                0.0 if batch.violations is None else float(batch.violations[place]),
                place in batch.cut_short,
                int(batch.lengths[place]),
            )
            for batch in self._batches
            for place, design in enumerate(batch.designs)
        )
        # A run that evaluated nothing has no violation, and is not the least infeasible one for that.
        self.runs = sorted(endings, key=lambda run: (run.design.value, not run.evaluations, run.violation))
        self.best = self.runs[0]  # the best feasible run, or else the least infeasible
        found = (run.design.value for run in self.runs if run.design.value < math.inf)
        self.values = [self._objective.sign * value for value in found]  # the best first

    @property
    def names(self) -> list[str]:
        """The names of the coordinates."""
        numbered = (f"x{j}" for j in range(1, self._cell.dimension + 1))
        return list(self._objective.coordinates or numbered)

    @property
    def agreement(self) -> Agreement:
        """How many runs ended at the best value. One must have a value."""
        runs = [errors + batch.optimum for batch in self._batches for errors in batch.steps.by_run()]
        return Agreement.of(self._cell.suite, runs, self._fullest.optimum)

    @property
    def bounds_met(self) -> dict[str, str]:
        """Which bound, lower or upper, each coordinate of the best point lies on to four digits."""
        met = {}
        for name, x, (low, high) in zip(
            self.names, self.best.design.point, self._objective.ranges, strict=False
        ):
            for end, bound in (("lower", low), ("upper", high)):
                if math.isfinite(bound) and abs(x - bound) <= 1e-4 * min(
                    high - low, abs(bound) or (high - low) / 100
                ):
                    met[name] = end
        return met

    def lines(self) -> list[str]:
        """Return a headline, and the lines that go below it."""
        headline, *details = self._with_value() if self.values else self._without_value()
        return [f"{self._objective.name} in {self._cell.dimension}-D: {headline}", *details]

    def _with_value(self) -> Iterator[str]:
        values, noise = self.values, self.best.design.noise
        best = "highest" if self._objective.maximised else "lowest"
        spread = f", with a standard deviation of {noise:.3g}" if noise > 0 else ""
        yield f"the {best} value found is {values[0]:.10g}{spread} ({self._finder})"
        yield f"at {self._point}"
        if bounds := self.bounds_met:
            ends = listing((f"{name} ({end})" for name, end in bounds.items()), 10)
            yield f"On a bound: {ends}. If you can widen the bounds, a better point may lie beyond."
        if len(self.runs) > 1:
            agreement = self.agreement
            yield f"{agreement} Median {statistics.median(values):.6g}, worst {values[-1]:.6g}."
            if agreement.count < max(2, min(agreement.runs / 2, _ENOUGH_TO_AGREE)) and not noise > 0:
                yield "So few agree that a better point may exist. Raise the budget or the number of runs."
        if count := sum(run.cut_short for run in self.runs[: len(values)]):
            yield f"That counts {counted(count, 'run')} cut short, so a better point may have been missed."
        if crashed := sum(run.cut_short for run in self.runs[len(values) :]):
            yield f"That leaves out {counted(crashed, 'run')} cut short with no result."
        if left_out := len(self.runs) - len(values) - crashed:
            yield f"That leaves out {counted(left_out, 'run')} with no {self._objective.goal}."

    def _without_value(self) -> Iterator[str]:
        crashed = sum(run.cut_short for run in self.runs)
        if crashed == len(self.runs):
            yield "no result, since every run was cut short"
        elif any(run.design.undefined for run in self.runs):
            yield "no result, since the function was NaN or infinite at every feasible point"
            return
        else:
            yield f"no run found a {self._objective.goal}"
            if crashed:
                yield f"Runs that were cut short: {crashed:,} of {len(self.runs):,}."
        if 0 < self.best.violation < math.inf:
            yield f"The least violation is {self.best.violation:.6g} ({self._finder}), at {self._point}"

    @property
    def _finder(self) -> str:
        return f"{self.best.algorithm}, run {self.best.design.run}"

    @property
    def _point(self) -> str:
        shown = [f"{name} = {x:.10g}" for name, x in zip(self.names, self.best.design.point, strict=False)]
        return listing(shown, _MOST_COORDINATES) if len(shown) > _MOST_COORDINATES else ", ".join(shown)
