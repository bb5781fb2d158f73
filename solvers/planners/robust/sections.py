"""The groups of trips that the forecast tells apart, and the engineers who bear on each."""

import numpy as np
from numpy.typing import NDArray

from cwenv.rostering.staffing import Place, Staffing
from cwenv.support.records import Array

Indices = NDArray[np.int64]

# Where an engineer lives: at the section's origin, or where its trips lead.
AT_ORIGIN, AT_DESTINATION = range(2)


class Sections:
    """A section is the trips of one lane, or on a line all those that leave one city.

    A city of a line has two neighbours at most, so its trips can share one forecast, unless
    qualifications tell them apart.
    """

    def __init__(self, staffing: Staffing, trips: Array) -> None:
        """`trips` are rows of `TrueTrip`. A lane that has none of them gets no section."""
        self._network = network = staffing.district.network
        cities = len(network.cities)
        self.by_lane = not network.is_line or any(one.qualified for one in staffing.all_places())
        if self.by_lane:
            used = np.zeros((cities, cities), bool)
            used[trips["origin"], trips["destination"]] = True
            self.origins = used.nonzero()[0]
            self._section = np.where(used, used.cumsum().reshape(used.shape) - 1, -1)
        else:
            self.origins = np.arange(cities)
            self._section = self.origins[:, None].repeat(cities, 1)
        self._reach: dict[tuple[int, tuple[str, ...]], tuple[Indices, Indices]] = {}

    def __len__(self) -> int:
        return len(self.origins)

    def of_trips(self, trips: Array) -> Indices:
        return np.asarray(self._section[trips["origin"], trips["destination"]])

    def reach(self, place: Place) -> tuple[Indices, Indices]:
        """The sections whose trips an engineer may drive, and at which end of each they live."""
        key = (place.home, place.qualified)
        if key not in self._reach:
            ends = {}
            for away in self._network.neighbours[place.home]:
                if not place.qualified or self._network.cities[away] in place.qualified:
                    ends[int(self._section[place.home, away])] = AT_ORIGIN
                    ends[int(self._section[away, place.home])] = AT_DESTINATION
            sections = sorted(ends.keys() - {-1})
            self._reach[key] = (
                np.array(sections, np.int64),
                np.array([ends[section] for section in sections], np.int64),
            )
        return self._reach[key]
