"""ECDFs, convergence and expected running time."""

import math
from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np
import pandas as pd

from coa_bench import analysis
from coa_bench.analysis import Results, best2009
from coa_bench.experiment.problem_scale import is_test_suite
from coa_bench.report import curve_figures
from coa_bench.report.curve_figures import MAX_BANDS
from coa_bench.report.findings import Findings
from coa_bench.report.items import Item, Plot, by_suite, pages, pages_of_cells
from coa_bench.report.summary import FLAT_STEP
from coa_bench.report.tables import Table

_ERT_FIGURE_TARGETS = (1e-8, 1e-1)
_DIMENSIONS_IN_A_FIGURE = 5


def _reference(findings: Findings, part: Results) -> str:
    if not best2009.applies_to(part):
        return ""
    if not findings.has_best_2009:
        return " To draw COCO's “best 2009” too, give the report the further source coco:best2009."
    return (
        " “best 2009” is COCO's reference: for each target, the lowest ERT of any entrant of 2009, on that "
        "year's instances. It exists in 2, 3, 5, 10, 20 and 40-D, and is in no test or rank."
    ) + (f" {FLAT_STEP}" if part.beside_coco(part.shared_cells).fair_from else "")


def range_of_targets(suites: Iterable[str]) -> str:
    conventional = set(map(is_test_suite, suites))
    ranges = {True: "from 100 down to 1e-8", False: "from a function's first errors down to its threshold"}
    return ", or ".join(words for kind, words in ranges.items() if kind in conventional)


def how_drawn(results: Results) -> str:
    values = set(map(results.shows_values, results.shared_cells))
    sentences = {
        False: " Errors are drawn down to the threshold.",
        True: " For a maximum, or where no optimum is known, the values themselves are drawn.",
    }
    return "".join(sentences[kind] for kind in sorted(values))


def ecdfs(findings: Findings) -> Iterator[Item]:
    by_dimension = analysis.ecdf(findings.results)
    by_group = analysis.ecdf(findings.results, ("suite", "dimension", "group"))
    for suite, stem, part in by_suite(findings.results.with_curves, errors_only=True):
        caption = (
            f"ECDF on {suite}: the share of 51 targets, {range_of_targets([suite])}, that runs have reached. "
            f"Higher is better.{_reference(findings, part)}"
        )
        draw = partial(curve_figures.ecdf, part, best_2009=findings.has_best_2009)
        yield Item(Plot(f"ecdf-{stem}", caption, draw))
        if len({part.objective(cell).group for cell in part.shared_cells}) > 1:
            dimensions = sorted({cell.dimension for cell in part.shared_cells})
            sets = np.array_split(dimensions, math.ceil(len(dimensions) / _DIMENSIONS_IN_A_FIGURE))
            for place, some in enumerate(sets):
                name, title = f"ecdf-groups-{stem}", f"{suite}: by function group"
                if len(sets) > 1:
                    name, title = f"{name}-{some[0]}-{some[-1]}d", f"{title}, {some[0]}-D to {some[-1]}-D"
                plot = Plot(name, caption, partial(draw, dimension=some.tolist(), by_group=True))
                yield Item(plot, title, unfolded=not place)
        caption = f"EAF-based ECDF on {suite}: as the ECDF, with every error in its range as a target."
        yield Item(Plot(f"eaf-{stem}", caption, partial(curve_figures.eaf, part)), f"{suite}: EAF-based ECDF")
    yield Item(
        Table("ecdf", "ECDF and EAF-based ECDF by dimension.", by_dimension), "The numbers by dimension"
    )
    if by_group["group"].nunique() > 1:
        caption = "ECDF and EAF-based ECDF by dimension and function group."
        yield Item(Table("ecdf_by_group", caption, by_group), "The numbers by function group")


def convergence(findings: Findings) -> Iterator[Item]:
    results = findings.results.with_curves
    control = findings.control if findings.control in results.compared else next(iter(results.compared), None)
    few = len(results.compared) <= MAX_BANDS
    bands = "the bands span" if few else f"the band of {control} spans"
    for name, title, part, usual in pages_of_cells(results):
        caption = f"Convergence on {title}. Lines are medians over runs; {bands} the quartiles. "
        caption += "The first evaluations are left out."
        if any(part.objective(cell).constrained for cell in part.shared_cells):
            caption += " A line starts once most runs have a feasible point."
        draw = partial(curve_figures.convergence, part, control=control, x_axis=findings.view.x_axis or "log")
        yield Item(Plot(f"convergence-{name}", caption + how_drawn(part), draw), title, usual)


def _figure_targets(table: pd.DataFrame) -> dict[float | None, bool]:
    """Return the targets that get a figure, and whether it is unfolded."""
    solved = table[table["successes"] > 0].groupby("target")["function"].nunique()
    targets = [t for t in _ERT_FIGURE_TARGETS if t in solved.index] or [table["target"].max()]
    half = table["function"].nunique() / 2
    shown = next((t for t in targets if solved.get(t, 0) >= half), targets[-1])
    return {target: target == shown for target in targets}


def ert(findings: Findings) -> Iterator[Item]:
    shared = findings.shared(findings.ert)
    for suite, stem, of_suite in by_suite(findings.results.with_curves, errors_only=True):
        targets = _figure_targets(shared[shared["suite"] == suite]) if is_test_suite(suite) else {None: True}
        for target, unfolded in targets.items():
            words, name = ("threshold",) * 2 if target is None else (f"target {target:g}", f"{target:.0e}")
            for suffix, functions, part in pages(of_suite):
                title = f"{suite}, {words}{functions}"
                caption = (
                    f"Expected evaluations to reach the target, over the dimension, on {title}. Lower is "
                    "better; a point is absent where no run reached it. ERT uses whole runs, not the budget."
                )
                draw = partial(curve_figures.ert, part, target=target, best_2009=findings.has_best_2009)
                plot = Plot(f"ert-{stem}-{name}{suffix}", caption + _reference(findings, part), draw)
                yield Item(plot, title, unfolded)
    caption = "Expected running time in evaluations, by COCO's definition, from whole runs."
    if "target_value" in findings.ert:
        caption += (
            " A maximum's target is a distance below its optimum; the target value is what runs must reach."
        )
    yield Item(Table("ert", caption, findings.ert), "The numbers")
