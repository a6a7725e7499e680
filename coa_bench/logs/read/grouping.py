"""Which logs are one algorithm's: copies count once, parts are pooled, and set-ups stay apart."""

import hashlib
import itertools
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from coa_bench.logs.batch import RESULT_FOLDER, Batch, Cell, Origin, pooled
from coa_bench.logs.report_warning import Topic
from coa_bench.support.phrases import listing
from coa_bench.support.safe_text import printable

_OF_ONE_RUN = re.compile(
    r"(random_?|rng_?)?seed|(run|rep|repetition|trial|job|instance)(_?id)?|iid|date|time(stamp)?|host(name)?",
    re.IGNORECASE,
)
_LONGEST_SUFFIX = 40


def description(info: str, settings: Mapping[str, object]) -> str:
    """A log's set-up in words, without what merely tells its runs apart."""
    parts = [f"{key}={value}" for key, value in sorted(settings.items()) if not _OF_ONE_RUN.fullmatch(key)]
    return printable(", ".join(filter(None, ["" if info == "algorithm_info" else info, *parts])))


def without_copies(origins: Sequence[Origin]) -> list[Origin]:
    """Drop an algorithm from an origin if another has all its logs, as a folder has its archive's."""
    held = [
        (origin, label, {_fingerprint(batch) for batch in origin.batches if batch.algorithm == label})
        for origin in (origins if len(origins) > 1 else ())
        for label in origin.algorithms
    ]
    held.sort(key=lambda entry: (-len(entry[2]), entry[0].kind != RESULT_FOLDER, entry[0].packed))
    emptied = []
    for place, (origin, label, logs) in enumerate(held):
        for other, other_label, other_logs in held[:place]:
            # Two experiments may well share a seeded rival.
            apart = origin.kind == RESULT_FOLDER and not _is_its_archive(origin, other)
            if label == other_label and logs and logs <= other_logs and not apart:
                origin.batches = [batch for batch in origin.batches if batch.algorithm != label]
                del origin.algorithms[label]
                other.warn(
                    Topic.COPIES, f"The copy of the runs of {label} in {origin.name} was not counted again."
                )
                if not origin.batches:
                    emptied.append(id(origin))
                break
    return [origin for origin in origins if id(origin) not in emptied]


def _is_its_archive(origin: Origin, other: Origin) -> bool:
    return (origin.packed or other.packed) and origin.facts.get("name") == other.facts.get("name")


def _fingerprint(batch: Batch) -> tuple[object, ...]:
    steps = batch.steps
    numbers = np.concatenate([batch.instances, batch.lengths, steps.starts, steps.evaluations, steps.values])
    return batch.cell, batch.setup, hashlib.sha256(numbers.tobytes()).digest()


def part_setups(origin: Origin) -> None:
    """Give each set-up of a label its own, if two meet in a cell. Otherwise they follow the problem."""
    algorithms: dict[str, str] = {}
    renamed: dict[int, str] = {}
    for label, described in origin.algorithms.items():
        batches = [batch for batch in origin.batches if batch.algorithm == label]
        setups = _setups(batches)
        distinct = list(dict.fromkeys(setups))
        cells = [batch.cell for batch in batches]
        if len(set(zip(cells, setups, strict=True))) == len(set(cells)):
            algorithms[label] = listing(filter(None, distinct), 4) or described
            if len(distinct) > 1:
                origin.warn(
                    Topic.SET_UPS, f"{label} has different set-ups in different cells. It counts as one."
                )
            continue
        for setup, suffix in zip(distinct, _suffixes(distinct), strict=True):
            name = f"{label} ({suffix})"
            while name in origin.algorithms or name in algorithms:
                name += "'"
            algorithms[name] = setup
            renamed |= {id(batch): name for batch, own in zip(batches, setups, strict=True) if own == setup}
        origin.warn(
            Topic.SET_UPS, f"{label} names {len(distinct)} set-ups, which count as different algorithms."
        )
    origin.algorithms = algorithms
    origin.batches = [
        replace(batch, algorithm=renamed[id(batch)]) if id(batch) in renamed else batch
        for batch in origin.batches
    ]


def _setups(batches: Sequence[Batch]) -> list[str]:
    """Return each batch's set-up. Folders described alike are two if their budgets plainly differ."""
    limits: defaultdict[tuple[Cell, str], list[int]] = defaultdict(list)
    for batch in batches:
        unsolved = batch.lengths[~batch.solved()]
        if len(unsolved) > 1 and unsolved.min() == unsolved.max():
            limits[batch.cell, batch.setup].append(unsolved[0])
    if all(max(found) < 1.5 * min(found) for found in limits.values()):
        return [batch.setup for batch in batches]
    folders = [Path(batch.file).parent for batch in batches]
    depth = next(n for n in itertools.count(1) if len({f.parts[-n:] for f in folders}) == len(set(folders)))
    return [
        ", ".join(filter(None, [batch.setup, "/".join(folder.parts[-depth:])]))
        for batch, folder in zip(batches, folders, strict=True)
    ]


def _suffixes(setups: Sequence[str]) -> Iterable[str]:
    """What sets each apart, if that is short; else a number."""
    parts = [setup.split(", ") for setup in setups]
    own = [", ".join(part for part in its if not all(part in other for other in parts)) for its in parts]
    if len(set(own)) == len(own) and max(map(len, own)) <= _LONGEST_SUFFIX:
        return [suffix or "plain" for suffix in own]
    return [f"set-up {number}" for number in range(1, len(setups) + 1)]


def pool(origin: Origin) -> None:
    """Leave one batch for each algorithm and cell. Experiments are often logged in parts."""
    parts: defaultdict[tuple[str, Cell], list[Batch]] = defaultdict(list)
    copied, spread = set(), set()
    for batch in origin.batches:
        earlier = parts[batch.algorithm, batch.cell]
        elsewhere = [other for other in earlier if Path(other.file).parent != Path(batch.file).parent]
        if any(_fingerprint(batch) == _fingerprint(other) for other in elsewhere):
            copied.add(batch.algorithm)
            continue
        if elsewhere:
            spread.add(batch.algorithm)
        earlier.append(batch)
    origin.batches = [pooled(batches) for batches in parts.values()]
    for label in sorted(copied):
        origin.warn(Topic.COPIES, f"Exact copies of logs of {label} were counted once.")
    for label in sorted(spread):
        text = f"Runs of {label} from several folders were pooled. To keep them apart, give each as a source."
        origin.warn(Topic.SET_UPS, text)
