"""A solver that a user wrote with the kit, which runs as one of ours does."""

import math
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic import InstanceOf

from coa_bench.engine.ledger import Ledger, Observer
from coa_bench.engine.search import STOPPED, Search
from coa_bench.engine.solver import CompiledSolver, Population, Solver
from coa_bench.jit.step_calls import seed_compiled_code
from coa_bench.support.errors import InputError
from coa_bench.user_code.code import UserCode
from coa_bench.user_code.kit_errors import complaint_about_start, refuse_endless_loops, told_at

_LONGEST_ITERATION = 100  # times what the solver says that one costs
_MOST_BATCHES = 10_000  # full ones in an iteration, if it does not say


def kit_class(code: UserCode) -> type[CompiledSolver] | None:
    target = code.load()
    if not (isinstance(target, type) and issubclass(target, Solver)):
        return None
    if not issubclass(target, CompiledSolver) or target.solve is not CompiledSolver.solve:
        raise InputError(
            f"{code.reference} has its own solve(). Write start() instead; see docs/your-algorithm.md."
        )
    if missing := sorted(target.__abstractmethods__):
        raise InputError(
            f"{code.reference} lacks the method {missing[0]}(). Add it, as docs/your-algorithm.md shows."
        )
    refuse_endless_loops(code)
    if not hasattr(target, "name"):
        target.name = target.__name__
    return target


class KitSolver(CompiledSolver):
    """A user's solver. It holds the source and not the class, which no other process could import."""

    name = "kit"

    code: InstanceOf[UserCode]
    given: dict[str, Any]
    _counts_iterations: bool = False  # the budget of the run under way does

    def _theirs(self) -> CompiledSolver:
        theirs: CompiledSolver = self.code.load().model_validate(self.given)
        return theirs

    def user_code(self) -> tuple[UserCode, ...]:
        return (self.code,)

    def identity(self) -> dict[str, Any]:
        params = self._theirs().model_dump(mode="json")
        return {"solver": self.code.reference, "source": self.code.digest, "params": params}

    def iteration_cost(self, dimension: int) -> float | None:
        theirs = self._theirs()
        with told_at(self.code, theirs.iteration_cost):
            cost = theirs.iteration_cost(dimension)
            if cost is not None and not (isinstance(cost, int | float | np.number) and cost > 0):
                raise InputError(f"iteration_cost is {cost!r}. Make it a positive number.")
        return cost

    def batch_size(self, dimension: int) -> int:
        theirs = self._theirs()
        with told_at(self.code, theirs.batch_size):
            size = theirs.batch_size(dimension)
            if not (isinstance(size, int | np.integer) and size > 0):
                raise InputError(f"the batch has {size!r} rows. Make that a positive whole number.")
        return size

    def solve(self, problem: Any, ledger: Ledger, seed: int, observer: Observer | None = None) -> None:
        self._counts_iterations = ledger.iteration_limit < sys.maxsize
        super().solve(problem, ledger, seed, observer)

    def start(self, search: Search) -> tuple[Iterator[int], Population]:
        theirs = self._theirs()
        seed_compiled_code(search.rng)
        with told_at(self.code, theirs.start):
            started = theirs.start(search)
            if complaint := complaint_about_start(started, search):
                raise InputError(complaint)
        steps, population = started
        cost = self.iteration_cost(search.dimension)
        longest = _LONGEST_ITERATION * cost if cost else _MOST_BATCHES * len(search.points)
        return self._follow(steps, search, longest if self._counts_iterations else math.inf), population

    def _follow(self, steps: Iterator[int], search: Search, longest: float) -> Iterator[int]:
        from coa_bench.engine.driver import guarded

        since_iteration = 0
        with told_at(self.code, steps):
            for count in guarded(steps, search):
                since_iteration = count and since_iteration + count
                if since_iteration > longest:
                    raise InputError(
                        f"the budget is in iterations, but none ended in {since_iteration:,} evaluations. "
                        "Yield END_OF_ITERATION after each; if they are so long, say it in iteration_cost()."
                    )
                yield count
            if search.clock[0] != STOPPED:
                raise InputError(
                    "the solver ended before its budget did. Make its main loop `while kit.running(search):`."
                )
