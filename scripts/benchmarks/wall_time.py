"""What a user waits for: start-up, and two workers against one. Needs an idle machine."""

import os
import subprocess
import sys
import time
from argparse import Namespace
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd
import psutil

from benchmarks.common import COMMAND, Cost, run_command, spread, table, timed
from coa_bench.experiment.store.folder import Store, is_result_folder


def _first_run_stored(scratch: Path, **environment: str) -> float:
    config: dict[str, Any] = {"functions": 1, "dimensions": 2, "runs": 2, "budget": {"evaluations": 500}}
    command = list(map(str, run_command(scratch, algorithms=["coa"], **config)))
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, env=os.environ | environment) as process:
        while process.poll() is None:
            time.sleep(0.02)
            if is_result_folder(scratch / "out"):
                with Store.open(scratch / "out") as store:
                    if store.run_groups():
                        break
        waited = time.perf_counter() - began
    if process.returncode:
        sys.exit(f"{command} ended with status {process.returncode}")
    return waited


def _seconds_in_runs(scratch: Path) -> float:
    """The same computations on any number of workers, so this shows how fast the cores were."""
    with Store.open(scratch / "out") as store:
        return sum(record.seconds for run_group in store.run_groups() for record in store.records(run_group))


def _sweep_on_two(command: tuple[object, ...]) -> tuple[Cost, float]:
    """Return a sweep's cost, and the seconds for which one worker was idle while the other worked."""
    last_busy: dict[int, tuple[float, float]] = {}  # by process: its CPU time, and when that last grew
    workers: list[psutil.Process] = []
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(timed, *command, "--workers", 2)
        while not running.done():
            with suppress(psutil.Error):  # one has just ended
                if len(workers) < 3:  # with their watchdog
                    workers = [w for child in psutil.Process().children() for w in child.children()]
                for worker in workers:
                    if (cpu := worker.cpu_times().user) > last_busy.get(worker.pid, (0, 0))[0]:
                        last_busy[worker.pid] = cpu, time.perf_counter()
            time.sleep(0.05)
    first, second = (when for _, when in sorted(last_busy.values())[-2:])
    return running.result(), abs(first - second)


def measure(settings: Namespace, scratch: Path) -> pd.DataFrame:
    found = defaultdict(list)
    (scratch / "wrong.yaml").write_text(
        "{functions: 1, dimensions: 2, algorithms: [{solver: coa, params: {pack: 1}}]}"
    )
    sweep: dict[str, Any] = {
        "algorithms": ["coa", "pso"],
        "functions": "1-24",
        "dimensions": [2, 10, 40],
        "budget": {"evaluations": 200_000},
    }
    for round_number in range(settings.rounds):
        for _ in range(5):
            found["`--help`, s"].append(timed(*COMMAND, "--help").wall)
            found["a config error, s"].append(timed(*COMMAND, "run", scratch / "wrong.yaml", status=2).wall)
        cache = str(scratch / f"cache{round_number}")
        found["first run stored, no cache, s"].append(_first_run_stored(scratch, COA_BENCH_CACHE=cache))
        found["first run stored, warm cache, s"].append(_first_run_stored(scratch, COA_BENCH_CACHE=cache))
        one = timed(*run_command(scratch, **sweep), "--workers", 1)
        alone = _seconds_in_runs(scratch)
        two, idle = _sweep_on_two(run_command(scratch, **sweep))
        slowdown = _seconds_in_runs(scratch) / alone
        found["a sweep on one worker, s"].append(one.wall)
        found["two workers, times one"].append(one.wall / two.wall)
        found["CPU time of the same runs, two workers over one"].append(slowdown)
        found["two workers, times one, at equal speed of the cores"].append(one.wall / two.wall * slowdown)
        found["cores busy with two workers"].append(two.cpu / two.wall)
        found["one of the two idle at the end, s"].append(idle)
    return table(["what", "measured"], [(name, spread(values)) for name, values in found.items()])
