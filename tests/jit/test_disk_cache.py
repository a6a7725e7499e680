import os
import subprocess
import sys

import numba
import pytest

from coa_bench.engine import search
from coa_bench.jit import disk_cache

SCRIPT = """
import filelock
from coa_bench.engine import rng

usual = filelock.FileLock.__enter__
filelock.FileLock.__enter__ = lambda lock: print("locked") or usual(lock)
{}
"""


@pytest.mark.slow
def test_one_process_compiles_for_each_processor_and_no_patch_gets_in(tmp_path):
    def run(code, **environment):
        environment = os.environ | environment | {"COA_BENCH_CACHE": str(tmp_path)}
        done = subprocess.run(
            [sys.executable, "-c", SCRIPT.format(code)], env=environment, capture_output=True
        )
        return (done.stdout + done.stderr).decode()

    draw = "rng.below(rng.seeded(1), 5)"
    assert "rng.uniform was replaced" in run(f"rng.uniform = rng.normal; {draw}")
    assert run(draw) == "locked\n"
    assert run(draw) == ""
    assert run(draw, NUMBA_CPU_NAME="generic") == "locked\n"


def flip_a_byte(data):
    return data[: len(data) // 2] + bytes([data[len(data) // 2] ^ 1]) + data[len(data) // 2 + 1 :]


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:-9], flip_a_byte])
def test_a_damaged_file_is_compiled_anew_and_mended(tmp_path, damage):
    def compiles():
        disk_cache.keep_in(tmp_path, clip := numba.njit(search.clip.__wrapped__))
        assert clip(3.0, 0.0, 1.5) == 1.5
        return bool(clip.stats.cache_misses)

    assert compiles()
    (file,) = tmp_path.glob("clip-*")
    file.write_bytes(damage(file.read_bytes()))
    assert compiles() and not compiles()


@pytest.mark.parametrize(
    "text",
    [
        "from coa_bench.engine.rng import below",
        "from coa_bench.engine import (\n    rng as r,  # search\n)",
        "import math, coa_bench.engine.rng as r",
        "from ..engine.rng import *",
        "def late():\n    try: from ..engine import rng\n    except ImportError: pass",
        "if TYPE_CHECKING:\n    from . import pso\nelse:\n    from ..engine import rng",
    ],
)
def test_the_key_covers_an_import_however_it_is_spelt(monkeypatch, text):
    monkeypatch.setattr(disk_cache, "_text", lambda module: text)
    assert disk_cache._imports.__wrapped__("coa_bench.solvers.gwo") == ["coa_bench.engine.rng"]


def test_the_key_covers_what_imports_import():
    sources = disk_cache._sources("coa_bench.solvers.gwo")
    assert {"coa_bench.jit.lazy_rows", "coa_bench.jit.array_struct"} <= sources.keys()
