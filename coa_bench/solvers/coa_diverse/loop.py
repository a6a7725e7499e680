"""The kinds of pack take turns, and those that stall start afresh, larger."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from coa_bench import kit
from coa_bench.kit import Floats, Ints, Search, compiled
from coa_bench.solvers.coa_diverse import residents, scouts, social, trackers
from coa_bench.solvers.coa_diverse.residents import (
    MIGRATED,
    PACKS,
    SCOUTS,
    SIZE,
    SOCIAL,
    START,
    TRACKERS,
    Residents,
)
from coa_bench.solvers.coa_diverse.trackers import Trackers


class Rules(NamedTuple):
    packs: int
    tracker_size: int
    share: float
    sigma: float
    growth: float
    favour: float
    migration: float
    local: float


@compiled
def lowest(values: Floats, count: int) -> int:
    best = 0
    for row in range(count):
        best = row if values[row] < values[best] else best
    return best


@compiled
def credit(finders: Ints, count: int, kind: int) -> int:
    for row in range(count):
        finders[row] = kind
    return count


@compiled
def hand_back(search: Search, small: Residents, pack: Trackers) -> None:
    """The alpha of stalled trackers joins a small pack, in place of a random coyote if that is worse."""
    alpha = lowest(pack.values, pack.counts[trackers.SIZE])
    coyote = kit.below(search.rng, small.counts[PACKS] * small.counts[SIZE])
    if pack.values[alpha] < small.values[coyote]:
        kit.copy_row(pack.x, alpha, small.x, coyote)
        small.values[coyote] = pack.values[alpha]
        small.events[MIGRATED] += 1
        residents.elect_alphas(small)


@compiled
def restart_trackers(
    search: Search, small: Residents, pack: Trackers, rules: Rules, size: int, sigma: float
) -> None:
    """Restart the trackers from the alpha of a small pack."""
    if small.counts[PACKS] and rules.migration:
        founders, founder = small.x, small.alphas[kit.below(search.rng, small.counts[PACKS])]
        small.events[MIGRATED] += 1
    else:
        founders, founder = search.points, 0
        kit.sample_anywhere(search, founder)
    trackers.found(pack, size, sigma, founders, founder)


@compiled
def evolve(
    search: Search,
    small: Residents,
    pack: Trackers,
    rules: Rules,
    efforts: Floats,
    used: Floats,
    finders: Ints,
) -> Iterator[int]:
    """Give the next turn to the kind that has `used` the fewest evaluations for its effort."""
    packs = rules.packs
    spent = kit.sample_start(search, max(packs * small.counts[SIZE], rules.tracker_size))
    yield credit(finders, spent, START)
    best = lowest(search.values, spent)
    residents.move_in(search, small, packs, rules.share)
    trackers.found(pack, rules.tracker_size, rules.sigma, search.points, best)
    record, leader, led_at = search.values[best], TRACKERS, 0
    large, local, owed = float(rules.tracker_size), False, 0.0  # `owed`: evaluations due to local trackers
    yield kit.END_OF_ITERATION

    while kit.running(search):
        turn = kind = lowest(used, len(used))
        if kind == TRACKERS:
            count = trackers.propose(search, pack)
        elif residents.stalled(small, record):
            kind, packs = START, min(math.ceil(packs * math.sqrt(rules.growth)), len(small.kinds))
            count = packs * small.counts[SIZE]
            for row in range(count):
                kit.sample_anywhere(search, row)
        else:
            count = social.propose(search, small) if kind == SOCIAL else scouts.propose(search, small)
        yield credit(finders, count, kind)

        spent += count
        value = search.values[lowest(search.values, count)]
        if record - value > 1e-12 * abs(value):
            leader, led_at = turn, spent
        record = min(record, value)
        used[turn] += count / efforts[turn] / (rules.favour if turn == leader and spent < 2 * led_at else 1.0)

        if kind == TRACKERS:
            owed += -count if local else rules.local * count
            if trackers.settle(search, pack, record):
                if packs and rules.migration:
                    hand_back(search, small, pack)
                local = owed > 0.0
                if local:
                    size, sigma = rules.tracker_size, rules.sigma * 0.01 ** kit.uniform(search.rng)
                else:
                    large = min(large * rules.growth, len(pack.values))
                    size, sigma = int(large), rules.sigma
                restart_trackers(search, small, pack, rules, size, sigma)
        elif kind == START:
            residents.move_in(search, small, packs, rules.share)
        else:
            if kind == SCOUTS:
                scouts.settle(search, small, count)
            else:
                social.settle(search, small, count)
            residents.migrate(search.rng, small, rules.migration * count)
            residents.elect_alphas(small)
        yield kit.END_OF_ITERATION
