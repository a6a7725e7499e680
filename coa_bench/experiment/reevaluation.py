"""Evaluating a run's best point again, which shows whether a user's function is noisy or has changed."""

import math
from dataclasses import replace

import numpy as np

from coa_bench.experiment.execute import make_problem
from coa_bench.experiment.plan import RunSpec, Task
from coa_bench.experiment.store.record import Record
from coa_bench.support.arrays import Floats
from coa_bench.user_code import global_generators

REPEATS = 10  # evaluations of a point whose first one differs from the record

# How far noise may move a stored number, in standard deviations of one evaluation. Two means of REPEATS
# are that far apart once in 100,000 times. A number that is no mean may be a run's luckiest draw.
_MARGIN_OF_A_MEAN, _MARGIN_OF_A_DRAW = 2.5, 20.0


class Reevaluation:
    """Evaluations outside any budget, and their count. Outputs are a value and then the constraints."""

    def __init__(self, spec: RunSpec) -> None:
        self._spec, self.evaluations = spec, 0

    def confirmed(self, record: Record) -> Record:
        """The record, with what its best point gives when evaluated again if that is something else."""
        repeats = self._repeats(record) if record.has_point else None
        return self._with_means(record, repeats) if repeats else record

    def compare(self, record: Record) -> tuple[bool, Record]:
        """Whether the function has changed since a stored run and, if not, that run as `confirmed` has it."""
        if (repeats := self._repeats(record)) is None:
            return False, record
        means, spread = repeats
        if record.spread:
            return not _agree(means, record, _MARGIN_OF_A_MEAN * np.maximum(spread, record.spread)), record
        if not _agree(means, record, _MARGIN_OF_A_DRAW * spread):
            return True, record
        return False, self._with_means(record, repeats)

    def _with_means(self, record: Record, repeats: tuple[list[float], Floats]) -> Record:
        (value, *constraints), spread = repeats
        record = replace(record, constraints=tuple(constraints))
        # A vectorized function may round otherwise for one point than for many. That is no noise.
        if spread.any() or not self._problem.vectorized:
            violation = sum(math.inf if math.isnan(g) else max(g, 0.0) for g in constraints)
            record = replace(record, violation=float(violation), spread=tuple(spread.tolist()))
        # An error that is too small for these evaluations to show must not count as a success.
        standard_error = spread[0] / math.sqrt(REPEATS)
        if -6 * standard_error < value - record.optimum < standard_error:
            value = record.optimum + standard_error
        return record.ending_at(math.inf if record.violation or math.isnan(value) else value)

    def _repeats(self, record: Record) -> tuple[list[float], Floats] | None:
        """The outputs' means and standard deviations; None if the first evaluation agrees with the record."""
        self._problem = make_problem(Task(self._spec, record.run_id))
        seed = 2**32 - 1 - record.seed  # not the run's, whose draws chose the point
        global_generators.seed_all(seed)
        draws = [self._outputs(record.best_x)]
        if _agree(draws[0], record, 0.0):
            return None
        draws += [self._outputs(record.best_x) for _ in range(REPEATS - 1)]
        finite = [
            [x for x in output if math.isfinite(x)] or output[:1] for output in zip(*draws, strict=True)
        ]
        noisy = [len(set(output)) > 1 for output in finite]
        means = [float(np.mean(x)) if varies else x[0] for x, varies in zip(finite, noisy, strict=True)]
        spread = [np.std(x, ddof=1) if varies else 0.0 for x, varies in zip(finite, noisy, strict=True)]
        return means, np.array(spread)

    def _outputs(self, point: Floats) -> list[float]:
        self.evaluations += 1
        if not hasattr(self._problem, "assess"):
            return [self._problem.evaluate_rows([point]).item()]
        found = self._problem.assess(point)
        return [found.value, *found.constraints.tolist()]


def probe(task: Task) -> tuple[float, ...]:
    """Return the value and the constraints at a point that depends on nothing but the box."""
    problem = make_problem(task)
    global_generators.seed_all(0)
    point = np.random.RandomState(0).uniform(problem.bounds.lb, problem.bounds.ub)
    score = problem.evaluate_rows([point]).item()
    if not hasattr(problem, "last_assessment"):
        return (score,)
    found = problem.last_assessment(point, score)
    return found.value, *found.constraints.tolist()


def _agree(outputs: list[float], record: Record, margin: Floats | float) -> bool:
    """Whether they are the record's, but for the margin and rounding. An infeasible run has no value."""
    stored = np.array([record.best_f, *record.constraints])
    if len(outputs) != len(stored):
        return False
    # A value near 0 may be a difference of large terms. An early value shows their size, where the very
    # first may be a code for failure.
    size = np.abs(record.values[1:2]).sum()
    rounding = 1e-12 * np.abs(stored) + [1e-14 * size, *[1e-12] * len(record.constraints)]
    known = np.isfinite(stored)
    return bool((np.abs(np.array(outputs)[known] - stored[known]) <= (margin + rounding)[known]).all())
