"""The trains and the absences as they were known at any time."""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cwenv.model.trips import CANCELLED, EXTRA, PLANNED
from cwenv.replay.causes import NOTABLE_MINUTES
from cwenv.replay.header import Header
from cwenv.replay.schema import StoredAbsence


class Shown(NamedTuple):
    """A trip as the line-up shows it."""

    departure: int  # as planned, until a change is known
    trip: int
    late: int  # minutes against the plan
    status: int  # PLANNED, CANCELLED or EXTRA


class News(NamedTuple):
    """A change to a trip, or a sickness, as it becomes known."""

    t: int
    about: int | StoredAbsence


class Trains:
    def __init__(self, header: Header) -> None:
        self._trips = trips = header.trips
        late = np.asarray(trips.actual_departure) - np.asarray(trips.departure)
        self._most_late = int(late.max(initial=0))
        self._most_early = int(-late.min(initial=0))
        changed = (np.asarray(trips.status) != PLANNED) | (abs(late) >= NOTABLE_MINUTES)
        changed[list(header.earlier_trips)] = False
        changes = np.flatnonzero(changed).tolist()
        news = [News(trips.known_at[trip], trip) for trip in changes]
        news += [News(one.known_at, one) for one in header.absences if one.known_at is not None]
        if header.starts_at is not None:
            news = [item for item in news if item.t >= header.starts_at]
        self._news = sorted(news, key=lambda one: one.t)
        self._news_times = array("i", [one.t for one in self._news])
        cancelled = [trip for trip in changes if trips.status[trip] == CANCELLED]
        self.cancellations = sorted(cancelled, key=trips.known_at.__getitem__)

    def shown(self, trip: int, known_by: int | None) -> Shown:
        """With no `known_by`, the trip as it turned out."""
        trips = self._trips
        planned = trips.departure[trip]
        if known_by is not None and trips.known_at[trip] > known_by:
            return Shown(planned, trip, 0, PLANNED)
        if trips.status[trip] == CANCELLED:
            return Shown(planned, trip, 0, CANCELLED)
        return Shown(trips.actual_departure[trip], trip, trips.lateness(trip), trips.status[trip])

    def between(self, start: int, end: int, known_by: int | None) -> list[Shown]:
        """Those shown to leave from `start` and before `end`, in that order."""
        trips = self._trips
        first = bisect_left(trips.departure, start - self._most_late)
        stop = bisect_left(trips.departure, end + self._most_early)
        found = []
        for trip in range(first, stop):
            shown = self.shown(trip, known_by)
            unheard_of = trips.status[trip] == EXTRA and shown.status != EXTRA
            if start <= shown.departure < end and not unheard_of:
                found.append(shown)
        return sorted(found)

    def news_by(self, t: int) -> Iterator[News]:
        """The latest first."""
        for place in reversed(range(bisect_right(self._news_times, t))):
            yield self._news[place]
