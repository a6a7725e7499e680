"""Measure the harness, as Markdown tables. docs/performance.md explains each part."""

import argparse
import platform
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks import clock, overhead, rivals, scale, suites

from coa_bench.experiment.provenance import versions

PARTS = {
    "overhead": overhead.measure,
    "rivals": rivals.measure,
    "clock": clock.measure,
    "suites": suites.measure,
    "scale": scale.measure,
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; default: all")
parser.add_argument("--rounds", type=int, default=3, help="how often each figure is measured")
parser.add_argument("--evaluations", type=int, default=50_000, help="in each run of the overhead part")
parser.add_argument("--solvers", nargs="+", choices=overhead.SUBJECTS, default=list(overhead.SUBJECTS))
settings = parser.parse_args()
if unknown := set(settings.parts) - set(PARTS):
    parser.error(f"there is no part {unknown.pop()}")

if len(settings.parts) == 1:
    print(f"\n## {settings.parts[0]}\n\n{platform.platform()} {versions()}\n", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        PARTS[settings.parts[0]](settings, Path(scratch))
else:  # each in a fresh process, since a child's peak memory starts at its parent's
    options = ["--rounds", str(settings.rounds), "--evaluations", str(settings.evaluations)]
    for part in settings.parts or PARTS:
        subprocess.run([sys.executable, __file__, part, *options, "--solvers", *settings.solvers], check=True)
