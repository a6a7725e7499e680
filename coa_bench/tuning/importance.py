"""Which parameters matter: Sobol's total effects, on a Gaussian process fitted to the trials.

The search crowds its trials near the best, so plain averages would credit a parameter for its companions.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.optimize import minimize

from coa_bench.config.space import Axis, Choices, Point
from coa_bench.support.arrays import Floats

FEWEST_TRIALS = 6
_MOST_TRIALS = 300  # the fit is cubic in them
_SAMPLES = 1000


class Importance(NamedTuple):
    shares: dict[str, float]  # the largest first; they add up to 1
    explained: float  # of the scores' variance, when each trial is predicted from the others


def position(axis: Axis, value: float) -> float:
    """Return a value's place from 0 to 1, on the axis's own scale."""
    if isinstance(axis, Choices):
        return value / (len(axis.nodes) - 1)
    low, high, at = (np.log if axis.log else np.array)([axis.low, axis.high, value])
    return float((at - low) / (high - low))


def importance(
    axes: Mapping[str, Axis], points: Sequence[Point], scores: Sequence[float]
) -> Importance | None:
    """Return each parameter's share, or None if there are too few trials or they all score the same."""
    y = np.array(scores[:_MOST_TRIALS])
    if len(y) < FEWEST_TRIALS or np.ptp(y) == 0:
        return None
    y = (y - y.mean()) / y.std()
    x = np.array([[position(axis, point[key]) for key, axis in axes.items()] for point in points[: len(y)]])
    unordered = np.array([isinstance(axis, Choices) for axis in axes.values()])

    def gaps(rows: Floats) -> Floats:
        squares = (rows[:, None] - x) ** 2
        return np.asarray(np.where(unordered, squares > 0, squares), float)

    between = gaps(x)

    def covariance(logs: Floats) -> Floats:
        """Return the covariance. `logs` has each parameter's weight, then the noise."""
        matrix: Floats = np.exp(-between @ np.exp(logs[:-1])) + np.exp(logs[-1]) * np.eye(len(y))
        return matrix

    def misfit(logs: Floats) -> float:
        """Return minus the log likelihood, with the best variance put in."""
        factor = cho_factor(covariance(logs))
        return float(len(y) / 2 * np.log(y @ cho_solve(factor, y)) + np.log(np.diag(factor[0])).sum())

    bounds = [(-9, 3.5)] * len(axes) + [(-7, 2)]
    fits = (minimize(misfit, [start] * len(axes) + [-3], bounds=bounds) for start in (-2, 1))
    logs = min(fits, key=lambda fit: fit.fun).x
    inverse = np.linalg.inv(covariance(logs))
    weights = inverse @ y

    def predict(rows: Floats) -> Floats:
        return np.asarray(np.exp(-gaps(rows) @ np.exp(logs[:-1])) @ weights)

    rng = np.random.default_rng(0)
    first, second = (np.column_stack([_drawn(axis, rng) for axis in axes.values()]) for _ in range(2))
    redrawn = (np.where(np.arange(len(axes)) == j, second, first) for j in range(len(axes)))
    at_first = predict(first)
    effects = np.array([np.mean((predict(rows) - at_first) ** 2) for rows in redrawn])  # Jansen's estimator
    shares = sorted(zip(axes, (effects / effects.sum()).tolist(), strict=True), key=lambda pair: -pair[1])
    return Importance(dict(shares), max(0.0, 1 - float(np.mean((weights / np.diag(inverse)) ** 2))))


def _drawn(axis: Axis, rng: np.random.Generator) -> Floats:
    if isinstance(axis, Choices):
        return np.array([position(axis, place) for place in rng.integers(len(axis.nodes), size=_SAMPLES)])
    return rng.random(_SAMPLES)
