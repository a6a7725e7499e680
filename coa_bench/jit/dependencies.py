"""All that a user's function takes from outside: helpers, constants, and a closure's variables.

Numba builds those into the machine code, so they decide whether compiled code can be used again.
"""

import dis
import hashlib
import operator
from collections.abc import Callable, Hashable, Iterator
from functools import partial
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from coa_bench.support.whose_code import is_our_module, is_users_module

# Their functions and classes are known by name, since the cache's key has their versions.
_LIBRARIES = ("builtins", "cmath", "math", "numba", "numpy", "operator", "_operator", "random")
_CONSTANTS = (bool, int, float, complex, str, bytes, type(None), range)
built_in: dict[Any, list[Callable[[], bool]]] = {}  # `unchanged` of each function, from when it was compiled


class Dependencies:
    """What a function and its helpers read outside themselves, as it is now.

    The `digest` is made of code and values, so it does not matter which file or variable they came from.
    """

    def __init__(self, thing: Any) -> None:
        self.thing = thing
        self.assigned: set[str] = set()  # by `nonlocal`
        self.files: set[str] = set()
        self.our_modules: set[str] = set()
        self.unchanged: list[Callable[[], bool]] = []  # a test for each variable, list and array
        self.is_portable = True  # the digest says all, so that other processes may go by it
        self._seen: dict[Hashable, int] = {}
        self.digest = hashlib.sha256(repr(self._visit(thing, [])).encode()).hexdigest()

    def is_part(self, thing: Any) -> bool:
        """Whether it is a function or module of the user's, or of the package that the function is in."""
        home, package = _home(thing), (_home(self.thing) or "").partition(".")[0]
        return home is not None and (is_users_module(home) or home.partition(".")[0] == package)

    def _visit(self, thing: Any, names: list[str]) -> Any:
        if type(thing) in _CONSTANTS or isinstance(thing, np.dtype | np.ufunc):
            return thing
        if isinstance(thing, np.ndarray | np.generic):
            contents = thing.tobytes()
            if isinstance(thing, np.ndarray):
                self.unchanged.append(lambda: thing.tobytes() == contents)
            return type(thing), thing.dtype, thing.shape, thing.strides, hashlib.sha256(contents).digest()
        if isinstance(thing, list):
            items = tuple(thing)
            self.unchanged.append(lambda: len(thing) == len(items) and all(map(operator.is_, thing, items)))
        if isinstance(thing, list | tuple):
            return self._visit(type(thing), []), *(self._visit(item, names) for item in thing)
        if isinstance(thing, ModuleType | FunctionType):
            if (key := identity(thing, names)) in self._seen:
                return "as before", self._seen[key]
            self._seen[key] = len(self._seen)
        if isinstance(thing, ModuleType):
            return self._visit_module(thing, names)
        if self.is_part(thing):
            return self._visit_function(thing)
        return self._visit_other(thing)

    def _visit_module(self, module: ModuleType, names: list[str]) -> Any:
        if self.is_part(module):
            return self._visit_scope(vars(module), names)
        used = among(vars(module), names).items()
        return module.__name__, [(name, self._visit(value, names)) for name, value in used]

    def _visit_function(self, function: FunctionType) -> Any:
        for code in _codes(function.__code__):
            for step in dis.get_instructions(code):
                if step.opname == "STORE_DEREF" and step.argval in code.co_freevars:
                    self.assigned.add(step.argval)
        self.files.add(function.__code__.co_filename)
        self.is_portable &= all(holds() for holds in built_in.get(function, ()))
        names = names_in(function)
        readers = [partial(getattr, cell, "cell_contents", None) for cell in cells_of(function).values()]
        return (
            _instructions(function.__code__),
            self._visit((function.__defaults__, *(function.__kwdefaults__ or {}).items()), names),
            self._visit_scope(function.__globals__, names),
            [self._visit_variable(read, names) for read in readers],
        )

    def _visit_other(self, thing: Any) -> Any:
        maker = type(thing).__module__
        wrapped = getattr(thing, "__wrapped__", None) if maker.startswith(("coa_bench.", "numba.")) else None
        if isinstance(wrapped, FunctionType) and not is_our_module(wrapped.__module__):
            options = getattr(thing, "targetoptions", None), getattr(thing, "locals", None)
            if not is_our_module(maker):  # numba's own decorator: what it holds already may be of any age
                has_cache = getattr(getattr(thing, "_cache", None), "cache_path", None)
                self.is_portable &= getattr(thing, "overloads", None) == {} and not has_cache
            if id(wrapped) not in self._seen:
                self._seen[id(wrapped)] = len(self._seen)
                return type(thing), options, self._visit_function(wrapped)
            return type(thing), options, self._seen[id(wrapped)]
        if isinstance(thing, type) and issubclass(thing, tuple | BaseException):
            return thing.__name__, getattr(thing, "_fields", ()), repr(getattr(thing, "_field_defaults", ""))
        owner = type(getattr(thing, "__self__", None)).__module__  # of a method, such as `random.random`
        home, name = getattr(thing, "__module__", None) or owner, getattr(thing, "__qualname__", None)
        if is_our_module(home):
            self.our_modules.add(home)
        if name and (is_our_module(home) or home.partition(".")[0] in _LIBRARIES):
            return home, name
        self.is_portable = False
        return type(thing), id(thing)

    def _visit_scope(self, scope: dict[str, Any], names: list[str]) -> Any:
        return [(name, self._visit_variable(partial(scope.get, name), names)) for name in among(scope, names)]

    def _visit_variable(self, read: Callable[[], Any], names: list[str]) -> Any:
        if not isinstance(value := read(), ModuleType):
            self.unchanged.append(lambda: read() is value)
        return self._visit(value, names)


def names_in(function: FunctionType) -> list[str]:
    """The global names and attributes that it mentions."""
    return sorted({name for code in _codes(function.__code__) for name in code.co_names})


def among(scope: dict[str, Any], names: list[str]) -> dict[str, Any]:
    return {name: scope[name] for name in names if name in scope}


def cells_of(function: FunctionType) -> dict[str, CellType]:
    cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
    return {name: cell for name, cell in cells if cell != CellType()}


def identity(thing: Any, names: list[str]) -> Hashable:
    """What tells two functions or modules apart. Of a module, only the names that are mentioned count."""
    return (id(thing), *names) if isinstance(thing, ModuleType) else id(thing)


def _home(thing: Any) -> str | None:
    """The name of a module, or of a plain function's module."""
    if isinstance(thing, FunctionType):
        return str(thing.__globals__.get("__name__"))
    return thing.__name__ if isinstance(thing, ModuleType) else None


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


def _instructions(code: CodeType) -> Any:
    """The code without its file and line numbers."""
    constants = [_instructions(c) if isinstance(c, CodeType) else c for c in code.co_consts]
    names = code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars
    form = code.co_argcount, code.co_kwonlyargcount, code.co_flags, code.co_exceptiontable
    return code.co_code, constants, names, form
