"""`tune --dry-run`: how long the searches would take."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from rich.console import Console

from coa_bench.cli.dry_run import show_forecast
from coa_bench.config.experiment import Algorithm
from coa_bench.config.space import Axis, Choices
from coa_bench.experiment.plan import PlannedCell
from coa_bench.experiment.sweep_setup import Request
from coa_bench.support.errors import InputError
from coa_bench.tuning.proposals import propose
from coa_bench.tuning.search import FINALISTS, ParameterSearch
from coa_bench.tuning.trial_runner import runs_to_expect

# Beside the runs: the command's start, proposing a trial, and each earlier trial that this looks at.
_SECONDS_TO_START, _SECONDS_TO_PROPOSE, _SECONDS_TO_RECALL = 2.0, 0.008, 0.00007
_TIMED_TRIALS = 8


def forecast_tuning(
    searches: Sequence[ParameterSearch], trials: int, request: Request, folder: Path, console: Console
) -> None:
    """Show the time to expect. A setting's cost varies, so the runs are shared among the first trials'."""
    training, besides = searches[0].training, _SECONDS_TO_START
    todo: list[PlannedCell] = []
    for search in searches:
        made = int(min(trials, 1 + math.prod(map(_count_of_values, search.space.axes.values()))))
        besides += made * (_SECONDS_TO_PROPOSE + made * _SECONDS_TO_RECALL)
        settings = [
            training.cells(one, final=False) for one in _first_trials(search, min(made, _TIMED_TRIALS))
        ]
        due = runs_to_expect(settings[0], made + min(made, 1 + FINALISTS), request, folder)
        for place, cells in enumerate(settings):
            shares = (whole.run_ids[place :: len(settings)] for whole in due)
            todo += [cell._replace(run_ids=share) for cell, share in zip(cells, shares, strict=True)]
    workers = min(request.local_workers, training.runs_of_a_trial)  # a trial waits for the one before
    show_forecast(todo, besides, workers, training.experiment.time_limit, console)


def _count_of_values(axis: Axis) -> float:
    if isinstance(axis, Choices):
        return len(axis.nodes)
    return axis.high - axis.low + 1 if axis.whole else math.inf


def _first_trials(search: ParameterSearch, trials: int) -> Iterator[Algorithm]:
    """Yield the algorithm with its defaults, and then with random settings that it accepts."""
    yield search.algorithm
    tried = [search.trials[0].point]
    for number in range(2, trials + 1):
        if point := propose(search.space.axes, [], tried, (search.training.experiment.seed, number)):
            tried.append(point)
            with suppress(InputError):
                yield replace(search.algorithm, solver=search.space.build(point))
