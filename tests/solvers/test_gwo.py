import ioh
import numpy as np
import pytest
from niapy.algorithms.basic import GreyWolfOptimizer
from numpy.testing import assert_allclose
from scipy.stats import mannwhitneyu

from tests.solvers.rivals import ByHand, final_errors, niapy_errors, ratio_to_2018_table

WOLVES, VALUES = [[0], [3], [6], [30]], [4, 3, 2, 1]


def test_a_wolf_goes_to_the_mean_of_three_steps():
    run = ByHand("gwo", WOLVES, VALUES)
    leaders, a, r = np.array([30, 6, 3]), 1.5, run.draws()((4, 3, 2))
    steps = leaders - (2 * a * r[..., 0] - a) * abs(2 * r[..., 1] * leaders - run.first)
    assert_allclose(run.ask(spent=0.25)[:, 0], steps.mean(axis=1))


@pytest.mark.parametrize(("rules", "followers"), [("paper", 30 + 6), ("code", 6 + 3)])
def test_a_beaten_alpha_is_demoted_or_forgotten(rules, followers):
    run = ByHand("gwo", WOLVES, VALUES, rules=rules)
    alpha = run.ask()[0, 0]
    run.end_iteration([0, 9, 9, 9])
    assert_allclose(run.ask(spent=1.0), (alpha + followers) / 3)  # a = 0


def test_ends_as_niapy_does():
    problem = ioh.get_problem(1, 1, 5)
    ours = final_errors("gwo", problem, 200, {"population": 20, "rules": "code"}, evaluations=600)
    theirs = niapy_errors(GreyWolfOptimizer, problem, 40, 600, population_size=20)
    assert mannwhitneyu(ours, theirs).pvalue > 0.01


def test_matches_the_2018_table_on_schwefel_1_2(shared):
    assert 0.5 < ratio_to_2018_table(shared, "GWO", "gwo", 2, {"rules": "code"}) < 2
