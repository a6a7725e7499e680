"""The rules by which a claim holds, fails or stays undecided.

A claim gets no verdict from too few runs or cases, nor from any run that crashed or timed out.
"""

import sys
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from coa_bench.analysis import Results, final_errors
from coa_bench.analysis.exact_tests import rank_sum
from coa_bench.analysis.over_functions import by_function, signed_rank_test
from coa_bench.analysis.results import CELL_COLUMNS
from coa_bench.analysis.significance import ALPHA, holm
from coa_bench.logs.batch import FINAL_TARGET, Batch
from coa_bench.support.phrases import counted

HOLDS, FAILS, UNDECIDED = "holds", "fails", "undecided"
NOT_RUN = "not run"
ZERO = FINAL_TARGET  # errors below this are equal
RUNS_FOR_A_TABLE = 3  # in each of many cases, whose chance errors even out
RUNS_FOR_A_FIGURE = 10  # where one mean or median decides


class Claim(NamedTuple):
    claim: str
    paper: str
    ours: str = NOT_RUN
    size: str = ""
    verdict: str = UNDECIDED
    cause: str = ""  # where our default reading of the paper misses its figures

    def judged(self, ours: str, size: str, verdict: str, too_little: str = "", cut_short: int = 0) -> "Claim":
        """Return the claim with our result, undecided if `too_little` names a lack or runs were cut short."""
        doubts = [too_little, f"{counted(cut_short, 'run')} cut short" if cut_short else ""]
        size = "; ".join(filter(None, [size, *doubts]))
        return self._replace(ours=ours, size=size, verdict=UNDECIDED if any(doubts) else verdict)


class Judgement(NamedTuple):
    claims: list[Claim]
    tables: dict[str, pd.DataFrame]


def printed(study: str) -> pd.DataFrame:
    """Return the paper's own figures, in columns that start with `paper_`."""
    table = pd.read_csv(Path(__file__).parent / study / "printed.csv")
    keys = ("algorithm", "suite", "function", "dimension", "case", "features")
    return table.rename(columns=lambda column: column if column in keys else f"paper_{column}")


def cell_errors(results: Results) -> pd.DataFrame:
    """Return `final_errors`, with the count of runs that were cut short."""
    return final_errors(results).assign(cut_short=[len(batch.cut_short) for batch in results.in_order])


def planned_runs(results: Results) -> Results:
    """Keep as many runs of an algorithm as all its cases have.

    Runs that were added to some cases, once their results had been seen, would tilt every test.
    """
    fewest = {a: min(len(b) for b in results.batches if b.algorithm == a) for a in results.algorithms}
    return replace(results, batches=tuple(_first_runs(b, fewest[b.algorithm]) for b in results.batches))


def _first_runs(batch: Batch, count: int) -> Batch:
    return replace(
        batch,
        instances=batch.instances[:count],
        lengths=batch.lengths[:count],
        steps=batch.steps.first_runs(count),
        cut_short=tuple(place for place in batch.cut_short if place < count),
        seconds=None,
    )


def needs(have: int, least: int, noun: str) -> str:
    return f"needs {counted(least, noun)}" if have < least else ""


def needs_half(have: int, whole: int, noun: str) -> str:
    """Return what is lacking of half the `whole`: a few picked functions cannot test a claim about all."""
    return needs(have, (whole + 1) // 2, noun)


def true_or_false(condition: object) -> str:
    return HOLDS if condition else FAILS


def _by_lead(lead: float, p: float) -> str:
    return true_or_false(lead > 0) if p < ALPHA else UNDECIDED


def lower(first: ArrayLike, second: ArrayLike) -> tuple[str, str]:
    """Return the verdict on "the first are lower", by Wilcoxon's rank-sum test, and the p-value as text."""
    lead, p = rank_sum(np.asarray(first, float), np.asarray(second, float))
    return _by_lead(lead, p), f"p = {p:.2g}"


def runs_of(counts: "pd.Series[int]") -> str:
    least, most = counts.min(), counts.max()
    return f"{least} to {most} runs" if least < most else counted(most, "run")


def log_errors(errors: "pd.Series[float]") -> "pd.Series[float]":
    return errors.clip(ZERO, sys.float_info.max).map(np.log10)


def beats(control: str, claims: Mapping[str, Claim], table: pd.DataFrame, functions: int) -> dict[str, Claim]:
    """Judge "`control` has the lower score" for each rival, by the signed-rank test over the functions.

    `table` is `cell_errors` with a column `score`, and the paper has so many `functions`.
    Holm's correction is over all the claims, so a rival that has not run makes no verdict easier.
    """
    table = table.set_index([column for column in CELL_COLUMNS if column in table])
    scores = table.pivot(columns="algorithm", values="score").reindex(columns=[control, *claims])
    gaps = {rival: (scores[rival] - scores[control]).dropna() for rival in claims}
    tests = [signed_rank_test(gap) for gap in gaps.values()]
    judged = dict(claims)
    for (rival, gap), (lead, _), p in zip(gaps.items(), tests, holm([p for _, p in tests]), strict=True):
        if count := len(by_function(gap)):
            rows = table[table["algorithm"].isin([control, rival]) & table.index.isin(gap.index)]
            judged[rival] = claims[rival].judged(
                f"p = {p:.2g}",
                f"{counted(count, 'function')}, {runs_of(rows['runs'])}",
                _by_lead(lead, p),
                needs_half(count, functions, "function"),
                rows["cut_short"].sum(),
            )
    return judged
