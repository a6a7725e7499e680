"""Computes stored runs again: a sample for `verify`, and single runs that show if a solver changed."""

import random
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from itertools import chain, islice, zip_longest
from operator import itemgetter
from typing import TypeVar

import numpy as np

from coa_bench.experiment.plan import RunSpec, Task
from coa_bench.experiment.provenance import version_changes, versions
from coa_bench.experiment.store.entries import unpack_run
from coa_bench.experiment.store.folder import Store, Versions
from coa_bench.experiment.store.record import FunctionKey, Record, RunGroup, RunId
from coa_bench.experiment.workers.local import LocalWorkers
from coa_bench.experiment.workers.outcome import Outcome

Item = TypeVar("Item")
_SHORT_SECONDS = 2.0
_MOST_OF_A_USERS = 200  # evaluations of their function, which may be dear


def of_other_versions(store: Store, group: RunGroup, here: Versions) -> list[list[RunId]]:
    """Return the group's runs that are not known to repeat here, apart for each set of versions."""
    by_changes = defaultdict(list)
    for run_id in sorted(store.finished(group)):
        by_changes[version_changes(here, store.repeating_versions(group, run_id))].append(run_id)
    return [run_ids for changes, run_ids in by_changes.items() if changes]


def version_checks(
    store: Store, specs: Iterable[RunSpec], here: Versions, noisy: Collection[FunctionKey] = ()
) -> Iterator[Task]:
    """Yield a replay in the lowest dimension for each group and each other set of versions that made it."""
    for spec in specs:
        for run_ids in of_other_versions(store, group := spec.run_group, here):
            record = store.record(group, run_ids[0])
            if not (record.is_by_chance or record.spread or group.function_key in noisy):
                yield _replay_of(spec, record)


def solver_check(store: Store, specs: Iterable[RunSpec], here: Versions) -> Task | None:
    """Return a replay of the first run that today's versions made. No other had left state in its process.

    A run on a noisy function will not do: its noise may depend on earlier runs, or on where a batch is cut.
    """
    runs = [
        (store.run_ids(spec.run_group)[run_id], spec, run_id)
        for spec in specs
        for run_id in store.finished(spec.run_group)
        if not version_changes(here, store.repeating_versions(spec.run_group, run_id))
    ]
    for _, spec, run_id in sorted(runs, key=itemgetter(0)):
        if not (record := store.record(spec.run_group, run_id)).spread:
            return None if record.is_by_chance else _replay_of(spec, record)
    return None


def _replay_of(spec: RunSpec, record: Record) -> Task:
    """Return the replay of all of a short run, or else of a tenth, but of no less than three iterations.

    A user's function may wait for a simulator, so its CPU time does not show that a run is short.
    """
    evaluations = record.evaluations
    if record.seconds >= _SHORT_SECONDS or spec.has_users_function:
        tenth = min(evaluations // 10, _MOST_OF_A_USERS) if spec.has_users_function else evaluations // 10
        three_iterations = int(3 * (spec.solver.iteration_cost(record.dimension) or 0))
        evaluations = min(evaluations, max(tenth, three_iterations, 1))
    return Task(spec, record.run_id, record, replays=evaluations)


def sample(store: Store, specs: Sequence[RunSpec], size: int) -> list[Task]:
    """Draw finished runs, from the algorithms in turn and from each one's functions in turn."""
    chance = random.Random(store.count(store.run_groups()))
    by_label: defaultdict[str, list[list[Task]]] = defaultdict(list)
    for spec in chance.sample(specs, len(specs)):
        finished = sorted(store.finished(spec.run_group))
        drawn = chance.sample(finished, min(size, len(finished)))
        by_label[spec.run_group.algorithm].append([Task(spec, run_id) for run_id in drawn])
    return list(islice(_in_turn([list(_in_turn(groups)) for groups in by_label.values()]), size))


def _in_turn(lists: Sequence[Sequence[Item]]) -> Iterator[Item]:
    return (item for item in chain(*zip_longest(*lists)) if item is not None)


def differences(
    store: Store, tasks: Sequence[Task], workers: LocalWorkers, left_out: Mapping[str, str]
) -> Iterator[str]:
    """Describe each run that does not come out as it is stored, with the likely cause."""
    with closing(workers.run(iter(tasks))) as outcomes:
        for task, outcome in filter(None, outcomes):
            group = task.spec.run_group
            stored = store.record(group, task.run_id)
            if difference := _difference(task, stored, outcome):
                cause = _likely_cause(store, task, stored, left_out)
                yield f"{group.describe(task.run_id)}: {difference}\n    {cause}"


def _difference(task: Task, stored: Record, outcome: Outcome) -> str:
    group = task.spec.run_group
    again = unpack_run(group, outcome.packed_run) if outcome.packed_run else None
    if again is None or again.cause:
        return f"its replay failed: {again.cause if again else outcome.cause}"
    same_point = np.array_equal(stored.best_x, again.best_x, equal_nan=True)
    if stored.same_result(again) and same_point and np.array_equal(stored.errors, again.errors):
        return ""
    was, now = (
        f"{group.sign * run.best_f!r} after {run.evaluations:,} evaluations" for run in (stored, again)
    )
    return f"stored {was}, replayed {now}" if was != now else "its replay ends alike, but by other points"


def _likely_cause(store: Store, task: Task, stored: Record, left_out: Mapping[str, str]) -> str:
    libraries = tuple(sorted({name for code in task.spec.user_code for name in code.libraries}))
    if stored.is_by_chance:
        return "The likely cause: its code draws random numbers that the seed does not decide."
    if changes := version_changes(versions(libraries), store.versions_of(task.spec.run_group, task.run_id)):
        return f"The likely cause is another library or platform. It was made with {changes}."
    if task.spec.user_code:
        data = f"{', '.join(left_out)}, " if left_out else ""
        return (
            f"The versions are the same. Its code may depend on {data}the clock, threads or the environment."
        )
    return "The versions and the platform are the same."
