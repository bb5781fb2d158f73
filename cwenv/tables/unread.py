"""Columns that no field claims. The user is told of any that may bear on the result."""

import re
from collections.abc import Sequence

from cwenv.tables.columns import Columns, column_letters, column_option, is_nothing
from cwenv.tables.headers import Header, base_of
from cwenv.tables.status import CANCELLED_CODE, CANCELLED_WORDS
from cwenv.tables.times.dates import split_date

_CLOCK = re.compile(r"(?<!\d)\d{1,2}(:\d\d|\s?[ap]\.?m\b)", re.IGNORECASE)
_SAMPLE = 20


class UnreadColumns:
    """Watches the columns that are not read, as the rows go by."""

    def __init__(self, header: Header) -> None:
        self._header = header
        read = {column for columns in header.matches.values() for column in columns}
        unread = set(range(len(header.cells))) - read - header.set_aside
        self._samples: dict[int, list[str]] = {column: [] for column in sorted(unread)}
        self._cancelled_in: dict[int, int] = {}  # a column, and its first row that says so

    def look_at(self, columns: Sequence[Sequence[str]], rows: Sequence[int]) -> None:
        has_status = "status" in self._header.layout.fields
        for column, sample in self._samples.items():
            cells = columns[column]
            if len(sample) < _SAMPLE and any(cells):
                sample += [text for cell in cells[:100] if not is_nothing(text := cell.strip())]
            if has_status and column not in self._cancelled_in and (said := _cancelling(cells)):
                first = next(index for index, cell in enumerate(cells) if cell in said)
                self._cancelled_in[column] = rows[first]

    def tell(self, table: Columns) -> None:
        layout = self._header.layout
        bearing = []
        for column, sample in self._samples.items():
            header = self._header.cells[column]
            shown = repr(header[:40]) if header else f"column {column_letters(column)}"
            if row := self._cancelled_in.get(column):
                mend = f"give {column_option('status', header)}" if header else "head it 'status'"
                table.note(
                    f"{shown} was not used, though in row {row} it speaks of a cancellation. "
                    f"To use it, {mend}."
                )
            elif layout.bearing and sample:
                words = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", header[:200]).lower()
                if re.search(rf"\b(?:{layout.bearing})", words) or _holds_times(sample):
                    bearing.append(shown)
                if _holds_times(sample, dates_too=False):
                    table.unread.append(f"the times under {shown}")
        if bearing:
            mend = "name it with --column FIELD=HEADER"
            table.note(
                f"did not use {', '.join(bearing[:12])}. If such a column bears on the "
                f"{layout.what}, {mend if layout.has_column_option else 'give it a usual header'}."
            )


def _cancelling(cells: Sequence[str]) -> set[str]:
    """The cells that speak of a cancellation. One or two letters could be any code."""
    words = {
        cell: cell.strip().lower()
        for cell in set(cells)
        if len(cell) > 2 and not cell[-1].isdigit()
    }
    return {
        cell
        for cell, word in words.items()
        if CANCELLED_WORDS.search(word) or CANCELLED_CODE.fullmatch(word)
    }


def lack_of_times(header: Header, rows: Sequence[Sequence[str]]) -> str | None:
    """Where a table needs departure times and these rows have none: the cause and the mend."""
    if not any("departure" in group for group in header.layout.needs):
        return None
    rows = [row for row in rows if sum(map(bool, row)) > 1]
    cells = {
        column: [row[column].strip() for row in rows if column < len(row) and row[column].strip()]
        for column in range(len(header.cells))
    }
    read = {column: name for name, columns in header.matches.items() for column in columns}
    own = [c for c in sorted(read) if base_of(read[c]) in ("departure", "date", "time", "day")]
    if not rows or any(_may_be_timed(read[column], cells[column]) for column in own):
        return None
    others = [c for c in cells if c not in read and _holds_times(cells[c], dates_too=False)]
    if not own and (others or not header.matches or not header.lack):
        return None  # the times are there, under a header that is yet to be named
    field = header.layout.public_name("departure")
    message = f"the table has no {field} time."
    if dated := [header.cells[column] for column in own if cells[column]]:
        message += f" {dated[0]!r} has no time of day."
    if others:
        option = column_option(f"{field}_time", header.cells[others[0]])
        return f"{message} If {header.cells[others[0]]!r} holds it, give {option}."
    return f"{message} Add a column {field + '_time'!r}, with times such as 19:05."


def _may_be_timed(name: str, cells: Sequence[str]) -> bool:
    if name.endswith(("offset", "zone", "delay")):
        return False
    for cell in cells:
        day, clock = split_date(cell)
        if name.endswith(("date", "day")):  # here a midnight only fills the place
            if day and clock.strip("0:., ").upper() not in ("", "Z", "12:00:00 AM", "12:00 AM"):
                return True
        elif clock or len(day) == 5:  # a spreadsheet's serial number for a midnight has 5 figures
            return True
    return False


def _holds_times(cells: Sequence[str], dates_too: bool = True) -> bool:
    timed = 0
    for cell in cells[:_SAMPLE]:
        day, rest = split_date(cell)
        is_date = dates_too and bool(day) and not day.isdigit() and not rest
        timed += is_date or (len(rest) < 25 and bool(_CLOCK.match(rest)))
    return 2 * timed > len(cells[:_SAMPLE])
