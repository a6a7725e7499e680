"""The base functions that CEC2014, 2015 and 2017 add. Apart, so that CEC2005 does not compile them."""

import math

import numpy as np

from coa_bench.jit import compiled
from coa_bench.problems.formulas import Base, base_value, sphere
from coa_bench.support.arrays import Floats


@compiled
def cigar(z: Floats) -> float:
    return float(z[0] * z[0] + 1e6 * sphere(z[1:]))


@compiled
def discus(z: Floats) -> float:
    return float(1e6 * z[0] * z[0] + sphere(z[1:]))


@compiled
def schwefel(z: Floats) -> float:
    """Moved to the origin, and folded back with a penalty beyond ±500."""
    total = 0.0
    for i in range(len(z)):
        u = z[i] + 420.9687462275036
        excess = abs(u) - 500.0
        if excess > 0.0:
            u = math.copysign(500.0 - np.fmod(abs(u), 500.0), u)
            total += excess * excess / (10000.0 * len(z))
        total += 418.9828872724338 - u * math.sin(math.sqrt(abs(u)))
    return total


@compiled
def katsuura(z: Floats) -> float:
    product = 1.0
    for i in range(len(z)):
        roughness, power, weight = 0.0, 1.0, 1.0
        for _ in range(32):
            power, weight = 2.0 * power, 0.5 * weight
            roughness += weight * abs(power * z[i] - np.floor(power * z[i] + 0.5))
        product *= 1.0 + (i + 1) * roughness
    return 10.0 / (len(z) * len(z)) * (math.pow(product, 10.0 / math.pow(len(z), 1.2)) - 1.0)


@compiled
def _moments(z: Floats) -> tuple[float, float]:
    squares = total = 0.0
    for i in range(len(z)):
        squares += (z[i] - 1.0) * (z[i] - 1.0)
        total += z[i] - 1.0
    return squares, total


@compiled
def happycat(z: Floats) -> float:
    squares, total = _moments(z)
    return math.pow(abs(squares - len(z)), 0.25) + (0.5 * squares + total) / len(z) + 0.5


@compiled
def hgbat(z: Floats) -> float:
    squares, total = _moments(z)
    return math.sqrt(abs(squares * squares - total * total)) + (0.5 * squares + total) / len(z) + 0.5


@compiled
def powers(z: Floats) -> float:
    """The sum of different powers. They start at 1 in the organisers' code."""
    total = 0.0
    for i in range(len(z)):
        total += math.pow(abs(z[i]), i + 1.0)
    return total


@compiled
def zakharov(z: Floats) -> float:
    slope = 0.0
    for i in range(len(z)):
        slope += 0.5 * (i + 1) * z[i]
    square = slope * slope
    return sphere(z) + square + square * square


@compiled
def levy(z: Floats) -> float:
    """Levy's function in v = w - 1, which changes no squared sine and gives exactly 0 at the minimum."""
    wave = math.sin(math.pi * (z[0] - 1.0) / 4.0)
    total = wave * wave
    for i in range(len(z) - 1):
        v = (z[i] - 1.0) / 4.0
        wave = math.sin(math.pi * v + 1.0)
        total += v * v * (1.0 + 10.0 * wave * wave)
    v = (z[-1] - 1.0) / 4.0
    wave = math.sin(math.tau * v)
    return float(total + v * v * (1.0 + wave * wave))


@compiled
def schaffer_f7(z: Floats) -> float:
    total = 0.0
    for i in range(len(z) - 1):
        radius = math.sqrt(z[i] * z[i] + z[i + 1] * z[i + 1])
        wave = math.sin(50.0 * math.pow(radius, 0.2))
        total += math.sqrt(radius) * (1.0 + wave * wave)
    mean = total / (len(z) - 1)
    return mean * mean


@compiled
def lunacek(z: Floats) -> float:
    """Lunacek's bi-Rastrigin. `z` holds the point twice: for the two funnels, then for the ripples."""
    size = len(z) // 2
    steepness = 1.0 - 1.0 / (2.0 * math.sqrt(size + 20.0) - 8.2)
    gap = 2.5 + math.sqrt(5.25 / steepness)  # between the funnels' centres
    near = far = ripples = 0.0
    for i in range(size):
        near += z[i] * z[i]
        far += (z[i] + gap) * (z[i] + gap)
        ripples += 1.0 - math.cos(math.tau * z[size + i])
    return min(near, size + steepness * far) + 10.0 * ripples


@compiled
def any_base_value(base: int, z: Floats) -> float:
    """Return `base_value`, for the later functions too."""
    if base == Base.CIGAR:
        return cigar(z)
    if base == Base.DISCUS:
        return discus(z)
    if base == Base.SCHWEFEL:
        return schwefel(z)
    if base == Base.KATSUURA:
        return katsuura(z)
    if base == Base.HAPPYCAT:
        return happycat(z)
    if base == Base.HGBAT:
        return hgbat(z)
    if base == Base.POWERS:
        return powers(z)
    if base == Base.ZAKHAROV:
        return zakharov(z)
    if base == Base.LEVY:
        return levy(z)
    if base == Base.SCHAFFER_F7:
        return schaffer_f7(z)
    if base == Base.LUNACEK:
        return lunacek(z)
    return base_value(base, z)
