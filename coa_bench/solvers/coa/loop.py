"""COA's main loop, with the lines of the paper's algorithm 2 and the numbers of its equations.

`yield n` has the driver evaluate the first n points of the batch. The driver also keeps the best (line 17).
Packs meet only in migration, so they take their turns side by side, and a batch has one point of each.
`steps` is None unless a user has replaced a step; numba then leaves out the lines that need it.
"""

import math
from collections.abc import Iterator

from coa_bench import kit
from coa_bench.kit import Search, compiled
from coa_bench.solvers.coa.birth import propose_pup, settle_pup
from coa_bench.solvers.coa.migration import migrate_each, swap
from coa_bench.solvers.coa.social_update import find_alpha_and_tendency, propose_move
from coa_bench.solvers.coa.state import EQUAL, EVEN, NO_BIRTH, SWAP, SWAP_EACH_TURN, Rules, State
from coa_bench.solvers.coa.step_context import (
    StepContext,
    migrate_by_step,
    note_best,
    note_iteration,
    proposed_by_step,
)


@compiled
def evolve(search: Search, state: State, rules: Rules, steps: StepContext | None) -> Iterator[int]:
    if rules.random_start:
        yield kit.sample_start(search, len(state.values))  # line 1, eq. 2
        kit.accept_all(search, state.positions, state.values)  # line 2, eq. 3
    yield kit.END_OF_ITERATION
    while kit.running(search):  # line 3
        note_iteration(state, steps)
        side_by_side = packs_at_once(search, state, rules)
        for first in range(0, state.pack_count[0], side_by_side):  # line 4
            packs = range(first, min(first + side_by_side, state.pack_count[0]))
            for pack in packs:
                find_alpha_and_tendency(state, rules, pack)  # lines 5 and 6, eq. 5 and 6
            for place in range(longest_turn(state, rules, packs)):  # line 7: each coyote, and then the pup
                count = propose(search, state, rules, steps, packs, place)  # line 8, eq. 12; or line 12
                yield count  # line 9, eq. 13
                select(search, state, rules, steps, count, place)  # line 10, eq. 14; or algorithm 1
            if rules.migration == SWAP_EACH_TURN:
                swap(search.rng, state, rules)
        migrate(search, state, rules, steps)  # line 14, eq. 4
        for coyote in range(len(state.ages)):  # line 15
            state.ages[coyote] += 1
        yield kit.END_OF_ITERATION


@compiled
def propose(
    search: Search, state: State, rules: Rules, steps: StepContext | None, packs: range, place: int
) -> int:
    """Put a point of each pack into the batch, and return their number.

    It is the move of the coyote at `place` or, one place after the pack's last coyote, the pup.
    """
    row = 0
    for pack in packs:
        if place < turn_length(state, rules, pack):
            if not proposed_by_step(search, state, rules, steps, pack, place, row):
                if place < state.sizes[pack]:
                    propose_move(search, state, rules, pack, place, row)
                else:
                    propose_pup(search, state, rules, pack, row)
            search.to_beat[row] = value_to_beat(state, rules, pack, place)
            state.pack_of_row[row] = pack
            row += 1
    return row


@compiled
def select(
    search: Search, state: State, rules: Rules, steps: StepContext | None, count: int, place: int
) -> None:
    """Move each coyote whose new point is better, and let each pup replace a worse coyote."""
    note_best(steps, search.points, search.values, count)
    for row in range(count):
        pack = state.pack_of_row[row]
        if place < state.sizes[pack]:
            kit.accept_if_better(search, row, state.positions, state.values, state.members[pack, place])
        else:
            settle_pup(search, state, rules, pack, row)


@compiled
def migrate(search: Search, state: State, rules: Rules, steps: StepContext | None) -> None:
    if rules.migration == SWAP:
        swap(search.rng, state, rules)
    elif rules.migration == EVEN or rules.migration == EQUAL:
        migrate_each(search.rng, state, rules)
    else:
        migrate_by_step(search, state, steps)


@compiled
def packs_at_once(search: Search, state: State, rules: Rules) -> int:
    """All packs, unless they swap after each turn, or a user's step has let the coyotes outgrow the batch."""
    if rules.migration == SWAP_EACH_TURN:
        return 1
    return int(state.pack_count[0]) if len(state.values) <= len(search.points) else len(search.points)


@compiled
def turn_length(state: State, rules: Rules, pack: int) -> int:
    """The number of points that a pack tries in an iteration: one for each coyote, and the pup."""
    size = int(state.sizes[pack])
    return size + (size > 0 and rules.birth != NO_BIRTH)


@compiled
def longest_turn(state: State, rules: Rules, packs: range) -> int:
    longest = 0
    for pack in packs:
        longest = max(longest, turn_length(state, rules, pack))
    return longest


@compiled
def value_to_beat(state: State, rules: Rules, pack: int, place: int) -> float:
    """The value above which a point is rejected, so that screening may skip it. A pup faces the worst."""
    values, members, size = state.values, state.members, state.sizes[pack]
    if place < size:
        return float(values[members[pack, place]])
    worst = math.inf if rules.replace_lone and size == 1 else -math.inf
    for other in range(size):
        worst = max(worst, values[members[pack, other]])
    return worst
