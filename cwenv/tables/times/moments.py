"""One moment of each row, read from the columns of its timing."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from cwenv.support.clock import DAY, iso
from cwenv.tables.columns import CellError, Columns, is_nothing, yes_or_no
from cwenv.tables.times import dates
from cwenv.tables.times.choosing import Timing
from cwenv.tables.times.clocks import Figures, Time, clock_time, is_midnight, same_time
from cwenv.tables.times.weekdays import one_weekday

Minutes = NDArray[np.int64]
Flags = NDArray[np.bool_]

MISSING = -(2**40)

_NO_TIME = Time(MISSING)
_NOT_A_MOMENT = "is not a date and time. Write it as 2026-01-31 19:05."


@dataclass
class Moments:
    """What a timing's cells say, before any row's other times are looked at."""

    field: str  # the one to blame
    day: Minutes  # the midnight of its date, or MISSING
    time: Minutes  # after that midnight, or MISSING where the cell is blank
    days_on: Minutes  # from a column of day offsets, or MISSING
    says_day: Flags  # whether `time` counts its days, as 25:10 does
    own_date: Flags  # whether the date stands in the same cell
    weekday: Minutes  # or MISSING
    zones: list[str]  # as written in the cells; no list at all if none has one

    @property
    def given(self) -> Flags:
        return self.time != MISSING

    @property
    def dated(self) -> Flags:
        return self.day != MISSING


def read_moments(table: Columns, timing: Timing, order: str, figures: Figures) -> Moments:
    moments = _iso_moments(table, timing) or _written_moments(table, timing, order, figures)
    if name := timing.parts.get("date"):
        _add_dates(table, moments, name, order)
    if name := timing.parts.get("offset"):
        moments.days_on = np.array(table.optional(name, day_offset, MISSING), np.int64)
    if name := timing.parts.get("weekday"):
        moments.weekday = np.array(table.optional(name, one_weekday, MISSING), np.int64)
    return moments


def day_offset(text: str) -> int:
    found = re.fullmatch(r"(?:d|day ?)?([-+]?\d)(?:\.0)? ?(?:d|days?)?", text.lower().strip("()"))
    if found:
        return int(found[1])
    answer = {"next day": True, "same day": False}.get(text.lower(), yes_or_no(text))
    if answer is None:
        raise CellError("is not a number of days. Write 0 for the same day, or 1 for the next.")
    return int(answer)


def _iso_moments(table: Columns, timing: Timing) -> Moments | None:
    """A quick way through a column that is all as we write it."""
    cells = table.cells[timing.main]
    if "time" in timing.parts and "whole" in timing.parts:
        return None
    if {(len(cell), cell[13::3]) for cell in cells} - {(16, ":"), (19, "::")}:
        return None
    try:
        seconds = np.array(cells, "datetime64[s]")
    except (ValueError, Warning):
        return None
    years = seconds.astype("datetime64[Y]").astype(np.int64) + 1970
    if years.min() < dates.YEARS[0] or years.max() > dates.YEARS[-1]:
        return None
    minutes = (seconds.astype(np.int64) + 30) // 60
    moments = _blank(timing.main, len(cells))
    moments.time = minutes % DAY
    moments.day = minutes - moments.time
    moments.own_date[:] = True
    return moments


def _blank(name: str, count: int) -> Moments:
    missing = partial(np.full, count, MISSING, np.int64)
    no = np.zeros(count, np.bool_)
    return Moments(name, missing(), missing(), missing(), no, no.copy(), missing(), [])


def _written_moments(table: Columns, timing: Timing, order: str, figures: Figures) -> Moments:
    name = timing.main
    days, clocks = _split(table.cells[name])
    moments = _blank(name, len(table))
    moments.day = _numbers(table, name, lambda text: dates.midnight(text, order), days)
    moments.own_date = moments.dated
    beside = timing.parts.get("time") if "whole" in timing.parts else None
    if beside and _gives_the_time(table, name, beside, days, clocks):
        others = _split(table.cells[beside])[1]
        taken = [
            is_midnight(one) and bool(other) for one, other in zip(clocks, others, strict=True)
        ]
        clocks = [others[i] if take else clocks[i] for i, take in enumerate(taken)]
        name = beside
    # A mark of its own tells `parsed` that a time follows a date.
    dated = name == timing.main
    texts = [
        f"@{clock}" if day and dated else clock for day, clock in zip(days, clocks, strict=True)
    ]
    times = table.parsed(name, partial(_time, figures=figures), texts)
    distinct = set(times)
    moments.time = np.array([time.minute for time in times], np.int64)
    if any(time.says_day for time in distinct):
        moments.says_day = np.array([time.says_day for time in times])
    if any(time.weekday is not None for time in distinct):
        moments.weekday[:] = [MISSING if one.weekday is None else one.weekday for one in times]
    if any(time.zone for time in distinct):
        moments.zones = [time.zone for time in times]
    if (late := moments.own_date & (moments.time > DAY)).any():
        first = int(late.argmax())
        moment = iso(moments.day[first] + moments.time[first])
        table.note(
            f"{table.named(name)} has a date with hours past 24 in {table.count(late)}, such as "
            f"{table.cells[name][first]!r}, read as {moment}."
        )
    moments.field = name
    return moments


def _split(cells: list[str]) -> tuple[list[str], list[str]]:
    """Each cell's date, and its time of day."""
    days = []
    clocks = []
    shared: dict[str, str] = {}  # half a million cells have few dates and times between them
    for cell in cells:
        day, clock = dates.split_date(cell)
        if not clock and len(day) == 5:
            clock = "0"  # a spreadsheet's serial number for midnight
        days.append(shared.setdefault(day, day))
        clocks.append(shared.setdefault(clock, clock))
    return days, clocks


def _time(text: str, figures: Figures) -> Time:
    if text.startswith("@"):
        # After a date, .75 is the fraction of a serial number whatever the other times are.
        is_dotted = figures is Figures.DOTTED and text[1:2] not in ".,"
        return clock_time(text[1:], Figures.DOTTED if is_dotted else Figures.UNKNOWN)
    if is_nothing(text):
        return _NO_TIME
    try:
        return clock_time(text, figures, dated=False)
    except CellError:
        if re.match(r"\d{1,3}:|\d{1,4}([.,]\d+)?$", text):
            raise
        raise CellError(_NOT_A_MOMENT) from None


def _numbers(table: Columns, name: str, parse: Callable[[str], int], texts: list[str]) -> Minutes:
    return np.array(table.parsed(name, lambda t: parse(t) if t else MISSING, texts), np.int64)


def _gives_the_time(
    table: Columns, whole: str, beside: str, days: list[str], clocks: list[str]
) -> bool:
    """Whether the midnights under `whole` only fill the place of the times in the column beside."""
    others = _split(table.cells[beside])[1]
    timed = {
        (clock, other)
        for day, clock, other in zip(days, clocks, others, strict=True)
        if clock and other and not (day and is_midnight(clock))
    }
    if all(same_time(*pair) for pair in timed):
        if beside == "time" and not timed and any(clocks):
            table.note(
                f"{table.named(whole)} has only midnights, so the time of day was read from "
                f"{table.named(beside)}. If that is wrong, give --column time= (with no header)."
            )
        return True
    table.note(
        f"the time of day was read from {table.named(whole)}. {table.named(beside)} does not "
        "agree with it, and was not used."
    )
    return False


def _add_dates(table: Columns, moments: Moments, name: str, order: str) -> None:
    """Date the times that have no date, and check those that have."""
    needed = moments.given & ~moments.dated
    cells = table.cells[name]
    texts = ["" if is_nothing(cell) else cell for cell in cells]
    wanted = [text if need else "" for text, need in zip(texts, needed.tolist(), strict=True)]
    column = _numbers(table, name, partial(dates.day_of, order=order), wanted)
    moments.day = np.where(needed, column, moments.day)
    if not moments.own_date.any():
        return
    stated = {text: _day_or_missing(text, order) for text in set(texts)}
    column = np.array([stated[text] for text in texts], np.int64)
    # The date of a service may be the day before that of its train.
    gap = (moments.day - column) // DAY
    differs = moments.own_date & (column != MISSING) & (gap != 0) & ((gap != 1) | (name != "date"))
    if differs.any():
        table.note(
            f"{table.named(moments.field, name)} give different dates in {table.count(differs)}. "
            f"The date was read from {table.named(moments.field)}."
        )


def _day_or_missing(text: str, order: str) -> int:
    try:
        return dates.day_of(text, order)
    except CellError:
        return MISSING
