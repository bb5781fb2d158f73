"""Timetables with days of running, turned into a row for each date."""

import re
from datetime import date
from typing import NamedTuple

import numpy as np

from cwenv.support import limits
from cwenv.support.clock import DAY, WEEKDAYS, Horizon, iso, to_datetime, to_minute
from cwenv.support.errors import InputError
from cwenv.tables.columns import CellError, Columns, yes_or_no
from cwenv.tables.times import dates
from cwenv.tables.times.fields import EITHER, END, START
from cwenv.tables.times.tidying import has_dates, time_fields
from cwenv.tables.times.weekdays import (
    EVERY_DAY,
    begins_on_sunday,
    in_figures,
    weekday_of,
    weekdays,
    weekdays_across,
    with_leading_zeros,
)

WEEKLY_FIELDS = {
    "days": "days_of_week days_of_the_week days_of_operation days_of_running running_days run_days "
    "days_run days_operated operating_days operation_days service_days traffic_days weekdays runs "
    "runs_on operates frequency freq mtwtfss smtwtfs",
    "valid_from": "effective effective_from effective_date eff_date from_date date_from first_day "
    "first_date runs_from period_start season_start valid_since valid_from_date",
    "valid_to": "valid_until valid_till valid_through valid_thru effective_to effective_until "
    "until to_date date_to last_day last_date runs_to runs_until period_end season_end expires "
    "expiry expiry_date expiration_date discontinue_date valid_to_date disc_date exp_date",
    "week_of": "week_commencing week_starting",
}

_OPEN = -1  # no first or last day is given
_NO_END = re.compile(r"9999|2999|2099|^(open|ongoing|ufn|until further notice|tba)$", re.IGNORECASE)
_DAYS_UNDER_WAY = 7  # a train that set out before the horizon may have a leg inside it

Days = frozenset[int]


class Period(NamedTuple):
    """The horizon of a timetable. What is None comes from its trips."""

    start: date | None
    days: int | None


def dated_rows(
    table: Columns, order: str, start: date | None, days: int | None, usual: Horizon
) -> tuple[Columns, Period | None]:
    """A row for each date on which a train runs. Any other table is given back, with no period."""
    if table.has("day_number"):
        return _numbered_days(table, start or usual.first_day), None
    columns = _day_columns(table)
    if columns and table.has("week_of") and not has_dates(table):
        _one_week_each(table, order)
    first_field, last_field = _season_fields(table, columns, order)
    if not (first_field or last_field) and (has_dates(table) or not columns):
        _check_weekdays(table, columns, order)
        return table, None

    running = _running_days(table, columns)
    firsts = _day_numbers(table, first_field, order)
    lasts = _day_numbers(table, last_field, order)
    table.check(
        (lasts != _OPEN) & (lasts < firsts),
        lambda _: f"{table.named(last_field)} is before {table.named(first_field)}. Correct one.",
    )
    period = _period(firsts, lasts, start, days, usual)
    begins = _day_number(period.start) if period.start else int(firsts.min())
    ends = begins + period.days if period.days else int(lasts.max())
    firsts = np.maximum(firsts, begins - _DAYS_UNDER_WAY)
    lasts = np.where(lasts == _OPEN, ends, np.minimum(lasts, ends))
    table.drop("days", first_field, last_field, *(one for one in columns if one.startswith("runs")))
    return _expanded(table, running, firsts, lasts, columns, period), period


def _day_columns(table: Columns) -> list[str]:
    """Where the days of running are: in one column, in one for each weekday, or in the times."""
    marks = [name for name in table.cells if name.startswith("runs_on:")]
    if len(marks) > 7:
        raise InputError(f"{table.source}: it has {len(marks)} columns of weekdays. Keep one week.")
    if any(map(table.has, marks)) and (len(marks) > 2 or len(table.headers[marks[0]]) > 1):
        if table.has("days"):
            table.note(f"read the days from {table.named(*marks)}, not {table.named('days')}.")
        return marks
    if table.has("days"):
        return ["days"]
    starts = [
        name for name, one in time_fields(table, "whole", "time").items() if one.base == START
    ]
    if not has_dates(table):
        return [name for name in starts if _weekday_in(table.cells[name][0]) is not None][:1]
    return []


def _one_week_each(table: Columns, order: str) -> None:
    """A row under 'Week of' runs in that week alone."""
    if table.has("valid_from") or table.has("valid_to"):
        table.note(f"did not use {table.named('week_of')}.")
        return
    firsts = table.parsed("week_of", lambda text: dates.day_of(text, order))
    header = table.headers["week_of"]
    table.put("valid_from", [iso(first)[:10] for first in firsts], header)
    table.put("valid_to", [iso(first + 6 * DAY)[:10] for first in firsts], header)
    table.note(
        f"each row runs for the 7 days from its date under {header!r}. To go on after them, "
        f"give {table.option('valid_from', 'week_of')}."
    )


def _weekday_in(text: str) -> int | None:
    found = (weekday_of(word) for word in re.findall("[A-Za-z]{3,}", text[:80]))
    return next((day for day in found if day is not None), None)


def _season_fields(table: Columns, columns: list[str], order: str) -> tuple[str, str]:
    """The columns of the first and the last day of running. Either may be missing."""
    own = {
        one.base: name for name, one in time_fields(table, "date").items() if one.whose == EITHER
    }
    first = "valid_from" if table.has("valid_from") else own.get(START, "")
    last = "valid_to" if table.has("valid_to") else own.get(END, "")
    stated = [name for name in ("valid_from", "valid_to") if table.has(name)]
    if not stated and not (columns and first):
        return "", ""
    others = table.select(range(min(len(table), 200)))
    others.drop(first, last)
    if has_dates(others):
        if stated:
            table.note(f"each row has its own date, so {table.named(*stated)} was not used.")
        return "", ""
    if not columns and first and last and _are_dates_of_trips(table, first, last, order):
        table.note(f"read {table.named(first, last)} as the dates of each trip's two ends.")
        table.put("date", table.cells[first], table.headers[first])
        return "", ""
    if not stated and _name_their_own_day(table, columns, first, last, order):
        return "", ""
    return first, last


def _are_dates_of_trips(table: Columns, first: str, last: str, order: str) -> bool:
    """'From date' and 'To date' that are never over a day apart are no season."""
    gaps = _day_numbers(table, last, order) - _day_numbers(table, first, order)
    return bool(((gaps == 0) | (gaps == 1)).all()) and "valid_to" not in table.chosen


def _name_their_own_day(
    table: Columns, columns: list[str], first: str, last: str, order: str
) -> bool:
    """Whether the days only say on which weekday each row's start date falls."""
    try:
        running = _days_of_rows(table, columns)
    except InputError:
        return False
    firsts = _day_numbers(table, first, order)
    lasts = _day_numbers(table, last, order) if last else firsts
    own_day = [days == {_weekday(day)} for days, day in zip(running, firsts.tolist(), strict=True)]
    return 2 * sum(own_day) > len(own_day) and bool((abs(lasts - firsts) < 7).all())


def _days_of_rows(table: Columns, columns: list[str]) -> list[Days]:
    if columns == ["days"]:
        read = _from_sunday if begins_on_sunday(table.headers["days"]) else weekdays
        return table.parsed("days", read, with_leading_zeros(table.cells["days"]))
    if not columns[0].startswith("runs_on:"):
        return table.parsed(columns[0], _day_of_time)
    marks = [table.parsed(name, _runs) for name in columns]
    numbers = weekdays_across([table.headers[name] for name in columns])
    return [
        frozenset(day for day, runs in zip(numbers, row, strict=True) if runs)
        for row in zip(*marks, strict=True)
    ]


def _from_sunday(text: str) -> Days:
    by_place = in_figures(text) or re.fullmatch("(?i)[x.-]{7}", text)
    return frozenset((day - 1) % 7 for day in weekdays(text)) if by_place else weekdays(text)


def _day_of_time(text: str) -> Days:
    if (day := _weekday_in(text)) is None:
        raise CellError("has no weekday, though other rows have. Write it as Mon 19:05.")
    return frozenset([day])


def _runs(text: str) -> bool:
    answer = yes_or_no(text)
    if (
        answer is None
        and not re.fullmatch(r"(?i)[mtwrfs]|runs?", text)
        and weekday_of(text) is None
    ):
        raise CellError("does not say whether the train runs. Write 1 or 0.")
    return answer is not False


def _running_days(table: Columns, columns: list[str]) -> list[Days]:
    if not columns:
        table.note("no column gives the days of running, so each train runs every day.")
        return [EVERY_DAY] * len(table)
    running = _days_of_rows(table, columns)
    for text, days in zip(table.cells["days"], running, strict=True) if "days" in columns else ():
        if in_figures(text) and days != EVERY_DAY:
            named = " ".join(WEEKDAYS[day] for day in sorted(days)) or "no day"
            first = "Sunday" if begins_on_sunday(table.headers["days"]) else "Monday"
            table.note(
                f"under {table.named('days')} the week was taken to start on {first}, so {text!r} "
                f"is {named}. If that is wrong, write the days by name."
            )
            break
    return running


def _check_weekdays(table: Columns, columns: list[str], order: str) -> None:
    """Beside a date for each row, days of the week can only agree with it or not."""
    if not columns:
        return
    starts = [n for n, one in time_fields(table, "date", "whole").items() if one.base == START]
    fields = [name for name in ("date", *starts) if table.has(name)]
    try:
        running = _days_of_rows(table, columns)
        source = next(name for name in fields if dates.split_date(table.cells[name][0])[0])
        days = table.parsed(source, lambda text: dates.midnight(dates.split_date(text)[0], order))
    except (InputError, StopIteration):
        table.note(f"each row has its own date, so {table.named(*columns)} was not used.")
        return
    if any(len(one) > 1 for one in running):
        table.note(
            f"each row has its own date and was read once, so {table.named(*columns)} was not "
            "used. If the trains run weekly from that date, give "
            f"{table.option('valid_from', source)}."
        )
    elif any(
        odd := [_weekday(day // DAY) not in one for day, one in zip(days, running, strict=True)]
    ):
        table.note(
            f"{table.named(*columns)} does not agree with the date in {table.count(odd)}. "
            "The date was used."
        )


def _day_numbers(table: Columns, name: str, order: str) -> np.ndarray:
    """Days since 1970, or _OPEN."""

    def read(text: str) -> int:
        return _OPEN if _NO_END.search(text) else dates.day_of(text, order) // DAY

    return np.array(table.optional(name, read, _OPEN), np.int64)


def _period(
    firsts: np.ndarray, lasts: np.ndarray, start: date | None, days: int | None, usual: Horizon
) -> Period:
    """Where the timetable leaves an end open, the horizon is the usual one."""
    if days is not None:
        limits.whole("--days", days, 1, limits.MAX_DAYS)
    if start is None and (firsts == _OPEN).any():
        stated = firsts[firsts != _OPEN]
        start = _date(stated.min()) if stated.size else usual.first_day
    if days is None and (lasts == _OPEN).any():
        begins = _day_number(start) if start else int(firsts.min())
        to_last = int(lasts.max()) - begins + 1
        to_first = int(firsts.max()) - begins + 7
        days = min(max(usual.days, to_last, to_first), limits.MAX_DAYS)
    return Period(start, days)


def _expanded(
    table: Columns,
    running: list[Days],
    firsts: np.ndarray,
    lasts: np.ndarray,
    columns: list[str],
    period: Period,
) -> Columns:
    spans = np.maximum(lasts - firsts + 1, 0)
    expected = int((spans * np.array([len(days) for days in running])).sum()) // 7
    if expected > limits.MAX_TRIPS or spans.max() > limits.MAX_DAYS + _DAYS_UNDER_WAY + 1:
        raise InputError(
            f"{table.source}: the timetable gives about {expected:,} trips over {spans.max():,} "
            f"days, and the limits are {limits.MAX_TRIPS:,} and {limits.MAX_DAYS:,}. "
            "Choose a part with --start and --days."
        )
    dated = [
        (index, day)
        for index, (days, first, last) in enumerate(zip(running, firsts, lasts, strict=True))
        for weekday in days
        for day in range(first + (weekday - _weekday(first)) % 7, last + 1, 7)
    ]
    if not dated:
        raise InputError(
            f"{table.source}: no train of the timetable runs on the days asked for. "
            "Check its dates and days, and --start and --days."
        )
    dated.sort()
    idle = np.ones(len(table), np.bool_)
    idle[[index for index, _ in dated]] = False
    if idle.any():
        table.note(f"left out {table.count(idle)} with no day of running in the horizon.")
    how_long = f", for {period.days} days" if period.days else ""
    since = f" from {period.start}" if period.start else ""
    mend = " To choose the days, give --start and --days." if period.days else ""
    by = f" by {table.named(*columns)}" if columns else ""
    table.note(f"read as a timetable that repeats each week{by}{how_long}{since}.{mend}")
    rows = table.select([index for index, _ in dated])
    texts = {day: iso(day * DAY)[:10] for day in {day for _, day in dated}}
    rows.put("date", [texts[day] for _, day in dated], "date")
    return rows


def _numbered_days(table: Columns, start: date) -> Columns:
    """A plan whose days are numbered from 1, with no dates."""
    numbers = table.parsed("day_number", _number)
    first = _day_number(start)
    table.put("date", [iso((first + n - 1) * DAY)[:10] for n in numbers], "date")
    table.note(f"day 1 under {table.named('day_number')} was taken as {start}. --start sets it.")
    return table


def _number(text: str) -> int:
    if not (found := re.search(r"\d{1,4}", text)):
        raise CellError("is not the number of a day.")
    return int(found[0])


def _weekday(day: int) -> int:
    return (day + 3) % 7  # 1 January 1970 was a Thursday


def _day_number(day: date) -> int:
    return to_minute(day) // DAY


def _date(day: int) -> date:
    return to_datetime(day * DAY).date()
