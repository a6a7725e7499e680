"""A pass over a user's compiled code, which gives NumPy's result or an error where numba would give neither.

Numba does not check an array of indices, writes into an array while it still reads an overlapping one, and
keeps a power of whole numbers whole.
"""

import operator
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba import types
from numba.core import compiler, ir
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.ir_utils import build_definitions, get_definition, guard
from numba.core.typed_passes import PreLowerStripPhis
from numba.extending import overload

from coa_bench.jit.ufuncs import float_loop
from coa_bench.support.whose_code import is_our_module

helper: Callable[[Callable[..., Any]], Any] = numba.njit(forceinline=True, no_cpython_wrapper=True)
POWERS = (operator.pow, pow, np.power)


class Refused(Exception):
    """Compiled, this line of the user's would not do what it does in Python."""

    def __init__(self, cause: str, place: Any) -> None:
        super().__init__(cause)
        self.file, self.line = place.filename, place.line


def _check_index(array: Any, index: Any, axis: int = 0) -> None:
    """Raise if an array of indices, or a mask, does not fit. Only compiled code calls this."""


@overload(_check_index, strict=False)  # type: ignore[untyped-decorator]
def _index_checker(array: Any, index: Any, axis: Any = 0) -> Any:
    def mask(array: Any, index: Any, axis: Any = 0) -> None:
        for k in range(index.ndim):
            if index.shape[k] != array.shape[axis + k]:
                raise IndexError

    def places(array: Any, index: Any, axis: Any = 0) -> None:
        for place in index.flat:
            if not -array.shape[axis] <= place < array.shape[axis]:
                raise IndexError

    def each(array: Any, index: Any, axis: Any = 0) -> None:
        _check_index(array, index[0], axis)
        _check_index(array, index[1:], axis + 1)

    def new_axis(array: Any, index: Any, axis: Any = 0) -> None:
        _check_index(array, index[1:], axis)

    if isinstance(index, types.Array):
        return mask if index.dtype == types.boolean else places
    if holds_array(index):
        return new_axis if index[0] == types.none else each
    return lambda array, index, axis=0: None


@helper
def _extent(array: Any) -> tuple[Any, Any]:
    low = high = np.intp(array.ctypes.data)
    for k in range(array.ndim):
        span = (array.shape[k] - 1) * array.strides[k]
        low, high = low + min(span, 0), high + max(span, 0)
    return low, high


@helper
def _unshared(source: Any, target: Any) -> Any:
    """Return `source`, or a copy of it if writing into `target` could change it."""
    (low, high), (target_low, target_high) = _extent(source), _extent(target)
    return source.copy() if low <= target_high and target_low <= high else source


@helper
def _check_shape(source: Any, target: Any) -> None:
    for k in range(1, source.ndim + 1):
        if k > target.ndim or source.shape[-k] not in (1, target.shape[-k]):
            raise ValueError("the shapes of the arrays do not fit")


@helper
def _check_whole_power(base: Any, exponent: Any) -> None:
    if exponent < 0 or abs(base * 1.0) ** exponent > 2.0**62:
        raise OverflowError("a power of whole numbers stays whole here. Write 10.0 ** n")


@helper
def _check_exponents(exponents: Any) -> None:
    for exponent in np.asarray(exponents).flat:
        _check_whole_power(1, exponent)


def is_array(kind: Any) -> bool:
    return isinstance(kind, types.Array)


def holds_array(kind: Any) -> bool:
    return is_array(kind) or (isinstance(kind, types.BaseTuple) and any(map(holds_array, kind)))


def element(kind: Any) -> Any:
    """The type of an array's or a list's numbers, or of the number itself."""
    return types.unliteral(kind.dtype if isinstance(kind, types.Array | types.List) else kind)


@register_pass(mutates_CFG=True, analysis_only=False)
class AddChecks(FunctionPass):  # type: ignore[misc]
    """Adds the checks once the types are known, before numba joins arithmetic on arrays into one loop."""

    _name = "coa_bench_checks"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        # Numba has one object for a pass, and compiles a helper in the middle of it.
        type(self)().rewrite_all(state)
        return True

    def rewrite_all(self, state: Any) -> None:
        self.state = state
        state.func_ir._definitions = build_definitions(state.func_ir.blocks)
        for self.block in list(state.func_ir.blocks.values()):
            statements, self.block.body = self.block.body, []
            for statement in statements:
                self.place = statement.loc
                self.rewrite(statement)
                self.block.append(statement)
        state.func_ir._definitions = build_definitions(state.func_ir.blocks)

    def rewrite(self, statement: Any) -> None:
        """Emit what goes before the statement, and change it in place."""
        if isinstance(statement, ir.SetItem | ir.StaticSetItem):
            self.finish_arithmetic()
            self.index(statement.target, getattr(statement, "index_var", statement.index))
            if is_array(self.kind(statement.target)) and is_array(self.kind(statement.value)):
                statement.value = self.emit(_unshared, statement.value, statement.target)
                self.retype_store(statement)
        elif isinstance(statement, ir.Assign) and isinstance(value := statement.value, ir.Expr):
            if value.op in ("getitem", "static_getitem"):
                self.index(value.value, value.index if value.op == "getitem" else value.index_var)
            elif value.op == "inplace_binop" and is_array(self.kind(value.lhs)):
                statement.value = self.in_place(value)
            elif value.op in ("binop", "inplace_binop"):
                function = value.fn if value.op == "binop" else value.immutable_fn
                self.operation(statement, function, [value.lhs, value.rhs])
            elif value.op == "call":
                self.function_call(statement, value)

    def function_call(self, statement: Any, call: Any) -> None:
        callee = self.kind(call.func)
        function = callee.typing_key if isinstance(callee, types.Function) else None
        if isinstance(callee, types.Dispatcher) and not is_our_module(callee.dispatcher.__module__):
            if any(holds_array(self.kind(argument)) for argument in call.list_vars()):
                self.finish_arithmetic()
        elif isinstance(function, np.ufunc) and function.nout == 1 and len(call.args) > function.nin:
            statement.value = self.write_into(call.args[-1], function, call.args[:-1])
        elif function and not (call.kws or call.vararg):
            self.operation(statement, function, call.args)

    def operation(self, statement: Any, function: Any, operands: list[Any]) -> None:
        if function in POWERS and (power := self.power(function, operands, self.kind(statement.target))):
            statement.value = self.call(power, *operands)

    def power(self, function: Any, operands: list[Any], result: Any) -> Any:
        """The function that computes this power as NumPy does, if numba's does not."""
        kinds = list(map(self.kind, operands))
        if isinstance(element(result), types.Integer):
            if is_array(result):
                self.emit(_check_exponents, operands[1])
                self.finish_arithmetic()
            else:
                self.emit(_check_whole_power, *operands)
        elif element(result) == types.float64 and not self.is_square(operands[1], result):
            is_numpys = is_array(result) or function is np.power  # otherwise it is C's, as `float_power` is
            return float_loop(np.power if is_numpys else np.float_power, tuple(map(is_array, kinds)))
        return None

    def is_square(self, exponent: Any, result: Any) -> bool:
        """Whether NumPy would multiply, as it does to square an array or an equation's number."""
        return getattr(self.kind(exponent), "literal_value", None) == 2

    def in_place(self, operation: Any) -> Any:
        target, operands = operation.lhs, [operation.lhs, operation.rhs]
        result = self.signature(operation.immutable_fn, operands).return_type
        if not np.can_cast(str(result.dtype), str(self.kind(target).dtype), "same_kind"):
            raise Refused(f"an array of {self.kind(target).dtype} cannot take {result.dtype}", self.place)
        if operation.fn is operator.ipow:
            return self.write_into(target, np.power, operands)
        self.finish_arithmetic()
        return self.call(operation.fn, target, self.source(operation.rhs, target))

    def write_into(self, target: Any, ufunc: Any, operands: list[Any]) -> Any:
        self.finish_arithmetic()
        if ufunc is np.power:
            ufunc = self.power(ufunc, operands, self.signature(ufunc, operands).return_type) or ufunc
        return self.call(ufunc, *(self.source(operand, target) for operand in operands), target)

    def source(self, operand: Any, target: Any) -> Any:
        if not is_array(self.kind(operand)) or operand.name == target.name:
            return operand
        self.emit(_check_shape, operand, target)
        return self.emit(_unshared, operand, target)

    def index(self, container: Any, index: Any) -> None:
        if is_array(self.kind(container)) and index is not None and holds_array(self.kind(index)):
            self.emit(_check_index, container, index)

    def retype_store(self, store: Any) -> None:
        target, index, _ = self.state.calltypes.pop(store).args
        kinds = target, index, self.kind(store.value)
        self.state.calltypes[store] = self.state.typingctx.resolve_setitem(*kinds)

    def finish_arithmetic(self) -> None:
        """Begin a new block. Within one, numba puts off arithmetic on arrays, even past a write to them."""
        blocks = self.state.func_ir.blocks
        self.block.append(ir.Jump(label := max(blocks) + 1, self.place))
        self.block = blocks[label] = ir.Block(self.block.scope, self.place)

    def kind(self, variable: Any) -> Any:
        return self.state.typemap[variable.name]

    def definition(self, variable: Any) -> Any:
        """What is assigned to the variable, or None if it has several values."""
        return guard(get_definition, self.state.func_ir, variable)

    def signature(self, function: Any, operands: Any) -> Any:
        typing = self.state.typingctx
        typing.refresh()
        kinds = tuple(types.unliteral(self.kind(operand)) for operand in operands)
        return typing.resolve_function_type(typing.resolve_value_type(function), kinds, {})

    def call(self, function: Any, *operands: Any) -> Any:
        signature = self.signature(function, operands)
        name = ir.Global(function.__name__, function, self.place)
        callee = self.assign(name, self.state.typingctx.resolve_value_type(function))
        call = ir.Expr.call(callee, list(operands), (), self.place)
        self.state.calltypes[call] = signature
        return call

    def emit(self, function: Any, *operands: Any) -> Any:
        """Add a call, and return the variable that has its result."""
        call = self.call(function, *operands)
        return self.assign(call, self.state.calltypes[call].return_type)

    def assign(self, value: Any, kind: Any) -> Any:
        variable = self.block.scope.redefine("$checked", self.place)
        self.state.typemap[variable.name] = kind
        self.block.append(ir.Assign(value, variable, self.place))
        return variable


class CheckingCompiler(compiler.CompilerBase):  # type: ignore[misc]
    checks: type[AddChecks] = AddChecks

    def define_pipelines(self) -> list[Any]:
        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(self.checks, PreLowerStripPhis)
        passes.add_pass_after(PreLowerStripPhis, self.checks)  # it also works out what a generator holds
        passes.finalize()
        return [passes]
