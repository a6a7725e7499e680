"""Our solvers against the libraries that a user would take instead, for the same evaluations."""

import subprocess
from argparse import Namespace
from collections import defaultdict
from pathlib import Path

from start import environment

from benchmarks.common import print_table, spread
from benchmarks.overhead import SUBJECTS, through_runner
from coa_bench.jit import cache_folder

DIMENSION, EVALUATIONS = 20, 10_000
OURS = {"opytimizer_coa": "coa:paper", "mealpy_coa": "coa:paper", "niapy_pso": "pso", "niapy_abc": "abc"}


def measure(settings: Namespace, scratch: Path) -> None:
    python = environment(
        cache_folder() / "rivals",
        ["ioh==0.4.2", "niapy==2.7.1", "scipy", "tqdm", "dill", "networkx", "typing_extensions"],
        # Their own pins would take NumPy below what ioh needs.
        ["--no-deps", "opytimizer==5.0.1", "mealpy==3.0.3"],
    )
    theirs, ours = defaultdict(list), defaultdict(list)
    for _ in range(settings.rounds):
        for rival, solver in OURS.items():
            command = [python, Path(__file__).with_name("rival_solvers.py"), rival, DIMENSION, EVALUATIONS]
            printed = subprocess.check_output(list(map(str, command)), cwd=scratch, text=True)
            theirs[rival].append(1e6 * float(printed.split()[-1]))
            seconds, _ = through_runner(scratch, SUBJECTS[solver], EVALUATIONS, (DIMENSION,))
            ours[rival].append(1e6 * seconds[DIMENSION])
    print(f"24 functions in {DIMENSION}-D, runs of {EVALUATIONS:,} evaluations, both sides logging.\n")
    factors = {rival: [a / b for a, b in zip(theirs[rival], ours[rival], strict=True)] for rival in OURS}
    rows = [(r, spread(theirs[r], 1), OURS[r], spread(ours[r]), spread(factors[r], 1)) for r in OURS]
    print_table(["library", "µs", "ours", "µs", "times faster"], rows)
