"""The planned times of a table of trips, and what really happened."""

import re
from functools import partial

import numpy as np

from cwenv.model.disruption import MOST_EARLY, MOST_LATE
from cwenv.model.trips import CANCELLED, NOT_GIVEN, Actuals
from cwenv.support.clock import DAY, duration, iso
from cwenv.support.limits import MAX_TRIPS
from cwenv.tables.apply.moments import blank_times, borrow, clear, missing, needed_timing, timing_of
from cwenv.tables.apply.spans import SpanReader, Starts, check_spans, note_next_days, read_lengths
from cwenv.tables.cells.lengths import length, plain_number
from cwenv.tables.cells.text import CellError
from cwenv.tables.columns import MISSING, Columns, Minutes

WORDS = ("departure", "arrival")


class TripTimes:
    """Reads the plan at once, and what happened if asked."""

    def __init__(self, table: Columns, recorded: bool) -> None:
        self._table = table
        self._plan = needed_timing(table, "departure")
        self._start, self._end = (timing_of(table, f"actual_{word}") for word in WORDS)
        mains = [timing.main for timing in (self._start, self._end) if timing]
        others = ("actual_duration", "departure_delay", "arrival_delay")
        self._records = list(filter(table.has, (*mains, *others)))
        end = timing_of(table, "arrival")
        if self._start and self._end and end:  # an extra train may have no planned times at all
            unplanned = blank_times(table, self._plan) & blank_times(table, end)
            borrow(table, end, self._end, unplanned)
            filled = borrow(table, self._plan, self._start, unplanned)
            table.tell(filled, "with no planned times in {rows}, the actual were used.")
        self._reader = SpanReader(table)
        self._starts, self.arrivals = self._reader.span(*WORDS)
        self.departures = self._starts.minute
        self.clock = self._reader.one_clock.clock
        check_spans(table, self.departures, self.arrivals, WORDS)
        note_next_days(table, self._plan, table.cells["id"], self.departures, self.arrivals)
        self._tell_records(table.named(self._plan.main, end.main if end else "duration"), recorded)
        if (
            end and "date" in end.parts
        ):  # a start date and an end date may be a daily train's season
            table.tell(
                self.arrivals - self.departures > DAY,
                f"the trip lasts over a day in {{rows}}. If {table.named(end.parts['date'])} is "
                "the last day on which it runs, add a column 'days', with such as Daily.",
            )

    def _tell_records(self, plan: str, recorded: bool) -> None:
        table = self._table
        headers = [table.headers[name] for name in self._records]
        if not recorded and (unused := [*self._records, *filter(table.has, ["known_at"])]):
            table.note(
                f"read the planned times from {plan}. The actual times, under "
                f"{table.named(*unused)}, are unused. To run them, give --disruption recorded."
            )
        elif not table.layout.source and not all(h.lower().startswith("act") for h in headers):
            actual = table.named(*self._records)
            table.note(f"read the plan from {plan}, and what happened from {actual}.")

    def repeats(self) -> tuple[Minutes, Minutes]:
        """A row with a headway is several trains. Gives each one's row, and its time after it."""
        table = self._table
        headways = read_lengths(table, "headway")
        counts = np.array(table.optional("trains", _count, 0), np.int64)
        last = timing_of(table, "last_departure")
        until = self._reader.ends(last, self._starts).minute if last else missing(len(table))
        span = until - self.departures - (table.format("headways") == "until before it")
        fitting = np.where(until == MISSING, 0, span // np.maximum(headways, 1) + 1)
        several = headways > 0
        if (alone := ~several & ((fitting > 1) | (counts > 1))).any():
            table.check_cells(alone, "headway", "is no headway, though several trains run.")
        cause = "does not say how many trains run. Add a column 'last_departure' or 'trains'."
        table.check_cells(several & (fitting <= 0) & (counts == 0), "headway", cause)
        differs = several & (fitting > 0) & (counts > 0) & (fitting != counts)
        both = table.named("trains", "last_departure")
        table.tell(differs, f"{both} do not agree in {{rows}}. The time was used.")
        counts = np.where(several, np.where(fitting > 0, fitting, counts), 1)
        if counts.sum() > MAX_TRIPS:
            raise table.error(f"its headways give more than the limit of {MAX_TRIPS:,} trips.")
        made = f"{counts[counts > 1].sum():,} trips, by {table.named('headway')}"
        table.tell(counts > 1, f"read {{rows}} as {made}.")
        rows = np.repeat(np.arange(len(table)), counts)
        turns = np.arange(len(rows)) - np.repeat(counts.cumsum() - counts, counts)
        return rows, turns * np.maximum(headways, 0)[rows]

    def actuals(self, status: Minutes, notice: int) -> Actuals:
        """An empty actual time means as planned. `notice` is the least warning of a change."""
        table = self._table
        clear(table, self._records, status == CANCELLED)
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

    def _actual_starts(self) -> Starts:
        plan = self._starts
        minute = local = missing(len(self._table))
        if self._start:
            minute, local, _ = self._reader.starts(self._start, plan)
        timed = minute != MISSING
        minute = self._with_delays(minute, plan.minute, "departure_delay")
        minute = np.where(minute == MISSING, plan.minute, minute)
        local = np.where(timed, local, plan.local + minute - plan.minute)
        return Starts(minute, local, np.minimum(plan.row_day, local // DAY * DAY))

    def _actual_ends(self, starts: Starts) -> Minutes:
        start = self._start or self._plan
        ends = self._reader.finishes(start, self._end, "actual_duration", starts)
        ends = self._with_delays(ends, self.arrivals, "arrival_delay")
        moved = (ends == MISSING) & (starts.minute != self.departures)
        on_time = moved & (self.arrivals > starts.minute) & bool(self._end)
        for rows, what in ((on_time, "arrival"), (moved & ~on_time, "length")):
            cause = "the departure moved and there is no actual arrival in {rows}"
            self._table.tell(rows, f"{cause}, so the planned {what} was kept.")
        shifted = self.arrivals + np.where(on_time, 0, starts.minute - self.departures)
        return np.where(ends == MISSING, shifted, ends)

    def _with_delays(self, actual: Minutes, planned: Minutes, name: str) -> Minutes:
        """The actual times, filled in from a column of delays and checked against it."""
        table = self._table
        delays = np.array(table.optional(name, partial(_delay, unit=table.format(name)), MISSING))
        stated = np.where(delays == MISSING, MISSING, planned + delays)
        table.tell(
            (actual != MISSING) & (stated != MISSING) & (np.abs(actual - stated) > 1),
            f"{table.named(name)} does not agree with the times in {{rows}}. The times were used.",
        )
        return np.where(actual == MISSING, stated, actual)

    def _known_at(self, starts: Starts, notice: int) -> Minutes:
        table = self._table
        if not (timing := timing_of(table, "known_at")):
            return np.full(len(table), NOT_GIVEN, np.int64)
        known = self._reader.starts(timing, self._starts, early=DAY).minute
        latest = np.minimum(self.departures, starts.minute) - notice
        if (late := known > latest).any():
            at = int(late.argmax())
            table.note(
                f"{table.named(timing.main)} is too late in {late.sum():,} of the rows. A change "
                f"must be known {duration(notice)} before the earlier departure, so "
                f"{self.clock.iso(known[at])} was taken as {self.clock.iso(latest[at])}.",
                at,
            )
        return np.where(known == MISSING, NOT_GIVEN, np.minimum(known, latest))


def _count(text: str) -> int:
    number = plain_number(text)
    if not number or not number.is_integer():
        raise CellError("is not a number of trains. Write it as 3.")
    return int(number)


def _delay(text: str, unit: str) -> int:
    if text.lower() in ("on time", "rt", "ot"):
        return 0
    found = re.fullmatch(r"([-+−]?) ?(.{1,30})", text)
    try:
        minutes = length(found[2] if found else "", unit)
    except CellError:
        raise CellError("is not a delay. Write its minutes, as 25 or -5.") from None
    return -minutes if found and found[1] in ("-", "−") else minutes
