"""Each test against a list of all orders, and against SciPy where that is exact."""

from itertools import combinations, permutations, product

import numpy as np
import pytest
from scipy import stats

from coa_bench.analysis.exact_tests import (
    friedman_test,
    midranks,
    range_quantile,
    rank_differences,
    rank_sum,
    signed_rank,
)


@pytest.mark.parametrize("levels", [2, 4, 1000])
def test_rank_sum_counts_all_splits(levels):
    rng = np.random.default_rng(levels)
    for n, m in product((1, 2, 3, 6), repeat=2):
        values = rng.integers(levels, size=n + m).astype(float)
        values[values == 1] = np.inf
        ranks = stats.rankdata(values) - (n + m + 1) / 2
        sums = np.abs([sum(split) for split in combinations(ranks, n)])
        assert rank_sum(values[:n], values[n:]) == pytest.approx((-ranks[:n].sum(), np.mean(sums >= sums[0])))


def test_rank_sum_is_exact_for_51_runs_and_for_more_with_many_ties():
    own, other = np.random.default_rng(1).normal([[0], [1]], size=(2, 51))
    exact = stats.mannwhitneyu(own, other, method="exact").pvalue
    assert rank_sum(own, other)[1] == pytest.approx(exact, rel=1e-9, abs=0)
    fisher = stats.fisher_exact([[500, 0], [496, 4]]).pvalue
    assert rank_sum(np.zeros(500), np.append(np.zeros(496), [1, 2, 3, 4]))[1] == pytest.approx(fisher)


@pytest.mark.parametrize("levels", [1, 3, 1000])
def test_signed_rank_counts_all_signs(levels):
    rng = np.random.default_rng(levels)
    for count in range(1, 13):
        differences = rng.integers(-levels, levels + 1, count).astype(float)
        kept = differences[differences != 0]
        ranks = stats.rankdata(np.abs(kept))
        leads, lead = np.array(list(product((-1, 1), repeat=len(kept)))) @ ranks, np.sign(kept) @ ranks
        assert signed_rank(differences) == pytest.approx((lead, np.mean(np.abs(leads) >= abs(lead))))


def test_signed_rank_sees_ties_through_rounding():
    assert signed_rank(np.array([0.3 - 0.1, -0.2, np.nan])) == (0, 1)


@pytest.mark.parametrize(
    ("algorithms", "cells", "levels"), [(2, 7, 3), (3, 4, 99), (3, 5, 2), (4, 3, 3), (5, 2, 4)]
)
def test_the_tests_on_ranks_count_all_orders(algorithms, cells, levels):
    ranks = stats.rankdata(np.random.default_rng(5).integers(levels, size=(algorithms, cells)), axis=0)
    sums = np.array(list(product(*map(permutations, ranks.T)))).sum(axis=1)  # the first is the data's
    spread, leads = (sums**2).sum(axis=1), np.abs(sums - sums[:, 1:2])
    assert friedman_test(ranks)[1] == pytest.approx(np.mean(spread >= spread[0]))
    assert rank_differences(ranks, 1) == pytest.approx(np.mean(leads >= leads[0], axis=0))


def test_large_samples_get_the_usual_approximations():
    rng = np.random.default_rng(2)
    own, other = rng.normal([[0], [0.1]], size=(2, 900))
    assert rank_sum(own, other)[1] == pytest.approx(stats.mannwhitneyu(own, other).pvalue)
    assert signed_rank(other - own)[1] == pytest.approx(stats.wilcoxon(other - own).pvalue)
    ranks = stats.rankdata(rng.random((5, 900)), axis=0)
    assert friedman_test(ranks) == pytest.approx(tuple(stats.friedmanchisquare(*ranks)))
    z = (ranks[1] - ranks[0]).mean() / np.sqrt(5 * 6 / (6 * 900))  # Demšar 2006
    assert rank_differences(ranks, 0)[1] == pytest.approx(2 * stats.norm.sf(abs(z)))


@pytest.mark.parametrize(("count", "alpha"), [(2, 0.05), (5, 0.05), (13, 0.001), (200, 0.5)])
def test_the_quantile_of_the_range_is_scipys(count, alpha):
    expected = stats.studentized_range.ppf(1 - alpha, count, np.inf)
    assert range_quantile(count, alpha) == pytest.approx(expected, rel=1e-9)


def test_midranks_are_scipys():
    values = [*np.random.default_rng(1).integers(9, size=30), np.inf, np.inf]
    assert midranks(values).tolist() == stats.rankdata(values).tolist()
