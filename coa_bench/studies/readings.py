"""A claim fails only once every reading that its paper allows has been tried."""

from collections.abc import Mapping
from enum import StrEnum
from typing import NamedTuple

import pandas as pd

from coa_bench.studies.claims import FAILS, HOLDS, NOT_RUN, UNDECIDED, Claim

MISREAD, OPEN, NO_READING = "our reading was wrong", "the paper leaves it open", "no reading gives its table"


class Basis(StrEnum):
    TEXT = "the text allows it"
    PROGRAM = "a published program"
    FORMER = "our former reading"
    DEPARTURE = "contradicts the text"  # may explain a table, but cannot bear the paper out


class Reading(NamedTuple):
    algorithm: str  # the paper's name for it
    label: str  # its name in the config
    basis: Basis
    difference: str  # from our default, in a few plain words


def weighed(default: Claim, others: Mapping[Reading, Claim], if_all_fail: str = NO_READING) -> Claim:
    """The claim under our default reading, given the same claim under each of the others."""
    if default.verdict == HOLDS:
        misread = any(r.basis == Basis.FORMER and claim.verdict == FAILS for r, claim in others.items())
        return default._replace(cause=MISREAD if misread else "")
    if default.ours == NOT_RUN:
        return default
    allowed = {r: claim for r, claim in others.items() if r.basis in (Basis.TEXT, Basis.PROGRAM)}
    for reading, claim in allowed.items():
        if claim.verdict == HOLDS:  # so it holds, however an undecided default would come out
            ours = f"{default.ours}. As {reading.label}: {claim.ours}"
            return default._replace(ours=ours, verdict=HOLDS, cause=OPEN)
    if default.verdict == UNDECIDED:
        return default
    if left := {r: claim for r, claim in allowed.items() if claim.verdict == UNDECIDED}:
        size = f"{default.size}; {len(left)} of {len(allowed)} other readings undecided"
        figures = (f". As {r.label}: {claim.ours}" for r, claim in left.items() if claim.ours != NOT_RUN)
        return default._replace(ours=default.ours + next(figures, ""), size=size, verdict=UNDECIDED)
    return default._replace(cause=if_all_fail)


def readings_table(tried: Mapping[Reading, Claim]) -> pd.DataFrame:
    return pd.DataFrame(
        {**reading._asdict(), "ours": claim.ours, "size": claim.size, "verdict": claim.verdict}
        for reading, claim in tried.items()
    )
