"""COA with steps that a user wrote: what each may ask for, and what it returns."""

from collections import deque
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from coa_bench.engine.ledger import Ledger
from coa_bench.engine.search import STOPPED
from coa_bench.engine.solver import Evaluate
from coa_bench.jit.step_calls import Argument, Passing, gather
from coa_bench.kit import Population, Search
from coa_bench.solvers.coa import step_context as at
from coa_bench.solvers.coa.after_iteration import AfterIteration
from coa_bench.solvers.coa.loop import evolve
from coa_bench.solvers.coa.state import Rules, State
from coa_bench.solvers.coa.step_context import Scope, StepContext, compiled_scope
from coa_bench.user_code.steps.caller import Caller, Role, shared_generator
from coa_bench.user_code.steps.errors import complaint_about
from coa_bench.user_code.steps.step import Step

_copy, _read_only = partial(Argument, passing=Passing.COPY), partial(Argument, passing=Passing.READ_ONLY)

# Each argument is read from a `Scope`, by Python or by compiled code.
_ALWAYS = {
    "lower": _copy(lambda s: s.search.reach_lower),
    "upper": _copy(lambda s: s.search.reach_upper),
    "dimension": Argument(lambda s: len(s.search.lower)),
    "population": Argument(lambda s: len(s.state.values)),
    "memory": Argument(lambda s: s.context.memory),
    "rng": Argument(lambda s: s.context.generator, Passing.GENERATOR),
}
_UNDER_WAY = {
    "best": _copy(lambda s: s.context.best),
    "best_value": Argument(lambda s: s.context.numbers[at.BEST_VALUE]),
    "positions": _read_only(lambda s: s.context.positions),
    "values": _read_only(lambda s: s.context.values),
    "progress": Argument(lambda s: s.search.clock[0]),
    "iteration": Argument(lambda s: int(s.context.counts[at.ITERATION])),
    "success": Argument(lambda s: s.context.numbers[at.SUCCESS]),
    **_ALWAYS,
}
_IN_A_PACK = {
    "alpha": _copy(lambda s: s.state.positions[s.state.alphas[s.context.counts[at.PACK]]]),
    "tendency": _copy(lambda s: s.state.tendencies[s.context.counts[at.PACK]]),
    "pack": Argument(
        lambda s: gather(s.state.positions, s.state.ranked[: s.state.sizes[s.context.counts[at.PACK]]])
    ),
    "pack_values": Argument(
        lambda s: s.state.values[s.state.ranked[: s.state.sizes[s.context.counts[at.PACK]]]]
    ),
    "home": Argument(lambda s: int(s.context.counts[at.PACK])),
    "homes": _read_only(lambda s: s.state.homes),
    **_UNDER_WAY,
}
_FIRST = _copy(lambda s: s.state.positions[s.context.counts[at.FIRST]])
_SECOND = _copy(lambda s: s.state.positions[s.context.counts[at.SECOND]])
_OF_EVERYONE = {
    "homes": Argument(lambda s: s.state.homes.copy()),
    "ages": Argument(lambda s: s.state.ages.copy()),
    "packs": Argument(lambda s: int(s.state.pack_count[0])),
    **_UNDER_WAY,
    "positions": Argument(lambda s: s.state.positions.copy()),
    "values": Argument(lambda s: s.state.values.copy()),
}
OFFERS = {
    "start": {
        **_ALWAYS,
        "lower": _copy(lambda s: s.search.start_lower),
        "upper": _copy(lambda s: s.search.start_upper),
    },
    "move": {
        "x": _copy(lambda s: s.state.positions[s.context.counts[at.MOVER]]),
        "coyote": Argument(lambda s: int(s.context.counts[at.MOVER])),
        "value": Argument(lambda s: s.state.values[s.context.counts[at.MOVER]]),
        "age": Argument(lambda s: int(s.state.ages[s.context.counts[at.MOVER]])),
        "partner1": _FIRST,
        "partner2": _SECOND,
        "r1": Argument(lambda s: s.context.numbers[at.R1]),
        "r2": Argument(lambda s: s.context.numbers[at.R2]),
        **_IN_A_PACK,
    },
    "birth": {
        "parent1": _FIRST,
        "parent2": _SECOND,
        "scatter_probability": Argument(lambda s: s.context.numbers[at.PS]),
        "association_probability": Argument(lambda s: s.context.numbers[at.PA]),
        **_IN_A_PACK,
    },
    "migration": _OF_EVERYONE,
    "after_iteration": _OF_EVERYONE | {"evaluate": Argument(lambda s: s.evaluate)},
}


class CoaWithSteps:
    """One run of `evolve`, with the user's steps in place of COA's."""

    def __init__(self, steps: Sequence[Step], search: Search, state: State, rules: Rules) -> None:
        generator, rng = shared_generator(search.rng)
        most = max(len(step.wants) for step in steps), max(step.size for step in steps)
        context = StepContext.create(state, rules, generator, *most)
        wanted = {name for step in steps if step.role in ("move", "birth") for name in step.wants}
        context.needs[at.WEIGHTS] = bool(wanted & {"r1", "r2"})
        context.needs[at.RANKS] = bool(wanted & {"pack", "pack_values"})
        context.needs[at.SNAPSHOT] = "positions" in wanted
        self._scope, self._rules = Scope(search._replace(rng=rng), state, context), rules
        self._in_loop = {step.role: Caller(step, OFFERS[step.role], self._scope) for step in steps}
        self._start = self._in_loop.pop("start", None)
        after = self._in_loop.pop("after_iteration", None)
        self._after = AfterIteration(after, self._scope, rules) if after else None
        tracked = any({"best", "best_value", "success"} & {*step.wants} for step in steps)
        self._keeps_context = bool(self._in_loop) or tracked
        self._show_members()

    def steps(self) -> Iterator[int]:
        return chain.from_iterable(self._stages())  # so that no Python runs for a batch

    def _stages(self) -> Iterator[Iterator[int]]:
        """Yield the user's start, and then a loop for each size of the population."""
        if self._start:
            yield _first_population(self._start, *self._scope[:2])
        self._enter_loop()
        for caller in self._in_loop.values():
            caller.install(self._in_loop.values())
        watched = [caller for caller in self._in_loop.values() if caller.assumptions]
        ended = None
        while self._loop is not ended:
            ended = self._loop
            yield _checking(ended, watched) if watched else ended

    def _enter_loop(self) -> None:
        search, state, context = scope = self._scope
        for name, caller in self._in_loop.items():
            caller.bind(scope, _role(name, scope), compiled_scope(*scope))
        self._loop = evolve(search, state, self._rules, context if self._keeps_context else None)

    def _show_members(self) -> None:
        state, revise = self._scope.state, self._revise if self._after else None
        self.members = Population(state.positions, state.values, state.homes, state.events, revise=revise)

    def _revise(self, evaluate: Evaluate, ledger: Ledger) -> Population:
        """Call `after_iteration`. If that changes the number of coyotes, a new loop goes on with them."""
        if self._after and (scope := self._after.call(evaluate, ledger)) is not self._scope:
            clock = scope.search.clock
            now, clock[0] = clock[0], STOPPED
            deque(self._loop, maxlen=0)  # numba frees a generator's arrays only if it ends
            clock[0] = now
            self._scope, self._rules = scope, self._rules._replace(random_start=False)
            self._enter_loop()
            next(self._loop)  # the end of its first population, which is no iteration of the run
            self._show_members()
        return self.members


def _checking(loop: Iterator[int], callers: Sequence[Caller]) -> Iterator[int]:
    for count in loop:
        yield count
        for caller in callers:
            caller.check_assumptions()


def _role(name: str, scope: Scope) -> Role:
    dimension, context = scope.search.dimension, scope.context
    point = partial(complaint_about, shape=(dimension,), wanted=f"a vector of {dimension} numbers")
    homes = partial(_complaint_about_homes, scope.state)
    return {
        "move": Role(at.MOVE, context.point, point, "makes a run on BBOB about 10 times slower"),
        "birth": Role(at.BIRTH, context.point, point, "makes a run on BBOB about 3 times slower"),
        "migration": Role(
            at.MIGRATION, context.homes, homes, "adds some tens of microseconds to an iteration"
        ),
    }[name]


def _first_population(start: Caller, search: Search, state: State) -> Iterator[int]:
    """Evaluate the user's first points. Of more points than coyotes, keep the best, in their order."""
    from coa_bench.engine.driver import best_of  # it imports numba

    count, dimension = shape = state.positions.shape
    wanted = f"a matrix with {dimension} columns and at least {count} rows"
    points = start.call(partial(complaint_about, shape=shape, wanted=wanted))
    points = np.clip(np.asarray(points, np.float64), search.lower, search.upper)
    yield from best_of(points, count, search)
    state.positions[:], state.values[:] = search.points, search.values


def _complaint_about_homes(state: State, result: Any) -> str | None:
    count, largest = len(state.homes), state.members.shape[1]
    if complaint := complaint_about(result, (count,), f"a pack's number for each of the {count} coyotes"):
        return complaint
    homes = np.asarray(result, np.float64)
    if len(wrong := homes[(homes < 0) | (homes >= count) | (homes % 1 != 0)]):
        return f"the pack {wrong[0]:g}. Packs have whole numbers from 0 to {count - 1}"
    if (size := np.bincount(homes.astype(int)).max()) > largest:
        return f"a pack of {size} coyotes. Keep to {largest}, or raise max_pack_size"
    return None
