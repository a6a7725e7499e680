"""The command line. Each command imports its own code, so that `--help` and config errors are quick."""

import atexit
import gc
import io
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from coa_bench.cli import options
from coa_bench.cli.exits import interrupt_on_signals
from coa_bench.cli.help_text import command, examples

if TYPE_CHECKING:
    from rich.console import Console

app = typer.Typer(
    help="Benchmark the Coyote Optimization Algorithm, its rivals and your own solver.",
    epilog=examples("init", "run quick.yaml", "run --help"),
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


def _console() -> "Console":
    from coa_bench.cli.terminal import make_console

    return make_console()


def _show_version(asked: bool) -> None:
    if asked:
        from coa_bench.experiment.provenance import versions

        print(f"coa-bench {versions()['coa-bench']}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    pass


@command(app, "quick.yaml", "quick.yaml --algorithm PSO --function 1-3 --force")
def run(
    config: options.ConfigOrFolder,
    output: options.Output = None,
    workers: options.Workers = None,
    algorithm: options.Algorithms = None,
    function: options.Functions = None,
    dimension: options.Dimensions = None,
    instance: options.Instances = None,
    run: options.Runs = None,
    force: options.Force = False,
    no_report: options.NoReport = False,
    dry_run: options.DryRun = False,
    scheduler: options.Scheduler = None,
    prune: options.Prune = False,
    allow_code: options.AllowCode = False,
) -> None:
    """Run an experiment, and write its logs and report.

    A run is one search by one algorithm on one function. Each is stored as it ends, so the same command goes
    on where it stopped. If you select only some runs, no report is written.
    """
    from coa_bench.cli.config_or_folder import opened

    with opened(config, output, allow_code) as (experiment, output):
        from coa_bench.cli.run import run_experiment
        from coa_bench.experiment.plan import Selection
        from coa_bench.experiment.sweep_setup import Request

        selection = Selection.of(algorithm, function, dimension, instance, run)
        request = Request(output, selection, workers, force, not no_report, scheduler, prune)
        if dry_run:
            from coa_bench.cli.dry_run import show_dry_run

            show_dry_run([(experiment, request)], _console())
        else:
            run_experiment(experiment, request, _console())


@command(app, "results/quick --control PSO", "results/quick coco:BIPOP-CMA-ES --output results/versus")
def report(
    sources: options.Sources,
    output: options.ReportFolder = None,
    control: options.Control = None,
    budget: options.Budget = None,
    threshold: options.Threshold = None,
    columns: options.Columns = None,
    algorithm: options.Algorithms = None,
    suite: options.Suites = None,
    function: options.Functions = None,
    dimension: options.Dimensions = None,
    rename: options.Rename = None,
    x_axis: options.XAxis = None,
    label: options.Label = None,
) -> None:
    """Compare finished runs in one report.

    It writes report.html, with its figures, its tables and the papers to cite.
    """
    from coa_bench.cli.report import report_on

    report_on(
        sources,
        output,
        _console(),
        control=control,
        budget=budget,
        threshold=threshold,
        columns=columns,
        algorithm=algorithm,
        suite=suite,
        function=function,
        dimension=dimension,
        rename=rename,
        x_axis=x_axis,
        label=label,
    )


@command(
    app,
    "quick.yaml --algorithm PSO --function 3 --dimension 2",
    "results/quick --algorithm PSO,ABC --function 3 --dimension 2",
)
def inspect(
    config: options.ConfigOrFolder,
    algorithm: options.Inspected,
    function: options.OneFunction,
    dimension: options.OneDimension,
    instance: options.OneInstance = None,
    run: options.OneRun = 1,
    output: options.Output = None,
    figures: options.Figures = None,
    allow_code: options.AllowCode = False,
) -> None:
    """Replay one run, and draw what its population did.

    Given several algorithms, it draws their diversity, exploration and exploitation in one figure.
    """
    from coa_bench.cli.config_or_folder import opened

    figures = figures.absolute() if figures and allow_code else figures
    with opened(config, output, allow_code) as (experiment, output):
        from coa_bench.cli.inspect import inspect_runs
        from coa_bench.experiment.plan import Selection
        from coa_bench.experiment.sweep_setup import Request

        selection = Selection.of(algorithm, function, dimension, instance, run)
        inspect_runs(experiment, Request(output, selection), _console(), figures)


@command(app, "results/quick", "results/mine --runs 50 --allow-code")
def verify(
    folder: options.Verified,
    runs: options.Replays = 10,
    allow_code: options.AllowCode = False,
    workers: options.Workers = None,
) -> None:
    """Check a result folder, and change nothing in it.

    It holds the files against the stored runs, and replays a sample of those. The exit status is 1 if
    anything differs.
    """
    from coa_bench.cli.verify import verify_folder

    verify_folder(folder, runs, allow_code, workers, _console())


@command(app, "cec2017.yaml", "cec2017.yaml --algorithm COA --dimension 10")
def complexity(
    config: options.Config,
    output: options.ComplexityFolder = None,
    algorithm: options.Algorithms = None,
    dimension: options.RuleDimensions = None,
) -> None:
    """Measure the CEC competitions' table of T0, T1 and T2.

    It times the config's algorithms as the rules of the config's CEC suites say. Keep the machine idle.
    """
    from coa_bench.config.load import load_config

    experiment = load_config(config)

    from coa_bench.cli.complexity import measure_complexity

    measure_complexity(experiment, algorithm or [], dimension or [], output, _console())


@command(app, "coa_pso.yaml --trials 50")
def tune(
    config: options.Config,
    trials: options.Trials = None,
    output: options.TuningFolder = None,
    workers: options.Workers = None,
    force: options.ForceTrials = False,
    dry_run: options.DryRun = False,
    scheduler: options.Scheduler = None,
) -> None:
    """Search for good values of the algorithms' parameters.

    It tries what the config lists under 'tune:', and writes the best values to tuned.yaml, a config for
    'coa-bench run'. 'coa-bench init coa_pso' writes a config to start from.
    """
    from coa_bench.cli.tune import tune_config
    from coa_bench.experiment.sweep_setup import Request

    request = Request(output, workers=workers, force=force, scheduler=scheduler)
    tune_config(config, trials, request, dry_run, _console())


@command(app, "results/part1 results/part2 --output results/all")
def merge(
    sources: options.Folders, output: options.MergedFolder, no_report: options.NoReport = False
) -> None:
    """Join result folders that were made from one config."""
    from coa_bench.cli.merge import merge_folders

    merge_folders(sources, output, not no_report, _console())


@command(app, "course_report", "thesis --judge-only")
def replicate(
    study: options.Study,
    output: options.StudyFolder = None,
    workers: options.Workers = None,
    algorithm: options.Algorithms = None,
    function: options.Functions = None,
    dimension: options.Dimensions = None,
    instance: options.Instances = None,
    run: options.Runs = None,
    force: options.Force = False,
    judge_only: options.JudgeOnly = False,
    dry_run: options.DryRun = False,
    scheduler: options.Scheduler = None,
) -> None:
    """Repeat a paper's experiment, and judge its claims."""
    from coa_bench.studies import find_study

    chosen = find_study(study)

    from coa_bench.cli.replicate import forecast_replication
    from coa_bench.cli.replicate import replicate as judge
    from coa_bench.experiment.plan import Selection
    from coa_bench.experiment.sweep_setup import Request

    selection = Selection.of(algorithm, function, dimension, instance, run)
    request = Request(output, selection, workers, force, False, scheduler)
    if dry_run:
        forecast_replication(chosen, request, _console())
    else:
        judge(chosen, request, not judge_only, _console())


@command(app, "coa gwo", "my_solvers.py:hill_climb", "quick.yaml")
def diagnose(
    solvers: options.Solvers = None,
    output: options.DiagnosisFolder = None,
    workers: options.Workers = None,
    force: options.Force = False,
    scheduler: options.Scheduler = None,
) -> None:
    """Test solvers for biases that test functions may reward.

    It asks whether each favours the centre of the box or another part of it, and whether it depends on the
    axes or on the scale of the values. The verdicts go to diagnosis.html and diagnosis.csv.
    """
    from coa_bench.cli.diagnose import diagnose_solvers
    from coa_bench.experiment.sweep_setup import Request

    request = Request(output, workers=workers, force=force, scheduler=scheduler)
    diagnose_solvers(solvers or [], request, _console())


@command(app, "coa gwo")
def centre_bias(
    solvers: options.Solvers = None,
    output: options.BiasFolder = None,
    workers: options.Workers = None,
    function: options.Functions = None,
    run: options.Runs = None,
    force: options.Force = False,
    scheduler: options.Scheduler = None,
) -> None:
    """Test whether solvers favour the centre of the search box.

    This is the first test of 'diagnose' alone, at the size of Kudela's paper and with his ratio.
    """
    from coa_bench.cli.diagnose import measure_centre_bias
    from coa_bench.experiment.plan import Selection
    from coa_bench.experiment.sweep_setup import Request

    request = Request(output, Selection.of(None, function, None, None, run), workers, force, False, scheduler)
    measure_centre_bias(solvers or [], request, _console())


@command(app, "", "bbob")
def init(name: options.Bundled = "quick") -> None:
    """Write a ready-made config into the current folder."""
    from coa_bench.config.bundled import copy_bundled

    written = copy_bundled(name, Path())
    print(f"Wrote {', '.join(map(str, written))}. Run it with: coa-bench run {written[0]}")


@command(app, "", "coa")
def list_(name: options.Listed = None) -> None:
    """Show the solvers, parameters, suites and configs."""
    from coa_bench.cli.listing import list_everything

    list_everything(_console(), name)


def main() -> None:
    interrupt_on_signals()
    # Searching the libraries for garbage, as they load and again at exit, is a fifth of a short command.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a label that the console cannot show
    app(prog_name="coa-bench")
