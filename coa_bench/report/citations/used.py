"""The works behind some results, from what their sources record. A label is never evidence."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path

from coa_bench.analysis import Results, best2009
from coa_bench.logs.batch import COCO_DATA, IOH_LOGS, RESULT_FOLDER, Origin
from coa_bench.logs.read import finals
from coa_bench.logs.read.identify import FOREIGN_MABBOB, UNKNOWN_SUITE
from coa_bench.report.citations import credits
from coa_bench.report.citations.works import Work, works
from coa_bench.support.download import checksum

_COMMON_WORDS = ("classic", "engineering")  # in someone's table, they need not mean our suites


@dataclass
class Citations:
    reasons: dict[str, dict[str, None]] = field(default_factory=dict)  # by key, what the work is cited for
    unknown: list[str] = field(default_factory=list)  # what was used, and has no work that we know of
    versions: list[str] = field(default_factory=list)  # of coa_bench

    def add(self, reason: str, keys: Iterable[str] | None) -> None:
        if keys is None:
            self.unknown.append(reason)
        for key in keys or ():
            self.reasons.setdefault(key, {})[reason] = None

    def works(self) -> Iterator[Work]:
        for work in map(works().__getitem__, self.reasons):
            note = {"note": f"version {', '.join(self.versions)}"} if work.key == credits.HARNESS else {}
            yield work._replace(fields=work.fields | note)


def citations(results: Results, with_best_2009: bool = False) -> Citations:
    found = Citations(versions=_versions(results))
    origins = [origin for origin in results.origins if origin.batches]
    for origin in origins:
        data_set = _of_data_set(origin)
        for label in dict.fromkeys(batch.algorithm for batch in origin.batches):
            is_ours = origin.kind == RESULT_FOLDER
            found.add(label, _of_solver(origin.algorithms[label]) if is_ours else data_set)
    for suite, keys in _of_suites(origins).items():
        found.add(f"the suite {suite}" if suite != UNKNOWN_SUITE else "the functions of no named suite", keys)
    if with_best_2009:
        found.add(f'the line "{best2009.LABEL}"', credits.BEST_2009)
    if any(map(_was_tuned, origins)):
        found.add("the tuning", credits.TUNER)
    kinds = {origin.kind for origin in origins}
    if COCO_DATA in kinds:
        found.add("COCO's data", [credits.COCO])
    if kinds & {RESULT_FOLDER, IOH_LOGS}:
        found.add("ioh", [credits.IOH])
    found.add("this report", [credits.HARNESS])
    return found


def _of_solver(description: str) -> list[str] | None:
    """From a result folder's record, which reads "solver=pso, population=40, …"."""
    solver, *settings = re.split(r", (?=\w+=)", description)
    if (solver := solver.removeprefix("solver=")) not in credits.SOLVERS:
        return None
    return [
        *credits.SOLVERS[solver],
        *(
            variant.work
            for variant in credits.VARIANTS
            if variant.solver == solver and all(f"{k}={v}" in settings for k, v in variant.values.items())
        ),
    ]


def _of_data_set(origin: Origin) -> list[str] | None:
    sha256 = origin.kind == COCO_DATA and origin.packed and checksum(Path(origin.location))
    return [key for start, key in credits.DATA_SETS.items() if sha256 and sha256.startswith(start)] or None


def _of_suites(origins: Iterable[Origin]) -> dict[str, tuple[str, ...] | None]:
    found: dict[str, tuple[str, ...] | None] = {}
    for origin in origins:
        for suite, function, _ in sorted({batch.cell for batch in origin.batches}):
            if origin.kind == finals.KIND and suite in _COMMON_WORDS:
                found.setdefault(suite, None)
            elif (suite, function) not in credits.NOT_IN_THEIR_SUITES_PAPER:
                found[suite] = credits.SUITES.get("mabbob" if suite == FOREIGN_MABBOB else suite)
    return found


def _was_tuned(origin: Origin) -> bool:
    """The tuner's record on an algorithm is among its folder's notes."""
    notes = origin.notes if origin.kind == RESULT_FOLDER else ()
    return any(re.search(r": Tuned .* It took [\d,]+ trials?\b", note) for note in notes)


def _versions(results: Results) -> list[str]:
    """Those that made the runs, and the one that reports on them."""
    texts = [*(origin.facts.get("coa-bench", "") for origin in results.origins), version("coa-bench")]
    return list(dict.fromkeys(re.findall(r"\d+\.[0-9A-Za-z.+]+", " ".join(texts))))
