"""The user's step after each iteration, which evaluates points of its own and returns the new coyotes."""

import os
import threading
from types import SimpleNamespace
from typing import Any

import numpy as np

from coa_bench.engine.ledger import ITERATIONS, Ledger
from coa_bench.engine.solver import Evaluate
from coa_bench.kit import Floats
from coa_bench.solvers.coa.reassign_packs import with_new_coyotes
from coa_bench.solvers.coa.state import Rules
from coa_bench.solvers.coa.step_context import BEST_VALUE, ITERATION, Scope
from coa_bench.support.errors import InputError
from coa_bench.user_code.steps.caller import Caller
from coa_bench.user_code.steps.errors import complaint_about
from coa_bench.user_code.stopping import RunOver, Stopper


class AfterIteration:
    """The step in one run."""

    def __init__(self, caller: Caller, scope: Scope, rules: Rules) -> None:
        self._caller, self._rules = caller, rules
        self._first_size = len(scope.state.values), int(scope.state.pack_count[0])
        self._process, self._turn = os.getpid(), threading.Lock()
        self._known: dict[bytes, float] = {}  # the values of the points that this call has evaluated
        self._spend: Evaluate | None = None  # only while the step runs
        self._stopper: Stopper | None = None
        self._failure: BaseException | None = None  # of the problem
        self._bind(scope)

    def _bind(self, scope: Scope) -> None:
        self._scope, self._counts = scope, scope.context.counts.data
        self._caller.bind(SimpleNamespace(**scope._asdict(), evaluate=self._evaluate))

    def call(self, evaluate: Evaluate, ledger: Ledger) -> Scope:
        """Call the step, and return the scope with its coyotes: a new one, if their number has changed."""
        self._spend, self._ledger, self._known = evaluate, ledger, {}
        self._counts[ITERATION] = ledger.tally[ITERATIONS]
        try:
            result = self._caller.call(self._complaint)
        except (RunOver, InputError):
            if not ledger.finished:  # otherwise it is our own RunOver, or what a library made of that
                raise
        finally:
            self._spend = None
        if self._failure:
            raise self._failure
        if not (ledger.finished or self._unchanged):
            self._take(self._in_box(result), evaluate)
        return self._scope

    def _complaint(self, result: Any) -> str | None:
        self._spend, old = None, self._scope.state.positions
        self._unchanged = (
            type(result) is np.ndarray and result.shape == old.shape and result.tobytes() == old.tobytes()
        )
        if self._unchanged or self._ledger.finished:
            return None
        shape = 3 if self._rules.distinct_partners else 1, old.shape[1]
        return complaint_about(result, shape, f"a matrix with {shape[1]} columns and {shape[0]} or more rows")

    def _evaluate(self, x: Any) -> Any:
        """The step's `evaluate`: the value of a point, or a value for each row."""
        points, dimension = np.asarray(x, np.float64), self._scope.search.dimension
        if points.ndim not in (1, 2) or points.shape[-1] != dimension:
            raise ValueError(f"evaluate takes {dimension} coordinates, not the shape {points.shape}")
        if not np.isfinite(points).all():
            raise ValueError("evaluate takes finite numbers, not NaN or infinity")
        if os.getpid() != self._process:
            raise ValueError("evaluate cannot count evaluations in another process")
        rows = self._in_box(points)
        with self._turn:
            values = self._spent_on(rows, self._spend) if self._spend else self._recalled(rows)
        if values is None:
            self._stopper = self._stopper or Stopper(self._ledger)
            self._stopper.refuse()
        return values if points.ndim == 2 else float(values[0])

    def _spent_on(self, rows: Floats, evaluate: Evaluate) -> Floats | None:
        """Evaluate rows for the step, which must neither catch nor be blamed for what the problem raises."""
        try:
            return self._noted(rows, evaluate)
        except BaseException as error:
            self._failure, self._ledger.finished = error, True
            return None

    def _recalled(self, rows: Floats) -> Floats:
        """Values for a step that is called again to find the line of its fault, which must cost nothing."""
        if not all(row.tobytes() in self._known for row in rows):
            raise ValueError("evaluate works only while after_iteration runs")
        return np.array([self._known[row.tobytes()] for row in rows])

    def _noted(self, rows: Floats, evaluate: Evaluate) -> Floats | None:
        context = self._scope.context
        if (values := evaluate(rows)) is not None:
            for row, value in zip(rows, values.tolist(), strict=True):
                self._known[row.tobytes()] = value
                if value < context.numbers[BEST_VALUE]:
                    context.best[:], context.numbers[BEST_VALUE] = row, value
        return values

    def _in_box(self, points: Any) -> Floats:
        search = self._scope.search
        return np.array(points, np.float64, order="C", ndmin=2).clip(search.lower, search.upper)

    def _take(self, rows: Floats, evaluate: Evaluate) -> None:
        """Make the rows the coyotes, once those with no known value are evaluated."""
        _, state, context = self._scope
        old, new = ([row.tobytes() for row in matrix] for matrix in (state.positions, rows))
        if context.numbers[BEST_VALUE] < np.inf:
            self._known.setdefault(context.best.tobytes(), context.numbers[BEST_VALUE])
        self._known.update(zip(old, state.values.tolist(), strict=True))
        unknown = {key: row for row, key in enumerate(new) if key not in self._known}
        if unknown and self._noted(rows[list(unknown.values())], evaluate) is None:
            return
        count, packs = self._first_size
        packs = max(len(rows) * packs // count, 1)
        scope = with_new_coyotes(self._scope, old, new, packs, self._rules.max_pack_size)
        scope.state.positions[:], scope.state.values[:] = rows, [self._known[key] for key in new]
        if scope is not self._scope:
            self._bind(scope)
