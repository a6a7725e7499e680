"""Our solvers against the libraries that a user would take instead, for the same evaluations."""

import statistics
import subprocess
from argparse import Namespace
from collections import defaultdict
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from start import environment

from benchmarks.bare_ioh import BareIoh
from benchmarks.common import spread, table
from benchmarks.overhead import DIMENSIONS, Sample, through_runner
from coa_bench.support.files import cache_folder

EVALUATIONS = 5_000
OURS = {"opytimizer_coa": "coa:paper", "mealpy_coa": "coa:paper", "niapy_pso": "pso", "niapy_abc": "abc"}


def _rival(python: Path, name: str, scratch: Path) -> Sample:
    seconds, bare = [], []
    for dimension in DIMENSIONS:
        command = [python, Path(__file__).with_name("rival_solvers.py"), name, EVALUATIONS, dimension]
        work = partial(subprocess.check_output, list(map(str, command)), cwd=scratch, text=True)
        printed, beside = BareIoh([dimension]).beside(work)
        seconds.append(float(printed.split()[-1]))
        bare.append(beside.mean())
    return Sample(np.array(seconds), np.array(bare))


def measure(settings: Namespace, scratch: Path) -> pd.DataFrame:
    """Measure each side against bare ioh beside it, so that a drift between the two cancels."""
    python = environment(
        cache_folder() / "rivals",
        ["ioh==0.4.2", "niapy==2.7.1", "scipy", "tqdm", "dill", "networkx", "typing_extensions"],
        # Their own pins would take NumPy below what ioh needs.
        ["--no-deps", "opytimizer==5.0.1", "mealpy==3.0.3"],
    )
    found = defaultdict(list)
    for _ in range(settings.rounds):
        for rival, solver in OURS.items():
            ours = through_runner(scratch, solver, EVALUATIONS, DIMENSIONS)
            found[rival].append((_rival(python, rival, scratch), ours))
    rows = []
    for rival, pairs in found.items():
        by_dimension = np.median([theirs.ratios / ours.ratios for theirs, ours in pairs], axis=0)
        rows.append(
            [
                rival,
                spread([1e6 * theirs.seconds.mean() for theirs, _ in pairs], 1),
                OURS[rival],
                f"{statistics.median(1e6 * ours.seconds.mean() for _, ours in pairs):.2f}",
                spread([theirs.ratio / ours.ratio for theirs, ours in pairs], 1),
                *(f"{factor:.1f}" for factor in by_dimension),
                spread([theirs.ratio for theirs, _ in pairs], 1),
            ]
        )
    headings = ["library", "its µs", "ours", "our µs", "times faster"]
    return table([*headings, *(f"{d}-D" for d in DIMENSIONS), "bare ioh is"], rows)
