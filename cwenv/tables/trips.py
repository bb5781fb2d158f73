"""Tables of trips."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import pairwise

import numpy as np

from cwenv.model.trips import Trips
from cwenv.support.atomic import StrPath
from cwenv.support.clock import Horizon, iso
from cwenv.support.errors import InputError, warn
from cwenv.support.limits import MAX_TRIPS
from cwenv.tables import cities as lines
from cwenv.tables.columns import Columns, name, rows_phrase
from cwenv.tables.dates import settle_order
from cwenv.tables.headers import Layout
from cwenv.tables.horizons import find_horizon
from cwenv.tables.reading import read_columns
from cwenv.tables.spans import LENGTH_FIELDS, check_spans, moment_fields, parts, read_spans
from cwenv.tables.writing import csv_text, write_table

_HEADER = ("id", "origin", "destination", "departure", "arrival")
_FIELDS = {
    "id": "trip trip_id trip_no trip_number train train_id train_no train_number",
    **lines.PLACE_FIELDS,
    **moment_fields("departure", "dep dept depart departs departed start etd"),
    **moment_fields("arrival", "arr arrive arrives arrived end eta"),
    **LENGTH_FIELDS,
}
_FIELDS["departure_date"] += " date"
_FIELDS["departure_time"] += " time"
_LAYOUT = Layout(
    "trips",
    _FIELDS,
    needs=(["origin"], ["destination"], parts("departure"), [*parts("arrival"), *LENGTH_FIELDS]),
    max_rows=MAX_TRIPS,
)


def read_trips(
    path: StrPath,
    *,
    cities: Sequence[str] | None = None,
    links: Sequence[lines.Lane] | None = None,
    columns: Mapping[str, str] | None = None,
    start: date | None = None,
    days: int | None = None,
    day_start_hour: int = 7,
    date_order: str | None = None,
    encoding: str | None = None,
) -> tuple[Trips, Horizon]:
    """The trips in a CSV, TSV or xlsx file, and the horizon that holds them.

    Rows off the line of `cities`, or outside `start` and `days`, are left out with a warning.
    `columns` maps a field to its header where that is not a usual one.
    """
    table = read_columns(path, _LAYOUT, columns, encoding)
    if not len(table):
        raise InputError(f"{table.source} has a header and no trips. Add a row for each trip.")
    # Rows of other districts still show how the file writes its dates.
    order = settle_order(table, parts("departure") + parts("arrival"), date_order)
    if links and not cities:
        cities = list(dict.fromkeys(city for link in links for city in link))
    lanes = lines.read_lanes(table, cities or ())
    if links:
        lines.check_links(table, lanes, links)
    elif cities:
        lines.check_line(table, lanes, cities)
        links = list(pairwise(cities))
    cities = cities or lines.find_cities(table, lanes)
    place = {city: index for index, city in enumerate(cities)}
    on_line = _on_links(table, lanes, links, place)
    table = table.select(on_line)
    origins, destinations = (np.array([place[lanes[i][end]] for i in on_line]) for end in (0, 1))

    departures, arrivals = read_spans(table, "departure", "arrival", order)
    check_spans(table, departures, arrivals, "arrival")
    horizon = find_horizon(table, departures, start, days, day_start_hour)
    inside = (horizon.start <= departures) & (departures < horizon.end)
    if not inside.all():
        outside = rows_phrase([table.rows[i] for i in np.flatnonzero(~inside)])
        warn(
            f"{table.source}: left out {outside} departing outside the horizon, "
            f"{iso(horizon.start)} to {iso(horizon.end)}."
        )
    kept = np.flatnonzero(inside).tolist()
    ids = _ids(table.select(kept)) if table.has("id") else [f"T{on_line[i] + 1}" for i in kept]
    trips = Trips(cities, origins[kept], destinations[kept], departures[kept], arrivals[kept], ids)
    return trips, horizon


def write_trips(path: StrPath, trips: Trips) -> None:
    write_table(path, _HEADER, _rows(trips))


def trips_csv(trips: Trips) -> str:
    return csv_text(_HEADER, _rows(trips))


def _on_links(
    table: Columns,
    lanes: Sequence[lines.Lane],
    links: Sequence[lines.Lane] | None,
    place: Mapping[str, int],
) -> list[int]:
    """The rows that join two neighbours."""
    if links is None:
        if loops := [table.rows[i] for i, (origin, to) in enumerate(lanes) if origin == to]:
            warn(f"{table.source}: left out {rows_phrase(loops)} ending where it starts.")
        return [i for i, (origin, to) in enumerate(lanes) if origin != to]
    joined = {*links, *((other, one) for one, other in links)}
    if off := [table.rows[i] for i, lane in enumerate(lanes) if lane not in joined]:
        message = f"{table.source}: left out {rows_phrase(off)} not between neighbours."
        if (slip := lines.likely_slip(lanes)) and slip[1] not in place:
            message += f" Row {table.rows[slip[0]]} has {slip[1]!r}: did you mean {slip[2]!r}?"
        warn(message)
    return [i for i, lane in enumerate(lanes) if lane in joined]


def _ids(table: Columns) -> list[str]:
    ids = table.parsed("id", name)
    mend = "Give each trip its own id, or have the trips numbered with --column id= (no header)."
    table.refuse_repeats("the id", ids, mend)
    return ids


def _rows(trips: Trips) -> Iterator[tuple[str, ...]]:
    for index in _file_order(trips):
        trip = trips[index]
        yield trip.id, trip.origin, trip.destination, iso(trip.departure), iso(trip.arrival)


def _file_order(trips: Trips) -> Sequence[int]:
    """By departure. Trips numbered T1, T2, … go by number, unless that would reorder a tie."""
    index_of = {trip_id: index for index, trip_id in enumerate(trips.ids)}
    by_number = np.array([index_of.get(f"T{n + 1}", -1) for n in range(len(trips))], np.int64)
    read_back = by_number[np.argsort(trips.departure[by_number], kind="stable")]
    same = np.array_equal(read_back, np.arange(len(trips)))
    return by_number.tolist() if same else range(len(trips))
