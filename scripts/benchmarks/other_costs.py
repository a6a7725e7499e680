"""The waits beside the search itself: compiling a user's step, the report, and `minimize`."""

import time
from argparse import Namespace
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from scipy.optimize import NonlinearConstraint, differential_evolution

import coa_bench
from benchmarks.common import COMMAND, run_command, spread, table, timed
from coa_bench.config.bundled import bundled_config

Figures = Iterator[tuple[str, float]]

_STEP = """
def move(x, alpha, partner1, rng, weight=0.5):
    return x + {salt} * weight * rng.random() * (alpha - partner1)
"""


def _steps(scratch: Path) -> Figures:
    def cpu(settings: int, edit: bool) -> float:
        if edit:  # so that no cache has seen it
            (scratch / "step.py").write_text(_STEP.format(salt=1 + time.time() % 1e6 * 1e-9))
        grid = {"weight": [0.5 + k / 20 for k in range(settings)]}
        algorithm = {"solver": "coa", "params": {"move": "step.py:move"}, "grid": grid}
        config = {"functions": 1, "dimensions": 5, "budget": {"evaluations": 5000}, "algorithms": [algorithm]}
        return timed(*run_command(scratch, **config), "--workers", 1).cpu

    cpu(1, edit=True)  # compiles what is ours
    yield "a new step, CPU s", (one := cpu(1, edit=True))
    yield "the same step in the next command, CPU s", cpu(1, edit=False)
    yield "a grid of nine settings of a new step, over one setting", cpu(9, edit=True) / one


def _quick(scratch: Path) -> Figures:
    output = scratch / f"quick{time.time_ns()}"
    command = (*COMMAND, "run", bundled_config("quick"), "--output", output, "--no-report")
    # What it foretells is shown, to be held against the next row.
    yield "`--dry-run` of `quick`, s", timed(*command, "--dry-run", stdout=None).wall
    yield "the runs of `quick`, s", timed(*command).wall
    yield "the report of `quick`, s", timed(*COMMAND, "report", output).wall


def _microseconds(minimize: Callable[..., Any], constrained: bool) -> float:
    """Time a point. The constraint always holds, since SciPy skips the function where it does not."""
    constraints = NonlinearConstraint(lambda x: x[0], -9, 9) if constrained else ()
    work = partial(minimize, lambda x: x[0] + x[1], [(-5, 5)] * 10, constraints=constraints, seed=1)
    work()
    began = time.process_time()
    evaluations: int = work().nfev
    return 1e6 * (time.process_time() - began) / evaluations


def _minimize() -> Figures:
    ours = partial(coa_bench.minimize, evaluations=50_000)
    scipys = partial(differential_evolution, maxiter=100, tol=0, polish=False)
    yield "`minimize` on a trivial function, µs an evaluation", _microseconds(ours, constrained=False)
    yield "with one constraint, µs", _microseconds(ours, constrained=True)
    yield "SciPy's with one constraint, µs", _microseconds(scipys, constrained=True)


def measure(settings: Namespace, scratch: Path) -> pd.DataFrame:
    found = defaultdict(list)
    for _ in range(settings.rounds):
        for name, figure in (*_steps(scratch), *_quick(scratch), *_minimize()):
            found[name].append(figure)
    return table(["what", "measured"], [(name, spread(values)) for name, values in found.items()])
