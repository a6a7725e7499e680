"""Logs that `ioh` itself writes, against the values that it gave the solver."""

import math

import ioh
import numpy as np
import pytest

from coa_bench import analysis
from coa_bench.logs.report_warning import Topic
from coa_bench.report.warnings import warnings_about
from coa_bench.support.errors import InputError

trigger = ioh.logger.trigger


def log(folder, problems, points, attributes=None, **options):
    """Runs each problem on each list of points, and returns what the solver got in each run."""
    logger = ioh.logger.Analyzer(root=str(folder), **options)
    logger.set_experiment_attributes(attributes or {})
    returned = []
    for problem in problems:
        problem.attach_logger(logger)
        optimum = problem.optimum.y if math.isfinite(problem.optimum.y) else 0
        for run in points(problem.meta_data.n_variables) if callable(points) else points:
            returned.append([problem(x) - optimum for x in run])
            problem.reset()
        problem.detach_logger()
    logger.close()
    return returned


def scattered(dimension):
    return np.random.default_rng(1).uniform(-8, 8, (4, 40, dimension))


def finals(folder, column="error"):
    return analysis.run_errors(analysis.load(folder, budget="longest"))[column].tolist()


def warnings(folder):
    return " ".join(warnings_about(analysis.load(folder)))


@pytest.mark.parametrize("kind", [ioh.ProblemClass.BBOB, ioh.ProblemClass.SBOX])
@pytest.mark.parametrize("positions", [False, True])
@pytest.mark.parametrize("when", [trigger.ALWAYS, trigger.ON_IMPROVEMENT, trigger.ON_DELTA_IMPROVEMENT])
def test_points_outside_the_box_keep_their_penalty(tmp_path, kind, positions, when):
    problems = [ioh.get_problem(function, 2, 3, kind) for function in range(1, 25)]
    truth = log(tmp_path, problems, scattered, triggers=[when], store_positions=positions)
    results = analysis.load(tmp_path)
    assert {cell.suite for cell in results.cells} == {kind.name.lower()}
    so_far = np.minimum.accumulate(truth, axis=1)
    read = np.vstack([batch.steps.best_within(np.arange(1, 41)) for batch in results.in_order])
    np.testing.assert_allclose(read[:, -1], so_far[:, -1], rtol=1e-9)
    if positions:
        np.testing.assert_allclose(read, so_far, rtol=1e-5)
        assert warnings_about(results) == []
    else:
        assert (read <= so_far * (1 + 1e-9)).all()


def test_a_penalty_that_the_log_cannot_give_is_named(tmp_path):
    problem = ioh.get_problem(1, 1, 2)
    problem.enforce_bounds(weight=100)
    log(tmp_path, [problem], [[[0, -6], [5.1, 0]]], triggers=[trigger.ALWAYS], algorithm_name="ES")
    first = warnings_about(analysis.load(tmp_path))[0]
    assert first.topic is Topic.UNPENALISED and "ES" in first and "bbob F1 in 2-D" in first


def test_a_column_of_penalties_gives_every_value(tmp_path):
    columns = [ioh.logger.property.PENALTY]
    truth = log(tmp_path, [ioh.get_problem(23, 1, 2)], scattered, additional_properties=columns)
    (batch,) = analysis.load(tmp_path).batches
    np.testing.assert_allclose(
        batch.steps.best_within(np.arange(1, 41)), np.minimum.accumulate(truth, axis=1)
    )


@pytest.mark.parametrize(
    "label", ['the "best", "info": 1', r"$\theta$, $\nu$, $\beta$\\", "a\tb", "Pošík 狼\\"]
)
def test_any_text_is_read_as_typed(tmp_path, label):
    options = {"algorithm_name": label, "algorithm_info": label}
    log(tmp_path, [ioh.get_problem(1, 1, 2)], scattered, {'k"': "v\\", "p": "1"}, **options)
    label = label.replace("\t", " ")
    assert analysis.load(tmp_path).origins[0].algorithms == {label: f'{label}, k"=v\\, p=1'}


def test_attributes_part_setups_but_seeds_do_not(tmp_path):
    for seed, size in enumerate(("20", "20", "300")):
        attributes = {"size": size, "seed": str(seed), "inertia": "0.7"}
        log(tmp_path, [ioh.get_problem(1, 1, 2)], [[[seed, 0]]], attributes, algorithm_name="PSO")
    table = analysis.final_errors(analysis.load(tmp_path))
    assert table[["algorithm", "runs"]].to_numpy().tolist() == [["PSO (size=20)", 2], ["PSO (size=300)", 1]]


def test_an_experiment_with_its_zip(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    label = r"$\theta$-ES"
    options = {"fids": [1, 2], "iids": [1, 2], "dims": [2], "reps": 2, "algorithm_name": label}
    ioh.Experiment(lambda problem: problem([1, 1]), zip_output=True, **options)()
    assert len(list(tmp_path.glob("*.zip"))) == 1
    table = analysis.final_errors(analysis.load(tmp_path))
    assert table[["algorithm", "runs"]].to_numpy().tolist() == [[label, 4]] * 2


def test_values_that_are_not_finite_and_runs_that_the_index_omits(tmp_path):
    values = [1, -math.inf, math.nan, math.inf, 0.5]
    problem = ioh.wrap_problem(lambda x: values[int(x[0])], "not finite", dimension=1, lb=0, ub=5)
    runs = [[[0], [1], [0]], [[3], [3]], [], [[2], [4]], [[2]]]
    log(tmp_path, [problem], runs, triggers=[trigger.ALWAYS])
    assert finals(tmp_path, "value") == [1, math.inf, 0.5, math.inf]
    assert "logged -inf" in warnings(tmp_path)


def test_a_run_wholly_outside_a_strict_box_is_a_failure(tmp_path):
    problem = ioh.get_problem(1, 1, 2, ioh.ProblemClass.SBOX)
    truth = log(tmp_path, [problem], [[[7, 7]], [[6, 0], [1, 1]]], triggers=[trigger.ALWAYS])
    assert finals(tmp_path) == pytest.approx([math.inf, truth[1][1]])


def test_maximised_values_keep_their_sign(tmp_path):
    log(tmp_path, [ioh.get_problem(1, 1, 3, ioh.ProblemClass.PBO)], [[[0, 0, 1], [1, 0, 1], [0, 0, 0]]])
    assert finals(tmp_path, "value") == [2]


def test_a_logger_may_come_back_to_a_dimension(tmp_path):
    truth = log(tmp_path, [ioh.get_problem(1, n, d) for n, d in ((1, 2), (1, 3), (2, 2))], scattered)
    assert sorted(finals(tmp_path)) == pytest.approx(sorted(map(min, truth)))


@pytest.mark.parametrize("when", [trigger.Each(5), trigger.At({1, 10, 20})])
def test_logs_at_set_evaluations_keep_every_run_and_say_what_they_lack(tmp_path, when):
    points = np.random.default_rng(2).uniform(-5, 5, (12, 20, 2))
    truth = np.array(log(tmp_path, [ioh.get_problem(1, 1, 2)], points, triggers=[when]))
    logged = [4, 9, 14, 19] if isinstance(when, trigger.Each) else [0, 9, 19]
    assert finals(tmp_path) == pytest.approx(truth[:, logged].min(axis=1))
    assert Topic.SAMPLED in [warning.topic for warning in warnings_about(analysis.load(tmp_path))]


def test_data_without_an_index_is_refused_for_that(tmp_path):
    log(tmp_path, [ioh.get_problem(1, 1, 2)], [[[0, -1], [4, 4], [4, 4]]], triggers=[trigger.Each(3)])
    with pytest.raises(InputError, match=r"f1_DIM2\.dat: no index"):
        analysis.load(tmp_path)


@pytest.mark.parametrize("tail", ["evalua", "evaluations raw_y\n", "evaluations raw_y\n1 9.5\n2"])
def test_an_interrupted_log_keeps_its_finished_runs(tmp_path, tail):
    truth = log(tmp_path, [ioh.get_problem(1, 1, 2)], scattered)
    with next(tmp_path.rglob("*.dat")).open("a") as data:
        data.write(tail)
    assert finals(tmp_path) == pytest.approx(list(map(min, truth)))


def test_iohs_own_versions_of_cec2022_functions_are_a_suite_apart(tmp_path):
    log(tmp_path, [ioh.get_problem(n, 1, 2, ioh.ProblemClass.CEC2022) for n in (1002, 1003)], scattered)
    assert list(analysis.load(tmp_path).cells) == [("cec2022", 2, 2), ("cec2022_ioh", 3, 2)]


@pytest.mark.parametrize(
    ("kind", "suite"), [(ioh.ProblemClass.BBOB, "bbob"), (ioh.ProblemClass.SBOX, "sbox")]
)
def test_sbox_is_told_from_bbob_in_many_dimensions_too(tmp_path, kind, suite):
    log(tmp_path, [ioh.get_problem(1, 1, 120, kind)], [np.ones((1, 120))])
    assert [cell.suite for cell in analysis.load(tmp_path).cells] == [suite]
