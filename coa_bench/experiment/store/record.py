"""What identifies a run, and the record of its results."""

import hashlib
import json
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from coa_bench.engine.ledger import RunWarning
from coa_bench.experiment.problem_scale import Scale
from coa_bench.problems.suite import USER_SUITE, Function, shown_as
from coa_bench.support.arrays import Floats, Ints

FunctionKey = tuple[str, int]  # a suite, and a function's number in it
Outputs = tuple[tuple[str, float | str], ...]  # names and figures


class RunId(NamedTuple):
    """A run's place in its group."""

    dimension: int
    instance: int
    run: int


@dataclass(frozen=True)
class RunGroup:
    """The runs of one algorithm on one function, and all that decides their results."""

    algorithm: str
    suite: str
    function: Function
    solver: dict[str, Any]  # `Solver.identity`
    options: dict[str, Any]  # `Suite.identity`
    budget: dict[str, Any]  # the limits that are set
    seed: int

    @property
    def key(self) -> tuple[str, str, int]:
        return self.algorithm, self.suite, self.function.number

    @property
    def function_key(self) -> FunctionKey:
        return self.suite, self.function.number

    @cached_property
    def fingerprint(self) -> bytes:
        return _digest(*self.key, self.solver, self.options, self.budget, self.seed)[:12]

    @property
    def solver_revision(self) -> int:
        if self.solver["solver"] in ("cmaes", "bipop_cmaes") and "revision" not in self.solver:
            # Format 1 marks the correction of the active update by a parameter.
            return -1 if self.solver["params"].get("active") and "rescale" not in self.solver["params"] else 0
        return int(self.solver.get("revision", 0))

    @property
    def function_revision(self) -> int:
        return int(self.options.get("revision", 0))

    def corrects(self, other: "RunGroup") -> bool:
        """Whether it has a later revision of the other's solver or function."""
        same_solver = self.solver["solver"] == other.solver["solver"]
        return self.function_revision > other.function_revision or (
            same_solver and self.solver_revision > other.solver_revision
        )

    def seed_of(self, run_id: RunId) -> int:
        """Return a run's seed, unique in its cell. It fits the signed 32 bits that any library takes."""
        cell = _digest(self.seed, *self.key, run_id.dimension, run_id.instance)
        return (int.from_bytes(cell[:4]) + run_id.run) % (2**31 - 1) + 1

    @property
    def function_title(self) -> str:
        return shown_as(self.suite, self.function.name, f"{self.suite} F{self.function.number}")

    def describe(self, run_id: RunId) -> str:
        return (
            f"{self.algorithm}, {self.function_title}, "
            f"dimension {run_id.dimension}, instance {run_id.instance}, run {run_id.run}"
        )

    @property
    def knows_optimum(self) -> bool:
        return self.suite != USER_SUITE or self.options.get("optimum") is not None

    @property
    def is_real(self) -> bool:
        """Whether its user wants the best point, and not only the error."""
        return self.suite in (USER_SUITE, "engineering")

    @property
    def constrained(self) -> bool:
        return "constraints" in self.options or "equalities" in self.options

    @property
    def maximised(self) -> bool:
        return bool(self.options.get("maximize"))

    @property
    def sign(self) -> float:
        """The factor that turns a record's values, which are minimised, into the user's."""
        return -1.0 if self.maximised else 1.0

    def empty_run(self, run_id: RunId, cause: str) -> "Record":
        """A run that was cut short and left nothing. Its error is infinite, whatever the optimum is."""
        optimum, nowhere = 0.0 if self.knows_optimum else math.nan, np.full(run_id.dimension, math.nan)
        record = Record.of(run_id, self.seed_of(run_id), (0, 0), optimum, 0.0, nowhere, [])
        return replace(record, cause=cause, violation=math.inf if self.constrained else 0.0)

    def to_json(self) -> dict[str, Any]:
        function = {key: getattr(self.function, key) for key in ("number", "name", "log_id", "group")}
        return asdict(self) | {"function": function}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> "RunGroup":
        rest = {key: value for key, value in fields.items() if key != "function"}
        return cls(function=Function(**fields["function"]), **rest)


def _digest(*parts: Any) -> bytes:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).digest()


@dataclass(frozen=True, slots=True)
class Record:
    """One run. The last three arrays have an entry for each improvement, at a feasible point."""

    dimension: int
    instance: int
    run: int
    seed: int
    evaluations: int
    iterations: int  # completed ones; 0 for a solver that reports none
    optimum: float  # NaN if unknown
    seconds: float  # CPU time; the one field that differs between two runs from one seed
    best_x: Floats  # if no point was feasible, the least infeasible one
    at_evaluation: Ints
    at_iteration: Ints  # the iteration under way; 0 is the first population
    values: Floats
    cause: str = ""  # why it was cut short, if it was
    warnings: tuple[RunWarning, ...] = ()
    violation: float = 0.0  # at `best_x`: the sum of the constraints that are above 0
    constraints: tuple[float, ...] = ()  # their values there
    # Only on a noisy function: the standard deviations there of the value and of each constraint. The last
    # value and the constraints are then means of further evaluations.
    spread: tuple[float, ...] = ()
    saved_seconds: float = 0.0  # the CPU time that estimates saved; it varies, as `seconds` does
    outputs: Outputs = ()  # the user's further figures at `best_x`
    outputs_fault: str = ""  # why there are none, if their function failed

    @classmethod
    def of(
        cls,
        run_id: RunId,
        seed: int,
        tally: Sequence[int],
        optimum: float,
        seconds: float,
        best_x: Floats,
        improvements: ArrayLike,
    ) -> "Record":
        """Make a record from a `Ledger`'s `tally` and `improvements`."""
        at_evaluation, at_iteration, values = np.array(improvements, float).reshape(-1, 3).T
        counts = at_evaluation.astype(np.int64), at_iteration.astype(np.int64)
        evaluations = max(tally[0], int(at_evaluation.max(initial=0)))
        return cls(*run_id, seed, evaluations, tally[1], optimum, seconds, best_x, *counts, values)

    @property
    def run_id(self) -> RunId:
        return RunId(self.dimension, self.instance, self.run)

    @property
    def has_value(self) -> bool:
        """Whether it found a feasible point with a finite value."""
        return len(self.values) > 0

    @property
    def has_point(self) -> bool:
        return bool(np.isfinite(self.best_x).all())

    @property
    def is_by_chance(self) -> bool:
        """Whether its code draws random numbers that the seed does not decide."""
        return RunWarning.UNSEEDED in self.warnings or RunWarning.UNREPEATABLE in self.warnings

    def ending_at(self, value: float) -> "Record":
        """The run with this value for its best point, and with no value below it. Infinity leaves none."""
        if not math.isfinite(value):
            steps = self.at_evaluation[:0], self.at_iteration[:0], self.values[:0]
        elif not self.has_value:
            steps = np.array([self.evaluations]), np.array([self.iterations]), np.array([value])
        else:
            kept = np.append(self.values[:-1] > value, True)
            steps = (
                self.at_evaluation[kept],
                self.at_iteration[kept],
                np.append(self.values[kept][:-1], value),
            )
        return replace(self, at_evaluation=steps[0], at_iteration=steps[1], values=steps[2])

    @property
    def best_f(self) -> float:
        return float(self.values[-1]) if len(self.values) else math.inf

    @property
    def error(self) -> float:
        return self.best_f - self.optimum

    @property
    def errors(self) -> Floats:
        """The values less the optimum; the plain values if it is unknown."""
        return self.values if math.isnan(self.optimum) else self.values - self.optimum

    @property
    def beats_optimum(self) -> bool:
        """Whether it is below the optimum by more than a success may miss it, so the optimum is wrong."""
        return self.error < 0 and -self.error > Scale.following(self.optimum, [self.errors]).threshold

    def starts_as(self, start: "Record") -> bool:
        """Whether it had made the same improvements, but for rounding, by the end of `start`."""
        early = self.at_evaluation <= start.evaluations
        same_times = np.array_equal(self.at_evaluation[early], start.at_evaluation)
        return same_times and np.allclose(self.errors[early], start.errors, rtol=1e-6, atol=0)

    def same_result(self, other: "Record") -> bool:
        return (
            (self.evaluations, self.violation) == (other.evaluations, other.violation)
            and np.array_equal(self.at_evaluation, other.at_evaluation)
            and np.array_equal(self.values, other.values)
        )


class Missing(NamedTuple):
    """A run that the folder's config asks for and that is not finished."""

    algorithm: str
    suite: str
    function: int
    dimension: int
    instance: int
    run: int
    cause: str  # why it was cut short; empty if it has not been done
    function_name: str = ""  # if the store knows it
