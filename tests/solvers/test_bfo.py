import ioh
import numpy as np
import pytest
from niapy.algorithms.basic import BacterialForagingOptimization
from numpy.testing import assert_allclose
from scipy.stats import mannwhitneyu

from tests.solvers.rivals import ByHand, final_errors, niapy_errors


def test_a_bacterium_swims_on_while_its_cost_falls():
    run = ByHand("bfo", [[0, 0], [5, 5]], [9, 9], swim_steps=2)
    turns = 2 * run.draws()((2, 2)) - 1
    strides = 0.1 * turns / np.linalg.norm(turns, axis=1, keepdims=True)
    assert_allclose(run.ask(), run.first + strides)
    assert_allclose(run.ask([10, 8]), [5 + 2 * strides[1]])
    assert_allclose(run.ask([7]), [5 + 3 * strides[1]])
    run.end_iteration([6])
    assert run.population.values.tolist() == [10, 6]  # a bad tumble is not undone


def test_the_half_with_the_lowest_summed_cost_splits():
    run = ByHand("bfo", [[0], [10], [20], [30]], [9, 1, 2, 8], swim_steps=0, chemotactic_steps=1)
    moved = run.ask()
    run.end_iteration([1, 4, 5, 3])  # the sums are 10, 5, 7 and 11
    assert_allclose(run.population.positions, moved[[2, 1, 2, 1]])
    assert run.population.values.tolist() == [5, 4, 5, 4]


def test_dispersal_follows_the_last_reproduction():
    run = ByHand("bfo", [[0], [0]], [1, 1], swim_steps=0, chemotactic_steps=2, reproductions=3, dispersal=1)
    for _ in range(5):
        run.ask()
        run.end_iteration([1, 1])
    run.ask()
    places = -100 + 200 * run.draws()(4)[1::2]
    assert_allclose(run.ask([1, 1])[:, 0], places)
    run.end_iteration([3, 4])
    assert_allclose(run.population.positions[:, 0], places)


@pytest.mark.parametrize(("value", "swimmers"), [(0.009, 2), (0.01, 0)])
def test_swarming_adds_the_cells_signals_to_the_cost(value, swimmers):
    # A step of 0.1 from a lone cell's place changes J_cc by 0.1 (e^−0.1 − e^−0.002) = −0.0093.
    run = ByHand("bfo", [[-50], [50]], [0, 0], swarming=True)
    run.ask()
    assert len(run.ask([value, value])) == swimmers


def test_ends_as_niapy_does_without_swimming():
    """NiaPy's swim is not Passino's: it compares each step with the cost before the tumble."""
    problem = ioh.get_problem(1, 1, 5)
    params = {"population": 20, "swim_steps": 0, "chemotactic_steps": 3, "reproductions": 4, "step": 0.5}
    theirs = niapy_errors(
        BacterialForagingOptimization,
        problem,
        40,
        800,
        population_size=20,
        n_swim=0,
        n_chemotactic=3,
        step_size=0.5,
        swarming=False,
    )
    assert mannwhitneyu(final_errors("bfo", problem, 200, params, evaluations=800), theirs).pvalue > 0.01
