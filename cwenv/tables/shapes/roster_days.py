"""Rosters that spell out their days, turned into a first day, a window and a pattern.

Such a roster is a grid with a column for each date, weekday or numbered day, or has a row for each
engineer and date, or names weekdays in one cell. Its dates are those on which the windows open.
"""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date, timedelta
from typing import NamedTuple

from cwenv.support.clock import HOUR, WEEKDAYS, time_of_day
from cwenv.support.errors import InputError
from cwenv.support.limits import MAX_DAYS
from cwenv.tables.columns import CellError, Columns, is_nothing, yes_or_no
from cwenv.tables.headers import base_of
from cwenv.tables.shapes.grid_headers import GRID, Calendar, GridDays, grid_days
from cwenv.tables.times import dates
from cwenv.tables.times.lengths import length as length_of
from cwenv.tables.times.weekdays import EVERY_DAY, in_figures, weekdays
from cwenv.tables.windows import clock, window_range

_ON = ("w", "on", "work", "working", "call", "on call", "oc", "duty", "avail", "available")
_OFF = ("o", "off", "r", "rd", "rdo", "do", "rest", "rest day", "day off", "free")
_AWAY = re.compile(r"leave|vac(ation)?|holiday|hol|sick|a/?l|pl|pto|v|l|s|training")


class _Day(NamedTuple):
    """A cell of the grid."""

    on: bool
    start: int | None = None
    minutes: int | None = None


def is_pattern(text: str) -> bool:
    return bool(re.fullmatch(r"[WO]+", re.sub(r"[\s,/|]", "", text).upper()))


def has_dated_rows(table: Columns) -> bool:
    """With no column for the days, there can only be a row for each engineer and date."""
    has_grid = any(base_of(name) in GRID for name in table.cells)
    return not has_grid and "days" not in table.cells and not table.has("days_off")


def plain_rows(table: Columns, who: list[str], calendar: Calendar) -> tuple[Columns, list[bool]]:
    """The roster with a row for each engineer, and which rows count their days by the calendar."""
    grid = [name for name in table.cells if base_of(name) in GRID]
    if grid and not all(map(is_pattern, table.cells.get("days", [""]))):
        _from_grid(table, grid, calendar)
    elif has_dated_rows(table):
        table = _from_dated_rows(table, who, calendar)
    else:
        if unused := list(filter(table.has, (*grid, *["days_off"] * table.has("days")))):
            table.note(f"read the days from {table.named('days')}, not {table.named(*unused[:7])}.")
        return table, _from_named_days(table, calendar)
    return table, [True] * len(table)


def _from_grid(table: Columns, grid: list[str], calendar: Calendar) -> None:
    if unused := list(filter(table.has, ("days", "days_off"))):
        table.note(f"read the days from the grid, not from {table.named(*unused)}.")
    layout = grid_days(table, grid, calendar)
    read = _cell_reader(table, list(layout.places))
    columns = {name: table.parsed(name, read) for name in layout.places}
    patterns = []
    for index in range(len(table)):
        days = ["O"] * layout.length
        for name, place in layout.places.items():
            days[place] = "W" if columns[name][index].on else "O"
        patterns.append("".join(days))
    _one_window_each(table, columns, layout)
    if layout.first:
        _set_first_days(table, [layout.first] * len(table))
        _say_it_repeats(table, layout.first, layout.length)
    elif layout.weekday is not None:
        patterns = _from_weekday(table, patterns, layout.weekday, calendar)
    table.put("days", patterns, "days")


def _cell_reader(table: Columns, names: Sequence[str]) -> Callable[[str], _Day]:
    """An X is a day on among blanks, and a day off among days on."""
    words = {cell.lower() for name in names for cell in table.cells[name]}
    x_is_off = any(word in _ON or re.match(r"\d.|y|1", word) for word in words)
    if "x" in words:
        table.note(f"an X in the grid was read as a day {'off' if x_is_off else 'on'}.")
    if away := sorted(word for word in words if _AWAY.fullmatch(word)):
        table.note(f"{away[0]!r} in the grid was read as a day off. For absence, give --absences.")

    def read(text: str) -> _Day:
        word = " ".join(text.lower().split())
        if word == "x":
            return _Day(not x_is_off)
        if word in _ON or word in _OFF or _AWAY.fullmatch(word):
            return _Day(word in _ON)
        if (answer := yes_or_no(word)) is not None:
            return _Day(answer)
        if window := window_range(text):
            return _Day(True, *window)
        if re.fullmatch(r"\d\d?([.,]\d)?", word):
            if table.has("window_start"):  # or the number might be a start
                return _Day(True, None, length_of(word))
        else:
            with suppress(CellError):
                return _Day(True, clock(text))
        raise CellError("is neither a window nor a day off. Write 0600-1800, W or OFF.")

    return read


def _one_window_each(table: Columns, columns: dict[str, list[_Day]], grid: GridDays) -> None:
    """Put the window that the grid's cells give in the columns of a plain roster."""
    starts = list(table.cells.get("window_start", [""] * len(table)))
    lengths = list(table.cells.get("window_hours", [""] * len(table)))
    changes = [""] * len(table)
    timed = False
    for index in range(len(table)):
        days = {name: cells[index] for name, cells in columns.items()}
        windows = {name: day for name, day in days.items() if day != _Day(day.on)}
        if not any(day.on for day in days.values()):  # never called, so any window will do
            starts[index] = starts[index] or "07:00"
            lengths[index] = lengths[index] or "12:00"
        if not windows:
            continue
        timed = True
        window = max(windows.values(), key=list(windows.values()).count)
        for name, other in windows.items():
            if other != window:
                if not grid.first:
                    raise table.cell_fault(index, name, _differs("usual one"))
                day = grid.first + timedelta(grid.places[name])
                changes[index] += f"{day} {table.cells[name][index]};"
        if window.start is not None:
            starts[index] = time_of_day(window.start)
        if window.minutes:
            lengths[index] = f"{window.minutes} min"
    table.put("changes", changes, "changes")
    if timed:
        stated = ("window_start", "window_end", "window_hours")
        has_lengths = any(day.minutes for cells in columns.values() for day in cells)
        if unused := list(filter(table.has, stated if has_lengths else stated[:1])):
            table.note(
                f"read the windows from the grid where it has them, not {table.named(*unused)}."
            )
        table.drop(*["window_end"] * has_lengths)
    for name, cells in (("window_start", starts), ("window_hours", lengths)):
        if any(cells) and (timed or name in table.cells):
            table.put(name, cells, table.headers.get(name, name))


def _differs(window: str) -> str:
    return (
        f"is another window than this engineer's {window!r}. A roster gives each engineer one "
        "window for all their days on: choose one."
    )


def _from_dated_rows(table: Columns, who: list[str], calendar: Calendar) -> Columns:
    """A row for each day on which an engineer is on call."""
    if len(set(who)) == len(who) or "first_day" not in table.cells:
        raise InputError(
            f"{table.source}: found no column for days. Head a column 'days', with such as "
            "WWWWWOO or Mon-Fri, or give a column for each date or weekday."
        )
    order = dates.settle_order(table, ["first_day"], calendar.date_order)
    days = table.parsed("first_day", lambda text: dates.date_of(text, order))
    table.refuse_repeats(
        "the day", [f"{one} {day}" for one, day in zip(who, days, strict=True)], "Keep one."
    )
    first = min(days)
    length = (max(days) - first).days + 1
    if length > MAX_DAYS:
        raise table.fault(
            days.index(max(days)), f"the dates span over {MAX_DAYS:,} days. Correct them."
        )
    names = [name for name in ("window_start", "window_end", "window_hours") if table.has(name)]
    patterns = {engineer: ["O"] * length for engineer in who}
    chosen = {engineer: who.index(engineer) for engineer in patterns}
    marked_off = _marked_off(table)
    for index, engineer in enumerate(who):
        cell = table.cells[names[0]][index].lower() if names else "on"
        if is_nothing(cell) or _is_off(cell) or marked_off[index]:
            continue
        if "W" not in patterns[engineer]:
            chosen[engineer] = index
        patterns[engineer][(days[index] - first).days] = "W"
        for name in ("home", *names):
            if table.cells[name][index] != (usual := table.cells[name][chosen[engineer]]):
                other_home = f"is not their home in other rows, {usual!r}. Give one."
                raise table.cell_fault(
                    index, name, other_home if name == "home" else _differs(usual)
                )
    rows = table.select(list(chosen.values()))
    rows.put("days", ["".join(pattern) for pattern in patterns.values()], "days")
    _set_first_days(rows, [first] * len(rows))
    _say_it_repeats(rows, first, length)
    return rows


def _is_off(word: str) -> bool:
    return word in _OFF or bool(_AWAY.fullmatch(word))


def _marked_off(table: Columns) -> list[bool]:
    """A day off may keep the times of its window, beside a status."""
    if not table.has("status"):
        return [False] * len(table)
    words = [cell.lower() for cell in table.cells["status"]]
    off = [_is_off(word) or word in ("n", "no", "0", "false", "inactive") for word in words]
    days_off = table.count(off) if any(off) else "no row"
    table.note(f"{table.named('status')} was read as a day off in {days_off}. For one, write OFF.")
    return off


def _from_named_days(table: Columns, calendar: Calendar) -> list[bool]:
    """'Mon-Fri' under the days, or 'Sat Sun' under the days off."""
    name = "days" if table.has("days") or "days_off" not in table.cells else "days_off"
    cells = table.cells[name]
    patterns = set(filter(is_pattern, set(cells))) if name == "days" else set()
    named = [cell not in patterns for cell in cells]
    if not any(named):
        return named

    def week(text: str) -> str:
        if text in patterns:
            return text
        try:
            if in_figures(text) and not re.fullmatch("(?i)[01]{7}|[yn]{7}", text):
                raise CellError  # 5-2 is more likely a cycle than Friday to Tuesday
            days = weekdays(text)
        except CellError:
            raise CellError(
                "must be letters, W for a day on and O for a day off, or weekdays such as Mon-Fri."
            ) from None
        on = days if name == "days" else EVERY_DAY - days
        return "".join("W" if day in on else "O" for day in range(7))

    if figures := next(filter(in_figures, cells), None):
        table.note(f"days such as {figures!r} were read from Monday to Sunday.")
    weeks = table.parsed(name, week)
    turned = _from_weekday(table, weeks, 0, calendar)
    days = [new if by_name else old for old, new, by_name in zip(weeks, turned, named, strict=True)]
    table.put("days", days, table.headers[name])
    return named


def _from_weekday(
    table: Columns, patterns: list[str], weekday: int, calendar: Calendar
) -> list[str]:
    """Patterns that begin on `weekday`, turned to begin on each engineer's first day."""
    if "first_day" not in table.cells:
        if calendar.start is None:
            raise InputError(f"{table.source}: the weeks have no date. Add a column 'first_day'.")
        first = calendar.start - timedelta((calendar.start.weekday() - weekday) % 7)
        _set_first_days(table, [first] * len(table))
        table.note(
            f"the weeks have no date, so they repeat from {WEEKDAYS[weekday]} {first}. "
            "To change that, add a column 'first_day'."
        )
    order = dates.settle_order(table, ["first_day"], calendar.date_order)
    firsts = table.parsed("first_day", lambda text: dates.date_of(text, order))
    turns = [(first.weekday() - weekday) % 7 for first in firsts]
    return [days[turn:] + days[:turn] for days, turn in zip(patterns, turns, strict=True)]


def _set_first_days(table: Columns, days: list[date]) -> None:
    table.put("first_day", [day.isoformat() for day in days], "first_day")


def _say_it_repeats(table: Columns, first: date, length: int) -> None:
    last = first + timedelta(length - 1)
    table.note(
        f"the roster's dates run from {first} to {last}. After that its {length} "
        f"day{'s' * (length != 1)} repeat, so give every date of a whole cycle."
    )


def roster_days(
    table: Columns, days: list[date], opens_early: Sequence[bool], day_start_hour: int
) -> list[date]:
    """A window that opens before the day's start on some date is that of the day before."""
    if any(opens_early):
        table.note(
            f"windows open on the dates or weekdays shown. In {table.count(opens_early)} that is "
            f"before {time_of_day(day_start_hour * HOUR)}, so they count in the day before."
        )
    return [day - timedelta(early) for day, early in zip(days, opens_early, strict=True)]
