"""How our compiled loop calls a user's step: by its address, so that the loop holds nothing of the user's."""

import random
from collections.abc import Callable
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from coa_bench.jit import Typed, compiled
from coa_bench.support.arrays import Floats, Ints


class Passing(Enum):
    AS_IS = auto()
    COPY = auto()  # of a vector with an entry for each dimension
    READ_ONLY = auto()
    GENERATOR = auto()


class Argument(NamedTuple):
    """Something that a step may ask for."""

    read: Callable[[Any], Any]
    passing: Passing = Passing.AS_IS

    def value(self, scope: Any) -> Any:
        """The argument for a call in Python."""
        value = self.read(scope)
        if self.passing is Passing.COPY:
            return value.copy()
        return read_only(value) if self.passing is Passing.READ_ONLY else value


def read_only(array: Any) -> Any:
    view = array.view()
    view.flags.writeable = False
    return view


class _FromIterators(Typed):
    """Compiled, it is the function of this name in `iterators`, which imports numba."""

    def numba_type(self) -> Any:
        from coa_bench.jit import iterators

        return iterators.type_of(getattr(iterators, self.function.__name__))


@_FromIterators
def call_compiled(address: int, scope: Any, result: Floats) -> bool:
    """Call machine code from `step_compiler`, and return whether it gave a good result."""
    return False  # Python runs this only if numba is switched off


@_FromIterators
def call_python(address: int) -> None:
    """Advance the Python iterator with this `id`. What that raises goes on to the loop's caller."""
    from coa_bench.jit.iterators import next_count

    next_count(address)


@compiled
def copy_into(source: Any, target: Any) -> None:
    for j in range(len(target)):
        target[j] = source[j]


@compiled
def gather(matrix: Floats, rows: Ints) -> Floats:
    """Return `matrix[rows]`, which as written takes numba a second to compile."""
    picked = np.empty((len(rows), matrix.shape[1]))
    for k in range(len(rows)):
        copy_into(matrix[rows[k]], picked[k])
    return picked


@compiled
def seed_compiled_code(rng: Any) -> None:
    """Seed `np.random` and `random` of compiled code, which are numba's own, from a run's generator."""
    seed = np.int64(rng[0] >> np.uint64(33))
    np.random.seed(seed)
    random.seed(int(seed) + 1)
