"""`Search` as compiled code sees it: one pointer.

At every `yield` numba saves and counts each array that a generator holds. As a tuple, `Search` would
add 0.1 µs to every evaluation of a one-point-at-a-time solver.
"""

from typing import Any

from numba import types
from numba.experimental import structref

from coa_bench.jit import compiled
from coa_bench.solvers.search import Search


@structref.register
class _HandleType(types.StructRef):  # type: ignore[misc]
    pass


class _Handle(structref.StructRefProxy):  # type: ignore[misc]
    pass


structref.define_proxy(_Handle, _HandleType, Search._fields)


@compiled
def handle_of(arrays: tuple[Any, ...]) -> Any:
    return _Handle(*arrays)
