"""An algorithm's `tune:`, read and checked against its solver."""

import inspect
import random
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from coa_bench.config import fields
from coa_bench.config.document import Node
from coa_bench.config.keys import RANGE
from coa_bench.config.space import Axis, Build, Choices, ParameterSpace, Point, Range
from coa_bench.engine.solver import Solver
from coa_bench.support.errors import InputError
from coa_bench.support.phrases import value_text
from coa_bench.user_code.kit_solver import KitSolver
from coa_bench.user_code.solver import UserSolver

_FORMS = "Write a range as '{from: 1, to: 9}', and choices as '[a, b]'."
_TRIES = 12  # settings of the other parameters, beside which a refused value is tried again
_LARGEST = 1e15  # whole numbers up to here are exact as floats
_PLAIN = (int, float, str, bool, type(None))


def read_space(
    tune: Node, entry: Node, params: Mapping[str, Node], grid: Collection[str], build: Build
) -> ParameterSpace:
    nodes = tune.mapping("tune")
    if not nodes:
        raise tune.error("'tune' is empty. Name a parameter, as in 'tune: {packs: {from: 2, to: 40}}'.")
    for key in nodes.keys() & grid:
        raise nodes[key].error(f"'{key}' is in both grid and tune. Keep one.")
    written = ParameterSpace({key: _axis(key, node, "") for key, node in nodes.items()}, entry, params, build)
    space = replace(written, defaults=_defaults(written))
    solver = space.build({})
    space = replace(space, axes={key: _axis(key, node, _type_of(solver, key)) for key, node in nodes.items()})
    for key, node in nodes.items():
        _check_values(space, key, node)
    return space


def default_values(space: ParameterSpace) -> dict[str, Any]:
    """Return the defaults of the tuned parameters, as far as they are known."""
    solver = space.build({})
    own = {key: p.default for key, p in _own_parameters(solver).items() if type(p.default) in _PLAIN}
    # A built-in solver's identity leaves out its later parameters while they have their defaults.
    built_in = {} if isinstance(solver, UserSolver | KitSolver) else solver.model_dump(mode="json")
    written = {key: node.data() for key, node in space.defaults.items()}
    known = own | built_in | solver.identity()["params"] | written
    return {key: known[key] for key in space.axes if key in known}


def _axis(key: str, node: Node, declared: str) -> Axis:
    if isinstance(node.value, dict):
        return _range(key, node, declared)
    if not isinstance(node.value, list) or len(node.value) < 2:
        raise node.error(f"'{key}' needs values to choose from. {_FORMS} A fixed value goes in params.")
    values = [repr(item.data()) for item in node.value]
    if len(set(values)) < len(values):
        raise node.error(f"a choice for '{key}' is listed twice. Keep one.")
    return Choices(tuple(node.value))


def _range(key: str, node: Node, declared: str) -> Range:
    keys = node.mapping(f"the range of '{key}'", RANGE)
    low, high = (_end(fields.required(keys, end, node, "10"), end) for end in ("from", "to"))
    if low >= high:
        raise node.error(f"the range of '{key}' runs from {low} to {high}. Make 'from' less than 'to'.")
    log = _truth(keys, "log", False)
    if log and low <= 0:
        raise node.error(f"a log scale cannot start at {low}. Start '{key}' above 0, or remove 'log'.")
    written_whole = isinstance(low, int) and isinstance(high, int)
    whole = _truth(keys, "whole", declared == "int" if declared else written_whole)
    if whole and (low % 1 or high % 1):
        raise node.error(f"'{key}' is a whole number, so it cannot run from {low} to {high}. Round the ends.")
    return Range(int(low), int(high), True, log) if whole else Range(low, high, False, log)


def _end(node: Node, end: str) -> float:
    value: float = node.data()
    if type(value) not in (int, float) or not abs(value) <= _LARGEST:
        raise node.error(f"'{end}' cannot be {value!r}. Give a number between -1e15 and 1e15.")
    return value


def _truth(keys: Mapping[str, Node], key: str, default: bool) -> bool:
    value = keys[key].data() if key in keys else default
    if not isinstance(value, bool):
        raise keys[key].error(f"'{key}' cannot be {value!r}. Write true or false.")
    return value


def _defaults(space: ParameterSpace) -> Mapping[str, Node]:
    """Return `params`, plus the middle or first choice of each tuned parameter that has no default."""
    if not _refusal(space, {}):
        return space.defaults
    needed = {key: axis.samples()[0] for key, axis in space.axes.items() if key not in space.defaults}
    if _refusal(space, needed):
        return space.defaults  # the fault is in `params`
    for key in list(needed):
        if not _refusal(space, fewer := {other: needed[other] for other in needed if other != key}):
            needed = fewer
    return {**space.defaults, **space.nodes(needed)}


def _type_of(solver: Solver, key: str) -> str:
    """Return 'float', 'int', or nothing if the solver does not say. A default of 1 may stand for a real."""
    model = solver.code.load() if isinstance(solver, KitSolver) else type(solver)
    declared = ""
    if own := _own_parameters(solver).get(key):
        declared = "float" if isinstance(own.default, float) else str(own.annotation)
    elif key in model.model_fields:
        declared = str(model.model_fields[key].annotation)
    return next((name for name in ("float", "int") if re.search(rf"\b{name}\b", declared)), "")


def _own_parameters(solver: Solver) -> dict[str, inspect.Parameter]:
    """Return the parameters of a user's function, class or steps."""
    found: dict[str, inspect.Parameter] = {}
    for code in () if isinstance(solver, KitSolver) else solver.user_code():
        target = code.load()
        with suppress(TypeError, ValueError):  # compiled code may have no signature
            found |= inspect.signature(getattr(target, "py_func", target)).parameters
    ours = () if isinstance(solver, UserSolver) else type(solver).model_fields
    return {key: parameter for key, parameter in found.items() if key not in ours}


def _check_values(space: ParameterSpace, key: str, node: Node) -> None:
    """Refuse a word, or all of a parameter's values, if the solver takes it beside no others that we try.

    A number or a combination that it refuses is left to be a failed trial.
    """
    axis, chooser = space.axes[key], random.Random(0)
    companions: list[Point] = [{}]
    if len(space.axes) > 1:
        companions += [{k: chooser.choice(a.samples()) for k, a in space.axes.items()} for _ in range(_TRIES)]

    def is_refused(value: float) -> bool:
        return all(_refusal(space, {**others, key: value}) for others in companions)

    values = axis.samples()
    if isinstance(axis, Range):
        values += [axis.rounded(axis.low + (axis.high - axis.low) * (step / 20) ** 2) for step in range(20)]
    words = [value for value in values if isinstance(axis.node(value).data(), str)]
    for value in filter(is_refused, values if all(map(is_refused, values)) else words):
        setting = f"{key} = {value_text(axis.node(value).data())}"
        raise node.error(f"with {setting}: {_refusal(space, {key: value})}")


def _refusal(space: ParameterSpace, point: Point) -> str:
    """Return why the solver refuses these values, or nothing if it takes them."""
    try:
        space.build(point)
    except InputError as error:
        return error.without_place()
    return ""
