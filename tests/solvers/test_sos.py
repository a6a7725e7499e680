import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.solvers.rivals import ByHand, ratio_to_2018_table


@pytest.mark.parametrize("seed", range(4))
def test_one_organisms_three_phases(seed):
    run = ByHand("sos", [[1, 2], [5, -4]], [9, 3], seed=seed)
    organism, best = run.first
    mutual, draw = np.array([3, -1]), run.draws()

    draw()  # the partner: there is only one
    factor = 1 + (draw() >= 0.5)
    moved = organism + draw(2) * (best - factor * mutual)
    assert_allclose(run.ask(), [moved])
    factor = 1 + (draw() >= 0.5)
    assert_allclose(run.ask([8]), [best + draw(2) * (best - factor * mutual)])

    # The partner's move was refused, so it is still the best, and best − partner is 0.
    assert_allclose(run.ask([4]), [moved])

    parasite = run.ask([8])[0]
    assert (parasite != moved).any()
    run.ask([1])
    assert_allclose(run.population.positions, [moved, parasite])
    assert run.population.values.tolist() == [8, 1]


def test_a_parasite_differs_in_one_to_all_coordinates_equally_often():
    run, changes = ByHand("sos", np.zeros((2, 4)), [0, 0]), []
    for _ in range(1000):
        batches = [run.ask([1]) for _ in range(8)]
        changes += [batches[3][0] != 0, batches[7][0] != 0]
        run.end_iteration([1])
    assert_allclose(np.bincount(np.sum(changes, axis=1)) / 2000, [0, 0.25, 0.25, 0.25, 0.25], atol=0.03)
    assert_allclose(np.mean(changes, axis=0), 2.5 / 4, atol=0.03)


def test_matches_the_2018_table_on_rotated_rastrigin(shared):
    assert 0.5 < ratio_to_2018_table(shared, "SOS", "sos", 10) < 2
