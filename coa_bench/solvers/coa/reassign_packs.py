"""What becomes of packs and ages when a user's step returns other coyotes."""

from collections import defaultdict

import numpy as np

from coa_bench.kit import Ints
from coa_bench.solvers.coa.state import State
from coa_bench.solvers.coa.step_context import Scope

_NO_ONE = -1


def with_new_coyotes(
    scope: Scope, old: list[bytes], new: list[bytes], packs: int, max_pack_size: int
) -> Scope:
    """Return the scope with the packs and ages of the `new` rows, whose positions and values are yet to set.

    It is the same scope if their number is that of the `old`. Otherwise it has so many `packs`.
    """
    search, state, context = scope
    same = _same_coyotes(old, new)
    ages = np.where(same == _NO_ONE, 0, state.ages[same])
    places = _with_vacancies_filled(same, len(old))
    homes = np.where(places == _NO_ONE, _NO_ONE, state.homes[places])
    earlier_values = context.values[places]  # `success` compares with these
    if len(new) == len(old):
        state.members[:] = np.argsort(places)[state.members]
        state.homes[:], state.ages[:], context.values[:] = homes, ages, earlier_values
        return scope
    members = _evened(homes, packs)
    state = State.create(list(map(len, members)), search.dimension, max_pack_size)._replace(
        events=state.events
    )
    state.ages[:] = ages
    for pack, coyotes in enumerate(members):
        state.members[pack, : len(coyotes)], state.homes[coyotes] = coyotes, pack
    positions, homes_wanted = np.zeros_like(state.positions), np.zeros(len(new))
    return Scope(
        search, state, context._replace(positions=positions, values=earlier_values, homes=homes_wanted)
    )


def _same_coyotes(old: list[bytes], new: list[bytes]) -> Ints:
    """Return for each new row the coyote that was at that position. No coyote is given twice."""
    same = [row if row < len(old) and old[row] == key else _NO_ONE for row, key in enumerate(new)]
    elsewhere, stayed = defaultdict(list), set(same)
    for coyote, key in enumerate(old):
        if coyote not in stayed:
            elsewhere[key].append(coyote)
    for row, key in enumerate(new):
        if same[row] == _NO_ONE and elsewhere.get(key):
            same[row] = elsewhere[key].pop(0)
    return np.array(same)


def _with_vacancies_filled(same: Ints, count: int) -> Ints:
    """Give the newcomers, in order, the places of those of the `count` coyotes that are gone."""
    places, gone = same.copy(), sorted(set(range(count)) - set(same.tolist()))
    newcomers = np.flatnonzero(same == _NO_ONE)[: len(gone)]
    places[newcomers] = gone[: len(newcomers)]
    return places


def _evened(homes: Ints, packs: int) -> list[list[int]]:
    """The members of so many packs of equal size. The largest packs remain, and few coyotes move."""
    old = [np.flatnonzero(homes == pack).tolist() for pack in range(max(homes.max() + 1, packs))]
    largest = sorted(range(len(old)), key=lambda pack: -len(old[pack]))[:packs]
    sizes = {pack: (len(homes) + packs - 1 - rank) // packs for rank, pack in enumerate(largest)}
    members = {pack: old[pack][: sizes[pack]] for pack in sorted(largest)}
    homeless = sorted(set(range(len(homes))).difference(*members.values()))
    for pack, coyotes in members.items():
        coyotes.extend(homeless.pop() for _ in range(sizes[pack] - len(coyotes)))
    return list(members.values())
