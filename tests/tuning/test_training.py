"""What the tuner trains on, and what it tells Optuna."""

import ioh
import optuna
import pytest

from coa_bench.config.load import load_config
from coa_bench.tuning.search import ParameterSearch
from coa_bench.tuning.training import Training

ENTRY = "[{solver: pso, tune: {inertia: {from: 0.1, to: 0.9}}}]"


def experiment(bench, **keys):
    bench.config(algorithms=ENTRY, **keys)
    return load_config(bench.folder / "c.yaml")


@pytest.mark.parametrize(("suite", "kind"), [("bbob", ioh.problem.BBOB), ("sbox", ioh.problem.SBOX)])
def test_the_functions_whose_instances_repeat_are_found(bench, suite, kind):
    keys = {"functions": "1-24", "dimensions": "[2, 5, 20]", "instances": "1-5", "tuning": "{runs: 2}"}
    training = Training(experiment(bench, suite=suite, **keys))

    def optima(function, dimension, instances):
        return {tuple(kind.create(function, i, dimension).optimum.x) for i in instances}

    # F5 and F20 are not rotated, so the optimum's place decides them. F24's repeats too, but it is rotated.
    cells = [(f, d) for f in (5, 20) for d in (2, 5, 20)]
    same = {(suite, *cell) for cell in cells if optima(*cell, range(1, 6)) & optima(*cell, range(1001, 1005))}
    assert training.also_tested == same >= {(suite, 5, 2), (suite, 20, 2)}
    assert "F5, 20 in 2-D" in str(training)


def test_optuna_gets_the_trials_in_the_order_in_which_they_ran(bench, monkeypatch):
    config = experiment(bench)
    (algorithm,) = config.algorithms
    search, studies, create = (
        ParameterSearch(algorithm, algorithm.space, Training(config), "aocc"),
        [],
        optuna.create_study,
    )
    monkeypatch.setattr(
        optuna, "create_study", lambda **given: studies.append(create(**given)) or studies[-1]
    )
    monkeypatch.setattr(search, "ranked", lambda: sorted(search.trials, key=lambda t: t.point["inertia"]))
    for _ in range(6):
        search._add_trial(search._history())
    ran = [trial.point["inertia"] for trial in search.trials[:-1]]
    told = [(trial.params["inertia"], trial.value) for trial in studies[-1].trials[: len(ran)]]
    assert ran != sorted(ran) and told == [(inertia, sorted(ran).index(inertia)) for inertia in ran]
