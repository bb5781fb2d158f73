"""Rosters: a pattern for each engineer, a grid of days, or a row for each engineer and date.

Dates and weekdays are those on which the windows open.
"""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date, timedelta
from functools import partial
from typing import NamedTuple

from cwenv.model.roster import Change, Engineer, Roster
from cwenv.support.clock import HOUR, WEEKDAYS, time_of_day
from cwenv.support.limits import MAX_DAYS, MAX_ENGINEERS
from cwenv.tables.apply import people
from cwenv.tables.apply.binding import meanings
from cwenv.tables.apply.cities import known_city
from cwenv.tables.apply.day_windows import (
    NO_WINDOW,
    WINDOW_FIELDS,
    Day,
    check_windows,
    grid_cells,
    row_windows,
)
from cwenv.tables.apply.grid_dates import grid_dates
from cwenv.tables.cells.dates import date_of
from cwenv.tables.cells.text import CellError
from cwenv.tables.cells.weekdays import EVERY_DAY, WEEKS_FROM, in_figures, weekdays
from cwenv.tables.cells.windows import as_pattern, window_range
from cwenv.tables.columns import Columns
from cwenv.tables.layout import is_grid_day

_DAYS = (timedelta(0), timedelta(1))
_OFF = Day(False)
_ON = Day(True)
_IDLE = Day(True, 7 * HOUR, 12 * HOUR)  # for one who is never called, any window will do


class Calendar(NamedTuple):
    """What is known of a roster's dates from outside its file."""

    start: date | None = None  # of the horizon
    days: int = 366  # for how long to write out changes that come round each week or cycle
    day_start_hour: int = 7


class _Line(NamedTuple):
    """One engineer's days, which repeat from `first`."""

    first: date
    days: Sequence[Day]
    by_calendar: bool = True


def roster_of(table: Columns, cities: Sequence[str] | None, calendar: Calendar) -> Roster:
    if not len(table):
        table.findings.notes.append(f"{table.source} has a header and no engineers.")
        return Roster(())
    table = people.of_engineers(table)
    if by_rows := "date" in table.cells:  # there a status is the day's, and not the engineer's
        table, lines = _from_dated_rows(table)
    else:
        table = people.in_service(table)
    if len(table) > MAX_ENGINEERS:
        raise table.error(f"it is over the limit of {MAX_ENGINEERS:,} rows of engineers.")
    names = people.read_names(table)
    table.refuse_repeats("engineer", names, "Give each engineer one row and a name of their own.")
    homes = table.parsed("home", partial(known_city, cities=cities))
    if not by_rows:
        lines = (_from_grid if table.format("grid") else _from_patterns)(table, calendar)
    stated = windows = [_ON] * len(table) if by_rows else row_windows(table)
    changes = []
    if by_rows or table.format("grid"):
        windows = list(map(_usual_window, lines, stated))
        usual = list(map(Day.over, stated, windows))
        overruled = [own[1:] != window[1:] for own, window in zip(usual, windows, strict=True)]
        table.tell(overruled, "the grid's windows differ from the row's own in {rows}, and count.")
        repeats = not by_rows and table.format("grid") != "dates"
        for row in zip(names, lines, usual, windows, strict=True):
            changes += _changes(*row, calendar if repeats else None)
        _tell_repeats(table, lines[0], changes, repeats)
    else:
        windows = [window if window.on else _ON for window in stated]
    check_windows(table, windows)
    # A window that opens before the day's start on some date is that of the day before.
    day_start = calendar.day_start_hour * HOUR
    starts = [window.start or 0 for window in windows]
    early = [line.by_calendar and s < day_start for line, s in zip(lines, starts, strict=True)]
    table.tell(
        early,
        "windows open on the dates or weekdays shown. In {rows} that is before "
        f"{time_of_day(day_start)}, so they count in the day before.",
    )
    firsts = [line.first - _DAYS[is_early] for line, is_early in zip(lines, early, strict=True)]
    lengths = [window.minutes or 0 for window in windows]
    patterns = ["".join(["OW"[day.on] for day in line.days]) for line in lines]
    qualified = people.read_qualified(table, cities)
    engineers = tuple(map(Engineer, names, homes, firsts, starts, lengths, patterns, qualified))
    listed: list[list[Change]] = table.optional("changes", _listed_changes, [])
    for name, own in zip(names, listed, strict=True):
        changes += [change._replace(engineer=name) for change in own]
    return Roster(engineers, tuple(changes))


def _tell_repeats(table: Columns, line: _Line, changes: list[Change], repeats: bool) -> None:
    if not repeats:
        count = len(line.days)
        table.note(
            f"the roster's dates run from {line.first} to {line.first + timedelta(count - 1)}. "
            f"After that its {count} day{'s' * (count != 1)} repeat, so give a whole cycle."
            + " Only each engineer's most usual window repeats."
            * bool(changes)
        )
    elif changes:
        last = max(change.date for change in changes)
        table.note(f"each window but an engineer's usual one is a change, until {last}.")


def _usual_window(line: _Line, stated: Day) -> Day:
    """The most frequent, where a cell outranks what its row says."""
    windows = Counter(day.over(stated) for day in line.days if day.on)
    if not windows:
        return stated._replace(on=True).over(_IDLE)
    return max(windows, key=lambda day: (None not in day, windows[day]))


def _changes(
    name: str, line: _Line, stated: Day, usual: Day, calendar: Calendar | None
) -> list[Change]:
    """With a `calendar`, they come round with the pattern."""
    windows = {at: day.over(stated) for at, day in enumerate(line.days) if day.on}
    others = {at: window for at, window in windows.items() if window != usual}
    days = range(len(line.days) if others else 0)
    if calendar and others:
        since = max(((calendar.start or line.first) - line.first).days, 0)
        days = range(max(since - 7, 0), since + calendar.days + 7)
    dated = ((at, others.get(at % len(line.days))) for at in days)
    return [Change(name, line.first + timedelta(at), w[1], w[2] or 0) for at, w in dated if w]


def _first_days(table: Columns, weekday: int | None, calendar: Calendar) -> list[date]:
    """Weeks with no date begin on their first `weekday` of the horizon."""
    if "first_day" in table.cells:
        return table.parsed("first_day", partial(date_of, order=table.order))
    if weekday is None or calendar.start is None:
        raise table.error("the days have no date: found no column for first_day. Add one.")
    first = calendar.start - timedelta((calendar.start.weekday() - weekday) % 7)
    mend = "To change that, add a column 'first_day'."
    table.note(f"the weeks have no date, so they repeat from {WEEKDAYS[weekday]} {first}. {mend}")
    return [first] * len(table)


def _turned(first: date, days: Sequence[Day], weekday: int) -> _Line:
    """Days that begin on `weekday`, turned to begin on `first`."""
    turn = (first.weekday() - weekday) % 7
    return _Line(first, [*days[turn:], *days[:turn]])


def _from_grid(table: Columns, calendar: Calendar) -> list[_Line]:
    places = {name: int(name[4:]) - 1 for name in table.cells if is_grid_day(name)}
    form = table.format("grid")
    weekday = WEEKS_FROM.index(form) if form in WEEKS_FROM else None
    if form == "dates":
        days = grid_dates(table, list(places), table.order, calendar.start)
        places = {name: (day - min(days)).days for name, day in zip(places, days, strict=True)}
    length = max(places.values(), default=0) + 1
    repeats = len(set(places.values())) < max(len(places), 1)
    if repeats or length > min(MAX_DAYS, 2 * len(places) + 7):
        raise table.error("the grid's days repeat or lie far apart. Give each day one column.")
    if weekday is not None:
        length += -length % 7
    elif length > len(places):
        table.note(f"{length - len(places)} of the grid's days have no column, and are days off.")
    columns = [[_OFF] * len(table)] * length
    for name, place in places.items():
        columns[place] = grid_cells(table, name)
    firsts = [min(days)] * len(table) if form == "dates" else _first_days(table, weekday, calendar)
    lines = map(_Line, firsts, zip(*columns, strict=True))
    return [line if weekday is None else _turned(*line[:2], weekday) for line in lines]


def _from_dated_rows(table: Columns) -> tuple[Columns, list[_Line]]:
    """Gives each engineer's first row, and their days."""
    names = people.read_names(table)
    dates = table.parsed("date", partial(date_of, order=table.order))
    keys = [f"{name} {day}" for name, day in zip(names, dates, strict=True)]
    table.refuse_repeats("the day", keys, "Keep one.")
    first = min(dates)
    length = (max(dates) - first).days + 1
    if length > MAX_DAYS:
        raise table.fault(dates.index(max(dates)), f"the dates span over {MAX_DAYS:,} days.")
    status = meanings(table, "status", "on", "off", otherwise="on")
    off = [word == "off" for word in status]
    table.tell(off, f"{table.named('status')} gives a day off in {{rows}}.")
    blank = _ON if any(map(table.has, WINDOW_FIELDS)) else None  # a row with no window is a day off
    days = [_OFF if o or d == blank else d for d, o in zip(row_windows(table), off, strict=True)]
    check_windows(table, days)
    rows: dict[str, int] = {}
    lines = {name: [_OFF] * length for name in list(dict.fromkeys(names))[: MAX_ENGINEERS + 1]}
    for index, name in enumerate(names):
        if name not in rows or (days[index].on and not days[rows[name]].on):
            rows[name] = index
        if name in lines:
            lines[name][(dates[index] - first).days] = days[index]
    homes = table.cells["home"]
    moved = [days[i].on and homes[i] != homes[rows[name]] for i, name in enumerate(names)]
    table.check_cells(moved, "home", "is not their home in other rows. Give one.")
    return table.select(list(rows.values())), [_Line(first, line) for line in lines.values()]


def _from_patterns(table: Columns, calendar: Calendar) -> list[_Line]:
    """'WWWWWOO' or 'Mon-Fri' under the days, or 'Sat Sun' under the days off."""
    name = "days" if "days" in table.cells else "days_off"
    if name not in table.cells:
        raise table.error(
            "found no column for days. Head a column 'days', with such as WWWWWOO or Mon-Fri, "
            "or give a column for each date or weekday."
        )

    def read(text: str) -> tuple[list[Day], bool]:
        """The days, and whether they are a week from Monday."""
        if name == "days" and 0 < len(pattern := as_pattern(text)) <= MAX_DAYS:
            return [_ON if letter == "W" else _OFF for letter in pattern], False
        try:
            if in_figures(text) and not re.fullmatch("(?i)[01]{7}|[yn]{7}", text):
                raise CellError  # 5-2 is more likely a cycle than Friday to Tuesday
            on = weekdays(text) if name == "days" else EVERY_DAY - weekdays(text)
        except CellError:
            raise CellError(
                f"must be up to {MAX_DAYS:,} letters, W for a day on and O for a day off, or "
                "weekdays such as Mon-Fri."
            ) from None
        return [_ON if day in on else _OFF for day in range(7)], True

    patterns = table.parsed(name, read)
    if figures := next(filter(in_figures, set(table.cells[name])), None):
        table.note(f"days such as {figures!r} were read from Monday to Sunday.")
    firsts = _first_days(table, 0 if any(is_week for _, is_week in patterns) else None, calendar)
    rows = zip(firsts, patterns, strict=True)
    return [_turned(first, d, 0) if week else _Line(first, d, False) for first, (d, week) in rows]


def _listed_changes(text: str) -> list[Change]:
    """As we write them: '2026-03-18 1200-2400;2026-03-19 off'."""
    changes = []
    for entry in filter(None, map(str.strip, text.split(";"))):
        day, _, rest = entry.partition(" ")
        if not (window := (None, 0) if rest.lower() == "off" else window_range(rest)):
            raise CellError(f"has {entry[:40]!r}, which {NO_WINDOW.partition('.')[0]}.")
        changes.append(Change("", date_of(day, "ymd"), *window))
    return changes
