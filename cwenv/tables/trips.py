"""Tables of trips, on their way out."""

from collections.abc import Iterator, Sequence

import numpy as np

from cwenv.model.trips import CANCELLED, NOT_GIVEN, STATUS_WORDS, Trips
from cwenv.support.atomic import StrPath
from cwenv.support.clock import NO_ZONE, Clock
from cwenv.tables.writing import csv_text, write_table

_HEADER = ("id", "origin", "destination", "departure", "arrival")
_ACTUAL_HEADER = ("actual_departure", "actual_arrival", "status", "known_at")


def write_trips(path: StrPath, trips: Trips, *, clock: Clock = NO_ZONE) -> None:
    write_table(path, trip_header(trips), _rows(trips, clock))


def trips_csv(trips: Trips, clock: Clock = NO_ZONE) -> str:
    return csv_text(trip_header(trips), _rows(trips, clock))


def trip_header(trips: Trips) -> tuple[str, ...]:
    return (*_HEADER, *_ACTUAL_HEADER) if trips.actuals else _HEADER


def trip_row(trips: Trips, index: int, clock: Clock = NO_ZONE) -> tuple[str, ...]:
    """The cells under `trip_header`. A cancelled trip has no actual times."""
    trip = trips[index]
    iso = clock.iso
    plan = trip.id, trip.origin, trip.destination, iso(trip.departure), iso(trip.arrival)
    if not trips.actuals:
        return plan
    departure, arrival, status, known_at = (int(column[index]) for column in trips.actuals)
    ran = ("", "") if status == CANCELLED else (iso(departure), iso(arrival))
    return *plan, *ran, STATUS_WORDS[status], "" if known_at == NOT_GIVEN else iso(known_at)


def _rows(trips: Trips, clock: Clock) -> Iterator[tuple[str, ...]]:
    return (trip_row(trips, index, clock) for index in _file_order(trips))


def _file_order(trips: Trips) -> Sequence[int]:
    """By departure. Trips numbered T1, T2, … go by number, unless that would reorder a tie."""
    index_of = {trip_id: index for index, trip_id in enumerate(trips.ids)}
    by_number = np.array([index_of.get(f"T{n + 1}", -1) for n in range(len(trips))], np.int64)
    read_back = by_number[np.argsort(trips.departure[by_number], kind="stable")]
    same = np.array_equal(read_back, np.arange(len(trips)))
    return by_number.tolist() if same else range(len(trips))
