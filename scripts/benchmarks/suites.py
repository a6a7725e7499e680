"""CPU time for an evaluation of our compiled suites in 30 dimensions: the median function and the range."""

import statistics
import time
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import spread, table
from coa_bench.engine.budget import Budget
from coa_bench.engine.ledger import Ledger
from coa_bench.problems import Problem, Suite, get_suite
from coa_bench.solvers.abc import Abc
from coa_bench.support.errors import InputError

DIMENSION, BATCH = 30, 100


def _microseconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(11):
        began = time.process_time()
        work()
        times.append(time.process_time() - began)
    return 1e6 * statistics.median(times) / BATCH


def _in_a_run(problem: Problem) -> float:
    """Time an evaluation in a solver that yields single points, the solver's own time included."""
    ledger = Ledger(problem, Budget(evaluations=20_000))
    ledger.estimator = problem.estimator
    began = time.process_time()
    Abc().solve(problem, ledger, seed=1)
    return 1e6 * (time.process_time() - began) / ledger.evaluations


def _costs(suite: Suite, function: int) -> list[float]:
    problem = suite.problem(function, DIMENSION, 1, 0)
    lower, upper = problem.start_bounds or (problem.bounds.lb, problem.bounds.ub)
    points = np.random.default_rng(0).uniform(lower, upper, (BATCH, DIMENSION))
    _in_a_run(problem)  # may compile
    return [
        _microseconds(lambda: problem.evaluate_rows(points)),
        _in_a_run(problem),
        _microseconds(lambda: [problem(point) for point in points]),
    ]


def measure(settings: Namespace, scratch: Path) -> pd.DataFrame:
    rows = []
    for suite in map(get_suite, ("classic", "cec2005", "cec2014", "cec2015", "cec2017")):
        try:
            suite.prepare()
        except InputError as error:
            print(f"{suite.name} is left out: {error}")
            continue
        costs = [_costs(suite, f.number) for f in suite.functions().values() if DIMENSION in f.dimensions]
        rows.append([suite.name, *map(spread, zip(*costs, strict=True))])
    return table(["µs", "in batches", "in a run of ABC", "`problem(x)`"], rows)
