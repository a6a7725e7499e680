"""One run: a pure function from its description to its record."""

import time
from collections import OrderedDict
from dataclasses import replace

from coa_bench.engine.ledger import BrokenBound, Ledger, RunWarning
from coa_bench.experiment.plan import Task
from coa_bench.experiment.screening import ProblemEstimates
from coa_bench.experiment.store.record import Record
from coa_bench.problems.suite import Problem
from coa_bench.user_code import global_generators
from coa_bench.user_code.code import contained, for_a_run

_KEPT_SIZE = 10_000_000  # of all kept problems, in entries of a rotation matrix: 24 in 640-D


def make_problem(task: Task) -> Problem:
    group, run_id = task.spec.run_group, task.run_id
    # The complement keeps a problem's noise apart from the solver's random numbers.
    noise_seed = 2**32 - 1 - group.seed_of(run_id)
    return task.spec.suite.problem(group.function.number, run_id.dimension, run_id.instance, noise_seed)


class ProblemCache:
    """Keeps the problems that are slow to build for their other runs."""

    def __init__(self) -> None:
        self._kept: OrderedDict[tuple[object, ...], tuple[Problem, ProblemEstimates, int]] = OrderedDict()
        self._size = 0

    def get(self, task: Task) -> tuple[Problem, ProblemEstimates]:
        suite, (dimension, instance, _) = task.spec.suite, task.run_id
        if not suite.reusable:
            return (problem := make_problem(task)), ProblemEstimates(problem, suite)
        key = (suite, task.spec.run_group.function.number, dimension, instance)
        if key not in self._kept:
            problem, size = make_problem(task), dimension**2 + 100 * dimension + 10_000
            self._kept[key] = problem, ProblemEstimates(problem, suite), size
            self._size += size
        self._kept.move_to_end(key)
        while self._size > _KEPT_SIZE and len(self._kept) > 1:
            self._size -= self._kept.popitem(last=False)[1][2]
        problem, estimates, _ = self._kept[key]
        problem.reset()
        return problem, estimates


class Run:
    """A task's solver on its problem. Load a user's code `for_a_run` first: it may draw as it is imported."""

    def __init__(self, task: Task, problem: Problem, estimates: ProblemEstimates | None = None) -> None:
        self.task, self.problem = task, problem
        self.seed = task.spec.run_group.seed_of(task.run_id)
        self.ledger = Ledger(problem, task.spec.budget)
        self._estimates = estimates if task.spec.screening and task.spec.solver.can_be_screened else None
        self.ledger.estimator = self._estimates.estimator if self._estimates else None

    def solve(self) -> None:
        if user_code := self.task.spec.user_code:
            global_generators.seed_all(self.seed)
            replayed = self.task.spec.solver.user_code()
            if any(code.makes_unseeded_generator(when_called=code not in replayed) for code in user_code):
                self.ledger.warnings.add(RunWarning.UNSEEDED)
        try:
            self.task.spec.solver.solve(self.problem, self.ledger, self.seed)
        except BrokenBound:
            spoilt, self.ledger = self.ledger, Ledger(self.problem, self.task.spec.budget)
            self.ledger.evaluation_limit = spoilt.evaluation_limit
            if spoilt.checkpoint:
                self.ledger.copy_to(spoilt.checkpoint)
            self.solve()

    def record(self, seconds: float, cause: str = "") -> Record:
        ledger = self.ledger
        found = ledger.optimum, seconds, ledger.best_point, ledger.improvements
        record = Record.of(self.task.run_id, self.seed, ledger.tally, *found)
        record = replace(record, violation=ledger.violation, constraints=tuple(ledger.constraints.tolist()))
        if getattr(self.problem, "feasible_without_value", False):
            ledger.warnings.add(RunWarning.NO_VALUE)
        if self._estimates:
            record = replace(record, saved_seconds=self._estimates.saved_seconds(*ledger.screened))
        return replace(record, cause=cause, warnings=tuple(sorted(ledger.warnings)))


def execute(task: Task) -> Record:
    """Do a run in this process, with none of a worker's guards."""
    started = time.process_time()
    with contained(), for_a_run():
        for code in task.spec.user_code:
            code.load()
        problem = make_problem(task)
        run = Run(task, problem, ProblemEstimates(problem, task.spec.suite))
        run.solve()
    return run.record(time.process_time() - started)
