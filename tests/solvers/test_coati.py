import numpy as np
import pytest
from numpy.testing import assert_allclose

from coa_bench.problems import get_problem
from tests.solvers.rivals import ByHand, final_errors


@pytest.mark.parametrize("iguana_value", [0, 9])
@pytest.mark.parametrize(("rules", "draws"), [("paper", 2), ("code", 1)])
def test_two_iterations_of_two_coatis(rules, draws, iguana_value):
    run = ByHand("coati", [[1, 2], [60, -4]], [5, 3], rules=rules)
    (climber, best), draw = run.first, run.draws()
    for t in (1, 2):
        weight = 1 + (draw() >= 0.5)
        climbed = climber + draw(draws) * (best - weight * climber)
        iguana = np.full(2, -100) + 200 * draw(draws)
        assert_allclose(run.ask(), [climbed, iguana])

        weight = 1 + (draw() >= 0.5)
        chased = best + draw(draws) * (iguana - weight * best if iguana_value < 3 else best - iguana)
        assert_allclose(run.ask([9, iguana_value]), [chased.clip(-100, 100)])

        r, edge = draw((2, draws, 2)), 100 / t if rules == "code" else 100
        escaped = run.first + (1 - 2 * r[..., 0]) * (-100 + 200 * r[..., 1]) / t
        assert_allclose(run.ask([9]), escaped.clip(-edge, edge))
        run.end_iteration([9, 9])


def test_each_coati_keeps_only_its_own_improvements():
    run = ByHand("coati", [[1], [2], [3]], [5, 5, 5])
    climbed = run.ask()[0]
    chased = run.ask([4, 0, 0])[1]
    escaped = run.ask([6, 3])[1]
    run.end_iteration([4, 2, 3])
    assert_allclose(run.population.positions, [climbed, escaped, chased])


def test_solves_rastrigin_in_100_dimensions_as_ru_reports():
    assert final_errors("coati", get_problem("classic", "Rastrigin", 100), 1, iterations=500)[0] <= 4.74e-11
