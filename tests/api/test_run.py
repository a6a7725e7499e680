"""`coa_bench.run` with a dict, as a notebook calls it."""

import functools
import linecache
import random
import threading

import numpy as np
import pandas as pd
import pytest

import coa_bench
from coa_bench.user_code.code import UserCode

CELL = """
import dataclasses, functools
import numba, numpy as np, pandas as pd
from random import random
from scipy.stats import norm

PRIOR = norm(1, 2)

class Shifted:
    model_offset = 0.0

    def __init__(self, function, by):
        functools.update_wrapper(self, function)
        self.by = by

    def __call__(self, x):
        return self.__wrapped__(x) + self.by + self.model_offset + PRIOR.rvs() + random()

SHIFT = np.array([1.0, 2.0])
TABLE = pd.DataFrame({"w": [1.0, 3.0]}, index=["a", "b"])
WORDS = {"one", "two", "three"}

@dataclasses.dataclass
class Scale:
    factor: float = 2.0

    def of(self, value):
        return self.factor * value

@functools.cache
def depth(n):
    return 0 if n == 0 else 1 + depth(n - 1)

@numba.njit
def square(x):
    return x * x

def make(offset):
    return lambda x: Scale().of(sum(square.py_func(x - SHIFT) * TABLE.w)) + offset + depth(3) - len(WORDS)

cost = Shifted(make(5.0), 7.0)
"""


def executed(source, file):
    scope = {"__name__": "__main__"}
    linecache.cache[file] = (len(source), None, source.splitlines(keepends=True), file)
    exec(compile(source, file, "exec"), scope)
    return scope["cost"]


def sample(problem, rng, count=1):
    while True:
        problem(rng.uniform(-5, 5, (count, problem.meta_data.n_variables)))


def test_a_cell_run_again_is_the_same_code():
    first, again = executed(CELL, "<cell 1>"), executed("\n# a remark\n" + CELL, "<cell 7>")
    before = UserCode.of(first)
    first(np.zeros(2))
    assert UserCode.of(again).digest == before.digest
    values = []
    for function in (first, before.load()):
        np.random.seed(1)
        random.seed(1)
        values.append(function(np.zeros(2)))
    assert values[0] == values[1]


@pytest.mark.parametrize(
    "edit",
    [
        ("[1.0, 2.0]", "[1.0, 2.5]"),
        ("[1.0, 3.0]", "[1.0, 4.0]"),
        ('"three"', '"three", "four"'),
        ("float = 2.0", "float = 3.0"),
        ("self.factor * value", "self.factor + value"),
        ("1 + depth", "2 + depth"),
        ("7.0", "8.0"),
        ("offset = 0.0", "offset = 1.0"),
        ("norm(1, 2)", "norm(1, 3)"),
        ("x * x", "x * x * x"),
        ("make(5.0)", "make(6.0)"),
    ],
    ids=str,
)
def test_other_code_or_captured_values_are_other_code(edit):
    assert (
        UserCode.of(executed(CELL, "<a>")).digest != UserCode.of(executed(CELL.replace(*edit), "<a>")).digest
    )


def test_callables_run_on_workers_and_a_change_is_refused(tmp_path):
    def run(count, cost=lambda x: float(x @ x)):
        config = {
            "functions": [{"function": cost, "name": "cost", "bounds": np.array([[-5, 5]] * 2)}],
            "runs": 3,
            "budget": {"evaluations": 2e1},
            "algorithms": [{"name": "Mine", "solver": functools.partial(sample, count=count)}],
        }
        return coa_bench.run(config, tmp_path, workers=2, report=False, quiet=True)

    runs = run(2)
    points = np.random.default_rng(runs.seed[0]).uniform(-5, 5, (20, 2))
    assert runs.best_f[0] == min(x @ x for x in points) and list(runs.evaluations) == [20] * 3
    pd.testing.assert_frame_equal(run(2), runs)
    with pytest.raises(coa_bench.InputError, match="code of sample"):
        run(4)
    with pytest.raises(coa_bench.InputError, match="cost's code"):
        run(2, lambda x: 0.0)


def test_a_dict_means_what_the_file_does(bench):
    bench.config(functions="[1-2, 8]", dimensions=2, runs=1, budget="{evaluations: 50, target: 1e-8}")
    bench.run("--workers", 1)
    config = {
        "name": "c",
        "functions": ["1-2", np.int64(8)],
        "dimensions": range(2, 3),
        "budget": {"evaluations": 50, "target": 1e-8},
        "algorithms": [{"solver": f"{bench.folder / 'mine.py'}:sample"}],
    }
    runs = coa_bench.run(config, bench.folder / "dict", workers=1, report=False, quiet=True)
    assert list(runs.best_f) == list(bench.runs().best_f)


@pytest.mark.parametrize(
    ("keys", "told"),
    [
        ({"runs": 0}, r"config\['runs'\]: runs cannot be 0"),
        ({"dimension": 2}, "Did you mean 'dimensions'"),
        ({"functions": [abs]}, "needs its bounds"),
        ({"algorithms": [{"solver": sample, "params": {"count": len}}]}, "functools.partial"),
        ({"algorithms": [functools.partial(sample, count=threading.Lock())]}, "cannot be sent to workers"),
        ({"algorithms": [lambda: 0]}, "It gets the problem"),
    ],
)
def test_a_bad_dict_is_refused_by_its_key(tmp_path, keys, told):
    config = {"functions": 1, "dimensions": 2, "budget": {"evaluations": 9}, "algorithms": ["pso"]}
    with pytest.raises(coa_bench.InputError, match=told):
        coa_bench.run(config | keys, tmp_path / "out")
    assert not (tmp_path / "out").exists()
