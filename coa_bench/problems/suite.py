"""What every suite of test functions provides."""

import re
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

from coa_bench.engine.estimator import Estimator
from coa_bench.support.errors import InputError, suggest
from coa_bench.support.options import Options

if TYPE_CHECKING:
    from coa_bench.user_code.code import UserCode

# An `ioh.problem.RealSingleObjective`. Ours may add:
#   start_bounds     (lower, upper), where solvers start if that is not the whole box;
#   evaluate_rows    points -> values in one compiled call, passing by ioh's state and logger;
#   evaluate_one     point -> value, likewise, where points are evaluated one by one in any case;
#   first_point      the user's x0, a point or rows of points, or None;
#   last_assessment  what lies behind a score, where there are constraints or whole numbers; see `design`.
# An unbounded problem has infinite bounds, and an unknown optimum is NaN.
Problem = Any

USER_SUITE = "custom"  # of a user's functions
MAX_DIMENSION = 10_000
MAX_INSTANCE = 200_000  # BBOB's seed, 10,000 times the instance, has to fit 32 bits


def name_key(name: str) -> str:
    """Return the key that `Schwefel 2.26`, `schwefel_2_26` and `Schwefel226` share."""
    return re.sub(r"[\W_]+", "", name.casefold())


def shown_as(suite: str, name: str, by_number: str) -> str:
    """A user's function goes by its name, since its number is a hash. Any other goes `by_number`."""
    return name if suite == USER_SUITE and name else by_number


@dataclass(frozen=True)
class Function:
    number: int  # within its suite
    name: str
    log_id: int  # in IOH logs: fixed for ever, and apart from every other suite's
    group: str = ""
    dimensions: range | tuple[int, ...] = range(1, MAX_DIMENSION + 1)
    # For each revision before a correction of its values: the log id, and the suite that shows those runs.
    former: tuple[tuple[int, str], ...] = ()

    @property
    def revision(self) -> int:
        return len(self.former)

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
    """A set of functions, whose fields are its options. Importing and listing one must be quick."""

    name: ClassVar[str]
    has_instances: ClassVar[bool] = False
    reusable: ClassVar[bool] = False  # a problem is slow to build, has no noise, and `reset` renews it

    @abstractmethod
    def functions(self) -> Mapping[int, Function]:
        """The suite's functions by number."""

    @abstractmethod
    def problem(self, function: int, dimension: int, instance: int, seed: int) -> Problem:
        """A new problem. `seed` drives its noise, if it has any."""

    def estimator(self, problem: Problem) -> Estimator | None:
        """Return compiled code that can stand in for most evaluations of a problem of this suite."""
        return getattr(problem, "estimator", Estimator())  # ioh's own problems have no such attribute

    def prepare(self) -> None:
        """Fetch or find the suite's data before any work starts; raise `InputError` if it cannot be had."""

    def user_code(self, function: int) -> "tuple[UserCode, ...]":
        """The user's code that this function runs."""
        return ()

    def outputs(self, function: int, point: Any) -> dict[str, float | str]:
        """The further figures that the user wants recorded at a run's best point."""
        return {}

    def knows_optimum(self, function: int) -> bool:
        return True

    @classmethod
    def caveat(cls, function: int) -> str:
        """What anyone who reads results on this function must know, if anything."""
        return ""

    def identity(self, function: int) -> dict[str, Any]:
        """Return as JSON all that decides this function's values. Runs that differ in it never mix."""
        revision = self.functions()[function].revision
        return self.as_stored() | ({"revision": revision} if revision else {})

    def check_dimension(self, function: Function, dimension: int) -> None:
        function.check_dimension(dimension)

    def check_instance(self, instance: int) -> None:
        if not self.has_instances and instance != 1:
            raise InputError(f"{self.name} has no instance {instance}. Use instance 1, with more runs.")
        if not 1 <= instance <= MAX_INSTANCE:
            raise InputError(f"{self.name} has no instance {instance}. Use 1 to {MAX_INSTANCE}.")

    def find(self, key: int | str) -> Function:
        """The function with this name, or with this number: 9, "9" or "F9"."""
        functions = self.functions()
        if not functions:
            raise InputError(f"{self.name} has no functions. Define at least one.")
        names = [function.name for function in functions.values()]
        if isinstance(key, str):
            for function in functions.values():
                if name_key(function.name) == name_key(key):
                    return function
            if not (number := re.fullmatch(r"[Ff]?([0-9]{1,10})", key.strip())):
                raise InputError(f"{self.name} has no function '{key}'. {suggest(key, names)}")
            key = int(number[1])
        if key not in functions:
            numbered = max(functions) == len(functions)
            valid = f"F1 to F{len(functions)}" if numbered else f"a name: {', '.join(names)}"
            raise InputError(f"{self.name} has no F{key}. Use {valid}.")
        return functions[key]
