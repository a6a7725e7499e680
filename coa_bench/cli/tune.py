"""`tune`: search the parameters under `tune:`, and write a config with those found."""

from collections.abc import Sequence
from pathlib import Path

from rich.console import Console

from coa_bench.cli.progress import Terminal
from coa_bench.cli.terminal import show_table
from coa_bench.cli.tune_dry_run import forecast_tuning
from coa_bench.config.document import read_document
from coa_bench.config.limits import MAX_RUNS, MAX_TRIALS
from coa_bench.config.load import read_experiment
from coa_bench.config.tuning import without_optimum
from coa_bench.experiment.sweep_setup import Request
from coa_bench.logs.write.export import check_can_be_folder
from coa_bench.support.errors import InputError
from coa_bench.support.files import folder_name, shell_word, write_text
from coa_bench.support.phrases import counted, listing
from coa_bench.tuning.page import PAGE, PAGE_MARK, TABLE, TABLE_MARK, write_page, write_trials
from coa_bench.tuning.reuse import reuse_untuned_runs, tested_solvers
from coa_bench.tuning.scores import MEASURES
from coa_bench.tuning.search import FINALISTS, ParameterSearch
from coa_bench.tuning.training import Training
from coa_bench.tuning.trial_runner import running
from coa_bench.tuning.tuned_config import MARK, TUNED, tuned_config


def tune_config(config: Path, trials: int | None, request: Request, dry_run: bool, console: Console) -> None:
    root = read_document(config)
    experiment = read_experiment(root, config)
    trials = experiment.tuning.trials if trials is None else trials
    if not 1 <= trials <= MAX_TRIALS:
        raise InputError(f"--trials cannot be {trials}. Give 1 to {MAX_TRIALS:,}.")
    training, unknown = Training(experiment), without_optimum(experiment.problem_sets)
    tunable = [(algorithm, algorithm.space) for algorithm in experiment.algorithms if algorithm.space]
    if not tunable:
        raise root.mapping("the config")["algorithms"].error(
            "no algorithm has a 'tune:'. Give one a line such as 'tune: {packs: {from: 2, to: 40}}'."
        )
    if (runs := len(tunable) * (trials + 1 + FINALISTS) * training.runs_of_a_trial) > MAX_RUNS:
        raise InputError(f"this makes {runs:,} runs; the limit is {MAX_RUNS:,}. Give fewer --trials.")
    folder = request.output or Path("results") / folder_name(f"{experiment.name}-tuning")
    _check_folder(folder, config)
    measure = experiment.tuning.measure or ("rank" if unknown else "aocc")
    searches = [ParameterSearch(algorithm, space, training, measure) for algorithm, space in tunable]

    _announce(searches, trials, runs, console)
    if unknown and not experiment.tuning.measure:
        console.print(f"AOCC needs an optimum, and none is known for {listing(unknown)}.")
    console.print(f"The measure is {MEASURES[measure].title}: {MEASURES[measure].meaning}.")
    if dry_run:
        forecast_tuning(searches, trials, request, folder, console)
        return
    with running(experiment, request, folder, runs, Terminal(console)) as runner:
        for search in searches:
            search.run(runner, trials)
    write_text(folder / TUNED, tuned_config(root, experiment, searches, folder, tested_solvers(experiment)))
    write_trials(searches, folder)
    write_page(searches, trials, folder)
    _summarise(searches, trials, console)
    console.print(f"Which parameters matter: {folder / PAGE}")
    if reused := reuse_untuned_runs(experiment):
        console.print(f"The test reuses {counted(reused, 'run')} from {Request().folder(experiment)}.")
    console.print(f"Test the values found with: coa-bench run {shell_word(folder / TUNED)}")


def _check_folder(folder: Path, config: Path) -> None:
    check_can_be_folder(folder)
    for path, mark in ((folder / TUNED, MARK), (folder / PAGE, PAGE_MARK), (folder / TABLE, TABLE_MARK)):
        if path.exists() and (
            path.is_dir() or path.samefile(config) or mark.encode() not in path.read_bytes()
        ):
            raise InputError(
                f"{path} is not the tuner's to replace. Move it away, or choose another --output."
            )


def _announce(searches: Sequence[ParameterSearch], trials: int, runs: int, console: Console) -> None:
    training = searches[0].training
    for search in searches:
        axes = "; ".join(f"{key}: {axis}" for key, axis in search.space.axes.items())
        console.print(f"Tuning {search.algorithm.label}. {axes}.")
    cells = [
        (s, cell)
        for s in searches
        for cell in zip(training.cells(s.algorithm, False), s.budgets, strict=True)
    ]
    evaluations = (trials + 1 + FINALISTS) * sum(len(cell.run_ids) * budget for _, (cell, budget) in cells)
    console.print(f"Training on {training}.")
    console.print(
        f"Each algorithm gets {counted(trials, 'trial')} of {training.runs_of_a_trial:,} runs, and a final: "
        f"in all up to {runs:,} runs and about {evaluations:,} evaluations."
    )
    if any(not cell.spec.budget.evaluation_limit(cell.dimension) for _, (cell, _) in cells):
        console.print("The budget is in iterations, so trials are compared at the defaults' evaluations.")


def _summarise(searches: Sequence[ParameterSearch], trials: int, console: Console) -> None:
    rows = []
    for search in searches:
        final, winner = search.scores(final=True), search.winner
        found = "the defaults" if winner.number == 1 else search.settings(winner)
        rows.append((search.algorithm.label, f"{final[search.trials[0]]:.3f}", f"{final[winner]:.3f}", found))
    console.print(
        f"\nThe {MEASURES[searches[0].measure].title} in the final, on runs that the search had not seen:"
    )
    show_table(console, ("algorithm", "defaults", "tuned", "values found"), rows)
    for search in searches:
        console.print(f"{search.algorithm.label} took {search.cost()}.")
        for remark in search.remarks(trials):
            console.print(remark)
