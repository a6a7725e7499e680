"""What a run has found so far, in files that outlive its process: a kill or a segfault loses none of it."""

import faulthandler
import mmap
import os
import re
import signal
import struct
import tempfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from coa_bench.engine.feasibility import Assessment
from coa_bench.experiment.plan import Task
from coa_bench.experiment.store.record import Record
from coa_bench.problems.suite import MAX_DIMENSION
from coa_bench.support.arrays import Floats
from coa_bench.support.safe_text import decode

# The run's number in its process, the tally, and the counts of improvements and of constraints;
# then the optimum, the violation, the best point, and its constraints if there is room for them.
_NUMBER, _TALLY, _COUNT, _CONSTRAINTS, _WHOLE_NUMBERS = 0, slice(1, 3), 3, 4, 5
_OPTIMUM, _VIOLATION, _POINT = range(3)
_HEAD_BYTES = 8 * (_WHOLE_NUMBERS + _POINT + MAX_DIMENSION)
_IMPROVEMENT = struct.Struct("=3d")
STACK_SIGNAL = getattr(signal, "SIGUSR2", None)  # makes a worker write where it is


class CheckpointFiles:
    """The coordinator's end. With no room for temporary files there is no checkpoint."""

    def __init__(self) -> None:
        self.paths: list[str] = []
        self._files: list[Any] = []
        try:
            for size in (_HEAD_BYTES, 0):
                descriptor, path = tempfile.mkstemp(prefix="coa-bench-")
                self.paths.append(path)
                self._files.append(os.fdopen(descriptor, "r+b", buffering=0))
                if self._files[-1].write(bytes(size)) < size:  # real blocks, or a full disk is a SIGBUS
                    raise OSError
        except OSError:
            self.close()

    def _read(self, which: int) -> bytes:
        with suppress(IndexError, ValueError, OSError):
            self._files[which].seek(0)
            return bytes(self._files[which].read())
        return b""

    def record(self, task: Task, number: int) -> Record | None:
        """Return what the process's run of this number had found; None if it never began."""
        if not (content := self._read(0)):
            return task.spec.run_group.empty_run(task.run_id, "")
        counts = np.frombuffer(content, np.int64, _WHOLE_NUMBERS).tolist()
        if counts[_NUMBER] != number:
            return None
        dimension, group = task.run_id.dimension, task.spec.run_group
        count = _POINT + dimension + counts[_CONSTRAINTS]
        optimum, violation, *rest = np.frombuffer(content, float, count, 8 * _WHOLE_NUMBERS).tolist()
        improvements = np.frombuffer(content, float, 3 * counts[_COUNT], _HEAD_BYTES)
        seed, point = group.seed_of(task.run_id), np.array(rest[:dimension])
        record = Record.of(task.run_id, seed, counts[_TALLY], optimum, 0.0, point, improvements)
        violation = violation if group.constrained and not record.has_value else 0.0
        return replace(record, violation=violation, constraints=tuple(rest[dimension:]))

    def stack(self) -> str:
        return re.sub(r"Extension modules:.*", "", decode(self._read(1))).strip()

    def close(self) -> None:
        for file, path in zip(self._files, self.paths, strict=False):
            file.close()
            with suppress(OSError):
                Path(path).unlink()
        self._files, self.paths = [], []


class Checkpoint:
    """The worker's end."""

    def __init__(self, steps_path: str, stack_path: str) -> None:
        self._file, self._stack = (Path(path).open("r+b", buffering=0) for path in (steps_path, stack_path))  # noqa: SIM115
        for path in (steps_path, stack_path):
            with suppress(OSError):  # so that none is left after a kill; Windows refuses
                Path(path).unlink()
        head = memoryview(mmap.mmap(self._file.fileno(), _HEAD_BYTES))
        self._counts = head[: 8 * _WHOLE_NUMBERS].cast("q")
        self._floats = np.frombuffer(head, float, offset=8 * _WHOLE_NUMBERS)
        self.tally = self._counts[_TALLY]
        faulthandler.enable(self._stack)
        if STACK_SIGNAL:
            faulthandler.register(STACK_SIGNAL, self._stack)

    def begin(self, number: int, dimension: int, optimum: float) -> None:
        self._floats[_OPTIMUM] = optimum
        self._point, self._constraints = np.split(self._floats[_POINT:], [dimension])
        self.clear()
        self._counts[_NUMBER] = number

    def clear(self) -> None:
        self._point[:], self._floats[_VIOLATION] = np.nan, np.inf
        self.tally[0] = self.tally[1] = self._counts[_COUNT] = self._counts[_CONSTRAINTS] = 0
        self._file.seek(_HEAD_BYTES)
        self._has_room = True

    def note(self, evaluation: int, iteration: int, value: float, point: Floats) -> None:
        try:
            row = _IMPROVEMENT.pack(evaluation, iteration, value)
            self._has_room = self._has_room and self._file.write(row) == len(row)
        except OSError:
            self._has_room = False
        if self._has_room:
            self._point[:] = point
            self._counts[_COUNT] += 1

    def note_constraints(self, assessment: Assessment) -> None:
        """Keep the best point's constraints: after `note`, or alone while no point is feasible."""
        if self._has_room:
            self._point[:], self._floats[_VIOLATION] = assessment.point, assessment.violation
            if (count := len(assessment.constraints)) <= len(self._constraints):
                self._constraints[:count], self._counts[_CONSTRAINTS] = assessment.constraints, count
