"""Performance against evaluations, up to the budget, in the cells that all compared algorithms have."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd

from coa_bench.analysis.catalogue import CELL_COLUMNS, grouping
from coa_bench.analysis.measures import attainment
from coa_bench.analysis.results import Results, tabulates
from coa_bench.logs.batch import Cell
from coa_bench.support.arrays import Floats, Ints

BBOB_TARGETS = tuple(float(f"{10 ** (step % 5 / 5)!r}e{step // 5}") for step in range(10, -41, -1))

_POINTS_PER_DECADE = 10


@tabulates
def ecdf(
    results: Results,
    by: str | Sequence[str] = ("suite", "dimension"),
    targets: Sequence[float] | None = None,
    evaluations: Sequence[int] | None = None,
) -> pd.DataFrame:
    """The share of (run, target) pairs reached, `ecdf`, and the mean attainment, `eaf`. Cells weigh alike.

    Those whose optimum is not known have no targets, and are left out. The default targets follow each
    cell's scale.
    """
    columns, results = grouping(by), results.with_curves
    groups: defaultdict[tuple[object, ...], list[Cell]] = defaultdict(list)
    for cell in filter(results.has_optimum, results.shared_cells):
        traits = cell._asdict() | {"group": results.objective(cell).group}
        groups[tuple(traits[column] for column in columns)].append(cell)
    rows = []
    for label in results.compared:
        for key, cells in groups.items():
            grid = _grid(max(results.budgets[cell] for cell in cells), evaluations)
            sums = np.zeros((2, len(grid)))
            for cell in cells:
                errors = results.cells[cell][label].steps.best_within(np.minimum(grid, results.budgets[cell]))
                if len(rising := np.sort(results.targets(cell, targets, BBOB_TARGETS))):
                    sums[0] += 1 - np.searchsorted(rising, errors).mean(axis=0) / len(rising)
                sums[1] += attainment(errors, results.bounds(cell)).mean(axis=0)
            points = zip(grid.tolist(), *(sums / len(cells)).tolist(), strict=True)
            rows += [(label, *key, *point) for point in points]
    return pd.DataFrame(rows, columns=["algorithm", *columns, "evaluations", "ecdf", "eaf"])


@tabulates
def convergence(results: Results, evaluations: Sequence[int] | None = None) -> pd.DataFrame:
    """The quartiles over runs of the best error so far; or of the best value, where values are shown."""
    keys, grids, curves = [], [], []
    results = results.with_curves
    if not results.compared:
        return pd.DataFrame(columns=["algorithm", *CELL_COLUMNS, "evaluations", "q1", "median", "q3"])
    for label in results.compared:
        for cell in results.shared_cells:
            grid = _grid(results.budgets[cell], evaluations)
            errors = results.cells[cell][label].steps.best_within(np.minimum(grid, results.budgets[cell]))
            keys.append((label, *cell))
            grids.append(grid)
            curves.append(results.as_shown(cell, quartiles(errors))[:: results.sign(cell)])
    table = pd.DataFrame(keys, columns=["algorithm", *CELL_COLUMNS])
    table = table.loc[table.index.repeat([len(grid) for grid in grids])].reset_index(drop=True)
    lower, median, upper = np.hstack(curves)
    return table.assign(evaluations=np.concatenate(grids), q1=lower, median=median, q3=upper)


def quartiles(errors: Floats) -> Floats:
    """Return each column's quartiles. `np.quantile` would give NaN next to an infinite value."""
    ordered = np.sort(errors, axis=0)
    places = np.array([0.25, 0.5, 0.75]) * (len(ordered) - 1)
    below, above = ordered[np.floor(places).astype(int)], ordered[np.ceil(places).astype(int)]
    with np.errstate(invalid="ignore"):
        return np.asarray(np.where(np.isinf(above), above, below + (above - below) * (places % 1)[:, None]))


def _grid(budget: int, chosen: Sequence[int] | None) -> Ints:
    if chosen is not None:
        return np.array(chosen, np.int64)
    powers = np.arange(math.ceil(math.log10(budget) * _POINTS_PER_DECADE)) / _POINTS_PER_DECADE
    return np.unique(np.append(np.minimum(np.round(10**powers), budget), budget)).astype(np.int64)
