"""The folder that COA_BENCH_DATA names, which is searched before any download."""

import os
from collections.abc import Iterator
from pathlib import Path


def data_folder() -> Path | None:
    setting = os.environ.get("COA_BENCH_DATA")
    # Path.expanduser raises on an unknown user.
    return Path(os.path.expanduser(setting)).absolute() if setting else None  # noqa: PTH111


def paths_in(root: Path | None) -> Iterator[Path]:
    """Yield `root` itself, and then every folder and file below it, in a fixed order."""
    if root:
        yield root
        for parent, folders, files in os.walk(root):
            folders.sort()
            yield from (Path(parent, name) for name in [*folders, *sorted(files)])
