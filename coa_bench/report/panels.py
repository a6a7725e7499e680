"""One small plot, in two forms that take the same calls.

A user gets Matplotlib's Axes, to restyle. A report has hundreds of panels, so there they are lines and texts
placed straight on the figure: Axes, with their ticks and log scales, take several times as long.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import Any, Protocol

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.ticker import NullLocator
from matplotlib.transforms import Affine2D, Bbox

from coa_bench.report.fonts import FAMILY, outline
from coa_bench.report.scales import AxisScale
from coa_bench.report.style import GRID
from coa_bench.support.arrays import Floats

_TICK_SIZE = 7
_GAP = (math.nan, math.nan)
_DIGIT = 0.07  # inches, with a little room
_NOTE: dict[str, Any] = {"ha": "center", "color": "#666666"}
_CORNER: dict[str, Any] = {"ha": "right", "size": 6.5, "zorder": 4}


class Panel(Protocol):
    def frame(self, x: AxisScale, y: AxisScale, if_empty: str = "") -> None:
        """Set the scales, before anything is drawn."""

    def line(self, x: Floats, y: Floats, **style: Any) -> None: ...

    def band(self, x: Floats, lower: Floats, upper: Floats, **style: Any) -> None: ...

    def corner(self, text: str, top: bool) -> None: ...


class AxesPanel:
    def __init__(self, axes: Axes) -> None:
        self._axes = axes

    def frame(self, x: AxisScale, y: AxisScale, if_empty: str = "") -> None:
        axes = self._axes
        for name, axis, scale in (("x", axes.xaxis, x), ("y", axes.yaxis, y)):
            axes.set(**{f"{name}scale": "log" if scale.logarithmic else "linear"})
            if scale.named or not scale.ticks:
                axis.set_ticks(scale.values(*scale.ticks), list(scale.ticks.values()), parse_math=False)
            axis.set_minor_locator(NullLocator())
            axes.set(**{f"{name}lim": scale.values(scale.low, scale.high)})
        if not y.ticks:
            axes.text(0.5, 0.5, if_empty, transform=axes.transAxes, **_NOTE)

    def line(self, x: Floats, y: Floats, **style: Any) -> None:
        self._axes.plot(x, y, **style)

    def band(self, x: Floats, lower: Floats, upper: Floats, **style: Any) -> None:
        self._axes.fill_between(x, lower, upper, linewidth=0, **style)

    def corner(self, text: str, top: bool) -> None:
        y, edge = (0.98, "top") if top else (0.03, "bottom")
        self._axes.text(0.98, y, text, va=edge, transform=self._axes.transAxes, **_CORNER)


class Canvas(Artist):
    """What the bare panels of a figure draw, in inches.

    Matplotlib's time goes by the number of artists. So all lines of one style are one line with gaps, all
    bands of one style are one patch, and this artist stamps the tick labels as outlines.
    """

    def __init__(self, figure: Figure) -> None:
        super().__init__()
        self.numbers: defaultdict[tuple[str, float], list[tuple[float, float]]] = defaultdict(list)
        self._page, self._inches = figure, figure.dpi_scale_trans
        self._lines: dict[str, tuple[Line2D, list[int]]] = {}
        self._bands: dict[str, Polygon] = {}
        figure.add_artist(self)

    def line(self, points: Floats, markevery: Iterable[int] | None = None, **style: Any) -> None:
        if (key := repr(style)) not in self._lines:
            self._lines[key] = Line2D([], [], transform=self._inches, **style), []
            self._page.add_artist(self._lines[key][0])
        line, marked = self._lines[key]
        before = np.column_stack(line.get_data())
        line.set_data(*np.vstack([before, points, _GAP]).T)
        marked += [len(before) + place for place in (range(len(points)) if markevery is None else markevery)]
        line.set_markevery(marked)

    def band(self, points: Floats, **style: Any) -> None:
        if (key := repr(style)) not in self._bands:
            self._bands[key] = Polygon([_GAP], closed=False, transform=self._inches, linewidth=0, **style)
            self._page.add_artist(self._bands[key])
        self._bands[key].set_xy(np.vstack([self._bands[key].get_xy(), points, _GAP]))

    def text(self, x: float, y: float, text: str, **style: Any) -> None:
        self._page.add_artist(Text(x, y, text, transform=self._inches, **style))

    def draw(self, renderer: Any) -> None:
        pen = renderer.new_gc()
        pen.set_linewidth(0)
        pen.set_snap(False)
        size = Affine2D().scale(renderer.points_to_pixels(1))
        font = FontProperties(family=FAMILY, size=_TICK_SIZE)
        for (text, anchor), places in self.numbers.items():
            stamp = outline(text, font, anchor)
            renderer.draw_markers(pen, stamp, size, Path(places), self._inches, (0, 0, 0, 1))
        pen.restore()


class BarePanel:
    """A panel without Axes. `box` is in inches."""

    def __init__(self, canvas: Canvas, box: Bbox) -> None:
        self._canvas, self._box = canvas, box.extents
        self._x = self._y = AxisScale(0, 1, {})

    def frame(self, x: AxisScale, y: AxisScale, if_empty: str = "") -> None:
        canvas, (left, bottom, right, top), self._x, self._y = self._canvas, self._box, x, y
        across = [(_between(tick, x, left, right), label) for tick, label in x.ticks.items()]
        up = [(_between(tick, y, bottom, top), label) for tick, label in y.ticks.items()]
        grid = [point for at, _ in across for point in ((at, bottom), (at, top), _GAP)]
        grid += [point for at, _ in up for point in ((left, at), (right, at), _GAP)]
        canvas.line(np.array([*grid, _GAP]), color=GRID, linewidth=0.5, zorder=0, snap=True)
        canvas.line(np.array([(left, top), (left, bottom), (right, bottom)]), color="black", linewidth=0.6)
        if any(b - a < _DIGIT * (len(one) + len(other)) / 2 for (a, one), (b, other) in pairwise(across)):
            across = across[::2]
        for at, label in across:
            canvas.numbers[label, 0.5].append((at, bottom - 0.14))
        for at, label in up:
            canvas.numbers[label, 1].append((left - 0.04, at - 0.035))
        if not y.ticks:
            canvas.text((left + right) / 2, (bottom + top) / 2, if_empty, **_NOTE)

    def line(self, x: Floats, y: Floats, **style: Any) -> None:
        self._canvas.line(self._inches(x, y), **style)

    def band(self, x: Floats, lower: Floats, upper: Floats, **style: Any) -> None:
        self._canvas.band(self._inches(np.append(x, x[::-1]), np.append(lower, upper[::-1])), **style)

    def corner(self, text: str, top: bool) -> None:
        _, lower, right, upper = self._box
        self._canvas.text(right - 0.03, upper - 0.1 if top else lower + 0.05, text, **_CORNER)

    def _inches(self, x: Floats, y: Floats) -> Floats:
        left, bottom, right, top = self._box
        across = _between(self._x.places(x), self._x, left, right)
        return np.column_stack([across, _between(self._y.places(y), self._y, bottom, top)])


def _between(place: Any, scale: AxisScale, start: float, end: float) -> Any:
    """Return where a place on the scale lies, if the scale runs from `start` to `end`."""
    return start + (end - start) * ((place - scale.low) / (scale.high - scale.low))
