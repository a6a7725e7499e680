"""What was released or published stays true."""

import shutil

import pandas as pd
import pytest

from coa_bench import analysis
from coa_bench.config.bundled import bundled_config
from coa_bench.config.load import load_config
from coa_bench.engine.ledger import RunWarning
from coa_bench.experiment.execute import execute
from coa_bench.experiment.plan import Selection, Task, select
from tests.bench import ROOT

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("released", sorted((ROOT / "tests/formats").glob("?")), ids=lambda path: path.name)
def test_a_folder_of_a_released_format_opens_whole(bench, released):
    shutil.copytree(released, bench.folder / "out")
    assert "already done" in bench("run", "out/config.yaml", "--output", "out")
    expected = pd.read_csv(released / "expected.csv")
    pd.testing.assert_frame_equal(bench.runs()[expected.columns], expected, check_exact=True)


def test_an_unfinished_folder_of_format_1_opens_whole_and_resumes(bench):
    """It holds run 1 of each cell: one failed, and those on the user's function may have met -inf."""
    released = ROOT / "tests/formats/1-unfinished"
    shutil.copytree(released, bench.folder / "out")
    results = analysis.load(bench.folder / "out")
    (origin,) = results.origins
    assert [run.cause for run in origin.cut_short] == ["ValueError: no luck (own.py, line 12)"]
    assert len(origin.missing) == 6 and "bowl" in bench.warnings(RunWarning.MINUS_INFINITY)[0]
    assert (analysis.run_errors(results).error > 0).all()
    bench.write("mended", "")
    assert "Computing 7 runs" in bench("run", "out/config.yaml", "--output", "out", "--no-report")
    expected = pd.read_csv(released / "expected.csv").query("best_f > -inf")
    assert len(expected) >= 3 and len(bench.runs().merge(expected)) == len(expected)
    assert list(bench.runs().cut_short) == [""] * 12


def test_a_folder_from_before_the_corrections_opens_whole_and_resumes(bench):
    """It holds run 1 of each cell: on ioh's CEC2022 F2 and F3, a plain function and a noisy one."""
    released = ROOT / "tests/formats/1-before-corrections"
    out = shutil.copytree(released, bench.folder / "out")
    old = pd.read_csv(released / "expected.csv")
    opened = analysis.run_errors(analysis.load(out))
    assert sorted(opened.error.fillna(opened.value)) == sorted(old.error.fillna(old.best_f))
    assert set(opened.query("function == 3").suite) == {"cec2022_ioh"}

    bench("run", "out/config.yaml", "--output", "out", "--no-report")
    new = pd.read_csv(out / "runs.csv")
    assert len(new) == 16 and set(new.merge(old).function_name) == {"Rosenbrock", "bowl"}
    assert len(new.merge(old)) == 4
    assert new.query("function_name == 'noisy'").best_f.min() > -1  # the lucky draws were -1.7
    (kept,) = out.glob("before-correction-*")
    assert sorted(analysis.run_errors(analysis.load(kept)).error) == sorted(old.query("function == 3").error)
    for source in (out, out / "iohanalyzer.zip"):
        assert {cell.suite for cell in analysis.load(source).cells} == {"cec2022", "custom"}


def test_a_folder_that_holds_its_code_opens_whole_and_resumes(bench):
    """Version 1.2 wrote it, with run 1 of each cell."""
    released = ROOT / "tests/formats/1-with-code"
    shutil.copytree(released, bench.folder / "out")
    old = pd.read_csv(released / "expected.csv")
    assert sorted(analysis.run_errors(analysis.load(bench.folder / "out")).error) == sorted(old.error)
    bench("run", "out", "--allow-code", "--no-report")
    new = pd.read_csv(bench.folder / "out/runs.csv")
    assert (len(new), len(new.merge(old))) == (4, 2)
    assert not list(bench.folder.glob("out/before-correction-*"))


def test_runs_of_the_faulty_active_update_are_computed_again(bench):
    pytest.importorskip("modcma")
    released = ROOT / "tests/formats/1-faulty-cmaes"
    shutil.copytree(released, bench.folder / "out")
    before = pd.read_csv(released / "expected.csv")
    bench.config(algorithms="[cmaes]", functions=11, dimensions=2)
    bench.run()
    assert len(bench.runs()) == 2 and list(bench.runs().best_f) != pytest.approx(list(before.best_f))
    (kept,) = (bench.folder / "out").glob("before-correction-*")
    assert list(analysis.run_errors(analysis.load(kept)).error) == pytest.approx(list(before.error))
    assert analysis.load(bench.folder / "out").algorithms == ["cmaes"]


@pytest.mark.parametrize(("function", "dimension"), [(1, 10), (8, 2)])
def test_published_runs_are_reproduced(function, dimension):
    """These two functions call no library mathematics, whose last digits vary between platforms."""
    published = pd.read_csv(ROOT / "results/published/bbob/runs.csv").set_index(
        ["algorithm", "function", "dimension", "run"]
    )
    for cell in select(load_config(bundled_config("bbob")), Selection.of(None, function, dimension, None, 3)):
        record = execute(Task(cell.spec, cell.run_ids[0]))
        row = published.loc[cell.spec.run_group.algorithm, function, dimension, 3]
        assert (record.seed, record.evaluations, record.error) == (row.seed, row.evaluations, row.error)
