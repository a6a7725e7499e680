"""The rules by which a claim holds, fails or stays undecided.

A claim gets no verdict from too few runs or cases, nor from any run that crashed or timed out.
"""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from coa_bench.analysis import Results, control_tests, final_errors
from coa_bench.analysis.exact import rank_sum, signed_rank
from coa_bench.analysis.significance import ALPHA
from coa_bench.logs.batch import FINAL_TARGET
from coa_bench.support.phrases import counted

HOLDS, FAILS, UNDECIDED = "holds", "fails", "undecided"
NOT_RUN = "not run"
ZERO = FINAL_TARGET  # errors below this are equal
ENOUGH_AGREEMENT = 80 / 92
RUNS_FOR_A_TABLE = 3  # in each of many cases, whose chance errors even out
RUNS_FOR_A_FIGURE = 10  # where one mean or median decides


class Claim(NamedTuple):
    claim: str
    paper: str
    ours: str = NOT_RUN
    size: str = ""
    verdict: str = UNDECIDED
    cause: str = ""  # where our default reading of the paper, or a former one, misses its figures

    def judged(self, ours: str, size: str, verdict: str, too_little: str = "", cut_short: int = 0) -> "Claim":
        """`too_little` says what the evidence lacks, if anything."""
        doubts = [too_little, f"{counted(cut_short, 'run')} cut short" if cut_short else ""]
        size = "; ".join(filter(None, [size, *doubts]))
        return self._replace(ours=ours, size=size, verdict=UNDECIDED if any(doubts) else verdict)


class Judgement(NamedTuple):
    claims: list[Claim]
    tables: dict[str, pd.DataFrame]


def printed(study: str) -> pd.DataFrame:
    """The paper's own figures, in columns that start with `paper_`."""
    table = pd.read_csv(Path(__file__).with_name("printed") / f"{study}.csv")
    keys = ("algorithm", "suite", "function", "dimension", "case", "features")
    return table.rename(columns=lambda column: column if column in keys else f"paper_{column}")


def cell_errors(results: Results) -> pd.DataFrame:
    """`final_errors`, with the count of runs that were cut short."""
    return final_errors(results).assign(cut_short=[len(batch.cut_short) for batch in results.in_order])


def cut_short_in(results: Results) -> int:
    return sum(
        len(batch.cut_short) for cell in results.shared_cells for batch in results.cells[cell].values()
    )


def needs(have: int, least: int, noun: str) -> str:
    return f"needs {counted(least, noun)}" if have < least else ""


def needs_half(have: int, whole: int, noun: str) -> str:
    """A claim about all cases cannot be tested on a few that the user picked."""
    return needs(have, (whole + 1) // 2, noun)


def true_or_false(condition: object) -> str:
    return HOLDS if condition else FAILS


def lower(first: ArrayLike, second: ArrayLike, paired: bool = False) -> tuple[str, str]:
    """The verdict on "the first are lower", by Wilcoxon's two-sided tests, and the p-value as text."""
    first, second = np.asarray(first, float), np.asarray(second, float)
    lead, p = signed_rank(second - first) if paired else rank_sum(first, second)
    return UNDECIDED if p >= ALPHA else true_or_false(lead > 0), f"p = {p:.2g}"


def agrees(ours: Any, theirs: Any) -> Any:
    """Within a factor of 2, or of 10 where the paper's figure is below 1e-3."""
    ratio = np.maximum(ours, ZERO) / np.maximum(theirs, ZERO)
    return np.maximum(ratio, 1 / ratio) <= np.where(theirs < 1e-3, 10, 2)


def runs_of(counts: "pd.Series[int]") -> str:
    least, most = counts.min(), counts.max()
    return f"{least} to {most} runs" if least < most else counted(most, "run")


def reproduced(table: pd.DataFrame, label: str, cells: int) -> Claim:
    """Decided once the cases that are left could not change the verdict.

    `table` has the columns algorithm, runs, cut_short and agrees.
    """
    claim = Claim(f"{label}'s mean errors can be reproduced", f"{cells} means")
    rows = table[table["algorithm"] == label]
    if rows.empty:
        return claim
    counting = rows["agrees"][rows["runs"] >= RUNS_FOR_A_TABLE]
    holds = counting.sum() / cells >= ENOUGH_AGREEMENT
    fails = (cells - (~counting).sum()) / cells < ENOUGH_AGREEMENT
    lack = needs(rows["runs"].min(), RUNS_FOR_A_TABLE, "run") or "needs more cases"
    return claim.judged(
        f"{rows['agrees'].sum()} of {len(rows)} agree",
        runs_of(rows["runs"]),
        true_or_false(holds),
        "" if holds or fails else lack,
        rows["cut_short"].sum(),
    )


def beats_over_cells(results: Results, control: str, rivals: dict[str, str], cells: int) -> list[Claim]:
    """For each rival, with the paper's figure: the signed-rank test over cells, with Holm's correction."""
    claims = {label: Claim(f"{control} beats {label}", figure) for label, figure in rivals.items()}
    present = [label for label in (control, *rivals) if label in results.algorithms]
    if control in present and (chosen := results.select(algorithms=present)).compared == [
        label for label in results.algorithms if label in present
    ]:
        for row in control_tests(chosen, control).to_dict("records"):
            claims[row["algorithm"]] = claims[row["algorithm"]].judged(
                f"p = {row['wilcoxon_p_holm']:.2g}",
                f"{counted(row['cells'], 'case')}, {runs_of(pd.Series([row['runs'], row['control_runs']]))}",
                {"win": HOLDS, "loss": FAILS, "tie": UNDECIDED}[row["verdict"]],
                needs_half(row["cells"], cells, "case"),
                cut_short_in(chosen.select(algorithms=[control, row["algorithm"]])),
            )
    return list(claims.values())
