"""Tables of engineers and their windows."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial

from cwenv.model.roster import Roster
from cwenv.support.atomic import StrPath
from cwenv.support.clock import HOUR, time_of_day
from cwenv.support.errors import InputError
from cwenv.tables.apply.rosters import Calendar, roster_of
from cwenv.tables.changes import change_row
from cwenv.tables.infer.rosters import ROSTERS
from cwenv.tables.reading import read_table
from cwenv.tables.writing import write_table

HEADER = ("engineer", "home", "first_day", "window_start", "window_hours", "days")

_MOST_CHANGES = 1_500  # of one engineer. A spreadsheet's cell holds no more.


def read_roster(
    path: StrPath,
    *,
    date_order: str | None = None,
    encoding: str | None = None,
    cities: Sequence[str] | None = None,
    skip_bad_rows: bool = False,
    start: date | None = None,
    days: int = 366,
    day_start_hour: int = 7,
    layout: StrPath | Sequence[StrPath] | None = None,
    time_zone: str | None = None,
) -> Roster:
    """The roster in a CSV, TSV or xlsx file. With `cities`, every home must be one of them.

    `start` dates a roster that has only weekdays, or dates with no year. Where such weeks have
    several windows, their changes cover `days` from it. Windows are local in any `time_zone`.
    """
    read = partial(roster_of, cities=cities, calendar=Calendar(start, days, day_start_hour))
    how = (None, date_order, encoding, skip_bad_rows, layout, time_zone)
    return read_table(path, ROSTERS, read, *how)


def write_roster(path: StrPath, roster: Roster) -> None:
    write_table(path, roster_header(roster), roster_rows(roster))


def roster_header(roster: Roster) -> tuple[str, ...]:
    """`qualified` and `changes` are columns only where the roster needs them."""
    limited = any(engineer.qualified for engineer in roster)
    return (*HEADER, *["qualified"] * limited, *["changes"] * bool(roster.changes))


def roster_rows(roster: Roster) -> Iterator[tuple[object, ...]]:
    optional = roster_header(roster)[len(HEADER) :]
    changes: dict[str, list[str]] = {}
    for name, day, window in map(change_row, roster.changes):
        changes.setdefault(name, []).append(f"{day} {window}")
        if len(changes[name]) > _MOST_CHANGES:
            raise InputError(f"{name!r} has over {_MOST_CHANGES:,} changes. Give --changes.")
    for engineer in roster:
        hours = round(engineer.window_minutes / HOUR, 4)
        lists = {"qualified": engineer.qualified, "changes": changes.get(engineer.name, ())}
        yield (
            engineer.name,
            engineer.home,
            engineer.first_day.isoformat(),
            time_of_day(engineer.window_start),
            int(hours) if hours.is_integer() else hours,
            engineer.days,
            *(";".join(lists[name]) for name in optional),
        )
