"""Numbers as people and spreadsheets write them."""

import re
from collections.abc import Iterable

from coa_bench.logs.read.logfile import LogFile
from coa_bench.support.safe_text import printable

Field = tuple[int, str]  # a line's number, and a text on it

_SPELLINGS = str.maketrans({"−": "-", "–": "-", "∞": "inf", "\xa0": " ", "\u202f": " ", "’": " ", "'": " "})
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # 1.234 is a little over one, or over a thousand


def _form(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[{group} ]\d{{3}})+|\d+"
    number = rf"(?:(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[+-]?\d+)?"
    return re.compile(rf"[+-]?(?:{number}|inf(?:inity)?|nan)", re.IGNORECASE)


_FORMS = {".": _form(".", ","), ",": _form(",", ".")}


def is_number(text: str) -> bool:
    return any(form.fullmatch(text.translate(_SPELLINGS)) for form in _FORMS.values())


class Numerals:
    """Reads a file's numbers, which share one decimal mark. `points` says that it is no comma."""

    def __init__(self, file: LogFile, fields: Iterable[Field], points: bool) -> None:
        self._file = file
        shown: dict[str, Field] = {}
        unsure: list[Field] = []
        for line, text in fields:
            plain = text.translate(_SPELLINGS)
            if _EITHER.fullmatch(plain):
                if "," in text or not points:
                    unsure.append((line, text))
            elif len(marks := [mark for mark, form in _FORMS.items() if form.fullmatch(plain)]) == 1:
                shown.setdefault(marks[0], (line, text))
        if len(shown) > 1:
            (first, one), (line, other) = sorted(shown.values())
            raise file.error(
                f"'{other}' has another decimal mark than '{one}' in line {first}. Use one throughout.", line
            )
        if unsure and not shown:
            line, text = unsure[0]
            raise file.error(
                f"'{text}' may have three decimals or be in the thousands, and no other number shows which. "
                f"Write it as {text}0 or as {re.sub('[.,]', '', text)}, and the others alike.",
                line,
            )
        self._mark = next(iter(shown), ".")

    def number(self, text: str, line: int) -> float:
        plain = text.translate(_SPELLINGS)
        if not _FORMS[self._mark].fullmatch(plain):
            raise self._file.error(f"'{printable(text[:40])}' is not a number. Correct it.", line)
        return float(re.sub("[, ]" if self._mark == "." else "[. ]", "", plain).replace(",", "."))

    def count(self, text: str, line: int, what: str, least: int = 0) -> int:
        if _EITHER.fullmatch(text) and self._mark in text:
            raise self._file.error(f"the {what} '{text}' has the decimal mark. Write only its digits.", line)
        number = self.number(text, line) if is_number(text) else -1.0
        if not (least <= number < 1e15 and number.is_integer()):
            raise self._file.error(
                f"the {what} '{printable(text[:40])}' should be a whole number from {least}. Correct it.",
                line,
            )
        return int(number)
