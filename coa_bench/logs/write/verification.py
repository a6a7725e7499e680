"""Holds the files that a result folder shows against what its store gives."""

import zipfile
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path
from tempfile import TemporaryDirectory

from coa_bench.experiment.store.folder import STORE_FOLDER, Store
from coa_bench.logs.write.export import export
from coa_bench.support.safe_text import printable

_SHOWN = 200  # characters of a line


def compare_outputs(store: Store) -> dict[str, str]:
    """Return each file's path with how it differs from the store's, which is empty if it does not."""
    with TemporaryDirectory(prefix="coa-bench-") as scratch:
        (made := Path(scratch)).joinpath(STORE_FOLDER).mkdir()
        export(store, made)
        files = (path for path in made.rglob("*") if path.is_file() and path.parent != made / STORE_FOLDER)
        names = sorted((path.relative_to(made) for path in files), key=lambda name: (len(name.parts), name))
        return {name.as_posix(): _difference(store.folder / name, made / name) for name in names}


def _difference(found: Path, expected: Path) -> str:
    if not found.is_file():
        return "is missing"
    try:
        for number, (ours, theirs) in enumerate(zip_longest(_lines(found), _lines(expected)), 1):
            if ours != theirs:
                where = "" if found.suffix == ".zip" else f" in line {number:,}"
                return (
                    f"differs from the store{where}\n    file:  {_shown(ours)}\n    store: {_shown(theirs)}"
                )
    except Exception as error:  # a damaged archive raises errors of many kinds
        return f"cannot be read: {error}"
    return ""


def _lines(path: Path) -> Iterator[bytes]:
    """Yield the lines without their ends, which Git may change. Compression varies with the library."""
    if path.suffix != ".zip":
        yield from path.read_bytes().splitlines()
        return
    with zipfile.ZipFile(path) as archive:
        for member in archive.infolist():
            yield member.filename.encode()
            with archive.open(member) as file:
                yield from (line.rstrip(b"\r\n") for line in file)


def _shown(line: bytes | None) -> str:
    return "(no such line)" if line is None else printable(line.decode(errors="replace")[:_SHOWN])
