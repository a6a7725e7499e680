"""The ranges and ticks of a panel's axes."""

import math
from typing import NamedTuple

import numpy as np
from matplotlib.ticker import EngFormatter, MaxNLocator

from coa_bench.support.arrays import Floats

Ticks = dict[float, str]

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_TICK_LENGTH = 5  # characters between two panels
_LARGEST = 1e290  # a margin around more would overflow


class AxisScale(NamedTuple):
    """An axis. If it is logarithmic, its ends and ticks are exponents of ten."""

    low: float
    high: float
    ticks: Ticks
    logarithmic: bool = False
    named: bool = False  # the ticks are names, or numbers that no rule would choose

    def places(self, values: Floats) -> Floats:
        return np.log10(values) if self.logarithmic else values

    def values(self, *places: float) -> Floats:
        return 10.0 ** np.array(places) if self.logarithmic else np.array(places)


def _decades(low: float, high: float) -> Ticks:
    """Up to five whole exponents from `low` to `high`, with their powers of ten as text."""
    first, last = math.ceil(low - 1e-9), math.floor(high + 1e-9)
    step = (last - first) // 5 + 1
    ticks = range(first + -first % step, last + 1, step)
    return {tick: f"10{str(tick).translate(_SUPERSCRIPTS)}" for tick in ticks}


def evaluations_scale(budget: float, unit: int, start: float = 1) -> AxisScale:
    low, high = math.log10(start / unit), math.log10(max(budget, 10) / unit)
    margin = 0.02 * (high - low)
    return AxisScale(low - margin, high + margin, _decades(low, high), logarithmic=True)


def linear_evaluations_scale(budget: float, unit: int) -> AxisScale:
    end, short = budget / unit, EngFormatter(sep="")
    ticks = [tick for tick in np.array(MaxNLocator(3).tick_values(0, end)).tolist() if 0 <= tick <= end]
    return AxisScale(
        -0.02 * end, 1.02 * end, {tick: f"{tick:g}" if tick < 1000 else short(tick) for tick in ticks}
    )


def dimensions_scale(dimensions: list[int]) -> AxisScale:
    low, high = np.log10([dimensions[0], dimensions[-1]])
    ticks = dimensions[:1]
    for dimension in dimensions[1:]:
        if np.log10(dimension / ticks[-1]) > (high - low) / 7:
            ticks.append(dimension)
    names = {math.log10(tick): str(tick) for tick in ticks}
    return AxisScale(low - 0.08, high + 0.08, names, logarithmic=True, named=True)


def linear_scale(values: Floats) -> tuple[AxisScale, str]:
    """Return a scale around the finite values. Long ticks are shortened, and get a key."""
    values = values[np.abs(values) < _LARGEST]
    if not len(values):
        return AxisScale(0, 1, {}), ""
    low, high = values.min(), values.max()
    margin = 0.05 * (high - low) if high - low > 1e-12 * abs(high) else 0.05 * abs(high) or 1
    low, high = low - margin, high + margin
    ticks = [tick for tick in np.array(MaxNLocator(4).tick_values(low, high)).tolist() if low <= tick <= high]
    labels = [f"{tick + 0:.10g}" for tick in ticks]
    key = ""
    if len(ticks) > 1 and max(map(len, labels)) > _TICK_LENGTH:
        step = ticks[1] - ticks[0]
        base = ticks[0] if abs(ticks[0]) > 100 * step else 0
        power = math.floor(math.log10(step) + 1e-3)
        labels = [f"{round((tick - base) / 10.0**power, 1) + 0:g}" for tick in ticks]
        if power:
            key += f"×10{str(power).translate(_SUPERSCRIPTS)} "
        if base:
            key += f"{base:+.14g}"
    return AxisScale(low, high, dict(zip(ticks, labels, strict=True)), named=bool(key)), key


def log_scale(values: Floats) -> AxisScale:
    """Whole decades around the finite values; without any, it has no ticks."""
    logs = np.log10(np.minimum(values[np.isfinite(values)], _LARGEST))
    if not len(logs):
        return AxisScale(0, 1, {}, logarithmic=True)
    low = math.floor(logs.min() + 1e-9)
    high = max(math.ceil(logs.max()), low + 1)
    margin = 0.04 * (high - low)
    return AxisScale(low - margin, high + margin, _decades(low, high), logarithmic=True)


def results_scale(values: Floats, are_errors: bool) -> tuple[AxisScale, str]:
    """Logarithmic for errors, and for positive values that span more than three decades."""
    finite = values[np.isfinite(values)]
    if are_errors or (len(finite) and 0 < finite.min() < finite.max() / 1000):
        return log_scale(finite), ""
    return linear_scale(finite)
