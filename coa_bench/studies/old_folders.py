"""Files the stored runs of a study's variants, which version 1.1 named otherwise, under today's names."""

import shutil
from dataclasses import replace
from pathlib import Path

from coa_bench.config.experiment import Experiment
from coa_bench.experiment.plan import specs
from coa_bench.experiment.store import entries
from coa_bench.experiment.store.folder import STORE_FOLDER, Store, is_result_folder
from coa_bench.experiment.store.record import RunGroup, RunId

# Each variant's reference and source digest in 1.1. It still gives the same run for a seed.
_FORMER = {
    "coati.variants:CoatiVariant": ("coati_readings.py:Coati", "7534c0ad4a233f9c"),
    "coati.variants:Follower": ("coati_readings.py:Follower", "7534c0ad4a233f9c"),
    "coso.bfo_variants:BfoVariant": ("coa_bench.solvers.coso.bfo_readings:BfoReading", "232293ed4eb9d56c"),
    "coso.coso_variants:CosoVariant": ("coa_bench.solvers.coso.readings:CosoReading", "c6eae8a33582f1f3"),
    "course_report.variants:MvcgaVariant": ("course_report_readings.py:Mvcga", "616fe75544399876"),
    "thesis.variants:seed_42": ("thesis_readings.py:seed_42", "92abb381bd432670"),
    **{
        f"pierezan2018.variants:{name}": (f"pierezan2018_readings.py:{name}", "9b32a3411e944e66")
        for name in ("CooledFirefly", "UnitFirefly", "EagerFirefly", "FadingBat")
    },
}


def migrate(folder: Path, experiment: Experiment) -> None:
    """Copy those runs within the store. Nothing is deleted, and the next call ends an interrupted one."""
    if due := _due(folder, experiment):
        with Store.open(folder, writable=True) as store:
            for old, new, run_ids in due:
                store.define([new])
                store.add_inputs(new, store.inputs(old))
                for run_id in run_ids:
                    packed = entries.pack_run(new.fingerprint, store.record(old, run_id))
                    store.add(new, packed, store.versions_of(old, run_id))


def migrated_copy(folder: Path, experiment: Experiment, scratch: Path) -> Path:
    """Return a folder that reads as the migrated one would: itself, or else a copy in `scratch`."""
    if not _due(folder, experiment):
        return folder
    copy = scratch / folder.name
    shutil.copytree(folder / STORE_FOLDER, copy / STORE_FOLDER, copy_function=shutil.copyfile)
    migrate(copy, experiment)
    return copy


def _due(folder: Path, experiment: Experiment) -> list[tuple[RunGroup, RunGroup, list[RunId]]]:
    """Return the runs that only the former name has, after their former and their present group."""
    if not is_result_folder(folder):
        return []
    asked = {spec.run_group.key: spec.run_group for spec, _, _ in specs(experiment)}
    with Store.open(folder) as store:
        shown = {run_group.key: run_group.fingerprint for run_group in store.run_groups()}
        return [
            (old, new, sorted(lacking))
            for new in asked.values()
            if (old := _former(new))
            and shown.get(new.key, new.fingerprint) in (old.fingerprint, new.fingerprint)
            and (lacking := store.run_ids(old).keys() - store.run_ids(new).keys())
        ]


def _former(run_group: RunGroup) -> RunGroup | None:
    """Return the run group as 1.1 stored it, if its solver is a variant."""
    former = _FORMER.get(run_group.solver["solver"].removeprefix("coa_bench.studies."))
    if former is None:
        return None
    reference, digest = former
    return replace(run_group, solver=run_group.solver | {"solver": reference, "source": digest})
