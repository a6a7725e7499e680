import os
import resource
import shutil
import signal
import zipfile

import ioh
import psutil
import pytest

from tests.bench import finish, is_gone, wait_until

pytestmark = pytest.mark.slow

SLOW = "[{solver: mine.py:sample, params: {pause: 0.05}}]"
RUN = ("run", "c.yaml", "--output", "out", "--no-report", "--workers", 2)
JOURNAL = "out/store/runs.v1.journal"
SPINNER = """
import os, time

def solve(problem):
    if not os.fork():  # a simulator, say
        open("began", "w")
        time.sleep(1000)
    sum(range(10**15))  # one native call, which lets no other thread of its process run
"""
FRAGILE = """
import os, pathlib, signal

def solve(problem, how):
    problem([0.0] * problem.meta_data.n_variables)
    if problem.meta_data.problem_id == 2 and not pathlib.Path("mended").exists():
        if how == "raise":
            raise ValueError("no luck [/b]")
        if how == "die":
            os.kill(os.getpid(), signal.SIGKILL)
        if how == "exit":
            raise SystemExit(3)
        os.fork()
        while True:
            pass
"""


def kill(process):
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()


def test_killed_again_and_again_it_ends_with_the_bytes_of_an_unbroken_sweep(bench):
    bench.config(algorithms=SLOW, functions="1-2", runs=3)
    command = ("run", "c.yaml", "--workers", 2, "--output")
    bench("run", "c.yaml", "--output", "unbroken")
    whole, out = bench.outputs("unbroken"), bench.folder / "out"
    moments = [
        lambda: (out / "store").exists(),
        *(lambda count=count: bench.stored() >= count for count in (3, 12)),
        *(lambda name=name: (out / name).exists() for name in ("ioh", "tables")),
    ]
    for moment in moments:
        process = bench.start(*command, "out")
        wait_until(moment)
        before = bench.stored()
        kill(process)
        assert bench.stored() >= before
        for name, content in bench.outputs().items():
            assert name.rpartition("/")[2].startswith(".") or content == whole[name]
    bench(*command, "out")
    assert bench.outputs() == whole


@pytest.mark.parametrize(
    ("stop", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 130), (signal.SIGKILL, -9)]
)
def test_a_stopped_coordinator_leaves_no_worker(bench, stop, status):
    bench.write("spin.py", SPINNER)
    bench.config(algorithms="[spin.py:solve]")
    process = bench.start(*RUN)
    wait_until((bench.folder / "began").exists)
    workers = psutil.Process(process.pid).children(recursive=True)
    (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)
    text = finish(process, status)
    assert len(workers) > 2
    wait_until(lambda: all(map(is_gone, workers)))
    assert ("same command resumes" in text) == (status == 130)


@pytest.mark.parametrize(
    ("how", "cause"),
    [
        ("raise", "ValueError: no luck [/b] (fragile.py, line 7)"),
        ("die", "its worker died: Killed"),
        ("exit", "SystemExit: 3"),
        ("hang", "past the time limit of 2 s"),
    ],
)
def test_a_failure_costs_that_run_alone_and_is_retried(bench, how, cause):
    bench.write("fragile.py", FRAGILE)
    algorithms = f"[{{solver: fragile.py:solve, params: {{how: {how}}}}}]"
    bench.config(
        algorithms=algorithms, functions="1-3", dimensions=2, runs=1, time_limit=2 if how == "hang" else 200
    )
    assert cause in bench.run(status=1)
    runs = bench.runs()
    assert [cause in text for text in runs.cut_short] == [False, True, False]
    assert runs.evaluations[1] == 1 and runs.best_f[1] == ioh.get_problem(2, 1, 2)([0, 0])
    (traceback,) = (bench.folder / "out/store/tracebacks").iterdir() if how != "die" else [None]
    assert how == "die" or "fragile.py" in traceback.read_text().partition("\n")[2]
    if how == "raise":
        bench("report", "out")
        assert "no luck" in (bench.folder / "out/report.html").read_text()
    bench.write("mended", "")
    assert "Computing 1 run" in bench.run()
    assert list(bench.runs().cut_short) == ["", "", ""]
    assert not list((bench.folder / "out/store").glob("tracebacks/*"))


def test_a_solver_that_always_fails_stops_early_and_can_be_mended_without_force(bench):
    bench.write("bad.py", "def solve(problem):\n    print('tried', file=open('tries', 'a'))\n    1 / 0")
    bench.config(algorithms="[bad.py:solve, mine.py:sample]", runs=25)
    assert "'solve'" in bench.run("--workers", 2, status=1)
    assert len((bench.folder / "tries").read_text().split()) < 20
    assert len(bench.runs().query("cut_short == ''")) == 100
    bench.write("bad.py", "def solve(problem):\n    problem(problem.bounds.lb)")
    bench.run()
    assert len(bench.runs()) == 200


@pytest.mark.parametrize("stage", ["runs", "exports"])
def test_a_full_disk_is_a_clear_error_and_loses_nothing(bench, stage):
    bench.config(runs=20)
    bench.run(output="unbroken")
    if stage == "exports":
        shutil.copytree(bench.folder / "unbroken/store", bench.folder / "out/store")
    text = bench.run(status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (6000, 6000)))
    assert "File too large (out/" in text and "Stored runs are intact" in text
    assert bench.stored() > 0
    assert not (bench.folder / "out/runs.csv").exists()
    bench.run()
    assert bench.outputs() == bench.outputs("unbroken")


def test_a_folder_that_cannot_be_written_is_a_clear_error(bench):
    """A folder in the lock's place stops root too, whom permissions do not."""
    bench.config()
    bench.run("--function", 1)
    lock = bench.folder / "out/store/append.lock"
    lock.unlink(missing_ok=True)
    lock.mkdir()
    assert " out: " in bench.run(status=2)
    assert bench.stored() == 4


@pytest.mark.parametrize("damage", ["flipped", "cut", "zeroed start"])
def test_a_damaged_store_is_noticed_and_what_is_whole_is_kept(bench, damage):
    bench.config(runs=10)
    bench.run()
    whole, journal = bench.outputs(), bench.folder / JOURNAL
    data = bytearray(journal.read_bytes())
    if damage == "flipped":
        data[len(data) // 2] ^= 1
    elif damage == "cut":
        del data[-10:]
    else:
        data[:100] = bytes(100)
    journal.write_bytes(data)
    text = bench.run()
    assert "damaged" in text
    assert ("already done" if damage == "zeroed start" else "Computing 1 run") in text
    assert bench.outputs() == whole
    assert "damaged" not in bench.run()


@pytest.mark.parametrize(("x", "left"), [("1", 4), ("2", 1)])
def test_an_unfinished_force_loses_no_equal_run_and_mixes_no_different_one(bench, x, left):
    solver = "import os\ndef solve(problem):\n    problem([float(os.environ['X'])] * 2)\n"
    bench.write("moody.py", solver + "    os.environ['X'] += os.environ['THEN']")
    bench.config(algorithms="[moody.py:solve]", functions=1, dimensions=2, runs=4)
    bench.run(variables={"X": "1", "THEN": ""})
    bench.run("--force", "--workers", 1, status=1, variables={"X": x, "THEN": "spoilt"})
    finished = bench.runs().query("cut_short == ''")
    assert (len(finished), finished.best_f.nunique()) == (left, 1)


def test_damaged_or_deleted_outputs_are_written_again(bench):
    bench.config()
    bench.run()
    whole = bench.outputs()
    first, second, *_ = sorted((bench.folder / "out/ioh").rglob("*.dat"))
    first.unlink()
    second.write_text("spoilt")
    bench.write("out/store/logs.json", "[")
    bench.run()
    assert bench.outputs() == whole


def test_two_commands_at_once_on_a_new_folder(bench):
    bench.config(algorithms=SLOW, functions="1-3", runs=4)
    for process in [bench.start(*RUN, "--function", functions) for functions in ("1-2", "2-3")]:
        finish(process)
    bench.run(output="alone")
    assert bench.outputs() == bench.outputs("alone")


def test_folders_from_two_machines_merge_and_conflicts_are_named(bench):
    bench.config()
    bench.run(output="whole")
    bench.run("--function", 1, output="a")
    bench.run("--dimension", 2, output="b")
    bench.run("--function", 2, output="out")
    assert "Added 4 runs" in bench("merge", "a", "b", "--output", "out", "--no-report")
    assert bench.outputs() == bench.outputs("whole")
    bench.config(seed=9)
    bench.run("--function", 2, output="odd")
    text = bench("merge", "a", "odd", "--output", "never", status=2)
    assert "a and odd" in text and "sample: the seed: 0 → 9" in text
    assert not (bench.folder / "never").exists()


def test_merging_refuses_two_results_for_one_run(bench):
    bench.write("moody.py", "import os\ndef solve(problem):\n    problem([float(os.environ['X'])] * 2)")
    bench.config(algorithms="[moody.py:solve]", dimensions=2)
    for x in "12":
        bench.run(output=x, variables={"X": x})
    assert "solve, bbob F1, dimension 2, instance 1, run 1" in bench("merge", 1, 2, "--output", "m", status=2)


def test_other_files_are_never_touched(bench):
    bench.config()
    theirs = bench.write("out/runs.csv", "mine")
    assert "runs.csv" in bench.run(status=2)
    assert bench.outputs() == {"runs.csv": b"mine"}
    theirs = theirs.rename(theirs.with_name("notes.txt"))
    bench.run()
    later = bench.write("out/ioh/sample/notes.txt", "mine")
    bench.config(seed=1)
    bench.run("--force")
    assert theirs.read_text() == later.read_text() == "mine"
    assert not [
        name for name in zipfile.ZipFile(bench.folder / "out/iohanalyzer.zip").namelist() if "notes" in name
    ]


def test_a_name_cannot_lead_outside_the_results(bench):
    bench.config(name="c.yaml")
    with (bench.folder / "c.yaml").open("a") as config:
        config.write("name: ../../up\n")
    bench("run", "c.yaml", "--no-report")
    assert len(list(bench.folder.glob("results/*/runs.csv"))) == 1


def test_a_folder_from_a_later_format_is_refused(bench):
    bench.config()
    bench.write("out/store/runs.v2.journal", "")
    assert "newer" in bench.run(status=2)
