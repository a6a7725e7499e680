"""Unpacking zip and tar archives into a scratch folder, within limits."""

import lzma
import shutil
import tarfile
import tempfile
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import IO

from coa_bench.support.errors import InputError
from coa_bench.support.files import is_lack_of_room
from coa_bench.support.safe_text import printable

MAX_UNPACKED_BYTES = 4_000_000_000
MAX_MEMBERS = 200_000
MAX_NESTING = 3

_SUFFIXES = (".zip", ".tgz", ".tar", ".tar.gz", ".tar.bz2", ".tar.xz")
_DAMAGE = (
    zipfile.BadZipFile,
    tarfile.TarError,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    RuntimeError,  # a password, or an unknown compression
    UnicodeError,
)


def is_archive(path: Path) -> bool:
    return path.name.lower().endswith(_SUFFIXES)


@dataclass
class Unpacker:
    """Unpacks one source. The limits hold for all of it, archives inside archives included."""

    scratch: Path
    size: int = 0
    members: int = 0

    def unpack(self, archive: Path, name: str, nesting: int) -> Path:
        """A new folder with the archive's plain files. Links and devices are left out."""
        if nesting >= MAX_NESTING:
            raise InputError(f"{name}: archives are nested over {MAX_NESTING} deep. Unpack it first.")
        folder = Path(tempfile.mkdtemp(dir=self.scratch))
        try:
            if archive.suffix.lower() == ".zip":
                self._unzip(archive, name, folder)
            else:
                self._untar(archive, name, folder)
        except _DAMAGE as error:
            if is_lack_of_room(error):
                raise InputError(
                    f"{name} cannot be unpacked: {self.scratch.parent} is full. Make room, or set TMPDIR."
                ) from None
            cause = printable(str(error).partition("\n")[0])
            raise InputError(
                f"{name}: it cannot be unpacked ({cause}). Download it again, or give the unpacked folder."
            ) from None
        return folder

    def _unzip(self, archive: Path, name: str, folder: Path) -> None:
        with zipfile.ZipFile(archive) as packed:
            members = [member for member in packed.infolist() if not member.filename.endswith(("/", "\\"))]
            self._count(name, sum(member.file_size for member in members), len(members))
            for member in members:
                with packed.open(member) as content:  # gives no more than the declared size
                    _save(content, member.filename, name, folder)

    def _untar(self, archive: Path, name: str, folder: Path) -> None:
        with tarfile.open(archive) as packed:
            for member in packed:
                self._count(name, member.size, 1)
                if member.isfile() and (content := packed.extractfile(member)):
                    _save(content, member.name, name, folder)

    def _count(self, name: str, size: int, members: int) -> None:
        self.size += size
        self.members += members
        if self.size > MAX_UNPACKED_BYTES or self.members > MAX_MEMBERS:
            raise InputError(
                f"{name}: it unpacks to over {MAX_UNPACKED_BYTES / 1e9:g} GB or {MAX_MEMBERS:,} files. "
                "Unpack it yourself, and give the folder."
            )


def _save(content: IO[bytes], member: str, archive_name: str, folder: Path) -> None:
    relative = PureWindowsPath(member)  # takes both kinds of slash
    if relative.anchor or ".." in relative.parts:
        raise InputError(
            f"{archive_name}: its file '{printable(member)}' points outside the archive. "
            "Pack it again with relative paths."
        )
    path = folder.joinpath(*relative.parts)
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        shutil.copyfileobj(content, file)
