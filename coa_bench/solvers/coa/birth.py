"""Birth (equation 7) and death (algorithm 1)."""

from coa_bench import kit
from coa_bench.kit import Rng, Search, compiled
from coa_bench.solvers.coa.state import BORN, SCATTER, Rules, State


@compiled
def pick_two(rng: Rng, count: int, different: bool) -> tuple[int, int]:
    """Draw two of 0 .. count - 1."""
    first = kit.below(rng, count)
    return first, kit.other_than(rng, count, first) if different and count > 1 else kit.below(rng, count)


@compiled
def propose_pup(search: Search, state: State, rules: Rules, pack: int, row: int) -> None:
    """Put a pup into the batch. A draw takes each coordinate from a parent, or leaves it to chance.

    Equation 7 as printed takes the first parent below Ps, and the second from Ps + Pa. The authors' code, the
    default, takes each with the chance Pa, and keeps the parents and their forced coordinates j1, j2 apart.
    """
    points, x, rng, dimension = search.points, state.positions, search.rng, state.positions.shape[1]
    lower, upper, as_code = search.reach_lower, search.reach_upper, rules.birth == SCATTER
    first, second = pick_two(rng, state.sizes[pack], as_code)
    parent1, parent2 = state.members[pack, first], state.members[pack, second]
    j1, j2 = pick_two(rng, dimension, as_code)
    if as_code and dimension == 1:
        j1 = j2 = -1  # one coordinate cannot come from both parents, so neither is forced
    first_below = rules.association if as_code else rules.scatter
    second_from = 1.0 - rules.association if as_code else rules.scatter + rules.association
    for j in range(dimension):
        draw = kit.uniform(rng)
        gene1, gene2, stray = x[parent1, j], x[parent2, j], kit.between(rng, lower[j], upper[j])
        from_first = (j == j1) | ((draw < first_below) & ~(as_code & (j == j2)))
        from_second = (j == j2) | (draw >= second_from)
        points[row, j] = gene1 if from_first else gene2 if from_second else stray


@compiled
def pick_victim(state: State, pack: int, pup_value: float) -> int:
    """The oldest coyote that is worse than the pup, the worst of them on equal age; -1 if there is none."""
    victim, age, value = -1, -1, pup_value
    for place in range(state.sizes[pack]):
        coyote = state.members[pack, place]
        if state.values[coyote] > pup_value and (state.ages[coyote], state.values[coyote]) > (age, value):
            victim, age, value = coyote, state.ages[coyote], state.values[coyote]
    return victim


@compiled
def settle_pup(search: Search, state: State, rules: Rules, pack: int, row: int) -> None:
    """Let the pup in this row of the batch replace a coyote, or die."""
    lone = rules.replace_lone and state.sizes[pack] == 1
    victim = state.members[pack, 0] if lone else pick_victim(state, pack, search.values[row])
    if victim >= 0:
        kit.accept(search, row, state.positions, state.values, victim)
        state.ages[victim] = 0
        state.events[BORN] += 1
