"""NumPy's own loops as functions for compiled code.

Numba has its own `exp`, `power` and so on. Their last bits differ from NumPy's, whose loops depend on the
processor.
"""

import ctypes
from functools import cache
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from coa_bench.jit.symbols import address_of

_ZERO = ir.Constant(ir.DoubleType(), 0)


class _Ufunc(ctypes.Structure):
    """The start of `PyUFuncObject`, from NumPy's C API."""

    _fields_ = (
        ("head", ctypes.c_byte * object.__basicsize__),
        ("nin_nout_nargs_identity", ctypes.c_int * 4),
        ("functions", ctypes.POINTER(ctypes.c_size_t)),
        ("data", ctypes.POINTER(ctypes.c_size_t)),
    )


def has_float_loop(function: Any) -> bool:
    return isinstance(function, np.ufunc) and not function.signature and _floats(function) in function.types


def _floats(ufunc: np.ufunc) -> str:
    return "dd->d" if ufunc.nin == 2 else "d->d"


def _on_stack(builder: Any, *values: Any) -> Any:
    slot = cgutils.alloca_once_value(builder, cgutils.pack_array(builder, values))
    return builder.bitcast(slot, cgutils.voidptr_t)


def _slot(builder: Any, number: Any = _ZERO) -> Any:
    """A number on the stack, with room after it: a loop takes another path if its operands seem to touch."""
    return _on_stack(builder, number, _ZERO)


def _run(builder: Any, ufunc: np.ufunc, operands: list[Any], sizes: list[Any], strides: list[int]) -> Any:
    """Call the ufunc's loop for floats, and return the number that it leaves in the last operand."""
    parts, place = _Ufunc.from_address(id(ufunc)), ufunc.types.index(_floats(ufunc))
    pointer, word = cgutils.voidptr_t, cgutils.intp_t

    def entry(table: Any) -> Any:
        field = builder.gep(address_of(builder, ufunc), [word(table.offset)])
        entries = builder.load(builder.bitcast(field, pointer.as_pointer().as_pointer()))
        return builder.load(builder.gep(entries, [word(place)]))

    loop = builder.bitcast(
        entry(_Ufunc.functions), ir.FunctionType(ir.VoidType(), [pointer] * 4).as_pointer()
    )
    data = entry(_Ufunc.data) if parts.data else pointer(None)
    addresses = [builder.bitcast(operand, pointer) for operand in operands]
    builder.call(
        loop, [*(_on_stack(builder, *part) for part in (addresses, sizes, map(word, strides))), data]
    )
    return builder.load(builder.bitcast(operands[-1], _ZERO.type.as_pointer()))


@cache
def float_loop(ufunc: np.ufunc, are_arrays: tuple[bool, ...]) -> Any:
    """Return NumPy's loop of `ufunc` on floats. It has short cuts for operands that are no arrays."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        numbers = [_slot(builder, number) for number in (*cgutils.unpack_tuple(builder, args[0]), _ZERO)]
        strides = [8 * is_array for is_array in (*are_arrays, any(are_arrays))]
        return _run(builder, ufunc, numbers, [cgutils.intp_t(1)], strides)

    run = intrinsic(lambda typing, numbers: (types.float64(numbers), generate))
    function = (lambda a, b: run((a, b))) if ufunc.nin == 2 else (lambda a: run((a,)))
    signature = types.float64(*[types.float64] * ufunc.nin)
    return numba.vectorize([signature])(function) if any(are_arrays) else numba.njit(signature)(function)


def _total(typing: Any, floats: Any) -> Any:
    """Return `floats.sum()` of a contiguous array."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        array, total = context.make_array(floats)(context, builder, args[0]), _slot(builder)
        return _run(builder, np.add, [total, array.data, total], [array.nitems], [0, 8, 0])

    return types.float64(floats), generate


def _squared_norm(typing: Any, floats: Any) -> Any:
    """Return `floats.dot(floats)` of a contiguous vector."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        array = context.make_array(floats)(context, builder, args[0])
        sizes = [cgutils.intp_t(1), array.nitems]
        return _run(builder, np.vecdot, [array.data, array.data, _slot(builder)], sizes, [0, 0, 0, 8, 8])

    return types.float64(floats), generate


total, squared_norm = intrinsic(_total), intrinsic(_squared_norm)
