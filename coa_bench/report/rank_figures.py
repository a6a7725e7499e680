"""Figures of ranks: the map of winners, the critical-difference diagram, and ranks by kind of cell."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from coa_bench.analysis import Results
from coa_bench.logs.batch import Cell
from coa_bench.report.panels import CHARACTER, figure_with_legend, shorten
from coa_bench.report.style import WIDTH, Looks

_ROW = 0.19  # inches


def winners_figure(ranks: pd.DataFrame, results: Results, looks: Looks) -> Figure:
    """Of one suite. Tied winners share a cell. Numbers serve readers who cannot tell the colours apart."""
    numbers = {label: str(place) for place, label in enumerate(looks, 1)}
    winners: Any = ranks[ranks["best"]].groupby(list(Cell._fields))["algorithm"].agg(list).to_dict()
    names = {key[1]: shorten(results.title(Cell(*key)), 28) for key in winners}
    functions, dimensions = list(names), sorted({key[2] for key in winners})
    left = 0.2 + CHARACTER * max(map(len, names.values()))
    width, height = min(WIDTH - left - 0.1, 1.5 * len(dimensions)), _ROW * len(functions)
    numbered = {f"{numbers[label]}  {label}": look for label, look in looks.items()}
    figure = figure_with_legend(height + 0.5, numbered, lines=False)
    total = figure.get_figheight()
    left += (WIDTH - left - 0.1 - width) / 2
    axes = figure.add_axes((left / WIDTH, 0.4 / total, width / WIDTH, height / total))
    centred: dict[str, Any] = {"ha": "center", "va": "center_baseline", "fontsize": 6.5}
    for (_, function, dimension), labels in winners.items():
        x, y = dimensions.index(dimension) - 0.48, functions.index(function)
        share = 0.96 / len(labels)
        inches = share * width / len(dimensions)
        if len(labels) == len(looks) or (len(labels) > 1 and inches < (0.07 if len(looks) < 10 else 0.125)):
            axes.add_artist(Rectangle((x, y - 0.45), 0.96, 0.9, color="#ececec", linewidth=0))
            axes.text(x + 0.48, y, f"{'all' if len(labels) == len(looks) else len(labels)} tie", **centred)
            continue
        for place, label in enumerate(labels):
            look = looks[label]
            axes.add_artist(
                Rectangle((x + place * share, y - 0.45), share, 0.9, color=look.colour, linewidth=0)
            )
            axes.text(x + (place + 0.5) * share, y, numbers[label], color=look.ink, **centred)
    axes.set_xticks(range(len(dimensions)), [str(dimension) for dimension in dimensions])
    axes.set_yticks(range(len(functions)), list(names.values()))
    axes.set(xlim=(-0.5, len(dimensions) - 0.5), ylim=(len(functions) - 0.5, -0.5), xlabel="dimension")
    axes.set_frame_on(False)
    axes.grid(False)
    axes.tick_params(length=0)
    return figure


def indistinct_spans(ordered_ranks: Sequence[float], difference: float) -> list[tuple[int, int]]:
    """The first and last place of each longest set of algorithms that lie within the critical difference."""
    spans: list[tuple[int, int]] = []
    for first, rank in enumerate(ordered_ranks):
        last = max(place for place, other in enumerate(ordered_ranks) if other - rank <= difference)
        if last > first and not (spans and last <= spans[-1][1]):
            spans.append((first, last))
    return spans


def critical_difference_figure(mean_ranks: Mapping[str, float], difference: float, looks: Looks) -> Figure:
    """Demšar's diagram. One unit of y is one row."""
    labels = sorted(mean_ranks, key=lambda label: mean_ranks[label])
    ranks, count = [mean_ranks[label] for label in labels], len(labels)
    spans = indistinct_spans(ranks, difference)
    top, half = 0.9 + 0.4 * len(spans), math.ceil(count / 2)
    names = [f"{shorten(label, 26)} ({rank:.2f})" for label, rank in zip(labels, ranks, strict=True)]
    side = (0.25 + CHARACTER * max(map(len, names))) / WIDTH
    figure = Figure(figsize=(WIDTH, _ROW * (top + half + 2.8)))
    axes = figure.add_axes((side, 0, 1 - 2 * side, 1), xlim=(1, count), ylim=(top + half - 0.2, -3))
    axes.set_axis_off()
    ink: dict[str, Any] = {"color": "black", "clip_on": False, "linewidth": 0.8}
    axes.plot([1, count], [0, 0], **ink)
    for tick in range(1, count + 1, count // 21 + 1):
        axes.plot([tick, tick], [0, -0.25], **ink)
        axes.text(tick, -0.4, str(tick), ha="center", va="bottom", fontsize=7)
    note = f"critical difference {difference:.2f}"
    if difference <= count - 1:
        axes.plot([1, 1 + difference], [-1.7, -1.7], marker="|", markeredgewidth=0.8, **ink)
    else:
        note += ", wider than the scale"
    axes.text(1, -2, note, va="bottom", fontsize=7)
    for place, (label, name, rank) in enumerate(zip(labels, names, ranks, strict=True)):
        on_left = place < half
        y = top + (place if on_left else count - 1 - place)
        x = 1 - 0.03 * (count - 1) if on_left else count + 0.03 * (count - 1)
        axes.plot([rank, rank, x], [0, y, y], **looks[label].line, markevery=[0, 2], clip_on=False)
        offset, edge = ((-5, 0), "right") if on_left else ((5, 0), "left")
        axes.annotate(
            name, (x, y), offset, textcoords="offset points", ha=edge, va="center", annotation_clip=False
        )
    overhang = 0.008 * (count - 1)
    for row, (first, last) in enumerate(spans):
        bar = [ranks[first] - overhang, ranks[last] + overhang]
        axes.plot(bar, [0.5 + 0.4 * row] * 2, color="black", clip_on=False, linewidth=2.5)
    return figure


def mean_ranks_figure(table: pd.DataFrame, looks: Looks, x_label: str) -> Figure:
    """`table` has a row for each algorithm and a column for each kind of cell."""
    figure = figure_with_legend(2.9, looks)
    total = figure.get_figheight()
    axes = figure.add_axes((0.55 / WIDTH, 0.6 / total, 1 - 0.7 / WIDTH, 2.2 / total))
    places = np.arange(table.shape[1])
    for label, look in looks.items():
        axes.plot(places, table.loc[label].to_numpy(), **look.line, markersize=5, linewidth=0.8)
    room = max(6, int(5.9 / CHARACTER / len(places)))
    names = [textwrap.fill(str(name), room, max_lines=3, placeholder="…") for name in table.columns]
    axes.set_xticks(places, names)
    axes.set_yticks(range(1, len(looks) + 1, len(looks) // 10 + 1))
    axes.set(xlim=(-0.5, len(places) - 0.5), ylim=(len(looks) + 0.3, 0.7))
    axes.set(xlabel=x_label, ylabel="mean rank (1 is best)")
    return figure
