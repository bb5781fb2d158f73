"""Which row is the header, and which fields its columns could hold.

Where a table may have several columns of a kind, such a candidate has details after a colon, as
`runs_on:2` has, and the word before the colon is its base. A layout has no such names.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from cwenv.support.errors import printable, suggest
from cwenv.tables.cells.text import MAX_NAME, header_key, without_remark
from cwenv.tables.columns import column_letters
from cwenv.tables.infer.draft import Draft, base_of
from cwenv.tables.infer.words import Vocabulary
from cwenv.tables.layout import LISTS, Layout

AM_OR_PM = "am or pm"  # a candidate of any table

_HEADER_WITHIN = 100
_CANDIDATES_ONLY = ("time", "year", "month", "day", "engineer_id", "first_name", "last_name")


@dataclass(frozen=True)
class Kind:
    """A kind of table."""

    name: str
    what: str  # its rows, in the plural
    usual: Mapping[str, str]  # each field's usual other headers, apart by spaces, the best first
    needs: Sequence[Sequence[str]]  # a table must have one base from each group
    max_rows: int
    choose_columns: Callable[[Draft], None] = lambda draft: None  # unless a layout names them
    choose_formats: Callable[[Draft], None] = lambda draft: None
    words: Mapping[str, Vocabulary] = field(default_factory=dict)  # by field
    other_fields: Sequence[str] = ()  # those with no usual header
    # For headers that follow a pattern: gives the candidate of one that is not among the usual.
    recognise: Callable[[str], str | None] = lambda header: None
    # The candidates with details that --column can name, by the name that users give.
    choices: Mapping[str, str] = field(default_factory=dict)
    public_name: Callable[[str], str] = base_of  # what --column calls a candidate
    repeated: Sequence[str] = ()  # bases that may come twice, as weekdays do in a fortnight
    padding: str = ""  # a pattern for words that add nothing to a header
    bearing: str = ""  # a pattern for words in a header that may bear on the result
    sheet: str = ""  # the sheet of a workbook to try first

    @cached_property
    def fields(self) -> list[str]:
        """Those that a layout may have, beside the days of a grid."""
        return [name for name in (*self.usual, *self.other_fields) if name not in _CANDIDATES_ONLY]

    @cached_property
    def _by_key(self) -> dict[str, str]:
        usual = self.usual.items()
        return {header_key(key): name for name, keys in usual for key in (name, *keys.split())}

    def candidate(self, header: str) -> str | None:
        if not header or len(header) > MAX_NAME:
            return None
        found = self._by_key.get(header_key(header)) or self.recognise(header)
        key = header_key(without_remark(header))
        found = found or self._by_key.get(key) or self.numbered(header)
        return found or self._by_key.get(re.sub(self.padding, "", key))

    def numbered(self, header: str) -> str | None:
        """The field of a header such as 'Rest day 2'."""
        key = header_key(header)
        name = self._by_key.get(key.rstrip("0123456789")) if key[-1:].isdigit() else None
        return name if name in LISTS else None


class Header:
    """One row, tried as the header. `given` is a saved layout, or holds the `--column` choices."""

    def __init__(self, row: Sequence[str], number: int, kind: Kind, given: Layout) -> None:
        self.cells = [cell.strip() for cell in row]
        self.number = number  # of its last row, from 1
        self.kind = kind
        self.given = given
        self.matches: dict[str, list[int]] = {}
        self.absent: list[str] = []  # headers that are named, and are not here
        for name, headers in given.columns.items():
            self.absent += [header for header in headers if not self._named(header)]
            if columns := [column for header in headers for column in self._named(header)]:
                self.matches[name] = columns
        self.set_aside = {column for header in given.unread for column in self._named(header)}
        taken = {column for columns in self.matches.values() for column in columns}
        for column, cell in enumerate(self.cells):
            if column in taken or not (found := self.candidate(cell)):
                continue
            names = (kind.public_name(found), "duration" if base_of(found) == "length" else "")
            if found in given.columns or any(given.columns.get(name) == () for name in names):
                self.set_aside.add(column)
            elif found in (*kind.repeated, AM_OR_PM):
                self.matches[f"{found}:{column}"] = [column]
            else:
                self.matches.setdefault(found, []).append(column)

    def candidate(self, header: str) -> str | None:
        """A saved layout names every column but the dates of a grid, which move on."""
        if not self.given.source:
            is_half = header_key(header).endswith("ampm")
            return self.kind.candidate(header) or (AM_OR_PM if is_half else None)
        is_dated = self.given.formats.get("grid") == "dates" and header not in self.given.unread
        return "on_date" if is_dated and self.kind.candidate(header) == "on_date" else None

    @cached_property
    def labels(self) -> list[str]:
        """What a layout calls each column."""
        seen: Counter[str] = Counter()
        labels = []
        for column, cell in enumerate(self.cells):
            label = cell or f"column {column_letters(column)}"
            seen[label] += 1
            labels.append(label if seen[label] == 1 else f"{label} #{seen[label]}")
        return labels

    @property
    def score(self) -> tuple[int, int]:
        """Higher for a row that is more like the header."""
        return len(self.matches), len({cell for cell in self.cells if cell[:1].isalpha()})

    @property
    def missing(self) -> list[str]:
        """What the table needs and has no column for, as `--column` would name it."""
        bases = set(map(base_of, self.matches))
        return [self.kind.public_name(g[0]) for g in self.kind.needs if bases.isdisjoint(g)]

    @property
    def fits(self) -> bool:
        return not self.absent and not self.missing

    def lack(self) -> str:
        """What keeps this row from being the header, and the mend."""
        headers = [printable(cell[:40]) for cell in self.cells if cell]
        saved = self.given.source
        if self.absent and saved:
            known = self.set_aside.union(*self.matches.values())
            new = [repr(cell[:40]) for c, cell in enumerate(self.cells) if cell and c not in known]
            return (
                f"the layout {saved} reads {', '.join(map(repr, self.absent))}, and no column is "
                f"headed so. {'New here: ' + ', '.join(new[:12]) + '. ' if new else ''}"
                "Change the header in the file or in the layout."
            )
        if self.absent:
            return f"no column is headed {self.absent[0]!r}. {suggest(self.absent[0], headers)}"
        missing = self.missing
        if saved:
            return f"the layout {saved} names no column for {', '.join(missing)}. Add to [columns]."
        mend = f"with --column {missing[0]}=HEADER" if self.kind.choices else "in a layout"
        return (
            f"found no column for {', '.join(missing)} among the headers "
            f"{', '.join(headers[:30])}. Head a column {missing[0]!r}, or name yours {mend}."
        )

    def _named(self, header: str) -> list[int]:
        key = header_key(header)
        for texts in (self.labels, self.cells) if self.given.source else (self.cells, self.labels):
            if exact := [c for c, text in enumerate(texts) if text == header.strip()]:
                return exact
        alike = [c for c, label in enumerate(self.labels) if key and header_key(label) == key]
        return alike if len(alike) == 1 or not self.given.source else []


def find_header(
    rows: list[list[str]], more: Iterator[list[str]], kind: Kind, given: Layout
) -> Header:
    """The first row, or two rows together, with every needed column. Else the nearest miss.

    `rows` are the first ones, and grow from `more` as far as is needed.
    """
    best = Header([], 0, kind, given)
    for number in (*[given.header_row] * bool(given.header_row), *range(1, _HEADER_WITHIN + 1)):
        rows += islice(more, max(0, number + 1 - len(rows)))
        if len(rows) < number:
            continue
        header = Header(rows[number - 1], number, kind, given)
        is_whole = header.fits and (given.source or len(header.matches) >= len(rows[-1]))
        if len(rows) > number and not is_whole:
            lower = Header(rows[number], number + 1, kind, given)
            both = Header(_stacked(header, lower), number + 1, kind, given)
            alone = [len(row.matches) for row in (header, lower) if row.fits]
            if both.fits and len(both.matches) > max(alone, default=0):
                header = both
        if header.fits:
            return header
        if header.score > best.score or not any(best.cells):
            best = header
    return best


def _stacked(upper: Header, lower: Header) -> list[str]:
    """One header out of two rows, such as 'Planned' over 'Dep' and 'Arr'."""
    named = {header for headers in upper.given.columns.values() for header in headers}

    def is_known(header: str) -> bool:
        return header in named or header in upper.given.unread or bool(upper.kind.candidate(header))

    cells = []
    above = ""
    for column in range(max(len(upper.cells), len(lower.cells))):
        own, below = ("".join(row.cells[column : column + 1]) for row in (upper, lower))
        above = own or above  # a heading stands for the blank cells to its right too
        both = f"{above} {below}".strip()
        if not below or below == own:
            cells.append(own)
        else:
            cells.append(both if is_known(both) or not is_known(below) else below)
    return cells
