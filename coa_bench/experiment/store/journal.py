"""An append-only file of checksummed entries.

Nothing in it is ever overwritten, so a kill or a full disk can spoil only the entry being written, and
a reader finds the whole entries on either side of any damage.
"""

import mmap
import os
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from coa_bench.support.files import writing_to

_MARK = b"\xf5COA"
_HEAD = struct.Struct("<4sII")  # mark, length, CRC-32


class Entry(NamedTuple):
    offset: int
    body: bytes | None  # None: damaged bytes start here


class Journal:
    """The store's file. Whoever writes must hold the store's lock, and have read to the end.

    NFS shows a host what another wrote only if that one closed the file and this one opened it afterwards.
    So each append, and each look at the size, opens the file anew.
    """

    def __init__(self, path: Path, writable: bool) -> None:
        self._path = path
        if writable:
            path.open("ab").close()
        self._file = path.open("rb", buffering=0)
        self._read_to = 0

    def new_entries(self) -> Iterator[Entry]:
        """What has been appended since the last call, by any process."""
        with self._path.open("rb", buffering=0) as fresh:
            size = os.fstat(fresh.fileno()).st_size
        while self._read_to < size:
            offset = self._read_to
            body = self.read(offset, size)
            self._read_to = (
                self._next_mark(offset + 1, size) if body is None else offset + _HEAD.size + len(body)
            )
            yield Entry(offset, body)

    def read(self, offset: int, size: int | None = None) -> bytes | None:
        self._file.seek(offset)
        head = self._file.read(_HEAD.size)
        if len(head) < _HEAD.size:
            return None
        mark, length, checksum = _HEAD.unpack(head)
        if mark != _MARK or not length or (size is not None and offset + _HEAD.size + length > size):
            return None
        body = self._file.read(length)
        return body if zlib.crc32(body) == checksum else None

    def _next_mark(self, start: int, size: int) -> int:
        with mmap.mmap(self._file.fileno(), size, access=mmap.ACCESS_READ) as view:
            found = view.find(_MARK, start)
        return size if found < 0 else found

    def append(self, body: bytes) -> None:
        unwritten = memoryview(_HEAD.pack(_MARK, len(body), zlib.crc32(body)) + body)
        with writing_to(self._path), self._path.open("ab", buffering=0) as file:
            while unwritten:
                unwritten = unwritten[file.write(unwritten) :]

    def sync(self) -> None:
        with writing_to(self._path), self._path.open("ab", buffering=0) as file:
            os.fsync(file.fileno())

    def close(self) -> None:
        self._file.close()
