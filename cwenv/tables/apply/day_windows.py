"""A day's window, from one cell or from a start with a length or an end."""

import re
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from cwenv.support.clock import DAY
from cwenv.tables.apply.moments import figures_in
from cwenv.tables.cells.lengths import length
from cwenv.tables.cells.text import CellError, is_nothing
from cwenv.tables.cells.windows import clock, until, window_range
from cwenv.tables.columns import Columns

WINDOW_FIELDS = ("window", "window_start", "window_end", "window_hours")
NO_WINDOW = (
    "is neither a window nor a day off. Write 0600-1800, W or OFF, or add it to a layout's words."
)


class Day(NamedTuple):
    """As much as a row or a cell says of it."""

    on: bool
    start: int | None = None
    minutes: int | None = None

    def over(self, other: "Day") -> "Day":
        start = other.start if self.start is None else self.start
        return Day(self.on, start, self.minutes or other.minutes)


def read_clock(table: Columns, text: str) -> int:
    return clock(text, figures_in(table))


def row_windows(table: Columns) -> list[Day]:
    """Each row's. Where it has both a length and an end, they must agree."""

    def start(text: str) -> Day:
        return _whole(text) or Day(True, read_clock(table, text))

    def hours(text: str) -> Day:
        return _whole(text) or Day(True, None, _length(text))

    def end(text: str) -> int | None:
        return None if text == "off" else read_clock(table, text)

    blank = Day(True)
    starts = table.optional("window_start", start, blank)
    name = "window" if "window" in table.cells else "window_hours"
    stated = table.optional(name, hours, blank)
    ends = table.optional("window_end", end, None)
    rows = list(zip(starts, stated, ends, strict=True))
    days = {}
    differing = set()
    for row in set(rows):
        opens, own, closes = row
        day = Day(opens.on and own.on, opens.over(own).start, own.minutes or opens.minutes)
        to_end = None if closes is None or day.start is None else until(day.start, closes)
        days[row] = day.over(Day(True, None, to_end))
        if to_end not in (None, days[row].minutes):
            differing.add(row)
    differ = f"{table.named(name, 'window_end')} give different windows in {{rows}}"
    table.tell([row in differing for row in rows], f"{differ}. The first was used.")
    return [days[row] for row in rows]


def check_windows(table: Columns, days: list[Day]) -> None:
    """Refuse a day on that lacks its start or its length."""
    for lacks, names in (
        (
            [day.on and day.start is None for day in days],
            ("window_start", "window", "window_hours"),
        ),
        ([day.on and not day.minutes for day in days], ("window_hours", "window_end", "window")),
    ):
        if any(lacks):
            if not (name := next((name for name in names if name in table.cells), "")):
                raise table.error(f"found no column for {names[0]}. Head a column {names[0]!r}.")
            table.check_cells(lacks, name, "is not a whole window. Write it as 0600-1800.")


def grid_cells(table: Columns, name: str) -> list[Day]:
    return table.parsed(name, partial(_grid_cell, has_starts=table.has("window_start")))


def _grid_cell(text: str, has_starts: bool) -> Day:
    if text == "on" or is_nothing(text):
        return Day(text == "on")
    if day := _whole(text):
        return day
    if not re.fullmatch(r"\d\d?([.,]\d)?", text):
        with suppress(CellError):
            return Day(True, clock(text))
    elif has_starts:  # or the number might be a start
        return Day(True, None, _length(text))
    raise CellError(NO_WINDOW)


def _whole(text: str) -> Day | None:
    if text == "off":
        return Day(False)
    return Day(True, *window) if (window := window_range(text)) else None


def _length(text: str) -> int:
    if not 0 < (minutes := length(text)) <= DAY:
        raise CellError("is not a window's length. Give more than 0 hours and at most 24.")
    return minutes
