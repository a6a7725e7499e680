"""The files that a user's code reads, which decide its results as much as the code does.

Python's audit hook sees each `open`. It does not see a C library or another program open a file.
"""

import hashlib
import os
import stat
import sys
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from importlib.util import source_from_cache
from pathlib import Path
from typing import Any, NamedTuple

from coa_bench.support.files import cache_folder
from coa_bench.support.whose_code import is_users_file

_SYSTEM = ("/dev", "/etc", "/proc", "/sys", "/usr/lib", "/usr/share")
_SETTINGS = ("~/.cache", "~/.config", "~/.matplotlib")


class DataFile(NamedTuple):
    relative: str  # its path from the current folder, if the code gave it so
    digest: str | None  # None: the code makes the file itself, so it is no input


def _is_listing(path: Path) -> bool:
    """Whether it is like `data/*.csv`, which stands for the names that code finds in that folder."""
    return path.name.startswith("*")


def digest_of(path: Path) -> str | None:
    try:
        if _is_listing(path):
            names = sorted(file.name for file in path.parent.iterdir() if f"*{file.suffix}" == path.name)
            return hashlib.sha256(os.fsencode("/".join(names))).hexdigest()[:16]
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:16]
    except OSError:
        return None


def _listing_of(path: str) -> str:
    return str(Path(path).parent / f"*{Path(path).suffix}") if path else ""


def _stamp(path: str) -> tuple[int, ...] | None:
    try:
        status = Path(path).stat()
    except (OSError, ValueError):
        return None
    return (status.st_mtime_ns, status.st_ctime_ns, status.st_size) if stat.S_ISREG(status.st_mode) else None


class DataWatch:
    """Collects data files for a process's whole life, since code often reads one once and keeps it."""

    def __init__(self) -> None:
        folders: list[Path | str] = [cache_folder(), *_SYSTEM, *_SETTINGS]
        self._passed_over = tuple(f"{Path(folder).expanduser().absolute()}{os.sep}" for folder in folders)
        self._files: dict[str, DataFile] = {}
        self._stamps: dict[str, tuple[int, ...] | None] = {}
        self._ignored: set[str] = set()
        self._written: set[str] = set()
        self._listed: set[str] = set()
        self._updatable: set[str] = set()  # opened to read and write, as np.memmap does unasked
        self._since: int | None = None
        self._has_database = False
        self.on_own_file: Callable[[], None] | None = None  # called before it writes, or reads back, a file
        self._hooked = False

    @contextmanager
    def watching(self, sources: Collection[str]) -> Iterator[None]:
        """Note the files that are opened inside this, but for `sources`, which the code's digest covers."""
        if not self._hooked:
            sys.addaudithook(self._hear)
            self._hooked = True
        self._ignored.update(sources)
        self._since = time.time_ns() - 20_000_000  # a file's time comes from a coarser clock
        try:
            yield
        finally:
            self._since = None

    def files(self) -> dict[str, DataFile]:
        """Return the files by absolute path. One that was edited since it was read has its new digest."""
        for path, file in list(self._files.items()):
            if file.digest and (stamp := _stamp(path)) != self._stamps[path]:
                self._stamps[path] = stamp
                digest = digest_of(Path(path)) or file.digest
                written = digest != file.digest and path in self._updatable
                self._files[path] = file._replace(digest=None if written else digest)
        return dict(self._files)

    def _hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        if self._since is None:
            return
        if event == "open":
            flags = arguments[2]
            updates = bool(flags & os.O_RDWR) and not flags & (os.O_CREAT | os.O_TRUNC)
            self._met(arguments[0], bool(flags & (os.O_WRONLY | os.O_RDWR)), updates)
        elif event in ("os.listdir", "os.scandir"):
            if "importlib" not in sys._getframe(1).f_code.co_filename and not isinstance(arguments[0], int):
                self._listed.add(os.path.abspath(os.fsdecode(arguments[0] or ".")))  # noqa: PTH100
        elif event in ("os.rename", "os.remove"):
            self._met(arguments[event == "os.rename"], True)
        elif event == "sqlite3.connect":
            self._has_database = True
        elif event in ("import", "ctypes.dlopen"):  # a compiled module or library of the user's
            self._met(arguments[event == "import"], False)

    def _met(self, given: object, writes: bool, updates: bool = False) -> None:
        if not isinstance(given, str | bytes | os.PathLike):
            return
        name = os.fsdecode(given)
        if name.endswith(".pyc") and not writes:
            with suppress(ValueError):
                name = source_from_cache(name)
        path = os.path.abspath(name)  # noqa: PTH100 (this runs for every `open`)
        if self.on_own_file and path in self._written:
            self.on_own_file()
        if path in self._ignored or (not writes and (path in self._files or path in self._written)):
            return
        if self.is_foreign(path):
            return
        if writes and self.on_own_file:
            self.on_own_file()
        if updates:
            self._updatable.add(path)
        if writes and not updates:
            self._mark_written(path)
        elif path not in self._files and path not in self._written:
            self._read(path, "" if Path(name).is_absolute() else name)

    @property
    def has_written(self) -> bool:
        return bool(self._written) or self._has_database

    def is_foreign(self, path: str) -> bool:
        """Whether it is a file of Python's, a library's or the system's."""
        passed_over = path.startswith(self._passed_over) or path == os.path.abspath(os.devnull)  # noqa: PTH100
        return passed_over or "__pycache__" in path or not is_users_file(path)

    def _mark_written(self, path: str) -> None:
        for written in (path, _listing_of(path)):
            self._written.add(written)
            if written in self._files:
                self._files[written] = self._files[written]._replace(digest=None)

    def _read(self, path: str, relative: str) -> None:
        if not (stamp := _stamp(path)):
            return
        if (self._since or 0) <= stamp[0] <= time.time_ns():  # such as a simulator's output
            self._mark_written(path)
            return
        self._stamps[path], self._files[path] = stamp, DataFile(relative, None)  # before we open it
        self._files[path] = DataFile(relative, digest_of(Path(path)))
        listing = _listing_of(path)
        known = listing in self._files or listing in self._written
        if str(Path(path).parent) in self._listed and not known and not path.endswith(".py"):
            self._stamps[listing] = None
            self._files[listing] = DataFile(_listing_of(relative), digest_of(Path(listing)))
