"""The report's quick ways of drawing, against Matplotlib's own."""

import io
import re

import numpy as np
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from PIL import Image
from scipy.ndimage import gaussian_filter

from coa_bench.report.layout_cache import recorded
from coa_bench.report.panels import AxesPanel, BarePanel, Canvas
from coa_bench.report.scales import AxisScale
from coa_bench.report.style import figure_style, save_figure

DPI = 144


def by_matplotlib(figure):
    figure.savefig(file := io.BytesIO(), format="png", dpi=DPI)
    return Image.open(file)


def difference(one, other):
    """The largest in any colour, from 0 to 255, once edges that are off by part of a pixel are blurred."""
    return np.abs(gaussian_filter(np.asarray(one, float) - np.asarray(other), (2, 2, 0))).max()


def plot():
    figure = Figure(figsize=(3.1, 2))
    axes = figure.add_axes((0.2, 0.2, 0.7, 0.6), xlim=(0, 2), ylabel="error", title="F1, 10⁻⁸\n$λ$")
    axes.plot([0, 1, 5], [1, 3, 2], "o--", label="leaves the axes", gid="algorithm-0")
    axes.bar([1.5], [2], alpha=0.3, color="red")
    axes.legend()
    return figure


def test_a_saved_png_has_the_figures_pixels_at_the_dpi_asked_for(tmp_path):
    with figure_style():
        (path,), theirs = save_figure(plot(), tmp_path / "ours", ["png"], DPI), by_matplotlib(plot())
    with Image.open(path) as ours:
        assert np.array_equal(ours, theirs)
        assert ours.info["dpi"] == theirs.info["dpi"]


def test_a_recording_has_the_figures_pixels_and_texts(tmp_path):
    with figure_style():
        direct = save_figure(plot(), tmp_path / "direct", ["svg", "png"], DPI)
        played = save_figure(recorded(plot()), tmp_path / "played", ["svg", "png"], DPI)
    texts = [re.findall("<text.*</text>", svg.read_text("utf-8")) for svg, _ in (direct, played)]
    assert texts[0] == texts[1] != []
    assert played[0].read_text("utf-8").count('id="algorithm-0.') == 1
    assert difference(Image.open(direct[1]), Image.open(played[1])) < 20


def test_bare_panels_that_share_their_artists_draw_what_axes_draw():
    x, boxes = np.array([1, 10, 100, 1000.0]), [Bbox.from_bounds(left, 0.25, 1.5, 1.5) for left in (0.25, 2)]
    bare, whole = Figure(figsize=(4, 2)), Figure(figsize=(4, 2))
    sheet = Canvas(bare)
    with figure_style():
        for box, y in zip(boxes, np.array([[4, 3, 1, 2], [1, 2, np.nan, 4]]), strict=True):
            for panel in (
                BarePanel(sheet, box),
                AxesPanel(whole.add_axes(box.bounds / np.array([4, 2, 4, 2]))),
            ):
                panel.frame(AxisScale(-0.2, 3.2, {}, logarithmic=True), AxisScale(0, 5, {}))
                panel.line(x, y, color="blue", marker="s", markevery=[1, 3])
                panel.band(x[:2], y[:2] - 0.5, y[:2] + 0.5, color="red", alpha=0.5)
        assert difference(by_matplotlib(bare), by_matplotlib(whole)) < 20
