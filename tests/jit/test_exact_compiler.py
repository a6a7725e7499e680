"""A compiled step against the same function in Python, to the bit."""

import math
import warnings

import numba
import numpy as np
import pytest

from coa_bench.jit.dependencies import Dependencies
from coa_bench.jit.numpy_checks import Refused
from coa_bench.jit.numpy_generator import extended
from coa_bench.jit.step_compiler import for_numba

pytestmark = pytest.mark.slow
ROWS, TALLY = [0, 1], np.zeros(1)


def compiled(step):
    inner = for_numba(Dependencies(step), step, [], {})
    return numba.njit(lambda pack, k, rng: inner(pack, k, extended(rng)))


def bits(result):
    return list(map(bits, result)) if isinstance(result, tuple) else np.asarray(result, float).tobytes()


def outcome(step, k, dimension=12):
    rng = np.random.default_rng(k)
    with warnings.catch_warnings(action="ignore"):
        result = step(rng.uniform(0.1, 3, (9, dimension)), k, rng)
    return bits(result), rng.random()


def halve(x):
    x *= 0.5
    return x


def rounding(pack, k, rng):
    x, t = pack[0], pack[1, 0]
    powers = x**3, x**t, t**3, t**2, x**2, x**0.5, pow(t, -k), np.power(t, 0.5)
    functions = np.exp(x), np.tanh(x), np.log(t), math.gamma(t), math.hypot(t, k), x % -t, -t // 0.3, -t % 0.7
    sums = pack.sum(), np.mean(x), np.linalg.norm(x), pack.sum(axis=0), pack.sum(axis=1), np.clip(x, t, 2)
    return powers, functions, sums, np.argsort(np.floor(x)), rng.laplace(0, t)


def overlapping(pack, k, rng):
    x = pack[1]
    pack -= pack[0]
    x += x[::-1]
    return (x + 1) * 3 + halve(x), pack


@pytest.mark.parametrize("step", [rounding, overlapping])
def test_a_compiled_step_has_pythons_bits(step):
    native = compiled(step)
    for k, dimension in [(k, 1 + k % 50) for k in range(300)] + [(3, 3000)]:
        assert outcome(native, k, dimension) == outcome(step, k, dimension)


def rarely_out_of_range(pack, k, rng):
    t = 1.0 * k
    whole = (6364136223846793005 * (k == 1) * 3) % 1000 + pow(2, 1 - 2 * (k == 2)) + (1 << 70 * (k == 3))
    real = math.sqrt(abs(t - 4) - 0.5) + (abs(t - 5) - 0.5) ** 0.5 + 1 / (t - 6) + math.exp(1000 * (k == 7))
    drawn = rng.normal(0, abs(t - 8) - 0.5) + int(1e30 if k == 9 else t) + max(np.nan if k == 10 else t, 0.5)
    weights = np.full(2, 1 if k == 11 else 0.5)
    weights[0] = 0.25
    return whole, real, drawn, weights, pack[0][np.full(1, 12 * (k == 12))]


def test_a_call_that_machine_code_would_get_wrong_is_handed_back():
    native = compiled(rarely_out_of_range)
    for k in (0, 13):
        assert outcome(native, k) == outcome(rarely_out_of_range, k)
    for k in range(1, 13):
        with pytest.raises((ArithmeticError, ValueError, TypeError, IndexError)):
            outcome(native, k)


def unset(pack, k, rng):
    if k:
        weight = 1.0
    return weight


def catching(pack, k, rng):
    try:
        return 2**-k
    except Exception:
        return 0


def tally(count=TALLY):
    count[0] += 1


def by_keyword(x, *, scale=1):
    return x * scale


@pytest.mark.parametrize(
    "step",
    [
        unset,
        catching,
        lambda pack, k, rng: np.random.rand(),
        lambda pack, k, rng: (pack[0, 0] > 0) + (pack[0, 1] > 0),
        lambda pack, k, rng: pack[ROWS],
        lambda pack, k, rng: range(k / 2),
        lambda pack, k, rng: round(pack[0, 0], 1),
        lambda pack, k, rng: print(k),
        lambda pack, k, rng: by_keyword(k, 2),
        lambda pack, k, rng: tally(),
    ],
)
def test_what_numba_does_in_another_way_is_not_compiled(step):
    with pytest.raises((Refused, numba.TypingError)):
        outcome(compiled(step), 1)
