"""Tables of engineers and their windows."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial

from cwenv.model.roster import Engineer, Roster
from cwenv.support.atomic import StrPath
from cwenv.support.clock import DAY, HOUR, time_of_day, to_datetime
from cwenv.support.errors import printable, suggest, warn
from cwenv.support.limits import MAX_DAYS, MAX_ENGINEERS
from cwenv.tables import dates, times
from cwenv.tables.columns import CellError, Columns, name, name_key
from cwenv.tables.headers import Layout
from cwenv.tables.reading import read_columns
from cwenv.tables.writing import write_table

HEADER = ("engineer", "home", "first_day", "window_start", "window_hours", "days")
ENGINEER_HEADERS = "name engineer_name engineer_id employee employee_name employee_id driver crew"

_LAYOUT = Layout(
    "engineers",
    {
        "engineer": ENGINEER_HEADERS,
        "home": "base home_base home_terminal home_city home_station terminal depot city",
        "first_day": "first_date start_date start_day from_date effective effective_date date",
        "window_start": "start start_time window_opens window_open opens window_from",
        "window_hours": "hours window window_length length duration window_h",
        "window_end": "end end_time window_closes window_close closes window_to",
        "days": "pattern day_pattern days_on_off work_days",
        "qualified": "qualifications qualified_for qualified_to territories",
    },
    needs=(
        *([field] for field in HEADER if field != "window_hours"),
        ["window_hours", "window_end"],
    ),
    max_rows=MAX_ENGINEERS,
    has_column_option=False,
)


def read_roster(
    path: StrPath,
    *,
    date_order: str | None = None,
    encoding: str | None = None,
    cities: Sequence[str] | None = None,
) -> Roster:
    """The roster in a CSV, TSV or xlsx file. With `cities`, every home must be one of them."""
    table = read_columns(path, _LAYOUT, None, encoding)
    if not len(table):
        warn(f"{table.source} has a header and no engineers.")
    names = table.parsed("engineer", name)
    table.refuse_repeats("engineer", names, "Give each engineer one row and a name of their own.")
    order = dates.settle_order(table, ["first_day"], date_order)
    homes = table.parsed("home", partial(_home, cities=cities))
    first_days = table.parsed("first_day", partial(_day, order=order))
    starts = table.parsed("window_start", _clock)
    lengths = _window_lengths(table, starts)
    days = table.parsed("days", _days)
    qualified: list[tuple[str, ...]] = [()] * len(table)
    if table.has("qualified"):
        qualified = table.parsed("qualified", partial(_cities, cities=cities))
    return Roster(tuple(map(Engineer, names, homes, first_days, starts, lengths, days, qualified)))


def write_roster(path: StrPath, roster: Roster) -> None:
    write_table(path, roster_header(roster), roster_rows(roster))


def roster_header(roster: Roster) -> tuple[str, ...]:
    """`qualified` is a column only where somebody has a limit."""
    limited = any(engineer.qualified for engineer in roster)
    return (*HEADER, "qualified") if limited else HEADER


def roster_rows(roster: Roster) -> Iterator[tuple[object, ...]]:
    width = len(roster_header(roster))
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
        )[:width]


def _cities(text: str, cities: Sequence[str] | None) -> tuple[str, ...]:
    return tuple(_home(part.strip(), cities) for part in text.split(";") if part.strip())


def _home(text: str, cities: Sequence[str] | None) -> str:
    home = name(text)
    if cities is None or home in cities:
        return home
    for city in cities:
        if name_key(city) == name_key(home):
            return city
    raise CellError(f"is not a city of the district. {printable(suggest(home, cities))}")


def _day(text: str, order: str) -> date:
    day, time = dates.split_date(text)
    if not day:
        raise CellError("is not a date. Write it as 2026-01-31.")
    if time.strip("."):
        times.clock_time(time)  # a spreadsheet may add a time, but anything else is a slip
    return to_datetime(dates.midnight(day, order)).date()


def _clock(text: str) -> int:
    minute, offset = times.clock_time(f"{text}:00" if re.fullmatch(r"\d\d?", text) else text)
    if offset is not None:
        raise CellError("has a time zone. Write windows on the district's own clock, with none.")
    return minute % DAY


def _window_lengths(table: Columns, starts: Sequence[int]) -> list[int]:
    if table.has("window_hours") or "window_end" not in table.cells:
        return table.parsed("window_hours", _length)
    ends = table.parsed("window_end", _clock)
    return [(end - start) % DAY or DAY for start, end in zip(starts, ends, strict=True)]


def _length(text: str) -> int:
    minutes = times.length(text)
    if not 0 < minutes <= DAY:
        raise CellError("is not a window's length. Give more than 0 hours and at most 24.")
    return minutes


def _days(text: str) -> str:
    days = re.sub(r"[\s,/|]", "", text).upper()
    if not re.fullmatch("[WO]+", days) or len(days) > MAX_DAYS:
        raise CellError(f"must be 1 to {MAX_DAYS:,} letters, W for a day on and O for a day off.")
    return days
