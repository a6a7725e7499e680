import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.solvers.rivals import ByHand


@pytest.mark.parametrize("rules", ["paper", "code"])
def test_each_whale_spirals_encircles_or_searches(rules):
    run = ByHand("woa", np.arange(60).reshape(30, 2) / 10 - 2, abs(np.arange(30) - 7), rules=rules)
    whales, prey, draw, moves = run.first.copy(), run.first[7], run.draws(), set()
    a, least_turn = 1.8, {"paper": -1, "code": -1.1}[rules]
    for whale in whales:
        if draw() >= 0.5:
            turn = least_turn + draw() * (1 - least_turn)
            whale[:] = abs(prey - whale) * np.exp(turn) * np.cos(2 * np.pi * turn) + prey
            moves.add("spiral")
            continue
        stride, weight, guide = 2 * a * draw() - a, 2 * draw(), prey
        if abs(stride) >= 1:
            guide = whales[int(draw() * 30)]
            if rules == "code":
                guide = whales[(draw(2) * 30).astype(int), [0, 1]]
        whale[:] = guide - stride * abs(weight * guide - whale)
        moves.add("encircle" if guide is prey else "search")
    assert len(moves) == 3
    assert_allclose(run.ask(spent=0.1), whales)


def test_the_prey_is_the_best_point_so_far():
    run = ByHand("woa", np.arange(20).reshape(20, 1), np.arange(20, 0, -1))
    run.ask()
    run.end_iteration([50] * 20)
    assert (run.ask(spent=1.0) == 19).sum() >= 5  # with a = 0, about half land on the prey
