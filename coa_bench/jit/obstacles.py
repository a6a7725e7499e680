"""Why numba could not compile a user's code, in one line."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from numba.core.errors import NumbaError, UnsupportedBytecodeError

from coa_bench.jit.numpy_checks import Refused

COMPILE_ERRORS = (NumbaError, UnsupportedBytecodeError, Refused)
_ARGUMENT = r"(?:^\(|, )(\w+)(?=[:=,)])"  # a name in a printed signature


class Obstacle(NamedTuple):
    cause: str
    place: str | None = None

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause

    @classmethod
    def of(cls, error: Exception, files: Collection[str]) -> "Obstacle":
        """Find the first cause, and the first line in one of these files, in numba's page of text."""
        if isinstance(error, Refused):
            return cls(str(error), f"{Path(error.file).name}, line {error.line}")
        text = re.sub(r"\x1b\[[\d;]*m", "", str(error))
        lines = [line.strip() for line in text.splitlines() if line.strip() and "Failed in nopy" not in line]
        cause = lines[0] if lines else type(error).__name__
        if attempted := re.search(r">>> (.*)", text):
            cause = f"numba has no {attempted[1]}"
        if unbound := re.search(r"Cannot bind .* to signature '(.*)' due to \"TypeError: (.*)\"", text):
            cause = f"{unbound[2]}, in a call that takes ({', '.join(re.findall(_ARGUMENT, unbound[1]))})"
        cause = re.sub(r" (of|from) type Module\(<module '(.*?)'.*", r" of \2", cause)
        cause = re.sub(r": Cannot determine Numba type.*| at 0x[\da-f]+|\.$", "", cause)[:160]
        names = {Path(file).name for file in files}
        for file, line in re.findall(r'File "(.*?)", line (\d+)', text):
            if Path(file).name in names:
                return cls(cause, f"{Path(file).name}, line {line}")
        return cls(cause)
