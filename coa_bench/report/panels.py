"""Grids of small plots.

A report has hundreds, so they are placed by arithmetic and plot logarithms on linear axes: Matplotlib's
layout engines and log axes would take several times as long.
"""

import math
import textwrap
from collections.abc import Mapping
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from coa_bench.report.style import WIDTH, Look

CHARACTER = 0.07  # inches, at the usual font size
LINE = 0.15

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LEFT, _RIGHT, _BOTTOM, _GAP = 0.62, 0.12, 0.42, 0.38


def shorten(text: str, length: int) -> str:
    """Keep both ends: labels often differ only in their last part."""
    return text if len(text) <= length else f"{text[: length // 2]}…{text[-((length - 1) // 2) :]}"


def figure_with_legend(height: float, looks: Mapping[str, Look], lines: bool = True) -> Figure:
    """A figure with `height` inches free below its legend."""
    labels = [shorten(label, 70) for label in looks]
    columns = max(1, min(len(labels), int(WIDTH / (0.6 + CHARACTER * max(map(len, labels))))))
    rows = math.ceil(len(labels) / columns)
    figure = Figure(figsize=(WIDTH, height + 0.12 + 0.17 * rows))
    blocks: dict[str, Any] = {} if lines else {"linestyle": "none", "marker": "s", "markersize": 8}
    legend = figure.legend(
        [Line2D([], [], **look.line | blocks) for look in looks.values()],
        [""] * len(labels),  # set below, as Matplotlib may drop a label that starts with _
        loc="upper center",
        ncols=math.ceil(len(labels) / rows),
        columnspacing=1.2,
        handlelength=2.6 if lines else 1,
        borderaxespad=0.1,
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)
    return figure


def panel_grid(
    titles: list[str], looks: Mapping[str, Look], x_label: str, y_label: str, columns: int = 4
) -> tuple[Figure, list[Axes]]:
    columns = 2 if len(titles) == columns == 4 else min(columns, len(titles))
    rows = math.ceil(len(titles) / columns)
    width = (WIDTH - _LEFT - _RIGHT + _GAP) / columns - _GAP
    height = min(2.8, width * (0.72 if rows > 3 else 0.95 if columns > 2 else 0.65))
    room = int((width + _GAP) / (0.066 if columns < 4 else 0.056))
    titles = ["\n".join(_title_lines(title, room)) for title in titles]
    above = 0.06 + 0.13 * max(title.count("\n") + 1 for title in titles)
    pitch = height + above + 0.2
    free = rows * pitch - 0.2 + _BOTTOM
    figure = figure_with_legend(free, looks)
    total = figure.get_figheight()
    panels = []
    for place, title in enumerate(titles):
        row, column = divmod(place, columns)
        left, bottom = _LEFT + column * (width + _GAP), _BOTTOM + (rows - 1 - row) * pitch
        axes = figure.add_axes((left / WIDTH, bottom / total, width / WIDTH, height / total))
        axes.set_title(title, y=1, fontsize=8 if columns < 4 else 7)
        axes.xaxis.set_label_coords(0, 0)  # there are no labels: spare Matplotlib the placing of them
        axes.yaxis.set_label_coords(0, 0)
        panels.append(axes)
    figure.text((WIDTH + _LEFT - _RIGHT) / 2 / WIDTH, 0.06 / total, x_label, ha="center", va="bottom")
    middle = (free + _BOTTOM - above) / 2 / total
    figure.text(0.05 / WIDTH, middle, y_label, rotation=90, ha="left", va="center")
    return figure, panels


def _title_lines(title: str, room: int) -> list[str]:
    return [
        part for line in title.split("\n") for part in textwrap.wrap(line, room, max_lines=3, placeholder="…")
    ]


def decades(low: float, high: float) -> tuple[list[int], list[str]]:
    """Up to five whole exponents from `low` to `high`, with their powers of ten as text."""
    first, last = math.ceil(low - 1e-9), math.floor(high + 1e-9)
    ticks = list(range(first, last + 1, (last - first) // 5 + 1)) if last >= first else []
    return ticks, [f"10{str(tick).translate(_SUPERSCRIPTS)}" for tick in ticks]


def log_x(axes: Axes, low: float, high: float) -> None:
    high = max(high, low + 1)
    axes.set_xticks(*decades(low, high))
    axes.set_xlim(low, high + 0.02 * (high - low))


def log_y(axes: Axes, low: float, high: float) -> None:
    """From the power of ten below `low` to the one above `high`."""
    low = math.floor(low + 1e-9)
    high = max(math.ceil(high), low + 1)
    margin = 0.04 * (high - low)
    axes.set_yticks(*decades(low, high))
    axes.set_ylim(low - margin, high + margin)
