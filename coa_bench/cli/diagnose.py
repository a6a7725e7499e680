"""`diagnose`, and `centre-bias`, which is its first test at a larger size."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from rich.console import Console

from coa_bench.cli.progress import Terminal
from coa_bench.cli.run import raise_if_failed
from coa_bench.cli.terminal import show_table
from coa_bench.cli.write_outputs import write_outputs
from coa_bench.config.experiment import Experiment
from coa_bench.diagnosis import protocol
from coa_bench.diagnosis.page import PAGE, TABLE, write_diagnosis
from coa_bench.diagnosis.protocol import Runs
from coa_bench.diagnosis.ratios import BIASED_ABOVE, LEAST_FUNCTIONS, LEAST_RUNS, bias_table, error_ratios
from coa_bench.diagnosis.verdicts import TESTS
from coa_bench.experiment.progress import Failure
from coa_bench.experiment.runner import Runner
from coa_bench.experiment.sweep_setup import Request
from coa_bench.logs.write.export import check_folder_is_free
from coa_bench.support.files import write_table


def diagnose_solvers(solvers: Sequence[str], request: Request, console: Console) -> None:
    parts = protocol.all_tests(protocol.full_size(solvers))
    folder = request.folder(parts[protocol.CENTRED])
    runs, failures = _compute(parts, folder, request, console, export=False)
    findings = {label: {name: test(its) for name, test in TESTS.items()} for label, its in runs.items()}
    write_diagnosis(findings, folder)
    rows = [
        (label, *(diagnosis.verdict for diagnosis in found.values())) for label, found in findings.items()
    ]
    show_table(console, ("algorithm", *TESTS), rows)
    console.print("Dependence on the axes (rotation) is a property, and no fault.")
    console.print(f"Page   {folder / PAGE}\nTable  {folder / TABLE}")
    raise_if_failed(failures)


def measure_centre_bias(solvers: Sequence[str], request: Request, console: Console) -> None:
    experiment = protocol.full_size(solvers)
    folder = request.folder(experiment)
    runs, failures = _compute(protocol.centre_test(experiment), folder, request, console, export=True)
    write_table(folder / "ratios.csv", ratios := error_ratios(runs))
    write_table(folder / "centre_bias.csv", table := bias_table(ratios, runs))
    shown = table.drop(columns="biased").assign(ratio=table["ratio"].map("{:.3g}".format))
    show_table(console, list(shown.columns), shown.itertuples(index=False))
    console.print(
        f"The ratio is the geometric mean of shifted over centred errors. Above {BIASED_ABOVE} is biased, "
        f"as is a solver that the centre test of 'diagnose' flags on these runs.\nA verdict needs "
        f"{LEAST_FUNCTIONS} functions with {LEAST_RUNS} runs each, none cut short.\nTables: {folder}"
    )
    raise_if_failed(failures)


def _compute(
    parts: dict[str, Experiment], folder: Path, request: Request, console: Console, export: bool
) -> tuple[dict[str, Runs], list[Failure]]:
    """Compute the runs that each part's folder lacks, and return all by solver."""
    runs: dict[str, Runs] = defaultdict(dict)
    terminal, failures = Terminal(console), []
    for name, experiment in parts.items():
        runner = Runner(experiment, replace(request, output=folder / name), terminal)
        check_folder_is_free(runner.folder)
        with runner.computed() as store:
            if export:
                write_outputs(store, console, False, None if request.everything else runner.cells)
            for label, found in protocol.stored_runs(store, experiment, runner.cells).items():
                runs[label][name] = found
        failures += runner.tally.failures
    return runs, failures
