"""How CEC2014, 2015 and 2017 turn their tables into errors."""

import math
from collections.abc import Iterator

import numpy as np

from coa_bench.engine.estimator import Estimates, give_errors
from coa_bench.engine.vectors import normalise, squared_distance
from coa_bench.jit import compiled
from coa_bench.problems.cec.later_formulas import any_base_value
from coa_bench.problems.formulas import transform
from coa_bench.support.arrays import Floats, Ints

_SIGMA, _LAMBDA, _BIAS = range(3)


@compiled
def _weigh(points: Floats, row: int, centres: Floats, shares: Floats, weights: Floats) -> None:
    for k in range(len(weights)):
        square = squared_distance(points, row, centres, k)
        spread = 2.0 * points.shape[1] * shares[k, _SIGMA] * shares[k, _SIGMA]
        weights[k] = math.exp(-square / spread) / math.sqrt(square) if square != 0.0 else 1e99
    normalise(weights)


@compiled
def composition_errors(
    pieces: Ints, inputs: Floats, shares: Floats, centres: Floats, matrices: Floats, points: Floats
) -> Floats:
    """Blend the components, of which a function that is no composition has one.

    A component is a sum of base functions on consecutive pieces of its rotated point. A row of `pieces` is
    (component, base, start, end); its row of `inputs` is (scale, offset). A component's row of `shares` is
    (sigma, lambda, bias).
    """
    errors, z, weights = np.empty(len(points)), np.empty(matrices.shape[2]), np.empty(len(centres))
    weights[0] = 1.0
    for row in range(len(points)):
        if len(centres) > 1:
            _weigh(points, row, centres, shares, weights)
        error = 0.0
        for piece in range(len(pieces)):
            k, start, end = pieces[piece, 0], pieces[piece, 2], pieces[piece, 3]
            if start == 0:
                transform(points[row], centres[k], 1.0, matrices[k], z)
                error += weights[k] * shares[k, _BIAS]
            part = z[start:end]
            for j in range(len(part)):
                part[j] = inputs[piece, 0] * part[j] + inputs[piece, 1]
            error += weights[k] * shares[k, _LAMBDA] * any_base_value(pieces[piece, 1], part)
        errors[row] = error
    return errors


@compiled
def composition_steps(
    pieces: Ints,
    inputs: Floats,
    shares: Floats,
    centres: Floats,
    matrices: Floats,
    optimum: float,
    batch: Estimates,
) -> Iterator[int]:
    while batch.size[0]:
        points = batch.points[: batch.size[0]]
        yield give_errors(
            batch, composition_errors(pieces, inputs, shares, centres, matrices, points), optimum
        )
