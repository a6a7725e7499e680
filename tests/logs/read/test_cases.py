"""The logs in tests/cases/logs, made after what public repositories hold."""

from pathlib import Path

import pytest

from coa_bench import analysis
from coa_bench.logs.report_warning import Topic
from coa_bench.report.warnings import warnings_about
from coa_bench.support.errors import InputError

CASES = Path(__file__).parents[2] / "cases/logs"


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("outside-box", {"inside": (10, 4.5053), "outside": (10, 8.3859)}),
        ("same-label", {"PSO (20 particles)": (2, 2), "PSO (300 particles)": (2, 0.5)}),
        ("no-tdat", {"DE": (2, 0.64)}),
        ("raw-values", {"GA": (3, 3.7083)}),
        ("zero-evals", {"EA": (1, 0.25)}),
        ("backslash", {r"ES $\sigma$=2": (1, 0.25)}),
    ],
)
def test_runs_and_means(case, expected):
    table = analysis.final_errors(analysis.load(CASES / case, budget="longest"))
    assert {row.algorithm: (row.runs, round(row.mean, 4)) for row in table.itertuples()} == expected


def test_only_the_algorithm_that_left_the_box_is_named():
    (warning,) = warnings_about(analysis.load(CASES / "outside-box"))
    assert warning.topic is Topic.EARLY_UNPENALISED and warning.startswith("outside ")
    assert "bbob F23 in 2-D" in warning


def test_a_folder_and_its_zip_keep_their_win():
    (test,) = analysis.cell_tests(analysis.load(CASES / "folder-and-zip")).itertuples()
    assert (test.control, test.runs, test.verdict, round(test.p_holm, 3)) == ("fast", 4, "win", 0.029)


def test_a_run_listed_with_no_evaluations_has_those_of_its_rows():
    assert analysis.run_errors(analysis.load(CASES / "zero-evals"))["evaluations"].tolist() == [12]


def test_two_objectives_are_the_cause():
    with pytest.raises(InputError, match="two objectives"):
        analysis.load(CASES / "biobj-2016")
