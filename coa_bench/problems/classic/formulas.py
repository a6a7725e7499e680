"""The errors of the classic functions: each value less the function's true minimum."""

import math
from collections.abc import Iterator

import numpy as np

from coa_bench.engine.estimator import Estimates, give_errors
from coa_bench.jit import compiled
from coa_bench.problems.formulas import ackley, griewank, prefix_sums, rastrigin, rosenbrock, sphere
from coa_bench.support.arrays import Floats

SCHWEFEL_MINIMUM = -418.9828872724337  # for each coordinate; the usual 418.9829 is off by 1.3e-5
CAMEL_MINIMUM = -1.0316284534898774
SHEKEL_MINIMA = (-10.153199679058227, -10.40294056681866, -10.536409816692043)  # with 5, 7 and 10 wells

_SHEKEL_WELLS = (5, 7, 10)
_SHEKEL_CENTRES = np.array([
    [4.0, 4, 4, 4], [1, 1, 1, 1], [8, 8, 8, 8], [6, 6, 6, 6], [3, 7, 3, 7],
    [2, 9, 2, 9], [5, 5, 3, 3], [8, 1, 8, 1], [6, 2, 6, 2], [7, 3.6, 7, 3.6],
])  # fmt: skip
_SHEKEL_WIDTHS = np.array([0.1, 0.2, 0.2, 0.4, 0.4, 0.6, 0.3, 0.7, 0.5, 0.5])


@compiled
def _schwefel_2_26(z: Floats) -> float:
    total = 0.0
    for i in range(len(z)):
        total += -z[i] * math.sin(math.sqrt(abs(z[i]))) - SCHWEFEL_MINIMUM
    return total


@compiled
def _schwefel_2_22(z: Floats) -> float:
    total, product = 0.0, 1.0
    for i in range(len(z)):
        total += abs(z[i])
        product = product * abs(z[i]) if z[i] != 0.0 else 0.0  # even after an overflow
    return total + product


@compiled
def _square(value: float) -> float:
    return value * value


@compiled
def _wall(z: Floats, edge: float) -> float:
    total = 0.0
    for i in range(len(z)):
        if abs(z[i]) > edge:
            total += 100.0 * _square(_square(abs(z[i]) - edge))
    return total


@compiled
def _penalized_1(z: Floats) -> float:
    """The first penalized function, in y - 1 = (z + 1) / 4, whose sin² is that of y."""
    total, factor = 0.0, 0.0
    for i in range(len(z)):
        gap = (z[i] + 1.0) / 4.0
        wave = 10.0 * _square(math.sin(math.pi * gap))
        total += factor * (1.0 + wave) if i else wave
        factor = gap * gap
    return math.pi / len(z) * (total + factor) + _wall(z, 10.0)


@compiled
def _penalized_2(z: Floats) -> float:
    total = _square(math.sin(3.0 * math.pi * z[0]))
    for i in range(len(z) - 1):
        total += _square(z[i] - 1.0) * (1.0 + _square(math.sin(3.0 * math.pi * z[i + 1])))
    total += _square(z[-1] - 1.0) * (1.0 + _square(math.sin(math.tau * z[-1])))
    return 0.1 * total + _wall(z, 5.0)


@compiled
def _six_hump_camel(x: float, y: float) -> float:
    xx, yy = x * x, y * y
    return (4.0 - 2.1 * xx + xx * xx / 3.0) * xx + x * y + 4.0 * (yy - 1.0) * yy - CAMEL_MINIMUM


@compiled
def _goldstein_price(x: float, y: float) -> float:
    """The polynomial as (1 + first) (3 + second). Written out, it rounds to below its minimum of 3."""
    u, v = x + y + 1.0, 2.0 * x - 3.0 * y - 3.0
    first = u * u * (3.0 * u * u - 20.0 * u + 36.0)
    second = v * v * (3.0 * v * v + 20.0 * v + 36.0)
    return 3.0 * first + second + first * second


@compiled
def _shekel(z: Floats, variant: int) -> float:
    total = 0.0
    for well in range(_SHEKEL_WELLS[variant]):
        distance = 0.0
        for j in range(4):
            distance += _square(z[j] - _SHEKEL_CENTRES[well, j])
        total -= 1.0 / (distance + _SHEKEL_WIDTHS[well])
    return total - SHEKEL_MINIMA[variant]


@compiled
def _error(function: int, z: Floats) -> float:
    if function == 1:
        return sphere(z)
    if function == 2:
        return prefix_sums(z)
    if function == 3:
        return rosenbrock(z)
    if function == 4:
        return _schwefel_2_26(z)
    if function == 5:
        return rastrigin(z)
    if function == 6:
        return ackley(z)
    if function == 7:
        return griewank(z)
    if function == 8:
        return _penalized_1(z)
    if function == 9:
        return _penalized_2(z)
    if function == 10:
        return _six_hump_camel(z[0], z[1])
    if function == 11:
        return _goldstein_price(z[0], z[1])
    if function <= 14:
        return _shekel(z, function - 12)
    return _schwefel_2_22(z)


@compiled
def errors(function: int, shift: Floats, seam: float, width: float, points: Floats) -> Floats:
    """The error at each row plus `shift`. A coordinate that it moves past ±`seam` comes round again."""
    found, z = np.empty(len(points)), np.empty(points.shape[1])
    for row in range(len(points)):
        for j in range(len(z)):
            moved = points[row, j] + shift[j]
            z[j] = moved - math.copysign(width, moved) if moved * np.sign(shift[j]) > seam else moved
        found[row] = _error(function, z)
    return found


@compiled
def error_steps(
    function: int, shift: Floats, seam: float, width: float, optimum: float, batch: Estimates
) -> Iterator[int]:
    while batch.size[0]:
        yield give_errors(batch, errors(function, shift, seam, width, batch.points[: batch.size[0]]), optimum)
