"""Tables of dated changes to a roster."""

from collections.abc import Iterable
from functools import partial

from cwenv.model.roster import Change
from cwenv.support.atomic import StrPath
from cwenv.support.clock import time_of_day
from cwenv.support.limits import MAX_TRIPS
from cwenv.tables import people
from cwenv.tables.columns import CellError, Columns
from cwenv.tables.headers import Layout
from cwenv.tables.reading import read_table
from cwenv.tables.times import dates
from cwenv.tables.windows import window_range
from cwenv.tables.writing import write_table

_LAYOUT = Layout(
    "changes",
    {**people.PERSON_FIELDS, "date": "day", "window": "new_window call_window shift"},
    needs=(people.WHO, ["date"], ["window"]),
    max_rows=MAX_TRIPS,
    has_column_option=False,
    ranked=people.RANKED,
)


def read_changes(
    path: StrPath,
    *,
    date_order: str | None = None,
    encoding: str | None = None,
    skip_bad_rows: bool = False,
) -> tuple[Change, ...]:
    read = partial(_read, date_order=date_order)
    return read_table(path, _LAYOUT, read, encoding=encoding, skip_bad_rows=skip_bad_rows)


def write_changes(path: StrPath, changes: Iterable[Change]) -> None:
    rows = ((change.engineer, change.date.isoformat(), window_text(change)) for change in changes)
    write_table(path, ("engineer", "date", "window"), rows)


def window_text(change: Change) -> str:
    if change.window_start is None:
        return "off"
    ends = (change.window_start, change.window_start + change.window_minutes)
    return "-".join(time_of_day(minute).replace(":", "") for minute in ends)


def changed_window(text: str) -> tuple[int | None, int]:
    if text.lower() == "off":
        return None, 0
    if window := window_range(text):
        return window
    raise CellError("is neither a window nor a day off. Write 0600-1800 or off.")


def _read(table: Columns, date_order: str | None) -> tuple[Change, ...]:
    names = people.read_engineers(table)
    order = dates.settle_order(table, ["date"], date_order)
    days = table.parsed("date", partial(dates.date_of, order=order))
    keys = [f"{name} {day}" for name, day in zip(names, days, strict=True)]
    table.refuse_repeats("the day", keys, "Keep one.")
    rows = zip(names, days, table.parsed("window", changed_window), strict=True)
    return tuple(Change(name, day, *window) for name, day, window in rows)
