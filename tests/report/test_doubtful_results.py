"""Runs that were cut short, and functions with no known optimum, from the tables to the page."""

import math
import pickle
from dataclasses import replace

import ioh
import numpy as np
import pandas as pd
import pytest
from scipy import stats

from coa_bench import analysis
from coa_bench.experiment.store.record import Missing
from coa_bench.logs.batch import Objective, pooled
from coa_bench.logs.report_warning import Topic
from coa_bench.report import summary
from coa_bench.report.page import write_page
from coa_bench.report.scales import linear_scale
from coa_bench.report.sections import sections
from coa_bench.report.tables import Table
from coa_bench.report.warnings import warnings_about
from tests.analysis.samples import Run, batch, ending_at, findings_of, write_store

PLAIN = Objective("f", known_optimum=False)
MAXIMISED = replace(PLAIN, maximised=True)


def tables(findings):
    items = [item for part in sections(findings) for item in part.items]
    return {item.content.name: item.content for item in items if isinstance(item.content, Table)}


@pytest.mark.parametrize("allowance", [100, None, 3, math.inf])
def test_crashing_early_is_not_cheap_and_shrinks_no_budget(allowance):
    stuck = [Run([(10, 0.0)], 10), Run([(1, 5.0)], 3), Run([], 0)]
    findings = findings_of(
        batch("stuck", stuck, allowance=allowance, cut_short=(1, 2)),
        batch("steady", [Run([(50, 0.0)], 50)] * 2 + ending_at(1.0), allowance=100),
        cut_short=[Missing("stuck", "bbob", 1, 2, 1, run, "Traceback\nValueError: boom") for run in (2, 3)],
        missing=[Missing("steady", "bbob", 1, 2, 1, 4, "")],
    )
    assert list(findings.results.budgets.values()) == [100]
    assert findings.ert.query("target == 1e-8")["ert"].tolist() == [210, 100]
    assert findings.final_errors["success_rate"].tolist() == [1 / 3, 2 / 3]
    assert findings.standings["algorithm"].tolist() == ["steady", "stuck"]
    shown = tables(findings)
    for name in ("summary", "ert", "final_errors", "ranks"):
        assert dict(shown[name].data[["algorithm", "cut_short"]].to_numpy()) == {"stuck": 2, "steady": 0}
    for name in ("cell_tests", "control_tests"):
        assert shown[name].data[["control_cut_short", "cut_short"]].to_numpy().tolist() == [[2, 0]]
    assert shown["cut_short"].data["cause"].str.endswith("boom").tolist() == [True, True]
    count, example, missing, *_ = warnings_about(findings.results)
    assert [count.topic, example.topic, missing.topic] == [Topic.CUT_SHORT, Topic.CUT_SHORT, Topic.MISSING]
    assert "2 of 3" in count and example.endswith("ValueError: boom")


def test_in_a_tie_the_one_that_fails_more_is_second():
    findings = findings_of(batch("a", ending_at(1.0), cut_short=(0,)), batch("b", ending_at(1.0)))
    assert findings.standings["algorithm"].tolist() == ["b", "a"]
    assert summary.headline(findings).endswith("Next is a with 1.50 and more of its runs cut short.")
    findings = findings_of(batch("a", ending_at(1.0, 1.0)), batch("b", ending_at(0.0, 2.0)))
    assert findings.standings["algorithm"].tolist() == ["b", "a"]


def test_pooling_keeps_the_places_of_runs_cut_short():
    parts = [batch("a", ending_at(1.0, 2.0), cut_short=(place,)) for place in (1, 0)]
    assert pooled(parts).cut_short == (1, 2)


def test_a_fault_of_many_logs_is_one_warning():
    faults = frozenset({Topic.UNFINISHED_RUN})
    logs = [batch("a", ending_at(1.0), function, faults=faults) for function in range(1, 21)]
    (warning,) = warnings_about(findings_of(*logs).results)
    assert pickle.loads(pickle.dumps(warning)).topic is Topic.UNFINISHED_RUN and "F1-20" in warning


def test_the_lowest_step_of_f7_is_flat_in_ioh():
    """COCO gives 1.2e-8 here. Once ioh does too, the report's warning needs a version."""
    problem = ioh.get_problem(7, 1, 2)
    assert problem(problem.optimum.x + 0.002) == problem.optimum.y


def test_minus_infinity_is_no_success(tmp_path):
    write_store(tmp_path, {("a", 1, 2): [Run([(1, 3.0), (2, -math.inf)], 100)]})
    (row,) = analysis.final_errors(analysis.load(tmp_path)).itertuples()
    assert (row.mean, row.success_rate) == (3, 0)


def test_tests_over_plain_values_ignore_their_sign_and_scale():
    pairs = [(-9, -8), (-1e6, 0), (5, 5.001), (0, 1e-12), (1e9, 2e9), (-3, 4), (2, 1), (-1, 0)]
    findings = findings_of(
        *(
            batch(label, ending_at(value), function, PLAIN, "custom")
            for function, pair in enumerate(pairs, 1)
            for label, value in zip("ab", pair, strict=True)
        )
    )
    assert findings.standings["best_in"].tolist() == [7, 1]
    assert findings.control_tests["wilcoxon_p"].tolist() == pytest.approx([stats.binomtest(7, 8).pvalue])


@pytest.mark.filterwarnings("error")
@pytest.mark.usefixtures("svg_only")
def test_a_page_of_maximised_values_has_no_error_and_no_success(tmp_path):
    write_page(findings_of(batch("GA", ending_at(-3.125, -3.625, -4.375), 1, MAXIMISED)), tmp_path)
    (row,) = pd.read_csv(tmp_path / "tables/final_errors.csv").itertuples()
    assert (round(row.mean, 3), row.best, row.worst) == (3.708, 4.375, 3.125)
    assert math.isnan(row.success_rate)
    for name in ("ert", "aocc", "ecdf"):
        assert pd.read_csv(tmp_path / f"tables/{name}.csv").empty
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "a mean of 3.70833, and the best is 4.375" in page
    assert not [word for word in ("threshold", "nan", ">success<", 'id="ert"') if f" {word}" in page]


def test_a_mixed_report_measures_errors_only_where_they_exist():
    findings = findings_of(
        *(batch(label, ending_at(0.0, error)) for label, error in (("a", 0.0), ("b", 1.0))),
        *(batch(label, ending_at(low, -1.0), 2, MAXIMISED) for label, low in (("a", -3.0), ("b", -9.0))),
    )
    assert findings.standings["success_rate"].tolist() == [1, 0.5]
    assert set(findings.ert["function"]) == set(findings.aocc["function"]) == {1}
    assert analysis.ecdf(findings.results).query("algorithm == 'a'")["ecdf"].min() == 1
    plain = findings.ranks.query("function == 2")
    assert plain[["value", "rank"]].to_numpy().tolist() == [[2, 2], [5, 1]]
    assert plain["error"].isna().all()
    curve = analysis.convergence(findings.results, [1]).query("function == 2 and algorithm == 'b'")
    assert curve[["q1", "median", "q3"]].to_numpy().tolist() == [[3, 5, 7]]


def test_long_ticks_come_with_their_key():
    scale, key = linear_scale(np.array([1000.0001, 1000.0009]))
    assert key.startswith("×10⁻⁴ +1000.")
    for tick, label in scale.ticks.items():
        assert float(label) * 1e-4 + float(key.split()[1]) == pytest.approx(tick, abs=1e-9)
