"""One file of a log: its text, and the rows of a data file."""

import io
import math
import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from coa_bench.logs.batch import Steps
from coa_bench.support.arrays import Floats
from coa_bench.support.errors import InputError
from coa_bench.support.safe_text import NOT_UTF8, decode, printable

MAX_FILE_BYTES = 500_000_000
MAX_COUNT = 10**15  # of evaluations, and for ids: exact as a float

_RUN_HEADERS = ("%", '"', "evaluations")
_NO_VALUE = ("None", "nan(ind)", "-nan(ind)")
_OF_VISUAL_C = re.compile(r"1\.#(?:(INF)|IND|[QS]NAN)\d*(?:[eE][+-]\d+)?")  # how it prints inf and nan


class FileError(InputError):
    """The error for one file that cannot be read."""

    cause: str  # without the file's name


class MissingData(InputError):
    """An index names a data file that is not there."""


@dataclass(frozen=True)
class LogFile:
    path: Path
    root: Path  # the folder that the user gave, or that an archive was unpacked into
    root_name: str
    used: set[Path] = field(default_factory=set, compare=False)  # the real paths of all that was read

    def __str__(self) -> str:
        return printable(str(Path(self.root_name, self.path.relative_to(self.root))))

    def error(self, cause: str, line: int | None = None) -> FileError:
        error = FileError(f"{self}, line {line}: {cause}" if line else f"{self}: {cause}")
        error.cause = f"line {line}: {cause}" if line else cause
        return error

    def at(self, path: Path) -> "LogFile":
        return replace(self, path=path)

    def data_file(self, written: str) -> "LogFile":
        """The file that this index names, with either kind of slash."""
        relative = Path(printable(written).replace("\\", "/"))
        as_written = Path(printable(written))  # a function's name may hold a backslash
        if relative.anchor or ".." in relative.parts:
            raise self.error(f"the data file '{relative}' is outside the log's folder. Correct the path.")
        try:
            for path in (self.path.parent / relative, self.path.parent / as_written):
                if path.is_file():
                    self.used.add(path.resolve())
                    return self.at(path)
        except OSError:  # a name that is too long
            pass
        raise MissingData(f"{self}: its data file '{relative}' is missing. Copy the log's whole folder.")

    def has_data_beside(self) -> bool:
        return any(any(self.path.parent.glob(pattern)) for pattern in ("*.dat", "*/*.dat"))

    def text(self) -> str:
        try:
            if self.path.stat().st_size > MAX_FILE_BYTES:
                raise self.error(f"it is over {MAX_FILE_BYTES // 10**6} MB. Log improvements only.")
            content = self.path.read_bytes()
        except OSError as error:
            raise self.error(f"it cannot be read ({error.strerror}). Check its permissions.") from None
        text = decode(content)
        if "\0" in text[:2]:  # UTF-16 without its byte-order mark
            raise self.error(f"it {NOT_UTF8}")
        return _OF_VISUAL_C.sub(lambda found: "inf" if found[1] else "nan", text)

    def lines(self) -> Iterator[str]:
        """Return the lines one at a time: a list of a large file's lines would take many times its size."""
        return io.TextIOWrapper(io.BytesIO(self.text().encode()), encoding="utf-8")

    def steps(self, column: int, min_columns: int = 0) -> Steps:
        """The evaluation counts and one column of values. Each run starts with a header line."""
        starts: list[int] = []
        evaluations, values = array("q"), array("d")
        needed = max(column + 1, min_columns)
        for number, line in enumerate(self.lines(), 1):
            fields = line.split(None, needed)
            if not fields:
                continue
            if fields[0].startswith(_RUN_HEADERS):
                starts.append(len(values))
                continue
            if not starts:
                raise self.error("a run's header line should come first. Restore the file.", number)
            try:
                count = float(fields[0])
                value = math.nan if fields[column] in _NO_VALUE else float(fields[column])
                whole = len(fields) >= needed and 0 <= count <= MAX_COUNT and count.is_integer()
            except (ValueError, IndexError):
                whole = False
            if not whole and not line.endswith("\n"):
                break  # its writer was stopped
            if not whole:
                shown = printable(line[:60])
                raise self.error(
                    f"'{shown}' is not an evaluation count and its values. Restore the file.", number
                )
            evaluations.append(int(count) or 1)  # a few writers count from 0
            values.append(value)
        return Steps(np.array([*starts, len(values)]), np.array(evaluations), np.array(values))

    def last_columns(self, count: int, width: int) -> Floats:
        """Return each row's last `count` columns; NaN in a row that has not `width` of them."""
        numbers = array("d")
        for fields in map(str.split, self.lines()):
            if fields and not fields[0].startswith(_RUN_HEADERS):
                try:
                    row = list(map(float, fields[-count:])) if len(fields) == width else []
                except ValueError:
                    row = []
                numbers.extend(row or [math.nan] * count)
        return np.array(numbers).reshape(-1, count)
