"""Computes the trials' runs, in one sweep after another on the same store and workers."""

import json
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from coa_bench.config.experiment import Experiment
from coa_bench.engine.ledger import RunWarning
from coa_bench.experiment.change_checks import UNREPEATED, Checks, changed_error, function_changed
from coa_bench.experiment.inputs import Disk
from coa_bench.experiment.plan import PlannedCell, Selection, count, select
from coa_bench.experiment.progress import Failure, Pace, Progress
from coa_bench.experiment.store.folder import Store, is_result_folder
from coa_bench.experiment.store.record import Record, RunGroup
from coa_bench.experiment.sweep import Sweep
from coa_bench.experiment.sweep_setup import Request, SweepSetup, set_up
from coa_bench.support.errors import RunsFailed
from coa_bench.tuning.training import without_marks

TRIALS_FOLDER = "trials"


class _SearchProgress(Progress):
    """Makes many sweeps look like one. The search itself tells of failed trials and infeasible runs."""

    def __init__(self, shown: Progress) -> None:
        self._shown = shown
        self.settled = 0  # runs that earlier sweeps did, that were stored already, or that are not needed

    def say(self, message: str) -> None:
        self._shown.say(without_marks(message))

    def advance(self, done: int, pace: Pace) -> None:
        self._shown.advance(self.settled + done, pace)

    def warn(self, warning: RunWarning, text: str) -> None:
        if warning is not RunWarning.INFEASIBLE:
            self.say(text)

    def failed(self, failures: list[Failure]) -> None:
        pass


class TrialRunner:
    def __init__(self, setup: SweepSetup, checks: Checks, progress: _SearchProgress) -> None:
        self._checks = checks
        self._setup, self._store, self._progress, self.say = setup, setup.store, progress, progress.say
        self._first: list[PlannedCell] = []  # with no runs: every sweep checks its data files against theirs
        self._causes: dict[str, str] = {}  # by label, why runs never began

    def pass_over(self, runs: int) -> None:
        self._progress.settled += runs

    def compute(self, cells: list[PlannedCell]) -> None:
        """Compute the runs that are not stored. A resumed search must meet the failures that it met."""
        self._store.define(cell.spec.run_group for cell in cells)
        specs = dict.fromkeys(cell.spec for cell in cells)
        for label in self._checks.changed_solvers(specs, {spec.run_group.algorithm for spec in specs}):
            raise changed_error(f"{without_marks(label)}: {UNREPEATED}")
        self._checks.set_aside_unrepeated(cells)
        self._first = self._first or [cell._replace(run_ids=[]) for cell in cells]
        todo = self._lacking(list({(c.spec.run_group.key, c.dimension): c for c in cells}.values()))
        self.pass_over(count(cells) - count(todo))
        while before := count(todo):  # a sweep gives up on an algorithm that keeps failing
            failures = Sweep(self._setup, [*self._first, *todo], everything=False).run().failures
            todo = self._lacking(todo)
            self.pass_over(before - count(todo) or before)
            if count(todo) == before:
                self._give_up(failures)
                return

    def _give_up(self, failures: list[Failure]) -> None:
        """Note why runs never began. A solver may refuse its parameters only once it meets a problem."""
        for failure in failures:
            if failure.of_cluster:
                told = without_marks(str(failure))
                raise RunsFailed(f"the cluster failed; the same command resumes.\n  {told}")
            self._causes.setdefault(failure.task.spec.run_group.algorithm, failure.cause)

    def records(self, cell: PlannedCell) -> list[Record]:
        group, store = cell.spec.run_group, self._store
        return [
            store.record(group, run_id)
            if run_id in store.run_ids(group)
            else group.empty_run(run_id, self._causes[group.algorithm])
            for run_id in cell.run_ids
        ]

    def _lacking(self, cells: list[PlannedCell]) -> list[PlannedCell]:
        return [cell.without(self._store.run_ids(cell.spec.run_group)) for cell in cells]


@contextmanager
def running(
    experiment: Experiment, request: Request, folder: Path, runs: int, shown: Progress
) -> Iterator[TrialRunner]:
    cells, progress = select(experiment, Selection()), _SearchProgress(shown)
    with set_up(experiment, cells, request, folder / TRIALS_FOLDER, progress) as setup:
        setup.tell_of_damage()
        _drop_stale_runs(setup, request)
        changed = (checks := Checks(setup, cells)).changed_functions()
        for group in (cell.spec.run_group for cell in cells if cell.spec.run_group.function_key in changed):
            raise function_changed(group)
        with shown.showing(runs):
            yield TrialRunner(setup, checks, progress)


def runs_to_expect(
    defaults: list[PlannedCell], trials: int, request: Request, folder: Path
) -> list[PlannedCell]:
    """Return the defaults' runs once for each trial, less as many as earlier trials have stored."""

    def kind(group: RunGroup, dimension: int) -> str:
        """Return what all trials of one search have in common on one problem."""
        label, code = without_marks(group.algorithm), group.solver.get("source")
        return json.dumps(
            [label, code, group.function_key, group.options, group.budget, group.seed, dimension]
        )

    stored: Counter[str] = Counter()
    if is_result_folder(folder / TRIALS_FOLDER) and not request.force:
        with Store.open(folder / TRIALS_FOLDER) as store:
            stored.update(
                kind(g, run_id.dimension) for g in store.run_groups() for run_id in store.run_ids(g)
            )
    return [
        cell._replace(run_ids=(cell.run_ids * trials)[stored[kind(cell.spec.run_group, cell.dimension)] :])
        for cell in defaults
    ]


def _drop_stale_runs(setup: SweepSetup, request: Request) -> None:
    store, disk = setup.store, Disk(setup.experiment.folder, is_the_workers=not request.scheduler)
    for group in store.run_groups():
        for change in (changes := disk.changes(store.inputs(group))):
            setup.progress.say(f"Some trials are computed again: {change}.")
        if changes or request.force:
            store.withdraw(group, store.run_ids(group))
