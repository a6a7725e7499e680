"""`@equation`: a formula written for one coordinate, and applied to whole rows with no temporary array."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from coa_bench.jit import Typed, compiled, direct


def _is_row(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype != np.uint64


class _Equation(Typed):
    def numba_type(self) -> Any:
        from coa_bench.jit.lazy_rows import equation_type

        return equation_type(direct(compiled(self.function)))

    def __call__(self, *args: Any, **named: Any) -> Any:
        """Return the row as an ordinary array, for Python: in a test, or with numba switched off."""
        args = inspect.signature(self.function).bind(*args, **named).args
        if not (rows := [arg for arg in args if _is_row(arg)]):
            return self.function(*args)
        columns = [arg if _is_row(arg) else [arg] * len(rows[0]) for arg in args]
        return np.array([self.function(*coordinate) for coordinate in zip(*columns, strict=True)])


class _Inlined(Typed):
    def numba_type(self) -> Any:
        from coa_bench.jit.lazy_rows import inlined_type

        return inlined_type(self.function)


def equation(formula: Callable[..., float]) -> Callable[..., Any]:
    """Let `formula`, which takes and returns numbers, take rows too: `x[i] = formula(x[i], best, 0.5, rng)`.

    It runs once for each coordinate, from the first to the last, at the moment when its result is stored.
    """
    return _Equation(formula)


def takes_equations(function: Callable[..., None]) -> Callable[..., None]:
    """Compile a function with no cache of its own, where the type of a user's equation would be written."""
    return _Inlined(function)
