import ioh
import pytest

from coa_bench.logs.report_warning import Topic

pytestmark = pytest.mark.slow

SOLVERS = """
import random
import ioh
import numpy as np
from helper import CORNER

def stubborn(problem):
    while True:
        try:
            problem(np.random.uniform(-5, 5, 2))
        except Exception:
            pass

def deaf(problem):
    while True:
        try:
            problem([random.random(), random.random()])
        except:
            pass

def batches(problem, seed):
    assert isinstance(problem, ioh.problem.RealSingleObjective)
    rng = np.random.default_rng(seed)
    while problem.state.evaluations < 10**9:
        print("chatter", len(problem(rng.uniform(-5, 5, (7, 2)))))

class Counting:
    def __init__(self, budget, share):
        self.left = int(budget * share)

    def __call__(self, problem):
        while self.left:
            self.left -= 1
            problem([random.random(), self.left])

def outside(problem):
    problem(CORNER)

def lucky(problem):
    problem([[5, 5], list(problem.optimum.x), [4, 4]])
    deaf(problem)

def misshapen(problem):
    while True:
        problem([1, 2, 3])
"""


@pytest.fixture
def bench(bench):
    bench.write("own.py", SOLVERS)
    bench.write("helper.py", "CORNER = [7.0, 7.0]")
    return bench


def test_any_solver_is_seeded_and_stopped_at_its_budget(bench):
    algorithms = (
        "[own.py:stubborn, own.py:deaf, own.py:batches, {solver: own:Counting, params: {share: 0.5}}]"
    )
    bench.config(algorithms=algorithms, functions=1, dimensions=2, runs=2)
    bench.run("--workers", 1)
    bench.run("--workers", 2, output="again")
    runs = bench.runs()
    assert bench.outputs() == bench.outputs("again")
    assert runs.best_f.is_unique
    spent = runs.groupby("algorithm").evaluations.agg(set).to_dict()
    assert spent == {"stubborn": {50}, "deaf": {50}, "batches": {50}, "Counting": {25}}


def test_the_target_ends_the_run_at_the_point_that_reaches_it(bench):
    bench.config(algorithms="[own.py:lucky]", dimensions=2, budget="{evaluations: 50, target: 0}")
    bench.run()
    assert set(bench.runs().evaluations) == {2}


def test_a_point_outside_the_box_is_logged_with_its_true_error(bench):
    bench.config(algorithms="[own.py:outside]", functions=23, dimensions=2, runs=1)
    bench.run()
    problem = ioh.get_problem(23, 1, 2)
    true_error = problem([7.0, 7.0]) - problem.optimum.y
    assert true_error > problem.state.current_internal.y + 1
    assert next((bench.folder / "out/ioh").rglob("*.dat")).read_text().split()[-1] == repr(true_error)


def test_a_point_of_the_wrong_length_fails_the_run(bench):
    bench.config(algorithms="[own.py:misshapen]", dimensions=2)
    assert "takes 2 coordinates" in bench.run(status=1)


@pytest.mark.parametrize("file", ["own.py", "helper.py"])
def test_an_edit_counts_as_a_changed_parameter(bench, file):
    bench.config(algorithms="[own.py:outside]", functions=1, dimensions=2, runs=1)
    bench.run()
    with (bench.folder / file).open("a") as source:
        source.write("\nEDITED = True\n")
    assert "own.py:outside" in bench.run(status=2)


@pytest.mark.parametrize(
    ("algorithm", "told"),
    [
        ("own.py:stuborn", "Did you mean 'stubborn'"),
        ("gone.py:x", "there is no file"),
        ("nowhere.at_all:x", "there is no module"),
        ("own.py", "file.py:name"),
        ("own.py:Counting", "'share'"),
        ("{solver: own.py:Counting, params: {shar: 1}}", "Did you mean 'share'"),
        ("{solver: own.py:batches, params: {seed: 1}}", "every run the same"),
        ("{solver: own.py:deaf, budget: {iterations: 5}}", "budget: {evaluations_per_dimension: 10000}"),
        ("broken.py:x", "ZeroDivisionError"),
    ],
)
def test_a_wrong_reference_is_refused_before_any_work(bench, algorithm, told):
    bench.write("broken.py", "1 / 0")
    bench.config(algorithms=f"[{algorithm}]")
    text = bench.run(status=2)
    assert "line 5" in text and told in text


def test_own_function_with_no_known_optimum_has_no_error(bench):
    bench.write("cost.py", "def cost(x):\n    return float((x**2).sum()) - 3")
    bench.config(functions="[{function: cost.py:cost, bounds: [-5, 5]}]")
    assert "median best value" in bench.run()
    assert set(bench.runs().error) == {""} and bench.runs().best_f.between(-3, 20).all()
    (warning,) = bench.warnings(Topic.VALUES)
    assert "cost in 2-D and 3-D" in warning and warning in bench("report", "out")
    assert "\nsample & cost & 2 &" in (bench.folder / "out/tables/final_errors.tex").read_text()
    bench.config(
        functions="[{function: cost.py:cost, bounds: [-5, 5]}]", budget="{evaluations: 9, target: 1}"
    )
    assert "known optimum" in bench.run(output="never", status=2)


SOURCES_OF_CHANCE = """
import numpy as np
import coa_bench

ours = coa_bench.COA(seed=1)

def noisy(x):
    return x @ x + np.random.rand()

def cma(problem):
    from modcma import c_maes

    c_maes.ModularCMAES(c_maes.parameters.Settings(2)).run(problem)
"""


@pytest.mark.parametrize(
    "keys",
    [
        {"algorithms": "[chance.py:cma, chance.py:ours]"},
        {"algorithms": "[pso]", "functions": "[{function: chance.py:noisy, bounds: [-1, 1]}]"},
    ],
)
def test_the_seed_of_the_run_decides_whatever_a_worker_did_before(bench, keys):
    bench.write("chance.py", SOURCES_OF_CHANCE)
    bench.config(**keys, dimensions=2)
    bench.run("--workers", 1)
    before = bench.outputs()
    bench.run("--run", 2, "--force")
    assert bench.outputs() == before and bench.runs().best_f.is_unique


def test_two_solvers_keep_their_own_helpers(bench):
    solver = "def s(problem):\n    from lib import helper\n    problem([[0, 0]] * helper.N)"
    for version, count in (("a", 11), ("b", 22)):
        bench.write(f"{version}/s.py", solver)
        bench.write(f"{version}/lib/helper.py", f"N = {count}")
    bench.config(algorithms="[{name: A, solver: a/s.py:s}, {name: B, solver: b/s.py:s}]", dimensions=2)
    bench.run("--workers", 1)
    assert list(bench.runs().evaluations) == [11] * 4 + [22] * 4
