"""The settled trips that pass a filter, in an order."""

from bisect import bisect_left
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from cwenv.model.trips import CANCELLED, EXTRA
from cwenv.replay.causes import NOTABLE_MINUTES
from cwenv.replay.events import NOBODY
from cwtui.app.playback.episode import Episode
from cwtui.app.playback.order import Order, SortKey

TRIP_ORDERS = ("by time", "by lane", "by cause", "most delayed", "latest against plan")

Flags = NDArray[np.bool_]


class TripList:
    """A trip's `place` is in `Episode.settled`, and its `row` is in this list."""

    def __init__(self, episode: Episode, terms: list[str], order: Order) -> None:
        self._episode = episode
        self._passing: Sequence[int] = range(len(episode.settled.trips))
        if terms:
            found = np.all([_with_term(episode, term) for term in terms], axis=0)
            self._passing = np.flatnonzero(found[np.array(episode.settled.trips, int)]).tolist()
        self.places = self._passing
        self._rows: dict[int, int] | None = None
        if not order.is_usual:
            self.places = order.sort(self._passing, self._keys())
            self._rows = {place: row for row, place in enumerate(self.places)}

    def __len__(self) -> int:
        return len(self.places)

    def trip(self, row: int) -> int:
        return self._episode.settled.trips[self.places[row]]

    def latest_row(self, settled: int) -> int:
        """The row of the latest of the first `settled` trips that is listed, or -1."""
        latest = bisect_left(self._passing, settled) - 1
        return latest if latest < 0 or self._rows is None else self._rows[self._passing[latest]]

    def has(self, place: int) -> bool:
        row = self.latest_row(place + 1)
        return row >= 0 and self.places[row] == place

    def _keys(self) -> dict[str, Callable[[int], SortKey]]:
        episode = self._episode
        trips = episode.settled.trips

        def cause(place: int) -> str:
            trip = trips[place]
            cancelled = episode.trips.status[trip] == CANCELLED
            if cancelled or episode.replay.drivers[trip] != NOBODY:
                return "~"  # after every cause
            return episode.cause(trip).name

        return {
            "by lane": lambda place: episode.lane(trips[place]),
            "by cause": cause,
            "most delayed": lambda place: -episode.replay.delays[trips[place]],
            "latest against plan": lambda place: -episode.trains.shown(trips[place], None).late,
        }


def _with_term(episode: Episode, term: str) -> Flags:
    """For each trip, whether its id, origin, driver or outcome has the term."""
    origin = np.array(episode.trips.origin, int)
    cities = [city.casefold() for city in episode.cities]
    if term in cities:
        return origin == cities.index(term)

    def has(texts: Sequence[str]) -> Flags:
        return np.array([term in text.casefold() for text in texts], bool)

    # NOBODY is -1, which picks the entry after the last name.
    by_driver = has([*episode.names, ""])[np.array(episode.replay.drivers, int)]
    found = has(episode.trips.ids) | by_driver | has(cities)[origin]
    for outcome, flags in _outcomes(episode).items():
        if outcome.startswith(term):
            found |= flags
    return found


def _outcomes(episode: Episode) -> dict[str, Flags]:
    replay = episode.replay
    trips = episode.trips
    status = np.array(trips.status)
    runs = status != CANCELLED
    covered = np.array(replay.drivers) != NOBODY
    late = np.array(trips.actual_departure) - np.array(trips.departure)
    numbers = np.arange(len(trips))
    return {
        "covered": covered,
        "uncovered": runs & ~covered,
        "delayed": np.array(replay.delays) > 0,
        "late": runs & (late >= NOTABLE_MINUTES),
        "early": runs & (late <= -NOTABLE_MINUTES),
        "cancelled": ~runs,
        "extra": status == EXTRA,
        "outlawed": np.isin(numbers, list(episode.relieved)),
        "unfilled": np.isin(numbers, [replay[number].trip for number in replay.unfilled]),
        "deadhead": np.isin(numbers, list(replay.vans_out)),
    }
