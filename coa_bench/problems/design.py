"""A function with constraints, whole numbers, a repair or a maximum, as a plain `ioh` problem to minimise."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coa_bench.engine.feasibility import INFEASIBLE, Assessment, feasible_counts, scores_of, violation_of
from coa_bench.jit import compiled, direct
from coa_bench.problems.adapter import RowProblem
from coa_bench.problems.terms import Terms
from coa_bench.support.arrays import Floats, Ints


@compiled
def _made_whole(points: Floats, whole: Ints, lower: Floats, upper: Floats) -> Floats:
    """Each whole number gets an equal share of the range, in which it lies itself.

    Rounding would give the two ends half a share. Outside the range, it is all that can be done.
    """
    seen = points.copy()
    for row in range(len(points)):
        for j in whole:
            x, width = points[row, j], upper[j] - lower[j]
            if lower[j] < x < upper[j] and x != np.rint(x):
                x = min(lower[j] + np.floor((x - lower[j]) / width * (width + 1.0)), upper[j])
            seen[row, j] = np.rint(x) + 0.0  # no -0.0
    return seen


@compiled
def _score_of(output: Floats, sign: float) -> float:
    """Score one point. Handing Python an array would cost more than a cheap function does."""
    score: float = scores_of(output.reshape(1, -1), sign)[0]
    return score


class DesignProblem(RowProblem):
    """A problem that returns a point's score; see `feasibility`. A value to be maximised is negated."""

    def __init__(
        self,
        name: str,
        log_id: int,
        function: Callable[[Floats], Floats],
        vectorized: bool,
        terms: Terms,
        best_value: float = math.nan,
        best_point: ArrayLike = math.nan,
    ) -> None:
        """Wrap a function from a point, which it must not change, to its value and constraints.

        If it is `vectorized`, it maps rows to rows of them.
        """
        box, lowest = (terms.lower, terms.upper), terms.sign * best_value
        super().__init__(name, log_id, box, np.full(len(terms.lower), best_point), lowest)
        self.function, self.vectorized, self.terms = function, vectorized, terms
        self.first_point, self.start_bounds = terms.x0, None
        self._origin = 0.0 if math.isnan(lowest) else lowest
        self._made_whole, self._scores_of = direct(_made_whole), direct(scores_of)
        self._feasible_counts, self._score_of = direct(feasible_counts), direct(_score_of)
        self._sign, self._moves_points = terms.sign, bool(len(terms.whole) or terms.repair)
        self.feasible_without_value, self._awaits_value = False, terms.constrained
        self.feasible_count = 0  # of the evaluations
        # The last call's points, their outputs and scores, and the points that the function saw.
        self._recent: list[tuple[Floats, Floats, Any, Floats]] = []

    def __call__(self, points: Any) -> Any:
        self._recent = []
        return super().__call__(points)

    def evaluate(self, point: Floats) -> float:
        """What a logger gets. An infeasible point has no value."""
        score = self._score(self._checked([point])).item()
        return math.inf if violation_of(self._recent[-1][1], 0) else score - self._origin

    def transform_objectives(self, error: float) -> float:
        return float(self._recent[-1][2].item())

    def evaluate_rows(self, points: ArrayLike) -> Floats:
        """The score of each row. Neither the state nor a logger sees these evaluations."""
        self._recent = []
        return self._score(self._checked(points))

    @property
    def evaluate_one(self) -> Callable[[Floats], float] | None:
        return None if self.vectorized else self._score_point

    def _score_point(self, point: Floats) -> float:
        """Score one of a solver's points, which needs no check."""
        seen = self._repaired(point[None])[0] if self._moves_points else point
        output = self.function(seen)
        score = self._score_of(output, self._sign)
        self._recent = [(point, output, score, seen)]
        self.feasible_count += score < INFEASIBLE
        if self._awaits_value:
            self._look_for_value(output[None])
        return score

    def as_seen(self, points: Floats) -> Floats:
        """A copy of the rows, with whole numbers where the function takes no others."""
        return self._made_whole(points, self.terms.whole, self.terms.lower, self.terms.upper)

    def _repaired(self, points: Floats) -> Floats:
        """The rows that the function gets in place of those that a solver proposed."""
        seen, terms = self.as_seen(points), self.terms
        return terms.repair(seen.clip(terms.lower, terms.upper)) if terms.repair else seen

    def assess(self, point: ArrayLike) -> Assessment:
        """The value and the constraints at any point, which is not repaired. No run counts this."""
        seen = self.as_seen(self._checked(np.asarray(point)[None]))
        return self._assessment(seen, self._outputs(seen), 0)

    def last_assessment(self, point: ArrayLike, score: float) -> Assessment:
        """Return what the last call found at a point. Asking again could be dear, or give other noise."""
        return next(
            self._assessment(seen, outputs, row)
            for rows, outputs, scores, seen in (np.atleast_2d(*call) for call in self._recent)
            for row in np.flatnonzero(scores == score).tolist()
            if np.array_equal(rows[row], point, equal_nan=True)
        )

    def _assessment(self, seen: Floats, outputs: Floats, row: int) -> Assessment:
        value = self._sign * float(outputs[row, 0])
        return Assessment(seen[row].copy(), value, violation_of(outputs, row), outputs[row, 1:].copy())

    def _outputs(self, seen: Floats) -> Floats:
        return self.function(seen) if self.vectorized else np.array([self.function(x) for x in seen])

    def _score(self, rows: Floats) -> Floats:
        if not len(rows):
            return np.empty(0)
        outputs = self._outputs(seen := self._repaired(rows))
        scores = self._scores_of(outputs, self._sign)
        self._recent.append((rows, outputs, scores, seen))
        self.feasible_count += int(np.count_nonzero(scores < INFEASIBLE))
        if self._awaits_value:
            self._look_for_value(outputs)
        return scores

    def _look_for_value(self, outputs: Floats) -> None:
        feasible, with_value = self._feasible_counts(outputs)
        if feasible:
            self.feasible_without_value = self._awaits_value = not with_value
