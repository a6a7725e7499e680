"""COCO's "best 2009": for each BBOB cell and target, the lowest ERT of the entrants of 2009.

It is a line in figures, and part of no table, test or rank. Its data is cocopp's, and not in this package.
"""

import hashlib
import re
import tarfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import chain
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import numpy as np

from coa_bench.analysis.results import Results
from coa_bench.logs.batch import Cell
from coa_bench.support.arrays import Floats
from coa_bench.support.data_folder import data_folder, paths_in
from coa_bench.support.download import download
from coa_bench.support.files import cache_folder

LABEL, SUITE, NAME = "best 2009", "bbob", "best2009-bbob"
ADDRESS = (
    "https://raw.githubusercontent.com/numbbo/coco-postprocess/2b13ce76f2f8d96180ae16f41b173d403ff94afe"
    f"/src/cocopp/refalgs/{NAME}.tar.gz"
)

_ARCHIVE_SHA256 = "ae5ed892019b168260c772544edf54eaed724a948f6f41ce32bc5fa37613b5d1"
_TABLES_SHA256 = "133c0d60b3c0b0fa9899812d4d65ac9517b8e2dc12130b137c384adbf5a7e88e"  # of _FILES, joined
_FILES = {
    Cell(SUITE, function, dimension): f"bbob-bestalg_f{function:02}_d{dimension:02}.dat"
    for function in range(1, 25)
    for dimension in (2, 3, 5, 10, 20, 40)
}
_MOST_BYTES = 100_000  # the archive has 54,603
_BY_NAME = re.compile(r"coco:best[ _-]?2009(-bbob)?", re.IGNORECASE)


class Runtime(NamedTuple):
    evaluations: Floats
    errors: Floats  # falling

    def to_reach(self, targets: Sequence[float]) -> Floats:
        """Return the evaluations to each target. The file's targets differ from ours in their last digit."""
        rows = np.searchsorted(-self.errors, -np.array(targets) * (1 + 1e-9))
        return np.asarray(np.append(self.evaluations, np.inf)[rows])


Runtimes = Mapping[Cell, Runtime]


def applies_to(results: Results) -> bool:
    return any(cell in _FILES and results.has_optimum(cell) for cell in results.shared_cells)


def runtimes(results: Results) -> Runtimes:
    """Those of the results' cells; none if the data is not at hand."""
    if not applies_to(results):
        return {}
    found = next(filter(None, map(_read, chain(results.references, _places()))), {})
    return {cell: found[cell] for cell in results.shared_cells if cell in found}


def is_asked_for(source: Path) -> bool:
    """Whether a source is `coco:best2009`, or the archive or folder of that data."""
    return _BY_NAME.fullmatch(str(source)) is not None or (source.name.startswith(NAME) and source.exists())


def located(source: Path) -> Path:
    """The data that such a source stands for. Only this function downloads it, if it is not at hand."""
    if source.exists():
        return source
    if found := next((place for place in _places() if _read(place)), None):
        return found
    download(ADDRESS, _cached(), _ARCHIVE_SHA256, _MOST_BYTES)
    return _cached()


def _cached() -> Path:
    return cache_folder() / "data" / f"{NAME}.tar.gz"


def _places() -> Iterator[Path]:
    root = data_folder()
    yield from (path for path in paths_in(root) if path == root or path.name.startswith(NAME))
    yield _cached()


def _read(path: Path) -> Runtimes:
    try:
        return _parsed(path.absolute(), path.stat().st_mtime_ns)
    except (OSError, KeyError, ValueError, EOFError, tarfile.TarError, zlib.error):
        return {}


@cache
def _parsed(path: Path, _changed: int) -> Runtimes:
    """Read the archive or its unpacked folder, which is known by its contents."""
    if path.is_dir():
        files = {name: (path / name).read_bytes() for name in _FILES.values()}
    elif path.is_file() and path.stat().st_size <= 30 * _MOST_BYTES:  # a browser may undo the compression
        with tarfile.open(path) as archive:
            members = ((member.name, archive.extractfile(member)) for member in archive if member.isfile())
            files = {PurePosixPath(name).name: file.read(_MOST_BYTES) for name, file in members if file}
    else:
        return {}
    texts = [files[name].replace(b"\r", b"") for name in _FILES.values()]
    if hashlib.sha256(b"".join(texts)).hexdigest() != _TABLES_SHA256:
        return {}
    tables = (np.loadtxt(text.decode().splitlines(), comments="%", usecols=(0, 1), ndmin=2) for text in texts)
    return {cell: Runtime(*table.T) for cell, table in zip(_FILES, tables, strict=True)}
