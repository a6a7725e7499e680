"""The sizes of differences."""

import math

import numpy as np
import pytest
from scipy import stats

from coa_bench import analysis
from coa_bench.analysis.exact_tests import shift
from coa_bench.report.sections import ranks
from tests.analysis.samples import batch, ending_at, findings_of


def test_a12_counts_pairs_of_runs():
    own, other = [1, 2, 2, 5, 0], [2, 3, 7, 1e-9]
    results = analysis.Results((batch("a", ending_at(*own)), batch("b", ending_at(*other))))
    pairs = [(a < b) + (a == b) / 2 for a in own for b in [2, 3, 7, 0]]
    assert analysis.cell_tests(results)["a12"].tolist() == [pytest.approx(np.mean(pairs))]


@pytest.mark.parametrize("count", [6, 11, 24, 900])
def test_the_interval_ends_where_scipys_test_starts_to_reject(count):
    differences = np.random.default_rng(count).normal(0.3, 1, count)
    _, low, high = shift(differences, 0.05)
    rejected = [
        stats.wilcoxon(differences - end).pvalue < 0.05
        for end in np.add.outer([low, high], [-1e-9, 1e-9]).flat
    ]
    assert rejected == [True, False, False, True]


def test_the_interval_covers_the_true_shift():
    samples = 0.7 + np.random.default_rng(1).standard_t(2, (2000, 24))
    estimates, lows, highs = np.transpose([shift(sample, 0.05) for sample in samples])
    assert 0.935 < np.mean((lows <= 0.7) & (highs >= 0.7)) < 0.965
    assert estimates.mean() == pytest.approx(0.7, abs=0.02)


def test_the_effect_is_in_decades_and_the_leader_is_tested():
    factors = {"control": 1, "worse": 100, "leader": 0.1, "failing": math.inf}
    findings = findings_of(*(batch(a, ending_at(f * k), f) for a, k in factors.items() for f in range(1, 9)))
    tests = findings.control_tests
    assert tests["better"].tolist() == ["control", "leader", "control"]
    for column in ("effect", "effect_low", "effect_high"):
        assert tests[column].tolist() == pytest.approx([2, -1, math.inf])
    (table,) = (
        item.content for item in ranks.ranks_and_tests(findings) if item.content.name == "leader_tests"
    )
    assert table.data["better"].tolist() == ["leader"] * 3
