import numpy as np
import pytest
from scipy import stats

from coa_bench import analysis
from coa_bench.analysis.significance import holm
from coa_bench.logs.batch import Objective
from coa_bench.report import mean_std
from coa_bench.support.errors import InputError
from tests.analysis.samples import batch, ending_at, findings_of, write_store


def test_holm_gives_the_corrected_values_of_the_2018_paper():
    """Table V, left half, shuffled."""
    printed = [2.21e-4, 7.31e-33, 1.97e-4, 1.61e-19, 1.29e-17, 2.81e-24]
    np.testing.assert_allclose(
        holm([2.21e-4, 1.22e-33, 9.85e-5, 4.04e-20, 4.31e-18, 5.62e-25]), printed, rtol=5e-3
    )
    assert holm([0.6, 0.011, 0.01, 0.7]).tolist() == pytest.approx([1, 0.04, 0.04, 1])


@pytest.fixture(scope="module")
def three(tmp_path_factory):
    """Every run of `good` beats every run of `middle`, and those beat `bad`'s, on eight functions."""
    rng = np.random.default_rng(3)
    scales = {"middle": 1e-2, "good": 1e-4, "bad": 1.0}
    runs = {(a, f, 2): ending_at(*scales[a] * rng.uniform(1, 9, 5)) for a in scales for f in range(1, 9)}
    return analysis.load(write_store(tmp_path_factory.mktemp("three"), runs))


def two_ranks_differ_by(least):
    """The chance, in eight cells of three algorithms."""
    sums = sum(np.ix_(*[[-2, -1, -1, 1, 1, 2]] * 8))
    return np.mean(np.abs(sums) >= least)


def test_three_solved_runs_do_not_beat_three_unsolved_ones(tmp_path):
    runs = {("a", 1, 2): ending_at(0, 0, 0), ("b", 1, 2): ending_at(5, 5, 5)}
    row = analysis.cell_tests(analysis.load(write_store(tmp_path, runs))).iloc[0]
    assert (row["p"], row["uncorrected"], row["too_few_runs"]) == (pytest.approx(0.1), "tie", True)


def test_verdicts_are_the_controls(three):
    cells = analysis.cell_tests(three)
    assert cells["p"].tolist() == pytest.approx([2 / 252] * 16)  # two of the 10-choose-5 orders
    assert cells["p_holm"].tolist() == pytest.approx([4 / 252] * 16)
    table = analysis.control_tests(three).set_index("algorithm")
    assert table.loc["good", ["wins", "ties", "losses", "runs", "verdict"]].tolist() == [0, 0, 8, 5, "loss"]
    assert table.loc["bad", ["wins", "ties", "losses", "verdict"]].tolist() == [8, 0, 0, "win"]
    assert table["wilcoxon_p_holm"].tolist() == pytest.approx([2 * 2 / 2**8] * 2)
    assert table["friedman_p"].tolist() == pytest.approx([two_ranks_differ_by(8)] * 2)
    strict = analysis.control_tests(three, alpha=0.01)
    assert strict[["ties", "uncorrected_wins", "uncorrected_losses"]].to_numpy().tolist() == [
        [8, 0, 8],
        [8, 8, 0],
    ]


def test_friedman_and_the_critical_difference(three):
    row = analysis.friedman(three).iloc[0]
    assert row["chi_square"] == pytest.approx(16)
    assert row["p"] == pytest.approx(6 / 6**8)  # all eight cells have one order
    assert row["critical_difference"] == pytest.approx(2.343 * 0.5, abs=1e-3)  # Demšar 2006, Table 5
    by_group = analysis.mean_ranks(three, "group").query("algorithm == 'bad'")
    assert by_group[["mean_rank", "best_in", "cells"]].to_numpy().tolist() == [[3, 0, 5], [3, 0, 3]]


def test_four_functions_get_no_overall_test(three):
    results = three.select(algorithms=["good", "bad"], functions=range(1, 5))
    assert analysis.friedman(results)[["p", "critical_difference"]].isna().all(axis=None)
    assert analysis.control_tests(results).filter(like="_p").isna().all(axis=None)


def test_the_control_is_found_in_any_case_or_refused(three):
    assert set(analysis.control_tests(three, "GOOD")["verdict"]) == {"win"}
    with pytest.raises(InputError, match="'good'"):
        analysis.cell_tests(three, "god")


def test_algorithms_that_solve_everything_tie(tmp_path):
    runs = {
        (a, f, 2): ending_at(*[error] * 9)
        for a, error in zip("abc", (0, 1e-12, 1e-9), strict=True)
        for f in range(1, 8)
    }
    results = analysis.load(write_store(tmp_path, runs))
    assert analysis.friedman(results)["p"].item() == 1
    assert analysis.control_tests(results)[["ties", "wilcoxon_p"]].to_numpy().tolist() == [[7, 1], [7, 1]]


def test_ranks_can_go_by_the_median(tmp_path):
    results = analysis.load(
        write_store(tmp_path, {("a", 1, 2): ending_at(1, 1, 90), ("b", 1, 2): ending_at(2, 2, 2)})
    )
    assert analysis.ranks(results)["rank"].tolist() == [2, 1]
    assert analysis.ranks(results, "median")["rank"].tolist() == [1, 2]


@pytest.mark.parametrize(
    ("best", "gap", "verdict"),
    [
        (0.946, 1e-15, "tie"),
        (-6059.7, 9e-12, "tie"),
        (1e9, 1e-7, "tie"),
        (1e9, 1e-4, "win"),
        (1e-12, 1e-15, "win"),
        (0, 1e-30, "win"),
    ],
)
def test_without_an_optimum_the_last_digits_of_the_best_value_decide_nothing(best, gap, verdict):
    plain = Objective("f", known_optimum=False)
    values = {"exact": [best] * 5, "near": [best + gap * k for k in range(1, 6)]}
    findings = findings_of(
        *(batch(label, ending_at(*ends), objective=plain, suite="custom") for label, ends in values.items())
    )
    assert findings.cell_tests["verdict"].tolist() == [verdict]
    assert findings.ranks["rank"].tolist() == ([1.5, 1.5] if verdict == "tie" else [1, 2])
    assert mean_std.numbers(findings)["mean"].tolist() == [np.mean(ends) for ends in values.values()]


def on_one_function(*dimensions):
    """Each dimension is the final errors of a, and those of b."""
    return analysis.Results(
        tuple(
            batch(label, ending_at(*errors), dimension=dimension)
            for dimension, pair in enumerate(dimensions, 2)
            for label, errors in zip("ab", pair, strict=True)
        )
    )


def test_a_functions_test_shuffles_the_runs_within_each_dimension():
    dimensions = [([1, 2, 2], [2, 5, 6, 6]), ([10, 30, 50], [40, 60]), ([7, 7], [7, 9])]
    leads = [
        stats.permutation_test(
            pair, lambda a, b: stats.mannwhitneyu(a, b).statistic - len(a) * len(b) / 2, vectorized=False
        )
        for pair in dimensions
    ]
    sums = sum(np.ix_(*(lead.null_distribution for lead in leads)))
    row = analysis.function_tests(on_one_function(*dimensions)).iloc[0]
    assert row["p"] == pytest.approx(np.mean(np.abs(sums) >= abs(sum(lead.statistic for lead in leads))))
    assert not row["too_few_runs"]


def test_a_function_that_is_won_in_one_dimension_and_lost_in_another_is_no_tie():
    low, high = [1, 2, 3, 4, 5], [6, 7, 8, 9, 10]
    assert analysis.function_tests(on_one_function((low, high), (high, low)))["verdict"].item() == "mixed"
    assert analysis.function_tests(on_one_function((low, high), (low, high)))["verdict"].item() == "win"
