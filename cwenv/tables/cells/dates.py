"""Dates as people write them, and the order of their day and month."""

import re
from datetime import date

from cwenv.support.clock import to_datetime, to_minute
from cwenv.tables.cells.clocks import clock_time
from cwenv.tables.cells.text import MAX_TIME_TEXT, CellError

DATE_ORDERS = ("dmy", "mdy", "ymd")

YEARS = range(1970, 2200)
_SERIAL_ZERO = date(1899, 12, 30).toordinal()
_MONTHS = "january february march april may june july august september october november december"
_MONTH_BY_NAME = {
    month[:length]: number
    for number, month in enumerate(_MONTHS.split(), 1)
    for length in (3, 4, len(month))
}
_DATE = re.compile(
    r"""(?: (?:mon|tue|wed|thu|fri|sat|sun) [a-z]* \.? ,? \s* )?
    (   \d{1,5} [-/.] \s? \d{1,2} [-/.] \s? \d{1,5} (?!\d)
      | \d{8} (?= \D | $ | \d{4}$ | \d{6}$ )
      | \d{5} (?= [.,]\d+$ | $ )
      | \d{1,4} (?:st|nd|rd|th)? [-/.\s]* (?!days?\b) [a-z]{3,9} [-/.,\s]* \d{1,4} (?![\d:])
      | [a-z]{3,9} [-/.\s]* \d{1,2} (?:st|nd|rd|th)? [-/,\s]+ \d{2,4} (?![\d:])
    ) (?: t | \.? ,? \s+ (?:at\s|-\s)? | _ )? (.*)""",
    re.VERBOSE | re.IGNORECASE,
)
_WEEKDAY = re.compile(r"\s*\(?(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?\)?", re.IGNORECASE)
_ALL_FIGURES = re.compile(r"\d{1,2}[-/.]\s?\d{1,2}[-/.]\s?\d+")
# The dates that programs put before a time that has none, from the day before Excel's day zero.
_STAMP = re.compile(
    r"(?:(1899-12-30|12/30/1899|30[./]12[./]1899)"
    r"|(1899-12-31|12/31/1899|31[./]12[./]1899|1900-01-00|0?1/0?0/1900|0?0[./]0?1[./]1900)"
    r"|((?:1900|1904|1970|0001)-01-01|0?1[./]0?1[./](?:1900|1904|1970|0001))"
    r"|((?:1900|1904|1970|0001)-01-02|0?1/0?2/(?:1900|1904|1970)|0?2[./]0?1[./](?:1900|1904|1970))"
    r")(?:[T ]+|$)"
)
STAMPED = {"stamped 1899-12-30": -1, "stamped 1899-12-31": 0, "stamped 1900-01-01": 1}


def split_date(text: str) -> tuple[str, str]:
    """The date at the head of a cell, if there is one, and what follows it."""
    found = 5 <= len(text) <= MAX_TIME_TEXT and _DATE.match(text)
    return (found[1], found[2]) if found else ("", text)


def midnight(text: str, order: str) -> int:
    """The minute at which a date from `split_date` begins."""
    try:
        day = _calendar_date(text, order)
    except (ValueError, LookupError, OverflowError):
        how = f" in the order {order}" if _ALL_FIGURES.fullmatch(text) else ""
        raise CellError(f"is not a date on the calendar{how}. Write it as 2026-01-31.") from None
    if day.year not in YEARS:
        raise CellError(f"is in the year {day.year}, not {YEARS[0]} to {YEARS[-1]}. Correct it.")
    return to_minute(day)


def _calendar_date(text: str, order: str) -> date:
    if text.isdigit():
        if len(text) == 5:
            return date.fromordinal(_SERIAL_ZERO + int(text))
        return date(int(text[:4]), int(text[4:6]), int(text[6:]))
    parts = re.findall(r"\d+|[a-z]+", re.sub(r"(?<=\d)(st|nd|rd|th)", "", text.lower()))
    if parts[0].isalpha():
        order = "mdy"
    elif len(parts[0]) > 2:
        order = "ymd"
    elif parts[1].isalpha() and (order != "ymd" or len(parts[2]) > 2):
        order = "dmy"
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    if len(year) < 2 or len(day) > 2:
        raise ValueError(text)
    full_year = int(year) if len(year) > 2 else 1970 + (int(year) - 70) % 100
    return date(full_year, int(month) if month.isdigit() else _MONTH_BY_NAME[month], int(day))


def day_of(text: str, order: str) -> int:
    """The midnight of a cell that holds a date, and perhaps a time that does not matter."""
    day, rest = split_date(text)
    if not day:
        raise CellError("is not a date. Write it as 2026-01-31.")
    if rest.strip(".") and not _WEEKDAY.fullmatch(rest):
        clock_time(rest)  # a spreadsheet may add a time, but anything else is a slip
    return midnight(day, order)


def date_of(text: str, order: str) -> date:
    return to_datetime(day_of(text, order)).date()


def past_date(text: str, order: str, this_year: int) -> date:
    """A date such as that of a hire, where the year 68 is 1968."""
    written = split_date(text)[0]
    try:
        day = _calendar_date(written, order)
        is_short = not re.search(r"\d{4}", written)
        return day.replace(day.year - 100) if is_short and day.year > this_year + 1 else day
    except (ValueError, LookupError, OverflowError):
        raise CellError("is not a date. Write it as 2026-01-31.") from None


def could_be_date(text: str) -> bool:
    """Whether a date from `split_date` is on the calendar, in any order of day and month."""
    return any(day.year in YEARS for day in readings(text).values())


def date_within(text: str) -> str:
    """The one date in a title such as 'Line-up for 16 March 2026', or nothing."""
    found: dict[str, None] = {}
    at = 0
    for word in re.finditer(r"(?<![\w./-])\w", text[:200]):
        day = split_date(text[word.start() :][:MAX_TIME_TEXT])[0] if word.start() >= at else ""
        if day and not day.isdigit() and readings(day):
            found[day] = None
            at = text.index(day, word.start()) + len(day)
    return next(iter(found)) if len(found) == 1 else ""


def in_figures(cell: str) -> str:
    """The cell's date, if it is all in figures."""
    day = split_date(cell)[0]
    return day if _ALL_FIGURES.fullmatch(day) else ""


def split_stamp(text: str) -> tuple[int | None, str]:
    """The day of a date that a program put before a time with none, if any, and the time."""
    if not (found := _STAMP.match(text)):
        return None, text
    time = re.sub(r"(?i)\s?(z|utc)$", "", text[found.end() :]) or "0:00"
    return (found.lastindex or 1) - 2, time


def readings(text: str) -> dict[str, date]:
    days = {}
    for order in DATE_ORDERS:
        try:
            days[order] = _calendar_date(text, order)
        except (ValueError, KeyError, IndexError, OverflowError):
            continue
    if len(days) > 1 and "-" not in text:  # 13/01/26 is not in 2013, though 13-01-26 may be
        days.pop("ymd", None)
    return days
