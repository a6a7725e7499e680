"""T0, T1 and T2, as the CEC competitions' technical reports define them. Workers import this."""

import time
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
from pydantic import InstanceOf

from coa_bench.engine.ledger import Ledger, Observer
from coa_bench.engine.solver import Solver
from coa_bench.experiment.plan import RunSpec, Task
from coa_bench.experiment.store.record import RunId
from coa_bench.experiment.workers.outcome import Timing
from coa_bench.experiment.workers.pool import WorkerPool
from coa_bench.inspection import t0_programs
from coa_bench.inspection.recorders import proxy_of
from coa_bench.support import notices
from coa_bench.support.errors import RunsFailed
from coa_bench.user_code.code import UserCode

EVALUATIONS, REPETITIONS = 200_000, 5


class CompetitionRules(NamedTuple):
    function: int
    dimensions: tuple[int, ...]
    program: Callable[[int], float]
    rounds: int = 1_000_000


RULES = {
    "cec2005": CompetitionRules(3, (10, 30, 50), t0_programs.of_2005),
    "cec2014": CompetitionRules(18, (10, 30, 50), t0_programs.of_2014),
    **dict.fromkeys(
        ("cec2015", "cec2015_legacy"), CompetitionRules(1, (10, 30, 50, 100), t0_programs.of_2014)
    ),
    "cec2017": CompetitionRules(18, (10, 30, 50), t0_programs.of_2017),
    "cec2022": CompetitionRules(1, (10, 20), t0_programs.of_2017, 200_000),
}


def t0(rules: CompetitionRules) -> float:
    """Return the test program's CPU time. It is repeated, since some systems count that in steps of 16 ms."""
    rules.program(0)  # compiles it
    started, count = time.process_time(), 0
    while (seconds := time.process_time() - started) < 0.2:
        rules.program(rules.rounds)
        count += 1
    return seconds / count


class FunctionAlone(Solver):
    """Runs a solver off the clock, and then calls the function as often, with batches of the same sizes."""

    name = "function alone"

    solver: InstanceOf[Solver]

    def user_code(self) -> tuple[UserCode, ...]:
        return self.solver.user_code()

    def solve(self, problem: Any, ledger: Ledger, seed: int, observer: Observer | None = None) -> None:
        calls: Counter[tuple[Any, ...]] = Counter()
        arguments = {}

        def counting(name: str) -> Callable[[Any], Any]:
            def call(points: Any) -> Any:
                calls[kind := (name, np.shape(points))] += 1
                arguments[kind] = points
                return getattr(problem, name)(points)

            return call

        methods = {name: counting(name) for name in ("__call__", "evaluate_rows") if hasattr(problem, name)}
        with notices.off_the_clock():
            self.solver.solve(proxy_of(problem, methods), ledger, seed)
        for kind, count in calls.items():
            evaluate, points = getattr(problem, kind[0]), arguments[kind]
            for _ in range(count):
                evaluate(points)


def t1_and_t2(
    spec: RunSpec, dimension: int, pool: WorkerPool, say: Callable[[str], None]
) -> tuple[float, float]:
    """Return the CPU time of the function alone, and the mean of the algorithm's. T1's run also warms up."""

    def timed(solver: Solver, run: int) -> float:
        run_id = RunId(dimension, 1, run)
        task = Task(replace(spec, solver=solver, screening=False), run_id, stop_after=EVALUATIONS)
        outcome = pool.run(task, None, say)
        timing = outcome.timing or Timing()
        if outcome.cause or timing.evaluations < EVALUATIONS:
            cause = (
                outcome.cause or f"it returned after {timing.evaluations:,} of {EVALUATIONS:,} evaluations"
            )
            raise RunsFailed(f"{spec.run_group.describe(run_id)}: {cause}")
        return timing.cpu_seconds

    t1 = timed(FunctionAlone(solver=spec.solver), 1)
    return t1, fmean(timed(spec.solver, run) for run in range(1, REPETITIONS + 1))
