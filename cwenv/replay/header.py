"""A replay's first line, checked."""

from array import array
from dataclasses import dataclass, fields
from datetime import date, datetime
from typing import Any, NamedTuple

import numpy as np

from cwenv.model.roster import Engineer, Roster
from cwenv.model.rules import RuleSet
from cwenv.model.trips import Trips
from cwenv.replay.writer import FORMAT, VERSION
from cwenv.support import limits
from cwenv.support.clock import DAY, WEEK, Horizon, to_minute
from cwenv.support.errors import InputError

# No time in a replay lies further than this from its start, so each fits 32 bits and a calendar.
FARTHEST = 2 * limits.MAX_DAYS * DAY

_KINDS = {str: "text", list: "a list", dict: "an object", bool: "true or false", int: "a number"}


class About(NamedTuple):
    """What made the episode, as far as its writer knew."""

    district: str | None
    planner: str | None
    policy: str | None
    seed: int | None
    in_sample: bool | None


@dataclass(frozen=True)
class Timetable:
    """The planned trips as columns, in minutes from the horizon's start."""

    ids: tuple[str, ...]
    origin: "array[int]"
    destination: "array[int]"
    departure: "array[int]"
    arrival: "array[int]"

    def __len__(self) -> int:
        return len(self.ids)


@dataclass(frozen=True)
class Header:
    about: About
    horizon: Horizon
    cities: tuple[str, ...]
    van_minutes: tuple[int, ...]
    rules: RuleSet
    max_delay: int
    van_home: bool
    roster: Roster
    homes: tuple[int, ...]
    trips: Timetable


def typed(record: dict[str, Any], key: str, kind: type, *, optional: bool = False) -> Any:
    """The value at `key`, if it is of that kind."""
    value = record.get(key)
    if type(value) is kind or (optional and value is None):
        return value
    raise _wrong(record, key, _KINDS[kind])


def whole(record: dict[str, Any], key: str, low: int = -FARTHEST, high: int = FARTHEST) -> int:
    """The value at `key`, if it is a whole number from `low` to `high`."""
    value = record.get(key)
    if type(value) is int and low <= value <= high:
        return value
    raise _wrong(record, key, f"a whole number from {low:,} to {high:,}")


def _wrong(record: dict[str, Any], key: str, wanted: str) -> InputError:
    if key not in record:
        return InputError(f"{key!r} is missing.")
    value = record[key]
    found = _KINDS[type(value)] if type(value) in (list, dict) else repr(value)[:40]
    return InputError(f"{key!r} must be {wanted}, not {found}.")


def _listed(record: dict[str, Any], key: str, kind: type, most: int) -> list[Any]:
    values = typed(record, key, list)
    if len(values) > most:
        raise InputError(f"{key!r} has {len(values):,} entries, over the limit of {most:,}.")
    if set(map(type, values)) - {kind}:
        raise InputError(f"Each entry of {key!r} must be {_KINDS[kind]}.")
    return values


def _numbers(record: dict[str, Any], key: str, most: int, low: int, high: int) -> list[int]:
    values = _listed(record, key, int, most)
    if values and not low <= min(values) <= max(values) <= high:
        raise InputError(f"Each entry of {key!r} must be from {low:,} to {high:,}.")
    return values


def _horizon(record: dict[str, Any]) -> Horizon:
    text = typed(record, "start", str)
    try:
        start = datetime.fromisoformat(text)
    except ValueError:
        start = None
    if start is None or start.tzinfo or not 100 < start.year < 9900:
        raise InputError(f"'start' must be a local time like 2026-01-05T07:00, not {text[:40]!r}.")
    return Horizon(to_minute(start), whole(record, "days", 1, limits.MAX_DAYS))


def _rules(record: dict[str, Any]) -> RuleSet:
    # A field that a later release adds is of no use to this one, and no reason to refuse.
    known = {field.name for field in fields(RuleSet)}
    return RuleSet(**{key: value for key, value in record.items() if key in known})


def _engineer(record: dict[str, Any], cities: list[str]) -> Engineer:
    text = typed(record, "first_day", str)
    try:
        first_day = date.fromisoformat(text)
    except ValueError:
        raise InputError(f"'first_day' must be like 2026-01-05, not {text[:40]!r}.") from None
    return Engineer(
        typed(record, "name", str),
        cities[whole(record, "home", 0, len(cities) - 1)],
        first_day,
        whole(record, "window_start"),
        whole(record, "window_minutes"),
        typed(record, "days", str),
    )


def _timetable(record: dict[str, Any], cities: list[str]) -> Timetable:
    ids = _listed(record, "id", str, limits.MAX_TRIPS)
    origin, destination, departure, arrival = (
        array("i", _numbers(record, key, limits.MAX_TRIPS, -FARTHEST, FARTHEST))
        for key in ("origin", "destination", "departure", "arrival")
    )
    trips = Trips(cities, origin, destination, departure, arrival, ids)
    if not np.array_equal(trips.departure, departure):
        raise InputError("The trips are not in order of departure.")
    return Timetable(trips.ids, origin, destination, departure, arrival)


def parse_header(record: Any) -> Header:
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise InputError("This is not a replay. Make one with: callwindow run --replay FILE")
    if (version := whole(record, "version", 1)) > VERSION:
        raise InputError(
            f"This replay is of format version {version}, and this release reads version "
            f"{VERSION}. Upgrade callwindow to play it."
        )
    about = typed(record, "about", dict)
    cities = _listed(record, "cities", str, limits.MAX_CITIES)
    van_minutes = _numbers(record, "van_minutes", limits.MAX_CITIES, 0, WEEK)
    if len(cities) < 2 or len(van_minutes) != len(cities) - 1:
        raise InputError("There must be two cities or more, and a van time for each pair.")
    engineers = _listed(record, "engineers", dict, limits.MAX_ENGINEERS)
    roster = Roster(tuple(_engineer(engineer, cities) for engineer in engineers))
    kinds = zip(About._fields, (str, str, str, int, bool), strict=True)
    return Header(
        about=About(*(typed(about, key, kind, optional=True) for key, kind in kinds)),
        horizon=_horizon(record),
        cities=tuple(cities),
        van_minutes=tuple(van_minutes),
        rules=_rules(typed(record, "rules", dict)),
        max_delay=whole(record, "max_delay", 0, limits.MAX_DELAY_HOURS),
        van_home=typed(record, "van_home", bool),
        roster=roster,
        homes=tuple(engineer["home"] for engineer in engineers),
        trips=_timetable(typed(record, "trips", dict), cities),
    )
