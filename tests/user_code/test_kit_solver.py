"""A user's kit solver with a student's mistakes. Most run as plain Python, which spares the compiling."""

import random

import numpy as np
import pytest

from coa_bench import InputError, kit
from coa_bench.config.load import load_config
from coa_bench.engine.budget import Budget
from coa_bench.engine.ledger import Ledger
from coa_bench.experiment.execute import execute
from coa_bench.experiment.plan import Selection, Task, select
from coa_bench.user_code.code import UserCode
from coa_bench.user_code.kit_solver import KitSolver
from tests.solvers.rivals import Recorder

SOLVER = """from coa_bench import kit
class Mine(kit.PopulationSolver):
    population: int = 4
    def start(self, search):
        members = kit.Population.empty(self.population, search.dimension)
        return walk(search, members.positions, members.values), members
# plain
def walk(search, x, values):
    yield len(x)
    yield kit.END_OF_ITERATION
    while kit.running(search):
        yield 4
        yield 0
"""
COMPILED = {"# plain": "@kit.compiled"}


def run(bench, edits, budget="{iterations: 5}", params="{}"):
    text = SOLVER
    for old, new in edits.items():
        assert old in text
        text = text.replace(old, new)
    bench.write("walker.py", text)
    config = bench.config(
        algorithms=f"[{{solver: walker.py:Mine, params: {params}}}]", functions=1, dimensions=2, budget=budget
    )
    (cell,) = select(load_config(config), Selection())
    return execute(Task(cell.spec, cell.run_ids[0]))


def test_harmless_liberties_give_the_right_run(bench):
    assert run(bench, {"kit.running(search)": "True"}).evaluations == 24
    assert run(bench, {"yield 0": "pass"}, "{evaluations: 999}").evaluations == 999
    with pytest.raises(InputError, match="'population'"):  # the class has no name
        run(bench, {}, params="{populaton: 3}")


@pytest.mark.parametrize(
    ("edits", "line", "words"),
    [
        ({"while kit.running(search)": "for _ in range(2)"}, 8, "ended before its budget"),
        ({"yield 0": "pass"}, 12, "Yield END_OF_ITERATION"),
        ({"yield 4": "yield 5"}, 12, "yielded 5, but its batch has 4 rows"),
        ({"yield 4": "pass", "yield 0": "pass"}, 11, "would never end"),
        ({"yield 4": "yield 1 / 0"}, 12, "ZeroDivisionError"),
        ({"), members": ")"}, 4, "must return a generator and a kit.Population"),
        ({"self.population,": "self.populaton,"}, 5, "AttributeError"),
        ({", search.dimension)": ", 7)"}, 4, "a row for each member"),
        (COMPILED | {"yield 4": "yield 1 + int(10 ** -len(x))"}, 8, "Write 10.0"),
        (COMPILED | {"yield 4": "yield search.dimension"}, 12, "dimension.* cannot compile"),
        (
            COMPILED | {"yield 4": "kit.accept_all(search, x)"},
            12,
            r"'values', .* \(search, positions, values\)",
        ),
        (COMPILED | {"yield 4": "kit.accept(search, 0, x, values, 4)"}, 8, "IndexError.*NUMBA_DISABLE_JIT"),
    ],
)
def test_a_mistake_is_told_at_its_line(bench, edits, line, words):
    with pytest.raises(InputError, match=rf"walker.py, line {line}: .*{words}") as caught:
        run(bench, edits)
    assert len(str(caught.value)) < 400


def test_a_helper_that_python_calls_checks_its_indices_too():
    memory = np.zeros((3, 2))
    with pytest.raises(IndexError):
        kit.copy_row(np.ones((1, 2)), 0, memory[:2], 2)
    assert not memory.any()


def test_the_seed_decides_numbas_random_numbers_in_a_class_that_has_no_file():
    @kit.compiled
    def draw(search):
        while kit.running(search):
            search.points[0, 0], search.points[0, 1] = np.random.random(), random.random()
            yield 1

    class Draws(kit.PopulationSolver):
        population: int = 1

        def start(self, search):
            return draw(search), kit.Population(search.points, search.values)

    def points(seed):
        problem = Recorder(lambda rows: rows[:, 0], [0, 0], [1, 1])
        solver.solve(problem, Ledger(problem, Budget(evaluations=3)), seed)
        return problem.points

    solver = KitSolver(code=UserCode.of(Draws), given={})
    assert np.array_equal(points(1), points(1)) and not np.isin(points(1), points(2)).any()


def arithmetic(pack, k):
    x = pack[1]
    pack -= pack[0]
    x += x[::-1]
    np.add(pack, pack[1], pack)
    pack[2] **= 2
    return pack, np.abs(x) ** 1.5 + x**3, pow(x[0], -k), np.arange(3) ** k, pow(2, k)


def test_overlapping_arithmetic_and_powers_give_numpys_result_or_fail():
    compiled = kit.compiled(arithmetic)
    for k in range(20):
        ours, numpys = (call(np.random.default_rng(k).random((3, 5)), k) for call in (compiled, arithmetic))
        assert all(map(np.array_equal, ours, numpys))
    for k in (-1, 64):
        with pytest.raises(OverflowError):
            compiled(np.eye(3), k)
