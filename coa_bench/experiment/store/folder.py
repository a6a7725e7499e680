"""The runs in a result folder. Everything else there is made from this store."""

import itertools
import time
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from contextlib import contextmanager, nullcontext
from operator import itemgetter
from pathlib import Path
from typing import Any, Self

from coa_bench.experiment.store import entries
from coa_bench.experiment.store.journal import Journal
from coa_bench.experiment.store.record import Missing, Record, RunGroup, RunId
from coa_bench.support.errors import InputError

FORMAT = 1
STORE_FOLDER = "store"
_JOURNAL = "runs.v{}.journal"
_SYNC_SECONDS = 1.5  # a kill loses nothing written; this bounds what a power cut loses

Key = tuple[str, str, int]
Versions = dict[str, str]
PROCESSOR = "processor"  # among a run's versions, but in no output


def is_result_folder(path: Path) -> bool:
    return any((path / STORE_FOLDER).glob(_JOURNAL.format("*")))


class Store:
    """An index of the journal. Of two entries for one thing the later counts, and runs go by fingerprint."""

    def __init__(self, folder: Path, writable: bool) -> None:
        path = folder / STORE_FOLDER / _JOURNAL.format(FORMAT)
        if is_result_folder(folder) and not path.exists():
            raise InputError(f"{folder} was written by a newer coa_bench. Upgrade to open it.")
        self.folder = folder
        self.config: dict[str, Any] = {}  # the one last run here, with every default filled in
        self.snapshot: dict[str, Any] = {}  # see `experiment.snapshot`
        self.damage: set[int] = set()  # offsets of spoilt entries that no one has been told of
        self.probes: dict[str, list[float]] = {}  # see `experiment.change_checks`
        self._groups: dict[Key, RunGroup] = {}
        self._offsets: defaultdict[bytes, dict[RunId, int]] = defaultdict(dict)
        self._causes: defaultdict[bytes, dict[RunId, str]] = defaultdict(dict)
        self._inputs: defaultdict[bytes, dict[str, str | None]] = defaultdict(dict)
        self._versions: list[tuple[int, Versions]] = [(-1, {})]  # each holds for the runs after its offset
        self._replayed: dict[bytes, tuple[int, Versions]] = {}  # these repeat the runs before the offset
        self._unsynced_since: float | None = None
        self._lock: Any = nullcontext()
        if writable:
            from filelock import FileLock

            path.parent.mkdir(parents=True, exist_ok=True)
            self._lock = FileLock(path.parent / "append.lock")
        self._journal = Journal(path, writable)
        self.refresh()

    @classmethod
    def open(cls, folder: Path, writable: bool = False) -> Self:
        if not (writable or is_result_folder(folder)):
            raise InputError(f"{folder} is no result folder. Name the folder that holds runs.csv and store/.")
        try:
            return cls(folder, writable)
        except OSError as error:
            action = "write to" if writable else "read"
            raise InputError(
                f"cannot {action} {folder}: {error.strerror}. Mend that, or choose another folder."
            ) from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        try:
            if self._unsynced_since is not None:
                self._journal.sync()
        finally:
            self._journal.close()

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Shut out other writers, and take in what they have written."""
        with self._lock:
            self._catch_up()
            yield

    def refresh(self) -> None:
        with self._lock:
            self._catch_up()

    def damage_notice(self) -> str:
        return (
            f"The store in {self.folder} has {len(self.damage)} damaged or unfinished entries. "
            "Every whole run is kept; a sweep that needs a lost one computes it again."
        )

    def run_groups(self) -> list[RunGroup]:
        """The groups that have runs: algorithms in the config's order, then any that have left it."""
        labels = [algorithm["name"] for algorithm in self.config.get("algorithms", [])]
        places = {label: place for place, label in enumerate(labels)}
        stored = [group for group in self._groups.values() if self.run_ids(group)]
        return sorted(stored, key=lambda group: (places.get(group.algorithm, len(places)), group.key))

    def run_ids(self, group: RunGroup) -> Mapping[RunId, int]:
        """The stored runs, finished or cut short, each with a number that changes whenever it is replaced."""
        return self._offsets.get(group.fingerprint, {})

    def cut_short(self, group: RunGroup) -> Mapping[RunId, str]:
        """The causes of the stored runs that crashed or timed out."""
        return self._causes.get(group.fingerprint, {})

    def finished(self, group: RunGroup) -> Set[RunId]:
        run_ids = self.run_ids(group).keys()
        return run_ids - causes.keys() if (causes := self.cut_short(group)) else run_ids

    def has_finished(self, group: RunGroup, run_id: RunId) -> bool:
        return run_id in self.run_ids(group) and run_id not in self.cut_short(group)

    def inputs(self, group: RunGroup) -> dict[str, str | None]:
        """The data files that its runs read; see `experiment.inputs`."""
        return self._inputs.get(group.fingerprint, {})

    def count(self, groups: Iterable[RunGroup]) -> int:
        return sum(len(self.run_ids(group)) for group in groups)

    def record(self, group: RunGroup, run_id: RunId) -> Record:
        return self.record_at(group, self.run_ids(group)[run_id])

    def record_at(self, group: RunGroup, offset: int) -> Record:
        body = self._journal.read(offset)
        if body is None:
            raise InputError(f"the store in {self.folder} was damaged just now. Run the same command again.")
        return entries.unpack_run(group, body)

    def records(self, group: RunGroup) -> Iterator[Record]:
        return (self.record(group, run_id) for run_id in sorted(self.run_ids(group)))

    def versions_of(self, group: RunGroup, run_id: RunId) -> Versions:
        later = bisect(self._versions, self.run_ids(group)[run_id], key=itemgetter(0))
        return self._versions[later - 1][1]

    def repeating_versions(self, group: RunGroup, run_id: RunId) -> Versions:
        """The latest versions that are known to give this run: those that made it, or replayed its group."""
        offset, versions = self._replayed.get(group.fingerprint, (-1, {}))
        return versions if self.run_ids(group)[run_id] < offset else self.versions_of(group, run_id)

    def versions(self, repeating: bool = False) -> list[Versions]:
        """The versions that made the runs which are there now, or the latest known to repeat them."""
        of = self.repeating_versions if repeating else self.versions_of
        used = (of(group, run_id) for group in self.run_groups() for run_id in self.run_ids(group))
        distinct = {tuple(i for i in one.items() if i[0] != PROCESSOR) for one, _ in itertools.groupby(used)}
        merged: list[Versions] = []
        for versions in map(dict, sorted(distinct, key=lambda items: (-len(items), items))):
            if not any(versions.items() <= fuller.items() for fuller in merged):  # but for a user's libraries
                merged.append(versions)
        return merged

    def missing(self) -> list[Missing]:
        """The runs that the config asks for and that have not been done."""
        config, missing = self.config, []
        for algorithm, cells in itertools.product(config.get("algorithms", []), config.get("problems", [])):
            for function in cells["functions"]:
                key = (algorithm["name"], cells["suite"], function)
                group = self._groups.get(key)
                fingerprint, name = (group.fingerprint, group.function.name) if group else (b"", "")
                stored = self._offsets.get(fingerprint, {})
                run_ids = itertools.product(
                    cells["dimensions"], cells["instances"], range(1, config["runs"] + 1)
                )
                missing += [Missing(*key, *s, "", name) for s in map(RunId._make, run_ids) if s not in stored]
        return missing

    def define(self, groups: Iterable[RunGroup]) -> None:
        """Make these the current groups under their keys. Runs of the ones they replace no longer show."""
        with self.locked():
            for group in groups:
                current = self._groups.get(group.key)
                if current is None or current.fingerprint != group.fingerprint:
                    self._append(entries.pack_note("series", series=group.to_json()))

    def hide(self, group: RunGroup) -> None:
        self.note("retired", key=group.key)

    def withdraw(self, group: RunGroup, run_ids: Iterable[RunId]) -> None:
        self.note("withdrawn", fingerprint=group.fingerprint.hex(), slots=sorted(run_ids))

    def note(self, kind: str, **fields: Any) -> None:
        with self.locked():
            self._append(entries.pack_note(kind, **fields))

    def add(self, group: RunGroup, packed_run: bytes, versions: Versions) -> None:
        with self.locked():
            current = self._groups.get(group.key)
            if current is None or current.fingerprint != group.fingerprint:
                raise InputError(
                    f"another command has just put a different '{group.algorithm}' into {self.folder}. "
                    "Give one of the two another name, or another --output."
                )
            if versions != self._versions[-1][1]:
                self.note("versions", versions=versions)
            self._append(packed_run)
        self.sync_if_due()

    def copy_from(self, source: "Store", groups: Sequence[RunGroup]) -> int:
        """Add the runs of these groups that are lacking or cut short here, and return their number."""
        self.define(groups)
        if probes := {key: found for key, found in source.probes.items() if self.probes.get(key) != found}:
            self.note("probes", probes=probes)
        added = 0
        for group in groups:
            self.add_inputs(group, source.inputs(group))
            new = source.run_ids(group).keys() - self.run_ids(group).keys()
            for run_id in sorted(new | (self.cut_short(group).keys() & source.finished(group))):
                packed = entries.pack_run(group.fingerprint, source.record(group, run_id))
                self.add(group, packed, source.versions_of(group, run_id))
                added += 1
        return added

    def add_inputs(self, group: RunGroup, files: dict[str, str | None]) -> None:
        """Note the data files that a run read. A file that any run has written stays unwatched."""
        known = self.inputs(group)
        if new := {
            name: digest for name, digest in files.items() if known.get(name, "") not in (digest, None)
        }:
            self.note("inputs", fingerprint=group.fingerprint.hex(), files=new)

    def sync_if_due(self) -> None:
        """Flush to the disk. Whoever writes calls this now and then, also while no run ends."""
        if self._unsynced_since is not None and time.monotonic() - self._unsynced_since > _SYNC_SECONDS:
            self._journal.sync()
            self._unsynced_since = None

    def _append(self, body: bytes) -> None:
        self._unsynced_since = self._unsynced_since or time.monotonic()
        self._journal.append(body)
        self._catch_up()

    def _enter(self, fingerprint: bytes, run_id: RunId, offset: int, cause: str = "") -> None:
        """Index a run. A failure never takes the place of a finished run."""
        offsets, causes = self._offsets[fingerprint], self._causes[fingerprint]
        if not cause:
            offsets[run_id] = offset
            causes.pop(run_id, None)
        elif run_id in causes or run_id not in offsets:
            offsets[run_id], causes[run_id] = offset, cause

    def _catch_up(self) -> None:
        for offset, body in self._journal.new_entries():
            if body is None:
                self.damage.add(offset)
            elif entries.is_run(body):
                self._enter(*entries.place_of_run(body), offset)
            else:
                self._apply(entries.unpack_note(body), offset)

    def _apply(self, note: dict[str, Any], offset: int) -> None:
        """Take in a note. Format 1 fixes its words: a "series" is a run group, and a "slot" a run's id."""
        match note["kind"]:
            case "series":
                group = RunGroup.from_json(note["series"])
                self._groups[group.key] = group
            case "retired":
                self._groups.pop(tuple(note["key"]), None)
            case "withdrawn":
                fingerprint = bytes.fromhex(note["fingerprint"])
                for run_id in map(RunId._make, note["slots"]):
                    self._offsets[fingerprint].pop(run_id, None)
                    self._causes[fingerprint].pop(run_id, None)
                if not self._offsets[fingerprint]:
                    self._inputs.pop(fingerprint, None)
            case entries.FAILURE | entries.MARKED_RUN if entries.holds_a_run(note):
                place = bytes.fromhex(note["fingerprint"]), RunId(*note["slot"])
                self._enter(*place, offset, note.get("cause", ""))
            case "inputs":
                self._inputs[bytes.fromhex(note["fingerprint"])].update(note["files"])
            case "config":
                self.config = note["config"]
            case "snapshot":
                self.snapshot = note["snapshot"]
            case "versions":
                self._versions.append((offset, note["versions"]))
            case "replayed":
                self._replayed |= dict.fromkeys(
                    map(bytes.fromhex, note["groups"]), (offset, note["versions"])
                )
            case "probes":
                self.probes |= note["probes"]
            case "damage":
                self.damage -= set(note["offsets"])
