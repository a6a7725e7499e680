"""The end of a command that changed a result folder: its files, and a summary."""

from collections.abc import Collection, Iterator, Sequence

from rich.console import Console

from coa_bench.cli.report import report_on
from coa_bench.cli.summary import show_best_found, show_summary
from coa_bench.engine.ledger import RunWarning
from coa_bench.experiment.plan import PlannedCell
from coa_bench.experiment.run_warnings import run_warnings
from coa_bench.experiment.store.folder import Store
from coa_bench.experiment.store.record import Record, RunGroup
from coa_bench.logs.read.result_folder import planned_runs
from coa_bench.logs.write.export import MAXIMISED_UPLOAD, RUNS_TABLE, UPLOAD, exporting, renew
from coa_bench.logs.write.points import POINTS_TABLE
from coa_bench.support.files import shell_word


def write_outputs(
    store: Store,
    console: Console,
    report: bool,
    cells: Sequence[PlannedCell] | None = (),
    said: Collection[str] = (),
) -> None:
    """Write the whole folder's files, a summary and the report.

    These two cover `cells`: by default every stored run, and with None those that the config asks for.
    """
    folder = store.folder
    with exporting(store):
        for name, copy in renew(store).items():
            console.print(f"{name} did not match the store, and is made anew. The edited file is now {copy}.")
        if not store.run_groups():
            return
        orders = show_best_found(_runs(store, cells, only_real=True), console)
        show_summary(_runs(store, cells), orders, console)
        console.print(f"Runs    {folder / RUNS_TABLE}\nPoints  {folder / POINTS_TABLE}")
        console.print(f"Upload  {folder / UPLOAD}")
        if (folder / MAXIMISED_UPLOAD).exists():
            console.print(f"        {folder / MAXIMISED_UPLOAD}, apart: IOHanalyzer cannot mix the two")
        if report and (cells is not None or any(planned_runs(store, one) for one in store.run_groups())):
            report_on([folder], folder, console, said=said, only_planned=cells is None)
        else:
            own = (run_group for run_group in store.run_groups() if "source" in run_group.solver)
            found = (warning for group in own for warning in run_warnings(group, store.records(group)))
            for text in dict.fromkeys(text for kind, text in found if kind is RunWarning.IDENTICAL_RUNS):
                console.print(f"Note: {text}")


def tell_of_stale_report(store: Store, console: Console) -> None:
    state = (
        "The report is out of date. Renew it"
        if (store.folder / "report.html").exists()
        else "Make the report"
    )
    console.print(f"{state} with: coa-bench report {shell_word(store.folder)}")


def _runs(
    store: Store, cells: Sequence[PlannedCell] | None, only_real: bool = False
) -> Iterator[tuple[RunGroup, Record]]:
    selected = [(cell.spec.run_group, cell.run_ids) for cell in cells or ()]
    for run_group, run_ids in selected or [
        (group, planned_runs(store, group) if cells is None else list(store.run_ids(group)))
        for group in store.run_groups()
    ]:
        if run_group.is_real or not only_real:
            yield from (
                (run_group, store.record(run_group, run_id))
                for run_id in run_ids
                if run_id in store.run_ids(run_group)
            )
