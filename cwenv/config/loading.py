"""From the options that users give, in Python, on the command line or in a file, to a district."""

import os
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from pathlib import Path
from typing import Any

from cwenv.config import builtin
from cwenv.config.district_file import DISTRICT_KEYS, flag, read_district_file, rules_from
from cwenv.demand.model import Lane, Rhythm
from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.model.trips import Trips
from cwenv.rostering.patterns import PlanningRules
from cwenv.rostering.staffing import broken_rules
from cwenv.support import limits
from cwenv.support.atomic import StrPath
from cwenv.support.clock import DAY, HOUR, Horizon, minutes, to_minute
from cwenv.support.errors import InputError, suggest, warn
from cwenv.tables.rosters import read_roster
from cwenv.tables.trips import read_trips

Options = dict[str, Any]

PLANNING_KEYS = ("whole_days_off", "max_days_in_a_row", "min_days_off", "uncovered_weight")


def load_district(district: StrPath = "two-city", **options: Any) -> District:
    """A built-in district by name, or a district file, with any of its options changed.

    The options are the command line's, such as `trips="trains.csv"`, `engineers=(9, 9)`,
    `max_delay=1` or `rules="statute"`. One that is None is left as it was.
    """
    for key in options.keys() - set(DISTRICT_KEYS):
        raise InputError(f"Unknown option {key!r}. {suggest(key, DISTRICT_KEYS)}")
    stored = stored_options(district)
    given = {key: value for key, value in options.items() if value is not None}
    if "beta" in given:
        stored.pop("engineers", None)
    try:
        return _build(stored | given)
    except InputError as error:
        if district in builtin.DISTRICTS or str(error).startswith(tuple(given)):
            raise
        raise InputError(f"{district}: {error}") from None


def stored_options(district: StrPath) -> Options:
    """What a district file says. A built-in district says only its name."""
    if not isinstance(district, str | os.PathLike):
        raise InputError(f"district must be a name or a file, not {district!r}.")
    if district in builtin.DISTRICTS:
        return {"district": district}
    if not os.path.exists(district) and not Path(district).suffix:
        raise InputError(
            f"{str(district)!r} is neither a built-in district nor a file. "
            + suggest(str(district), builtin.DISTRICTS)
        )
    return read_district_file(district)


def reading_options(*sources: Mapping[str, Any]) -> dict[str, Any]:
    """How tables are to be read. A later source overrules an earlier one."""
    keys = ("date_order", "encoding")
    return {key: str(one[key]) for one in sources for key in keys if one.get(key) is not None}


def load_roster(district: District, roster: Roster | StrPath, **reading: Any) -> Roster:
    """A user's own roster, with a warning for each planning rule that it breaks."""
    if not isinstance(roster, Roster):
        roster = read_roster(roster, cities=district.cities, **reading)
    for sentence in broken_rules(district, roster):
        warn(sentence)
    first = min((one.first_day for one in roster), default=district.horizon.first_day)
    if first > district.horizon.first_day:
        warn(
            f"The roster has no windows before {first}, but the horizon starts on "
            f"{district.horizon.first_day}. Set --start to begin with the roster."
        )
    elif late := [one for one in roster if to_minute(one.first_day) >= district.horizon.end]:
        warn(
            f"{late[0].name!r} has no window in the horizon: their first_day is "
            f"{late[0].first_day}. Correct it if that is a slip."
        )
    return roster


def as_date(name: str, value: object) -> date:
    if isinstance(value, str):
        try:
            value = datetime.fromisoformat(value.strip())
        except ValueError:
            raise InputError(f"{name} must be a date such as 2026-01-05, not {value!r}.") from None
    if not isinstance(value, date) or not 1900 <= value.year <= 2200:
        raise InputError(f"{name} must be a date from 1900 to 2200, not {value}.")
    return value.date() if isinstance(value, datetime) else value


def _listed(value: object) -> list[Any]:
    """A list from one value, several, or text with commas."""
    if isinstance(value, str):
        return [part.strip() for part in value.split(",")]
    return list(value) if isinstance(value, Iterable) else [value]


def _numbers(name: str, value: object) -> list[Any]:
    try:
        return [float(part) if isinstance(part, str) else part for part in _listed(value)]
    except ValueError:
        raise InputError(f"{name} must be numbers with commas between, not {value!r}.") from None


def _cities(value: object) -> tuple[str, ...]:
    cities = tuple(str(city).strip() for city in _listed(value))
    if not 2 <= len(cities) <= limits.MAX_CITIES or len(set(cities) - {""}) != len(cities):
        raise InputError(
            f"cities must be 2 to {limits.MAX_CITIES} different names in line order, not {value!r}."
        )
    return cities


def column_headers(value: object) -> dict[str, str]:
    """The header of each field, from a mapping or from texts such as `origin=from_station`."""
    if isinstance(value, Mapping):
        return {str(field): str(header) for field, header in value.items()}
    texts = [str(text) for text in ([value] if isinstance(value, str) else _listed(value))]
    for text in texts:
        if "=" not in text:
            raise InputError(f"A column is given as FIELD=HEADER, not {text!r}.")
    return dict(text.split("=", 1) for text in texts)


def _own_trips(
    options: Options,
    cities: tuple[str, ...] | None,
    start: date | None,
    days: int | None,
    hour: int,
) -> tuple[Trips, Horizon]:
    trips = options["trips"]
    if isinstance(trips, str | os.PathLike):
        reading = reading_options(options)
        columns = column_headers(options.get("columns", {}))
        return read_trips(
            trips,
            cities=cities,
            columns=columns,
            start=start,
            days=days,
            day_start_hour=hour,
            **reading,
        )
    if not isinstance(trips, Trips) or not len(trips):
        raise InputError(f"trips must be a file or some Trips, not {trips!r}.")
    if cities not in (None, trips.cities):
        raise InputError(f"The trips' line is {', '.join(trips.cities)}. Leave cities out.")
    midnight = to_minute(start) if start else (int(trips.departure[0]) - hour * HOUR) // DAY * DAY
    first = midnight + hour * HOUR
    span = days or (int(trips.departure[-1]) - first) // DAY + 1
    horizon = Horizon(first, limits.whole("The days that the trips span", span, 1, limits.MAX_DAYS))
    inside = trips.select((trips.departure >= horizon.start) & (trips.departure < horizon.end))
    if len(inside) < len(trips):
        warn(f"Left out {len(trips) - len(inside):,} trips outside the horizon.")
    return inside, horizon


def _rhythm(options: Options, cities: tuple[str, ...] | None) -> tuple[tuple[str, ...], Rhythm]:
    if "lanes" not in options:
        name = options.get("district", "two-city")
        if name not in builtin.DISTRICTS:
            raise InputError(f"Unknown district {name!r}. {suggest(name, builtin.DISTRICTS)}")
        line, rhythm = builtin.DISTRICTS[name]
        if cities not in (None, line):
            raise InputError(
                f"The cities of {name} are {','.join(line)}. For others, give --trips, "
                "or [[lanes]] in a district file."
            )
        return line, rhythm
    lanes = tuple(_listed(options["lanes"]))
    if not all(isinstance(lane, Lane) for lane in lanes):
        raise InputError("lanes must be a list of Lane.")
    if not sum(lane.trips_per_week for lane in lanes) >= 0.1:
        raise InputError("The lanes need at least 0.1 trips a week between them.")
    if cities is None:
        raise InputError("Lanes need cities, in line order.")
    for lane in lanes:
        for city in (lane.origin, lane.destination):
            if city not in cities:
                raise InputError(f"A lane has the unknown city {city!r}. {suggest(city, cities)}")
        if abs(cities.index(lane.origin) - cities.index(lane.destination)) != 1:
            raise InputError(
                f"The lane from {lane.origin} to {lane.destination} does not join two neighbours "
                f"of the line {', '.join(cities)}."
            )
        if not lane.min_hours <= lane.mean_hours <= lane.max_hours:
            warn(
                f"The lane from {lane.origin} to {lane.destination} has mean_hours "
                f"{lane.mean_hours:g}, but its lengths are cut to between {lane.min_hours:g} and "
                f"{lane.max_hours:g}. Set min_hours or max_hours."
            )
    return cities, Rhythm(lanes)


def _van_minutes(value: object, cities: tuple[str, ...]) -> tuple[int, ...]:
    hours = [limits.number("van_hours", one, 0.02, 24) for one in _numbers("van_hours", value)]
    pairs = len(cities) - 1
    if len(hours) not in (1, pairs):
        raise InputError(
            f"van_hours has {len(hours)} values. Give one, or one for each pair of neighbours "
            f"({pairs}) on the line {', '.join(cities)}."
        )
    return tuple(minutes(one) for one in hours) * (pairs // len(hours))


def _engineers(value: object, cities: tuple[str, ...]) -> tuple[int, ...] | int:
    most = limits.MAX_ENGINEERS
    caps = tuple(limits.whole("engineers", one, 0, most) for one in _numbers("engineers", value))
    if len(caps) not in (1, len(cities)):
        raise InputError(
            f"engineers has {len(caps)} values. Give one total, or a cap for each of "
            f"{', '.join(cities)}."
        )
    total = limits.whole("The total of engineers", sum(caps), 1, most)
    return total if len(caps) == 1 else caps


def _build(options: Options) -> District:
    rules = rules_from(options.get("rules", "paper"))
    cities = _cities(options["cities"]) if "cities" in options else None
    start = as_date("start", options["start"]) if "start" in options else None
    days = limits.whole("days", options["days"], 1, limits.MAX_DAYS) if "days" in options else None
    trips = model = None
    name = "own lanes" if "lanes" in options else options.get("district", "two-city")
    if "trips" in options:
        trips, horizon = _own_trips(options, cities, start, days, rules.day_start_hour)
        cities = _cities(trips.cities)
        name = "own trips" if isinstance(options["trips"], Trips) else Path(options["trips"]).stem
    else:
        cities, model = _rhythm(options, cities)
        first = to_minute(start or builtin.FIRST_DAY) + rules.day_start_hour * HOUR
        horizon = Horizon(first, days or builtin.DAYS)
    load = options.get("weekly_load")
    return District(
        name=str(options.get("name", name)),
        cities=cities,
        van_minutes=_van_minutes(options.get("van_hours", 3), cities),
        horizon=horizon,
        rules=rules,
        max_delay=limits.whole("max_delay", options.get("max_delay", 2), 0, limits.MAX_DELAY_HOURS),
        van_home=flag("van_home", options.get("van_home", False)),
        planning=PlanningRules(
            window_hours=options.get("window", 12),
            **{key: options[key] for key in PLANNING_KEYS if key in options},
        ),
        engineers=_engineers(options["engineers"], cities) if "engineers" in options else None,
        beta=limits.number("beta", options.get("beta", 1.2), 0.05, 20),
        weekly_load=None if load is None else limits.number("weekly_load", load, 0.1, 50),
        trips=trips,
        model=model,
    )
