"""Lists, counts and ranges as parts of an English sentence."""

import json
from collections.abc import Iterable


def listing(items: Iterable[object], most: int = 6) -> str:
    """Join items as in "a, b and c". Past `most` of them, the rest are counted."""
    words = [str(item) for item in items]
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, as in "1 run" and "2,000 runs"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def span(values: Iterable[float], form: str = ",") -> str:
    """Return the least and the greatest value as in "2 to 40", or one if they read the same."""
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(format(value, form) for value in (ordered[0], ordered[-1])))


def value_text(value: object) -> str:
    """Return a parameter's value as one would write it in a config."""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False).replace('"', "")


def ranges(numbers: Iterable[int]) -> str:
    """Return whole numbers as in "1-3, 7", cut short after eight ranges."""
    stretches: list[list[int]] = []
    for number in sorted(set(numbers)):
        if stretches and stretches[-1][1] == number - 1:
            stretches[-1][1] = number
        else:
            stretches.append([number, number])
    parts = [str(first) if first == last else f"{first}-{last}" for first, last in stretches]
    return ", ".join(parts if len(parts) <= 8 else [*parts[:8], "…"])
