"""`@compiled`: numba's `njit`, put off until the first call and cached outside the package.

Putting it off keeps numba out of `--help` and config errors, although a solver's parameters and its
loop share one file.
"""

import sys
from collections.abc import Callable
from functools import cache, cached_property, update_wrapper
from typing import Any, TypeVar, cast

from coa_bench.support import notices

Function = TypeVar("Function", bound=Callable[..., Any])
Arrays = TypeVar("Arrays")

_BY_REFERENCE: set[type] = set()
# The kit's helpers that take a row's number. A user's code gets twins of them that check every index.
_INDEXING = ("coa_bench.engine.search", "coa_bench.engine.rows", "coa_bench.engine.vectors")


class Typed:
    """A function that Python calls as it is, and that has the type `numba_type()` in compiled code."""

    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function, updated=())
        self.function = function

    def numba_type(self) -> Any:
        raise NotImplementedError

    @cached_property
    def _numba_type_(self) -> Any:
        return self.numba_type()

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle without numba's type, which cannot be. Numba pickles what a cached generator calls."""
        return type(self), (self.function,)

    def __call__(self, *args: Any, **named: Any) -> Any:
        return self.function(*args, **named)


class _Deferred:
    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        self._options = options
        self._function, self._indexes = function, function.__module__ in _INDEXING
        update_wrapper(self, function)

    def __deepcopy__(self, memo: object) -> "_Deferred":
        """Return itself, as a plain function does. The patch guard compares tables with their copies."""
        return self

    @cached_property
    def _dispatcher(self) -> Any:
        with notices.off_the_clock():
            from coa_bench.jit.disk_cache import dispatcher_for

            return dispatcher_for(self._function, **self._options)

    @cached_property
    def _twin(self) -> Any:
        with notices.off_the_clock():
            from coa_bench.jit.disk_cache import checking_twin

            return checking_twin(self._function)

    @property
    def _numba_type_(self) -> Any:
        """The type that numba gets when one compiled function calls another."""
        from coa_bench.jit.disk_cache import compiling_for_a_user

        return (self._twin if self._indexes and compiling_for_a_user() else self._dispatcher)._numba_type_

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        handed = (_handle_maker()(arg) if type(arg) in _BY_REFERENCE else arg for arg in args)
        checked = self._indexes and not sys._getframe(1).f_globals.get("__name__", "").startswith(
            "coa_bench."
        )
        return (self._twin if checked else self._dispatcher)(*handed, **kwargs)


@cache
def _handle_maker() -> Callable[[Any], Any]:
    with notices.off_the_clock():
        from coa_bench.jit.array_struct import handle_of

    return direct(compiled(handle_of))


def by_reference(tuple_class: type[Arrays]) -> type[Arrays]:
    """Mark a named tuple of arrays that compiled functions get as one pointer; see `array_struct`."""
    _BY_REFERENCE.add(tuple_class)
    return tuple_class


def compiled(function: Function) -> Function:
    """Compile `function` when it is first used. No fast-math, so every processor rounds alike."""
    return cast(Function, _Deferred(function))


def uncounted(function: Function) -> Function:
    """Compile a function that counts no references, and so can neither make nor return an array.

    It is for a step of an inner loop that has branches, around which numba cannot prune the counting.
    """
    return cast(Function, _Deferred(function, _nrt=False, no_cfunc_wrapper=True))


def approximate(function: Function) -> Function:
    """Compile as `uncounted` does, free to fuse and reorder arithmetic. Only compiled code can call it.

    It is for estimates, since its last digits vary by processor.
    """
    options = {"_nrt": False, "no_cfunc_wrapper": True, "no_cpython_wrapper": True}
    return cast(Function, _Deferred(function, fastmath={"contract", "reassoc", "arcp", "nsz"}, **options))


def direct(function: Function) -> Function:
    """Numba's own entry to a compiled function, for a hot loop in Python."""
    return cast(Function, cast(_Deferred, function)._dispatcher)
