"""The commands as Python functions."""

from collections.abc import Mapping
from contextlib import nullcontext
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from coa_bench.cli.config_or_folder import opened
from coa_bench.cli.run import run_experiment
from coa_bench.cli.terminal import make_console
from coa_bench.config.from_python import document_of
from coa_bench.config.load import read_experiment
from coa_bench.config.selectors import Selector
from coa_bench.experiment.plan import Selection
from coa_bench.experiment.store.folder import Store
from coa_bench.experiment.sweep_setup import Request
from coa_bench.logs.write.export import COLUMNS, run_rows
from coa_bench.support.errors import InputError


def run(
    config: str | PathLike[str] | Mapping[str, Any],
    output: str | PathLike[str] | None = None,
    *,
    workers: int | None = None,
    algorithm: Selector = None,
    function: Selector = None,
    dimension: Selector = None,
    instance: Selector = None,
    run: Selector = None,
    force: bool = False,
    report: bool = True,
    scheduler: str | None = None,
    prune: bool = False,
    allow_code: bool = False,
    quiet: bool = False,
) -> pd.DataFrame:
    """Do what the command `run` does, and return the folder's `runs.csv`.

    `config` is a file, a result folder, or a dict, whose solvers and functions may be callables.
    Raises `InputError` on bad input, and `RunsFailed`, once the outputs are written, if any run failed.
    """
    if not isinstance(config, Mapping | str | PathLike):
        raise InputError(f"a {type(config).__name__} is no config. Give a YAML file's path, or a dict.")
    target = None if output is None else Path(output)
    with (
        nullcontext((read_experiment(document_of(config), Path("experiment")), target))
        if isinstance(config, Mapping)
        else opened(Path(config), target, allow_code)
    ) as (experiment, target):
        selection = Selection.of(algorithm, function, dimension, instance, run)
        request = Request(target, selection, workers, force, report, scheduler, prune)
        folder = run_experiment(experiment, request, make_console(quiet))
    with Store.open(folder) as store:
        return pd.DataFrame(run_rows(store), columns=list(COLUMNS))
