"""The table of a paper, and how the page words its tests."""

import math
import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from coa_bench.logs.batch import Objective
from coa_bench.report import mean_std, mean_std_latex, summary
from coa_bench.report.sections import ranks
from coa_bench.report.tables import Table
from tests.analysis.samples import batch, ending_at, findings_of

LOW, MIDDLE, HIGH = ([start + run for run in range(6)] for start in (1.0, 11.0, 21.0))


def tables(findings):
    return list(mean_std.tables(findings, mean_std.numbers(findings)))


def test_a_mark_describes_the_columns_algorithm():
    errors = {"control": (MIDDLE, [1e-9] * 6), "good": (LOW, [0.0] * 6), "bad": (HIGH, LOW)}
    findings = findings_of(
        *(batch(a, ending_at(*runs), f) for a, cells in errors.items() for f, runs in enumerate(cells, 1))
    )
    (table,) = tables(findings)
    (_, first), (name, second) = table.rows
    assert first[1] == ("3.50e+00", f"{stats.tstd(LOW):.2e}", True, "+", False)
    assert [entry.mark for entry in first + second] == ["", "+", "−", "", "=", "−"]
    assert (name, [entry.best for entry in second], second[0].mean) == ("F2", [True, True, False], "0.00e+00")
    assert table.foot == [("+/=/−", ["control", "1/1/0", "0/0/2"]), ("mean rank", ["1.75", "1.25", "3.00"])]
    p = mean_std.numbers(findings)["p"][1]
    assert p == pytest.approx(stats.mannwhitneyu(MIDDLE, LOW).pvalue)
    shown = {item.content.name: item.content for item in ranks.ranks_and_tests(findings)}["cell_tests"]
    assert shown.shown["verdict"].tolist() == [
        "good is better",
        "control is better",
        "not significant",
        "control is better",
    ]
    assert shown.data["verdict"].tolist() == ["loss", "win", "tie", "win"]


def test_a_cell_with_too_few_runs_is_not_marked_as_a_tie():
    findings = findings_of(batch("a", ending_at(1, 2, 3)), batch("b", ending_at(7, 8, 9)))
    (table,) = tables(findings)
    assert (table.rows[0][1][1].mark, table.foot[0]) == ("?", ("+/=/−/?", ["control", "0/0/0/1"]))
    shown = {item.content.name: item.content for item in ranks.ranks_and_tests(findings)}
    assert set(shown) == {"function_tests", "control_tests", "cell_tests", "ranks"}
    for name in ("function_tests", "cell_tests"):
        assert shown[name].shown["verdict"].tolist() == ["too few runs"]
    assert "too few runs" in summary.verdicts(findings)[0]


def test_the_caption_says_where_a_sign_goes_against_the_means():
    errors = {"control": (MIDDLE * 2, MIDDLE), "erratic": ([*LOW, *LOW, 1000.0], LOW)}
    findings = findings_of(
        *(batch(a, ending_at(*runs), f) for a, cells in errors.items() for f, runs in enumerate(cells, 1))
    )
    (table,) = tables(findings)
    assert [entries[1].mark for _, entries in table.rows] == ["+", "+"]
    assert "On F1 a sign goes against the means" in table.caption


def test_the_best_of_a_maximised_function_is_its_highest():
    maximised = Objective("f", known_optimum=False, maximised=True)
    runs = {"a": -np.array(LOW), "b": -np.array(HIGH)}
    (table,) = tables(findings_of(*(batch(a, ending_at(*found), 1, maximised) for a, found in runs.items())))
    ((name, entries),) = table.rows
    assert (name, [(e.mean, e.best, e.mark) for e in entries]) == (
        "F1 (max)",
        [("3.5", False, ""), ("23.5", True, "+")],
    )


def test_the_diagrams_caption_names_where_the_table_disagrees():
    findings = findings_of(
        *(batch(a, ending_at(n + f / 9), f) for n, a in enumerate("abc") for f in range(1, 9))
    )
    assert ranks.disagreements(findings) == " Here, only the table tells a from b."


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not on the PATH")
@pytest.mark.parametrize("job", ["mean_std", "paper"])
def test_latex_compiles_alone_and_in_a_paper_with_a_page_for_each_table(tmp_path, job):
    labels = ["a_b & 50% #1 ~^ {", "[(μ,λ)--ES] 狼 é ą", "*", "long name " * 7, *"abcdefghijklmnop"]
    entries = [mean_std.TableCell("-1.00e+00", "1.00e-01", True, "−", True)] * 20
    (odd,) = tables(
        findings_of(batch(labels[0], ending_at(math.inf, 1), cut_short=(0,)), batch("*", ending_at(1)))
    )
    full = [
        mean_std.MeanStd(f"t{n}", "", odd.caption, labels[:n], [("F1", entries[:n])] * 30, [])
        for n in (2, 7, 20)
    ]
    (tmp_path / "mean_std.tex").write_text(mean_std_latex.document([*full, odd]), "utf-8")
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}\input{mean_std}\end{document}"
    )
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", job], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stdout
    assert not re.search(rb"Overfull|too large", done.stdout)
    assert re.search(rb"\([34] pages", done.stdout)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not on the PATH")
@pytest.mark.parametrize("rows", [3, 150])
def test_a_plain_table_compiles_alone(tmp_path, rows):
    Table("a_b", "50%", pd.DataFrame({"algorithm": "[μ_1]", "ert": range(rows)})).write(tmp_path)
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "a_b"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0 and b"Overfull" not in done.stdout
