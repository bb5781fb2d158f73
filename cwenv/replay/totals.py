"""Running totals, from which the KPIs at any moment follow without a pass over the events.

The duties are counted by `model/tally.py`, as the Board counts them.
"""

from array import array
from copy import copy
from dataclasses import fields
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from cwenv.model import tally
from cwenv.model.calendar import DAY_OFF, write_out
from cwenv.model.duties import RELIEF, TRAIN, VAN_HOME, VAN_OUT
from cwenv.model.kpis import Kpis, from_totals
from cwenv.model.tally import NO_WEEK, Totals, Worker
from cwenv.model.trips import CANCELLED
from cwenv.replay import events
from cwenv.replay.events import NO_EVENT, NOBODY, Event, Replay
from cwenv.replay.header import Header
from cwenv.support.clock import DAY, WEEK

_FIELDS = [field.name for field in fields(Totals)]
_values = attrgetter(*_FIELDS)
_DUTY_KINDS = {
    events.DISPATCHED: TRAIN,
    events.POSITIONED: VAN_OUT,
    events.RELIEVED: RELIEF,
    events.SENT_HOME: VAN_HOME,
}


class _Duty(NamedTuple):
    """What the counting reads of a `DutyRow`."""

    kind: int
    start: int
    end: int
    held: int
    delay: int
    from_home: bool


class _Day(NamedTuple):
    """What it reads of a `Day`."""

    rostered: int


class _Calendar:
    """Everyone's days, and what they add up to by any time."""

    def __init__(self, header: Header) -> None:
        roster = header.roster
        self.first_openings, days = write_out(roster, header.horizon, header.rules.day_start_hour)
        self._rostered = days["rostered"]
        self._lengths = np.array([engineer.window_minutes for engineer in roster], int)
        absent = np.zeros(days.shape, bool)
        for absence in header.absences:
            first = (absence.start - self.first_openings[absence.engineer]) // DAY
            absent[absence.engineer, max(first, 0) : max(first + absence.days, 0)] = True
        self._rows = np.arange(len(roster))
        self._open = _running(days["open"] & ~absent)
        self._off = _running(self._rostered == DAY_OFF)
        self._lost = _running(days["open"] & absent)
        self._own_days: dict[int, list[_Day]] = {}

    def own_days(self, engineer: int) -> list[_Day]:
        if engineer not in self._own_days:
            kinds = [_Day(rostered) for rostered in range(DAY_OFF + 1)]
            self._own_days[engineer] = [kinds[day] for day in self._rostered[engineer].tolist()]
        return self._own_days[engineer]

    def days_off(self, t: int) -> int:
        return self._begun(self._off, t) - self._begun(self._off, 0)

    def absent_days(self, t: int) -> int:
        return self._begun(self._lost, t) - self._begun(self._lost, 0)

    def on_call_minutes(self, t: int) -> np.ndarray:
        return self._ever_on_call(t) - self._ever_on_call(0)

    def _begun(self, running: np.ndarray, t: int) -> int:
        """The flagged days that begin before `t`."""
        return int(running[self._rows, -((self.first_openings - t) // DAY)].sum())

    def _ever_on_call(self, t: int) -> np.ndarray:
        day, into_day = np.divmod(t - self.first_openings, DAY)
        past = self._open[self._rows, day]
        today = self._open[self._rows, day + 1] - past
        return past * self._lengths + today * np.minimum(into_day, self._lengths)


def _running(flags: np.ndarray) -> np.ndarray:
    """For each engineer and day, how many of the days before it are flagged."""
    return np.pad(flags.cumsum(1, dtype=np.int16), ((0, 0), (1, 0)))


class RunningTotals:
    def __init__(self, replay: Replay) -> None:
        self._replay = replay
        header = replay.header
        self._calendar = _Calendar(header)
        cancelled = np.asarray(header.trips.status) == CANCELLED
        self._cancellations = np.sort(np.asarray(header.trips.known_at)[cancelled])
        self._totals = Totals()
        self._history = array("q", _values(self._totals))  # the totals after each event
        self._workers = [Worker() for _ in header.roster]
        self._held_since: dict[int, int] = {}
        # Trains that count as planned until they really end, each with its worker before it.
        self._running: dict[int, tuple[_Duty, Worker]] = {}
        self._first_train = np.full(len(header.roster), NO_EVENT)
        # Fours of an event, an engineer, a week without rest, and 1, or -1 to take it back.
        self._restless = array("i")
        self.counted = 0
        self.delayed = array("i")  # the events of the trains that waited for their engineer
        self.reliefs = array("i")

    def catch_up(self) -> None:
        """Count the events that the replay has gained."""
        for number in range(self.counted, len(self._replay)):
            self._take(number, self._replay[number])
            self._history.extend(_values(self._totals))
        self.counted = len(self._replay)

    def kpis(self, t: int, seen: int) -> Kpis:
        """The KPIs at time `t`, of the first `seen` events."""
        header = self._replay.header
        elapsed = min(max(t, 0), header.horizon.days * DAY)
        totals = Totals(*self._history[seen * len(_FIELDS) : (seen + 1) * len(_FIELDS)])
        working = self._first_train < seen
        number, engineer, week, change = np.array(self._restless).reshape(-1, 4).T
        counted = (number < seen) & working[engineer] & (week >= 0) & (week < elapsed // WEEK)
        totals.weeks_without_rest = int(change[counted].sum())
        totals.engineers = len(header.roster)
        totals.cancelled = int(np.searchsorted(self._cancellations, t, "right"))
        # A tour touches a day off from when it is decided, which may be before that day begins.
        totals.days_off = max(self._calendar.days_off(elapsed), totals.days_off_touched)
        totals.absent_days = self._calendar.absent_days(elapsed)
        totals.on_call_minutes = int(self._calendar.on_call_minutes(elapsed)[working].sum())
        # Weekly rates over the first few minutes would be wild, so they start from a day.
        return from_totals(totals, max(elapsed / DAY, 1), header.prices)

    def _take(self, number: int, event: Event) -> None:
        engineer = event.engineer
        self._totals.trips += event.kind == events.DISPATCHED
        if engineer == NOBODY:
            return
        if event.kind == events.HOLD_BEGAN:
            self._held_since[engineer] = event.start
            return
        if engineer in self._running:
            self._end_train(number, engineer, event.t)
        if event.kind == events.ARRIVED:
            return
        train = event.kind == events.DISPATCHED
        duty = _Duty(
            kind=_DUTY_KINDS[event.kind],
            start=event.start,
            end=event.end,
            held=event.start - self._held_since.pop(engineer, event.start),
            delay=self._replay.delays[event.trip] if train else 0,
            from_home=event.origin == self._replay.header.homes[engineer],
        )
        if train and not self._workers[engineer].trains:
            self._first_train[engineer] = number
        if train and self._replay.header.disruption:
            self._running[engineer] = duty, copy(self._workers[engineer])
        if duty.delay:
            self.delayed.append(number)
        if duty.kind == RELIEF:
            self.reliefs.append(number)
        self._count(number, engineer, self._totals, self._workers[engineer], duty)

    def _end_train(self, number: int, engineer: int, end: int) -> None:
        """Take back the train as planned, and count it as it ran."""
        planned, worker = self._running.pop(engineer)
        counted = Totals()
        self._count(number, engineer, counted, copy(worker), planned, change=-1)
        pairs = zip(_values(self._totals), _values(counted), strict=True)
        self._totals = Totals(*(total - part for total, part in pairs))
        self._workers[engineer] = worker
        self._count(number, engineer, self._totals, worker, planned._replace(end=end))

    def _count(
        self, number: int, engineer: int, totals: Totals, worker: Worker, duty: Any, change: int = 1
    ) -> None:
        """`duty` stands in for a `DutyRow`."""
        if (week := tally.week_without_rest(worker, duty)) != NO_WEEK:
            self._restless.extend((number, engineer, week, change))
        days: Any = self._calendar.own_days(engineer)
        first_opening = int(self._calendar.first_openings[engineer])
        horizon_end = self._replay.header.horizon.days * DAY
        totals.days_off_touched += tally.days_off_touched(
            worker, duty, days, first_opening, horizon_end
        )
        tally.count_duty(totals, worker, duty)
