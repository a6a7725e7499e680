"""Result folders that `replicate` of version 1.1 wrote, with one run of some of the variants."""

import shutil
from pathlib import Path

import pytest

from coa_bench.cli import dry_run
from coa_bench.config.bundled import bundled_config
from coa_bench.config.load import load_config
from coa_bench.experiment.plan import count, specs
from coa_bench.experiment.store.folder import Store
from coa_bench.studies.old_folders import migrate

FOLDERS = sorted(Path(__file__).with_name("made_by_1_1").iterdir())


def values_by_label(store, run_groups):
    return {g.algorithm: [record.values.tolist() for record in store.records(g)] for g in run_groups}


@pytest.mark.parametrize("original", FOLDERS, ids=lambda folder: folder.name)
def test_todays_config_finds_every_run_and_a_second_call_writes_nothing(original, tmp_path):
    folder = shutil.copytree(original, tmp_path / "copy")
    experiment = load_config(bundled_config(original.name))
    with Store.open(folder) as store:
        before = values_by_label(store, store.run_groups())
    migrate(folder, experiment)
    with Store.open(folder) as store:
        asked = [spec.run_group for spec, _, _ in specs(experiment) if store.finished(spec.run_group)]
        assert before and values_by_label(store, asked) == before
    journal = (folder / "store/runs.v1.journal").read_bytes()
    migrate(folder, experiment)
    assert (folder / "store/runs.v1.journal").read_bytes() == journal


def test_a_dry_run_counts_the_old_runs_and_leaves_the_folder_as_it_is(bench, monkeypatch):
    name, planned = "course_report_readings", []
    folder = shutil.copytree(Path(__file__).with_name("made_by_1_1") / name, bench.folder / "results" / name)
    monkeypatch.setattr(dry_run, "show_forecast", lambda cells, *_: planned.append(count(cells)))

    def contents():
        return {file: file.read_bytes() for file in bench.folder.rglob("*") if file.is_file()}

    before = contents()
    bench("replicate", "course_report", "--dry-run")
    assert contents() == before
    migrate(folder, load_config(bundled_config(name)))
    assert contents() != before
    bench("replicate", "course_report", "--dry-run")
    bench("replicate", "course_report", "--dry-run", "--output", "empty")
    assert planned[0] == planned[1] < planned[2]
