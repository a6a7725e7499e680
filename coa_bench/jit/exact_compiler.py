"""The compiler for steps. A compiled call gives Python's result to the bit, or raises.

Only what is listed here as alike in numba and Python becomes machine code. Any other function of NumPy or
`math` is called in Python, and any other construct is refused, so that the whole step runs as Python. A call
that raises is made again as Python, which gives the result or the error. So no other point is ever evaluated.
"""

import math
import operator as op
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numba import types
from numba.core import analysis, ir
from numba.core.compiler_machinery import register_pass
from numba.core.inline_closurecall import length_of_iterator
from numba.core.untyped_passes import MakeFunctionToJitFunction
from numba.np.unsafe.ndarray import empty_inferred

from coa_bench.jit.numpy_checks import (
    POWERS,
    AddChecks,
    CheckingCompiler,
    Refused,
    element,
    helper,
    holds_array,
    is_array,
)
from coa_bench.jit.numpy_generator import METHODS as _DRAWS
from coa_bench.jit.python_calls import can_return, in_python
from coa_bench.jit.substitutes import substitute
from coa_bench.jit.ufuncs import float_loop, has_float_loop

_NUMBERS = (types.float64, types.int64, types.boolean)
_OTHER_TYPES = (
    *(types.BaseTuple, types.List, types.Pair, types.RangeType, types.IteratorType, types.SliceType),
    *(types.NoneType, types.Omitted, types.EllipsisType, types.UnicodeType, types.StringLiteral),
    *(types.Module, types.Callable, types.DType, types.ExceptionInstance, types.NumPyRandomGeneratorType),
)
_STATEMENTS = (
    *(ir.Assign, ir.SetItem, ir.StaticSetItem, ir.Jump, ir.Branch, ir.Return),
    *(ir.Raise, ir.StaticRaise, ir.DynamicRaise),
)
_COMPARISONS = {op.eq, op.ne, op.lt, op.le, op.gt, op.ge}
_LOGIC = {op.and_, op.or_, op.xor, *_COMPARISONS}
_ON_ARRAYS = {op.add, op.sub, op.mul, op.truediv, op.neg, op.pos, op.invert, *_LOGIC}
_ON_NUMBERS = {op.floordiv, op.mod, op.rshift, op.not_, op.pow, *_ON_ARRAYS}
_ALIKE = {
    *(abs, bool, enumerate, len, range, slice, zip, math.isfinite, math.isinf, math.isnan),
    *(np.abs, np.sqrt, np.floor, np.ceil, np.minimum, np.maximum, np.isfinite, np.isinf, np.isnan),
    *(np.empty, np.zeros, np.ones, np.full, np.empty_like, np.zeros_like, np.ones_like, np.array, np.copy),
    *(np.where, np.nonzero, np.concatenate, np.vstack),
    *(empty_inferred, length_of_iterator),  # numba makes `np.array([... for ...])` of these
}
_OF_WHOLE_ARRAYS = ("all", "any", "argmax", "argmin", "max", "min")
_METHODS = {types.Array: ("astype", "copy"), types.List: ("append",), types.NumPyRandomGeneratorType: _DRAWS}


@helper
def _check_size(number: Any) -> None:
    """Raise from 2⁵³ on, where an int of 64 bits, Python's int and a float begin to differ."""
    if not abs(number * 1.0) < 2.0**53:
        raise OverflowError


@cache
def _size_check(function: Callable[..., Any]) -> Any:
    return helper(lambda a, b: _check_size(function(a * 1.0, b * 1.0)))


@helper
def _check_shift(bits: Any) -> None:
    if not 0 <= bits < 64:
        raise OverflowError


@helper
def _check_finite(number: Any) -> None:
    if not math.isfinite(number):
        raise OverflowError


@helper
def _check_not_nan(number: Any) -> None:
    if number != number:
        raise ValueError


@helper
def _check_fraction(numbers: Any) -> None:
    for number in np.asarray(numbers).flat:
        if number != np.floor(number):
            return
    raise TypeError


@register_pass(mutates_CFG=True, analysis_only=False)
class _KeepExact(AddChecks):
    _name = "coa_bench_exact"

    def rewrite_all(self, state: Any) -> None:
        blocks = state.func_ir.blocks
        uses = analysis.compute_use_defs(blocks)
        live = analysis.compute_live_map(analysis.compute_cfg_from_blocks(blocks), blocks, *uses)
        self.unset = live[min(blocks)]
        super().rewrite_all(state)

    def refuse(self, cause: str) -> Refused:
        return Refused(cause, self.place)

    def rewrite(self, statement: Any) -> None:
        value: Any = getattr(statement, "value", None)
        operation = value.op if isinstance(value, ir.Expr) else None
        if not isinstance(statement, _STATEMENTS) or isinstance(value, ir.Yield):
            raise self.refuse("it prints, deletes, yields or sets an attribute")
        for variable in statement.list_vars():
            if variable.name in self.unset or operation in ("null", "undef"):
                raise self.refuse(f"'{variable.unversioned_name}' may have no value")
            self.check_type(self.kind(variable))
        if isinstance(statement, ir.SetItem | ir.StaticSetItem):
            self.store(statement.target, statement.value)
        elif isinstance(statement, ir.Assign) and (isinstance(value, ir.Var) or operation == "cast"):
            source = value.value if operation else value
            if (element(self.kind(source)) == types.boolean) != (
                element(self.kind(statement.target)) == types.boolean
            ):
                raise self.refuse("a value is sometimes True or False, and sometimes a number")
        if operation == "unary":
            self.operator(statement, value.fn, [value.value])
        elif operation == "inplace_binop" and is_array(self.kind(value.lhs)):
            if value.immutable_fn not in {op.pow, *_ON_ARRAYS}:
                raise self.refuse(f"it uses {value.fn.__name__} on an array")
            super().rewrite(statement)
        elif operation in ("binop", "inplace_binop"):
            function = value.fn if operation == "binop" else value.immutable_fn
            self.operator(statement, function, [value.lhs, value.rhs])
        else:
            super().rewrite(statement)

    def check_type(self, kind: Any) -> None:
        if isinstance(kind, types.Number | types.Boolean | types.Array):
            known = element(kind) in _NUMBERS and getattr(kind, "ndim", 1) > 0
        else:
            known = isinstance(kind, _OTHER_TYPES)
        if not known:
            raise self.refuse(f"it has a value of the type {kind}")

    def index(self, container: Any, index: Any) -> None:
        kind = None if index is None else self.kind(index)
        parts = list(kind) if isinstance(kind, types.BaseAnonymousTuple) else [kind]
        if any(
            isinstance(part, types.Boolean | types.Float | types.List | types.BaseTuple) for part in parts
        ):
            raise self.refuse(f"it has an index of the type {kind}")
        if any(map(is_array, parts[1:])) and not all(
            isinstance(part, types.SliceType) for part in parts[:-1]
        ):
            raise self.refuse("it mixes an array with other indices")
        super().index(container, index)

    def store(self, container: Any, value: Any) -> None:
        held, given = element(self.kind(container)), self.kind(value)
        if isinstance(self.kind(container), types.List):
            if held not in (element(given), types.float64):
                raise self.refuse("a list holds values of several types")
        elif held == types.int64 and element(given) == types.float64:
            if is_array(given):
                raise self.refuse("it stores floats in an array of whole numbers")
            self.emit(_check_size, value)

    def operator(self, statement: Any, function: Any, operands: list[Any]) -> None:
        kinds, result = list(map(self.kind, operands)), self.kind(statement.target)
        if function in (op.is_, op.is_not) and types.none in kinds:
            return
        if not all(element(kind) in _NUMBERS and not isinstance(kind, types.List) for kind in kinds):
            texts = all(element(kind) == types.unicode_type for kind in kinds)
            if not (function is op.not_ or (texts and function in _COMPARISONS)):
                raise self.refuse(f"it uses {function.__name__} on {kinds[0]}")
        elif all(element(kind) == types.boolean for kind in kinds):  # Python's and NumPy's differ in the rest
            if function not in {op.not_, *_LOGIC} and not (function is op.invert and is_array(result)):
                raise self.refuse(f"it uses {function.__name__} on True and False")
        elif function not in (_ON_ARRAYS if any(map(is_array, kinds)) else _ON_NUMBERS) or function is op.pow:
            self.operation(statement, function, operands)
        elif is_array(result):
            self.check_origin(result, operands)
        elif function is op.rshift:
            self.emit(_check_shift, operands[1])
        elif function in (op.add, op.sub, op.mul) and element(result) == types.int64:
            self.emit(_size_check(function), *operands)
        elif function in (op.floordiv, op.mod) or (function is op.truediv and types.float64 not in kinds):
            for operand in operands:
                self.emit(_check_size, operand)

    def function_call(self, statement: Any, call: Any) -> None:
        callee, keywords = self.kind(call.func), dict(call.kws)
        operands = [*call.args, *keywords.values()]
        if isinstance(callee, types.Dispatcher):  # a helper, which is compiled like this or by the user
            if len(call.args) > getattr(callee.dispatcher.py_func, "most_positional", math.inf):
                raise self.refuse("it gives a helper too many arguments")
            super().function_call(statement, call)
        elif call.vararg:
            raise self.refuse("it calls a library with *")
        elif isinstance(callee, types.BoundFunction):
            self.method(statement, self.definition(call.func), operands, tuple(keywords))
        elif isinstance(callee, types.Function):
            self.operation(statement, callee.typing_key, operands, tuple(keywords))
        elif not isinstance(callee, types.ExceptionClass):
            raise self.refuse(f"it calls {callee}")

    def method(self, statement: Any, bound: Any, operands: list[Any], keywords: tuple[str, ...]) -> None:
        if getattr(bound, "op", None) != "getattr":
            raise self.refuse("it keeps a method in a variable")
        owner, name = self.kind(bound.value), bound.attr
        if any(isinstance(owner, kind) and name in names for kind, names in _METHODS.items()):
            if isinstance(owner, types.List):
                self.store(bound.value, *operands)
        elif not (is_array(owner) and name in _OF_WHOLE_ARRAYS and not operands):
            if not isinstance(owner, types.Array | types.NumPyRandomGeneratorType):
                raise self.refuse(f"it calls {name} of {owner}")
            function = getattr(np.ndarray if is_array(owner) else np.random.Generator, name)
            self.in_python(statement, function, [bound.value, *operands], keywords)

    def operation(
        self, statement: Any, function: Any, operands: list[Any], keywords: tuple[str, ...] = ()
    ) -> None:
        kinds, result = list(map(self.kind, operands)), self.kind(statement.target)
        on_numbers = all(types.unliteral(kind) in _NUMBERS for kind in kinds)
        is_ufunc = isinstance(function, np.ufunc)
        if is_ufunc and (len(operands) > function.nin or element(kinds[0]) == types.boolean):
            self.in_python(statement, function, operands, keywords)
        elif function in (range, slice, enumerate) and types.float64 in kinds:
            raise self.refuse("it has a float where a whole number belongs")
        elif function in _ALIKE:
            self.check_origin(result, operands)
        elif function in POWERS:
            self.check_origin(result, operands)
            super().operation(statement, function, operands)
            if on_numbers:  # Python raises, or gives a complex number, where C gives infinity or NaN
                statement.value = self.assign(statement.value, result)
                self.emit(_check_finite if element(result) == types.float64 else _check_size, statement.value)
        elif has_float_loop(function) and element(result) == types.float64:
            statement.value = self.call(float_loop(function, tuple(map(is_array, kinds))), *operands)
        elif (
            function in (int, round, float, min, max) and on_numbers and (function, len(kinds)) != (round, 2)
        ):
            for operand in operands:
                self.emit(_check_size if function in (int, round) else _check_not_nan, operand)
        elif function in [getattr(np, name) for name in _OF_WHOLE_ARRAYS] and list(map(is_array, kinds)) == [
            1
        ]:
            pass
        else:
            self.in_python(statement, function, operands, keywords)

    def is_square(self, exponent: Any, result: Any) -> bool:
        return is_array(result) and super().is_square(exponent, result)

    def in_python(
        self, statement: Any, function: Any, operands: list[Any], keywords: tuple[str, ...]
    ) -> None:
        """Have Python make this call. It must be pure, since a step that raises later is called again."""
        if faster := substitute(function, list(map(self.kind, operands)), keywords):
            statement.value = self.call(faster, *operands)
            return
        kinds, result = list(map(self.kind, operands)), types.unliteral(self.kind(statement.target))
        home = getattr(function, "__module__", None) or ""
        is_method = getattr(function, "__qualname__", "").startswith(("ndarray.", "Generator."))
        is_numpys = isinstance(function, np.ufunc) or home in ("numpy", "numpy.linalg")
        is_pure = is_method or is_numpys or home in ("math", "_operator") or function in (min, max, sum)
        if not is_pure or not can_return(result) or any(isinstance(kind, types.List) for kind in kinds):
            raise self.refuse(f"it calls {home}.{function.__name__}".replace(" .", " "))
        self.check_origin(result, operands)
        if any(map(holds_array, kinds)):
            self.finish_arithmetic()
        packed = types.BaseTuple.from_types([types.unliteral(kind) for kind in kinds])
        arguments = self.assign(ir.Expr.build_tuple(operands, self.place), packed)
        statement.value = self.call(in_python(function, keywords, result), arguments)

    def check_origin(self, result: Any, operands: list[Any]) -> None:
        """Guard an array that has floats only because a number is one. In Python that may be an int.

        Numba gives a variable one type, so after `w = 1 if early else 0.5` it is always a float.
        """
        kinds = list(map(self.kind, operands))
        if is_array(result) and result.dtype == types.float64:
            floats = [k for k, kind in enumerate(kinds) if _has_floats(kind)]
            if not any(holds_array(kinds[k]) or self.is_float_literal(operands[k]) for k in floats):
                for k in floats:
                    self.emit(_check_fraction, operands[k])

    def is_float_literal(self, variable: Any) -> bool:
        value = self.definition(variable)
        if isinstance(value, ir.Expr) and value.op in ("build_list", "build_tuple"):
            return any(map(self.is_float_literal, value.items))
        is_module_constant = isinstance(value, ir.Expr) and value.op == "getattr"
        return is_module_constant or (
            isinstance(value, ir.Const | ir.Global | ir.FreeVar) and _has_floats(self.kind(variable))
        )


def _has_floats(kind: Any) -> bool:
    if isinstance(kind, types.BaseTuple | types.List):
        return any(map(_has_floats, kind if isinstance(kind, types.BaseTuple) else [kind.dtype]))
    return bool(element(kind) == types.float64)


class ExactCompiler(CheckingCompiler):
    checks = _KeepExact

    def define_pipelines(self) -> list[Any]:
        """The passes, without the one that compiles inner functions in numba's own way."""
        (passes,) = super().define_pipelines()
        passes.passes[:] = [entry for entry in passes.passes if entry[0] is not MakeFunctionToJitFunction]
        return [passes]
