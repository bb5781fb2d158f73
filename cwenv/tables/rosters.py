"""Tables of engineers and their windows."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial

from cwenv.model.roster import Change, Engineer, Roster
from cwenv.support.atomic import StrPath
from cwenv.support.clock import DAY, HOUR, time_of_day
from cwenv.support.errors import InputError
from cwenv.support.limits import MAX_DAYS, MAX_ENGINEERS, MAX_TRIPS
from cwenv.tables import people
from cwenv.tables.changes import changed_window, window_text
from cwenv.tables.cities import known_city
from cwenv.tables.columns import CellError, Columns, Value
from cwenv.tables.headers import Layout
from cwenv.tables.reading import read_table
from cwenv.tables.shapes.grid_headers import GRID, Calendar, grid_field
from cwenv.tables.shapes.roster_days import has_dated_rows, plain_rows, roster_days
from cwenv.tables.times import dates
from cwenv.tables.times.lengths import length
from cwenv.tables.windows import read_clocks, until, window_range
from cwenv.tables.writing import write_table

HEADER = ("engineer", "home", "first_day", "window_start", "window_hours", "days")

_LAYOUT = Layout(
    "engineers",
    {
        **people.PERSON_FIELDS,
        "home": people.HOME_HEADERS,
        "first_day": "first_date start_date start_day from_date effective effective_date "
        "effective_from valid_from week_commencing week_starting week_of date",
        "window_start": "start start_time window_opens window_open opens window_from from",
        "window_hours": "hours hrs window window_length length duration window_h call_window shift",
        "window_end": "end end_time window_closes window_close closes window_to to until",
        "days": "pattern day_pattern days_on_off work_days working_days days_on",
        "days_off": "rest_days off_days off rest_day day_off off_day",
        "changes": "",
        "status": people.STATUS_HEADERS,
        "qualified": people.QUALIFIED_HEADERS,
    },
    needs=(people.WHO, ["home"], ["days", "days_off", "first_day", *GRID]),
    max_rows=MAX_TRIPS,  # there may be a row for each engineer and date
    has_column_option=False,
    recognise=grid_field,
    ranked=(*people.RANKED, "status"),
    listed=("days_off", "qualified"),
    repeated=GRID,
    bearing="status|active|last|end date|valid|leave|vacation|time ?zone|cycle",
    sheet="Roster",
)


def read_roster(
    path: StrPath,
    *,
    date_order: str | None = None,
    encoding: str | None = None,
    cities: Sequence[str] | None = None,
    skip_bad_rows: bool = False,
    start: date | None = None,
    day_start_hour: int = 7,
) -> Roster:
    """The roster in a CSV, TSV or xlsx file. With `cities`, every home must be one of them.

    `start` dates a roster that has only weekdays, or dates with no year.
    """
    calendar = Calendar(date_order, start)
    read = partial(_read, cities=cities, calendar=calendar, day_start_hour=day_start_hour)
    return read_table(path, _LAYOUT, read, encoding=encoding, skip_bad_rows=skip_bad_rows)


def write_roster(path: StrPath, roster: Roster) -> None:
    write_table(path, roster_header(roster), roster_rows(roster))


def roster_header(roster: Roster) -> tuple[str, ...]:
    """`qualified` and `changes` are columns only where the roster needs them."""
    if roster.changes:
        return *HEADER, "qualified", "changes"
    limited = any(engineer.qualified for engineer in roster)
    return (*HEADER, "qualified") if limited else HEADER


def roster_rows(roster: Roster) -> Iterator[tuple[object, ...]]:
    width = len(roster_header(roster))
    changes: dict[str, list[str]] = {}
    for change in roster.changes:
        changes.setdefault(change.engineer, []).append(f"{change.date} {window_text(change)}")
    for engineer in roster:
        hours = round(engineer.window_minutes / HOUR, 4)
        yield (
            engineer.name,
            engineer.home,
            engineer.first_day.isoformat(),
            time_of_day(engineer.window_start),
            int(hours) if hours.is_integer() else hours,
            engineer.days,
            ";".join(engineer.qualified),
            ";".join(changes.get(engineer.name, ())),
        )[:width]


def _read(
    table: Columns, cities: Sequence[str] | None, calendar: Calendar, day_start_hour: int
) -> Roster:
    if not len(table):
        table.notes.append(f"{table.source} has a header and no engineers.")
        return Roster(())
    table.put("who", people.read_engineers(table), "engineer")
    if not has_dated_rows(table):  # there a status is the day's, and not the engineer's
        table = people.in_service(table)
    table, by_calendar = plain_rows(table, table.cells["who"], calendar)
    if len(table) > MAX_ENGINEERS:
        raise InputError(
            f"{table.source} is over the limit of {MAX_ENGINEERS:,} rows of engineers."
        )
    names = table.cells["who"]
    table.refuse_repeats("engineer", names, "Give each engineer one row and a name of their own.")
    homes = table.parsed("home", partial(known_city, cities=cities))
    _require(table, "first_day")
    order = dates.settle_order(table, ["first_day"], calendar.date_order)
    first_days = table.parsed("first_day", partial(dates.date_of, order=order))
    starts, lengths = _windows(table)
    opens_early = [
        is_date and start < day_start_hour * HOUR
        for start, is_date in zip(starts, by_calendar, strict=True)
    ]
    first_days = roster_days(table, first_days, opens_early, day_start_hour)
    days = table.parsed("days", _days)
    qualified = people.read_qualified(table, cities)
    engineers = tuple(map(Engineer, names, homes, first_days, starts, lengths, days, qualified))
    listed: list[list[Change]] = table.optional("changes", _changes, [])
    owned = zip(names, listed, strict=True)
    return Roster(engineers, tuple(c._replace(engineer=n) for n, own in owned for c in own))


def _changes(text: str) -> list[Change]:
    parts = [part.strip().partition(" ") for part in text.split(";") if part]
    return [Change("", dates.date_of(day, "ymd"), *changed_window(rest)) for day, _, rest in parts]


def _require(table: Columns, *names: str) -> None:
    if not any(name in table.cells for name in names):
        raise InputError(
            f"{table.source}: found no column for {names[0]}. Head a column {names[0]!r}."
        )


def _windows(table: Columns) -> tuple[list[int], list[int]]:
    """Each window's start and length. Where it has both a length and an end, they must agree."""
    _split_ranges(table)
    _require(table, "window_start")
    _require(table, "window_hours", "window_end")
    starts = _given(table, "window_start", read_clocks(table, "window_start"))
    ends = read_clocks(table, "window_end")
    to_end = [None if end is None else until(s, end) for s, end in zip(starts, ends, strict=True)]
    stated: list[int | None] = table.optional("window_hours", _length, None)
    pairs = list(zip(stated, to_end, strict=True))
    if any(differs := [bool(one and other and one != other) for one, other in pairs]):
        table.note(
            f"{table.named('window_hours', 'window_end')} give different windows in "
            f"{table.count(differs)}. The first was used: remove it to use the second."
        )
    name = "window_hours" if "window_hours" in table.cells else "window_end"
    return starts, _given(table, name, [one or other for one, other in pairs])


def _split_ranges(table: Columns) -> None:
    """One column may hold whole windows, as 0600-1800."""
    for name in ("window_hours", "window_start"):
        ranges = table.optional(name, window_range, None)
        if any(ranges) and not (name == "window_hours" and table.has("window_start")):
            whole = _given(table, name, ranges)
            header = table.headers[name]
            table.drop(name)
            table.put("window_start", [time_of_day(start) for start, _ in whole], header)
            table.put("window_end", [time_of_day(sum(window)) for window in whole], header)


def _given(table: Columns, name: str, values: Sequence[Value | None]) -> list[Value]:
    if any(blank := [value is None for value in values]):
        cause = "is not a window. Write it as the other rows do."
        raise table.cell_fault(blank.index(True), name, cause, blank)
    return [value for value in values if value is not None]


def _length(text: str) -> int:
    minutes = window[1] if (window := window_range(text)) else length(text)
    if not 0 < minutes <= DAY:
        raise CellError("is not a window's length. Give more than 0 hours and at most 24.")
    return minutes


def _days(text: str) -> str:
    days = re.sub(r"[\s,/|]", "", text).upper()
    if not re.fullmatch("[WO]+", days) or len(days) > MAX_DAYS:
        raise CellError(f"must be 1 to {MAX_DAYS:,} letters, W for a day on and O for a day off.")
    return days
