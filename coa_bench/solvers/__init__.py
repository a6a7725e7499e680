"""The solvers, and the one driver that runs them within a budget."""

from importlib import import_module
from typing import TYPE_CHECKING

from coa_bench.errors import InputError, suggest
from coa_bench.options import canonical

if TYPE_CHECKING:
    from coa_bench.solvers.base import Solver

# name: "module:Class". A module is imported only when its solver is used.
SOLVERS = {
    "coa": "coa.solver:Coa",
    "pso": "pso:Pso",
    "abc": "abc:Abc",
    "random_search": "random_search:RandomSearch",
    "cmaes": "cmaes:Cmaes",
    "bipop_cmaes": "cmaes:BipopCmaes",
    "sos": "sos:Sos",
    "gwo": "gwo:Gwo",
    "woa": "woa:Woa",
    "bat": "bat:Bat",
    "firefly": "firefly:Firefly",
    "awpso": "awpso:Awpso",
    "mvcga": "mvcga:Mvcga",
    "coso": "coso:Coso",
    "bfo": "bfo:Bfo",
    "coati": "coati:Coati",
    "icoa": "icoa:Icoa",
}


def solver_class(name: str) -> "type[Solver]":
    if canonical(name) not in SOLVERS:
        raise InputError(f"there is no solver '{name}'. {suggest(name, SOLVERS)}")
    module, class_name = SOLVERS[canonical(name)].split(":")
    found: type[Solver] = getattr(import_module(f"{__name__}.{module}"), class_name)
    return found
