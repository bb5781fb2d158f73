"""The rows under a header: records into columns, and notes and totals apart."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from cwenv.support.errors import InputError
from cwenv.tables import delimited
from cwenv.tables.columns import Columns, RowError, rows_phrase
from cwenv.tables.headers import Header, base_of
from cwenv.tables.rivals import rival_name
from cwenv.tables.times.weekdays import weekday_of
from cwenv.tables.unread import UnreadColumns

_BATCH = 512  # rows. Whole columns of a batch are worked on at once, which is quicker.
_BLANKS = " \t\n\xa0\ufeff\x1a"
_REMARK = re.compile(r"#(?![\d#]|\S*[!?]$|N/A)|(count|notes?)\b", re.IGNORECASE)
_TOTAL = re.compile(
    r"\b((grand|sub)?-?totals?|sum|summe|average|avg)\b|^[Σ∑]|^(on call|on duty|headcount|cover)$"
    r"|^[\d,]+ (trains|trips|rows|records|duties|engineers)\b",
    re.IGNORECASE,
)
_FIGURES = re.compile(r"[\d.,:\s]+")


class Body:
    """Gathers a table's rows. `delimiter` is empty for a sheet."""

    def __init__(self, source: str, header: Header, delimiter: str) -> None:
        self._header = header
        self._delimiter = delimiter
        places = {
            rival_name(name, rank): column
            for name, columns in header.matches.items()
            for rank, column in enumerate(columns)
        }
        self._table = Columns(
            source,
            headers={name: header.cells[column] for name, column in places.items()},
            cells={name: [] for name in places},
            rows=[],
            chosen=frozenset(header.chosen),
            places=places,
        )
        # The columns of each thing that a record must have.
        self._needed = [
            [column for name, column in places.items() if base_of(name) in group]
            for group in header.layout.needs
        ]
        self._unread = UnreadColumns(header)
        self._left_out: list[int] = []
        self.faults: list[RowError] = []  # of rows that cannot be split into columns
        self.sample: list[list[str]] = []  # the first records

    def add_titles(self, rows: Sequence[Sequence[str]]) -> None:
        for number, row in enumerate(rows, 1):
            if filled := _filled(row):
                self._table.remarks.append((number, " ".join(filled)))

    def add_rows(self, rows: Iterator[list[str]], first_number: int) -> None:
        numbered = enumerate(rows, first_number)
        width = len(self._header.cells)
        while batch := list(islice(numbered, _BATCH)):
            batch = [one for one in batch if len(one[1]) == width or self._made_to_fit(*one)]
            if doubtful := self._doubtful([row for _, row in batch]):
                batch = [
                    one for i, one in enumerate(batch) if i not in doubtful or self._is_record(*one)
                ]
            if batch:
                self._add_records(batch)

    def table(self) -> Columns:
        table = self._table
        if self._delimiter:
            for name, cells in table.cells.items():
                if not {cell[:1] for cell in cells}.isdisjoint("'="):
                    table.cells[name] = list(map(delimited.unguarded, cells))
        if self._left_out:
            left_out = rows_phrase(sorted(self._left_out))
            table.note(f"left out {left_out} with only a note, total or header.")
        table.remarks.sort()
        self._unread.tell(table)
        return table

    def _made_to_fit(self, number: int, row: list[str]) -> bool:
        """Give the row the header's width, unless it is empty or has cells that have slipped."""
        width = len(self._header.cells)
        if len(row) > width and self._delimiter == "," and "".join(row[width:]).strip():
            message = (
                f"{self._table.source}, row {number}: it has {len(row)} cells and the header has "
                f"{width}. Put quotation marks round a cell with a comma, or head every column."
            )
            self.faults.append(RowError(message, [number]))
            return False
        if len(row) <= 1:
            return self._is_record(number, row)
        row += [""] * (width - len(row))
        return True

    def _doubtful(self, rows: list[list[str]]) -> set[int]:
        """The rows that have a blank or a header where a record has neither."""
        found: set[int] = set()
        signs = {"", *self._header.cells}
        for column in {columns[0] for columns in self._needed}:
            cells = [row[column].strip(_BLANKS) for row in rows]
            if not signs.isdisjoint(cells):
                found.update(index for index, cell in enumerate(cells) if cell in signs)
        return found

    def _is_record(self, number: int, row: list[str]) -> bool:
        filled = _filled(row)
        if len(filled) > 1 and not self._is_total_or_header(row, filled):
            return True
        if self._is_another_header(row, filled):
            raise InputError(
                f"{self._table.source}, row {number}: the header comes again with its columns in "
                "another order. Put them, and the cells under them, in the order of the first."
            )
        if len(filled) == 1 and self._is_unsplit(filled[0]):
            message = (
                f"{self._table.source}, row {number}: its cells are all in one, or have another "
                "separator than the header's. Write the row as the others are."
            )
            self.faults.append(RowError(message, [number]))
        elif filled:
            self._left_out.append(number)
            self._table.remarks.append((number, " ".join(filled)))
        return False

    def _is_another_header(self, row: list[str], filled: list[str]) -> bool:
        headers = self._header.cells
        if len(filled) <= 2 or not set(filled) <= set(headers):
            return False
        columns = self._table.places.values()
        return any(row[column].strip(_BLANKS) not in ("", headers[column]) for column in columns)

    def _is_unsplit(self, text: str) -> bool:
        """Whether a lone cell is a whole record, which must not pass for a note."""
        marks = max(map(text.count, delimited.DELIMITERS))
        is_long = marks >= max(3, len(self._header.cells) - 2)
        return is_long and not _REMARK.match(text) and bool(re.search(r"\d[:.]?\d\d", text))

    def _is_total_or_header(self, row: list[str], filled: list[str]) -> bool:
        if set(filled) <= set(self._header.cells):
            return len(filled) > 2 or filled == _filled(self._header.cells)
        given = [any(row[column].strip() for column in columns) for columns in self._needed]
        if all(given):
            return False
        if not any(given[:-1]) and all(
            weekday_of(cell) is not None or len(cell) == 1 for cell in filled
        ):
            return True  # the weekdays under a grid's dates
        if len(filled) <= 3 and _REMARK.match(filled[0]):
            return True
        if any(_TOTAL.search(cell[:200]) for cell in filled[:2]):
            return True
        # A total with no label has only figures, and none where a record has its names and times.
        return not any(given[:-1]) and all(map(_FIGURES.fullmatch, filled))

    def _add_records(self, batch: list[tuple[int, list[str]]]) -> None:
        table = self._table
        layout = self._header.layout
        if len(table) + len(batch) > layout.max_rows:
            raise InputError(
                f"{table.source} is over the limit of {layout.max_rows:,} rows of {layout.what}. "
                "Keep only the rows that you need."
            )
        numbers, rows = zip(*batch, strict=True)
        columns = list(zip(*rows, strict=False))
        table.rows += numbers
        for name, column in table.places.items():
            table.cells[name] += map(str.strip, columns[column])
        self._unread.look_at(columns, numbers)
        self.sample = self.sample or list(rows)


def _filled(row: Sequence[str]) -> list[str]:
    return [text for cell in row if (text := cell.strip(_BLANKS))]
