"""Finding the runs in folders and archives, each once."""

import itertools
import os
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from coa_bench.experiment.store.folder import is_result_folder
from coa_bench.logs.batch import RESULT_FOLDER, Batch, Cell, Origin
from coa_bench.logs.read import finals
from coa_bench.logs.read.archives import Unpacker, is_archive
from coa_bench.logs.read.coco_archive import located
from coa_bench.logs.read.competition_files import is_competition_file, read_competition_file
from coa_bench.logs.read.grouping import part_setups, pool, without_copies
from coa_bench.logs.read.hints import split_source
from coa_bench.logs.read.info_index import read_info
from coa_bench.logs.read.json_index import read_json
from coa_bench.logs.read.logfile import FileError, LogFile
from coa_bench.logs.read.result_folder import read_store
from coa_bench.logs.read.tables import sheet
from coa_bench.logs.read.tables.columns import Columns
from coa_bench.logs.read.tables.reader import read_table
from coa_bench.logs.read.unread import Unread, may_hold_results, notes_on
from coa_bench.logs.report_warning import ReportWarning, Topic
from coa_bench.support.errors import InputError
from coa_bench.support.safe_text import NOT_UTF8, UNDECODED, printable

_READERS = {".json": read_json, ".info": read_info}
_EXPORTS = ("ioh", "iohanalyzer.zip", "iohanalyzer-maximised.zip", "runs.csv")  # of a result folder
_LOGS, *_ZIPS, _RUNS = _EXPORTS
_BESIDE_RUNS = ("best_points.csv", "best_constraints.csv")
_OF_A_REPORT = ("tables", "timing", "competition")
_NO_EXPORT, _ZIPPED_EXPORT, _PLAIN_EXPORT = range(3)
_NO_INDEX = (
    "no index lists it. ioh writes one only once a run has ended with an improvement among its logged "
    "points: log it again with the default triggers, or restore the index."
)
_NO_FORMAT = "it is no log, CSV table or ALGORITHM_FUNCTION_DIMENSION.txt. If it has results, save it as one."
_BESIDE_LOGS = "it lies beside logs. Give it as a source to add it."
_NO_LAYOUT = (
    "it lacks the competition's layout, which other folders have. Give its folder as a source to add it."
)
_MISMATCHES = {  # by field of an `Objective`
    "maximised": "one maximises it and the other minimises it",
    "name": "they give it different names",
    "known_optimum": "one logs errors and the other plain values",
    "identity": "they ran it with different suite options",
}
_MOST_CAUSES = 5  # in a refusal
_WANTED = "Give a result folder, IOH or COCO logs as a folder, .zip or .tgz, a CSV file, or coco:NAME."


def read_sources(sources: Sequence[Path | LogFile], columns: Columns | None = None) -> list[Origin]:
    """Every result folder, archive, folder of logs and table in `sources`, in their order.

    A `LogFile` is a table that messages call by another name than its path. A file that may hold results
    and was not read is named in the notes.
    """
    if not sources:
        raise InputError(f"there is nothing to read. {_WANTED}")
    columns = columns or Columns()
    given = [_opened(source) for source in sources]
    searches: dict[int, _Search] = {}
    seen: set[Path] = set()
    exports: set[Path] = set()
    for place, (words, top) in sorted(enumerate(given), key=lambda item: _precedence(item[1][1].path)):
        with tempfile.TemporaryDirectory(prefix="coa-bench-") as scratch:
            searches[place] = _Search(Unpacker(Path(scratch)), seen, exports, words, columns)
            searches[place].source(replace(top, used=seen))
        if _precedence(top.path) == _ZIPPED_EXPORT:
            exports.add(top.path.resolve().with_name(_LOGS))
    columns.check_all_taken()
    origins = [origin for place in sorted(searches) for origin in searches[place].origins]
    if not any(origin.batches for origin in origins):
        raise InputError(f"{given[0][1]} holds no finished run. Run its config first.")
    finals.check_suites(origins)
    _check_names(origins)
    _check_objectives([batch for origin in origins for batch in origin.batches])
    origins = without_copies(origins)
    for origin in origins:
        part_setups(origin)
        pool(origin)
    for search in searches.values():
        own = (origin for origin in origins if any(origin is its for its in search.origins))
        next(own, origins[0]).notes.extend(ReportWarning(Topic.NOT_READ, note) for note in search.notes())
    return origins


def _opened(source: Path | LogFile) -> tuple[str, LogFile]:
    """The words before a source's path, and its file or folder."""
    if isinstance(source, LogFile):
        return "", source
    words, source = split_source(located(source))
    if not os.path.exists(source):  # noqa: PTH110 (Path.exists raises on an overlong name)
        raise InputError(f"{source} does not exist. Put a name with spaces in quotes. {_WANTED}")
    path = source.absolute()
    if path.is_dir():
        return words, LogFile(path, path, str(source))
    return words, LogFile(path, path.parent, str(source.parent))


def _precedence(source: Path) -> int:
    """Return its turn to be read. A result folder has its runs three times, and the fullest counts."""
    real = source.resolve()
    if real.name in _ZIPS and is_result_folder(real.parent):
        return _ZIPPED_EXPORT
    in_logs = any(path.name == _LOGS and is_result_folder(path.parent) for path in (real, *real.parents))
    is_table = real.name == _RUNS and is_result_folder(real.parent)
    return _PLAIN_EXPORT if in_logs or is_table else _NO_EXPORT


@dataclass
class _Search:
    """The walk through one source."""

    unpacker: Unpacker
    seen: set[Path]
    exports: set[Path]
    words: str  # those before its path
    columns: Columns
    tables: list[LogFile] = field(default_factory=list)  # files that may hold final values
    origins: list[Origin] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)
    met_again: bool = False

    def source(self, top: LogFile) -> None:
        self._tree(top, _name(top.path), 0)
        # Beside logs, tables are more likely made from them, or about something else.
        if self.origins or (self.met_again and top.path.is_dir() and self.exports):
            self.unread += [(file, _BESIDE_LOGS) for file in self.tables]
        else:
            self._finals(top)
        if not (self.origins or self.met_again):
            causes = "\n".join(self.notes()[:_MOST_CAUSES]) or _WANTED
            raise InputError(f"{top} holds no runs that can be read. {causes}")

    def notes(self) -> list[str]:
        """Return notes on the files that no source has read. Companions such as .tdat go with their .dat."""
        return notes_on(
            (file, cause)
            for file, cause in self.unread
            if self.seen.isdisjoint(
                Path(os.path.realpath(path)) for path in (file.path, file.path.with_suffix(".dat"))
            )
        )

    def _finals(self, top: LogFile) -> None:
        read: list[tuple[LogFile, Origin]] = []
        sure: set[Path] = set()  # the folders that have a table, or a file in the competition's layout
        for file in self.tables:
            part = Origin(_name(top.path), str(top), packed=is_archive(top.path))
            try:
                if not is_competition_file(file.path):
                    read_table(file, part, self.words, self.columns)
                    sure.add(file.path.parent)
                elif read_competition_file(file, part, self.words):
                    sure.add(file.path.parent)
            except FileError as error:
                if file == top:
                    raise
                self.unread.insert(0, (file, error.cause))
            else:
                read.append((file, part))
        parts = []
        for file, part in read:
            if sure and file.path.parent not in sure:  # such as the data that an entry's code loads
                self.unread.append((file, _NO_LAYOUT))
            else:
                self.seen.add(file.path.resolve())
                parts.append(part)
        if parts:
            self.origins.append(finals.joined(parts))

    def _tree(self, top: LogFile, name: str, nesting: int) -> None:
        logs = Origin(name, str(top), packed=nesting > 0)
        place = len(self.origins)
        for file in map(top.at, self._walk(top.path)):
            own_name = name if file == top else _name(file.path)
            suffix, count = file.path.suffix.lower(), len(logs.batches)
            if is_result_folder(file.path):
                self.origins.append(read_store(file.path, own_name, str(file)))
                self.origins[-1].packed = logs.packed
            elif is_archive(file.path):
                self.seen.add(file.path.resolve())
                folder = self.unpacker.unpack(file.path, str(file), nesting)
                self._tree(LogFile(folder, folder, str(file), self.seen), own_name, nesting + 1)
            elif suffix in _READERS:
                _READERS[suffix](file, logs)
                if len(logs.batches) > count:
                    self.seen.add(file.path.resolve())
                else:
                    self.unread.append((file, "it is no index that lists runs."))
            elif (
                suffix in sheet.SUFFIXES
                or is_competition_file(file.path)
                or (file == top and suffix in ("", ".txt"))
            ):
                self.tables.append(file)
            else:
                is_log = suffix.endswith("dat") and file.path.parent.name.startswith("data_f")
                self.unread.append((file, _NO_INDEX if is_log else _NO_FORMAT))
        if logs.batches:
            self.origins.insert(place, logs)

    def _walk(self, path: Path) -> Iterator[Path]:
        """The result folders, and all other files that may hold results and have not been read."""
        real = Path(os.path.realpath(path))
        if real in self.seen or not self.exports.isdisjoint((real, *real.parents)):
            self.met_again |= real.suffix != ".dat"
        elif path.is_file():
            yield path
        elif is_result_folder(path):
            self.seen.add(real)
            self.exports.update(real / name for name in _EXPORTS)
            yield path
        elif path.is_dir():
            self.seen.add(real)
            try:
                children = sorted(path.iterdir())
            except OSError as error:
                raise InputError(
                    f"{path} cannot be read ({error.strerror}). Check its permissions."
                ) from None
            for child in children:
                is_hidden = child.name.startswith((".", "__MACOSX", "__pycache__"))
                if not (is_hidden or _is_ours(child)) and (child.is_dir() or may_hold_results(child)):
                    yield from self._walk(child)


def _is_ours(path: Path) -> bool:
    """Whether it is a report's folder, or a table that goes with our runs.csv."""
    if path.name in _OF_A_REPORT:
        return any(any(path.glob(pattern)) for pattern in (".coa-report", "*/.coa-report"))
    return path.name in _BESIDE_RUNS and path.with_name(_RUNS).exists()


def _name(path: Path) -> str:
    return printable(path.resolve().name) or "source"


def _check_names(origins: Sequence[Origin]) -> None:
    for batch in (batch for origin in origins if origin.kind != RESULT_FOLDER for batch in origin.batches):
        for name in (batch.algorithm, batch.objective.name, batch.cell.suite):
            if UNDECODED in name:
                raise InputError(f"{batch.file}: '{name}' {NOT_UTF8}")


def _check_objectives(batches: Sequence[Batch]) -> None:
    """Refuse to compare runs that share a function's number but not the function."""
    first: dict[tuple[str, Cell], Batch] = {}
    for batch, (trait, cause) in itertools.product(batches, _MISMATCHES.items()):
        if (value := getattr(batch.objective, trait)) == "":
            continue
        other = first.setdefault((trait, batch.cell), batch)
        if value != getattr(other.objective, trait):
            remedy = "Make a report of each."
            if trait == "known_optimum" and (batch.only_finals or other.only_finals):
                remedy = "If the table has errors, call its column 'error', or give it as errors:PATH."
            raise InputError(
                f"{other.file} and {batch.file} cannot be compared on {batch.cell}: {cause}. {remedy}"
            )
