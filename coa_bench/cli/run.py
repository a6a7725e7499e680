"""`run`: compute what a result folder lacks, then write its outputs."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from rich.console import Console

from coa_bench.cli.progress import Terminal
from coa_bench.cli.write_outputs import tell_of_stale_report, write_outputs
from coa_bench.config.experiment import Experiment
from coa_bench.experiment.progress import Failure
from coa_bench.experiment.runner import Runner
from coa_bench.experiment.sweep_setup import Request
from coa_bench.logs.write.export import check_folder_is_free
from coa_bench.support.errors import RunsFailed
from coa_bench.support.phrases import counted


def run_experiment(experiment: Experiment, request: Request, console: Console) -> Path:
    terminal = Terminal(console)
    runner = Runner(experiment, request, terminal)
    check_folder_is_free(runner.folder)
    with runner.computed() as store:
        tally = runner.tally
        if tally.changed:
            console.print("The new results differ from those that they replace.")
        elif tally.unchanged:
            console.print(f"{counted(tally.unchanged, 'run')} came out exactly as stored.")
        report = request.report and request.everything
        write_outputs(store, console, report, None if request.everything else runner.cells, terminal.said)
        if (runner.pruned or tally.failures or tally.stored > tally.unchanged) and not report:
            tell_of_stale_report(store, console)
    raise_if_failed(tally.failures, tally.abandoned.items())
    return runner.folder


def raise_if_failed(failures: Sequence[Failure], abandoned: Iterable[tuple[str, int]] = ()) -> None:
    """Raise if a run failed. `abandoned` counts the untried runs of each algorithm that was given up."""
    if failures:
        head = f"{counted(len(failures), 'run')} failed; the same command tries them again. The first:"
        untried = (
            f"'{a}' failed every time, so its other {runs:,} runs were not tried." for a, runs in abandoned
        )
        raise RunsFailed("\n  ".join([head, str(failures[0]), *untried]))
