"""COA against the three programs it stands for; PSO and ABC against their published BBOB entries."""

from pathlib import Path

import ioh
import numpy as np
import pandas as pd
import pytest
from scipy.stats import mannwhitneyu

from coa_bench import COA, Optimizer

pytestmark = pytest.mark.slow

CELLS = [(1, 10), (3, 10), (8, 5), (10, 5), (15, 10)]
PRESETS = ["paper", "thesis", "opytimizer"]
LEVEL = 0.05 / (len(CELLS) * len(PRESETS))  # Bonferroni


def p_value(shared: Path, preset, function, dimension, **params):
    table = pd.read_csv(shared / "reference/coa_final_errors.csv")
    reference = table.query("preset == @preset and function == @function and dimension == @dimension").error
    coa = COA(preset, evaluations=15_000, seed=0, **params)
    problem = ioh.get_problem(function, 1, dimension)
    errors = [coa(problem).y - problem.optimum.y for _ in range(50)]
    assert len(reference) == 50
    return mannwhitneyu(errors, reference).pvalue


@pytest.mark.parametrize("cell", CELLS)
@pytest.mark.parametrize("preset", PRESETS)
def test_coa_preset_matches_its_program(shared, preset, cell):
    assert p_value(shared, preset, *cell) > LEVEL


def test_the_same_test_rejects_the_wrong_birth_rule(shared):
    assert any(p_value(shared, "paper", *cell, birth="printed") < LEVEL for cell in CELLS)


@pytest.mark.parametrize("dimension", [5, 10])
@pytest.mark.parametrize("function", [1, 2])
@pytest.mark.parametrize("solver", ["pso", "abc"])
def test_evaluations_to_target_match_the_published_entry(shared, solver, function, dimension):
    table = pd.read_csv(shared / "published-logs/cocopp-runlengths-1e-8/runlengths.csv")
    table = table[table.algorithm.str.lower() == solver]
    published = table.query("function == @function and dimension == @dimension")["hit_1e-8"].fillna(np.inf)
    spent = []
    for instance in range(1, 16):
        problem = ioh.get_problem(function, instance, dimension)
        Optimizer(solver, evaluations=100_000, target=1e-8, seed=0)(problem)
        spent.append(problem.state.evaluations)
    assert np.median(spent) == pytest.approx(published.median(), rel=0.25)
