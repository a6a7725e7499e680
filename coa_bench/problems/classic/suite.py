"""The classic test functions. F1 to F14 are those of Milani and Santucci's CoSO paper, in its order."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
from pydantic import Field

from coa_bench.jit import direct
from coa_bench.problems.classic.formulas import (
    CAMEL_MINIMUM,
    SCHWEFEL_MINIMUM,
    SHEKEL_MINIMA,
    error_steps,
    errors,
)
from coa_bench.problems.suite import MAX_DIMENSION, Function, Problem, Suite

_LOG_IDS_AFTER = 100
_ROSENBROCK, _SCHWEFEL_2_26 = 3, 4

_CAMEL_POINT = (0.08984201310031806, -0.7126564030207396)  # its mirror image is as low
_SHEKEL_POINTS = (
    (4.000037152819676, 4.00013327659156, 4.000037152819676, 4.00013327659156),
    (4.000572916185823, 4.000689366185305, 3.9994897088591506, 3.9996061588586316),
    (4.000746531592046, 4.000592934138532, 3.9996633980403224, 3.9995098005868077),
)


@dataclass(frozen=True)
class _Row:
    name: str
    group: str
    box: tuple[float, float]
    best_point: float | tuple[float, ...] = 0.0  # a tuple fixes the dimension
    best_value: float = 0.0


_TABLE = {
    1: _Row("Sphere", "unimodal", (-100, 100)),
    2: _Row("Schwefel_1_2", "unimodal", (-100, 100)),
    3: _Row("Rosenbrock", "unimodal", (-30, 30), 1.0),
    4: _Row("Schwefel_2_26", "multimodal", (-500, 500), 420.96874635998205, SCHWEFEL_MINIMUM),
    5: _Row("Rastrigin", "multimodal", (-5.12, 5.12)),
    6: _Row("Ackley", "multimodal", (-32, 32)),
    7: _Row("Griewank", "multimodal", (-600, 600)),
    8: _Row("Penalized1", "multimodal", (-50, 50), -1.0),
    9: _Row("Penalized2", "multimodal", (-50, 50), 1.0),
    10: _Row("SixHumpCamel", "fixed dimension", (-5, 5), _CAMEL_POINT, CAMEL_MINIMUM),
    11: _Row("GoldsteinPrice", "fixed dimension", (-2, 2), (0.0, -1.0), 3.0),
    12: _Row("Shekel5", "fixed dimension", (0, 10), _SHEKEL_POINTS[0], SHEKEL_MINIMA[0]),
    13: _Row("Shekel7", "fixed dimension", (0, 10), _SHEKEL_POINTS[1], SHEKEL_MINIMA[1]),
    14: _Row("Shekel10", "fixed dimension", (0, 10), _SHEKEL_POINTS[2], SHEKEL_MINIMA[2]),
    15: _Row("Schwefel_2_22", "unimodal", (-10, 10)),
}


def _function(number: int, row: _Row) -> Function:
    scalable = range(2 if number == _ROSENBROCK else 1, MAX_DIMENSION + 1)
    dimensions = (len(row.best_point),) if isinstance(row.best_point, tuple) else scalable
    return Function(number, row.name, _LOG_IDS_AFTER + number, row.group, dimensions)


_FUNCTIONS = {number: _function(number, row) for number, row in _TABLE.items()}


class Classic(Suite):
    """Sphere, Rastrigin, Ackley and the other textbook functions."""

    name = "classic"
    later_parameters = ("scatter",)

    start_regions: bool = False
    """Start in the quarter of each range that the CoSO paper uses, which does not hold the optimum."""
    shift: float = Field(default=0.0, ge=0.0, le=0.25)  # any further, and F11's optimum leaves its box
    """Move the optimum down every coordinate by this share of the range."""
    scatter: bool = False
    """Move it as far as `shift` does, but off the diagonal: up and down in turn, by unequal shares."""

    def functions(self) -> Mapping[int, Function]:
        return _FUNCTIONS

    def problem(self, function: int, dimension: int, instance: int, seed: int) -> Problem:
        from coa_bench.problems.adapter import ErrorProblem

        _FUNCTIONS[function].check_dimension(dimension)
        row = _TABLE[function]
        low, high = map(float, row.box)
        width = high - low
        best_value, start, seam = row.best_value, (high - width / 4, high), math.inf
        if function == _SCHWEFEL_2_26:
            best_value, start = dimension * row.best_value, (low, low + width / 4)
            if self.shift:
                seam = high  # beyond its box it has deeper minima, which a shift must not bring in
        shares = np.linspace(1, 3, dimension) * (-1) ** np.arange(dimension)
        shift = (
            self.shift
            * width
            * (shares / np.sqrt(np.mean(shares**2)) if self.scatter else np.ones(dimension))
        )
        best_point = row.best_point - shift
        return ErrorProblem(
            row.name,
            _FUNCTIONS[function].log_id,
            partial(direct(errors), function, shift, seam, width),
            row.box,
            np.where(best_point > seam, best_point - width, best_point),
            best_value,
            start if self.start_regions else None,
            partial(error_steps, function, shift, seam, width),
        )
