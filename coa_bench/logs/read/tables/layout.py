"""Which numbers of a table are runs. A row or column is understood, refused, or named as not read."""

import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from coa_bench.logs.read.hints import hints
from coa_bench.logs.read.logfile import FileError, LogFile
from coa_bench.logs.read.numerals import is_number
from coa_bench.logs.read.tables import vocabulary as words
from coa_bench.logs.read.tables.columns import Columns, column_names
from coa_bench.logs.read.tables.other_programs import Row
from coa_bench.logs.read.tables.sheet import Sheet
from coa_bench.problems.suite import name_key
from coa_bench.support.phrases import listing
from coa_bench.support.safe_text import NOT_UTF8, UNDECODED

_GROUPING = ("algorithm", "suite", "function", "dimension", "instance")
_NO_RUNS = "and tests need runs. Give each run's result."
_NO_RESULTS = "it has no column 'error' or 'value'", "Call the column of results so."


class TableRun(NamedTuple):
    line: int
    fields: dict[str, str]  # by role; a wide table's header has given one of them


class Layout:
    def __init__(self, file: LogFile, sheet: Sheet, given: Columns, remark: Callable[[str], None]) -> None:
        self._file, self._sheet, self._given, self._remark = file, sheet, given, remark
        self._columns = columns = sheet.columns
        self._keys = {
            place: name_key(name)
            for place, name in enumerate(sheet.header)
            if place not in columns.values() and (name or any(row[place] for _, row in sheet.rows))
        }
        self.is_long = bool({"error", "value"} & columns.keys())
        self.across, self._places = self._stated_across()  # what a wide table's columns stand for, and which
        if "function" not in columns and self.across != "function":
            raise self._unclear("it has no column 'function'", "Add one.")
        self._rows = self._without_statistics()
        groups: defaultdict[tuple[str, ...], list[list[str]]] = defaultdict(list)
        for _, row in self._rows:
            groups[self._group(row)].append(row)
        self._groups = [rows for rows in groups.values() if len(rows) > 1]
        if not (self.is_long or self.across):
            self.across, self._places = self._wide()
        unread = [place for place in self._keys if place not in self._places]
        self._check_constraints(unread)
        self._check_checkpoints(unread)
        for place in unread:
            self._check_unread(place)
        if unread:
            noun = "columns" if len(unread) > 1 else "column"
            remark(f"Not read: the {noun} {listing(map(self._name, unread), 12)}.")

    def runs(self, measure: str) -> Iterator[TableRun]:
        """Yield the table's runs. `measure` is the role of a wide table's numbers."""
        for line, row in self._rows:
            fields = {role: row[place] for role, place in self._columns.items()}
            if self.is_long:
                yield TableRun(line, fields)
            for place in self._places:
                yield TableRun(line, fields | {self.across: self._sheet.header[place], measure: row[place]})

    def _name(self, place: int) -> str:
        return f"'{column_names(self._sheet.header)[place]}'"

    def _unclear(self, cause: str, otherwise: str) -> FileError:
        """A refusal that shows the `--columns` that would read the table."""
        header = self._sheet.header
        if garbled := [name for name in header if UNDECODED in name]:
            return self._file.error(f"'{garbled[0]}' {NOT_UTF8}", self._sheet.line)
        wide = [] if self.across == "algorithm" and len(self._places) == 1 else self._places
        option = self._given.suggestion(header, [row for _, row in self._sheet.rows], wide)
        names = listing(map(self._name, range(len(header))), 12)
        remedy = f"If this says which is which, add: {option}" if option else otherwise
        return self._file.error(f"{cause}. Its columns are {names}. {remedy}")

    def _group(self, row: list[str]) -> tuple[str, ...]:
        return tuple(row[self._columns[role]] for role in _GROUPING if role in self._columns)

    def _without_statistics(self) -> list[Row]:
        """Return the rows of runs. A row of statistics may go only if it sums up runs above it."""
        columns, run = self._columns, self._columns.get("run")
        footers = [columns[role] for role in ("function", "algorithm") if role in columns]
        labels = [p for p, key in self._keys.items() if words.INDEX.fullmatch(key)]
        labels += [] if run is None else [run]
        others = [p for p, key in self._keys.items() if p not in labels and not words.ASIDE.fullmatch(key)]
        kept, left_out = [], []
        for line, row in self._sheet.rows:
            if run is not None and words.numbers_a_run(row[run]) and not self._is_total(row, footers):
                kept.append((line, row))
            elif found := [p for p in (*footers, *labels, *others) if words.is_statistic(row[p])]:
                left_out.append((line, row, found[0]))
            elif named := [row[p] for p in footers if words.ends_in_statistic(row[p])]:
                raise self._file.error(f"it has statistics ('{named[0]}'), {_NO_RUNS}", line)
            elif run is not None and any(map(is_number, row)):
                cause = f"'{row[run]}' is no run's number" if row[run] else "its run is empty"
                raise self._file.error(f"{cause}. Number it, or remove the row.", line)
            else:
                kept.append((line, row))
        with_runs = {self._group(row) for _, row in kept}
        for line, row, place in left_out:
            group = self._group(row)
            sums_up = place in footers and not re.search(r"\d", row[place])
            sums_up |= place in labels and (group in with_runs or not all(group))
            if not (sums_up and kept and kept[0][0] < line):
                cause = f"it has statistics ('{row[place]}' in the column {self._name(place)}), {_NO_RUNS}"
                raise self._file.error(cause, line)
        if left_out:
            names = dict.fromkeys(f"'{row[place]}'" for _, row, place in left_out)
            self._remark(f"Not read: the rows of statistics, {listing(names)}.")
        return kept

    def _is_total(self, row: list[str], footers: list[int]) -> bool:
        """Whether it is a last row such as `Total`, in which a spreadsheet adds up the runs' numbers too."""
        rows = self._sheet.rows
        return row is rows[-1][1] and any(
            words.is_statistic(row[p]) and sum(other[p] == row[p] for _, other in rows) == 1 for p in footers
        )

    def _stated_across(self) -> tuple[str, list[int]]:
        """Return the role and places of wide columns, by `--columns` or a header of F1, F2, …."""
        role, rows = self._given.across, self._sheet.rows
        if self.is_long:
            return "", []
        if role and role not in self._columns:
            named = [place for place, key in self._keys.items() if not words.INDEX.fullmatch(key)]
            return role, [place for place in named if any(is_number(row[place]) for _, row in rows)]
        places = [place for place in self._keys if words.numbered_function(self._sheet.header[place])]
        return ("function", places) if places and "function" not in self._columns else ("", [])

    def _wide(self) -> tuple[str, list[int]]:
        """What the columns beside `function` stand for, and which they are."""
        sheet, keys = self._sheet, self._keys
        if places := [place for place, key in keys.items() if words.RUN_COLUMN.fullmatch(key)]:
            bare = sorted(int(keys[place]) for place in places if keys[place].isdigit())
            if bare and (bare[0] > 1 or bare != list(range(bare[0], bare[0] + len(bare)))):
                raise self._file.error(
                    f"the columns {listing(bare)} may be dimensions or evaluations. If they are runs, call "
                    "them run1, run2, …; if not, give each number a row, with a column 'dimension'.",
                    sheet.line,
                )
            return "run", places
        places = [place for place in keys if self._may_be_algorithm(place)]
        names = [sheet.header[place] for place in places]
        statistics = words.statistics_among(names)
        is_result = any(words.RESULT.fullmatch(keys[place]) for place in places)
        has_runs = "run" in self._columns or bool(self._groups)
        if is_result or (has_runs and (statistics == names or "algorithm" in self._columns)):
            raise self._unclear(*_NO_RESULTS)
        if statistics:
            cause = f"it has statistics ({listing(statistics)}), {_NO_RUNS}"
            if statistics != names:
                cause += " If these are names of algorithms, add: --columns 'algorithm=*'"
        elif sized := [name for name in names if "dimension" in hints("", [("", name)])]:
            cause = f"'{sized[0]}' names a dimension. Give each a row, with a column 'dimension'."
        elif "algorithm" in self._columns or not places:
            raise self._unclear(*_NO_RESULTS)
        else:
            self._remark(f"Each of the columns {listing(names, 30)} is an algorithm.")
            return "algorithm", places
        raise self._file.error(cause, sheet.line)

    def _may_be_algorithm(self, place: int) -> bool:
        key, cells = self._keys[place], [row[place] for _, row in self._rows]
        fixed = (words.INDEX, words.TIME, words.PROGRESS, words.ASIDE, words.CONSTRAINT, words.DESCRIPTION)
        if any(form.fullmatch(key) for form in fixed) or any(key in n.split() for n in words.ROLES.values()):
            return False
        return any(is_number(cell) or re.match(r"[-+]?\.?\d", cell) for cell in cells)

    def _check_constraints(self, unread: list[int]) -> None:
        known = [self._columns[role] for role in ("violation", "feasible") if role in self._columns]
        if known and self.is_long:
            return
        for place in (*known, *unread):
            said = any("infeasible" in row[place].lower() for _, row in self._rows)
            if place in known or said or words.CONSTRAINT.fullmatch(self._keys[place]):
                raise self._file.error(
                    f"the column {self._name(place)} may mark infeasible runs. Give each run a row, with "
                    "'value' and 'violation' (0 if feasible) or 'feasible' (true or false); or remove it."
                )

    def _check_checkpoints(self, unread: list[int]) -> None:
        if "run" in self._columns:
            return
        places = [place for place in unread if words.PROGRESS.fullmatch(self._keys[place])]
        places += [self._columns["evaluations"]] if "evaluations" in self._columns else []
        moving = [place for place in places if self._differing(place)]
        moving += [p for p in unread if words.TIME.fullmatch(self._keys[p]) and self._always_rises(p)]
        if moving:
            raise self._file.error(
                f"the column {self._name(moving[0])} differs between rows of one algorithm and function, so "
                "they may be checkpoints of one run. Keep only each run's last row, and add a column 'run'."
            )

    def _check_unread(self, place: int) -> None:
        """Refuse to pass over a column that may part one algorithm's rows on a function into kinds."""
        key, name = self._keys[place], self._sheet.header[place]
        has_runs = "run" in self._columns
        if words.QUANTITY.fullmatch(key):
            self._check_quantity(place)
        if words.statistics_among([name]) and not words.TIME.fullmatch(key):
            if self.is_long and not (has_runs or self._groups or self._sheet.is_named or key == "rank"):
                raise self._file.error(f"it has statistics ({name}), {_NO_RUNS}", self._sheet.line)
            return
        if any(form.fullmatch(key) for form in (words.ASIDE, words.TIME, words.PROGRESS)):
            return
        texts = [row[place] for _, row in self._rows]
        if (words.INDEX.fullmatch(key) or self._sheet.is_named) and words.counts_up(texts):
            return
        differing = self._differing(place)
        are_numbers = all(map(is_number, differing))
        if has_runs or (self._sheet.is_named and are_numbers):
            parts_rows = self._is_a_factor(place, least=2 if has_runs else 1)
        else:
            parts_rows = True
        if differing and parts_rows:
            kinds = "dimensions or settings" if are_numbers else "algorithms"
            raise self._unclear(
                f"the column {self._name(place)} may name {kinds} ({listing(differing, 3)})",
                "Say which with --columns, or remove it. If the rows are runs, add a column 'run'.",
            )

    def _check_quantity(self, place: int) -> None:
        results = f"{words.ROLES['error']} {words.ROLES['value']} f".split()
        for line, row in self._rows:
            if row[place] and name_key(row[place]) not in results:
                raise self._file.error(
                    f"the column {self._name(place)} says that the row holds '{row[place]}'. Keep only rows "
                    "of final errors or values, and put any violations in a column 'violation'.",
                    line,
                )

    def _differing(self, place: int) -> list[str]:
        """Return a column's texts in the first group of rows that has several."""
        texts = (list(dict.fromkeys(row[place] for row in rows)) for rows in self._groups)
        return next((found for found in texts if len(found) > 1), [])

    def _is_a_factor(self, place: int, least: int) -> bool:
        """Whether every group has each of a column's texts equally often, and `least` times or more."""
        tallies = [Counter(row[place] for row in rows) for rows in self._groups]
        return all(
            tally.keys() == tallies[0].keys() and min(tally.values()) == max(tally.values()) >= least
            for tally in tallies
        )

    def _always_rises(self, place: int) -> bool:
        try:
            columns = [[float(row[place].replace(",", ".")) for row in rows] for rows in self._groups]
        except ValueError:
            return False
        steps = [a < b for column in columns for a, b in itertools.pairwise(column)]
        return len(steps) > 1 and all(steps)
