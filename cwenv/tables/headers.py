"""Which column holds which field."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from cwenv.support.errors import InputError, printable, suggest


def header_key(header: str) -> str:
    """A header without its case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", header[:200]).casefold())


@dataclass(frozen=True)
class Layout:
    """A kind of table.

    `fields` gives each field its usual other headers, apart by spaces. A table must have one
    field from each group in `needs`.
    """

    what: str
    fields: Mapping[str, str]
    needs: Sequence[Sequence[str]]
    max_rows: int
    has_column_option: bool = True

    @cached_property
    def field_by_key(self) -> dict[str, str]:
        return {
            header_key(header): field
            for field, usual in self.fields.items()
            for header in (field, *usual.split())
        }


class Header:
    """One row, tried as the header of a table. `chosen` holds the user's own `--column` choices."""

    def __init__(self, row: Sequence[str], layout: Layout, chosen: Mapping[str, str]) -> None:
        self.cells = [cell.strip() for cell in row]
        self.layout = layout
        self.chosen = chosen
        self.matches = {field: self._named(header) for field, header in chosen.items() if header}
        taken = {column for columns in self.matches.values() for column in columns}
        for column, cell in enumerate(self.cells):
            field = cell and self._field_of(cell)
            if field and field not in chosen and column not in taken:
                self.matches.setdefault(field, []).append(column)

    @property
    def score(self) -> tuple[int, int]:
        """Higher for a row that is more like the header."""
        return sum(map(bool, self.matches.values())), min(2, sum(map(bool, self.cells)))

    @property
    def lack(self) -> str | None:
        """What keeps this row from being the header, and the mend."""
        headers = [printable(cell[:40]) for cell in self.cells if cell]
        for field, columns in self.matches.items():
            if not columns:
                header = self.chosen[field]
                return f"no column is headed {header!r}. {suggest(header, headers)}"
        missing = [group[0] for group in self.layout.needs if self.matches.keys().isdisjoint(group)]
        if not missing:
            return None
        option = f", or name yours with --column {missing[0]}=HEADER"
        return (
            f"found no column for {', '.join(missing)} among the headers "
            f"{', '.join(headers[:30])}. Head a column {missing[0]!r}"
            f"{option if self.layout.has_column_option else ''}."
        )

    def columns(self, where: str) -> dict[str, int]:
        """Each field's column. Among rivals, the one headed with the field's own name wins."""
        found = {}
        for field, rivals in self.matches.items():
            own = [c for c in rivals if header_key(self.cells[c]) == header_key(field)]
            first, *others = own or rivals
            if others:
                one, other = self.cells[first], self.cells[others[0]]
                can_choose = self.layout.has_column_option and one != other
                raise InputError(
                    f"{where}: the columns {one!r} and {other!r} could both be the {field}. "
                    + (f"Choose with --column {field}=HEADER." if can_choose else "Rename one.")
                )
            found[field] = first
        return found

    def _named(self, header: str) -> list[int]:
        exact = [c for c, cell in enumerate(self.cells) if cell == header.strip()]
        key = header_key(header)
        return exact or [c for c, cell in enumerate(self.cells) if key and header_key(cell) == key]

    def _field_of(self, cell: str) -> str | None:
        known = self.layout.field_by_key
        # A remark in brackets may be a format to pass over, but a zone there changes the meaning.
        plain = re.sub(r"[(\[](?!utc|gmt)[^()\[\]]*[)\]]$", "", cell[:200].lower())
        return known.get(header_key(cell)) or known.get(header_key(plain))


def checked_choices(columns: Mapping[str, str] | None, layout: Layout) -> dict[str, str]:
    """The user's `--column` choices by field. An empty header leaves the field unread."""
    fields = {header_key(field): field for field in layout.fields}
    for field in columns or {}:
        if header_key(field) not in fields:
            raise InputError(
                f"--column: a table of {layout.what} has no field {field!r}. "
                f"{suggest(field, layout.fields)}"
            )
    return {fields[header_key(field)]: header for field, header in (columns or {}).items()}
