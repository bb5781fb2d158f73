"""The trains to be crewed."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cwenv.support.errors import InputError
from cwenv.support.limits import MAX_TRIPS


class Trip(NamedTuple):
    id: str
    origin: str
    destination: str
    departure: int
    arrival: int


class Trips:
    """Trips as columns, by planned departure and then in the order given.

    `origin` and `destination` index `cities`, which is in line order. Times are minutes since
    1970-01-01 00:00 on the district's clock.
    """

    def __init__(
        self,
        cities: Sequence[str],
        origin: ArrayLike,
        destination: ArrayLike,
        departure: ArrayLike,
        arrival: ArrayLike,
        ids: Sequence[str] | None = None,
    ) -> None:
        given = [np.asarray(c, dtype=np.int64) for c in (origin, destination, departure, arrival)]
        count = given[0].size
        if any(c.shape != (count,) for c in given) or (ids is not None and len(ids) != count):
            raise InputError("The columns of the trips differ in length.")
        if count > MAX_TRIPS:
            raise InputError(f"{count:,} trips are over the limit of {MAX_TRIPS:,}.")
        order = np.argsort(given[2], kind="stable")
        self.cities = tuple(cities)
        self.origin, self.destination, self.departure, self.arrival = (c[order] for c in given)
        self.ids = tuple(f"T{i + 1}" if ids is None else ids[i] for i in order.tolist())
        lower = np.minimum(self.origin, self.destination)
        apart = np.abs(self.origin - self.destination) != 1
        for wrong, cause in (
            (apart | (lower < 0) | (lower > len(cities) - 2), "does not join two neighbours"),
            (self.arrival <= self.departure, "does not arrive after it departs"),
        ):
            if wrong.any():
                raise InputError(f"Trip {self.ids[int(wrong.argmax())]!r} {cause}.")

    def __len__(self) -> int:
        return len(self.ids)

    def __getitem__(self, index: int) -> Trip:
        return Trip(
            self.ids[index],
            self.cities[self.origin[index]],
            self.cities[self.destination[index]],
            int(self.departure[index]),
            int(self.arrival[index]),
        )

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Trips)
            and (self.cities, self.ids) == (other.cities, other.ids)
            and all(map(np.array_equal, self._columns(), other._columns()))
        )

    def __repr__(self) -> str:
        return f"<{len(self)} trips between {', '.join(self.cities)}>"

    def select(self, keep: NDArray[np.bool_]) -> "Trips":
        """The trips for which `keep` is true."""
        origin, destination, departure, arrival = (column[keep] for column in self._columns())
        ids = [self.ids[i] for i in np.flatnonzero(keep)]
        return Trips(self.cities, origin, destination, departure, arrival, ids)

    def _columns(self) -> tuple[NDArray[np.int64], ...]:
        return self.origin, self.destination, self.departure, self.arrival
