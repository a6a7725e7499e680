"""Which code is the user's: all that is not ours, Python's, or an installed library's."""

import os
import re
import sys
import sysconfig
from pathlib import Path

_INSTALLED = re.compile(r"[/\\]((site|dist)-packages|[^/\\]*\.(dist|egg)-info)[/\\]")
_OURS_AND_PYTHONS = tuple(
    f"{folder}{os.sep}"
    for folder in (Path(__file__).parents[1], sysconfig.get_path("stdlib"), sysconfig.get_path("platstdlib"))
)


def is_users_file(path: str) -> bool:
    """Return whether this absolute path is a file of the user's. A name such as `<frozen os>` is no file."""
    return not (path.startswith((*_OURS_AND_PYTHONS, "<")) or _INSTALLED.search(path))


def is_users_module(name: str | None) -> bool:
    """Return whether the module is a script, a notebook, or Python source in the user's files."""
    if name is None or name == "__main__" or name not in sys.modules:
        return True
    module = sys.modules[name]
    if file := getattr(module, "__file__", None):
        return bool(file.endswith(".py")) and is_users_file(file)
    return any(is_users_file(f"{folder}{os.sep}") for folder in getattr(module, "__path__", ()))


def is_our_module(name: str | None) -> bool:
    return (name or "").partition(".")[0] == "coa_bench"
