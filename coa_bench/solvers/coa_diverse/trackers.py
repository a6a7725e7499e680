"""The trackers: one pack that fans out around its tendency, and learns the shape of its good steps.

This is the matrix adaptation of Beyer and Sendhoff (2017). The rates, and the negative weights of bad
steps, are those of Hansen's tutorial on CMA-ES (arXiv 1604.00772).
"""

import math
from typing import NamedTuple

import numpy as np

from coa_bench import kit
from coa_bench.kit import Floats, Ints, Search, compiled
from coa_bench.solvers.coa_diverse import shape
from coa_bench.solvers.coa_diverse.residents import level

SIGMA, MU_EFF, C_PATH, C_SHAPE, BEST_MEDIAN = range(5)  # places in `Trackers.state`
SIZE, IDLE, LEVEL = range(3)  # places in `Trackers.counts`
PATH = -1  # the row of `z` that sums up the tendency's recent steps


@kit.by_reference
class Trackers(NamedTuple):
    x: Floats
    values: Floats  # NaN beyond the pack's size
    z: Floats  # each coyote's round step
    steps: Floats  # M z, in widths of the box
    order: Ints  # the coyotes, best first
    keys: Floats  # room to rank them
    weights: Floats  # by rank
    tendency: Floats
    variances: Floats
    matrix: Floats  # M
    state: Floats
    counts: Ints

    @classmethod
    def create(cls, x: Floats, values: Floats) -> "Trackers":
        most, dimension = x.shape
        return cls(
            x,
            values,
            z=np.zeros((most + 1, dimension)),
            steps=np.zeros((most + 1, dimension)),
            order=np.zeros(most, np.int64),
            keys=np.zeros(most),
            weights=np.zeros(most),
            tendency=np.zeros(dimension),
            variances=np.zeros(dimension),
            matrix=np.zeros((dimension, min(dimension, shape.BLOCK))),
            state=np.zeros(5),
            counts=np.zeros(3, np.int64),
        )


@compiled
def found(pack: Trackers, size: int, sigma: float, founders: Floats, founder: int) -> None:
    """Begin anew around one row of `founders`."""
    (dimension, block), weights, state = pack.matrix.shape, pack.weights, pack.state
    shape.reset(pack.matrix)
    for j in range(dimension):
        pack.tendency[j], pack.z[PATH, j] = founders[founder, j], 0.0
    for coyote in range(size, pack.counts[SIZE]):
        pack.values[coyote] = math.nan
    good = good_squares = bad = bad_squares = 0.0
    for rank in range(size):
        weights[rank] = w = math.log((size + 1) / 2 / (rank + 1))
        good, good_squares = good + max(w, 0.0), good_squares + max(w, 0.0) ** 2
        bad, bad_squares = bad - min(w, 0.0), bad_squares + min(w, 0.0) ** 2
    mu = good**2 / good_squares
    c_1 = 2 / ((dimension + 1.3) * (block + 1.3) + mu)
    c_mu = min(1 - c_1, 2 * (mu - 1.75 + 1 / mu) / ((dimension + 2) * (block + 2) + mu))
    against = min(1 + c_1 / c_mu, 1 + 2 * bad**2 / bad_squares / (mu + 2))
    against = min(against, (1 - c_1 - c_mu) / (dimension * c_mu))
    for rank in range(size):
        weights[rank] *= 1 / good if weights[rank] > 0 else against / bad
    state[SIGMA], state[MU_EFF], state[C_PATH], state[C_SHAPE] = sigma, mu, c_1, c_mu
    state[BEST_MEDIAN], pack.counts[SIZE], pack.counts[IDLE], pack.counts[LEVEL] = math.inf, size, 0, 0


@kit.equation
def move(tendency: float, sigma: float, step: float, low: float, high: float) -> float:
    return tendency + sigma * step * (high - low)


@compiled
def propose(search: Search, pack: Trackers) -> int:
    rng, low, high = search.rng, search.reach_lower, search.reach_upper
    z, steps, matrix, tendency, sigma = pack.z, pack.steps, pack.matrix, pack.tendency, pack.state[SIGMA]
    for c in range(pack.counts[SIZE]):
        for j in range(len(low)):
            z[c, j] = kit.normal(rng)
        shape.apply(matrix, z, steps, c)
        kit.propose(search, c, move(tendency, sigma, steps[c], low, high))
    return int(pack.counts[SIZE])


@compiled
def sort(order: Ints, keys: Floats, size: int) -> None:
    """Sort by insertion, which compiles in a fraction of the time that `argsort` takes."""
    for c in range(size):
        place = c
        while place and keys[order[place - 1]] > keys[c]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = c


@compiled
def penalise_clipped(search: Search, pack: Trackers) -> None:
    """Lower the rank of a coyote that the box stopped, by how much further it would have gone."""
    low, high, size, sigma = search.reach_lower, search.reach_upper, pack.counts[SIZE], pack.state[SIGMA]
    x, steps, tendency, variances, keys = pack.x, pack.steps, pack.tendency, pack.variances, pack.keys
    strayed = False
    for rank in range(size):
        c = pack.order[rank]
        keys[c] = rank / size
        for j in range(len(low)):
            excess = move(tendency[j], sigma, steps[c, j], low[j], high[j]) - x[c, j]
            if excess != 0.0:
                keys[c] += (excess / (high[j] - low[j]) / sigma) ** 2 / variances[j] / len(low)
                strayed = True
    if strayed:
        sort(pack.order, keys, size)


@compiled
def follow(search: Search, pack: Trackers) -> None:
    """Move the tendency along the better half's steps, and widen σ if its path runs straight."""
    low, high, z, steps, tendency = search.reach_lower, search.reach_upper, pack.z, pack.steps, pack.tendency
    dimension, sigma, mu = len(low), pack.state[SIGMA], pack.state[MU_EFF]
    c_sigma = (mu + 2) / (dimension + mu + 5)
    damping = 1 + c_sigma + 2 * max(0.0, math.sqrt((mu - 1) / (dimension + 1)) - 1)
    for j in range(dimension):
        z[PATH, j] *= 1 - c_sigma
    for rank in range(pack.counts[SIZE] // 2):
        c, weight = pack.order[rank], pack.weights[rank]
        for j in range(dimension):
            z[PATH, j] += math.sqrt(mu * c_sigma * (2 - c_sigma)) * weight * z[c, j]
            tendency[j] = move(tendency[j], sigma, weight * steps[c, j], low[j], high[j])
    by_chance = math.sqrt(dimension) * (1 - 1 / (4 * dimension) + 1 / (21 * dimension**2))
    straightness = math.sqrt(squared_length(z, PATH)) / by_chance
    pack.state[SIGMA] *= math.exp(min(1.0, c_sigma / damping * (straightness - 1)))


@compiled
def squared_length(z: Floats, row: int) -> float:
    total = 0.0
    for j in range(z.shape[1]):
        total += z[row, j] ** 2
    return total


@compiled
def reshape(pack: Trackers) -> None:
    """Stretch M along the path and the good steps, and squeeze it along the bad ones."""
    matrix, z, steps, weights, size = pack.matrix, pack.z, pack.steps, pack.weights, pack.counts[SIZE]
    c_1, c_mu, total = pack.state[C_PATH], pack.state[C_SHAPE], 0.0
    for rank in range(size):
        total += weights[rank]
    path = len(z) + PATH
    shape.apply(matrix, z, steps, path)
    shape.shrink(matrix, 1 - (c_1 + c_mu * total) / 2)
    shape.stretch(matrix, c_1 / 2, z, steps, path)
    for rank in range(size):
        c, weight = pack.order[rank], weights[rank]
        if weight < 0:  # else one long step could flatten M
            weight *= len(matrix) / squared_length(z, c)
        shape.stretch(matrix, c_mu * weight / 2, z, steps, c)


@compiled
def settle(search: Search, pack: Trackers, record: float) -> bool:
    """Learn from the batch, and return whether the pack has stalled."""
    counts, state, size, x, values = pack.counts, pack.state, pack.counts[SIZE], pack.x, pack.values
    for c in range(size):
        kit.accept(search, c, x, values, c)
    sort(pack.order, values, size)
    alpha, median = values[pack.order[0]], values[pack.order[size // 2]]
    counts[LEVEL] = counts[LEVEL] + 1 if level(alpha, median, record) else 0
    counts[IDLE] = 0 if median < state[BEST_MEDIAN] else counts[IDLE] + 1
    state[BEST_MEDIAN] = min(median, state[BEST_MEDIAN])
    spread = state[SIGMA] * math.sqrt(shape.measure(pack.matrix, pack.variances))
    penalise_clipped(search, pack)
    follow(search, pack)
    reshape(pack)
    pace = len(pack.tendency) / size
    return bool(counts[LEVEL] > 3 + 9 * pace or counts[IDLE] > 50 + 50 * pace or not 1e-30 < spread < 1e30)
