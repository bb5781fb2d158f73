"""The options that name a user's own tables, or hold the same things as Python objects."""

import os
from collections.abc import Mapping
from datetime import date
from typing import Any

from cwenv.config import values
from cwenv.model.crew import Person
from cwenv.model.disruption import Absence
from cwenv.model.network import Network
from cwenv.model.trips import Trips
from cwenv.support import limits
from cwenv.support.clock import DAY, HOUR, Horizon, to_minute
from cwenv.support.errors import InputError, first_few, warn
from cwenv.tables.trips import read_trips

USUAL_VAN_HOURS = 3


def reading_options(*sources: Mapping[str, Any]) -> dict[str, Any]:
    """How tables are to be read. A later source overrules an earlier one."""
    keys = ("date_order", "encoding")
    return {key: str(one[key]) for one in sources for key in keys if one.get(key) is not None}


def trips(
    options: Mapping[str, Any],
    *,
    cities: tuple[str, ...] | None,
    links: tuple[tuple[str, str], ...] | None,
    start: date | None,
    days: int | None,
    day_start_hour: int,
    recorded: bool,
) -> tuple[Trips, Horizon]:
    """With `recorded`, the trips have their `actuals`. With `cities`, they have that order."""
    given = options["trips"]
    if isinstance(given, str | os.PathLike):
        return read_trips(
            given,
            cities=cities,
            links=links,
            columns=values.column_headers(options.get("columns", {})),
            start=start,
            days=days,
            day_start_hour=day_start_hour,
            **reading_options(options),
        )
    if not isinstance(given, Trips) or not len(given):
        raise InputError(f"trips must be a file or some Trips, not {given!r}.")
    if cities not in (None, given.cities):
        order = first_few(given.cities, 30)
        raise InputError(f"The trips' cities are {order}. Leave cities out, or give that order.")
    return _in_horizon(given if recorded else given.as_planned(), start, days, day_start_hour)


def _in_horizon(
    given: Trips, start: date | None, days: int | None, day_start_hour: int
) -> tuple[Trips, Horizon]:
    day_start = day_start_hour * HOUR
    midnight = to_minute(start) if start else (int(given.departure[0]) - day_start) // DAY * DAY
    first = midnight + day_start
    span = days or (int(given.departure[-1]) - first) // DAY + 1
    horizon = Horizon(first, limits.whole("The days that the trips span", span, 1, limits.MAX_DAYS))
    inside = given.select((given.departure >= horizon.start) & (given.departure < horizon.end))
    if len(inside) < len(given):
        warn(f"Left out {len(given) - len(inside):,} trips outside the horizon.")
    return inside, horizon


def links(options: Mapping[str, Any]) -> tuple[tuple[str, str], ...]:
    """The links in the table that the option `links` names."""
    raise InputError("A table of links cannot be read.")


def van_minutes(path: Any, network: Network, options: Mapping[str, Any]) -> tuple[int, ...]:
    """The van's time on each link of the network, from a table of links."""
    raise InputError("A table of links cannot be read.")


def crew(options: Mapping[str, Any], network: Network) -> tuple[Person, ...]:
    return tuple(options.get("crew", ()))


def absences(options: Mapping[str, Any]) -> tuple[Absence, ...]:
    return tuple(options.get("absences", ()))
