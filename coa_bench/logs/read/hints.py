"""What a file of final values leaves unsaid, from the words before its path, in its title or in its name."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from coa_bench.problems import SUITES

_OURS = "|".join(sorted(SUITES.keys() - {"custom"}, key=len, reverse=True))
_PATTERNS = {
    kind: re.compile(rf"(?<![a-z0-9])(?:{pattern})(?![a-z0-9])", re.IGNORECASE)
    for kind, pattern in {
        "suite": rf"ma-bbob|bbob-[a-z]+(?<=noisy)|{_OURS}|cec[ _'-]?(?:20)?[0-3]\d",
        "measure": r"errors?|values?",
        "direction": r"m(?:ax|in)(?:imi[sz](?:ed?|ation))?",
        "dimension": r"[1-9]\d{0,4}-?d|d(?:im)? ?=? ?[1-9]\d{0,4}",
    }.items()
}
_FILLERS = re.compile(r"(?<![a-z0-9])(?:final|results?)(?![a-z0-9])", re.IGNORECASE)
_GIVEN = "the words before its path"


class Hint(NamedTuple):
    word: str
    place: str


def split_source(source: Path) -> tuple[str, Path]:
    """Split `cec2017,errors:results.csv` into its words and its path. A path that exists stays whole."""
    words, colon, path = str(source).partition(":")
    known = all(any(form.fullmatch(word) for form in _PATTERNS.values()) for word in words.split(","))
    if colon and known and not os.path.exists(source):  # noqa: PTH110
        return words, Path(os.path.expanduser(path))  # noqa: PTH111
    return "", source


def hints(given: str, places: Iterable[tuple[str, str]]) -> dict[str, Hint]:
    """Return each kind's hint from the first place, a description and a text, that names just one."""
    found: dict[str, Hint] = {}
    for order, (place, text) in enumerate([(_GIVEN, given), *places]):
        for kind, pattern in _PATTERNS.items():
            words = {_plain(kind, word.lower()) for word in pattern.findall(text)}
            if kind == "measure" and "error" in words:  # as in "error values"
                words = {"error"}
            if kind == "direction" and order > 0:  # in a title, max is as likely that of evaluations
                words &= {_plain(kind, word) for word in re.findall("m(?:ax|in)imi[sz]", text.lower())}
            if len(words) == 1:
                found.setdefault(kind, Hint(words.pop(), place))
    return found


def _plain(kind: str, word: str) -> str:
    if kind == "suite":
        return word if word in SUITES or not word.startswith("cec") else f"cec20{word[-2:]}"
    if kind == "dimension":
        return re.sub(r"\D", "", word)
    return word.removesuffix("s") if kind == "measure" else word[:3]


def label_in(stem: str) -> str:
    """Return the algorithm in a file's name: jso, of jso_cec2017_final_errors."""
    rest = stem
    for pattern in (_PATTERNS["suite"], _PATTERNS["measure"], _PATTERNS["dimension"], _FILLERS):
        rest = pattern.sub("", rest)
    return re.sub(r"([_ -])[_ -]+", r"\1", rest).strip("_ -") or stem
