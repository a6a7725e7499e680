"""Ranks of the algorithms, in the cells that all compared algorithms have."""

import math
import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from coa_bench.analysis import feasibility
from coa_bench.analysis.catalogue import CELL_COLUMNS, grouping
from coa_bench.analysis.exact_tests import midranks
from coa_bench.analysis.over_functions import function_ranks
from coa_bench.analysis.results import Results, tabulates
from coa_bench.logs.batch import Cell
from coa_bench.support.errors import InputError
from coa_bench.support.phrases import listing

Statistic = Literal["mean", "median"]


@tabulates
def ranked_errors(results: Results, statistic: Statistic = "mean") -> pd.DataFrame:
    """Return `ranks` as the tests take them.

    Those whose error is infinite follow, in the order of `feasibility.failure_keys`.

    The test over cells weighs ratios of errors. Plain values have none, so there `error` is 10 ** rank, and
    `value` has what was ranked.
    """
    if statistic not in ("mean", "median"):
        raise InputError(f"ranks cannot go by '{statistic}'. Use mean or median.")
    rows: dict[str, list[tuple[object, ...]]] = {label: [] for label in results.compared}
    for cell in results.shared_cells:
        runs = [results.tied_errors(results.cells[cell][label]) for label in rows]
        with np.errstate(over="ignore"):
            errors = results.tied(cell, [np.mean(e) if statistic == "mean" else np.median(e) for e in runs])
        order = errors
        if np.isinf(errors).any():
            keys = np.where(np.isinf(errors)[:, None], feasibility.failure_keys(results, cell), 0)
            order = feasibility.in_order(errors, keys)
        columns = zip(map(len, runs), errors, midranks(order), order == order.min(), strict=True)
        for label, row in zip(rows, columns, strict=True):
            rows[label].append((label, *cell, results.objective(cell).group, *row))
    table = pd.DataFrame(
        [row for of_label in rows.values() for row in of_label],
        columns=["algorithm", *CELL_COLUMNS, "group", "runs", "error", "rank", "best"],
    )
    if not results.has_plain_values:
        return table
    cells = results.shared_cells * len(results.compared)
    known = np.array([results.has_optimum(cell) for cell in cells])
    return table.assign(
        value=[
            float(results.as_shown(cell, error)) if results.shows_values(cell) else math.nan
            for cell, error in zip(cells, table["error"], strict=True)
        ],
        error=table["error"].where(known, 10.0 ** table["rank"].clip(upper=sys.float_info.max_10_exp)),
    )


def ranks_in(results: Results, cell: Cell, statistic: Statistic = "mean") -> dict[str, float]:
    """Return the rank of each algorithm that has this cell, the best first."""
    alone = replace(results, batches=tuple(results.cells[cell].values()))
    table = ranked_errors(alone, statistic).sort_values("rank", kind="stable")
    return dict(zip(table["algorithm"], table["rank"], strict=True))


def winner(ranks: Mapping[str, float], statistic: Statistic = "mean") -> list[str]:
    """Return a line that says who ranks first in a cell, or none for a lone algorithm."""
    first = [label for label, rank in ranks.items() if rank == min(ranks.values())]
    if len(first) == len(ranks):
        return [f"The algorithms tie, by the {statistic} of their runs."] if len(ranks) > 1 else []
    verb, whose = ("ranks", "its") if len(first) == 1 else ("rank", "their")
    return [f"{listing(first)} {verb} first, by the {statistic} of {whose} runs."]


def by_cell(table: pd.DataFrame, column: str) -> pd.DataFrame:
    """Return one column of a table of algorithms and cells as scores for `over_functions`."""
    scores = table.pivot(index=CELL_COLUMNS, columns="algorithm", values=column)
    return scores.reindex(columns=table["algorithm"].unique())


def mean_over_functions(table: pd.DataFrame) -> "pd.Series[float]":
    """Return each algorithm's mean rank over the functions, from some cells' rows of `ranks`."""
    return function_ranks(by_cell(table, "rank")).mean()


@tabulates
def ranks(results: Results, statistic: Statistic = "mean") -> pd.DataFrame:
    """Each cell's ranks by error at the budget, with 0 up to the threshold. Ties share their mean rank.

    A cell whose optimum is not known has a `value` instead of an error.
    """
    table = ranked_errors(results, statistic)
    known = list(map(results.has_optimum, results.shared_cells)) * len(results.compared)
    return table.assign(error=table["error"].where(np.array(known)))


@tabulates
def mean_ranks(results: Results, by: str | Sequence[str] = (), statistic: Statistic = "mean") -> pd.DataFrame:
    """The mean over the functions of an algorithm's rank on each, which goes by its ranks in the cells.

    `by` takes suite, function, dimension and group. `best_in` counts the cells won, alone or tied.
    """
    table, columns = ranks(results, statistic), grouping(by)
    parts = [part for _, part in table.groupby(columns)] if columns else [table]
    table["mean_rank"] = pd.concat(part["algorithm"].map(mean_over_functions(part)) for part in parts)
    groups = table.groupby(["algorithm", *columns], sort=False)
    means = groups.agg(mean_rank=("mean_rank", "first"), best_in=("best", "sum"), cells=("rank", "size"))
    if "cut_short" in table:
        means["cut_short"] = groups["cut_short"].sum()
    return means.reset_index()
