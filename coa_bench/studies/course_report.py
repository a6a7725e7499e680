"""The course report's two tables: MVCGA, AWPSO and COA on Rastrigin and Schwefel 2.26 in six dimensions."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd
from scipy.stats import fisher_exact

from coa_bench.analysis import Results, final_errors
from coa_bench.analysis.significance import ALPHA
from coa_bench.studies.claims import Claim, Judgement, agrees, printed, true_or_false

_SCHWEFEL, _NAMES = 4, {4: "Schwefel", 5: "Rastrigin"}
_SUCCESS, _PAPER_RUNS = 1e-6, 30
_EXACT = 1e-14  # its iterBest is when the value becomes 0.0, in a sum that is rounded to about this
_ROUNDING = 7.6365397e-05  # the least value of its Schwefel function, whose constant is cut to 418.9829


def judge(results: Mapping[str, Results]) -> Judgement:
    key, statistics = ["algorithm", "function"], ["best", "worst", "mean", "median", "std"]
    parts = []
    for runs in results.values():
        errors = final_errors(replace(runs, threshold=_SUCCESS))
        errors["successes"] = (errors["success_rate"] * errors["runs"]).round().astype(int)
        errors["mean_iterations"] = final_errors(replace(runs, threshold=_EXACT))["mean_iterations"]
        parts.append(errors[[*key, "runs", *statistics, "mean_iterations", "successes"]])
    table = printed("course_report").merge(pd.concat(parts), on=key)
    claims = [claim for row in table.to_dict("records") for claim in _claims(row)]
    schwefel = table[table["function"] == _SCHWEFEL]
    if len(schwefel):
        counts = ", ".join(f"{row.algorithm} {row.successes}" for row in schwefel.itertuples())
        size, none = f"{schwefel['runs'].sum()} runs", not schwefel["successes"].any()
        claims.append(
            Claim("No run solves Schwefel", "0 of 90", f"solved: {counts}", size, true_or_false(none))
        )
    return Judgement(claims, {"errors": table})


def _claims(row: dict[Any, Any]) -> list[Claim]:
    subject, size = f"{row['algorithm']} on {_NAMES[row['function']]}", f"{row['runs']} runs"
    if row["function"] == _SCHWEFEL:
        median = row["median"] + _ROUNDING
        verdict = true_or_false(agrees(median, row["paper_median"]))
        return [
            Claim(f"{subject}: median value", f"{row['paper_median']:.3g}", f"{median:.3g}", size, verdict)
        ]
    theirs, ours = row["paper_successes"], row["successes"]
    p = fisher_exact([[theirs, _PAPER_RUNS - theirs], [ours, row["runs"] - ours]]).pvalue
    claims = [
        Claim(
            f"{subject}: successes",
            f"{theirs} of 30",
            f"{ours} of {row['runs']}",
            size,
            true_or_false(p >= ALPHA),
        )
    ]
    if row["paper_worst"] == 0:  # else its mean counts the failed runs as 5,000
        theirs, ours = row["paper_mean_iterations"], row["mean_iterations"]
        verdict = true_or_false(agrees(ours, theirs))
        claims.append(
            Claim(f"{subject}: mean iterations to 0", f"{theirs:.0f}", f"{ours:.0f}", size, verdict)
        )
    return claims
