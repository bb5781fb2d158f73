"""Timetables with days of running, turned into a row for each date."""

import re
from datetime import date
from functools import partial

import numpy as np

from cwenv.support import limits
from cwenv.support.clock import DAY, Horizon, iso, since_monday, to_datetime, to_minute
from cwenv.tables.apply.binding import flags
from cwenv.tables.cells import dates
from cwenv.tables.cells.text import CellError
from cwenv.tables.cells.weekdays import DAY_NAMES, EVERY_DAY, running_days
from cwenv.tables.columns import Columns, Minutes

WEEKLY_FIELDS = ("days", *DAY_NAMES, "valid_from", "valid_to", "week_of")

_OPEN = -1  # no first or last day is given
_NO_END = re.compile(r"9999|2999|2099|^(open|ongoing|ufn|until further notice|tba)$", re.IGNORECASE)
_DAYS_UNDER_WAY = 7  # a train that set out before the horizon may have a leg inside it


def dated_rows(
    table: Columns, start: date | None, days: int | None, usual: Horizon
) -> tuple[Columns, date | None, int | None]:
    """A row for each date on which a train runs, and the horizon as far as that settles it."""
    if "day_number" in table.cells:
        first = start or usual.first_day
        numbers = table.parsed("day_number", _number)
        table.put("date", [iso(to_minute(first) + (n - 1) * DAY)[:10] for n in numbers], "date")
        table.note(f"day 1 under {table.named('day_number')} is {first}. --start sets it.")
    if table.cells.keys().isdisjoint(WEEKLY_FIELDS):
        return table, start, days
    running = days_of_rows(table)
    firsts = day_numbers(table, "week_of" if "week_of" in table.cells else "valid_from")
    lasts = firsts + 6 if "week_of" in table.cells else day_numbers(table, "valid_to")
    if "week_of" in table.cells:
        table.check_cells(firsts == _OPEN, "week_of", "is not a date. Write it as 2026-01-31.")
    table.check(
        (lasts != _OPEN) & (lasts < firsts),
        lambda _: f"{table.named('valid_to')} is before {table.named('valid_from')}. Correct one.",
    )
    # Where the timetable leaves an end open, the horizon is the usual one.
    if start is None and (firsts == _OPEN).any():
        stated = firsts[firsts != _OPEN]
        start = to_datetime(stated.min() * DAY).date() if stated.size else usual.first_day
    begins = to_minute(start) // DAY if start else int(firsts.min())
    if days is None and (lasts == _OPEN).any():
        to_last = max(int(lasts.max()) + 1, int(firsts.max()) + 7) - begins
        days = min(max(usual.days, to_last), limits.MAX_DAYS)
    ends = begins + days if days else int(lasts.max())
    firsts = np.maximum(firsts, begins - _DAYS_UNDER_WAY)
    lasts = np.where(lasts == _OPEN, ends, np.minimum(lasts, ends))
    rows = _expanded(table, running, firsts, lasts)
    by = table.named(*(name for name in ("days", *DAY_NAMES) if name in table.cells))
    table.note(
        f"read as a timetable that repeats each week{by and f' by {by}'}"
        f"{f', for {days} days' if days else ''}{f' from {start}' if start else ''}."
        + " To choose the days, give --start and --days."
        * bool(days)
    )
    return rows, start, days


def days_of_rows(table: Columns) -> list[frozenset[int]]:
    """The weekdays on which each row runs. With no column for them, it runs on all."""
    marks = {day: flags(table, name) for day, name in enumerate(DAY_NAMES) if name in table.cells}
    if marks:
        return [frozenset(day for day in marks if marks[day][i]) for i in range(len(table))]
    if "days" in table.cells:
        return table.parsed("days", partial(running_days, form=table.format("days")))
    return [EVERY_DAY] * len(table)


def day_numbers(table: Columns, name: str) -> Minutes:
    """Days since 1970, or _OPEN."""

    def read(text: str) -> int:
        return _OPEN if _NO_END.search(text) else dates.day_of(text, table.order) // DAY

    return np.array(table.optional(name, read, _OPEN), np.int64)


def weekday(day: int) -> int:
    return since_monday(day * DAY) // DAY


def _expanded(
    table: Columns, running: list[frozenset[int]], firsts: Minutes, lasts: Minutes
) -> Columns:
    spans = np.maximum(lasts - firsts + 1, 0)
    expected = int((spans * np.array([len(days) for days in running])).sum()) // 7
    if expected > limits.MAX_TRIPS or spans.max() > limits.MAX_DAYS + _DAYS_UNDER_WAY + 1:
        raise table.error(
            f"the timetable gives about {expected:,} trips over {spans.max():,} days, and the "
            f"limits are {limits.MAX_TRIPS:,} and {limits.MAX_DAYS:,}. "
            "Choose a part with --start and --days."
        )
    dated = sorted(
        (index, day)
        for index, (days, first, last) in enumerate(zip(running, firsts, lasts, strict=True))
        for runs in days
        for day in range(first + (runs - weekday(first)) % 7, last + 1, 7)
    )
    if not dated:
        raise table.error(
            "no train of the timetable runs on the days asked for. "
            "Check its dates and days, and --start and --days."
        )
    indexes = [index for index, _ in dated]
    table.leave_out(~np.isin(range(len(table)), indexes), "with no day of running in the horizon")
    rows = table.select(indexes)
    texts = {day: iso(day * DAY)[:10] for day in {day for _, day in dated}}
    rows.put("date", [texts[day] for _, day in dated], "date")
    return rows


def _number(text: str) -> int:
    if not (found := re.search(r"\d{1,4}", text)):
        raise CellError("is not the number of a day.")
    return int(found[0])
