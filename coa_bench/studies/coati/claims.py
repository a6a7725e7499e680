"""Judges Ru's table 2. The paper states no dimension, so each one that we try is a reading."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from coa_bench.analysis import Results
from coa_bench.problems.classic.formulas import SCHWEFEL_MINIMUM
from coa_bench.studies.agreement import reproduced, with_agreement
from coa_bench.studies.coati.readings import ALGORITHMS, ENTRIES, Contender
from coa_bench.studies.readings import readings_table, weighed
from coa_bench.studies.verdicts import (
    RUNS_FOR_A_FIGURE,
    Claim,
    Judgement,
    cell_errors,
    needs,
    planned_runs,
    printed,
    runs_of,
    true_or_false,
)

_FUNCTIONS, _SCHWEFEL_2_26, _ACKLEY = 6, 4, 6
_ACKLEY_ROUNDING = 4.44e-16  # what the usual formula gives at the optimum, where ours gives 0
_COLUMNS = [
    "algorithm",
    "function",
    "paper_mean",
    "paper_std",
    "dimension",
    "runs",
    "mean",
    "std",
    "cut_short",
]


def judge(results: Mapping[str, Results]) -> Judgement:
    return judge_errors(
        pd.concat(cell_errors(planned_runs(runs)).assign(config=name) for name, runs in results.items())
    )


def judge_errors(ours: pd.DataFrame) -> Judgement:
    """Judge from the rows of `cell_errors`, with a column that names each one's config."""
    theirs = printed("coati")
    table = _compared(ours, theirs)
    groups, none = dict(iter(table.set_index("function").groupby("algorithm"))), table[:0]
    means = {entry: groups.get(entry.reading.label, none) for entry in ENTRIES}
    columns = {entry: _reproduced(entry, rows) for entry, rows in means.items()}
    stated = _stated_lowest(theirs)
    lowest = {t: _lowest(stated, t, means) for t in ENTRIES if t.reading.algorithm == "ICOA"}
    claims = [_weighed(columns, algorithm) for algorithm in ALGORITHMS]
    claims.append(_weighed(lowest, "ICOA"))
    readings = readings_table({entry.reading: claim for entry, claim in columns.items()})
    readings["close"] = (
        table.groupby("algorithm")["close"].sum().reindex(readings["label"], fill_value=0).array
    )
    return Judgement(
        claims,
        {
            "means": table[table["algorithm"].isin(ALGORITHMS)],
            "readings": readings,
            "readings_means": table,
            "readings_lowest": readings_table({entry.reading: claim for entry, claim in lowest.items()}),
        },
    )


def _compared(ours: pd.DataFrame, theirs: pd.DataFrame) -> pd.DataFrame:
    """Return our means beside the printed ones. `by_floor` and `close` qualify the lenient `agrees`."""
    entries = pd.DataFrame(
        [(t.config, t.form, t.setting.dimension, t.reading.algorithm, t.reading.label) for t in ENTRIES],
        columns=["config", "form", "dimension", "algorithm", "label"],
    )
    rows = entries.merge(theirs).merge(ours.rename(columns={"algorithm": "form"}))
    rows = rows.assign(algorithm=rows["label"])[_COLUMNS]
    optimum = (rows["function"] == _SCHWEFEL_2_26) * rows["dimension"] * SCHWEFEL_MINIMUM
    error = rows["mean"]
    printed_error = rows["paper_mean"] - optimum - (rows["function"] == _ACKLEY) * _ACKLEY_ROUNDING
    same_size = np.maximum(error, printed_error) <= 10 * np.minimum(error, printed_error)
    compared = with_agreement(rows.assign(paper_mean=printed_error))
    return compared.assign(
        mean=error + optimum,  # the paper prints values, not errors
        paper_mean=rows["paper_mean"],
        by_floor=compared["agrees"] & ~same_size,
        close=same_size & ((error - printed_error).abs() <= rows["paper_std"]),
    )


def _reproduced(entry: Contender, rows: pd.DataFrame) -> Claim:
    claim = reproduced(rows, entry.reading.label, _FUNCTIONS)
    if count := rows["by_floor"].sum():
        return claim._replace(ours=f"{claim.ours} ({count} only as 1e-8 counts as 0)")
    return claim


def _weighed(claims: Mapping[Contender, Claim], algorithm: str) -> Claim:
    others = {entry.reading: c for entry, c in claims.items() if entry.reading.algorithm == algorithm}
    default = others.pop(next(reading for reading in others if reading.label == algorithm))
    return weighed(default, others)


def _stated_lowest(theirs: pd.DataFrame) -> Claim:
    paper = theirs.pivot(index="function", columns="algorithm", values="paper_mean")
    wins = (paper["ICOA"] == paper.min(axis=1)).sum()
    return Claim("ICOA has the lowest mean on every function", f"on {wins} of {_FUNCTIONS} in its table")


def _lowest(claim: Claim, icoa: Contender, means: Mapping[Contender, pd.DataFrame]) -> Claim:
    """Judge one reading of ICOA against each rival's reading that beats it least. Ties count for ICOA."""
    forms = {entry: rows for entry, rows in means.items() if entry.setting == icoa.setting}
    defaults = (set(rows.index) for entry, rows in forms.items() if entry.form in ALGORITHMS)
    functions = sorted(set(forms[icoa].index).intersection(*defaults))
    if not functions:
        return claim
    own = forms[icoa].loc[functions]
    field = [own]
    for rival in ALGORITHMS[1:]:
        choices = [
            rows
            for entry, rows in forms.items()
            if entry.reading.algorithm == rival and set(functions) <= set(rows.index)
        ]
        weakest = min(choices, key=lambda rows: _defeats(own["mean"], rows["mean"]))
        field.append(weakest.loc[functions])
    cells = pd.concat(field)
    least = cells[["mean", "runs"]].groupby("function").min()
    won = own["mean"] == least["mean"]
    # One function can refute the claim, and only all six can bear it out.
    refuted = not won[least["runs"] >= RUNS_FOR_A_FIGURE].all()
    lack = needs(least["runs"].min(), RUNS_FOR_A_FIGURE, "run") or needs(len(won), _FUNCTIONS, "function")
    return claim.judged(
        f"on {won.sum()} of {len(won)}",
        runs_of(cells["runs"]),
        true_or_false(not refuted),
        "" if refuted else lack,
        cells["cut_short"].sum(),
    )


def _defeats(own: "pd.Series[float]", rival: "pd.Series[float]") -> int:
    return sum(rival[function] < own[function] for function in own.index)
