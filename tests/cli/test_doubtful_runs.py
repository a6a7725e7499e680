"""Runs whose numbers would mislead are corrected, or named on the terminal and in the report."""

import pandas as pd
import pytest

from coa_bench import InputError, analysis
from coa_bench.engine.ledger import RunWarning
from coa_bench.logs.report_warning import Topic

pytestmark = pytest.mark.slow

CODE = """
import warnings
import numpy as np

def broken(x):
    raise KeyError

def slope(x):
    return float(np.sum(x))

def stray(problem):
    warnings.simplefilter("error")
    problem([-9.0, 0.5])
    problem(np.array([[0.5, 0.25], [-1.0, 0.0]]))
    problem(np.array([0.0, -1e-9]))

def rounded(problem):
    problem([0.5, 0.5])
    problem([0.0, -1e-16])

def same_seed(problem):
    rng = np.random.default_rng(42)
    while True:
        problem(rng.uniform(-5, 5, problem.meta_data.n_variables))
"""


@pytest.fixture
def bench(bench):
    bench.write("code.py", CODE)
    return bench


def slope(optimum):
    return f"[{{function: code.py:slope, bounds: [0, 1], optimum: {optimum}}}]"


def test_a_point_outside_the_box_is_no_result(bench):
    bench.config(functions=slope(0), dimensions=2, algorithms="[code.py:stray, code.py:rounded]")
    text = bench.run()
    (warning,) = bench.warnings(RunWarning.STRAYED)
    assert bench.warned_of(RunWarning.STRAYED) == {"stray"} and text.count(warning) == 1
    assert "Warning" not in text and not bench.warnings(RunWarning.BEATS_OPTIMUM)
    runs = bench.runs()[["algorithm", "evaluations", "error"]].drop_duplicates()
    assert runs.to_numpy().tolist() == [["rounded", 2, -1e-16], ["stray", 4, 0.75]]


def test_a_wrong_optimum_is_named_wherever_its_errors_show(bench):
    bench.config(functions=slope("{2: 0, 3: 2.5}"), algorithms="[random_search]")
    shown = bench.run(), bench("report", "out"), (bench.folder / "out/report.html").read_text()
    (warning,) = bench.warnings(RunWarning.BEATS_OPTIMUM)
    assert "3-D" in warning and "2.5" in warning and [text.count(warning) for text in shown] == [1, 1, 1]
    runs = bench.runs()
    assert (runs.best_f - runs.error).round(9).tolist() == [0, 0, 2.5, 2.5]

    results = analysis.load(bench.folder / "out").select(functions=["Slope"], dimensions=[2])
    assert analysis.final_errors(results).function_name.tolist() == ["slope"]
    assert set(pd.read_csv(bench.folder / "out/tables/ert.csv").function_name) == {"slope"}
    with pytest.raises(InputError, match=r"analysis\.load"):
        analysis.ert(runs)
    bench.config(functions=slope("{2: 0}"))
    assert "dimension 3" in bench.run(output="never", status=2)


def test_identical_runs_and_an_algorithm_that_left_the_config_are_named_until_pruned(bench):
    bench.config(algorithms="[mine.py:sample, code.py:same_seed]")
    text = bench.run()
    (warning,) = bench.warnings(RunWarning.IDENTICAL_RUNS)
    assert bench.warned_of(RunWarning.IDENTICAL_RUNS) == {"same_seed"} and warning in text
    whole = bench.outputs()
    bench.config()
    bench.run()
    text = bench("report", "out")
    (gone,) = bench.warnings(Topic.STORE)
    assert warning in text and gone in text and "same_seed" in gone

    text = bench.run("--prune")
    assert "8 runs" in text and "coa-bench report out" in text
    assert set(bench.runs().algorithm) == {"sample"} and not (bench.folder / "out/ioh/same_seed").exists()

    bench.config(algorithms="[mine.py:sample, code.py:same_seed]")
    assert "already done" in bench.run()
    assert whole.items() <= bench.outputs().items()


def test_a_cell_run_again_says_that_it_repeats_and_shows_only_itself(bench):
    bench.config()
    bench.run()
    text = bench.run("--function", 2, "--dimension", 3, "--force")
    assert "2 runs came out exactly as stored" in text and "report" not in text
    assert text.split("sample")[1].split()[0] == "2"


def test_pruning_is_not_refused_for_the_runs_that_it_drops(bench):
    bench.config(problems="[{functions: 1}, {functions: 2, budget: {evaluations: 80}}]")
    bench.run()
    bench.config(functions=1)
    assert "would drop 4 runs" in bench.run("--prune", "--dry-run")
    assert "already done" in bench.run("--prune")
    assert set(bench.runs().function) == {1}


def test_a_merge_does_not_bring_pruned_runs_back(bench):
    bench.write("reader.py", "def read(problem):\n    problem([float(open('x.txt').read())] * 2)")
    bench.config(algorithms="[reader.py:read]", dimensions=2)
    for output, x in (("out", "1"), ("later", "2")):
        bench.write("x.txt", x)
        bench.run(output=output)
    bench.config(dimensions=2)
    bench.run("--prune")
    bench("merge", "later", "--output", "out", "--no-report")
    assert bench.runs().query("algorithm == 'read'").error.tolist() == bench.runs("later").error.tolist()


def test_a_function_whose_runs_all_fail_keeps_its_name(bench):
    functions = "[{function: code.py:slope, bounds: [0, 1]}, {function: code.py:broken, bounds: [0, 1]}]"
    bench.config(functions=functions, dimensions=2, algorithms="[random_search]")
    assert "Failed: random_search, broken, dimension 2" in bench("run", "c.yaml", "--output", "out", status=1)
    assert "& broken & 2 &" in (bench.folder / "out/tables/cut_short.tex").read_text()
