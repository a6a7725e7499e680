"""`rng` in a compiled step: numba's NumPy Generator, and the common calls that numba lacks.

Each draws what NumPy draws, so a step gives the same numbers compiled or not.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.core.datamodel import default_manager
from numba.extending import intrinsic, overload_method, register_jitable, register_model
from numba.np.random import generator_core, generator_methods  # noqa: F401  (they register the type)

_jitable: Callable[[Callable[..., Any]], Callable[..., Any]] = register_jitable
METHODS = ("random", "standard_normal", "integers", "uniform", "normal", "choice")  # drawn in machine code
_PLAIN = types.NumPyRandomGeneratorType("NumPyRandomGeneratorType")


class _RunsGenerator(types.NumPyRandomGeneratorType):  # type: ignore[misc]
    """A type of its own, so that other compiled code in the process keeps numba's methods."""

    def __init__(self) -> None:
        super().__init__("rng")
        self.name = "rng"


register_model(_RunsGenerator)(type(default_manager.lookup(_PLAIN)))


def _retyped(kind: Any) -> Any:
    def retype(typing: Any, rng: Any) -> Any:
        def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
            uncounted = context.make_helper(builder, kind, args[0])  # the run holds it
            uncounted.meminfo = uncounted.meminfo.type(None)
            return uncounted._getvalue()

        return kind(rng), generate

    return intrinsic(retype)


extended, _plain = _retyped(_RunsGenerator()), _retyped(_PLAIN)


def _method(name: str) -> Callable[[Callable[..., Any]], Any]:
    return overload_method(_RunsGenerator, name, strict=False)  # type: ignore[no-any-return]


def _absent(argument: Any) -> bool:
    return argument is None or isinstance(argument, types.NoneType | types.Omitted)


def _has_array(*arguments: Any) -> bool:
    return any(isinstance(argument, types.Array) for argument in arguments)


@_method("integers")
def _integers(rng: Any, low: Any, high: Any = None, size: Any = None, endpoint: Any = False) -> Any:
    if _absent(high):
        return lambda rng, low, high=None, size=None, endpoint=False: _plain(rng).integers(
            0, low, size, np.int64, endpoint
        )
    return lambda rng, low, high=None, size=None, endpoint=False: _plain(rng).integers(
        low, high, size, np.int64, endpoint
    )


@_jitable
def _shaped(draws: Any, values: Any) -> Any:
    if draws.shape != values.shape:
        raise ValueError("the size does not fit the other arguments")
    return values


@_jitable
def _width(width: Any) -> Any:
    for number in np.asarray(width).flat:
        if not 0 <= number < np.inf:
            raise ValueError("a width is negative or not finite")
    return width


@_method("uniform")
def _uniform(rng: Any, low: Any = 0.0, high: Any = 1.0, size: Any = None) -> Any:
    def sized(rng: Any, low: Any = 0.0, high: Any = 1.0, size: Any = None) -> Any:
        draws = rng.random(size)
        return _shaped(draws, low + _width(high - low) * draws)

    if not _absent(size):
        return sized
    if _has_array(low, high):
        return lambda rng, low=0.0, high=1.0, size=None: (
            low + _width(high - low) * rng.random((high - low).shape)
        )
    return lambda rng, low=0.0, high=1.0, size=None: low + _width(high - low) * rng.random()


@_method("normal")
def _normal(rng: Any, loc: Any = 0.0, scale: Any = 1.0, size: Any = None) -> Any:
    def sized(rng: Any, loc: Any = 0.0, scale: Any = 1.0, size: Any = None) -> Any:
        draws = rng.standard_normal(size)
        return _shaped(draws, loc + _width(scale) * draws)

    if not _absent(size):
        return sized
    if _has_array(loc, scale):
        return lambda rng, loc=0.0, scale=1.0, size=None: (
            loc + _width(scale) * rng.standard_normal((loc + scale).shape)
        )
    return lambda rng, loc=0.0, scale=1.0, size=None: loc + _width(scale) * rng.standard_normal()


@_jitable
def _evenly(rng: Any, count: int, size: int, replace: bool, p: None) -> Any:
    """Draw without replacement, by Floyd's sampling and a shuffle. Above 10,000, NumPy may differ."""
    if not replace and not size <= count <= 10_000:
        raise ValueError("the sample is larger than the population, or that is too large")
    picks = np.empty(size, np.int64)
    for k in range(size):
        top = count - 1 if replace else count - size + k
        picks[k] = rng.integers(0, top + 1)
        for earlier in range(0 if replace else k):
            if picks[earlier] == picks[k]:
                picks[k] = top
    for k in range(0 if replace else size - 1, 0, -1):
        other = rng.integers(0, k + 1)
        picks[k], picks[other] = picks[other], picks[k]
    return picks


@_jitable
def _by_chance(rng: Any, count: int, size: int, replace: bool, p: Any) -> Any:
    """Draw by the given chances. Without replacement, it draws again for those that came twice."""
    chances, picks, found = np.empty(len(p)), np.empty(size, np.int64), 0
    total, possible = 0.0, 0
    for k in range(len(p)):
        chances[k] = p[k]
        total, possible = total + (p[k] if p[k] >= 0 else np.nan), possible + (p[k] > 0)
    if len(p) != count or not abs(total - 1) < 1.5e-8 or (possible < size and not replace):
        raise ValueError("the probabilities do not fit")
    while found < size:
        wheel = np.cumsum(chances)
        for _ in range(size - found):
            draw, pick = rng.random(), 0
            while wheel[pick] / wheel[-1] <= draw:
                pick += 1
            if replace or chances[pick]:
                picks[found], chances[pick] = pick, 0.0
                found += 1
    return picks


@_method("choice")
def _choice(rng: Any, a: Any, size: Any = None, replace: Any = True, p: Any = None) -> Any:
    pick = _evenly if _absent(p) else _by_chance
    options = _jitable(_as_array(a))
    own = _jitable((lambda row: row.copy()) if getattr(a, "ndim", 1) > 1 else (lambda number: number))

    def one(rng: Any, a: Any, size: Any = None, replace: Any = True, p: Any = None) -> Any:
        among = options(a)
        return own(among[pick(_plain(rng), len(among), 1, replace, p)[0]])

    def several(rng: Any, a: Any, size: Any = None, replace: Any = True, p: Any = None) -> Any:
        among = options(a)
        return among[pick(_plain(rng), len(among), size, replace, p)]

    return one if _absent(size) else several


def _as_array(a: Any) -> Callable[[Any], Any]:
    if isinstance(a, types.Integer):
        return lambda a: np.arange(a)
    return (lambda a: a) if isinstance(a, types.Array) else (lambda a: np.array(a))
