"""Successes, ties and agreement on functions that have units of their own, and on F7 beside COCO's data."""

import io
import math
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from rich.console import Console

from coa_bench import analysis, plots
from coa_bench.cli.summary import show_best_found, show_summary
from coa_bench.experiment.problem_scale import Agreement
from coa_bench.experiment.store.record import Record, RunGroup, RunId
from coa_bench.logs.batch import Objective
from coa_bench.logs.read import finals
from coa_bench.problems.suite import Function
from tests.analysis.samples import Run, batch, ending_at, write_coco, write_ioh, write_store

CASES = Path(__file__).parents[1] / "cases" / "verdicts"
DECADES = {"exact": 30, "also exact": 20, "close": 5, "poor": 1}  # by which each one's errors fall


@cache
def errors_of(label):
    """Five runs of 100 improvements, from about 50."""
    rng = np.random.default_rng(len(label))
    return 50 * rng.uniform(1, 2, (5, 1)) * np.logspace(0, -DECADES[label], 100)


def results_of(optimum, factor, known, **settings):
    objective = Objective("f", known_optimum=known, optimum=factor * optimum if known else None)
    batches = []
    for label in DECADES:
        values = factor * (optimum + errors_of(label)) - (objective.optimum or 0)
        runs = [Run(list(enumerate(run, 1)), 100) for run in values]
        batches.append(batch(label, runs, objective=objective, suite="custom"))
    return analysis.Results(tuple(batches), **settings)


@pytest.mark.parametrize("optimum", [0, 1, -6059.7, 1e9])
@pytest.mark.parametrize("known", [True, False])
def test_the_units_of_a_function_change_no_verdict(optimum, known):
    tables = [(analysis.cell_tests, ["p", "verdict"]), (analysis.ranks, ["rank"])]
    if known:
        tables += [
            (analysis.final_errors, ["success_rate"]),
            (analysis.aocc, ["aocc"]),
            (analysis.ert, ["successes"]),
        ]
    usual = results_of(optimum, 1, known)
    assert analysis.cell_tests(usual)["verdict"].tolist()[1:] == ["win", "win"]
    if known:
        assert analysis.final_errors(usual)["success_rate"].tolist() == [1, 1, 0, 0]
        assert analysis.ranks(usual)["rank"].tolist() == [1.5, 1.5, 3, 4]
    for factor in (1e-12, 1e9 if optimum else 10):  # large errors above 0 may be those of a steep function
        scaled = results_of(optimum, factor, known)
        for table, columns in tables:
            pd.testing.assert_frame_equal(table(scaled)[columns], table(usual)[columns], rtol=1e-3)


@pytest.mark.parametrize("start", [1e3, 4e10, 1e40])  # Rosenbrock, the bent cigar, Schwefel 2.22
@pytest.mark.parametrize("optimum", [0, 100])
@pytest.mark.parametrize("known", [True, False])
def test_a_steep_function_is_not_solved_early(start, optimum, known):
    objective = Objective("f", known_optimum=known, optimum=optimum if known else None)
    values = {
        label: [optimum + np.geomspace(start, end * run, 400) for run in range(1, 6)]
        for label, end in {"exact": 1e-11, "close": 1e-4, "far": 0.02}.items()
    }
    batches = (
        batch(label, runs, objective=objective, suite="custom")
        for label, its in values.items()
        for runs in [[Run(list(enumerate(run - (objective.optimum or 0), 1)), 400) for run in its]]
    )
    results = analysis.Results(tuple(batches))
    assert analysis.ranks(results)["rank"].tolist() == [1, 2, 3]
    assert not known or analysis.final_errors(results)["success_rate"].tolist() == [1, 0, 0]
    assert Agreement.of("custom", [*values["exact"], *values["far"]], objective.optimum).count == 5


@pytest.mark.parametrize("offset", [2.5e8, 1e12])
@pytest.mark.parametrize("factor", [1e-11, 1, 7.3])
def test_the_last_bits_of_a_subtracted_cost_are_successes_and_ties(offset, factor):
    def ending(label, bits):
        errors = np.append(offset * np.geomspace(1.1, 1e-11, 100), bits * np.spacing(offset))
        runs = [Run(list(enumerate(factor * (offset + errors - offset), 1)), 101)] * 5
        return batch(label, runs, objective=Objective("f", optimum=0.0), suite="custom")

    results = analysis.Results((ending("a", 0), ending("b", 2), ending("c", 1e4)))
    assert analysis.cell_tests(results)["verdict"].tolist() == ["tie", "win"]
    assert analysis.final_errors(results)["success_rate"].tolist() == [1, 1, 0]


def test_a_users_threshold_and_targets_are_absolute():
    results = results_of(1, 1e-12, True, threshold=1e-8)
    assert analysis.final_errors(results)["success_rate"].tolist() == [1] * 4
    assert analysis.ert(results_of(1, 1e-12, True), [1e-8])["ert"].tolist() == [1] * 4
    stopped = analysis.Results(tuple(replace(b, target=1e-13) for b in results.batches))
    assert analysis.final_errors(stopped)["success_rate"].tolist() == [1, 1, 1, 0]


def test_a_penalty_at_the_start_is_not_the_scale():
    runs = [Run([(1, 1e20), (5, 40.0), (9, 7.0), (20, 3.0)], 100)]
    results = analysis.Results((batch("a", runs, objective=Objective("f", optimum=0.0), suite="custom"),))
    assert analysis.final_errors(results)["success_rate"].item() == 0


def test_only_the_best_gear_train_is_a_success():
    def error(a, b, c, d):
        return (1 / 6.931 - a * b / (c * d)) ** 2 - (1 / 6.931 - 16 * 19 / (43 * 49)) ** 2

    runs = ending_at(error(16, 19, 43, 49), error(13, 20, 34, 53))
    results = analysis.Results((batch("a", runs, 8, suite="engineering", dimension=4),))
    assert analysis.final_errors(results)["success_rate"].item() == 0.5


def test_a_table_of_tiny_errors_is_ranked(tmp_path):
    rows = [f"{label},cost,2,{size * run}" for label, size in (("a", 0), ("b", 1e-15)) for run in range(1, 6)]
    (tmp_path / "t.csv").write_text("\n".join(["algorithm,function,dimension,error", *rows]))
    results = analysis.load(tmp_path / "t.csv")
    assert analysis.cell_tests(results)["verdict"].item() == "win"
    assert analysis.final_errors(results)["success_rate"].tolist() == [1, 0]
    assert plots.box(results).axes[0].get_ylim()[1] < 1e-13


def test_the_last_bit_of_a_table_is_a_tie():
    results = analysis.load(CASES / "last_bit.csv")
    assert analysis.cell_tests(results)["p"].item() == 1
    assert analysis.ranks(results)["rank"].tolist() == [1.5, 1.5]


@pytest.mark.parametrize("value", [2.5e8, 1.2345678901250, -7e-13])  # the second rounds two ways at 12 digits
@pytest.mark.parametrize("known", [True, False])
def test_neighbouring_floats_tie_far_from_the_best_value_too(value, known):
    best = value - 1e-6 * abs(value)
    objective = Objective("f", known_optimum=known, optimum=best if known else None)
    ends = {"a": value, "b": math.nextafter(value, math.inf), "best": best}
    results = analysis.Results(
        tuple(
            batch(
                label, ending_at(*[end - (objective.optimum or 0)] * 6), objective=objective, suite="custom"
            )
            for label, end in ends.items()
        )
    )
    assert analysis.cell_tests(results)["verdict"].tolist() == ["tie", "loss"]
    assert analysis.ranks(results)["rank"].tolist() == [2.5, 2.5, 1]


@pytest.mark.parametrize("factor", [1e-12, 1, 1e9])
@pytest.mark.parametrize(
    ("ends", "agreeing"),
    [([23, 23.001, 45, 91], 2), ([0, 1e-25, 1e-20, 0.9], 3), ([1e9, 1e9 + 1e-4, 1e9 + 3], 2)],
)
def test_agreement_follows_the_scale(factor, ends, agreeing):
    runs = [factor * (end + np.array([100, 10, 1, 0])) for end in ends]
    assert Agreement.of("custom", runs, None).count == agreeing


def record_of(values, optimum):
    rows = [(n, 0, value) for n, value in enumerate(values, 1)]
    return Record.of(RunId(2, 1, 1), 1, (10, 0), optimum, 0.0, np.zeros(2), rows)


@pytest.mark.parametrize("factor", [1e-12, 1, 1e9])
@pytest.mark.parametrize("optimum", [0, 1, 1e9])
def test_a_value_below_the_optimum_is_noticed_in_any_units(factor, optimum):
    for below, beats in ((1e-3, True), (1e-15 * max(optimum, 1e-3), False)):
        record = record_of(factor * (optimum + np.array([50, 5, -below])), factor * optimum)
        assert record.beats_optimum == beats


def test_the_terminal_has_a_row_for_each_function():
    def run(number, name, optimum, end):
        run_group = RunGroup("pso", "custom", Function(number, name, number), {}, {"optimum": optimum}, {}, 1)
        return run_group, record_of([2 * end, end], optimum or math.nan)

    console = Console(file=io.StringIO(), width=200)
    runs = [run(1, "small", None, 1), run(2, "large", None, 1e3), run(3, "tiny", 1e-12, 7e-11)]
    show_summary(runs, show_best_found(runs, Console(quiet=True)), console)
    rows = [line.split() for line in console.file.getvalue().splitlines() if "pso" in line]
    assert [[row[1], *row[5:8]] for row in rows] == [
        ["small", "-", "-", "1"],
        ["large", "-", "-", "1000"],
        ["tiny", "0", "6.90e-11", "-"],
    ]


def on_the_lowest_step(error):
    return [Run([(1, 10.0), (10, error)], 100)] * 5


@pytest.mark.parametrize("kind", ["result folder", "IOH logs"])
def test_the_same_step_of_f7_scores_the_same_from_ioh_and_from_coco(tmp_path, kind):
    ours, coco, sphere = (tmp_path / name for name in ("ours", "coco", "sphere"))
    if kind == "result folder":
        write_store(ours, {("a", 7, 2): on_the_lowest_step(0.0)})
    else:
        write_ioh(ours, "a", on_the_lowest_step(0.0), function=7)
    write_coco(coco, "b", on_the_lowest_step(4e-7), function=7)
    write_coco(sphere, "c", on_the_lowest_step(4e-7))
    results = analysis.load(ours, coco)
    for table, column in (
        (analysis.ert, "ert"),
        (analysis.ecdf, "ecdf"),
        (analysis.ecdf, "eaf"),
        (analysis.aocc, "aocc"),
        (analysis.final_errors, "success_rate"),
        (analysis.ranks, "rank"),
    ):
        a, b = table(results)[column].to_numpy().reshape(2, -1)
        assert a.tolist() == b.tolist()
    assert analysis.cell_tests(results)["p"].item() == 1
    assert analysis.ert(results)["target"].min() == 1e-5
    for apart in (
        results.select(algorithms="a"),
        results.select(algorithms="b"),
        analysis.load(ours, sphere),
    ):
        assert set(analysis.ert(apart).groupby("algorithm")["target"].min()) == {1e-8}


def test_beside_best_2009_the_figures_leave_out_the_flat_step(tmp_path, shared):
    archive = shared / "coco/best2009-bbob.tar.gz"
    write_store(tmp_path, {("a", 7, 2): on_the_lowest_step(0.0), ("b", 7, 2): on_the_lowest_step(4e-7)})
    results = analysis.load(tmp_path, archive)
    a, b, _ = plots.ecdf(results).axes[0].lines
    assert a.get_ydata().tolist() == b.get_ydata().tolist()
    assert [len(plots.ert(results, target=target).axes[0].lines) for target in (1e-8, 1e-5)] == [0, 3]
    assert len(plots.ert(results, best_2009=False).axes[0].lines) == 2


@pytest.mark.parametrize("factor", [1e-12, 1, 1e9])
def test_what_a_source_takes_for_solved_or_too_good_follows_the_scale(factor):
    runs = [Run([(1, 50 * factor), (9, end * factor)], 10) for end in (1e-12, 1e-3)]
    objective = Objective("f", optimum=3 * factor)
    assert batch("a", runs, objective=objective, suite="custom").solved().tolist() == [True, False]
    assert finals.beats(2.9 * factor, 3 * factor, "custom")
    assert not finals.beats(2.99999 * factor, 3 * factor, "custom")
