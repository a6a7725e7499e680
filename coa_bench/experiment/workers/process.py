"""The coordinator's end of one worker process."""

import os
import pickle
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from coa_bench.experiment.plan import Task
from coa_bench.experiment.store.entries import pack_run
from coa_bench.experiment.workers.checkpoint import STACK_SIGNAL, CheckpointFiles
from coa_bench.experiment.workers.clocks import Clock, Deadline
from coa_bench.experiment.workers.outcome import Outcome, Provisional
from coa_bench.experiment.workers.watchdog import kill_with_children

STOPPED = Outcome(None, "the sweep was stopped", spoilt=True)

_REPLAY_SECONDS = 60  # state left from the run may make its replay hang
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# It looks for modules where the coordinator does, but never re-runs the user's main script.
# It ignores Ctrl-C from its first line: the coordinator decides what that means.
_START = (
    "import signal, sys; signal.signal(signal.SIGINT, lambda *_: None); sys.path[:] = sys.argv[1:]; "
    "from coa_bench.experiment.workers.{0} import {1}; {1}()"
)


def spawn(module: str, function: str) -> Any:
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _START.format(module, function), *map(str, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        # A fixed hash seed makes the order of a set in a user's solver the same in every worker.
        env=os.environ | _ONE_THREAD | {"PYTHONHASHSEED": "0"},
    )


class WorkerProcess:
    """A worker that is started fresh, never forked. If it dies, only its run is cut short."""

    def __init__(self) -> None:
        self._checkpoint, self._process = CheckpointFiles(), spawn("serve", "serve")
        self._runs, self._closed = 0, False
        self.pid: int = self._process.pid
        pickle.dump(self._checkpoint.paths, self._process.stdin)

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def run(self, task: Task, time_limit: float | None, say: Callable[[str], None]) -> Outcome:
        self._runs += 1
        deadline, provisional = Deadline(time_limit or 0, self._kill_after_stack), None
        try:
            pickle.dump(pickle.dumps((task, self._runs, bool(time_limit))), self._process.stdin)
            self._process.stdin.flush()
            while not isinstance(answer := pickle.load(self._process.stdout), Outcome):
                if isinstance(answer, Clock):
                    deadline.set(answer)
                elif isinstance(answer, Provisional):
                    provisional, deadline.left = answer.outcome, time_limit or _REPLAY_SECONDS
                else:
                    say(answer)
            return answer._replace(spoilt=answer.spoilt or deadline.expired)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            status = self._reap()
        finally:
            deadline.set(Clock.STOPS)
        if self._closed or provisional:
            return provisional._replace(spoilt=True) if provisional else STOPPED
        cause = f"it ran past the time limit of {time_limit:g} s" if deadline.expired else _death(status)
        record = self._checkpoint.record(task, self._runs)
        packed = pack_run(task.spec.run_group.fingerprint, replace(record, cause=cause)) if record else None
        return Outcome(packed, cause, self._checkpoint.stack(), spoilt=True, timed_out=deadline.expired)

    def close(self) -> None:
        """End the process. Another thread may call this to stop a run."""
        self._closed = True
        self._kill()
        self._process.wait()
        self._checkpoint.close()
        for pipe in (self._process.stdin, self._process.stdout):
            with suppress(OSError, ValueError):
                pipe.close()

    def _kill(self) -> None:
        if self.is_alive():  # else its id may be someone else's by now
            kill_with_children(self.pid)

    def _kill_after_stack(self) -> None:
        if STACK_SIGNAL and self._checkpoint.paths:
            self._process.send_signal(STACK_SIGNAL)
            time.sleep(0.05)
        self._kill()

    def _reap(self) -> int:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        self._kill()
        return int(self._process.wait())


def _death(status: int) -> str:
    if status >= 0:
        return f"its worker died with exit status {status}"
    return f"its worker died: {signal.strsignal(-status)} (signal {-status})"
