"""The arguments of SciPy's `differential_evolution` that concern its own algorithm, in our solvers' terms."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from numbers import Integral
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from coa_bench.solvers import solver_class
from coa_bench.support.errors import InputError

_IN_ORDER = (  # after func, bounds and args
    *("strategy", "maxiter", "popsize", "tol", "mutation", "recombination", "rng", "callback", "disp"),
    *("polish", "init", "atol", "updating", "workers", "constraints", "x0"),
)
_ONLY_DE = ("strategy", "mutation", "recombination", "updating")
_SCIPYS_DE = {
    "solver": "de",
    "preset": "scipy",
    "init": "latinhypercube",
    "updating": "immediate",
    "polish": True,
}
SCIPYS_TOL = 0.01
_OUR_LIMITS = {"evaluations", "evaluations_per_dimension", "iterations", "target"}
_PACK_SIZE = 5  # the paper's


def by_name(in_order: tuple[Any, ...], keywords: dict[str, Any]) -> dict[str, Any]:
    if len(in_order) > len(_IN_ORDER):
        raise InputError("there are too many arguments. Give those after x0 by name.")
    named = dict(zip(_IN_ORDER, in_order, strict=False))
    if twice := named.keys() & keywords.keys():
        raise InputError(f"{min(twice)} is given by position and by name. Keep one.")
    return named | keywords


def with_solver(keywords: dict[str, Any]) -> dict[str, Any]:
    """Add differential evolution with SciPy's defaults, if an argument needs it and no solver is named."""
    if "solver" in keywords or not _needing_de(keywords):
        return keywords
    ending = {} if keywords.keys() & _OUR_LIMITS else {"maxiter": 1000, "tol": SCIPYS_TOL}
    return _SCIPYS_DE | ending | keywords


def _needing_de(keywords: dict[str, Any]) -> list[str]:
    """Return the arguments that only DE has. Any solver takes updating="deferred", to work in batches."""
    deferred = keywords.get("updating") == "deferred"
    return [name for name in _ONLY_DE if name in keywords and not (name == "updating" and deferred)]


def either(**synonyms: Any) -> Any:
    given = [value for value in synonyms.values() if value is not None]
    if len(given) > 1:
        raise InputError(f"{' and '.join(synonyms)} mean the same. Give one of them.")
    return given[0] if given else None


def whole_number(name: str, value: Any, least: int) -> int:
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not whole or value < least:
        raise InputError(f"{name} cannot be {value!r}. Give a whole number, {least} or more.")
    return int(value)


def seed_from(seed: Any, rng: Any) -> Any:
    """Return a whole number. A generator, by default NumPy's global one, moves on for the next call."""
    given = either(seed=seed, rng=rng)
    if given is None or given is np.random or isinstance(given, np.random.RandomState):
        return int((given or np.random).randint(2**31 - 1))
    if isinstance(given, np.random.Generator) or not (
        rng is None or (isinstance(rng, Integral) and int(rng) >= 0)
    ):
        try:
            return int(np.random.default_rng(given).integers(2**31))
        except (TypeError, ValueError):
            raise InputError(f"rng cannot be {rng!r}. Give a whole number or a NumPy generator.") from None
    return given


def solver_parameters(
    solver: str, given: dict[str, Any], free_coordinates: int, members: int | None = None
) -> dict[str, Any]:
    """Translate SciPy's arguments. `members`, the population that `init` asks for, overrides `popsize`."""
    kind, params = solver_class(solver), dict(given)
    if (popsize := params.pop("popsize", None)) is not None:
        either(popsize=popsize, population=params.get("population"))
        members = members or max(whole_number("popsize", popsize, 1) * max(free_coordinates, 1), 5)
    if members:
        if params.get("population") not in (None, members):
            raise InputError(f"init has {members} rows, but population is {params['population']}. Keep one.")
        params["population"] = members
        if "packs" in kind.model_fields and not {"packs", "pack_size"} & params.keys():
            params["pack_size"] = _PACK_SIZE
    if kind.name == "de":
        return _for_de(params)
    for name in _needing_de(params):
        raise InputError(f"{name} belongs to differential evolution. Remove it, or use solver='de'.")
    params.pop("updating", None)
    return params


def _for_de(params: dict[str, Any]) -> dict[str, Any]:
    if callable(params.get("strategy")):
        del params["strategy"]
    if "recombination" in params:
        params["crossover"] = either(
            recombination=params.pop("recombination"), crossover=params.get("crossover")
        )
    if np.shape(params.get("mutation", 0)) == (2,):
        low, high = sorted(params["mutation"])
        params |= {"mutation": low, "dither": high - low}
    elif "mutation" in params:
        params.setdefault("dither", 0.0)  # a preset's would change the number given
    return params


def as_listener(callback: Any) -> Callable[[OptimizeResult], Any]:
    """Return a function of the state that calls `callback` as SciPy does, or with as much as it takes."""
    if not callable(callback):
        raise InputError(f"callback cannot be {callback!r}. Give a function.")
    try:
        signature = inspect.signature(callback)
    except ValueError:  # as for `print`
        return lambda state: callback(state.x)
    if set(signature.parameters) == {"intermediate_result"}:
        return lambda state: callback(intermediate_result=state)
    with suppress(TypeError):
        signature.bind("x", "convergence")
        return lambda state: callback(state.x, state.convergence)
    if "convergence" in list(signature.parameters)[1:]:
        return lambda state: callback(state.x, convergence=state.convergence)
    return lambda state: callback(state.x)
