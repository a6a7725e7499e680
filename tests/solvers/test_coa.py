"""Each step of COA on packs small enough to check by hand."""

from collections import Counter

import ioh
import numpy as np
import pytest

from coa_bench import COA, InputError
from coa_bench.engine.rng import seeded
from coa_bench.engine.search import Search, Space
from coa_bench.solvers.coa.birth import pick_victim, propose_pup, settle_pup
from coa_bench.solvers.coa.migration import migrate_each, pick_pack, swap
from coa_bench.solvers.coa.social_update import find_alpha_and_tendency, pick_partners, propose_move
from coa_bench.solvers.coa.solver import Coa
from coa_bench.solvers.coa.state import State
from coa_bench.user_code.callables import wrap_function


def scene(positions, values=0, sizes=None, box=100.0, **params):
    dimension = len(positions[0])
    search = Search.create(Space(*(np.full(dimension, edge) for edge in (-box, box) * 2)), 1, seed=0)
    coa = Coa(**params)
    state = State.create(sizes or [len(positions)], dimension, coa.max_pack_size)
    state.positions[:], state.values[:] = positions, values
    return search, state, coa.rules(search.rng, dimension)


@pytest.mark.parametrize(
    ("count", "tendency", "expected"),
    [(3, "median", [2, 20]), (3, "rank", [9, 20]), (4, "median", [3, 25]), (4, "rank", [5, 15])],
)
def test_alpha_and_tendency(count, tendency, expected):
    _, state, rules = scene(
        [[1, 10], [2, 30], [9, 20], [4, 70]][:count], [7, 1, 5, 8][:count], tendency=tendency
    )
    find_alpha_and_tendency(state, rules, 0)
    assert (state.alphas[0], state.tendencies[0].tolist()) == (1, expected)


@pytest.mark.parametrize(("order", "expected"), [("best_first", [1, 0, 2]), ("standing", [0, 1, 2])])
def test_order_of_moves(order, expected):
    _, state, rules = scene([[0], [0], [0]], [5, 1, 5], order=order)
    find_alpha_and_tendency(state, rules, 0)
    assert state.members[0, :3].tolist() == expected


def test_a_move_follows_equation_12_and_is_clipped():
    search, state, rules = scene([[0, 9], [4, -9], [2, 9]], box=10, weights=(0.5, 0.25))
    tried, state.alphas[0], state.tendencies[0] = set(), 2, [8, 9]
    for _ in range(30):
        propose_move(search, state, rules, 0, 0, 0)
        tried.add(tuple(search.points[0]))
    # Partners (1, 2): 0 + (2 - 4) / 2 + (8 - 2) / 4. Partners (2, 1): 0 + 0 + (8 - 4) / 4.
    # Both pass 10 in x2.
    assert tried == {(0.5, 10), (1, 10)}


def test_partners():
    rng = seeded(0)
    assert {pick_partners(rng, 4, 1, True) for _ in range(200)} == {
        (0, 2),
        (0, 3),
        (2, 0),
        (2, 3),
        (3, 0),
        (3, 2),
    }
    assert len({pick_partners(rng, 3, 1, False) for _ in range(200)}) == 9


def test_weights_are_drawn_once_a_run_in_the_thesis():
    first, second = (Coa(preset="thesis").rules(seeded(seed), 2) for seed in (1, 2))
    assert 0 <= first.alpha_weight != second.alpha_weight >= 0


@pytest.mark.parametrize(
    ("birth", "dimension", "stray_share"),
    [("scatter", 10, 0.8 * 0.1), ("scatter", 2, 0), ("scatter", 1, 1), ("printed", 10, 0.81 * 0.45)],
)
def test_share_of_a_pup_that_is_random(birth, dimension, stray_share):
    search, state, rules = scene([[parent] * dimension for parent in (1, 2, 3)], birth=birth)
    pups = []
    for _ in range(3000):
        propose_pup(search, state, rules, 0, 0)
        pups.append(search.points[0].copy())
    assert (~np.isin(pups, [1, 2, 3])).mean() == pytest.approx(stray_share, abs=0.015)
    if birth == "scatter" and dimension > 1:
        assert all(len(set(pup) & {1, 2, 3}) == 2 for pup in pups)


def test_the_oldest_of_the_worse_dies_and_the_pup_keeps_its_value():
    search, state, rules = scene([[0], [1], [2], [3]], [1, 6, 7, 9])
    state.ages[:] = [9, 4, 4, 2]
    assert [pick_victim(state, 0, value) for value in (0.0, 5.0, 7.0, 9.0)] == [0, 2, 3, -1]
    search.points[0], search.values[0] = 42, 5
    settle_pup(search, state, rules, 0, 0)
    assert (state.positions[2, 0], state.values[2], state.ages[2]) == (42, 5, 0)


@pytest.mark.parametrize(("preset", "value"), [("thesis", 9), ("paper", 1)])
def test_a_lone_coyote(preset, value):
    search, state, rules = scene([[0]], [1], preset=preset)
    search.values[0] = 9
    settle_pup(search, state, rules, 0, 0)
    assert state.values[0] == value


@pytest.mark.parametrize(("migration", "chance"), [("swap", 0.005 * 25), ("swap_each_turn", 0.005 * 10 / 2)])
def test_swaps(migration, chance):
    search, state, rules = scene([[0]] * 10, sizes=[5, 5], migration=migration)
    for _ in range(8000):
        swap(search.rng, state, rules)
    assert state.events[1] / 2 / 8000 == pytest.approx(chance, rel=0.15)
    assert [sorted(np.flatnonzero(state.homes == pack)) for pack in (0, 1)] == np.sort(
        state.members[:2, :5]
    ).tolist()


@pytest.mark.parametrize(("even", "weights"), [(True, [4 / 7, 2 / 7, 1 / 7]), (False, [0, 0.5, 0.5])])
def test_where_a_migrant_goes(even, weights):
    rng = seeded(0)
    picks = Counter(pick_pack(rng, np.array([0, 1, 3]), 3, even) for _ in range(8000))
    assert [picks[pack] / 8000 for pack in range(3)] == pytest.approx(weights, abs=0.02)


@pytest.mark.parametrize("migration", ["even", "equal"])
def test_a_migrant_founds_a_pack_when_its_pick_is_full(migration):
    search, state, rules = scene(
        [[0]] * 6, sizes=[2, 2, 2], migration=migration, max_pack_size=2, eviction_probability=1
    )
    for _ in range(200):
        migrate_each(search.rng, state, rules)
        packs = state.pack_count[0]
        assert state.sizes.max() <= 2
        assert sorted(c for pack in range(packs) for c in state.members[pack, : state.sizes[pack]]) == [
            *range(6)
        ]
    assert packs > 3


@pytest.mark.parametrize(("preset", "expected"), [("paper", 100 + 3 * 120), ("opytimizer", 100 + 3 * 100)])
def test_evaluations_of_an_iteration(preset, expected):
    problem = ioh.get_problem(1, 1, 2)
    COA(preset, iterations=3)(problem)
    assert problem.state.evaluations == expected


@pytest.mark.parametrize("box", [(-5, 5), (2, 3)])
def test_the_first_population_fills_the_box(box):
    seen = []
    COA(evaluations=100, seed=0)(wrap_function(lambda x: seen.append(x.copy()) or 0.0, [box] * 4))
    shares = (np.array(seen) - box[0]) / (box[1] - box[0])
    assert 0 <= shares.min(axis=0).max() < 0.1 and 0.9 < shares.max(axis=0).min() <= 1


@pytest.mark.parametrize(
    ("params", "sizes"),
    [
        ({"packs": 3}, [5, 5, 5]),
        ({"population": 11}, [6, 5]),
        ({"population": 12, "packs": 4}, [3, 3, 3, 3]),
        ({"preset": "thesis", "packs": 2, "pack_size": 4}, [4, 4]),
        ({"preset": "thesis", "population": 4}, [4]),
    ],
)
def test_any_two_sizes_decide_the_third(params, sizes):
    assert Coa(**params).first_pack_sizes(seeded(0)) == sizes


def test_the_thesis_draws_its_pack_sizes():
    *drawn, rest = Coa(preset="thesis").first_pack_sizes(seeded(0))
    assert set(drawn) == set(range(5, 11)) and sum(drawn) + rest == 200


@pytest.mark.parametrize(
    "params", [{"pack_size": 2}, {"population": 9, "packs": 2, "pack_size": 7}, {"paks": 2}]
)
def test_impossible_parameters_are_refused(params):
    with pytest.raises(InputError):
        COA(**params)
