"""Drawing the figures, writing the tables, and putting both on one page."""

import base64
import re
from importlib.metadata import version
from pathlib import Path

from coa_bench.analysis import best2009, parameters
from coa_bench.report import summary
from coa_bench.report.curve_figures import REFERENCE
from coa_bench.report.findings import Findings
from coa_bench.report.items import Files, Plot
from coa_bench.report.layout import bare_panels
from coa_bench.report.layout_cache import recorded
from coa_bench.report.publish import PAGE, PAGE_MARK
from coa_bench.report.sections import sections
from coa_bench.report.style import figure_style, looks_of, save_figure
from coa_bench.report.tables import Table
from coa_bench.report.templates import render
from coa_bench.report.views import command
from coa_bench.report.warnings import warnings_about
from coa_bench.support.files import write_table, write_text
from coa_bench.support.phrases import listing

_DPI = 150
_HELD = {".pdf": "application/pdf", ".csv": "text/csv", ".tex": "text/x-tex", ".bib": "text/x-bibtex"}
_MOST_BYTES = 200_000  # of a file that the page holds


def write_page(findings: Findings, folder: Path) -> None:
    results = findings.results
    looks, parts = looks_of(results.algorithms), sections(findings)
    contents = [item.content for section in parts for item in section.items]
    settings = parameters(results)
    for content in contents:
        if isinstance(content, Table):
            content.write(folder / "tables", findings.label, settings)
        elif isinstance(content, Files):
            for path, held in content.contents.items():
                if isinstance(held, str):
                    write_text(folder / path, held)
                else:
                    write_table(folder / path, held)
    images = _draw([content for content in contents if isinstance(content, Plot)], folder / "figures")
    switches = [(label, looks[label].colour, looks[label].gid) for label in results.compared]
    if findings.has_best_2009:
        switches.append((best2009.LABEL, REFERENCE["color"], REFERENCE["gid"]))
    page = render(
        "page.html",
        mark=PAGE_MARK,
        title=listing(dict.fromkeys(findings.names), 4),
        headline=summary.headline(findings),
        details=summary.details(findings),
        terms=summary.terms(findings),
        warnings=warnings_about(results),
        sections=[shown for section in parts if (shown := section.without_empty_tables()).items],
        images=images,
        looks=looks,
        switches=switches,
        held=_held(folder),
        command=command(findings.view),
        label=findings.label,
        renamed=[(old, new) for old, new in findings.view.rename.items() if old != new],
        origins=list(zip(findings.names, results.origins, strict=True)),
        versions={name: version(name) for name in ("numpy", "scipy", "pandas", "matplotlib")},
    )
    write_text(folder / PAGE, page)


def _draw(plots: list[Plot], folder: Path) -> dict[str, str]:
    """Write each figure in each format, and return them by name as the page holds them."""
    images = {}
    with figure_style(), bare_panels():
        for number, plot in enumerate(plots):
            svg, *_ = save_figure(recorded(plot.draw()), folder / plot.name, ("svg", "pdf", "png"), _DPI)
            images[plot.name] = _inline(svg.read_text("utf-8"), f"f{number}-")
    return images


def _held(folder: Path) -> dict[str, str]:
    """Return the files that the page holds, as addresses by path. Its links then work wherever it is sent."""
    paths = (path for name in ("tables", "figures") for path in folder.glob(f"{name}/*"))
    return {
        path.relative_to(
            folder
        ).as_posix(): f"data:{kind};base64,{base64.b64encode(path.read_bytes()).decode()}"
        for path in paths
        if (kind := _HELD.get(path.suffix)) and path.stat().st_size <= _MOST_BYTES
    }


def _inline(svg: str, prefix: str) -> str:
    """Return the figure as part of the page, with ids of its own, and classes that can hide an algorithm.

    Matplotlib escapes < and > in a label, so only its own tags match.
    """
    svg = re.sub(r"<metadata>.*?</metadata>", "", svg[svg.index("<svg") :], count=1, flags=re.DOTALL)
    svg = re.sub(r'<g id="(algorithm-\w+)[^"]*"', r'<g class="\1"', svg)
    svg = re.sub(r'<g id="[^"]*"', "<g", svg)
    svg = re.sub(r'(<\w+ id="|<use xlink:href="#|<[^<>]* clip-path="url\(#)', rf"\1{prefix}", svg)
    return " ".join(map(str.strip, svg.split("\n")))
