"""The argument that is a config or a result folder."""

from collections.abc import Iterator
from contextlib import contextmanager
from os.path import isdir
from pathlib import Path

from coa_bench.config.experiment import Experiment
from coa_bench.config.load import load_config


@contextmanager
def opened(config: Path, output: Path | None, allow_code: bool) -> Iterator[tuple[Experiment, Path | None]]:
    """Give the experiment and its `--output`. Inside this, a relative path may lead elsewhere."""
    if not isdir(config):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        yield load_config(config), output
        return
    from coa_bench.experiment.reopening import reopened

    output = (output or config).absolute() if allow_code else output or config
    with reopened(config, allow_code) as experiment:
        yield experiment, output
