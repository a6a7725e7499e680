"""Rank tests whose p-values count every equally likely order of the data, ties included.

The usual approximations give p = 0.047 for three solved runs against three unsolved ones, where one order
in ten is as extreme. They serve here only where counting would take too long. Ranks are doubled, so that
those of ties are whole numbers too.
"""

import math
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache, reduce
from itertools import accumulate

import numpy as np
from numpy.typing import ArrayLike
from scipy import special  # scipy.stats would take longer to import than all tests take

from coa_bench.support.arrays import Floats, Ints

_MAX_ADDITIONS = 1.2e8  # about a tenth of a second
_MAX_FRIEDMAN_ROWS = 200_000


def midranks(values: ArrayLike) -> Floats:
    """Return ranks from 1, where equal values share their mean rank."""
    _, group, sizes = np.unique(values, return_inverse=True, return_counts=True)
    return np.asarray((np.cumsum(sizes) - (sizes - 1) / 2)[group])


def range_quantile(count: int, alpha: float) -> float:
    """Return the range that `count` standard normal values exceed with the chance `alpha`."""
    lowest = np.linspace(-12, 12, 961)  # for so smooth an integrand, this grid is exact to rounding
    weights = count * np.exp(-(lowest**2) / 2) / math.sqrt(2 * math.pi) * 0.025
    low, high = 0.0, 20.0
    while low < (middle := (low + high) / 2) < high:
        within = weights @ (special.ndtr(lowest + middle) - special.ndtr(lowest)) ** (count - 1)
        low, high = (middle, high) if within < 1 - alpha else (low, middle)
    return middle


def rank_sum(own: Floats, other: Floats) -> tuple[float, float]:
    """Wilcoxon's rank-sum test: the lead, positive if `own` is lower, and the two-sided p-value."""
    return stratified_rank_sum([(own, other)])


def stratified_rank_sum(strata: Sequence[tuple[Floats, Floats]]) -> tuple[float, float]:
    """The same for several pairs of samples: values are ranked within each pair, and the leads add up."""
    lead, variance, parts = 0, 0.0, []
    for own, other in strata:
        _, group, sizes = np.unique(np.concatenate([own, other]), return_inverse=True, return_counts=True)
        centred = (2 * np.cumsum(sizes) - sizes - len(group))[group]
        lead -= int(centred[: len(own)].sum())
        variance += len(own) * len(other) / len(group) * float(centred.var(ddof=1))
        parts.append((len(own), len(other), tuple(sizes.tolist())))
    if not lead:
        return 0.0, 1.0
    chances = [found for part in parts if (found := _rank_sum_chances(*part)) is not None]
    if len(chances) < len(parts):
        return lead / 2, _normal(abs(lead) - 1, variance)  # with the correction for continuity
    return lead / 2, float(_tails(reduce(np.convolve, chances))[abs(lead)])


@lru_cache(maxsize=512)  # cells share a few patterns of ties
def _rank_sum_chances(n: int, m: int, ties: tuple[int, ...]) -> Floats | None:
    """The chance of each value of twice Mann and Whitney's U, by dealing out each group of equal values."""

    def shares(dealt: int) -> range:
        """How many of the lowest values the first sample can have."""
        return range(max(0, dealt - m), min(n, dealt) + 1)

    steps = list(zip(accumulate(ties, initial=0), ties, strict=False))
    additions = sum(
        len(shares(dealt)) * min(size + 1, len(shares(dealt + size))) * (1 + min(dealt**2 // 2, n * m))
        for dealt, size in steps
    )
    if additions > _MAX_ADDITIONS:
        return None
    chances = {0: np.ones(1)}
    for dealt, size in steps:
        after = {k: np.zeros(2 * k * (dealt + size - k) + 1) for k in shares(dealt + size)}
        deals = math.comb(n + m - dealt, size)
        for k, before in chances.items():
            others = dealt - k
            for taken in range(max(0, size - m + others), min(size, n - k) + 1):
                chance = math.comb(n - k, taken) * math.comb(m - others, size - taken) / deals
                gain = taken * (2 * others + size - taken)
                after[k + taken][gain : gain + len(before)] += chance * before
        chances = after
    return chances[n]


def _tails(chances: Floats) -> Floats:
    """Return for each distance from the middle of `chances` the chance of one at least as large."""
    middle = len(chances) // 2
    return np.minimum(1, np.cumsum(chances[: middle + 1] + chances[middle:][::-1])[::-1])


def signed_rank(differences: Floats) -> tuple[float, float]:
    """Wilcoxon's signed-rank test: the lead of the positive differences, and the two-sided p-value.

    Zeros are left out, and so is the NaN between two infinite errors.
    """
    differences = differences[np.abs(differences) > 0]
    sizes = [float(f"{size:.12g}") for size in np.abs(differences)]  # so that 0.3 - 0.1 ties with 0.2
    doubled_ranks = np.sort(2 * (ranks := midranks(sizes))).astype(int)
    lead, total = float(np.sign(differences) @ ranks), int(doubled_ranks.sum())
    if not lead:
        return 0.0, 1.0
    if len(ranks) * total / 2 > _MAX_ADDITIONS:
        return lead, _normal(lead, float(ranks @ ranks))
    chances = np.zeros(total // 2 - int(abs(lead)) + 1)  # of each sum of the rarer sign's ranks, up to ours
    chances[0] = 1
    for rank in doubled_ranks:
        chances[rank:] += chances[:-rank]
        chances /= 2
    return lead, min(1.0, 2 * float(chances.sum()))


def shift(differences: Floats, alpha: float) -> tuple[float, float, float]:
    """Hodges and Lehmann's estimate of the differences' centre, and the ends of its interval.

    The interval holds the shifts that the signed-rank test does not reject at `alpha`. As there, zeros and
    NaN are left out. Of too few differences it is endless.
    """
    differences = differences[np.abs(differences) > 0]
    if not (count := len(differences)):
        return 0.0, -math.inf, math.inf
    first, second = np.triu_indices(count)
    with np.errstate(invalid="ignore"):
        means = (differences[first] + differences[second]) / 2
    means = np.sort(np.where(np.isnan(means), 0, means))  # two opposite infinities cancel
    if count**3 / 4 > _MAX_ADDITIONS:
        spread = math.sqrt(count * (count + 1) * (2 * count + 1) / 24)
        outside = math.ceil(len(means) / 2 + special.ndtri(alpha / 2) * spread)
    else:
        chances = np.zeros(len(means) // 2 + 1)  # of each sum of the positive differences' ranks
        chances[0] = 1
        for rank in range(1, count + 1):
            chances[rank:] += chances[:-rank]
            chances /= 2
        outside = int(np.searchsorted(np.cumsum(chances), alpha / 2))
    ends = [-math.inf, *means.tolist(), math.inf]
    return (ends[(len(ends) - 1) // 2] + ends[len(ends) // 2]) / 2, ends[outside], ends[-1 - outside]


def _normal(lead: float, variance: float) -> float:
    return float(2 * special.ndtr(-abs(lead) / math.sqrt(variance)))


def rank_differences(ranks: Floats, control: int) -> Floats:
    """Return the two-sided p-value of each row's mean against the control's. Rows are algorithms.

    Each cell's ranks are shuffled among all algorithms, as in Friedman's test.
    """
    algorithms, cells = ranks.shape
    leads = np.abs(ranks.sum(axis=1) - ranks[control].sum())
    if not leads.any():
        return np.ones(algorithms)
    if 8 * (algorithms * cells) ** 2 > _MAX_ADDITIONS:
        return np.array([_normal(lead, 2 * ranks.var(axis=0, ddof=1).sum()) for lead in leads])
    chances, widest = np.ones(1), 2 * (algorithms - 1)
    for cell in (2 * ranks.T).astype(int):
        counts = np.bincount(cell - 2, minlength=widest + 1)
        pairs = np.correlate(counts, counts, "full")
        pairs[widest] -= algorithms  # no algorithm is paired with itself
        chances = np.convolve(chances, pairs / pairs.sum())
    return np.where(leads > 0, _tails(chances)[(2 * leads).astype(int)], 1.0)


def friedman_test(ranks: Floats) -> tuple[float, float]:
    """Friedman's statistic and p-value, for `ranks` of two or more algorithms by cells."""
    if not np.ptp(ranks):
        return 0.0, 1.0
    centred = ranks - ranks.mean()
    chi_square = float((len(ranks) - 1) * (centred.sum(axis=1) ** 2).sum() / (centred**2).sum())
    doubled = (2 * ranks.T[np.ptp(ranks, axis=0) > 0]).astype(int)
    # The statistic ignores which algorithm has which sum of ranks, so the sums are kept sorted.
    sums, rows = np.sort(doubled[:1]), 0
    chances: Floats = np.ones(1)
    for cell in doubled[1:]:
        ties = Counter(cell.tolist())
        rows += len(sums) * math.factorial(len(cell)) // math.prod(map(math.factorial, ties.values()))
        if rows > _MAX_FRIEDMAN_ROWS:
            return chi_square, float(special.chdtrc(len(ranks) - 1, chi_square))
        orders = _orders(cell)
        reached = np.sort((sums[:, None] + orders).reshape(-1, len(cell)))
        as_bytes = reached.view(f"V{reached[0].nbytes}").ravel()  # several times faster than rows
        _, first, same = np.unique(as_bytes, return_index=True, return_inverse=True)
        sums, chances = reached[first], np.bincount(same, np.repeat(chances, len(orders))) / len(orders)
    as_extreme = (sums**2).sum(axis=1) >= (doubled.sum(axis=0) ** 2).sum()
    return chi_square, min(1.0, float(chances[as_extreme].sum()))


def _orders(values: Ints) -> Ints:
    """Every distinct order of `values`."""
    orders: set[tuple[int, ...]] = {()}
    for value in values.tolist():
        orders = {(*order[:at], value, *order[at:]) for order in orders for at in range(len(order) + 1)}
    return np.array(sorted(orders))
