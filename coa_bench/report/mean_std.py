"""The table of a paper: functions in rows, algorithms in columns, mean ± standard deviation."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np
import pandas as pd

from coa_bench.analysis import feasibility
from coa_bench.analysis.measures import deviation
from coa_bench.analysis.ranking import mean_over_functions
from coa_bench.analysis.results import CELL_COLUMNS
from coa_bench.logs.batch import Cell
from coa_bench.problems.suite import shown_as
from coa_bench.report.findings import Findings
from coa_bench.report.selection import budget_text
from coa_bench.report.tables import number_text, width_of
from coa_bench.support.phrases import listing, span

_TOO_FEW = "too few runs"
_OF_THE_RIVAL = {"loss": "better", "tie": "same", "win": "worse"}  # a verdict is the control's
_MARK_OF = {"better": "+", "same": "=", "worse": "−", _TOO_FEW: "?"}
_MOST_FUNCTIONS = 60  # in one table
_MOST_COLUMNS = 9


class TableCell(NamedTuple):
    mean: str
    deviation: str  # empty if there is only one run
    best: bool
    mark: str  # empty for the control
    cut_short: bool


@dataclass(frozen=True)
class MeanStd:
    """One dimension's table of means."""

    kind: ClassVar[str] = "mean_std"
    name: str
    title: str
    caption: str
    algorithms: list[str]
    rows: list[tuple[str, list[TableCell]]]
    foot: list[tuple[str, list[str]]]
    corner: str = "function"  # the heading of the rows' names

    @property
    def blocks(self) -> list[range]:
        """The places of the algorithms, in even parts that fit the width of a printed page."""
        count = len(self.algorithms)
        size = math.ceil(count / math.ceil(count / _MOST_COLUMNS))
        return [range(start, min(start + size, count)) for start in range(0, count, size)]

    def width(self, block: range) -> int:
        rows = [
            [name, *(f"{entries[n].mean}±{entries[n].mark}" for n in block)] for name, entries in self.rows
        ]
        return width_of([self.corner, *(self.algorithms[n] for n in block)], rows) + 2 * len(block)


def numbers(findings: Findings) -> pd.DataFrame:
    """A row for each compared algorithm and cell. Errors up to the threshold are 0, as in the ranks."""
    results, rows = findings.results, []
    ranks: Any = findings.ranks.set_index(["algorithm", *CELL_COLUMNS])["rank"].to_dict()
    tests: Any = findings.cell_tests.set_index(["algorithm", *CELL_COLUMNS]).to_dict("index")
    for cell in sorted(results.shared_cells, key=lambda cell: cell.dimension):
        errors = {label: results.tied_errors(results.cells[cell][label]) for label in results.compared}
        with np.errstate(invalid="ignore", over="ignore"):  # a run with no finite value has an infinite error
            means = {label: found.mean() for label, found in errors.items()}
            spreads = {a: deviation(found) for a, found in errors.items()}
        rounded = dict(zip(means, results.tied(cell, list(means.values())).tolist(), strict=True))
        for label, found in errors.items():
            test, batch = tests.get((label, *cell), {}), results.cells[cell][label]
            if results.shows_values(cell):  # a value near the best one is not shown as that one
                found = results.as_shown(cell, results.errors(batch))
                with np.errstate(invalid="ignore", over="ignore"):
                    means[label], spreads[label] = found.mean(), deviation(found)
            rows.append(
                {
                    "algorithm": label,
                    **cell._asdict(),
                    "runs": len(found),
                    "mean": means[label],
                    "std": spreads[label],
                    "best": findings.is_comparison and rounded[label] == min(rounded.values()) < math.inf,
                    "rank": ranks[label, *cell],
                    "versus_control": _TOO_FEW
                    if test.get("too_few_runs")
                    else _OF_THE_RIVAL.get(test.get("verdict", ""), ""),
                    "p_holm": test.get("p_holm", math.nan),
                    "uncorrected": _OF_THE_RIVAL.get(test.get("uncorrected", ""), ""),
                    "p": test.get("p", math.nan),
                }
                | (feasibility.summary(results, batch) if results.has_constraints else {})
            )
    return results.named(results.with_cut_short(pd.DataFrame(rows)))


def tables(findings: Findings, table: pd.DataFrame) -> Iterator[MeanStd]:
    """Yield the tables of each dimension, from what `numbers` returned."""
    labels = findings.results.compared
    size = _MOST_FUNCTIONS * len(labels)
    for dimension, of_dimension in table.groupby("dimension"):
        count = math.ceil(len(of_dimension) / size)
        for place in range(count):
            part = of_dimension.iloc[place * size : (place + 1) * size]
            records: list[Any] = part.to_dict("records")
            cells = [Cell(*(row[key] for key in CELL_COLUMNS)) for row in records[:: len(labels)]]
            suites = dict.fromkeys(cell.suite for cell in cells)
            name, title = f"mean-std-{dimension!s}d", f"{listing(suites)} in {dimension!s}-D"
            if count > 1:
                name, title = f"{name}-{place + 1}", f"{title}, part {place + 1} of {count}"
            rows = [
                (
                    _row_name(findings, cell, len(suites) > 1),
                    [_entry(findings, cell, row) for row in records[n * len(labels) : (n + 1) * len(labels)]],
                )
                for n, cell in enumerate(cells)
            ]
            yield MeanStd(
                name, title, _caption(findings, title, cells, part), labels, rows, _foot(findings, part)
            )


def _row_name(findings: Findings, cell: Cell, with_suite: bool) -> str:
    results = findings.results
    name = shown_as(
        cell.suite,
        results.objective(cell).name,
        f"{cell.suite} F{cell.function}" if with_suite else f"F{cell.function}",
    )
    if not results.shows_values(cell):
        return name
    if results.sign(cell) < 0:
        return f"{name} (max)"
    return name if findings.ranked_by == "value" else f"{name} (value)"


def _entry(findings: Findings, cell: Cell, row: dict[str, Any]) -> TableCell:
    form = ".7g" if findings.results.shows_values(cell) else ".2e"  # values may differ only in late digits
    deviation = "" if math.isnan(row["std"]) else number_text(row["std"], ".2e")
    mark = _MARK_OF.get(row["versus_control"], "")
    mean = number_text(row["mean"], form)
    if row.get("feasible_rate", 1) < 1:
        mean = f"{round(row['feasible_rate'] * row['runs'])} of {row['runs']} feasible"
    return TableCell(mean, deviation, row["best"], mark, bool(row.get("cut_short")))


def _foot(findings: Findings, part: pd.DataFrame) -> list[tuple[str, list[str]]]:
    if not findings.is_comparison:
        return []
    marks = {word: mark for word, mark in _MARK_OF.items() if word != _TOO_FEW or _has_too_few(part)}
    counts, ranks = [], mean_over_functions(part)
    for label, its in part.groupby("algorithm", sort=False):
        tally = "/".join(str((its["versus_control"] == word).sum()) for word in marks)
        counts.append("control" if label == findings.control else tally)
    return [("/".join(marks.values()), counts), ("mean rank", [f"{rank:.2f}" for rank in ranks])]


def _has_too_few(part: pd.DataFrame) -> bool:
    return bool((part["versus_control"] == _TOO_FEW).any())


def _signs_against_means(findings: Findings, cells: list[Cell], part: pd.DataFrame) -> list[str]:
    """Return the functions where a few runs far out set a mean against the test's sign."""
    means, marks = (part[name].to_numpy().reshape(len(cells), -1) for name in ("mean", "versus_control"))
    control, with_suite = findings.results.compared.index(findings.control), part["suite"].nunique() > 1
    names = []
    for cell, row, said in zip(cells, means, marks, strict=True):
        row = findings.results.sign(cell) * row
        if ((said == "better") & (row > row[control])).any() or (row[said == "worse"] < row[control]).any():
            names.append(_row_name(findings, cell, with_suite))
    return names


def _caption(findings: Findings, title: str, cells: list[Cell], part: pd.DataFrame) -> str:
    results = findings.results
    known = [cell for cell in cells if not results.shows_values(cell)]
    measure = "error" if known == cells else "error or value" if known else "value"
    text = (
        f"Mean ± standard deviation of the final {measure} on {title}, over {span(part['runs'])} "
        f"run{'s' if part['runs'].max() > 1 else ''} of {budget_text(results, cells)}."
    )
    if any(thresholds := [results.thresholds[cell] for cell in known]):
        text += f" Errors up to {span(thresholds, '.3g')} count as 0."
    if any(results.sign(cell) < 0 for cell in cells):
        text += " Functions marked (max) are maximised."
    if "feasible_rate" in part and (part["feasible_rate"] < 1).any():
        text += " Where a run found no feasible point there is no mean, and the feasible runs are counted."
    if findings.is_comparison:
        holm = ", with Holm's correction over the rivals" if len(results.compared) > 2 else ""
        text += (
            " The best mean is bold. The column's algorithm is significantly better (+) or worse (−) than "
            f"{findings.control}, or not told apart from it (=), by Wilcoxon's rank-sum test at "
            f"{findings.alpha:g}{holm}."
        )
        if _has_too_few(part):
            text += " A cell marked ? has too few runs for any significant result."
        if against := _signs_against_means(findings, cells, part):
            text += f" On {listing(against)} a sign goes against the means, since the test goes by ranks."
        if findings.statistic == "median":
            text += " Ranks go by the median."
    if "cut_short" in part and part["cut_short"].any():
        text += " Cells with † have runs that crashed or timed out, counted with what they had found."
    return text
