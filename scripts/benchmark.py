"""Measure the harness. docs/findings/performance.md explains each part."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks import other_costs, overhead, rivals, scale, suites, sweep, wall_time

from coa_bench.experiment.provenance import versions
from coa_bench.support.files import write_table

PARTS = {
    "sweep": sweep.measure,
    "main_job": sweep.measure_main_job,
    "waits": other_costs.measure,
    "overhead": overhead.measure,
    "rivals": rivals.measure,
    "clock": wall_time.measure,
    "suites": suites.measure,
    "scale": scale.measure,
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; default: all")
parser.add_argument("--rounds", type=int, default=3, help="how often each figure is measured")
parser.add_argument("--evaluations", type=int, default=50_000, help="in a run of sweep and overhead")
parser.add_argument(
    "--solvers", nargs="+", choices=overhead.SUBJECTS, help="for the parts sweep and overhead"
)
parser.add_argument("--output", type=Path, default=Path("results/performance"), help="gets PART.csv")
settings = parser.parse_args()
if unknown := set(settings.parts) - set(PARTS):
    parser.error(f"there is no part {unknown.pop()}")

os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each timed start would compile the libraries again
if len(settings.parts) == 1:
    (part,) = settings.parts
    print(f"\n{part}, with {versions()}\n", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        table = PARTS[part](settings, Path(scratch))
    print(table.to_string(index=False))
    write_table(settings.output / f"{part}.csv", table)
else:  # each in a fresh process, since a child's peak memory starts at its parent's
    options = [f"--{name}={getattr(settings, name)}" for name in ("rounds", "evaluations", "output")]
    options += ["--solvers", *settings.solvers] if settings.solvers else []
    for part in settings.parts or PARTS:
        subprocess.run([sys.executable, __file__, part, *options], check=True)
