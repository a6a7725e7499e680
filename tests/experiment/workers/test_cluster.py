"""A real Dask scheduler and workers, on loopback."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress

import pytest

from tests.bench import ROOT, finish, says, wait_until

pytestmark = pytest.mark.slow


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []
        file = folder / "scheduler.json"
        self.dask("scheduler", "--port", "0", "--scheduler-file", file, "--dashboard-address", "127.0.0.1:0")
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def dask(self, command, *arguments, **environment):
        line = [sys.executable, "-m", "dask", command, "--host", "127.0.0.1", "--no-dashboard", *arguments]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self.processes.append(
            subprocess.Popen(
                line, cwd=self.folder, env=os.environ | environment, start_new_session=True, **quiet
            )
        )
        return self.processes[-1]

    def worker(self, **environment):
        options = ("--nthreads", "2", "--no-nanny", "--dashboard-address", "127.0.0.1:0")
        return self.dask("worker", self.address, *options, **environment)


@pytest.fixture
def cluster(tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    yield cluster
    for process in cluster.processes:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def test_same_bytes_as_a_local_sweep_with_no_shared_files_and_a_worker_killed(bench, cluster):
    bench.config(algorithms="[{solver: mine.py:sample, params: {pause: 0.2}}, coa]", runs=6)
    bench.run(output="local")
    doomed, _ = cluster.worker(), cluster.worker()
    process = bench.start("run", "c.yaml", "--output", "out", "--no-report", "--scheduler", cluster.address)
    wait_until((bench.folder / "out/store").exists)
    (bench.folder / "mine.py").unlink()
    wait_until(lambda: bench.stored() >= 8)
    doomed.kill()
    assert bench.stored() < 48
    finish(process)
    assert bench.outputs() == bench.outputs("local")


def test_a_worker_may_have_another_numba_but_no_other_ioh(bench, cluster):
    bench.write("elsewhere/numba-0.61.99.dist-info/METADATA", "Name: numba\nVersion: 0.61.99\n")
    variables = {"PYTHONPATH": os.pathsep.join(map(str, [bench.folder / "elsewhere", ROOT]))}
    worker = cluster.worker(**variables)
    bench.config(runs=1)
    assert "0.61.99" in bench.run("--scheduler", cluster.address)
    assert "0.61.99" in (bench.folder / "out/experiment.json").read_text()
    worker.kill()
    bench.write("elsewhere/ioh-0.4.99.dist-info/METADATA", "Name: ioh\nVersion: 0.4.99\n")
    cluster.worker(**variables)
    assert "0.4.99" in bench.run("--scheduler", cluster.address, output="other", status=2)
    assert not bench.stored("other")


def test_lost_workers_are_told_of_and_a_lost_scheduler_ends_the_command_and_keeps_the_runs(bench, cluster):
    bench.config(algorithms="[{solver: mine.py:sample, params: {pause: 0.2}}]", runs=50)
    worker = cluster.worker()
    process = bench.start("run", "c.yaml", "--output", "out", "--scheduler", cluster.address)
    wait_until(lambda: bench.stored() >= 2)
    process.send_signal(signal.SIGSTOP)
    time.sleep(1)  # the worker finishes some runs, and their results die with it
    worker.kill()
    process.send_signal(signal.SIGCONT)
    assert says(process, "All workers have left")
    cluster.processes[0].kill()
    assert "scheduler has gone" in finish(process, status=1)
    assert bench.stored() >= 2


# Like sbatch, it reads the script before it answers and starts it later: by then Dask has deleted the file.
SBATCH = """#!/bin/sh
script=$(cat "$1")
setsid bash -c "sleep 0.2; $script" >/dev/null 2>&1 &
echo $! >> jobs
echo "Submitted batch job $!"
"""


def test_the_slurm_example_runs_against_a_stand_in_for_sbatch(bench):
    example = re.search(
        r"```python\n(from dask.*?)```", (ROOT / "docs/experiments.md").read_text(encoding="utf-8"), re.S
    )[1]
    bench.config("configs/bbob.yaml", algorithms="[../mine.py:sample]")
    for name, script in (("sbatch", SBATCH), ("scancel", '#!/bin/bash\nkill -9 -- "-$1"')):
        bench.write(f"bin/{name}", script).chmod(0o755)
    loopback = {
        "PATH": f"{bench.folder / 'bin'}:{os.environ['PATH']}",
        "DASK_JOBQUEUE__SLURM__SCHEDULER_OPTIONS": "{'host':'127.0.0.1', 'dashboard_address':'127.0.0.1:0'}",
        "DASK_JOBQUEUE__SLURM__WORKER_EXTRA_ARGS": "['--host=127.0.0.1', '--dashboard-address=127.0.0.1:0']",
    }
    try:
        subprocess.run(
            [sys.executable, "-c", example],
            cwd=bench.folder,
            env=os.environ | loopback,
            check=True,
            timeout=300,
        )
    finally:
        for job in (bench.folder / "jobs").read_text().split():
            with suppress(ProcessLookupError):
                os.killpg(int(job), signal.SIGKILL)
    assert len(bench.runs("results/bbob")) == 8


def test_nothing_listening_is_a_clear_error(bench):
    bench.config()
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        text = bench.run("--scheduler", f"127.0.0.1:{reserved.getsockname()[1]}", status=2)
    assert "no Dask scheduler" in text
    assert not (bench.folder / "out").exists()
