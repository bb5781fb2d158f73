"""A replay with what is needed to show it: harmless names, a calendar and running totals."""

from array import array
from bisect import bisect_left, bisect_right
from collections import Counter
from datetime import datetime

from cwenv.model.costs import DEFAULT_COSTS
from cwenv.model.kpis import Kpis
from cwenv.model.roster import Roster, has_days_off
from cwenv.model.wording import KPI_NAMES
from cwenv.replay.causes import Cause, cause_of
from cwenv.replay.events import DISPATCHED, NO_TRIP, NOBODY, RELIEVED, Event, Replay
from cwenv.replay.totals import RunningTotals
from cwenv.support.clock import DAY, WEEKDAYS, minutes, time_of_day, to_datetime
from cwenv.support.errors import printable
from cwtui.app.playback.names import LONGEST, Names, train_words
from cwtui.app.playback.trains import Trains

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def _shown(name: str) -> str:
    return printable(name[:LONGEST])


class Settled:
    """The trips that have been dispatched or cancelled, in that order, and the moment of each."""

    def __init__(self) -> None:
        self.trips = array("i")
        self.times = array("i")
        self.seen = array("i")  # how many events had happened

    def add(self, trip: int, t: int, seen: int) -> None:
        self.trips.append(trip)
        self.times.append(t)
        self.seen.append(seen)

    def count_by(self, t: int, seen: int) -> int:
        return min(bisect_right(self.times, t), bisect_right(self.seen, seen))


class Episode:
    """Times are minutes from the horizon's start, as in the replay."""

    def __init__(self, replay: Replay) -> None:
        header = replay.header
        self.replay = replay
        self.header = header
        self.rules = header.rules
        self.trips = header.trips
        self.trains = Trains(header)
        self.names = Names(engineer.name for engineer in header.roster)
        self.cities = Names(header.cities)
        self.residents: list[list[int]] = [[] for _ in header.cities]
        for engineer, home in enumerate(header.homes):
            self.residents[home].append(engineer)
        self.has_days_off = has_days_off(
            Roster(header.roster.engineers[: header.pool], header.roster.changes)
        )
        self.length = header.horizon.days * DAY
        self.notice = minutes(header.rules.notice_hours)
        # Just before the first decision, if that is earlier.
        self.start = 0 if header.starts_at is None else header.starts_at - 1
        self.totals = RunningTotals(replay)
        self.settled = Settled()
        self.relieved: set[int] = set()  # trips
        # By origin and destination, over all the events so far.
        self.trains_on: Counter[tuple[int, int]] = Counter()
        self.uncovered_on: Counter[tuple[int, int]] = Counter()
        self._cancelled = 0
        self._causes: dict[int, Cause] = {}
        self._past_kpis: dict[int, Kpis] = {}
        self.catch_up()

    def catch_up(self) -> None:
        """Take in the events that the replay has gained."""
        replay = self.replay
        if len(replay) > replay.logged:  # the log's own events are all in at the start
            self.start = min(self.start, replay.times[replay.logged] - 1)
        for number in range(self.totals.counted, len(replay)):
            event = replay[number]
            self._cancel_until(event.t, number)
            if event.kind == RELIEVED:
                self.relieved.add(event.trip)
            elif event.kind == DISPATCHED and replay.dispatch_of[event.trip] == number:
                self.settled.add(event.trip, event.t, number + 1)
                self.trains_on[event.origin, event.destination] += 1
                self.uncovered_on[event.origin, event.destination] += event.engineer == NOBODY
        if replay.whole:
            self._cancel_until(self.end, len(replay))
        self.totals.catch_up()

    def _cancel_until(self, t: int, seen: int) -> None:
        cancellations = self.trains.cancellations
        while self._cancelled < len(cancellations):
            trip = cancellations[self._cancelled]
            if self.trips.known_at[trip] > t:
                return
            self.settled.add(trip, max(self.trips.known_at[trip], self.start), seen)
            self._cancelled += 1

    @property
    def end(self) -> int:
        """The last time of which the replay tells."""
        if self.replay.ended_at is not None:
            return max(self.replay.ended_at, self.length)
        return self.replay.times[-1] if self.replay.times else self.start

    def known_by(self, t: int) -> int | None:
        """How far a look ahead from `t` may know. Only a finished episode gives away its future."""
        return None if self.replay.whole else t

    @property
    def about(self) -> list[str]:
        """The district, planner, policy and seed. What is not known is empty."""
        about = self.header.about
        seed = None if about.seed is None else f"seed {about.seed}"
        return [_shown(part or "") for part in (about.district, about.planner, about.policy, seed)]

    @property
    def title(self) -> str:
        return " · ".join(filter(None, self.about)) or "–".join(self.cities)

    @property
    def options(self) -> list[str]:
        """The rule set, and each option that is on."""
        header = self.header
        found = [f"{_shown(self.rules.name)} rules"]
        if header.cycle:
            found.append(f"cycle {_shown(header.cycle)}")
        if header.keep_days_off:
            found.append("rest days kept")
        if header.van_out:
            found.append("deadhead out")
        if header.disruption:
            found.append(f"{_shown(header.disruption)} disruption")
        if header.has_extra_board:
            found.append(f"{len(header.roster) - header.pool} on the extra board")
        if header.in_turn:
            found.append("in turn")
        if header.starts_at is not None:
            found.append(f"from {self.when(header.starts_at)}")
        return found

    @property
    def sample(self) -> str:
        """Whether the roster saw these trips, which every report must say."""
        return {
            True: "on trains that the roster was planned on",
            False: "on trains that the roster was not planned on",
            None: "on trains that the roster may have been planned on",
        }[self.header.about.in_sample]

    @property
    def sample_in_brief(self) -> str:
        words = {
            True: "planned on these trains",
            False: "on new trains",
            None: "may know the trains",
        }
        return words[self.header.about.in_sample]

    def kpi_name(self, key: str) -> str:
        """At the usual prices, cost is not money."""
        scored = key == "cost" and self.header.prices == DEFAULT_COSTS
        return "Cost score" if scored else KPI_NAMES[key]

    def trip_id(self, trip: int) -> str:
        return "train" if trip == NO_TRIP else _shown(self.trips.ids[trip])

    def train(self, trip: int) -> str:
        return "a train of the log" if trip == NO_TRIP else train_words(self.trip_id(trip))

    def ends(self, trip: int) -> tuple[int, int]:
        return self.trips.origin[trip], self.trips.destination[trip]

    def lane(self, trip: int) -> str:
        return " → ".join(self.cities[city] for city in self.ends(trip))

    def cause(self, trip: int) -> Cause:
        """Of an uncovered trip."""
        if trip not in self._causes:
            cause = cause_of(self.replay, trip)
            self._causes[trip] = cause._replace(why=printable(cause.why))
        return self._causes[trip]

    def job(self, trip: int) -> Event | None:
        """What a finite extra board did with an uncovered trip."""
        return self.replay[self.replay.jobs[trip]] if trip in self.replay.jobs else None

    def seen_by(self, t: int) -> int:
        """How many events have happened by time `t`."""
        return bisect_right(self.replay.times, t)

    def decided(self, seen: int) -> int:
        """How many trips the first `seen` events dispatch."""
        return bisect_left(self.replay.dispatches, seen)

    def next_window(self, engineer: int, t: int, known_by: int) -> tuple[int, int] | None:
        """The window that is open at `t`, or else the first after it."""
        cycle = (len(self.header.roster[engineer].days) + 1) * DAY
        return next(self.header.windows(engineer, t, max(t, self.length) + cycle, known_by), None)

    def kpis(self, t: int, seen: int) -> Kpis:
        """At the end, the stored KPIs stand. An old file lacks some, and those are counted."""
        counted = self.totals.kpis(t, seen)
        if self.replay.whole and t >= self.end and seen == len(self.replay):
            return counted | self.replay.kpis
        return counted

    def kpis_at(self, t: int) -> Kpis:
        """The KPIs at a time, remembered once no event can be added to it."""
        if (known := self._past_kpis.get(t)) is None:
            known = self.kpis(t, self.seen_by(t))
            if t < self.end:
                self._past_kpis[t] = known
        return known

    def wall(self, t: int) -> int:
        """What the clocks show, in minutes since 1970."""
        return self.header.clock.to_wall(self.header.horizon.start + t)

    def from_wall(self, wall: int) -> int:
        return self.header.clock.from_wall(wall) - self.header.horizon.start

    def datetime(self, t: int) -> datetime:
        return to_datetime(self.wall(t))

    def hour(self, t: int) -> str:
        """'14:30'"""
        return time_of_day(self.wall(t))

    def weekday(self, t: int) -> str:
        return WEEKDAYS[self.datetime(t).weekday()]

    def day(self, t: int) -> str:
        """'Tue 6 Jan'"""
        moment = self.datetime(t)
        return f"{self.weekday(t)} {moment.day} {_MONTHS[moment.month - 1]}"

    def when(self, t: int) -> str:
        """'Tue 6 Jan 14:30'"""
        return f"{self.day(t)} {self.hour(t)}"

    def soon(self, t: int, now: int) -> str:
        """A time in as few words as tell it apart. Only one on the date of `now` lacks its day."""
        days = abs(self.wall(t) // DAY - self.wall(now) // DAY)
        if days == 0:
            return self.hour(t)
        return f"{self.weekday(t)} {self.hour(t)}" if days < 7 else self.day(t)
