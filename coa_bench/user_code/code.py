"""A user's function or class, named as `file.py:name` or `package.module:name`."""

import ast
import hashlib
import importlib
import importlib.util
import os
import pickle
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache, cached_property, reduce
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from coa_bench.jit import patch_guard
from coa_bench.support.errors import InputError, exception_line, suggest
from coa_bench.user_code import global_generators, unseeded
from coa_bench.user_code.importer import CarriedSources

IN_PYTHON = "<python>:"  # starts the reference of a callable that is in no file
PICKLED = "<python "  # starts it in a result folder's config, where the digest follows
_scopes: list[str] = []  # that of each run under way

Finder = Callable[[str, Path], "UserCode"]
_finder: ContextVar[Finder | None] = ContextVar("finder", default=None)


@dataclass(frozen=True)
class UserCode:
    """A reference with its source, so workers need no shared disk and an edit in mid-sweep is harmless."""

    reference: str
    module: str
    sources: tuple[tuple[str, str, str], ...]  # module, path, text: the file and those it imports beside it
    digest: str
    pickled: bytes = field(default=b"", compare=False, repr=False)  # in place of sources, if given in Python
    imports: tuple[str, ...] = ()  # what that needs

    @classmethod
    def of(cls, thing: Any) -> "UserCode":
        """Capture a callable as it is now, wherever it was defined."""
        from coa_bench.user_code.fingerprint import Capture, name_of

        try:
            capture = Capture(thing)
        except Exception as error:
            raise InputError(
                f"{name_of(thing)} cannot be sent to workers: {error}. Make that object inside it."
            ) from None
        imports = tuple(sorted(filter(None, capture.libraries)))
        return cls(f"{IN_PYTHON}{name_of(thing)}", "coa_bench", (), capture.digest, capture.pickled, imports)

    @classmethod
    def find(cls, reference: str, folder: Path) -> "UserCode":
        """Return what `reference` names. All code that a config names comes through here; see `found_by`."""
        return (_finder.get() or cls.read)(reference, folder)

    @classmethod
    def read(cls, reference: str, folder: Path) -> "UserCode":
        """Read what `reference` names, looking in `folder` first. It may import an installed package."""
        if isinstance(reference, Embedded):
            return reference.code
        location, _, name = reference.rpartition(":")
        if not location or not name:
            raise InputError(f"'{reference}' names no function. Write file.py:name or package.module:name.")
        if location == "__main__":
            raise InputError(
                "workers cannot import __main__. Give coa_bench.run a dict with the callable itself."
            )
        found: dict[str, tuple[str, str, str]] = {}
        if location.endswith(".py"):
            file = (folder / location.replace("\\", "/")).resolve()
            if not file.is_file():
                raise InputError(f"there is no file {file}. Give its path from the config's folder.")
            # A name of its own, so that `random.py` or two files called `mine.py` shadow nothing.
            module = f"coa_bench_user_{hashlib.sha256(str(file).encode()).hexdigest()[:12]}"
            _collect(module, file, file.parent, found)
        else:
            module = location
            _collect_import(module, folder.resolve(), found)
        texts = [text for _, _, text in found.values()] or [_installed_source(module)]
        digest = hashlib.sha256("\0".join(texts).encode()).hexdigest()[:16]
        return cls(reference, module, tuple(found.values()), digest)

    def load(self) -> Any:
        """Run the module, once in a process, and return the named object."""
        if self.pickled:
            return _unpickled(self, *_scopes[-1:])
        importer = _importer(self, *_scopes[-1:])
        importer.take_over()
        module = importer.loaded or self._import(importer)
        name = self.reference.rpartition(":")[2]
        try:
            return reduce(getattr, name.split("."), module)
        except AttributeError:
            public = [key for key, value in vars(module).items() if callable(value) and key[0] != "_"]
            raise InputError(f"{self.reference}: there is no '{name}'. {suggest(name, public)}") from None

    def _import(self, importer: CarriedSources) -> ModuleType:
        earlier = patch_guard.patches()
        try:
            with nullcontext() if _scopes else contained():
                global_generators.seed_all(0)  # what it draws as it is imported is then always the same
                module = importlib.import_module(self.module)
        except (Exception, SystemExit) as error:
            cause = exception_line(error)
            raise InputError(f"importing {self.reference} failed: {cause}. {_remedy(error)}") from error
        finally:
            patched = {
                name: imprint for name, imprint in patch_guard.patches().items() if name not in earlier
            }
            for name, imprint in patched.items():
                imprint.restore(name)
        if patched:
            importer.modules.clear()
            raise InputError(f"importing {self.reference}: {patch_guard.refusal(patched)}")
        importer.loaded = module
        return module

    @cached_property
    def libraries(self) -> tuple[str, ...]:
        """The top-level names that it imports, less the standard library, ours and its own files."""
        names = {self.module, *self.imports}
        for node in (node for _, _, text in self.sources for node in ast.walk(ast.parse(text))):
            if isinstance(node, ast.Import):
                names.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                names.add(node.module)
        known = {"coa_bench", *sys.stdlib_module_names, *(m.partition(".")[0] for m, _, _ in self.sources)}
        return tuple(sorted({name.partition(".")[0] for name in names} - known))

    @property
    def reads_clock(self) -> bool:
        return b"time" in self.pickled or any(unseeded.reads_clock(text) for _, _, text in self.sources)

    def makes_unseeded_generator(self, when_called: bool) -> bool:
        """Whether it does so on import, which no replay can show, or also in the named function."""
        name = self.reference.rpartition(":")[2] if when_called else ""
        return any(unseeded.makes_unseeded_generator(text, name) for _, _, text in self.sources)


class Embedded(str):
    """A reference that holds its code, so that a callable can stand wherever a config takes file.py:name."""

    code: UserCode

    @classmethod
    def of(cls, thing: Any) -> "Embedded":
        reference = cls((code := UserCode.of(thing)).reference)
        reference.code = code
        return reference

    def strip(self, _: str | None = None, /) -> "Embedded":
        return self


def as_written(text: str) -> str:
    """Return a config's text as a file has it. Two callables may share a name, so theirs gets the digest."""
    if isinstance(text, Embedded):
        return f"{PICKLED}{text.code.digest}>:{text.removeprefix(IN_PYTHON)}"
    return text


@contextmanager
def found_by(finder: Finder) -> Iterator[None]:
    """Let `finder` answer `UserCode.find` meanwhile. It may refuse, or look elsewhere."""
    token = _finder.set(finder)
    try:
        yield
    finally:
        _finder.reset(token)


@cache
def _unpickled(code: UserCode, *scope: str) -> Any:
    try:
        return pickle.loads(code.pickled)
    except (ImportError, AttributeError, pickle.UnpicklingError, EOFError) as error:
        cause = exception_line(error)
        raise InputError(
            f"loading {code.reference} failed: {cause}. Install what it was made with."
        ) from error


def _remedy(error: BaseException) -> str:
    if "relative import" in str(error):
        return "Name it as package.module:name."
    if isinstance(error, ImportError) and (error.name or "").startswith("coa_bench."):
        return f"Only the names in coa_bench itself are public. {patch_guard.SUPPORTED_WAY}"
    return "Mend that code first."


@contextmanager
def for_a_run(scope: str = "") -> Iterator[None]:
    """Let code that is loaded inside this set up its process as it likes. Elsewhere it is only looked at.

    Each scope loads the code anew, and so has global variables of its own.
    """
    _scopes.append(scope)
    try:
        yield
    finally:
        _scopes.pop()


@contextmanager
def contained() -> Iterator[None]:
    """Undo what a user's code does to the settings of this process, which its workers would inherit."""
    folder, environment, path = Path.cwd(), dict(os.environ), list(sys.path)
    try:
        with np.errstate(), warnings.catch_warnings(), global_generators.borrowed():
            yield
    finally:
        os.chdir(folder)
        for name in os.environ.keys() - environment.keys():
            del os.environ[name]
        os.environ.update(environment)
        sys.path[:] = path


def _collect(module: str, file: Path, root: Path, found: dict[str, tuple[str, str, str]]) -> None:
    if module in found:
        return
    try:
        text = importlib.util.decode_source(file.read_bytes())
        tree = ast.parse(text, str(file))
    except (SyntaxError, ValueError, OSError) as error:
        raise InputError(f"{file} cannot be read as Python: {error}. Mend that file first.") from None
    found[module] = (module, str(file), text)
    package = module if file.name == "__init__.py" else module.rpartition(".")[0]
    for node in ast.walk(tree):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.level <= package.count(".") + bool(package):
            parent = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            names = [f"{parent}.{alias.name}" for alias in node.names]
        for name in names:
            _collect_import(name, root, found)


def _collect_import(name: str, root: Path, found: dict[str, tuple[str, str, str]]) -> None:
    parts = name.split(".")
    if parts[0] == "coa_bench" or parts[0] in sys.stdlib_module_names:
        return
    for depth in range(1, len(parts) + 1):
        path = root.joinpath(*parts[:depth])
        for file in (path / "__init__.py", path.parent / f"{path.name}.py"):
            if file.is_file():
                _collect(".".join(parts[:depth]), file, root, found)


def _installed_source(module: str) -> str:
    try:
        spec = importlib.util.find_spec(module)
    except (ImportError, ValueError):
        spec = None
    if spec is None:
        raise InputError(f"there is no module '{module}'. Install it, or name its file as file.py:name.")
    return Path(spec.origin).read_bytes().hex() if spec.origin and spec.has_location else module


@cache
def _importer(code: UserCode, *scope: str) -> CarriedSources:
    return CarriedSources(code.sources)
