"""Social packs live as in COA. The equations' numbers are those of Pierezan and Coelho 2018."""

from coa_bench import kit
from coa_bench.kit import Floats, Rng, Search, compiled, equation
from coa_bench.solvers.coa_diverse.residents import BORN, PACKS, SIZE, SOCIAL, Residents


@equation
def move(x: float, alpha: float, tendency: float, cr1: float, cr2: float, r1: float, r2: float) -> float:
    """Equation 12."""
    return x + r1 * (alpha - cr1) + r2 * (tendency - cr2)


@equation
def pup(mother: float, father: float, low: float, high: float, scatter: float, rng: Rng) -> float:
    """Equation 7, as the authors' code has it."""
    draw = kit.uniform(rng)
    if draw < scatter:
        return kit.between(rng, low, high)
    return mother if draw < (1 + scatter) / 2 else father


@compiled
def ranked(values: Floats, first: int, size: int, rank: int) -> int:
    """The coyote of a pack that has `rank` better ones. Of equals, the earlier is the better."""
    for coyote in range(first, first + size):
        better = 0
        for other in range(first, first + size):
            better += values[other] <= values[coyote] if other < coyote else values[other] < values[coyote]
        if better == rank:
            return coyote
    return first


@compiled
def propose(search: Search, residents: Residents) -> int:
    """Propose for each social pack a move of every coyote, and a pup that challenges the worst."""
    rng, low, high = search.rng, search.reach_lower, search.reach_upper
    x, values, movers, size, row = residents.x, residents.values, residents.movers, residents.counts[SIZE], 0
    for pack in range(residents.counts[PACKS]):
        if residents.kinds[pack] != SOCIAL:
            continue
        first = pack * size
        alpha, middle = residents.alphas[pack], ranked(values, first, size, size // 2)
        for c in range(first, first + size):
            cr1, cr2 = first + kit.below(rng, size), first + kit.below(rng, size)
            r1, r2 = kit.uniform(rng), kit.uniform(rng)
            kit.propose(search, row, move(x[c], x[alpha], x[middle], x[cr1], x[cr2], r1, r2))
            movers[row] = c
            row += 1
        mother = kit.below(rng, size)
        father = kit.other_than(rng, size, mother)
        kit.propose(search, row, pup(x[first + mother], x[first + father], low, high, 1 / len(low), rng))
        movers[row] = ranked(values, first, size, size - 1)
        row += 1
    for k in range(row):
        search.to_beat[k] = values[movers[k]]
    return row


@compiled
def settle(search: Search, residents: Residents, count: int) -> None:
    """Equation 14, for moves and pups alike."""
    x, values, movers, size = residents.x, residents.values, residents.movers, residents.counts[SIZE]
    for row in range(count):
        better = kit.accept_if_better(search, row, x, values, movers[row])
        residents.events[BORN] += better and row % (size + 1) == size
