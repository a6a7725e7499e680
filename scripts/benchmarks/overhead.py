"""CPU time for an evaluation through the whole runner, over that of bare `ioh` on batches."""

import statistics
import time
from argparse import Namespace
from collections import defaultdict
from pathlib import Path
from typing import Any

import ioh
import numpy as np

from benchmarks.common import print_table, run_command, spread, timed
from coa_bench.experiment.store import Store
from coa_bench.solvers import SOLVERS

DIMENSIONS = (2, 3, 5, 10, 20, 30, 40, 50)
FUNCTIONS = range(1, 25)
SUBJECTS: dict[str, dict[str, Any]] = {
    **{f"coa:{p}": {"solver": "coa", "params": {"preset": p}} for p in ("paper", "thesis", "opytimizer")},
    **{name: {"solver": name} for name in SOLVERS if name != "coa"},
    "own": {"solver": "idle.py:idle"},
}
# A user's solver that takes next to no time of its own.
_IDLE = """
def idle(problem, rng):
    points = list(rng.uniform(-5, 5, (100, problem.meta_data.n_variables)))
    while True:
        for point in points:
            problem(point)
"""


def bare_ioh(dimension: int, batches: int = 40, singly: bool = False) -> float:
    """Seconds for an evaluation of uniform points, 100 at a time, as a mean over the functions."""
    points, spent = np.random.default_rng(0).uniform(-5, 5, (100, dimension)), 0.0
    calls = (list(points) if singly else [points]) * batches
    for function in FUNCTIONS:
        problem = ioh.get_problem(function, 1, dimension)
        began = time.process_time()
        for argument in calls:
            problem(argument)
        spent += time.process_time() - began
    return spent / (100 * batches * len(FUNCTIONS))


def through_runner(
    scratch: Path, algorithm: dict[str, Any], evaluations: int, dimensions: tuple[int, ...]
) -> tuple[dict[int, float], float]:
    """Seconds for an evaluation in each dimension, and the peak memory.

    Start-up, which a sweep pays once, is measured on one tiny run and taken off. All other time outside
    the runs (storing, logs, the zip) is shared evenly among them.
    """

    def cost(functions: str, dimensions: tuple[int, ...], evaluations: int) -> Any:
        config = {"functions": functions, "dimensions": dimensions, "budget": {"evaluations": evaluations}}
        return timed(*run_command(scratch, algorithms=[algorithm], **config), "--workers", 1)

    start_up = min(cost("1", (2,), 500).cpu for _ in range(2))  # the first may compile
    whole = cost("1-24", dimensions, evaluations)
    seconds: defaultdict[int, float] = defaultdict(float)
    with Store.open(scratch / "out") as store:
        for record in (record for series in store.series() for record in store.records(series)):
            seconds[record.dimension] += record.seconds
    outside = max(whole.cpu - start_up - sum(seconds.values()), 0) / len(dimensions)
    return {d: (seconds[d] + outside) / (len(FUNCTIONS) * evaluations) for d in dimensions}, whole.megabytes


def measure(settings: Namespace, scratch: Path) -> None:
    (scratch / "idle.py").write_text(_IDLE)
    ratios: defaultdict[str, list[list[float]]] = defaultdict(list)  # a round: overall, then by dimension
    memory, bare_seen = {}, []

    def note(name: str, seconds: list[float], before: Any) -> Any:
        after = np.array([bare_ioh(d) for d in DIMENSIONS])
        bare = (before + after) / 2
        ratios[name].append([sum(seconds) / bare.sum(), *(seconds / bare)])
        bare_seen.append(1e6 * bare.mean())
        return after

    bare = np.array([bare_ioh(d) for d in DIMENSIONS])
    for _ in range(settings.rounds):
        bare = note("ioh, a point a call", [bare_ioh(d, singly=True) for d in DIMENSIONS], bare)
        for name in settings.solvers:
            seconds, memory[name] = through_runner(scratch, SUBJECTS[name], settings.evaluations, DIMENSIONS)
            bare = note(name, list(seconds.values()), bare)
    print(f"Bare ioh: {spread(bare_seen)} µs an evaluation. Runs of {settings.evaluations:,} evaluations.\n")
    rows = []
    for name, rounds in ratios.items():
        overall, *by_dimension = zip(*rounds, strict=True)
        medians = [f"{statistics.median(values):.2f}" for values in by_dimension]
        rows.append([name, spread(overall), *medians, f"{memory[name]:.0f}" if name in memory else ""])
    print_table(["× bare ioh", "all", *(f"{d}-D" for d in DIMENSIONS), "peak MB"], rows)
