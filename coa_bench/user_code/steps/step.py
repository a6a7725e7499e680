"""Which function a step is, what it asks for, and the user's own parameters for it."""

import inspect
import json
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from coa_bench.support.errors import InputError, closest, suggest
from coa_bench.user_code.code import UserCode


@dataclass(frozen=True)
class Step:
    role: str  # such as "move"
    source: UserCode | Callable[..., Any]
    wants: tuple[str, ...]  # of what is on offer
    parameters: Mapping[str, Any]  # the user's own, with those left at their defaults missing
    tunable: tuple[str, ...]  # the names of all its own parameters
    offer: tuple[str, ...]

    @property
    def function(self) -> Any:
        return _function(self.source)

    @property
    def reference(self) -> str:
        return _reference(self.source)

    @property
    def size(self) -> int:
        """At least the count of the numbers in its own parameters."""
        vectors = (value for value in self.arguments().values() if isinstance(value, np.ndarray))
        return len(self.tunable) + sum(vector.size for vector in vectors)

    def arguments(self) -> dict[str, Any]:
        """Return its own parameters as it gets them."""
        return {name: _as_argument(value) for name, value in self.parameters.items()}


def split_steps(
    given: Mapping[str, Any], offers: Mapping[str, Collection[str]], keys: Collection[str], folder: Path
) -> tuple[tuple[Step, ...], dict[str, Any]]:
    """The steps among a solver's `given` parameters, and the rest. `keys` are the solver's parameters."""
    rest = {key: value for key, value in given.items() if key in keys or key not in offers}
    steps = []
    for role, offer in offers.items():
        if _names_code(value := given.get(role)):
            source = UserCode.find(value, folder) if isinstance(value, str) else value
            steps.append(_read(role, source, offer, given, {*keys, *offers}))
            rest.pop(role, None)
        elif value is not None and role not in keys:
            raise InputError(f"{role} cannot be {value!r}. Write file.py:function, or leave it out.")
    own = [name for step in steps for name in step.tunable]
    for key, value in rest.items():
        if key not in keys and key not in own and (steps or _names_code(value)):
            if wanted_by := [step.role for step in steps if key in step.wants]:
                raise InputError(f"'{key}' is handed to {wanted_by[0]}. Give your parameter another name.")
            raise InputError(f"there is no parameter '{key}'. {suggest(key, [*own, *offers, *keys])}")
    return tuple(steps), {key: value for key, value in rest.items() if key not in own}


def _names_code(value: object) -> bool:
    return callable(value) or (isinstance(value, str) and (":" in value or ".py" in value))


def _function(source: Any) -> Any:
    """The function, without numba's decorator if it has one."""
    function = source.load() if isinstance(source, UserCode) else source
    return getattr(function, "py_func", function)


def _reference(source: Any) -> str:
    if isinstance(source, UserCode):
        return source.reference
    return str(getattr(source, "__name__", type(source).__name__))


def _read(
    role: str, source: Any, offer: Collection[str], given: Mapping[str, Any], taken: Collection[str]
) -> Step:
    function, reference = _function(source), _reference(source)
    try:
        arguments = inspect.signature(function).parameters
    except (TypeError, ValueError):
        raise InputError(f"{reference} is no Python function. Name one that a 'def' makes.") from None
    on_offer = f"On offer to {role}: {', '.join(offer)}."
    for name, argument in arguments.items():
        required = argument.default is argument.empty
        if argument.kind not in (argument.POSITIONAL_OR_KEYWORD, argument.KEYWORD_ONLY):
            raise InputError(f"{reference} must name each argument, with no * or /. {on_offer}")
        if name in offer and not required and argument.default is not None:
            raise InputError(
                f"{reference}: '{name}' is handed to {role}, so its default would never apply. "
                "Remove the default, or give your parameter another name."
            )
        if name not in offer and name in taken:
            raise InputError(f"{reference}: '{name}' is the solver's parameter. Rename yours. {on_offer}")
        if name not in offer and name not in given and required:
            hint = f"{suggest(name, offer)} " if closest(name, offer) else ""
            raise InputError(
                f"{reference} asks for '{name}', which is not on offer. "
                f"{hint}{on_offer} A parameter of your own goes in params."
            )
    tunable = tuple(name for name in arguments if name not in offer)
    parameters = {name: given[name] for name in tunable if name in given}
    if isinstance(source, UserCode):
        parameters = {name: _storable(name, value) for name, value in parameters.items()}
    wants = tuple(name for name in arguments if name in offer)
    return Step(role, source, wants, parameters, tunable, tuple(offer))


def _storable(name: str, value: Any) -> Any:
    """The value as it comes back from JSON, in which a result folder keeps it."""
    try:
        return json.loads(json.dumps(value, allow_nan=False, default=lambda array: array.tolist()))
    except (AttributeError, TypeError, ValueError):
        raise InputError(f"{name} cannot be {value!r}. Give a finite number, a text or a list.") from None


def _as_argument(value: Any) -> Any:
    """A list of numbers becomes a vector, which no call can change for the next."""
    if isinstance(value, list) and not all(isinstance(item, int | float) for item in value):
        return tuple(map(_as_argument, value))
    if isinstance(value, list | np.ndarray):
        value = np.array(value)
        value.flags.writeable = False
    return value
