"""A user's function that is noisy, or has changed in a way that no file shows."""

import math
import sqlite3
from dataclasses import replace

import numpy as np
import pytest

from coa_bench.config.load import load_config
from coa_bench.experiment.execute import execute
from coa_bench.experiment.plan import Selection, Task, select
from coa_bench.experiment.reevaluation import REPEATS, Reevaluation
from coa_bench.experiment.store.entries import pack_run, unpack_run

CODE = """
import os, sqlite3
import numpy as np

def setting(name):
    return float(os.environ.get(name, 0))

def cost(x):
    return 10 ** setting("POWER") * (1 + x @ x + setting("SHIFT") + setting("NOISE") * np.random.normal())

def limit(x):
    return [1 + setting("LIMIT") - x[0] + setting("LIMIT_NOISE") * np.random.normal()]

def in_single_precision(rows):
    return (rows * rows).sum(axis=1) * (1 + 1e-7 * (len(rows) == 1))

def from_database(x):
    with sqlite3.connect("plant.db") as database:
        database.execute("update plant set calls = calls + 1")
        fixed, calls, last = database.execute("select * from plant").fetchone()
    return x @ x + fixed + 100 * (calls > last)
"""


@pytest.fixture
def run(bench, monkeypatch):
    """Sets the environment, and returns a run's record and its `Reevaluation`."""

    def run(keys="", number=0, function="cost", **settings):
        for name, value in settings.items():
            monkeypatch.setenv(name, str(value))
        bench.write("plant.py", CODE)
        functions = f"[{{function: plant.py:{function}, bounds: [-5, 5], {keys}}}]"
        config = {"dimensions": 2, "runs": 40, "budget": "{evaluations: 1000}", "algorithms": "[pso]"}
        (cell,) = select(load_config(bench.config(functions=functions, **config)), Selection())
        return execute(Task(cell.spec, cell.run_ids[number])), Reevaluation(cell.spec)

    return run


@pytest.mark.parametrize("power", [-12, 0, 9])
def test_a_small_change_shows_at_any_scale(run, monkeypatch, power):
    record, again = run(POWER=power)
    assert again.confirmed(record) is record and again.compare(record) == (False, record)
    assert again.evaluations == 2
    monkeypatch.setenv("SHIFT", "1e-9")
    assert again.compare(record)[0]


def test_a_changed_constraint_shows(run, monkeypatch):
    record, again = run("constraints: plant.py:limit")
    assert not again.compare(record)[0]
    monkeypatch.setenv("LIMIT", "-0.001")
    assert again.compare(record)[0]


@pytest.mark.parametrize("keys", ["", "optimum: 1"])
def test_a_noisy_run_ends_at_its_points_true_value_and_is_no_success(run, keys):
    misses, lucky_misses = [], []
    for number in range(20):
        lucky, again = run(keys, number, NOISE=1)
        record, truth = again.confirmed(lucky), 1 + lucky.best_x @ lucky.best_x
        assert again.evaluations == REPEATS and (np.diff(record.values) < 0).all()
        assert not record.error < 1e-3 and not record.beats_optimum
        misses.append(record.best_f - truth)
        lucky_misses.append(lucky.best_f - truth)
    assert abs(np.mean(misses)) < 0.3 and np.mean(lucky_misses) < -2


def test_a_point_that_was_feasible_by_luck_is_not(run):
    lucky, again = run("constraints: plant.py:limit", LIMIT_NOISE=0.5)
    record = again.confirmed(lucky)
    assert lucky.has_value and record.best_f == math.inf and record.spread[0] == 0
    assert record.violation == pytest.approx(1 - lucky.best_x[0], abs=0.5)
    assert unpack_run(None, pack_run(b"", record)).spread == record.spread


def test_noise_is_no_change_but_a_shift_beyond_it_is(run, monkeypatch):
    lucky, again = run(NOISE=1)
    record = again.confirmed(lucky)
    with_other_noise = [replace(run, seed=seed) for run in (lucky, record) for seed in range(200)]
    assert not any(again.compare(run)[0] for run in with_other_noise)
    monkeypatch.setenv("SHIFT", "6")
    assert again.compare(record)[0]


def test_other_rounding_for_one_row_is_neither_noise_nor_a_change(run):
    record, again = run("vectorized: true", function="in_single_precision")
    record = again.confirmed(record)
    assert not record.spread and not again.compare(record)[0]


@pytest.mark.slow
def test_runs_on_a_changed_database_never_join_the_stored_ones(bench):
    def plant(statement):
        with sqlite3.connect(bench.folder / "plant.db") as database:
            return database.execute(statement).fetchone()

    bench.write("plant.py", CODE)
    plant("create table plant as select 0 as fixed, 0 as calls, 70 as last")
    functions = "[{function: plant.py:from_database, bounds: [-1, 1]}]"
    bench.config(functions=functions, dimensions=2, runs=4, budget="{evaluations: 30}")
    assert "from_database" in bench.run(status=2)  # the change came during the third run
    assert bench.stored() == 2
    assert "--force" in bench.run(status=2)
    before = plant("select calls from plant")[0]
    text = bench.run("--force")
    assert (bench.runs().best_f > 100).all() and len(bench.runs()) == 4
    assert f"took {plant('select calls from plant')[0] - before - 4 * 30} evaluations" in text


LOGGING = """
import os, sqlite3

def reads_its_log(problem, rng, seed):
    if not os.path.exists(f"{seed}.csv"):
        with open(f"{seed}.csv", "w") as file:
            file.write("9\\n")
    while True:
        with open(f"{seed}.csv") as file:
            step = 1 / len(file.readlines())
        with open(f"{seed}.csv", "a") as file:
            file.write(f"{problem(step * rng.uniform(-5, 5, 2))}\\n")

def has_a_database(problem, rng, seed):
    sqlite3.connect(f"{seed}.db").execute("create table log (y)")
    while True:
        problem(rng.uniform(-5, 5, 2))
"""


@pytest.mark.slow
def test_a_solver_that_keeps_a_log_is_repeatable(bench):
    bench.write("logs.py", LOGGING)
    bench.config(
        algorithms="[logs.py:reads_its_log, logs.py:has_a_database]", functions=1, dimensions=2, runs=1
    )
    assert "unrepeatable" not in bench.run()
    assert [len(file.read_text().split()) for file in bench.folder.glob("*.csv")] == [51]
