"""The cells of a table by field, the rows that they came from, and what is said of them."""

import shlex
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cwenv.support.errors import InputError, first_few, printable
from cwenv.tables.cells.text import CellError, is_error_value, is_nothing
from cwenv.tables.layout import Layout

Value = TypeVar("Value")
Minutes = NDArray[np.int64]
Flags = NDArray[np.bool_]

MISSING = -(2**40)  # among minutes


class RowError(InputError):
    """A fault of some rows alone, which could be left out. The message names the first."""

    def __init__(self, message: str, rows: Iterable[int] = ()) -> None:
        super().__init__(message)
        self.rows = set(rows)


@dataclass
class Findings:
    notes: list[str] = field(default_factory=list)  # the warnings, once reading has succeeded
    unread: list[str] = field(default_factory=list)  # the parts of the file that may hold more
    left_out: dict[int, str] = field(default_factory=dict)  # why, by row

    def copy(self) -> "Findings":
        return Findings(list(self.notes), list(self.unread), dict(self.left_out))


@dataclass
class Columns:
    """Its lists of cells are shared, so replace one and never change it."""

    source: str  # the file, and the sheet
    layout: Layout
    headers: dict[str, str]  # each field's header, as written
    cells: dict[str, list[str]]  # each field's cells, trimmed
    rows: list[int]  # the number of each row in the file
    places: dict[str, int]  # each field's column, from 0
    time_zone: str | None = None  # of times that carry none
    remarks: list[tuple[int, str]] = field(default_factory=list)  # titles and notes, by row
    other_rows: dict[str, list[int]] = field(default_factory=dict)  # where not from `rows`
    together: dict[int, list[int]] = field(default_factory=dict)  # rows that fall with a row
    findings: Findings = field(default_factory=Findings)

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def order(self) -> str:
        """Of day and month. A layout leaves it out only where no date depends on it."""
        return self.layout.formats.get("dates", "dmy")

    def format(self, key: str) -> str:
        return self.layout.formats.get(key, "")

    def has(self, name: str) -> bool:
        """Whether the field has a column, with anything in it."""
        return any(self.cells.get(name, ()))

    def select(self, indexes: Sequence[int]) -> Self:
        """These rows, in this order. Findings on the part are findings on the whole."""
        return replace(
            self,
            headers=dict(self.headers),
            rows=[self.rows[i] for i in indexes],
            cells={name: [cells[i] for i in indexes] for name, cells in self.cells.items()},
            other_rows={name: [at[i] for i in indexes] for name, at in self.other_rows.items()},
        )

    def leave_out(self, unwanted: ArrayLike, why: str, mend: str = "") -> None:
        """Tell of rows that do not count."""
        most = " That is most of the file." * (2 * int(np.count_nonzero(unwanted)) > len(self) > 2)
        self.tell(unwanted, f"left out {{rows}} {why}.{most}{mend}")
        self.findings.left_out |= {self.rows[i]: why for i in np.flatnonzero(unwanted).tolist()}

    def without(self, unwanted: ArrayLike, why: str, mend: str = "") -> Self:
        if not _any(unwanted):
            return self
        self.leave_out(unwanted, why, mend)
        return self.select(np.flatnonzero(np.logical_not(unwanted)).tolist())

    def put(self, name: str, cells: list[str], header: str) -> None:
        self.cells[name] = cells
        self.headers[name] = header

    def note(self, message: str, index: int | None = None) -> None:
        """Tell the user of a choice that was made, or of something that was not used."""
        where = self.source if index is None else self.where(index)
        self.findings.notes.append(f"{where}: {message}")

    def tell(self, which: ArrayLike, message: str) -> None:
        """A note on the rows for which `which` is true, if any. They stand in for '{rows}'."""
        if _any(which):
            rows = sorted({self.rows[i] for i in np.flatnonzero(which).tolist()})
            self.note(message.replace("{rows}", rows_phrase(rows)))

    def named(self, *names: str) -> str:
        """The headers of some fields, for a message."""
        shown = [repr(h) for h in dict.fromkeys(self.headers.get(name, name) for name in names)]
        return f"{', '.join(shown[:-1])} and {shown[-1]}" if len(shown) > 1 else "".join(shown)

    def option(self, public: str, name: str) -> str:
        """The option that reads this field's column as `public`, ready to copy."""
        return column_option(public, self.headers[name])

    def where(self, index: int) -> str:
        return f"{self.source}, row {self.rows[index]}"

    def error(self, message: str) -> InputError:
        return InputError(f"{self.source}: {message}")

    def fault(self, index: int, message: str) -> RowError:
        return RowError(f"{self.where(index)}: {message}", [self.rows[index]])

    def check(self, wrong: ArrayLike, message: Callable[[int], str]) -> None:
        """Refuse the rows for which `wrong` is true. `message` is given the first one's index."""
        if indexes := np.flatnonzero(wrong).tolist():
            rows = (self.rows[i] for i in indexes)
            raise RowError(f"{self.where(indexes[0])}: {message(indexes[0])}", rows)

    def check_cells(self, wrong: ArrayLike, name: str, cause: object) -> None:
        """Refuse the rows for which `wrong` is true, for their cell of this field."""
        if not _any(wrong):
            return
        indexes = np.flatnonzero(wrong).tolist()
        text = self.cells[name][indexes[0]]
        header = self.headers[name]
        row = self.other_rows.get(name, self.rows)[indexes[0]]
        if not text:
            message = f"{header!r} is empty. Fill it in, or remove the row."
        elif is_error_value(text):
            cell = f"cell {column_letters(self.places[name])}{row}" if name in self.places else "it"
            message = f"{cell} under {header!r} holds the error {text}. Mend it in the spreadsheet."
        else:
            message = f"{text if len(text) <= 60 else text[:60] + '…'!r} under {header!r} {cause}"
        raise RowError(f"{self.source}, row {row}: {message}", (self.rows[i] for i in indexes))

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
            self.check_cells([text in causes for text in texts], name, next(iter(causes.values())))
        return list(map(values.__getitem__, texts))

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


def _any(which: ArrayLike) -> bool:
    return any(which) if isinstance(which, list) else bool(np.any(which))


def rows_phrase(rows: Sequence[int]) -> str:
    """'1 row (7)' or '12 rows (2, 3, 9, …)'."""
    return f"{len(rows):,} row{'s' * (len(rows) != 1)} ({first_few(rows, 3)})"


def column_option(public: str, header: str) -> str:
    return f"--column {public}={printable(shlex.quote(header))}"


def column_letters(place: int) -> str:
    """A column as a spreadsheet names it: A for 0, AA for 26."""
    before = column_letters(place // 26 - 1) if place >= 26 else ""
    return before + chr(ord("A") + place % 26)
