"""Laying a figure out once for all its formats, where Matplotlib would do so for each."""

from collections.abc import Callable
from typing import Any, cast

from matplotlib.artist import Artist
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Transform

from coa_bench.report.fonts import extent, outline, use_small_font

_POINTS = 72  # in an inch

Stroke = Callable[[Any, Transform], object]  # takes a renderer, and the transform from points to its units


def recorded(figure: Figure) -> Figure:
    """Return a figure that looks the same and is quick to save. It may hold lines, patches and plain text."""
    figure.set(dpi=_POINTS, frameon=False)
    figure.draw(recorder := _Recorder())
    copy = Figure(figsize=(figure.get_figwidth(), figure.get_figheight()))
    copy.add_artist(_Playback(recorder.strokes))
    return copy


class _Playback(Artist):
    def __init__(self, strokes: list[Stroke]) -> None:
        super().__init__()
        self._strokes = strokes

    def draw(self, renderer: Any) -> None:
        scale = Affine2D().scale(renderer.points_to_pixels(1))
        for stroke in self._strokes:
            stroke(renderer, scale)


class _Recorder(RendererBase):
    """Keeps what it is asked to draw, in points."""

    def __init__(self) -> None:
        super().__init__()
        self.strokes: list[Stroke] = []
        self._open_ids: list[str | None] = []

    def flipy(self) -> bool:
        return False

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> Any:
        return extent(s, prop)

    def open_group(self, s: str, gid: str | None = None) -> None:
        self._open_ids.append(gid)
        if gid:
            unique = f"{gid}.{len(self.strokes)}"
            self.strokes.append(lambda renderer, _: renderer.open_group(s, unique))

    def close_group(self, s: str) -> None:
        if self._open_ids.pop():
            self.strokes.append(lambda renderer, _: renderer.close_group(s))

    def draw_path(self, gc: GraphicsContextBase, path: Path, transform: Any, rgbFace: Any = None) -> None:
        kept, place = _pen(self, gc), transform.frozen()
        self.strokes.append(
            lambda renderer, scale: renderer.draw_path(
                _pen(renderer, kept, scale), path, place + scale, rgbFace
            )
        )

    def draw_markers(
        self,
        gc: GraphicsContextBase,
        marker_path: Path,
        marker_trans: Any,
        path: Path,
        trans: Any,
        rgbFace: Any = None,
    ) -> None:
        kept, size, place = _pen(self, gc), marker_trans.frozen(), trans.frozen()
        self.strokes.append(
            lambda renderer, scale: renderer.draw_markers(
                _pen(renderer, kept, scale), marker_path, size + scale, path, place + scale, rgbFace
            )
        )

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        kept, small = _pen(self, gc), prop.copy()
        kept.set_linewidth(0)
        use_small_font(small, s)

        def stroke(renderer: Any, scale: Transform) -> None:
            pen = _pen(renderer, kept, scale)
            if isinstance(renderer, RendererAgg):  # it would render each letter anew
                pen.set_snap(False)
                place = Affine2D().rotate_deg(angle).translate(x, y) + scale
                cast(Any, renderer).draw_path(pen, outline(s, prop), place, pen.get_rgb())
            else:
                down = renderer.get_canvas_width_height()[1] - y
                renderer.draw_text(pen, x, down if renderer.flipy() else y, s, small, angle, mtext=mtext)

        self.strokes.append(stroke)


def _pen(renderer: RendererBase, like: GraphicsContextBase, scale: Transform | None = None) -> Any:
    pen = renderer.new_gc()
    pen.copy_properties(like)
    if scale and (box := like.get_clip_rectangle()):
        pen.set_clip_rectangle(box.transformed(scale))
    return pen
