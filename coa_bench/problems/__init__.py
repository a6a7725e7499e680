"""The suites of test functions, each of which gives `ioh` problems."""

from importlib import import_module

from coa_bench.errors import InputError, suggest
from coa_bench.options import canonical
from coa_bench.problems.suite import Suite

# name: "module:Class". A module is imported only when its suite is used.
SUITES = {
    "bbob": "bbob:Bbob",
}


def suite_class(name: str) -> type[Suite]:
    if canonical(name) not in SUITES:
        raise InputError(f"there is no suite '{name}'. {suggest(name, SUITES)}")
    module, class_name = SUITES[canonical(name)].split(":")
    found: type[Suite] = getattr(import_module(f"{__name__}.{module}"), class_name)
    return found
