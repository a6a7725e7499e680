"""The inputs in tests/cases/runs, and others of their kinds: a user's code gives no silently wrong number."""

import os
import shutil
import zipfile

import ioh
import pandas as pd
import pytest

from coa_bench import analysis
from coa_bench.engine.ledger import RunWarning
from coa_bench.logs.report_warning import Topic
from tests.bench import ROOT

pytestmark = pytest.mark.slow

MORE = """
import copy, ctypes, multiprocessing, os, pickle, queue, threading, time
from concurrent.futures import ThreadPoolExecutor
from multiprocessing.pool import ThreadPool
import ioh
import numpy as np
from ioh import get_problem
import coa_bench

spare = np.random.default_rng()

def counted(x):
    with open("calls", "a") as file:
        file.write("x")
    return float(x @ x) + np.random.rand()

def threads(problem, rng, how):
    todo = queue.Queue()

    def serve():
        while True:
            problem(todo.get())
            todo.task_done()

    if how == "queue":
        for _ in range(3):
            threading.Thread(target=serve, daemon=True).start()
    with ThreadPool(4) if how == "pool" else ThreadPoolExecutor(4) as pool:
        while True:
            points = rng.uniform(-5, 5, (7, 2))
            if how == "queue":
                list(map(todo.put, points))
                todo.join()
            else:
                list(pool.map(problem, points))

def global_stream(problem):
    while True:
        problem(np.random.uniform(-5, 5, 2))

def meddling(problem):
    problem(problem.bounds.lb)
    if problem.meta_data.instance == 1:
        try:
            problem.invert()
        except Exception:
            problem([0.0, 0.0])
    if problem.meta_data.instance == 2:
        pickle.dumps(problem)
    if problem.meta_data.instance == 3:
        answers = multiprocessing.get_context("fork").Queue()
        multiprocessing.get_context("fork").Process(target=lambda: answers.put(problem([0, 0]))).start()
        answers.get()
    if problem.meta_data.instance == 4:
        ctypes.string_at(0)
    problem.bounds.lb, problem.bounds.enforced = [-1, -1], ioh.ConstraintEnforcement.HARD
    problem.constraints.add(problem.bounds)
    problem.optimum.x = [0, 0]
    problem.attach_logger(ioh.logger.Analyzer(root="logs"))
    while problem.optimum.y < problem([-3.0, 2.0]):
        problem.reset()
        copy.copy(problem)([-3.0, 2.0])

memory = []

def remembering(problem, rng):
    memory.append(0)
    problem([len(memory), 0])

def late_chance(problem):
    problem([[5, 5]] * 20)
    while True:
        problem(np.random.default_rng().uniform(-5, 5, 2))

def by_the_clock(problem):
    problem(np.random.default_rng(int(time.time())).uniform(-5, 5, 2))

def with_a_log(problem):
    with open("log.txt", "a") as log:
        print(problem(np.random.default_rng().uniform(-5, 5, 2)), file=log)

def own_copy(problem):
    get_problem(1, 1, 2)([0, 0])
    problem([0, 0])

def diarist(problem, rng, budget, seed):
    print("begun")
    with open("all.txt", "a") as file:
        file.write("x")
    for _ in range(budget):
        problem(rng.uniform(-5, 5, 2))
    os.write(os.open("raw.txt", os.O_WRONLY | os.O_APPEND | os.O_CREAT), b"x")
    raise SystemExit

def vandal(problem):
    np.random.uniform = lambda *_: np.zeros(2)
    os.chdir("/")
    problem([0, 0])

def half_then_gwo(problem, budget, given):
    problem([[5, 5]] * (budget // 2))
    coa_bench.Optimizer("gwo", population=10, evaluations=budget // 2 if given else None)(problem)

def patching(problem):
    from coa_bench.solvers.coa import loop

    usual, loop.find_alpha_and_tendency = loop.find_alpha_and_tendency, loop.swap
    try:
        coa_bench.COA()(problem)
    finally:
        loop.find_alpha_and_tendency = usual
"""


@pytest.fixture
def bench(bench):
    shutil.copytree(ROOT / "tests/cases/runs", bench.folder, dirs_exist_ok=True)
    bench.write("more.py", MORE)
    return bench


def case(bench, name, *arguments, **options):
    return bench(
        "run", f"{name}.yaml", "--output", "out", "--no-report", "--workers", 1, *arguments, **options
    )


def test_forked_evaluations_fail_the_run(bench):
    assert "another process" in case(bench, "forked", status=1)
    assert bench.runs()[["evaluations", "error"]].to_numpy().tolist() == [[0, float("inf")]]


def test_threads_spend_the_budget_exactly_and_the_replay_calls_no_function(bench):
    algorithms = "[{solver: more.py:threads, grid: {how: [executor, pool, queue]}}, more.py:global_stream]"
    functions = "[{function: more.py:counted, bounds: [-5, 5]}]"
    bench.config(functions=functions, dimensions=2, runs=1, algorithms=algorithms)
    bench.run()
    assert "global_stream" not in bench.warned_of(RunWarning.UNREPEATABLE)
    assert list(bench.runs().evaluations) == [50] * 4
    assert len((bench.folder / "calls").read_text()) == 4 * (
        50 + 10
    )  # it is noisy, so each best point is repeated


def test_runs_that_time_out_count_against_their_algorithm(bench):
    config = bench.folder / "timed_out.yaml"
    config.write_text(config.read_text().replace("time_limit: 2", "time_limit: 1"))
    text = bench("run", config, "--output", "out", "--workers", 6, status=1)
    table = [line.split()[:4] for line in text.splitlines() if line.startswith(("  steady ", "  stuck "))]
    assert table == [["steady", "8", "0", "6"], ["stuck", "8", "6", "2"]]
    (verdict,) = (line for line in text.splitlines() if "(p = " in line and "F1 " in line)
    assert "8 runs of stuck, 6 " in verdict
    summary = pd.read_csv(bench.folder / "out/tables/summary.csv")
    assert summary[["algorithm", "success_rate"]].to_numpy().tolist() == [["steady", 0.75], ["stuck", 0.25]]
    assert "stuck" in bench.warned_of(RunWarning.READ_OPTIMUM)
    assert bench.warnings(RunWarning.READ_OPTIMUM)[-1] in (bench.folder / "out/report.html").read_text()
    for source in ("out", "out/iohanalyzer.zip"):
        ert = analysis.ert(analysis.load(bench.folder / source), [1e-8]).set_index("algorithm")
        assert (ert.loc["stuck", "runs"], ert.loc["stuck", "ert"]) == (8, (2 * 2 + 6 * 9) / 2)
    with zipfile.ZipFile(bench.folder / "out/iohanalyzer.zip") as upload:
        assert upload.read("ioh/stuck/data_f1_Sphere/IOHprofiler_f1_DIM2.dat").count(b"evaluations") == 8


def test_a_crash_keeps_what_was_found_and_its_traceback(bench):
    text = case(bench, "breaks_late", status=1)
    (run,) = bench.runs().itertuples()
    assert run.evaluations == 149 and run.best_f < 1 and "the mesh failed" in run.cut_short
    file = text.partition("The traceback is in ")[2].split()[0]
    assert 'raise RuntimeError("the mesh failed")' in (bench.folder / file).read_text()


def test_a_nested_solver_takes_the_rest_of_the_budget_and_plans_for_it(bench):
    case(bench, "nested", "--algorithm", "nested")
    assert list(bench.runs().evaluations) == [60_000]
    results = []
    for given in ("true", "false"):
        algorithms = f"[{{solver: more.py:half_then_gwo, params: {{given: {given}}}}}]"
        bench.config(functions=8, dimensions=2, runs=1, budget="{evaluations: 600}", algorithms=algorithms)
        bench.run(output=given)
        results.append(bench.runs(given))
    pd.testing.assert_frame_equal(*results)


def test_a_solver_cannot_change_its_problem(bench):
    assert "problem.enforce_bounds()" in case(bench, "hard_bounds", status=1)
    bench.config(functions=1, dimensions=2, instances="1-5", runs=1, algorithms="[more.py:meddling]")
    bench.run(output="more", status=1)
    assert not bench.warnings(RunWarning.READ_OPTIMUM, "more")
    runs = bench.runs("more")
    causes = ["problem.invert()", "another process", "another process", "Segmentation fault"]
    assert all(cause in text for cause, text in zip(causes, runs.cut_short, strict=False))
    assert list(runs.evaluations) == [1, 1, 1, 1, 50] and runs.cut_short[4] == ""
    assert runs.best_f[3] == ioh.get_problem(1, 4, 2)([-5, -5])
    assert runs.best_f[4] == min(ioh.get_problem(1, 5, 2)([[-5, -5], [-3, 2]]))


def test_solvers_that_their_seed_does_not_replay_are_named(bench):
    named = ["solvers.py:reseeding", "more.py:remembering", "more.py:late_chance", "more.py:by_the_clock"]
    named.append("more.py:with_a_log")
    bench.config(
        functions=1, dimensions=2, algorithms=[*named, "more.py:own_copy"], budget="{evaluations: 500}"
    )
    text = bench.run()
    for topic, whose in ((RunWarning.UNREPEATABLE, named), (RunWarning.OWN_COPY, [":own_copy"])):
        assert bench.warned_of(topic) == {name.partition(":")[2] for name in whose}
        assert all(warning in text for warning in bench.warnings(topic))
    assert len((bench.folder / "log.txt").read_text().split()) == 2
    assert "remembering" in bench.warned_of(Topic.RETURNED_EARLY)


def test_the_replay_leaves_a_solvers_own_output_alone(bench):
    bench.config(functions=1, dimensions=2, runs=3, algorithms="[more.py:diarist]")
    text = bench.run()
    assert text.count("begun") == 3 and not bench.warnings(RunWarning.UNREPEATABLE)
    assert (bench.folder / "all.txt").read_text() == (bench.folder / "raw.txt").read_text() == "xxx"


def test_a_function_with_an_unseeded_generator_is_named_and_libraries_are_recorded(bench):
    source = "import yaml, numpy as np\nSHIFT = np.random.default_rng().random()\nf = lambda x: x[0] + SHIFT"
    bench.write("shifted.py", source)
    bench.config(functions="[{function: shifted.py:f, bounds: [0, 1]}]", dimensions=2, runs=1)
    text = bench.run()
    assert bench.warnings(RunWarning.UNSEEDED)[0] in text
    assert '"PyYAML": "6.' in (bench.folder / "out/experiment.json").read_text()


def test_one_algorithm_cannot_touch_anothers_runs(bench):
    bench.config(dimensions=2, algorithms="[more.py:vandal, more.py:global_stream]")
    bench.run("--workers", 1)
    bench.run("--algorithm", "global_stream", output="alone")
    assert len(bench.runs().merge(bench.runs("alone"))) == 4


def test_a_patch_is_refused_and_reaches_no_cache(bench):
    assert "params: {move: file.py:function}" in case(bench, "patched", "--output", "both", status=1)
    runs = bench.runs("both").groupby("algorithm")
    assert runs.error.median()["coa"] < 1e-5 and runs.evaluations.max()["Variant"] == 0
    bench.write("early.py", "from coa_bench.solvers.pso import Pso\nPso.solve = print\nf = print")
    bench.config(algorithms="[early.py:f]")
    assert "pso.Pso.solve" in bench.run(status=2)
    bench.config(functions=1, dimensions=2, runs=1, algorithms="[more.py:patching]")
    text = bench.run(status=1, env=os.environ | {"COA_BENCH_CACHE": str(bench.folder / "cache")})
    assert "loop.find_alpha_and_tendency" in text and "coa_bench.kit" in text
    assert not list(bench.folder.glob("cache/**/loop*"))


def test_minus_infinity_is_no_result(bench):
    assert "-inf" in case(bench, "minus_infinity") and "-inf" in bench.warnings(RunWarning.MINUS_INFINITY)[0]
    assert 0 < bench.runs().best_f[0] < 1


def test_the_summary_counts_the_configs_target(bench):
    text = case(bench, "target")
    assert "reached 1e-3" in text and text.split("  pso")[1].split()[:2] == ["5", "5"]
