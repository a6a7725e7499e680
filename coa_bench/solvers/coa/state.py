"""The coyotes, their packs, and the rules in force, as compiled code sees them."""

from typing import NamedTuple

import numpy as np

from coa_bench import kit
from coa_bench.kit import Floats, Ints, compiled

BIRTHS = ("none", "scatter", "printed")
NO_BIRTH, SCATTER, PRINTED = range(3)
MIGRATIONS = ("none", "swap", "swap_each_turn", "even", "equal")
NO_MIGRATION, SWAP, SWAP_EACH_TURN, EVEN, EQUAL = range(5)
BORN, MIGRATED = range(2)  # places in `State.events`
UNSET = -1.0


class Rules(NamedTuple):
    best_first: bool
    tendency_by_rank: bool
    distinct_partners: bool
    alpha_weight: float  # r1; UNSET: drawn for every move
    tendency_weight: float  # r2
    birth: int
    scatter: float  # Ps
    association: float  # Pa
    replace_lone: bool
    migration: int
    eviction: float  # Pe; UNSET: by the rule's own formula
    max_pack_size: int
    random_start: bool  # otherwise the state comes with its coyotes


@kit.by_reference
class State(NamedTuple):
    """The population. A coyote is a row of the first four arrays, and a pack a row of the next four."""

    positions: Floats
    values: Floats
    ages: Ints
    homes: Ints
    members: Ints  # a pack's coyotes, in the order in which they stand
    sizes: Ints
    alphas: Ints  # as they were when the pack's turn began
    tendencies: Floats
    events: Ints
    pack_count: Ints  # one number: the packs so far, empty ones included
    pack_of_row: Ints  # for each row of the batch
    ranked: Ints  # room to sort one pack's coyotes
    sorted_rows: Floats  # and their coordinates

    @classmethod
    def create(cls, sizes: list[int], dimension: int, max_pack_size: int) -> "State":
        """Packs of these sizes, with room for every coyote to found one."""
        count = sum(sizes)
        largest = max(*sizes, min(max_pack_size, count))
        state = cls(
            positions=np.zeros((count, dimension)),
            values=np.full(count, np.inf),
            ages=np.zeros(count, np.int64),
            homes=np.repeat(np.arange(len(sizes)), sizes),
            members=np.zeros((count + 1, largest), np.int64),
            sizes=np.array(sizes + [0] * (count + 1 - len(sizes))),
            alphas=np.zeros(count + 1, np.int64),
            tendencies=np.zeros((count + 1, dimension)),
            events=np.zeros(2, np.int64),
            pack_count=np.array([len(sizes)]),
            pack_of_row=np.zeros(count + 1, np.int64),
            ranked=np.zeros(largest, np.int64),
            sorted_rows=np.zeros((largest, dimension)),
        )
        for pack, first in enumerate(np.cumsum(sizes) - sizes):
            state.members[pack, : sizes[pack]] = range(first, first + sizes[pack])
        return state


@compiled
def remove(state: State, pack: int, place: int) -> int:
    coyote = state.members[pack, place]
    state.sizes[pack] -= 1
    for later in range(place, state.sizes[pack]):
        state.members[pack, later] = state.members[pack, later + 1]
    return int(coyote)


@compiled
def join(state: State, pack: int, coyote: int) -> None:
    state.members[pack, state.sizes[pack]] = coyote
    state.sizes[pack] += 1
    state.homes[coyote] = pack
