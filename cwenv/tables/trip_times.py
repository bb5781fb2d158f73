"""The planned times of a table of trips, and what really happened."""

import re
from functools import partial
from typing import NamedTuple

import numpy as np

from cwenv.model.disruption import MOST_EARLY, MOST_LATE
from cwenv.model.trips import CANCELLED, NOT_GIVEN, Actuals
from cwenv.support.clock import DAY, duration, iso
from cwenv.tables.columns import CellError, Columns
from cwenv.tables.times.blanks import blank_times, borrow, clear
from cwenv.tables.times.choosing import Pair, TimeColumns, Timing
from cwenv.tables.times.fields import EITHER, END, PLAIN, START, delay_unit
from cwenv.tables.times.lengths import length
from cwenv.tables.times.moments import MISSING, Minutes
from cwenv.tables.times.spans import SpanReader, Starts, check_spans, note_next_days

WORDS = ("departure", "arrival")


class _Records(NamedTuple):
    """The columns that tell what happened, beside the plan."""

    start: Timing | None
    end: Timing | None
    lengths: list[str]
    start_delay: str
    end_delay: str

    @property
    def fields(self) -> list[str]:
        mains = [timing.main for timing in (self.start, self.end) if timing]
        return [*mains, *self.lengths, *filter(None, (self.start_delay, self.end_delay))]


class TripTimes:
    """Reads the plan at once, and what happened if asked."""

    def __init__(self, table: Columns, order: str, recorded: bool) -> None:
        self._table = table
        self._recorded = recorded
        columns = TimeColumns(table, WORDS, is_log=False)
        self._plan = columns.counted()
        self._records = _records(columns, self._plan)
        self._plan_the_unplanned()
        self._reader = SpanReader(table, columns, order)
        self._starts, self.arrivals = self._reader.span(self._plan)
        self.departures = self._starts.minute
        check_spans(table, self.departures, self.arrivals, WORDS)
        note_next_days(table, self._plan.start, table.cells["id"], self.departures, self.arrivals)
        columns.tell_choice(self._plan, self._records.fields)
        self._tell_records()
        self._note_periods()

    def actuals(self, status: Minutes, notice: int) -> Actuals:
        """An empty actual time means as planned. `notice` is the least warning of a change."""
        table = self._table
        clear(table, self._records.fields, status == CANCELLED)
        starts = self._actual_starts()
        late = starts.minute - self.departures
        table.check(
            (late < -MOST_EARLY) | (late > MOST_LATE),
            lambda i: (
                f"the actual departure, {iso(starts.minute[i])}, is over 2 days before or 7 days "
                f"after the planned one, {iso(self.departures[i])}. Correct one of them."
            ),
        )
        ends = self._actual_ends(starts)
        check_spans(table, starts.minute, ends, ("actual departure", "actual arrival"))
        return Actuals(starts.minute, ends, status, self._known_at(starts, notice))

    def _plan_the_unplanned(self) -> None:
        """An extra train may have no planned times at all."""
        table = self._table
        plan = self._plan
        records = self._records
        if not (records.start and records.end and plan.end):
            return
        unplanned = blank_times(table, plan.start.main) & blank_times(table, plan.end.main)
        borrow(table, plan.end, records.end, unplanned)
        if (filled := borrow(table, plan.start, records.start, unplanned)).any():
            table.note(f"with no planned times in {table.count(filled)}, the actual were used.")

    def _tell_records(self) -> None:
        table = self._table
        records = [*self._records.fields, *["known_at"] * table.has("known_at")]
        plan = table.named(*self._plan.fields)
        if records and not self._recorded:
            table.note(
                f"read the planned times from {plan}. The actual times, under "
                f"{table.named(*records)}, are unused. To run them, give --disruption recorded."
            )
        elif any(
            not table.headers[name].lower().startswith("act") for name in self._records.fields
        ):
            actual = table.named(*self._records.fields)
            table.note(f"read the plan from {plan}, and what happened from {actual}.")

    def _note_periods(self) -> None:
        """A start date and an end date may be the season of a daily train."""
        end = self._plan.end
        long = self.arrivals - self.departures > DAY
        if end and "date" in end.parts and long.any():
            table = self._table
            table.note(
                f"the trip lasts over a day in {table.count(long)}. If "
                f"{table.named(end.parts['date'])} is the last day on which it runs, add a column "
                "'days', with such as Daily."
            )

    def _actual_starts(self) -> Starts:
        plan = self._starts
        minute = np.full(len(self._table), MISSING, np.int64)
        local = minute
        if self._records.start:
            minute, local, _ = self._reader.starts(self._records.start, plan)
        timed = minute != MISSING
        minute = self._with_delays(minute, plan.minute, self._records.start_delay)
        minute = np.where(minute == MISSING, plan.minute, minute)
        local = np.where(timed, local, plan.local + minute - plan.minute)
        return Starts(minute, local, np.minimum(plan.row_day, local // DAY * DAY))

    def _actual_ends(self, starts: Starts) -> Minutes:
        table = self._table
        records = self._records
        ends = np.full(len(table), MISSING, np.int64)
        if records.end:
            ends, undated = self._reader.ends(records.end, starts)
            pair = Pair(records.start or self._plan.start, records.end, records.lengths)
            for name in records.lengths:
                ends = self._reader.checked(pair, name, starts.minute, ends, undated)
            self._reader.note_long(starts.minute, ends, undated)
        if records.lengths:
            minutes = self._reader.lengths(records.lengths)
            ends = np.where((ends == MISSING) & (minutes != MISSING), starts.minute + minutes, ends)
        ends = self._with_delays(ends, self.arrivals, records.end_delay)
        blank = ends == MISSING
        moved = blank & (starts.minute != self.departures)
        has_column = any(name.startswith(f"{END}:actual") for name in table.cells) or records.end
        on_time = moved & (self.arrivals > starts.minute) & bool(has_column)
        for rows, what in ((on_time, "arrival"), (moved & ~on_time, "length")):
            if rows.any():
                table.note(
                    f"the departure moved and there is no actual arrival in {table.count(rows)}, "
                    f"so the planned {what} was kept."
                )
        shifted = self.arrivals + np.where(on_time, 0, starts.minute - self.departures)
        return np.where(blank, shifted, ends)

    def _with_delays(self, actual: Minutes, planned: Minutes, name: str) -> Minutes:
        """The actual times, filled in from a column of delays and checked against it."""
        if not name:
            return actual
        table = self._table
        delay = partial(_delay, unit=delay_unit(table.headers[name]))
        delays = np.array(table.optional(name, delay, MISSING), np.int64)
        stated = np.where(delays == MISSING, MISSING, planned + delays)
        differs = (actual != MISSING) & (stated != MISSING) & (np.abs(actual - stated) > 1)
        if differs.any():
            table.note(
                f"{table.named(name)} does not agree with the times in {table.count(differs)}. "
                "The times were used."
            )
        return np.where(actual == MISSING, stated, actual)

    def _known_at(self, starts: Starts, notice: int) -> Minutes:
        table = self._table
        if not table.has("known_at"):
            return np.full(len(table), NOT_GIVEN, np.int64)
        timing = Timing(START, PLAIN, EITHER, {"whole": "known_at"})
        known = self._reader.starts(timing, self._starts, early=DAY).minute
        latest = np.minimum(self.departures, starts.minute) - notice
        if (late := known > latest).any():
            first = int(late.argmax())
            table.note(
                f"{table.named('known_at')} is too late in {table.count(late)}. A change must be "
                f"known {duration(notice)} before the earlier departure, so {iso(known[first])} "
                f"was taken as {iso(latest[first])}.",
                first,
            )
        return np.where(known == MISSING, NOT_GIVEN, np.minimum(known, latest))


def _records(columns: TimeColumns, plan: Pair) -> _Records:
    end = plan.end or Timing(END, PLAIN, plan.start.whose, role=plan.start.role)
    return _Records(
        columns.actual_beside(plan.start),
        columns.actual_beside(end),
        [name for name in columns.actual_lengths() if name not in plan.lengths],
        columns.delay_of(plan.start),
        columns.delay_of(end),
    )


def _delay(text: str, unit: str) -> int:
    if text.lower() in ("on time", "rt", "ot"):
        return 0
    found = re.fullmatch(r"([-+−]?) ?(.{1,30})", text)
    try:
        minutes = length(found[2] if found else "", unit)
    except CellError:
        raise CellError("is not a delay. Write its minutes, as 25 or -5.") from None
    return -minutes if found and found[1] in ("-", "−") else minutes
