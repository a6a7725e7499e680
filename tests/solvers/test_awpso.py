import numpy as np
from numpy.testing import assert_allclose

from coa_bench.problems import get_problem
from tests.solvers.rivals import ByHand, final_errors


def test_the_pulls_follow_the_sigmoid_of_the_distance():
    # a = ln(3) / 5, so F(5) = 0.5 · 3/4 + 1.5.
    run = ByHand("awpso", [[3, 4], [0, 0]], [2, 1], inertia=0, final_inertia=0, steepness=np.log(3) / 1000)
    social = run.draws()(4)[1::2]
    moved = run.ask()[0]
    assert_allclose(moved, [3, 4] - 1.875 * social * [3, 4])

    run.end_iteration([9, 9])
    r, gaps = run.draws()((2, 2)).T, np.array([[3, 4] - moved, -moved])
    pulls = 0.5 / (1 + 3 ** (-np.linalg.norm(gaps, axis=1, keepdims=True) / 5)) + 1.5
    assert_allclose(run.ask()[0], moved + (pulls * r * gaps).sum(axis=0))


def test_the_inertia_falls_from_nine_to_four_tenths():
    run = ByHand("awpso", [[0], [0]], [1, 1], height=0, base=0)
    first = run.ask()
    run.end_iteration([1, 1])
    assert_allclose(run.ask(spent=0.5) - first, 0.65 * first)


def test_matches_the_course_report():
    assert final_errors("awpso", get_problem("classic", "Rastrigin", 6), 5, iterations=5000).max() < 1e-6
    errors = final_errors("awpso", get_problem("classic", "Schwefel_2_26", 6), 10, iterations=5000)
    assert abs(errors.mean() - 272.5) < 3 * 178.9 / np.sqrt(10)  # the report's mean and deviation
