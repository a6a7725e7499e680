"""diagnosis.html and diagnosis.csv."""

from pathlib import Path

import numpy as np
import pandas as pd

from coa_bench.diagnosis import verdicts
from coa_bench.diagnosis.verdicts import Diagnosis
from coa_bench.report.citations import credits
from coa_bench.report.citations.works import works
from coa_bench.report.templates import render
from coa_bench.support.arrays import Floats
from coa_bench.support.files import write_table, write_text

PAGE, TABLE = "diagnosis.html", "diagnosis.csv"


def write_diagnosis(findings: dict[str, dict[str, Diagnosis]], folder: Path) -> None:
    """Write the findings, which are given by solver and test."""
    rows = [
        (label, test, one.flagged, one.verdict, one.effect, one.where, one.p, one.detail)
        for label, found in findings.items()
        for test, one in found.items()
    ]
    columns = ["algorithm", "test", "flagged", "verdict", "effect", "where", "p", "detail"]
    write_table(folder / TABLE, pd.DataFrame(rows, columns=columns))
    cited = [works()[key] for key in credits.DIAGNOSIS]
    write_text(folder / PAGE, render(PAGE, findings=findings, limits=verdicts, cited=cited, dots=_dots))


def _dots(values: Floats, low: float, high: float) -> str:
    """Return an SVG path with a dot for each value, 200 wide. Those at or past an end pile up outside it."""
    across = 200 * np.clip((values - low) / (high - low), 0, 1)
    across += (np.cumsum(across == 200) * (across == 200) - np.cumsum(across == 0) * (across == 0)) / 9
    return "".join(f"M{x:.1f} {n * 5 % 9 - 4}h0" for n, x in enumerate(across))
