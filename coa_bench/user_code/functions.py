"""The user's own functions as a suite."""

import copy
import json
import re
import sys
from collections.abc import Callable, Mapping
from operator import attrgetter
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, PositiveFloat, PositiveInt, field_validator, model_validator

from coa_bench.problems.suite import Function, Problem, Suite
from coa_bench.problems.terms import EQUALITY_TOLERANCE, Terms
from coa_bench.support.arrays import Floats
from coa_bench.support.errors import InputError
from coa_bench.support.options import Options
from coa_bench.user_code.callables import checked_bounds, number_of, telling_where_it_raises, wrap_function
from coa_bench.user_code.code import UserCode
from coa_bench.user_code.constraints import Constraint
from coa_bench.user_code.returned import named_figures

Pair = tuple[float, float]
CODE_KEYS = ("constraints", "equalities", "repair", "outputs")  # beside the function itself
_PER_COORDINATE = ("x0", "integrality", "names")
_ALWAYS_RECORDED = {"name", "bounds", "optimum", "vectorized"}  # result folders have these in a fingerprint


class Definition(Options):
    """One function to minimise or maximise. `config.keys.FUNCTION` describes the fields."""

    code: UserCode  # the key `function`
    name: str = Field(default="", validate_default=True)
    bounds: Pair | tuple[Pair, ...]
    optimum: float | Annotated[dict[PositiveInt, float], Field(min_length=1)] | None = None
    vectorized: bool = False
    constraints: UserCode | None = None
    equalities: UserCode | None = None
    equality_tolerance: PositiveFloat = EQUALITY_TOLERANCE
    repair: UserCode | None = None
    outputs: UserCode | None = None
    integrality: bool | tuple[bool, ...] = False
    maximize: bool = False
    x0: tuple[float, ...] | None = None
    args: tuple[Any, ...] = ()
    names: tuple[str, ...] | None = None

    @field_validator("name")
    @classmethod
    def _check_name(cls, name: str, info: Any) -> str:
        if not name and "code" not in info.data:
            return name  # the fault in `code` is reported
        name = name or info.data["code"].reference.rpartition(":")[2]
        # A name of digits alone would read as a number or a range, and IOH logs escape nothing.
        if not re.fullmatch(r"[\w .-]{1,64}", name) or not any(map(str.isalpha, name)):
            raise InputError(
                f"{name!r} cannot name a function. Give a name with a letter in it, of at most 64 "
                "letters, digits, spaces, dots, hyphens and underscores."
            )
        return name

    @field_validator("bounds", mode="before")
    @classmethod
    def _check_bounds(cls, bounds: Any) -> Any:
        return checked_bounds(bounds).tolist()

    @field_validator("integrality", mode="before")
    @classmethod
    def _check_flags(cls, given: Any) -> Any:
        if any(flag not in (True, False) for flag in np.ravel(np.array(given, object))):
            raise InputError("Give true or false, or a list with one for each coordinate")
        return given

    @field_validator("x0", "args", "names", mode="before")
    @classmethod
    def _check_list(cls, given: Any, info: Any) -> Any:
        if given is None:
            return cls.model_fields[info.field_name].default
        if not isinstance(given, list | tuple):
            raise InputError("Write a list, in square brackets")
        if info.field_name == "x0" and any(isinstance(x, bool) for x in given):
            raise InputError("Give a number for each coordinate")
        return given

    @field_validator("args")
    @classmethod
    def _check_storable(cls, args: tuple[Any, ...]) -> tuple[Any, ...]:
        try:
            json.dumps(args, allow_nan=False)
        except (TypeError, ValueError):
            raise InputError("Give finite numbers, texts, or lists or mappings of them") from None
        return args

    @field_validator("names")
    @classmethod
    def _check_names(cls, names: tuple[str, ...] | None) -> tuple[str, ...] | None:
        if names and not (len(set(names)) == len(names) and all(n and n.isprintable() for n in names)):
            raise InputError("Give each coordinate a name of its own, on one line")
        return names

    @model_validator(mode="after")
    def _check_coordinates(self) -> Self:
        lengths = self.lengths()
        first, dimension = next(iter(lengths.items()), ("", 1))
        for key, length in lengths.items():
            if not length:
                raise InputError(f"{key} is empty. Give one entry for each coordinate, or remove it.")
            if length != dimension:
                raise InputError(
                    f"{key} has the length {length}, but {first} has {dimension}. "
                    "Give one entry for each coordinate."
                )
        if isinstance(self.optimum, dict) and lengths:
            raise InputError(f"these {first} fix the dimension. Give one number as the optimum.")
        if "equality_tolerance" in self.model_fields_set and not self.equalities:
            raise InputError("equality_tolerance has no effect here. Add 'equalities', or remove it.")
        Terms.checked(np.broadcast_to(self.bounds, (dimension, 2)), self.integrality, self.x0)
        return self

    def lengths(self) -> dict[str, int]:
        """Return the lengths of the keys with an entry for each coordinate, which fix the dimension."""
        lists = {"bounds": self.bounds} if isinstance(self.bounds[0], tuple) else {}
        lists |= {key: getattr(self, key) for key in _PER_COORDINATE}
        return {key: len(entries) for key, entries in lists.items() if isinstance(entries, tuple)}

    def function(self) -> Function:
        number = number_of(self.name)
        if lengths := self.lengths():
            return Function(number, self.name, number, "custom", (max(lengths.values()),))
        if isinstance(self.optimum, dict):
            return Function(number, self.name, number, "custom", tuple(sorted(self.optimum)))
        return Function(number, self.name, number, "custom")

    def optimum_in(self, dimension: int) -> float | None:
        return self.optimum[dimension] if isinstance(self.optimum, dict) else self.optimum

    def all_code(self) -> list[UserCode]:
        return [code for key in ("code", *CODE_KEYS) if (code := getattr(self, key))]

    def codes(self) -> tuple[UserCode, ...]:
        """One for each file, so that functions in the same file share its variables, such as a cache."""
        by_file: dict[object, UserCode] = {}
        for code in self.all_code():
            by_file.setdefault(_home(code), code)
        return tuple(by_file.values())

    def load(
        self, code: UserCode, remedy: str = "Where there is no value, return NaN."
    ) -> Callable[[Floats], Any]:
        first = next(other for other in self.codes() if _home(other) == _home(code))
        loaded = first.load()
        if code != first:
            loaded = _beside(code)
        if not callable(loaded):
            raise InputError(f"{code.reference} cannot be called. Name a function of one point.")
        args = copy.deepcopy(self.args)  # a run that changes them must not change the next
        return telling_where_it_raises(loaded, args, remedy)

    def load_constraints(self) -> list[Constraint]:
        kinds = (self.constraints, None), (self.equalities, self.equality_tolerance)
        return [Constraint(self.load(code), code.reference, tolerance) for code, tolerance in kinds if code]

    def identity(self) -> dict[str, Any]:
        """Return all that decides the function's values. The files' paths do not, and may move."""
        identity = _identity(self.code)
        identity |= {key: _identity(code) for key in CODE_KEYS if (code := getattr(self, key))}
        identity |= self.model_dump(mode="json", include=_ALWAYS_RECORDED)
        return identity | self.model_dump(mode="json", exclude={*identity, *CODE_KEYS}, exclude_defaults=True)


def _home(code: UserCode) -> object:
    """Return the code's module, or the code itself if it was given in Python."""
    return code if code.pickled else code.module


def _identity(code: UserCode) -> dict[str, Any]:
    return {"code": code.reference.rpartition(":")[2], "source": code.digest}


def _beside(code: UserCode) -> Any:
    """Take a function from the module that was loaded last. If it is not there, `load` words the error."""
    try:
        return attrgetter(code.reference.rpartition(":")[2])(sys.modules[code.module])
    except (AttributeError, KeyError):
        return code.load()


class Custom(Suite):
    """Your own functions."""

    name = "custom"

    definitions: tuple[Definition, ...] = ()
    """The functions, each with its code and bounds."""

    @field_validator("definitions")
    @classmethod
    def _refuse_clashes(cls, definitions: tuple[Definition, ...]) -> tuple[Definition, ...]:
        taken: dict[int, str] = {}
        for definition in definitions:
            number = number_of(definition.name)
            if number in taken:
                raise InputError(
                    f"'{taken[number]}' and '{definition.name}' would share the function number {number}, "
                    "which comes from the name. Give one of them another name."
                )
            taken[number] = definition.name
        return definitions

    def functions(self) -> Mapping[int, Function]:
        return {number: definition.function() for number, definition in self._by_number().items()}

    def problem(self, function: int, dimension: int, instance: int, seed: int) -> Problem:
        definition = self._by_number()[function]
        definition.function().check_dimension(dimension)
        repair = definition.repair
        return wrap_function(
            definition.load(definition.code),
            np.broadcast_to(definition.bounds, (dimension, 2)),
            name=definition.name,
            optimum=definition.optimum_in(dimension),
            vectorized=definition.vectorized,
            constraints=definition.load_constraints(),
            integrality=definition.integrality,
            x0=definition.x0,
            maximize=definition.maximize,
            repair=definition.load(repair, "Return a point for any point.") if repair else None,
        )

    def outputs(self, function: int, point: Any) -> dict[str, float | str]:
        definition = self._by_number()[function]
        if not (code := definition.outputs):
            return {}
        return named_figures(definition.load(code)(point.copy()), code.reference)

    def prepare(self) -> None:
        for definition in self.definitions:
            for code in definition.all_code():
                definition.load(code)

    def check_dimension(self, function: Function, dimension: int) -> None:
        lengths = self._by_number()[function.number].lengths()
        if lengths and "bounds" not in lengths and dimension not in function.dimensions:
            key, length = next(iter(lengths.items()))
            raise InputError(
                f"{key} of {function.name} has the length {length}, not {dimension}. Use {length}."
            )
        function.check_dimension(dimension)

    def user_code(self, function: int) -> tuple[UserCode, ...]:
        return self._by_number()[function].codes()

    def knows_optimum(self, function: int) -> bool:
        return self._by_number()[function].optimum is not None

    def identity(self, function: int) -> dict[str, Any]:
        return self._by_number()[function].identity()

    def _by_number(self) -> dict[int, Definition]:
        return dict(sorted((number_of(definition.name), definition) for definition in self.definitions))
