"""The times along a train's stops, and the day on which each falls."""

from collections.abc import Sequence

import numpy as np

from cwenv.support.clock import DAY, HOUR, duration
from cwenv.tables.apply.moments import clear, day_offset, needed_timing, read_moments
from cwenv.tables.cells import dates
from cwenv.tables.cells.text import is_nothing
from cwenv.tables.columns import MISSING, Columns, Flags

_ODD_STEP = 20 * HOUR
_ARRIVES, _LEAVES = range(2)


class StopTimes:
    """Each stop's arrival and departure, in the columns that count."""

    def __init__(self, table: Columns, cancelled: Flags) -> None:
        self._table = table
        self._timings = [needed_timing(table, name) for name in ("arrival", "departure")]
        readable = table.select(range(len(table)))
        for timing in self._timings:
            clear(readable, [timing.main], cancelled & [c >= "A" for c in table.cells[timing.main]])
            if timing.parts.get("date") == "date":  # it may be the train's, and not the stop's
                del timing.parts["date"]
        read = [read_moments(readable, timing) for timing in self._timings]
        self._has_own_dates = any(moments.dated.any() for moments in read)
        row_offsets = np.array(table.optional("day_offset", day_offset, 0))
        self._stated: list[list[int]] = []  # minutes after the train's first midnight, at least
        for own in read:
            days = np.where(own.days_on == MISSING, 0, own.days_on)
            minutes = own.time + np.where(own.dated, own.day, np.where(own.says_day, 0, days * DAY))
            self._stated.append(np.where(own.given, minutes, MISSING).tolist())
        self._row_offsets = (row_offsets * DAY).tolist()
        self._dates = table.optional("date", lambda text: dates.day_of(text, table.order), MISSING)
        self._days = np.zeros((2, len(table)), np.int64)

    def in_order(self, stops: list[int]) -> list[int]:
        """Times that have their dates tell the order, whatever that of the rows."""
        moments = {index: max(times[index] for times in self._stated) for index in stops}
        if not self._has_own_dates or min(moments.values()) < 7 * DAY:
            return stops
        return sorted(stops, key=moments.__getitem__)

    def sets_out(self, index: int) -> bool:
        arrives, leaves = (times[index] for times in self._stated)
        return leaves != MISSING and arrives in (MISSING, leaves)

    def ends(self, index: int) -> bool:
        return self._stated[_LEAVES][index] == MISSING != self._stated[_ARRIVES][index]

    def is_dated(self, index: int) -> bool:
        return self._dates[index] != MISSING

    def count_days(self, runs: Sequence[list[int]]) -> None:
        """A time earlier than the one before it is on the next day, unless its row says a later."""
        if self._has_own_dates:
            return
        backward = np.zeros(len(self._table), np.bool_)
        for run in runs:
            self._count_along(run, backward)
        cause = f"a time is over {duration(_ODD_STEP)} after the one before it in {{rows}}"
        self._table.tell(backward, f"{cause}. Check the times, and the order of the stops.")

    def _count_along(self, run: list[int], backward: Flags) -> None:
        first_date = self._dates[run[0]]
        has_stop_dates = len({self._dates[index] for index in run} - {MISSING}) > 1
        latest = 0
        for index in run:
            events = [at for at in (_ARRIVES, _LEAVES) if self._stated[at][index] != MISSING]
            if index == run[0]:
                events = events[-1:]  # an arrival from elsewhere may be on the day before
            minutes = []
            for event in events:
                stated = self._stated[event][index]
                minute = max(stated, latest + (stated - latest) % DAY)
                backward[index] |= index != run[0] and stated < latest < minute - _ODD_STEP
                minutes.append(latest := minute)
            if not minutes:
                continue
            # The row's day may be that of its arrival or of its departure.
            row_day = self._row_offsets[index]
            if has_stop_dates and self.is_dated(index) and first_date != MISSING:
                row_day = self._dates[index] - first_date
                if row_day < minutes[0] // DAY * DAY:
                    cause = "is too early for the stop before it. Correct the date or the times."
                    self._table.check_cells(np.arange(len(backward)) == index, "date", cause)
            later = max(0, row_day - latest // DAY * DAY)
            latest += later
            for event, minute in zip(events, minutes, strict=True):
                self._days[:, index][event] = (minute + later) // DAY
            if len(events) == 1:
                self._days[:, index] = latest // DAY

    def give_to(self, rows: Columns, starts: list[int], ends: list[int]) -> None:
        """Put the days on the legs. Where a stop has only one time, that serves for both."""
        table = self._table
        for event, indexes in ((_ARRIVES, ends), (_LEAVES, starts)):
            timing = self._timings[event]
            own = table.cells[timing.main]
            other = table.cells[self._timings[1 - event].main]
            rows.cells[timing.main] = [other[i] if is_nothing(own[i]) else own[i] for i in indexes]
            if not self._has_own_dates:
                days = list(map(str, self._days[event, indexes].tolist()))
                rows.put(f"{timing.name}_offset", days, "day")
