"""Checks that its seed replays a user's solver: the start of a run is done again, and must find the same."""

import builtins
import io
import logging
import os
import random
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from functools import partial
from typing import Any, NoReturn

import numpy as np

from coa_bench.experiment.execute import Run, make_problem
from coa_bench.problems.suite import Problem
from coa_bench.support.arrays import Floats
from coa_bench.user_code.data_files import DataWatch
from coa_bench.user_code.stopping import RunOver

_MOST_EVALUATIONS = 20_000
_MOST_TAPED = 2_000
_MOST_SECONDS = 2.0


class _Tape:
    """Records a user's function, which may be dear, so that the replay need not call it."""

    def __init__(self, problem: Problem) -> None:
        self.evaluations, self.astray = 0, False
        self._calls: deque[tuple[bytes, Any, Any]] = deque()
        self._function = problem.function
        problem.function = self._record

    def _record(self, x: Floats) -> Any:
        if self.evaluations >= _MOST_TAPED:
            return self._function(x)
        asked, before = x.tobytes(), _generators()
        found = self._function(x)
        after = _generators()  # a noisy function draws from the same streams as the solver
        self._calls.append(
            (asked, np.copy(found) if x.ndim > 1 else found, None if after == before else after)
        )
        self.evaluations += len(x) if x.ndim > 1 else 1
        return found

    def play(self, x: Floats) -> Any:
        if not (self._calls and self._calls[0][0].startswith(x.tobytes())):
            self.astray = True  # and no exception, which would hang a solver that waits for its threads
            return np.full(len(x), np.inf) if x.ndim > 1 else np.inf
        _, found, generators = self._calls.popleft()
        if generators:
            random.setstate(generators[0])
            name, key, place, has_spare, spare = generators[1]
            np.random.set_state((name, np.frombuffer(key, np.uint32), place, has_spare, spare))
        return found[: len(x)] if x.ndim > 1 else found


def _generators() -> tuple[Any, Any]:
    name, key, *rest = np.random.get_state()
    return random.getstate(), (name, np.asarray(key).tobytes(), *rest)


class SeedCheck:
    """Replays the start of a run. Make it before the run begins."""

    def __init__(self, run: Run) -> None:
        self._run, self._began = run, time.time()
        self._tape = _Tape(run.problem) if hasattr(run.problem, "function") else None

    def wait_for_the_clock(self) -> None:
        """Let a seed such as `int(time.time())` move on."""
        if any(code.reads_clock for code in self._run.task.spec.solver.user_code()):
            time.sleep(max(self._began + 1.1 - time.time(), 0))

    def replays(self, watch: DataWatch) -> bool:
        run, tape = self._run, self._tape
        again = Run(run.task, make_problem(run.task))
        ledger, length = again.ledger, min(run.ledger.evaluations, _MOST_EVALUATIONS)
        if tape:
            again.problem.function, length = tape.play, min(length, tape.evaluations)
        ledger.evaluation_limit = length

        def hurry() -> None:
            ledger.evaluation_limit = min(length, ledger.evaluations + 5)

        timer = threading.Timer(_MOST_SECONDS, hurry)
        timer.start()
        try:
            with without_output(again, watch):
                again.solve()
        except (RunOver, OSError):
            ledger.evaluation_limit = ledger.evaluations
        except BaseException:
            if ledger.evaluation_limit and not watch.has_written:
                return False
        finally:
            timer.cancel()
        earlier = [step for step in run.ledger.improvements if step[0] <= ledger.evaluations]
        # What the run left on the disk, such as a log or a database, may well end its replay early.
        went_on = ledger.evaluations >= ledger.evaluation_limit or watch.has_written
        return went_on and ledger.improvements == earlier and not (tape and tape.astray)


@contextmanager
def without_output(replay: Run, watch: DataWatch) -> Iterator[None]:
    """Discard what a solver prints, logs, or writes with `open`, so that the run's own output is kept.

    The replay ends before it changes a file in any other way, or reads what the run wrote: from there on,
    the two need not agree. A user's function keeps its files, which may be a simulator's input.
    """
    usual_open, usual_level, ledger = io.open, logging.root.manager.disable, replay.ledger

    def halt() -> NoReturn:
        ledger.evaluation_limit, ledger.finished = ledger.evaluations, True
        raise RunOver

    def with_its_files(function: Callable[[Floats], Any], x: Floats) -> Any:
        watch.on_own_file = None
        try:
            return function(x)
        finally:
            watch.on_own_file = halt

    if replay.task.spec.has_users_function:
        replay.problem.function = partial(with_its_files, replay.problem.function)

    def discarding_open(file: Any, mode: str = "r", *arguments: Any, **keywords: Any) -> Any:
        only_writes = isinstance(file, str | os.PathLike) and not set(mode) & set("r+")
        if only_writes and watch.on_own_file and not watch.is_foreign(os.path.abspath(file)):  # noqa: PTH100 (as the watch does)
            file, mode = os.devnull, mode.replace("x", "w")
        return usual_open(file, mode, *arguments, **keywords)

    builtins.open = io.open = discarding_open
    logging.disable(logging.CRITICAL)
    watch.on_own_file = halt
    try:
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            yield
    finally:
        builtins.open = io.open = usual_open
        logging.disable(usual_level)
        watch.on_own_file = None
