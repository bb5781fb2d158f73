"""The railroad at one moment. It depends on nothing but the moment, however that was reached.

It holds only what was known then.
"""

from bisect import bisect_left
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from cwenv.model.kpis import Kpis
from cwenv.model.trips import CANCELLED
from cwenv.replay import events
from cwenv.replay.events import NO_TIME, Event
from cwenv.support.clock import DAY, HOUR, minutes
from cwtui.app.playback.episode import Episode
from cwtui.app.playback.trains import Shown

# Of the extra board's trains, only the latest are looked for on the line.
_MOST_ON_THE_LINE = 300
_LONGEST_ON_THE_LINE = 3 * DAY


class State(Enum):
    ON_CALL = "on call"
    CALLED = "called"
    VAN_OUT = "deadhead out"
    DRIVING = "driving"
    HELD = "held"
    VAN_HOME = "deadhead"
    RELIEVED = "outlawed"
    RECREWING = "recrewing"
    RESTING = "resting"
    LONG_REST = "long rest"
    BREAK = "rest days"
    LEAVE = "on leave"
    SICK = "sick"
    OFF = "off"


_TRAVEL = {
    events.DISPATCHED: State.DRIVING,
    events.ARRIVED: State.DRIVING,
    events.RECREWED: State.RECREWING,
    events.POSITIONED: State.VAN_OUT,
    events.RELIEVED: State.RELIEVED,
    events.SENT_HOME: State.VAN_HOME,
}
TRAVELLING = (State.DRIVING, State.VAN_OUT, State.VAN_HOME, State.RELIEVED)
NOT_WORKING = (State.BREAK, State.LEAVE, State.SICK)


class Status(NamedTuple):
    """An engineer's state from `since` to `until`, and the last event that concerned them."""

    engineer: int
    state: State
    city: int  # where they are, or are bound
    since: int
    until: int | None  # a train that overruns is still out after this
    event: Event | None


class Meters(NamedTuple):
    """What counts against the limits now, in minutes and starts."""

    hours: int
    limbo: int
    streak: int


def _waited(status: Status) -> tuple[int, int, int]:
    rested_at = status.event.rested_at if status.event else NO_TIME
    return status.since, rested_at, status.engineer


class Moment:
    """Time `t`, after the first `seen` events: several can fall in one minute."""

    def __init__(self, episode: Episode, t: int, seen: int) -> None:
        self.episode = episode
        self.t = t
        self.seen = seen
        self.decided = episode.decided(seen)
        self._statuses: dict[int, Status] = {}

    @cached_property
    def kpis(self) -> Kpis:
        return self.episode.kpis(self.t, self.seen)

    def soon(self, t: int) -> str:
        return self.episode.soon(t, self.t)

    @cached_property
    def _on_tour(self) -> list[Status]:
        """Those who are called or away. They are few, and quick to find."""
        found = []
        for engineer in range(len(self.episode.names)):
            event = self.last_event(engineer)
            if event and (event.rested_at == NO_TIME or self.t < event.end):
                found.append(self.status(engineer))
        return found

    def in_city(self, city: int, *states: State) -> list[Status]:
        """Engineers of the pool in those states, by whose state ends first."""
        homes = self.episode.header.homes
        here = [self.status(engineer) for engineer in self.episode.residents[city]]
        here += [status for status in self._on_tour if homes[status.engineer] != city]
        here = [status for status in here if status.engineer < self.episode.header.pool]
        found = [status for status in here if status.city == city and status.state in states]
        return sorted(found, key=lambda status: (status.until is None, status.until or 0))

    def queue(self, city: int) -> list[Status]:
        """Those on call at home, the longest waiting first."""
        return sorted(self.in_city(city, State.ON_CALL), key=_waited)

    def extra_board(self, city: int) -> list[Status]:
        """The city's extra engineers, wherever they are. Those on call come first, in turn."""
        pool = self.episode.header.pool
        extras = [self.status(number) for number in self.episode.residents[city] if number >= pool]
        return sorted(
            extras, key=lambda status: (status.state is not State.ON_CALL, _waited(status))
        )

    def duties(self, engineer: int) -> int:
        """How many of the engineer's events have happened."""
        return bisect_left(self.episode.replay.of_engineer[engineer], self.seen)

    def last_event(self, engineer: int) -> Event | None:
        replay = self.episode.replay
        count = self.duties(engineer)
        return replay[replay.of_engineer[engineer][count - 1]] if count else None

    def status(self, engineer: int) -> Status:
        if engineer not in self._statuses:
            self._statuses[engineer] = self._status(engineer)
        return self._statuses[engineer]

    def _status(self, engineer: int) -> Status:
        t = self.t
        earlier = self.episode.replay.before(engineer, self.seen)
        event = next(earlier, None)
        while event and t < event.start:
            before = next(earlier, None)
            if before is None or before.kind == events.HOLD_BEGAN or before.end <= t:
                return Status(engineer, State.CALLED, event.origin, event.t, event.start, event)
            event = before  # the call came before the van out, or the way home, was over
        # At the away base, a train or a van out lasts until the decision of the same minute.
        if event and (t < event.end or event.rested_at == NO_TIME):
            state = _TRAVEL.get(event.kind, State.HELD)
            return Status(engineer, state, event.destination, event.start, event.end, event)
        return self._at_home(engineer, event)

    def _at_home(self, engineer: int, event: Event | None) -> Status:
        t = self.t
        header = self.episode.header
        home = header.homes[engineer]
        rested_at = event.rested_at if event else NO_TIME
        if state := self._not_working(engineer, event):
            back = self.back_on_call(engineer, max(t, rested_at))
            return Status(engineer, state, home, header.day(engineer, t).begins, back, event)
        if event and t < rested_at:
            state = State.LONG_REST if event.rest == events.LONG_REST else State.RESTING
            return Status(engineer, state, home, event.end, rested_at, event)
        window = self.episode.next_window(engineer, t, known_by=t)
        if window is None:
            return Status(engineer, State.OFF, home, rested_at, None, event)
        opens, closes = window
        if opens <= t:
            return Status(engineer, State.ON_CALL, home, max(opens, rested_at), closes, event)
        return Status(engineer, State.OFF, home, rested_at, opens, event)

    def _not_working(self, engineer: int, event: Event | None) -> State | None:
        header = self.episode.header
        if header.absences and (absence := header.absence(engineer, self.t, self.t)):
            return State.LEAVE if absence.kind == "leave" else State.SICK
        if not header.keeps_breaks(engineer):
            return None
        made_up = event and event.rest == events.LATE_BREAK and self.t < event.rested_at
        return State.BREAK if made_up or header.is_day_off(engineer, self.t) else None

    def back_on_call(self, engineer: int, free_at: int) -> int | None:
        window = self.episode.next_window(engineer, free_at, known_by=self.t)
        return max(window[0], free_at) if window else None

    def meters(self, engineer: int) -> Meters:
        event = self.last_event(engineer)
        if event is None:
            return Meters(0, 0, 0)
        streak = event.streak if self.t < event.streak_end else 0
        if self.t < event.period_end:
            return Meters(event.hours, event.limbo, streak)
        return Meters(0, 0, streak)

    def is_decided(self, trip: int) -> bool:
        return self.episode.replay.dispatch_of[trip] < self.seen

    @cached_property
    def lineup(self) -> list[Shown]:
        """Trips that have not yet left, as far ahead as a dispatcher sees."""
        episode = self.episode
        start = self.t - episode.header.max_delay * HOUR
        end = self.t + minutes(episode.rules.lineup_hours)
        found = []
        for shown in episode.trains.between(start, end, known_by=self.t):
            if self.is_decided(shown.trip):
                if shown.departure + episode.replay.delays[shown.trip] > self.t:
                    found.append(shown)
            elif shown.departure >= self.t and not (
                shown.status == CANCELLED and shown.trip in episode.header.earlier_trips
            ):
                found.append(shown)
        return found

    def van_out_for(self, trip: int) -> Event | None:
        """The latest van that has been sent for the trip."""
        number = self.episode.replay.vans_out.get(trip, events.NO_EVENT)
        return self.episode.replay[number] if number < self.seen else None

    def uncovered(self) -> int:
        return bisect_left(self.episode.replay.uncovered, self.seen)

    def unfilled(self) -> int:
        return bisect_left(self.episode.replay.unfilled, self.seen)

    def latest_uncovered(self, city: int | None = None) -> Event | None:
        """With a city, the latest to or from there."""
        replay = self.episode.replay
        misses = (replay[replay.uncovered[n]] for n in reversed(range(self.uncovered())))
        return next((one for one in misses if city in (None, one.origin, one.destination)), None)

    @cached_property
    def moving(self) -> list[Event]:
        """The trains and vans on the line, an endless extra board's first."""
        replay = self.episode.replay
        count = 0 if self.episode.header.has_extra_board else self.uncovered()
        long_gone = self.episode.seen_by(self.t - _LONGEST_ON_THE_LINE)
        first = max(count - _MOST_ON_THE_LINE, bisect_left(replay.uncovered, long_gone))
        recent = [replay[number] for number in replay.uncovered[first:count]]
        found = [event for event in recent if event.start <= self.t < event.end]
        return found + [one.event for one in self._on_tour if one.event and one.state in TRAVELLING]
