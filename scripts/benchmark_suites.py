"""Print the CPU time of one evaluation, in µs, for every function that has 30 dimensions.

python scripts/benchmark_suites.py [SUITE ...]
"""

import sys
import time
from collections.abc import Callable

import numpy as np

from coa_bench.errors import InputError
from coa_bench.problems import Suite, get_suite

DIMENSION = 30
BATCH = 100
REPEATS = 20


def microseconds(work: Callable[[], object], count: int) -> float:
    """For each of `count` items, in the fastest repeat. That leaves out the one which compiles."""
    times = []
    for _ in range(REPEATS):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return 1e6 * min(times) / count


def measure(suite: Suite, function: int) -> list[float]:
    problem = suite.problem(function, DIMENSION, 1, 0)
    lower, upper = getattr(problem, "start_bounds", None) or (problem.bounds.lb, problem.bounds.ub)
    points = np.random.default_rng(0).uniform(lower, upper, (BATCH, DIMENSION))
    evaluate_rows = problem.evaluate_rows if hasattr(problem, "evaluate_rows") else problem
    return [
        microseconds(lambda: evaluate_rows(points), BATCH),
        microseconds(lambda: [evaluate_rows(row) for row in points[:, None]], BATCH),
        microseconds(lambda: [problem(point) for point in points], BATCH),
        microseconds(lambda: suite.problem(function, DIMENSION, 1, 0), 1),
    ]


def main(names: list[str]) -> None:
    headings = (f"{BATCH} rows", "one row", "problem(x)", "creating")
    print(f"{'':44}", *(f"{heading:>10}" for heading in headings))
    for suite in map(get_suite, names):
        for function in suite.functions().values():
            if DIMENSION in function.dimensions:
                label = f"{suite.name} F{function.number} {function.name}"
                print(f"{label:44}", *(f"{figure:10.2f}" for figure in measure(suite, function.number)))


if __name__ == "__main__":
    try:
        main(sys.argv[1:] or ["classic", "cec2005", "cec2015"])
    except InputError as error:
        sys.exit(str(error))
