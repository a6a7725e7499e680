"""Pierezan and Coelho (2018): tables II to V and figure 1."""

from collections.abc import Mapping

import pandas as pd

from coa_bench.analysis import Results, final_errors
from coa_bench.studies.claims import (
    Claim,
    Judgement,
    agrees,
    beats_over_cells,
    printed,
    reproduced,
    runs_of,
    true_or_false,
)

# Table V, Wilcoxon, corrected.
_P_VALUES = {"PSO": 1.61e-19, "ABC": 2.21e-4, "SOS": 1.97e-4, "GWO": 1.29e-17, "BA": 2.81e-24, "FA": 7.31e-33}
ALGORITHMS = ("COA", *_P_VALUES)


def judge(results: Mapping[str, Results]) -> Judgement:
    runs, key = results["pierezan2018"], ["algorithm", "suite", "function", "dimension"]
    ours = final_errors(runs)[[*key, "runs", "mean", "std"]].replace({"suite": {"cec2015_legacy": "cec2015"}})
    table = printed("pierezan2018").merge(ours, on=key)
    bias = 100 * table["function"] * (table["suite"] == "cec2015")  # which the paper left in
    table["mean"] += bias
    table["agrees"] = agrees(table["mean"], table["paper_mean"])
    claims = [reproduced(table, label, 92) for label in ALGORITHMS]
    tables = {"means": table}
    whole = table[table.groupby("case")["algorithm"].transform("size") == len(ALGORITHMS)]
    rank_claim = Claim("COA has the best mean rank", "figure 1")
    if len(whole):
        whole = whole.assign(
            **{
                f"{side}rank": whole.groupby("case")[f"{side}mean"].transform(_rank_as_printed)
                for side in ("paper_", "")
            }
        )
        ranks = whole.groupby("algorithm")[["paper_rank", "rank"]].mean()
        rank_claim = rank_claim._replace(
            paper=f"on these cases: {_podium(ranks['paper_rank'])}",
            ours=_podium(ranks["rank"]),
            size=f"{whole['case'].nunique()} cases, {runs_of(whole['runs'])}",
            verdict=true_or_false(ranks["rank"].idxmin() == "COA"),
        )
        by_feature = whole.assign(feature=whole["features"].str.split()).explode("feature")
        tables["ranks_by_feature"] = (
            by_feature.groupby(["feature", "algorithm"])
            .agg(cases=("case", "size"), paper_rank=("paper_rank", "mean"), rank=("rank", "mean"))
            .reset_index()
        )
    figures = {label: f"p = {p:.2g} on 92 cases" for label, p in _P_VALUES.items()}
    return Judgement([*claims, rank_claim, *beats_over_cells(runs, "COA", figures)], tables)


def _rank_as_printed(means: "pd.Series[float]") -> "pd.Series[float]":
    """At the paper's three digits, so that both sides have the same ties."""
    return means.map(lambda mean: float(f"{mean:.2e}")).rank()


def _podium(ranks: "pd.Series[float]") -> str:
    return ", ".join(f"{label} {rank:.2f}" for label, rank in ranks.nsmallest(3).items())
