"""`list`: one screen of what there is, or the details of one solver or suite."""

import textwrap
from typing import get_args

from rich.console import Console

from coa_bench.config.bundled import example_configs, study_configs
from coa_bench.problems import SUITES, suite_class
from coa_bench.solvers import SOLVERS, solver_class
from coa_bench.studies import STUDIES
from coa_bench.support.errors import InputError, suggest
from coa_bench.support.options import Options, canonical
from coa_bench.support.phrases import value_text

_TEXT_COLUMN, _NAMES_COLUMN = 34, 10
_STARTERS = ("bbob", "cec2017", "coa_pso", "engineering", "libraries", "own_", "quick")


def list_everything(console: Console, only: str | None = None) -> None:
    name = canonical(only or "")
    if only is None:
        _overview(console)
    elif name in SOLVERS:
        _solver(console, name)
    elif name in SUITES:
        _suite(console, name)
    elif name == "solvers":
        for solver in SOLVERS:
            _write(console, solver, _summary(solver_class(solver)), max(map(len, SOLVERS)) + 2)
    elif name == "configs":
        _write(console, "Examples", ", ".join(example_configs()), _NAMES_COLUMN)
        _write(console, "Studies", ", ".join(study_configs()), _NAMES_COLUMN)
    else:
        known = [*SOLVERS, *SUITES, "solvers", "configs"]
        raise InputError(f"there is no solver or suite '{only}'. {suggest(only, known)}")


def _overview(console: Console) -> None:
    suites = [name for name in SUITES if suite_class(name)().functions()]
    starters = [name for name in example_configs() if name.startswith(_STARTERS)]
    sections = (
        ("Solvers", SOLVERS, "'list solvers' says what each is, and 'list coa' gives its parameters."),
        ("Suites", suites, "'list bbob' gives its functions and options."),
        ("Configs", starters, "'init quick' writes one here, and 'list configs' names more."),
        ("Studies", [study.name for study in STUDIES], "'replicate thesis' repeats a paper's experiment."),
    )
    for heading, names, hint in sections:
        _write(console, heading, ", ".join(names), _NAMES_COLUMN)
        _write(console, "", hint, _NAMES_COLUMN)
        console.print()


def _summary(kind: type[Options]) -> str:
    return (kind.__doc__ or "").partition("\n")[0]


def _solver(console: Console, name: str) -> None:
    _describe(console, name, solver := solver_class(name)())
    if solver.presets:
        _write(console, "  preset", _one_of(list(solver.presets)), _TEXT_COLUMN)


def _suite(console: Console, name: str) -> None:
    _describe(console, name, suite := suite_class(name)())
    _write(console, " ", ", ".join(f"F{f.number}\xa0{f.name}" for f in suite.functions().values()), 2)


def _describe(console: Console, name: str, defaults: Options) -> None:
    console.print(f"{name}: {_summary(type(defaults))}", style="bold", soft_wrap=False)
    for key, value in defaults.model_dump(mode="json").items():
        shown = "unset" if value is None else value_text(value)
        field = type(defaults).model_fields[key]
        words = _words(field.annotation)
        _write(console, f"  {key} = {shown}", f"{field.description or ''} {_one_of(words)}", _TEXT_COLUMN)


def _words(annotation: object) -> list[str]:
    """Return the values of each `Literal` in it."""
    return (
        [annotation] if isinstance(annotation, str) else [w for a in get_args(annotation) for w in _words(a)]
    )


def _write(console: Console, head: str, text: str, indent: int) -> None:
    width, first = max(min(console.width, 120), indent + 20), f"{head} ".ljust(indent)
    wrapped = textwrap.fill(text, width, initial_indent=first, subsequent_indent=" " * indent)
    console.print(wrapped or head)


def _one_of(words: list[str]) -> str:
    return f"Values: {', '.join(words)}." if words else ""
