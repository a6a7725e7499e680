"""Tests over a benchmark, on any table of scores. The function is their unit.

An algorithm that suits a function suits it in every dimension and instance, so those are not independent
cases. `scores` has a column for each algorithm, and lower is better. Its index has the level `function`, and
`suite` if there are several. Any other levels (dimension, instance, run) are averaged within the function.

>>> aocc = analysis.aocc(results).pivot(index=CELL_COLUMNS, columns="algorithm", values="aocc")
>>> lead, p = signed_rank_test(aocc["COA"] - aocc["PSO"])
>>> function_ranks(-aocc).mean(), friedman_test(-aocc)
"""

import math
from typing import TypeVar

import numpy as np
import pandas as pd

from coa_bench.analysis import exact_tests

Scores = TypeVar("Scores", pd.DataFrame, "pd.Series[float]")

# These suites have another's functions under the same numbers, with other bounds, dimensions or data.
_VARIANT_OF = {
    **dict.fromkeys(("sbox", "sbox-cost", "bbob-boxed", "bbob-largescale", "bbob-mixint"), "bbob"),
    "cec2015_legacy": "cec2015",
    "cec2022_ioh": "cec2022",
}


def function_of(suite: str, number: int) -> tuple[str, int]:
    """Return the key that all cells of one function share."""
    return _VARIANT_OF.get(suite, suite), number


def by_function(scores: Scores) -> Scores:
    """Return one row for each function: the mean of its rows."""
    if "suite" not in scores.index.names:
        return scores.groupby(level="function").mean()
    suites = scores.index.get_level_values("suite").map(lambda suite: _VARIANT_OF.get(suite, suite))
    return scores.groupby([suites, scores.index.get_level_values("function")]).mean()


def function_ranks(scores: pd.DataFrame) -> pd.DataFrame:
    """Return each algorithm's rank on each function, by its mean rank in that function's rows."""
    return by_function(scores.rank(axis=1)).round(9).rank(axis=1)


def signed_rank_test(differences: "pd.Series[float]") -> tuple[float, float]:
    """Return the lead of the positive differences, and the p-value of Wilcoxon's signed-rank test."""
    return exact_tests.signed_rank(np.asarray(by_function(differences), float))


def friedman_test(scores: pd.DataFrame) -> tuple[float, float]:
    """Return Friedman's statistic and p-value."""
    return exact_tests.friedman_test(function_ranks(scores).to_numpy(float).T)


def rank_tests(scores: pd.DataFrame, control: str) -> "pd.Series[float]":
    """Return each rival's uncorrected p-value in the test of its mean rank against the control's."""
    p = exact_tests.rank_differences(function_ranks(scores).to_numpy(float).T, list(scores).index(control))
    return pd.Series(p, scores.columns).drop(control)


def critical_difference(scores: pd.DataFrame, alpha: float) -> float:
    """Return the least difference of mean ranks that Nemenyi's test calls significant (Demšar 2006)."""
    functions, algorithms = by_function(scores).shape
    return exact_tests.range_quantile(algorithms, alpha) * math.sqrt(
        algorithms * (algorithms + 1) / (12 * functions)
    )


def functions_needed(alpha: float, rivals: int = 1) -> int:
    """Return the fewest functions where the signed-rank test with Holm's correction can be significant."""
    return math.floor(math.log2(max(rivals, 1) / alpha)) + 2
