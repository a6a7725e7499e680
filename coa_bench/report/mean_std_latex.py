"""The layout of tables of means in LaTeX, for the largest type that fits a page."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import pandas as pd

from coa_bench.report import latex
from coa_bench.report.items import Files
from coa_bench.report.layout import wrapped
from coa_bench.report.mean_std import MeanStd, TableCell

_LINES_OF_A_PAGE = 60
_PAGE_SHAPE = 0.75  # the width of the room for a table over its height
_CHARACTER_SHAPE = 0.42  # the same of a character in its line


def as_files(name: str, caption: str, numbers: pd.DataFrame, tables: Sequence[MeanStd], label: str) -> Files:
    """Return one CSV file of the numbers, and one LaTeX file of their tables."""
    links = {"CSV": f"tables/{name}.csv", "LaTeX": f"tables/{name}.tex"}
    caption += f" The LaTeX labels are like tab:{label}:{tables[0].name}."
    return Files(caption, {links["CSV"]: numbers, links["LaTeX"]: document(tables, label)}, links)


def document(tables: Sequence[MeanStd], label: str = "") -> str:
    return latex.document(_table(part, label) for table in tables for part in _pages(table))


def _pages(table: MeanStd) -> Iterator[MeanStd]:
    yield replace(table, rows=table.rows[:_LINES_OF_A_PAGE])
    for page, start in enumerate(range(_LINES_OF_A_PAGE, len(table.rows), _LINES_OF_A_PAGE), 2):
        rows = table.rows[start : start + _LINES_OF_A_PAGE]
        yield replace(table, name=f"{table.name}-{page}", caption=f"{table.title}, continued.", rows=rows)


def _layout(table: MeanStd) -> tuple[bool, int]:
    """Choose the largest type: whether deviations go below their means, and how many blocks of columns."""

    def extent(layout: tuple[bool, int]) -> float:
        stacked, blocks = layout
        characters = 8 + (12 if stacked else 22) * math.ceil(len(table.algorithms) / blocks)
        lines = blocks * ((1 + stacked) * len(table.rows) + 5)
        return max(characters * _CHARACTER_SHAPE / _PAGE_SHAPE, lines, _LINES_OF_A_PAGE)

    return min(((stacked, blocks) for blocks in range(1, 7) for stacked in (False, True)), key=extent)


def _table(table: MeanStd, label: str) -> str:
    stacked, blocks = _layout(table)
    columns = math.ceil(len(table.algorithms) / blocks)
    parts = (slice(start, start + columns) for start in range(0, len(table.algorithms), columns))
    lines = (line for part in parts for line in _block(table, part, stacked))
    return latex.table(latex.Label(label, table.name), table.caption, "l" + "c" * columns, lines)


def _block(table: MeanStd, part: slice, stacked: bool) -> Iterator[str]:
    labels = (_lines(label, 12 if stacked else 22) for label in table.algorithms[part])
    yield from latex.head([table.corner.capitalize(), *labels])
    for name, all_entries in table.rows:
        means, deviations, marks = zip(*map(_parts, all_entries[part]), strict=True)
        if stacked:
            yield latex.row([_lines(name, 24), *map(str.__add__, means, marks)])
            yield latex.row(["", *deviations]) + "[1pt]"
        else:
            yield latex.row([_lines(name, 24), *map(r"{}\,{}{}".format, means, deviations, marks)])
    if table.foot:
        yield r"\midrule"
    for name, texts in table.foot:
        yield latex.row([_mark(name.replace("=", "{=}")) if "=" in name else name, *texts[part]])


def _lines(text: str, room: int) -> str:
    lines = list(map(latex.escaped, wrapped(text, room).split("\n")))
    return lines[0] if len(lines) == 1 else r"\shortstack{" + r"\\".join(lines) + "}"


def _parts(entry: TableCell) -> tuple[str, str, str]:
    """Return the mean, the deviation and the mark."""
    mean = latex.escaped(re.sub("^-", "−", entry.mean), entry.best)
    return (
        rf"{mean}$^\dagger$" if entry.cut_short else mean,
        rf"$\pm$\,{latex.escaped(entry.deviation)}" if entry.deviation else "",
        rf"\,\makebox[0.8em]{{{_mark(entry.mark)}}}" if entry.mark else "",
    )


def _mark(mark: str) -> str:
    return f"${mark.replace('−', '-')}$"
