"""Ru: table 2. Its dimension is unknown, so agreement with its figures also tests our choice of 100."""

from collections.abc import Mapping

import pandas as pd

from coa_bench.analysis import Results, final_errors
from coa_bench.problems import get_problem
from coa_bench.studies.claims import Claim, Judgement, agrees, printed, reproduced, runs_of, true_or_false

_VARIANT = "ICOA-code"


def judge(results: Mapping[str, Results]) -> Judgement:
    theirs, key = printed("coati"), ["algorithm", "function"]
    labels = list(theirs["algorithm"].unique())
    theirs = pd.concat([theirs, theirs[theirs["algorithm"] == "ICOA"].assign(algorithm=_VARIANT)])
    table = theirs.merge(final_errors(results["coati"])[[*key, "dimension", "runs", "mean", "std"]], on=key)
    optima = [
        get_problem("classic", f, d).optimum.y
        for f, d in zip(table["function"], table["dimension"], strict=True)
    ]
    table["agrees"] = agrees(table["mean"], table["paper_mean"] - optima)
    table["mean"] += optima  # the paper prints values, not errors
    claims = [reproduced(table, label, 6) for label in (*labels, _VARIANT)]
    printed_wins = _wins(theirs, "paper_mean", labels)
    claim = Claim("ICOA has the lowest mean on every function", f"on {printed_wins.sum()} of 6 in its table")
    if set(labels) <= set(table["algorithm"]):
        wins = _wins(table, "mean", labels)
        ours = f"on {wins.sum()} of {len(wins)}"
        claim = claim._replace(ours=ours, size=runs_of(table["runs"]), verdict=true_or_false(wins.all()))
    return Judgement([*claims, claim], {"means": table})


def _wins(table: pd.DataFrame, column: str, labels: list[str]) -> "pd.Series[bool]":
    means = table.pivot_table(column, "function", "algorithm")[labels].dropna()
    return means["ICOA"] == means.min(axis=1)
