"""Call windows as rosters write them: a start, a length or an end, or a range such as 0600-1800."""

import re

from cwenv.support.clock import DAY, time_of_day
from cwenv.tables.cells.clocks import Figures, clock_time
from cwenv.tables.cells.dates import split_date, split_stamp
from cwenv.tables.cells.text import CellError

_RANGE = re.compile(r"(\d[^-–—/\n]{0,14}?)\s*(?:[-–—/\n]|\bto\b)\s*(\d[^-–—/\n]{0,14})")
_HOUR_ALONE = re.compile(r"\d\d?")
_EITHER_HALF = re.compile(r"([1-9]|1[0-2])([:.]\d\d)?")  # 8 or 8:30, but not 08:30
_NOON = DAY // 2


def clock(text: str, figures: Figures = Figures.UNKNOWN) -> int:
    text = split_stamp(text)[1]
    day, rest = split_date(text)
    if day and ":" in rest:
        text = rest
    is_hour = _HOUR_ALONE.fullmatch(text) and figures is not Figures.COMPACT
    time = clock_time(f"{text}:00" if is_hour else text, figures, dated=False)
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


def window_text(start: int | None, length: int) -> str:
    """As '0600-1800', or with no start 'off'."""
    if start is None:
        return "off"
    return f"{time_of_day(start)}-{time_of_day(start + length)}".replace(":", "")


def as_pattern(text: str) -> str:
    """The letters of a pattern such as 'ww o', or nothing if it is none."""
    letters = re.sub(r"[\s,/|]", "", text).upper()
    return "" if letters.strip("WO") else letters


def until(start: int, end: int) -> int:
    """The minutes from one time of day to the next time that the clock shows another."""
    return (end - start) % DAY or DAY
