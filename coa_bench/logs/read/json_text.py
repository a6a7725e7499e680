"""The content of an IOH index. `ioh` escapes no text and writes `inf` and `nan`, so it is not always JSON."""

import json
import re
from typing import Annotated, Any

from pydantic import BaseModel, Field, ValidationError

from coa_bench.logs.read.logfile import MAX_COUNT, LogFile

Count = Annotated[int, Field(ge=0, le=MAX_COUNT)]

_IOH_LAYOUT = re.compile(r'"maximization": (true|false), \r?\n\t"algorithm": \{"name": "')
_LINE_END = r",[ ]?\r?\n\t"
_TEXTS = re.compile(rf'("(?:suite|function_name|path)": )"(.*?)"(?={_LINE_END})')
_ALGORITHM = re.compile(rf'"algorithm": \{{"name": "(.*?)", "info": "(.*?)"\}}(?={_LINE_END}")', re.DOTALL)
_ATTRIBUTES = re.compile(rf'"experiment_attributes": \[\{{"(.*?)"\}}\](?={_LINE_END}")', re.DOTALL)
_NOT_FINITE = re.compile(r"(?:(?<=: )|(?<=, )|(?<=\[))(-?)(inf|nan)(?:\(ind\))?(?=[,\]}])")
_STRING = re.compile(r'"(?:[^"\\\n]|\\.)*"')
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|.)")


class Best(BaseModel):
    evals: Count = 0
    y: float | None = None
    x: list[float | None] = []


class IndexRun(BaseModel):
    instance: Annotated[int, Field(ge=-MAX_COUNT, le=MAX_COUNT)]
    evals: Count
    best: Best = Best()
    cut_short_after: Count | None = None  # in our own logs
    # Those of a real problem also have these:
    optimum: float | None = None
    violation: float | None = None
    constraints: list[float] = []


class Scenario(BaseModel):
    dimension: Annotated[Count, Field(gt=0)]
    path: str
    runs: list[IndexRun]


class IndexAlgorithm(BaseModel):
    name: str
    info: str = ""


class Index(BaseModel):
    version: str = ""
    suite: str = ""
    function_id: Annotated[int, Field(ge=-MAX_COUNT, le=MAX_COUNT)]
    function_name: str = ""
    maximization: bool
    algorithm: IndexAlgorithm
    experiment_attributes: list[dict[str, Any]] | dict[str, Any] = []
    attributes: list[str] = ["evaluations", "raw_y"]
    scenarios: list[Scenario]
    coordinates: list[str] | None = None  # in our own logs of a real problem: any names

    @property
    def is_ours(self) -> bool:
        return self.algorithm.info == "coa_bench"

    def settings(self) -> dict[str, Any]:
        given = self.experiment_attributes
        return given if isinstance(given, dict) else {k: v for pair in given for k, v in pair.items()}


def parse(text: str, file: LogFile) -> Index:
    if not text.strip():
        raise file.error("it is empty, as when ioh is stopped while writing it. Remove it, or run it again.")
    try:
        content = json.loads(_as_json(text), strict=False)
    except json.JSONDecodeError as error:
        raise file.error(f"it is not valid JSON ({error.msg}). Restore the file.", error.lineno) from None
    except (RecursionError, ValueError):
        raise file.error("it is not an IOH index. Restore or remove the file.") from None
    try:
        index = Index.model_validate(content)
    except ValidationError as error:
        first = error.errors()[0]
        where = ".".join(map(str, first["loc"])) or "the index"
        raise file.error(f"{where}: {first['msg'].lower()}. Restore the file.") from None
    if index.attributes[:1] != ["evaluations"] or "raw_y" not in index.attributes:
        raise file.error("it has no columns 'evaluations' and 'raw_y'. Log with ioh's Analyzer.")
    return index


def _as_json(text: str) -> str:
    if _IOH_LAYOUT.search(text):
        text = _TEXTS.sub(lambda found: found[1] + json.dumps(found[2]), text)
        text = _ALGORITHM.sub(
            lambda found: '"algorithm": ' + json.dumps({"name": found[1], "info": found[2]}), text, 1
        )
        text = _ATTRIBUTES.sub(_quoted_attributes, text, 1)
    elif "\\" in text:
        text = _STRING.sub(_with_backslashes, text)
    head, key, runs = text.rpartition('"scenarios":')
    if "inf" in runs or "nan" in runs:
        runs = _NOT_FINITE.sub(lambda found: f"{found[1]}Infinity" if found[2] == "inf" else "NaN", runs)
    return head + key + runs


def _quoted_attributes(found: re.Match[str]) -> str:
    pairs = (pair.partition('": "') for pair in found[1].split('"}, {"'))
    return '"experiment_attributes": ' + json.dumps({key: value for key, _, value in pairs})


def _with_backslashes(string: re.Match[str]) -> str:
    """Escape a label's backslashes. In a merged index, the `\\t` of `$\\theta$` passes for a tab."""
    escapes = '"\\/' if "$" in string[0] else '"\\/nrt'
    return _ESCAPE.sub(
        lambda found: found[0] if len(found[1]) > 1 or found[1] in escapes else f"\\{found[0]}", string[0]
    )
