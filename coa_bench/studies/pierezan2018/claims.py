"""Judges the 2018 paper's tables II to V and figure 1."""

from collections.abc import Mapping

import pandas as pd

from coa_bench.analysis import Results
from coa_bench.studies.pierezan2018 import means, ranks
from coa_bench.studies.pierezan2018.p_values import P_VALUES, by_test
from coa_bench.studies.pierezan2018.readings import READINGS
from coa_bench.studies.readings import Reading, readings_table, weighed
from coa_bench.studies.verdicts import Claim, Judgement, beats, cell_errors, log_errors, planned_runs

ALGORITHMS = ("COA", *P_VALUES)


def judge(results: Mapping[str, Results]) -> Judgement:
    return judge_errors(pd.concat(cell_errors(planned_runs(runs)) for runs in results.values()))


def judge_errors(errors: pd.DataFrame) -> Judgement:
    """Judge from a row of `cell_errors` for each case of each algorithm or reading."""
    table = means.compare(errors)
    in_paper = table["algorithm"].isin(ALGORITHMS)
    tried = {reading: means.reproduction(table, reading.label) for reading in READINGS}
    duels = {r: Claim(f"COA beats {r}", f"p = {p:.2g} on {means.CASES} cases") for r, p in P_VALUES.items()}
    claims = [
        *(weighed(means.reproduction(table, a), _closest_first(a, tried, table)) for a in ALGORITHMS),
        ranks.first_leads("COA has the best mean rank", table, ALGORITHMS),
        *beats("COA", duels, errors.assign(score=log_errors(errors["mean"])), means.FUNCTIONS).values(),
    ]
    tables = {
        "means": table[in_paper],
        "agreement": means.by_suite(table),
        "readings": readings_table(tried),
        "readings_means": table[~in_paper],
    }
    if len(whole := ranks.ranked(table, ALGORITHMS)):
        tables["ranks_by_feature"] = ranks.by_feature(whole)
        tables["tests"] = by_test(whole)
    return Judgement(claims, tables)


def _closest_first(label: str, tried: Mapping[Reading, Claim], table: pd.DataFrame) -> dict[Reading, Claim]:
    """Return an algorithm's other readings, by how many means agree without the bias."""
    agreeing = table.groupby("algorithm")["agrees_without_bias"].sum().to_dict()
    readings = [reading for reading in READINGS if reading.algorithm == label]
    return {r: tried[r] for r in sorted(readings, key=lambda r: -agreeing.get(r.label, 0))}
