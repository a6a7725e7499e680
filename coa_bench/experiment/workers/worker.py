"""What a worker does with a task: it solves, and then checks what a user's code may have got wrong."""

import time
import traceback
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import psutil

from coa_bench.engine.budget import Budget
from coa_bench.engine.ledger import RunWarning
from coa_bench.experiment.execute import ProblemCache, Run
from coa_bench.experiment.plan import RunSpec, Task
from coa_bench.experiment.reevaluation import Reevaluation, probe
from coa_bench.experiment.store.entries import pack_run
from coa_bench.experiment.store.record import Record
from coa_bench.experiment.workers.checkpoint import Checkpoint
from coa_bench.experiment.workers.clocks import Stopwatch
from coa_bench.experiment.workers.outcome import Outcome, Provisional, Timing
from coa_bench.experiment.workers.seed_check import SeedCheck, without_output
from coa_bench.jit import patch_guard
from coa_bench.support.errors import InputError, exception_line
from coa_bench.support.whose_code import is_users_file
from coa_bench.user_code.code import for_a_run
from coa_bench.user_code.data_files import DataWatch
from coa_bench.user_code.stopping import Forbidden, RunOver, if_stuck
from coa_bench.user_code.uncounted_problems import ProblemCopies

_FIRST_RUN_SECONDS = 10  # imports and the seed check may be most of a first run that is shorter
# Shares of a run's evaluations. A solver that is stuck on an equality still finds feasible points nearby.
_FEW_FEASIBLE, _FEW_ON_AN_EQUALITY = 0.05, 1 / 3


class Worker:
    """Does the tasks of one `RunSpec.isolation_key`. `send` takes a message to the coordinator."""

    def __init__(self, send: Callable[[object], None], checkpoint: Checkpoint | None) -> None:
        self._send, self._checkpoint = send, checkpoint
        self._problems, self._data, self._copies = ProblemCache(), DataWatch(), ProblemCopies()
        self._warm: set[tuple[type, type]] = set()
        self._stuck = False  # a solver still waits, so nothing more can be solved here
        self._seed_replays: dict[str, bool] = {}  # by scope; checked on the first run of a user's solver

    def do(self, task: Task, number: int, timed: bool) -> Outcome:
        """Do this process's task of this number. If it is `timed`, the coordinator follows its clock."""
        self._number, self._tell_clock = number, self._send if timed else None
        with for_a_run(task.spec.scope):
            return _or_its_failure(lambda: self._do(task))

    def _do(self, task: Task) -> Outcome:
        self._load(task.spec)
        if not task.solves:
            return self._check_stored_run(task.spec, task.stored) if task.stored else self._probe(task)
        self._warm_up(task)
        if task.stored and task.replays:
            return self._replay(task, task.stored)
        return self._time(task) if task.stop_after else self._solve(task)

    def _load(self, spec: RunSpec) -> None:
        if spec.solver.user_code():
            self._copies.watch()
        with self._watching(spec):
            for code in spec.user_code:
                code.load()

    def _warm_up(self, task: Task) -> None:
        """Import the libraries now, so that they count neither as the run's time nor against its limit."""
        spec = task.spec
        if not spec.user_code and (kinds := (type(spec.solver), type(spec.suite))) not in self._warm:
            short = Task(replace(spec, budget=Budget(evaluations=2)), task.run_id)
            Run(short, *self._problems.get(task)).solve()
            self._warm.add(kinds)

    def _solve(self, task: Task) -> Outcome:
        run = Run(task, *self._problems.get(task))
        scope = task.spec.scope
        seed_check = SeedCheck(run) if scope and scope not in self._seed_replays else None
        with Stopwatch(None) as with_checks:
            outcome = self._guarded(run, partial(self._conclude, run, seed_check))
        typical = self._number > 1 or with_checks.wall_seconds > _FIRST_RUN_SECONDS
        return outcome._replace(seconds=with_checks.wall_seconds) if typical else outcome

    def _time(self, task: Task) -> Outcome:
        """Time the start of a run. Time off the CPU counts only if a user's code chose to wait."""
        run, process = Run(task, *self._problems.get(task)), psutil.Process()
        run.ledger.evaluation_limit = min(task.stop_after, run.ledger.horizon)
        pauses = process.num_ctx_switches().voluntary

        def conclude(stopwatch: Stopwatch, failure: BaseException | None) -> Outcome:
            cpu, evaluations = stopwatch.cpu_seconds, run.ledger.evaluations
            paused = task.spec.user_code and process.num_ctx_switches().voluntary > pauses
            waited = max(stopwatch.wall_seconds - cpu, 0.0) if paused else 0.0
            timing = Timing(evaluations, cpu, waited, evaluations < task.stop_after, time.process_time())
            return _telling_of(failure)._replace(timing=timing)

        return self._guarded(run, conclude)

    def _guarded(self, run: Run, conclude: Callable[[Stopwatch, BaseException | None], Outcome]) -> Outcome:
        """Solve, and conclude however the solver ends: by returning, by raising, or not at all."""
        stopwatch, failure = Stopwatch(self._tell_clock), None
        if self._checkpoint:
            self._checkpoint.begin(self._number, run.task.run_id.dimension, run.ledger.optimum)
            run.ledger.copy_to(self._checkpoint)

        def hand_in(offence: Forbidden | None) -> None:
            self._stuck = True
            stopwatch.set(going=False)
            self._answer_for_stuck_solver(lambda: conclude(stopwatch, offence))

        try:
            with self._watching(run.task.spec), stopwatch, if_stuck(hand_in):
                run.solve()
        except BaseException as error:
            failure = error
        return conclude(stopwatch, failure)

    def _conclude(
        self, run: Run, seed_check: SeedCheck | None, stopwatch: Stopwatch, failure: BaseException | None
    ) -> Outcome:
        """Record and check a run. A check may hang or crash, so the outcome until then is sent before it."""
        task, spec = run.task, run.task.spec
        if self._copies.was_made(run.problem):
            run.ledger.warnings.add(RunWarning.OWN_COPY)
        if spec.has_users_function and _few_were_feasible(run):
            run.ledger.warnings.add(RunWarning.FEW_FEASIBLE)
        record = run.record(stopwatch.cpu_seconds, _cause(failure) if failure else "")
        if spec.user_code and (patched := patch_guard.patches()):
            failure = Forbidden(patch_guard.refusal(patched))
            record = spec.run_group.empty_run(task.run_id, str(failure))
        again = Reevaluation(spec)

        def outcome() -> Outcome:
            return _telling_of(failure)._replace(
                packed_run=pack_run(spec.run_group.fingerprint, record),
                data_files=self._data.files(),
                checks=again.evaluations,
            )

        if spec.has_users_function:
            self._send(Provisional(outcome()))
            # A function that raises now leaves the run as it is.
            with suppress(Exception), self._watching(spec), Stopwatch(self._tell_clock):
                if task.stored and again.compare(task.stored)[0]:
                    return Outcome(None, changed=True)
                record = again.confirmed(record)
            if record.has_value and "outputs" in spec.run_group.options:
                self._send(Provisional(outcome()))
                with self._watching(spec), Stopwatch(self._tell_clock):
                    record = _with_outputs(spec, record)
        if seed_check and not (failure or self._stuck):
            self._check_seed(seed_check, spec, outcome())
        if not self._seed_replays.get(spec.scope, True):
            record = replace(record, warnings=(*record.warnings, RunWarning.UNREPEATABLE))
        return outcome()

    def _check_seed(self, check: SeedCheck, spec: RunSpec, so_far: Outcome) -> None:
        self._send(Provisional(so_far))
        check.wait_for_the_clock()
        stuck = if_stuck(lambda _: self._answer_for_stuck_solver(lambda: so_far))
        with self._watching(spec), Stopwatch(self._send), stuck:
            self._seed_replays[spec.scope] = check.replays(self._data)

    def _check_stored_run(self, spec: RunSpec, stored: Record) -> Outcome:
        """Evaluate its best point again. The outcome has a run only if that one ended at a lucky draw."""
        again = Reevaluation(spec)
        with self._watching(spec), Stopwatch(self._tell_clock):
            changed, record = again.compare(stored)
        packed = None if record is stored else pack_run(spec.run_group.fingerprint, record)
        return Outcome(packed, changed=changed, checks=again.evaluations)

    def _probe(self, task: Task) -> Outcome:
        with self._watching(task.spec), Stopwatch(self._tell_clock):
            return _or_its_failure(lambda: Outcome(None, probe=probe(task)))._replace(checks=1)

    def _replay(self, task: Task, stored: Record) -> Outcome:
        """Repeat the start of a stored run. One that differs comes back, for a new process to confirm."""
        run = Run(task, *self._problems.get(task))
        run.ledger.evaluation_limit = min(task.replays, run.ledger.horizon)

        def outcome() -> Outcome:
            again = run.record(0.0)
            checks = again.evaluations if task.spec.has_users_function else 0
            if stored.starts_as(again):  # however far it came: a solver may stop by the clock
                return Outcome(None, checks=checks)
            packed = pack_run(task.spec.run_group.fingerprint, again)
            return Outcome(packed, changed=True, checks=checks, spoilt=bool(task.spec.user_code))

        stuck = if_stuck(lambda _: self._answer_for_stuck_solver(outcome))
        quiet = without_output(run, self._data) if task.spec.scope else nullcontext()
        with self._watching(task.spec), Stopwatch(self._tell_clock), stuck, suppress(RunOver), quiet:
            run.solve()
        return outcome()

    def _answer_for_stuck_solver(self, outcome: Callable[[], Outcome]) -> None:
        """Send the outcome from another thread. The coordinator then ends this process."""
        self._send(_or_its_failure(outcome)._replace(spoilt=True))

    def _watching(self, spec: RunSpec) -> AbstractContextManager[None]:
        sources = [path for code in spec.user_code for _, path, _ in code.sources]
        return self._data.watching(sources) if spec.user_code else nullcontext()


def _few_were_feasible(run: Run) -> bool:
    """Whether a repair may help. A function that has one is left alone."""
    group = run.task.spec.run_group
    if not group.constrained or "repair" in group.options:
        return False
    few = _FEW_ON_AN_EQUALITY if "equalities" in group.options else _FEW_FEASIBLE
    return bool(run.problem.feasible_count < few * run.ledger.evaluations)


def _with_outputs(spec: RunSpec, record: Record) -> Record:
    """Return the record with the user's further figures. If their function fails, the run still counts."""
    try:
        figures = spec.suite.outputs(spec.run_group.function.number, record.best_x)
    except (Exception, SystemExit) as error:
        return replace(record, outputs_fault=_cause(error))
    return replace(record, outputs=tuple(figures.items()))


def _or_its_failure(outcome: Callable[[], Outcome]) -> Outcome:
    try:
        return outcome()
    except BaseException as error:
        return _telling_of(error)._replace(spoilt=True)


def _telling_of(error: BaseException | None) -> Outcome:
    """Return an outcome with no run, and with what there is to say of the error."""
    if error is None:
        return Outcome(None)
    note = "".join(getattr(error, "__notes__", [])[-1:])
    details = "".join(traceback.format_exception(error))
    return Outcome(None, _cause(error), details, note, spoilt=isinstance(error, Forbidden))


def _cause(error: BaseException) -> str:
    """Return the exception's message, and the innermost line of the user's code."""
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in frames if is_users_file(frame.filename)]
    ours = isinstance(error, InputError)
    message = " ".join((str(error) if ours else exception_line(error)).split())[:1000]
    if ours and not theirs:
        return message
    frame = (theirs or frames)[-1]
    return f"{message} ({Path(frame.filename).name}, line {frame.lineno})"
