"""When each row of a table begins and ends, from whichever columns tell it."""

from functools import cache
from statistics import median
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cwenv.support.clock import DAY, HOUR, duration, iso, time_of_day
from cwenv.support.errors import warn
from cwenv.tables import dates, times
from cwenv.tables.columns import CellError, Columns

Minutes = NDArray[np.int64]

LENGTH_FIELDS = {
    "duration": "length run_time running_time travel_time trip_time trip_length transit_time "
    "elapsed elapsed_time",
    "hours": "hrs duration_hours duration_h duration_hr duration_hrs length_hours length_h "
    "run_hours trip_hours run_time_hours run_time_h travel_time_hours travel_time_h",
    "minutes": "mins duration_minutes duration_min duration_mins length_minutes length_min "
    "run_minutes trip_minutes run_time_minutes run_time_min travel_time_minutes travel_time_min",
}

_MAX_SPAN = 7 * DAY
_NO_OFFSET = 10 * DAY


class _Moments(NamedTuple):
    """One end of every row. Where `dated` is false, `minute` is a time of day alone."""

    field: str
    minute: Minutes
    offset: Minutes
    dated: NDArray[np.bool_]


def parts(field: str) -> tuple[str, str, str]:
    """The fields that can tell a moment: all of it, its time of day, and its date."""
    return field, f"{field}_time", f"{field}_date"


def moment_fields(field: str, usual: str) -> dict[str, str]:
    """The usual headers of a moment's parts, built on the usual words for the moment."""
    words = [f"{lead}{word}" for word in (field, *usual.split()) for lead in ("", "planned_")]
    words += [f"{lead}_{word}" for word in words[::2] for lead in ("scheduled", "sched")]
    endings = (("", "_at", "_datetime", "_timestamp", "_local"), ("_time",), ("_date", "_day"))
    return {
        part: " ".join(word + ending for word in words for ending in group)
        for part, group in zip(parts(field), endings, strict=True)
    }


def read_spans(table: Columns, begin: str, end: str, order: str) -> tuple[Minutes, Minutes]:
    """The first and last minute of each row, all on one clock."""
    first = _moments(table, begin, order)
    if not first.dated.all():
        raise table.cell_fault(
            int(first.dated.argmin()),
            first.field,
            "has no date that can be read. Write it as 2026-01-31 19:05, or name a column of "
            f"dates with --column {begin}_date=HEADER.",
        )
    lengths = [field for field in LENGTH_FIELDS if table.has(field)]
    lengths = [field for field in lengths if field in table.chosen] or lengths
    has_end = any(map(table.has, parts(end)[:2])) and table.chosen.isdisjoint(lengths)
    if has_end or (not lengths and not table.cells.keys().isdisjoint(parts(end))):
        last = _moments(table, end, order)
        starts, ends = _on_one_clock(table, first, last)
        # A time of day alone is the next time that the clock shows it.
        ends = np.where(last.dated, ends, starts + (ends - starts) % DAY)
    else:
        starts, _ = _on_one_clock(table, first, first)
        ends = starts + _lengths(table, lengths or [f for f in LENGTH_FIELDS if f in table.cells])
    return starts, ends


def check_spans(
    table: Columns, starts: Minutes, ends: Minutes, end: str, shortest: Minutes | int = 1
) -> None:
    wrong = (ends - starts < shortest) | (ends - starts > _MAX_SPAN)
    if wrong.any():
        index = int(wrong.argmax())
        begins, finishes = int(starts[index]), int(ends[index])
        gap = f"{(finishes - begins) // DAY:,} days after" if finishes > begins else "not after"
        raise table.fault(
            index,
            f"the {end}, {iso(finishes)}, is {gap} the departure, {iso(begins)}. "
            "Correct the date or the time of one of them.",
        )


def _moments(table: Columns, field: str, order: str) -> _Moments:
    whole, clock, day = parts(field)
    present = [part for part in parts(field) if table.has(part)]
    present = present or [part for part in parts(field) if part in table.cells]
    main = next((part for part in present if part in table.chosen and part != day), present[0])
    # What the main column lacks comes from its neighbours.
    days = table.cells[day if day in present else whole if whole in present else main]
    clocks = table.cells[clock if clock in present else main]
    midnight = cache(lambda text: dates.midnight(text, order))
    clock_time = cache(times.clock_time)
    split_again = cache(dates.split_date)
    minutes, offsets, dated = [], [], []
    for index, cell in enumerate(table.cells[main]):
        day_text, clock_text = dates.split_date(cell)
        day_from = clock_from = main
        if not day_text:
            day_text, day_from = split_again(days[index])[0], day if day in present else present[0]
            if not day_text and day in present:
                raise table.cell_fault(index, day, "is not a date. Write it as 2026-01-31.")
        elif main == whole and clock in present and not clock_text.strip("0:.,"):
            clock_text, clock_from = dates.split_date(clocks[index])[1] or clock_text, clock
        if not clock_text and len(cell) == 5 and cell.isdigit():
            clock_text = "0"  # a spreadsheet's serial number for midnight
        try:
            blamed = day_from
            minute = midnight(day_text) if day_text else 0
            blamed = clock_from if day_text or cell[:1].isdigit() else ""
            time, offset = clock_time(clock_text)
        except CellError as error:
            cause = error if day_text else "is not a date and time. Write it as 2026-01-31 19:05."
            raise table.cell_fault(index, blamed or main, cause) from None
        minutes.append(minute + time)
        offsets.append(_NO_OFFSET if offset is None else offset)
        dated.append(bool(day_text))
    return _Moments(main, np.array(minutes, np.int64), np.array(offsets, np.int64), np.array(dated))


def _on_one_clock(table: Columns, first: _Moments, last: _Moments) -> tuple[Minutes, Minutes]:
    """Both ends on the clock of the earliest departure, so that elapsed time stays right."""
    if (first.offset == _NO_OFFSET).all() and (last.offset == _NO_OFFSET).all():
        return first.minute, last.minute
    for moments in (first, last):
        if (bare := moments.offset == _NO_OFFSET).any():
            raise table.cell_fault(
                int(bare.argmax()),
                moments.field,
                "has no UTC offset, though other times have. Give every time one, or none.",
            )
    clock = int(first.offset[(first.minute - first.offset).argmin()])
    warn(
        f"{table.source}: the times have UTC offsets, and were all put on the clock of the first "
        f"departure, UTC{'-' if clock < 0 else '+'}{time_of_day(abs(clock))}. "
        "Days, windows and results are on that clock too."
    )
    return first.minute - first.offset + clock, last.minute - last.offset + clock


def _lengths(table: Columns, fields: list[str]) -> Minutes:
    field = fields[0]
    if fields == ["hours", "minutes"]:
        hours, minutes = _lengths(table, ["hours"]), _lengths(table, ["minutes"])
        # Either two halves of one length, or the same length twice.
        halves = (minutes < HOUR).all() and not (hours % HOUR).any()
        return hours + minutes if halves else minutes
    unit = {"hours": HOUR, "minutes": 1}.get(field) or _unit_of_duration(table)
    return np.array(table.parsed(field, lambda text: times.length(text, unit)), np.int64)


def _unit_of_duration(table: Columns) -> int:
    """Minutes to each 1 in a column whose header names no unit, where only one unit is sane."""
    cells, header = table.cells["duration"], table.headers["duration"]
    numbers = {text: n for text in dict.fromkeys(cells) if (n := times.plain_number(text))}
    if not numbers:
        return HOUR
    usual = median(numbers.values())
    mend = f"--column hours={header!r} or --column minutes={header!r}"
    if not (1 <= usual <= 16 or HOUR <= usual <= 16 * HOUR):
        first = cells.index(next(iter(numbers)))
        raise table.cell_fault(first, "duration", f"has no unit. Give {mend}.")
    unit, word = (HOUR, "hours") if usual <= 16 else (1, "minutes")
    warn(
        f"{table.source}: {header!r} names no unit and was read as {word}, which makes the usual "
        f"length {duration(round(usual * unit))}. To settle it, give {mend}."
    )
    return unit
