"""The cells of a table that has been read, and the rows that they came from."""

import re
import shlex
import unicodedata
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from cwenv.support.errors import InputError, first_few, printable

MAX_TIME_TEXT = 80  # patterns for times would backtrack for minutes over a long run of spaces

_MAX_NAME = 200
_INVISIBLE = {0xA0: " ", 0x202F: " ", 0x200B: None, 0xFEFF: None, 0x200E: None, 0x200F: None}
# What spreadsheets show where a formula fails, or where a column is too narrow.
_ERROR_VALUE = re.compile(
    r"#(N/A|NV|N/D|[A-Z_¡¿]{3,12}[!?]|DIV/0!|GETTING_DATA|#{2,})|Err:\d{3}", re.IGNORECASE
)
_NOTHING = {"", "-", "--", "–", "—", ".", "n/a", "na", "nan", "nat", "null", "none", "--:--", "\\n"}

Value = TypeVar("Value")


class CellError(ValueError):
    """A cell cannot be read. The message goes on from the cell's text: 'is not a date. …'."""


class RowError(InputError):
    """A fault of some rows alone, which could be left out. The message names the first."""

    def __init__(self, message: str, rows: Iterable[int] = ()) -> None:
        super().__init__(message)
        self.rows = set(rows)


@dataclass
class Columns:
    """A table by field. Its lists of cells are shared, so replace one and never change it."""

    source: str  # the file, and the sheet
    headers: dict[str, str]  # each field's header, as written
    cells: dict[str, list[str]]  # each field's cells, trimmed
    rows: list[int]  # the number of each row in the file
    chosen: frozenset[str] = frozenset()  # the fields that were named with --column
    places: dict[str, int] = field(default_factory=dict)  # each field's column, from 0
    remarks: list[tuple[int, str]] = field(default_factory=list)  # titles and notes, by row
    other_rows: dict[str, list[int]] = field(default_factory=dict)  # where not from `rows`
    together: dict[int, list[int]] = field(default_factory=dict)  # rows that fall with a row
    unread: list[str] = field(default_factory=list)  # the parts that may hold more
    notes: list[str] = field(default_factory=list)  # the warnings, once reading has succeeded

    def __len__(self) -> int:
        return len(self.rows)

    def has(self, name: str) -> bool:
        """Whether the field has a column, with anything in it."""
        return any(self.cells.get(name, ()))

    def select(self, indexes: Sequence[int]) -> "Columns":
        """These rows, in this order. Notes on the part are notes on the whole."""
        return replace(
            self,
            headers=dict(self.headers),
            rows=[self.rows[i] for i in indexes],
            cells={name: [cells[i] for i in indexes] for name, cells in self.cells.items()},
            other_rows={name: [at[i] for i in indexes] for name, at in self.other_rows.items()},
        )

    def without(self, unwanted: ArrayLike, why: str) -> "Columns":
        """The rows for which `unwanted` is false. The others are counted in a note."""
        if not np.any(unwanted):
            return self
        self.note(f"left out {self.count(unwanted)} {why}")
        return self.select(np.flatnonzero(np.logical_not(unwanted)).tolist())

    def put(self, name: str, cells: list[str], header: str) -> None:
        self.cells[name] = cells
        self.headers[name] = header

    def drop(self, *names: str) -> None:
        for name in names:
            self.cells.pop(name, None)

    def note(self, message: str, index: int | None = None) -> None:
        """Tell the user of a choice that was made, or of something that was not used."""
        self.notes.append(f"{self.source if index is None else self.where(index)}: {message}")

    def count(self, which: ArrayLike) -> str:
        """The rows for which `which` is true, in words."""
        return rows_phrase(sorted({self.rows[i] for i in np.flatnonzero(which)}))

    def named(self, *names: str) -> str:
        """The headers of some fields, for a message."""
        shown = [repr(header) for header in dict.fromkeys(self.headers[name] for name in names)]
        return f"{', '.join(shown[:-1])} and {shown[-1]}" if len(shown) > 1 else shown[0]

    def option(self, public: str, name: str) -> str:
        """The option that reads this field's column as `public`, ready to copy."""
        return column_option(public, self.headers[name])

    def where(self, index: int) -> str:
        return f"{self.source}, row {self.rows[index]}"

    def fault(self, index: int, message: str) -> RowError:
        return RowError(f"{self.where(index)}: {message}", [self.rows[index]])

    def check(self, wrong: ArrayLike, message: Callable[[int], str]) -> None:
        """Refuse the rows for which `wrong` is true. `message` is given the first one's index."""
        if len(indexes := np.flatnonzero(wrong).tolist()):
            first = indexes[0]
            rows = (self.rows[i] for i in indexes)
            raise RowError(f"{self.where(first)}: {message(first)}", rows)

    def cell_fault(self, index: int, name: str, cause: object, also: ArrayLike = ()) -> RowError:
        """The fault of a cell. `also` is true for other rows that have one in this column."""
        text = self.cells[name][index]
        header = self.headers[name]
        row = self.other_rows.get(name, self.rows)[index]
        if not text:
            message = f"{header!r} is empty. Fill it in, or remove the row."
        elif is_error_value(text):
            cell = f"cell {column_letters(self.places[name])}{row}" if name in self.places else "it"
            message = f"{cell} under {header!r} holds the error {text}. Mend it in the spreadsheet."
        else:
            shown = text if len(text) <= 60 else text[:60] + "…"
            message = f"{shown!r} under {header!r} {cause}"
        rows = [self.rows[i] for i in (index, *np.flatnonzero(also))]
        return RowError(f"{self.source}, row {row}: {message}", rows)

    def parsed(
        self, name: str, parse: Callable[[str], Value], texts: Sequence[str] | None = None
    ) -> list[Value]:
        """The field's cells, or a part of each, through `parse`, which sees each text once."""
        texts = self.cells[name] if texts is None else texts
        values = {}
        causes = {}
        for text in dict.fromkeys(texts):
            try:
                values[text] = parse(text)
            except CellError as error:
                causes[text] = str(error)
        if causes:
            wrong = [text in causes for text in texts]
            first = wrong.index(True)
            raise self.cell_fault(first, name, causes[texts[first]], wrong)
        return [values[text] for text in texts]

    def optional(self, name: str, parse: Callable[[str], Value], empty: Value) -> list[Value]:
        """As `parsed`, for a field whose cells or whole column may be missing."""
        if name not in self.cells:
            return [empty] * len(self)
        return self.parsed(name, lambda text: empty if is_nothing(text) else parse(text))

    def refuse_repeats(self, what: str, keys: Sequence[Hashable], mend: str) -> None:
        """Each row's key must be its own, unless it is None."""
        seen: dict[Hashable, int] = {}
        firsts = [i if key is None else seen.setdefault(key, i) for i, key in enumerate(keys)]
        self.check(
            [first != index for index, first in enumerate(firsts)],
            lambda i: f"{what} {keys[i]!r} is also in row {self.rows[firsts[i]]}. {mend}",
        )


def is_error_value(text: str) -> bool:
    return bool(_ERROR_VALUE.fullmatch(text))


def is_nothing(text: str) -> bool:
    """Whether a cell is empty, or holds what people and databases write for empty."""
    return len(text) < 6 and text.lower() in _NOTHING


def optional_name(text: str) -> str:
    """A name, with what the eye cannot tell apart made the same."""
    if len(text) > _MAX_NAME:
        raise CellError(f"is over {_MAX_NAME} characters. Shorten it.")
    if "\n" in text:
        raise CellError("has a line break. Take it out, or look for a stray quotation mark.")
    if text[:1] in "#E" and is_error_value(text):
        raise CellError("is an error.")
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


def yes_or_no(text: str) -> bool | None:
    """What a tick box says, or None if the text is no such answer."""
    word = text.lower()
    if word in ("y", "yes", "1", "1.0", "true", "t", "x", "✓", "✔", "●", "•", "*"):
        return True
    return False if word in ("n", "no", "0", "0.0", "false", "f") or is_nothing(word) else None


def rows_phrase(rows: Sequence[int]) -> str:
    """'1 row (7)' or '12 rows (2, 3, 9, …)'."""
    shown = first_few(rows, 3)
    return f"{len(rows):,} row{'s' * (len(rows) != 1)} ({shown})"


def column_option(public: str, header: str) -> str:
    return f"--column {public}={printable(shlex.quote(header))}"


def column_letters(place: int) -> str:
    """A column as a spreadsheet names it: A for 0, AA for 26."""
    before = column_letters(place // 26 - 1) if place >= 26 else ""
    return before + chr(ord("A") + place % 26)
