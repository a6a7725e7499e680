"""The base of a solver's parameters and a suite's options."""

import re
import unicodedata
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, ClassVar, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, ValidationInfo, field_validator

from coa_bench.support.errors import InputError, closest, suggest


class Options(BaseModel):
    """A frozen set of typed settings that refuses unknown names."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True, use_attribute_docstrings=True
    )
    later_parameters: ClassVar[tuple[str, ...]] = ()  # those that it gained after a release

    def as_stored(self) -> dict[str, Any]:
        """Return the settings as JSON, less later ones at their defaults, which older runs lack."""
        fields = type(self).model_fields
        unchanged = {key for key in self.later_parameters if getattr(self, key) == fields[key].default}
        return self.model_dump(mode="json", exclude=unchanged)

    @field_validator("*", mode="before")
    @classmethod
    def _refuse_truth_as_number(cls, value: Any, info: ValidationInfo) -> Any:
        """Refuse `true` for a number, which pydantic would take for 1."""
        if isinstance(value, bool) and "bool" not in str(cls.model_fields[info.field_name or ""].annotation):
            raise ValueError("It is no yes-or-no setting")
        return value


def canonical(name: str) -> str:
    """Return a name's one spelling: `Random-Search` and `random search` are `random_search`."""
    return re.sub(r"[\s_\-\u2010-\u2015]+", "_", unicodedata.normalize("NFKC", name).strip().lower())


def registered(kind: str, name: object, registry: Mapping[str, str], package: str) -> Any:
    """Import the class that `registry` gives as "module:Class", within `package` or in full."""
    if not isinstance(name, str) or canonical(name) not in registry:
        raise InputError(f"there is no {kind} '{name}'. {suggest(str(name), registry)}")
    place = registry[canonical(name)]
    return resolve_name(place if place.startswith("coa_bench.") else f"{package}.{place}")


Model = TypeVar("Model", bound=Options)


def checked(
    model: type[Model],
    given: Mapping[str, Any],
    locate: Callable[[str | None], str] = lambda key: "",
    other_keys: Collection[str] = (),
    folder: Path | None = None,
) -> Model:
    """Build `model`, or raise an InputError on the first fault.

    `locate` says where a key was written. `other_keys` are those that the caller takes beside the model's.
    `folder` is where the config lies; validators find it in their context.
    """
    try:
        return model.model_validate(dict(given), context=folder and {"folder": folder})
    except ValidationError as error:
        key, cause = _explain(model, error, given, other_keys)
        raise InputError.at(locate(key), cause) from None


def _explain(
    model: type[Options], error: ValidationError, given: Mapping[str, Any], other_keys: Collection[str]
) -> tuple[str | None, str]:
    """Return the key that is at fault, if it is one key, and the message."""
    faults, presets = error.errors(), getattr(model, "presets", {})
    fault = next((fault for fault in faults if fault["type"] == "extra_forbidden"), faults[0])
    if not fault["loc"]:
        unknown_preset = "preset" in given and canonical(str(given["preset"])) not in presets
        return ("preset" if unknown_preset else None), fault["msg"].removeprefix("Value error, ")
    key = str(fault["loc"][0])
    if fault["type"] == "extra_forbidden":
        names = [*other_keys, *model.model_fields, *(["preset"] if presets else [])]
        return key, f"there is no parameter '{key}'. {suggest(key, names)}"
    if fault["type"] == "missing" and len(fault["loc"]) == 1:
        return None, f"'{key}' is missing. Add it."
    wanted = [f["msg"].removeprefix("Value error, ") for f in faults if f["loc"][:1] == (key,)]
    cause = f"{key} cannot be {given.get(key, fault['input'])!r}. {'; or: '.join(dict.fromkeys(wanted))}"
    words = re.findall(r"'([^']+)'", fault.get("ctx", {}).get("expected", ""))
    cause = f"{cause.replace('Input should', 'It should').rstrip('.')}."
    nearest = closest(str(fault["input"]), words)
    return key, f"{cause} Did you mean '{nearest}'?" if nearest else cause
