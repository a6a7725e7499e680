"""Do the runs that a store lacks, and store each as it ends."""

from collections import Counter
from contextlib import closing
from dataclasses import dataclass, field
from typing import Protocol

from coa_bench.experiment.entries import unpack_run
from coa_bench.experiment.local import Pool
from coa_bench.experiment.plan import Cell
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


def sweep(store: Store, cells: list[Cell], pool: Pool, watcher: Watcher) -> Tally:
    schedule = Schedule(cells)
    for series in store.series():
        schedule.mark_proven(series.algorithm)
    tally = Tally(abandoned=schedule.abandoned)
    with closing(pool(schedule.tasks())) as outcomes:
        for item in outcomes:
            if item:
                task, outcome = item
                series = task.recipe.series
                if outcome.packed_run:
                    store.add(series, outcome.packed_run)
                    schedule.succeeded(task, unpack_run(outcome.packed_run).seconds)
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
