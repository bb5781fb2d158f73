"""A replay with what is needed to show it: harmless names, a calendar and running totals."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from cwenv.replay.events import Replay
from cwenv.replay.ledger import Ledger
from cwenv.support.clock import DAY, WEEKDAYS, minutes, time_of_day, to_datetime
from cwenv.support.errors import printable

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def _shown(name: str) -> str:
    return printable(name[:80])


class Episode:
    """Times are minutes from the horizon's start, as in the replay."""

    def __init__(self, replay: Replay) -> None:
        header = replay.header
        self.replay = replay
        self.header = header
        self.rules = header.rules
        self.trips = header.trips
        self.names = [_shown(engineer.name) for engineer in header.roster]
        self.cities = [_shown(city) for city in header.cities]
        self.length = header.horizon.days * DAY
        self.notice = minutes(header.rules.notice_hours)
        first_call = self.trips.departure[0] - self.notice if self.trips else 1
        self.start = min(0, first_call - 1)
        self.ledger = Ledger(replay)
        self.ledger.catch_up()
        self._past_kpis: dict[int, dict[str, Any]] = {}

    @property
    def end(self) -> int:
        """The last time of which the replay tells."""
        if self.replay.ended_at is not None:
            return max(self.replay.ended_at, self.length)
        return max(self.start, self.replay.times[-1]) if self.replay.times else self.start

    @property
    def title(self) -> str:
        about = self.header.about
        seed = None if about.seed is None else f"seed {about.seed}"
        parts = (about.district, about.planner, about.policy, seed)
        return " · ".join(_shown(part) for part in parts if part) or "–".join(self.cities)

    @property
    def sample(self) -> str:
        """Whether the roster saw these trips, which every report must say."""
        return {
            True: "in-sample: the roster was planned on these trips",
            False: "held-out: the roster did not see these trips",
            None: "whether the roster saw these trips is unknown",
        }[self.header.about.in_sample]

    def trip_id(self, trip: int) -> str:
        return _shown(self.trips.ids[trip])

    def lane(self, trip: int) -> str:
        origin, destination = self.trips.origin[trip], self.trips.destination[trip]
        return f"{self.cities[origin]} → {self.cities[destination]}"

    def seen_by(self, t: int) -> int:
        """How many events have happened by time `t`."""
        return bisect_right(self.replay.times, t)

    def decided(self, seen: int) -> int:
        """How many trips the first `seen` events dispatch."""
        return bisect_left(self.replay.dispatches, seen)

    def windows(self, engineer: int, start: int, end: int) -> Iterator[tuple[int, int]]:
        zero, who = self.header.horizon.start, self.header.roster[engineer]
        if "W" in who.days:
            for opens, closes in who.windows(zero + start, zero + end, self.rules.day_start_hour):
                yield opens - zero, closes - zero

    def next_window(self, engineer: int, t: int) -> tuple[int, int] | None:
        """The window that is open at `t`, or else the first after it."""
        cycle = (len(self.header.roster[engineer].days) + 1) * DAY
        return next(self.windows(engineer, t, max(t, self.length) + cycle), None)

    def kpis(self, t: int, seen: int) -> dict[str, Any]:
        if self.replay.whole and t >= self.end and seen == len(self.replay):
            return self.ledger.kpis(t, seen) | self.replay.kpis
        return self.ledger.kpis(t, seen)

    def kpis_at(self, t: int) -> dict[str, Any]:
        """The KPIs at a time, remembered once no event can be added to it."""
        if (known := self._past_kpis.get(t)) is None:
            known = self.kpis(t, self.seen_by(t))
            if t < self.end:
                self._past_kpis[t] = known
        return known

    def datetime(self, t: int) -> datetime:
        return to_datetime(self.header.horizon.start + t)

    def hour(self, t: int) -> str:
        """'14:30'"""
        return time_of_day(self.header.horizon.start + t)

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
        """A time in as few words as tell it apart, seen from `now`."""
        if abs(t - now) < 20 * 60:
            return self.hour(t)
        return f"{self.weekday(t)} {self.hour(t)}" if abs(t - now) < 6 * DAY else self.day(t)
