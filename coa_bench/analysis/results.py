"""Loaded runs, and the terms on which they are compared: which algorithms, where, at how many evaluations."""

import copy
import math
import sys
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, wraps
from pathlib import Path
from typing import Any, Literal, TypeVar, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from coa_bench.analysis.catalogue import CELL_COLUMNS as CELL_COLUMNS
from coa_bench.analysis.catalogue import Catalogue
from coa_bench.experiment.problem_scale import Scale, is_test_suite
from coa_bench.logs.batch import COCO_DATA, IOH_LOGS, RESULT_FOLDER, Batch, Cell, Origin
from coa_bench.problems.engineering.suite import Engineering, best_value
from coa_bench.problems.suite import name_key
from coa_bench.support.arrays import Floats, Ints
from coa_bench.support.errors import InputError, suggest

Horizon = int | Literal["longest"] | None  # the evaluations at which runs are compared

# ioh gives the error 0 on the whole lowest step of this function. COCO tilts that step, up to this error.
STEP_ELLIPSOID, LOWEST_STEP = ("bbob", 7), 5e-7

Measure = TypeVar("Measure", bound=Callable[..., pd.DataFrame])


@dataclass(frozen=True, repr=False, eq=False)
class Results(Catalogue):
    """Runs from any sources, by cell: a function in one dimension.

    Where a cell's optimum is known, all values are errors. Elsewhere they are the function's own, negated
    if it was maximised, so that lower is always better.
    """

    origins: tuple[Origin, ...] = ()
    budget: Horizon = None
    threshold: float | None = None
    references: tuple[Path, ...] = ()  # sources that are COCO's "best 2009", and no algorithm

    def __repr__(self) -> str:
        runs = sum(map(len, self.batches))
        return f"<Results: {runs} runs of {', '.join(self.algorithms)} in {len(self.cells)} cells>"

    def select(
        self,
        *,
        algorithms: Collection[str] | None = None,
        suites: Collection[str] | None = None,
        functions: Collection[int | str] | None = None,
        dimensions: Collection[int] | None = None,
    ) -> "Results":
        """Return only these runs. Budgets and shared cells are worked out anew."""
        algorithms = [algorithms] if isinstance(algorithms, str) else algorithms
        suites = [suites] if isinstance(suites, str) else suites
        for label in algorithms or ():
            if label not in self.algorithms:
                raise InputError(f"there is no algorithm '{label}'. {suggest(label, self.algorithms)}")
        given = [functions] if isinstance(functions, str) else functions or ()
        keys = {name_key(function) if isinstance(function, str) else function for function in given}
        found = {
            cell[:2] for cell in self.cells if keys & {cell.function, name_key(self.objective(cell).name)}
        }
        return self.only(
            lambda label, cell: (
                (functions is None or cell[:2] in found)
                and (algorithms is None or label in algorithms)
                and (suites is None or cell.suite in suites)
                and (dimensions is None or cell.dimension in dimensions)
            )
        )

    def only(self, keeps: Callable[[str, Cell], bool]) -> "Results":
        """Return only the algorithms and cells that `keeps` accepts."""
        batches = tuple(batch for batch in self.batches if keeps(batch.algorithm, batch.cell))
        if not batches:
            raise InputError("no run matches the selection. Widen it.")
        origins = ((origin, origin.only(keeps)) for origin in self.origins)
        kept = tuple(part for whole, part in origins if part.batches or part.missing or not whole.batches)
        return replace(self, batches=batches, origins=kept)

    def renamed(self, names: Mapping[str, str]) -> "Results":
        """Return the results with other names for some algorithms."""
        batches = tuple(
            replace(one, algorithm=names.get(one.algorithm, one.algorithm)) for one in self.batches
        )
        return replace(self, batches=batches, origins=tuple(one.renamed(names) for one in self.origins))

    def within(self, cells: Sequence[Cell]) -> "Results":
        """Return only these shared cells, with the algorithms and budgets of the whole."""
        part, kept = copy.copy(self), set(cells)
        vars(part).update(
            budgets=self.budgets,
            allowances=self.allowances,
            thresholds=self.thresholds,
            _ties=self._ties,
            compared=self.compared,
            cells=self.cells,
            shared_cells=sorted(kept),
            in_order=[batch for batch in self.in_order if batch.cell in kept],
        )
        return part

    @property
    def with_curves(self) -> "Results":
        """These results without the algorithms that have only final values; with no cell if all do."""
        cells = self.shared_cells
        labels = [a for a in self.compared if not any(self.cells[cell][a].only_finals for cell in cells)]
        if labels == self.compared:
            return self
        part = self.within(cells if labels else [])
        vars(part).update(compared=labels)
        return part

    def beside_coco(self, cells: Collection[Cell]) -> "Results":
        """Return these results on the terms that hold where COCO's data is drawn with them, in `cells`."""
        part = self.within(self.shared_cells)
        vars(part).update(fair_from=self.fair_from | self._flat_steps(cells))
        return part

    def _made_by(self, cell: Cell) -> set[str]:
        return {origin.kind for origin in self.origins if origin.algorithms.keys() & self.cells[cell].keys()}

    def _flat_steps(self, cells: Iterable[Cell]) -> dict[Cell, float]:
        steps = (cell for cell in cells if cell[:2] == STEP_ELLIPSOID)
        return {cell: LOWEST_STEP for cell in steps if self._made_by(cell) & {RESULT_FOLDER, IOH_LOGS}}

    @cached_property
    def fair_from(self) -> dict[Cell, float]:
        """The hardest target that counts, in the cells where harder ones were easier for some runs."""
        return self._flat_steps(cell for cell in self.cells if COCO_DATA in self._made_by(cell))

    def optimum(self, cell: Cell) -> float:
        """Return what errors are measured from, as a value to be minimised; 0 if no source says."""
        if cell.suite == Engineering.name and self.has_optimum(cell):
            return best_value(cell.function)
        return self.sign(cell) * (self.objective(cell).optimum or 0.0)

    def _scale(self, cell: Cell, best: float = 0.0) -> Scale:
        curves = (batch for batch in self.cells[cell].values() if not batch.only_finals)
        runs = (errors - best for batch in curves for errors in batch.steps.by_run())
        return Scale.of(cell.suite, self.optimum(cell) + best, runs)

    def _asked_threshold(self, cell: Cell) -> float:
        return self.threshold or max(batch.target or 0 for batch in self.cells[cell].values())

    @cached_property
    def scales(self) -> dict[Cell, Scale]:
        """The scale of each cell with an optimum. Outside the suites, a user's threshold ends its targets."""
        scales = {cell: self._scale(cell) for cell in self.cells if self.has_optimum(cell)}
        for cell, scale in scales.items():
            if not is_test_suite(cell.suite) and (asked := self._asked_threshold(cell)):
                scales[cell] = scale.down_to(asked)
        return scales

    @cached_property
    def thresholds(self) -> dict[Cell, float]:
        """The error up to which a run succeeds; minus infinity in a cell with no optimum."""
        thresholds = dict.fromkeys(self.cells, -math.inf)
        for cell, scale in self.scales.items():
            threshold = self.threshold or max(scale.threshold, self._asked_threshold(cell))
            thresholds[cell] = max(threshold, self.fair_from.get(cell, 0))
        return thresholds

    def targets(self, cell: Cell, given: Sequence[float] | None, conventional: Sequence[float]) -> Floats:
        """Return the targets that count: of those `given`, or else of the cell's like the `conventional`."""
        targets = self.scales[cell].targets(conventional) if given is None else np.array(given, float)
        return targets[targets >= self.fair_from.get(cell, -math.inf)]

    def bounds(self, cell: Cell, given: tuple[float, float] | None = None) -> tuple[float, float]:
        """Return the errors whose attainment is 1 and 0."""
        low, high = given or self.scales[cell].bounds
        return max(low, self.fair_from.get(cell, 0)), high

    def floor(self, cell: Cell) -> float:
        """Return the error that stands for 0 on a logarithmic scale."""
        if threshold := self.thresholds[cell]:
            return threshold
        errors = np.concatenate([self.errors(batch) for batch in self.cells[cell].values()])
        positive = errors[(errors > 0) & np.isfinite(errors)]
        return max(float(positive.min()) / 10, sys.float_info.min) if len(positive) else 1.0

    @cached_property
    def allowances(self) -> dict[tuple[str, Cell], float]:
        """The evaluations that each algorithm had in each cell; infinite if nothing shows a limit."""
        own = {(batch.algorithm, batch.cell): self._allowance(batch) for batch in self.batches}
        in_dimension: defaultdict[tuple[str, str, int], float] = defaultdict(float)
        for (label, cell), allowance in own.items():
            if math.isfinite(allowance):
                key = label, cell.suite, cell.dimension
                in_dimension[key] = max(in_dimension[key], allowance)
        # Runs that all reached the target do not show their limit; their other functions do.
        for (label, cell), allowance in own.items():
            if (
                math.isinf(allowance)
                and not self.is_untimed(self.cells[cell][label])
                and (usual := in_dimension[label, cell.suite, cell.dimension])
            ):
                own[label, cell] = max(usual, self.cells[cell][label].lengths.max())
        return own

    @staticmethod
    def is_untimed(batch: Batch) -> bool:
        """Return whether its source leaves out how many evaluations it had."""
        return batch.only_finals and not batch.lengths.any()

    def _allowance(self, batch: Batch) -> float:
        """Return the evaluations that its runs had. One that was solved or cut short does not show that."""
        whole = np.ones(len(batch), bool)
        whole[list(batch.cut_short)] = False
        shows_limit = (whole & (batch.final_values > self.thresholds[batch.cell])).any()
        if batch.allowance is not None and (shows_limit or batch.allowance not in batch.lengths[~whole]):
            return batch.allowance
        return float(batch.lengths[whole].max()) if shows_limit else math.inf

    def charges(self, batch: Batch) -> Ints:
        """What each run costs if it fails: its length, or all that it was allowed if it was cut short."""
        if not batch.cut_short:
            return batch.lengths
        allowed = self.allowances[batch.algorithm, batch.cell]
        if math.isinf(allowed):
            allowed = max(1, *(other.lengths.max() for other in self.cells[batch.cell].values()))
        charges, places = batch.lengths.copy(), list(batch.cut_short)
        charges[places] = np.maximum(charges[places], int(allowed))
        return charges

    @cached_property
    def budgets(self) -> dict[Cell, int]:
        """The evaluations at which each cell's runs are compared; 0 if no source has any."""
        budgets = {}
        for cell, batches in self.cells.items():
            fair = min(self.allowances[label, cell] for label in batches)
            longest = max(max(b.lengths.max(), int(not b.only_finals)) for b in batches.values())
            if self.budget == "longest" or (self.budget is None and math.isinf(fair)):
                budgets[cell] = int(longest)
            else:
                budgets[cell] = int(self.budget or fair)
        return budgets

    def budget_of(self, batch: Batch) -> float:
        """Return its cell's budget, or more for final values, which cannot be cut back; NaN if unknown."""
        if self.is_untimed(batch):
            return math.nan
        return max(self.budgets[batch.cell], int(batch.lengths.max()) * batch.only_finals)

    def errors(self, batch: Batch) -> Floats:
        """Each run's best error within the budget."""
        if batch.only_finals:
            return batch.final_values
        return batch.best_at(self.budgets[batch.cell])

    @cached_property
    def _ties(self) -> dict[Cell, tuple[float, Scale]]:
        """The best possible result in each shared cell, and the scale around it.

        Without an optimum the best value found stands in for it, or a test would judge rounding.
        """
        ties = {}
        for cell in (cell for cell, batches in self.cells.items() if batches.keys() >= set(self.compared)):
            if self.has_optimum(cell):
                ties[cell] = 0.0, self.scales[cell].down_to(self.thresholds[cell])
            else:
                best = min(float(self.errors(self.cells[cell][label]).min()) for label in self.compared)
                best = best if math.isfinite(best) else 0.0
                ties[cell] = best, self._scale(cell, best)
        return ties

    def tied_errors(self, batch: Batch) -> Floats:
        """Return `errors` in a shared cell, where every error up to the threshold is 0, or the best value."""
        errors, (best, scale) = self.errors(batch), self._ties[batch.cell]
        return np.where(errors <= best + scale.threshold, best, errors)

    def tied(self, cell: Cell, errors: ArrayLike) -> Floats:
        """Return errors of a shared cell, or means of them, made equal where only rounding differs."""
        best, scale = self._ties[cell]
        return scale.tied(np.asarray(errors, float), best)


def tabulates(measure: Measure) -> Measure:
    """Mark a public function from `Results` to a table."""

    @wraps(measure)
    def checked(results: Results, *args: Any, **kwargs: Any) -> pd.DataFrame:
        if not isinstance(results, Results):
            raise InputError(
                f"{measure.__name__} cannot take a {type(results).__name__}. Give it analysis.load(FOLDER)."
            )
        return results.named(results.with_cut_short(measure(results, *args, **kwargs)))

    return cast(Measure, checked)
