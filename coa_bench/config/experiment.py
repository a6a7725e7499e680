"""A checked experiment: what a config means once every default is filled in."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from coa_bench.config.document import Node
from coa_bench.config.space import ParameterSpace
from coa_bench.engine.budget import Budget
from coa_bench.engine.solver import Solver
from coa_bench.problems.suite import Suite
from coa_bench.user_code.code import UserCode


@dataclass(frozen=True)
class Algorithm:
    label: str
    solver: Solver
    budget: Budget | None = None  # only what the algorithm's own `budget:` says
    space: ParameterSpace | None = None  # what `tune` may vary
    tuned: str = ""  # how `tune` found its parameters, if it did
    entry: str = ""  # the label before a grid added its settings
    grid: dict[str, Any] = field(default_factory=dict, compare=False)  # those settings


@dataclass(frozen=True)
class ProblemSet:
    """Every function in every dimension and instance."""

    suite: Suite
    functions: tuple[int, ...]
    dimensions: tuple[int, ...]
    instances: tuple[int, ...]
    budget: Budget  # the set's own, or else the experiment's

    def budget_for(self, algorithm: Algorithm) -> Budget:
        """Return the algorithm's own limits, or else the shared ones. The target stays unless it sets one."""
        if algorithm.budget is None:
            return self.budget
        own = algorithm.budget.model_dump(exclude_unset=True)
        shared = self.budget if own.keys() <= {"target"} else Budget(target=self.budget.target)
        return shared.model_copy(update=own)


@dataclass(frozen=True)
class Tuning:
    """What `tuning:` says."""

    measure: str | None = None
    trials: int = 30
    runs: int | None = None  # of a trial, on each function in each dimension


@dataclass(frozen=True)
class Source:
    """A config as it was given, with all the code that it names."""

    document: Node
    codes: Mapping[str, UserCode]


@dataclass(frozen=True)
class Experiment:
    """A whole config. No cell is in two sets, and sets that share a function share its options and budget."""

    name: str
    problem_sets: tuple[ProblemSet, ...]
    algorithms: tuple[Algorithm, ...]
    runs: int
    seed: int
    time_limit: float | None = None  # seconds; a run that takes longer fails
    folder: Path = Path()  # where the user's files lie
    # `replace` does not copy it, since the config no longer describes an experiment that was changed.
    source: Source | None = field(default=None, init=False, compare=False, repr=False)
    tuning: Tuning = field(default_factory=Tuning)
    report: dict[str, Any] = field(default_factory=dict, compare=False)  # the fields of a `View`
