"""Make the columns of times plain, before any is read: stamps come off, and days are told apart."""

import re
from bisect import bisect
from collections.abc import Sequence
from itertools import pairwise

from cwenv.support.errors import InputError
from cwenv.tables.columns import CellError, Columns, is_nothing
from cwenv.tables.times.clocks import clock_time
from cwenv.tables.times.dates import date_within, split_date
from cwenv.tables.times.fields import EITHER, END, PLAIN, START, TimeField, time_field
from cwenv.tables.times.weekdays import weekday_of

# The dates that programs put before a time that has none, in days from Excel's day zero.
_STAMPS = {
    r"1899-12-30|12/30/1899|30[./]12[./]1899": -1,
    r"1899-12-31|12/31/1899|31[./]12[./]1899|1900-01-00|0?1/0?0/1900|0?0[./]0?1[./]1900": 0,
    r"(?:1900|1904|1970|0001)-01-01|0?1[./]0?1[./](?:1900|1904|1970|0001)": 1,
    r"(?:1900|1904|1970|0001)-01-02|0?1/0?2/(?:1900|1904|1970)|0?2[./]0?1[./](?:1900|1904|1970)": 2,
}
_STAMP = re.compile("(?:" + "|".join(f"({one})" for one in _STAMPS) + r")(?:[T ]+|$)")
_DITTO = ('"', "''", "〃", "”", "do", "do.", "-do-", "ditto")


def time_fields(table: Columns, *parts: str) -> dict[str, TimeField]:
    """The fields of starts and ends that are these parts, and have anything in them."""
    found = {name: one for name in table.cells if (one := time_field(name))}
    return {
        name: one
        for name, one in found.items()
        if one.base in (START, END) and one.part in parts and table.has(name)
    }


def dated_fields(table: Columns) -> list[str]:
    """The fields in which a date may stand."""
    return [*time_fields(table, "whole", "time", "date"), "date"]


def has_dates(table: Columns) -> bool:
    """Whether the rows tell the dates of their starts."""
    starts = [
        n for n, one in time_fields(table, "whole", "time", "date").items() if one.base == START
    ]
    cells = (cell for name in (*starts, "date") for cell in table.cells.get(name, ())[:200])
    return any(split_date(cell)[0] for cell in cells)


def tidy_times(table: Columns, by_stop: bool = False) -> None:
    for name in (*time_fields(table, "whole", "time"), *["time"] * table.has("time")):
        unstamp(table, name)
    _join_date_parts(table)
    _sort_day_columns(table, by_stop)
    if not has_dates(table) and not table.has("days"):
        _date_from_headings(table)
    if not by_stop:
        _fill_dates_down(table)
        _place_row_offset(table)


def rename(table: Columns, old: str, new: str) -> None:
    table.put(new, table.cells.pop(old), table.headers.pop(old))


def unstamp(table: Columns, name: str) -> None:
    cells = table.cells[name]
    text = "\n".join(cells)
    stamps = {}
    if any(year in text for year in ("1899", "1900", "1904", "1970", "0001")):
        stamps = {cell: found for cell in set(cells) if (found := _STAMP.match(cell))}
    if not stamps:
        _unstamp_one_day(table, name)
        return
    days = {
        cell: list(_STAMPS.values())[(found.lastindex or 1) - 1] for cell, found in stamps.items()
    }
    has_bare = any(cell and cell not in stamps for cell in cells)
    zero = min(*days.values(), 0 if has_bare else 1)
    is_end = name.startswith(END)  # an end is the next such time in any case
    plain = {}
    for cell, found in stamps.items():
        later = 0 if is_end else days[cell] - zero
        time = re.sub(r"(?i)\s*(z|utc)$", "", cell[found.end() :]) or "0:00"
        plain[cell] = time + (f" +{later}" if later else "")
    # Among true dates, a stamp stands for a time that is not known.
    if any(split_date(cell)[0] for cell in set(cells) - stamps.keys()):
        plain = dict.fromkeys(stamps, "")
    table.cells[name] = [plain.get(cell, cell) for cell in cells]


def _unstamp_one_day(table: Columns, name: str) -> None:
    """A time that is typed alone may get the date of the day on which it was typed."""
    starts = [n for n, one in time_fields(table, "date").items() if one.base == START]
    dates = next((table.cells[one] for one in ("date", *starts) if table.has(one)), None)
    cells = table.cells[name]
    stamp = split_date(cells[0])[0]
    if not dates or not stamp or not all(cell.startswith(stamp) for cell in cells if cell):
        return
    days = {split_date(cell)[0] for cell in set(dates)} - {""}
    times = [split_date(cell)[1] for cell in cells]
    if stamp.isdigit():
        times = [f"0{time}" if cell else "" for cell, time in zip(cells, times, strict=True)]
    if (len(days) > 2 or (len(days) == 2 and stamp not in days)) and any(times):
        table.cells[name] = times
        table.note(
            f"every time under {table.named(name)} has the date {stamp}, which was not used."
        )


def _join_date_parts(table: Columns) -> None:
    """Beside a month, a number under 'day' is the day of that month."""
    if not (table.has("month") and table.has("day")) or has_dates(table):
        return
    if not table.cells["day"][0].isdigit():
        return
    if not table.has("year"):
        raise InputError(
            f"{table.source}: {table.named('month', 'day')} have no year. Add a column 'year'."
        )
    years = [f"20{year}" if len(year) == 2 else year for year in table.cells["year"]]
    parts = zip(years, table.cells["month"], table.cells["day"], strict=True)
    header = ", ".join(table.headers[name] for name in ("year", "month", "day"))
    table.put("date", list(map("-".join, parts)), header)
    table.drop("day")


def _sort_day_columns(table: Columns, by_stop: bool) -> None:
    """A column headed 'day' may hold dates, weekdays, or a count of days."""
    names = [*time_fields(table, "day"), *["day"] * table.has("day")]
    counts: dict[str, set[int]] = {}
    for name in names:
        texts = [text for text in dict.fromkeys(table.cells[name]) if not is_nothing(text)]
        field = time_field(name)
        if texts and all(re.fullmatch(r"(?i)(?:d|day ?)?[-+]?\d{1,3}", text) for text in texts):
            counts[name] = {int(re.sub("[A-Za-z ]", "", text)) for text in texts}
        elif any(split_date(text)[0] for text in texts[:20]):
            _move(table, name, field._replace(part="date").name if field else "date")
        elif field and field.base == END:
            is_weekday = any(weekday_of(text) is not None for text in texts)
            _move(table, name, field._replace(part="weekday" if is_weekday else "offset").name)
        else:
            _move(table, name, "days")
    if counts:
        _sort_counts(table, counts, by_stop)


def _sort_counts(table: Columns, counts: dict[str, set[int]], by_stop: bool) -> None:
    """Numbers under 'day' are the days of a plan with no dates, days after a date, or neither."""
    values = set().union(*counts.values())
    cells = [cell for name in counts for cell in table.cells[name]]
    of_start = [name for name in counts if not name.startswith(END)]
    has_signs_or_blanks = any(not cell or "+" in cell for cell in cells)
    from_zero = min(values) <= 0 or (has_signs_or_blanks and not by_stop)
    undated = of_start and not has_dates(table) and not table.has("days") and not by_stop
    latest_start = max((max(counts[name]) for name in of_start), default=1)
    # Counted from 1, they may as well be weekdays or days of the month.
    in_doubt = not from_zero and (values == {1} or "day" in counts)
    if undated and min(values) >= 1:
        _move(table, of_start[0], "days" if latest_start <= 7 else "day_number")
        unused = [name for name in counts if name != of_start[0]]
    elif max(values) > 7 or (not by_stop and (latest_start > 2 or in_doubt)):
        unused = list(counts)
    else:
        unused = []
        if not from_zero:
            table.note(f"under {table.named(*counts)}, day 1 was taken to be the row's own date.")
        for name in counts:
            field = time_field(name)
            numbers = [re.sub("[A-Za-z ]", "", cell) for cell in table.cells[name]]
            table.cells[name] = [
                "" if is_nothing(n) else str(int(n) - (not from_zero)) for n in numbers
            ]
            _move(table, name, field._replace(part="offset").name if field else "day_offset")
    if unused:
        table.note(
            f"did not use {table.named(*unused)}. If such a column counts days after the row's "
            "date, head it 'departure_offset' or 'arrival_offset'."
        )


def _move(table: Columns, old: str, new: str) -> None:
    if not table.has(new):
        rename(table, old, new)
    elif table.cells[old] != table.cells[new]:
        table.note(f"used {table.named(new)}, and not {table.named(old)}.")


def _place_row_offset(table: Columns) -> None:
    """A day offset that names no end is the arrival's if it marks just the overnight rows."""
    if not table.has("day_offset"):
        return
    clocks = {one.base: table.cells[n] for n, one in time_fields(table, "whole", "time").items()}
    marked = [cell.lower().strip("+0-no") != "" for cell in table.cells["day_offset"]]
    base = START
    if len(clocks) == 2 and marked == list(map(_is_overnight, clocks[START], clocks[END])):
        base = END
    if any(marked):
        table.note(f"read {table.named('day_offset')} as the days from the date to the {base}.")
        _move(table, "day_offset", TimeField(base, PLAIN, EITHER, "offset").name)


def _is_overnight(start: str, end: str) -> bool:
    try:
        return clock_time(split_date(end)[1]).minute < clock_time(split_date(start)[1]).minute
    except CellError:
        return False


def _date_from_headings(table: Columns) -> None:
    """A day's sheet has its date in the title, or in a row of its own above each day's trains."""
    cells = _dates_above(table)
    if cells and cells[0]:
        table.put("date", cells, table.headers.get("date", "date"))
        table.note(f"the rows have no dates, so each took the one above it, such as {cells[0]!r}.")


def _dates_above(table: Columns) -> list[str]:
    headings = [(row, day) for row, text in table.remarks if (day := date_within(text))]
    rows = [row for row, _ in headings]
    places = (bisect(rows, row) for row in table.rows)
    return [headings[place - 1][1] if place else "" for place in places] if headings else []


def _fill_dates_down(table: Columns) -> None:
    """A date may be written only where it changes, as when merged cells are saved as CSV."""
    starts = [n for n, one in time_fields(table, "date").items() if one.base == START]
    for name in ("date", *(one for one in starts if ":actual:" not in one)):
        cells = table.cells.get(name, [])
        distinct = set(cells)
        if distinct.isdisjoint(("", *_DITTO)) or not cells or not split_date(cells[0])[0]:
            continue
        written = [cell for cell in cells if cell and cell not in _DITTO]
        # Where a date is written twice running, a blank is more likely a slip.
        blanks_too = all(one != other for one, other in pairwise(written))
        taken = [cell in _DITTO or (blanks_too and not cell) for cell in cells]
        if any(taken):
            table.cells[name] = filled_down(cells, taken)
            table.note(
                f"{table.named(name)} is blank in {table.count(taken)}: took the date above."
            )


def filled_down(cells: Sequence[str], blank: Sequence[bool]) -> list[str]:
    filled: list[str] = []
    for cell, is_blank in zip(cells, blank, strict=True):
        filled.append(filled[-1] if is_blank and filled else cell)
    return filled
