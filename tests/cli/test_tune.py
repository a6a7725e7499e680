import signal

import pandas as pd
import pytest
import yaml

from coa_bench import analysis
from coa_bench.config.load import load_config
from coa_bench.experiment.store.folder import Store
from coa_bench.experiment.workers.outcome import Outcome
from coa_bench.experiment.workers.pool import WorkerPool
from coa_bench.logs.report_warning import Topic
from coa_bench.report.warnings import warnings_about
from tests.bench import Bench, finish, wait_until

pytestmark = pytest.mark.slow

CLIMB = """
import os, time
import numpy as np

def climb(problem, rng, step=1e-4, mood="calm", pause=0):
    with open("pids.log", "a") as log:
        print(os.getpid(), file=log)
    time.sleep(pause)
    best = problem(x := np.zeros(2))
    for count in range(10**6):
        if mood == "<b>wild" and count == 70:
            raise ValueError("too wild")
        if (value := problem(y := np.clip(x + step * rng.normal(size=2), -5, 5))) < best:
            x, best = y, value

def hill(x):
    return -((x - 2) ** 2).sum()

def limits(x):
    return [x[0] - 1]
"""
STEP = "step: {from: 1e-4, to: 1, log: true}"
ENTRY = f"{{name: <i>Mine, solver: climbs.walk:climb, tune: {{{STEP}, mood: [calm, <b>wild]}}}}"


def prepare(bench, entries=f"{ENTRY}, mine.py:sample", **keys):
    bench.write("climbs/walk.py", CLIMB)
    usual = {"functions": 1, "dimensions": 2, "instances": "[1, 1002]", "budget": "{evaluations: 80}"}
    bench.config(algorithms=f"[{entries}]", **usual | keys)


def tune(bench, *arguments, output="out", trials=13, **options):
    return bench("tune", "c.yaml", "--output", output, "--trials", trials, *arguments, **options)


def found(bench, output="out"):
    return [(bench.folder / output / name).read_text("utf-8") for name in ("tuned.yaml", "trials.csv")]


def stored(bench):
    with Store.open(bench.folder / "out/trials") as store:
        return [record for run_group in store.run_groups() for record in store.records(run_group)]


@pytest.fixture(scope="module")
def tuned(tmp_path_factory):
    prepare(bench := Bench(tmp_path_factory.mktemp("tune")))
    bench.said = tune(bench, "--workers", 1)
    bench.pids = set((bench.folder / "pids.log").read_text().split())
    return bench


def test_trials_share_a_process_and_their_seeds_and_meet_no_tested_instance(tuned):
    assert len(tuned.pids) == 1
    records = stored(tuned)
    assert {record.instance for record in records} == {1001, *range(1003, 1010)}
    assert len({record.seed for record in records}) == 8
    assert "instances 1001, 1003-1009" in tuned.said


def test_the_defaults_are_a_trial_and_crashes_lose(tuned):
    trials = pd.read_csv(tuned.folder / "out/trials.csv")
    assert trials.loc[0, ["params.step", "params.mood"]].tolist() == [1e-4, "calm"]
    assert len(trials) == 13
    assert (trials.failure.notna() == (trials["params.mood"] == "<b>wild")).all()
    winner = trials.loc[trials.final_score.idxmax()]
    params = yaml.safe_load(found(tuned)[0])["algorithms"][0]["params"]
    assert params == {"step": winner["params.step"], "mood": "calm"}
    page = (tuned.folder / "out/tuning.html").read_text("utf-8")
    assert "&lt;b&gt;wild" in page and "<b>" not in page and "<i>" not in page
    assert "too wild" in page and "too wild" in tuned.said


def test_the_tuned_config_runs_from_where_it_lies_and_wins_on_the_tested_instances(tuned):
    before = len(stored(tuned))
    tuned("run", "out/tuned.yaml", "--output", "out", "--no-report", "--workers", 1)
    results = analysis.load(tuned.folder / "out")
    aocc = analysis.aocc(results).set_index("algorithm").aocc
    assert aocc["<i>Mine tuned"] > aocc["<i>Mine"] + 0.1
    note, untuned = [one for one in warnings_about(results) if one.topic in (Topic.TUNED, Topic.NOT_TUNED)]
    assert all(part in note for part in ("step", "mood", "AOCC", "bbob F1 in 2-D", "1001, 1003-1009"))
    assert f"{before} runs and {sum(record.evaluations for record in stored(tuned)):,} evaluations" in note
    assert "<i>Mine and sample" in untuned
    assert "use the defaults of <i>Mine" in tuned.run("--dimension", 2)
    assert tuned.stored() == 12  # the defaults' runs are those of the user's own config


def test_the_note_tells_of_code_that_was_edited_after_its_tuning(tuned, bench):
    prepare(bench)
    config = bench.write("out/tuned.yaml", found(tuned)[0])
    note = yaml.safe_load(config.read_text())["algorithms"][0]["tuned"]["note"]
    assert load_config(config).algorithms[0].tuned == note
    bench.write("climbs/walk.py", CLIMB.replace("x + step", "x - step"))
    assert "edited" in load_config(config).algorithms[0].tuned.removeprefix(note)


def test_an_interrupted_search_with_more_workers_and_more_trials_later_ends_the_same(tuned, bench):
    prepare(bench)
    process = bench.start("tune", "c.yaml", "--output", "out", "--trials", 500, "--workers", 2)
    wait_until(lambda: bench.stored("out/trials") > 5)
    process.kill()
    finish(process, -signal.SIGKILL if hasattr(signal, "SIGKILL") else 1)
    tune(bench, trials=4)
    tune(bench)
    assert found(bench) == found(tuned)
    calls = (bench.folder / "pids.log").read_text()
    tune(bench)
    assert (bench.folder / "pids.log").read_text() == calls


def test_a_cluster_finds_the_same_and_keeps_its_processes(tuned, bench, monkeypatch):
    distributed = pytest.importorskip("distributed")
    prepare(bench)
    monkeypatch.chdir(bench.folder)
    options = {"processes": False, "protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **options) as cluster:
        tune(bench, "--scheduler", cluster.scheduler_address)
    assert found(bench) == found(tuned)
    assert len(set((bench.folder / "pids.log").read_text().split())) == 1


def test_a_maximised_constrained_function_is_tuned_by_rank_on_other_seeds(bench):
    hill = (
        "[{function: climbs/walk.py:hill, constraints: climbs/walk.py:limits, "
        "bounds: [-5, 5], maximize: true}]"
    )
    prepare(bench, f"{{solver: climbs.walk:climb, tune: {{{STEP}}}}}", functions=hill, instances=1)
    said = tune(bench, "--workers", 1, trials=6)
    assert "none is known for hill" in said and "other seeds" in said
    bench("run", "out/tuned.yaml", "--output", "test", "--no-report", "--workers", 1)
    runs = bench.runs("test")
    best = runs.groupby("algorithm").best_f.mean()
    assert best["climb"] + 1 < best["climb tuned"] <= -1
    trials = pd.read_csv(bench.folder / "out/trials.csv")
    assert trials.score.idxmax() == trials["params.step"].idxmax()  # none of these steps gets to the top
    assert not set(runs.seed) & {record.seed for record in stored(bench)}


def test_each_point_of_a_grid_is_tuned_and_a_refusal_is_a_failed_trial(bench):
    entry = "{solver: coa, grid: {packs: [2, 3]}, tune: {pack_size: [2, 4], partners: [distinct, any]}}"
    prepare(bench, entry)
    tune(bench, "--workers", 1)
    trials = pd.read_csv(bench.folder / "out/trials.csv")
    assert trials.groupby("algorithm").size().tolist() == [5, 5]
    assert trials.failure.dropna().str.match("refused: .*partners").tolist() == [True] * 2
    made = load_config(bench.folder / "out/tuned.yaml").algorithms
    labels = [f"coa packs={packs}{end}" for packs in (2, 3) for end in (" tuned", "")]
    assert [(a.label, a.solver.packs) for a in made] == list(zip(labels, (2, 2, 3, 3), strict=True))

    prepare(bench, entry, budget="{evaluations: 40}")
    tune(bench, "--workers", 1)
    tune(bench, "--workers", 1, output="fresh")
    assert found(bench) == found(bench, "fresh")


def test_runs_that_never_begin_fail_their_trial_and_an_edited_data_file_is_noticed(bench, monkeypatch):
    def refuse(worker_pool, task, *rest):
        return (
            Outcome(None, "no such scale")
            if task.spec.solver.params.get("scale") == 3
            else run(worker_pool, task, *rest)
        )

    run = WorkerPool.run
    monkeypatch.setattr(WorkerPool, "run", refuse)
    bench.write(
        "data.py", "def go(problem, scale=1):\n    problem([scale * float(open('x.txt').read())] * 2)"
    )
    prepare(bench, "{solver: data.py:go, tune: {scale: [2, 3]}}")
    for x in ("1", "-1"):
        bench.write("x.txt", x)
        said = tune(bench, "--workers", 1)
        assert "(scale=3)" in said and "no such scale" in said
        assert {record.best_x[0] for record in stored(bench)} == {int(x), 2 * int(x)}
    assert "x.txt" in said


def test_if_every_trial_fails_no_config_is_written(bench):
    prepare(bench, f"{{solver: climbs.walk:climb, params: {{pause: x}}, tune: {{{STEP}}}}}")
    assert "climb" in tune(bench, "--workers", 1, trials=2, status=1).splitlines()[-1]
    assert not (bench.folder / "out/tuned.yaml").exists()


def test_bad_input_and_a_dry_run_write_nothing(bench):
    bench.config()
    assert "line 5" in tune(bench, status=2)
    prepare(bench)
    assert "--trials" in tune(bench, trials=0, status=2)
    said = tune(bench, "--dry-run")
    assert "68 runs" in said and "5,440 evaluations" in said
    assert not (bench.folder / "out").exists()
    bench.write("out/tuned.yaml", "mine")
    assert "tuned.yaml" in tune(bench, status=2)
    assert [path.name for path in (bench.folder / "out").iterdir()] == ["tuned.yaml"]


def test_a_changed_function_is_noticed_though_nothing_is_left_to_compute(bench, monkeypatch):
    bench.write("plant.py", "import os\ndef cost(x):\n    return x @ x + float(os.environ['FIXED'])")
    cost = "[{function: plant.py:cost, bounds: [-5, 5]}]"
    prepare(bench, "{solver: pso, tune: {population: [5, 9]}}", functions=cost, instances=1)
    monkeypatch.setenv("FIXED", "0")
    tune(bench, "--workers", 1, trials=2)
    before = [record.best_f for record in stored(bench)]
    monkeypatch.setenv("FIXED", "100")
    assert "cost" in tune(bench, "--workers", 1, trials=2, status=2).splitlines()[-1]
    assert [record.best_f for record in stored(bench)] == before
    tune(bench, "--workers", 1, "--force", trials=2)
    assert [record.best_f - 100 for record in stored(bench)] == pytest.approx(before)


def test_the_suggested_command_computes_only_what_is_new_and_the_page_says_what_the_terminal_does(bench):
    def computed(sizes):
        entry = f"{{solver: pso, params: {{population: 80}}, tune: {{population: {sizes}}}}}"
        prepare(bench, f"{entry}, random_search", budget="{evaluations: 160}", instances=1)
        bench("run", "c.yaml", "--no-report")
        said = tune(bench, trials=3)
        (remark,) = (line for line in said.splitlines() if "end of the range" in line)
        assert remark in (bench.folder / "out/tuning.html").read_text("utf-8")
        return bench(*said.rpartition("coa-bench ")[2].split(), "--no-report")

    assert "Computing 2 runs of 6" in computed("{from: 10, to: 11}")
    assert "Computing 2 runs of 6" in computed("{from: 12, to: 13}")
    assert bench.stored("results/c-tuned") == 8 and bench.stored("results/c") == 4
