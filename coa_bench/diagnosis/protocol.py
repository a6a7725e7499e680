"""The runs of a diagnosis. They fill three result folders, in which a run has the same seed."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from coa_bench.config.algorithms import read_algorithms
from coa_bench.config.bundled import bundled_config
from coa_bench.config.document import Node, read_document
from coa_bench.config.experiment import Algorithm, Experiment, ProblemSet
from coa_bench.config.load import load_config, read_experiment
from coa_bench.engine.budget import Budget
from coa_bench.experiment.plan import PlannedCell, specs
from coa_bench.experiment.store.folder import Store
from coa_bench.experiment.store.record import FunctionKey, Record, RunId
from coa_bench.logs.batch import FINAL_TARGET
from coa_bench.problems.classic.suite import Classic
from coa_bench.problems.diagnostic_functions import CHANCE, ELLIPSOID, VALUE_CHANGES, Probes
from coa_bench.support.errors import InputError

SHIFT = 0.1  # of the range
CENTRED, SHIFTED, SCATTERED = "centred", "shifted", "scattered"
_PLACES = {CENTRED: Classic(), SHIFTED: Classic(shift=SHIFT), SCATTERED: Classic(shift=SHIFT, scatter=True)}

# The classic functions whose optimum is the very centre, and to which the diagonal is no special direction.
CENTRAL = [(Classic.name, number) for number in (1, 5, 6, 7, 15)]

_RUNS = 8  # of each instance
# In few dimensions even a slow solver comes so near the optimum that a weak pull shows.
_CENTRE = ProblemSet(Classic(), (1,), (3, 4, 5, 6), (1,), Budget(evaluations=5000, target=FINAL_TARGET))
_STRUCTURE = ProblemSet(Probes(), (CHANCE,), (10,), tuple(range(1, 51)), Budget(evaluations=1000))
_ROTATION = ProblemSet(
    Probes(), (ELLIPSOID,), (5,), tuple(range(1, 9)), Budget(evaluations=8000, target=FINAL_TARGET)
)
_VALUES = ProblemSet(Probes(), tuple(VALUE_CHANGES), (4,), (1,), Budget(evaluations=2000))

Records = dict[FunctionKey, dict[RunId, Record]]
Runs = dict[str, Records]  # of one solver, by folder


def full_size(solvers: Sequence[str]) -> Experiment:
    """Return Kudela's protocol for these solvers, or for all of ours."""
    path = bundled_config("centre_bias")
    if not solvers:
        return load_config(path)
    # Its own list is left unread, since some of those solvers need a package that may be missing.
    keys = read_document(path).mapping("the config") | {"algorithms": Node("random_search", "")}
    protocol, found = read_experiment(Node(keys, ""), path), list[Algorithm]()
    for solver in solvers:
        if solver.endswith((".yaml", ".yml")):
            found += [replace(algorithm, budget=None) for algorithm in load_config(Path(solver)).algorithms]
        else:
            found += read_algorithms(Node(solver, ""), protocol.problem_sets, Path())
    if len({algorithm.label for algorithm in found}) < len(found):
        raise InputError(
            "two of these solvers have one name. Put them in a config, each with its own 'name'."
        )
    return replace(protocol, algorithms=tuple(found))


def centre_test(protocol: Experiment) -> dict[str, Experiment]:
    """Return by folder the protocol with its optima at the centre, on the diagonal, and off both."""
    (problems,) = protocol.problem_sets
    return {
        name: replace(protocol, problem_sets=(replace(problems, suite=suite),))
        for name, suite in _PLACES.items()
    }


def all_tests(protocol: Experiment) -> dict[str, Experiment]:
    """Return by folder a short centre test with the other three, since each folder starts workers anew."""
    changed = [replace(problems, suite=Probes(changed=True)) for problems in (_ROTATION, _VALUES)]
    added = {CENTRED: [_STRUCTURE, _ROTATION, _VALUES], SHIFTED: changed, SCATTERED: []}
    short = replace(protocol, name="diagnosis", problem_sets=(_CENTRE,), runs=_RUNS)
    return {
        name: replace(part, problem_sets=(*part.problem_sets, *added[name]))
        for name, part in centre_test(short).items()
    }


def stored_runs(store: Store, experiment: Experiment, cells: list[PlannedCell]) -> dict[str, Records]:
    """Return the experiment's runs by solver. One of `cells` that never began counts as cut short."""
    found: dict[str, Records] = {algorithm.label: defaultdict(dict) for algorithm in experiment.algorithms}
    for spec, _, run_ids in cells:
        group = spec.run_group
        found[group.algorithm][group.function_key] |= {
            one: group.empty_run(one, "not run") for one in run_ids
        }
    for group in (spec.run_group for spec, _, _ in specs(experiment)):
        for record in store.records(group):
            found[group.algorithm][group.function_key][record.run_id] = record
    return {label: dict(sorted(records.items())) for label, records in found.items()}
