"""A real problem's box, whole numbers, x0 and goal, checked alike for a config and for Python."""

import reprlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from coa_bench.support.arrays import Floats, Ints
from coa_bench.support.errors import InputError

EQUALITY_TOLERANCE = 1e-4  # that of the CEC competitions on constrained problems
_LARGEST_WHOLE = 2.0**53


@dataclass(frozen=True)
class Terms:
    lower: Floats  # whole, where the coordinate is
    upper: Floats
    whole: Ints  # which coordinates
    x0: Floats | None  # a point, or rows of points
    maximize: bool
    constrained: bool
    repair: Callable[[Floats], Floats] | None = None  # maps proposed rows to those that are evaluated

    @classmethod
    def checked(
        cls,
        pairs: Floats,
        integrality: Any = None,
        x0: Any = None,
        maximize: Any = False,
        constrained: bool = False,
        round_x0: bool = False,
    ) -> "Terms":
        """Check and return the terms. `pairs` has a (low, high) for each coordinate."""
        if not isinstance(maximize, bool | np.bool_):
            raise InputError(f"maximize cannot be {maximize!r}. Give true or false.")
        lower, upper = np.array(pairs, np.float64).T.copy()
        whole = _whole_coordinates(integrality, len(pairs))
        for j in whole.tolist():
            low, high = np.ceil(lower[j]) + 0.0, np.floor(upper[j])
            if low > high or max(-low, high) > _LARGEST_WHOLE:
                fault = "hold no whole number. Widen them" if low > high else "pass 2^53. Narrow them"
                raise InputError(f"integrality: the bounds [{lower[j]:g}, {upper[j]:g}] of x{j + 1} {fault}.")
            lower[j], upper[j] = low, high
        if x0 is None:
            return cls(lower, upper, whole, None, bool(maximize), constrained)
        start = checked_x0(x0, *np.array(pairs, np.float64).T)
        for j in whole.tolist():
            column = np.atleast_2d(start)[:, j]
            if not round_x0 and len(broken := column[column % 1 != 0]):
                raise InputError(
                    f"x0 has {broken[0]} for x{j + 1}, against integrality. Give a whole number."
                )
            column[:] = np.clip(np.rint(column), lower[j], upper[j])
        return cls(lower, upper, whole, start, bool(maximize), constrained)

    @property
    def sign(self) -> float:
        return -1.0 if self.maximize else 1.0

    @property
    def are_plain(self) -> bool:
        """Solvers can call the function as it is."""
        return not (len(self.whole) or self.maximize or self.constrained or self.repair)


def _numbers(given: Any, kinds: str, most_axes: int = 1) -> Any:
    try:
        array = np.asarray(given)
    except ValueError:
        return None
    return array if array.dtype.kind in kinds and array.ndim <= most_axes else None


def _whole_coordinates(integrality: Any, dimension: int) -> Ints:
    flags = _numbers(False if integrality is None else integrality, "biuf")
    if flags is None or flags.size not in (1, dimension) or not np.isin(flags, (0, 1)).all():
        raise InputError(
            f"integrality cannot be {reprlib.repr(integrality)}. "
            f"Give true or false for each of the {dimension} coordinates."
        )
    return np.flatnonzero(np.broadcast_to(flags, dimension))


def checked_x0(x0: Any, lower: Floats, upper: Floats) -> Floats:
    """Return a copy of one point, or of rows of points, inside the box."""
    given = _numbers(x0, "iuf", 2)
    if given is None or not given.size or np.atleast_1d(given).shape[-1] != len(lower):
        raise InputError(
            f"x0 cannot be {reprlib.repr(x0)}. Give a number for each of the {len(lower)} coordinates."
        )
    start = np.array(given, np.float64, ndmin=1)
    for place in np.argwhere(~((lower <= start) & (start <= upper) & np.isfinite(start))):
        x, j = start[tuple(place)], place[-1]
        raise InputError(
            f"x0 has {x} for x{j + 1}, outside its bounds [{lower[j]}, {upper[j]}]. Move it inside."
        )
    return start
