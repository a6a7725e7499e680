"""Install the development tools into .venv, then run every check and test. Arguments go to pytest."""

import os
import subprocess
import sys

from start import ROOT, project_python

os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # the tests start Python some hundreds of times
tools = project_python("dev").parent
CHECKS = [
    ["ruff", "check"],
    ["ruff", "format", "--check"],
    ["mypy"],
    ["lint-imports"],
    ["pytest", "--quiet", "--numprocesses", "auto", "--dist", "worksteal", *sys.argv[1:]],
]
failed = [" ".join(check) for check in CHECKS if subprocess.call([tools / check[0], *check[1:]], cwd=ROOT)]
sys.exit(f"Failed: {'; '.join(failed)}" if failed else 0)
