"""Measures between members, for the solvers that steer by distance."""

from coa_bench.arrays import Floats
from coa_bench.jit import compiled


@compiled
def squared_distance(first: Floats, first_row: int, second: Floats, second_row: int) -> float:
    total = 0.0
    for j in range(first.shape[1]):
        total += (first[first_row, j] - second[second_row, j]) ** 2
    return total
