"""The thesis's figures, from our runs. Each title says how many, and a curve that lacks some is left out."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from coa_bench.analysis import Results
from coa_bench.analysis.curves import quartiles
from coa_bench.analysis.measures import attainment
from coa_bench.logs.batch import Batch
from coa_bench.report.layout import bare_panels, panel_grid
from coa_bench.report.panels import Panel
from coa_bench.report.scales import AxisScale, evaluations_scale, linear_scale, log_scale, results_scale
from coa_bench.report.style import PALETTE, figure_style, looks_of
from coa_bench.studies.thesis.measures import BUDGET, errors_at
from coa_bench.studies.thesis.runs import (
    ABC,
    ACTIVE,
    ALGORITHMS,
    BIPOP,
    COA,
    EQUAL,
    FIGURE_6,
    FUNCTIONS,
    HIGH,
    IMPLEMENTATIONS,
    POOLED,
    PSO,
    RS,
    Key,
    Runs,
    on_every_function,
    runs_in,
)
from coa_bench.studies.verdicts import ZERO
from coa_bench.support.arrays import Floats
from coa_bench.support.phrases import span

_ON_THE_SPHERE = (*IMPLEMENTATIONS, "opytimizer-table-3")
_LOOKS = looks_of([*ALGORITHMS, EQUAL, *_ON_THE_SPHERE[1:]])
_SHARES = AxisScale(-0.02, 1.03, {tick: f"{tick:g}" for tick in (0, 0.25, 0.5, 0.75, 1)})
_POINTS = 48  # on a curve
_SPHERE_ITERATIONS = 100


@figure_style()
@bare_panels()
def figures(results: Mapping[str, Results], replayed: pd.DataFrame | None = None) -> dict[str, Figure | None]:
    """Return each figure by its file's stem, or None for one that has no runs yet."""
    runs, sphere = runs_in(results, POOLED), runs_in(results, ["thesis_sphere"])
    first_runs = {} if replayed is None else _first_runs(replayed)
    return {
        "figure-2": _migration(runs),
        "figure-4": _convergence(runs, (COA, ACTIVE, BIPOP), [1], [2], budget=10_000),
        "figure-5": _convergence(sphere, _ON_THE_SPHERE, [1], FIGURE_6, _SPHERE_ITERATIONS, "iterations"),
        "figure-6": _ecdf(*((runs, dimension, BUDGET) for dimension in FIGURE_6)),
        "figure-7": _convergence(runs, (COA, PSO, ABC), [19], [20]),
        "figure-8": _ecdf((runs, HIGH, BUDGET), (runs_in(results, ["thesis_early"]), HIGH, 1000)),
        "figure-9": _convergence(runs, (COA, BIPOP, ACTIVE, RS), FUNCTIONS, [HIGH]),
        "figures-10-13": _packs(first_runs) if first_runs else None,
        "figure-14": _best_coyote(first_runs) if first_runs else None,
    }


def _size(batches: Iterable[Batch]) -> str:
    counts = span(map(len, batches))
    return f"{counts} run{'s' * (counts != '1')}"


def _keys(panels: Iterable[Iterable[str]]) -> dict[str, dict[str, Any]]:
    drawn = {label for labels in panels for label in labels}
    return {label: look.line for label, look in _LOOKS.items() if label in drawn}


def _grid(budget: int) -> Any:
    return np.unique(np.geomspace(1, budget, _POINTS).round().astype(int))


def _curve(panel: Panel, x: Floats, y: Floats, label: str) -> None:
    marked = [int(len(x) * (0.35 + 0.06 * list(_LOOKS).index(label))), len(x) - 1]
    panel.line(x, y, **_LOOKS[label].line, label=label, markevery=marked, zorder=3 if label == COA else 2)


def _ecdf(*wanted: tuple[Runs, int, int]) -> Figure | None:
    """A panel for each dimension and budget. One that shows only the start is stretched to fit."""
    parts = [
        (dimension, budget, whole)
        for runs, dimension, budget in wanted
        if (whole := {a: batches for a in ALGORITHMS if (batches := on_every_function(runs, a, dimension))})
    ]
    if not parts:
        return None
    titles = [
        f"{dimension}-D{', the start' * (budget < BUDGET)}, {_size(chain(*part.values()))} a function"
        for dimension, budget, part in parts
    ]
    figure, panels = panel_grid(titles, _keys(part for *_, part in parts), "evaluations", "ECDF", None)
    for panel, (_, budget, part) in zip(panels, parts, strict=True):
        grid = _grid(budget)
        curves = {
            label: np.mean([attainment(b.steps.best_within(grid)).mean(axis=0) for b in batches], axis=0)
            for label, batches in part.items()
        }
        heights = _SHARES if budget == BUDGET else linear_scale(np.hstack([0, *curves.values()]))[0]
        panel.frame(evaluations_scale(budget, 1), heights)
        for label, curve in curves.items():
            _curve(panel, grid, curve, label)
    return figure


def _convergence(
    runs: Runs,
    labels: Sequence[str],
    functions: Sequence[int],
    dimensions: Sequence[int],
    budget: int = BUDGET,
    unit: str = "evaluations",
) -> Figure | None:
    """The median error, in a band of the quartiles."""
    parts = {
        f"F{f} in {d}-D, {_size(present.values())}": present
        for f in functions
        for d in dimensions
        if (present := {label: runs[Key(label, f, d)] for label in labels if Key(label, f, d) in runs})
    }
    if not parts:
        return None
    figure, panels = panel_grid(list(parts), _keys(parts.values()), unit, "best error so far", None)
    by_iteration = unit == "iterations"
    grid: Any = np.arange(0, budget + 1, 2) if by_iteration else _grid(budget)
    across = linear_scale(grid)[0] if by_iteration else evaluations_scale(budget, 1)
    for panel, part in zip(panels, parts.values(), strict=True):
        curves = {}
        for label, batch in part.items():
            steps = batch.steps
            if by_iteration and steps.iterations is not None:
                steps = replace(steps, evaluations=steps.iterations)
            curves[label] = quartiles(steps.best_within(grid).clip(min=ZERO))
        panel.frame(across, log_scale(np.hstack(list(curves.values()))))
        for label, (lower, median, upper) in curves.items():
            _curve(panel, grid, median, label)
            if len(part[label]) > 1:
                panel.band(grid, lower, upper, **_LOOKS[label].fill, alpha=0.18)
    return figure


def _migration(runs: Runs) -> Figure | None:
    """Each function's median final error, with a line from the best run to the worst."""
    rules = {label: on_every_function(runs, label, 20) for label in (COA, EQUAL)}
    if not all(rules.values()):
        return None
    dots = {label: _LOOKS[label].line | {"linestyle": "none", "markersize": 4.5} for label in rules}
    keys = {f"{'even' if a == COA else a} migration, {_size(rules[a])}": dots[a] for a in rules}
    figure, (panel,) = panel_grid(["20-D"], keys, "function", "final error", None)
    errors = {
        label: np.array([np.quantile(errors_at(batch.steps, BUDGET), [0, 0.5, 1]) for batch in batches])
        for label, batches in rules.items()
    }
    across = AxisScale(0.3, len(FUNCTIONS) + 0.7, {f: str(f) for f in FUNCTIONS}, named=True)
    panel.frame(across, log_scale(np.hstack(list(errors.values()))))
    for aside, (label, spans) in zip((-0.17, 0.17), errors.items(), strict=True):
        places = np.array(FUNCTIONS) + aside
        panel.line(places, spans[:, 1], **dots[label])
        ranges = np.column_stack([spans[:, 0], spans[:, 2], np.full(len(spans), np.nan)])
        panel.line(places.repeat(3), ranges.ravel(), **_LOOKS[label].fill, linewidth=0.7)
    return figure


def _first_runs(replayed: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return by title the first run of each kind, so that none is picked for its looks."""

    def kinds() -> Iterator[tuple[str, pd.DataFrame]]:
        for label, note in ((COA, ""), (f"{COA}-apart", ", no migration")):
            for function, packs in replayed[replayed["algorithm"] == label].groupby("function"):
                yield f"F{function}{note}", packs[packs["run"] == packs["run"].min()]

    return dict(kinds())


def _packs(first_runs: Mapping[str, pd.DataFrame]) -> Figure:
    """A line for each pack."""
    columns = {"density": "density", "centre_to_best": "centre to the best"}
    parts = {
        f"{title}: {name}": packs.pivot(index="iteration", columns="pack", values=column).clip(lower=ZERO)
        for column, name in columns.items()
        for title, packs in first_runs.items()
    }
    keys = {f"one pack, in {HIGH}-D": {"color": PALETTE[0], "linewidth": 0.6}}
    figure, panels = panel_grid(list(parts), keys, "iterations", "distance", None, len(first_runs))
    for panel, lines in zip(panels, parts.values(), strict=True):
        iterations = lines.index.to_numpy(float)
        panel.frame(linear_scale(iterations)[0], results_scale(lines.to_numpy().ravel(), False)[0])
        for place, distances in enumerate(lines.to_numpy().T):
            panel.line(iterations, distances, color=PALETTE[place % len(PALETTE)], linewidth=0.4, alpha=0.7)
    return figure


def _best_coyote(first_runs: Mapping[str, pd.DataFrame]) -> Figure:
    names = {"best_to_optimum": "the best coyote's distance to the optimum", "error": "best error so far"}
    keys = {name: {"color": colour} for name, colour in zip(names.values(), PALETTE, strict=False)}
    figure, panels = panel_grid(list(first_runs), keys, "iterations", "distance, or error", None)
    for panel, packs in zip(panels, first_runs.values(), strict=True):
        lines = packs.groupby("iteration")[list(names)].first().clip(lower=ZERO)
        iterations = lines.index.to_numpy(float)
        panel.frame(linear_scale(iterations)[0], log_scale(lines.to_numpy().ravel()))
        for column, name in names.items():
            panel.line(iterations, lines[column].to_numpy(), **keys[name])
    return figure
