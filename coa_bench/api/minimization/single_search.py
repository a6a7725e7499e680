"""One search, from its checked arguments to SciPy's kind of result."""

import math
from collections.abc import Callable
from dataclasses import replace
from numbers import Real
from typing import Any, cast

import numpy as np
from scipy.optimize import OptimizeResult

from coa_bench.api.minimization.custom_de import CustomDe
from coa_bench.api.minimization.evaluation import Evaluation, Stopped
from coa_bench.api.minimization.first_population import checked_init, first_population, power_of_two
from coa_bench.api.minimization.polishing import Polishing, rank
from coa_bench.api.minimization.scipy_arguments import (
    SCIPYS_TOL,
    as_listener,
    either,
    seed_from,
    solver_parameters,
    whole_number,
)
from coa_bench.api.optimizer import DEFAULT_EVALUATIONS_PER_DIMENSION, Optimizer, best_first
from coa_bench.engine.feasibility import Assessment, values_of, violation_of
from coa_bench.engine.ledger import EVALUATIONS, Ledger
from coa_bench.engine.solver import CompiledSolver, Population
from coa_bench.problems.terms import Terms
from coa_bench.solvers import solver_class
from coa_bench.solvers.cmaes import Cmaes
from coa_bench.support.arrays import Floats
from coa_bench.support.errors import InputError
from coa_bench.user_code.callables import checked_box, of_point, problem_of, with_repair

_POLISHING_SHARE = 0.1  # of a limit in evaluations, which the solver would otherwise spend whole
_EPSILON = float(np.finfo(float).eps)


class Job:
    """One search, set up from those keywords of `minimize` that `evaluation` has not taken."""

    def __init__(
        self,
        bounds: Any,
        evaluation: Evaluation,
        /,
        *,
        solver: str = "coa",
        evaluations: int | None = None,
        iterations: int | None = None,
        maxiter: int | None = None,
        target: float | None = None,
        seed: Any = None,
        rng: Any = None,
        maximize: bool = False,
        x0: Any = None,
        integrality: Any = None,
        tol: float | None = None,
        atol: float | None = None,
        callback: Callable[..., Any] | None = None,
        disp: bool = False,
        init: Any = "random",
        polish: Any = False,
        **params: Any,
    ) -> None:
        self._evaluation, box = evaluation, checked_box(bounds)
        terms = Terms.checked(box, integrality, x0, maximize, evaluation.constrained, round_x0=True)
        self.terms = with_repair(terms, evaluation.repair, evaluation.vectorized and evaluation.f is not None)
        self.seed = seed_from(seed, rng)
        iterations = either(iterations=iterations, maxiter=maxiter)
        self._maxiter = None if maxiter is None else whole_number("maxiter", maxiter, 0)
        if self._maxiter is not None:
            iterations = max(self._maxiter, 1)
            if evaluations is None and solver_class(solver)().iteration_cost(2) is None:
                params.setdefault("evaluations_per_dimension", DEFAULT_EVALUATIONS_PER_DIMENSION)
        params |= {"evaluations": evaluations, "iterations": iterations, "seed": self.seed}
        self._set_up_solver(solver, params, checked_init(init, self.terms))
        if target is not None and not (isinstance(target, Real) and math.isfinite(target)):
            raise InputError(f"the target cannot be {target!r}. Give a value of the function.")
        for name, value in (("tol", tol), ("atol", atol)):
            if value is not None and not (isinstance(value, Real) and value >= 0):
                raise InputError(f"{name} cannot be {value!r}. Give a number, 0 or more.")
        self._target, self._disp, self._polish = target, disp, polish
        self._listener = None if callback is None else as_listener(callback)
        self._may_converge = tol is not None or atol is not None
        self._tol, self._atol = SCIPYS_TOL if tol is None else tol, atol or 0.0
        self._members = Population.empty(0, len(self.terms.lower))  # after the last whole iteration
        self._stopped_by: str | None = None
        self._converged = self._polished = False

    def _set_up_solver(self, name: str, given: dict[str, Any], init: str | Floats) -> None:
        terms, kind = self.terms, solver_class(name)

        def with_members(members: int | None) -> tuple[Optimizer, int]:
            params = solver_parameters(name, given, int((terms.lower < terms.upper).sum()), members)
            optimizer = Optimizer(name, **params)
            solver = cast(CompiledSolver, optimizer.solver)
            return optimizer, getattr(solver, "population", None) or solver.batch_size(len(terms.lower))

        named = init if isinstance(init, str) else None
        if named != "random" and (issubclass(kind, Cmaes) or "population" not in kind.model_fields):
            raise InputError(f"{kind.name} has no first population for init to set. Give the points as x0.")
        self._optimizer, size = with_members(None if named else len(init))
        if named == "sobol" and not {"population", "packs"} & given.keys():
            self._optimizer, size = with_members(power_of_two(size))
        self._first = terms.x0 if named == "random" else first_population(init, size, terms, self.seed)
        self._solver = self._optimizer.solver
        if callable(trial := given.get("strategy")):
            self._solver = CustomDe(**self._solver.model_dump(), trial=trial)

    def run(self, at_rows: Callable[[Floats], Floats] | None = None) -> OptimizeResult:
        """Search, polish and return the result. `at_rows` gives a batch's outputs, if workers make them."""
        evaluation, plain = self._evaluation, self.terms.are_plain
        if batch := at_rows or (evaluation.at_rows if evaluation.vectorized else None):
            outputs = (lambda rows: batch(rows)[:, 0].copy()) if plain else batch
        else:
            outputs = of_point(evaluation.objective, "objective") if plain else evaluation.at_point
        self._problem = problem_of(outputs, "objective", bool(batch), replace(self.terms, x0=self._first))
        self._ledger = ledger = Ledger(self._problem, self._optimizer.budget_on(evaluation.f))
        if self._target is not None:
            ledger.optimum, ledger.target = 0.0, self.terms.sign * self._target
        limit, fields = ledger.evaluation_limit, {}
        if self._polish:
            ledger.horizon = ledger.evaluation_limit = limit - int(_POLISHING_SHARE * limit)
        run_seed = int(np.random.default_rng(self.seed).integers(1, 2**31))
        try:
            self._solver.solve(self._problem, ledger, run_seed, self._observe)
            if self._polish and rank(self._best()) < (math.inf, math.inf):
                fields = self._run_polishing(limit)
        except Stopped as stop:
            self._stopped_by = "objective"
            self._keep(min([self._best(), *(self._count(*pair) for pair in stop.done)], key=rank))
        result = self.so_far(**fields)
        # An attribute and no key, since programs compare the keys of SciPy's results, which lack it.
        vars(result)["status"], result.message = self._ending(result.maxcv)
        result.success = result.status == 0
        return result

    def _run_polishing(self, limit: int) -> dict[str, Any]:
        """Polish the best point, and return the fields that this adds to the result."""
        ledger, evaluation = self._ledger, self._evaluation

        def assess(x: Floats) -> Assessment | None:
            if ledger.evaluations >= limit or rank(polishing.best) <= (0.0, ledger.target):
                return None
            (x,) = self._as_seen(x[None])
            return self._count(x, evaluation.at_point(x, anywhere=True))

        start = self._best()
        polishing = Polishing(start, self.terms, assess)
        try:
            polishing.run(self._polish, evaluation.for_polishing())
        finally:
            self._keep(best := polishing.best)
            self._polished = best is not start and not best.violation
        return {} if polishing.gradient is None else {"jac": self.terms.sign * polishing.gradient}

    def _count(self, x: Floats, output: Floats) -> Assessment:
        """Count an evaluation that the solver does not see."""
        self._ledger.tally[EVALUATIONS] += 1
        return Assessment(x, self.terms.sign * float(output[0]), violation_of(output[None], 0), output[1:])

    def _best(self) -> Assessment:
        ledger = self._ledger
        return Assessment(ledger.best_point.copy(), ledger.best, ledger.violation, ledger.constraints)

    def _keep(self, best: Assessment) -> None:
        ledger = self._ledger
        ledger.best_point[:], value, ledger.violation, ledger.constraints = best
        ledger.best = math.inf if best.violation else value

    def so_far(self, **status: Any) -> OptimizeResult:
        ledger, sign = self._ledger, self.terms.sign
        positions, energies = self._population()
        result = OptimizeResult(
            x=ledger.best_point.copy(),
            fun=sign * ledger.best,
            nfev=ledger.evaluations,
            nit=ledger.iterations,
            population=self._as_seen(positions),
            population_energies=sign * energies,
            maxcv=0.0,
        )
        if self._polished:
            result.population[:1], result.population_energies[:1] = result.x, result.fun
        if self.terms.constrained:
            result.constr = self._evaluation.violations(ledger.constraints)
            worst = max((float(missed.max()) for missed in result.constr), default=ledger.violation)
            result.maxcv = result.constr_violation = worst
        result.update({"success": False, "message": "in progress"} | status)
        return result

    def _population(self) -> tuple[Floats, Floats]:
        """Return the members and their values, the best first."""
        scores = self._members.values
        order = best_first(scores)
        positions = self._members.positions[order]
        return positions, values_of(scores[order]) if self.terms.constrained else scores[order]

    def _as_seen(self, points: Floats) -> Floats:
        """Return the rows that the function gets in place of those that a solver proposed."""
        terms = self.terms
        seen: Floats = points if terms.are_plain else self._problem.as_seen(points)
        return terms.repair(seen.clip(terms.lower, terms.upper)) if terms.repair and len(seen) else seen

    def _observe(self, population: Population) -> None:
        ledger = self._ledger
        if ledger.evaluations:
            self._members = Population(population.positions.copy(), population.values.copy())
            ledger.finished |= self._maxiter == 0
        if not (ledger.iterations and (self._disp or self._listener or self._may_converge)):
            return
        spread, size = self._spread()
        if self._disp:
            print(f"{self._solver.name} step {ledger.iterations}: f(x)= {self.terms.sign * ledger.best}")
        convergence = float(self._tol) / (spread / (size + _EPSILON) + _EPSILON)
        if self._listener and _asks_to_stop(
            self._listener, self.so_far(success=True, convergence=convergence)
        ):
            self._stopped_by = "callback"
        self._converged = self._may_converge and bool(spread <= self._atol + self._tol * size)
        ledger.finished |= bool(self._stopped_by) or self._converged

    def _spread(self) -> tuple[float, float]:
        """Return the deviation of the population's values, and the size of their mean."""
        energies = self._population()[1]
        if not (len(energies) and np.isfinite(energies).all()):
            return math.inf, 0.0
        with np.errstate(all="ignore"):
            return float(energies.std()), abs(float(energies.mean()))

    def _ending(self, maxcv: float) -> tuple[int, str]:
        """Return the result's status and message."""
        ledger = self._ledger
        if self._stopped_by:
            return 1, f"{self._stopped_by} function requested stop early"  # SciPy's, which programs test for
        if ledger.violation:
            return 4, f"No feasible point with a value was found. MAXCV = {maxcv:g}"
        if ledger.best == math.inf:
            return 2, "The function gave no finite value."
        if self._target is not None:
            if ledger.best <= ledger.target:
                return 0, "The target is reached."
            cause = "The population converged" if self._converged else "The budget was spent"
            return 3, f"{cause} before the target was reached."
        if self._converged:
            return 0, "The population has converged."
        if self._may_converge:
            return 5, "The budget was spent before the population converged."
        if self._maxiter is not None and ledger.iterations >= self._maxiter:
            spread, size = self._spread()
            if self._maxiter and len(self._members.values) > 1 and spread <= self._tol * size:
                return 0, "The population has converged."
            return 5, "Maximum number of iterations has been exceeded."  # likewise SciPy's
        return 0, "The budget is spent."


def _asks_to_stop(listener: Callable[[OptimizeResult], Any], state: OptimizeResult) -> bool:
    try:
        return bool(listener(state))
    except StopIteration:
        return True
