"""The estimator that a run may use, and the CPU time that it saves."""

import timeit
from functools import cached_property
from typing import Any

import numpy as np

from coa_bench.engine.estimator import Estimates, Estimator
from coa_bench.problems.suite import Problem, Suite
from coa_bench.support import notices

_TIMED_POINTS = 40


class ProblemEstimates:
    """One problem's estimator. It lasts as long as the problem, which a worker may keep for many runs."""

    def __init__(self, problem: Problem, suite: Suite) -> None:
        self._problem, self._suite = problem, suite
        self._costs: tuple[float, float] | None = None

    @cached_property
    def estimator(self) -> Estimator | None:
        with notices.off_the_clock():
            return self._suite.estimator(self._problem)

    def saved_seconds(self, estimated: int, settled: int) -> float:
        """How much longer a run would have taken if the problem had evaluated every point."""
        if not (estimated and self.estimator) or self.estimator.exact:
            return 0.0
        self._costs = self._costs or self._timed(self.estimator.start)
        return settled * self._costs[0] - estimated * self._costs[1]

    def _timed(self, start: Any) -> tuple[float, float]:
        """The seconds for one evaluation and for one estimate."""
        bounds, rng = self._problem.bounds, np.random.default_rng(0)
        batch = Estimates.of(rng.uniform(bounds.lb, bounds.ub, (_TIMED_POINTS, len(bounds.lb))))
        steps = start(batch)
        evaluation, estimate = (
            min(timeit.repeat(work, number=1, repeat=4)) / _TIMED_POINTS
            for work in (lambda: self._problem(batch.points.data), lambda: next(steps))
        )
        batch.size[0] = 0
        next(steps, None)
        return evaluation, estimate
