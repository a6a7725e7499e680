"""What a user's solver gets in the problem's place: it keeps the ledger, and cannot be changed."""

import time
from collections.abc import Callable
from functools import cache, partial
from typing import Any, NoReturn, Self

import numpy as np
from numpy import ndarray

from coa_bench.engine.ledger import EVALUATIONS, Ledger, RunWarning
from coa_bench.user_code.stopping import Stopper

_WAIT_SECONDS = 1e-4
_HARMLESS = (
    *("state", "start_bounds", "problems", "detach_logger"),
    *("reset", "set_final_target"),  # they touch `state` alone, and the ledger does not go by that
)
_CHANGING = (
    *("invert", "enforce_bounds", "add_constraint", "remove_constraint"),
    *("set_id", "set_instance", "set_name", "create"),
)


def _meter(problem: Any, ledger: Ledger, stopper: Stopper) -> Callable[[Any], Any]:
    """Return a function that evaluates and keeps the ledger. It is a closure, which reads state fastest."""
    call, tally, dimension = problem.__call__, ledger.tally, len(ledger.best_point)
    one_by_one = getattr(problem, "evaluate_one", None) is not None
    # Threads take turns: neither ioh's problems nor the count are safe for them. A lock would add a twentieth
    # to a run. This flag does as well, since CPython changes threads only at a call or at the end of a loop.
    busy, spent = False, 0

    def wait() -> None:
        if ledger.finished:  # so also in a forked child, where the turn would never come
            stopper.refuse()
        time.sleep(_WAIT_SECONDS)

    def evaluate(x: Any) -> Any:
        nonlocal busy, spent
        if type(x) is ndarray:
            if x.ndim != 1:
                return evaluate_batch(x)
        elif type(x) is not list or len(x) != dimension or not isinstance(x[0], float):
            return evaluate(np.asarray(x, dtype=np.float64))
        while busy or ledger.finished:
            wait()
        busy = True
        try:
            value = call(x)
            if not value >= ledger.to_beat:
                if len(x) != dimension:  # ioh has answered NaN; asking first would slow every call
                    evaluate_batch(x)
                if value == value:
                    ledger.offer(spent + 1, 0, value, x)
            tally[0] = spent = spent + 1
            if spent >= ledger.evaluation_limit:
                ledger.finished = True
        finally:
            busy = False
        return value

    def evaluate_batch(points: Any) -> Any:
        nonlocal busy, spent
        if points.ndim != 2 or points.shape[1] != dimension:
            # ioh would answer NaN and count nothing, and the solver could spin for ever.
            raise ValueError(f"the problem takes {dimension} coordinates, not the shape {points.shape}")
        if ledger.finished:
            stopper.refuse()
        if one_by_one or not len(points):
            return np.array([evaluate(point) for point in points])
        while busy or ledger.finished:
            wait()
        busy = True
        try:
            allowed = min(len(points), max(ledger.evaluation_limit - spent, 1))
            values = call(points[:allowed])
            for row, value in enumerate(values.tolist()):
                if value < ledger.to_beat and ledger.offer(spent + row + 1, 0, value, points[row]):
                    allowed = row + 1
                    break
            tally[EVALUATIONS] = spent = spent + allowed
            ledger.finished |= spent >= ledger.evaluation_limit
        finally:
            busy = False
        if len(values) < len(points):
            stopper.refuse()
        return values

    return evaluate


@cache
def _watched_solution() -> type:
    import ioh

    class Optimum(ioh.RealSolution):  # type: ignore[misc]
        """An optimum that notes who reads its position. Its value is often a solver's stopping rule."""

        warnings: set[RunWarning]

        @property
        def x(self) -> Any:
            position = super().x
            if np.isfinite(position).any():
                self.warnings.add(RunWarning.READ_OPTIMUM)
            return position

        @x.setter
        def x(self, position: Any) -> None:
            ioh.RealSolution.x.fset(self, position)

        def __repr__(self) -> str:
            return f"<Solution x: {self.x.tolist()} y: {self.y}>"

    return Optimum


class MeteredProblem(partial[Any]):
    """Stands in for an ioh problem. A call after the run has ended raises `RunOver`.

    It is a `partial` around the meter, since a class with `__getattr__` reads its attributes slowly.
    Its bounds and its optimum are copies, which the solver may do with as it likes.
    """

    _problem: Any
    _ledger: Ledger
    _stopper: Stopper

    def __new__(cls, problem: Any, ledger: Ledger, stopper: Stopper | None = None) -> Self:
        import ioh

        ledger.keep_to_box(problem)
        stopper = stopper or Stopper(ledger)
        self = super().__new__(cls, _meter(problem, ledger, stopper))
        optimum = _watched_solution()(problem.optimum.x, problem.optimum.y)
        optimum.warnings = ledger.warnings
        bounds = ioh.RealBounds(problem.bounds.lb, problem.bounds.ub)
        vars(self).update(meta_data=problem.meta_data, bounds=bounds, optimum=optimum)
        vars(self).update(_problem=problem, _ledger=ledger, _stopper=stopper)
        return self

    def evaluations_left(self) -> int:
        if self._ledger.finished:
            self._stopper.refuse()
        return self._ledger.horizon - self._ledger.evaluations

    @property
    def state(self) -> Any:
        return self._problem.state

    def attach_logger(self, logger: Any) -> None:
        self._problem.attach_logger(logger)
        self.logger = logger

    def close(self) -> None:
        """Detach the solver's logger, since the problem may serve another run."""
        if "logger" in vars(self):  # held until now, since ioh keeps a bare pointer to it
            self._problem.detach_logger()
            del self.logger

    @property
    def log_info(self) -> Any:
        self._ledger.warnings.add(RunWarning.READ_OPTIMUM)  # it holds the optimum
        return self._problem.log_info

    @property
    def constraints(self) -> Any:
        """Those of another problem of ioh's: none, and adding one changes nothing here."""
        import ioh

        return ioh.problem.BBOB.create(1, 1, 2).constraints

    @property  # type: ignore[misc]
    def __class__(self) -> Any:
        """The problem's class, so that `isinstance(problem, ioh.problem.RealSingleObjective)` holds."""
        return self._problem.__class__

    def __getattr__(self, name: str) -> Any:
        if name in _HARMLESS:
            return getattr(self._problem, name)
        if name in _CHANGING:
            return partial(self._forbid, name)
        raise AttributeError(f"the problem has no '{name}'")

    def _forbid(self, name: str, *_: object, **__: object) -> NoReturn:
        self._stopper.forbid(
            f"it called problem.{name}(), but a solver may not change the problem that it is judged on. "
            "Remove that call, or do the same in a function of your own around problem(x)."
        )

    def __deepcopy__(self, memo: object = None) -> Self:
        """Return itself, since a copy would keep a ledger of its own."""
        return self

    __copy__ = __deepcopy__

    def __reduce__(self) -> NoReturn:
        self._stopper.forbid_other_processes()

    def __repr__(self) -> str:
        return repr(self._problem)
