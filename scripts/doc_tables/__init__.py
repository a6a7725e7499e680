"""The tables of the docs, made from `results/published/`.

A page marks a table with `<!-- table: NAME -->` on the line above it. NAME is a CSV file there, such as
`coso/claims.csv`, or `module.function` in this package, which returns the table's cells.
"""

import re
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from typing import Any

import pandas as pd

ROOT = Path(__file__).parents[2]
PUBLISHED = ROOT / "results/published"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]

_MARKED = re.compile(r"^(<!-- table: (\S+) -->\n)(?:\|.*\n)*", re.MULTILINE)
_HEADINGS = {"paper": "the paper"}


def published(file: str, **options: Any) -> pd.DataFrame:
    table: pd.DataFrame = pd.read_csv(PUBLISHED / file, **options)
    return table


def figure(number: float, digits: int = 3) -> str:
    """Round to so many digits: 13,500 and 0.0685 in full, but 4.3e-7 and 3.73e7."""
    mantissa, power = f"{number:.{digits - 1}e}".split("e")
    in_full = -3 <= int(power) < 6
    return f"{float(f'{mantissa}e{power}'):,g}" if in_full else f"{float(mantissa):g}e{int(power)}"


def with_fresh_tables(page: str) -> str:
    return _MARKED.sub(lambda mark: mark[1] + _markdown(_table(mark[2])), page)


def _table(name: str) -> pd.DataFrame:
    if name.endswith(".csv"):
        table = published(name, dtype=str, keep_default_na=False)
        return table.loc[:, table.ne("").any()].rename(columns=_HEADINGS).replace("fails", "**fails**")
    module, function = name.split(".")
    made: pd.DataFrame = getattr(import_module(f"{__name__}.{module}"), function)()
    return made


def _markdown(table: pd.DataFrame) -> str:
    rows = [_row(table.columns), "|---" * table.shape[1] + "|", *map(_row, table.to_numpy())]
    return "\n".join(rows) + "\n"


def _row(cells: Iterable[object]) -> str:
    return "| " + " | ".join(str(cell).replace("|", r"\|").replace("\n", "<br>") for cell in cells) + " |"
