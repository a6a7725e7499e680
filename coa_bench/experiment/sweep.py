"""Do the runs that a store lacks, and store each as it ends."""

from collections import Counter
from contextlib import closing
from dataclasses import dataclass, field
from typing import Protocol

from coa_bench.experiment.entries import unpack_run
from coa_bench.experiment.local import Pool
from coa_bench.experiment.plan import Cell, Task
from coa_bench.experiment.record import Record
from coa_bench.experiment.schedule import Schedule
from coa_bench.experiment.store import Store


class Watcher(Protocol):
    def advance(self, done: int, spent: float, left: float | None) -> None:
        """Runs done, CPU seconds spent, and an estimate of those to come."""

    def say(self, message: str) -> None: ...


@dataclass
class Tally:
    stored: int = 0
    failures: list[str] = field(default_factory=list)
    abandoned: Counter[str] = field(default_factory=Counter)


def unfinished(store: Store, cells: list[Cell]) -> list[Cell]:
    stored = (store.slots(cell.recipe.series) for cell in cells)
    return [
        c._replace(slots=[s for s in c.slots if s not in done]) for c, done in zip(cells, stored, strict=True)
    ]


class _Replacement:
    """The stored runs that `--force` has yet to compute again.

    They stay while the new results equal the old, so a mistaken `--force` loses nothing. The first that
    differs shows that something unwatched has changed. Then the rest go, so an interruption leaves no mix.
    """

    def __init__(self, store: Store, cells: list[Cell]) -> None:
        self._store = store
        self._waiting = {
            (cell.recipe, cell.dimension): slots
            for cell in cells
            if (slots := {slot for slot in cell.slots if slot in store.slots(cell.recipe.series)})
        }

    def admit(self, task: Task, record: Record) -> None:
        recipe, slot = task
        waiting = self._waiting.get((recipe, slot.dimension), set())
        if slot not in waiting or slot not in self._store.slots(recipe.series):
            return
        if self._store.record(recipe.series, slot).same_result(record):
            waiting.remove(slot)
            return
        for (other, _), slots in self._waiting.items():
            self._store.withdraw(other.series, slots)
        self._waiting.clear()


def sweep(store: Store, cells: list[Cell], pool: Pool, watcher: Watcher) -> Tally:
    schedule, replacement = Schedule(cells), _Replacement(store, cells)
    for series in store.series():
        schedule.mark_proven(series.algorithm)
    tally = Tally(abandoned=schedule.abandoned)
    with closing(pool(schedule.tasks())) as outcomes:
        for item in outcomes:
            if item:
                task, outcome = item
                series = task.recipe.series
                if outcome.packed_run:
                    record = unpack_run(outcome.packed_run)
                    replacement.admit(task, record)
                    store.add(series, outcome.packed_run)
                    schedule.succeeded(task, record.seconds)
                    tally.stored += 1
                else:
                    store.add_failure(series, task.slot, outcome.cause)
                    schedule.failed(task)
                    tally.failures.append(f"{series.describe(task.slot)}: {outcome.cause}")
                    if len(tally.failures) <= 10:
                        watcher.say(f"Failed: {tally.failures[-1]}")
            watcher.advance(
                tally.stored + len(tally.failures), schedule.seconds_spent, schedule.seconds_left()
            )
    return tally
