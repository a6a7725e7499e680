"""The settings of a grid: a measure against each parameter."""

from typing import Any, Literal

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from coa_bench import analysis
from coa_bench.analysis import Results
from coa_bench.analysis.ranking import Statistic
from coa_bench.report.layout import Where, draws, panel_grid
from coa_bench.report.scales import AxisScale, linear_scale
from coa_bench.report.selection import with_curves, with_errors
from coa_bench.report.style import PALETTE
from coa_bench.support.errors import InputError
from coa_bench.support.phrases import listing, value_text

_SETTING: dict[str, Any] = {"color": "#888888", "marker": "o", "linestyle": "none", "markersize": 3}
_MEAN: dict[str, Any] = {"color": PALETTE[0], "marker": "s"}


def grids(results: Results) -> dict[str, dict[str, dict[str, Any]]]:
    """Return the settings of each grid's compared algorithms, with only the parameters that differ there."""
    entries: dict[str, dict[str, Any]] = {}
    for batch in results.batches:
        if batch.grid and batch.algorithm in results.compared:
            entries.setdefault(batch.entry, {})[batch.algorithm] = batch.grid
    varied = {}
    for entry, settings in entries.items():
        keys = dict.fromkeys(key for setting in settings.values() for key in setting)
        if differing := [
            key for key in keys if len({value_text(one.get(key)) for one in settings.values()}) > 1
        ]:
            varied[entry] = {
                label: {key: one.get(key) for key in differing} for label, one in settings.items()
            }
    return varied


@draws
def grid(
    results: Results,
    name: str | None = None,
    *,
    measure: Literal["rank", "aocc"] = "rank",
    statistic: Statistic = "mean",
    ax: Where = None,
) -> Figure:
    """The mean rank or AOCC of a grid's settings. A panel for each parameter; `name` is the grid's."""
    found = grids(results)
    if (settings := found.get(name or next(iter(found), ""))) is None:
        raise InputError(f"this figure needs an algorithm with a grid. There is {listing(found) or 'none'}.")
    if measure == "rank":
        table = analysis.mean_ranks(results, statistic=statistic)
        scores, y_label = table.set_index("algorithm")["mean_rank"], "mean rank (1 is best)"
    elif measure == "aocc":
        table = analysis.aocc(with_errors(with_curves(results)))
        scores, y_label = table.groupby("algorithm")["aocc"].mean(), "mean AOCC (1 is best)"
    else:
        raise InputError(f"a grid cannot be drawn by '{measure}'. Use rank or aocc.")
    heights, keys = scores[list(settings)].to_numpy(float), list(next(iter(settings.values())))
    legend = {"one setting": _SETTING, "mean over the other parameters": _MEAN}
    figure, panels = panel_grid(keys, legend, "value of the parameter", y_label, ax, min(len(keys), 3))
    up, note = linear_scale(heights)
    for panel, key in zip(panels, keys, strict=True):
        values = [setting[key] for setting in settings.values()]
        is_numeric = all(type(value) in (int, float) for value in values)
        names = list(dict.fromkeys(map(value_text, sorted(values) if is_numeric else values)))
        places = np.array([names.index(value_text(value)) for value in values], float)
        ticks = {float(place): text for place, text in enumerate(names)}
        panel.frame(AxisScale(-0.5, len(names) - 0.5, ticks, named=True), up)
        panel.line(places, heights, **_SETTING)
        means = pd.Series(heights).groupby(places).mean().to_numpy(float)
        panel.line(np.unique(places), means, **_MEAN, linestyle="-" if is_numeric else "none")
        if note:
            panel.corner(note, top=True)
    return figure
