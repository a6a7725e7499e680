"""What every suite of test functions provides."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from coa_bench.errors import InputError, suggest
from coa_bench.options import Options, canonical

# An `ioh.problem.RealSingleObjective`. Ours may add:
#   start_bounds   (lower, upper), where solvers start if that is not the whole box;
#   evaluate_rows  points -> values in one compiled call, passing by ioh's state and logger.
# An unbounded problem has infinite bounds, and an unknown optimum is NaN.
Problem = Any

MAX_DIMENSION = 10_000


@dataclass(frozen=True)
class Function:
    number: int  # within its suite
    name: str
    log_id: int  # in IOH logs: fixed for ever, and apart from every other suite's
    group: str = ""
    dimensions: range | tuple[int, ...] = range(1, MAX_DIMENSION + 1)

    def check_dimension(self, dimension: int) -> None:
        if dimension not in self.dimensions:
            raise InputError(
                f"F{self.number} ({self.name}) has no dimension {dimension}. Use {self.dimensions_text()}."
            )

    def dimensions_text(self) -> str:
        if isinstance(self.dimensions, range):
            return f"{self.dimensions[0]} to {self.dimensions[-1]}"
        return ", ".join(map(str, self.dimensions))


class Suite(Options):
    """The fields are the suite's options. Importing a suite and listing its functions must be quick."""

    name: ClassVar[str]
    has_instances: ClassVar[bool] = False

    @abstractmethod
    def functions(self) -> Mapping[int, Function]:
        """The suite's functions by number."""

    @abstractmethod
    def problem(self, function: int, dimension: int, instance: int, seed: int) -> Problem:
        """A new problem. `seed` drives its noise, if it has any."""

    def prepare(self) -> None:
        """Fetch or find the suite's data before any work starts; raise `InputError` if it cannot be had."""

    def identity(self, function: int) -> dict[str, Any]:
        """As JSON, all that decides this function's values. Runs that differ in it are never mixed."""
        return self.model_dump(mode="json")

    def find(self, key: int | str) -> Function:
        """The function with this number or name."""
        functions = self.functions()
        if isinstance(key, str):
            for function in functions.values():
                if canonical(function.name).replace("_", "") == canonical(key).replace("_", ""):
                    return function
            hint = suggest(key, [function.name for function in functions.values()])
            raise InputError(f"{self.name} has no function '{key}'. {hint}")
        if key not in functions:
            raise InputError(f"{self.name} has no F{key}. Use F{min(functions)} to F{max(functions)}.")
        return functions[key]
