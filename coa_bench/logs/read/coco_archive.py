"""COCO's published data sets by name, such as `coco:BIPOP-CMA-ES`."""

import ast
import os
import re
from collections.abc import Collection
from pathlib import Path, PurePosixPath
from typing import NamedTuple
from urllib.parse import quote

from coa_bench.logs.read.archives import is_archive
from coa_bench.support.data_folder import data_folder, paths_in
from coa_bench.support.download import DownloadFailed, checksum, download, progress_bar
from coa_bench.support.errors import InputError, closest
from coa_bench.support.files import cache_folder, short_hash
from coa_bench.support.phrases import listing
from coa_bench.support.safe_text import decode

_PREFIX = "coco:"
_ADDRESS = "https://numbbo.github.io/data-archive/data-archive/bbob/"
_INDEX = "coco_archive_definition.txt"
_MOST_INDEX_BYTES = 2_000_000
_MOST_BYTES = 1_000_000_000
_PLAIN_PATH = re.compile(r"(?:\w[\w .+=,()-]*/)*\w[\w .+=,()-]*")


class _DataSet(NamedTuple):
    path: str
    sha256: str


def located(source: Path) -> Path:
    """The archive that `coco:NAME` stands for, downloaded if need be. Any other source is itself."""
    if not str(source).lower().startswith(_PREFIX) or os.path.exists(source):  # noqa: PTH110
        return source
    if not (name := source.as_posix()[len(_PREFIX) :].strip()):
        raise InputError("coco: lacks the name of a data set. Give one, such as coco:BIPOP-CMA-ES.")
    given = list(filter(os.path.isfile, paths_in(data_folder())))
    try:
        path, sha256 = _looked_up(name, given)
    except DownloadFailed as error:
        by_hand = {file.name: file for file in given if is_archive(file)}
        if matches := _named(name, by_hand):
            return by_hand[_only(name, matches)]
        raise InputError(
            f"{source} cannot be looked up: {error.address} could not be downloaded ({error.cause}). "
            f"It lists the data sets' paths under {_address()}. Get yours, and give the file as the source."
        ) from None
    target = cache_folder() / "data" / "coco" / path
    for file in (target, *(file for file in given if file.name == target.name)):
        if checksum(file) == sha256:
            return file
    _fetch(path, target, sha256, _MOST_BYTES)
    return target


def _address() -> str:
    return (os.environ.get("COA_BENCH_COCO_URL") or _ADDRESS).rstrip("/") + "/"


def _fetch(path: str, target: Path, sha256: str | None, most_bytes: int) -> None:
    with progress_bar(path) as progress:
        download(_address() + quote(path), target, sha256, most_bytes, progress if sha256 else None)


def _looked_up(name: str, given: list[Path]) -> _DataSet:
    """Find a data set in the index. One that is at hand is renewed only if it lacks the name."""
    cached = cache_folder() / "data" / "coco" / f"{short_hash(_address())}-{_INDEX}"
    at_hand = (_read_index(file) for file in (*given, cached) if file.name.endswith(_INDEX))
    index = {path: sha256 for found in at_hand for path, sha256 in found.items()}
    if not _matches(name, index):
        try:
            _fetch(_INDEX, cached, None, _MOST_INDEX_BYTES)
            if not (fresh := _read_index(cached)):
                raise DownloadFailed(_address() + _INDEX, cached, "what arrived is no index")
            index = fresh
        except DownloadFailed:
            if not index:
                raise
    if not (matches := _matches(name, index)):
        nearest = closest(name, map(_algorithm, index))
        hint = f"Did you mean '{nearest}'?" if nearest else f"{_address()}{_INDEX} lists them."
        raise InputError(f"COCO's index has no data set '{name}'. {hint}")
    path = _only(name, matches)
    return _DataSet(path, index[path])


def _read_index(file: Path) -> dict[str, str]:
    """Checksums by path; none if the file is absent or no index."""
    try:
        entries = ast.literal_eval(decode(file.read_bytes()).strip())
        return {
            path: sha256.lower()
            for path, sha256, *_ in entries
            if _PLAIN_PATH.fullmatch(path) and re.fullmatch("[0-9a-fA-F]{64}", sha256)
        }
    except (OSError, ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return {}


def _stem(path: str) -> str:
    return re.sub(r"\.(tgz|zip|tar(\.\w+)?)$", "", PurePosixPath(path).name)


def _algorithm(path: str) -> str:
    """Return the algorithm in ALGORITHM_author, or in the early years' ALGORITHM_author_noiseless."""
    return _stem(path).removesuffix("_noiseless").rsplit("_", 1)[0]


def _named(name: str, paths: Collection[str]) -> list[str]:
    """Those with this whole name, with or without their folder."""

    def names(path: str) -> set[str]:
        folder, _, file = path.rpartition("/")
        short = file, _stem(path), _algorithm(path)
        return {text.casefold() for one in short for text in (one, f"{folder}/{one}")}

    return [path for path in paths if name.casefold() in names(path)]


def _matches(name: str, paths: Collection[str]) -> list[str]:
    return _named(name, paths) or [path for path in paths if name.casefold() in path.casefold()]


def _only(name: str, matches: list[str]) -> str:
    if len(matches) > 1:
        raise InputError(
            f"coco:{name} matches {len(matches)} data sets: {listing(matches, 30)}. "
            f"Give one of them, such as coco:{matches[0]}."
        )
    return matches[0]
