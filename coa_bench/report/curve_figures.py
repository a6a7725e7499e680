"""Figures of curves, each of one suite: ECDFs, convergence, and ERT against dimension."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from coa_bench import analysis
from coa_bench.analysis import Results, best2009
from coa_bench.analysis.curves import BBOB_TARGETS, quartiles
from coa_bench.analysis.measures import running_times
from coa_bench.config.view import check_axis
from coa_bench.logs.batch import FINAL_TARGET, Cell
from coa_bench.report.layout import Keys, Where, draws, panel_grid
from coa_bench.report.panels import Panel
from coa_bench.report.scales import (
    AxisScale,
    dimensions_scale,
    evaluations_scale,
    linear_evaluations_scale,
    log_scale,
    results_scale,
)
from coa_bench.report.selection import (
    Dimensions,
    Functions,
    cell_titles,
    chosen,
    lack,
    measure,
    with_curves,
    with_errors,
)
from coa_bench.report.style import Looks, compared_looks
from coa_bench.support.arrays import Floats
from coa_bench.support.errors import InputError

MAX_BANDS = 8  # more would hide one another
REFERENCE: dict[str, Any] = {"color": "#cdb98c", "linewidth": 3, "gid": "algorithm-reference", "zorder": 1.5}

_POINTS = 32  # of a convergence curve


def _by_algorithm(table: pd.DataFrame, *columns: str) -> dict[str, Floats]:
    values, labels = table[list(columns)].to_numpy(float).T, table["algorithm"].to_numpy()
    return {label: values[:, labels == label] for label in dict.fromkeys(labels)}


def _keys(looks: Looks, reference: bool = False) -> Keys:
    return {label: look.line for label, look in looks.items()} | (
        {best2009.LABEL: REFERENCE} if reference else {}
    )


def _draw(panel: Panel, x: Floats, y: Floats, label: str, looks: Looks) -> None:
    """A curve with a marker at its end and one more, each algorithm's at another place."""
    place = list(looks).index(label)
    marked = [int((len(x) - 1) * (0.35 + 0.6 * place / len(looks))), len(x) - 1]
    style = {"linewidth": 1.2 if len(looks) <= MAX_BANDS else 0.8, "zorder": 3 - place / len(looks)}
    panel.line(x, y, **looks[label].line, label=label, markevery=marked, **style)


def _unit(cell: Cell) -> int:
    """Return what evaluations are divided by: on COCO's suite, the dimension."""
    return cell.dimension if cell.suite == best2009.SUITE else 1


def _time_label(results: Results) -> str:
    return "evaluations / dimension" if results.shared_cells[0].suite == best2009.SUITE else "evaluations"


def floor(results: Results, cell: Cell) -> float:
    """Errors are drawn down to the threshold, and values as they are."""
    return -np.inf if results.shows_values(cell) else results.floor(cell)


def note_values(panel: Panel, results: Results, cell: Cell, key: str) -> None:
    """What the axis does not say: that the panel has plain values, and the key to its ticks."""
    plain = results.shows_values(cell) and measure(results) != "value"
    kind = "maximised value" if results.sign(cell) < 0 else "value" if plain else ""
    if note := f"{kind} {key}".strip():
        panel.corner(note, top=results.sign(cell) > 0)


@draws
def ecdf(
    results: Results,
    function: Functions = None,
    dimension: Dimensions = None,
    *,
    suite: str | None = None,
    by_group: bool = False,
    best_2009: bool = True,
    ax: Where = None,
) -> Figure:
    """The share of 51 targets that runs have reached. A panel for each dimension and, if asked, group."""
    results = with_errors(with_curves(chosen(results, function, dimension, suite)))
    return _shares(results, "ecdf", by_group, best2009.runtimes(results) if best_2009 else {}, ax)


@draws
def eaf(
    results: Results,
    function: Functions = None,
    dimension: Dimensions = None,
    *,
    suite: str | None = None,
    by_group: bool = False,
    ax: Where = None,
) -> Figure:
    """The EAF-based ECDF: as `ecdf`, with every error between the easiest and hardest as a target."""
    return _shares(
        with_errors(with_curves(chosen(results, function, dimension, suite))), "eaf", by_group, {}, ax
    )


def _shares(results: Results, column: str, by_group: bool, best: best2009.Runtimes, ax: Where) -> Figure:
    parts: dict[tuple[int, str], list[Cell]] = {}
    for cell in sorted(results.shared_cells, key=lambda cell: cell.dimension):
        parts.setdefault((cell.dimension, results.objective(cell).group if by_group else ""), []).append(cell)
    groups = {group for _, group in parts}
    titles = [", ".join(filter(None, [f"{dimension}-D", group])) for dimension, group in parts]
    y_label = "share of targets reached" if column == "ecdf" else "mean attainment"
    looks, columns = compared_looks(results), len(groups) if 2 <= len(groups) <= 5 else None
    keys = _keys(looks, any(best.keys() >= set(cells) for cells in parts.values()))
    figure, panels = panel_grid(titles, keys, _time_label(results), y_label, ax, columns)
    ticks = [0, 0.5, 1] if by_group else [0, 0.25, 0.5, 0.75, 1]
    for panel, cells in zip(panels, parts.values(), strict=True):
        has_reference = best.keys() >= set(cells)
        part = results.within(cells).beside_coco(cells if has_reference else [])
        curves = _by_algorithm(analysis.ecdf(part), "evaluations", column)
        evaluations, unit = next(iter(curves.values()))[0], _unit(cells[0])
        panel.frame(
            evaluations_scale(evaluations[-1], unit), AxisScale(-0.02, 1.03, {t: f"{t:g}" for t in ticks})
        )
        for label, (_, share) in curves.items():
            _draw(panel, evaluations / unit, share, label, looks)
        if has_reference:
            share = _reference_shares(part, best, evaluations)
            panel.line(evaluations / unit, share, label=best2009.LABEL, **REFERENCE)
    return figure


def _reference_shares(results: Results, best: best2009.Runtimes, at: Floats) -> Floats:
    """Return the ECDF of "best 2009". Like the algorithms, it gets no more than each cell's budget."""
    shares = []
    for cell in results.shared_cells:
        times = best[cell].to_reach(results.targets(cell, None, BBOB_TARGETS).tolist())
        shares.append(np.mean(times[:, None] <= np.minimum(at, results.budgets[cell]), axis=0))
    return np.asarray(np.mean(shares, axis=0))


@draws
def convergence(
    results: Results,
    function: Functions = None,
    dimension: Dimensions = None,
    *,
    suite: str | None = None,
    control: str | None = None,
    x_axis: str = "log",
    ax: Where = None,
) -> Figure:
    """The median over runs of the best error so far, in a band of the quartiles. A panel for each cell.

    Of more than eight algorithms, only `control` has a band. `x_axis` is `log` or `linear`. A panel leaves
    out the first evaluations, where algorithms do not differ yet.
    """
    check_axis(x_axis)
    results = chosen(results, function, dimension, suite)
    control, results = results.control(control), with_curves(results)
    looks = compared_looks(results)
    y_label = f"best {measure(results)} so far"
    figure, panels = panel_grid(cell_titles(results), _keys(looks), _time_label(results), y_label, ax)
    for panel, cell in zip(panels, results.shared_cells, strict=True):
        start, end = _span(results, cell)
        at = np.unique(np.round((np.geomspace if x_axis == "log" else np.linspace)(start, end, _POINTS)))
        x, curves = at / _unit(cell), {}
        for label in looks:
            errors = quartiles(results.cells[cell][label].steps.best_within(at.astype(np.int64)))
            shown = results.as_shown(cell, errors)[:: results.sign(cell)]
            curves[label] = np.where(np.isfinite(shown), np.maximum(shown, floor(results, cell)), np.nan)
        scale, key = results_scale(np.hstack(list(curves.values())), not results.shows_values(cell))
        across = (
            evaluations_scale(end, _unit(cell), start)
            if x_axis == "log"
            else linear_evaluations_scale(end, _unit(cell))
        )
        panel.frame(across, scale, lack(results, cell))
        for label, (lower, median, upper) in curves.items():
            _draw(panel, x, median, label, looks)
            spanned = np.isfinite(lower) & np.isfinite(upper)
            if spanned.any() and (len(looks) <= MAX_BANDS or label == control):
                panel.band(x[spanned], lower[spanned], upper[spanned], **looks[label].fill, alpha=0.18)
        note_values(panel, results, cell, key)
    return figure


def _span(results: Results, cell: Cell) -> tuple[int, int]:
    """Return the first and last evaluation to draw: from about the end of the first population to the budget.

    It ends sooner if every run has succeeded, and starts sooner if some algorithm's runs succeed early.
    """
    budget, solved, populations = results.budgets[cell], [], []
    for steps in (results.cells[cell][label].steps for label in results.compared):
        hits = steps.first_rows_reaching(np.array([results.thresholds[cell]]))[:, 0]
        solved.append(np.minimum(np.append(steps.evaluations, budget)[hits], budget))
        if steps.iterations is not None and steps.iterations.any():
            populations.append(steps.evaluations[steps.iterations > 0].min())
    end = int(max(times.max() for times in solved))
    start = min(max(end / 100, np.median(populations or [0])), end / 10, min(map(np.median, solved)) / 3)
    return max(1, int(start)), end


@draws
def ert(
    results: Results,
    function: Functions = None,
    dimension: Dimensions = None,
    *,
    suite: str | None = None,
    target: float | None = None,
    best_2009: bool = True,
    ax: Where = None,
) -> Figure:
    """The expected running time to `target` over the dimension, against it. A panel for each function.

    The default target is each cell's hardest.
    """
    if target is not None and not target >= 0:
        raise InputError(f"the target cannot be {target}. Give an error, such as 1e-8.")
    results = with_errors(with_curves(chosen(results, function, dimension, suite)))
    looks, best = compared_looks(results), best2009.runtimes(results) if best_2009 else {}
    functions: dict[int, list[Cell]] = {}
    for cell in results.shared_cells:
        functions.setdefault(cell.function, []).append(cell)
    titles = [results.title(cells[0]) for cells in functions.values()]
    figure, panels = panel_grid(titles, _keys(looks, bool(best)), "dimension", "ERT / dimension", ax)
    results, given = results.beside_coco(best), None if target is None else [target]
    for panel, cells in zip(panels, functions.values(), strict=True):
        dimensions = dimensions_scale([cell.dimension for cell in cells])
        targets = {cell: t for cell in cells for t in results.targets(cell, given, [FINAL_TARGET]).tolist()}
        if not targets:
            panel.frame(dimensions, log_scale(np.array([])), "not comparable")
            continue
        x, lines = np.array([cell.dimension for cell in targets], float), []
        for label, look in looks.items():
            runs = ((results.cells[cell][label], np.array([t])) for cell, t in targets.items())
            times = np.array([running_times(results, batch, goal)[0][0] for batch, goal in runs])
            lines.append((x, times / x, look.line | {"label": label, "linewidth": 0.9}))
        if known := [
            (cell.dimension, *best[cell].to_reach([t])) for cell, t in targets.items() if cell in best
        ]:
            x, times = np.array(known).T
            lines.append(
                (x, times / x, REFERENCE | {"label": best2009.LABEL, "marker": "D", "markersize": 4})
            )
        scale = log_scale(np.hstack([y for _, y, _ in lines]))
        panel.frame(dimensions, scale, "not reached")
        for x, y, style in lines:
            panel.line(x, np.where(np.isfinite(y), y, np.nan), **style)
    return figure
