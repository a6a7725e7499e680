import gc
import os
import socket
from importlib.util import find_spec
from pathlib import Path

import pytest

from tests.bench import Bench

SHARED = Path(__file__).resolve().parents[2] / "shared"
LONGEST = ("test_commands_and_python_snippets", "test_the_students_tutorial", "test_the_engineers_tutorial")


def pytest_collection_modifyitems(items):
    """The longest tests go first, so that no core waits for them at the end."""
    items.sort(key=lambda item: not item.name.startswith(LONGEST))


def pytest_collection_finish():
    """Searching the libraries for garbage again and again is a tenth of the tests' time."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    """modcma has no wheels from Python 3.13 on. A test that fails for want of it is skipped there."""
    try:
        return (yield)
    except Exception as error:
        if "modcma" in str(error) and find_spec("modcma") is None:
            pytest.skip("modcma is not installed")
        raise


@pytest.fixture(scope="session", autouse=True)
def offline():
    """Tests and their subprocesses reach only loopback: their proxy is a port that nothing listens on."""
    with socket.socket() as closed, pytest.MonkeyPatch.context() as patch:
        closed.bind(("127.0.0.1", 0))
        for name in ("http_proxy", "https_proxy"):
            patch.setenv(name, f"http://127.0.0.1:{closed.getsockname()[1]}")
        patch.setenv("no_proxy", "127.0.0.1,localhost,::1")
        patch.setenv("COA_BENCH_OFFLINE", "1")
        yield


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
