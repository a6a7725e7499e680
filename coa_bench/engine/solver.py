"""What every solver provides."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, NamedTuple

import numpy as np
from pydantic import Field, model_validator

from coa_bench.engine.budget import Budget
from coa_bench.engine.ledger import ITERATIONS, Ledger, Observer
from coa_bench.engine.search import Search, Space
from coa_bench.jit import patch_guard
from coa_bench.support.arrays import Floats, Ints
from coa_bench.support.errors import InputError, suggest
from coa_bench.support.options import Options, canonical

if TYPE_CHECKING:
    from coa_bench.user_code.code import UserCode

_ALGORITHMS = ("coa_bench.engine", "coa_bench.kit", "coa_bench.solvers")

Share = Annotated[float, Field(ge=0, le=1)]
Evaluate = Callable[[Floats], Floats | None]  # see `driver.evaluate_now`


class Solver(Options):
    """A search method, whose fields are its parameters. Importing one must not import numba or SciPy."""

    name: ClassVar[str]
    presets: ClassVar[dict[str, dict[str, Any]]] = {}  # `preset: NAME` fills the parameters left unset
    can_be_screened: ClassVar[bool] = False  # the driver evaluates for it; see `screening`
    revision: ClassVar[int] = 0  # raise it with a correction of its results: stored runs are then set aside

    @model_validator(mode="before")
    @classmethod
    def _apply_preset(cls, given: Any) -> Any:
        asked = cls.presets and isinstance(given, dict) and "preset" in given
        return cls.with_preset(given) if asked else given

    @classmethod
    def with_preset(cls, given: dict[str, Any]) -> dict[str, Any]:
        rest = dict(given)
        preset = str(rest.pop("preset"))
        if canonical(preset) not in cls.presets:
            raise ValueError(f"there is no preset '{preset}'. {suggest(preset, cls.presets)}")
        return cls._merge(cls.presets[canonical(preset)], rest)

    @classmethod
    def _merge(cls, preset: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
        return preset | given

    def identity(self) -> dict[str, Any]:
        """Return as JSON all that decides what this solver does. Runs that differ in it never mix."""
        revision = {"revision": self.revision} if self.revision else {}
        return {"solver": self.name, "params": self.as_stored()} | revision

    def user_code(self) -> "tuple[UserCode, ...]":
        """The user's code that it runs. Such a solver gets processes of its own, and is watched."""
        return ()

    def iteration_cost(self, dimension: int) -> float | None:
        """About how many evaluations an iteration takes. None: the solver needs a limit in evaluations."""
        return None

    def check_budget(self, budget: Budget) -> None:
        if self.iteration_cost(2) is None and budget.evaluation_limit(2) is None:
            raise InputError("this solver has no iteration of fixed size. Give it a limit in evaluations.")

    @abstractmethod
    def solve(self, problem: Any, ledger: Ledger, seed: int, observer: Observer | None = None) -> None:
        """Search until `ledger` is finished."""


class Finders(NamedTuple):
    """Which kind of member or move made each point, so that `inspect` can credit the improvements."""

    names: tuple[str, ...]
    kinds: Ints  # for each row of the current batch, a place in `names`


class Population(NamedTuple):
    """A live view of a solver's members, for `inspect` and callbacks."""

    positions: Floats
    values: Floats  # NaN marks an unused row
    packs: Ints | None = None  # each member's pack
    events: Ints | None = None  # births and migrations so far
    finders: Finders | None = None
    # Called after each iteration, for Python that evaluates points itself. It returns the members anew.
    revise: "Callable[[Evaluate, Ledger], Population] | None" = None

    @classmethod
    def empty(cls, size: int, dimension: int) -> "Population":
        return cls(np.zeros((size, dimension)), np.full(size, np.inf))


class CompiledSolver(Solver):
    """A solver written as a compiled generator. `Search` describes what it yields."""

    can_be_screened = True

    @abstractmethod
    def batch_size(self, dimension: int) -> int:
        """The most points that it ever yields at once."""

    @abstractmethod
    def start(self, search: Search) -> tuple[Iterator[int], Population]:
        """Make the generator, and the arrays in which it keeps its members."""

    def _start_on(self, problem: Any, search: Search) -> tuple[Iterator[int], Population]:
        """Start the search. A solver that must know more of a problem than its scores overrides this."""
        return self.start(search)

    def solve(self, problem: Any, ledger: Ledger, seed: int, observer: Observer | None = None) -> None:
        from coa_bench.engine.driver import drive, evaluate_now, starting_at

        if patched := patch_guard.patches(_ALGORITHMS):
            raise InputError(patch_guard.refusal(patched))
        if self.user_code():
            ledger.keep_to_box(problem)
        space = Space.of(problem)
        search = Search.create(space, self.batch_size(len(space.lower)), seed)
        steps, population = self._start_on(problem, search)
        if (x0 := getattr(problem, "first_point", None)) is not None:
            steps = starting_at(x0, steps, search, population.positions)
        screened = not observer and bool(ledger.estimator or self.user_code())  # observers get true values
        revise, evaluate = population.revise, partial(evaluate_now, search, problem, ledger)

        def after_iteration() -> None:
            members = revise(evaluate, ledger) if revise and ledger.tally[ITERATIONS] else population
            if observer:
                observer(members)

        drive(steps, search, problem, ledger, after_iteration if observer or revise else None, screened)


class PopulationSolver(CompiledSolver):
    """The usual case: a batch holds at most the population, and an iteration evaluates each member once."""

    population: int

    def iteration_cost(self, dimension: int) -> float | None:
        return self.population

    def batch_size(self, dimension: int) -> int:
        return self.population
