"""Calling a user's step during a run: as machine code where that gives Python's result, or else in Python."""

from collections.abc import Callable, Collection, Mapping
from contextvars import copy_context
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from coa_bench.engine.rng import Rng
from coa_bench.jit.dependencies import Dependencies
from coa_bench.jit.step_calls import Argument, Passing, seed_compiled_code
from coa_bench.support import notices
from coa_bench.support.arrays import Floats
from coa_bench.user_code.steps import errors
from coa_bench.user_code.steps.step import Step

if TYPE_CHECKING:
    from coa_bench.jit.step_compiler import CompiledStep

_MOST_FAILURES = 100  # of the machine code in one run. Each leaks the arrays that the call had made
_WRAPPED = Passing.COPY, Passing.READ_ONLY

Complain = Callable[[Any], str | None]  # says what is wrong with a result


class Role(NamedTuple):
    """Where a step stands in the compiled loop."""

    place: int  # in the context's arrays
    result: Floats  # the array that takes its result
    complain: Complain
    price: str  # of running it as Python


def shared_generator(rng: Rng) -> tuple[np.random.Generator, Rng]:
    """A NumPy generator that goes on where `rng` is, and its state, which our own draws step as well.

    The state is four words, as ours is, and a fifth for half a draw that NumPy has left over.
    """
    bits = np.random.SFC64(0)
    words = np.ctypeslib.as_ctypes_type(np.dtype(np.uint64)) * 5
    memory: Any = words.from_address(bits.ctypes.state_address)
    vars(memory)["owner"] = bits
    state = np.frombuffer(memory, np.uint64)
    state[:4] = rng
    return np.random.Generator(bits), state


class Caller:
    """One step in one run. `scope` is what its arguments are read from, with a `search` and a `context`."""

    def __init__(self, step: Step, offer: Mapping[str, Argument], scope: Any) -> None:
        self._step, self._function, self._parameters = step, step.function, step.arguments()
        self._offered = {name: offer[name] for name in step.wants}
        self._readers = [
            (name, argument.value if argument.passing in _WRAPPED else argument.read)
            for name, argument in self._offered.items()
        ]
        self._rng = scope.search.rng
        self._quietly = copy_context().run  # `np.errstate` around each call would cost more than a cheap step
        self._quietly(np.seterr, all="ignore")
        self.bind(scope)
        self._compiled: CompiledStep | None = None
        self._failures, self._warning = 0, ""
        self.assumptions: list[Callable[[], bool]] = []  # on which the machine code rests

    def call(self, complain: Complain) -> Any:
        """Call the step in Python, and return its result or raise an `InputError` at the user's line."""
        bookmark = self._bookmark()
        try:
            result = self._quietly(self._call)
        except (Exception, SystemExit) as error:
            raise errors.raised(self._step, error) from error
        if complaint := complain(result):
            raise errors.returned(self._step, complaint, partial(self._call_again, bookmark))
        return result

    def bind(self, scope: Any, role: Role | None = None, compiled_scope: Any = None) -> None:
        """Read the arguments from this scope from now on. A step of the compiled loop needs all three."""
        self._scope, self._context, self._compiled_scope = scope, scope.context, compiled_scope
        if role:
            self._role = role

    def install(self, callers: Collection["Caller"]) -> None:
        """Compile the step if that can be done, and tell the loop where to call it."""
        from coa_bench.jit.step_compiler import compile_step

        role, compiled_scope, self._callers = self._role, self._compiled_scope, callers
        self._calls = iter(self._serve_loop, None)
        self._context.in_python[role.place] = id(self._calls)
        dependencies = Dependencies(self._function)
        arguments = self._offered | self._parameters
        self._compiled = compile_step(dependencies, arguments, role.place, compiled_scope, self._context)
        self.assumptions = dependencies.unchanged
        self._rely_if_proven(self._compiled)
        seed_compiled_code(self._rng)

    def check_assumptions(self) -> None:
        """Give up the machine code if the user's Python has changed something that was compiled in."""
        for holds in self.assumptions:
            if not holds():
                self._leave_to_python("a variable that it reads outside itself changes during the run")
                return

    def _call(self) -> Any:
        arguments, scope = self._parameters.copy(), self._scope
        for name, read in self._readers:
            arguments[name] = read(scope)
        return self._function(**arguments)

    def _call_again(self, bookmark: tuple[bytes, bytes]) -> Any:
        self._rewind(bookmark)
        return self._call()

    def _bookmark(self) -> tuple[bytes, bytes]:
        """The state of the random numbers and of the steps' memory."""
        return self._rng.tobytes(), self._context.memory.tobytes()

    def _rewind(self, bookmark: tuple[bytes, bytes]) -> None:
        self._rng[:], self._context.memory[:] = map(np.frombuffer, bookmark, (np.uint64, np.float64))

    def _effect(self) -> tuple[Any, ...]:
        return self._role.result.tolist(), self._bookmark()

    def _serve_loop(self) -> int:
        """Put Python's result where the loop expects it. Machine code on trial is compared with it."""
        compiled, role, tried = self._compiled, self._role, None
        if compiled and not self._context.addresses[role.place]:
            bookmark = self._bookmark()
            tried = self._effect() if compiled.call(self._compiled_scope, role.result) else None
            self._rewind(bookmark)
        role.result[:] = self.call(role.complain)
        if compiled and tried:
            compiled.count_trial(agreed=tried == self._effect())
            self._rely_if_proven(compiled)
        elif compiled:
            self._failures += 1
            if self._failures == _MOST_FAILURES:
                self._leave_to_python("its numbers often do not fit machine code, like 2 ** -n")
        for caller in self._callers:
            caller.check_assumptions()
        if warning := self._warning:  # only now, since a step that fails needs no word on its speed
            self._warning = ""
            notices.warn(warning)
        return 0

    def _rely_if_proven(self, compiled: "CompiledStep") -> None:
        if compiled.obstacle:
            self._leave_to_python(compiled.obstacle)
        elif not compiled.trials:
            self._context.addresses[self._role.place] = compiled.address

    def _leave_to_python(self, obstacle: str) -> None:
        self._context.addresses[self._role.place] = 0
        self._compiled, self.assumptions = None, []
        self._warning = (
            f"{self._step.reference} cannot be compiled ({obstacle}). "
            f"It runs as plain Python, which {self._role.price}."
        )
