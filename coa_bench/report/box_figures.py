"""Box plots of the final errors."""

import math

import numpy as np
from matplotlib.figure import Figure

from coa_bench.analysis import Results
from coa_bench.analysis.curves import quartiles
from coa_bench.report.curve_figures import floor, note_values
from coa_bench.report.layout import Where, draws, panel_grid
from coa_bench.report.panels import Panel
from coa_bench.report.scales import AxisScale, results_scale
from coa_bench.report.selection import Dimensions, Functions, cell_titles, chosen, lack, measure
from coa_bench.report.style import Look, compared_looks, numbered_keys
from coa_bench.support.arrays import Floats

MAX_NARROW = 9  # boxes in a panel of the usual width

_DECADE = 10
_HALF = 0.34  # of a box's width
_REACH = 1.5  # Tukey's: of a whisker, in heights of the box


@draws
def box(
    results: Results,
    function: Functions = None,
    dimension: Dimensions = None,
    *,
    suite: str | None = None,
    ax: Where = None,
) -> Figure:
    """The runs' errors at the budget, drawn down to the threshold. A panel for each cell."""
    results = chosen(results, function, dimension, suite)
    looks = compared_looks(results)
    x_label, y_label = "algorithm, numbered as in the legend", f"final {measure(results)}"
    columns = 2 if len(looks) > MAX_NARROW else None
    figure, panels = panel_grid(cell_titles(results), numbered_keys(looks), x_label, y_label, ax, columns)
    numbers = range(1, len(looks) + 1, math.ceil(len(looks) / 20))
    across = AxisScale(0.4, len(looks) + 0.6, {number: str(number) for number in numbers}, named=True)
    for panel, cell in zip(panels, results.shared_cells, strict=True):
        found = [np.maximum(results.errors(results.cells[cell][a]), floor(results, cell)) for a in looks]
        values = results.as_shown(cell, np.hstack(found))
        close = values.max() / _DECADE < values.min() < values.max()  # a log scale would flatten these
        scale, key = results_scale(values, not (results.shows_values(cell) or close))
        panel.frame(across, scale, lack(results, cell))
        edges = scale.values(scale.low, scale.high)
        for place, (label, errors) in enumerate(zip(looks, found, strict=True), 1):
            heights = np.clip(results.as_shown(cell, box_heights(errors)), *edges)
            if scale.ticks:
                _draw(panel, place, heights, label, looks[label])
        note_values(panel, results, cell, key)
    return figure


def box_heights(errors: Floats) -> Floats:
    """The low whisker, the quartiles, the high whisker, and then each run beyond the whiskers."""
    lower, median, upper = quartiles(errors[:, None])[:, 0].tolist()
    reach = _REACH * (upper - lower) if math.isfinite(lower) else 0
    inside = (errors >= lower - reach) & (errors <= upper + reach)
    low, high = errors[inside].min(initial=lower), errors[inside].max(initial=upper)
    return np.array([low, lower, median, upper, high, *errors[~inside]])


def _draw(panel: Panel, x: float, heights: Floats, label: str, look: Look) -> None:
    low, lower, median, upper, high, *beyond = heights
    left, right, gap = x - _HALF, x + _HALF, (math.nan, math.nan)
    points = [(left, lower), (right, lower), (right, upper), (left, upper), (left, lower), gap]
    points += [(left, median), (right, median), gap, (x, low), (x, lower), gap, (x, upper), (x, high)]
    marked = list(range(len(points) + 1, len(points) + 2 * len(beyond), 2))
    points += [point for height in beyond for point in (gap, (x, height))]
    dots = {"marker": "o", "markersize": 2, "markevery": marked} if beyond else {}
    across, up = np.array(points).T
    panel.line(across, up, **look.fill, label=label, linewidth=0.8, **dots)
    panel.band(np.array([left, right]), np.full(2, lower), np.full(2, upper), **look.fill, alpha=0.3)
