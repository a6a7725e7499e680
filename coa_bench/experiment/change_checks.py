"""Checks that a user's functions and solvers, and today's versions, still give what the stored runs found."""

import json
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from contextlib import closing

import numpy as np

from coa_bench.experiment.plan import PlannedCell, RunSpec, Task
from coa_bench.experiment.provenance import libraries_of, version_changes, versions
from coa_bench.experiment.replays import solver_check, version_checks
from coa_bench.experiment.store.entries import unpack_run
from coa_bench.experiment.store.folder import PROCESSOR, Store
from coa_bench.experiment.store.record import FunctionKey, Record, RunGroup
from coa_bench.experiment.sweep_setup import SweepSetup
from coa_bench.experiment.workers.outcome import Outcome
from coa_bench.support.errors import InputError
from coa_bench.support.files import short_hash
from coa_bench.support.phrases import listing

CHANGED = "gives other values than it gave at a stored run's best point"
UNREPEATED = "a stored run no longer repeats, so its environment or another input has changed"


def function_changed(group: RunGroup) -> InputError:
    return changed_error(f"{group.function_title} now {CHANGED}")


def changed_error(change: str) -> InputError:
    return InputError(f"{change}. Undo the change and resume, or use --force to start those runs over.")


def stored_runs(
    store: Store, cells: list[PlannedCell]
) -> Iterator[tuple[RunSpec, list[tuple[RunGroup, Record]]]]:
    """Yield, for each function of the user's, a spec that has it and its runs with a best point."""
    specs: defaultdict[FunctionKey, list[RunSpec]] = defaultdict(list)
    for spec in dict.fromkeys(cell.spec for cell in cells):
        if spec.has_users_function:
            specs[spec.run_group.function_key].append(spec)
    for key, its_specs in specs.items():
        spec = min(its_specs, key=lambda one: len(one.user_code))
        # The specs' own groups too: runs that were pruned come back with their definition.
        alike = {
            group.fingerprint: group
            for group in (*store.run_groups(), *(one.run_group for one in its_specs))
            if (group.function_key, group.options) == (key, spec.run_group.options)
        }
        yield spec, [(s, record) for s in alike.values() for record in store.records(s) if record.has_point]


def probes_differ(first: Store, second: Store, group: RunGroup) -> bool:
    """Whether the group's function gave other values at its probe in the two folders."""
    for key in {_probe_key(group, run_id.dimension) for run_id in first.run_ids(group)}:
        ours, theirs = first.probes.get(key), second.probes.get(key)
        if ours and theirs and (len(ours) != len(theirs) or not np.allclose(ours, theirs, 1e-9, 0, True)):
            return True
    return False


def _probe_key(group: RunGroup, dimension: int) -> str:
    return short_hash(json.dumps([group.function_key, group.options, dimension], sort_keys=True))


class Checks:
    """Evaluates stored points and replays stored runs, on the workers. `evaluations` counts a user's."""

    def __init__(self, setup: SweepSetup, cells: list[PlannedCell]) -> None:
        self._setup, self._store, self._cells = setup, setup.store, cells
        self._noisy: set[FunctionKey] = set()
        self._changed: set[FunctionKey] = set()
        self._replayed: set[object] = set()  # the solvers that `changed_solvers` has seen
        self._here = versions(libraries_of(setup.experiment))
        self.evaluations = 0

    def changed_functions(self) -> set[FunctionKey]:
        """Return those that have changed at the best or the worst stored run's point in any dimension."""
        tasks = []
        for spec, runs in stored_runs(self._store, self._cells):
            by_dimension: defaultdict[int, list[Record]] = defaultdict(list)
            for _, record in sorted(runs, key=lambda run: (run[1].best_f, run[1].violation)):
                by_dimension[record.dimension].append(record)
            ends = [record for ranked in by_dimension.values() for record in ranked[:1] + ranked[1:][-1:]]
            tasks += [Task(spec, record.run_id, record, solves=False) for record in ends]
        for task, outcome in self._outcomes(tasks):
            if outcome.changed:
                self._changed.add(task.spec.run_group.function_key)
            elif outcome.packed_run:
                self._noisy.add(task.spec.run_group.function_key)
        return self._changed

    def changed_solvers(self, specs: Iterable[RunSpec], labels: Container[str]) -> set[str]:
        """Return the algorithms with a user's code that no longer repeat a stored run. A grid counts as one.

        Only those with one of these labels are replayed, and none on a function that has changed.
        """
        alike: defaultdict[object, list[RunSpec]] = defaultdict(list)
        for spec in specs:
            if spec.scope and spec.run_group.function_key not in self._changed:
                alike[spec.entry or spec.scope, *spec.solver.user_code()].append(spec)
        tasks = {}
        for key, its_specs in alike.items():
            if key not in self._replayed and any(spec.run_group.algorithm in labels for spec in its_specs):
                self._replayed.add(key)
                if task := solver_check(self._store, its_specs, self._here):
                    tasks[task.spec] = task, its_specs
        changed: set[str] = set()
        for task, outcome in self._replays([task for task, _ in tasks.values()]):
            now = (outcome.versions or self._here)[PROCESSOR]
            then = self._store.versions_of(task.spec.run_group, task.run_id).get(PROCESSOR, now)
            if outcome.changed and now == then:  # another kind of processor may round otherwise
                changed.update(spec.run_group.algorithm for spec in tasks[task.spec][1])
        return changed

    def replace_lucky_draws(self) -> None:
        """Give the runs on a noisy function that still end at a single draw their best point's mean.

        Those are runs from before version 1.2, and runs that were killed.
        """
        tasks = [
            Task(RunSpec(group, spec.solver, spec.suite, spec.budget), record.run_id, record, solves=False)
            for spec, runs in stored_runs(self._store, self._cells)
            if spec.run_group.function_key in self._noisy or any(record.spread for _, record in runs)
            for group, record in runs
            if not record.spread
        ]
        for task, outcome in self._outcomes(tasks):
            group = task.spec.run_group
            if outcome.packed_run and group in self._store.run_groups():
                self._store.add(group, outcome.packed_run, self._store.versions_of(group, task.run_id))

    def set_aside_unrepeated(self, cells: list[PlannedCell]) -> None:
        """Set aside the groups that other versions made, unless a replay here gives what is stored."""
        store, here = self._store, self._here
        tasks = list(version_checks(store, dict.fromkeys(cell.spec for cell in cells), here, self._noisy))
        groups = {task.spec.run_group.fingerprint: task.spec.run_group for task in tasks}
        differing, unsettled, changes = set(), set(), set()
        for task, outcome in self._replays(tasks):
            group = task.spec.run_group
            if outcome.changed:
                differing.add(group.fingerprint)
                changes.add(version_changes(here, store.versions_of(group, task.run_id)))
            elif outcome.cause:
                unsettled.add(group.fingerprint)
        if agreeing := groups.keys() - differing - unsettled:
            store.note("replayed", groups=sorted(key.hex() for key in agreeing), versions=here)
        if old := [group for key, group in groups.items() if key in differing]:
            labels = listing(dict.fromkeys(group.algorithm for group in old))
            made_with = listing(sorted(changes))
            self._setup.set_aside(old, f"of {labels} came from {made_with}, and a replay here differs")

    def forget_probes(self) -> None:
        self._note_probes({_probe_key(cell.spec.run_group, cell.dimension): [] for cell in self._cells})

    def probe(self) -> None:
        """Note what each function without noise gives at a fixed point, for `merge`, which runs no code."""
        tasks = [
            Task(spec, run_id, solves=False)
            for spec, runs in stored_runs(self._store, self._cells)
            if not any(record.spread for _, record in runs)
            for run_id in {record.dimension: record.run_id for _, record in runs}.values()
        ]
        self._note_probes(
            {
                _probe_key(task.spec.run_group, task.run_id.dimension): list(outcome.probe)
                for task, outcome in self._outcomes(tasks)
            }
        )

    def _note_probes(self, probes: dict[str, list[float]]) -> None:
        if new := {key: found for key, found in probes.items() if self._store.probes.get(key, []) != found}:
            self._store.note("probes", probes=new)

    def _replays(self, tasks: list[Task]) -> Iterator[tuple[Task, Outcome]]:
        """Yield the replays' outcomes. One that differs is a change only if a second one ends as it did."""
        for task, outcome in list(self._outcomes(tasks)):
            if outcome.changed and outcome.packed_run and task.spec.user_code:
                group, ((_, second),) = task.spec.run_group, self._outcomes([task])
                first = unpack_run(group, outcome.packed_run)
                repeats = second.packed_run and first.same_result(unpack_run(group, second.packed_run))
                outcome = outcome._replace(changed=bool(repeats))
            yield task, outcome

    def _outcomes(self, tasks: list[Task]) -> Iterator[tuple[Task, Outcome]]:
        if not tasks:
            return
        say = self._setup.progress.say
        with closing(self._setup.workers.run(iter(tasks))) as outcomes:
            for task, outcome in filter(None, outcomes):
                self.evaluations += outcome.checks
                if outcome.cause and task.stored:
                    name = task.spec.run_group.describe(task.run_id)
                    say(f"A stored run could not be checked ({name}): {outcome.cause}")
                yield task, outcome
