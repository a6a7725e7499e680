"""How a pack's alpha and tendency move its members (equations 5, 6 and 10 to 12)."""

from coa_bench import kit
from coa_bench.kit import Floats, Rng, Search, compiled, equation
from coa_bench.solvers.coa.state import UNSET, Rules, State


@compiled
def rank(state: State, pack: int) -> None:
    """Put the pack's coyotes into `ranked`, best first and stably. Counting has no branch to mispredict."""
    members, values, ranked, size = state.members, state.values, state.ranked, state.sizes[pack]
    for place in range(size):
        value, ahead = values[members[pack, place]], 0
        for other in range(size):
            rival = values[members[pack, other]]
            ahead += (rival < value) | ((rival == value) & (other < place))
        ranked[ahead] = members[pack, place]


@compiled
def sort_columns(rows: Floats, count: int) -> None:
    """Sort each column of the first `count` rows: an insertion network, all columns at once."""
    for last in range(1, count):
        for row in range(last, 0, -1):
            for j in range(rows.shape[1]):
                first, second = rows[row - 1, j], rows[row, j]
                rows[row - 1, j] = first if first < second else second
                rows[row, j] = second if first < second else first


@compiled
def find_alpha_and_tendency(state: State, rules: Rules, pack: int) -> None:
    """Find the pack's alpha (eq. 5), its tendency (eq. 6) and the order of its moves."""
    positions, tendencies, ranked, rows = state.positions, state.tendencies, state.ranked, state.sorted_rows
    if state.sizes[pack] == 0:
        return
    rank(state, pack)
    size, state.alphas[pack] = state.sizes[pack], ranked[0]
    low, high = (size - 1) // 2, size // 2
    if rules.tendency_by_rank:
        kit.copy_row(positions, ranked[low], rows, low)
        kit.copy_row(positions, ranked[high], rows, high)
    else:
        for place in range(size):
            kit.copy_row(positions, ranked[place], rows, place)
        sort_columns(rows, size)
    for j in range(rows.shape[1]):
        tendencies[pack, j] = 0.5 * (rows[low, j] + rows[high, j])
    if rules.best_first:
        for place in range(size):
            state.members[pack, place] = ranked[place]


@compiled
def pick_partners(rng: Rng, size: int, mover: int, distinct: bool) -> tuple[int, int]:
    """Two places in the pack. A pack of fewer than three has no distinct partners to give."""
    skip = int(distinct & (size >= 3))
    first, second = kit.below(rng, size - skip), kit.below(rng, size - 2 * skip)
    first += skip * (first >= mover)
    second += skip * (second >= min(mover, first))
    return first, second + skip * (second >= max(mover, first))


@compiled
def weight(rng: Rng, fixed: float) -> float:
    drawn = kit.uniform(rng)
    return drawn if fixed == UNSET else fixed


@equation
def move(x: float, alpha: float, tendency: float, cr1: float, cr2: float, r1: float, r2: float) -> float:
    return x + r1 * (alpha - cr1) + r2 * (tendency - cr2)  # eq. 10 to 12


@compiled
def propose_move(search: Search, state: State, rules: Rules, pack: int, place: int, row: int) -> None:
    """Put into the batch the point that the coyote at `place` tries (eq. 12)."""
    x, members, rng = state.positions, state.members, search.rng
    first, second = pick_partners(rng, state.sizes[pack], place, rules.distinct_partners)
    r1, r2 = weight(rng, rules.alpha_weight), weight(rng, rules.tendency_weight)
    mover, cr1, cr2 = x[members[pack, place]], x[members[pack, first]], x[members[pack, second]]
    kit.propose(search, row, move(mover, x[state.alphas[pack]], state.tendencies[pack], cr1, cr2, r1, r2))
