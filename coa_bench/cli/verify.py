"""`verify`: hold a result folder's files against its store, and its store against replayed runs."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path

from rich.console import Console

from coa_bench.config.experiment import Experiment
from coa_bench.experiment.plan import RunSpec, specs
from coa_bench.experiment.reopening import built_in_spec, has_code, reopened
from coa_bench.experiment.replays import differences, sample
from coa_bench.experiment.snapshot import Snapshot, held_files
from coa_bench.experiment.store.folder import Store
from coa_bench.experiment.store.record import RunGroup
from coa_bench.experiment.sweep_setup import Request
from coa_bench.experiment.workers.local import LocalWorkers
from coa_bench.logs.write.verification import compare_outputs
from coa_bench.report.publish import unchanged_files
from coa_bench.support.errors import InputError, RunsFailed
from coa_bench.support.phrases import counted, listing

_MOST_SHOWN = 10
_LEEWAY = 5  # times the time limit, since this machine may be slower


def verify_folder(folder: Path, runs: int, allow_code: bool, workers: int | None, console: Console) -> None:
    """Print what was checked, and raise `RunsFailed` with all that differs. `folder` is only read."""
    if runs < 0:
        raise InputError(f"--runs cannot be {runs}. Give 0 or more.")
    request = Request(workers=workers)
    with Store.open(folder.absolute()) as store:
        faults = list(_check_files(store, console))
        if missing := store.missing():
            console.print(f"The config asks for {counted(len(missing), 'more run')} than the store has.")
        if runs:
            faults += _replay(store, runs, allow_code, request.local_workers, console)
    if faults:
        more = [f"and {len(faults) - _MOST_SHOWN:,} more"] if len(faults) > _MOST_SHOWN else []
        raise RunsFailed("\n  ".join([f"{folder} does not verify.", *faults[:_MOST_SHOWN], *more]))


def _check_files(store: Store, console: Console) -> Iterator[str]:
    if store.damage:
        yield f"store/ has {len(store.damage)} damaged or unfinished entries"
    held = held_files(store)
    files = compare_outputs(store) | {
        place: "" if place in held else "was changed or removed" for place in Snapshot.of(store).files
    }
    yield from (f"{name} {difference}" for name, difference in files.items() if difference)
    matching = sum(not difference for difference in files.values())
    runs = counted(store.count(store.run_groups()), "run")
    console.print(f"{matching:,} of {counted(len(files), 'file')} match the store, which has {runs}.")
    if report := unchanged_files(store.folder):
        yield from (f"{name} is not as the report wrote it" for name, same in report.items() if not same)
        console.print(f"{sum(report.values()):,} of {len(report):,} files of the report match its checksums.")


def _replay(store: Store, runs: int, allow_code: bool, workers: int, console: Console) -> Iterator[str]:
    snapshot, experiment = Snapshot.of(store), None
    needs_code = any(map(has_code, store.run_groups()))
    with ExitStack() as stack:
        obstacle = "the folder does not hold their code"
        if needs_code and snapshot.files:
            obstacle = "their code runs only with --allow-code"
            if allow_code:
                try:
                    experiment = stack.enter_context(reopened(store.folder, allow_code))
                    obstacle = "the folder no longer holds their code"
                except InputError as error:
                    obstacle = str(error).rstrip(".")
        found, passed_over = _specs(store, experiment, obstacle)
        tasks = sample(store, found, runs)
        for suite in {task.spec.suite.name: task.spec.suite for task in tasks}.values():
            suite.prepare()
        limit = experiment.time_limit * _LEEWAY if experiment and experiment.time_limit else None
        with closing(LocalWorkers(workers, limit, console.print)) as pool, console.status("Replaying"):
            faults = list(differences(store, tasks, pool, snapshot.left_out))
    console.print(
        f"{len(tasks) - len(faults):,} of {counted(len(tasks), 'replayed run')} came out as stored."
    )
    for reason, groups in passed_over.items():
        labels = listing(dict.fromkeys(group.algorithm for group in groups))
        console.print(f"Not open to replay: {counted(store.count(groups), 'run')} of {labels}; {reason}.")
    yield from faults
    if needs_code and snapshot.files and not tasks:
        yield "no run was replayed"


def _specs(
    store: Store, experiment: Experiment | None, obstacle: str
) -> tuple[list[RunSpec], dict[str, list[RunGroup]]]:
    """Return the specs of the stored groups that can be replayed, and the others by the reason why not."""
    asked = {spec.run_group.fingerprint: spec for spec, _, _ in specs(experiment)} if experiment else {}
    found, passed_over = [], defaultdict(list)
    for group in store.run_groups():
        dimension = min(store.run_ids(group)).dimension
        if spec := asked.get(group.fingerprint) if has_code(group) else built_in_spec(group, dimension):
            found.append(spec)
        else:
            reason = "their solver or function was corrected since, or is not installed"
            passed_over[obstacle if has_code(group) else reason].append(group)
    return found, passed_over
