"""What a result folder records of how it was made."""

import platform
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np

from coa_bench.config.experiment import Experiment, ProblemSet
from coa_bench.experiment.store.folder import PROCESSOR
from coa_bench.support.files import short_hash

OUR_CODE, ABSENT = "solver and suite code", "not installed"
_LIBRARIES = ("coa-bench", "ioh", "numpy", "numba", "scipy", "modcma")


@cache
def versions(libraries: tuple[str, ...] = ()) -> dict[str, str]:
    """Return the versions of all that can change a result. `libraries` are those of a user's code."""
    found = {"python": platform.python_version(), "platform": f"{platform.system()} {platform.machine()}"}
    found |= {library: _version(library) or ABSENT for library in _LIBRARIES}
    found[OUR_CODE] = _code_digest()
    found[PROCESSOR] = str(np.show_config(mode="dicts").get("SIMD Extensions", {}).get("found"))
    for name in libraries:
        for library in [name] if _version(name) else _distributions().get(name, ()):
            found.setdefault(library, _version(library))
    return found


def _version(library: str) -> str:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return ""


_distributions = cache(metadata.packages_distributions)  # slow; `sklearn` is in scikit-learn


def libraries_of(experiment: Experiment) -> tuple[str, ...]:
    codes = [code for algorithm in experiment.algorithms for code in algorithm.solver.user_code()]
    codes += [code for s in experiment.problem_sets for f in s.functions for code in s.suite.user_code(f)]
    return tuple(sorted({name for code in set(codes) for name in code.libraries}))


def _code_digest() -> str:
    """Digest the code that decides results, since a checkout changes while its version number stays."""
    package = Path(__file__).parents[1]
    files = sorted(
        file for folder in ("engine", "solvers", "problems") for file in package.glob(f"{folder}/**/*.py")
    )
    return short_hash("".join(file.read_text(encoding="utf-8") for file in files))


def version_changes(ours: dict[str, str], theirs: dict[str, str]) -> str:
    changed = [name for name in ours if name != PROCESSOR and theirs.get(name, ours[name]) != ours[name]]
    return ", ".join(f"{name} {theirs[name]} (here {ours[name]})" for name in changed)


def defining_versions(libraries: tuple[str, ...]) -> dict[str, str]:
    """Return the versions that decide what a solver or function is. The others change only its rounding."""
    rounding = ({*versions()} - {OUR_CODE, "ioh", "modcma", *libraries}) | {"numpy", "numba"}
    return {name: one for name, one in versions(libraries).items() if name not in rounding and one != ABSENT}


def resolved_config(experiment: Experiment) -> dict[str, Any]:
    """Return the config as JSON, with every default filled in."""
    return {
        "name": experiment.name,
        "seed": experiment.seed,
        "runs": experiment.runs,
        **({"time_limit": experiment.time_limit} if experiment.time_limit else {}),
        **({"report": experiment.report} if experiment.report else {}),
        "problems": [
            {
                "suite": problems.suite.name,
                "options": _distinct([problems.suite.identity(f) for f in problems.functions]),
                "functions": list(problems.functions),
                "dimensions": list(problems.dimensions),
                "instances": list(problems.instances),
                "budget": problems.budget.model_dump(exclude_none=True),
            }
            | _references(problems)
            for problems in experiment.problem_sets
        ],
        "algorithms": [
            {"name": algorithm.label, **algorithm.solver.identity()}
            | ({"budget": algorithm.budget.model_dump(exclude_unset=True)} if algorithm.budget else {})
            | ({"tuned": algorithm.tuned} if algorithm.tuned else {})
            | ({"entry": algorithm.entry, "grid": algorithm.grid} if algorithm.grid else {})
            for algorithm in experiment.algorithms
        ],
    }


def _references(problems: ProblemSet) -> dict[str, Any]:
    """The file of a user's code, by its checksum. A function's identity leaves that out."""
    codes = (code for function in problems.functions for code in problems.suite.user_code(function))
    files = {code.digest: code.reference.rpartition(":")[0] for code in codes}
    return {"files": files} if files else {}


def _distinct(options: list[dict[str, Any]]) -> Any:
    """One mapping if every function has the same, else one for each."""
    return options[0] if all(other == options[0] for other in options) else options
