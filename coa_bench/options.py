"""The base of a solver's parameters and a suite's options."""

import re

from pydantic import BaseModel, ConfigDict


class Options(BaseModel):
    """Typed, frozen, and refuses unknown names."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True, use_attribute_docstrings=True
    )


def canonical(name: str) -> str:
    """`Random-Search` and `random search` are `random_search`."""
    return re.sub(r"[\s_\-\u2010-\u2015]+", "_", name.strip().lower())
