"""Which column holds which field.

A field is a word, such as `origin`. Where a table may have several columns of a kind, the field
has details after a colon, such as `weekday:2`, and the word before the colon is its base.
"""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from cwenv.support.errors import InputError, printable, suggest

HALF = "am or pm"  # a field of any table

_MAX_HEADER = 200
_REMARK = re.compile(r"[(\[][^()\[\]]*[)\]]\W*$")


def header_key(header: str) -> str:
    """A header without its case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", header[:_MAX_HEADER]).casefold())


def without_remark(header: str) -> str:
    """'Run time (hh:mm)' is 'Run time '."""
    return _REMARK.sub("", header[:_MAX_HEADER])


def base_of(name: str) -> str:
    return name.partition(":")[0]


@dataclass(frozen=True)
class Layout:
    """A kind of table."""

    what: str  # its rows, in the plural
    fields: Mapping[str, str]  # each field's usual other headers, apart by spaces
    needs: Sequence[Sequence[str]]  # a table must have one base from each group
    max_rows: int
    has_column_option: bool = True
    # For headers that follow a pattern: gives the field of one that is not among the usual.
    recognise: Callable[[str], str | None] | None = None
    # The fields with details that --column can name, by the name that users give.
    choices: Mapping[str, str] = field(default_factory=dict)
    public_name: Callable[[str], str] = base_of  # what --column calls a field
    ranked: Sequence[str] = ()  # of two columns for one of these, the earlier usual header wins
    repeated: Sequence[str] = ()  # bases that may come twice, as weekdays do in a fortnight
    listed: Sequence[str] = ()  # fields whose lists may be spread over numbered columns
    bearing: str = ""  # a pattern for words in a header that may bear on the result
    sheet: str = ""  # the sheet of a workbook to try first

    @cached_property
    def field_by_key(self) -> dict[str, str]:
        return {
            header_key(header): name
            for name, usual in self.fields.items()
            for header in (name, *usual.split())
        }

    def field_of(self, header: str) -> str | None:
        if not header or len(header) > _MAX_HEADER:
            return None
        found = self.field_by_key.get(header_key(header))
        found = found or (self.recognise(header) if self.recognise else None)
        found = found or self.field_by_key.get(header_key(without_remark(header)))
        return found or self.numbered_field(header)

    def numbered_field(self, header: str) -> str | None:
        """The field of a header such as 'Rest day 2'."""
        key = header_key(header)
        name = self.field_by_key.get(key.rstrip("0123456789")) if key[-1:].isdigit() else None
        return name if name in self.listed else None


class Header:
    """One row, tried as the header of a table. `chosen` holds the user's own `--column` choices."""

    def __init__(self, row: Sequence[str], layout: Layout, chosen: Mapping[str, str]) -> None:
        self.cells = [cell.strip() for cell in row]
        self.layout = layout
        self.chosen = {
            layout.choices.get(name, name): text for name, text in chosen.items() if text
        }
        self.matches = {name: self._named(text) for name, text in self.chosen.items()}
        self.set_aside: set[int] = set()  # columns that the user has said not to read
        taken = {column for columns in self.matches.values() for column in columns}
        for column, cell in enumerate(self.cells):
            name = layout.field_of(cell)
            if not name and header_key(cell).endswith("ampm"):
                name = f"{HALF}:{column}"
            if not name or column in taken:
                continue
            if name in self.chosen or chosen.get(layout.public_name(name)) == "":
                self.set_aside.add(column)
            elif base_of(name) in layout.repeated:
                self.matches[f"{name}:{column}"] = [column]
            else:
                self.matches.setdefault(name, []).append(column)

    @property
    def score(self) -> tuple[int, int]:
        """Higher for a row that is more like the header."""
        return sum(map(bool, self.matches.values())), min(2, sum(map(bool, self.cells)))

    @property
    def missing(self) -> list[str]:
        """What the table needs and has no column for, as `--column` would name it."""
        bases = set(map(base_of, self.matches))
        groups = [group for group in self.layout.needs if bases.isdisjoint(group)]
        return [self.layout.public_name(group[0]) for group in groups]

    @property
    def lack(self) -> str | None:
        """What keeps this row from being the header, and the mend."""
        headers = [printable(cell[:40]) for cell in self.cells if cell]
        for name, columns in self.matches.items():
            if not columns:
                header = self.chosen[name]
                return f"no column is headed {header!r}. {suggest(header, headers)}"
        if not (missing := self.missing):
            return None
        option = f", or name yours with --column {missing[0]}=HEADER"
        return (
            f"found no column for {', '.join(missing)} among the headers "
            f"{', '.join(headers[:30])}. Head a column {missing[0]!r}"
            f"{option if self.layout.has_column_option else ''}."
        )

    def _named(self, header: str) -> list[int]:
        exact = [c for c, cell in enumerate(self.cells) if cell == header.strip()]
        key = header_key(header)
        return exact or [c for c, cell in enumerate(self.cells) if key and header_key(cell) == key]


def stacked(upper: Sequence[str], lower: Sequence[str], layout: Layout) -> list[str]:
    """One header out of two rows, such as 'Planned' over 'Dep' and 'Arr'."""
    cells = []
    above = ""
    for column in range(max(len(upper), len(lower))):
        own = upper[column].strip() if column < len(upper) else ""
        below = lower[column].strip() if column < len(lower) else ""
        # A heading stands for the blank cells to its right too.
        above = own or above
        both = f"{above} {below}".strip()
        if not below or below == own:
            cells.append(own)
        elif layout.field_of(both) or not layout.field_of(below):
            cells.append(both)
        else:
            cells.append(below)
    return cells


def checked_choices(columns: Mapping[str, str] | None, layout: Layout) -> dict[str, str]:
    """The user's `--column` choices by field. An empty header leaves the field unread."""
    names = [*layout.fields, *layout.choices]
    by_key = {header_key(name): name for name in names}
    for name in columns or {}:
        if header_key(name) not in by_key:
            raise InputError(
                f"--column: a table of {layout.what} has no field {name!r}. {suggest(name, names)}"
            )
    return {by_key[header_key(name)]: header for name, header in (columns or {}).items()}
