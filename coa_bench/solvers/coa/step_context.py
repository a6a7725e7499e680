"""What the compiled loop keeps for the steps that a user wrote, and how it calls them."""

from typing import NamedTuple

import numpy as np

from coa_bench import kit
from coa_bench.jit.step_calls import call_compiled, call_python, copy_into
from coa_bench.kit import Floats, Ints, Search, compiled
from coa_bench.solvers.coa.birth import pick_two
from coa_bench.solvers.coa.migration import can_regroup, regroup
from coa_bench.solvers.coa.social_update import pick_partners, rank, weight
from coa_bench.solvers.coa.state import Rules, State

MOVE, BIRTH, MIGRATION = range(3)  # places in the first three arrays of `StepContext`
PACK, MOVER, FIRST, SECOND, ITERATION = range(5)  # in `counts`
R1, R2, BEST_VALUE, SUCCESS, PS, PA = range(6)  # in `numbers`
WEIGHTS, RANKS, SNAPSHOT = range(3)  # in `needs`
MEMORY = 16


@kit.by_reference
class StepContext(NamedTuple):
    in_python: Ints  # for `call_python`; 0 for a step that is COA's own
    addresses: Ints  # for `call_compiled`; 0 for a step that only Python may run
    parameters: Floats  # the numbers among each step's own parameters
    needs: Ints  # work that is done only if a step asks for its result
    counts: Ints
    numbers: Floats
    best: Floats
    positions: Floats  # everyone's, as they were when the iteration began
    values: Floats
    memory: Floats  # the steps' own
    generator: np.random.Generator
    copies: Floats  # room for the vectors that a step gets
    point: Floats  # the result of a move or a birth
    homes: Floats  # the result of a migration
    saved_rng: kit.Rng
    saved_memory: Floats

    @classmethod
    def create(
        cls, state: State, rules: Rules, generator: np.random.Generator, arguments: int, parameters: int
    ) -> "StepContext":
        """A context for steps with at most so many arguments, and so many numbers in their parameters."""
        count, dimension = state.positions.shape
        return cls(
            in_python=np.zeros(3, np.int64),
            addresses=np.zeros(3, np.int64),
            parameters=np.zeros((3, parameters)),
            needs=np.zeros(3, np.int64),
            counts=np.zeros(5, np.int64),
            numbers=np.array([0, 0, np.inf, 0, rules.scatter, rules.association]),
            best=np.zeros(dimension),
            positions=np.zeros((count, dimension)),
            values=np.full(count, np.inf),
            memory=np.zeros(MEMORY),
            generator=generator,
            copies=np.zeros((arguments, dimension)),
            point=np.zeros(dimension),
            homes=np.zeros(count),
            saved_rng=np.zeros(5, np.uint64),
            saved_memory=np.zeros(MEMORY),
        )


class Scope(NamedTuple):
    """All that a step's arguments are read from."""

    search: Search
    state: State
    context: StepContext


@compiled
def compiled_scope(search: Search, state: State, context: StepContext) -> Scope:
    """The scope as compiled code holds it."""
    return Scope(search, state, context)


@compiled
def note_best(context: StepContext | None, points: Floats, values: Floats, count: int) -> None:
    if context is None:
        return
    for row in range(count):
        if values[row] < context.numbers[BEST_VALUE]:
            context.numbers[BEST_VALUE] = values[row]
            copy_into(points[row], context.best)


@compiled
def note_iteration(state: State, context: StepContext | None) -> None:
    if context is None:
        return
    count, improved = len(state.values), 0
    if context.counts[ITERATION] == 0:
        copy_into(state.positions[0], context.best)  # in case no value is finite
        note_best(context, state.positions, state.values, count)
    for coyote in range(count):
        improved += state.values[coyote] < context.values[coyote]
        context.values[coyote] = state.values[coyote]
        if context.needs[SNAPSHOT]:
            kit.copy_row(state.positions, coyote, context.positions, coyote)
    context.counts[ITERATION] += 1
    context.numbers[SUCCESS] = improved / count


@compiled
def proposed_by_step(
    search: Search, state: State, rules: Rules, context: StepContext | None, pack: int, place: int, row: int
) -> bool:
    """Put the user's move or pup into the batch, or return False if the user has no such step."""
    if context is None:
        return False
    size, counts = state.sizes[pack], context.counts
    step = MOVE if place < size else BIRTH
    if not is_due(search, context, step):
        return False
    if step == MOVE:
        first, second = pick_partners(search.rng, size, place, rules.distinct_partners)
        counts[MOVER] = state.members[pack, place]
        if context.needs[WEIGHTS]:
            context.numbers[R1] = weight(search.rng, rules.alpha_weight)
            context.numbers[R2] = weight(search.rng, rules.tendency_weight)
    else:
        first, second = pick_two(search.rng, size, True)
    counts[PACK], counts[FIRST], counts[SECOND] = (
        pack,
        state.members[pack, first],
        state.members[pack, second],
    )
    if context.needs[RANKS]:
        rank(state, pack)
    if not tried_compiled(search, state, context, step, context.point):
        call_in_python(search, context, step)
    kit.propose(search, row, context.point)
    return True


@compiled
def migrate_by_step(search: Search, state: State, context: StepContext | None) -> None:
    if context is None:
        return
    if is_due(search, context, MIGRATION):
        done = tried_compiled(search, state, context, MIGRATION, context.homes)
        if not (done and can_regroup(state, context.homes)):
            call_in_python(search, context, MIGRATION)
        regroup(state, context.homes)


@compiled
def is_due(search: Search, context: StepContext, step: int) -> bool:
    """Whether the user has this step. Once the budget is spent, it is spared the values that are none."""
    return bool(context.in_python[step] != 0) and kit.running(search)


@compiled
def tried_compiled(search: Search, state: State, context: StepContext, step: int, result: Floats) -> bool:
    """Call the step's machine code, and return whether that has put finite numbers into `result`."""
    copy_into(search.rng, context.saved_rng)
    copy_into(context.memory, context.saved_memory)
    address = context.addresses[step]
    return bool(address != 0 and call_compiled(address, Scope(search, state, context), result))


@compiled
def call_in_python(search: Search, context: StepContext, step: int) -> None:
    """Undo what the machine code did, and have Python give the step's result or raise its error."""
    copy_into(context.saved_rng, search.rng)
    copy_into(context.saved_memory, context.memory)
    call_python(context.in_python[step])
