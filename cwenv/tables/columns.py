"""The cells of a table that has been read, and the rows that they came from."""

import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from cwenv.support.errors import InputError, first_few

MAX_TIME_TEXT = 80  # patterns for times would backtrack for minutes over a long run of spaces

_MAX_NAME = 200
_INVISIBLE = {0xA0: " ", 0x202F: " ", 0x200B: None, 0xFEFF: None, 0x200E: None, 0x200F: None}

Value = TypeVar("Value")


class CellError(ValueError):
    """A cell cannot be read. The message goes on from the cell's text: 'is not a date. …'."""


@dataclass
class Columns:
    """`headers` and `cells` go by field. `chosen` holds the fields named with `--column`."""

    source: str
    headers: dict[str, str]
    chosen: set[str]
    rows: list[int] = field(default_factory=list)
    cells: dict[str, list[str]] = field(init=False)

    def __post_init__(self) -> None:
        self.cells = {name: [] for name in self.headers}

    def __len__(self) -> int:
        return len(self.rows)

    def has(self, name: str) -> bool:
        """Whether the field has a column, with anything in it."""
        return any(self.cells.get(name, ()))

    def select(self, indexes: Sequence[int]) -> "Columns":
        if len(indexes) == len(self):
            return self
        kept = Columns(self.source, self.headers, self.chosen, [self.rows[i] for i in indexes])
        kept.cells = {name: [cells[i] for i in indexes] for name, cells in self.cells.items()}
        return kept

    def where(self, index: int) -> str:
        return f"{self.source}, row {self.rows[index]}"

    def fault(self, index: int, message: str) -> InputError:
        return InputError(f"{self.where(index)}: {message}")

    def cell_fault(self, index: int, name: str, cause: object) -> InputError:
        text, header = self.cells[name][index], self.headers[name]
        if not text:
            return self.fault(index, f"{header!r} is empty. Fill it in, or remove the row.")
        shown = text if len(text) <= 60 else text[:60] + "…"
        return self.fault(index, f"{shown!r} under {header!r} {cause}")

    def parsed(self, name: str, parse: Callable[[str], Value]) -> list[Value]:
        """The field's cells through `parse`, which sees each distinct text once."""
        cells = self.cells[name]
        values = {}
        for text in dict.fromkeys(cells):
            try:
                values[text] = parse(text)
            except CellError as error:
                raise self.cell_fault(cells.index(text), name, error) from None
        return [values[text] for text in cells]

    def refuse_repeats(self, what: str, names: Sequence[str], mend: str) -> None:
        seen: dict[str, int] = {}
        for index, name in enumerate(names):
            if (first := seen.setdefault(name, index)) != index:
                raise self.fault(
                    index, f"{what} {name!r} is also in row {self.rows[first]}. {mend}"
                )


def optional_name(text: str) -> str:
    """A name, with what the eye cannot tell apart made the same."""
    if len(text) > _MAX_NAME:
        raise CellError(f"is over {_MAX_NAME} characters. Shorten it.")
    if "\n" in text:
        raise CellError("has a line break. Take it out, or look for a stray quotation mark.")
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE)).strip()


def name(text: str) -> str:
    if found := optional_name(text):
        return found
    raise CellError("is blank. Fill it in.")


def name_key(text: str) -> str:
    """A name without its case and spacing."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def rows_phrase(rows: Sequence[int]) -> str:
    """'1 row (7)' or '12 rows (2, 3, 9, …)'."""
    shown = first_few(rows, 3)
    return f"{len(rows):,} row{'s' * (len(rows) != 1)} ({shown})"
