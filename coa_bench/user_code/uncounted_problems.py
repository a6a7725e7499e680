"""Notices a solver that builds its problem itself, as scripts for ioh do. Nobody counts that copy's calls."""

from collections.abc import Callable
from functools import partial, update_wrapper
from importlib import import_module
from typing import Any


class ProblemCopies:
    def __init__(self) -> None:
        self._made: set[tuple[object, ...]] | None = None

    def watch(self) -> None:
        """Wrap `get_problem` in this process. Call it before the user's code can import that name."""
        if self._made is None:
            self._made = set()
            for library in map(import_module, ("ioh", "coa_bench")):
                noting = partial(_made_and_noted, self._made, library.get_problem)
                vars(library)["get_problem"] = update_wrapper(noting, library.get_problem)

    def was_made(self, problem: Any) -> bool:
        return _identity(problem) in self._made if self._made else False


def _made_and_noted(made: set[Any], make: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
    problem = make(*arguments, **keywords)
    made.add(_identity(problem))
    return problem


def _identity(problem: Any) -> tuple[object, ...]:
    return problem.meta_data.name, problem.meta_data.instance, problem.meta_data.n_variables
