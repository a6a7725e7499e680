"""Each test on sound solvers and on planted flaws, with the runs of the real protocol."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from coa_bench.diagnosis import protocol, verdicts
from coa_bench.diagnosis.protocol import CENTRED, SCATTERED, SHIFTED
from coa_bench.diagnosis.ratios import bias_table, error_ratios
from coa_bench.experiment.execute import make_problem
from coa_bench.experiment.plan import Selection, Task, select
from coa_bench.experiment.store.record import Record, RunId
from coa_bench.problems.diagnostic_functions import CHANCE, ELLIPSOID, VALUE_CHANGES, Probes

PARTS = protocol.all_tests(protocol.full_size(["random_search"]))
FUNCTIONS = {
    "centre": protocol.CENTRAL,
    "structure": [("probes", CHANCE)],
    "rotation": [("probes", ELLIPSOID)],
    "values": [("probes", number) for number in VALUE_CHANGES],
}


def sample(f, edge, dimension, rng, change=lambda x: x):
    f(edge * change(rng.uniform(-1, 1, (1000, dimension))))


def evolve(f, edge, dimension, rng, change=lambda x: x, crossover=1.0, chances=None, tolerance=0, size=60):
    """DE/rand/1 in a box whose edges wrap around, which `change` spoils."""
    x = rng.uniform(-1, 1, (size, dimension))
    y = f(edge * x)
    while np.ptp(y) >= tolerance:
        a, b, c = rng.integers(size, size=(3, size))
        if chances:
            a = rng.choice(size, size, p=chances(y) / chances(y).sum())
        trial = np.where(rng.random(x.shape) < crossover, change(x[a] + 0.6 * (x[b] - x[c])), x)
        trial = (trial + 1) % 2 - 1
        better = (found := f(edge * trial)) < y
        x[better], y[better] = trial[better], found[better]


def fit(f, edge, dimension, rng):
    """Jumps to a sphere's optimum."""
    x = rng.uniform(-edge, edge, (50, dimension))
    terms = np.linalg.lstsq(np.c_[x, (x**2).sum(axis=1), np.ones(50)], f(x), rcond=None)[0]
    f(-terms[None, :-2] / (2 * terms[-2]))


def centre_first(f, edge, dimension, rng):
    f(np.zeros((1, dimension)))
    evolve(f, edge, dimension, rng)


def unseeded(f, edge, dimension, rng):
    sample(f, edge, dimension, np.random.default_rng())


def solve(solver, task):
    """Do a run by whole batches, which is many times as fast as the stand-in for a user's solver."""
    problem, budget, points, values = make_problem(task), task.spec.budget, [], []

    def evaluate(rows):
        points.append(rows.copy())
        values.append(problem.evaluate_rows(rows))
        if sum(map(len, values)) >= budget.evaluations or values[-1].min() < (budget.target or -np.inf):
            raise StopIteration
        return values[-1].copy()

    seed = task.spec.run_group.seed_of(task.run_id)
    with suppress(StopIteration):
        solver(evaluate, problem.bounds.ub[0], task.run_id.dimension, np.random.default_rng(seed))
    best, at = np.unique(np.minimum.accumulate(found := np.concatenate(values)), return_index=True)
    steps = np.c_[at + 1, 0 * at, best][::-1]
    return Record.of(
        task.run_id, seed, (len(found), 0), problem.optimum.y, 0, np.vstack(points)[at[0]], steps
    )


def runs_of(solver, test):
    return {
        folder: {
            spec.run_group.function_key: {
                run_id: solve(solver, Task(spec, run_id))
                for cell in cells
                if cell.spec is spec
                for run_id in cell.run_ids
            }
            for spec in dict.fromkeys(cell.spec for cell in cells)
            if spec.run_group.function_key in FUNCTIONS[test]
        }
        for folder, part in PARTS.items()
        for cells in [select(part, Selection())]
    }


def judged(solver, test):
    return verdicts.TESTS[test](runs_of(solver, test))


@pytest.mark.parametrize("test", verdicts.TESTS)
def test_sound_solvers_pass_unless_a_run_was_cut_short(test):
    assert judged(evolve, test).flagged is False
    runs = runs_of(sample, test)
    assert verdicts.TESTS[test](runs).flagged is False
    records = next(iter(runs[CENTRED].values()))
    run_id, record = records.popitem()
    records[run_id] = replace(record, cause="timed out")
    assert verdicts.TESTS[test](runs).flagged is None


def test_a_solver_that_solves_every_run_ties():
    finding = judged(fit, "centre")
    assert (finding.flagged, finding.effect) == (False, 1)


@pytest.mark.parametrize(
    ("test", "solver"),
    [
        ("centre", partial(evolve, change=lambda x: 0.98 * x)),
        ("centre", partial(evolve, change=lambda x: 0.95 * x + 0.05 * x.mean(axis=1, keepdims=True))),
        ("centre", centre_first),
        ("structure", partial(sample, change=lambda x: 0.8 * x)),
        ("structure", partial(sample, change=lambda x: np.clip(1.25 * x, -1, 1))),
        ("structure", partial(sample, change=lambda x: 0.9 * x + 0.1)),
        ("structure", partial(sample, change=lambda x: np.c_[x[:, :9], (x[:, 9] + 1) ** 2 / 2 - 1])),
        ("structure", partial(sample, change=lambda x: x[:, [0] * 10])),
        ("rotation", partial(evolve, crossover=0.9)),
        ("values", partial(evolve, chances=lambda y: np.where(y >= 0, 1 / (1 + abs(y)), 1 - y))),
        ("values", partial(evolve, chances=lambda y: np.exp(y.min() - y))),  # only the scale
        ("values", partial(evolve, chances=lambda y: 1 / abs(y))),  # only the shift
        ("values", partial(evolve, tolerance=1e-9)),
    ],
)
def test_a_planted_flaw_is_flagged(test, solver):
    assert judged(solver, test).flagged is True


def test_rounding_in_a_rule_that_is_free_of_units_is_no_flaw():
    solver = partial(evolve, chances=lambda y: np.exp((y.mean() - y) / y.std()))
    assert judged(solver, "values").flagged is False


def test_runs_that_do_not_repeat_say_nothing_of_values():
    assert judged(unseeded, "values").flagged is None


def made_up(errors, points=None):
    points = np.zeros((len(errors), 1)) if points is None else points
    return {
        (run_id := RunId(1, 1, run)): Record.of(run_id, run, (1, 0), 0.0, 0, point, [(1, 0, error)])
        for run, (error, point) in enumerate(zip(errors, points, strict=True))
    }


def test_false_alarms_keep_their_rate_at_the_very_factor_that_is_passed_over():
    rng, factors = np.random.default_rng(0), {CENTRED: 1, SHIFTED: 1, SCATTERED: verdicts.LEAST_FACTOR}
    p = np.array(
        [
            verdicts.centre(
                {
                    folder: {("classic", 1): made_up(k * rng.lognormal(size=16))}
                    for folder, k in factors.items()
                }
            ).p
            for _ in range(400)
        ]
    )
    assert (p < verdicts.ALPHA).mean() <= 2 * verdicts.ALPHA and 0.1 < (p < 0.2).mean() <= 0.22


def test_false_alarms_keep_their_rate_at_the_very_surplus_that_is_passed_over():
    rng, edge = np.random.default_rng(0), 5 * (1 - verdicts.LEAST_SURPLUS)
    samples = (made_up(np.ones(100), rng.uniform(-edge, edge, (100, 2))) for _ in range(30))
    assert not any(verdicts.structure({CENTRED: {("probes", CHANCE): one}}).flagged for one in samples)


def test_the_changes_of_value_are_exact():
    points = np.random.default_rng(0).uniform(-5, 5, (1000, 4))
    for number, (_, factor, term) in VALUE_CHANGES.items():
        plain, changed = (
            Probes(changed=on).problem(number, 4, 1, 7).evaluate_rows(points) for on in (False, True)
        )
        assert ((changed - term) / factor == plain).all()


@pytest.mark.parametrize(
    ("functions", "runs", "shifted", "scattered", "verdict"),
    [
        (5, 3, 9, 1, "not biased"),
        (5, 3, 11, 1, "biased"),
        (5, 3, 1, 9, "biased"),
        (4, 3, 11, 11, "undecided"),
        (5, 2, 11, 11, "undecided"),
    ],
)
def test_centre_bias_goes_by_kudelas_ratio_and_by_the_centre_test(
    functions, runs, shifted, scattered, verdict
):
    errors = {CENTRED: 1, SHIFTED: shifted, SCATTERED: scattered}
    found = {f: dict.fromkeys(protocol.CENTRAL[:functions], made_up([e] * runs)) for f, e in errors.items()}
    table = bias_table(error_ratios({"a": found}), {"a": found})
    assert (table.verdict.item(), table.ratio.item()) == (verdict, pytest.approx(shifted))
    found[SHIFTED]["classic", 1] = {
        key: replace(run, cause="crash") for key, run in made_up([1] * runs).items()
    }
    assert bias_table(error_ratios({"a": found}), {"a": found}).verdict.item() == "undecided"
