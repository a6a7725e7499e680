import os
from pathlib import Path

import pytest

from tests.bench import Bench

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of reference material beside the project."""
    if not SHARED.is_dir():
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("../shared is absent")
    return SHARED


@pytest.fixture
def bench(tmp_path):
    """The real command, in an empty folder."""
    return Bench(tmp_path)
