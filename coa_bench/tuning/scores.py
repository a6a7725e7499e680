"""How good a trial's runs are, and the order of trials."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.stats import rankdata

from coa_bench.analysis.measures import attainment
from coa_bench.experiment.plan import PlannedCell
from coa_bench.experiment.problem_scale import CONVENTION, ROUNDING_ONLY, Scale, is_test_suite
from coa_bench.experiment.store.record import Record
from coa_bench.support.arrays import Floats


class Criterion(NamedTuple):
    title: str
    meaning: str
    sign: int  # 1 if more is better


MEASURES = {
    "aocc": Criterion("AOCC", "the area over the convergence curve, from 0 to 1; higher is better", 1),
    "error": Criterion(
        "log error", "the mean log10 of the final error, down to the threshold; lower is better", -1
    ),
    "rank": Criterion(
        "share beaten", "the share of the other trials that end worse in the same run; higher is better", 1
    ),
}


@dataclass(frozen=True)
class TrialResults:
    """The results of one trial's runs, in an order that all trials share."""

    aocc: Floats  # NaN where the optimum is unknown
    ends: Floats  # the error, or the value to be minimised; infinite if no feasible point was found
    violations: Floats
    optima: Floats  # NaN where unknown
    weights: Floats  # every function in every dimension counts the same
    causes: tuple[str, ...]  # of the runs that were cut short
    evaluations: int

    @classmethod
    def of(
        cls, cells: Sequence[Sequence[Record]], budgets: Sequence[int], scales: Sequence[Scale] = ()
    ) -> "TrialResults":
        """Measure each cell's runs up to its budget in evaluations, on its scale if it is given one."""
        records = [record for cell in cells for record in cell]
        rows = [
            (_aocc(run, budget, scale), _end(run, budget, scale), run.violation, run.optimum, 1 / len(cell))
            for cell, budget, scale in zip(cells, budgets, scales or [CONVENTION] * len(cells), strict=True)
            for run in cell
        ]
        aocc, ends, violations, optima, weights = np.array(rows).T
        causes = tuple(record.cause for record in records if record.cause)
        return cls(
            aocc, ends, violations, optima, weights, causes, sum(record.evaluations for record in records)
        )


def scale_of(cell: PlannedCell, records: Sequence[Record]) -> Scale:
    """Return the scale on which all trials are scored in this cell, from the runs of one of them."""
    suite, target = cell.spec.run_group.suite, cell.spec.budget.target
    optimum = next((r.optimum for r in records if r.has_value and not math.isnan(r.optimum)), 0.0)
    scale = Scale.of(suite, optimum, (record.errors for record in records))
    return scale.down_to(target) if target and not is_test_suite(suite) else scale


def _aocc(record: Record, budget: int, scale: Scale) -> float:
    if math.isnan(record.optimum):
        return math.nan
    held = np.diff(np.minimum(record.at_evaluation, budget + 1), append=budget + 1)
    return float(np.sum(attainment(record.errors, scale.bounds) * held) / budget)


def _end(record: Record, budget: int, scale: Scale) -> float:
    best = float(record.errors[record.at_evaluation <= budget].min(initial=math.inf))
    return best if math.isnan(record.optimum) else max(best, scale.bounds[0])


def scores(trials: Sequence[TrialResults], measure: str) -> list[float]:
    """Return each trial's score. Only `rank` depends on the other trials."""
    if not trials:
        return []
    if measure == "rank":
        by_run = _shares_beaten(trials)
    else:
        by_run = np.array([trial.aocc if measure == "aocc" else np.log10(trial.ends) for trial in trials])
    return list(map(float, np.average(np.ascontiguousarray(by_run), 1, trials[0].weights)))


def _shares_beaten(trials: Sequence[TrialResults]) -> Floats:
    """Return the share of the others that each run beats. A tie counts half; violation breaks one."""
    if len(trials) == 1:
        return np.full((1, len(trials[0].ends)), 0.5)
    ends = map(_tied, np.transpose([trial.ends for trial in trials]), trials[0].optima)
    violations = map(ROUNDING_ONLY.tied, np.transpose([trial.violations for trial in trials]))
    by_end, by_violation = (rankdata(list(runs), "dense", axis=1).T for runs in (ends, violations))
    places = rankdata(by_end * (len(trials) + 1) + by_violation, axis=0)
    return np.asarray((len(trials) - places) / (len(trials) - 1))


def _tied(ends: Floats, optimum: float) -> Floats:
    """Make equal the ends that differ by rounding. Without an optimum, the best value stands in for it."""
    if not math.isnan(optimum):
        return Scale.rounded_at(optimum).tied(ends)
    best = float(np.nan_to_num(ends.min(), posinf=0.0))
    return Scale.rounded_at(best).tied(ends, best)


def best_first(trials: Sequence[TrialResults], measure: str) -> list[int]:
    """Order trials by runs cut short, then by the measure, then by rank: AOCC is 0 for all large errors."""
    main, ranks, sign = scores(trials, measure), scores(trials, "rank"), MEASURES[measure].sign
    return sorted(range(len(trials)), key=lambda n: (len(trials[n].causes), -sign * main[n], -ranks[n]))
