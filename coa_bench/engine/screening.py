"""Settling the points that cannot matter, so that the problem evaluates only the others.

A solver says in `search.to_beat` what a point must beat. If all of an estimate's interval is above that, and
none of it below the run's best, the point is settled: it counts as an evaluation, and has the value infinity.
So is a point that surely ties, with the value that it ties with. Computational geometry calls this a
floating-point filter (Shewchuk 1997).
"""

import math
from collections import deque
from collections.abc import Generator, Iterator
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from coa_bench.engine.estimator import Estimates, Estimator
from coa_bench.engine.ledger import BrokenBound
from coa_bench.engine.search import Search, copy_row, running
from coa_bench.jit import by_reference, compiled, uncounted
from coa_bench.jit.iterators import EXHAUSTED, next_count, next_value
from coa_bench.support import notices
from coa_bench.support.arrays import Floats, Ints

# Places in `_Sieve.counts`. The last three hold the `id` of an iterator, or 0.
_OPEN, _FOUND, _ESTIMATED, _SETTLED, _BROKEN, _ROOM, _ESTIMATOR, _ONE_POINT, _OPEN_POINTS = range(9)
_AUDIT_EVERY = 500  # one of so many points that could be settled is evaluated, as a check
# A stalled population ties with what it holds, and then estimates only cost time. Each one is charged a share
# of an evaluation. When they have lost `_MOST_LOSS` evaluations, `_PAUSE` points go without.
_COST, _MOST_LOSS, _PAUSE = 0.25, 64.0, 3000
_FEW = 10  # so many points take ioh less time one by one than as a batch
_MOST_UNREPORTED = 10_000  # Python must get a turn, or the run could not be stopped


@by_reference
class _Sieve(NamedTuple):
    rows: Ints  # those of the batch that are still open
    points: Floats  # and their points
    values: Floats  # and values
    found: Floats  # the value of each row of the batch
    counts: Ints


class Screen:
    """Stands between a solver's steps and the driver, which then sees only the batches with a new best.

    A negative step counts the other points. The screen asks the `problem` itself, which must be ioh's own
    and be minimised; with None it leaves all to the driver, unless the estimates are exact.
    """

    def __init__(
        self, steps: Iterator[int], search: Search, problem: Any, estimator: Estimator, limit: int
    ) -> None:
        size, batch, counts = len(search.points), Estimates.of(search.points), np.zeros(9, np.int64)
        self._sieve = sieve = _Sieve(
            np.zeros(size, np.int64), np.zeros_like(search.points), np.zeros(size), np.zeros(size), counts
        )
        self._solver, self._starter = steps, _started(estimator.start, batch, counts)
        if problem is not None:
            self._calls = map(problem.__call__, repeat(sieve.points[0].data)), _batches(problem, sieve)
            counts[[_ONE_POINT, _OPEN_POINTS]] = list(map(id, self._calls))
        addresses = id(steps), id(self._starter) if estimator.start else 0
        self.steps = _screened(*addresses, estimator.exact, search, batch, sieve)
        self.allow(limit)

    def allow(self, evaluations: int) -> None:
        """Say how many the budget has left. A batch that goes beyond them is left to the driver."""
        self._sieve.counts[_ROOM] = evaluations

    def found(self, count: int) -> Floats | None:
        """The values of the current batch, or None if the driver has to evaluate it."""
        return self._sieve.found[:count] if self._sieve.counts[_FOUND] else None

    def close(self) -> tuple[int, int]:
        """End the screening, and return the numbers of points that were estimated and settled."""
        deque(self.steps, maxlen=0)
        self._starter.close()
        if self._sieve.counts[_BROKEN]:
            raise BrokenBound
        return int(self._sieve.counts[_ESTIMATED]), int(self._sieve.counts[_SETTLED])


def _started(start: Any, batch: Estimates, counts: Ints) -> Generator[int, None, None]:
    """Start the estimator when first asked, so that a solver with no `to_beat` never waits for one."""
    with notices.off_the_clock():
        steps = start(batch)
    counts[_ESTIMATOR] = id(steps)  # for `next_count`
    try:
        yield 0
    finally:
        batch.size[0] = 0
        deque(steps, maxlen=0)


def _batches(problem: Any, sieve: _Sieve) -> Iterator[int]:
    """Each step evaluates the open points together."""
    evaluate, points, values, counts = problem.__call__, sieve.points.data, sieve.values, sieve.counts.data
    while True:
        count = counts[_OPEN]
        values[:count] = evaluate(points[:count])
        yield 0


@uncounted
def _has_limit(search: Search, count: int) -> bool:
    limits = 0
    for row in range(count):
        limits += search.to_beat[row] < math.inf
    return limits > 0


@uncounted
def _sift(search: Search, batch: Estimates, sieve: _Sieve, exact: bool, best: float, audit: bool) -> int:
    """Give the settled rows their values, note the others, and return how many those are."""
    opened = 0
    for row in range(batch.size[0]):
        low, high, to_beat = batch.low[row], batch.high[row], search.to_beat[row]
        ties = (low == to_beat) & (high == to_beat)
        settled = (low >= best) & (ties | (low > to_beat)) & (not audit or row > 0)
        sieve.found[row] = low if exact | ties else math.inf
        sieve.rows[opened] = row
        opened += not (exact | settled)
    return opened


@uncounted
def _evaluate(search: Search, sieve: _Sieve, opened: int) -> None:
    """Ask the problem for the values of the open rows."""
    if opened <= _FEW:
        for place in range(opened):
            copy_row(search.points, sieve.rows[place], sieve.points, 0)
            sieve.values[place] = next_value(sieve.counts[_ONE_POINT])
    else:
        for place in range(opened):
            copy_row(search.points, sieve.rows[place], sieve.points, place)
        sieve.counts[_OPEN] = opened
        next_count(sieve.counts[_OPEN_POINTS])
    for place in range(opened):
        sieve.found[sieve.rows[place]] = sieve.values[place]


@uncounted
def _breaks_bound(batch: Estimates, sieve: _Sieve, opened: int) -> bool:
    broken = False
    for place in range(opened):
        row, value = sieve.rows[place], sieve.values[place]
        broken |= (value < batch.low[row]) | (value > batch.high[row])
    return broken


@uncounted
def _hand_over_unless_best(search: Search, sieve: _Sieve, count: int, best: float) -> bool:
    """Give the solver the batch's values, and return whether none of them is a new best."""
    better = 0
    for row in range(count):
        value = sieve.found[row]
        search.values[row] = value if value == value else math.inf
        better += value < best
    return better == 0


@uncounted
def _lowest_in_box(search: Search, count: int, best: float) -> float:
    """Return the lowest value inside the box, which is never below the run's best."""
    for row in range(count):
        if search.values[row] < best:
            inside = True
            for j in range(len(search.lower)):
                inside &= search.lower[j] <= search.points[row, j] <= search.upper[j]
            best = search.values[row] if inside else best
    return best


@compiled
def _screened(
    steps: int, starter: int, exact: bool, search: Search, batch: Estimates, sieve: _Sieve
) -> Iterator[int]:
    best, gain = math.inf, 0.0
    unreported, unaudited, pause = 0, _AUDIT_EVERY, 0  # so that even the shortest run has a check
    count = next_count(steps)
    while count != EXHAUSTED:
        sieve.counts[_ROOM] -= count
        pause -= count
        found = count > 0 and sieve.counts[_ROOM] >= 0 and (exact or sieve.counts[_ONE_POINT] != 0)
        if found and starter != 0 and pause < 0 and (exact or _has_limit(search, count)):
            batch.size[0] = count
            if not sieve.counts[_ESTIMATOR]:
                next_count(starter)
            next_count(sieve.counts[_ESTIMATOR])
            audit = unaudited >= _AUDIT_EVERY
            opened = _sift(search, batch, sieve, exact, best, audit)
            _evaluate(search, sieve, opened)
            if _breaks_bound(batch, sieve, opened):
                sieve.counts[_BROKEN] = 1
                return
            unaudited = 0 if audit else unaudited + count - opened
            sieve.counts[_ESTIMATED] += count
            sieve.counts[_SETTLED] += count - opened
            gain = min(gain + count - opened - _COST * count, _MOST_LOSS)
            if gain < -_MOST_LOSS:
                gain, pause = 0.0, _PAUSE
        elif found := found and count <= _FEW:
            for row in range(count):
                sieve.rows[row] = row
            _evaluate(search, sieve, count)
        if found and _hand_over_unless_best(search, sieve, count, best) and unreported < _MOST_UNREPORTED:
            unreported += count
        else:
            if unreported:
                yield -unreported
            unreported, sieve.counts[_FOUND] = 0, found
            yield count
            if not running(search):
                return
            best = _lowest_in_box(search, count, best)
        for row in range(count):  # so that what a solver sees never depends on the estimates
            search.values[row] = math.inf if search.values[row] > search.to_beat[row] else search.values[row]
            search.to_beat[row] = math.inf
        count = next_count(steps)
    if unreported:
        yield -unreported
