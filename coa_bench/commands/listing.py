"""`list`: the solvers, suites and bundled configs."""

import json
import re
import textwrap

from rich.console import Console

from coa_bench.config.bundled import bundled_names
from coa_bench.options import Options
from coa_bench.problems import SUITES, suite_class
from coa_bench.solvers import SOLVERS, solver_class


def list_everything(console: Console) -> None:
    def write(head: str, text: str, indent: int) -> None:
        width = max(min(console.width, 120), indent + 20)
        console.print(
            textwrap.fill(
                text, width, initial_indent=f"{head} ".ljust(indent), subsequent_indent=" " * indent
            )
        )

    def describe(name: str, defaults: Options) -> None:
        console.print(
            f"\n{name}: {(type(defaults).__doc__ or '').splitlines()[0]}", style="bold", soft_wrap=False
        )
        for key, value in defaults.model_dump(mode="json").items():
            shown = "unset" if value is None else json.dumps(value).replace('"', "")
            field = type(defaults).model_fields[key]
            words = re.findall(r"'(\w+)'", str(field.annotation))
            write(f"  {key} = {shown}", f"{field.description} {_one_of(words)}", 34)

    console.print("SOLVERS, with their params and defaults")
    for name in SOLVERS:
        describe(name, solver := solver_class(name)())
        if solver.presets:
            write("  preset", _one_of(list(solver.presets)), 34)
    console.print("\nSUITES, with their options and functions")
    for name in SUITES:
        suite = suite_class(name)()
        if functions := suite.functions().values():
            describe(name, suite)
            write(" ", ", ".join(f"F{function.number}\xa0{function.name}" for function in functions), 2)
    console.print("\nCONFIGS, for 'init'\n")
    write(" ", ", ".join(bundled_names()), 2)


def _one_of(words: list[str]) -> str:
    return f"Values: {', '.join(words)}." if words else ""
