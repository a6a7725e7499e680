"""Where a figure's panels, titles and legend go: on a new figure, or on the user's Axes."""

import io
import math
import re
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from functools import wraps
from typing import Any, TypeVar, cast

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox

from coa_bench.analysis import Results
from coa_bench.report.fonts import extent
from coa_bench.report.panels import AxesPanel, BarePanel, Canvas, Panel
from coa_bench.report.style import WIDTH, figure_style
from coa_bench.support.errors import InputError
from coa_bench.support.phrases import counted

CHARACTER = 0.07  # inches, at the usual font size

Keys = Mapping[str, Mapping[str, Any]]  # a legend: the style of each label's line
Where = Axes | Sequence[Axes] | None
Drawing = TypeVar("Drawing", bound=Callable[..., Figure])

_LEFT, _RIGHT, _BOTTOM, _GAP = 0.62, 0.12, 0.42, 0.38
_EM = 8 / 72  # the usual font size, in inches
_MOST_LINES = 8
_bare = ContextVar("bare", default=False)


class _Shown(Figure):
    def _repr_png_(self) -> bytes:
        """Return a PNG for a notebook, which cannot show a figure until pyplot is used."""
        self.savefig(image := io.BytesIO(), format="png")
        return image.getvalue()


@contextmanager
def bare_panels() -> Iterator[None]:
    """Draw grids and legends as plain lines and texts meanwhile, which is quicker."""
    token = _bare.set(True)
    try:
        yield
    finally:
        _bare.reset(token)


def draws(function: Drawing) -> Drawing:
    """Mark a public function from `Results` to a figure. The user's own Axes keep the user's style."""

    @wraps(function)
    def styled(results: Results, *args: Any, **kwargs: Any) -> Figure:
        if not isinstance(results, Results):
            raise InputError(
                f"{function.__name__} cannot take a {type(results).__name__}. Give it analysis.load(FOLDER)."
            )
        style = figure_style() if kwargs.get("ax") is None else nullcontext()
        # Matplotlib writes the ticks of a log scale as formulas; labels opt out one by one.
        with style, matplotlib.rc_context({"text.parse_math": not _bare.get()}):
            return function(results, *args, **kwargs)

    return cast(Drawing, styled)


def wrapped(text: str, room: int) -> str:
    """Wrap to lines of `room` characters. A name such as RosenbrockRotated breaks between its words."""
    words = (re.sub(r"(?<=[a-z])(?=[A-Z])", " ", w) if len(w) > room else w for w in text.split(" "))
    return textwrap.fill(" ".join(words), room, max_lines=_MOST_LINES, placeholder="…")


def lines_in(texts: Sequence[str]) -> int:
    return max(text.count("\n") + 1 for text in texts)


def new_figure(height: float) -> Figure:
    return _Shown(figsize=(WIDTH, height))


def figure_with_legend(height: float, keys: Keys) -> Figure:
    """A figure with `height` inches free below its legend."""
    labels = list(keys)
    layouts = []
    for room in (80, 36, 24):  # one long label must not force a single column on twenty
        texts = [label if len(label) <= room else wrapped(label, room) for label in labels]
        widths = np.array([0.6 + CHARACTER * max(map(len, text.split("\n"))) for text in texts])
        fitting = (n for n in range(len(texts), 0, -1) if sum(map(max, np.array_split(widths, n))) <= WIDTH)
        columns = math.ceil(len(texts) / math.ceil(len(texts) / next(fitting, 1)))
        heights = np.array(list(map(_entry_height, texts)))
        layouts.append((max(map(sum, np.array_split(heights, columns))), columns, texts))
    tall, columns, texts = min(layouts, key=lambda layout: layout[0] + 0.1 * lines_in(layout[2]))
    figure = new_figure(height + 0.12 + tall)
    blocks = all(style.get("linestyle") == "none" for style in keys.values())
    gap, handle = 1.2, 1 if blocks else 2.6  # in font sizes
    if _bare.get():
        _bare_legend(figure, keys, texts, columns, gap * _EM, handle * _EM)
    else:
        spacing = {"columnspacing": gap, "handlelength": handle, "borderaxespad": 0.1}
        _legend(figure.legend, keys, texts, loc="upper center", ncols=columns, **spacing)
    return figure


def _entry_height(text: str) -> float:
    return 0.04 + 0.135 * lines_in([text])


def _bare_legend(
    figure: Figure, keys: Keys, texts: list[str], columns: int, gap: float, handle: float
) -> None:
    canvas, styles, font, indent = Canvas(figure), list(keys.values()), FontProperties(), handle + 0.8 * _EM
    parts = np.array_split(range(len(texts)), columns)
    widths = [
        max(extent(line, font)[0] for n in part for line in texts[n].split("\n")) / 72 for part in parts
    ]
    left = (WIDTH + gap - sum(widths) - columns * (indent + gap)) / 2
    for part, width in zip(parts, widths, strict=True):
        top = figure.get_figheight() - 0.02
        for text, style in ((texts[n], styles[n]) for n in part):
            y = top - _entry_height(text) / 2
            canvas.line(np.linspace((left, y), (left + handle, y), 3), [1], **style)
            canvas.text(left + indent, y, text, va="center", gid=style.get("gid"))
            top -= _entry_height(text)
        left += indent + width + gap


def _legend(make: Callable[..., Legend], keys: Keys, texts: list[str], **options: Any) -> None:
    # The texts are set afterwards, as Matplotlib may drop a label that starts with _.
    legend = make([Line2D([], [], **style) for style in keys.values()], [""] * len(keys), **options)
    for artist, text, style in zip(legend.get_texts(), texts, keys.values(), strict=True):
        artist.set(text=text, parse_math=False, gid=style.get("gid"))
    for handle, style in zip(filter(None, legend.legend_handles), keys.values(), strict=True):
        handle.set(gid=style.get("gid"))


def given_axes(ax: Where, count: int, keys: Keys | None = None) -> tuple[Figure, list[Axes]]:
    """The user's Axes, one for each panel, with the legend in the first."""
    axes = list(np.ravel(np.array(ax, object)))
    if not all(isinstance(one, Axes) for one in axes):
        raise InputError(f"ax cannot be a {type(ax).__name__}. Give Matplotlib Axes, as from plt.subplots().")
    if len(axes) != count:
        raise InputError(
            f"this figure has {counted(count, 'panel')}, but ax has {len(axes)}. "
            "Choose one function and dimension, or give Axes for each panel."
        )
    if keys:
        _legend(axes[0].legend, keys, list(keys), fontsize="small", ncols=math.ceil(len(keys) / 10))
    return axes[0].figure.figure, axes  # the second step leaves a subfigure


def panel_grid(
    titles: list[str], keys: Keys, x_label: str, y_label: str, ax: Where, columns: int | None = None
) -> tuple[Figure, Sequence[Panel]]:
    if ax is not None:
        figure, all_axes = given_axes(ax, len(titles), keys)
        for axes, title in zip(all_axes, titles, strict=True):
            axes.set_title(title, parse_math=False)
            axes.set(xlabel=x_label, ylabel=y_label)
        return figure, list(map(AxesPanel, all_axes))
    columns = columns or (3 if len(titles) in (3, 5, 6, 9) else 4)
    columns = 2 if len(titles) == columns == 4 else min(columns, len(titles))
    rows = math.ceil(len(titles) / columns)
    width = (WIDTH - _LEFT - _RIGHT + _GAP) / columns - _GAP
    height = min(2.8 if rows < 4 else 1.15, width * (0.72 if rows > 3 else 0.95 if columns > 2 else 0.65))
    size = 8 if columns < 4 else 7
    titles = [
        wrapped(title, int((width + _GAP) / ({4: 0.06, 5: 0.063}.get(columns, 0.066)))) for title in titles
    ]
    above = [0.06 + 0.13 * lines_in(titles[row * columns : (row + 1) * columns]) for row in range(rows)]
    tops = _BOTTOM - 0.2 + np.cumsum(np.array(above[::-1]) + height + 0.2)[::-1]
    figure = figure_with_legend(tops[0], keys)
    total = figure.get_figheight()
    panels: list[Panel] = []
    canvas = Canvas(figure) if _bare.get() else None
    for place, title in enumerate(titles):
        row, column = divmod(place, columns)
        left, bottom = _LEFT + column * (width + _GAP), tops[row] - above[row] - height
        if canvas:
            panels.append(BarePanel(canvas, Bbox.from_bounds(left, bottom, width, height)))
            canvas.text(left + width / 2, bottom + height + 0.05, title, ha="center", size=size)
            continue
        axes = figure.add_axes((left / WIDTH, bottom / total, width / WIDTH, height / total))
        axes.set_title(title, size=size, parse_math=False)
        axes.tick_params(labelsize=7, length=2, pad=2)
        if len(titles) == 1:
            axes.set(xlabel=x_label, ylabel=y_label)
        panels.append(AxesPanel(axes))
    if canvas or len(titles) > 1:
        figure.supxlabel(x_label, x=(WIDTH + _LEFT - _RIGHT) / 2 / WIDTH, y=0.06 / total, size=8)
        figure.supylabel(y_label, x=0.05 / WIDTH, y=(tops[0] + _BOTTOM - above[0]) / 2 / total, size=8)
    return figure, panels
