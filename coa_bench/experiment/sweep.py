"""Hands planned runs to the workers, and stores each as it ends."""

import time
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from coa_bench.experiment import inputs
from coa_bench.experiment.change_checks import function_changed, stored_runs
from coa_bench.experiment.forced_reruns import Replacement
from coa_bench.experiment.plan import PlannedCell, Task
from coa_bench.experiment.progress import Failure
from coa_bench.experiment.provenance import defining_versions, libraries_of, version_changes, versions
from coa_bench.experiment.run_warnings import run_warnings
from coa_bench.experiment.schedule import Schedule
from coa_bench.experiment.store.entries import unpack_run
from coa_bench.experiment.store.folder import STORE_FOLDER
from coa_bench.experiment.sweep_setup import SweepSetup
from coa_bench.experiment.workers.outcome import Outcome
from coa_bench.support.errors import InputError
from coa_bench.support.files import safe_name, write_text
from coa_bench.support.phrases import listing


@dataclass
class Tally:
    stored: int = 0  # finished runs
    unchanged: int = 0  # of those, the ones that replaced an equal result
    changed: bool = False  # a run came out other than it was stored
    checks: int = 0  # evaluations of best points, outside the budgets
    failures: list[Failure] = field(default_factory=list)
    abandoned: Counter[str] = field(default_factory=Counter)

    @property
    def done(self) -> int:
        return self.stored + len(self.failures)


class Sweep:
    """Computes and stores the cells' runs. `everything` says that no selector narrowed them."""

    def __init__(self, setup: SweepSetup, cells: list[PlannedCell], everything: bool) -> None:
        self._setup, self._progress = setup, setup.progress
        self._store = store = setup.store
        self._schedule, self._replacement = Schedule(cells), Replacement(store, cells, everything)
        libraries = libraries_of(setup.experiment)
        self._versions, self._defining = versions(libraries), defining_versions(libraries)
        self._tally = Tally(abandoned=self._schedule.abandoned)
        self._inputs: inputs.Inputs = {}
        for cell in cells:
            self._inputs |= store.inputs(cell.spec.run_group)
        self._references = {
            spec.run_group.function_key: record
            for spec, runs in stored_runs(store, cells)
            for _, record in runs
            if not (record.spread or record.cause)
        }
        self._schedule.proven.update(group.algorithm for group in store.run_groups() if store.finished(group))
        self._first_ended = 0.0  # this process's CPU time then

    def run(self, after_first: Callable[[], None] = lambda: None) -> Tally:
        tally, tasks = self._tally, map(self._with_reference, self._schedule.tasks())
        with closing(self._setup.workers.run(tasks)) as outcomes:
            for item in outcomes:
                if item:
                    self._take(*item)
                    if not self._first_ended:
                        after_first()
                        self._first_ended = time.process_time()
                self._store.sync_if_due()
                self._progress.advance(tally.done, self._pace)
        tally.unchanged, tally.changed = self._replacement.unchanged, self._replacement.changed
        return tally

    def _pace(self) -> float | None:
        """Return the wait for each run to come: its share of the workers' time, and that of storing it."""
        if (seconds := self._schedule.seconds_per_run()) is None:
            return None
        storing = (time.process_time() - self._first_ended) / self._tally.done
        return seconds / max(self._setup.workers.count, 1) + storing

    def _with_reference(self, task: Task) -> Task:
        """Return the task with a stored run on its function, so that a change during the sweep shows."""
        return task._replace(stored=self._references.get(task.spec.run_group.function_key))

    def _take(self, task: Task, outcome: Outcome) -> None:
        group, store, packed = task.spec.run_group, self._store, outcome.packed_run
        self._tally.checks += outcome.checks
        if outcome.versions and (changes := version_changes(self._defining, outcome.versions)):
            raise InputError(f"a worker has {changes}. Install the same on every machine, and resume.")
        if outcome.changed:
            raise function_changed(group)
        if packed is None:
            self._fail(task, outcome)
            return
        files, record = self._checked_inputs(outcome), unpack_run(group, packed)
        if not record.cause:
            if task.run_id in store.cut_short(group):
                self._traceback_file(task).unlink(missing_ok=True)
            self._replacement.admit(task, record)
        store.add_inputs(group, files)
        store.add(group, packed, outcome.versions or self._versions)
        for warning, text in run_warnings(group, [record]):
            self._progress.warn(warning, text)
        if outcome.versions and (changes := version_changes(self._versions, outcome.versions)):
            self._progress.say(f"Some workers have other versions, which may round otherwise: {changes}.")
        if record.cause:
            self._fail(task, outcome._replace(cause=record.cause))
            return
        self._schedule.succeeded(task, outcome.seconds)
        self._tally.stored += 1
        if task.spec.has_users_function and record.has_point and not record.spread:
            self._references.setdefault(group.function_key, record)

    def _checked_inputs(self, outcome: Outcome) -> inputs.Inputs:
        files = inputs.named(outcome.data_files or {}, self._setup.experiment.folder)
        if edited := inputs.differing(files, self._inputs):
            raise InputError(
                f"the data file {listing(edited)} is no longer what earlier runs read, so the sweep stops. "
                "Put it back and resume, or use --force to start those runs over."
            )
        self._inputs |= {name: now for name, now in files.items() if self._inputs.get(name, "") is not None}
        return files

    def _fail(self, task: Task, outcome: Outcome) -> None:
        failure = Failure(task, outcome.cause, of_cluster=outcome.cluster_failed)
        if outcome.traceback:
            write_text(file := self._traceback_file(task), f"{failure}\n\n{outcome.traceback.rstrip()}\n")
            failure = failure._replace(note=outcome.note, traceback=file)
        self._schedule.failed(task)
        self._tally.failures.append(failure)
        self._progress.failed(self._tally.failures)

    def _traceback_file(self, task: Task) -> Path:
        group, (dimension, instance, run) = task.spec.run_group, task.run_id
        name = f"{safe_name(group.algorithm)}_{group.fingerprint.hex()[:6]}_d{dimension}_i{instance}_r{run}"
        return self._store.folder / STORE_FOLDER / "tracebacks" / f"{name}.txt"
