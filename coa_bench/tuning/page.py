"""tuning.html and trials.csv: what was tried, and which parameters matter."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from coa_bench.config.space import Axis, Choices
from coa_bench.report.templates import render
from coa_bench.support.files import write_table, write_text
from coa_bench.support.phrases import value_text
from coa_bench.tuning.importance import FEWEST_TRIALS, importance, position
from coa_bench.tuning.proposals import SEARCH
from coa_bench.tuning.scores import MEASURES
from coa_bench.tuning.search import ParameterSearch

PAGE, PAGE_MARK = "tuning.html", '<meta name="generator" content="coa_bench tune">'
TABLE, TABLE_MARK = "trials.csv", "algorithm,trial,measure,score,final_score,failure"


def write_trials(searches: Sequence[ParameterSearch], folder: Path) -> None:
    rows = []
    for search in searches:
        scores, final = search.scores(), search.scores(final=True)
        for trial in search.trials:
            head = search.algorithm.label, trial.number, search.measure
            cells = (*head, scores.get(trial), final.get(trial), trial.failure)
            row = dict(zip(TABLE_MARK.split(","), cells, strict=True))
            rows.append(row | {f"params.{key}": value for key, value in search.data(trial).items()})
    write_table(folder / TABLE, pd.DataFrame(rows).convert_dtypes())


def write_page(searches: Sequence[ParameterSearch], trials: int, folder: Path) -> None:
    page = render(
        PAGE,
        "coa_bench.tuning",
        mark=PAGE_MARK,
        training=searches[0].training,
        measure=MEASURES[searches[0].measure],
        method=SEARCH,
        fewest=FEWEST_TRIALS,
        sections=[_section(search) | {"remarks": list(search.remarks(trials))} for search in searches],
    )
    write_text(folder / PAGE, page)


def _section(search: ParameterSearch) -> dict[str, Any]:
    scores, axes, winner = search.scores(), search.space.axes, search.winner
    sound = {trial: score for trial, score in scores.items() if math.isfinite(score) and not trial.failure}
    placed = {trial: score for trial, score in sound.items() if trial.point}
    found = importance(axes, [trial.point for trial in placed], list(placed.values()))
    low, high = min(sound.values(), default=0), max(sound.values(), default=0)
    heights = {trial: (score - low) / (high - low) if high > low else 0.5 for trial, score in sound.items()}
    panels = [
        {
            "name": key,
            "axis": axes[key],
            "ticks": _ticks(axes[key]),
            "dots": [
                (trial, _across(axes[key], trial.point[key], trial.number), heights[trial])
                for trial in placed
            ],
        }
        for key in (found.shares if found else axes)
        if placed
    ]
    return {
        "search": search,
        "winner": winner,
        "scores": scores,
        "final": search.scores(final=True),
        "importance": found,
        "panels": panels,
        "levels": [(0, low), (0.5, (low + high) / 2), (1, high)] if high > low else [(0.5, low)],
        "defaults": heights.get(search.trials[0]),
    }


def _across(axis: Axis, value: float, number: int = 0) -> float:
    """Return a value's place from 0 to 1. The trials of one choice are spread, so that each can be seen."""
    if isinstance(axis, Choices):
        return (value + 0.5 + (0.3 * (number * 0.618 % 1 - 0.5) if number else 0)) / len(axis.nodes)
    return position(axis, value)


def _ticks(axis: Axis) -> list[tuple[float, str]]:
    if not isinstance(axis, Choices):
        return [(_across(axis, value), f"{value:.6g}") for value in dict.fromkeys(axis.samples())]
    room = max(42 // len(axis.nodes), 2)
    texts = [value_text(node.data()) for node in axis.nodes]
    return [
        (_across(axis, n), text if len(text) <= room else f"…{text[1 - room :]}")
        for n, text in enumerate(texts)
    ]
