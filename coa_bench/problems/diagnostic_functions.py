"""The functions of `diagnose`. They measure no performance, so a config cannot name them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from coa_bench.problems.suite import Function, Problem, Suite
from coa_bench.support.arrays import Floats

EDGE = 5.0  # BBOB's box, which a solver's absolute step sizes most often suit
CHANCE, ELLIPSOID, UNCHANGED = 1, 2, 3
# By function: a name, a factor and a term. With values on `_GRID` and below 2**10, none of them rounds.
VALUE_CHANGES = {
    UNCHANGED: ("unchanged", 1.0, 0.0),
    4: ("scaled down", 2.0**-26, 0.0),
    5: ("scaled up", 2.0**10, 0.0),
    6: ("shifted down", 1.0, -(2.0**10)),
    7: ("shifted up", 1.0, 2.0**10),
}
_GRID = 2.0**-36
_CONDITION, _RADIUS = 1e6, 2.0
_NAMES = {CHANCE: "chance", ELLIPSOID: "ellipsoid"} | {n: change[0] for n, change in VALUE_CHANGES.items()}


class Probes(Suite):
    """Random values, an ellipsoid, and a sphere for each change of value."""

    name = "probes"
    has_instances = True

    changed: bool = False
    """Rotate the ellipsoid, and shift or scale the spheres' values. A run's seed does not depend on this."""

    def functions(self) -> Mapping[int, Function]:
        return {number: Function(number, name, 500 + number) for number, name in _NAMES.items()}

    def problem(self, function: int, dimension: int, instance: int, seed: int) -> Problem:
        from coa_bench.problems.adapter import ErrorProblem

        rng = np.random.default_rng(seed)
        best = rng.uniform(-1, 1, dimension)
        _, factor, term = VALUE_CHANGES[function if self.changed and function in VALUE_CHANGES else UNCHANGED]
        axes = np.linalg.qr(rng.normal(size=(dimension, dimension))).Q if self.changed else np.eye(dimension)
        stretched = axes * np.sqrt(rng.permutation(np.geomspace(1, _CONDITION, dimension)))

        def chance(rows: Floats) -> Floats:
            return rng.random(len(rows))

        def ellipsoid(rows: Floats) -> Any:
            # Further out it is a sphere, since the box and any rule for its edges go by the axes.
            steps = rows - best
            squares, along = np.einsum("ij,ij->i", steps, steps), steps @ stretched
            return np.where(squares < _RADIUS**2, np.einsum("ij,ij->i", along, along), _CONDITION * squares)

        def sphere(rows: Floats) -> Any:
            # The 1 keeps even the smallest scale above ioh's final target, at which a solver may stop.
            return factor * (1 + _GRID * np.rint(np.square(rows - best).sum(axis=1) / _GRID))

        errors = {CHANCE: chance, ELLIPSOID: ellipsoid}.get(function, sphere)
        found = self.find(function)
        return ErrorProblem(found.name, found.log_id, errors, (-EDGE, EDGE), best, term)
