"""When each row begins and ends, all on one clock."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cwenv.support.clock import DAY, HOUR, WEEK, duration, iso, since_monday, time_of_day
from cwenv.support.errors import InputError
from cwenv.tables.columns import Columns
from cwenv.tables.times import lengths
from cwenv.tables.times.choosing import Pair, TimeColumns, Timing, alone
from cwenv.tables.times.clocks import Figures, clock_time, figures_of
from cwenv.tables.times.dates import split_date
from cwenv.tables.times.fields import ACTUAL, DUTY, PLANNED, START, TRAIN
from cwenv.tables.times.moments import MISSING, Flags, Minutes, Moments, read_moments
from cwenv.tables.times.one_clock import OneClock

_MAX_SPAN = 7 * DAY
_ODD_SPAN = 20 * HOUR  # where the day of the end was not given
_EARLIEST = 6 * HOUR  # a time with no date is taken to be at most this long before its plan
_ROUNDING = 3  # minutes, as of a length in tenths of an hour
_SERIAL = re.compile(r"\d{5}")


class Starts(NamedTuple):
    minute: Minutes  # on the one clock, or MISSING
    local: Minutes  # on the row's own clock
    row_day: Minutes  # the midnight from which the row counts its days


class SpanReader:
    """Reads the times of one table."""

    def __init__(self, table: Columns, columns: TimeColumns, order: str) -> None:
        self._table = table
        self._columns = columns
        self._order = order
        self._figures = _figures(table, columns.timings)
        self._clock = OneClock(table, columns.timings)

    def span(self, pair: Pair, may_be_open: Flags | bool = False) -> tuple[Starts, Minutes]:
        """The first and the last minute of every row."""
        starts = self.starts(pair.start, self._anchor(pair.start))
        self._require(starts.minute, pair.start.main)
        ends = np.full(len(self._table), MISSING, np.int64)
        undated = np.zeros(len(ends), np.bool_)
        if pair.end:
            ends, undated = self.ends(pair.end, starts)
            for name in pair.lengths:
                ends = self.checked(pair, name, starts.minute, ends, undated)
        blank = ends == MISSING
        if pair.lengths and blank.any():
            minutes = self.lengths(pair.lengths)
            ends = np.where(blank & (minutes != MISSING), starts.minute + minutes, ends)
        self._require(np.where(may_be_open, 0, ends), pair.fields[1])
        self._note_placeholders(pair, starts, ends)
        self.note_long(starts.minute, ends, undated & (not pair.lengths))
        return starts, ends

    def starts(self, timing: Timing, near: Starts | None = None, early: int = _EARLIEST) -> Starts:
        """With `near`, a time with no date of its own falls in the day from `early` before it."""
        table = self._table
        read = self._read(timing)
        own = self._read(alone(timing)) if near and timing.lent else read
        days_on = np.where(read.days_on == MISSING, 0, read.days_on)
        has_row_date = table.has("date") and timing.parts.get("date", "date") != "date"
        settled = read.own_date | (has_row_date and "date" not in timing.lent)
        if (settled & (days_on != 0)).any() and not table.has("date"):
            table.note(
                f"{table.named(timing.parts['offset'])} was not added to the dates under "
                f"{table.named(read.field)}."
            )
        # Both 25:10 and an offset of 1 say the same day.
        added = np.where(settled | read.says_day, 0, days_on) * DAY
        local = np.where(read.dated, read.day + read.time + added, MISSING)
        if near:
            floor = near.local - early
            loose = ~own.dated & ~(read.says_day & read.dated) & (near.minute != MISSING)
            local = np.where(loose, floor + (read.time - floor) % DAY, local)
        local = np.where(read.given, local, MISSING)
        self._refuse_undated(timing, read.given & (local == MISSING))
        minute = self._clock.convert(timing, read, local)
        return Starts(minute, local, np.where(read.dated, read.day, local // DAY * DAY))

    def ends(self, timing: Timing, starts: Starts) -> tuple[Minutes, Flags]:
        """Each end, or MISSING, and whether nothing but the clock told its day."""
        read = self._read(timing)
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
        if offset.any():
            days = local // DAY * DAY - read.days_on * DAY
            differs = known & read.dated & offset & (days != first_day) & (days != starts.row_day)
            if differs.any():
                self._table.note(
                    f"{self._table.named(timing.parts['offset'])} does not agree with the dates "
                    f"in {self._table.count(differs)}. The dates were used."
                )
        minute = self._clock.convert(timing, read, np.where(known, local, MISSING))
        undated = known & ~read.dated & ~counted & ~by_weekday
        return np.where(undated, starts.minute + (minute - starts.minute) % DAY, minute), undated

    def lengths(self, names: Sequence[str]) -> Minutes:
        """From the first of these columns, or from one of hours with one of minutes."""
        units = {self._columns.unit(name): name for name in reversed(names)}
        if self._columns.unit(names[0]) in ("hours", "minutes") and {"hours", "minutes"} <= {
            *units
        }:
            hours, minutes = (self._length(units[unit]) for unit in ("hours", "minutes"))
            if (minutes < HOUR).all() and not (hours[hours != MISSING] % HOUR).any():
                both = np.maximum(hours, 0) + np.maximum(minutes, 0)
                return np.where(np.maximum(hours, minutes) == MISSING, MISSING, both)
            names = [units["minutes"], *(name for name in names if name != units["minutes"])]
        found = self._length(names[0])
        for name in names[1:]:
            if (differs := self._compared(name, found)[1]).any():
                self._table.note(
                    f"{self._table.named(names[0], name)} give different lengths in "
                    f"{self._table.count(differs)}. The first was used."
                )
        return found

    def note_long(self, starts: Minutes, ends: Minutes, undated: Flags) -> None:
        if (odd := undated & (ends - starts > _ODD_SPAN)).any():
            first = int(odd.argmax())
            self._table.note(
                f"the {self._columns.words[1]} has no date in {self._table.count(odd)}, and the "
                f"next such time is {duration(ends[first] - starts[first])} on. Check the times."
            )

    def _read(self, timing: Timing) -> Moments:
        return read_moments(self._table, timing, self._order, self._figures)

    def _anchor(self, timing: Timing) -> Starts | None:
        """The times from which those with no date take their day: the plan's, or dated ones."""
        others = [one for one in self._columns.timings if one.base == START and one is not timing]
        if not others or self._read(alone(timing)).dated.all():
            return None
        for other in others:
            is_plan = (other.role, timing.role) == (PLANNED, ACTUAL) and "date" in other.parts
            if is_plan or ("date" not in timing.parts and self._read(other).dated.any()):
                return self.starts(other)
        return None

    def _refuse_undated(self, timing: Timing, undated: Flags) -> None:
        if undated.any():
            word = self._columns.words[0]
            raise self._table.cell_fault(
                int(undated.argmax()),
                timing.parts.get("date", timing.main),
                "has no date that can be read. Write it as 2026-01-31 19:05, or name a column of "
                f"dates with --column {word}_date=HEADER."
                + ("" if self._columns.is_log else " For a weekly timetable, add a column 'days'."),
                undated,
            )

    def _require(self, minutes: Minutes, name: str) -> None:
        if (blank := minutes == MISSING).any():
            raise self._table.cell_fault(int(blank.argmax()), name, "is blank. Fill it in.", blank)

    def _length(self, name: str) -> Minutes:
        dotted = self._figures is Figures.DOTTED
        return _array(lengths.read_lengths(self._table, name, self._columns.unit(name), dotted))

    def _compared(self, name: str, spans: Minutes) -> tuple[Minutes, Flags]:
        """A column's lengths, read in the way that best fits these, and where they still differ."""
        cells = self._table.cells[name]
        known = (spans != MISSING) & np.array([bool(cell) for cell in cells])
        # 14 beside times 2 h apart is nearer as minutes, but it is hours that it means.
        least = np.minimum(spans // 2, HOUR)
        stated = min(
            map(_array, lengths.readings(cells, self._columns.unit(name))),
            key=lambda one: (
                (one < least)[known].all(),
                np.abs(one - spans)[known].clip(0, DAY).sum(),
            ),
        )
        in_whole_hours = not (stated[stated != MISSING] % HOUR).any() and len(set(cells)) > 3
        return stated, known & (np.abs(stated - spans) > (30 if in_whole_hours else _ROUNDING))

    def checked(
        self, pair: Pair, name: str, starts: Minutes, ends: Minutes, undated: Flags
    ) -> Minutes:
        """The ends, checked against a column of lengths."""
        table = self._table
        spans = np.where(ends == MISSING, MISSING, ends - starts)
        stated, differs = self._compared(name, spans)
        if differs.any() and len(pair.lengths) > 1 and self._halves_agree(pair.lengths, spans):
            return ends
        # A length may tell the day that the end leaves open.
        days = np.round((stated - spans) / DAY).astype(np.int64) * DAY
        later = differs & undated & (days > 0) & (np.abs(stated - spans - days) <= _ROUNDING)
        ends = np.where(later, ends + days, ends)
        if not (differs := differs & ~later).any():
            return ends
        first = int(differs.argmax())
        message = (
            f"{table.named(name)} does not agree with {table.named(*pair.fields)} in "
            f"{table.count(differs)}: {table.cells[name][first][:30]!r} against "
            f"{duration(abs(spans[first]))}."
        )
        unit = self._columns.unit(name) or "duration"
        longer = differs & (stated > spans) & (stated < 2 * DAY)
        on_duty = self._columns.is_time_on_duty(name)
        of_train = pair.start.whose == TRAIN and pair.end is not None and pair.end.whose != DUTY
        # An audit must not pass a tour that the log itself calls too long.
        if self._columns.is_log and longer.any() and (on_duty or of_train):
            table.note(f"{message} The longer was used. To use the times, give --column {unit}=.")
            return np.where(longer, starts + stated, ends)
        if longer.any():
            table.unread.append(f"the longer hours under {table.named(name)}")
        table.note(f"{message} The times were used. To use it, give {table.option(unit, name)}.")
        return ends

    def _halves_agree(self, names: Sequence[str], spans: Minutes) -> bool:
        table = self._table
        halves = [lengths.readings(table.cells[n], self._columns.unit(n))[0] for n in names[:2]]
        return bool((np.maximum(list(map(_array, halves)), 0).sum(0) == spans).all())

    def _note_placeholders(self, pair: Pair, starts: Starts, ends: Minutes) -> None:
        if (starts.local % DAY).any() or "time" in pair.start.parts:
            return
        word = self._columns.words[0]
        named = self._table.named(pair.start.main)
        if pair.end and not ((ends - starts.minute) % DAY).any():
            raise InputError(
                f"{self._table.source}: the table has no {word} time, for {named} has only "
                f"midnights. Add a column '{word}_time', with times such as 19:05."
            )
        if len(ends) > 1:
            self._table.note(
                f"every time under {named} is midnight. If that only fills the place, name the "
                f"column of times with --column {word}_time=HEADER."
            )


def check_spans(
    table: Columns,
    starts: Minutes,
    ends: Minutes,
    words: tuple[str, str],
    shortest: Minutes | int = 1,
) -> None:
    def message(index: int) -> str:
        begins = int(starts[index])
        finishes = int(ends[index])
        gap = f"{(finishes - begins) // DAY:,} days after" if finishes > begins else "not after"
        return (
            f"the {words[1]}, {iso(finishes)}, is {gap} the {words[0]}, {iso(begins)}. "
            "Correct the date or the time of one of them."
        )

    table.check((ends - starts < shortest) | (ends - starts > _MAX_SPAN), message)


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
    if doubtful.any():
        table.note(
            f"{table.named(start.main)} is earlier than in the row above, which it seems to go on "
            f"from, in {table.count(doubtful)}. It was read on the same date. If it is on the "
            "next, give that date."
        )


def table_figures(table: Columns, names: Sequence[str]) -> tuple[Figures, str]:
    """What bare numbers mean in these columns of times, and one that is in doubt."""
    texts = {cell for name in names for cell in table.cells[name] if len(cell) < 22}
    bare = {text.partition("+")[0].strip(" (") for text in texts if ":" not in text}
    return figures_of({split_date(text)[1] for text in bare if not _SERIAL.match(text)})


def _figures(table: Columns, timings: Sequence[Timing]) -> Figures:
    names = [one.parts[part] for one in timings for part in ("whole", "time") if part in one.parts]
    figures, doubtful = table_figures(table, names)
    if doubtful:
        try:
            shown = time_of_day(clock_time(doubtful, figures).minute)
        except ValueError:
            return figures  # its row will be refused
        table.note(
            f"times in figures were read as {figures.value}, so {doubtful!r} is {shown}. "
            "If that is wrong, write them as 19:05."
        )
    return figures


def _array(values: Sequence[int | None]) -> Minutes:
    return np.array([MISSING if one is None else one for one in values], np.int64)
