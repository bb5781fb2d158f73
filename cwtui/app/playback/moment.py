"""The railroad at one moment. It depends on nothing but the moment, however that was reached."""

from bisect import bisect_left
from collections import defaultdict
from enum import Enum
from functools import cached_property
from typing import Any, NamedTuple

from cwenv.replay.events import DISPATCHED, HOLD_BEGAN, NO_TIME, SENT_HOME, Event
from cwenv.support.clock import minutes
from cwtui.app.playback.episode import Episode

_MOST_ON_THE_LINE = 300


class State(Enum):
    ON_CALL = "on call"
    CALLED = "called"
    DRIVING = "driving"
    HELD = "held"
    VAN = "in a van"
    RESTING = "resting"
    LONG_REST = "long rest"
    OFF = "off"


class Status(NamedTuple):
    """An engineer's state from `since` to `until`, and the last event that concerned them."""

    engineer: int
    state: State
    city: int  # where they are, or are bound
    since: int
    until: int | None
    event: Event | None


class Meters(NamedTuple):
    """What counts against the limits now, in minutes and starts."""

    hours: int
    limbo: int
    streak: int


class Moment:
    """Time `t`, after the first `seen` events: several can fall in one minute."""

    def __init__(self, episode: Episode, t: int, seen: int) -> None:
        self.episode = episode
        self.t = t
        self.seen = seen
        self.decided = episode.decided(seen)

    @cached_property
    def kpis(self) -> dict[str, Any]:
        return self.episode.kpis(self.t, self.seen)

    @cached_property
    def statuses(self) -> list[Status]:
        return [self.status(engineer) for engineer in range(len(self.episode.names))]

    @cached_property
    def _groups(self) -> dict[tuple[int, State], list[Status]]:
        groups = defaultdict(list)
        for status in self.statuses:
            groups[status.city, status.state].append(status)
        return groups

    def in_city(self, city: int, *states: State) -> list[Status]:
        """Engineers in those states, by whose state ends first."""
        found = [status for state in states for status in self._groups.get((city, state), ())]
        return sorted(found, key=lambda status: (status.until is None, status.until or 0))

    def queue(self, city: int) -> list[Status]:
        """Those on call at home, in FIFO's order: longest on the Board, then first rested."""
        return sorted(
            self._groups.get((city, State.ON_CALL), ()),
            key=lambda status: (status.since, status.event.rested_at if status.event else NO_TIME),
        )

    def duties(self, engineer: int) -> int:
        """How many of the engineer's events have happened."""
        return bisect_left(self.episode.replay.of_engineer[engineer], self.seen)

    def last_event(self, engineer: int, back: int = 1) -> Event | None:
        replay, count = self.episode.replay, self.duties(engineer)
        return replay[replay.of_engineer[engineer][count - back]] if count >= back else None

    def status(self, engineer: int) -> Status:
        t, trips, home = self.t, self.episode.trips, self.episode.header.homes[engineer]
        event = self.last_event(engineer)
        if event and event.kind == DISPATCHED and t < event.start:
            before = self.last_event(engineer, back=2)
            if before is None or before.kind == HOLD_BEGAN or before.end <= t:
                city = trips.origin[event.trip]
                return Status(engineer, State.CALLED, city, event.t, event.start, event)
            event = before  # called while still on the way home, which short rests allow
        rested_at = NO_TIME
        if event:
            city = home if event.kind == SENT_HOME else trips.destination[event.trip]
            if event.kind == HOLD_BEGAN:
                return Status(engineer, State.HELD, city, event.start, event.end, event)
            # At the away base the train lasts until the hold or van of the same minute.
            if t < event.end or event.rested_at == NO_TIME:
                state = State.VAN if event.kind == SENT_HOME else State.DRIVING
                return Status(engineer, state, city, event.start, event.end, event)
            if t < (rested_at := event.rested_at):
                state = State.LONG_REST if event.rest else State.RESTING
                return Status(engineer, state, home, event.end, rested_at, event)
        window = self.episode.next_window(engineer, t)
        if window and window[0] <= t:
            since = max(window[0], rested_at)
            return Status(engineer, State.ON_CALL, home, since, window[1], event)
        return Status(engineer, State.OFF, home, rested_at, window[0] if window else None, event)

    def meters(self, engineer: int) -> Meters:
        event = self.last_event(engineer)
        if event is None:
            return Meters(0, 0, 0)
        hours, limbo = (event.hours, event.limbo) if self.t < event.period_end else (0, 0)
        return Meters(hours, limbo, event.streak if self.t < event.streak_end else 0)

    def lineup(self) -> range:
        """Trips that have not yet left, as far ahead as a dispatcher sees."""
        episode, departure = self.episode, self.episode.trips.departure
        first = min(bisect_left(departure, self.t - episode.header.max_delay * 60), self.decided)
        ahead = self.t + minutes(episode.rules.lineup_hours)
        return range(first, bisect_left(departure, ahead))

    def uncovered(self) -> int:
        return bisect_left(self.episode.replay.uncovered, self.seen)

    def latest_uncovered(self) -> Event | None:
        count = self.uncovered()
        return self.episode.replay[self.episode.replay.uncovered[count - 1]] if count else None

    def moving(self) -> list[Event]:
        """The trains and vans on the line, the extra board's first."""
        replay, count = self.episode.replay, self.uncovered()
        recent = self.episode.replay.uncovered[max(0, count - _MOST_ON_THE_LINE) : count]
        extra = [replay[number] for number in recent if replay.times[number] > self.t - 3 * 1440]
        crewed = [s.event for s in self.statuses if s.state in (State.DRIVING, State.VAN)]
        return [e for e in extra if e.start <= self.t < e.end] + [e for e in crewed if e]
