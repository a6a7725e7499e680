"""Random numbers for compiled loops: the stream of NumPy's SFC64, stepped in place.

Numba reaches a NumPy generator through a function pointer for every number, which in PSO would cost
more than the whole update.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from coa_bench.jit import uncounted
from coa_bench.support.arrays import Floats

Rng = NDArray[np.uint64]


def seeded(seed: int) -> Rng:
    return np.array(np.random.SFC64(seed).state["state"]["state"], dtype=np.uint64)


@uncounted
def uniform(rng: Rng) -> float:
    """Draw from [0, 1), with the top 53 bits of Doty-Humphrey's small fast chaotic generator."""
    a, b, c, counter = rng[0], rng[1], rng[2], rng[3]
    bits = a + b + counter
    rng[0] = b ^ (b >> np.uint64(11))
    rng[1] = c + (c << np.uint64(3))
    rng[2] = ((c << np.uint64(24)) | (c >> np.uint64(40))) + bits
    rng[3] = counter + np.uint64(1)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@uncounted
def between(rng: Rng, low: float, high: float) -> float:
    return low + uniform(rng) * (high - low)


@uncounted
def below(rng: Rng, count: int) -> int:
    """One of 0 .. count - 1."""
    return int(uniform(rng) * count)


@uncounted
def other_than(rng: Rng, count: int, taken: int) -> int:
    """One of 0 .. count - 1, but not `taken`."""
    pick = below(rng, count - 1)
    return pick + (pick >= taken)


@uncounted
def spin(wheel: Floats, draw: float) -> int:
    """Roulette: the place that `draw`, in [0, 1), picks from a running sum of weights."""
    if not 0.0 < wheel[-1] < np.inf:
        return int(draw * len(wheel))  # no finite weights to go by
    place = 0
    for edge in wheel[:-1]:
        place += edge <= draw * wheel[-1]
    return place


@uncounted
def _polar_point(rng: Rng) -> tuple[float, float, float]:
    """u, v and a radius, whose products with it are standard normal: Marsaglia's polar method."""
    while True:
        u, v = between(rng, -1.0, 1.0), between(rng, -1.0, 1.0)
        square = u * u + v * v
        if 0.0 < square < 1.0:
            return u, v, math.sqrt(-2.0 * math.log(square) / square)


@uncounted
def normal(rng: Rng) -> float:
    """Standard normal."""
    u, _, radius = _polar_point(rng)
    return u * radius


class Flight(NamedTuple):
    """The constants of a Lévy flight, by Mantegna's method (1994, Physical Review E 49(5))."""

    scale: float
    power: float  # 1 / β

    @classmethod
    def of(cls, exponent: float, scale: float) -> "Flight":
        above = math.gamma(1 + exponent) * math.sin(math.pi * exponent / 2)
        beneath = math.gamma((1 + exponent) / 2) * exponent * 2 ** ((exponent - 1) / 2)
        return cls(scale * (above / beneath) ** (1 / exponent), 1 / exponent)


@uncounted
def levy_step(rng: Rng, flight: Flight) -> float:
    """σ u / |v|^(1/β), for two normal numbers."""
    while True:
        u, v, radius = _polar_point(rng)
        if v != 0.0:
            return float(flight.scale * u * radius * abs(v * radius) ** -flight.power)
