"""The figures behind the claims."""

from collections.abc import Iterable
from itertools import product

import numpy as np
import pandas as pd

from coa_bench.analysis.measures import AOCC_BOUNDS, attainment
from coa_bench.logs.batch import Batch
from coa_bench.studies.thesis.comparisons import Comparison
from coa_bench.studies.thesis.measures import BUDGET, errors_at
from coa_bench.studies.thesis.runs import (
    ALGORITHMS,
    BIPOP,
    FIGURE_6,
    HIGH,
    SCRIPT,
    Runs,
    on_every_function,
)
from coa_bench.studies.verdicts import ZERO

_FLOORS = (1e-8, 1e-12)  # our rivals' target, and the least error that IOHanalyzer counts


def errors_table(comparisons: Iterable[Comparison]) -> pd.DataFrame:
    rows = []
    for claim, _, case, _ in comparisons:
        for key in filter(case.runs.__contains__, case.keys):
            errors = errors_at(case.runs[key].steps, case.measure.budget)
            summary = {"median": np.median(errors), "best": errors.min(), "worst": errors.max()}
            size = {"budget": case.measure.budget, "runs": len(errors)}
            rows.append(key._asdict() | size | summary | {"claim": claim.claim})
    return pd.DataFrame(rows)


def ecdf_table(runs: Runs) -> pd.DataFrame:
    """Return where each curve of figures 6 and 8 ends. `runs` is the fewest on any function."""
    rows = []
    for label, dimension in product((*ALGORITHMS, SCRIPT), (*FIGURE_6, HIGH)):
        if batches := on_every_function(runs, label, dimension):
            size = {"runs": min(map(len, batches)), "cut_short": sum(len(b.cut_short) for b in batches)}
            end = {"ecdf": _ecdf_end(batches, ZERO)}
            rows.append({"algorithm": label, "dimension": dimension} | size | end)
    return pd.DataFrame(rows)


def _ecdf_end(batches: Iterable[Batch], floor: float) -> float:
    """Return the mean over functions and runs, with errors counted down to `floor`."""
    errors = (batch.steps.best_within(np.array([BUDGET])) for batch in batches)
    return float(np.mean([attainment(its, (floor, AOCC_BOUNDS[1])).mean() for its in errors]))


def floors_table(runs: Runs) -> pd.DataFrame:
    """What the script's COA gains by running on below the target at which its rival stops."""
    rows = []
    for dimension, floor in product(FIGURE_6, _FLOORS):
        coa, rival = (on_every_function(runs, label, dimension) for label in (SCRIPT, BIPOP))
        if coa and rival:
            lead, size = _ecdf_end(coa, floor) - _ecdf_end(rival, floor), min(map(len, coa + rival))
            rows.append({"dimension": dimension, "floor": floor, "runs": size, "lead": lead})
    return pd.DataFrame(rows)
