"""The yardstick: bare `ioh` on NumPy batches, timed while the measured command runs on the same core.

A shared machine's speed drifts by tens of percent within seconds. Taking turns on one core, a few
milliseconds each, both sides meet the same drift.
"""

import os
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

import ioh
import numpy as np

from coa_bench.support.arrays import Floats

FUNCTIONS = range(1, 25)
BATCH = 100
_BATCHES_IN_A_TURN = 5

Result = TypeVar("Result")
Form = Callable[[Floats], list[Any]]  # from a batch to the arguments of the calls that evaluate it


class BareIoh:
    def __init__(self, dimensions: Sequence[int], form: Form = lambda points: [points]) -> None:
        self._shape = len(FUNCTIONS), len(dimensions)
        arguments = {d: form(np.random.default_rng(0).uniform(-5, 5, (BATCH, d))) for d in dimensions}
        self._cells = [(ioh.get_problem(f, 1, d), arguments[d]) for f in FUNCTIONS for d in dimensions]

    def turns(self) -> Iterator[float]:
        """CPU seconds for an evaluation in each function and dimension."""
        for problem, arguments in self._cells:
            problem(arguments[0])  # the other side has had the processor's caches
            began = time.thread_time()
            for argument in arguments * _BATCHES_IN_A_TURN:
                problem(argument)
            yield (time.thread_time() - began) / (BATCH * _BATCHES_IN_A_TURN)

    def by_cell(self, passes: Sequence[Sequence[float]]) -> Floats:
        """The mean of the passes, with a row for each function and a column for each dimension."""
        return np.reshape(passes, (-1, *self._shape)).mean(axis=0)

    def beside(self, work: Callable[[], Result]) -> tuple[Result, Floats]:
        """What `work` returns, and the mean seconds for an evaluation in each cell while it ran."""
        passes: list[list[float]] = []
        with _on_one_core(), ThreadPoolExecutor(1) as pool:
            running = pool.submit(work)
            while not (passes and running.done()):
                passes.append([])
                for seconds in self.turns():
                    passes[-1].append(seconds)
                    time.sleep(4 * seconds * BATCH * _BATCHES_IN_A_TURN)  # takes a fifth of the core
        return running.result(), self.by_cell(passes)


@contextmanager
def _on_one_core() -> Iterator[None]:
    """Threads and processes that start inside inherit it. Only Linux offers this."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)
