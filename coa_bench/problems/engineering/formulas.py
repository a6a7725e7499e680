"""Each problem's cost, and then its constraints, which must be at most 0.

The designs are those of the CEC2020 real-world suite (Kumar, Wu, Ali, Mallipeddi, Suganthan and Das 2020).
"""

import math

import numpy as np

from coa_bench.jit import compiled
from coa_bench.support.arrays import Floats

_ROOT_2 = math.sqrt(2.0)
# Volts and amperes of the R.T.C. France silicon cell at 33 °C, as measured by Easwarakhanthan, Bottin,
# Bouhouch and Boutrit (1986), "Nonlinear minimization algorithm for determining the solar cell parameters
# with microcomputers", International Journal of Solar Energy 4, 1-12.
_RTC_FRANCE = (
    *((-0.2057, 0.7640), (-0.1291, 0.7620), (-0.0588, 0.7605), (0.0057, 0.7605), (0.0646, 0.7600)),
    *((0.1185, 0.7590), (0.1678, 0.7570), (0.2132, 0.7570), (0.2545, 0.7555), (0.2924, 0.7540)),
    *((0.3269, 0.7505), (0.3585, 0.7465), (0.3873, 0.7385), (0.4137, 0.7280), (0.4373, 0.7065)),
    *((0.4590, 0.6755), (0.4784, 0.6320), (0.4960, 0.5730), (0.5119, 0.4990), (0.5265, 0.4130)),
    *((0.5398, 0.3165), (0.5521, 0.2120), (0.5633, 0.1035), (0.5736, -0.0100), (0.5833, -0.1230)),
    (0.5900, -0.2100),
)
_THERMAL_VOLTAGE = 1.3806503e-23 * 306.15 / 1.60217646e-19  # kT / q, with the constants that papers use


@compiled
def _speed_reducer(x: Floats, out: Floats) -> None:
    x1, x2, x3, x4, x5, x6, x7 = x[0], x[1], x[2], x[3], x[4], x[5], x[6]
    out[0] = (
        0.7854 * x1 * x2**2 * (3.3333 * x3**2 + 14.9334 * x3 - 43.0934)
        - 1.508 * x1 * (x6**2 + x7**2)
        + 7.477 * (x6**3 + x7**3)
        + 0.7854 * (x4 * x6**2 + x5 * x7**2)
    )
    out[1] = 27 - x1 * x2**2 * x3
    out[2] = 397.5 - x1 * x2**2 * x3**2
    out[3] = 1.93 - x2 * x3 * x6**4 / x4**3
    out[4] = 1.93 - x2 * x3 * x7**4 / x5**3
    out[5] = 10 * math.sqrt(16.91e6 + (745 * x4 / (x2 * x3)) ** 2) / x6**3 - 1100
    out[6] = 10 * math.sqrt(157.5e6 + (745 * x5 / (x2 * x3)) ** 2) / x7**3 - 850
    out[7] = x2 * x3 - 40
    out[8] = 5 - x1 / x2
    out[9] = x1 / x2 - 12
    out[10] = 1.5 * x6 - x4 + 1.9
    out[11] = 1.1 * x7 - x5 + 1.9


@compiled
def _spring(x: Floats, out: Floats) -> None:
    wire, coil, turns = x[0], x[1], x[2]
    out[0] = wire**2 * coil * (turns + 2)
    out[1] = 1 - coil**3 * turns / (71785 * wire**4)
    out[2] = (4 * coil**2 - wire * coil) / (12566 * (coil * wire**3 - wire**4)) + 1 / (5108 * wire**2) - 1
    out[3] = 1 - 140.45 * wire / (coil**2 * turns)
    out[4] = (wire + coil) / 1.5 - 1


@compiled
def _pressure_vessel(x: Floats, out: Floats, inches: float) -> None:
    """Return the vessel's cost and constraints. `inches` is the unit of the two thicknesses."""
    shell, head, r, length = inches * x[0], inches * x[1], x[2], x[3]
    out[0] = (
        0.6224 * shell * r * length + 1.7781 * head * r**2 + 3.1661 * shell**2 * length + 19.84 * shell**2 * r
    )
    out[1] = 0.0193 * r - shell
    out[2] = 0.00954 * r - head
    out[3] = 1296000 - math.pi * r**2 * length - 4 * math.pi * r**3 / 3
    out[4] = length - 240


@compiled
def _welded_beam(x: Floats, out: Floats, as_cec: bool) -> None:
    h, length, t, b = x[0], x[1], x[2], x[3]
    load, span, young, shear = 6000.0, 14.0, 30e6, 12e6
    radius = math.sqrt(length**2 / 4 + (h + t) ** 2 / 4)
    inertia = 2 * _ROOT_2 * h * length * (length**2 / (4 if as_cec else 12) + (h + t) ** 2 / 4)
    direct, twisting = load / (_ROOT_2 * h * length), load * (span + length / 2) * radius / inertia
    stiffness = 4.013 * young * math.sqrt(t**2 * b**6 / (30 if as_cec else 36)) / span**2
    out[0] = 1.10471 * h**2 * length + 0.04811 * t * b * (span + length)
    out[1] = math.sqrt(direct**2 + direct * twisting * length / radius + twisting**2) - 13600
    out[2] = 6 * load * span / (b * t**2) - 30000
    out[3] = h - b
    out[4] = (6 / t**2 if as_cec else 4 / t**3) * load * span**3 / (young * b) - 0.25
    out[5] = load - stiffness * (1 - t * math.sqrt(young / (4 * shear)) / (2 * span))


@compiled
def _three_bar_truss(x: Floats, out: Floats) -> None:
    outer, middle = x[0], x[1]
    stiffness = _ROOT_2 * outer**2 + 2 * outer * middle
    out[0] = 100 * (2 * _ROOT_2 * outer + middle)
    out[1] = 2 * (_ROOT_2 * outer + middle) / stiffness - 2
    out[2] = 2 * middle / stiffness - 2
    out[3] = 2 / (_ROOT_2 * middle + outer) - 2


@compiled
def _solar_cell(x: Floats, out: Floats) -> None:
    """The single-diode model's RMSE. As in most papers, the measured current stands on both sides."""
    light, saturation, series, shunt, ideality = x[0], 1e-6 * x[1], x[2], x[3], x[4]
    squares = 0.0
    for volts, amperes in _RTC_FRANCE:
        junction = volts + series * amperes
        diode = saturation * (math.exp(junction / (ideality * _THERMAL_VOLTAGE)) - 1)
        squares += (light - diode - junction / shunt - amperes) ** 2
    out[0] = math.sqrt(squares / len(_RTC_FRANCE))


@compiled
def outputs(function: int, constraints: int, points: Floats) -> Floats:
    found = np.empty((len(points), 1 + constraints))
    for row in range(len(points)):
        x, out = points[row], found[row]
        if function == 1:
            _speed_reducer(x, out)
        elif function == 2:
            _spring(x, out)
        elif function <= 4:
            _pressure_vessel(x, out, 0.0625 if function == 3 else 1.0)
        elif function <= 6:
            _welded_beam(x, out, function == 5)
        elif function == 7:
            _three_bar_truss(x, out)
        elif function == 8:
            out[0] = (1 / 6.931 - x[0] * x[1] / (x[2] * x[3])) ** 2
        else:
            _solar_cell(x, out)
    return found
