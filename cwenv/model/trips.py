"""The trains to be crewed."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cwenv.model.disruption import MOST_EARLY, MOST_LATE
from cwenv.support.clock import iso
from cwenv.support.errors import InputError, first_few
from cwenv.support.limits import MAX_TRIPS

Integers = NDArray[np.int64]

# A trip's status, and how tables and replays write it.
PLANNED, CANCELLED, EXTRA = range(3)
STATUS_WORDS = ("", "cancelled", "extra")

NOT_GIVEN = -(2**62)


class Trip(NamedTuple):
    id: str
    origin: str
    destination: str
    departure: int
    arrival: int


class Actuals(NamedTuple):
    """What really happened, with an entry for each trip."""

    departure: Integers
    arrival: Integers
    status: Integers  # PLANNED, CANCELLED or EXTRA
    known_at: Integers  # when the line-up first shows it. NOT_GIVEN is drawn with the seed.


def made_ids(departure: Integers, status: Integers | None) -> list[str]:
    """Ids by row, unless the rows would give news away.

    A gap would hint at an extra, and rows in the order that they ran at a late train. So those are
    numbered by the plan, and an extra is named by its time.
    """
    if status is None:
        return [f"T{row + 1}" for row in range(len(departure))]
    ids = [""] * len(departure)
    planned = 0
    extras: Counter[int] = Counter()
    for row in np.argsort(departure, kind="stable").tolist():
        minute = int(departure[row])
        if status[row] == EXTRA:
            ids[row] = f"X{iso(minute)}" + "x" * extras[minute]
            extras[minute] += 1
        else:
            planned += 1
            ids[row] = f"T{planned}"
    return ids


class Trips:
    """Trips as columns, by planned departure and then in the order given.

    `origin` and `destination` index `cities`. Times are minutes since 1970-01-01 00:00 on the
    district's clock. `departure` and `arrival` are the plan.

    `actuals` are used only under disruption. `absence_seed` draws the absences of the same
    episode; with None, they are those that the district has on record.
    """

    def __init__(
        self,
        cities: Sequence[str],
        origin: ArrayLike,
        destination: ArrayLike,
        departure: ArrayLike,
        arrival: ArrayLike,
        ids: Sequence[str] | None = None,
        *,
        actuals: Actuals | None = None,
        absence_seed: int | None = None,
    ) -> None:
        given = (origin, destination, departure, arrival, *(actuals or ()))
        columns = [np.asarray(column, dtype=np.int64) for column in given]
        count = columns[0].size
        if any(c.shape != (count,) for c in columns) or (ids is not None and len(ids) != count):
            raise InputError("The columns of the trips differ in length.")
        if count > MAX_TRIPS:
            raise InputError(f"{count:,} trips are over the limit of {MAX_TRIPS:,}.")
        if ids is None:
            ids = made_ids(columns[2], Actuals(*columns[4:]).status if actuals else None)
        order = np.argsort(columns[2], kind="stable")
        columns = [column[order] for column in columns]
        self.cities = tuple(cities)
        self.origin = columns[0]
        self.destination = columns[1]
        self.departure = columns[2]
        self.arrival = columns[3]
        self.ids = tuple(ids[i] for i in order.tolist())
        self.actuals = Actuals(*columns[4:]) if actuals else None
        self.absence_seed = absence_seed
        self._check()

    def _check(self) -> None:
        ends = np.stack([self.origin, self.destination])
        unknown = ((ends < 0) | (ends >= len(self.cities))).any(0)
        faults = {
            "does not join two neighbours": unknown | (self.origin == self.destination),
            "does not arrive after it departs": self.arrival <= self.departure,
        }
        if actual := self.actuals:
            late = actual.departure - self.departure
            faults["has an actual arrival that is not after its actual departure"] = (
                actual.arrival <= actual.departure
            )
            faults["leaves over 2 days early or 7 days late"] = (late < -MOST_EARLY) | (
                late > MOST_LATE
            )
            faults["has an unknown status"] = (actual.status < PLANNED) | (actual.status > EXTRA)
        for cause, wrong in faults.items():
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
            and (self.actuals is None) == (other.actuals is None)
            and all(map(np.array_equal, self._columns(), other._columns()))
        )

    def __repr__(self) -> str:
        return f"<{len(self)} trips between {first_few(self.cities, 12)}>"

    def select(self, keep: NDArray[np.bool_]) -> "Trips":
        """The trips for which `keep` is true."""
        origin, destination, departure, arrival, *actual = (c[keep] for c in self._columns())
        return Trips(
            self.cities,
            origin,
            destination,
            departure,
            arrival,
            [self.ids[i] for i in np.flatnonzero(keep)],
            actuals=Actuals(*actual) if actual else None,
            absence_seed=self.absence_seed,
        )

    def as_planned(self) -> "Trips":
        """The plan alone: with the trips that were cancelled, and without the extras."""
        if self.actuals is None:
            return self
        kept = self.select(self.actuals.status != EXTRA)
        kept.actuals = None
        kept.absence_seed = None
        return kept

    def _columns(self) -> tuple[Integers, ...]:
        return self.origin, self.destination, self.departure, self.arrival, *(self.actuals or ())
