"""The two kinds of demand. Both can say how many trips to expect in each hour of the week."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cwenv.model.trips import Trips
from cwenv.support import limits
from cwenv.support.clock import HOUR, WEEK, Horizon, since_monday
from cwenv.support.errors import InputError

WEEK_HOURS = WEEK // HOUR


def hour_of_week(minute: int) -> int:
    return since_monday(minute) // HOUR


@dataclass(frozen=True)
class Lane:
    """Poisson departures from one city to a neighbour, with gamma lengths.

    `by_hour` (24, from midnight) and `by_weekday` (7, from Monday) are relative weights.
    """

    origin: str
    destination: str
    trips_per_week: float
    mean_hours: float
    sd_hours: float = 1.9
    min_hours: float = 3
    max_hours: float = 12
    by_hour: tuple[float, ...] = (1,) * 24
    by_weekday: tuple[float, ...] = (1,) * 7

    def __post_init__(self) -> None:
        limits.number("trips_per_week", self.trips_per_week, 0, limits.MAX_TRIPS)
        limits.number("mean_hours", self.mean_hours, 0.1, 48)
        limits.number("sd_hours", self.sd_hours, 0, 48)
        limits.number("max_hours", self.max_hours, 0.1, 48)
        limits.number("min_hours", self.min_hours, 0.1, self.max_hours)
        for name, count in (("by_hour", 24), ("by_weekday", 7)):
            weights = getattr(self, name)
            if not isinstance(weights, list | tuple | np.ndarray) or len(weights) != count:
                raise InputError(f"{name} must be a list of {count} weights.")
            weights = tuple(limits.number(f"A weight of {name}", w, 0, 10**9) for w in weights)
            if sum(weights) < 1e-9:
                raise InputError(f"{name} needs a weight above 0.")
            object.__setattr__(self, name, weights)

    def rates(self) -> NDArray[np.float64]:
        """Expected departures in each hour from Monday midnight."""
        weights = np.outer(self.by_weekday, self.by_hour).ravel()
        return weights * (self.trips_per_week / weights.sum())


@dataclass(frozen=True)
class Rhythm:
    """Demand stated lane by lane."""

    lanes: tuple[Lane, ...]

    def rates(self, cities: tuple[str, ...]) -> NDArray[np.float64]:
        """Expected departures from each city in each hour from Monday midnight."""
        rates = np.zeros((len(cities), WEEK_HOURS))
        for lane in self.lanes:
            rates[cities.index(lane.origin)] += lane.rates()
        return rates


@dataclass(frozen=True, eq=False)
class History:
    """Demand as past days, drawn again with their departures shaken.

    A day is drawn from the same weekday with chance `same_weekday`, else from any. On lane i of
    `lanes`, a trip moves by a normal `jitter[i]` minutes, or with chance `stray[i]` to any time
    of its day.
    """

    trips: Trips
    horizon: Horizon
    lanes: tuple[tuple[int, int], ...]
    lane_of: NDArray[np.int64]
    jitter: tuple[float, ...]
    stray: tuple[float, ...]
    same_weekday: float
    hourly: NDArray[np.float64]

    def rates(self, cities: tuple[str, ...]) -> NDArray[np.float64]:
        return self.hourly

    def summary(self) -> str:
        cities = self.trips.cities
        lines = [
            f"Learned from {len(self.trips):,} trips over {self.horizon.days} days; "
            f"{self.same_weekday:.0%} of days follow their own weekday."
        ]
        for lane, (origin, away) in enumerate(self.lanes):
            weekly = (self.lane_of == lane).sum() / self.horizon.weeks
            kept = 1 - self.stray[lane]
            timing = f"{kept:.0%} within about {self.jitter[lane]} min of a past departure"
            lines.append(
                f"  {cities[origin]} to {cities[away]}: {weekly:.1f} a week, "
                f"{timing if kept else 'at any hour'}"
            )
        return "\n".join(lines)


Demand = Rhythm | History
