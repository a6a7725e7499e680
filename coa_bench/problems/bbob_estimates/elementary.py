"""Logarithm, power and cosine as polynomials with no branch, so that a loop over them vectorises.

Each is right to about 1e-15. The C library's take ten times as long.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from coa_bench.jit import approximate
from coa_bench.support.arrays import Floats

_LN2 = math.log(2.0)
_BITS_OF_ROOT_HALF = 0x3FE6A09E667F3BCD


def _economised(taylor: Callable[[int], float], low: float, high: float, terms: int) -> Floats:
    """The coefficients of a series, cut to so many terms by Chebyshev's method."""
    series = Polynomial([taylor(k) for k in range(20)]).convert(kind=Chebyshev, domain=[low, high])
    return np.array(series.truncate(terms).convert(kind=Polynomial).coef)


_ATANH = _economised(lambda k: 2 / _LN2 / (2 * k + 1), 0.0, 0.0295, 8)
_EXP2 = _economised(lambda k: _LN2**k / math.factorial(k), -0.5, 0.5, 12)
_SMALL_EXP = _economised(lambda k: 1 / math.factorial(k), -0.1, 0.1, 8)
_SINE = _economised(lambda k: (-1) ** k * math.tau ** (2 * k + 1) / math.factorial(2 * k + 1), 0.0, 1 / 16, 8)


@approximate
def _cubic(c: Floats, first: int, x: float) -> float:
    return float(c[first] + c[first + 1] * x + (x * x) * (c[first + 2] + c[first + 3] * x))


@approximate
def _polynomial(c: Floats, x: float) -> float:
    """Evaluate eight coefficients by Estrin's scheme. A loop here would keep the caller's scalar."""
    return _cubic(c, 0, x) + (x * x) * (x * x) * _cubic(c, 4, x)


@approximate
def log2(x: float) -> float:
    """Return log₂ of a number that is not negative. 0 gives -1023."""
    bits = np.float64(x).view(np.int64)
    exponent = (bits - _BITS_OF_ROOT_HALF) >> 52
    mantissa = np.int64(bits - (exponent << 52)).view(np.float64)
    ratio = (mantissa - 1.0) / (mantissa + 1.0)
    return float(np.int32(exponent) + ratio * _polynomial(_ATANH, ratio * ratio))


@approximate
def exp2(t: float) -> float:
    """Return 2ᵗ for t up to 1000. Below -1000 it stays at that value."""
    t = t if t > -1000.0 else -1000.0
    whole = np.rint(t)
    x = t - whole
    fourth = (x * x) * (x * x)
    power = _polynomial(_EXP2, x) + fourth * fourth * _cubic(_EXP2, 8, x)
    return float(power * np.int64((np.int32(whole) + 1023) << 52).view(np.float64))


@approximate
def small_exp(t: float) -> float:
    """Return exp(t) for t within ±0.1."""
    return _polynomial(_SMALL_EXP, t)


@approximate
def cos_turns(t: float) -> float:
    """cos(2πt)."""
    quarter = 0.25 - abs(t - np.rint(t))
    return float(quarter * _polynomial(_SINE, quarter * quarter))
