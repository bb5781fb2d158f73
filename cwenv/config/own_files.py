"""The options that name a user's own tables, or hold the same things as Python objects."""

import os
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

from cwenv.config import builtin, values
from cwenv.model.crew import Person
from cwenv.model.disruption import Absence
from cwenv.model.duties import Duty
from cwenv.model.log import DutyLog, LogRow
from cwenv.model.network import Network
from cwenv.model.roster import Change
from cwenv.model.rules import RuleSet
from cwenv.model.trips import PLANNED, Trips
from cwenv.support import limits
from cwenv.support.atomic import StrPath
from cwenv.support.clock import DAY, HOUR, Clock, Horizon, minutes, to_minute
from cwenv.support.errors import InputError, first_few, suggest, warn
from cwenv.tables.absences import mention_strangers
from cwenv.tables.apply.absences import absences_of
from cwenv.tables.apply.crew import crew_of, unlinked
from cwenv.tables.apply.links import links_of, van_minutes_of
from cwenv.tables.apply.trips import Wanted, trips_of
from cwenv.tables.changes import read_changes
from cwenv.tables.duties import read_log
from cwenv.tables.infer.kinds import KINDS
from cwenv.tables.layout_file import layout_paths
from cwenv.tables.reading import read_table

USUAL_VAN_HOURS = 3


def reading_options(*sources: Mapping[str, Any]) -> dict[str, Any]:
    """How tables are to be read. A later source overrules an earlier one, and adds its layouts."""
    keys = ("date_order", "encoding", "skip_bad_rows", "time_zone")
    given = {key: source[key] for source in sources for key in keys if source.get(key) is not None}
    how: dict[str, Any] = {
        key: values.flag(key, value) if key == "skip_bad_rows" else str(value)
        for key, value in given.items()
    }
    if "time_zone" in how:
        how["time_zone"] = values.time_zone(how["time_zone"])
    layouts = [path for source in reversed(sources) for path in layout_paths(source.get("layout"))]
    return how | {"layout": layouts} if layouts else how


def trips(
    options: Mapping[str, Any],
    *,
    cities: tuple[str, ...] | None,
    links: tuple[tuple[str, str], ...] | None,
    start: date | None,
    days: int | None,
    rules: RuleSet,
    recorded: bool,
) -> tuple[Trips, Horizon]:
    """With `recorded`, the trips have their `actuals`. With `cities`, they have that order."""
    given = options["trips"]
    if isinstance(given, str | os.PathLike):
        wanted = wanted_trips(cities, links, start, days, rules, recorded)
        columns = values.column_headers(options.get("columns", {}))
        read = partial(trips_of, wanted=wanted)
        found, horizon = read_table(
            given, KINDS["trips"], read, columns, **reading_options(options)
        )
        if recorded and "absences" not in options and _ran_to_plan(found):
            warn(
                f"{given}: every train ran to plan, so --disruption recorded changes nothing. Add "
                "the columns actual_departure and actual_arrival, or give --disruption typical."
            )
        return found, horizon
    if not isinstance(given, Trips) or not len(given):
        raise InputError(f"trips must be a file or some Trips, not {given!r}.")
    if cities not in (None, given.cities):
        order = first_few(given.cities, 30)
        raise InputError(f"The trips' cities are {order}. Leave cities out, or give that order.")
    return _in_horizon(given if recorded else given.as_planned(), start, days, rules.day_start_hour)


def wanted_trips(
    cities: tuple[str, ...] | None,
    links: tuple[tuple[str, str], ...] | None,
    start: date | None,
    days: int | None,
    rules: RuleSet,
    recorded: bool,
) -> Wanted:
    usual = Horizon(to_minute(builtin.FIRST_DAY), builtin.DAYS)
    notice = minutes(rules.notice_hours)
    return Wanted(cities, links, start, days, usual, rules.day_start_hour, recorded, notice)


def _ran_to_plan(found: Trips) -> bool:
    actual = found.actuals
    return actual is None or bool(
        (actual.departure == found.departure).all()
        and (actual.arrival == found.arrival).all()
        and (actual.status == PLANNED).all()
    )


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
    return read_table(options["links"], KINDS["links"], links_of, **reading_options(options))


def van_minutes(path: StrPath, network: Network, options: Mapping[str, Any]) -> tuple[int, ...]:
    """The van's time on each link of the network, from a table of links."""
    read = partial(van_minutes_of, network=network, usual=USUAL_VAN_HOURS * HOUR)
    return read_table(path, KINDS["links"], read, **reading_options(options))


def crew(options: Mapping[str, Any], network: Network | None) -> tuple[Person, ...]:
    """With a network, each home must be a city of it, and each qualification on a link."""
    given = options.get("crew", ())
    if isinstance(given, str | os.PathLike):
        # A column for each city, with ticks, would be qualifications.
        cities = [f"^{re.escape(city.lower())}$" for city in network.cities] if network else []
        kind = replace(KINDS["crew"], bearing="|".join([KINDS["crew"].bearing, *cities]))
        return read_table(
            given, kind, partial(crew_of, network=network), **reading_options(options)
        )
    people = tuple(values.listed(given))
    if not all(isinstance(person, Person) for person in people):
        raise InputError("crew must be a file or a list of Person.")
    limits.whole("The size of the crew", len(people), 0, limits.MAX_ENGINEERS)
    for what, keys in (
        ("name", [person.name for person in people]),
        ("seniority", [person.seniority for person in people]),
    ):
        for key, count in Counter(keys).items():
            if key is not None and count > 1:
                raise InputError(f"crew has two people of the {what} {key!r}. Give each their own.")
    for person in people:
        if network:
            _check_places(person, network)
    return people


def _check_places(person: Person, network: Network) -> None:
    if person.home not in network.cities:
        raise InputError(
            f"crew: the home of {person.name!r}, {person.home!r}, is not a city of the district. "
            + suggest(person.home, network.cities)
        )
    if fault := unlinked(person.home, person.qualified, network):
        raise InputError(f"crew: {person.name!r} {fault}")


def absences(options: Mapping[str, Any], people: tuple[Person, ...] = ()) -> tuple[Absence, ...]:
    """With `people`, an absence of anybody else gets a warning."""
    given = options.get("absences", ())
    found: tuple[Absence, ...]
    if isinstance(given, str | os.PathLike):
        found = read_table(given, KINDS["absences"], absences_of, **reading_options(options))
    else:
        found = tuple(values.listed(given))
    for absence in found:
        if not isinstance(absence, Absence):
            raise InputError("absences must be a file or a list of Absence.")
        if absence.kind not in ("leave", "sick") or absence.last_day < absence.first_day:
            raise InputError(
                f"absences: that of {absence.engineer!r} from {absence.first_day} must be leave "
                "or sick, and must not end before it begins."
            )
    if people:
        mention_strangers(found, [person.name for person in people], "the crew list")
    return found


def changes(options: Mapping[str, Any]) -> tuple[Change, ...]:
    given = options.get("changes", ())
    if isinstance(given, str | os.PathLike):
        return read_changes(given, **reading_options(options))
    found = tuple(values.listed(given))
    if not all(isinstance(change, Change) for change in found):
        raise InputError("changes must be a file or a list of Change.")
    return found


def log(options: Mapping[str, Any], clock: Clock) -> DutyLog | None:
    given = options.get("log")
    if given is None or isinstance(given, DutyLog):
        return given
    if isinstance(given, str | os.PathLike):
        return read_log(given, clock=clock, open_ends=True, **reading_options(options))
    duties = values.listed(given)
    if not all(isinstance(duty, Duty | LogRow) for duty in duties):
        raise InputError("log must be a file or a list of Duty.")
    return DutyLog.of(duties, clock)
