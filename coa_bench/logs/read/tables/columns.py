"""Which column of a table has which role: by `--columns`, or else by its name."""

import re
import shlex
from collections.abc import Mapping

from coa_bench.logs.read.numerals import is_number
from coa_bench.logs.read.tables import vocabulary as words
from coa_bench.problems.suite import name_key
from coa_bench.support.errors import InputError, suggest

_MEASURES = {"error", "value"}
_ACROSS = ("algorithm", "function", "run")


class Columns:
    """The user's choice, as `value=score,algorithm=method` or a dict. It holds for each table it fits.

    `algorithm=*` says that each column without a role is an algorithm; `function=*` and `run=*` likewise.
    """

    def __init__(self, given: Mapping[str, str] | str | None = None) -> None:
        if isinstance(given, str):
            pairs = [pair.partition("=")[::2] for pair in re.split(r",(?=[^,=]*=)", given)]
        else:
            pairs = list((given or {}).items())
        self.given: dict[str, str] = {}
        for role, name in ((str(role).strip().lower(), str(name).strip()) for role, name in pairs):
            if not name or role in self.given or name in self.given.values():
                raise InputError(
                    f"--columns needs one column of its own for '{role}', as in value=score,run=repeat."
                )
            if role not in words.ROLES:
                hint = f"Write {name}={role}." if name in words.ROLES else suggest(role, words.ROLES)
                raise InputError(f"--columns has no role '{role}'. {hint}")
            self.given[role] = name
        self.across = next((role for role in _ACROSS if self.given.get(role) == "*"), "")
        self._taken = {self.across}

    def _chosen(self, header: list[str]) -> dict[str, int]:
        names = [name.casefold() for name in column_names(header)]
        wanted = ((role, name.casefold()) for role, name in self.given.items())
        return {role: names.index(name) for role, name in wanted if name in names}

    def places(self, header: list[str]) -> dict[str, int]:
        """The place of each role that the header has."""
        chosen = self._chosen(header)
        keys = ["" if place in chosen.values() else name_key(name) for place, name in enumerate(header)]
        roles = words.ROLES.keys() - _MEASURES if chosen.keys() & _MEASURES else words.ROLES.keys()
        found = {role: [keys.index(n) for n in words.ROLES[role].split() if n in keys] for role in roles}
        return {role: found[role][0] for role in words.ROLES if found.get(role)} | chosen

    def take(self, header: list[str]) -> set[str]:
        """The given roles that this table has. They count as used."""
        roles = set(self._chosen(header))
        self._taken |= roles
        return roles

    def check_all_taken(self) -> None:
        for role, name in self.given.items():
            if role not in self._taken:
                raise InputError(f"no table has a column '{name}'. Correct {role}={name} in --columns.")

    def suggestion(self, header: list[str], rows: list[list[str]], wide: list[int]) -> str:
        """The `--columns` that would most likely read a refused table, or nothing. The user judges it.

        `wide` are the columns of results, if it has several.
        """
        names, known = column_names(header), self.places(header)
        keys = {p: name_key(name) for p, name in enumerate(names) if p not in (*known.values(), *wide)}
        texts = {p: found for p in keys if (found := [row[p] for row in rows if row[p]])}
        free = [p for p in texts if not (words.TIME.fullmatch(keys[p]) or words.ASIDE.fullmatch(keys[p]))]
        numeric = [p for p in free if 2 * sum(map(is_number, texts[p])) > len(texts[p])]
        whole = [p for p in numeric if all(map(str.isdecimal, texts[p]))]
        worded = [p for p in free if p not in numeric]

        def called(pattern: str, places: list[int]) -> list[int]:
            return [place for place in places if re.search(pattern, keys[place])]

        results = called(rf"^{words.RESULT.pattern}$", numeric) + called("best|final|err|val|fit", numeric)
        fractions = [place for place in numeric if place not in whole]
        numbered = [place for place in worded if all(map(words.numbered_function, texts[place]))]
        counters = [place for place in whole if words.counts_up(texts[place])]
        likely = {
            "value": [] if wide or known.keys() & _MEASURES else results + fractions + numeric[::-1],
            "function": numbered + called("f[ucn]|prob|bench|task|test|case", free) + worded[::-1],
            "algorithm": called("alg|opt|meth|solv", worded) + worded,
            "run": called("run|rep|seed|trial", free) + counters,
            "dimension": called("dim|size|var|^n$|^column", whole),
        }
        if wide and "function" not in known:
            del likely["function"]
        elif not (known.keys() & {"function", *_MEASURES} or likely["function"]) and len(numeric) > 1:
            return "--columns 'function=*'"
        chosen = self._chosen(header)
        for role, places in likely.items():
            if role not in known and (left := [place for place in places if place not in chosen.values()]):
                chosen[role] = left[0]
        if chosen == self._chosen(header):
            return ""
        return "--columns " + shlex.quote(",".join(f"{role}={names[p]}" for role, p in chosen.items()))


def column_names(header: list[str]) -> list[str]:
    """Return the columns' names, with `column1` for a first column that has none."""
    return [name or f"column{place}" for place, name in enumerate(header, 1)]
