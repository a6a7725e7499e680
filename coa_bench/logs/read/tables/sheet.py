"""A CSV file: its title, the meaning of its columns, and its rows."""

import csv
import io
import itertools
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from coa_bench.logs.read.logfile import LogFile
from coa_bench.logs.read.numerals import is_number
from coa_bench.logs.read.tables.columns import Columns
from coa_bench.logs.read.tables.other_programs import Row, converter_of
from coa_bench.logs.read.tables.vocabulary import numbered_function
from coa_bench.support.safe_text import printable

SUFFIXES = (".csv", ".tsv")
_SEPARATORS = ",;\t|"
_HEAD_ROWS, _HEAD_BYTES = 50, 100_000
_SAMPLE_ROWS = 5000  # enough to suggest --columns


@dataclass(frozen=True)
class Sheet:
    title: str
    separator: str
    header: list[str]
    line: int  # the header's
    rows: list[Row]
    columns: dict[str, int]  # the place of each role
    is_named: bool = False  # the user or a known format says which column has the results
    remark: str = ""


def _tidied(cell: str) -> str:
    """Return one spelling for all texts that look the same."""
    return " ".join(printable(unicodedata.normalize("NFC", cell.replace("\ufeff", ""))).split())


def _rows(text: str, separator: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    for row in reader:
        if any(cells := list(map(_tidied, row))):
            yield reader.line_num, cells


def _has_functions(row: list[str], columns: Columns) -> bool:
    """Whether it is a header that names functions. A row that has `F1` beside numbers is a run."""
    return "function" in columns.places(row) or (
        any(map(numbered_function, row)) and not any(map(is_number, row))
    )


def _is_data(row: list[str], columns: Columns) -> bool:
    """Whether a row is no header. That has numbers only as those of runs, beside the name of a role."""
    return any(map(is_number, row)) and not columns.places(row)


def _header(text: str, columns: Columns) -> tuple[str, int, list[str]] | None:
    """The separator, the place and the cells of the first row that names most. A title names less."""

    def names(row: list[str]) -> tuple[bool, int, int]:
        cells = list(filter(None, row))
        roles = len(columns.places(row)) if len(cells) > 1 else 0
        return _has_functions(row, columns), roles, sum(not is_number(cell) for cell in cells)

    rows = [
        (separator, place, row)
        for separator in _SEPARATORS
        for place, (_, row) in enumerate(itertools.islice(_rows(text, separator), _HEAD_ROWS))
    ]
    return max(rows, key=lambda found: (names(found[2]), -found[1]), default=None)


def read_sheet(file: LogFile, columns: Columns) -> Sheet:
    """Read a CSV file. Another program's export comes back as a long table."""
    text = file.text()
    try:
        found = _header(text[:_HEAD_BYTES], columns)
        if found is None or _is_data(found[2], columns):
            raise file.error("it has no header. Add one, with a column 'function' or columns F1, F2, ….")
        separator, place, header = found
        while not header[-1]:
            header.pop()
        is_named = bool(columns.take(header) & {"error", "value"})
        convert = None if is_named else converter_of(file, header)
        most = None if convert or columns.across or _has_functions(header, columns) else _SAMPLE_ROWS
        rows = list(itertools.islice(_rows(text, separator), most))
    except csv.Error as error:
        raise file.error(f"it is no table ({error}). Save it as CSV again.") from None
    line = rows[place][0]
    if twice := [name for name, count in Counter(map(str.casefold, header)).items() if name and count > 1]:
        raise file.error(f"two columns are called '{twice[0]}'. Rename or remove one.", line)
    body = [(number, row) for number, row in rows[place + 1 :] if row[: len(header)] != header]
    for number, row in body:
        if any(row[len(header) :]):
            raise file.error(
                f"it has {len(row)} fields, and the header {len(header)}. If its numbers have decimal "
                "commas, part the columns by semicolons.",
                number,
            )
        row[:] = row[: len(header)] + [""] * (len(header) - len(row))
    title = " ".join(cell for _, row in rows[:place] for cell in row)
    if convert:
        header, body, remark = convert(file, header, body)
        return Sheet(title, separator, header, line, body, Columns().places(header), True, remark)
    return Sheet(title, separator, header, line, body, columns.places(header), is_named)
