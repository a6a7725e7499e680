"""Runs a study's configs, each into a result folder of its own, and judges the stored runs."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import pandas as pd

from coa_bench.analysis import Results, load
from coa_bench.config.experiment import Experiment
from coa_bench.config.load import load_config
from coa_bench.experiment.conflicts import outdated
from coa_bench.experiment.plan import Selection, select
from coa_bench.experiment.store.folder import Store, is_result_folder
from coa_bench.experiment.sweep_setup import Request
from coa_bench.report.style import figure_style, save_figure
from coa_bench.studies import THESIS, Study
from coa_bench.studies.old_folders import migrate
from coa_bench.studies.thesis import claims as thesis
from coa_bench.studies.thesis.figures import figures
from coa_bench.studies.thesis.replays import REPLAYED, measure_packs, measured_packs
from coa_bench.studies.verdicts import Claim, Judgement
from coa_bench.support.errors import InputError
from coa_bench.support.files import write_table

_FORMATS = ("svg", "png")
_DPI = 130


class Replication:
    """A study's result folders, inside `parent`."""

    def __init__(self, study: Study, parent: Path) -> None:
        self.study, self.parent = study, parent
        self.folder = parent / study.name / "replication"  # for the verdicts
        self.experiments = {name: load_config(path) for name, path in study.configs.items()}

    def compute(
        self, request: Request, run: Callable[[Experiment, Request], object], tell: Callable[[str], None]
    ) -> None:
        """Call `run` on each config that has some of the selected runs."""
        for name, (experiment, its_request) in self.jobs(request).items():
            migrate(self.parent / name, experiment)
            run(experiment, its_request)
            if name in REPLAYED:
                measure_packs(experiment, request.selection, self.parent / name, tell)

    def jobs(self, request: Request) -> dict[str, tuple[Experiment, Request]]:
        """Return, by name, each config that has some of the selected runs, and the request for its folder."""
        selected = self._selected(request.selection).items()
        return {name: (config, replace(request, output=self.parent / name)) for name, config in selected}

    def judge(self) -> list[Claim]:
        """Write the claims, and the tables and figures behind them. Return the claims."""
        results = self._stored()
        if self.study == THESIS:
            claims, tables = self._judge_and_draw_thesis(results)
        else:
            claims, tables = import_module(f"coa_bench.studies.{self.study.name}.claims").judge(results)
        for name, table in ({"claims": pd.DataFrame(claims)} | tables).items():
            write_table(self.folder / f"{name}.csv", table)
        return claims

    def _selected(self, selection: Selection) -> dict[str, Experiment]:
        """Return the configs that the selection fits. It is refused only if it fits none."""
        selected, refusals = {}, []
        for name, experiment in self.experiments.items():
            try:
                select(experiment, selection)
            except InputError as error:
                refusals.append(error)
            else:
                selected[name] = experiment
        if not selected:
            raise refusals[0]
        return selected

    def _stored(self) -> dict[str, Results]:
        results = {}
        for name, experiment in self.experiments.items():
            if is_result_folder(folder := self.parent / name):
                migrate(folder, experiment)
                with Store.open(folder) as store:
                    # Runs made with other settings say nothing about the paper.
                    outdated(store, experiment, Request(), select(experiment, Selection()))
                    if store.run_groups():
                        results[name] = load(folder, budget="longest" if self.study.whole_runs else None)
        if not results:
            raise InputError(
                f"{self.parent} has no runs of '{self.study.name}' to judge. Leave out --judge-only."
            )
        return results

    def _judge_and_draw_thesis(self, results: Mapping[str, Results]) -> Judgement:
        tables = [t for name in REPLAYED for t in measured_packs(self.experiments[name], self.parent / name)]
        packs = pd.concat(tables, ignore_index=True) if tables else None
        self.folder.mkdir(parents=True, exist_ok=True)
        with figure_style():
            for stem, figure in figures(results, packs).items():
                if figure:
                    save_figure(figure, self.folder / stem, _FORMATS, _DPI)
                else:  # its runs may have been dropped since it was last drawn
                    for kind in _FORMATS:
                        (self.folder / f"{stem}.{kind}").unlink(missing_ok=True)
        return thesis.judge(results, packs)
