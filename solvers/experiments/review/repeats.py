"""Among the trains that an episode left uncovered, those that repeat."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cwenv.model.trips import CANCELLED, Trips
from cwenv.replay.causes import Uncovered
from cwenv.support.clock import DAY, Clock

# Timetables shift a train by a few minutes from day to day.
SAME_DEPARTURE_MINUTES = 30


class Repeat(NamedTuple):
    """Misses on one lane, at about one time of day. All times are as the clocks show them."""

    misses: list[Uncovered]  # by date
    earliest: int  # planned, in minutes after midnight
    latest: int
    ran: int  # trains of that lane and time, covered or not


def repeats(misses: Sequence[Uncovered], trips: Trips, clock: Clock) -> list[Repeat]:
    """The most frequent first. A miss is in one at most."""
    lanes = defaultdict(list)
    for miss in misses:
        lanes[miss.origin, miss.destination].append(
            miss._replace(planned=clock.to_wall(miss.planned))
        )
    found = []
    for (origin, destination), on_lane in lanes.items():
        runs = trips.origin == trips.cities.index(origin)
        runs &= trips.destination == trips.cities.index(destination)
        if trips.actuals:
            runs &= trips.actuals.status != CANCELLED
        departures = np.array([clock.to_wall(minute) for minute in trips.departure[runs].tolist()])
        for group in _groups(on_lane):
            earliest = _clock(group[0])
            latest = _clock(group[-1])
            ran = int(((departures - earliest) % DAY <= (latest - earliest) % DAY).sum())
            by_date = sorted(group, key=lambda miss: miss.planned)
            found.append(Repeat(by_date, earliest, latest, ran))
    return sorted(found, key=lambda repeat: (-len(repeat.misses), repeat.ran))


def _groups(misses: Sequence[Uncovered]) -> Iterator[list[Uncovered]]:
    """Again and again, the span of the clock that holds most of the misses that are left."""
    left = sorted(misses, key=_clock)
    while left:
        clocks = [_clock(miss) for miss in left]
        twice_round = clocks + [clock + DAY for clock in clocks]  # a span may pass midnight
        spans = [
            range(
                bisect_left(clocks, clock),
                bisect_right(twice_round, clock + SAME_DEPARTURE_MINUTES),
            )
            for clock in dict.fromkeys(clocks)
        ]
        places = [place % len(left) for place in max(spans, key=len)]
        if len(places) < 2:
            return
        yield [left[place] for place in places]
        taken = set(places)
        left = [miss for place, miss in enumerate(left) if place not in taken]


def _clock(miss: Uncovered) -> int:
    return miss.planned % DAY
