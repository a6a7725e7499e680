"""Van der Spoel (2024). It shows curves and prints no numbers, so its side of each row is its section."""

from collections.abc import Mapping

import pandas as pd

from coa_bench.analysis import Results
from coa_bench.studies.claims import Judgement
from coa_bench.studies.readings import readings_table, weighed
from coa_bench.studies.thesis.comparisons import comparisons
from coa_bench.studies.thesis.figures import figures as figures
from coa_bench.studies.thesis.packs import pack_claims, pack_measures
from coa_bench.studies.thesis.rules import judged
from coa_bench.studies.thesis.runs import POOLED, runs_in
from coa_bench.studies.thesis.tables import ecdf_table, errors_table, floors_table

NO_SUPPORT = "no reading bears it out"  # the thesis has no table to give

FOLLOWED = ("thesis_packs", "thesis_packs_apart")  # the configs whose runs are replayed


def judge(results: Mapping[str, Results], followed: pd.DataFrame | None = None) -> Judgement:
    """`followed` has the packs of the replayed runs."""
    compared, runs = list(comparisons(results)), runs_in(results, POOLED)
    packs = pd.DataFrame() if followed is None else pack_measures(followed)
    tried = [
        (judged(claim, rule, case), {reading: judged(claim, rule, c) for reading, c in readings.items()})
        for claim, rule, case, readings in compared
    ]
    tried += pack_claims(packs)
    readings = pd.concat({claim.claim: readings_table(others) for claim, others in tried}, names=["claim"])
    tables = {
        "readings": readings.reset_index("claim"),
        "errors": errors_table(compared),
        "ecdf": ecdf_table(runs),
        "floors": floors_table(runs),
        "packs": packs,
    }
    claims = [weighed(claim, others, if_all_fail=NO_SUPPORT) for claim, others in tried]
    return Judgement(claims, {name: table for name, table in tables.items() if len(table)})
