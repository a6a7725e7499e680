"""`merge`: one result folder from several."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import ExitStack, closing
from itertools import combinations
from pathlib import Path

from rich.console import Console

from coa_bench.cli.write_outputs import tell_of_stale_report, write_outputs
from coa_bench.experiment.change_checks import probes_differ
from coa_bench.experiment.conflicts import Definitions, describe_changes
from coa_bench.experiment.inputs import differing
from coa_bench.experiment.provenance import version_changes, versions
from coa_bench.experiment.reopening import built_in_spec
from coa_bench.experiment.replays import version_checks
from coa_bench.experiment.snapshot import copy_snapshot
from coa_bench.experiment.store.folder import Store, is_result_folder
from coa_bench.experiment.store.record import RunGroup
from coa_bench.experiment.workers.local import LocalWorkers, usable_cores
from coa_bench.logs.write.export import check_folder_is_free
from coa_bench.support.errors import InputError
from coa_bench.support.phrases import counted


def merge_folders(sources: Sequence[Path], output: Path, report: bool, console: Console) -> None:
    """Copy the sources' runs into `output`, which may be new or a result folder whose runs stay."""
    check_folder_is_free(output)
    with ExitStack() as stack:
        stores = [stack.enter_context(Store.open(folder)) for folder in sources]
        present = [stack.enter_context(Store.open(output))] if is_result_folder(output) else []
        for first, second in combinations([*present, *stores], 2):
            _refuse_conflicts(first, second)
        _refuse_other_versions([*present, *stores], console)
        merged = stack.enter_context(Store.open(output, writable=True))
        added = 0
        for store in stores:
            if store.damage:
                console.print(store.damage_notice())
            added += _copy(store, merged)
        console.print(f"Added {counted(added, 'run')} to {output}.")
        write_outputs(merged, console, report)
        if added and not report:
            tell_of_stale_report(merged, console)


def _refuse_conflicts(first: Store, second: Store) -> None:
    theirs, names = Definitions(second.run_groups()), f"{first.folder} and {second.folder}"
    their_files = {name: digest for s in second.run_groups() for name, digest in second.inputs(s).items()}

    def edited(group: RunGroup) -> list[str]:
        files = [f"the data file {name} differs" for name in differing(first.inputs(group), their_files)]
        moved = not files and probes_differ(first, second, group)
        return [f"{group.function_title} gave other values at the same point"] if moved else files

    changes = [
        (s, found)
        for s in first.run_groups()
        if (found := theirs.algorithm_changes(s) + theirs.function_changes(s) + edited(s))
    ]
    if changes:
        raise InputError(
            f"{names} were made with different settings:{describe_changes(changes)}\n"
            "To compare them instead, give both to 'report'."
        )
    for group in first.run_groups():
        for run_id in sorted(first.finished(group) & second.finished(group)):
            if not first.record(group, run_id).same_result(second.record(group, run_id)):
                raise InputError(
                    f"{names} have different results for {group.describe(run_id)}. "
                    "Compare the versions in their experiment.json, and rerun one with --force."
                )


def _refuse_other_versions(stores: list[Store], console: Console) -> None:
    """Replay a run of each folder's, where different versions made a group that needs no code."""
    made_by: defaultdict[bytes, set[object]] = defaultdict(set)
    for store in stores:
        for group in store.run_groups():
            used = (store.repeating_versions(group, run_id) for run_id in store.finished(group))
            made_by[group.fingerprint].update(frozenset(one.items()) for one in used)
    with closing(LocalWorkers(usable_cores(), None, console.print)) as workers:
        for store in stores:
            mixed = (group for group in store.run_groups() if len(made_by[group.fingerprint]) > 1)
            specs = filter(None, (built_in_spec(g, min(store.run_ids(g)).dimension) for g in mixed))
            tasks = list(version_checks(store, specs, versions()))
            for task, outcome in filter(None, workers.run(iter(tasks))):
                if outcome.changed:
                    group = task.spec.run_group
                    changes = version_changes(versions(), store.versions_of(group, task.run_id))
                    raise InputError(
                        f"{group.describe(task.run_id)} in {store.folder} was made with {changes}, and does "
                        "not repeat here. Run that folder again with --force, or give them all to 'report'."
                    )


def _copy(source: Store, merged: Store) -> int:
    if not merged.config and source.config:
        merged.note("config", config=source.config)
    copy_snapshot(source, merged)
    shown = {group.fingerprint for group in merged.run_groups()}
    for group in source.run_groups():
        if group.fingerprint not in shown and merged.run_ids(group):  # pruned, and so unchecked
            merged.withdraw(group, merged.run_ids(group))
    return merged.copy_from(source, source.run_groups())
