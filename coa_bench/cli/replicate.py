"""`replicate`: run a paper's experiment, and show the verdicts on its claims."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from rich.console import Console

from coa_bench.cli.dry_run import show_dry_run
from coa_bench.cli.run import run_experiment
from coa_bench.cli.terminal import show_table
from coa_bench.experiment.sweep_setup import Request
from coa_bench.studies import Study
from coa_bench.studies.old_folders import migrated_copy
from coa_bench.studies.replication import Replication


def forecast_replication(study: Study, request: Request, console: Console) -> None:
    parent, jobs = request.output or Path("results"), []
    with TemporaryDirectory(prefix="copy-for-dry-run-") as scratch:
        for name, (config, its_request) in Replication(study, parent).jobs(request).items():
            folder = migrated_copy(parent / name, config, Path(scratch))
            jobs.append((config, replace(its_request, output=folder)))
        show_dry_run(jobs, console)


def replicate(study: Study, request: Request, compute: bool, console: Console) -> None:
    replication = Replication(study, request.output or Path("results"))
    if compute:
        replication.compute(request, partial(run_experiment, console=console), console.print)
    # Six columns would leave a word or two a line, so each cell has a second part below its first.
    rows = [
        (
            f"{claim.claim}\npaper: {claim.paper}",
            "\n".join(filter(None, [claim.ours, claim.size, claim.cause and f"cause: {claim.cause}"])),
            claim.verdict,
        )
        for claim in replication.judge()
    ]
    show_table(console, ("claim", "ours", "verdict"), rows, ruled=True)
    console.print(f"Claims, and the figures behind them: {replication.folder}")
