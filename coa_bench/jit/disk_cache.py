"""The cache of compiled code, with a folder for each state of all that goes into that code."""

import ast
import hashlib
import itertools
import math
import os
import pickle
import secrets
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from functools import cache, partial
from importlib.util import resolve_name
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
import numpy as np
from filelock import FileLock
from numba.core import bytecode, caching, compiler, event, serialize, types
from numba.core.registry import cpu_target
from numba.core.typing.templates import builtin_registry

from coa_bench.jit import dependencies, patch_guard, symbols
from coa_bench.jit.numpy_checks import CheckingCompiler
from coa_bench.support import notices
from coa_bench.support.errors import InputError
from coa_bench.support.files import cache_folder, replacing
from coa_bench.support.whose_code import is_our_module, is_users_module

_PACKAGE = Path(__file__).parents[1]
_twins: set[Callable[..., Any]] = set()
# Numba numbers the functions of a process from 1, so code from two processes could give one name to two.
bytecode.FunctionIdentity._unique_ids = itertools.count(secrets.randbits(60))


def _file_of(module: str) -> Path:
    path = _PACKAGE.joinpath(*module.split(".")[1:])
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


@cache
def _text(module: str) -> str:
    return _file_of(module).read_text(encoding="utf-8")


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """The statements within a node, but for those that only the type checker reads."""
    for_types = isinstance(node, ast.If) and ast.unparse(node.test).split(".")[-1] == "TYPE_CHECKING"
    for field in ("orelse",) if for_types else ("body", "orelse", "finalbody", "handlers", "cases"):
        for child in getattr(node, field, ()):
            yield child
            yield from _statements(child)


@cache
def _imports(module: str) -> list[str]:
    """The modules of ours that it imports, in any place and any spelling."""
    package = module if _file_of(module).stem == "__init__" else module.rpartition(".")[0]
    names = []
    for node in _statements(ast.parse(_text(module))):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            parent = resolve_name("." * node.level + (node.module or ""), package)
            names += [f"{parent}.{alias.name}" for alias in node.names]
    return [
        name if _file_of(name).exists() else name.rpartition(".")[0] for name in filter(is_our_module, names)
    ]


@cache
def _sources(module: str) -> dict[str, str]:
    """The text of a module and of all that it imports. Numba's own cache watches only one file."""
    modules = [module]
    for importer in modules:
        modules += [name for name in dict.fromkeys(_imports(importer)) if name not in modules]
    return {name: _text(name) for name in modules}


@cache
def _folder(modules: tuple[str, ...], *digests: str) -> Path | None:
    """The folder for code that is made of these modules of ours. None if there is nowhere to write."""
    texts = {name: text for module in modules for name, text in _sources(module).items()}
    tools = sys.version, numba.__version__, np.__version__, numba.config.BOUNDSCHECK, numba.config.OPT
    processor = cpu_target.target_context.codegen().magic_tuple()
    folder = cache_folder() / "numba" / _hash(texts, tools, processor, digests)
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder if os.access(folder, os.W_OK) else None


def folder_for_user(*parts: dependencies.Dependencies, ours: Iterable[str] = ()) -> Path | None:
    """The folder for a user's code. None if something may go into that code which no digest covers."""
    templates = (*builtin_registry.functions, *builtin_registry.attributes)
    extensions = (getattr(template, "_overload_func", None) for template in templates)
    if any(map(is_users_module, {extension.__module__ for extension in extensions if extension} - {None})):
        return None
    if not all(part.is_portable for part in parts):
        return None
    modules = {__name__, *ours}.union(*(part.our_modules for part in parts))
    return _folder(tuple(sorted(modules)), *(part.digest for part in parts))


def _hash(*things: Any) -> str:
    return hashlib.sha256(repr(things).encode()).hexdigest()[:24]


class _Compilation(event.Listener, threading.local):  # type: ignore[misc]
    """Follows numba from the start of an outermost compilation, or load from the cache, to its end."""

    def __init__(self) -> None:
        self.depth, self.locked, self.held = 0, False, ExitStack()

    def on_start(self, _: object) -> None:
        if not self.depth:
            self.held.enter_context(notices.off_the_clock())
        self.depth += 1

    def on_end(self, _: object) -> None:
        self.depth -= 1
        if not self.depth:
            self.locked = False
            self.held.close()

    def lock(self, path: Path) -> None:
        """One process compiles a module's functions, while others that need them wait."""
        if not self.locked:
            with suppress(OSError):
                self.held.enter_context(FileLock(path))
                self.locked = True


_compilation = _Compilation()
event.register("numba:compiler_lock", _compilation)
if numba.config.DISABLE_JIT:  # the generator's sums are meant to wrap round
    warnings.filterwarnings("ignore", "overflow encountered", module="coa_bench.engine.rng")


def _described(kind: Any) -> Any:
    """An argument's type, with the names of its fields. A function has no name that would outlast an edit."""
    if isinstance(kind, types.Callable):
        raise TypeError
    if isinstance(kind, types.BaseNamedTuple):
        return kind.instance_class.__module__, str(kind), kind.fields, list(map(_described, kind))
    if isinstance(kind, types.StructRef):
        return str(kind), list(map(_described, kind.field_dict.values()))
    if isinstance(kind, types.List):
        return str(kind), _described(kind.dtype)
    return list(map(_described, kind)) if isinstance(kind, types.BaseTuple) else str(kind)


def _uses_replaced_mathematics(function: Callable[..., Any]) -> bool:
    """Whether there is a patch such as `np.argmin = mine`, which would go into the machine code."""
    used = (vars(library).get(name) for library in (math, np) for name in function.__code__.co_names)
    homes = (getattr(thing, "__module__", None) or "math" for thing in used if callable(thing))
    return any(home.partition(".")[0] not in ("math", "numpy", "builtins") for home in homes)


class _Cache(caching.NullCache):  # type: ignore[misc]
    """A file with a checksum for each signature of a function. A damaged one counts as absent."""

    def __init__(self, function: Any, find_folder: Callable[[], Path | None], *variant: Any) -> None:
        self._function, self._find_folder, self._variant = function, find_folder, variant
        self._files: dict[Any, Path] = {}

    def before_compiling(self) -> None:
        """Called when there is no file, and this process is the one to make it."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        self._files.pop(signature, None)
        if not (folder := self._find_folder()):
            return None
        try:
            key = _hash(self._function.__qualname__, self._variant, list(map(_described, signature)))
        except TypeError:
            return None
        self._files[signature] = file = folder / f"{self._function.__name__.strip('<>')}-{key}"
        if (found := _load(file, signature, context)) is None:
            _compilation.lock(folder / "compile.lock")
            if (found := _load(file, signature, context)) is None:
                self.before_compiling()
        return found

    def save_overload(self, signature: Any, code: Any) -> None:
        if signature not in self._files or code.library.has_dynamic_globals:  # those are addresses
            return
        names = [variable.name for variable in code.library._final_module.global_variables]
        try:
            pickled = serialize.dumps((dependencies.among(symbols.objects, names), code._reduce()))
        except Exception:  # a generator's type holds its function, and so whatever a user's globals are
            return
        try:
            with replacing(self._files[signature]) as file:
                file.write_bytes(hashlib.sha256(pickled).digest() + pickled)
        except (OSError, InputError):
            notices.tell(f"The compiled code cannot be kept in {cache_folder()}.")


def _load(file: Path, signature: Any, context: Any) -> Any:
    try:
        stored = file.read_bytes()
        if stored[:32] != hashlib.sha256(stored[32:]).digest():
            return None
        objects, parts = pickle.loads(stored[32:])
    except Exception:  # it is absent, or names a module or class of the user's that this process lacks
        return None
    if parts[3].args != tuple(signature):
        return None
    for name, thing in objects.items():
        symbols.define(name, thing)
    context.refresh()
    return compiler.CompileResult._rebuild(context, *parts)


class _OurCache(_Cache):
    def before_compiling(self) -> None:
        """Refuse a patch, which would stay in the cache."""
        notices.tell("Compiling. Later commands find the code in the cache.")
        if patched := patch_guard.patches(_sources(self._function.__module__)):
            raise InputError(patch_guard.refusal(patched))
        if _uses_replaced_mathematics(self._function):
            raise InputError(
                f"a function of NumPy or math that {self._function.__name__} uses was replaced. Leave it be."
            )


def keep_in(folder: Path | None, dispatcher: Any) -> None:
    """Cache a function that is made of a user's code, in a folder from `folder_for_user`."""
    dispatcher._cache = _Cache(dispatcher.py_func, lambda: folder)


def _users_folder(function: Callable[..., Any]) -> Path | None:
    """The folder for a user's function as it is now. Only the outermost has one: it holds the rest."""
    now = dependencies.Dependencies(function)
    dependencies.built_in.setdefault(function, []).extend(now.unchanged)
    is_outermost = not len(cpu_target.typing_context.callstack)
    return folder_for_user(now, ours=["coa_bench.jit"]) if is_outermost else None


def dispatcher_for(function: Callable[..., Any], **options: Any) -> Any:
    """Numba's entry to a function, with our cache. A user's function gets its indices and powers checked."""
    options = {"fastmath": False, "_nrt": True} | options  # unset, they would be those of the first caller
    jit = partial(numba.njit, error_model="numpy", forceinline=True, **options)
    if not is_our_module(function.__module__):
        dispatcher = jit(boundscheck=True, pipeline_class=CheckingCompiler)(function)
        dispatcher._cache = _Cache(function, partial(_users_folder, function), function.__module__)
        return dispatcher
    if not (folder := _folder((function.__module__,))):
        notices.tell("Compiling, with nowhere to keep the code. Set COA_BENCH_CACHE to a folder.")
    enclosed = serialize.dumps([cell.cell_contents for cell in function.__closure__ or ()])
    variant = function.__module__, function.__code__.co_firstlineno, sorted(options), enclosed
    dispatcher = jit()(function)
    dispatcher._cache = _OurCache(function, lambda: folder, variant)
    return dispatcher


def checking_twin(function: Callable[..., Any]) -> Any:
    """A function of ours with its indices checked, for a user's code to call."""
    twin = FunctionType(function.__code__, function.__globals__, None, function.__defaults__)
    _twins.add(twin)
    return dispatcher_for(twin, boundscheck=True)


def compiling_for_a_user() -> bool:
    """Whether the function whose types numba is working out is a user's, or a twin that it calls."""
    if not len(stack := cpu_target.typing_context.callstack):
        return False
    caller = stack[0].func_id.func
    return caller in _twins or not is_our_module(caller.__module__)
