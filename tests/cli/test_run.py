import json
import re
import subprocess
import sys
import tomllib

import pandas as pd
import pytest

import coa_bench
from coa_bench.solvers import SOLVERS
from tests.bench import ROOT

pytestmark = pytest.mark.slow

TWO = "[{name: A, solver: mine.py:sample}, {name: B, solver: mine.py:sample}]"


def test_every_solver_gives_the_same_bytes_on_any_workers_in_any_order(bench):
    budget = "{evaluations: 600}"
    bench.config(algorithms=list(SOLVERS), budget=budget, functions=8)
    bench.run("--workers", 1, output="one")
    bench.config(algorithms=list(SOLVERS)[::-1], budget=budget, functions=8, dimensions="[3, 2]")
    bench.run("--workers", 2, output="two")
    one, two = bench.outputs("one"), bench.outputs("two")
    assert one.pop("experiment.json") != two.pop("experiment.json")
    assert one == two
    assert set(bench.runs("one").evaluations) == {600}


def test_a_run_alone_is_the_run_of_the_sweep_and_repetitions_differ(bench):
    bench.config(algorithms=TWO, seed=0)
    bench.run(output="whole")
    bench.config(algorithms="[{name: B, solver: mine.py:sample}]", seed=0)
    text = bench.run("--function", "f2", "--dimension", 3, "--run", 2)
    whole = bench.runs("whole")
    expected = whole.query("algorithm == 'B' and function == 2 and dimension == 3 and run == 2")
    pd.testing.assert_frame_equal(bench.runs(), expected.reset_index(drop=True))
    assert whole.best_f.is_unique and whole.seed.is_unique
    assert "coa-bench report out" in text
    bench.config(algorithms=TWO, seed=1)
    bench.run(output="other")
    assert not set(whole.best_f) & set(bench.runs("other").best_f)


def test_a_larger_config_computes_only_what_is_new(bench):
    bench.config(algorithms="[{name: A, solver: mine.py:sample}]")
    bench.run()
    assert "--force" in bench.run()
    bench.config(algorithms=TWO, runs=3, dimensions="[2, 3, 5]")
    assert "Computing 28 runs" in bench.run()
    assert "Computing 6 runs" in bench.run("--force", "--algorithm", "a,B", "--function", 1, "--dimension", 5)
    bench.run(output="fresh")
    assert bench.outputs() == bench.outputs("fresh")


@pytest.mark.parametrize(
    ("change", "told"),
    [
        ({"seed": 7}, "seed: 0 → 7"),
        ({"budget": "{evaluations: 60}"}, "evaluations: 50 → 60"),
        ({"algorithms": "[{solver: mine.py:sample, params: {pause: 0}}]"}, "pause: unset → 0"),
        ({"algorithms": "[{name: sample, solver: pso}]"}, "solver: mine.py:sample → pso"),
    ],
)
def test_changed_settings_are_never_mixed(bench, change, told):
    bench.config()
    bench.run()
    before = bench.outputs()
    bench.config(**change)
    assert told in bench.run(status=2)
    assert told in bench.run("--force", "--function", 1, status=2)
    assert bench.outputs() == before
    bench.config(**change, functions=1)
    bench.run("--force")
    bench.run(output="fresh")
    assert bench.outputs() == bench.outputs("fresh")


def test_changed_suite_options_are_not_mixed_even_under_another_name(bench):
    bench.config(suite="classic")
    bench.run()
    bench.config(suite="classic", options="{shift: 0.1}", algorithms="[pso]")
    assert "shift: 0.0 → 0.1" in bench.run(status=2)


@pytest.mark.parametrize(
    "selector",
    [("--function", 9), ("--algorithm", "sampel"), ("--run", 0), ("--dimension", "x"), ("--workers", 0)],
)
def test_a_selection_of_nothing_is_an_error(bench, selector):
    bench.config()
    assert selector[0] in bench.run(*selector, status=2)
    assert not (bench.folder / "out").exists()


def test_a_dry_run_counts_and_writes_nothing(bench):
    bench.config()
    bench.run("--function", 1)
    before = bench.outputs()
    text = bench.run("--dry-run")
    assert re.findall(r"\d+", text)[:3] == ["8", "4", "200"] and re.search(r"about \d+ s ", text)
    assert bench.outputs() == before and bench.stored() == 4


def test_an_algorithm_budget_replaces_the_limits_and_keeps_the_target(bench):
    algorithms = "[{solver: coa}, {solver: pso, budget: {evaluations: 20000}}]"
    bench.config(
        functions=1, dimensions=2, runs=1, budget="{iterations: 3, target: 1e-8}", algorithms=algorithms
    )
    bench.run()
    coa, pso = bench.runs().itertuples()
    assert (coa.iterations, coa.evaluations) == (3, 100 + 3 * 120)
    assert pso.error <= 1e-8 and 460 < pso.evaluations < 20000


def test_the_folder_records_its_config_versions_and_format(bench):
    bench.config(algorithms="[coa]")
    bench("run", "c.yaml", "--no-report")
    manifest = json.loads((bench.folder / "results/c/experiment.json").read_text())
    assert manifest["format"] == 1
    assert manifest["config"]["algorithms"][0]["params"]["packs"] == 20
    assert manifest["versions"][0]["ioh"].startswith("0.4")


def test_run_in_python_returns_the_table_and_needs_no_main_guard(bench):
    bench.config(algorithms="[{name: 2024, solver: mine.py:sample}]", functions=1, dimensions=2)
    script = bench.write(
        "script.py", "import coa_bench; coa_bench.run('c.yaml', 'out').to_pickle('runs.pkl')"
    )
    subprocess.run([sys.executable, script], cwd=bench.folder, check=True)
    pd.testing.assert_frame_equal(pd.read_pickle(bench.folder / "runs.pkl"), bench.runs(), check_exact=True)
    assert (bench.folder / "out/report.html").exists()
    with pytest.raises(coa_bench.InputError, match="--function"):
        coa_bench.run(bench.folder / "c.yaml", bench.folder / "out", function=[])
    with pytest.raises(coa_bench.InputError, match="YAML file's path, or a dict"):
        coa_bench.run(["functions", 1])


def test_help_and_config_errors_import_nothing_heavy(bench):
    bench.config(algorithms=[*SOLVERS, "cao"])
    for arguments in (["--help"], ["run", "c.yaml"]):
        command = [sys.executable, "-X", "importtime", "-m", "coa_bench", *arguments]
        imports = subprocess.run(
            command, cwd=bench.folder, capture_output=True, text=True, check=False
        ).stderr
        assert "typer" in imports
        assert not [name for name in ("numba", "pandas", "scipy", "matplotlib", "modcma") if name in imports]


def test_list_and_init(bench):
    text = bench("list")
    assert len(text.splitlines()) <= 24
    assert all(name in text for name in (*SOLVERS, "bbob", "own_solver", "thesis"))
    assert "thesis_low" in bench("list", "configs")
    bench("init", "own_solver")
    assert (bench.folder / "my_solvers.py").exists()
    bench.write("own_solver.yaml", "edited")
    assert "exists already" in bench("init", "own_solver", status=2)
    assert "'bbob'" in bench("init", "bob", status=2)


def test_list_can_show_one_solver_or_suite(bench):
    text = bench("list", "PSO")
    assert "inertia = 0.792" in text and "packs" not in text
    assert " ".join(text.split()).count("Values:") == 5 and "global, ring." in " ".join(text.split())
    assert "Rastrigin" in bench("list", "classic")
    assert "'pso'" in bench("list", "pos", status=2)


def test_version(bench):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert bench("--version") == f"coa-bench {project['version']}\n"


def test_with_no_cache_a_sweep_still_runs_and_says_that_it_compiles(bench):
    bench.config(algorithms="[random_search]", functions=1, dimensions=2, runs=1)
    blocked = {"COA_BENCH_CACHE": str(bench.write("a_file", "") / "cache"), "COA_BENCH_SCREENING": "0"}
    assert bench.run("--workers", 2, variables=blocked).count("COA_BENCH_CACHE") == 1
    assert bench.runs().evaluations.tolist() == [50]
