"""The 24 functions inside the box, written for loops that vectorise.

Points lie end to end in one vector. A function is a few passes over it, and then a sum for each point.
"""

import math
from collections.abc import Iterator

import numpy as np

from coa_bench.engine.estimator import Estimates
from coa_bench.jit import approximate, compiled, uncounted
from coa_bench.problems.bbob_estimates.elementary import cos_turns, exp2, log2, small_exp
from coa_bench.problems.bbob_estimates.instances import PADDING, ROWS, Instance
from coa_bench.support.arrays import Floats

_TURNS = math.log(2.0) / math.tau  # of an angle that is a natural logarithm, for each binary one
_LOG2_E = 1 / math.log(2.0)


@approximate
def _padded(length: int) -> int:
    return -(-length // PADDING) * PADDING


@approximate
def _oscillate(z: Floats, room: Floats, length: int) -> None:
    """T_osz. The processor overlaps the rounds of three short loops better than those of one long one."""
    for k in range(length):
        room[k] = log2(abs(z[k])) * _TURNS
    for k in range(length):
        fast, slow = (10.0, 7.9) if z[k] > 0.0 else (5.5, 3.1)
        room[k] = cos_turns(fast * room[k] - 0.25) + cos_turns(slow * room[k] - 0.25)
    for k in range(length):
        z[k] *= small_exp(0.049 * room[k])


@approximate
def _skew(z: Floats, betas: Floats, room: Floats, length: int) -> None:
    """T_asy."""
    for k in range(length):
        room[k] = betas[k] * math.sqrt(z[k] if z[k] > 0.0 else 0.0) * log2(abs(z[k]))
    for k in range(length):
        z[k] *= exp2(room[k])


@compiled
def _multiply_by_blas(source: Floats, matrix: Floats, target: Floats, count: int) -> None:
    columns, rows = matrix.shape
    product = target[: count * columns].reshape(count, columns)
    np.dot(source[: count * rows].reshape(count, rows), matrix.T, product)


@approximate
def _multiply(source: Floats, matrix: Floats, target: Floats, count: int) -> None:
    """Apply the matrix to each point. For one point, a call of BLAS would take longer than the product."""
    if count > 1:
        _multiply_by_blas(source, matrix, target, count)
        return
    last = len(matrix) - 1
    for i in range(0, len(matrix), 4):
        first, second, third, fourth = (
            matrix[i],
            matrix[min(i + 1, last)],
            matrix[min(i + 2, last)],
            matrix[min(i + 3, last)],
        )
        a = b = c = d = 0.0
        for j in range(matrix.shape[1]):
            u = source[j]
            a, b, c, d = a + first[j] * u, b + second[j] * u, c + third[j] * u, d + fourth[j] * u
        target[i], target[i + 1], target[i + 2], target[i + 3] = a, b, c, d


@approximate
def _transform(bbob: Instance, x: Floats, y: Floats, z: Floats, room: Floats, count: int, size: int) -> None:
    """Transform the shifted points `x` into `z`. `y` is left with the input of the second matrix."""
    function, length = bbob.function, _padded(count * size)
    twice = function in (7, 12, 15, 16, 17, 18)
    middle = y if twice else z
    if len(bbob.first):
        _multiply(x, bbob.first, middle, count)
    else:
        for k in range(length):
            middle[k] = x[k]
    if function in (2, 3, 4, 10, 11, 15, 16):
        _oscillate(middle, room, length)
    if bbob.asymmetry[1]:
        _skew(middle, bbob.asymmetry, room, length)
    for k in range(length if function == 7 else 0):
        steps, step = (1.0, 1.0) if abs(y[k]) > 0.5 else (10.0, 0.1)
        nearest = np.rint(steps * y[k])
        to_edge = min(0.5 - abs(steps * y[k] - nearest), abs(abs(y[k]) - 0.5))
        y[k] = nearest * step if to_edge > 1e-10 else math.nan  # at the edge of a step no bound holds
    if twice:
        _multiply(y, bbob.second, z, count)


@approximate
def _weierstrass(z: Floats, terms: Floats, length: int) -> None:
    """The 12 waves, less their least sum. Two in three come from cos 3a = 4 cos³ a − 3 cos a."""
    terms[:length] = 2.0 - 0.5**11
    frequency = height = 1.0
    for _ in range(4):
        for k in range(length):
            one = cos_turns(frequency * (z[k] + 0.5))
            two = one * (4.0 * one * one - 3.0)
            terms[k] += height * (one + 0.5 * two + 0.25 * two * (4.0 * two * two - 3.0))
        frequency, height = 27.0 * frequency, height / 8.0


@approximate
def _sawtooth(u: float) -> float:
    return float(abs(u - np.rint(u)))


@approximate
def _katsuura(z: Floats, w: Floats, terms: Floats, length: int) -> None:
    """The logarithm of each factor. Its 32 terms are taken four at a time."""
    terms[:length] = 0.0
    frequency, height = 2.0, 0.5
    for _ in range(8):
        for k in range(length):
            u = frequency * z[k]
            pairs = _sawtooth(u) + 0.5 * _sawtooth(2.0 * u), _sawtooth(4.0 * u) + 0.5 * _sawtooth(8.0 * u)
            terms[k] += height * (pairs[0] + 0.25 * pairs[1])
        frequency, height = 16.0 * frequency, height / 16.0
    for k in range(length):
        terms[k] = log2(1.0 + w[k] * terms[k])


@approximate
def _terms(bbob: Instance, z: Floats, terms: Floats, length: int, size: int) -> None:
    """Each coordinate's term of the sum. One that reads the next coordinate is void in a point's last."""
    function, w, other_w = bbob.function, bbob.weights, bbob.more_weights
    if function in (3, 4, 15):
        for k in range(length):
            u = z[k] * (other_w[k] if function == 4 and z[k] > 0.0 else w[k])
            terms[k] = u * u + 10.0 * (1.0 - cos_turns(u))
    elif function == 5:
        for k in range(length):
            terms[k] = w[k] * abs(z[k])
    elif function == 6:
        for k in range(length):
            terms[k] = z[k] * z[k] * (1e4 if z[k] * w[k] > 0.0 else 1.0)
    elif function in (8, 9, 19):
        scale, offset = (max(1.0, math.sqrt(size) / 8.0), 1.0) if function == 8 else (1.0, 0.5)
        for k in range(length):
            u, following = scale * z[k] + offset, scale * z[k + 1] + offset
            terms[k] = 100.0 * (u * u - following) * (u * u - following) + (u - 1.0) * (u - 1.0)
        for k in range(length if function == 19 else 0):
            terms[k] = terms[k] / 4000.0 + 1.0 - cos_turns(terms[k] * (1.0 / math.tau))
    elif function == 14:
        for k in range(length):
            terms[k] = w[k] * log2(abs(z[k]))
        for k in range(length):
            terms[k] = exp2(terms[k])
    elif function == 16:
        _weierstrass(z, terms, length)
    elif function in (17, 18):
        for k in range(length):
            terms[k] = 0.05 * log2(z[k] * z[k] + z[k + 1] * z[k + 1])
        for k in range(length):
            terms[k] = exp2(terms[k])
        for k in range(length):
            square = terms[k] * terms[k]
            terms[k] *= square * square * (1.5 - 0.5 * cos_turns(100.0 / math.tau * square))
    elif function == 20:
        terms[0] = 2.0 * other_w[0] * z[0]
        for k in range(length):
            carried = 0.0 if w[k + 1] == 1.0 else 0.5 * other_w[k] * z[k]  # none into a point's first
            terms[k + 1] = 2.0 * other_w[k + 1] * z[k + 1] + carried
        for k in range(length):
            u = 100.0 * (w[k] * terms[k] + 4.2096874637)
            excess, sine = max(abs(u) - 500.0, 0.0), cos_turns(math.sqrt(abs(u)) * (1.0 / math.tau) - 0.25)
            terms[k] = excess * excess + (418.9828872724339 - u * sine) * (1.0 / size)
    elif function == 23:
        _katsuura(z, w, terms, length)
    elif function == 24:
        for k in range(length):
            terms[k] = 10.0 * (1.0 - cos_turns(z[k]))
    else:
        for k in range(length):
            terms[k] = z[k] * z[k] * (1.0 if function == 13 else w[k])


@approximate
def _sum(terms: Floats, first: int, end: int) -> float:
    total = 0.0
    for k in range(np.uint64(first), np.uint64(end)):
        total += terms[k]
    return total


@approximate
def _error(bbob: Instance, x: Floats, terms: Floats, first: int, size: int) -> float:
    """Estimate the error of the point that starts at `first`."""
    function, end = bbob.function, first + size
    if function == 13:
        linear = -(-size // 40)
        ridge = _sum(terms, first, first + linear) / linear
        return ridge + 100.0 * math.sqrt(_sum(terms, first + linear, end) / linear)
    total = _sum(terms, first, end - (function in (8, 9, 17, 18, 19)))
    if function == 7:
        return 0.1 * total  # ioh's lowest step is flat
    if function == 14:
        return math.sqrt(total)
    if function == 16:
        return 10.0 * (total / size) ** 3
    if function in (17, 18):
        return (total / (size - 1)) ** 2
    if function == 19:
        return 10.0 * total / (size - 1)
    if function == 20:
        return 0.01 * total
    if function == 23:
        return 10.0 / (size * size) * (exp2(10.0 * total * exp2(-1.2 * log2(float(size)))) - 1.0)
    if function == 24:
        steepness = 1.0 - 0.5 / (math.sqrt(size + 20.0) - 4.1)
        gap, near, far = 2.5 + math.sqrt(5.25 / steepness), 0.0, 0.0
        for k in range(np.uint64(first), np.uint64(end)):
            u = bbob.weights[k] * x[k]
            near, far = near + u * u, far + (u + gap) * (u + gap)
        return total + min(near, size + steepness * far)
    return total


@approximate
def _gallagher(bbob: Instance, z: Floats, y: Floats, heights: Floats, errors: Floats, size: int) -> None:
    """How far the highest peak falls short of 10 at each point."""
    count, peaks = len(errors), bbob.peaks
    for row in range(count):
        for j in range(size):
            u = z[np.uint64(row * size + j)]
            y[np.uint64(2 * row * size + j)], y[np.uint64((2 * row + 1) * size + j)] = u, u * u
    _multiply(y, bbob.second, heights, count)
    for row in range(count):
        highest = -1e300
        for peak in range(len(peaks)):
            height = heights[np.uint64(row * len(peaks) + peak)] + peaks[peak]
            highest = height if height > highest else highest
        errors[row] = 10.0 - exp2(_LOG2_E * highest)


@approximate
def _cusps(y: Floats, z: Floats, first: int, size: int) -> float:
    """How far rounding in z can move the mean of Schaffer's terms. Their slope has no limit near 0."""
    length, slopes = 0.0, 0.0
    for k in range(np.uint64(first), np.uint64(first + size)):
        length += abs(y[k])
    shift = 2e-13 * length / math.sqrt(size) + 1e-300
    for k in range(np.uint64(first), np.uint64(first + size - 1)):
        slopes += 1.0 / math.sqrt(abs(z[k]) + abs(z[k + np.uint64(1)]) + shift)
    return shift * slopes / (size - 1)


@approximate
def _estimate(bbob: Instance, batch: Estimates, room: Floats, first: int, end: int) -> None:
    """Leave the errors of these rows in `low`, and their bounds in `high`."""
    function, centre, count, size = bbob.function, bbob.centre, end - first, batch.points.shape[1]
    flat, values, bounds = batch.points[first:end].flat, batch.low[first:end], batch.high[first:end]
    x, y, z, terms, outside = room[0], room[1], room[2], room[3], 0
    for k in range(count * size):
        x[k] = flat[k] - centre[k]
        outside += not abs(flat[k]) <= 5.0
    _transform(bbob, x, y, z, terms, count, size)
    if function in (21, 22):
        _gallagher(bbob, z, y, terms, values, size)
    else:
        _terms(bbob, z, terms, _padded(count * size), size)
        for row in range(count):
            values[row] = _error(bbob, x, terms, row * size, size)
    if function in (6, 21, 22):
        _oscillate(values, terms, count)
        for row in range(count):
            values[row] = exp2(0.9 * log2(values[row])) if function == 6 else values[row] ** 2
    for row in range(count):
        shift = _cusps(y, z, row * size, size) if function in (17, 18) else 0.0
        bounds[row] = shift * (2.0 * math.sqrt(values[row]) + shift) if shift else 0.0
    for k in range(count * size if outside else 0):  # some functions have a penalty there
        if not abs(flat[k]) <= 5.0:
            values[k // size] = math.nan
    relative, absolute, lasting = bbob.relative, bbob.absolute, bbob.lasting
    for row in range(count):
        error = abs(values[row])
        bounds[row] += relative * error + absolute * min(lasting + 100.0 * math.sqrt(error), 1.0)


@uncounted
def _as_intervals(batch: Estimates, optimum: float) -> None:
    """Make intervals of errors and their bounds. ioh adds the optimum last, which keeps their order."""
    low, high = batch.low, batch.high
    for row in range(batch.size[0]):
        error, bound = low[row], high[row]
        low[row], high[row] = (error - bound) + optimum, (error + bound) + optimum


@compiled
def estimate(bbob: Instance, batch: Estimates) -> Iterator[int]:
    """Estimate the batch at each step, until it is empty."""
    room = np.zeros((4, ROWS * max(2 * batch.points.shape[1], len(bbob.peaks)) + 2 * PADDING))
    while batch.size[0]:
        for first in range(0, batch.size[0], ROWS):
            _estimate(bbob, batch, room, first, min(first + ROWS, batch.size[0]))
        _as_intervals(batch, bbob.optimum)
        yield 0
