"""Compiling a user's step, with the code that hands it its arguments, into one function with an address."""

import inspect
import warnings
from collections import namedtuple
from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba import types
from numba.extending import intrinsic

from coa_bench.jit import disk_cache
from coa_bench.jit.dependencies import Dependencies, among, cells_of, identity, names_in
from coa_bench.jit.exact_compiler import ExactCompiler
from coa_bench.jit.numpy_checks import helper
from coa_bench.jit.numpy_generator import extended
from coa_bench.jit.obstacles import Obstacle
from coa_bench.jit.step_calls import Argument, Passing, copy_into, read_only
from coa_bench.support import notices

_TRIALS = 1000
_RESULT = types.float64[::1]


@dataclass
class CompiledStep:
    obstacle: str = ""  # why the step has to run as Python
    address: int = 0  # for `call_compiled`
    trials: int = 0  # calls in which it has yet to agree with Python, before a run relies on it
    dispatcher: Any = None
    proof: Path | None = None  # this file tells other processes that the trials are passed
    made_of: Any = None  # keeps alive the objects whose ids are in a digest

    def call(self, scope: Any, result: Any) -> bool:
        """Call the machine code from Python, and return whether it gave a good result."""
        with suppress(Exception):
            return bool(self.dispatcher(scope, result))
        return False

    def count_trial(self, agreed: bool) -> None:
        """Note a comparison with Python. It would show a numba or a processor that makes them differ."""
        self.trials = max(self.trials - 1, 0)
        if not agreed:
            self.obstacle = "its machine code gives another result than Python"
        elif not self.trials and self.proof:
            with suppress(OSError):
                self.proof.touch()


_steps: dict[Hashable, CompiledStep] = {}


def compile_step(
    step: Dependencies, given: Mapping[str, Any], place: int, scope: Any, context: Any
) -> CompiledStep:
    """The step's machine code. Each of the `given` arguments is an `Argument` or the value of a parameter.

    Numbers among the parameters go into row `place` of the context's, so that one code serves a whole grid.
    """
    if numba.config.DISABLE_JIT:
        return CompiledStep("NUMBA_DISABLE_JIT is set")
    if step.assigned:  # numba would forget what a `nonlocal` is set to
        return CompiledStep(f"it assigns to '{min(step.assigned)}', outside itself; keep that in 'memory'")
    if not (isinstance(step.thing, FunctionType) or hasattr(type(step.thing), "_numba_type_")):
        return CompiledStep(f"it is a {type(step.thing).__name__}, not a plain function")
    arguments, forms, numbers = [], [], list[float]()
    for name, parameter in inspect.signature(step.thing).parameters.items():
        value = form = given.get(name, parameter.default)
        if isinstance(value, Argument):
            step.our_modules.add(value.read.__module__)
            form = name
        elif (name in given or np.isscalar(value)) and (
            argument := _from_context(value, place, len(numbers))
        ):
            form = type(value), np.shape(value)
            numbers, value = [*numbers, *np.ravel(value)], argument
        arguments.append(value)
        forms.append((isinstance(value, Argument), form))
    context.parameters[place, : len(numbers)] = numbers
    constants = Dependencies((place, forms))
    if (key := (step.digest, constants.digest)) not in _steps:
        folder = disk_cache.folder_for_user(step, constants, ours=[__name__])
        with notices.off_the_clock(), warnings.catch_warnings():
            warnings.simplefilter("ignore", numba.NumbaWarning)
            _steps[key] = _compile(step, arguments, (numba.typeof(scope), _RESULT), folder)
        _steps[key].made_of = step, constants
    return _steps[key]


def _from_context(value: Any, place: int, first: int) -> Argument | None:
    """How to read a parameter from the context's numbers, if floats can hold it."""
    if isinstance(value, float):
        return Argument(lambda s: s.context.parameters[place, first])
    if type(value) in (bool, int) and abs(value) < 2**53:
        kind = type(value)
        return Argument(lambda s: kind(s.context.parameters[place, first]))
    if type(value) is np.ndarray and value.ndim == 1 and value.dtype == np.float64:
        last = first + len(value)
        return Argument(lambda s: s.context.parameters[place, first:last], Passing.READ_ONLY)
    return None


def _compile(step: Dependencies, arguments: list[Any], kinds: Any, folder: Path | None) -> CompiledStep:
    function = for_numba(step, step.thing, [], {})
    rows = iter(range(len(arguments)))
    read_all = _tuple_of([_reader(step, argument, rows) for argument in arguments])
    dispatcher = numba.njit(lambda scope, result: _keep(function(*read_all(scope)), result))
    disk_cache.keep_in(folder, dispatcher)
    try:
        dispatcher.compile(kinds)
    except Exception as error:  # numba has no one class for all that it cannot compile
        return CompiledStep(str(Obstacle.of(error, step.files)))
    code = dispatcher.overloads[kinds]
    address = code.library.get_pointer_to_function(code.fndesc.llvm_func_name)
    proof = folder and folder / "agrees-with-python"
    return CompiledStep("", address, 0 if proof and proof.exists() else _TRIALS, dispatcher, proof)


def _reader(step: Dependencies, argument: Any, rows: Any) -> Any:
    """The compiled function that takes the scope and returns this argument."""
    if not isinstance(argument, Argument):
        constant = for_numba(step, argument, [], {})
        return helper(lambda scope: constant)
    if argument.passing is Passing.AS_IS:
        return helper(argument.read)
    read = numba.njit(inline="always")(argument.read)
    if argument.passing is Passing.COPY:
        row = next(rows)
        return helper(lambda scope: _copied(read(scope), scope.context.copies[row]))
    convert = extended if argument.passing is Passing.GENERATOR else _read_only
    return helper(lambda scope: convert(read(scope)))


def _tuple_of(readers: list[Any]) -> Any:
    """Return compiled code for `tuple(read(scope) for read in readers)`."""

    def read_all(typing: Any, scope: Any) -> Any:
        kinds = [reader._numba_type_ for reader in readers]
        calls = [kind.get_call_type(typing, (scope,), {}) for kind in kinds]
        result = types.Tuple([call.return_type for call in calls])

        def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
            values = [context.get_function(*pair)(builder, args) for pair in zip(kinds, calls, strict=True)]
            return context.make_tuple(builder, result, values)

        return result(scope), generate

    return intrinsic(read_all)


def _as_read_only(typing: Any, array: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        parts = context.make_array(array)(context, builder, args[0])
        parts.parent = parts.parent.type(None)  # Python would get that array, which can be written
        return parts._getvalue()

    return array.copy(readonly=True)(array), generate


_read_only = intrinsic(_as_read_only)


@helper
def _copied(vector: Any, room: Any) -> Any:
    copy_into(vector, room)
    return room


@helper
def _keep(returned: Any, result: Any) -> bool:
    """Copy what the step returned, and say whether it is the right number of finite numbers."""
    if len(returned) != len(result):
        return False
    finite = True
    for j in range(len(result)):
        result[j] = returned[j]
        finite &= result[j] - result[j] == 0.0
    return finite


def for_numba(step: Dependencies, thing: Any, names: list[str], copies: dict[Hashable, Any]) -> Any:
    """A copy in which the user's functions are numba's, and data cannot be written."""
    if type(thing) is np.ndarray:
        return read_only(thing)
    if isinstance(thing, list | tuple):
        items = [for_numba(step, item, names, copies) for item in thing]
        kind = _frozen_list(len(items)) if isinstance(thing, list) else type(thing)
        return getattr(kind, "_make", tuple)(items)
    if not step.is_part(thing):
        return thing
    if (key := identity(thing, names)) in copies:
        return copies[key]
    if isinstance(thing, ModuleType):
        copies[key] = ModuleType(thing.__name__)
        scope, outside = vars(copies[key]), vars(thing)
    else:
        names, outside = names_in(thing), thing.__globals__
        scope = {"__name__": "__main__"}  # numba imports this module when it loads the code
        cells = {name: CellType() for name in thing.__code__.co_freevars}
        code, defaults = _without_star(thing)
        copy = FunctionType(
            code, scope, None, for_numba(step, defaults, names, copies), tuple(cells.values())
        )
        vars(copy)["most_positional"] = thing.__code__.co_argcount
        copies[key] = numba.njit(boundscheck=True, pipeline_class=ExactCompiler, no_cpython_wrapper=True)(
            copy
        )
        for name, cell in cells_of(thing).items():
            cells[name].cell_contents = for_numba(step, cell.cell_contents, names, copies)
    scope.update(
        {name: for_numba(step, value, names, copies) for name, value in among(outside, names).items()}
    )
    return copies[key]


def _without_star(function: FunctionType) -> tuple[CodeType, tuple[Any, ...] | None]:
    """Return its code and defaults with keyword-only arguments as ordinary ones, which numba knows."""
    code, named = function.__code__, function.__kwdefaults__ or {}
    count = code.co_argcount + code.co_kwonlyargcount
    defaults = (*(function.__defaults__ or ()), *map(named.get, code.co_varnames[code.co_argcount : count]))
    return code.replace(co_argcount=count, co_kwonlyargcount=0), defaults or None


@cache
def _frozen_list(length: int) -> Any:
    """A named tuple's class. Numba takes no list as a constant, and a plain tuple is another index."""
    return namedtuple("FrozenList", [f"item{k}" for k in range(length)])
