"""Real problems: the best that was found, and the table of best values and points that papers print."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from coa_bench import analysis
from coa_bench.analysis import Results
from coa_bench.analysis.ranking import ranks_in, winner
from coa_bench.analysis.results import CELL_COLUMNS
from coa_bench.logs.batch import Cell
from coa_bench.logs.best_found import MOST_PROBLEMS, BestFound
from coa_bench.problems.suite import USER_SUITE
from coa_bench.report.findings import Findings
from coa_bench.report.items import Item, Statement
from coa_bench.report.mean_std import MeanStd, TableCell
from coa_bench.report.mean_std_latex import as_files
from coa_bench.report.tables import Table, number_text
from coa_bench.support.files import safe_name
from coa_bench.support.phrases import span
from coa_bench.support.safe_text import printable


def best_found(findings: Findings) -> Iterator[Item]:
    results = findings.results
    cells = [
        cell
        for cell, batches in results.cells.items()
        if cell.suite == USER_SUITE and any(batch.designs for batch in batches.values())
    ]
    for cell in cells[:MOST_PROBLEMS]:
        headline, *lines = (found := BestFound(results.cells[cell].values())).lines()
        if found.values:
            lines += winner(ranks_in(results, cell, findings.statistic), findings.statistic)
        yield Item(Statement(headline, lines))
    if len(cells) > MOST_PROBLEMS:
        yield Item(Statement("", [f"The other {len(cells) - MOST_PROBLEMS:,} are in the tables below."]))


def designs(findings: Findings) -> Iterator[Item]:
    numbers = analysis.designs(findings.results)
    if numbers.empty:
        return
    cells: Any = numbers.groupby(CELL_COLUMNS, sort=False)
    tables = [_table(findings.results, Cell(*cell), part.to_dict("records")) for cell, part in cells]
    yield Item(_standings(findings, numbers))
    for table in tables:
        yield Item(table, table.title, unfolded=table is tables[0])
    caption = "These tables in one file. Take a point from the CSV file: rounding can make it infeasible."
    yield Item(as_files("designs", caption, numbers, tables, findings.label))


def _standings(findings: Findings, numbers: pd.DataFrame) -> Table:
    results, cells = findings.results, [Cell(*cell) for cell in numbers[CELL_COLUMNS].to_numpy().tolist()]
    ranks = {cell: ranks_in(results, cell, findings.statistic) for cell in dict.fromkeys(cells)}
    table = numbers[["algorithm", *CELL_COLUMNS, "runs", "feasible", "best", "mean", "worst", "std"]].copy()
    table.insert(
        4, "rank", [ranks[cell][label] for cell, label in zip(cells, table["algorithm"], strict=True)]
    )
    table = results.named(table.sort_values([*CELL_COLUMNS, "rank"], kind="stable").assign(measure="value"))
    caption = (
        f"A row for each function and algorithm, the winner first. The rank goes by the {findings.statistic} "
        "at the budget, and infeasible runs come last. The values are those of whole feasible runs."
    )
    return Table("design_ranks", caption, table, ("measure",))


def _table(results: Results, cell: Cell, records: list[Any]) -> MeanStd:
    objective, sign = results.objective(cell), results.sign(cell)

    def row(name: str, column: str, form: str, has_bold: bool = False) -> tuple[str, list[TableCell]]:
        found = [record.get(column, math.nan) for record in records]
        # The mean or worst of some runs is no match for that of all.
        rivals = [
            sign * float(format(number, form))
            if column == "best" or one["feasible"] == one["runs"]
            else math.nan
            for number, one in zip(found, records, strict=True)
        ]
        lowest = min(filter(math.isfinite, rivals), default=None) if has_bold and len(found) > 1 else None
        return name, [
            TableCell(number_text(number, form), "", rival == lowest, "", False)
            for number, rival in zip(found, rivals, strict=True)
        ]

    rows = [*(row(name, name, ".10g", True) for name in ("best", "mean", "worst")), row("s.d.", "std", ".2e")]
    if objective.constrained or any(record["feasible"] < record["runs"] for record in records):
        shares = [TableCell(f"{one['feasible']} of {one['runs']}", "", False, "", False) for one in records]
        rows.append(("feasible runs" if objective.constrained else "runs with a value", shares))
    if any(record["violation"] for record in records):
        rows.append(row("least violation", "violation", ".3g"))
    if any(record.get("noise", 0) > 0 for record in records):
        rows.insert(1, row("s.d. of its noise", "noise", ".3g"))
    names = BestFound(results.cells[cell].values()).names
    rows += [row(name, f"x{j}", ".10g") for j, name in enumerate(names, 1)]
    count = max(len(d.constraints) for batch in results.cells[cell].values() for d in batch.designs)
    rows += [row(f"g{j}", f"g{j}", ".3g") for j in range(1, count + 1)]
    outputs = [
        dict(BestFound([results.cells[cell][one["algorithm"]]]).best.design.outputs) for one in records
    ]
    for name in dict.fromkeys(name for its in outputs for name in its):
        texts = (printable(number_text(its.get(name, math.nan), ".6g")) for its in outputs)
        rows.append((printable(name), [TableCell(text, "", False, "", False) for text in texts]))
    title = f"{results.title(cell)} in {cell.dimension}-D"
    kind = "the feasible ones among " if objective.constrained else ""
    caption = (
        f"{title}{', maximised' if sign < 0 else ''}: the final values of {kind}"
        f"{span(one['runs'] for one in records)} whole runs of up to "
        f"{span(one['evaluations'] for one in records)} evaluations, and the best run's point"
        f"{' with its constraints g, which must be at most 0' if count else ''}."
    )
    if objective.optimum is not None:
        caption += f" The known optimum is {objective.optimum:.10g}."
    if len(records) > 1:
        caption += " The best of a row is bold."
    name = f"design-{safe_name(cell.suite)}-f{cell.function}-{cell.dimension}d"
    return MeanStd(name, title, caption, [record["algorithm"] for record in records], rows, [], "")
