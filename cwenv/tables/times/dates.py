"""Dates as people write them, and the order of their day and month."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date

from cwenv.support.clock import to_datetime, to_minute
from cwenv.support.errors import InputError
from cwenv.tables.columns import MAX_TIME_TEXT, CellError, Columns, RowError
from cwenv.tables.times.clocks import clock_time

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


def split_date(text: str) -> tuple[str, str]:
    """The date at the head of a cell, if there is one, and what follows it."""
    found = 5 <= len(text) <= MAX_TIME_TEXT and _DATE.match(text)
    return (found[1], found[2]) if found else ("", text)


def midnight(text: str, order: str) -> int:
    """The minute at which a date from `split_date` begins."""
    try:
        day = _calendar_date(text, order)
    except (ValueError, KeyError, OverflowError):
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


def could_be_date(text: str) -> bool:
    """Whether a date from `split_date` is on the calendar, in any order of day and month."""
    return any(day.year in YEARS for day in _readings(text).values())


def date_within(text: str) -> str:
    """The one date in a title such as 'Line-up for 16 March 2026', or nothing."""
    found: dict[str, None] = {}
    at = 0
    for word in re.finditer(r"(?<![\w./-])\w", text[:200]):
        day = split_date(text[word.start() :][:MAX_TIME_TEXT])[0] if word.start() >= at else ""
        if day and not day.isdigit() and _readings(day):
            found[day] = None
            at = text.index(day, word.start()) + len(day)
    return next(iter(found)) if len(found) == 1 else ""


def settle_order(table: Columns, fields: Sequence[str], given: str | None) -> str:
    """The order of day, month and year: as given, or the only one that fits every date."""
    if given is not None:
        if given not in DATE_ORDERS:
            raise InputError(f"--date-order must be dmy, mdy or ymd, not {given!r}.")
        return given
    first_seen: dict[str, tuple[int, str]] = {}
    for field in fields:
        for index, cell in enumerate(table.cells.get(field, ())):
            # Neither an ISO date nor a serial number needs thought.
            if cell[1:2] in "-/." or cell[2:3] in "-/." or cell[:1] > "9":
                first_seen.setdefault(_figures(cell), (index, field))
    readings = {text: _readings(text) for text in first_seen if text}
    readings = {text: days for text, days in readings.items() if days}
    orders = [one for one in DATE_ORDERS if all(one in days for days in readings.values())]
    if not orders:
        raise _mixed_orders(table, readings, first_seen)
    for text, days in readings.items():
        if len({days[order] for order in orders}) > 1:
            options = " or ".join(f"--date-order {o} for {days[o]:%d %B %Y}" for o in orders)
            fault = table.cell_fault(*first_seen[text], f"is ambiguous. Give {options}.")
            raise InputError(str(fault))
    return orders[0]


def _figures(cell: str) -> str:
    """The cell's date, if it is all in figures."""
    day = split_date(cell)[0]
    return day if _ALL_FIGURES.fullmatch(day) else ""


def _mixed_orders(
    table: Columns, readings: dict[str, dict[str, date]], first_seen: dict[str, tuple[int, str]]
) -> RowError:
    """The dates at fault are those that do not fit the order that fits most."""
    usual = Counter(order for days in readings.values() for order in days).most_common(1)[0][0]
    odd = [text for text, days in readings.items() if usual not in days]
    witness = min((text for text in readings if text not in odd), key=lambda t: len(readings[t]))
    index, field = first_seen[odd[0]]
    unfit = set(odd)
    return table.cell_fault(
        index,
        field,
        f"has its day and month in another order than {witness!r} in row "
        f"{table.rows[first_seen[witness][0]]}. Write every date the same way.",
        [_figures(cell) in unfit for cell in table.cells[field]],
    )


def _readings(text: str) -> dict[str, date]:
    days = {}
    for order in DATE_ORDERS:
        try:
            days[order] = _calendar_date(text, order)
        except (ValueError, KeyError, IndexError, OverflowError):
            continue
    if len(days) > 1 and "-" not in text:  # 13/01/26 is not in 2013, though 13-01-26 may be
        days.pop("ymd", None)
    return days
