"""How coyotes change packs (equation 4; the thesis's algorithm 4)."""

import numpy as np

from coa_bench import kit
from coa_bench.kit import Floats, Ints, Rng, compiled
from coa_bench.solvers.coa.birth import pick_two
from coa_bench.solvers.coa.state import EVEN, MIGRATED, SWAP, UNSET, Rules, State, join, remove


@compiled
def evicts(rng: Rng, rules: Rules, crowding: float) -> bool:
    """Draw an eviction. In equation 4, `crowding` is the square of the pack's size."""
    return kit.uniform(rng) < (0.005 * crowding if rules.eviction == UNSET else rules.eviction)


@compiled
def swap(rng: Rng, state: State, rules: Rules) -> None:
    """Perhaps let two coyotes change places."""
    population, packs = len(state.values), state.pack_count[0]
    if not evicts(rng, rules, (population / packs) ** 2 if rules.migration == SWAP else population):
        return
    pack1, pack2 = pick_two(rng, packs, rules.migration == SWAP)
    place1, place2 = kit.below(rng, state.sizes[pack1]), kit.below(rng, state.sizes[pack2])
    coyote1, coyote2 = state.members[pack1, place1], state.members[pack2, place2]
    state.members[pack1, place1], state.members[pack2, place2] = coyote2, coyote1
    state.homes[coyote1], state.homes[coyote2] = pack2, pack1
    state.events[MIGRATED] += 2 * (pack1 != pack2)


@compiled
def pick_pack(rng: Rng, sizes: Ints, packs: int, even: bool) -> int:
    """A pack, drawn by rejection: with weight 1 / (size + 1) if `even`, else any pack that has members."""
    while True:
        pack = kit.below(rng, packs)
        if kit.uniform(rng) * (sizes[pack] + 1) < 1.0 if even else sizes[pack] > 0:
            return pack


@compiled
def migrate_each(rng: Rng, state: State, rules: Rules) -> None:
    """Let every coyote leave its pack by chance."""
    if len(state.values) == 1:
        return
    packs = state.pack_count[0]
    for pack in range(packs):
        place = 0
        for _ in range(state.sizes[pack]):
            if not evicts(rng, rules, state.sizes[pack] ** 2):
                place += 1
                continue
            coyote = remove(state, pack, place)
            home = pick_pack(rng, state.sizes, packs, rules.migration == EVEN)
            if state.sizes[home] >= rules.max_pack_size:
                # A new pack. It takes an empty pack's row only once there are more packs than coyotes.
                home = packs if packs < len(state.sizes) else int(state.sizes.argmin())
                packs = max(packs, home + 1)
            join(state, home, coyote)
            state.events[MIGRATED] += home != pack
    state.pack_count[0] = packs


@compiled
def can_regroup(state: State, homes: Floats) -> bool:
    sizes = np.zeros(len(homes), np.int64)
    for home in homes:
        if not 0 <= home < len(homes) or home != int(home) or sizes[int(home)] == state.members.shape[1]:
            return False
        sizes[int(home)] += 1
    return True


@compiled
def regroup(state: State, homes: Floats) -> None:
    """Send each coyote to the pack that a user's migration names."""
    for pack in range(state.pack_count[0]):
        for place in range(state.sizes[pack] - 1, -1, -1):
            if homes[state.members[pack, place]] != pack:
                remove(state, pack, place)
    for coyote, home in enumerate(homes):
        if home != state.homes[coyote]:
            join(state, int(home), coyote)
            state.events[MIGRATED] += 1
            state.pack_count[0] = max(state.pack_count[0], int(home) + 1)
