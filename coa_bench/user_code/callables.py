"""Any Python function with bounds as an `ioh` problem."""

import hashlib
import math
import reprlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from coa_bench.problems.suite import MAX_DIMENSION, Problem, name_key
from coa_bench.problems.terms import Terms
from coa_bench.support.arrays import Floats
from coa_bench.support.errors import InputError
from coa_bench.support.files import safe_name
from coa_bench.user_code.constraints import Constraint, with_constraints
from coa_bench.user_code.returned import real_numbers

_LARGEST_BOUND = 1e300  # so that a width is finite too
_MOST_SHOWN = 20  # coordinates
_ONE_NUMBER = "Return one real number."


def number_of(name: str) -> int:
    """The number and log id of a user's function: seven digits, which no other suite's have."""
    digest = hashlib.sha256(name_key(name).encode()).digest()
    return 1_000_000 + int.from_bytes(digest[:8]) % 9_000_000


def checked_bounds(bounds: Any) -> Floats:
    """One [low, high], or a row of them for each coordinate, as an array of that shape."""
    try:
        if hasattr(bounds, "lb") and hasattr(bounds, "ub"):  # SciPy's or ioh's
            bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
        pairs = np.array(bounds, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        pairs = np.empty(0)
    if pairs.ndim not in (1, 2) or pairs.shape[-1] != 2 or not pairs.size:
        raise InputError(f"the bounds {reprlib.repr(bounds)} are not pairs of numbers. Write [low, high].")
    if len(pairs) > MAX_DIMENSION:
        raise InputError(f"the bounds have {len(pairs)} coordinates. Use at most {MAX_DIMENSION}.")
    for low, high in pairs.reshape(-1, 2).tolist():
        if not (abs(low) < _LARGEST_BOUND and abs(high) < _LARGEST_BOUND):
            raise InputError(f"the bounds [{low}, {high}] are not finite. Give a box to search in.")
        if low > high:
            raise InputError(f"the bounds [{low}, {high}] are reversed. Write the lower one first.")
    return pairs


def wrap_function(
    function: Callable[[Floats], Any],
    bounds: Any,
    *,
    name: str | None = None,
    optimum: float | None = None,
    vectorized: bool = False,
    constraints: Sequence[Constraint] = (),
    integrality: Any = None,
    x0: Any = None,
    maximize: bool = False,
    repair: Callable[[Floats], Any] | None = None,
) -> Problem:
    """Return `function` as a problem to minimise. What it raises reaches the caller unchanged.

    `bounds` has a (low, high) for each coordinate. `optimum` is the best value, if it is known.
    A `vectorized` function takes n points as the rows of one array, and returns n values.
    """
    terms = Terms.checked(checked_box(bounds), integrality, x0, maximize, bool(constraints))
    terms = with_repair(terms, repair, vectorized)
    best_value = math.nan if optimum is None else optimum
    label = name or str(getattr(function, "__name__", type(function).__name__))
    checked = (of_rows if vectorized else of_point)(function, label)
    outputs = checked if terms.are_plain else with_constraints(checked, constraints)
    return problem_of(outputs, label, vectorized, terms, best_value)


def with_repair(terms: Terms, repair: Callable[[Floats], Any] | None, vectorized: bool) -> Terms:
    """Return the terms with this repair. Clipping its results to the box could undo it, so they must fit."""
    if repair is None:
        return terms
    lower, upper, whole = terms.lower, terms.upper, terms.whole
    rounding = 1e-12 * np.maximum(np.abs(lower), np.abs(upper))
    lowest, highest = lower - rounding, upper + rounding

    def result_at(x: Floats) -> Floats:
        returned = repair(x)
        with suppress(TypeError, ValueError):
            if (found := np.asarray(returned)).shape == x.shape and found.dtype.kind in "biuf":
                return found.astype(np.float64, order="C")
        raise InputError(f"repair returned {reprlib.repr(returned)}. Return numbers in the shape {x.shape}.")

    def repaired(points: Floats) -> Floats:
        rows = result_at(points) if vectorized else np.array([result_at(x) for x in points])
        fits = (lowest <= rows) & (rows <= highest)
        if len(whole):
            fits[:, whole] &= rows[:, whole] == np.rint(rows[:, whole])
        if not fits.all():
            row, j = np.argwhere(~fits)[0]
            kind = "a whole number" if j in whole else "a number"
            raise InputError(
                f"repair returned {rows[row, j]} for x{j + 1}. Return {kind} from {lower[j]:g} to "
                f"{upper[j]:g}, and leave what it cannot mend to the constraints."
            )
        return rows.clip(lower, upper)

    return replace(terms, repair=repaired)


def problem_of(
    outputs: Callable[[Floats], Any], name: str, vectorized: bool, terms: Terms, best_value: float = math.nan
) -> Problem:
    """Make the problem. Unless the terms are plain, `outputs` gives a point's value and constraints."""
    from coa_bench.problems.adapter import ValueProblem
    from coa_bench.problems.design import DesignProblem

    head = safe_name(name), number_of(name), outputs, vectorized
    if terms.are_plain:
        return ValueProblem(*head, (terms.lower, terms.upper), best_value, terms.x0)
    return DesignProblem(*head, terms, best_value)


def checked_box(bounds: Any) -> Floats:
    """A [low, high] for each coordinate."""
    pairs = checked_bounds(bounds)
    if pairs.ndim == 1:
        raise InputError("the bounds give no dimension. Write one pair a coordinate: [(low, high)] * 10.")
    return pairs


def telling_where_it_raises(
    function: Callable[..., Any], args: Sequence[Any], remedy: str
) -> Callable[[Floats], Any]:
    def called(x: Floats) -> Any:
        try:
            return function(x, *args)
        except Exception as error:
            if x.ndim == 1:
                point = ", ".join(map(repr, x[:_MOST_SHOWN].tolist()))
                more = ", …" if len(x) > _MOST_SHOWN else ""
                error.add_note(f"That was at x = [{point}{more}]. {remedy}")
            raise

    return called


def of_point(function: Callable[[Floats], Any], name: str) -> Callable[[Floats], Any]:
    def value_at(point: Floats) -> float:
        value = function(point)
        return float(value if isinstance(value, float) else real_numbers(value, 1, name, _ONE_NUMBER)[0])

    return value_at


def of_rows(function: Callable[[Floats], Any], name: str) -> Callable[[Floats], Any]:
    def values_at(points: Floats) -> Floats:
        remedy = f"A vectorized function returns one real number for each point, here {len(points)}."
        return real_numbers(function(points), len(points), name, remedy)

    return values_at
