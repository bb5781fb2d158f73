"""A district's demand in outline, as a planner that runs no episodes needs it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cwenv.demand.model import Demand, Rhythm
from cwenv.support.clock import HOUR


class Traffic(NamedTuple):
    """A row for each origin, and a column for each destination. Both are 0 where none run."""

    weekly: NDArray[np.float64]  # trips
    hours: NDArray[np.float64]  # their mean length


def traffic_of(demand: Demand, cities: tuple[str, ...]) -> Traffic:
    weekly = np.zeros((len(cities), len(cities)))
    total_hours = np.zeros_like(weekly)
    if isinstance(demand, Rhythm):
        for lane in demand.lanes:
            ends = cities.index(lane.origin), cities.index(lane.destination)
            weekly[ends] += lane.trips_per_week
            total_hours[ends] += lane.trips_per_week * lane.mean_hours
    else:
        trips = demand.trips
        lanes = trips.origin, trips.destination
        weeks = demand.horizon.weeks
        np.add.at(weekly, lanes, 1 / weeks)
        np.add.at(total_hours, lanes, (trips.arrival - trips.departure) / HOUR / weeks)
    return Traffic(weekly, total_hours / np.where(weekly > 0, weekly, 1))


def calls_by_hour(
    departures: NDArray[np.float64], notice: int, pattern_days: int, cyclic: bool
) -> NDArray[np.float64]:
    """The calls to expect at each city in each hour of a roster, averaged over its repeats.

    `departures` has a column for each hour of the horizon.
    """
    length = 24 * pattern_days
    hours = np.arange(departures.shape[1]) - notice // HOUR
    inside = (hours >= 0) | cyclic
    slots = hours[inside] % length
    sums = np.array([np.bincount(slots, row[inside], length) for row in departures])
    return sums / np.maximum(np.bincount(slots, minlength=length), 1)
