"""How CEC2005 turns its tables into errors. Where report and code differ, this follows the C code."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from coa_bench.engine.estimator import Estimates, give_errors
from coa_bench.engine.vectors import normalise, squared_distance
from coa_bench.jit import compiled
from coa_bench.problems.formulas import base_value, sphere, transform
from coa_bench.support.arrays import Floats, Ints


class Tables(NamedTuple):
    """A function's data, with a row for each component. F1 to F14 have one."""

    bases: Ints
    stepped: Ints
    sigmas: Floats
    scales: Floats
    gains: Floats
    centres: Floats
    matrices: Floats
    offset: float = 0.0
    snaps: bool = False
    noise: float = 0.0  # the factor of |N(0, 1)|
    noise_on_last: bool = False  # only on the last component


@compiled
def _nearest_half(value: float) -> float:
    """Ties go away from zero."""
    return math.copysign(np.floor(2.0 * abs(value) + 0.5) / 2.0, value)


@compiled
def _snapped(points: Floats, centre: Floats) -> Floats:
    """F23's steps."""
    points = points.copy()
    for row in range(len(points)):
        for j in range(len(centre)):
            if abs(points[row, j] - centre[j]) >= 0.5:
                points[row, j] = _nearest_half(points[row, j])
    return points


@compiled
def _weigh(points: Floats, row: int, centres: Floats, sigmas: Floats, weights: Floats) -> None:
    heaviest = 0.0
    for k in range(len(weights)):
        spread = 2.0 * points.shape[1] * sigmas[k] * sigmas[k]
        weights[k] = math.exp(-squared_distance(points, row, centres, k) / spread)
        heaviest = max(heaviest, weights[k])
    damping = 1.0 - math.pow(heaviest, 10.0)
    for k in range(len(weights)):
        if weights[k] != heaviest:
            weights[k] *= damping
    normalise(weights)


@compiled
def composition_errors(tables: Tables, points: Floats, normals: Floats) -> Floats:
    """Blend the components. `normals` has a standard normal number for each row, or is empty for no noise."""
    bases, stepped, sigmas, scales, gains, centres, matrices, offset, snaps, noise, noise_on_last = tables
    points = _snapped(points, centres[0]) if snaps else points
    errors, z, weights = np.empty(len(points)), np.empty(points.shape[1]), np.empty(len(bases))
    weights[0] = 1.0
    for row in range(len(points)):
        if len(bases) > 1:
            _weigh(points, row, centres, sigmas, weights)
        error, factor = 0.0, 1.0 + noise * abs(normals[row]) if len(normals) else 1.0
        for k in range(len(bases)):
            transform(points[row], centres[k], scales[k], matrices[k], z)
            for j in range(len(z)):
                z[j] = _nearest_half(z[j]) if stepped[k] and abs(z[j]) >= 0.5 else z[j] + offset
            value = gains[k] * base_value(bases[k], z)
            if noise_on_last and k == len(bases) - 1:
                value *= factor
            error += weights[k] * (value + 100.0 * k)
        errors[row] = error if noise_on_last else error * factor
    return errors


@compiled
def fletcher_powell_errors(
    sine_weights: Floats, cosine_weights: Floats, best: Floats, points: Floats
) -> Floats:
    """F12. Row j of the weights belongs to coordinate j; `best` has the optimum's sines, then its cosines."""
    errors, gaps = np.empty(len(points)), np.empty(points.shape[1])
    for row in range(len(points)):
        for i in range(len(gaps)):
            gaps[i] = 0.0
        for j in range(len(gaps)):
            sine, cosine = best[0, j] - math.sin(points[row, j]), best[1, j] - math.cos(points[row, j])
            for i in range(len(gaps)):
                gaps[i] += sine_weights[j, i] * sine + cosine_weights[j, i] * cosine
        errors[row] = sphere(gaps)
    return errors


@compiled
def composition_steps(
    tables: Tables, rng: np.random.Generator | None, optimum: float, batch: Estimates
) -> Iterator[int]:
    normals = np.empty(0 if rng is None else len(batch.points))
    while batch.size[0]:
        if rng is not None:
            for row in range(batch.size[0]):
                normals[row] = rng.standard_normal()
        yield give_errors(batch, composition_errors(tables, batch.points[: batch.size[0]], normals), optimum)


@compiled
def fletcher_powell_steps(
    sine_weights: Floats, cosine_weights: Floats, best: Floats, optimum: float, batch: Estimates
) -> Iterator[int]:
    while batch.size[0]:
        errors = fletcher_powell_errors(sine_weights, cosine_weights, best, batch.points[: batch.size[0]])
        yield give_errors(batch, errors, optimum)
