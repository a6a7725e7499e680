"""Brings a result folder up to date with its config: drops the runs that must go, and computes the rest."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from coa_bench.config.experiment import Experiment
from coa_bench.experiment.change_checks import Checks
from coa_bench.experiment.conflicts import left_behind, outdated, superseded
from coa_bench.experiment.plan import PlannedCell, count, select, specs
from coa_bench.experiment.progress import Progress
from coa_bench.experiment.provenance import resolved_config
from coa_bench.experiment.snapshot import Snapshot, take_snapshot
from coa_bench.experiment.store.folder import Store
from coa_bench.experiment.store.record import FunctionKey
from coa_bench.experiment.sweep import Sweep, Tally
from coa_bench.experiment.sweep_setup import Request, SweepSetup, set_up
from coa_bench.support.phrases import counted, listing


class Runner:
    def __init__(self, experiment: Experiment, request: Request, progress: Progress | None = None) -> None:
        self._experiment, self._request, self._progress = experiment, request, progress or Progress()
        self.folder, self.cells = request.folder(experiment), select(experiment, request.selection)
        self.tally, self.pruned = Tally(), 0

    def to_do(self, store: Store) -> list[PlannedCell]:
        """Return the runs to compute. One that was cut short is tried again."""
        if self._request.force:
            return self.cells
        return [cell.without(store.finished(cell.spec.run_group)) for cell in self.cells]

    @contextmanager
    def computed(self) -> Iterator[Store]:
        """Compute the runs, and give the store while it is still open."""
        with set_up(self._experiment, self.cells, self._request, self.folder, self._progress) as setup:
            self._compute(setup)
            setup.workers.close()
            yield setup.store

    def _compute(self, setup: SweepSetup) -> None:
        request, say = self._request, self._progress.say
        checks = Checks(setup, self.cells)
        earlier = list(Snapshot.of(setup.store).notices(self.folder))
        changed: set[FunctionKey | str] = {*checks.changed_functions()}
        keeps_runs = not (request.force and request.everything)
        if keeps_runs:
            labels = {cell.spec.run_group.algorithm for cell in self.cells}
            changed |= checks.changed_solvers((spec for spec, _, _ in specs(self._experiment)), labels)
        self._register(setup, changed)
        take_snapshot(setup.store, self._experiment)
        copied = self._inputs(setup.store)

        def snapshot() -> None:
            nonlocal copied
            if (read := self._inputs(setup.store)) != copied:
                take_snapshot(setup.store, self._experiment)
                copied = read

        setup.tell_of_damage()
        checks.replace_lucky_draws()
        if untuned := [algorithm.label for algorithm in self._experiment.algorithms if algorithm.space]:
            say(f"These runs use the defaults of {listing(untuned)}. 'coa-bench tune' searches 'tune:'.")
        if request.prune:
            self._prune(setup.store)
        if request.force:
            checks.forget_probes()
        if keeps_runs and count(self.to_do(setup.store)):
            checks.set_aside_unrepeated(self.cells)
        if runs := count(cells := self.to_do(setup.store)):
            say(f"Computing {counted(runs, 'run')} of {count(self.cells):,} into {self.folder}.")
            try:
                with self._progress.showing(runs):  # only runs show which data files the code reads
                    self.tally = Sweep(setup, cells, request.everything).run(after_first=snapshot)
            finally:
                snapshot()
            checks.replace_lucky_draws()
        else:
            say(f"All {count(self.cells):,} selected runs are already done. --force computes them again.")
        checks.probe()
        if spent := checks.evaluations + self.tally.checks:
            say(f"Checks for noise and changes took {counted(spent, 'evaluation')} beyond the budgets.")
        for notice in Snapshot.of(setup.store).notices(self.folder):
            if notice not in earlier:
                say(notice)

    def _inputs(self, store: Store) -> set[tuple[str, str | None]]:
        return {file for cell in self.cells for file in store.inputs(cell.spec.run_group).items()}

    def _register(self, setup: SweepSetup, changed: Collection[FunctionKey | str]) -> None:
        """Enter the config in the store, in one step with the check that it fits what is there."""
        store = setup.store
        with store.locked():
            going = outdated(store, self._experiment, self._request, self.cells, changed)
            if old := superseded(store, self._experiment):
                setup.set_aside(old, "came before a correction of a solver or function (see CHANGELOG.md)")
            for group in (*old, *going.redefined):
                store.hide(group)
            for group in going.of_other_data:
                store.withdraw(group, store.run_ids(group))
            store.define(cell.spec.run_group for cell in self.cells)
            if store.config != (config := resolved_config(self._experiment)):
                store.note("config", config=config)

    def _prune(self, store: Store) -> None:
        """Hide the runs that left the config. They show again once a config asks for them."""
        groups = left_behind(store, self._experiment)
        self.pruned = store.count(groups)
        for group in groups:
            store.hide(group)
        runs = counted(self.pruned, "run")
        self._progress.say(f"Dropped {runs} of algorithms and functions that left the config.")
