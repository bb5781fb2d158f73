"""One moment of each row, read from the fields of its timing."""

import re
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from cwenv.support.clock import DAY, iso
from cwenv.tables.cells import dates
from cwenv.tables.cells.clocks import Figures, Time, clock_time, is_midnight
from cwenv.tables.cells.dates import midnight
from cwenv.tables.cells.text import CellError, is_nothing, yes_or_no
from cwenv.tables.cells.weekdays import one_weekday
from cwenv.tables.columns import MISSING, Columns, Flags, Minutes
from cwenv.tables.layout import PARTS, STARTS


class Timing(NamedTuple):
    """The fields that together tell one moment of each row."""

    name: str
    main: str  # the one with the time of day
    parts: dict[str, str]  # the others, by part
    shared: set[str]  # the parts that serve other timings too


def timing_of(table: Columns, name: str) -> Timing | None:
    """The row's date serves any start that has none, and the row's zone any time."""
    parts = {part: f"{name}_{part}" for part in PARTS if f"{name}_{part}" in table.cells}
    if not (main := name if name in table.cells else parts.pop("time", "")):
        return None
    for part in ("date", "zone") if name in STARTS else ("zone",):
        if table.has(part):
            parts.setdefault(part, part)
    users = [(field.rpartition("_")[2], table.headers[field]) for field in table.cells]
    shared = {p for p, f in parts.items() if p == f or users.count((p, table.headers[f])) > 1}
    return Timing(name, main, parts, shared)


def needed_timing(table: Columns, name: str) -> Timing:
    if timing := timing_of(table, name):
        return timing
    raise table.error(f"the table has no {name} time. Add a column {name!r}.")


@dataclass
class Moments:
    """What a timing's cells say, before any row's other times are looked at."""

    field: str  # the one to blame
    day: Minutes  # the midnight of its date, or MISSING
    time: Minutes  # after that midnight, or MISSING where the cell is blank
    days_on: Minutes  # from a column of day offsets, or MISSING
    weekday: Minutes  # or MISSING
    says_day: Flags  # whether `time` counts its days, as 25:10 does
    own_date: Flags  # whether the date stands in the same cell
    zones: list[str]  # as written in the cells; no list at all if none has one

    @property
    def given(self) -> Flags:
        return self.time != MISSING

    @property
    def dated(self) -> Flags:
        return self.day != MISSING


def missing(count: int) -> Minutes:
    return np.full(count, MISSING, np.int64)


def figures_in(table: Columns) -> Figures:
    return Figures(table.format("figures") or Figures.UNKNOWN.value)


def read_moments(table: Columns, timing: Timing) -> Moments:
    no = np.zeros(len(table), np.bool_)
    day, time, days_on, weekday = (missing(len(table)) for _ in range(4))
    moments = Moments(timing.main, day, time, days_on, weekday, no, no, [])
    if "time" in timing.parts or not _read_iso(table.cells[timing.main], moments):
        _read_written(table, timing, moments)
    moments.own_date = moments.dated
    if name := timing.parts.get("date"):
        _add_dates(table, moments, name)
    if name := timing.parts.get("offset"):
        moments.days_on[:] = table.optional(name, day_offset, MISSING)
    if name := timing.parts.get("weekday"):
        moments.weekday[:] = table.optional(name, one_weekday, MISSING)
    return moments


def day_offset(text: str) -> int:
    found = re.fullmatch(r"(?:d|day ?)?([-+]?\d)(?:\.0+)? ?(?:d|days?)?", text.lower().strip("()"))
    if found:
        return int(found[1])
    answer = {"next day": True, "same day": False}.get(text.lower(), yes_or_no(text))
    if answer is None:
        raise CellError("is not a number of days. Write 0 for the same day, or 1 for the next.")
    return int(answer)


def _read_iso(cells: list[str], moments: Moments) -> bool:
    """A quick way through a column that is all as we write it."""
    if not cells or {(len(cell), cell[13::3]) for cell in cells} - {(16, ":"), (19, "::")}:
        return False
    try:
        seconds = np.array(cells, "datetime64[s]")
    except (ValueError, Warning):
        return False
    years = seconds.astype("datetime64[Y]").astype(np.int64) + 1970
    if years.min() < dates.YEARS[0] or years.max() > dates.YEARS[-1]:
        return False
    minutes = (seconds.astype(np.int64) + 30) // 60
    moments.time = minutes % DAY
    moments.day = minutes - moments.time
    return True


def _read_written(table: Columns, timing: Timing, moments: Moments) -> None:
    name = timing.main
    days, clocks = split_cells(table.cells[name])
    moments.day[:] = table.parsed(name, lambda d: midnight(d, table.order) if d else MISSING, days)
    if name := timing.parts.get(
        "time", ""
    ):  # it gives the time where the other has only a midnight
        others = split_cells(table.cells[name])[1]
        texts = [b if b and is_midnight(a) else a for a, b in zip(clocks, others, strict=True)]
        moments.field = name
    else:  # a mark of its own tells that a time follows a date
        texts = [f"@{clock}" if day else clock for day, clock in zip(days, clocks, strict=True)]
    times = table.parsed(moments.field, partial(_time, figures=figures_in(table)), texts)
    distinct = set(times)
    moments.time[:] = [time.minute for time in times]
    if any(time.says_day for time in distinct):
        moments.says_day = np.array([time.says_day for time in times])
    if any(time.weekday is not None for time in distinct):
        moments.weekday[:] = [MISSING if time.weekday is None else time.weekday for time in times]
    if any(time.zone for time in distinct):
        moments.zones = [time.zone for time in times]
    if (late := moments.dated & (moments.time > DAY)).any():
        at = int(late.argmax())
        moment = iso(moments.day[at] + moments.time[at])
        taken = f"{table.cells[moments.field][at]!r}, read as {moment}"
        named = table.named(moments.field)
        table.tell(late, f"{named} has a date with hours past 24 in {{rows}}, such as {taken}.")


def split_cells(cells: list[str]) -> tuple[list[str], list[str]]:
    """Each cell's date, and its time of day."""
    parts = {}
    shared: dict[str, str] = {}  # half a million cells have few dates and times between them
    for cell in set(cells):
        day, clock = dates.split_date(cell)
        if not clock and len(day) == 5:
            clock = "0"  # a spreadsheet's serial number for midnight
        parts[cell] = shared.setdefault(day, day), shared.setdefault(clock, clock)
    return [parts[cell][0] for cell in cells], [parts[cell][1] for cell in cells]


def _time(text: str, figures: Figures) -> Time:
    if text.startswith("@"):
        # After a date, .75 is the fraction of a serial number whatever the other times are.
        is_dotted = figures is Figures.DOTTED and text[1:2] not in ".,"
        return clock_time(text[1:], Figures.DOTTED if is_dotted else Figures.UNKNOWN)
    if is_nothing(text):
        return Time(MISSING)
    try:
        return clock_time(text, figures, dated=False)
    except CellError:
        if re.match(r"\d{1,3}:|\d{1,4}([.,]\d+)?$", text):
            raise
        raise CellError("is not a date and time. Write it as 2026-01-31 19:05.") from None


def _add_dates(table: Columns, moments: Moments, name: str) -> None:
    """Date the times that have no date, and check those that have."""
    needed = (moments.given & ~moments.dated).tolist()
    stated = {}
    for text in set(table.cells[name]):
        try:
            stated[text] = MISSING if is_nothing(text) else dates.day_of(text, table.order)
        except CellError:
            stated[text] = MISSING
    column = np.array([stated[text] for text in table.cells[name]], np.int64)
    if (column[needed] == MISSING).any():  # refuse what is no date, where one is needed
        rows = table.select(np.flatnonzero(needed).tolist())
        rows.optional(name, partial(dates.day_of, order=table.order), MISSING)
    moments.day = np.where(needed, column, moments.day)
    # The date of a service may be the day before that of its train.
    gap = (moments.day - column) // DAY
    differs = moments.own_date & (column != MISSING) & (gap != 0) & ((gap != 1) | (name != "date"))
    both = table.named(moments.field, name)
    table.tell(differs, f"{both} give different dates in {{rows}}. The first was used.")


def blank_times(table: Columns, timing: Timing) -> Flags:
    cells = table.cells[timing.main]
    blanks = {cell for cell in cells if len(cell) < 6 and is_nothing(cell)}
    return np.array([cell in blanks for cell in cells]) if blanks else np.zeros(len(cells), bool)


def borrow(table: Columns, timing: Timing, lender: Timing, rows: Flags) -> Flags:
    """In these rows, give `timing` the time of `lender`. Returns the rows that got one."""
    rows = rows & ~blank_times(table, lender)
    cells = table.cells[timing.main] = list(table.cells[timing.main])
    dated = lender.parts.get("date") if lender.parts.get("date") != timing.parts.get("date") else ""
    offsets = lender.parts.get("offset") if "offset" not in lender.shared else ""
    for index in np.flatnonzero(rows).tolist():
        text = table.cells[lender.main][index]
        if not dates.split_date(text)[0]:
            if dated and (day := dates.split_date(table.cells[dated][index])[0]):
                text = f"{day} {text}"
            elif offsets and (days := table.cells[offsets][index].lstrip("+")).isdigit():
                text = f"{text} +{days}"
        cells[index] = text
    return rows


def clear(table: Columns, names: list[str], rows: Flags) -> None:
    for name in names if rows.any() else ():
        pairs = zip(table.cells[name], rows.tolist(), strict=True)
        table.cells[name] = ["" if unwanted else cell for cell, unwanted in pairs]
