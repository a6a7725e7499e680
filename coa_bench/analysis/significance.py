"""Two-sided tests against a control, in the cells that all compared algorithms have."""

import math
import sys
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from coa_bench.analysis import feasibility, over_functions
from coa_bench.analysis.exact_tests import shift, stratified_rank_sum
from coa_bench.analysis.ranking import Statistic, by_cell, ranked_errors
from coa_bench.analysis.results import CELL_COLUMNS, Results, tabulates
from coa_bench.logs.batch import Cell
from coa_bench.support.arrays import Floats
from coa_bench.support.errors import InputError

ALPHA = 0.05
TOO_FEW_FUNCTIONS = "too few functions"

_RUN_TEST = ["control_runs", "runs", "p", "p_holm", "verdict", "uncorrected", "too_few_runs", "a12"]
_COUNTS = {
    "wins": ("verdict", "win"),
    "ties": ("verdict", "tie"),
    "losses": ("verdict", "loss"),
    "uncorrected_wins": ("uncorrected", "win"),
    "uncorrected_losses": ("uncorrected", "loss"),
    "too_few_runs": ("too_few_runs", True),
}


def holm(p_values: ArrayLike) -> Floats:
    """Holm's step-down correction."""
    p = np.asarray(p_values, float)
    order = np.argsort(p)
    corrected = np.empty_like(p)
    corrected[order] = np.minimum(1, np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1)))
    return corrected


def check_alpha(alpha: float) -> None:
    if not 0 < alpha < 1:
        raise InputError(f"alpha cannot be {alpha}. Give a level between 0 and 1, such as 0.05.")


@tabulates
def cell_tests(results: Results, control: str | None = None, alpha: float = ALPHA) -> pd.DataFrame:
    """Wilcoxon's rank-sum test on the runs of each cell, corrected over the cell's rivals.

    The verdict is the control's: win, tie or loss. Most papers print the `uncorrected` one. Where there are
    `too_few_runs`, no result could have been significant. `better` names the winner, if there is one. `a12`
    is the chance that a run of the control beats one of the rival, where a tie counts half.
    """
    check_alpha(alpha)
    control = results.control(control)
    rows = [
        (control, label, *cell, *test)
        for cell in results.shared_cells
        for label, *test in _run_tests(results, [cell], control, alpha)
    ]
    return _with_better(pd.DataFrame(rows, columns=["control", "algorithm", *CELL_COLUMNS, *_RUN_TEST]))


def _with_better(tests: pd.DataFrame) -> pd.DataFrame:
    verdicts = tests["verdict"]
    return tests.assign(
        better=tests["control"].where(verdicts == "win", tests["algorithm"].where(verdicts == "loss", ""))
    )


@tabulates
def function_tests(results: Results, control: str | None = None, alpha: float = ALPHA) -> pd.DataFrame:
    """Wilcoxon's rank-sum test on each function, with the runs ranked within each of its cells.

    The verdict is "mixed" if the control wins one of those cells and loses another.
    """
    check_alpha(alpha)
    control = results.control(control)
    tables = []
    for cells in results.shared_functions.values():
        table = pd.DataFrame(_run_tests(results, cells, control, alpha), columns=["algorithm", *_RUN_TEST])
        in_cells = cell_tests(results.within(cells), control, alpha).groupby("algorithm")["verdict"]
        mixed = [label for label, verdicts in in_cells if {"win", "loss"} <= set(verdicts)]
        table.loc[table["algorithm"].isin(mixed), ["verdict", "uncorrected"]] = "mixed"
        tables.append(table.assign(suite=cells[0].suite, function=cells[0].function, cells=len(cells)))
    columns = ["control", "algorithm", "suite", "function", "cells", *_RUN_TEST]
    return _with_better(pd.concat(tables, ignore_index=True).assign(control=control)[columns])


def _run_tests(
    results: Results, cells: Sequence[Cell], control: str, alpha: float
) -> Iterator[tuple[Any, ...]]:
    """Yield each rival's label and the columns `_RUN_TEST`, for its runs in these cells."""
    rivals = [label for label in results.compared if label != control]
    places = [feasibility.run_places(results, cell) for cell in cells]
    strata = [[(runs[control], runs[label]) for runs in places] for label in rivals]
    tests = list(map(stratified_rank_sum, strata))
    orders = [math.prod(math.comb(len(a) + len(b), len(a)) for a, b in pairs) for pairs in strata]
    corrected = holm([p for _, p in tests])
    least = np.minimum(corrected, holm([2 / count for count in orders]))
    for label, pairs, (lead, p), p_holm, least_p in zip(rivals, strata, tests, corrected, least, strict=True):
        runs = (min(map(len, side)) for side in zip(*pairs, strict=True))
        verdicts = _verdict(lead, p_holm, alpha), _verdict(lead, p, alpha)
        a12 = 0.5 + lead / sum(len(own) * len(other) for own, other in pairs)
        yield label, *runs, p, p_holm, *verdicts, bool(least_p >= alpha), a12


def _verdict(lead: float, p: float, alpha: float) -> str:
    if p < alpha:
        return "win" if lead > 0 else "loss"
    return "tie"


def has_enough_functions(results: Results, alpha: float = ALPHA) -> bool:
    """Return whether a test over the functions could be significant. If not, none of them is made."""
    return len(results.shared_functions) >= over_functions.functions_needed(alpha, len(results.compared) - 1)


@tabulates
def friedman(results: Results, alpha: float = ALPHA, statistic: Statistic = "mean") -> pd.DataFrame:
    """One row: Friedman's test over the functions, and Nemenyi's critical difference.

    Both are NaN if there are too few functions.
    """
    check_alpha(alpha)
    table = ranked_errors(results, statistic)
    ranked = by_cell(table, "rank")
    chi_square = p = difference = math.nan
    if len(results.compared) > 1 and has_enough_functions(results, alpha):
        chi_square, p = over_functions.friedman_test(ranked)
        difference = over_functions.critical_difference(ranked, alpha)
    row = {
        "algorithms": len(results.compared),
        "functions": len(results.shared_functions),
        "cells": len(ranked),
        "runs": table["runs"].min(),
    }
    return pd.DataFrame(
        [row | {"chi_square": chi_square, "p": p, "alpha": alpha, "critical_difference": difference}]
    )


@tabulates
def control_tests(
    results: Results,
    control: str | None = None,
    alpha: float = ALPHA,
    statistic: Statistic = "mean",
    in_cells: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """A row for each rival: the control's wins, ties and losses in cells, and two tests over the functions.

    These are Wilcoxon's signed-rank test on the logarithms of the errors, which gives the verdict, and the
    test on mean ranks that follows Friedman's. With too few functions their p-values are NaN, and the verdict
    says so: see `function_tests`. `in_cells` is `cell_tests`, if you have it already.

    `effect` is the typical amount by which the rival's log10 error is higher, on the functions that are
    `differing`. Its interval is at the level `alpha`, uncorrected. Without an optimum, ranks stand in.
    """
    check_alpha(alpha)
    control = results.control(control)
    rivals = [label for label in results.compared if label != control]
    in_cells = cell_tests(results, control, alpha) if in_cells is None else in_cells
    table = ranked_errors(results, statistic)
    errors, ranked, runs = (by_cell(table, column) for column in ("error", "rank", "runs"))
    floors = list(map(results.floor, results.shared_cells))
    logs = errors.clip(lower=floors, axis=0).clip(upper=sys.float_info.max).apply(np.log10)
    logs += ranked * np.isinf(errors)  # infinite errors differ only by their ranks
    leads = wilcoxon = after_friedman = np.full(len(rivals), math.nan)
    effects = np.full((len(rivals), 3), math.nan)
    differing = over_functions.by_function(logs[rivals].sub(logs[control], axis=0)).ne(0).sum().to_numpy(int)
    if is_tested := rivals and has_enough_functions(results, alpha):
        leads, wilcoxon = np.transpose(
            [over_functions.signed_rank_test(logs[label] - logs[control]) for label in rivals]
        )
        after_friedman = over_functions.rank_tests(ranked, control).to_numpy()
        effects = np.array(
            [_effect(logs[a] - logs[control], errors[a], errors[control], alpha) for a in rivals]
        )
    counts = {kind: in_cells.value_counts(["algorithm", kind]).to_dict() for kind, _ in _COUNTS.values()}
    tests = pd.DataFrame(
        {
            "control": control,
            "algorithm": rivals,
            "functions": len(results.shared_functions),
            "cells": len(ranked),
            "control_runs": runs[control].min(),
            "runs": runs[rivals].min().to_numpy(int),
            **{
                column: [counts[kind].get((label, verdict), 0) for label in rivals]
                for column, (kind, verdict) in _COUNTS.items()
            },
            "wilcoxon_p": wilcoxon,
            "wilcoxon_p_holm": holm(wilcoxon),
            "friedman_p": after_friedman,
            "friedman_p_holm": holm(after_friedman),
            "verdict": [
                _verdict(lead, p, alpha) if is_tested else TOO_FEW_FUNCTIONS
                for lead, p in zip(leads, holm(wilcoxon), strict=True)
            ],
            # The signed-rank test leaves out the functions on which the two tie.
            "too_few_differ": holm(2.0 ** (1 - differing)) >= alpha,
            "differing": differing,
            **dict(zip(("effect", "effect_low", "effect_high"), effects.T, strict=True)),
        }
    )
    return _with_better(tests)


def _effect(
    differences: "pd.Series[float]", own: "pd.Series[float]", other: "pd.Series[float]", alpha: float
) -> tuple[float, float, float]:
    """Return the effect and its interval. Where only one's error is infinite, so is the difference."""
    one_fails = over_functions.by_function(own.eq(math.inf).astype(float) - other.eq(math.inf)).ne(0)
    means = over_functions.by_function(differences)
    return shift(np.asarray(means.mask(one_fails, means * math.inf), float), alpha)
