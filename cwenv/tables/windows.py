"""Call windows as rosters write them: a start, a length or an end, or a range such as 0600-1800."""

import re
from functools import partial

from cwenv.support.clock import DAY, time_of_day
from cwenv.tables.columns import CellError, Columns
from cwenv.tables.times.clocks import Figures, clock_time, figures_of
from cwenv.tables.times.dates import split_date
from cwenv.tables.times.tidying import unstamp

_RANGE = re.compile(r"(\d[^-–—/\n]{0,14}?)\s*(?:[-–—/\n]|\bto\b)\s*(\d[^-–—/\n]{0,14})")
_HOUR_ALONE = re.compile(r"\d\d?")
_EITHER_HALF = re.compile(r"([1-9]|1[0-2])([:.]\d\d)?")  # 8 or 8:30, but not 08:30
_NOON = DAY // 2


def read_clocks(table: Columns, name: str) -> list[int | None]:
    """A column of times of day, in minutes after midnight. A blank is None."""
    if not table.has(name):
        return [None] * len(table)
    unstamp(table, name)
    figures, doubtful = figures_of(set(table.cells[name]))
    # Windows open on the hour, so 6 beside 1400 is no six minutes past midnight.
    if figures is Figures.COMPACT:
        figures = Figures.UNKNOWN
    clocks: list[int | None] = table.optional(name, partial(clock, figures=figures), None)
    if doubtful:
        shown = time_of_day(clock(doubtful, figures))
        table.note(
            f"{doubtful!r} under {table.named(name)} was read as {shown}. "
            "If that is wrong, write the times as 19:05."
        )
    return clocks


def clock(text: str, figures: Figures = Figures.UNKNOWN) -> int:
    day, rest = split_date(text)
    if day and ":" in rest:
        text = rest
    time = clock_time(f"{text}:00" if _HOUR_ALONE.fullmatch(text) else text, figures, dated=False)
    if time.zone:
        raise CellError("has a time zone. Write windows on the district's own clock, with none.")
    return time.minute % DAY


def window_range(text: str) -> tuple[int, int] | None:
    """The start and the length of a window such as '0600-1800', or None if it is no range."""
    if not (found := _RANGE.fullmatch(text)):
        return None
    opens = found[1].strip()
    closes = found[2].strip()
    start = clock(opens, Figures.DOTTED)
    end = clock(closes, Figures.DOTTED)
    if _EITHER_HALF.fullmatch(opens) and re.search("(?i)[ap]", closes):  # 2-10pm opens at 14:00
        start = (end - ((end - start) % _NOON or _NOON)) % DAY
    elif _EITHER_HALF.fullmatch(opens) and _EITHER_HALF.fullmatch(closes) and end < start:
        raise CellError("may be on a 12-hour clock. Write it as 0800-1600, or as 8am-4pm.")
    return start, until(start, end)


def until(start: int, end: int) -> int:
    """The minutes from one time of day to the next time that the clock shows another."""
    return (end - start) % DAY or DAY
