import importlib
import json
import pickle
import sys

import numpy as np
import pytest

import coa_bench
from coa_bench.support.whose_code import is_users_file, is_users_module
from coa_bench.user_code.code import UserCode


def test_python_its_libraries_and_we_are_not_the_user():
    for module in (json, np, coa_bench):
        assert not is_users_module(module.__name__) and not is_users_file(module.__file__)
    assert not is_users_module("sys") and not is_users_file("<frozen os>")
    assert is_users_module("__main__") and is_users_file(__file__)


@pytest.mark.parametrize("folder", ["my-packages", "site-packages-old", "numpy"])
def test_a_changed_constant_reaches_the_worker_whatever_the_folder_is_called(tmp_path, monkeypatch, folder):
    (package := tmp_path / folder / "plant").mkdir(parents=True)
    (package / "settings.py").write_text("X = 0.0\n")
    (package / "model.py").write_text("import plant.settings\ndef cost():\n    return plant.settings.X\n")
    monkeypatch.syspath_prepend(package.parent)
    try:
        cost = importlib.import_module("plant.model").cost
        before = UserCode.of(cost)
        sys.modules["plant.settings"].X = 3.0
        after = UserCode.of(cost)
    finally:
        for name in ("plant", "plant.model", "plant.settings"):
            sys.modules.pop(name, None)
    assert pickle.loads(after.pickled)() == 3.0 and after.digest != before.digest
