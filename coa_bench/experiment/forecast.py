"""How long planned runs will take, from a few seconds of work on a sample of them.

Runs are drawn in proportion to a guess at their cost, so each measures the factor by which that guess is off.
Each algorithm has a factor of its own, on each suite and on each function of the user's.
"""

import itertools
import math
import time
import timeit
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from functools import cache, partial

import numpy as np

from coa_bench.experiment.plan import PlannedCell, Task, count
from coa_bench.experiment.progress import Failure, Progress
from coa_bench.experiment.store.entries import unpack_run
from coa_bench.experiment.workers.local import usable_cores
from coa_bench.experiment.workers.outcome import Timing
from coa_bench.experiment.workers.pool import WorkerPool
from coa_bench.problems.suite import Suite
from coa_bench.support.arrays import Floats

SAMPLING_SECONDS = 4.0
_FEWEST_DRAWS, _MOST_DRAWS = 20, 100
_PATIENCE_SECONDS = 30.0  # for one try, so that a function that never returns cannot hang a dry run
_SECONDS_TO_STORE = 0.0015  # a run, and to write its logs
_BUILT_DIMENSION = 40  # the largest in which building a problem is timed
_GOLDEN = (math.sqrt(5) - 1) / 2  # its multiples spread evenly, however many are taken


@dataclass
class Forecast:
    seconds: float = 0.0
    target_unseen: bool = False  # most of that is for runs that were not followed to their target or end
    failed: bool = False  # a sampled run was cut short


@dataclass
class _Stratum:
    """The cells of one algorithm on one suite, or on one function of the user's."""

    problems: object
    cells: list[PlannedCell] = field(default_factory=list)
    factors: list[Floats] = field(default_factory=list)  # each sample's costs over its guessed cost

    @property
    def weights(self) -> Floats:
        return np.cumsum([cell.run_weight * len(cell.run_ids) for cell in self.cells])

    def draw(self, offset: float) -> tuple[PlannedCell, Task]:
        weights, drawn = self.weights, len(self.factors)
        cell = self.cells[np.searchsorted(weights, (offset + drawn * _GOLDEN) % 1 * weights[-1])]
        return cell, Task(cell.spec, cell.run_ids[drawn % len(cell.run_ids)])


def forecast(
    cells: list[PlannedCell], workers: int, time_limit: float | None, progress: Progress
) -> Forecast:
    """Return the time for these runs on so many workers of this machine, if it is otherwise idle."""
    if not (cells := [cell for cell in cells if cell.run_ids]):
        return Forecast()
    strata, longest = _strata(cells), 0.0
    with closing(_Sampler(time_limit, progress)) as sampler:
        for stratum, offset in _turns(strata, sampler):
            cell, task = stratum.draw(offset)
            costs = sampler.whole_run(task, SAMPLING_SECONDS / min(len(cells) + 1, _FEWEST_DRAWS))
            stratum.factors.append(costs / cell.run_weight)
            longest = max(longest, costs[:2].sum())
            sampler.spent += _seconds_to_build(cell.spec.suite, cell.dimension)
    cpu, waiting, unseen = np.sum([one.weights[-1] * _factor(one, strata) for one in strata], axis=0)
    workers = min(workers, count(cells))
    cores = min(workers, usable_cores())
    cpu += _seconds_to_build_all(cells, workers)
    seconds = max(cpu / cores, (cpu + waiting) / workers, longest) + _SECONDS_TO_STORE * count(cells)
    if not sampler.failures:  # else the next try may hang too
        seconds += _seconds_to_start(cells, workers, time_limit) / cores
    return Forecast(seconds, unseen > (cpu + waiting) / 2, bool(sampler.failures))


def _strata(cells: list[PlannedCell]) -> list[_Stratum]:
    """Return them with a turn for each suite and function first, since time may not allow one for all."""
    found: defaultdict[object, dict[str, _Stratum]] = defaultdict(dict)
    for cell in cells:
        group = cell.spec.run_group
        problems = group.function_key if cell.spec.has_users_function else group.suite
        found[problems].setdefault(group.algorithm, _Stratum(problems)).cells.append(cell)
    rounds = itertools.zip_longest(*(by_label.values() for by_label in found.values()))
    return list(filter(None, itertools.chain(*rounds)))


def _turns(strata: list[_Stratum], sampler: "_Sampler") -> Iterator[tuple[_Stratum, float]]:
    """Yield the strata in turn while time remains. One that has no sample yet is allowed more."""
    for place, stratum in itertools.islice(itertools.cycle(enumerate(strata)), max(_MOST_DRAWS, len(strata))):
        if sampler.spent > SAMPLING_SECONDS * (1 if stratum.factors else 3):
            return
        if len(stratum.factors) < count(stratum.cells):
            yield stratum, (place + 0.5) / len(strata)


def _factor(stratum: _Stratum, strata: list[_Stratum]) -> Floats:
    """Return its samples' mean; with none, that of the others on its problems, or else of all."""
    alike = [factor for other in strata if other.problems == stratum.problems for factor in other.factors]
    mean: Floats = np.mean(stratum.factors or alike or [f for other in strata for f in other.factors], axis=0)
    return mean


def _seconds_to_build_all(cells: list[PlannedCell], workers: int) -> float:
    """Return the CPU time for building the problems, which each process does once."""
    runs = Counter(
        (spec.suite, dimension, spec.run_group.function.number, run_id.instance, spec.isolation_key)
        for spec, dimension, run_ids in cells
        if spec.suite.reusable
        for run_id in run_ids
    )
    return sum(_seconds_to_build(*problem[:2]) * min(workers, its_runs) for problem, its_runs in runs.items())


def _seconds_to_build(suite: Suite, dimension: int) -> float:
    """Return the time to build a problem, which no run's clock shows. It grows with the dimension cubed."""
    timed = min(dimension, _BUILT_DIMENSION)
    return _timed_build(suite, timed) * (dimension / timed) ** 3 if suite.reusable else 0.0


@cache
def _timed_build(suite: Suite, dimension: int) -> float:
    build = partial(suite.problem, min(suite.functions()), dimension, 1, 0)
    return min(timeit.repeat(build, timer=time.process_time, number=1, repeat=3))


def _seconds_to_start(cells: list[PlannedCell], workers: int, time_limit: float | None) -> float:
    """Return the CPU time for starting all processes. A new one compiles only what is not cached by now."""
    runs: Counter[tuple[str, ...]] = Counter()
    for cell in cells:
        runs[cell.spec.isolation_key] += len(cell.run_ids)
    cell = max(cells, key=lambda cell: (len(cell.spec.solver.user_code()), -cell.dimension))
    with closing(_Sampler(time_limit, Progress())) as sampler:
        timing = sampler.start_of(Task(cell.spec, cell.run_ids[0]), 1)
    return timing.process_seconds * sum(min(workers, its_runs) for its_runs in runs.values())


class _Sampler:
    """Times the starts of runs in one worker process."""

    def __init__(self, time_limit: float | None, progress: Progress) -> None:
        self._pool, self._time_limit, self._progress = WorkerPool(), time_limit or math.inf, progress
        self.spent = 0.0
        self.failures: list[Failure] = []

    def whole_run(self, task: Task, seconds: float) -> Floats:
        """Return a run's CPU time, its time spent waiting, and their sum if its target may yet shorten it.

        Ever longer starts are timed, until the run ends or its evaluations have taken so many seconds. The
        quickest try stands for what a run costs before it evaluates, and is not multiplied.
        """
        limit, failures = 1, len(self.failures)
        quickest = last = self.start_of(task, limit)
        most = task.spec.most_evaluations(task.run_id.dimension)
        while not last.ended and len(self.failures) == failures and last.seconds < quickest.seconds + seconds:
            aim = 1.2 * seconds / max(last.seconds, 1e-6)
            limit = math.ceil(limit * (min(max(aim, 2), 8) if aim > 1 or limit == 1 else 3))
            last = self.start_of(task, limit)
            quickest = min(quickest, last, key=lambda timing: timing.seconds)
        whole = last.seconds
        if not last.ended:
            further = max(last.evaluations - quickest.evaluations, 0)
            each = (whole - quickest.seconds) / further if further else whole / max(last.evaluations, 1)
            whole = min(whole + each * max(most - last.evaluations, 0), self._time_limit)
        waiting = whole * last.waited / last.seconds if last.waited else 0.0
        unseen = not last.ended and task.spec.budget.target is not None
        return np.array([whole - waiting, waiting, whole if unseen else 0.0])

    def start_of(self, task: Task, evaluations: int) -> Timing:
        limit = min(self._time_limit, _PATIENCE_SECONDS)
        outcome = self._pool.run(task._replace(stop_after=evaluations), limit, self._progress.say)
        timing = outcome.timing or Timing()
        if outcome.timed_out:
            found = outcome.packed_run and unpack_run(task.spec.run_group, outcome.packed_run)
            timing = Timing(found.evaluations if found else 0, waited=limit, ended=False)
            if limit < self._time_limit:
                outcome = outcome._replace(cause=f"a dry run waits no longer than {limit:g} s for it")
        if outcome.cause:
            self.failures.append(Failure(task, outcome.cause))
            self._progress.failed(self.failures)
        self.spent += timing.seconds + (1 if outcome.spoilt else 0)  # a new process takes about a second
        return timing

    def close(self) -> None:
        self._pool.close()
