"""Calls from a compiled step back into Python, for the functions that numba computes in its own way."""

from collections.abc import Callable
from contextvars import Context
from functools import cache, partial
from types import BuiltinFunctionType
from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.core.pythonapi import PythonAPI
from numba.extending import intrinsic

from coa_bench.jit.symbols import address_of

_QUIET = Context()  # a step that runs as Python has NumPy's warnings switched off too
_QUIET.run(np.seterr, all="ignore")
_NUMBERS = {
    types.float64: (float, np.float64),
    types.int64: (int, np.int64),
    types.boolean: (bool, np.bool_),
    types.none: (type(None),),
}


class _Python(PythonAPI):  # type: ignore[misc]
    """Names objects by symbols. Numba's own unpickles a class for each array, and may lose a Ctrl-C."""

    def serialize_object(self, thing: Any) -> Any:
        return self.builder.bitcast(address_of(self.builder, thing), self.pyobj)

    def unserialize(self, address: Any) -> Any:
        self.incref(address)
        return address


def can_return(kind: Any) -> bool:
    return kind in _NUMBERS or (isinstance(kind, types.Array) and kind.layout != "F")


def _checked(function: Any, keywords: tuple[str, ...], classes: Any, form: Any, *args: Any) -> Any:
    """Call `function` with its last arguments by keyword, and raise unless the result is as numba expects."""
    count = len(args) - len(keywords)
    result = _QUIET.copy().run(function, *args[:count], **dict(zip(keywords, args[count:], strict=True)))
    if type(result) not in classes:
        raise TypeError
    if form and ((result.dtype, result.ndim) != form[:2] or not (form[2] == "A" or result.flags.carray)):
        raise TypeError
    return result


@cache
def in_python(function: Callable[..., Any], keywords: tuple[str, ...], kind: Any) -> Any:
    """Return code that calls `function` in Python on a tuple of arguments, and passes on its errors."""
    is_math = isinstance(function, BuiltinFunctionType) and function.__module__ == "math"
    form = (np.dtype(str(kind.dtype)), kind.ndim, kind.layout) if isinstance(kind, types.Array) else None
    checked = partial(_checked, function, keywords, _NUMBERS.get(kind, (np.ndarray,)), form)
    callee = function if is_math and not keywords else checked

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        python, (given,) = _Python(context, builder), signature.args

        def pass_on_error() -> None:
            with cgutils.if_unlikely(builder, python.c_api_error()):
                context.call_conv.return_exc(builder)

        objects = []
        for part, value in zip(given, cgutils.unpack_tuple(builder, args[0]), strict=True):
            context.nrt.incref(builder, part, value)  # making Python's object uses up a reference
            objects.append(python.from_native_value(part, value, context.get_env_manager(builder)))
            pass_on_error()
        result = python.call_function_objargs(python.serialize_object(callee), objects)
        for made in objects:
            python.decref(made)
        pass_on_error()
        native = python.to_native_value(kind, result)
        python.decref(result)
        pass_on_error()
        return native.value

    return intrinsic(lambda typing, arguments: (kind(arguments), generate))
