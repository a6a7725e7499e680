"""Estimates save evaluations, and change no run."""

import os
from dataclasses import replace

import numpy as np
import pytest

from coa_bench.config.load import load_config
from coa_bench.experiment.execute import Run, execute, make_problem
from coa_bench.experiment.plan import Selection, Task, select
from coa_bench.experiment.screening import ProblemEstimates
from coa_bench.problems.bbob_estimates import instances

SCREENED = [
    "coa",
    "{solver: coa, params: {preset: thesis}}",
    "{solver: coa, params: {preset: opytimizer}}",
    "pso",
    "{solver: pso, params: {at_bounds: skip, update: asynchronous}}",
    "{solver: bat, params: {rules: code}}",
    *("abc", "random_search", "de", "lshade", "jso", "lsrtde", "sos", "bat", "gwo", "woa", "awpso"),
    "{solver: gwo, params: {rules: code}}",
    "{solver: coati, params: {population: 21}}",
    "{solver: icoa, params: {rules: code}}",
    "{solver: coa_diverse, params: {trackers: 0.5}}",
]
KIT = """
from coa_bench import kit

@kit.compiled
def creep(search):
    best, last = 1e300, 1.0
    while kit.running(search):
        search.points[0, :] = last if last < 5 else 1.0
        search.points[0, 0] = kit.between(search.rng, -5, 5)
        search.to_beat[0] = best
        yield 1
        last = abs(search.values[0]) % 5  # it uses a value that it said it has no use for
        best = min(best, search.values[0])
        yield kit.END_OF_ITERATION

class Creep(kit.PopulationSolver):
    population: int = 1

    def start(self, search):
        return creep(search), kit.Population(search.points, search.values)
"""


def tasks(bench, algorithm, **keys):
    keys = {"dimensions": "[2, 11]", "runs": 1, "budget": "{evaluations: 3017, target: 1e-3}"} | keys
    experiment = load_config(bench.config(algorithms=f"[{algorithm}]", **keys))
    return [Task(cell.spec, cell.run_ids[0]) for cell in select(experiment, Selection())]


def solved(task):
    problem = make_problem(task)
    run = Run(task, problem, ProblemEstimates(problem, task.spec.suite))
    run.solve()
    return run


def assert_same_as_unscreened(run):
    record, plain = run.record(0.0), execute(Task(replace(run.task.spec, screening=False), run.task.run_id))
    assert record.same_result(plain) and record.iterations == plain.iterations
    assert np.array_equal(record.best_x, plain.best_x) and not plain.saved_seconds
    assert np.array_equal(record.at_iteration, plain.at_iteration)


@pytest.mark.parametrize("algorithm", SCREENED)
def test_a_run_is_the_same_to_the_bit_with_fewer_calls_of_ioh(bench, algorithm):
    runs = [solved(task) for task in tasks(bench, algorithm, functions="all", instances=17)]
    for run in runs:
        assert run.ledger.estimator  # no bound broke
        assert_same_as_unscreened(run)
    calls = sum(run.problem.state.evaluations for run in runs)
    assert calls < 0.6 * sum(run.ledger.evaluations for run in runs)


@pytest.mark.parametrize(
    ("suite", "functions"),
    [
        ("classic", "1-9"),
        ("cec2005", "all"),
        ("cec2014", "all"),
        ("cec2015", "all"),
        ("cec2017", "all"),
        ("cec2022", "[3, 5, 9]"),
    ],
)
@pytest.mark.parametrize("algorithm", ["abc", "pso"])
def test_a_compiled_function_settles_all_but_the_improvements(bench, request, algorithm, suite, functions):
    if suite.startswith("cec201"):
        data = request.getfixturevalue("shared") / "cec"
        request.getfixturevalue("monkeypatch").setenv("COA_BENCH_DATA", str(data))
    for task in tasks(bench, algorithm, suite=suite, functions=functions, dimensions=10):
        run = solved(task)
        assert_same_as_unscreened(run)
        assert run.ledger.screened[1] > 0.7 * run.ledger.evaluations


@pytest.mark.parametrize("algorithm", ["coa", "pso", "lshade"])
def test_a_population_at_the_optimum_ties_without_ioh(bench, algorithm):
    budget = {"evaluations": 100_000}
    for task in tasks(bench, algorithm, functions="[1, 2]", dimensions=2, budget=budget):
        run = solved(task)
        assert_same_as_unscreened(run)
        assert run.ledger.best == run.ledger.optimum and run.problem.state.evaluations < 20_000


@pytest.mark.parametrize(("suite", "dimension"), [("cec2022", 10), ("sbox", 3), ("mabbob", 3)])
@pytest.mark.parametrize("algorithm", ["abc", "pso"])
def test_with_no_estimates_ioh_sees_every_point(bench, algorithm, suite, dimension):
    for task in tasks(bench, algorithm, suite=suite, functions=1, dimensions=dimension):
        run = solved(task)
        assert_same_as_unscreened(run)
        assert (
            0 <= run.problem.state.evaluations - run.ledger.evaluations < 40
        )  # the batch that hit the target


def test_a_solver_that_sets_no_limits_waits_for_no_estimator(bench, monkeypatch):
    monkeypatch.setattr(instances, "instance_of", lambda _: pytest.fail("the tables were built"))
    (task,) = tasks(bench, "firefly", functions=15, dimensions=5)
    assert solved(task).problem.state.evaluations == 3017


@pytest.mark.parametrize("evaluations", [100, 3000])
def test_a_broken_bound_gives_the_run_without_estimates(bench, monkeypatch, evaluations):
    true = instances.instance_of
    monkeypatch.setattr(instances, "instance_of", lambda p: true(p)._replace(optimum=p.optimum.y + 1e4))
    for task in tasks(bench, "pso", functions=15, budget={"evaluations": evaluations}):
        run = solved(task)
        assert run.ledger.estimator is None
        assert_same_as_unscreened(run)


def test_a_kit_solver_sees_the_same_values_with_and_without_estimates(bench):
    bench.write("creep.py", KIT)
    for task in tasks(bench, "creep.py:Creep", functions=10):
        task.spec.solver.user_code()[0].load()
        run = solved(task)
        assert_same_as_unscreened(run)
        assert run.problem.state.evaluations < 0.2 * run.ledger.evaluations


def test_one_switch_turns_it_off_and_the_saved_time_is_recorded(bench, monkeypatch):
    (task,) = tasks(bench, "random_search", functions=16, dimensions=20)
    assert execute(task).saved_seconds > 0
    monkeypatch.setenv("COA_BENCH_SCREENING", "0")
    (task,) = tasks(bench, "random_search", functions=16, dimensions=20)
    assert solved(task).problem.state.evaluations == 3017


@pytest.mark.slow
def test_with_numba_switched_off_for_a_debugger_the_runs_are_the_same(bench):
    bench.config(functions=10, dimensions=3, runs=1, budget="{evaluations: 400}", algorithms="[coa, abc]")
    bench.run()
    bench.run(output="plain", env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
    assert bench.runs("plain").equals(bench.runs())
