import shutil

import pytest

pytestmark = pytest.mark.slow

CODE = """
import functools, pathlib, subprocess, sys
import numpy as np

HERE = pathlib.Path(__file__).parent
sys.path.insert(0, str(HERE / "lib"))
from constants import CONSTANT

AT_IMPORT = float(open("import.txt").read())

PARTS = sum(float(part.read_text()) for part in (HERE / "parts").glob("*.txt"))
MAPPED = np.memmap("mapped.bin")

@functools.cache
def lazily():
    return np.loadtxt(HERE / "deep/er/lazy.csv")

def cost(x):
    return float(x @ x + AT_IMPORT + lazily() + CONSTANT + PARTS + MAPPED[0] - ord("0"))

def simulated(x):
    pathlib.Path("in.txt").write_text(str(x[0]))
    subprocess.run(["cp", "in.txt", "out.txt"], check=True)
    return float(open("out.txt").read()) + float(open("in.txt").read())

def edited_meanwhile(problem):
    problem([AT_IMPORT, 0])
    if problem.meta_data.problem_id == 2:
        subprocess.run("echo 3 > import.txt", shell=True, check=True)
"""
FILES = dict.fromkeys(["import.txt", "deep/er/lazy.csv", "parts/a.txt", "mapped.bin"], "{}")
FILES["lib/constants.py"] = "CONSTANT = {}"


@pytest.fixture
def bench(bench):
    bench.write("code.py", CODE)
    for name, text in FILES.items():
        bench.write(name, text.format(0))
    return bench


def test_an_edit_is_refused_by_name_and_force_leaves_no_old_run(bench):
    functions = "[{function: code.py:cost, bounds: [-5, 5]}]"
    bench.config(functions=functions, dimensions=2, runs=4)
    bench.run("--workers", 1)
    shutil.copytree(bench.folder / "out", bench.folder / "old")
    for name, text in FILES.items():
        bench.write(name, text.format(1000))
        assert name in bench.run(status=2)
        bench.write(name, text.format(0))
    bench.write("parts/notes.md", "")
    assert "already done" in bench.run()
    added = bench.write("parts/b.txt", "5")
    assert "parts/*.txt" in bench.run(status=2)
    added.unlink()

    moved = type(bench)(shutil.copytree(bench.folder, bench.folder.with_name(f"{bench.folder.name}-moved")))
    moved.write("deep/er/lazy.csv", "1000")
    assert "lazy.csv" in moved.run(status=2)
    assert "lazy.csv" in moved.run("--force", "--run", 1, status=2)
    moved.config(functions=functions, dimensions=2, algorithms="[{name: other, solver: mine.py:sample}]")
    assert "lazy.csv" in moved.run(status=2)
    moved.config(functions=functions, dimensions=2, runs=2)
    moved.run("--force", "--workers", 1)
    assert list(moved.runs().best_f // 100) == [10, 10]
    assert "lazy.csv" in moved("merge", "out", "old", "--output", "both", status=2)


def test_an_edit_during_the_sweep_stops_it(bench):
    bench.config(algorithms="[code.py:edited_meanwhile]", dimensions=2, runs=1)
    bench.run("--function", 1)
    assert "import.txt" in bench.run(status=2)
    assert bench.stored() == 1


def test_a_simulators_own_files_are_no_inputs(bench):
    functions = "[{function: code.py:simulated, bounds: [-5, 5]}]"
    bench.config(functions=functions, dimensions=2, budget="{evaluations: 3}")
    bench.run("--workers", 1)
    bench.write("out.txt", "7")
    assert "already done" in bench.run()
