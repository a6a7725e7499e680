"""`AskTell`: the search of `minimize`, for a function that is a simulator or an experiment."""

import threading
import weakref
from queue import SimpleQueue
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from coa_bench.api.minimization.evaluation import Evaluation
from coa_bench.api.minimization.scipy_arguments import seed_from, whole_number, with_solver
from coa_bench.api.minimization.single_search import Job
from coa_bench.support.arrays import Floats
from coa_bench.support.errors import InputError
from coa_bench.user_code.returned import constraint_values, real_numbers

_NEED_A_FUNCTION = ("args", "workers", "vectorized")


class _Abandoned(BaseException):
    """Ends the search of an `AskTell` that its user has dropped."""


class AskTell:
    """`ask()` gives points as rows, and `tell(values)` takes a value for each, until it is `done`.

    The keywords are those of `minimize`, and the same ones give the same run. Constraints that are measured
    with the values, and must be at most 0, go to `tell`; `measured_constraints` says how many there are.
    It can be pickled at any time, to go on another day.
    """

    def __init__(self, bounds: Any, *, measured_constraints: int = 0, **keywords: Any) -> None:
        for name in _NEED_A_FUNCTION:
            if name in keywords:
                raise InputError(f"AskTell takes no {name}, since you evaluate the points. Remove it.")
        keywords = with_solver(keywords)
        keywords["seed"] = seed_from(keywords.pop("seed", None), keywords.pop("rng", None))
        self._measured = whole_number("measured_constraints", measured_constraints, 0)
        self._arguments = {"bounds": bounds, "measured_constraints": measured_constraints, **keywords}
        self._told: list[Floats] = []
        self._latest: Any = None  # the points that wait for values, the result, or what went wrong
        self._relay = relay = _Relay(self._measured, keywords)
        if relay.constrained and keywords.get("polish"):
            raise InputError("polish would ask for points that break the constraints. Give polish=False.")
        self._job = Job(bounds, relay, **keywords)
        # The search calls its function, so it needs a stack of its own. The two threads take turns.
        threading.Thread(target=relay.serve, args=(self._job,), daemon=True).start()
        weakref.finalize(self, relay.answers.put, None).atexit = False
        self._state()

    def _state(self) -> Any:
        if self._latest is None:
            self._latest = self._relay.questions.get()
        if isinstance(self._latest, BaseException):
            raise self._latest
        return self._latest

    @property
    def done(self) -> bool:
        return isinstance(self._state(), OptimizeResult)

    @property
    def result(self) -> OptimizeResult:
        """The result of `minimize` once it is done, and until then the best so far."""
        return self._state() if self.done else self._job.so_far()

    def ask(self) -> Floats:
        """Return the points to evaluate, as rows. They stay the same until they are told."""
        if self.done:
            raise InputError("the search is over. Read its result.")
        points: Floats = self._state().copy()
        return points

    def tell(self, values: ArrayLike, constraints: ArrayLike | None = None) -> None:
        """Take a value, and a row of `constraints`, for each point of `ask`. NaN means that it failed."""
        count = len(self.ask())
        told = real_numbers(values, count, "your function", f"Give one number for each point, here {count}.")
        limits = np.empty((count, 0))
        if constraints is not None:
            limits = constraint_values(constraints, "your constraints", count)
        if limits.shape[1] != self._measured:
            raise InputError(
                f"tell was given {limits.shape[1]} constraints for a point, but measured_constraints is "
                f"{self._measured}. Make them agree."
            )
        self._told.append(np.column_stack([told, limits]))
        self._latest = None
        self._relay.answers.put(self._told[-1])
        self._state()

    def __reduce__(self) -> tuple[Any, ...]:
        return _replayed, (self._arguments, self._told, None if self.done else self.ask())


def _replayed(arguments: dict[str, Any], told: list[Floats], waiting: Floats | None) -> AskTell:
    search = AskTell(**arguments)
    for outputs in told:
        search.tell(outputs[:, 0], outputs[:, 1:] if outputs.shape[1] > 1 else None)
    if not (search.done if waiting is None else not search.done and np.array_equal(search.ask(), waiting)):
        raise InputError("this saved search asks for other points here. Load it where it was saved.")
    return search


class _Relay(Evaluation):
    """Evaluates by asking the user's thread. It holds no `AskTell`, so a dropped one ends the search."""

    def __init__(self, measured: int, keywords: dict[str, Any]) -> None:
        super().__init__(None, (), keywords, vectorized=True)
        self._measured = measured
        self.constrained |= measured > 0
        self.questions: SimpleQueue[Any] = SimpleQueue()
        self.answers: SimpleQueue[Floats | None] = SimpleQueue()

    def serve(self, job: Job) -> None:
        try:
            self.questions.put(job.run())
        except BaseException as error:
            self.questions.put(error)

    def _excesses(self, x: Floats) -> Floats:
        output = self._constraints.at_point(x)[0]
        self._keep_sizes(self._constraints.sizes)
        return output[1:]

    def at_rows(self, rows: Floats, anywhere: bool = False) -> Floats:
        """Ask for the points that meet the known constraints."""
        known = np.array([self._excesses(x) for x in rows]) if self._constraints.each else rows[:, :0]
        told, feasible = np.zeros((len(rows), 1 + self._measured)), (known <= 0).all(axis=1)
        if feasible.any():
            self.questions.put(rows[feasible])
            if (answer := self.answers.get()) is None:
                raise _Abandoned
            told[feasible] = answer
        return np.column_stack([told[:, 0], known, told[:, 1:]])
