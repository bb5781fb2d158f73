"""Running totals, from which the KPIs at any moment follow without a pass over the events."""

from array import array
from collections import Counter
from typing import Any

import numpy as np

from cwenv.model.costs import DEFAULT_COSTS
from cwenv.model.kpis import from_totals
from cwenv.model.tally import WEEKLY_REST, Totals
from cwenv.replay.events import DISPATCH, HOLD, NEVER, NOBODY, VAN, Event, Replay
from cwenv.replay.header import Header
from cwenv.support.clock import DAY, WEEK

_RUNNING = (
    "trips",
    "covered",
    "home_trips",
    "driving_minutes",
    "van_minutes",
    "van_rides",
    "delayed_trips",
    "delay_minutes",
    "held_minutes",
)


class _Windows:
    """Every engineer's minutes on call up to any time, in closed form."""

    def __init__(self, header: Header) -> None:
        roster, hour = header.roster, header.rules.day_start_hour
        self._first = np.array([e.first_opening(hour) for e in roster], int) - header.horizon.start
        self._length = np.array([e.window_minutes for e in roster], int)
        self._cycle = np.array([len(e.days) for e in roster], int)
        self._days_on = np.zeros((len(roster), self._cycle.max(initial=0) + 1), np.int16)
        for row, engineer in zip(self._days_on, roster, strict=True):
            on = np.frombuffer(engineer.days.encode(), "S1") == b"W"
            row[1 : len(on) + 1] = on.cumsum()
        self._before_the_start = self._ever(0)

    def _ever(self, t: int) -> Any:
        days, into_day = np.divmod(np.maximum(t - self._first, 0), DAY)
        cycles, day = np.divmod(days, self._cycle)
        rows = np.arange(len(day))
        past, today = self._days_on[rows, day], self._days_on[rows, day + 1]
        closed = cycles * self._days_on[rows, self._cycle] + past
        return closed * self._length + (today - past) * np.minimum(into_day, self._length)

    def minutes_until(self, t: int) -> Any:
        return self._ever(t) - self._before_the_start


class Ledger:
    def __init__(self, replay: Replay) -> None:
        self._replay = replay
        engineers = len(replay.header.roster)
        self._windows = _Windows(replay.header)
        self._totals = dict.fromkeys(_RUNNING, 0)
        self._history = array("q", self._totals.values())
        self._first_drove = np.full(engineers, np.iinfo(np.int64).max)
        self._last: list[Event | None] = [None] * engineers
        self._free_since = [NEVER] * engineers
        self._settled_week = [NEVER] * engineers
        self._without_break: Counter[int] = Counter()
        self.counted = 0
        # Numbers of the events that the seek bar marks.
        self.uncovered = array("i")
        self.delayed = array("i")

    def catch_up(self) -> None:
        """Count the events that the replay has gained."""
        for number in range(self.counted, len(self._replay)):
            self._count(number, self._replay[number])
            self._history.extend(self._totals.values())
        self.counted = len(self._replay)

    def kpis(self, t: int, seen: int) -> dict[str, Any]:
        """The KPIs at time `t`, of the first `seen` events."""
        header, width = self._replay.header, len(_RUNNING)
        elapsed = min(max(t, 0), header.horizon.days * DAY)
        drove = self._first_drove < seen
        working, weeks = int(drove.sum()), elapsed // WEEK
        totals = dict(zip(_RUNNING, self._history[seen * width : (seen + 1) * width], strict=True))
        totals |= {
            "engineers": len(header.roster),
            "working_engineers": working,
            "weeks_without_rest": sum(self._without_break[w] for w in range(weeks)),
            "on_call_minutes": int(self._windows.minutes_until(elapsed)[drove].sum()),
        }
        # Weekly rates over the first few minutes would be wild, so they start from a day.
        return from_totals(Totals(**totals), max(elapsed / DAY, 1), DEFAULT_COSTS)

    def _count(self, number: int, event: Event) -> None:
        totals = self._totals
        if event.kind == DISPATCH:
            totals["trips"] += 1
        if event.engineer == NOBODY:
            self.uncovered.append(number)
            return
        last, self._last[event.engineer] = self._last[event.engineer], event
        if event.kind == HOLD:
            return
        self._work(event)
        if last is None:
            self._first_drove[event.engineer] = number
        elif last.kind == HOLD:
            totals["held_minutes"] += event.start - last.start
        if event.kind == VAN:
            totals["van_rides"] += 1
            totals["van_minutes"] += event.end - event.start
            return
        totals["covered"] += 1
        totals["home_trips"] += event.rested_at == NEVER
        totals["driving_minutes"] += event.end - event.start
        if delay := self._replay.delays[event.trip]:
            self.delayed.append(number)
            totals["delayed_trips"] += 1
            totals["delay_minutes"] += delay

    def _work(self, event: Event) -> None:
        """Settle each week that has had its 48 h break, or now has no room left for one."""
        engineer = event.engineer
        for week in range(event.start // WEEK, (event.end - 1) // WEEK + 1):
            if week <= self._settled_week[engineer]:
                continue
            if event.start - max(self._free_since[engineer], week * WEEK) >= WEEKLY_REST:
                self._settled_week[engineer] = week
            elif (week + 1) * WEEK - event.end < WEEKLY_REST:
                self._settled_week[engineer] = week
                self._without_break[week] += 1
        self._free_since[engineer] = event.end
