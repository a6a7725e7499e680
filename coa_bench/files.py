"""Text however it was saved; files written whole or not at all, under names that stay in their folder."""

import codecs
import hashlib
import os
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

PARTIAL_SUFFIX = ".coa-partial"

# IOHanalyzer takes a path with one of these in it for a data file; the rest are devices on Windows.
_RESERVED = re.compile(r"info|json|csv|txt|^(con|prn|aux|nul|com\d|lpt\d)$", re.IGNORECASE)
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")


def decode(content: bytes) -> str:
    """UTF-8, 16 or 32, with Windows-1252 for bytes that are no UTF-8. What fits neither becomes U+FFFD."""

    def as_windows(stray: re.Match[str]) -> str:
        western = len(stray[0]) < 4  # more in a row mean a code page that cannot be guessed
        return stray[0].encode("utf-8", "surrogateescape").decode("cp1252" if western else "ascii", "replace")

    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return content.decode(encoding, "replace")
    if b"\0" in content[:2]:
        return content.decode("utf-16-le" if content[0] else "utf-16-be", "replace")
    return _STRAY_BYTES.sub(as_windows, content.decode("utf-8-sig", "surrogateescape"))


@contextmanager
def replacing(path: Path, scratch: Path | None = None) -> Iterator[Path]:
    """Give a temporary path, in `scratch` or beside `path`, that becomes `path` once it is whole."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = (scratch or path.parent) / f".{os.getpid()}-{path.name}{PARTIAL_SUFFIX}"
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_text(path: Path, text: str, scratch: Path | None = None) -> None:
    with replacing(path, scratch) as partial:
        partial.write_text(text, encoding="utf-8", newline="\n")


def as_spreadsheet_text(text: str) -> str:
    """Keep a spreadsheet from running `text` as a formula."""
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text


def write_table(path: Path, table: "pd.DataFrame") -> None:
    """Write a CSV file at full precision, without the index."""

    def guard(cell: object) -> object:
        return as_spreadsheet_text(cell) if isinstance(cell, str) else cell

    guarded = table.copy()
    for column in table.select_dtypes(exclude=["number", "bool"]):
        guarded[column] = table[column].map(guard)
    with replacing(path) as partial:
        guarded.rename(columns=guard).to_csv(partial, index=False, lineterminator="\n")


def safe_name(label: str) -> str:
    """A file name for `label`: itself if it is plain, else its plain part and a hash of the whole."""
    plain = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode()
    plain = re.sub(r"[^A-Za-z0-9_-]+", "_", plain).strip("_-")[:48]
    while _RESERVED.search(plain):
        plain = _RESERVED.sub(lambda word: f"{word[0][0]}_{word[0][1:]}", plain)
    return label if plain == label else f"{plain or 'x'}-{short_hash(label)}"


def short_hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:8]
