"""NumPy's most used functions with NumPy's bits. A call back into Python would cost some microseconds."""

from typing import Any

import numpy as np
from numba import types

from coa_bench.jit.numpy_checks import element, helper, is_array
from coa_bench.jit.ufuncs import squared_norm, total


@helper
def _mean(floats: Any) -> Any:
    return total(floats) / floats.size


@helper
def _norm(vector: Any) -> Any:
    return np.sqrt(squared_norm(vector))


@helper
def _column_sums(matrix: Any, axis: int) -> Any:
    """Sum the columns as NumPy does: row after row, unless there is only one column."""
    if matrix.shape[1] == 1:
        return np.full(1, total(matrix))
    sums = np.zeros(matrix.shape[1])
    for row in matrix:
        for j in range(len(sums)):
            sums[j] += row[j]
    return sums


@helper
def _clip(floats: Any, low: Any, high: Any) -> Any:
    return np.minimum(np.maximum(floats, low), high)


def substitute(function: Any, kinds: list[Any], keywords: tuple[str, ...]) -> Any:
    """A compiled function that can take this call, or None."""
    if not (kinds and is_array(kinds[0]) and kinds[0].dtype == types.float64 and kinds[0].layout == "C"):
        return None
    if function in (np.sum, np.ndarray.sum):
        by_column = keywords in ((), ("axis",)) and kinds[0].ndim == 2 and kinds[1:] == [types.literal(0)]
        return total if len(kinds) == 1 else _column_sums if by_column else None
    if function in (np.clip, np.ndarray.clip) and len(kinds) == 3 and not keywords:
        return _clip if all(element(kind) in (types.float64, types.int64) for kind in kinds) else None
    if len(kinds) == 1 and kinds[0].ndim == 1:
        return {np.mean: _mean, np.ndarray.mean: _mean, np.linalg.norm: _norm}.get(function)
    return None
