"""Tables of trips."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from itertools import pairwise

import numpy as np

from cwenv.model.trips import CANCELLED, EXTRA, NOT_GIVEN, PLANNED, STATUS_WORDS, Actuals, Trips
from cwenv.support.atomic import StrPath
from cwenv.support.clock import Horizon, iso
from cwenv.support.errors import InputError
from cwenv.tables import cities as lines
from cwenv.tables.columns import Columns, optional_name
from cwenv.tables.horizons import find_horizon
from cwenv.tables.reading import read_table
from cwenv.tables.shapes import stops, weekly
from cwenv.tables.status import read_status, without_untimed
from cwenv.tables.times.dates import settle_order
from cwenv.tables.times.moments import Minutes
from cwenv.tables.times.tidying import dated_fields, tidy_times
from cwenv.tables.trip_ids import distinct_ids
from cwenv.tables.trip_layout import TRIPS
from cwenv.tables.trip_times import TripTimes
from cwenv.tables.writing import csv_text, write_table

_HEADER = ("id", "origin", "destination", "departure", "arrival")
_ACTUAL_HEADER = ("actual_departure", "actual_arrival", "status", "known_at")


@dataclass(frozen=True, kw_only=True)
class Wanted:
    """Which of a table's trips to read. What is None comes from the table."""

    cities: Sequence[str] | None
    links: Sequence[lines.Lane] | None
    start: date | None
    days: int | None
    usual: Horizon  # for a timetable with no dates
    day_start_hour: int
    recorded: bool  # whether to read what happened too
    notice: int  # the minutes before a departure by which a change must be known


def read_trips(
    path: StrPath,
    wanted: Wanted,
    *,
    columns: Mapping[str, str] | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    skip_bad_rows: bool = False,
) -> tuple[Trips, Horizon]:
    """The trips in a CSV, TSV or xlsx file, and the horizon that holds them."""
    read = partial(_read, wanted=wanted, date_order=date_order)
    return read_table(
        path, TRIPS, read, columns=columns, encoding=encoding, skip_bad_rows=skip_bad_rows
    )


def _read(table: Columns, wanted: Wanted, date_order: str | None) -> tuple[Trips, Horizon]:
    if not len(table):
        raise InputError(f"{table.source} has a header and no trips. Add a row for each trip.")
    by_stop = stops.is_by_stop(table)
    tidy_times(table, by_stop)
    # Rows of other districts still show how the file writes its dates.
    dated = [*dated_fields(table), "valid_from", "valid_to", "week_of", "known_at"]
    order = settle_order(table, dated, date_order)
    if by_stop:
        table = stops.legs(table, wanted.cities, order)
    _number_the_unnamed(table)
    table, cities = _on_links(table, wanted)
    table, period = weekly.dated_rows(table, order, wanted.start, wanted.days, wanted.usual)
    table, status = _that_count(table, wanted.recorded)

    times = TripTimes(table, order, wanted.recorded)
    actuals = times.actuals(status, wanted.notice) if wanted.recorded else None
    start = period.start if period else wanted.start
    days = period.days if period else wanted.days
    horizon = find_horizon(table, times.departures, start, days, wanted.day_start_hour)
    inside = (horizon.start <= times.departures) & (times.departures < horizon.end)
    table = _within(table, inside, horizon)

    departures = times.departures[inside]
    lanes = list(zip(table.cells["origin"], table.cells["destination"], strict=True))
    place = {city: index for index, city in enumerate(cities)}
    trips = Trips(
        cities,
        [place[city] for city in table.cells["origin"]],
        [place[city] for city in table.cells["destination"]],
        departures,
        times.arrivals[inside],
        distinct_ids(table, table.parsed("id", optional_name), lanes, departures.tolist()),
        actuals=actuals and Actuals(*(column[inside] for column in actuals)),
    )
    return trips, horizon


def _number_the_unnamed(table: Columns) -> None:
    """By their place in the file, before any row is left out."""
    ids = table.cells.get("id") or [""] * len(table)
    if all(ids):
        return
    if any(ids):
        unnamed = table.count([not text for text in ids])
        table.note(f"{table.named('id')} is empty in {unnamed}, so those trips were numbered.")
    numbered = [text or f"T{number}" for number, text in enumerate(ids, 1)]
    table.put("id", numbered, table.headers.get("id", "id"))


def _on_links(table: Columns, wanted: Wanted) -> tuple[Columns, Sequence[str]]:
    """The rows that join two neighbours, and the cities in their order."""
    links = wanted.links
    lanes = lines.read_lanes(table, wanted.cities or ())
    table.cells["origin"] = [origin for origin, _ in lanes]
    table.cells["destination"] = [destination for _, destination in lanes]
    if not wanted.cities:
        cities = lines.find_cities(table, lanes)
        loops = [origin == destination for origin, destination in lanes]
        return table.without(loops, "ending where it starts."), cities
    if links:
        lines.check_links(table, lanes, links)
    else:
        lines.check_line(table, lanes, wanted.cities)
        links = list(pairwise(wanted.cities))
    joined = {*links, *((other, one) for one, other in links)}
    off = [lane not in joined for lane in lanes]
    why = "not between neighbours."
    if any(off) and (slip := lines.likely_slip(lanes)) and slip[1] not in wanted.cities:
        why += f" Row {table.rows[slip[0]]} has {slip[1]!r}: did you mean {slip[2]!r}?"
    return table.without(off, why), wanted.cities


def _that_count(table: Columns, recorded: bool) -> tuple[Columns, Minutes]:
    """The rows to read, and the status of each. A cancellation counts only in a recorded run."""
    status = read_status(table)
    if recorded:
        table, status = without_untimed(table, status)
    elif (status != PLANNED).any():
        mend = "To run the trains as recorded, give --disruption recorded."
        if (extra := status == EXTRA).any():
            table.note(f"read the extra trains in {table.count(extra)} as planned ones. {mend}")
        table = table.without(status == CANCELLED, f"marked as cancelled. {mend}")
        status = status[status != CANCELLED]
    if not len(table):
        raise InputError(f"{table.source}: every trip is cancelled, so there is none to run.")
    return table, status


def _within(table: Columns, inside: np.ndarray, horizon: Horizon) -> Columns:
    """A timetable's row is said to be left out only if it has no day inside the horizon."""
    if inside.all():
        return table
    kept = table.select(np.flatnonzero(inside).tolist())
    outside = ~inside if len(set(table.rows)) == len(table) else ~np.isin(table.rows, kept.rows)
    if outside.any():
        table.note(
            f"left out {table.count(outside)} departing outside the horizon, "
            f"{iso(horizon.start)} to {iso(horizon.end)}."
        )
    return kept


def write_trips(path: StrPath, trips: Trips) -> None:
    write_table(path, trip_header(trips), _rows(trips))


def trips_csv(trips: Trips) -> str:
    return csv_text(trip_header(trips), _rows(trips))


def trip_header(trips: Trips) -> tuple[str, ...]:
    return (*_HEADER, *_ACTUAL_HEADER) if trips.actuals else _HEADER


def trip_row(trips: Trips, index: int) -> tuple[str, ...]:
    """The cells under `trip_header`. A cancelled trip has no actual times."""
    trip = trips[index]
    plan = trip.id, trip.origin, trip.destination, iso(trip.departure), iso(trip.arrival)
    if not trips.actuals:
        return plan
    departure, arrival, status, known_at = (int(column[index]) for column in trips.actuals)
    ran = ("", "") if status == CANCELLED else (iso(departure), iso(arrival))
    return *plan, *ran, STATUS_WORDS[status], "" if known_at == NOT_GIVEN else iso(known_at)


def _rows(trips: Trips) -> Iterator[tuple[str, ...]]:
    return (trip_row(trips, index) for index in _file_order(trips))


def _file_order(trips: Trips) -> Sequence[int]:
    """By departure. Trips numbered T1, T2, … go by number, unless that would reorder a tie."""
    index_of = {trip_id: index for index, trip_id in enumerate(trips.ids)}
    by_number = np.array([index_of.get(f"T{n + 1}", -1) for n in range(len(trips))], np.int64)
    read_back = by_number[np.argsort(trips.departure[by_number], kind="stable")]
    same = np.array_equal(read_back, np.arange(len(trips)))
    return by_number.tolist() if same else range(len(trips))
