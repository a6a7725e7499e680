"""Runs of other versions, or of a changed simulator or solver, join the stored ones only if alike."""

import shutil
from dataclasses import replace

import pytest

from coa_bench import analysis
from coa_bench.experiment.execute import execute
from coa_bench.experiment.provenance import OUR_CODE, versions
from coa_bench.experiment.store.entries import pack_run
from coa_bench.experiment.store.folder import PROCESSOR, Store
from coa_bench.experiment.workers.local import LocalWorkers
from coa_bench.experiment.workers.outcome import Outcome

pytestmark = pytest.mark.slow

PLANT = """
import os

def cost(x):
    with open("calls.txt", "a") as file:
        file.write(".")
    return x @ x + float(os.environ.get("SHIFT", 0))

def logging(problem, rng, seed):
    with open(f"{seed}.log", "w") as file:
        while True:
            print(problem(rng.uniform(-1, 1, 2)), file=file, flush=True)
"""
MOODY = """
import os
import subprocess
import numpy as np

def environment(problem, rng, width=1):
    for count in range(int(os.environ.get("LENGTH", 30))):
        late = float(os.environ.get("LATE", 1)) if count > 10 else 1
        problem(rng.normal(0, width * late * float(os.environ.get("SIGMA", 1)), 2))

def program(problem, rng):
    sigma = float(subprocess.check_output(["cat", "sigma.txt"]))
    while True:
        problem(rng.normal(0, sigma, 2))

def move(x, alpha, rng):
    return alpha + float(os.environ.get("SIGMA", 1)) * rng.normal(size=len(x))

def sampled(points):
    return (points**2).sum(axis=1) + np.random.normal(size=(3, len(points))).sum(axis=0)

def batches(problem, rng):
    while True:
        problem(rng.uniform(-1, 1, (16, 2)))

def by_process(problem):
    problem([os.getpid() / 1e7] * 2)
"""
FUNCTIONS = "[{function: plant.py:cost, bounds: [-1, 1]}]"


def from_another_numpy(folder, altered=""):
    """Make it look as if that had made the runs, and had given one algorithm other random numbers."""
    with Store.open(folder, writable=True) as store:
        for group in store.run_groups():
            for record in list(store.records(group)):
                if group.algorithm == altered:
                    record = replace(record, values=record.values + 1e-3)
                store.add(group, pack_run(group.fingerprint, record), versions() | {"numpy": "1.0"})


def test_only_runs_that_no_longer_repeat_are_set_aside(bench):
    keys = {"algorithms": "[pso, de]", "functions": 1, "dimensions": 2}
    bench.config(runs=2, **keys)
    bench.run(output="fresh")
    bench.config(runs=1, **keys)
    bench.run()
    from_another_numpy(out := bench.folder / "out", altered="de")
    shutil.copytree(out, bench.folder / "old")
    bench.config(runs=2, **keys)
    assert "numpy 1.0" in bench.run() and bench.runs().equals(bench.runs("fresh"))
    (kept,) = out.glob("before-correction-*")
    assert analysis.load(kept).algorithms == ["de"]
    with Store.open(out) as store:
        assert (len(store.versions()), len(store.versions(repeating=True))) == (2, 1)

    bench.run("--run", 2, output="new")
    assert "numpy 1.0" in bench("merge", "old", "new", "--output", "merged", status=2)
    assert not bench.stored("merged")


def test_a_replay_is_short_counted_and_leaves_a_solvers_log_alone(bench):
    def calls():
        return len((bench.folder / "calls.txt").read_text())

    bench.write("plant.py", PLANT)
    keys = {"algorithms": "[plant.py:logging]", "functions": FUNCTIONS, "dimensions": 2}
    bench.config(runs=1, **keys)
    bench.run()
    (log,) = bench.folder.glob("*.log")
    from_another_numpy(bench.folder / "out")
    spent = []
    for runs in (2, 3):
        bench.config(runs=runs, **keys)
        before, text = calls(), bench.run()
        spent.append(calls() - before - 50)
        assert f" {spent[-1]} evaluations" in text and "numpy" not in text
    assert spent == [4 + 5, 5 + 5] and len(log.read_text().split()) == 50 and bench.stored() == 3


def test_runs_on_a_changed_simulator_are_not_merged(bench):
    bench.write("plant.py", PLANT)
    bench.config(functions=FUNCTIONS, dimensions=2)
    bench.run("--run", 1, output="here")
    bench.run("--run", 2, output="there", variables={"SHIFT": "1e-6"})
    merge = ("merge", "here", "there", "--output", "merged", "--no-report")
    assert "cost" in bench(*merge, status=2)
    bench.run("--run", 2, "--force", output="there")
    bench(*merge)
    assert bench.stored("merged") == 2


def test_a_run_from_a_worker_with_other_code_is_not_stored(bench, monkeypatch):
    def elsewhere(self, tasks):
        for task in tasks:
            packed = pack_run(task.spec.run_group.fingerprint, execute(task))
            yield task, Outcome(packed, versions=versions() | {OUR_CODE: "other"})

    monkeypatch.setattr(LocalWorkers, "run", elsewhere)
    bench.config()
    bench.run(status=2)
    assert not bench.stored()


@pytest.mark.parametrize(
    ("algorithm", "variables"),
    [
        ("{name: A, solver: moody.py:environment, grid: {width: [1, 2]}}", {"SIGMA": "2"}),
        ("{name: A, solver: moody.py:program}", {}),
        ("{name: A, solver: coa, params: {move: moody.py:move, packs: 1}}", {"SIGMA": "2"}),
    ],
)
def test_a_solver_that_changed_unseen_is_refused_until_the_change_is_undone(bench, algorithm, variables):
    bench.write("moody.py", MOODY)
    bench.write("sigma.txt", "1")
    bench.config(algorithms=f"[{algorithm}]", dimensions=2, runs=1)
    bench.run("--function", 1)
    before = bench.stored()
    bench.write("sigma.txt", "2")
    bench.run("--function", 2, variables=variables, status=2)
    assert bench.stored() == before
    bench.write("sigma.txt", "1")
    bench.run()
    assert bench.stored() == 2 * before


def test_force_replaces_a_changed_solvers_runs_whole_or_not_at_all(bench):
    bench.write("plant.py", PLANT)
    bench.write("moody.py", MOODY)
    keys = {"algorithms": "[moody.py:environment]", "functions": FUNCTIONS, "dimensions": 2}
    bench.config(runs=3, **keys)
    bench.run()
    before, late = bench.runs(), {"variables": {"LATE": "0.01"}}  # which a replay's tenth does not reach
    bench.run("--force", "--run", 1, status=2, **late)
    bench.run("--force", "--run", 1)
    assert bench.runs().equals(before)
    bench.config(runs=2, **keys)
    bench.run("--force", **late)
    assert len(bench.runs()) == 2 and (bench.runs().best_f < before.best_f.min()).all()


def test_chance_an_earlier_end_or_another_processor_does_not_block_a_resume(bench):
    bench.write("moody.py", MOODY)
    algorithms = "[moody.py:by_process, moody.py:environment, {name: early, solver: moody.py:environment}]"
    bench.config(algorithms=algorithms, functions=1, dimensions=2)
    bench.run("--run", 1)
    with Store.open(bench.folder / "out", writable=True) as store:
        (record,) = store.records(group := store.run_groups()[1])
        rounded = pack_run(group.fingerprint, replace(record, values=record.values + 1e-3))
        store.add(group, rounded, versions() | {PROCESSOR: "another"})
    bench.run(variables={"LENGTH": "20"})
    assert bench.stored() == 6 and PROCESSOR not in (bench.folder / "out/experiment.json").read_text()


def test_noise_that_depends_on_the_batch_is_no_change_of_the_solver(bench):
    bench.write("moody.py", MOODY)
    functions = "[{function: moody.py:sampled, bounds: [-1, 1], vectorized: true}]"
    bench.config(algorithms="[moody.py:batches]", functions=functions, dimensions=2)
    bench.run("--run", 1)
    bench.run()
    assert bench.stored() == 2


def test_tune_refuses_a_solver_that_changed_unseen(bench):
    bench.write("moody.py", MOODY)
    algorithms = "[{solver: moody.py:environment, tune: {width: [1, 2, 3]}}]"
    bench.config(algorithms=algorithms, functions=1, dimensions=2, tuning="{trials: 1, runs: 1}")
    tune = ("tune", "c.yaml", "--workers", 1)
    bench(*tune)
    bench(*tune, "--trials", 2, variables={"SIGMA": "2"}, status=2)
    bench(*tune, "--trials", 2)
