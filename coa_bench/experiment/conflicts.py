"""Finds the stored runs that a config would mix with runs of another kind."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import Any, NamedTuple

from coa_bench.config.experiment import Experiment
from coa_bench.experiment.change_checks import CHANGED, UNREPEATED
from coa_bench.experiment.inputs import Disk
from coa_bench.experiment.plan import PlannedCell, specs
from coa_bench.experiment.store.folder import Store
from coa_bench.experiment.store.record import FunctionKey, RunGroup
from coa_bench.experiment.sweep_setup import Request
from coa_bench.problems.suite import USER_SUITE
from coa_bench.support.errors import InputError
from coa_bench.support.phrases import listing
from coa_bench.user_code.code import IN_PYTHON

_EDITED = "file, or one that it imports, was edited"
_RECODED = "code was edited, or something that it imports or captures"


class Definitions:
    """What each label and each function means, according to some run groups."""

    def __init__(self, groups: Iterable[RunGroup]) -> None:
        self._by_key = {group.key: group for group in groups}
        self._by_function = {group.function_key: group for group in self._by_key.values()}
        self._by_label: defaultdict[str, list[RunGroup]] = defaultdict(list)
        for group in self._by_key.values():
            self._by_label[group.algorithm].append(group)

    def algorithm_changes(self, old: RunGroup) -> list[str]:
        namesakes = self._by_label.get(old.algorithm)
        if not namesakes:
            return []
        new = self._by_key.get(old.key) or next(
            (s for s in namesakes if s.budget == old.budget), namesakes[0]
        )
        if old.solver["solver"] != new.solver["solver"]:
            return [f"solver: {old.solver['solver']} → {new.solver['solver']}"]
        before, after = (
            {**s.solver["params"], "budget": s.budget, "the seed": s.seed, "the revision": s.solver_revision}
            for s in (old, new)
        )
        was, now = _sources(old), _sources(new)
        edited = [
            _edited(reference) for reference in now if was.get(reference, now[reference]) != now[reference]
        ]
        return [*map(str, _differences(before, after)), *edited]

    def function_changes(self, old: RunGroup) -> list[str]:
        new = self._by_function.get(old.function_key, old)
        return [
            f"{old.function_title}'s {_RECODED if change.keys == ('source',) else change}"
            for change in _differences(old.options, new.options)
        ]


def _sources(group: RunGroup) -> dict[str, str]:
    """The digests of a user's solver, or of the steps that they gave one of ours, by reference."""
    source = group.solver.get("source", {})
    if isinstance(source, str):
        return {group.solver["solver"]: source}
    return {group.solver["params"][role]: digest for role, digest in source.items()}


def _edited(reference: str) -> str:
    if reference.startswith(IN_PYTHON):
        return f"the code of {reference.removeprefix(IN_PYTHON)}, or a value that it captures, has changed"
    return f"{reference}'s {_EDITED}"


class _Difference(NamedTuple):
    keys: tuple[str, ...]  # the outermost first
    before: str
    after: str

    def __str__(self) -> str:
        return f"{' '.join(self.keys)}: {self.before} → {self.after}"


def _differences(old: dict[str, Any], new: dict[str, Any], *within: str) -> Iterator[_Difference]:
    """Compare as JSON, like a fingerprint: what differs there must never pass for the same here."""
    for key in old | new:
        if isinstance(old.get(key), dict) and isinstance(new.get(key), dict):
            yield from _differences(old[key], new[key], *within, str(key))
            continue
        before, after = (json.dumps(s[key], sort_keys=True) if key in s else "unset" for s in (old, new))
        if before != after:
            yield _Difference((*within, str(key)), before, after)


def describe_changes(changes: Iterable[tuple[RunGroup, list[str]]]) -> str:
    by_label: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for group, found in changes:
        by_label[group.algorithm].update(dict.fromkeys(found))
    labels: defaultdict[str, list[str]] = defaultdict(list)
    for label, changed in by_label.items():
        labels["; ".join(list(changed)[:8])].append(label)
    return "".join(f"\n  {listing(alike)}: {text}" for text, alike in list(labels.items())[:20])


class Outdated(NamedTuple):
    """The stored groups that must give way."""

    redefined: list[RunGroup]
    of_other_data: list[RunGroup]  # no fingerprint tells these from their successors


def outdated(
    store: Store,
    experiment: Experiment,
    request: Request,
    cells: list[PlannedCell],
    changed: Collection[FunctionKey | str] = (),
) -> Outdated:
    """Return the groups that must give way. If one has finished runs, that takes `force` on all of them.

    `changed` has the functions and the labels that `Checks` found to have changed.
    """
    asked = [spec.run_group for spec, _, _ in specs(experiment)]
    config, disk = Definitions(asked), Disk(experiment.folder, is_the_workers=not request.scheduler)
    labels = {cell.spec.run_group.algorithm for cell in cells}
    functions = {cell.spec.run_group.function_key for cell in cells}
    going = {group.key for group in left_behind(store, experiment)} if request.prune else set()
    going |= {group.key for group in superseded(store, experiment)}
    changes, found = [], Outdated([], [])
    # The config's own groups too: runs that were pruned or replaced come back with their definition.
    for group in {s.fingerprint: s for s in (*store.run_groups(), *asked) if store.run_ids(s)}.values():
        of_label, of_function = group.algorithm in labels, group.function_key in functions
        if group.key in going:
            continue
        settings = config.algorithm_changes(group) if of_label else []
        settings += config.function_changes(group) if of_function else []
        concerned = of_label or (of_function and group.suite == USER_SUITE)
        data = disk.changes(store.inputs(group)) if concerned else []
        if group.function_key in changed and not data:
            data = [f"{group.function_title} {CHANGED}"]
        elif group.algorithm in changed and not (settings or data):
            data = [UNREPEATED]
        if settings or data:
            (found.redefined if settings else found.of_other_data).append(group)
        if (settings or data) and store.finished(group):
            changes.append((group, settings + data))
    if changes:
        _require_force(store, changes, request, cells)
    return found


def _require_force(
    store: Store, changes: list[tuple[RunGroup, list[str]]], request: Request, cells: list[PlannedCell]
) -> None:
    problem = f"{store.folder} holds runs made with other settings:{describe_changes(changes)}\n"
    if not request.force:
        count = store.count(group for group, _ in changes)
        raise InputError(
            f"{problem}Use another name or --output to keep both. --force drops those runs ({count:,}), "
            "and computes all again unless you add --algorithm."
        )
    labels, selected = {cell.spec.run_group.algorithm for cell in cells}, defaultdict(set)
    for cell in cells:
        selected[cell.spec.run_group.key].update(cell.run_ids)
    selection = request.selection
    for group, _ in changes:
        left_out = selection.algorithm and group.algorithm not in labels
        if left_out or (selection.narrows_cells() and not selected[group.key] >= store.finished(group)):
            raise InputError(
                f"{problem}Replacing only the selected runs would mix the two. "
                f"Use --force on all the runs of '{group.algorithm}', or another name or --output."
            )


def superseded(store: Store, experiment: Experiment) -> list[RunGroup]:
    """The stored groups whose solver or function we have since corrected."""
    asked = {spec.run_group.key: spec.run_group for spec, _, _ in specs(experiment)}
    return [old for old in store.run_groups() if asked.get(old.key, old).corrects(old)]


def left_behind(store: Store, experiment: Experiment) -> list[RunGroup]:
    """The stored groups whose algorithm or function the config no longer has."""
    asked = {spec.run_group.key for spec, _, _ in specs(experiment)}
    return [group for group in store.run_groups() if group.key not in asked]
