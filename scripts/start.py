"""Install coa_bench into .venv once, and run it: python scripts/start.py run configs/quick.yaml"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def environment(folder: Path, *pip_commands: list[str], try_uv: bool = False) -> Path:
    """The Python of a virtual environment in which these `pip install`s have been done."""
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("coa_bench needs Python 3.11 or later. Run this with a newer Python.")
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    wanted = f"{ROOT} {pip_commands}".encode() + (ROOT / "pyproject.toml").read_bytes()
    done = folder / f"installed-{hashlib.sha256(wanted).hexdigest()[:12]}"
    if not done.exists():
        print(f"Installing into {folder}. This takes a minute or two, once.", flush=True)
        if not python.exists():
            venv.create(folder, with_pip=True)
        for arguments in pip_commands:
            if not (try_uv and _uv_installs(python, arguments)) and not _pip_installs(python, arguments):
                sys.exit("pip failed, as it says above. Mend that, and run this again.")
        done.touch()
    return python


def _pip_installs(python: Path, arguments: list[str]) -> bool:
    return not subprocess.call([python, "-m", "pip", "install", "--quiet", *arguments])


def _uv_installs(python: Path, arguments: list[str]) -> bool:
    """Several times faster than pip, but it does not read pip's settings, such as a mirror."""
    command = [str(python), "-m", "uv", "pip", "install", "--quiet", "--python", str(python), *arguments]
    return _pip_installs(python, ["uv"]) and not subprocess.call(command)


def project_python(extras: str) -> Path:
    lazily = ["--no-compile"] * (extras == "dev")  # most modules of the tools are never imported
    arguments = [*lazily, "--editable", f"{ROOT}[{extras}]"]
    return environment(ROOT / ".venv", arguments, try_uv=bool(os.environ.get("COA_BENCH_TRY_UV")))


if __name__ == "__main__":
    command = [str(project_python("cec")), "-m", "coa_bench", *sys.argv[1:]]
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the command itself
    sys.exit(subprocess.call(command))
