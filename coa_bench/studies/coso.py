"""Milani and Santucci: table 2. Their table 4, of success rates and Qm, was not available to us."""

from collections.abc import Mapping
from dataclasses import replace

from coa_bench.analysis import Results, final_errors
from coa_bench.studies.claims import (
    Claim,
    Judgement,
    agrees,
    beats_over_cells,
    lower,
    printed,
    reproduced,
    runs_of,
)

COSO = "CoSO journals=3"
RIVALS = ("gPSO", "rPSO", "BFO")
_SUCCESS = 1e-2


def judge(results: Mapping[str, Results]) -> Judgement:
    runs, key, theirs = results["coso"], ["algorithm", "function", "dimension"], printed("coso")
    ours = final_errors(replace(runs, threshold=_SUCCESS))
    table = theirs.merge(
        ours[[*key, "runs", "mean", "std", "success_rate", "mean_evaluations", "qm"]], on=key
    )
    table["agrees"] = agrees(table["mean"], table["paper_mean"])
    claims = [reproduced(table, label, 23) for label in theirs["algorithm"].unique()]
    means = theirs.pivot_table("paper_mean", key[1:], "algorithm")
    records = {
        r: f"lower mean in {(means[COSO] < means[r]).sum()}, higher in {(means[COSO] > means[r]).sum()}"
        for r in RIVALS
    }
    claims += beats_over_cells(runs, COSO, records)
    rates = table.pivot_table("success_rate", key[1:], "algorithm").reindex(columns=[COSO, *RIVALS])
    for rival in RIVALS:
        claim, pairs = (
            Claim(f"{COSO} succeeds more often than {rival}", "section 5.2"),
            rates[[COSO, rival]].dropna(),
        )
        if len(pairs):
            verdict, p = lower(pairs[rival], pairs[COSO], paired=True)
            shown = f"{pairs[COSO].mean():.0%} against {pairs[rival].mean():.0%}; {p}"
            claim = claim._replace(
                ours=shown, size=f"{len(pairs)} cases, {runs_of(table['runs'])}", verdict=verdict
            )
        claims.append(claim)
    return Judgement(claims, {"means": table})
