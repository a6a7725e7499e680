"""In the rivals' environment: print one solver's CPU seconds for an evaluation under `ioh.Experiment`."""

import logging
import os
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import ioh

Objective = Callable[[Any], float]
name, evaluations, dimension = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])


class Spent(BaseException):
    pass


def opytimizer_coa(objective: Objective) -> None:
    from opytimizer import Opytimizer
    from opytimizer.core import Function
    from opytimizer.core.stopping import MaxIterations
    from opytimizer.optimizers.single_objective.population import COA
    from opytimizer.spaces import SearchSpace

    space = SearchSpace(
        n_agents=100,
        n_variables=dimension,
        n_objectives=1,
        lower_bound=[-5.0] * dimension,
        upper_bound=[5.0] * dimension,
    )
    Opytimizer(space, COA({"n_p": 20}), Function(lambda x: objective(x.ravel()))).start(
        MaxIterations(evaluations)
    )


def mealpy_coa(objective: Objective) -> None:
    from mealpy import COA, FloatVar

    bounds = FloatVar(lb=[-5.0] * dimension, ub=[5.0] * dimension)
    problem = {"obj_func": objective, "bounds": bounds, "minmax": "min", "log_to": None}
    COA.OriginalCOA(epoch=evaluations, pop_size=100, n_coyotes=5).solve(problem)


def niapy(objective: Objective, algorithm: str) -> None:
    from niapy.algorithms import basic
    from niapy.problems import Problem
    from niapy.task import Task

    kind = type("Bbob", (Problem,), {"_evaluate": lambda _, x: objective(x)})
    getattr(basic, algorithm)(population_size=40).run(Task(kind(dimension, -5, 5), max_evals=evaluations))


SOLVERS: dict[str, Callable[[Objective], None]] = {
    "opytimizer_coa": opytimizer_coa,
    "mealpy_coa": mealpy_coa,
    "niapy_pso": partial(niapy, algorithm="ParticleSwarmAlgorithm"),
    "niapy_abc": partial(niapy, algorithm="ArtificialBeeColonyAlgorithm"),
}


def within_budget(problem: Any, budget: int = evaluations) -> None:
    def objective(x: Any) -> float:
        nonlocal budget
        budget -= 1
        if budget < 0:
            raise Spent
        return float(problem(x))

    with suppress(Spent):
        SOLVERS[name](objective)


logging.disable(logging.CRITICAL)
os.environ["TQDM_DISABLE"] = "1"
within_budget(ioh.get_problem(1, 1, dimension), 300)  # the imports are start-up, which is not timed
began = time.process_time()
ioh.Experiment(within_budget, list(range(1, 25)), [1], [dimension], algorithm_name=name, remove_data=True)()
print((time.process_time() - began) / (24 * evaluations))
