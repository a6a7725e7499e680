"""Notices a patch to our modules, by comparing them with what they held when they were imported.

A patch cannot do what its author hopes. Compiled code that is in the cache ignores it, and code that is not
would take it into the cache, for every later command.
"""

import copy
import sys
from collections.abc import Collection, Mapping
from importlib.machinery import FileFinder, SourceFileLoader
from types import ModuleType
from typing import Any

from coa_bench.support.whose_code import is_our_module

SUPPORTED_WAY = (
    "To change a step of COA, give it your function: 'params: {move: file.py:function}'. "
    "To write a whole solver, use coa_bench.kit."
)
_ABSENT = object()
_SET_LATER = ("__pydantic", "model_", "_abc_", "__signature__", "__slotnames__", "__annot", "__warning")


class _Snapshot:
    """The attributes of one module or class, as its source made them."""

    def __init__(self, owner: Any, title: str) -> None:
        self._owner, self._title = owner, title
        self._was = {name: value for name, value in vars(owner).items() if not name.startswith(_SET_LATER)}
        self._tables = [
            (name, copy.deepcopy(value))
            for name, value in self._was.items()
            if type(value) is dict and (name == "presets" or (name.isupper() and name[0] != "_"))
        ]
        self._size = len(vars(owner))
        self._last_intact: tuple[Any, ...] = ()

    def changed(self) -> list[str]:
        now = vars(self._owner)
        names = [name for name, table in self._tables if self._was[name] != table] if self._tables else []
        values = tuple(now.values())
        try:  # the quick way, since every run asks
            if not names and values == self._last_intact:
                return []
        except Exception:  # a patched-in object's `==` may raise
            pass
        names += [name for name, value in self._was.items() if now.get(name, _ABSENT) is not value]
        if isinstance(self._owner, type) and len(now) != self._size:  # it may hide an inherited method
            names += [name for name in now if name not in self._was and not name.startswith(_SET_LATER)]
        self._last_intact = () if names else values
        return [f"{self._title}.{name}" for name in names]

    def restore(self, full_name: str) -> None:
        name = full_name.rpartition(".")[2]
        if name in (tables := dict(self._tables)):
            self._was[name].clear()
            self._was[name].update(copy.deepcopy(tables[name]))
        if name in self._was:
            setattr(self._owner, name, self._was[name])
        else:
            delattr(self._owner, name)


_snapshots: dict[str, list[_Snapshot]] = {}  # by module


class _RecordingLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        _record_imports_from(module)
        super().exec_module(module)
        name = module.__name__
        classes = [kind for kind in vars(module).values() if isinstance(kind, type)]
        _snapshots[name] = [
            _Snapshot(module, name),
            *(_Snapshot(kind, f"{name}.{kind.__name__}") for kind in classes if kind.__module__ == name),
        ]


def install() -> None:
    """Record each of our modules that is imported from now on. No other import is touched."""
    for name in filter(is_our_module, list(sys.modules)):
        _record_imports_from(sys.modules[name])


def _record_imports_from(package: ModuleType) -> None:
    for folder in getattr(package, "__path__", ()):
        sys.path_importer_cache[folder] = FileFinder(folder, (_RecordingLoader, [".py"]))


def patches(packages: Collection[str] = ("coa_bench",)) -> Mapping[str, _Snapshot]:
    """Return the full names of all that was replaced in the modules whose names start so."""
    prefixes = tuple(packages)
    watched = (one for name, its in list(_snapshots.items()) if name.startswith(prefixes) for one in its)
    return {name: snapshot for snapshot in watched for name in snapshot.changed()}


def refusal(patched: Collection[str]) -> str:
    return f"{next(iter(patched))} was replaced, and coa_bench's own code cannot be patched. {SUPPORTED_WAY}"
