"""What went wrong in a step, told at the user's file and line."""

import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from types import FrameType
from typing import Any

import numpy as np

from coa_bench.support.errors import InputError, exception_line
from coa_bench.support.whose_code import is_users_module
from coa_bench.user_code.steps.step import Step


def raised(step: Step, error: BaseException) -> InputError:
    cause = exception_line(error).rstrip(".")
    remedy = "Change a copy of that argument" if "read-only" in cause else "Mend that line"
    if isinstance(error, NameError) and error.name in step.offer and error.name not in step.wants:
        remedy = f"Add '{error.name}' to the arguments of {step.reference}"
    return InputError(f"{_deepest_place(error) or step.reference}: {step.role} raised {cause}. {remedy}.")


def returned(step: Step, complaint: str, again: Callable[[], Any]) -> InputError:
    """The error for a bad result. `again` repeats the call, which shows the line that returned."""
    places, origin = [step.reference], ""

    def watch(frame: FrameType, event: str, _: object) -> None:
        if event == "return" and is_users_module(frame.f_globals.get("__name__")):
            places.append(_place(frame, frame.f_lineno))

    profiler = sys.getprofile()
    sys.setprofile(watch)
    try:
        with suppress(Exception), np.errstate(all="ignore"):
            again()
    finally:
        sys.setprofile(profiler)
    try:
        with np.errstate(all="raise", under="ignore"):
            again()
    except FloatingPointError as error:
        origin = f" NumPy reports '{error}' at {_deepest_place(error)}."
    except Exception:
        pass
    return InputError(f"{places[-1]}: {step.role} returned {complaint}.{origin}")


def complaint_about(result: Any, shape: tuple[int, ...], wanted: str) -> str | None:
    """What is wrong with a result, if it is not finite numbers in this shape. A matrix may have more rows."""
    try:
        numbers = np.asarray(result)
    except ValueError:
        return f"parts of different shapes. Return only {wanted}"
    if numbers.dtype.kind not in "fiub":
        what = "complex numbers" if numbers.dtype.kind == "c" else f"a {type(result).__name__}"
        return f"{'nothing' if result is None else what}. Return {wanted}"
    longer = numbers.ndim == 2 and numbers.shape[1:] == shape[1:] and len(numbers) > shape[0]
    if numbers.shape != shape and not longer:
        return f"{f'the shape {numbers.shape}' if numbers.ndim else 'one number'}. Return {wanted}"
    if not np.isfinite(numbers).all():
        return f"{'NaN' if np.isnan(numbers).any() else 'infinity'}. Return finite numbers"
    return None


def _place(frame: FrameType, line: int) -> str:
    return f"{frame.f_code.co_filename}, line {line}"


def _deepest_place(error: BaseException) -> str | None:
    frames = traceback.walk_tb(error.__traceback__)
    places = [
        _place(frame, line) for frame, line in frames if is_users_module(frame.f_globals.get("__name__"))
    ]
    return places[-1] if places else None
