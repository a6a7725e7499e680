"""What was released or published stays true."""

import shutil

import pandas as pd
import pytest

from coa_bench.config.bundled import bundled_config
from coa_bench.config.load import load_config
from coa_bench.experiment.execute import execute
from coa_bench.experiment.plan import Selection, Task, select
from tests.bench import ROOT


@pytest.mark.parametrize("released", sorted((ROOT / "tests/formats").iterdir()), ids=lambda path: path.name)
def test_a_folder_of_a_released_format_opens_whole(bench, released):
    shutil.copytree(released, bench.folder / "out")
    assert "already done" in bench("run", "out/config.yaml", "--output", "out")
    expected = pd.read_csv(released / "expected.csv")
    pd.testing.assert_frame_equal(bench.runs()[expected.columns], expected, check_exact=True)


@pytest.mark.parametrize(("function", "dimension"), [(1, 10), (8, 2)])
def test_published_runs_are_reproduced(function, dimension):
    """These two functions call no library mathematics, whose last digits vary between platforms."""
    published = pd.read_csv(ROOT / "results/published/bbob/runs.csv").set_index(
        ["algorithm", "function", "dimension", "run"]
    )
    for cell in select(load_config(bundled_config("bbob")), Selection.of(None, function, dimension, None, 3)):
        record = execute(Task(cell.recipe, cell.slots[0]))
        row = published.loc[cell.recipe.series.algorithm, function, dimension, 3]
        assert (record.seed, record.evaluations, record.error) == (row.seed, row.evaluations, row.error)
