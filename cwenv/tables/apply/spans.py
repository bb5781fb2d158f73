"""When each row begins and ends, all on one clock."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cwenv.support.clock import DAY, HOUR, NO_ZONE, WEEK, Clock, duration, iso, since_monday
from cwenv.tables.apply.moments import Timing, missing, needed_timing, read_moments, timing_of
from cwenv.tables.apply.one_clock import OneClock
from cwenv.tables.cells.lengths import length
from cwenv.tables.cells.text import CellError
from cwenv.tables.columns import MISSING, Columns, Flags, Minutes

ROUNDING = 3  # minutes, as of a length in tenths of an hour

_MAX_SPAN = 7 * DAY
_ODD_SPAN = 20 * HOUR  # where the day of the end was not given
_EARLIEST = 6 * HOUR  # a time with no date is taken to be at most this long before its plan


class Starts(NamedTuple):
    minute: Minutes  # on the one clock, or MISSING
    local: Minutes  # on the row's own clock
    row_day: Minutes  # the midnight from which the row counts its days


class Ends(NamedTuple):
    minute: Minutes
    undated: Flags  # whether nothing but the clock told its day
    hollow: Flags  # whether it could be there only to fill the place


def is_hollow(start: Minutes, end: Minutes) -> Flags:
    """Programs write 00:00, 23:59 or the start again for an end that they do not know."""
    return ((end + 1) % DAY <= 1) | ((end - start) % DAY == 0)


class SpanReader:
    """Reads the times of one table."""

    def __init__(self, table: Columns, clock: Clock = NO_ZONE) -> None:
        self._table = table
        self.one_clock = OneClock(table, clock)

    def span(
        self, start: str, end: str, may_be_open: Flags | bool = False
    ) -> tuple[Starts, Minutes]:
        """The first and the last minute of every row."""
        table = self._table
        timing = needed_timing(table, start)
        near = timing_of(table, "near")
        starts = self.starts(timing, near and self.starts(near))
        table.check_cells(starts.minute == MISSING, timing.main, "is blank. Fill it in.")
        ending = timing_of(table, end) if "duration" in table.cells else needed_timing(table, end)
        ends = self.finishes(timing, ending, "duration", starts)
        blank = (ends == MISSING) & np.logical_not(may_be_open)
        table.check_cells(blank, ending.main if ending else "duration", "is blank. Fill it in.")
        if not (starts.local % DAY).any() and "time" not in timing.parts:
            named = table.named(timing.main)
            mend = f"name the column of times with --column {start}_time=HEADER"
            if ending and not ((ends - starts.minute) % DAY).any():
                cause = f"the table has no {start} time, for {named} has only midnights"
                raise table.error(f"{cause}. Add times such as 19:05, or {mend}.")
            if len(ends) > 1:
                table.note(f"every time under {named} is midnight. If that is a filler, {mend}.")
        return starts, ends

    def starts(self, timing: Timing, near: Starts | None = None, early: int = _EARLIEST) -> Starts:
        """With `near`, a time with no date of its own falls in the day from `early` before it."""
        table = self._table
        read = read_moments(table, timing)
        is_lent = "date" in timing.shared
        days_on = np.where(read.days_on == MISSING, 0, read.days_on)
        settled = read.own_date | (table.has("date") and "date" in timing.parts and not is_lent)
        if (settled & (days_on != 0)).any() and not table.has("date"):
            offsets = table.named(timing.parts["offset"])
            table.note(f"{offsets} was not added to the dates under {table.named(read.field)}.")
        # Both 25:10 and an offset of 1 say the same day.
        added = np.where(settled | read.says_day, 0, days_on) * DAY
        local = np.where(read.dated, read.day + read.time + added, MISSING)
        if near:
            floor = near.local - early
            fixed = (read.own_date if is_lent else read.dated) | (read.says_day & read.dated)
            loose = ~fixed & (near.minute != MISSING)
            local = np.where(loose, floor + (read.time - floor) % DAY, local)
        local = np.where(read.given, local, MISSING)
        table.check_cells(
            read.given & (local == MISSING),
            timing.parts.get("date", timing.main),
            "has no date that can be read. Write it as 2026-01-31 19:05, or name a column of dates "
            f"with --column {timing.name}_date=HEADER."
            + " For a weekly timetable, add a column 'days'."
            * (timing.name == "departure"),
        )
        minute = self.one_clock.convert(timing, read, local)
        return Starts(minute, local, np.where(read.dated, read.day, local // DAY * DAY))

    def ends(self, timing: Timing, starts: Starts) -> Ends:
        table = self._table
        read = read_moments(table, timing)
        known = read.given & (starts.minute != MISSING)
        first_day = starts.local // DAY * DAY
        offset = read.days_on != MISSING
        counted = ~read.dated & (read.says_day | offset)
        time = read.time + np.where(offset & ~read.says_day, read.days_on, 0) * DAY
        # Days count from the row's date, unless they can only count from the departure's.
        after = np.where(starts.row_day + time > starts.local, starts.row_day, first_day) + time
        local = np.where(counted, after, starts.local + (read.time - starts.local) % DAY)
        # An end on a later date has had its hours past 24 counted already.
        twice = ~read.own_date & (read.day > starts.row_day) & (read.time > DAY)
        local = np.where(read.dated, read.day + np.where(twice, read.time % DAY, read.time), local)
        by_weekday = ~read.dated & ~counted & (read.weekday != MISSING)
        wait = (read.weekday * DAY + read.time - since_monday(starts.local)) % WEEK  # type: ignore[arg-type]
        local = np.where(by_weekday, starts.local + wait, local)
        days = local // DAY * DAY - read.days_on * DAY
        table.tell(
            known & read.dated & offset & (days != first_day) & (days != starts.row_day),
            f"{table.named(f'{timing.name}_offset')} does not agree with the dates in {{rows}}. "
            "The dates were used.",
        )
        wall = np.where(known, local, MISSING)
        minute = self.one_clock.convert(timing, read, wall, starts.minute)
        undated = known & ~read.dated & ~counted & ~by_weekday
        minute = np.where(undated, starts.minute + (minute - starts.minute) % DAY, minute)
        return Ends(minute, undated, known & is_hollow(starts.local, local))

    def finishes(self, start: Timing, end: Timing | None, lengths: str, starts: Starts) -> Minutes:
        """Each row's last minute, or MISSING: by its end, or else by the first of its lengths."""
        table = self._table
        names = [name for name in (lengths, f"{lengths}_2", f"{lengths}_3") if name in table.cells]
        if not end:
            first = read_lengths(table, lengths)
            for name in names[1:]:
                both = table.named(lengths, name)
                differs = self._differs(name, read_lengths(table, name, strict=False), first)
                table.tell(differs, f"{both} give different lengths in {{rows}}. The first counts.")
            return np.where(first == MISSING, MISSING, starts.minute + first)
        ends = self.ends(end, starts)
        minutes = ends.minute
        for name in names:
            minutes = self._checked(name, starts.minute, ends._replace(minute=minutes), start, end)
        if names and (blank := minutes == MISSING).any():
            first = read_lengths(table, lengths)
            minutes = np.where(blank & (first != MISSING), starts.minute + first, minutes)
        if not names and (odd := ends.undated & (minutes - starts.minute > _ODD_SPAN)).any():
            wait = duration((minutes - starts.minute)[odd.argmax()])
            cause = f"{table.named(end.main)} has no date in {{rows}}"
            table.tell(odd, f"{cause}, and the next such time is {wait} on. Check the times.")
        return minutes

    def _differs(self, name: str, stated: Minutes, spans: Minutes) -> Flags:
        slack = HOUR // 2 if self._table.format(name) == "whole hours" else ROUNDING
        filled = np.array([bool(cell) for cell in self._table.cells[name]])
        return filled & (spans != MISSING) & (np.abs(stated - spans) > slack)

    def _checked(
        self, name: str, starts: Minutes, ends: Ends, start: Timing, end: Timing
    ) -> Minutes:
        """The ends, checked against a column of lengths."""
        table = self._table
        stated = read_lengths(table, name, strict=False)
        spans = np.where(ends.minute == MISSING, MISSING, ends.minute - starts)
        differs = self._differs(name, stated, spans)
        # A length may tell the day that the end leaves open.
        days = np.round((stated - spans) / DAY).astype(np.int64) * DAY
        later = differs & ends.undated & (days > 0) & (np.abs(stated - spans - days) <= ROUNDING)
        differs &= ~later
        longer = differs & (stated > spans) & (stated < 2 * DAY)
        used = np.zeros(len(table), np.bool_)
        if table.format("lengths") == "replace midnights" and name == "duration":
            used = differs & ends.hollow & (stated > 0)
        elif table.format("lengths") == "count if longer":
            used = longer  # an audit must not pass a tour that the log itself calls too long
        if (longer & ~used).any():
            table.findings.unread.append(f"the longer hours under {table.named(name)}")
        unit = (table.format(name) or "hours").removeprefix("whole ").replace("days", "duration")
        for rows, outcome in (
            (used, "The length was used. To use the times, give --column duration=."),
            (differs & ~used, f"The times were used. To use it, give {table.option(unit, name)}."),
        ):
            at = int(rows.argmax())
            table.tell(
                rows,
                f"{table.named(name)} does not agree with {table.named(start.main, end.main)} in "
                f"{{rows}}: {table.cells[name][at][:30]!r} against {duration(abs(spans[at]))}. "
                + outcome,
            )
        return np.where(used, starts + stated, ends.minute + later * days)


def read_lengths(table: Columns, name: str, strict: bool = True) -> Minutes:
    """In minutes, with MISSING for a blank. Unless `strict`, what is no length is MISSING too."""

    def read(text: str, unit: str) -> int:
        try:
            return length(text, unit)
        except CellError:
            if strict:
                raise
            return MISSING

    if name not in table.cells:
        return missing(len(table))
    hours = np.array(table.optional(name, lambda t: read(t, table.format(name)), MISSING), np.int64)
    more = np.array(table.optional(f"{name}_minutes", lambda t: read(t, "minutes"), MISSING))
    return np.where(more == MISSING, hours, np.maximum(hours, 0) + more)


def check_spans(
    table: Columns, starts: Minutes, ends: Minutes, words: Sequence[str], least: Minutes | int = 1
) -> None:
    def message(index: int) -> str:
        days = (ends[index] - starts[index]) // DAY
        gap = f"{days:,} days" if days > 0 else "not"
        return (
            f"the {words[1]}, {iso(ends[index])}, is {gap} after the {words[0]}, "
            f"{iso(starts[index])}. Correct the date or the time of one of them."
        )

    spans = ends - starts
    table.check((ends != MISSING) & ((spans < least) | (spans > _MAX_SPAN)), message)


def note_next_days(
    table: Columns, start: Timing, owners: Sequence[str], starts: Minutes, ends: Minutes
) -> None:
    """A row that goes on from the one above may bear the date on which that one began."""
    if start.parts.get("date") != "date" or "offset" in start.parts:
        return
    same_day = starts[1:] // DAY == starts[:-1] // DAY
    wait = starts[1:] + DAY - ends[:-1]
    earlier = same_day & (starts[1:] < starts[:-1]) & (wait >= 0) & (wait < DAY // 2)
    doubtful = np.zeros(len(table), np.bool_)
    for above in np.flatnonzero(earlier).tolist():
        goes_on = table.cells["origin"][above + 1] == table.cells["destination"][above]
        doubtful[above + 1] = goes_on and owners[above + 1] == owners[above]
    table.tell(
        doubtful,
        f"{table.named(start.main)} is earlier than in the row above, which it seems to go on "
        "from, in {rows}. It was read on the same date. If it is on the next, give that date.",
    )
