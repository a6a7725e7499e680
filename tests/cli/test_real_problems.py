import json
import re
import shutil
import zipfile

import numpy as np
import pandas as pd
import pytest

from coa_bench import InputError, analysis, get_problem, run
from coa_bench.config.load import load_config
from coa_bench.engine.ledger import RunWarning
from tests.bench import ROOT

pytestmark = pytest.mark.slow

DESIGN = """
import os

last = []

def gain(x, price):
    assert x[0] == int(x[0])
    last[:] = [x.tolist()]
    with open("calls", "a") as file:
        file.write(f"{x.tolist()}\\n")
    return price * x[0] + x[1]

def limits(x, price):
    assert last == [x.tolist()]  # one module, and one evaluation
    return [x[0] + x[1] - 7.5, -1]

def slope(x):
    return x[0]

def never(x):
    return 20 - x[0]

def line(x):
    return x[0] - 4

def sample(problem, rng, x0):
    assert x0 is None or x0.tolist() == [1, 1]
    while True:
        problem(rng.uniform(problem.bounds.lb, problem.bounds.ub))

def crash(problem):
    problem([[2.0, 0.0], [7.0, 0.25], [6.5, 9.0]])
    os._exit(1)
"""
BOX = "bounds: [[0, 9], [0, 9]]"
GAIN = (
    f"{{function: d.py:gain, {BOX}, constraints: d.py:limits, integrality: [true, false], maximize: true, "
    "x0: [1, 1], args: [3], names: [n, y], optimum: 21.5}"
)
NEVER = f"{{function: d.py:slope, name: never, {BOX}, constraints: d.py:never}}"
LINE = f"{{function: d.py:slope, name: line, {BOX}, equalities: d.py:line, equality_tolerance: 0.5}}"


def table(bench, name):
    return pd.read_csv(bench.folder / "out" / name)


def test_from_a_users_file_to_the_point(bench):
    bench.write("d.py", DESIGN)
    functions, algorithms = f"[{GAIN}, {NEVER}, {LINE}]", "[coa, d.py:sample]"
    bench.config(functions=functions, dimensions=2, algorithms=algorithms, budget="{evaluations: 300}")
    text = bench.run("--workers", 1)
    runs, points, limits = (table(bench, f"{n}.csv") for n in ("runs", "best_points", "best_constraints"))
    gain, never, line = (runs.function_name == name for name in ("gain", "never", "line"))
    assert points.columns.tolist() == [*runs.columns[:6], "best_f", "x1", "x2", "n", "y"]
    assert points.best_f.equals(runs.best_f) and limits.violation.equals(runs.violation)
    assert (3 * points.x1 + points.x2 == runs.best_f)[gain].all() and (runs.best_f[gain] > 18).all()
    assert (points.x1 + points.x2 - 7.5 == limits.g1)[gain].all() and (limits.g1[gain] <= 0).all()
    assert (runs.error == 21.5 - runs.best_f)[gain].all() and runs.best_f[line].between(3.5, 3.7).all()
    assert np.isinf(runs.best_f[never]).all() and points.x1[never].isna().all()
    assert runs.violation[never].between(11, 11.2).all() and not runs.violation[~never].any()
    calls = (bench.folder / "calls").read_text().splitlines()
    assert 1200 < len(calls) <= 1208 and calls.count("[1.0, 1.0]") >= 4  # with the checks of best points
    assert f"{runs.best_f[gain].max():.10g}" in text and "at n = 7, y = " in text
    assert "never in 2-D: no run found a feasible point" in text and not bench.warnings(
        RunWarning.UNREPEATABLE
    )

    for name, maximised in (("iohanalyzer.zip", False), ("iohanalyzer-maximised.zip", True)):
        with zipfile.ZipFile(bench.folder / "out" / name) as upload:
            indexes = [json.loads(upload.read(n)) for n in upload.namelist() if n.endswith(".json")]
            logged = [np.loadtxt(upload.open(n), comments="eval") for n in upload.namelist() if ".dat" in n]
        assert {index["maximization"] for index in indexes} == {maximised}
        assert all(0 < y < 22 or y == np.inf for rows in logged for y in rows[:, 1])
    read_back = analysis.run_errors(analysis.load(bench.folder / "out/iohanalyzer-maximised.zip"))
    assert sorted(read_back.value) == pytest.approx(sorted(runs.best_f[gain]), abs=1e-14)
    assert sorted(read_back.error) == sorted(runs.error[gain])


def test_constraints_may_be_a_callable_in_a_dict(tmp_path):
    function = {
        "function": lambda x: x[0],
        "name": "f",
        "bounds": [[0, 9]],
        "constraints": lambda x: 2 - x[0],
    }
    config = {"functions": [function], "budget": {"evaluations": 300}, "algorithms": ["coa"]}
    assert 2 <= run(config, tmp_path, report=False, quiet=True).best_f.item() < 2.1


def test_a_killed_run_keeps_its_point_and_its_violation(bench):
    bench.write("d.py", DESIGN)
    bench.config(functions=f"[{GAIN}, {NEVER}]", dimensions=2, runs=1, algorithms="[d.py:crash]")
    bench.run(status=1)
    found = table(bench, "best_points.csv").merge(table(bench, "best_constraints.csv")).sort_values("best_f")
    assert list(found.columns[7:11]) == ["x1", "x2", "n", "y"]
    expected = [[21.25, 7, 0.25, 7, 0.25, 0, -0.25, -1], [np.inf, *[np.nan] * 4, 13, 13, np.nan]]
    np.testing.assert_array_equal(found.iloc[:, 6:], expected)


def test_a_released_folder_gets_its_points(bench):
    shutil.copytree(ROOT / "tests/formats/1", bench.folder / "out")
    bench("run", "out/config.yaml", "--output", "out", "--no-report")
    points = table(bench, "best_points.csv")
    assert len(points) == len(bench.runs())
    for row in points.itertuples():
        problem = get_problem(row.suite, row.function, row.dimension, row.instance)
        assert problem(list(row[8 : 8 + row.dimension])) == pytest.approx(row.best_f, rel=1e-12)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("x0: [1]", "x0 has the length 1, but bounds has 2"),
        ("x0: [1, 10]", "x0 has 10.0 for x2, outside"),
        ("x0: 1", "x0 cannot be 1. Write a list"),
        ("x0: [true, 1]", "x0 cannot be"),
        ("x0: [1.5, 1], integrality: true", "Give a whole number"),
        ("integrality: [true]", "integrality has the length 1"),
        ("integrality: [0, 2]", "integrality cannot be .* Give true or false"),
        ("maximize: perhaps", "maximize cannot be"),
        ("args: 3", "args cannot be 3. Write a list"),
        ("names: [a, a]", "a name of its own"),
        ("constraints: d.py:limit", "Did you mean 'limits'"),
        ("constraints: d.py:last", "cannot be called"),
        ("constraints: x < 1", "constraints: .* names no function"),
        ("constraints: [d.py:limits]", "constraints takes one function.* Return all the numbers"),
        ("equality_tolerance: 0.1", "Add 'equalities'"),
    ],
)
def test_bad_forms_get_a_short_error(bench, keys, message):
    bench.write("d.py", DESIGN)
    with pytest.raises(InputError, match=message):
        load_config(bench.config(functions=f"[{{function: d.py:slope, {BOX}, {keys}}}]", dimensions=2))


def test_new_keys_and_the_constraints_file_join_the_identity_only_when_used(bench):
    def identity(keys):
        config = bench.config(functions=f"[{{function: d.py:slope, {BOX}, {keys}}}]", dimensions=2)
        (problems,) = load_config(config).problem_sets
        return problems.suite.identity(problems.functions[0])

    bench.write("d.py", DESIGN)
    plain = identity("maximize: false, args: []")
    assert plain.keys() == {"code", "source", "name", "bounds", "optimum", "vectorized"}
    assert plain != identity("args: [1]") != identity("args: [2]")
    bench.write("g.py", "def g(x): return 1")
    before = identity("constraints: g.py:g")
    bench.write("g.py", "def g(x): return 2")
    assert identity("constraints: g.py:g") != before


FAULTY = """
import math

def root(x):
    return math.sqrt(x[0] + 4)

def hollow(x):
    return math.nan if x[0] < 4 else x[0]

def low(x):
    return x[0] - 3
"""


def test_a_fault_of_the_function_is_not_laid_on_its_constraints_or_passed_over(bench):
    bench.write("f.py", FAULTY)
    names = ("root", "hollow")
    functions = ", ".join(
        f"{{function: f.py:{name}, bounds: [-5, 5], constraints: f.py:low}}" for name in names
    )
    bench.config(functions=f"[{functions}]", dimensions=1, runs=3)
    text = " ".join(bench.run(status=1).split())
    (warning,) = bench.warnings(RunWarning.NO_VALUE)
    assert "hollow" in warning and warning in text and "hollow in 1-D: no result" in text
    assert "no feasible point of hollow" not in text and "inf " not in text
    assert "cut short, so a better point may have been missed" in text
    points = re.findall(r"That was at x = \[(.*?)\]\. Where there is no value, return NaN", text)
    assert points and all(-5 <= float(x) < -4 for x in points)
    assert bench.runs().cut_short.str.fullmatch(r"ValueError: .* \(f.py, line 4\)").sum() == 3


def test_the_terminal_and_the_report_have_one_winner(bench):
    """The best run and the best median are of `erratic`, and the best mean is of `steady`."""
    bench.write(
        "own.py",
        """
        def height(x):
            return x[0]

        def solver(problem, seed, ends):
            problem([ends[seed % 3]])
        """,
    )
    bench.config(
        functions="[{function: own.py:height, bounds: [0, 100], x0: [99]}]",
        dimensions=1,
        runs=3,
        algorithms="[{name: erratic, solver: own.py:solver, params: {ends: [1, 2, 90]}}, "
        "{name: steady, solver: own.py:solver, params: {ends: [5, 6, 7]}}]",
    )
    lines = [line.split() for line in bench("run", "c.yaml", "--output", "out").splitlines()]
    assert [line[0] for line in lines if line[1:2] in (["3"], ["ranks"])] == ["steady", "steady", "erratic"]
    tables = bench.folder / "out/tables"
    for name in ("summary", "design_ranks"):
        assert pd.read_csv(tables / f"{name}.csv").algorithm.tolist() == ["steady", "erratic"]
    (options,) = pd.read_csv(tables / "problems.csv").options
    assert all(part in options for part in ("own.py:height", "bounds=[0.0, 100.0]", "x0=[99.0]"))
