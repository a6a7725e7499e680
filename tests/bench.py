"""Drives the real command in a folder of its own."""

import os
import subprocess
import sys
import tempfile
import textwrap
import threading
import time
from contextlib import chdir, contextmanager, nullcontext, redirect_stderr, redirect_stdout, suppress
from itertools import pairwise
from pathlib import Path
from unittest import mock

import pandas as pd
import psutil

from coa_bench import analysis
from coa_bench.cli.app import app
from coa_bench.experiment.execute import execute
from coa_bench.experiment.store.entries import pack_run
from coa_bench.experiment.store.folder import Store, is_result_folder
from coa_bench.experiment.workers.outcome import Outcome
from coa_bench.experiment.workers.pool import WorkerPool
from coa_bench.report.warnings import warnings_about

ROOT = Path(__file__).parents[1]
PATIENCE_SECONDS = 120  # only so that a broken test ends

# Starts quickly, since it needs no compiled code.
SAMPLER = """
import time

def sample(problem, rng, pause=0):
    time.sleep(pause)
    while True:
        problem(rng.uniform(-5, 5, problem.meta_data.n_variables))
"""


class Bench:
    def __init__(self, folder):
        self.folder = Path(folder)
        self.write("mine.py", SAMPLER)

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
        return path

    def config(self, name="c.yaml", **keys):
        keys = {
            "functions": "1-2",
            "dimensions": "[2, 3]",
            "runs": 2,
            "budget": "{evaluations: 50}",
            "algorithms": "[mine.py:sample]",
        } | keys
        return self.write(name, "".join(f"{key}: {value}\n" for key, value in keys.items()))

    def start(self, *arguments, **options):
        command = [sys.executable, "-m", "coa_bench", *map(str, arguments)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
        return subprocess.Popen(command, cwd=self.folder, start_new_session=True, **pipes | options)

    def __call__(self, *arguments, status=0, variables=(), **options):
        """Run a command in this process, unless there are options for a new one.

        So do its runs, unless it asks for several workers or has code or a time limit that needs them.
        `variables` are added to the environment of those workers.
        """
        spread = any(pair[0] == "--workers" and pair[1] != 1 for pair in pairwise(arguments))
        if arguments[0] in ("run", "replicate", "diagnose", "centre-bias"):  # each takes a second to start
            arguments = (arguments[0], "--workers", 1, *arguments[1:])  # a later option wins
        if options:
            return finish(self.start(*arguments, **options), status)
        with (
            mock.patch.dict(os.environ, variables),
            chdir(self.folder),
            _captured() as output,
            nullcontext() if spread else _no_processes(),
        ):
            try:
                app(list(map(str, arguments)), prog_name="coa-bench")
            except SystemExit as ending:
                ended_with = ending.code
        return _checked(output[0], ended_with, status)

    def run(self, *arguments, output="out", **options):
        return self("run", "c.yaml", "--output", output, "--no-report", *arguments, **options)

    def runs(self, output="out"):
        path = self.folder / output / "runs.csv"
        return pd.read_csv(path, dtype={"algorithm": str}, keep_default_na=False)

    def outputs(self, output="out"):
        """Every file that must be the same for the same config."""
        root = self.folder / output
        apart = root / "store", root / "timing"  # they hold CPU times
        files = (path for path in root.rglob("*") if path.is_file() and path.parent not in apart)
        return {path.relative_to(root).as_posix(): path.read_bytes() for path in files}

    def warnings(self, topic, output="out"):
        """The report's warnings on this topic."""
        return [one for one in warnings_about(analysis.load(self.folder / output)) if one.topic is topic]

    def warned_of(self, topic, output="out"):
        """The algorithms that the report's notes on this topic are about."""
        (origin,) = analysis.load(self.folder / output).origins
        return {label for note, about in origin.subjects.items() if note.topic is topic for label, _ in about}

    def stored(self, output="out"):
        if not is_result_folder(self.folder / output):
            return 0
        with Store.open(self.folder / output) as store:
            return sum(len(store.run_ids(run_group)) for run_group in store.run_groups())


def finish(process, status=0):
    try:
        text, _ = process.communicate(timeout=300)
    finally:
        process.kill()
    return _checked(text, process.returncode, status)


def says(process, words):
    """Reads the process's output up to the words."""
    limit = threading.Timer(PATIENCE_SECONDS, process.kill)
    limit.start()
    try:
        return any(words in line for line in iter(process.stdout.readline, ""))
    finally:
        limit.cancel()


def _checked(text, ended_with, status):
    assert "Traceback" not in text, text
    assert ended_with == status, text
    return text


def _no_processes():
    """Do the runs of our solvers and of `SAMPLER` here. One that fails is left to a real worker."""
    in_a_worker, one_at_a_time = WorkerPool.run, threading.Lock()

    def run(pool, task, time_limit, say):
        harmless = all(
            [text.strip() for *_, text in code.sources] == [SAMPLER.strip()] for code in task.spec.user_code
        )
        if harmless and not (time_limit or task.stop_after or task.replays):
            with one_at_a_time, suppress(Exception):
                record = execute(task)
                return Outcome(pack_run(task.spec.run_group.fingerprint, record), seconds=record.seconds)
        return in_a_worker(pool, task, time_limit, say)

    return mock.patch.object(WorkerPool, "run", run)


@contextmanager
def _captured():
    """All that this process and its workers print."""
    output, usual = [], os.dup(2)
    with tempfile.TemporaryFile("a+", buffering=1, encoding="utf-8") as file:
        os.dup2(file.fileno(), 2)
        try:
            with redirect_stdout(file), redirect_stderr(file):
                yield output
        finally:
            os.dup2(usual, 2)
            os.close(usual)
        file.seek(0)
        output.append(file.read())


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True
