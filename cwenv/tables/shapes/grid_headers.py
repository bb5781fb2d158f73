"""The headers of a roster's grid: dates, weekdays or numbered days."""

import re
from contextlib import suppress
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from cwenv.support.errors import InputError
from cwenv.support.limits import MAX_DAYS
from cwenv.tables.columns import CellError, Columns
from cwenv.tables.headers import base_of
from cwenv.tables.times import dates
from cwenv.tables.times.weekdays import heads_a_weekday, weekdays_across

GRID = ("on_date", "on_weekday", "on_day")

_WEEKDAY = r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?"
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_NO_YEAR = re.compile(
    rf"(?:{_WEEKDAY},? ?)?(\d\d?[-/.]\d\d?|\d\d?[-/. ]?{_MONTH}|{_MONTH}[-/ ]?\d\d?)"
    rf"\.?(?: {_WEEKDAY})?"
)
_WEEK_NUMBER = re.compile(r"(?i)\b(?:week|wk|w)\s?\d\b|[\W_]*\d\W*$")


class Calendar(NamedTuple):
    """What is known of a roster's dates from outside its file."""

    date_order: str | None
    start: date | None  # of the horizon


class GridDays(NamedTuple):
    places: dict[str, int]  # each column's day, from 0
    length: int
    first: date | None = None  # where the columns are dates
    weekday: int | None = None  # where they are weekdays: that of day 0


def grid_field(header: str) -> str | None:
    text = " ".join(header.lower().split())
    day = dates.split_date(text)[0]
    if (day and any(map(str.isdigit, day)) and dates.could_be_date(day)) or _NO_YEAR.fullmatch(
        text
    ):
        return "on_date"
    if heads_a_weekday(_WEEK_NUMBER.sub("", text)):
        return "on_weekday"
    return "on_day" if re.fullmatch(r"(?:day|d)?[ _]?\d{1,3}", text) else None


def grid_days(table: Columns, grid: list[str], calendar: Calendar) -> GridDays:
    grid = sorted(grid, key=table.places.__getitem__)
    kinds = [base_of(name) for name in grid]
    kind = max(GRID, key=kinds.count)
    if unused := [name for name in grid if base_of(name) != kind and table.has(name)]:
        table.note(f"did not use {table.named(*unused[:7])}.")
    headers = {name: table.headers[name] for name in grid if base_of(name) == kind}
    if kind == "on_weekday":
        return _weekdays(headers)
    if kind == "on_date":
        days = _dates(table, list(headers.values()), calendar)
        numbers = [day.toordinal() for day in days]
    else:
        numbers = [int(re.sub(r"\D", "", header)) for header in headers.values()]
    places = {name: number - min(numbers) for name, number in zip(headers, numbers, strict=True)}
    length = max(places.values()) + 1
    if len(set(numbers)) < len(numbers) or length > min(MAX_DAYS, 2 * len(numbers) + 7):
        raise InputError(
            f"{table.source}: the grid's days, {table.named(grid[0])} to {table.named(grid[-1])}, "
            "repeat or lie far apart. Give each day one column, and check their headers."
        )
    if length > len(numbers):
        table.note(f"{length - len(numbers)} of the grid's days have no column, and are days off.")
    return GridDays(places, length, first=min(days) if kind == "on_date" else None)


def _weekdays(headers: dict[str, str]) -> GridDays:
    """Weekdays that come again are those of a further week."""
    days = weekdays_across([_WEEK_NUMBER.sub("", header) for header in headers.values()])
    if len(set(days)) == len(days):
        places = [(day - days[0]) % 7 for day in days]
    else:
        places = [0]
        for before, day in pairwise(days):
            places.append(places[-1] + ((day - before) % 7 or 7))
    weeks = max(places) // 7 + 1
    return GridDays(dict(zip(headers, places, strict=True)), 7 * weeks, weekday=days[0])


def _dates(table: Columns, headers: list[str], calendar: Calendar) -> list[date]:
    """Of the orders of day and month, the right one keeps the dates close together."""
    readings: dict[tuple[date, ...], str] = {}
    for order in [calendar.date_order] if calendar.date_order else dates.DATE_ORDERS:
        with suppress(CellError):
            readings.setdefault(tuple(_dates_in_order(table, headers, order, calendar)), order)
    if not readings:
        raise InputError(
            f"{table.source}: the grid's headers, {headers[0]!r} to {headers[-1]!r}, are not all "
            "dates. Write each as 2026-01-31."
        )
    spans = sorted((max(days) - min(days), days) for days in readings)
    if len(spans) > 1 and spans[0][0] == spans[1][0]:
        options = " or ".join(
            f"--date-order {o} for {days[0]:%d %B %Y}" for days, o in readings.items()
        )
        raise InputError(f"{table.source}: the header {headers[0]!r} is ambiguous. Give {options}.")
    if _NO_YEAR.fullmatch(" ".join(headers[0].lower().split())):
        table.note(
            f"the grid's dates have no year, so {headers[0]!r} was read as {spans[0][1][0]}."
        )
    return list(spans[0][1])


def _dates_in_order(
    table: Columns, headers: list[str], order: str, calendar: Calendar
) -> list[date]:
    days: list[date] = []
    for header in headers:
        text = " ".join(header.lower().split())
        if not (found := _NO_YEAR.fullmatch(text)):
            days.append(dates.date_of(text, order))
            continue
        near = days[-1] if days else _year_from(table, calendar)
        mark = " " if re.search("[a-z]", found[1]) else "/"
        years = []
        for year in (near.year - 1, near.year, near.year + 1):
            with suppress(CellError):
                years.append(dates.date_of(f"{found[1]}{mark}{year}", order.replace("ymd", "mdy")))
        if not years:
            raise CellError
        days.append(min(years, key=lambda day: abs(day - near)))
    return days


def _year_from(table: Columns, calendar: Calendar) -> date:
    """A date near the grid's: in the year that a title names, or at the horizon's start."""
    for _, text in table.remarks:
        if found := re.search(r"\b20\d\d\b", text):
            return date(int(found[0]), 7, 2)
    if calendar.start is None:
        raise InputError(
            f"{table.source}: the grid's dates have no year. Write each as 2026-01-31."
        )
    return calendar.start
