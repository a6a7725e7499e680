"""The matrices and weights of a BBOB instance, which `ioh` does not show.

They follow from the definitions (Hansen et al. 2009) and BBOB's generator of random numbers.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from coa_bench.jit import by_reference, compiled
from coa_bench.support.arrays import Floats

ROWS = 64  # points that are estimated at once
PADDING = 8  # loops run on to a multiple of this, so that none ends in scalar code

# An estimate's bound is `relative * error + absolute`. Each is many times what samples near optima,
# along runs and in the whole box have needed. F16, F19 and F23 magnify rounding.
_RELATIVE = dict.fromkeys(range(1, 25), 1e-12) | dict.fromkeys((6, 10, 11, 12, 15, 17, 18, 21, 22), 2e-11)
_RELATIVE |= {16: 2e-9, 19: 1e-8, 23: 1e-8, 24: 2e-11}
_ABSOLUTE = dict.fromkeys(range(1, 25), 1e-13) | dict.fromkeys((3, 4, 5, 15, 16, 19, 20, 21), 1e-12)
_ABSOLUTE |= {22: 3e-12, 23: 1e-10, 24: 1e-11}
# These take a difference of large sums at their optimum. In the others the absolute part fades there.
_CANCELLING = (3, 4, 5, 15, 16, 19, 20, 23, 24)


@by_reference
class Instance(NamedTuple):
    """z = second · asymmetry(oscillation(first · (x − centre))), less the steps that a function lacks.

    A matrix is empty if it is unused. The next four vectors repeat for `ROWS` points.
    """

    function: int
    first: Floats
    second: Floats
    centre: Floats
    asymmetry: Floats  # β · i / (D − 1)
    weights: Floats  # their meaning is the formula's
    more_weights: Floats
    peaks: Floats  # Gallagher's: the logarithm of each one's height at the origin
    optimum: float
    relative: float
    absolute: float
    lasting: float  # the share of it that is left at the optimum


@compiled
def _uniform(count: int, seed: int) -> Floats:
    """Park and Miller's generator behind Bays and Durham's shuffle."""
    table, numbers = np.empty(40, np.int64), np.empty(count)
    for place in range(39, -1, -1):
        table[place] = seed = seed * 16807 % 2147483647
    drawn = table[0]
    for k in range(count):
        place, seed = drawn // 67108865, seed * 16807 % 2147483647
        drawn, table[place] = table[place], seed
        numbers[k] = drawn / 2147483647
    return numbers


@compiled
def _rotation(size: int, seed: int) -> Floats:
    """Return a rotation of rows. Gram and Schmidt magnify rounding, so the sums go in `ioh`'s order."""
    uniform, rows = _uniform(2 * size * size, seed), np.empty((size, size))
    for i in range(size):
        for k in range(size):
            radius, angle = uniform[i * size + k], uniform[(size + i) * size + k]
            rows[i, k] = math.sqrt(-2.0 * math.log(radius)) * math.cos(math.tau * angle)
        for j in range(i + 1):
            product = 0.0
            for k in range(size):
                product += rows[i, k] * rows[j, k]
            for k in range(size):
                rows[i, k] = rows[i, k] - product * rows[j, k] if j < i else rows[i, k] / math.sqrt(product)
    return rows


def instance_of(problem: Any) -> Instance:
    """The tables for an `ioh` problem of BBOB."""
    function, size = problem.meta_data.problem_id, problem.meta_data.n_variables
    seed = function - (function in (4, 18)) + 10_000 * problem.meta_data.instance
    best, ramp = np.array(problem.optimum.x), np.arange(size) / (size - 1)
    parts = {"centre": best, "weights": np.ones(size)} | _parts(function, seed, best, ramp)
    asymmetry = {3: 0.2, 12: 0.5, 15: 0.2, 17: 0.5, 18: 0.5}.get(function, 0.0) * ramp
    first, second = (
        np.ascontiguousarray(parts.get(name, np.empty((0, 0))).T) for name in ("first", "second")
    )

    def repeated(vector: Floats) -> Floats:
        return np.resize(vector, ROWS * size + PADDING)

    return Instance(
        function,
        first,
        second,
        repeated(parts["centre"]),
        repeated(asymmetry),
        repeated(parts["weights"]),
        repeated(parts.get("more_weights", parts["weights"])),
        parts.get("peaks", np.empty(0)),
        problem.optimum.y,
        _RELATIVE[function],
        _ABSOLUTE[function] * size,
        1.0 if function in _CANCELLING else 1e-9,
    )


def _parts(function: int, seed: int, best: Floats, ramp: Floats) -> dict[str, Floats]:
    """The fields of `Instance` that differ from the usual. The matrices here act on rows."""
    size = len(best)
    if function in (1, 8):
        return {}
    if function in (2, 3, 5, 20):
        return {"weights": {2: 1e6, 5: 10.0}.get(function, 10**0.5) ** ramp, "more_weights": np.sign(best)}
    if function == 4:
        weights = 10 ** (ramp / 2)
        return {"weights": weights, "more_weights": weights * np.resize([10.0, 1.0], size)}
    q, r = _rotation(size, seed), _rotation(size, seed + 1_000_000)

    def conditioned(alpha: float) -> Floats:
        """R Λ^α Q."""
        return (q * alpha ** (ramp / 2)) @ r

    match function:
        case 6:
            return {"first": conditioned(10), "weights": best}
        case 7:
            return {"first": q * 10 ** (ramp / 2), "second": r, "weights": 100**ramp}
        case 9 | 19:
            return {"first": max(1.0, math.sqrt(size) / 8) * q, "centre": np.zeros(size)}
        case 10:
            return {"first": r, "weights": 1e6**ramp}
        case 11:
            return {"first": r, "weights": np.where(ramp == 0, 1e6, 1.0)}
        case 12:
            return {"first": r, "second": r, "weights": np.where(ramp == 0, 1.0, 1e6)}
        case 13 | 23:
            return {"first": conditioned(10 if function == 13 else 100), "weights": np.arange(1.0, size + 1)}
        case 14:
            return {"first": r, "weights": 2 + 4 * ramp}
        case 15 | 16:
            return {"first": r, "second": conditioned(10 if function == 15 else 0.01)}
        case 17 | 18:
            return {"first": r, "second": q * (10 if function == 17 else 1000) ** (ramp / 2)}
        case 24:
            signs = 2 * np.sign(best)
            return {"first": signs[:, None] * conditioned(100), "weights": signs}
    return _gallagher(function, seed, q, ramp)


def _gallagher(function: int, seed: int, rotation: Floats, ramp: Floats) -> dict[str, Floats]:
    """Return Gallagher's parts. One product of the point and its squares gives all peaks' logarithms."""
    size = len(ramp)
    count, reach, steepest = (101, 5.0, 1000**0.5) if function == 21 else (21, 4.9, 1000.0)
    shares = np.arange(count - 1) / (count - 2)
    conditions = np.append(steepest, 1000 ** shares[np.argsort(_uniform(count - 1, seed))])
    orders = [np.argsort(_uniform(size, seed + 1000 * peak)) for peak in range(count)]
    scales = conditions[:, None] ** (ramp[orders] - 0.5) / (2 * size)
    centres = reach * (2 * _uniform(count * size, seed).reshape(count, size) - 1) @ rotation
    centres[0] *= 0.8
    return {
        "first": rotation,
        "second": np.hstack([2 * scales * centres, -scales]).T,
        "centre": np.zeros(size),
        "peaks": np.log(np.append(10.0, 1.1 + 8 * shares)) - (scales * centres**2).sum(axis=1),
    }
