"""tuned.yaml: the user's config, with each tuned algorithm beside its defaults."""

import itertools
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from coa_bench.config import fields
from coa_bench.config.document import Node
from coa_bench.config.experiment import Experiment
from coa_bench.config.limits import MAX_LABEL
from coa_bench.config.tuning import code_mark
from coa_bench.config.writing import as_yaml
from coa_bench.tuning.search import ParameterSearch

TUNED = "tuned.yaml"
MARK = "# Written by 'coa-bench tune'"


def tuned_name(experiment: Experiment) -> str:
    return f"{experiment.name[: MAX_LABEL - 6]}-tuned"


def tuned_config(
    root: Node,
    experiment: Experiment,
    searches: Sequence[ParameterSearch],
    folder: Path,
    tested: Mapping[str, Any],
) -> str:
    """Return the text of tuned.yaml. `tested` has by label the solvers that its folder holds already."""
    keys = dict(root.mapping("the config"))
    taken = {algorithm.label for algorithm in experiment.algorithms}
    entries = []
    for item in keys["algorithms"].items():
        its = [search for search in searches if search.space.entry is item]
        entries += [entry for search in its for entry in _pair(search, taken, tested)] or [item]
    head = {"name": _text(tuned_name(experiment))}
    solvers = [a.solver for a in experiment.algorithms] + [s.winner.solver for s in searches]
    if any(solver and solver.user_code() for solver in solvers) or any(
        s.suite.user_code(function) for s in experiment.problem_sets for function in s.functions
    ):
        head["code_folder"] = _text(_path_between(folder.resolve(), experiment.folder))
    rest = {key: node for key, node in keys.items() if key not in ("name", "code_folder", "tuning")}
    text = as_yaml(Node(head | rest | {"algorithms": Node(entries, "")}, ""))
    return f"{MARK}, which replaces this file when it runs again.\n{text}"


def _pair(search: ParameterSearch, taken: set[str], tested: Mapping[str, Any]) -> list[Node]:
    """Return the tuned entry and the untuned one, which keeps its label and so its seeds and results."""
    space, label = search.space, search.algorithm.label
    keys = space.entry.mapping("an algorithm")
    labels = (f"{label[: MAX_LABEL - 12]} tuned{f' {n}' if n > 1 else ''}" for n in itertools.count(1))
    identity = (search.winner.solver or search.algorithm.solver).identity()
    taken.add(new_label := next(c for c in labels if c not in taken and tested.get(c, identity) == identity))
    found = {**space.defaults, **space.nodes(search.winner.point)}

    def entry(name: str, params: dict[str, Node], tuned: Node | None) -> Node:
        parts = {
            "name": _text(name),
            "solver": keys["solver"],
            "params": Node(params, "") if params else None,
        }
        parts |= {"budget": keys.get("budget"), "tuned": tuned}
        return Node({key: node for key, node in parts.items() if node}, "")

    earlier = keys.get("tuned")
    return [entry(new_label, found, _record(search, earlier)), entry(label, dict(space.defaults), earlier)]


def _record(search: ParameterSearch, earlier: Node | None) -> Node:
    instances = set(search.training.instances)
    if earlier and (listed := earlier.mapping("tuned").get("instances")):
        instances.update(fields.number_list(listed, "instances", int))
    record = {"note": _text(f"{search.algorithm.tuned} {search.note()}".strip())}
    stretches = itertools.groupby(enumerate(sorted(instances)), lambda pair: pair[1] - pair[0])
    spans = [Node(f"{run[0][1]}-{run[-1][1]}", "") for run in (list(pairs) for _, pairs in stretches)]
    if code := code_mark(search.winner.solver or search.algorithm.solver):
        record["code"] = _text(code)
    return Node(record | ({"instances": Node(spans, "")} if spans else {}), "")


def _path_between(start: Path, goal: Path) -> str:
    try:
        return Path(os.path.relpath(goal, start)).as_posix()
    except ValueError:  # on another drive
        return goal.as_posix()


def _text(text: str) -> Node:
    return Node(text, "", quoted=True)
