"""What CEC2014 to 2022 share: base functions that are shifted, rotated, joined and blended.

Where a report and the organisers' C code differ, the code is followed, since that is what papers ran.
"""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, partial
from typing import ClassVar, NamedTuple

import numpy as np

from coa_bench.jit import direct
from coa_bench.problems.cec.composition_formulas import composition_errors, composition_steps
from coa_bench.problems.cec.data import DataFiles, Release, data_files
from coa_bench.problems.formulas import LOWEST_AT_ONES, Base
from coa_bench.problems.suite import Function, Problem, Suite
from coa_bench.support.arrays import Floats

DIMENSIONS = (10, 30, 50, 100)  # the competitions'

Hybrid = dict[Base, int]  # the pieces in order, each with its tenths of the coordinates

_INPUT_SCALES = {  # the others have 1
    Base.RASTRIGIN: 0.0512,
    Base.SCHWEFEL: 10.0,
    Base.GRIEWANK: 6.0,
    Base.WEIERSTRASS: 0.005,
    Base.ROSENBROCK: 0.02048,
    Base.HAPPYCAT: 0.05,
    Base.HGBAT: 0.05,
    Base.KATSUURA: 0.05,
    Base.GRIEWANK_ROSENBROCK: 0.05,
    Base.LUNACEK: 0.2,
}
_MOVED_TO_ORIGIN = set(LOWEST_AT_ONES) - {Base.LEVY}  # the organisers' code leaves Levy's minimum at ones


@dataclass(frozen=True)
class Row:
    name: str
    group: str
    components: tuple[Base | Hybrid, ...]
    sigmas: tuple[float, ...] = (1,)
    lambdas: tuple[float, ...] = (1,)
    unrotated: int | None = None  # the component whose matrix is not used

    @property
    def is_shuffled(self) -> bool:
        return any(isinstance(component, dict) for component in self.components)


class Composed(NamedTuple):
    errors: Callable[[Floats], Floats]  # of rows of points
    stepwise: Callable[..., Iterator[int]]
    best_point: Floats

    def problem(self, function: Function, optimum: float) -> Problem:
        from coa_bench.problems.adapter import ErrorProblem

        head = function.name, function.log_id, self.errors, (-100, 100)
        return ErrorProblem(*head, self.best_point, optimum, stepwise=self.stepwise)


Table = Mapping[int, Row]


def hybrid(number: int, pieces: Hybrid) -> Row:
    return Row(f"Hybrid{number}", "hybrid", (pieces,))


def composition(
    number: int, *components: tuple[Base | Hybrid, float, float], unrotated: int | None = None
) -> Row:
    """Describe a composition of these components, each (formula, sigma, lambda)."""
    formulas, sigmas, lambdas = zip(*components, strict=True)
    return Row(f"Composition{number}", "composition", formulas, sigmas, lambdas, unrotated)


def stems_of(table: Table, dimensions: Callable[[int], tuple[int, ...]]) -> Iterator[str]:
    """The files that these functions read."""
    for function, row in table.items():
        yield f"shift_data_{function}"
        for size in dimensions(function):
            yield f"M_{function}_D{size}"
            if row.is_shuffled:
                yield f"shuffle_data_{function}_D{size}"


class ComposedSuite(Suite):
    table: ClassVar[Table]
    source: ClassVar[Release]
    log_ids_after: ClassVar[int]

    @staticmethod
    def dimensions(function: int) -> tuple[int, ...]:
        return DIMENSIONS

    @classmethod
    def biases(cls, files: DataFiles, function: int) -> Floats:
        """The error at each component's centre."""
        return 100.0 * np.arange(len(cls.table[function].components), dtype=np.float64)

    def functions(self) -> Mapping[int, Function]:
        return _functions(type(self))

    def prepare(self) -> None:
        data_files(self.source)

    def problem(self, function: int, dimension: int, instance: int, seed: int) -> Problem:
        found = self.functions()[function]
        found.check_dimension(dimension)
        return _build(type(self), data_files(self.source), function, dimension).problem(
            found, 100.0 * function
        )


@cache
def _functions(suite: type[ComposedSuite]) -> dict[int, Function]:
    return {
        n: Function(n, row.name, suite.log_ids_after + n, row.group, suite.dimensions(n))
        for n, row in suite.table.items()
    }


@cache
def _build(suite: type[ComposedSuite], files: DataFiles, function: int, dimension: int) -> Composed:
    row, biases = suite.table[function], suite.biases(files, function)
    return compose(row, biases, files, function, dimension, _MOVED_TO_ORIGIN)


def compose(
    row: Row, biases: Floats, files: DataFiles, function: int, dimension: int, moved: Collection[Base]
) -> Composed:
    """One function in one dimension. `moved` bases have their minimum at 0, not at 1."""
    centres = files.table(f"shift_data_{function}", len(biases))[:, :dimension].copy()
    rotations = _rotations(files, row, function, dimension)
    pieces, inputs, matrices = [], [], []
    for k, component in enumerate(row.components):
        bases, blocks = zip(*_pieces(component, rotations[k], centres[k]), strict=True)
        end = 0
        for base, block in zip(bases, blocks, strict=True):
            start, end = end, end + len(block)
            pieces.append((k, base, start, end))
            inputs.append((_INPUT_SCALES.get(base, 1.0), float(base in moved)))
        matrices.append(np.vstack(blocks).T)  # to act on row vectors
    shares = np.column_stack([row.sigmas, row.lambdas, biases])
    tables = np.array(pieces, np.int64), np.array(inputs), shares, centres, np.array(matrices, order="C")
    best_point = centres[biases.argmin()]
    if row.components == (Base.LEVY,) and Base.LEVY not in moved:
        best_point = best_point + np.linalg.solve(rotations[0], np.ones(dimension))
    return Composed(
        partial(direct(composition_errors), *tables), partial(composition_steps, *tables), best_point
    )


def _rotations(files: DataFiles, row: Row, function: int, dimension: int) -> Floats:
    """A matrix for each component, with a hybrid's permutation built in."""
    count = len(row.components)
    matrices = files.table(f"M_{function}_D{dimension}", count * dimension).reshape(count, dimension, -1)
    if row.unrotated is not None:
        matrices[row.unrotated] = np.eye(dimension)
    for k, component in enumerate(row.components):
        if isinstance(component, dict):
            orders = files.table(f"shuffle_data_{function}_D{dimension}", 1).reshape(-1, dimension)
            matrices[k] = matrices[k, orders[k].astype(np.int64) - 1]
    return matrices


def _pieces(component: Base | Hybrid, rotation: Floats, centre: Floats) -> Iterator[tuple[Base, Floats]]:
    """Each base function, with the matrix that makes its input from the shifted point."""
    end = 0
    for base, tenths in (component if isinstance(component, dict) else {component: 10}).items():
        size = tenths * len(centre) // 10
        end += size
        block = rotation[end - size : end]
        if base == Base.SCHAFFER_F7:
            block = rotation[:size]  # the organisers' code reads the first coordinates, not the piece's own
        elif base == Base.LUNACEK:
            mirror = np.diag(np.where(centre[:size] < 0, -1.0, 1.0))
            # Alone, it has only its ripples rotated; in a hybrid, its whole input is.
            halves = [mirror @ block] * 2 if isinstance(component, dict) else [mirror, block @ mirror]
            block = np.vstack(halves)
        yield base, block
