"""The four tests. Each judges the runs of one solver."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy import stats

from coa_bench.analysis.exact_tests import signed_rank
from coa_bench.diagnosis.protocol import CENTRAL, CENTRED, SCATTERED, SHIFTED, Runs
from coa_bench.experiment.store.record import FunctionKey, Record
from coa_bench.logs.batch import FINAL_TARGET
from coa_bench.problems.diagnostic_functions import CHANCE, EDGE, ELLIPSOID, UNCHANGED, VALUE_CHANGES, Probes
from coa_bench.support.arrays import Floats, Ints
from coa_bench.support.phrases import listing

ALPHA = 0.01  # each test's rate of false alarms, which Bonferroni's correction shares among its parts
LEAST_FACTOR = 2  # the box alone makes some difference: a uniform start is nearest to a central optimum
LEAST_SURPLUS = 0.1  # a share of the points; most rules for the edges move a few
PARTED_PAIRS = 3  # a solver's own rounding, as in a mean of values, may part a pair now and then
_GRACE = 100  # evaluations; a solver that jumps to the optimum may need one step more in the second run

Pair = tuple[Record, Record]


class Diagnosis(NamedTuple):
    flagged: bool | None  # None if the runs cannot decide
    detail: str
    effect: float = np.nan
    p: float = np.nan
    dots: tuple[tuple[str, Floats], ...] = ()  # the picture's named rows
    where: str = ""  # the place or the changes that `effect` is of

    @property
    def verdict(self) -> str:
        return {True: "flagged", False: "not flagged", None: "undecided"}[self.flagged]


_INCOMPLETE = Diagnosis(None, "Some runs failed, or found no value inside the box.")


def centre(runs: Runs) -> Diagnosis:
    """Are errors smaller with the optimum at the centre, or on the diagonal, than with it off both?"""
    pairs = {
        "at the centre": _pairs(runs, CENTRED, SCATTERED, CENTRAL),
        "on the diagonal": _pairs(runs, SHIFTED, SCATTERED, CENTRAL),
    }
    return _compare(pairs, "Its error is {factor} times smaller with the optimum {where}.")


def structure(runs: Runs) -> Diagnosis:
    """Are the best points on random values spread unevenly? Kolmogorov and Smirnov's test, with a margin."""
    records = runs[CENTRED][Probes.name, CHANCE].values()
    if not all(map(_is_whole, records)):
        return _INCOMPLETE
    points = (np.array([record.best_x for record in records]) / EDGE + 1) / 2
    columns = {f"x{j}": column for j, column in enumerate(points.T, 1)}
    # If the points are uniform, so is each view. Its names are for a surplus near 0, and near 1.
    # A surplus that both sides share is half as large on one, and so is the margin.
    both, one = LEAST_SURPLUS, LEAST_SURPLUS / 2
    views = [
        (abs(2 * points - 1), both, "towards the centre", "towards the edges"),
        (points, one, "towards the lower corner", "towards the upper corner"),
        (abs(2 * (np.diff(points) % 1) - 1), both, "away from the diagonal", "along the diagonal"),
    ]
    for name, column in columns.items():
        views.append((abs(2 * column - 1), both, f"in the middle of {name}", f"at the ends of {name}"))
        views.append((column, one, f"at low {name}", f"at high {name}"))
    found = []
    for view, margin, *names in views:
        test = stats.ks_1samp(view.ravel(), stats.uniform.cdf, method="asymp")
        p = min(1.0, len(views) * stats.kstwo.sf(test.statistic - margin, view.size))
        found.append((p, -test.statistic, names[int(test.statistic_sign < 0)]))
    p, surplus, where = min(found)
    flagged = bool(p < ALPHA)
    detail = f"Its best points gather {where}, with a surplus of {-surplus:.0%}."
    none = f"No place clearly has a surplus of over {LEAST_SURPLUS:.0%} of its best points."
    return Diagnosis(flagged, detail if flagged else none, -surplus, p, tuple(columns.items()), where)


def rotation(runs: Runs) -> Diagnosis:
    """Are errors on an ellipsoid smaller when it lies along the axes, or when it is rotated?"""
    pairs = _pairs(runs, CENTRED, SHIFTED, [(Probes.name, ELLIPSOID)])
    both_ways = {"along the axes": pairs, "rotated": [(second, first) for first, second in pairs]}
    diagnosis = _compare(both_ways, "Its error is {factor} times smaller with the ellipsoid {where}.")
    return diagnosis._replace(dots=diagnosis.dots[:1])


def values(runs: Runs) -> Diagnosis:
    """Does a seed give another run when the values are shifted or scaled?"""
    partings, complete = {}, True
    for number, (name, factor, _) in VALUE_CHANGES.items():
        pairs = _pairs(runs, CENTRED, SHIFTED, [(Probes.name, number)])
        partings[name] = np.array([_parting(*pair, factor) for pair in pairs if all(map(_is_whole, pair))])
        complete &= len(partings[name]) == len(pairs)
    parted = {name: int(np.isfinite(found).sum()) for name, found in partings.items()}
    dots = tuple((name, np.log10(found)) for name, found in partings.items())
    if parted[VALUE_CHANGES[UNCHANGED][0]]:
        return Diagnosis(None, "Its seed does not repeat its runs, so they cannot be compared.", dots=dots)
    changes = [name for name, count in parted.items() if count >= PARTED_PAIRS]
    if not (changes or complete):
        return _INCOMPLETE
    where, share = listing(changes), max(parted.values()) / len(pairs)
    detail = f"Its runs change when the values are {where}." if changes else "Its runs stay the same."
    return Diagnosis(bool(changes), detail, share, dots=dots, where=where)


TESTS = {"centre": centre, "structure": structure, "rotation": rotation, "values": values}


def _is_whole(record: Record) -> bool:
    return record.has_value and not record.cause


def _pairs(runs: Runs, first: str, second: str, functions: Iterable[FunctionKey]) -> list[Pair]:
    """Return the runs of two folders that have the same seed."""
    return [
        (record, runs[second][key][run_id])
        for key in functions
        for run_id, record in runs[first].get(key, {}).items()
        if run_id in runs[second].get(key, {})
    ]


def _compare(pairs: dict[str, list[Pair]], sentence: str) -> Diagnosis:
    """Test whether, in any list of pairs, the first runs are better by more than `LEAST_FACTOR`."""
    if not all(some and all(_is_whole(run) for pair in some for run in pair) for some in pairs.values()):
        return _INCOMPLETE
    gains = {where: np.array([_gain(*pair) for pair in some]) for where, some in pairs.items()}
    found = []
    for where, some in gains.items():
        lead, both_sides = signed_rank(some - np.log10(LEAST_FACTOR))
        p = min(1.0, len(gains) * both_sides / 2) if lead > 0 else 1.0
        found.append((p < ALPHA, 10 ** some.mean(), p, where))
    flagged, factor, p, where = max(found)
    detail = sentence.format(where=where, factor=f"{float(f'{factor:.2g}'):,.15g}")
    none = f"Its error is not clearly over {LEAST_FACTOR} times smaller in either case."
    return Diagnosis(flagged, detail if flagged else none, factor, p, tuple(gains.items()), where)


def _errors(record: Record, evaluations: Ints | int) -> Floats:
    """Return the best error after so many evaluations. The first that was found stands for any before it."""
    return record.errors[np.maximum(np.searchsorted(record.at_evaluation, evaluations, side="right") - 1, 0)]


def _gain(first: Record, second: Record) -> float:
    """Return log10 of the second's error over the first's, just after one of them has ended.

    The final errors would tie wherever both runs solve the function, however much sooner one does.
    """
    moment = min(first.evaluations, second.evaluations) + _GRACE
    one, other = (np.maximum(_errors(record, moment), FINAL_TARGET) for record in (first, second))
    return float(np.log10(other / one))


def _parting(plain: Record, changed: Record, factor: float) -> float:
    """Return the evaluation at which two runs on the sphere part, or infinity if they never do."""
    both = np.arange(1, min(plain.evaluations, changed.evaluations) + 1)
    apart = ~np.isclose(_errors(plain, both) - 1, _errors(changed, both) / factor - 1, rtol=1e-3, atol=1e-7)
    apart[-1] |= plain.evaluations != changed.evaluations
    return float(both[apart][0]) if apart.any() else np.inf
