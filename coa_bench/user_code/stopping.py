"""Ends a user's solver, which calls the problem itself, from whichever thread or process it does so.

A call after the run's end raises `RunOver`. If that happens in another thread or process, the solver may
wait for it for ever, and on Windows nothing can wake it. So the run is then handed in without the solver.
"""

import mmap
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any, NoReturn

from coa_bench.engine.ledger import Ledger
from coa_bench.support.errors import InputError

_PATIENCE = 100  # refusals that a solver may swallow
_GRACE_SECONDS = 0.3  # for the solver's thread to learn from another that the run is over
_OTHER_PROCESSES = (
    "it took the problem to another process, where evaluations cannot be counted. "
    "Evaluate in the solver's own process: the sweep uses every core already."
)


class RunOver(BaseException):
    """Ends a solver at its budget or target. It is no `Exception`, which solvers often catch."""


class _RunOverInThread(RunOver, Exception):
    """A pool of threads hands only an `Exception` on to the thread that waits for it."""


class Forbidden(InputError):
    """The solver did what would make its numbers wrong. Its process is not used again."""


HandIn = Callable[[Forbidden | None], None]
_hand_ins: list[HandIn] = []


@contextmanager
def if_stuck(hand_in: HandIn) -> Iterator[None]:
    """Have another thread call `hand_in`, with any offence, if the run is over and the solver waits on.

    The solver's thread then never leaves this block, so the process must be replaced.
    """
    _hand_ins.append(hand_in)
    try:
        yield
    finally:
        _hand_ins.pop()


class Stopper:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._refusals = ledger, 0
        self._process, self._thread = os.getpid(), threading.get_ident()
        self._offence: Forbidden | None = None
        self._ended_elsewhere = False  # in another thread
        self._child_evaluated = mmap.mmap(-1, 1)  # forked children share this byte
        self._watched = threading.Lock()
        self._returned = threading.Event()
        self._concluding = threading.Lock()  # taken for good, by the solver's thread or by the watching one

    @contextmanager
    def running(self) -> Iterator[None]:
        """Call the solver inside this. An offence fails the run, even if the solver has caught it."""
        _running.append(self)
        try:
            yield
        except BaseException as error:
            done = isinstance(error, SystemExit) and not error.code and self._ledger.finished
            if not (done or self._found_offence() or _caused_by_run_over(error)):
                raise
        finally:
            self._concluding.acquire()
            self._returned.set()
            self._ledger.finished = True  # for threads that it left behind
            _running.remove(self)
        if offence := self._found_offence():
            raise offence

    def refuse(self) -> NoReturn:
        if os.getpid() != self._process:
            self._child_evaluated[0] = 1
            os._exit(1)
        self._refusals += 1
        stubborn = self._refusals > _PATIENCE
        if stubborn:
            _break_out_of_handlers(sys._getframe().f_back)
        if threading.get_ident() == self._thread:
            raise RunOver
        self._ended_elsewhere = True
        self.watch()
        raise RunOver if stubborn else _RunOverInThread

    def forbid(self, offence: str) -> NoReturn:
        self._offence = self._offence or Forbidden(offence)
        self._ledger.finished = True
        if threading.get_ident() != self._thread:
            self._ended_elsewhere = True
            self.watch()
        raise self._offence

    def forbid_other_processes(self) -> NoReturn:
        self.forbid(_OTHER_PROCESSES)

    def _found_offence(self) -> Forbidden | None:
        return self._offence or (Forbidden(_OTHER_PROCESSES) if self._child_evaluated[0] else None)

    def in_child(self) -> None:
        self._ledger.finished = True

    def watch(self) -> None:
        if _hand_ins and os.getpid() == self._process and self._watched.acquire(blocking=False):
            threading.Thread(target=self._hand_in_if_stuck, args=(_hand_ins[-1],), daemon=True).start()

    def _hand_in_if_stuck(self, hand_in: HandIn) -> None:
        while not (self._ended_elsewhere or self._child_evaluated[0]):
            if self._returned.wait(_GRACE_SECONDS):
                return
        stuck = self in _running and not self._returned.wait(_GRACE_SECONDS)
        if stuck and self._concluding.acquire(blocking=False):
            self._ledger.finished = True
            hand_in(self._found_offence())


_running: list[Stopper] = []


def _after_fork_in_parent() -> None:
    for stopper in _running:
        stopper.watch()


def _after_fork_in_child() -> None:
    for stopper in _running:
        stopper.in_child()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_parent=_after_fork_in_parent, after_in_child=_after_fork_in_child)


def _caused_by_run_over(error: BaseException | None) -> bool:
    """Whether `RunOver` is behind the error, since some libraries wrap what their objective raises."""
    if isinstance(error, BaseExceptionGroup):
        return all(map(_caused_by_run_over, error.exceptions))
    while error is not None and not isinstance(error, RunOver):
        error = error.__cause__ or error.__context__
    return error is not None


def _break_out_of_handlers(frame: FrameType | None) -> None:
    """Raise `RunOver` on the solver's next line, which lies outside the `try` of a bare `except:`."""

    def on_event(_frame: FrameType, event: str, _argument: Any) -> Any:
        if event == "line":
            raise RunOver  # Python then switches tracing off
        return on_event

    def is_ours(frame: FrameType) -> bool:
        return bool(frame.f_globals.get("__name__", "").startswith("coa_bench."))

    sys.settrace(lambda *_: None)
    while frame and is_ours(frame):
        frame = frame.f_back
    while frame and not is_ours(frame):
        frame.f_trace = on_event
        frame = frame.f_back
