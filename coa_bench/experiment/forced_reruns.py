"""Replaces stored runs under `--force`, so that old and new results never mix."""

from coa_bench.engine.ledger import RunWarning
from coa_bench.experiment.plan import PlannedCell, RunSpec, Task
from coa_bench.experiment.store.folder import Store
from coa_bench.experiment.store.record import Record, RunId
from coa_bench.support.errors import InputError


class Replacement:
    """Keeps the stored runs while the new results equal the old, so a mistaken `--force` loses nothing.

    The first that differs shows that something unwatched has changed. Then the rest go, so an interruption
    leaves no mix. With no selector, so do that algorithm's runs which have left the config.
    """

    def __init__(self, store: Store, cells: list[PlannedCell], everything: bool) -> None:
        self.unchanged, self.changed = 0, False
        self._store, self._everything = store, everything
        self._waiting: dict[tuple[RunSpec, int], set[RunId]] = {}
        self._unselected = {group.key: (group, set(store.run_ids(group))) for group in store.run_groups()}
        for spec, dimension, run_ids in cells:
            if stored := {run_id for run_id in run_ids if store.has_finished(spec.run_group, run_id)}:
                self._waiting.setdefault((spec, dimension), set()).update(stored)
            if spec.run_group.key in self._unselected:
                self._unselected[spec.run_group.key][1].difference_update(run_ids)
        self._withdrawn: dict[tuple[RunSpec, RunId], int] = {}

    def admit(self, task: Task, record: Record) -> None:
        """Make room for this finished run, or raise if it would stand beside runs of another kind."""
        spec, run_id = task.spec, task.run_id
        waiting = self._waiting.get((spec, run_id.dimension), set())
        if run_id in waiting and self._store.has_finished(spec.run_group, run_id):
            old = self._store.record(spec.run_group, run_id)
            waiting.remove(run_id)
        elif (offset := self._withdrawn.pop((spec, run_id), None)) is not None:
            old = self._store.record_at(spec.run_group, offset)
        else:
            return
        same = old.same_result(record)
        is_repeatable = not (record.spread or record.is_by_chance or old.is_by_chance)
        if spec.user_code and is_repeatable and (not same or RunWarning.DIFFERED in old.warnings):
            self._withdraw_unselected(task)
        if same:
            self.unchanged += 1
        elif not self.changed:
            self.changed = True
            self._withdraw_waiting()

    def _withdraw_waiting(self) -> None:
        for (spec, _), run_ids in self._waiting.items():
            offsets = self._store.run_ids(spec.run_group)
            self._withdrawn |= {(spec, run_id): offsets[run_id] for run_id in run_ids if run_id in offsets}
            self._store.withdraw(spec.run_group, run_ids)
        self._waiting.clear()

    def _withdraw_unselected(self, task: Task) -> None:
        """Withdraw the other runs of a user's code that now gives other results. A selector forbids that."""
        own, by_function = task.spec.run_group, task.spec.has_users_function
        for group, run_ids in self._unselected.values():
            alike = group.algorithm == own.algorithm or (
                by_function and group.function_key == own.function_key
            )
            if alike and run_ids:
                if not self._everything:
                    raise InputError(
                        f"{own.describe(task.run_id)} came out other than it is stored. Replacing only the "
                        "selected runs would mix the two. Use --force with no selector, or another --output."
                    )
                self._store.withdraw(group, run_ids)
                run_ids.clear()
