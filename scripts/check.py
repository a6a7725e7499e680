"""Install the development tools into .venv, then run every check and test. Arguments go to pytest."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

from start import ROOT, project_python

os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # the tests start Python some hundreds of times
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # its idle threads spin, and the tests need every core
tools = project_python("dev").parent
CHECKS = [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports", "--no-logo"]]
CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
PROCESSES = min(CORES, 8) + 1  # one is often waiting, for a worker or for the compiler
TESTS = ["pytest", "--quiet", "--numprocesses", str(PROCESSES), "--dist", "worksteal", *sys.argv[1:]]


def run(check: list[str], **options: Any) -> subprocess.CompletedProcess[str]:
    return subprocess.run([tools / check[0], *check[1:]], cwd=ROOT, check=False, **options)


# The checks run beside the tests. Only a failure is shown.
with ThreadPoolExecutor(1) as pool:
    checking = pool.map(partial(run, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True), CHECKS)
    results = [run(TESTS), *checking]
failed = [" ".join(check) for check, done in zip([TESTS, *CHECKS], results, strict=True) if done.returncode]
print("".join(done.stdout for done in results[1:] if done.returncode), end="")
sys.exit(f"Failed: {'; '.join(failed)}" if failed else 0)
