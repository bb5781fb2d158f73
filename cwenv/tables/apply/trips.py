"""Trips, from a table of any shape."""

import re
from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cwenv.model.trips import CANCELLED, EXTRA, NOT_GIVEN, Actuals, Trips, made_ids
from cwenv.support.clock import HOUR, Clock, Horizon, iso, to_datetime, to_minute
from cwenv.support.errors import InputError
from cwenv.tables.apply import cities as lines
from cwenv.tables.apply import stops, weekly
from cwenv.tables.apply.horizons import find_horizon
from cwenv.tables.apply.status import read_status
from cwenv.tables.apply.trip_ids import distinct_ids
from cwenv.tables.apply.trip_times import TripTimes
from cwenv.tables.cells.text import optional_name
from cwenv.tables.columns import Columns, Minutes


class Wanted(NamedTuple):
    """Which of a table's trips to read. What is None comes from the table."""

    cities: Sequence[str] | None
    links: Sequence[lines.Lane] | None
    start: date | None
    days: int | None
    usual: Horizon  # for a timetable with no dates
    day_start_hour: int
    recorded: bool  # whether to read what happened too
    notice: int  # the minutes before a departure by which a change must be known


def trips_of(table: Columns, wanted: Wanted) -> tuple[Trips, Horizon]:
    """With a time zone, their clock agrees with the wall at the horizon's start."""
    if not len(table):
        raise InputError(f"{table.source} has a header and no trips. Add a row for each trip.")
    if "station" in table.cells:
        table = stops.legs(table, wanted.cities)
    numbered = _number_the_unnamed(table)
    table, cities = _on_links(table, wanted)
    table, start, days = weekly.dated_rows(table, wanted.start, wanted.days, wanted.usual)
    table, status = _that_count(table, wanted.recorded)

    times = TripTimes(table, wanted.recorded)
    actuals = times.actuals(status, wanted.notice) if wanted.recorded else None
    rows = np.arange(len(table))
    later = np.zeros(len(table), np.int64)
    if "headway" in table.cells:
        rows, later = times.repeats()
        table = table.select(rows.tolist())
    if times.clock.zone:
        day_start = wanted.day_start_hour * HOUR
        start = start or to_datetime(times.departures.min() - day_start).date()
        clock = Clock.at(times.clock.zone, to_minute(start) + day_start)
        later += clock.offset - times.clock.offset
    departures = times.departures[rows] + later
    horizon = find_horizon(table, departures, start, days, wanted.day_start_hour)
    inside = (horizon.start <= departures) & (departures < horizon.end)
    table = _within(table, inside, horizon)
    rows = rows[inside]
    later = later[inside]
    _check_some_run(table, status[rows] == CANCELLED)

    if actuals:
        known_at = actuals.known_at[rows]
        known_at = np.where(known_at == NOT_GIVEN, NOT_GIVEN, known_at + later)
        moved = (actuals.departure[rows] + later, actuals.arrival[rows] + later)
        actuals = Actuals(*moved, status[rows], known_at)
    lanes = list(zip(table.cells["origin"], table.cells["destination"], strict=True))
    place = {city: index for index, city in enumerate(cities)}
    walls = departures[inside].tolist()
    if times.clock.zone:
        walls = list(map(Clock.at(times.clock.zone, horizon.start).to_wall, walls))
    ids = table.parsed("id", optional_name)
    as_they_ran = actuals and (np.diff(actuals.departure) >= 0).all() and (np.diff(walls) < 0).any()
    if actuals and (as_they_ran or (actuals.status == EXTRA).any()):
        made = made_ids(np.array(walls), actuals.status)  # row numbers would give news away
        ids = [new if old in numbered else old for old, new in zip(ids, made, strict=True)]
    trips = Trips(
        cities,
        [place[city] for city in table.cells["origin"]],
        [place[city] for city in table.cells["destination"]],
        departures[inside],
        times.arrivals[rows] + later,
        distinct_ids(table, ids, lanes, walls),
        actuals=actuals,
    )
    return trips, horizon


def _number_the_unnamed(table: Columns) -> set[str]:
    """By their place in the file, before any row is left out. Gives the ids that it made."""
    ids = table.cells.get("id") or [""] * len(table)
    if all(ids):
        return set()
    if any(ids):
        empty = f"{table.named('id')} is empty in {{rows}}"
        table.tell([not text for text in ids], f"{empty}, so those trips were numbered.")
    numbered = [text or f"T{number}" for number, text in enumerate(ids, 1)]
    table.put("id", numbered, table.headers.get("id", "id"))
    return set(numbered) - set(ids)


def _on_links(table: Columns, wanted: Wanted) -> tuple[Columns, Sequence[str]]:
    """The rows that join two neighbours, and the cities in their order."""
    lanes = lines.read_lanes(table, wanted.cities or (), may_be_blank=bool(wanted.cities))
    table.cells["origin"] = [origin for origin, _ in lanes]
    table.cells["destination"] = [destination for _, destination in lanes]
    if not wanted.cities:
        cities = lines.find_cities(table, lanes)
        loops = [origin == destination for origin, destination in lanes]
        return table.without(loops, "ending where it starts"), cities
    links = wanted.links or list(pairwise(wanted.cities))
    lines.check_links(table, lanes, links, "--links" if wanted.links else "--cities")
    joined = {*links, *(link[::-1] for link in links)}
    off = [lane not in joined for lane in lanes]
    mend = ""
    if any(off) and (slip := lines.likely_slip(lanes)) and slip[1] not in wanted.cities:
        mend = f" Row {table.rows[slip[0]]} has {slip[1]!r}: did you mean {slip[2]!r}?"
    return table.without(off, "not between neighbours", mend), wanted.cities


def _that_count(table: Columns, recorded: bool) -> tuple[Columns, Minutes]:
    """The rows to read, and the status of each. A cancellation counts only in a recorded run."""
    status = read_status(table)
    cancelled = status == CANCELLED
    if cancelled.all():
        _check_some_run(table, cancelled)
    if not recorded:
        mend = " To run the trains as recorded, give --disruption recorded."
        table.tell(status == EXTRA, f"read the extra trains in {{rows}} as planned ones.{mend}")
        return table.without(cancelled, "marked as cancelled", mend), status[~cancelled]
    untimed = np.zeros(len(table), np.bool_)
    for names in (("departure", "departure_time"), ("arrival", "arrival_time", "duration")):
        columns = [table.cells[name] for name in names if name in table.cells]
        for index in np.flatnonzero(cancelled).tolist():
            untimed[index] |= not any(re.search(r"\d", cells[index]) for cells in columns)
    return table.without(untimed, "marked as cancelled, with no planned times"), status[~untimed]


def _check_some_run(table: Columns, cancelled: np.ndarray) -> None:
    if cancelled.all():
        marks = table.named(*filter(table.has, ("status", "cancelled", "ran"))) or "its times"
        raise table.error(f"every trip is cancelled, by {marks}, so there is none to run.")
    if 2 * cancelled.sum() > len(cancelled):
        table.tell(cancelled, "most of the trips are cancelled: those in {rows}.")


def _within(table: Columns, inside: np.ndarray, horizon: Horizon) -> Columns:
    """A timetable's row is said to be left out only if it has no day inside the horizon."""
    if inside.all():
        return table
    kept = table.select(np.flatnonzero(inside).tolist())
    why = f"departing outside the horizon, {iso(horizon.start)} to {iso(horizon.end)}"
    table.leave_out(~np.isin(table.rows, kept.rows), why)
    return kept
