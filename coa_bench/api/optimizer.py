"""A solver with a budget and a seed, as a plain consumer of ioh problems."""

import copy
from collections import Counter
from numbers import Integral
from typing import Any, Self

import numpy as np

from coa_bench.engine.budget import Budget
from coa_bench.engine.ledger import EVALUATIONS, Ledger
from coa_bench.engine.search import Space
from coa_bench.engine.solver import Population
from coa_bench.problems.terms import checked_x0
from coa_bench.solvers import solver_class
from coa_bench.support.arrays import Floats, Ints
from coa_bench.support.errors import InputError
from coa_bench.support.options import checked
from coa_bench.user_code.metered import MeteredProblem

DEFAULT_EVALUATIONS_PER_DIMENSION = 10_000


class Optimizer:
    """Any of our solvers. Call it with an ioh problem, or make it the `algorithm` of an `ioh.Experiment`.

    `params` are the solver's. The first limit reached ends a run; with none, it gets 10,000 evaluations
    for each dimension or, inside your own solver, the rest of the run's budget.
    Every call is a new, independent run, and `seed` makes the series repeatable.

    `x0` is a point to start from, or rows of points. After a call, `population` has the members of the last
    whole iteration as rows, the best first; if there was none, it has the best point.
    """

    def __init__(
        self,
        solver: str,
        *,
        evaluations: int | None = None,
        evaluations_per_dimension: int | None = None,
        iterations: int | None = None,
        target: float | None = None,
        seed: int | None = None,
        x0: Any = None,
        **params: Any,
    ) -> None:
        self.solver = checked(solver_class(solver), params, other_keys=[*Budget.model_fields, "seed", "x0"])
        limits = {
            "evaluations": evaluations,
            "evaluations_per_dimension": evaluations_per_dimension,
            "iterations": iterations,
        }
        self._has_limit = any(limit is not None for limit in limits.values())
        if not self._has_limit:
            limits["evaluations_per_dimension"] = DEFAULT_EVALUATIONS_PER_DIMENSION
        self.budget = checked(Budget, limits | {"target": target})
        self.solver.check_budget(self.budget)
        if seed is not None and not (isinstance(seed, Integral) and seed >= 0):
            raise InputError(f"the seed cannot be {seed!r}. Give a whole number, 0 or more.")
        self.seed, self.x0 = seed, copy.deepcopy(x0)
        self.population: Floats = np.empty((0, 0))
        self._name = " ".join(
            [self.solver.name.upper(), *(f"{key}={value}" for key, value in params.items())]
        )
        self._calls: Counter[tuple[int, int, int]] = Counter()

    def __call__(self, problem: Any) -> Any:
        """Return the best point found, as an `ioh.RealSolution` with `x` and `y`."""
        import ioh

        if not isinstance(problem, ioh.problem.RealSingleObjective):
            raise InputError("this is no real-valued ioh problem. For a plain function, use minimize.")
        ledger = Ledger(problem, self.budget_on(problem))
        given = problem if type(problem).__module__.startswith("ioh.") else _Observed(problem)
        if self.x0 is not None:
            given = _Started(given, checked_x0(self.x0, *Space.of(problem)[:2]))
        last = ledger.best_point[None], np.zeros(1)

        def keep(members: Population) -> None:
            nonlocal last
            if ledger.tally[EVALUATIONS]:
                last = members.positions.copy(), members.values.copy()

        self.solver.solve(given, ledger, self._next_seed(problem), keep)
        self.population = last[0][best_first(last[1])]
        return ioh.RealSolution(ledger.best_point.tolist(), ledger.sign * ledger.best)

    def budget_on(self, problem: Any) -> Budget:
        """Return the budget. Inside a user's solver and with no limit given, it is the rest of the run's."""
        if self._has_limit or type(problem) is not MeteredProblem:
            return self.budget
        return Budget(evaluations=problem.evaluations_left(), target=self.budget.target)

    def _next_seed(self, problem: Any) -> int:
        if type(problem) is MeteredProblem:  # inside a user's solver, where the run's seed decides
            return int(np.random.randint(2**31 - 1))
        meta = problem.meta_data
        cell = (abs(meta.problem_id), meta.n_variables, abs(meta.instance))
        self._calls[cell] += 1
        entropy = np.random.SeedSequence(self.seed, spawn_key=(*cell, self._calls[cell]))
        return int(entropy.generate_state(1)[0] >> 1)

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        """Return a copy that shares the count of calls: `ioh.Experiment` makes one for each problem."""
        return copy.copy(self)

    def __repr__(self) -> str:
        """Return the solver with its parameters, which `ioh.Experiment` takes for the name in its logs."""
        return self._name


class COA(Optimizer):
    """The Coyote Optimization Algorithm: `COA(preset="paper", evaluations=20_000, seed=1)(problem)`.

    The presets are paper, thesis, opytimizer and course_report. The other arguments are the limits and the
    seed of `Optimizer`, and the parameters that `coa-bench list coa` shows, such as packs and pack_size.
    """

    def __init__(self, preset: str = "paper", **arguments: Any) -> None:
        super().__init__("coa", preset=preset, **arguments)


def best_first(values: Floats) -> Ints:
    """Return the rows of a population that are in use, in the order of their values."""
    return np.argsort(values, kind="stable")[: np.count_nonzero(values == values)]


class _Started:
    """A problem with the points that a solver starts from."""

    def __init__(self, problem: Any, x0: Floats) -> None:
        self._problem, self.first_point = problem, x0

    def __getattr__(self, name: str) -> Any:
        return getattr(self._problem, name)


class _Observed:
    """Calls a problem written in Python with NumPy arrays, so that its state and logger see every one."""

    def __init__(self, problem: Any) -> None:
        self._problem = self.evaluate_rows = problem
        self.evaluate_one = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._problem, name)
