"""A callable from a notebook or a script, with all that it captures: as bytes for workers, and as a digest.

The bytes will not do for the digest. They hold file names, line numbers and ids, which change when a cell is
run again, although its results cannot.
"""

import copyreg
import hashlib
import io
import random
import sys
from functools import cache, lru_cache, partial
from types import CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

import cloudpickle
import numpy as np

from coa_bench.support.whose_code import is_users_module

_BOOKKEEPING = ("_abc_impl", "__annotate__", "__annotate_func__", "model_config", "model_fields")
_WRAPPERS = ("functools", "numba", "coa_bench")  # whose own state is only a cache
_OF_THE_IMPORT = ("__builtins__", "__loader__", "__path__", "__spec__")
_CACHED = type(cache(len))


def _cached(function: Any, settings: dict[str, Any]) -> Any:
    return lru_cache(**settings)(function)


def _empty_module(name: str) -> ModuleType:
    return ModuleType(name)


def _global_generator(library: str) -> Any:
    return np.random.rand.__self__ if library == "numpy" else random.random.__self__  # type: ignore[attr-defined]


def _is_global_generator(thing: Any) -> bool:
    """Whether it is NumPy's or Python's own, which SciPy's distributions and `random.random` hold."""
    return thing is _global_generator("numpy") or thing is _global_generator("random")


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, thing: Any) -> Any:
        """Pickle by value what would go by a name that means nothing to a worker."""
        if isinstance(thing, _CACHED) and is_users_module(thing.__module__):
            return _cached, (thing.__wrapped__, thing.cache_parameters())
        if _is_global_generator(thing):  # a copy would escape the run's seed
            return _global_generator, (type(thing).__module__.partition(".")[0],)
        if isinstance(thing, ModuleType) and is_users_module(thing.__name__):
            # As state, a package and its modules may name each other, which cloudpickle's way cannot have.
            contents = {name: value for name, value in vars(thing).items() if name not in _OF_THE_IMPORT}
            return _empty_module, (thing.__name__,), contents
        return super().reducer_override(thing)


def name_of(thing: Any) -> str:
    if isinstance(thing, partial):
        return name_of(thing.func)
    return str(getattr(thing, "__name__", type(thing).__name__)).strip("<>")


class Capture:
    def __init__(self, thing: Any) -> None:
        self.libraries: set[str] = set()
        self._users_modules: set[str] = set()
        self._open: list[int] = []  # what is being described, for things that hold themselves
        self.digest = hashlib.sha256(repr(self._describe(thing)).encode()).hexdigest()[:16]
        by_value = self._users_modules - cloudpickle.list_registry_pickle_by_value()
        modules = [sys.modules[name] for name in by_value if name in sys.modules]
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
        try:
            _Pickler(buffer := io.BytesIO()).dump(thing)
            self.pickled = buffer.getvalue()
        finally:
            for module in modules:
                cloudpickle.unregister_pickle_by_value(module)

    def _describe(self, thing: Any) -> Any:
        if thing is None or thing is ... or type(thing) in (bool, int, float, complex, str, bytes, range):
            return thing if thing is not ... else "..."
        if id(thing) in self._open:
            return "itself", self._open.index(id(thing))
        self._open.append(id(thing))
        try:
            return type(thing).__name__, self._describe_parts(thing)
        finally:
            self._open.pop()

    def _describe_parts(self, thing: Any) -> Any:
        describe = self._describe
        if type(thing) in (list, tuple):
            return list(map(describe, thing))
        if type(thing) in (dict, MappingProxyType):
            return [(describe(key), describe(value)) for key, value in thing.items()]
        if type(thing) in (set, frozenset):
            return sorted(repr(describe(item)) for item in thing)
        if type(thing) is np.ndarray and not thing.dtype.hasobject:
            return str(thing.dtype), thing.shape, hashlib.sha256(thing.tobytes()).digest()
        if isinstance(thing, CodeType):
            names = thing.co_names, thing.co_varnames, thing.co_argcount
            return thing.co_code, describe(thing.co_consts), names, thing.co_exceptiontable
        if isinstance(thing, ModuleType):
            self.libraries.add(thing.__name__)
            return thing.__name__
        if isinstance(thing, FunctionType):
            return self._describe_function(thing)
        if isinstance(thing, type):
            return self._describe_class(thing)
        if isinstance(thing, property):
            return describe(thing.fget)
        wraps = type(thing).__module__.partition(".")[0] in _WRAPPERS and not isinstance(thing, partial)
        if wraps and hasattr(thing, "__wrapped__"):
            return describe(thing.__wrapped__)
        if _is_global_generator(thing):
            return "seeded for each run"
        reduce = copyreg.dispatch_table.get(type(thing), lambda thing: thing.__reduce_ex__(4))
        parts: Any = reduce(thing)
        if isinstance(parts, str):
            return parts
        return [
            describe(list(part) if place in (3, 4) and part else part) for place, part in enumerate(parts)
        ]

    def _describe_function(self, function: FunctionType) -> Any:
        home, outside = function.__globals__.get("__name__"), {}
        if is_users_module(home):
            self._users_modules.add(str(function.__module__))
            names = _names(function.__code__)
            outside = self._used_from(function.__globals__, names, ())
            self.libraries.update(name for name in names if name in sys.modules and name not in outside)
        elif not function.__closure__:
            self.libraries.add(function.__module__ or "")
            return function.__module__, function.__qualname__
        enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
        defaults = function.__defaults__, function.__kwdefaults__
        return self._describe((function.__code__, defaults, enclosed, outside, vars(function)))

    def _used_from(self, scope: dict[str, Any], names: list[str], within: tuple[Any, ...]) -> dict[str, Any]:
        """The values of these names, with each of the user's modules opened in the same way."""
        used = {name: scope[name] for name in names if name in scope}
        for name, module in list(used.items()):
            if isinstance(module, ModuleType) and is_users_module(module.__name__) and module not in within:
                self._users_modules.add(module.__name__)
                used[name] = self._used_from(vars(module), names, (*within, module))
        return used

    def _describe_class(self, kind: type) -> Any:
        if not is_users_module(kind.__module__):
            self.libraries.add(kind.__module__)
            return kind.__module__, kind.__qualname__
        self._users_modules.add(kind.__module__)
        own = {name: value for name, value in vars(kind).items() if name not in _BOOKKEEPING}
        plain = {name: value for name, value in own.items() if not _is_made_by_python(name, value)}
        fields = {name: field.default for name, field in getattr(kind, "model_fields", {}).items()}
        return kind.__name__, self._describe((kind.__bases__, plain, repr(fields)))


def _is_made_by_python(name: str, value: object) -> bool:
    """Whether it is, for example, a dataclass's table or the descriptor of a slot."""
    is_method = isinstance(value, FunctionType | staticmethod | classmethod | property)
    return not is_method and (name.startswith("__") or hasattr(type(value), "__set__"))


def _names(code: CodeType) -> list[str]:
    inner = (
        name for constant in code.co_consts if isinstance(constant, CodeType) for name in _names(constant)
    )
    return sorted({*code.co_names, *inner})
