"""The rows under a header: records into columns, and notes and totals apart."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice

from cwenv.support.errors import InputError
from cwenv.tables.cells.weekdays import weekday_of
from cwenv.tables.columns import Columns, RowError, rows_phrase
from cwenv.tables.pages import delimited

_BATCH = 512  # rows. Whole columns of a batch are worked on at once, which is quicker.
_MOST_VALUES = 20_000
_BLANKS = " \t\n\xa0\ufeff\x1a"
_REMARK = re.compile(r"#(?![\d#]|\S*[!?]$|N/A)|(count|notes?)\b", re.IGNORECASE)
_TOTAL = re.compile(
    r"\b((grand|sub)?-?totals?|sum|summe|average|avg)\b|^[Σ∑]|^(on call|on duty|headcount|cover)$"
    r"|^[\d,]+ (trains|trips|rows|records|duties|engineers)\b",
    re.IGNORECASE,
)
_FIGURES = re.compile(r"[\d.,:\s]+")


class Body:
    """Fills `page`, whose columns go by their headers.

    `needed` has the columns of each thing that a record must have.
    """

    def __init__(self, page: Columns, header: list[str], needed: list[list[int]]) -> None:
        self._page = page
        self._header = header
        self._needed = needed
        self.faults: list[RowError] = []  # of rows that cannot be split into columns
        # Of the columns that are not kept: their values, and the first row of each.
        unkept = sorted(set(range(len(header))) - set(page.places.values()))
        self.others: dict[int, dict[str, int]] = {column: {} for column in unkept}

    def read(self, rows: Iterable[list[str]], most: int, what: str) -> None:
        """From the top of the file."""
        page = self._page
        numbered = enumerate(rows, 1)
        titles = list(islice(numbered, page.layout.header_row))[:-1]
        page.remarks += [(number, " ".join(_filled(row))) for number, row in titles if _filled(row)]
        width = len(self._header)
        while batch := list(islice(numbered, _BATCH)):
            batch = [row for row in batch if len(row[1]) == width or self._made_to_fit(*row)]
            if doubtful := self._doubtful([row for _, row in batch]):
                batch = [r for i, r in enumerate(batch) if i not in doubtful or self._is_record(*r)]
            if len(page) + len(batch) > most:
                raise InputError(
                    f"{page.source} is over the limit of {most:,} rows of {what}. "
                    "Keep only the rows that you need."
                )
            if batch:
                self._add_records(batch)
        for label, cells in page.cells.items():
            if page.layout.separator and ("'" in (text := "".join(cells)) or "=" in text):
                page.cells[label] = list(map(delimited.unguarded, cells))
        page.remarks.sort()
        if notes := sorted(page.findings.left_out):
            page.note(f"left out {rows_phrase(notes)} with only a note, total or header.")

    def _fault(self, number: int, message: str) -> None:
        self.faults.append(RowError(f"{self._page.source}, row {number}: {message}", [number]))

    def _made_to_fit(self, number: int, row: list[str]) -> bool:
        """Give the row the header's width, unless it is empty or has cells that have slipped."""
        width = len(self._header)
        if len(row) > width and self._page.layout.separator == "," and "".join(row[width:]).strip():
            mend = "Put quotation marks round a cell with a comma, or head every column."
            self._fault(number, f"it has {len(row)} cells and the header has {width}. {mend}")
            return False
        if len(row) <= 1:
            return self._is_record(number, row)
        row += [""] * (width - len(row))
        return True

    def _doubtful(self, rows: list[list[str]]) -> set[int]:
        """The rows that have a blank or a header where a record has neither."""
        found: set[int] = set()
        signs = {"", *self._header}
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
                f"{self._page.source}, row {number}: the header comes again with its columns in "
                "another order. Put them, and the cells under them, in the order of the first."
            )
        if len(filled) == 1 and self._is_unsplit(filled[0]):
            cause = "its cells are all in one, or have another separator than the header's."
            self._fault(number, f"{cause} Write the row as the others are.")
        elif filled:
            self._page.findings.left_out[number] = "with only a note, total or header"
            self._page.remarks.append((number, " ".join(filled)))
        return False

    def _is_another_header(self, row: list[str], filled: list[str]) -> bool:
        if len(filled) <= 2 or not set(filled) <= set(self._header):
            return False
        columns = self._page.places.values()
        return any(row[c].strip(_BLANKS) not in ("", self._header[c]) for c in columns)

    def _is_unsplit(self, text: str) -> bool:
        """Whether a lone cell is a whole record, which must not pass for a note."""
        is_long = max(map(text.count, delimited.DELIMITERS)) >= max(3, len(self._header) - 2)
        return is_long and not _REMARK.match(text) and bool(re.search(r"\d[:.]?\d\d", text))

    def _is_total_or_header(self, row: list[str], filled: list[str]) -> bool:
        if set(filled) <= set(self._header):
            return len(filled) > 2 or filled == _filled(self._header)
        given = [any(row[column].strip() for column in columns) for columns in self._needed]
        if all(given):
            return False
        if len(filled) <= 3 and _REMARK.match(filled[0]):
            return True
        if any(_TOTAL.search(cell[:200]) for cell in filled[:2]):
            return True
        # The weekdays under a grid's dates, or a total with no label.
        are_weekdays = all(weekday_of(cell) is not None or len(cell) == 1 for cell in filled)
        return not any(given[:-1]) and (are_weekdays or all(map(_FIGURES.fullmatch, filled)))

    def _add_records(self, batch: list[tuple[int, list[str]]]) -> None:
        numbers, rows = zip(*batch, strict=True)
        columns = list(zip(*rows, strict=False))
        self._page.rows += numbers
        for label, column in self._page.places.items():
            self._page.cells[label] += map(str.strip, columns[column])
        for column, seen in self.others.items():
            if len(seen) < _MOST_VALUES:
                for text, number in zip(columns[column], numbers, strict=True):
                    seen.setdefault(text, number)


def _filled(row: Sequence[str]) -> list[str]:
    return [text for cell in row if (text := cell.strip(_BLANKS))]
