"""The state of one run: its evaluations, its improvements, and whether it is over."""

import math
import sys
from collections.abc import Callable
from enum import StrEnum
from typing import Any, Protocol

import numpy as np

from coa_bench.engine.budget import Budget
from coa_bench.engine.estimator import Estimator
from coa_bench.engine.feasibility import Assessment
from coa_bench.support.arrays import Floats
from coa_bench.support.errors import InputError

# Called with the solver's `Population` after its first one and after every iteration.
Observer = Callable[[Any], None]

EVALUATIONS, ITERATIONS = range(2)  # places in a tally


class RunWarning(StrEnum):
    """What a reader of a run's numbers must be told. Result folders hold these words."""

    STRAYED = "strayed"  # a lower value was passed over, since its point lay outside the box
    MINUS_INFINITY = "minus infinity"
    NO_VALUE = "no value"  # it met the constraints, but only where the function is NaN or infinite
    FEW_FEASIBLE = "few feasible"  # evaluations
    READ_OPTIMUM = "read the optimum"
    OWN_COPY = "made its own problem"
    UNREPEATABLE = "unrepeatable"
    UNSEEDED = "unseeded"
    DIFFERED = "differed"  # from the run that it replaced, while others of that kind stayed
    # These follow from a run's numbers, and are not stored.
    NOISY = "noisy"
    BEATS_OPTIMUM = "beats the optimum"
    INFEASIBLE = "infeasible"
    NO_OUTPUTS = "no outputs"
    IDENTICAL_RUNS = "identical runs"


class BrokenBound(Exception):
    """An estimate was further from the true value than its bound allows, so the run must start over."""


class Checkpoint(Protocol):
    """A copy of the ledger that outlives its process."""

    tally: Any

    def clear(self) -> None: ...

    def note(self, evaluation: int, iteration: int, value: float, point: Floats) -> None: ...

    def note_constraints(self, assessment: Assessment) -> None: ...


class Ledger:
    """Values here are always minimised: on a maximisation problem they are negated."""

    def __init__(self, problem: Any, budget: Budget) -> None:
        dimension = problem.meta_data.n_variables
        if not (budget.iterations or budget.evaluation_limit(dimension)):
            raise InputError("the run has no limit. Give evaluations or iterations.")
        self.sign = -1.0 if problem.meta_data.optimization_type.name == "MAX" else 1.0
        optimum = problem.optimum.y
        self.optimum: float = self.sign * optimum if math.isfinite(optimum) else math.nan
        if budget.target is not None and math.isnan(self.optimum):
            raise InputError("a target needs a known optimum. Give the optimum, or remove the target.")
        self.target = -math.inf if budget.target is None else budget.target
        self.horizon = budget.evaluation_limit(dimension) or sys.maxsize  # what the solver plans for
        self.evaluation_limit = self.horizon  # where it is stopped; a replay sets less
        self.iteration_limit = budget.iterations or sys.maxsize
        self.tally: Any = [0, 0]
        self.finished = False
        self.warnings: set[RunWarning] = set()
        self.best = math.inf
        self.best_point = np.full(dimension, math.nan)  # until one is feasible, the least infeasible
        self.to_beat = math.inf  # what the problem returned there: `best`, or a score if it has constraints
        self._find: Callable[[Any, float], Assessment] | None = getattr(problem, "last_assessment", None)
        self.violation = math.inf if self._find and problem.terms.constrained else 0.0
        self.constraints: Floats = np.empty(0)
        self.improvements: list[tuple[int, int, float]] = []  # evaluation, iteration under way, value
        self.estimator: Estimator | None = None  # of the problem, if the run may use one
        self.screened = 0, 0  # the points that were estimated, and those that this settled
        self._box: tuple[Floats, Floats] | None = None
        self.checkpoint: Checkpoint | None = None

    @property
    def evaluations(self) -> int:
        return int(self.tally[EVALUATIONS])

    @property
    def iterations(self) -> int:
        """Completed ones."""
        return int(self.tally[ITERATIONS])

    def copy_to(self, checkpoint: Checkpoint) -> None:
        checkpoint.clear()
        self.checkpoint, self.tally = checkpoint, checkpoint.tally

    def keep_to_box(self, problem: Any) -> None:
        """Count only points in the box. Outside it a function may fall below its optimum; BBOB's do not."""
        import ioh

        if not isinstance(problem, ioh.problem.BBOB):
            lower, upper = np.array(problem.bounds.lb), np.array(problem.bounds.ub)
            rounding = 1e-12 * np.maximum(np.abs(lower), np.abs(upper))
            self._box = lower - rounding, upper + rounding

    def at_last_iteration(self) -> bool:
        return self.iterations == self.iteration_limit or self.evaluations == self.evaluation_limit

    def offer(self, evaluation: int, iteration: int, value: float, point: Any) -> bool:
        """Enter a value below `to_beat`, if it is a result. True if that ends the run at its target."""
        if value == -math.inf:
            self.warnings.add(RunWarning.MINUS_INFINITY)
            return self.finished
        assessment = self._find(point, value) if self._find else None
        point = assessment.point if assessment else point
        if self._box and not ((self._box[0] <= point) & (point <= self._box[1])).all():
            self.warnings.add(RunWarning.STRAYED)
            return self.finished
        self.to_beat = value
        self.best_point[:] = point
        if assessment:
            _, value, self.violation, self.constraints = assessment
        if not self.violation:
            self.best = value
            self.improvements.append((evaluation, iteration, value))
            if self.checkpoint:
                self.checkpoint.note(evaluation, iteration, value, self.best_point)
            if value - self.optimum <= self.target:
                self.finished = True
        if assessment and self.checkpoint:
            self.checkpoint.note_constraints(assessment)
        return self.finished
