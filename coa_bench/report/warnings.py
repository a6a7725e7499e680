"""The report's warnings: what a reader must know before trusting the comparison."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from coa_bench.analysis import Results, feasibility
from coa_bench.experiment.problem_scale import is_test_suite
from coa_bench.experiment.store.record import Missing
from coa_bench.logs.batch import FINAL_TARGET, RESULT_FOLDER, Cell, Origin
from coa_bench.logs.read.identify import FOREIGN_MABBOB
from coa_bench.logs.report_warning import ReportWarning, Topic
from coa_bench.problems import SUITES, suite_class
from coa_bench.problems.suite import shown_as
from coa_bench.support.phrases import counted, listing, ranges, span
from coa_bench.support.safe_text import printable

_MOST_CAUSES = 3
_FAULTS = {
    Topic.UNPENALISED: (
        "The errors of {label} may be too low on {cells}. ioh logs a point outside the box without its "
        "penalty, and these logs cannot give it back. Log the property PENALTY as well."
    ),
    Topic.EARLY_UNPENALISED: (
        "{label} went outside the box, or broke a constraint, on {cells}, and ioh logs such a point without "
        "its penalty. Each run's final result is taken from the index. Earlier errors may be too low "
        "(values, too good), which flatters curves, ERT, AOCC and results at a smaller budget."
    ),
    Topic.SAMPLED: (
        "{label} was logged only at set evaluations on {cells}, so it may have found more, and sooner, "
        "than is shown. Log with the trigger ON_IMPROVEMENT."
    ),
    Topic.INFINITE: (
        "{label} logged -inf (or inf, when maximising) on {cells}. That is no success: only finite values "
        "count. Check the function."
    ),
    Topic.UNFINISHED_RUN: "The log of {label} ends with an unfinished run on {cells}, which was left out.",
    Topic.UNCLOSED_RUN: "A run of {label} was not closed on {cells}. It counts as far as it was logged.",
    Topic.UNLISTED_RUNS: (
        "The log of {label} has more runs than its index lists on {cells}. The others count as far as they "
        "were logged, on the instance of the run beside them."
    ),
    Topic.LOST_ROWS: "A run of {label} lacks its last rows on {cells}. Its best was taken from the index.",
    Topic.RISING_BEST: "The best-so-far column of {label} goes up on {cells}. The later value was used.",
}


def warnings_about(results: Results) -> list[ReportWarning]:
    """Return every warning, the gravest first."""
    texts = {
        Topic.CUT_SHORT: _cut_short(results),
        Topic.MISSING: _missing_runs(results),
        Topic.ONLY_FINALS: _finals(results),
        Topic.INFEASIBLE: _infeasible(results),
        **{fault: _logs_with(fault, results) for fault in _FAULTS},
        Topic.SUITE: _suites(results),
        Topic.LEFT_OUT: _left_out(results),
        Topic.BUDGETS: _budgets(results),
        Topic.INSTANCES: _instances(results),
        Topic.VALUES: _values(results),
    }
    found = [ReportWarning(topic, text) for topic in texts for text in texts[topic]]
    for origin in results.origins:
        source = "" if origin.kind == RESULT_FOLDER else f"{origin.name}: "
        found += [ReportWarning(note.topic, source + printable(note)) for note in origin.notes]
        found += _of_config(origin)
    return found


def _of_config(origin: Origin) -> Iterator[ReportWarning]:
    notes = [note for note in origin.notes if note.topic is Topic.TUNED]
    tuned = {label for note in notes for label, _ in origin.subjects.get(note, ())}
    if tuned and (others := listing(label for label in origin.algorithms if label not in tuned)):
        text = f"Not tuned here: {others}. A win over these may be due to the tuning."
        yield ReportWarning(Topic.NOT_TUNED, text)
    if gone := listing(sorted({batch.algorithm for batch in origin.batches if not batch.planned})):
        text = f"Compared, though no longer in the config: {gone}. The report of 'run' leaves such runs out."
        yield ReportWarning(Topic.STORE, text)


def _cut_short(results: Results) -> Iterator[str]:
    cut: Counter[str] = Counter()
    runs: Counter[str] = Counter()
    for batch in results.batches:
        cut[batch.algorithm] += len(batch.cut_short)
        runs[batch.algorithm] += len(batch)
    if not cut.total():
        return
    whose = [f"{count:,} of {counted(runs[label], 'run')} of {label}" for label, count in (+cut).items()]
    yield (
        f"Cut short by a crash or a time limit: {listing(whose, len(whose))}. Each counts with what it had "
        "found, and ERT charges it its whole budget if it failed. tables/cut_short.csv gives the causes."
    )
    examples: dict[tuple[str, str], Missing] = {}
    for run in (run for origin in results.origins for run in origin.cut_short):
        examples.setdefault((run.algorithm, _last_line(run.cause)), run)
    yield from (f"Cut short: {_with_cause(run)}" for run in list(examples.values())[:_MOST_CAUSES])


def _with_cause(run: Missing) -> str:
    function = shown_as(run.suite, run.function_name, f"{run.suite} F{run.function}")
    where = f"{function} in {run.dimension}-D, instance {run.instance}, run {run.run}"
    return f"{run.algorithm}, {where}: {_last_line(run.cause)[:200]}"


def _finals(results: Results) -> Iterator[str]:
    if not (batches := [batch for batch in results.in_order if batch.only_finals]):
        return
    yield (
        f"Only final values are known for {listing(dict.fromkeys(batch.algorithm for batch in batches))}. "
        "They give tables, box plots, ranks and tests, but no curves: convergence, ECDF, ERT and AOCC need "
        "to know when each value was found."
    )
    rivalled = [batch for batch in batches if len(results.cells[batch.cell]) > 1]
    if untimed := dict.fromkeys(batch.algorithm for batch in rivalled if results.is_untimed(batch)):
        yield (
            f"The evaluations of {listing(untimed)} are not stated, so the comparison is fair only if all "
            "had the same. A column 'evaluations' states them."
        )
    if longer := [batch for batch in rivalled if results.budget_of(batch) > results.budgets[batch.cell]]:
        yield (
            f"This comparison favours {listing(dict.fromkeys(batch.algorithm for batch in longer))} on "
            f"{_cells(results, list({batch.cell for batch in longer}))}: final values cannot be cut back, "
            f"and these took up to {max(batch.lengths.max() for batch in longer):,} evaluations. Others had "
            f"{span(results.budgets[batch.cell] for batch in longer)}."
        )


def _infeasible(results: Results) -> Iterator[str]:
    infeasible: defaultdict[str, list[float]] = defaultdict(list)
    cells: dict[Cell, None] = {}
    for batch in results.in_order:
        if results.objective(batch.cell).constrained and (failed := np.isinf(results.errors(batch))).any():
            infeasible[batch.algorithm] += feasibility.violations(results, batch)[failed].tolist()
            cells[batch.cell] = None
    if not infeasible:
        return
    whose = []
    for label, violations in infeasible.items():
        known = [violation for violation in violations if violation >= 0]
        least = f" (least violation {min(known):.3g})" if known else ""
        whose.append(f"{counted(len(violations), 'run')} of {label}{least}")
    yield (
        f"No feasible point was found by {listing(whose, 10)}, on {_cells(results, list(cells))}. Such a run "
        "ranks last, and of two the smaller violation wins."
    )
    if unknown := [cell for cell in cells if not feasibility.knows_violations(results, cell)]:
        yield (
            f"On {_cells(results, unknown)}, some violations are not known at the budget, so infeasible runs "
            "tie there. A result folder has those of whole runs, which --budget longest compares."
        )


def _last_line(cause: str) -> str:
    return printable(cause.strip().rpartition("\n")[2])


def _logs_with(fault: Topic, results: Results) -> Iterator[str]:
    cells: defaultdict[str, list[Cell]] = defaultdict(list)
    for batch in results.in_order:
        if fault in batch.faults:
            cells[batch.algorithm].append(batch.cell)
    for label, its_cells in cells.items():
        yield _FAULTS[fault].format(label=label, cells=_cells(results, its_cells, len(its_cells)))


def _suites(results: Results) -> Iterator[str]:
    functions = (("mabbob", 1) if cell.suite == FOREIGN_MABBOB else cell[:2] for cell in results.cells)
    caveats = (suite_class(suite).caveat(function) for suite, function in functions if suite in SUITES)
    yield from filter(None, dict.fromkeys(caveats))


def _missing_runs(results: Results) -> Iterator[str]:
    for origin in results.origins:
        if not origin.missing:
            continue
        counts = Counter(run.algorithm for run in origin.missing)
        whose = listing(f"{count:,} of {label}" for label, count in counts.items())
        total = counted(len(origin.missing), "planned run")
        yield f"Missing: {total} ({whose}). tables/missing.csv names each."


def _left_out(results: Results) -> Iterator[str]:
    if absent := [label for label in results.algorithms if label not in results.compared]:
        yield (
            f"No cell has runs of every algorithm, so ranks, tests and figures leave out "
            f"{listing(absent, 20)}. The tables of ERT, AOCC and final errors keep them."
        )
    shared = set(results.shared_cells)
    lacking: defaultdict[str, list[Cell]] = defaultdict(list)
    for cell, batches in results.cells.items():
        if cell not in shared and (labels := [label for label in results.compared if label not in batches]):
            lacking[listing(labels, 4)].append(cell)
    if lacking:
        parts = [f"{_cells(results, cells)} (no runs of {labels})" for labels, cells in lacking.items()]
        if len(parts) > 3:
            parts[3:] = ["…"]
        yield (
            f"Ranks, tests and figures leave out {len(results.cells) - len(shared):,} of "
            f"{counted(len(results.cells), 'cell')}: {'; '.join(parts)}. "
            "tables/budgets.csv names each."
        )


def _cells(results: Results, cells: list[Cell], most: int = 4) -> str:
    """bbob F1-5 in 2-D and 3-D"""
    functions: defaultdict[tuple[str, int], list[int]] = defaultdict(list)
    for cell in cells:
        functions[cell.suite, cell.dimension].append(cell.function)
    dimensions: defaultdict[str, list[str]] = defaultdict(list)
    for (suite, dimension), numbers in sorted(functions.items()):
        titles = (results.title(Cell(suite, number, dimension)) for number in numbers)
        name = shown_as(suite, listing(titles, most), f"{suite} F{ranges(numbers)}")
        dimensions[name].append(f"{dimension}-D")
    return listing((f"{name} in {listing(where)}" for name, where in dimensions.items()), most)


def _budgets(results: Results) -> Iterator[str]:
    short = dict.fromkeys(
        label for (label, cell), allowance in results.allowances.items() if allowance < results.budgets[cell]
    )
    if short:
        yield (
            f"The budget is more than {listing(short)} had in some cells. Such runs keep their last value, "
            "so evaluations are not equal there."
        )
    stops = (batch.target or 0 for batch in results.batches if is_test_suite(batch.cell.suite))
    if targets := [target for target in stops if target > FINAL_TARGET]:
        yield (
            f"Some runs were stopped at an error of {span(targets, 'g')}. ERT, ECDF and AOCC count smaller "
            "errors as not reached."
        )


def _instances(results: Results) -> Iterator[str]:
    differing = []
    for cell in results.shared_cells:
        used = {label: ranges(np.unique(b.instances).tolist()) for label, b in results.cells[cell].items()}
        used |= {
            label: "unstated ones"
            for label, b in results.cells[cell].items()
            if b.only_finals and not b.instances.any()
        }
        if len({np.unique(batch.instances).tobytes() for batch in results.cells[cell].values()}) > 1:
            differing.append((cell, used))
    if differing:
        cell, used = differing[0]
        users: defaultdict[str, list[str]] = defaultdict(list)
        for label, instances in used.items():
            users[instances].append(label)
        example = "; ".join(f"{listing(labels, 3)} on {instances}" for instances, labels in users.items())
        yield (
            f"The algorithms ran on different instances in {counted(len(differing), 'cell')}. "
            f"In {_cells(results, [cell])}: {example}."
        )


def _values(results: Results) -> Iterator[str]:
    if relative := [cell for cell in results.cells if not results.objective(cell).known_optimum]:
        yield (
            f"The optimum is not known for {_cells(results, relative)}. There, tables and figures show the "
            "values themselves, and ranks and tests go by them. Success rates, ERT, ECDF and AOCC need an "
            "optimum, and leave these cells out."
        )
    if maximised := [cell for cell in results.cells if results.objective(cell).maximised]:
        yield f"Maximised: {_cells(results, maximised)}."
    empty: Counter[str] = Counter()
    for batch in results.batches:
        if not results.objective(batch.cell).constrained:
            empty[batch.algorithm] += int(np.sum(np.diff(batch.steps.starts) == 0))
    if empty.total():
        yield (
            f"{counted(empty.total(), 'run')} of {listing(+empty)} found no finite value. "
            "Each counts as a failure, worse than any other run."
        )
