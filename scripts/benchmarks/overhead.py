"""CPU time for an evaluation through the whole runner, over that of bare `ioh` on batches."""

import statistics
from argparse import Namespace
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from benchmarks.bare_ioh import FUNCTIONS, BareIoh, Form
from benchmarks.common import run_command, spread, table, timed
from coa_bench.experiment.store.folder import Store
from coa_bench.solvers import SOLVERS
from coa_bench.support.arrays import Floats

DIMENSIONS = (2, 3, 5, 10, 20, 30, 40, 50)
SUBJECTS: dict[str, dict[str, Any]] = {
    **{f"coa:{p}": {"solver": "coa", "params": {"preset": p}} for p in ("paper", "thesis", "opytimizer")},
    "coa:own_move": {"solver": "coa", "params": {"preset": "paper", "move": "my_coa.py:move"}},
    **{name: {"solver": name} for name in SOLVERS if name != "coa"},
    "own": {"solver": "idle.py:idle"},
}
# The driver's two ways to call ioh, with no solver.
_FLOORS: dict[str, Form] = {
    "ioh on a memory view": lambda points: [points.data],
    "ioh, a point a call": lambda points: [point.data for point in points],
}
# A user's solver that takes next to no time of its own.
_IDLE = """
def idle(problem, rng):
    points = list(rng.uniform(-5, 5, (100, problem.meta_data.n_variables)))
    while True:
        for point in points:
            problem(point)
"""
_MOVE = """
def move(x, alpha, tendency, partner1, partner2, rng):  # the paper's equation 12
    return x + rng.random() * (alpha - partner1) + rng.random() * (tendency - partner2)
"""


class Sample(NamedTuple):
    """CPU seconds for an evaluation, in each dimension."""

    seconds: Floats
    bare: Floats
    megabytes: float | None = None
    evaluations: Floats | float = 1.0

    @property
    def ratios(self) -> Floats:
        return self.seconds / self.bare

    @property
    def ratio(self) -> float:
        return float(np.sum(self.seconds * self.evaluations) / np.sum(self.bare * self.evaluations))


def sample_of(scratch: Path, **config: Any) -> Sample:
    """Run a config of all 24 functions. Start-up, which a sweep pays once, is measured and taken off.

    All other time outside the runs (storing, logs, the zip) is shared evenly among the dimensions.
    """
    (scratch / "idle.py").write_text(_IDLE)
    (scratch / "my_coa.py").write_text(_MOVE)
    algorithms = [entry | {"budget": {"evaluations": 2000}} for entry in config["algorithms"]]
    tiny = {"functions": 1, "dimensions": 2, "algorithms": algorithms}
    start_up = min(timed(*run_command(scratch, **tiny), "--workers", 1).cpu for _ in range(2))  # one compiles
    command, dimensions = run_command(scratch, **config | {"functions": "1-24"}), config["dimensions"]
    whole, bare = BareIoh(dimensions).beside(lambda: timed(*command, "--workers", 1))
    seconds, evaluations = np.zeros(len(dimensions)), np.zeros(bare.shape)
    with Store.open(scratch / "out") as store:
        for run_group in store.run_groups():
            for record in store.records(run_group):
                column = dimensions.index(record.dimension)
                seconds[column] += record.seconds
                evaluations[FUNCTIONS.index(run_group.function.number), column] += record.evaluations
    seconds += max(whole.cpu - start_up - seconds.sum(), 0) / len(dimensions)
    spent = evaluations.sum(axis=0)
    return Sample(seconds / spent, (bare * evaluations).sum(axis=0) / spent, whole.megabytes, spent)


def through_runner(scratch: Path, subject: str, evaluations: int, dimensions: Sequence[int]) -> Sample:
    budget = {"evaluations": evaluations}
    return sample_of(scratch, algorithms=[SUBJECTS[subject]], dimensions=dimensions, budget=budget)


def _floor(form: Form) -> Sample:
    sides = BareIoh(DIMENSIONS, form), BareIoh(DIMENSIONS)
    passes = np.array([list(zip(*(side.turns() for side in sides), strict=True)) for _ in range(5)])
    return Sample(
        sides[0].by_cell(passes[..., 0]).mean(axis=0), sides[1].by_cell(passes[..., 1]).mean(axis=0)
    )


def measure(settings: Namespace, scratch: Path) -> pd.DataFrame:
    found = defaultdict(list)
    for _ in range(settings.rounds):
        for name, form in _FLOORS.items():
            found[name].append(_floor(form))
        for name in settings.solvers or SUBJECTS:
            found[name].append(through_runner(scratch, name, settings.evaluations, DIMENSIONS))
    bare = 1e6 * np.array([sample.bare for samples in found.values() for sample in samples])
    rows = [["bare ioh, µs", spread(bare.mean(axis=1)), *_medians(bare), ""]]
    for name, samples in found.items():
        overall = spread([sample.ratio for sample in samples])
        peak = f"{max(sample.megabytes for sample in samples):.0f}" if samples[0].megabytes else ""
        rows.append([name, overall, *_medians([sample.ratios for sample in samples]), peak])
    return table(["× bare ioh", "all", *(f"{d}-D" for d in DIMENSIONS), "peak MB"], rows)


def _medians(rounds: Any) -> list[str]:
    return [f"{statistics.median(values):.2f}" for values in zip(*rounds, strict=True)]
