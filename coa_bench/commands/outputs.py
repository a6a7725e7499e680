"""The end of a command that changed a result folder: its files, and a summary."""

import math
import shlex
import statistics
from collections import defaultdict

from rich.console import Console

from coa_bench.commands.report import report_on
from coa_bench.commands.terminal import show_table
from coa_bench.experiment.store import Store
from coa_bench.logs.batch import FINAL_TARGET
from coa_bench.logs.export import RUNS_TABLE, UPLOAD, export, exporting

_MOST_ROWS = 40


def tell_of_damage(store: Store, console: Console) -> None:
    if store.damage:
        console.print(
            f"The store in {store.folder} has {len(store.damage)} damaged or unfinished entries. "
            "Every whole run is kept; 'run' computes the lost ones again."
        )


def write_outputs(store: Store, console: Console, report: bool) -> None:
    folder = store.folder
    with exporting(store):
        export(store)
        if not store.series():
            return
        _show_summary(store, console)
        console.print(f"Runs    {folder / RUNS_TABLE}\nUpload  {folder / UPLOAD}")
        if report:
            report_on([folder], folder, console)


def tell_of_stale_report(store: Store, console: Console) -> None:
    state = (
        "The report is out of date. Renew it"
        if (store.folder / "report.html").exists()
        else "Make the report"
    )
    console.print(f"{state} with: python -m coa_bench report {shlex.quote(str(store.folder))}")


def _show_summary(store: Store, console: Console) -> None:
    errors, evaluations = defaultdict(list), defaultdict(list)
    for series in store.series():
        for record in store.records(series):
            errors[series.algorithm].append(record.error)
            evaluations[series.algorithm].append(record.evaluations)
    rows = []
    for label, found in list(errors.items())[:_MOST_ROWS]:
        known = [error for error in found if not math.isnan(error)]
        solved = f"{sum(error <= FINAL_TARGET for error in known):,}" if known else "-"
        median = f"{statistics.median(known):.2e}" if known else "-"
        rows.append(
            (label, f"{len(found):,}", solved, median, f"{statistics.fmean(evaluations[label]):,.0f}")
        )
    if len(errors) > _MOST_ROWS:
        rows.append((f"and {len(errors) - _MOST_ROWS} more", "", "", "", ""))
    show_table(console, ("algorithm", "runs", "reached 1e-8", "median error", "mean evaluations"), rows)
