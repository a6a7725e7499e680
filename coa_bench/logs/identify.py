"""Which function a log is about, and whether its values are errors."""

from functools import cache

from coa_bench.logs.batch import Objective
from coa_bench.options import canonical
from coa_bench.problems import SUITES, suite_class
from coa_bench.problems.suite import Function

UNKNOWN_SUITE = "other"

_UNNAMED = ("", "unknown_suite", "unknown", "none", "no_suite")


@cache
def _functions(suite: str) -> dict[int, Function]:
    return {function.log_id: function for function in suite_class(suite)().functions().values()}


def identify(suite: str, log_id: int, name: str) -> tuple[str, int, Objective]:
    """The suite, the function's number in it, and the function. `ioh` seldom logs a suite's name."""
    named = canonical(suite) not in _UNNAMED
    for ours in SUITES:
        if named and canonical(suite) != ours:
            continue
        function = _functions(ours).get(log_id)
        if function and (canonical(name) == canonical(function.name) or (named and ours == "bbob")):
            # On BBOB, ioh logs errors. On our other suites only our own writer does, and it names the suite.
            return ours, function.number, Objective(function.name, function.group, named or ours == "bbob")
    if name == "ManyAffine":
        return "ma-bbob", log_id, Objective(name)
    is_coco_like = canonical(suite).startswith(("bbob", "sbox"))
    return suite.lower() if named else UNKNOWN_SUITE, log_id, Objective(name, known_optimum=is_coco_like)
