"""Leave and sickness, and changes to the roster: what is asked for one engineer on some dates."""

import math
import re
from datetime import date, timedelta
from functools import partial

from cwenv.model.disruption import Absence, DatedAbsence
from cwenv.model.roster import Change
from cwenv.support.limits import MAX_DAYS, MAX_TRIPS
from cwenv.tables.apply import people
from cwenv.tables.apply.binding import flags, meanings
from cwenv.tables.apply.day_windows import Day, check_windows, row_windows
from cwenv.tables.cells.clocks import is_midnight
from cwenv.tables.cells.dates import date_of, split_date
from cwenv.tables.cells.lengths import plain_number
from cwenv.tables.cells.text import CellError
from cwenv.tables.columns import Columns


class AbsenceTable(tuple[Absence, ...]):
    """Absences that remember their rows, since the roster may be known only later."""

    source: str
    rows: dict[str, int]  # each engineer's first


def absences_of(table: Columns) -> AbsenceTable:
    table = _granted(table)
    kinds = meanings(table, "kind", "leave", "sick", "present", otherwise="leave")
    table = table.without([kind == "present" for kind in kinds], "of no absence")
    if not len(table):
        table.note("it holds no absence, so nobody is absent.")
    names = people.read_names(table)
    form = Absence if table.format("first_date") == "roster day" else DatedAbsence
    absent = [kind for kind in kinds if kind != "present"]
    rows = zip(names, *_dates(table, "first_date"), absent, strict=True)
    absences = AbsenceTable(map(form._make, rows))
    absences.source = table.source
    absences.rows = dict(zip(reversed(names), reversed(table.rows), strict=True))
    return absences


def changes_of(table: Columns) -> tuple[Change, ...]:
    table = _granted(table)
    names = people.read_names(table)
    windows = row_windows(table)
    check_windows(table, windows)
    firsts, lasts = _dates(table, "date")
    counts = [(last - first).days + 1 for first, last in zip(firsts, lasts, strict=True)]
    if sum(counts) > MAX_TRIPS:
        raise table.error(f"it changes {sum(counts):,} days, and the limit is {MAX_TRIPS:,}.")
    days = [(i, firsts[i] + timedelta(n)) for i, count in enumerate(counts) for n in range(count)]
    keys = [f"{names[index]} {day}" for index, day in days]
    table.select([index for index, _ in days]).refuse_repeats("the day", keys, "Keep one.")
    return tuple(_change(names[index], day, windows[index]) for index, day in days)


def _change(name: str, day: date, window: Day) -> Change:
    return Change(name, day, window.start, window.minutes or 0) if window.on else Change(name, day)


def shown_times(table: Columns, name: str) -> list[str]:
    """The time of day beside each date. A workbook's date that shows none has a T before it."""
    if table.has(beside := name.replace("date", "time")):
        return table.cells[beside]
    hidden = "T00:00:00" if table.layout.sheet else "\n"
    return table.parsed(name, lambda cell: split_date(cell.removesuffix(hidden))[1])


def _granted(table: Columns) -> Columns:
    status = meanings(table, "status", "granted", "pending", "not granted", otherwise="granted")
    table.tell(
        [word == "pending" for word in status],
        "a request is not yet approved in {rows}, and the row counts all the same. "
        "Delete a row to leave it out.",
    )
    marks = zip(status, flags(table, "cancelled"), strict=True)
    untaken = [word == "not granted" or is_cancelled for word, is_cancelled in marks]
    return table.without(untaken, "marked as not taken")


def _dates(table: Columns, first_field: str) -> tuple[list[date], list[date]]:
    """The first and the last date of each row: as such, by the day of return, or by a count."""
    read = partial(date_of, order=table.order)
    firsts = table.parsed(first_field, read)
    stated: list[date | None] = table.optional("last_date", read, None)
    if table.format("last_date") == "ends at its time":
        times = shown_times(table, "last_date") if "last_date" in table.cells else []
        for index, (last, time) in enumerate(zip(stated, times, strict=False)):
            if last and last > firsts[index] and time and is_midnight(time):
                stated[index] = last - timedelta(1)
    returns: list[date | None] = table.optional("return_date", read, None)
    # One who is back on the same day was absent on it.
    eves = [b and b - timedelta(b != first) for first, b in zip(firsts, returns, strict=True)]
    table.tell(
        [bool(last and eve and last != eve) for last, eve in zip(stated, eves, strict=True)],
        f"{table.named('return_date')} is not the day after {table.named('last_date')} in "
        "{rows}, and was not used there.",
    )
    name = "weeks" if table.has("weeks") and not table.has("days") else "days"
    counts = table.optional(name, partial(_count, unit=name), 0)
    counted = [day + timedelta(n - 1) if n else day for day, n in zip(firsts, counts, strict=True)]
    dated = [last or eve for last, eve in zip(stated, eves, strict=True)]
    rows = list(zip(dated, counts, counted, strict=True))
    table.tell(
        [bool(last and count and last != end) for last, count, end in rows],
        f"{table.named(name)} does not agree with the dates in {{rows}}. The dates were used.",
    )
    if first_field != "date" and ("last_date" in table.cells or "return_date" in table.cells):
        open_ended = [not (last or count) for last, count, _ in rows]
        table.tell(open_ended, "with no last day in {rows}, the absence lasts one day.")
    lasts = [last or end for last, _, end in rows]
    table.check(
        [last < first for first, last in zip(firsts, lasts, strict=True)],
        lambda i: f"the last day, {lasts[i]}, is before the first, {firsts[i]}. Correct one.",
    )
    return firsts, lasts


def _count(text: str, unit: str) -> int:
    """In days. `unit` is that of a plain number."""
    days = 0
    if found := re.fullmatch(r"([\d.,e+]+) ?(d|days?|w|wks?|weeks?)?", text.lower()):
        each = 7 if (found[2] or unit).startswith("w") else 1
        days = math.ceil((plain_number(found[1]) or 0) * each)  # half a day closes its window
    if not 0 < days <= MAX_DAYS:
        raise CellError(f"is not a number of {unit}. Write it as 3.")
    return days
