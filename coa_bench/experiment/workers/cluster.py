"""Runs spread over a Dask cluster. Each Dask thread drives the same kind of process as a local sweep."""

import logging
import pickle
import queue
import threading
import time
import uuid
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from coa_bench.experiment.plan import Task
from coa_bench.experiment.provenance import versions
from coa_bench.experiment.workers.local import HEARTBEAT_SECONDS, Endings
from coa_bench.experiment.workers.outcome import Outcome
from coa_bench.experiment.workers.pool import WorkerPool
from coa_bench.support.errors import InputError

CONNECT_SECONDS = 3
_GONE = "the Dask scheduler has gone"

_pools: defaultdict[str, WorkerPool] = defaultdict(WorkerPool)  # on a Dask worker, by sweep
_guard = threading.Lock()


class _Answer(NamedTuple):
    future: Any
    outcome: Outcome
    said: list[str]


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. In the checkout, run: pip install ".[cluster]"') from None
    for name in ("distributed.client", "distributed.batched"):  # their tracebacks repeat our errors
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        cause = "nothing answers there" if isinstance(error, OSError) else str(error)
        raise InputError(
            f"no Dask scheduler at {address}: {cause}. Start 'dask scheduler', or mend the address."
        ) from None


class ClusterWorkers:
    """Does tasks on Dask's workers. Each reports its versions of the user's `libraries`."""

    def __init__(
        self, address: str, libraries: tuple[str, ...], time_limit: float | None, say: Callable[[str], None]
    ) -> None:
        self._client, self._name, self._say = _connect(address), uuid.uuid4().hex, say
        self._submit = partial(self._client.submit, _run_there, self._name, libraries, time_limit, pure=False)
        self._pending: dict[Any, Task] = {}
        self.count = 0

    def run(self, tasks: Iterator[Task]) -> Endings:
        client, pending = self._client, self._pending
        finished: queue.SimpleQueue[_Answer] = queue.SimpleQueue()
        count_at = self._count_workers()
        if not self.count:
            self._say("The scheduler has no workers yet. Waiting for them.")
        while True:
            while len(pending) < 2 * self.count + 8 and (task := next(tasks, None)):
                pending[future := self._submit(pickle.dumps(task))] = task
                client.loop.add_callback(_fetch, client, future, finished.put)
            if not pending:
                return
            try:
                answer = finished.get(timeout=HEARTBEAT_SECONDS)
            except queue.Empty:
                answer = None
            if client.status != "running":
                raise ConnectionError(_GONE)
            if time.monotonic() > count_at:
                count_at = self._count_workers()
            for message in answer.said if answer else ():
                self._say(message)
            yield answer and (pending.pop(answer.future), answer.outcome)

    def _count_workers(self) -> float:
        """Update `count`, since workers come and go, and return when to do that next."""
        try:
            before, self.count = self.count, sum(self._client.nthreads().values())
        except OSError:
            raise ConnectionError(_GONE) from None
        if before and not self.count:
            self._say(f"All workers have left the scheduler ({time.strftime('%H:%M')}). Waiting for them.")
        return time.monotonic() + 1

    def close(self) -> None:
        with suppress(Exception):  # the cluster may be gone, which must not hide the reason for stopping
            if self._client.status == "running":
                self._client.cancel(list(self._pending))
                self._client.run(_stop_there, self._name, callback_timeout=1)
        self._client.close()


async def _fetch(client: Any, future: Any, deliver: Callable[[_Answer], None]) -> None:
    """Await a result in Dask's own thread: one that dies with its worker is computed again, maybe slowly."""
    try:
        outcome, said = await client.gather(future, asynchronous=True)
    except Exception as error:
        outcome, said = (
            Outcome(None, f"on the cluster: {type(error).__name__}: {error}", cluster_failed=True),
            [],
        )
    deliver(_Answer(future, Outcome(*outcome), said))


def _run_there(
    sweep: str, libraries: tuple[str, ...], time_limit: float | None, task: bytes
) -> tuple[Outcome, list[str]]:
    with _guard:
        if sweep not in _pools:
            for other in _pools.values():  # left by a coordinator that was killed
                other.close_idle()
        worker_pool = _pools[sweep]
    said: list[str] = []
    outcome = worker_pool.run(pickle.loads(task), time_limit, said.append)
    return outcome._replace(versions=versions(libraries)), said


def _stop_there(sweep: str) -> None:
    with _guard:
        _pools[sweep].close()
