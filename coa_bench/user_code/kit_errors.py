"""What went wrong in a user's kit solver, told at their file and line."""

import ast
import re
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from coa_bench.engine.search import Search
from coa_bench.engine.solver import Population
from coa_bench.support.errors import InputError, exception_line
from coa_bench.user_code.code import UserCode

_WAYS_OUT = ast.Yield | ast.YieldFrom | ast.Break | ast.Return | ast.Raise
_RUNNING = re.compile(r"(\w+\.)*running\(\w+\)")


def _place(path: str, line: int | None) -> str:
    return f"{Path(path).name}, line {line}"


def refuse_endless_loops(code: UserCode) -> None:
    """Raise if a loop never yields, since nothing could stop it once it is compiled."""
    for _, path, text in code.sources:
        # Elsewhere `while True` is in order: the file may also hold a solver that calls the problem itself.
        in_generators = {
            line for node in _generators(text) for line in range(node.lineno, node.end_lineno or 0)
        }
        for loop in (node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.While)):
            test = ast.unparse(loop.test)
            endless = _RUNNING.fullmatch(test) or (test == "True" and loop.lineno in in_generators)
            if endless and not any(isinstance(node, _WAYS_OUT) for node in ast.walk(loop)):
                raise InputError(
                    f"{_place(path, loop.lineno)}: this loop has no yield, so it would never end. "
                    "Yield the number of points to evaluate, and END_OF_ITERATION."
                )


def complaint_about_start(started: Any, search: Search) -> str | None:
    pair = isinstance(started, tuple) and len(started) == 2
    if not (pair and isinstance(started[0], Iterator) and isinstance(started[1], Population)):
        return (
            "start() must return a generator and a kit.Population, in this order. See docs/your-algorithm.md."
        )
    positions, values, finders = started[1].positions, started[1].values, started[1].finders
    arrays = isinstance(positions, np.ndarray) and isinstance(values, np.ndarray)
    if not (arrays and values.ndim == 1 and positions.shape == (len(values), search.dimension)):
        return "a Population needs two arrays: positions with a row for each member, and a value for each."
    kinds = getattr(finders, "kinds", None)
    if finders is not None and not (isinstance(kinds, np.ndarray) and kinds.shape == search.values.shape):
        return "finders must be kit.Finders(names, kinds), with an entry in kinds for each row of the batch."
    return None


def _place_of(code: UserCode, thing: Any) -> str | None:
    """Return where a generator of the user's is waiting, or else where it or a method is defined."""
    paths = {path for _, path, _ in code.sources}
    if (frame := getattr(thing, "gi_frame", None)) and frame.f_code.co_filename in paths:
        return _place(frame.f_code.co_filename, frame.f_lineno)
    body = getattr(thing, "__code__", None) or getattr(thing, "gi_code", None)
    if body and body.co_filename in paths:
        return _place(body.co_filename, body.co_firstlineno)
    # A compiled generator does not say which function made it, but mostly there is only one.
    generators = [
        _place(path, node.lineno)
        for _, path, text in (code.sources if isinstance(thing, Iterator) else ())
        for node in _generators(text)
        if node.name in _started_by(code)
    ]
    return generators[0] if len(generators) == 1 else None


def _generators(text: str) -> list[ast.FunctionDef]:
    functions = (node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.FunctionDef))
    return [node for node in functions if any(isinstance(part, ast.Yield) for part in ast.walk(node))]


def _started_by(code: UserCode) -> tuple[str, ...]:
    return tuple(getattr(getattr(code.load().start, "__code__", None), "co_names", ()))


@contextmanager
def told_at(code: UserCode, source: Any) -> Iterator[None]:
    """Any fault inside becomes one line. `source` is blamed if the traceback has no line of the user's."""
    try:
        yield
    except Exception as error:
        raise InputError(_describe(code, source, error)) from error


def _describe(code: UserCode, source: Any, error: Exception) -> str:
    from coa_bench.jit.obstacles import COMPILE_ERRORS, Obstacle

    paths = {path for _, path, _ in code.sources}
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in paths]
    place = _place(frames[-1].filename, frames[-1].lineno) if frames else _place_of(code, source)
    place = place or code.reference
    if isinstance(error, InputError):
        return f"{place}: {error}"
    if isinstance(error, COMPILE_ERRORS):
        cause, line = Obstacle.of(error, paths)
        return (
            f"{line or place}: {cause}. Numba cannot compile this; see 'Compiling' in docs/your-algorithm.md."
        )
    cause = exception_line(error).rstrip(".")
    if isinstance(error, OverflowError) and not frames:  # plain Python would not raise it
        return f"{place}: in this loop or what it calls, {error}."
    remedy = "Mend that line" if frames else "To find the line, run it with NUMBA_DISABLE_JIT=1"
    return f"{place}: the solver raised {cause}. {remedy}."
