"""`minimize`: any of our solvers in the place of SciPy's `differential_evolution`."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from coa_bench.api.minimization.evaluation import Evaluation, check_callable
from coa_bench.api.minimization.pool import spread_over
from coa_bench.api.minimization.scipy_arguments import by_name, with_solver
from coa_bench.api.minimization.single_search import Job
from coa_bench.support.errors import InputError


def minimize(
    f: Callable[..., Any] | None = None, bounds: Any = None, args: Any = (), *in_order: Any, **keywords: Any
) -> OptimizeResult:
    """Minimise `f(x, *args)` within `bounds`: a (low, high) pair for each coordinate, or a `Bounds`.

    solver: one of ours, by default "coa", or "de" if an argument needs it, as `strategy` does.
        Keywords not listed here are its parameters.
    evaluations, iterations: the first limit reached ends the search. With none, it gets 10,000 evaluations
        for each coordinate.
    target: a value of `f` that is good enough.
    seed: a whole number or a NumPy generator.
    x0: a point to start from, or rows of points, such as an earlier result's `population`.
    maximize: look for the highest value.
    constraints: a function `g(x, *args)` whose numbers must all be at most 0, one of SciPy's
        `NonlinearConstraint`, `LinearConstraint` and `Bounds`, or a list of these.
    equality_tolerance: how far a constraint with lb = ub may miss; by default 1e-4.
    repair: a function `repair(x, *args)` that maps a proposed point to the one that is evaluated.

    The other arguments of SciPy's `differential_evolution` mean what they mean there, also by position.
    Where they select "de", its defaults are SciPy's. Otherwise there is no polishing unless `polish` is
    given, and no early end unless `tol` or `atol` is.
    """
    given = with_solver(by_name(in_order, keywords))
    f = given.pop("func", None) if f is None else f
    if f is None or bounds is None:
        raise InputError("minimize needs a function and bounds. Write minimize(f, [(low, high), ...]).")
    check_callable(f)
    workers, vectorized = given.pop("workers", 1), bool(given.pop("vectorized", False))
    if vectorized and workers != 1:
        warnings.warn("as in SciPy, 'workers' overrides 'vectorized'", stacklevel=2)
        vectorized = False
    if (vectorized or workers != 1) and given.get("updating") == "immediate":
        warnings.warn("as in SciPy, 'workers' and 'vectorized' override updating='immediate'", stacklevel=2)
        given["updating"] = "deferred"
    args = () if args is None else tuple(args) if np.iterable(args) else (args,)
    evaluation = Evaluation(f, args, given, vectorized)
    job = Job(bounds, evaluation, **given)
    with spread_over(workers, evaluation.in_worker) as mapped:
        result = job.run((lambda rows: evaluation.gathered(rows, mapped(rows))) if mapped else None)
    if vectorized:
        result.nfev = evaluation.rows_seen  # with the rest of the batch that hit a target
    return result
