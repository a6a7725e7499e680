"""COA's parameters: one for each step that the paper leaves open, and a preset for each reading."""

from collections.abc import Callable, Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import ValidationInfo, model_serializer

from coa_bench import kit
from coa_bench.kit import Population, Rng, Search
from coa_bench.solvers.coa.loop import evolve
from coa_bench.solvers.coa.state import BIRTHS, MIGRATIONS, UNSET, Rules, State
from coa_bench.solvers.coa.user_steps import OFFERS, CoaWithSteps
from coa_bench.user_code import global_generators
from coa_bench.user_code.code import UserCode
from coa_bench.user_code.steps.step import Step, split_steps

_SIZES = ("population", "pack_size", "packs")


class Coa(kit.CompiledSolver):
    """The Coyote Optimization Algorithm. Steps of yours: start, move, birth, migration, after_iteration."""

    name = "coa"
    presets: ClassVar[dict[str, dict[str, Any]]] = {
        "paper": {"packs": 20, "pack_size": 5},
        "thesis": {
            "population": 200,
            "pack_size": (5, 10),
            "order": "standing",
            "tendency": "rank",
            "partners": "any",
            "weights": "each_run",
            "birth": "printed",
            "replace_lone": True,
            "migration": "even",
        },
        "opytimizer": {
            "packs": 10,
            "pack_size": 10,
            "partners": "any",
            "birth": "none",
            "migration": "swap_each_turn",
        },
        "course_report": {"packs": 14, "pack_size": 5, "tendency": "rank", "partners": "any"},
    }

    population: kit.PositiveInt | None = None
    """Coyotes. Any two of population, packs and pack_size decide the third."""
    packs: kit.PositiveInt | None = None
    """Packs at the start."""
    pack_size: kit.PositiveInt | tuple[kit.PositiveInt, kit.PositiveInt] | None = None
    """Coyotes in a pack at the start, or the range [least, most] from which each size is drawn."""
    max_pack_size: kit.PositiveInt = 14
    """A migrant that picks a pack this large founds a new one."""
    order: Literal["best_first", "standing"] = "best_first"
    """The order in which a pack's members move."""
    tendency: Literal["median", "rank"] = "median"
    """The median of each coordinate, or the position of the member ranked in the middle."""
    partners: Literal["distinct", "any"] = "distinct"
    """Whether a move's two partners differ from each other and from the mover."""
    weights: Literal["each_move", "each_run"] | tuple[kit.Share, kit.Share] = "each_move"
    """When r1 and r2 are drawn, or a fixed pair [r1, r2]."""
    birth: Literal["scatter", "printed", "none"] = "scatter"
    """The authors' code, equation 7 as printed, or no pups."""
    scatter_probability: kit.Share | None = None
    """Ps. Unset: 1 / dimension."""
    association_probability: Annotated[float, kit.Field(ge=0, le=0.5)] | None = None
    """Pa. Unset: (1 − Ps) / 2."""
    replace_lone: bool = False
    """Whether a lone coyote always gives way to its pup."""
    migration: Literal["swap", "swap_each_turn", "even", "equal", "none"] = "swap"
    """How coyotes change packs."""
    eviction_probability: kit.Share | None = None
    """Pe. Unset: 0.005 × pack size² (swap_each_turn: 0.005 × population)."""

    _steps: tuple[Step, ...] = ()  # the user's

    @kit.model_validator(mode="before")
    @classmethod
    def _apply_preset(cls, given: Any) -> Any:
        return cls.with_preset({"preset": "paper"} | given) if isinstance(given, dict) else given

    @classmethod
    def _merge(cls, preset: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
        """The preset's sizes fill in only until two of the three are known."""
        sizes = {key: given[key] for key in _SIZES if given.get(key) is not None}
        for key in _SIZES:
            if len(sizes) < 2 and key in preset:
                sizes.setdefault(key, preset[key])
        return preset | given | dict.fromkeys(_SIZES) | sizes

    @kit.model_validator(mode="after")
    def _complete_sizes(self) -> Self:
        population, packs, size = self.population, self.packs, self.pack_size
        if isinstance(size, tuple):
            if packs or not population or size[0] > size[1]:
                raise ValueError(
                    "a range for pack_size is [least, most] and goes with population, not packs."
                )
            return self
        population = population or (packs or 1) * (size or 1)
        packs = packs or max(population // (size or 1), 1)
        if packs > population or (self.packs and size and population // packs != size):
            raise ValueError(f"{population} coyotes do not fit these packs. Give only packs and pack_size.")
        if self.partners == "distinct" and population // packs < 3:
            raise ValueError("distinct partners need 3 coyotes in a pack. Enlarge it, or set partners: any.")
        vars(self).update(population=population, packs=packs, pack_size=population // packs)
        return self

    @kit.model_validator(mode="wrap")
    @classmethod
    def _take_steps(cls, given: Any, build: Callable[[Any], Self], info: ValidationInfo) -> Self:
        if not isinstance(given, dict):
            return build(given)
        folder = (info.context or {}).get("folder", Path.cwd())
        steps, rest = split_steps(given, OFFERS, [*cls.model_fields, "preset"], folder)
        coa = build(rest)
        coa._steps = steps
        return coa

    @model_serializer(mode="wrap")
    def _with_steps(self, dump: Callable[[Self], dict[str, Any]]) -> dict[str, Any]:
        own = {name: value for step in self._steps for name, value in step.parameters.items()}
        return dump(self) | {step.role: step.reference for step in self._steps} | own

    def identity(self) -> dict[str, Any]:
        digests = {step.role: step.source.digest for step in self._steps if isinstance(step.source, UserCode)}
        return super().identity() | ({"source": digests} if digests else {})

    def user_code(self) -> tuple[UserCode, ...]:
        return tuple(step.source for step in self._steps if isinstance(step.source, UserCode))

    def _replaces(self, role: str) -> bool:
        return any(step.role == role for step in self._steps)

    @property
    def _birth(self) -> str:
        """The rule of birth. A user's step needs one that has pups."""
        return "scatter" if self._replaces("birth") else self.birth

    def solve(self, problem: Any, ledger: Any, seed: int, observer: Any = None) -> None:
        for code in self.user_code():
            code.load()  # importing seeds the global generators too
        with global_generators.borrowed(seed) if self._steps else nullcontext():
            super().solve(problem, ledger, seed, observer)

    def iteration_cost(self, dimension: int) -> float:
        coyotes = self.batch_size(dimension)
        packs = self.packs or coyotes / float(np.mean(self.pack_size or 1))
        return coyotes + (self._birth != "none") * packs

    def batch_size(self, dimension: int) -> int:
        return self.population or 0

    def start(self, search: Search) -> tuple[Iterator[int], Population]:
        sizes = self.first_pack_sizes(search.rng)
        state = State.create(sizes, search.dimension, self.max_pack_size)
        rules = self.rules(search.rng, search.dimension)
        if self._steps:
            run = CoaWithSteps(self._steps, search, state, rules)
            return run.steps(), run.members
        members = Population(state.positions, state.values, state.homes, state.events)
        return evolve(search, state, rules, None), members

    def first_pack_sizes(self, rng: Rng) -> list[int]:
        left = self.batch_size(0)
        if not isinstance(self.pack_size, tuple):
            return [len(pack) for pack in np.array_split(range(left), self.packs or 1)]
        (least, most), sizes = self.pack_size, []
        while left:
            sizes.append(min(least + kit.below(rng, most - least + 1), left))
            left -= sizes[-1]
        return sizes

    def rules(self, rng: Rng, dimension: int) -> Rules:
        if isinstance(self.weights, tuple):
            r1, r2 = self.weights
        else:
            r1, r2 = (kit.uniform(rng), kit.uniform(rng)) if self.weights == "each_run" else (UNSET, UNSET)
        scatter = 1 / dimension if self.scatter_probability is None else self.scatter_probability  # eq. 8
        association = self.association_probability
        return Rules(
            best_first=self.order == "best_first",
            tendency_by_rank=self.tendency == "rank",
            distinct_partners=self.partners == "distinct",
            alpha_weight=r1,
            tendency_weight=r2,
            birth=BIRTHS.index(self._birth),
            scatter=scatter,
            association=(1 - scatter) / 2 if association is None else association,  # eq. 9
            replace_lone=self.replace_lone,
            migration=MIGRATIONS.index("none" if self._replaces("migration") else self.migration),
            eviction=UNSET if self.eviction_probability is None else self.eviction_probability,
            max_pack_size=self.max_pack_size,
            random_start=not self._replaces("start"),
        )
