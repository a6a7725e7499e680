"""Runs as every reader gives them: those of one algorithm in one cell, side by side in flat arrays."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from coa_bench.experiment.problem_scale import CONVENTION, Scale
from coa_bench.experiment.store.record import Missing, Outputs
from coa_bench.logs.report_warning import ReportWarning, Topic
from coa_bench.support.arrays import Floats, Ints

FINAL_TARGET = CONVENTION.threshold  # of the test suites
# The kinds of origin:
RESULT_FOLDER, IOH_LOGS, COCO_DATA, FINAL_VALUES = "result folder", "IOH logs", "COCO data", "final values"


class Cell(NamedTuple):
    suite: str
    function: int
    dimension: int

    def __str__(self) -> str:
        return f"{self.suite} F{self.function} in {self.dimension}-D"


@dataclass(frozen=True)
class Objective:
    """What a source says about the function of a cell."""

    name: str = ""
    group: str = ""
    known_optimum: bool = True  # if not, the values are plain, and negated where they were maximised
    maximised: bool = False
    identity: str = ""  # the suite's options, where the source records them
    constrained: bool = False
    optimum: float | None = None  # in the user's sign; kept where errors are shown as values
    coordinates: tuple[str, ...] = ()  # their names
    ranges: tuple[tuple[float, float], ...] = field(default=(), compare=False)  # of a user's coordinates
    definition: str = field(default="", compare=False)  # what is needed to run it again, in words

    @property
    def sign(self) -> int:
        """The factor between values to be minimised and the user's."""
        return -1 if self.maximised else 1

    @property
    def goal(self) -> str:
        """What a run with an infinite error did not find."""
        return "feasible point" if self.constrained else "finite value"


class Design(NamedTuple):
    """The best point of a whole run on a real problem; if none was feasible, the least infeasible one."""

    run: int
    value: float  # to be minimised, and no error; infinite if no point was feasible
    point: tuple[float, ...]
    constraints: tuple[float, ...]
    noise: float = 0.0  # the standard deviation of a noisy function at the point
    undefined: bool = False  # the run met the constraints only where the function has no value
    outputs: Outputs = ()  # the user's further figures at the point


@dataclass(frozen=True)
class Steps:
    """Values that runs had at some evaluations. Run `i` has the rows `starts[i]:starts[i + 1]`."""

    starts: Ints
    evaluations: Ints
    values: Floats
    iterations: Ints | None = None

    @classmethod
    def of_runs(
        cls,
        evaluations: Sequence[ArrayLike],
        values: Sequence[ArrayLike],
        iterations: Sequence[ArrayLike] | None = None,
    ) -> "Steps":
        return cls(
            np.cumsum([0, *map(np.size, values)]),
            np.concatenate(evaluations).astype(np.int64),
            np.concatenate(values).astype(np.float64),
            None if iterations is None else np.concatenate(iterations).astype(np.int64),
        )

    def __len__(self) -> int:
        return len(self.starts) - 1

    def owners(self) -> Ints:
        """The run that each row belongs to."""
        return np.repeat(np.arange(len(self)), np.diff(self.starts))

    def by_run(self) -> list[Floats]:
        """Return each run's values."""
        return np.split(self.values, self.starts[1:-1])

    def last_evaluations(self) -> Ints:
        last = np.zeros(len(self), np.int64)
        np.maximum.at(last, self.owners(), self.evaluations)
        return last

    def rows(self, chosen: Ints) -> "Steps":
        """Return only these rows, which must be in the order of their runs."""
        starts = np.searchsorted(self.owners()[chosen], np.arange(len(self) + 1))
        iterations = None if self.iterations is None else self.iterations[chosen]
        return Steps(starts, self.evaluations[chosen], self.values[chosen], iterations)

    def first_runs(self, count: int) -> "Steps":
        kept = self.rows(np.arange(self.starts[count]))
        return replace(kept, starts=kept.starts[: count + 1])

    def improvements(self) -> "Steps":
        """The rows at which a run's best finite value fell, in the order of evaluation."""
        order = np.lexsort((self.values, self.evaluations, self.owners()))
        steps = self.rows(order[np.isfinite(self.values[order])])
        # Each run's keys lie below all earlier runs' keys, so one running minimum serves them all.
        ranks = np.unique(steps.values, return_inverse=True)[1]
        best = np.minimum.accumulate(ranks - steps.owners() * len(ranks))
        return steps.rows(np.flatnonzero(np.diff(best, prepend=len(ranks))))

    def first_rows_reaching(self, targets: Floats) -> Ints:
        """Return by run and target the first row at or below it, or -1. The rows must be improvements."""
        rows = self._places(-self.values, -targets, "left")
        return np.where(rows < self.starts[1:, None], rows, -1)

    def best_within(self, budgets: Ints) -> Floats:
        """Return by run and budget the best value so far, or infinity. The rows must be improvements."""
        rows = self._places(self.evaluations, budgets, "right") - 1
        return np.append(self.values, np.inf)[np.where(rows >= self.starts[:-1, None], rows, -1)]

    def _places(self, rising: Floats | Ints, wanted: Floats | Ints, side: Literal["left", "right"]) -> Ints:
        """Return `np.searchsorted` within each run, as rows of the whole."""
        found = [
            rising[start:end].searchsorted(wanted, side) for start, end in pairwise(self.starts.tolist())
        ]
        return np.array(found, np.int64).reshape(len(found), len(wanted)) + self.starts[:-1, None]


@dataclass(frozen=True)
class Batch:
    algorithm: str
    cell: Cell
    objective: Objective
    file: str  # as messages name it
    instances: Ints
    lengths: Ints  # the evaluations that each run spent
    steps: Steps  # improvements only
    allowance: float | None = None  # the evaluations given, if recorded; infinite if they never ran out
    target: float | None = None  # the error at which its runs were stopped, if recorded
    cut_short: tuple[int, ...] = ()  # the places of the runs that crashed or timed out
    setup: str = ""  # how a log describes its algorithm
    faults: frozenset[Topic] = frozenset()  # of its log
    seconds: Floats | None = None  # each run's CPU time, if recorded
    only_finals: bool = False  # a run has one step, and a length of 0 if that is not known
    violations: Floats | None = None  # each whole run's least, if recorded
    designs: tuple[Design, ...] = ()  # one for each run, or none
    solver: Mapping[str, Any] = field(default_factory=dict)  # `Solver.identity`, in a result folder
    planned: bool = True  # if not, its algorithm has left the folder's config
    entry: str = ""  # the name of its grid
    grid: Mapping[str, Any] = field(default_factory=dict)  # its settings in that grid

    def __len__(self) -> int:
        return len(self.lengths)

    @property
    def optimum(self) -> float:
        """What the errors are measured from, as a value to be minimised; 0 if the source does not say."""
        return self.objective.sign * (self.objective.optimum or 0.0)

    def solved(self) -> NDArray[np.bool_]:
        """Return whether each run reached its target, or the threshold that these runs' scale gives."""
        if not self.objective.known_optimum:
            return np.zeros(len(self), bool)
        scale = Scale.of(self.cell.suite, self.optimum, self.steps.by_run())
        return self.final_values <= max(self.target or 0, scale.threshold)

    def best_at(self, budget: int) -> Floats:
        """Return each run's best value within the budget. Every table asks, so the array is kept."""
        if budget not in self._best_at:
            self._best_at[budget] = self.steps.best_within(np.array([budget]))[:, 0]
            self._best_at[budget].flags.writeable = False
        return self._best_at[budget]

    @cached_property
    def _best_at(self) -> dict[int, Floats]:
        return {}

    @cached_property
    def final_values(self) -> Floats:
        return self.steps.best_within(np.array([self.lengths.max()]))[:, 0]


@dataclass
class Origin:
    """One result folder, archive or folder of logs. Its runs are never pooled with another's."""

    name: str
    location: str  # the path as the user gave it
    kind: str = ""
    batches: list[Batch] = field(default_factory=list)
    algorithms: dict[str, str] = field(default_factory=dict)  # label: description
    budgets: dict[str, list[str]] = field(default_factory=dict)  # by label, as configured
    facts: dict[str, str] = field(default_factory=dict)  # seed, versions
    versions: list[str] = field(default_factory=list)  # of coa_bench, which made the runs
    missing: list[Missing] = field(default_factory=list)  # not done yet
    cut_short: list[Missing] = field(default_factory=list)  # crashed or timed out; they are in the batches
    notes: list[ReportWarning] = field(default_factory=list)
    packed: bool = False  # it came from an archive
    subjects: dict[str, list[tuple[str, Cell]]] = field(default_factory=dict)  # of notes on one algorithm
    view: Mapping[str, Any] = field(default_factory=dict)  # its config's key `report`

    def warn(self, topic: Topic, text: str) -> None:
        self.notes.append(ReportWarning(topic, text))

    def note_on(self, batch: Batch, note: ReportWarning) -> None:
        """Add a note that names the batch's algorithm, and that a report without such batches leaves out."""
        if note not in self.subjects:
            self.notes.append(note)
        self.subjects.setdefault(note, []).append((batch.algorithm, batch.cell))

    def only(self, keeps: Callable[[str, Cell], bool]) -> "Origin":
        """Return the origin with these algorithms and cells, and only what is said of them."""
        batches = [batch for batch in self.batches if keeps(batch.algorithm, batch.cell)]
        labels = {batch.algorithm for batch in batches}
        subjects = {note: [one for one in about if keeps(*one)] for note, about in self.subjects.items()}
        return replace(
            self,
            batches=batches,
            algorithms={label: text for label, text in self.algorithms.items() if label in labels},
            missing=[run for run in self.missing if keeps(run.algorithm, Cell(*run[1:4]))],
            cut_short=[run for run in self.cut_short if keeps(run.algorithm, Cell(*run[1:4]))],
            notes=[note for note in self.notes if subjects.get(note, True)],
            subjects={note: about for note, about in subjects.items() if about},
        )

    def renamed(self, names: Mapping[str, str]) -> "Origin":
        def new(label: str) -> str:
            return names.get(label, label)

        def reworded(note: ReportWarning) -> ReportWarning:
            if note not in self.subjects:
                return note
            old = self.subjects[note][0][0]
            text = re.sub(rf"(?<!\w){re.escape(old)}(?!\w)", lambda _: new(old), note, count=1)
            return ReportWarning(note.topic, text)

        return replace(
            self,
            batches=[replace(batch, algorithm=new(batch.algorithm)) for batch in self.batches],
            algorithms={new(label): text for label, text in self.algorithms.items()},
            budgets={new(label): self.budgets[label] for label in self.algorithms if label in self.budgets},
            missing=[run._replace(algorithm=new(run.algorithm)) for run in self.missing],
            cut_short=[run._replace(algorithm=new(run.algorithm)) for run in self.cut_short],
            notes=list(map(reworded, self.notes)),
            subjects={
                reworded(note): [(new(label), cell) for label, cell in self.subjects[note]]
                for note in self.notes
                if note in self.subjects
            },
        )


def pooled(batches: Sequence[Batch]) -> Batch:
    """The runs of several logs of one algorithm in one cell."""
    if len(batches) == 1:
        return batches[0]
    counts = np.concatenate([np.diff(batch.steps.starts) for batch in batches])
    steps = Steps(
        np.append(0, np.cumsum(counts)),
        np.concatenate([batch.steps.evaluations for batch in batches]),
        np.concatenate([batch.steps.values for batch in batches]),
    )
    times = [batch.seconds for batch in batches if batch.seconds is not None]
    violations = [batch.violations for batch in batches if batch.violations is not None]
    designs = tuple(design for batch in batches for design in batch.designs)
    firsts = np.cumsum([0, *map(len, batches)]).tolist()
    return replace(
        batches[0],
        instances=np.concatenate([batch.instances for batch in batches]),
        lengths=np.concatenate([batch.lengths for batch in batches]),
        steps=steps,
        seconds=np.concatenate(times) if len(times) == len(batches) else None,
        only_finals=any(batch.only_finals for batch in batches),
        violations=np.concatenate(violations) if len(violations) == len(batches) else None,
        designs=designs if all(batch.designs for batch in batches) else (),
        cut_short=tuple(firsts[n] + place for n, batch in enumerate(batches) for place in batch.cut_short),
        faults=frozenset(fault for batch in batches for fault in batch.faults),
    )
