"""One algorithm's search: the defaults, the trials, and a final on fresh runs."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from coa_bench.config.experiment import Algorithm
from coa_bench.config.space import ParameterSpace, Point
from coa_bench.config.tune_key import default_values
from coa_bench.engine.solver import Solver
from coa_bench.experiment.problem_scale import Scale
from coa_bench.support.errors import InputError, RunsFailed
from coa_bench.support.phrases import counted, listing, value_text
from coa_bench.tuning.proposals import propose
from coa_bench.tuning.scores import MEASURES, TrialResults, best_first, scale_of, scores
from coa_bench.tuning.training import Training
from coa_bench.tuning.trial_runner import TrialRunner

FINALISTS = 3  # beside the defaults
_AT_RANDOM = 10  # the first trials, which need not wait for each other
_FAILURES_SHOWN = 3


@dataclass(eq=False)
class Trial:
    number: int  # 1 is the defaults
    point: Point  # empty for defaults that are no point of the space
    solver: Solver | None = None
    refusal: str = ""
    results: TrialResults | None = None
    final: TrialResults | None = None

    @property
    def failure(self) -> str:
        causes = [cause for runs in (self.results, self.final) if runs for cause in runs.causes]
        return f"{counted(len(causes), 'run')} cut short: {causes[0]}" if causes else self.refusal


class ParameterSearch:
    """The trials of one algorithm. Run again, it proposes the same ones and finds their runs in the store."""

    def __init__(self, algorithm: Algorithm, space: ParameterSpace, training: Training, measure: str) -> None:
        self.algorithm, self.space, self.training, self.measure = algorithm, space, training, measure
        self.trials = [Trial(1, _point_of_defaults(algorithm, space), algorithm.solver)]
        # Under a limit in iterations, a larger population must not buy itself more evaluations.
        cells = training.cells(algorithm, final=False)
        self.budgets = [round(cell.spec.most_evaluations(cell.dimension)) for cell in cells]
        self._scales: list[Scale] = []  # of the cells, from the first runs of the defaults
        self._failures = 0

    def run(self, runner: TrialRunner, trials: int) -> None:
        while len(self.trials) < min(trials, _AT_RANDOM) and self._add_trial([]):
            pass
        self._score(runner, self.trials, final=False)
        while len(self.trials) < trials and self._add_trial(self._history()):
            self._score(runner, self.trials[-1:], final=False)
        working = [t for t in self.ranked() if t.results and len(t.results.causes) < len(t.results.ends)]
        if not working:
            first = self.trials[0].failure
            raise RunsFailed(f"every trial of {self.algorithm.label} failed. The first: {first}")
        finalists = [self.trials[0], *[trial for trial in working if trial.number > 1][:FINALISTS]]
        unused = trials - len(self.trials) + 1 + FINALISTS - len(finalists)
        runner.pass_over(unused * self.training.runs_of_a_trial)
        self._score(runner, finalists, final=True)

    def _history(self) -> list[tuple[Point, int]]:
        ranks = {trial: rank for rank, trial in enumerate(self.ranked())}
        return [(trial.point, ranks[trial]) for trial in self.trials if trial.point]

    def _add_trial(self, history: Sequence[tuple[Point, int]]) -> bool:
        number = len(self.trials) + 1
        tried = [trial.point for trial in self.trials]
        point = propose(self.space.axes, history, tried, (self.training.experiment.seed, number))
        if point is not None:
            try:
                self.trials.append(Trial(number, point, self.space.build(point)))
            except InputError as error:
                self.trials.append(Trial(number, point, refusal=f"refused: {error.without_place()}"))
        return point is not None

    def _score(self, runner: TrialRunner, trials: Sequence[Trial], final: bool) -> None:
        cells = {
            trial: self.training.cells(replace(self.algorithm, solver=trial.solver), final)
            for trial in trials
            if trial.solver
        }
        runner.pass_over((len(trials) - len(cells)) * self.training.runs_of_a_trial)
        runner.compute([cell for its_cells in cells.values() for cell in its_cells])
        for trial, its_cells in cells.items():
            records = [runner.records(cell) for cell in its_cells]
            self._scales = self._scales or list(map(scale_of, its_cells, records))
            results = TrialResults.of(records, self.budgets, self._scales)
            trial.results, trial.final = (trial.results, results) if final else (results, None)
        for trial in (trial for trial in trials if trial.failure and not final):
            self._failures += 1
            if self._failures <= _FAILURES_SHOWN:
                name = f"Trial {trial.number} of {self.algorithm.label} ({self.settings(trial)})"
                runner.say(f"{name} failed; {trial.failure}")

    def _runs(self, final: bool) -> dict[Trial, TrialResults]:
        return {trial: runs for trial in self.trials if (runs := trial.final if final else trial.results)}

    def scores(self, final: bool = False) -> dict[Trial, float]:
        runs = self._runs(final)
        return dict(zip(runs, scores(list(runs.values()), self.measure), strict=True))

    def ranked(self) -> list[Trial]:
        """Return the trials, the best first. The refused come last, so that the search shuns them."""
        runs = self._runs(final=False)
        scored = list(runs)
        order = best_first(list(runs.values()), self.measure)
        return [scored[place] for place in order] + [trial for trial in self.trials if trial.refusal]

    def finalists(self) -> list[Trial]:
        """Return the finalists, the winner first. A run cut short in either round counts against it."""
        runs = self._runs(final=True)
        both = [
            replace(r, causes=r.causes + (t.results.causes if t.results else ())) for t, r in runs.items()
        ]
        return [list(runs)[place] for place in best_first(both, self.measure)]

    @property
    def winner(self) -> Trial:
        return self.finalists()[0]

    def data(self, trial: Trial) -> dict[str, Any]:
        if trial.point:
            return {key: node.data() for key, node in self.space.nodes(trial.point).items()}
        return dict.fromkeys(self.space.axes) | default_values(self.space)

    def values(self, trial: Trial) -> dict[str, str]:
        return {
            key: "unset" if value is None else value_text(value) for key, value in self.data(trial).items()
        }

    def settings(self, trial: Trial) -> str:
        return ", ".join(f"{key}={value}" for key, value in self.values(trial).items())

    def _all_runs(self) -> list[TrialResults]:
        return [*self._runs(final=False).values(), *self._runs(final=True).values()]

    def cost(self) -> str:
        runs, failed = self._all_runs(), sum(bool(trial.failure) for trial in self.trials)
        return (
            f"{counted(len(self.trials), 'trial')}{f' ({failed} failed)' if failed else ''}, "
            f"{sum(len(r.ends) for r in runs):,} runs and {sum(r.evaluations for r in runs):,} evaluations"
        )

    def remarks(self, trials: int) -> Iterator[str]:
        """Yield what the terminal and the page say of a search that was allowed so many trials."""
        winner = self.winner
        if len(self.trials) < trials:
            yield "No untried values were left."
        if winner.number == 1:
            yield "Its defaults won, so a gap between its two entries in tuned.yaml is chance alone."
        for key in self.space.held_back(winner.point):
            yield f"Its {key} lies at an end of the range. A wider range may hold a better value."
        if winner.failure:
            yield f"Even its best trial had {winner.failure}"
        if winner.final and (empty := sum(map(math.isinf, winner.final.ends))):
            yield f"Even its best trial found no feasible point in {counted(empty, 'run')} of the final."

    def note(self) -> str:
        """Say what was tuned, on what, and at what cost."""
        found = f"found {self.settings(self.winner)}"
        if self.winner.number == 1:
            found = "no trial beat the defaults. So it differs from the untuned one by chance alone"
        return (
            f"Tuned {listing(self.space.axes, len(self.space.axes))} for {MEASURES[self.measure].title} "
            f"on {self.training}. It took {self.cost()}, and {found}."
        )


def _point_of_defaults(algorithm: Algorithm, space: ParameterSpace) -> Point:
    """Return the point of the space that gives the untuned solver, or an empty one if none does."""
    values = default_values(space)
    places = {key: space.axes[key].place_of(value) for key, value in values.items()}
    point = {key: place for key, place in places.items() if place is not None}
    try:
        # A value that the solver derives, such as a population, may mean something else once it is given.
        stated = space.build(point).identity() if len(point) == len(space.axes) else None
    except InputError:
        return {}
    usual = algorithm.solver.identity()
    return point if stated == usual | {"params": values | usual["params"]} or stated == usual else {}
