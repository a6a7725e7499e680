"""Sources that have only final values."""

import shutil

import pandas as pd
import pytest

from coa_bench import analysis
from coa_bench.report import competition
from coa_bench.support.errors import InputError
from tests.analysis.samples import Run, batch, ending_at, write_ioh

LONG = "algorithm,function,dimension,run,error\nA,1,2,1,0.5\nA,1,2,2,1500\nB,1,2,1,0.25\nB,1,2,2,3\n"
RUNS = [["A", 1, 2, 0.5], ["A", 1, 2, 1500], ["B", 1, 2, 0.25], ["B", 1, 2, 3]]


def saved(folder, text, name="table.csv", encoding="utf-8"):
    (path := folder / name).parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode(encoding))
    return path


def runs(*sources):
    table = analysis.run_errors(analysis.load(*sources))
    return table[["algorithm", "function", "dimension", "error"]].to_numpy().tolist()


@pytest.mark.parametrize(
    "text",
    [
        LONG,
        "Table 3, by function\r\n\r\n" + LONG.replace("\n", "\r\n,,,,\r\n"),
        LONG.replace(",", ";").replace(".", ",").replace("1500", "1.500"),
        LONG.replace("\nA", "\n\xa0A", 1),
        LONG.replace(",", "\t").replace("1500", "1,500"),
        "Errors\nMethod,Function,Dim,Run 1,Run 2,mean\nA,F1,2,0.5,1500,750\nB,F1,2,0.25,3,1.6\n",
        "Errors in 2-D\nfunction,run,A,B\n1,1,0.5,0.25\n1,2,1500,3\n",
        "Error values, D = 2\nalgorithm,F1\nA,0.5\nA,1.5E+03\nB,0.25\nB,3\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_every_form_of_a_table_reads_the_same(tmp_path, text, encoding):
    assert runs(saved(tmp_path, text, encoding=encoding)) == RUNS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("function;dimension;error\n1;2;1.234\n", r"line 2: '1\.234' may have three decimals"),
        ("function;dimension;error\n1;2;0,5\n1;2;0.5\n", "line 3: .* another decimal mark"),
        ("function;dimension;evals;error\n1;2;15.000;0.5\n", "has the decimal mark"),
        ("function,dimension,error\n1,2,0,5\n", "line 2: it has 4 fields"),
        ("function,dimension,error\n1,2,oops\n", "line 2: 'oops' is not a number"),
        ("function,dimension,mean,std\n1,2,3,4\n", "statistics"),
        ("algorithm,function,dimension,score\nA,1,2,3\n", "--columns value=score"),
        ("function,error\n1,3\n", "no dimension"),
        ("kind,function,dimension,error\nx,1,2,3\ny,1,2,4\n", "'kind' may name algorithms"),
        ("function,dimension,run,error\n1,2,1,3\n1,2,1,2\n", "line 3: run 1 .* in line 2 too"),
        ("suite,function,dimension,error\nbbob,25,2,3\n", "line 2: .*25"),
        ("algorithm,function,dimension,error\nKovač,1,2,3\n", "line 2: .*UTF-8"),
        ("1,2\n3,4\n", "no header"),
    ],
)
def test_an_unclear_table_is_refused_with_its_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        analysis.load(saved(tmp_path, text, encoding="cp1250"))


def test_neither_suite_nor_measure_is_guessed(tmp_path):
    logs = write_ioh(tmp_path / "logs", "mine", ending_at(1.0))
    table = saved(tmp_path, "function,dimension,run1\n1,2,80.5\n", "theirs.csv")
    assert analysis.final_errors(analysis.load(table))["measure"].tolist() == ["value"]
    assert "errors:PATH" in analysis.load(table).origins[0].notes[0]
    assert analysis.final_errors(analysis.load(f"max:{table}"))["measure"].tolist() == ["maximised value"]
    with pytest.raises(InputError, match="bbob:"):
        analysis.load(logs, table)
    with pytest.raises(InputError, match="errors:PATH"):
        analysis.load(logs, f"bbob:{table}")
    assert runs(logs, f"bbob,errors:{table}") == [["mine", 1, 2, 1], ["theirs", 1, 2, 80.5]]


def test_a_search_takes_no_table_beside_logs_or_of_a_report(tmp_path):
    saved(tmp_path, "name,price\ntea,3\n", "shopping.csv")
    table = saved(tmp_path, "On BBOB\n" + LONG)
    for name in ("tables/ranks.csv", "competition/cec2017/C_1_10.txt"):
        saved(saved(tmp_path, LONG.replace("A", "C"), f"out/{name}").parent, "{}", ".coa-report")
    assert runs(tmp_path) == RUNS
    write_ioh(tmp_path, "mine", ending_at(1.0))
    assert runs(tmp_path) == [["mine", 1, 2, 1]]
    assert "table.csv" in analysis.load(tmp_path).origins[0].notes[0]
    assert runs(tmp_path, table) == [["mine", 1, 2, 1], *RUNS]


@pytest.mark.parametrize("suite", ["cec2017", "cec2022"])
def test_a_competitions_files_read_back_either_way_round(tmp_path, suite):
    found = [Run([(1, 90.0), (90, 0.5)], 100), Run([(1, 80.0), (70, 1.234)], 100)]
    results = analysis.Results((batch("L_SHADE", found, 5, suite=suite, dimension=10),))
    for name, text in competition.files(results, suite).items():
        path = saved(tmp_path, text, name)
    expected = [["L_SHADE", 5, 10, 0.5], ["L_SHADE", 5, 10, 1.234]]
    assert runs(tmp_path) == expected
    assert analysis.load(tmp_path).budgets == {(suite, 5, 10): 200_000 if suite == "cec2022" else 100_000}
    path.with_name(".coa-report").write_text("{}")  # a report's own files may have any budget
    assert analysis.load(path.parent).budgets == {(suite, 5, 10): 100 if suite == "cec2022" else 0}
    path.with_name(".coa-report").unlink()
    path.write_text("\n".join(map(", ".join, zip(*map(str.split, text.splitlines()), strict=True))))
    assert runs(tmp_path) == expected
    path.write_text("1 2\n3 4\n")
    with pytest.raises(InputError, match="no runs' best errors"):
        runs(tmp_path)


def test_indexes_alone_give_the_final_errors_of_whole_logs(tmp_path):
    import ioh

    problem = ioh.get_problem(4, 1, 2)
    logger = ioh.logger.Analyzer(root=str(tmp_path), folder_name="logs", store_positions=True)
    problem.attach_logger(logger)
    truth = []
    for point in ([1.0, 2.0], [6.0, 1.0]):  # the second has a penalty, which ioh does not log
        truth.append(problem(point) - problem.optimum.y)
        problem.reset()
    logger.close()
    shutil.rmtree(next(tmp_path.glob("logs/data_*")))
    assert [run[-1] for run in runs(tmp_path)] == pytest.approx(truth)
    assert analysis.ert(analysis.load(tmp_path)).empty


def test_published_tables_equal_what_pandas_reads(shared):
    path = shared / "rivals/jso_cec2017_final_errors.csv"
    table = analysis.final_errors(analysis.load(path))
    means = pd.read_csv(path, index_col=["function", "dimension"]).mean(axis=1).sort_index()
    assert set(table["algorithm"] + " " + table["suite"]) == {"jso cec2017"}
    assert table["mean"].tolist() == pytest.approx(means.tolist())
