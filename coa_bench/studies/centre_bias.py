"""Does a solver favour an optimum at the centre of the box? After Kudela (2023, arXiv 2301.01984)."""

import pandas as pd
from scipy.stats import gmean

from coa_bench.analysis import Results, final_errors
from coa_bench.studies.claims import ZERO

SHIFT = 0.1  # of the range
BIASED_ABOVE = 10


def error_ratios(centred: Results, shifted: Results) -> pd.DataFrame:
    key = ["algorithm", "function", "dimension"]
    first, second = (final_errors(results).set_index(key) for results in (centred, shifted))
    table = pd.concat(
        {"runs": first["runs"], "centred": first["mean"], "shifted": second["mean"]}, axis=1
    ).dropna()
    table["ratio"] = table["shifted"].clip(lower=ZERO) / table["centred"].clip(lower=ZERO)
    return table.reset_index()


def verdicts(ratios: pd.DataFrame) -> pd.DataFrame:
    table = ratios.groupby("algorithm", sort=False).agg(
        functions=("ratio", "size"), runs=("runs", "min"), ratio=("ratio", gmean)
    )
    return table.assign(biased=table["ratio"] > BIASED_ABOVE).reset_index()
