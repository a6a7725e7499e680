"""Two solvers for own_solver.yaml. A solver takes an ioh problem; the harness stops it at its budget."""

import numpy as np


def hill_climb(problem, rng, step=1.0):
    """A (1+1) evolution strategy with the one-fifth rule. `step` comes from the config's params."""
    lower, upper = problem.bounds.lb, problem.bounds.ub
    x = rng.uniform(lower, upper)
    value = problem(x)
    while True:
        trial = np.clip(x + step * rng.standard_normal(len(x)), lower, upper)
        trial_value = problem(trial)
        step *= 1.5 if trial_value < value else 1.5**-0.25
        if trial_value < value:
            x, value = trial, trial_value


def differential_evolution(problem, seed, budget):
    """SciPy's, with its own stopping rules put out of the way."""
    from scipy import optimize

    bounds = optimize.Bounds(problem.bounds.lb, problem.bounds.ub)
    optimize.differential_evolution(problem, bounds, seed=seed, maxiter=budget, tol=0, polish=False)
