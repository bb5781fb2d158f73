"""Running totals, from which the KPIs at any moment follow without a pass over the events.

The duties are counted by `model/tally.py`, as the Board counts them.
"""

from array import array
from bisect import bisect_left
from copy import copy
from dataclasses import fields
from operator import attrgetter, itemgetter, sub
from typing import Any, NamedTuple

import numpy as np

from cwenv.model import tally
from cwenv.model.calendar import DAY_OFF, beginnings, write_out
from cwenv.model.costs import NO_PAY
from cwenv.model.duties import RECREW, RELIEF, TRAIN, VAN_HOME, VAN_OUT
from cwenv.model.kpis import Kpis, from_totals
from cwenv.model.tally import NO_WEEK, Totals, Worker
from cwenv.model.trips import CANCELLED
from cwenv.replay import events
from cwenv.replay.events import NO_EVENT, NO_TIME, NOBODY, Event, Replay
from cwenv.replay.header import Header
from cwenv.support.clock import DAY, WEEK

_FIELDS = [field.name for field in fields(Totals) if field.name != "pay"]  # which comes last
_values = attrgetter(*_FIELDS)
_DUTY_KINDS = {
    events.DISPATCHED: TRAIN,
    events.ARRIVED: TRAIN,
    events.POSITIONED: VAN_OUT,
    events.RELIEVED: RELIEF,
    events.SENT_HOME: VAN_HOME,
    events.RECREWED: RECREW,
}


class _Duty(NamedTuple):
    """What the counting reads of a `DutyRow`."""

    kind: int
    start: int
    end: int
    held: int
    delay: int
    from_home: bool
    logged: bool


class _Day(NamedTuple):
    """What it reads of a `Day`."""

    rostered: int
    shift: int


class _Calendar:
    """The pool's days, and what they add up to by any time."""

    def __init__(self, header: Header) -> None:
        hour = header.rules.day_start_hour
        openings, days = write_out(header.roster, header.horizon, hour, header.clock)
        self.first_openings = openings[: header.pool]
        self._days = days = days[: header.pool]
        self._begins = beginnings(self.first_openings, days).astype(np.int32)
        absent = np.zeros(days.shape, bool)
        for absence in header.absences:
            if absence.engineer < header.pool:
                first = (absence.start - openings[absence.engineer]) // DAY
                if first >= 0:  # its day may be a changed one
                    first = self._begins[absence.engineer].searchsorted(absence.start, "right") - 1
                absent[absence.engineer, max(first, 0) : max(first + absence.days, 0)] = True
        self._rows = np.arange(header.pool)
        self._on_call = _running(days["window"] * (days["open"] & ~absent))
        self._off = _running(days["rostered"] == DAY_OFF)
        self._lost = _running(days["open"] & absent)
        self._own_days: dict[int, list[_Day]] = {}

    def own_days(self, engineer: int) -> list[_Day]:
        if engineer not in self._own_days:
            rows = self._days[engineer][["rostered", "shift"]].tolist()
            kinds = {row: _Day(*row) for row in set(rows)}
            self._own_days[engineer] = [kinds[row] for row in rows]
        return self._own_days[engineer]

    def days_off(self, t: int) -> int:
        """Those that begin before `t`."""
        return int(self._off[self._rows, self._holding(t - 1) + 1].sum())

    def absent_days(self, t: int) -> int:
        return int(self._lost[self._rows, self._holding(t - 1) + 1].sum())

    def on_call_minutes(self, t: int) -> np.ndarray:
        day = self._holding(t)
        past = self._on_call[self._rows, day]
        today = self._on_call[self._rows, day + 1] - past
        return past + np.minimum(t - self._begins[self._rows, day], today)

    def _holding(self, t: int) -> np.ndarray:
        day = (t - self.first_openings) // DAY + 1
        for _ in range(3):  # a changed day begins within a day of its usual time
            day -= self._begins[self._rows, day] > t
        return day


def _running(amounts: np.ndarray) -> np.ndarray:
    """For each engineer and day, the sum over the days before it."""
    return np.pad(amounts.cumsum(1, dtype=np.int32), ((0, 0), (1, 0)))


class RunningTotals:
    def __init__(self, replay: Replay) -> None:
        self._replay = replay
        self._header = header = replay.header
        self._calendar = _Calendar(header)
        self._starts_at = NO_TIME if header.starts_at is None else header.starts_at
        self._since = max(self._starts_at, 0)
        cancelled = np.asarray(header.trips.status) == CANCELLED
        cancelled[list(header.earlier_trips)] = False
        self._cancellations = np.sort(np.asarray(header.trips.known_at)[cancelled])
        # What is counted again is first counted as taken back.
        self._totals = Totals()
        self._taken_back = Totals()
        self._history = array("q", _values(self._totals))  # the totals after each event
        self._workers = [Worker() for _ in header.roster]
        # Where there is pay: each engineer's counts after each event of theirs.
        self._past_workers = [[(-1, Worker())] for _ in header.roster]
        self._held_since: dict[int, int] = {}
        # Trains that count as planned until they really end, each with its worker before it.
        self._running: dict[int, tuple[_Duty, Worker]] = {}
        self._first_train = np.full(header.pool, NO_EVENT)
        # Fours of an event, an engineer, a week without rest, and 1, or -1 to take it back.
        self._restless = array("i")
        self.counted = 0
        self.delayed = array("i")  # the events of the trains that waited for their engineer
        self.reliefs = array("i")

    def catch_up(self) -> None:
        """Count the events that the replay has gained."""
        for number in range(self.counted, len(self._replay)):
            self._take(number, self._replay[number])
            self._history.extend(map(sub, _values(self._totals), _values(self._taken_back)))
        self.counted = len(self._replay)

    def kpis(self, t: int, seen: int) -> Kpis:
        """The KPIs at time `t`, of the first `seen` events."""
        header = self._header
        calendar = self._calendar
        since = self._since
        until = min(max(t, since), header.horizon.days * DAY)
        totals = Totals(*self._history[seen * len(_FIELDS) : (seen + 1) * len(_FIELDS)])
        working = self._first_train < seen
        number, engineer, week, change = np.array(self._restless).reshape(-1, 4).T
        counted = (number < seen) & working[engineer] & (week >= 0)
        totals.weeks_without_rest = int(change[counted & (week < (until - since) // WEEK)].sum())
        totals.engineers = header.pool
        totals.extra_engineers = len(header.roster) - header.pool
        totals.cancelled = int(np.searchsorted(self._cancellations, t, "right"))
        # A tour touches a day off from when it is decided, which may be before that day begins.
        days_off = calendar.days_off(until) - calendar.days_off(since)
        totals.days_off = max(days_off, totals.days_off_touched)
        totals.absent_days = calendar.absent_days(until) - calendar.absent_days(since)
        on_call = calendar.on_call_minutes(until) - calendar.on_call_minutes(since)
        totals.on_call_minutes = int(on_call[working].sum())
        for engineer, past in enumerate(self._past_workers if header.pay else ()):
            worker = past[bisect_left(past, seen, key=itemgetter(0)) - 1][1]
            weeks = (until - since) / WEEK
            totals.pay += sum(
                tally.paid(worker, header.pay or NO_PAY, weeks, engineer >= header.pool)
            )
        # Weekly rates over the first few minutes would be wild, so they start from a day.
        days = max(until - since, min(DAY, header.horizon.days * DAY - since)) / DAY
        return from_totals(totals, days, header.prices)

    def _take(self, number: int, event: Event) -> None:
        replay = self._replay
        engineer = event.engineer
        logged = number < replay.logged
        train = event.kind == events.DISPATCHED
        self._totals.trips += train and not logged and replay.dispatch_of[event.trip] == number
        self._totals.unfilled += event.kind == events.UNFILLED
        if event.passed_over != NOBODY:
            worker = copy(self._workers[event.passed_over])
            worker.run_arounds += 1
            self._keep(number, event.passed_over, worker)
        if engineer == NOBODY:
            return
        if event.kind == events.HOLD_BEGAN:
            self._held_since[engineer] = event.start
            return
        if engineer in self._running:
            self._end_train(number, engineer, event.t)
        if event.kind == events.ARRIVED and not logged:
            return
        from_home = event.origin == self._header.homes[engineer] and event.kind != events.RELIEVED
        duty = _Duty(
            kind=_DUTY_KINDS[event.kind],
            start=event.start,
            end=event.end,
            held=event.start - self._held_since.pop(engineer, event.start),
            delay=event.delay,
            from_home=from_home or logged,
            logged=logged,
        )
        if engineer < self._header.pool and not logged:
            if train and not self._workers[engineer].trains:
                self._first_train[engineer] = number
            if duty.delay:
                self.delayed.append(number)
            if duty.kind == RELIEF:
                self.reliefs.append(number)
        if train and self._header.disruption:
            self._running[engineer] = duty, self._workers[engineer]
        self._keep(number, engineer, self._count(number, engineer, self._workers[engineer], duty))

    def _end_train(self, number: int, engineer: int, end: int) -> None:
        """Take back the train as planned, and count it as it ran."""
        planned, before = self._running.pop(engineer)
        self._count(number, engineer, before, planned, change=-1)
        after = self._count(number, engineer, before, planned._replace(end=end))
        after.run_arounds = self._workers[engineer].run_arounds
        self._keep(number, engineer, after)

    def _keep(self, number: int, engineer: int, worker: Worker) -> None:
        if engineer < self._header.pool:
            tally.count_worker(self._taken_back, self._workers[engineer])
            tally.count_worker(self._totals, worker)
        self._workers[engineer] = worker
        if self._header.pay:
            self._past_workers[engineer].append((number, worker))

    def _count(
        self, number: int, engineer: int, before: Worker, duty: Any, change: int = 1
    ) -> Worker:
        """The engineer's counts after a duty, which stands in for a `DutyRow`."""
        header = self._header
        totals = self._totals if change > 0 else self._taken_back
        worker = copy(before)
        if engineer < header.pool:
            if (week := tally.week_without_rest(worker, duty, self._since)) != NO_WEEK:
                self._restless.extend((number, engineer, week, change))
            days: Any = self._calendar.own_days(engineer)
            touched, worker.next_day = tally.days_off_touched(
                worker.next_day,
                (duty.start if duty.from_home else worker.last_end, duty.end),
                days,
                int(self._calendar.first_openings[engineer]),
                (self._since, header.horizon.days * DAY),
            )
            worker.days_off_touched += touched
        if duty.logged:
            worker.last_kind = duty.kind
            worker.last_end = duty.end
            return worker
        if engineer < header.pool:
            tally.count_duty(totals, duty, self._starts_at)
        else:
            tally.count_extra_duty(totals, duty)
        wall_start = header.clock.to_wall(header.horizon.start + duty.start)
        tally.count_own_duty(worker, duty, wall_start, header.pay or NO_PAY)
        return worker
