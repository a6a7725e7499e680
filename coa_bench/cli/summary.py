"""What ends a sweep on the terminal: the best found on each real problem, and a table of the runs."""

import itertools
import math
import statistics
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from rich.console import Console

from coa_bench.cli.terminal import show_table
from coa_bench.experiment.problem_scale import CONVENTION, Scale
from coa_bench.experiment.store.record import Record, RunGroup
from coa_bench.logs.batch import Batch, Cell
from coa_bench.logs.best_found import MOST_PROBLEMS, BestFound
from coa_bench.logs.read.result_folder import batch_of, cell_of
from coa_bench.logs.write.points import POINTS_TABLE
from coa_bench.support.safe_text import printable

_MOST_ROWS = 40  # of one function


@dataclass
class _Row:
    """One algorithm's runs on one real problem, or on all functions of the test suites."""

    evaluations: list[int] = field(default_factory=list)
    ends: defaultdict[Cell, list[float]] = field(default_factory=lambda: defaultdict(list))
    violations: list[float] = field(default_factory=list)  # of its runs with constraints
    targets: set[float] = field(default_factory=set)  # empty if no optimum is known
    reached: int = 0
    cut_short: int = 0
    sign: float = 1.0

    def add(self, run_group: RunGroup, record: Record, threshold: float) -> None:
        self.evaluations.append(record.evaluations)
        end = record.error if run_group.knows_optimum else record.best_f
        self.ends[cell_of(run_group, record.dimension)].append(end)
        self.cut_short += bool(record.cause)
        self.sign = run_group.sign
        if run_group.constrained:
            self.violations.append(record.violation)
        if run_group.knows_optimum:
            self.targets.add(target := run_group.budget.get("target", threshold))
            self.reached += record.error <= target

    def medians(self) -> dict[Cell, float]:
        return {cell: statistics.median(ends) for cell, ends in self.ends.items()}


def show_best_found(runs: Iterable[tuple[RunGroup, Record]], console: Console) -> dict[Cell, list[str]]:
    """Print the best value and point of each real problem, and return its algorithms by rank."""
    cells: defaultdict[Cell, list[Batch]] = defaultdict(list)
    for (run_group, _), alike in itertools.groupby(runs, lambda run: (run[0], run[1].dimension)):
        batch = batch_of(run_group, [record for _, record in alike], "")
        cells[batch.cell].append(batch)
    if not cells:
        return {}
    from coa_bench.analysis import Results, ranking  # pandas is slow to import

    results = Results(tuple(batch for batches in cells.values() for batch in batches))
    ranks = {cell: ranking.ranks_in(results, cell) for cell in cells}
    for cell in sorted(cells)[:MOST_PROBLEMS]:
        headline, *details = (found := BestFound(cells[cell])).lines()
        console.print(f"\n{headline}", style="bold")
        for line in [*details, *(ranking.winner(ranks[cell]) if found.values else ())]:
            console.print(f"  {line}")
    if len(cells) > MOST_PROBLEMS:
        console.print(f"\nThe other {len(cells) - MOST_PROBLEMS:,} are in {POINTS_TABLE}.")
    return {cell: list(of_cell) for cell, of_cell in ranks.items()}


def show_summary(
    runs: Iterable[tuple[RunGroup, Record]], orders: dict[Cell, list[str]], console: Console
) -> None:
    """Print a row for each algorithm on each real problem, and one for all its runs on the test suites."""
    suites: defaultdict[str, _Row] = defaultdict(_Row)
    real: defaultdict[Cell, list[tuple[RunGroup, Record]]] = defaultdict(list)
    for run_group, record in runs:
        if run_group.is_real:
            real[cell_of(run_group, record.dimension)].append((run_group, record))
        else:
            suites[run_group.algorithm].add(run_group, record, CONVENTION.threshold)
    parts = {"test suites": {label: suites[label] for label in _best_first(suites)}} if suites else {}
    for cell, its_runs in sorted(real.items()):
        optimum = next((r.optimum for s, r in its_runs if r.has_value and s.knows_optimum), 0.0)
        scale = Scale.of(cell.suite, optimum, (record.errors for _, record in its_runs))
        part = {label: _Row() for label in orders[cell]}
        for run_group, record in its_runs:
            part[printable(run_group.algorithm)].add(run_group, record, scale.threshold)
        title = f"{run_group.function.name} in {cell.dimension}-D"
        parts[f"{title} ({cell.suite})" if title in parts else title] = part
    rows = [(title, *row) for title, part in parts.items() for row in list(part.items())[:_MOST_ROWS]]
    if not rows:
        return
    targets = {target for *_, row in rows for target in row.targets}
    goal = _as_typed(*targets) if len(targets) == 1 else "its target"
    any_cut_short = any(row.cut_short for *_, row in rows)
    table = []
    for title, label, row in rows:
        median, *others = row.medians().values()  # those of unlike functions have no common one
        table.append(
            {
                "algorithm": label,
                "function": len(parts) > 1 and title,
                "runs": f"{len(row.evaluations):,}",
                "cut short": any_cut_short and f"{row.cut_short:,}",
                "feasible": row.violations and f"{row.violations.count(0):,} of {len(row.violations):,}",
                f"reached {goal}": row.targets and f"{row.reached:,}",
                "median error": not others and row.targets and f"{median:.2e}",
                "median best value": not (others or row.targets) and _value(row.sign * median),
                "mean evaluations": f"{statistics.fmean(row.evaluations):,.0f}",
            }
        )
    headings = [name for name in table[0] if any(entry[name] for entry in table)]
    lines = [[entry[name] or "-" for name in headings] for entry in table]
    if more := sum(map(len, parts.values())) - len(rows):
        lines.append([f"and {more} more", *[""] * (len(headings) - 1)])
    show_table(console, headings, lines)


def _best_first(rows: dict[str, _Row]) -> list[str]:
    """Order by the share of successes, then by how many medians of others are lower, then by failures."""
    medians = {label: row.medians() for label, row in rows.items()}

    def standing(label: str) -> tuple[float, ...]:
        row, runs = rows[label], len(rows[label].evaluations)
        beaten = statistics.fmean(
            sum(other.get(cell, math.inf) < median for other in medians.values())
            for cell, median in medians[label].items()
        )
        return -row.reached / runs, beaten, row.cut_short / runs

    return sorted(rows, key=standing)


def _value(median: float) -> str:
    return f"{median:.6g}" if math.isfinite(median) else "none"


def _as_typed(target: float) -> str:
    """1e-3, where Python writes 0.001."""
    digits, power = f"{target:.2e}".split("e")
    return f"{float(digits):g}e{int(power)}" if 0 < target < 0.01 else f"{target:g}"
