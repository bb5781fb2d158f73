"""From the options that users give, in Python, on the command line or in a file, to a district."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from cwenv.config import builtin, geography, own_files, values
from cwenv.config import options as declared
from cwenv.config.district_file import read_district_file
from cwenv.district import District
from cwenv.model.crew import Person
from cwenv.model.planning import PlanningRules
from cwenv.model.trips import Trips
from cwenv.support import limits
from cwenv.support.atomic import StrPath
from cwenv.support.clock import DAY, HOUR, Clock, Horizon, to_minute
from cwenv.support.errors import InputError, brief, suggest
from cwenv.tables.layout_file import layout_paths

Options = dict[str, Any]

# An option on the left, when given, sets aside those on the right in a district file.
_REPLACES = {
    "beta": ("engineers", "crew"),
    "engineers": ("crew",),
    "crew": ("engineers",),
    "cities": ("links",),
    "links": ("cities",),
}
_MOST_BEFORE_START = 3 * DAY  # no call comes sooner


def load_district(district: StrPath = "two-city", **options: Any) -> District:
    """A built-in district by name, or a district file, with any of its options changed.

    The options are the command line's, such as `trips="trains.csv"`, `engineers=(9, 9)`,
    `rules="statute"`, `costs={"van": 1}` or `practice=True`. One that is None is left as it was.
    """
    for key in options.keys() - set(declared.option_names()):
        raise InputError(f"Unknown option {key!r}. {suggest(key, declared.option_names())}")
    stored = stored_options(district)
    given = {key: value for key, value in options.items() if value is not None}
    try:
        return _build(merged(stored, given))
    except InputError as error:
        if district in builtin.DISTRICTS or str(error).startswith(tuple(given)):
            raise
        raise InputError(f"{district}: {error}") from None


def starting_from(district: District, log: object, now: object) -> District:
    """The district with a log or a time to start from, each given as to `load_district`."""
    if log is not None:
        district = replace(district, log=own_files.log({"log": log}, district.clock))
    if now is not None:
        district = replace(district, now=_now({"now": now}, district.clock, district.horizon))
    return district


def stored_options(district: StrPath) -> Options:
    """What a district file says. A built-in district says only its name."""
    if not isinstance(district, str | os.PathLike):
        raise InputError(f"district must be a name or a file, not {brief(district)}.")
    if district in builtin.DISTRICTS:
        return {"district": district}
    if not os.path.exists(district) and not Path(district).suffix:
        raise InputError(
            f"{str(district)!r} is neither a built-in district nor a file. "
            + suggest(str(district), builtin.DISTRICTS)
        )
    return read_district_file(district)


def merged(stored: Options, given: Options) -> Options:
    """A district file's options under those given beside it, with `practice` spelt out."""
    if given.get("practice") is True:  # it stands for options that are given, so it wins too
        given = declared.PRACTICE_OPTIONS | given
    set_aside = {key for name in given for key in _REPLACES.get(name, ())}
    options = {key: value for key, value in stored.items() if key not in set_aside} | given
    for key, by_name in (("costs", values.prices), ("pay", values.rates)):
        if key in stored and key in given:
            options[key] = by_name(stored[key]) | by_name(given[key])
    if "layout" in stored and "layout" in given:  # each is for one kind of table
        options["layout"] = [*layout_paths(given["layout"]), *layout_paths(stored["layout"])]
    if values.flag("practice", options.get("practice", False)):
        options = declared.PRACTICE_OPTIONS | options
    return options


def _build(options: Options) -> District:
    planning = _planning(options)
    options = {"keep_days_off": planning.cycle is not None} | options
    simple: Options = {
        option.name: option.check(option.name, options[option.name])
        for option in declared.OPTIONS
        if option.check and option.name in options
    }
    rules = values.rules(options.get("rules", "paper"))
    disruption, recorded = values.disruption(options.get("disruption", "none"))
    _check_together(options, recorded)
    zone = values.time_zone(options.get("time_zone"))
    places = geography.stated_places(options)
    order = options.get("date_order")
    start = values.as_date("start", options["start"], order) if "start" in options else None
    days = limits.whole("days", options["days"], 1, limits.MAX_DAYS) if "days" in options else None
    trips = None
    model = None
    if "trips" in options:
        trips, horizon = own_files.trips(
            options,
            cities=places.cities,
            links=places.links,
            start=start,
            days=days,
            rules=rules,
            recorded=recorded,
        )
        values.cities(trips.cities)
        network = geography.network_of(options, places, trips)
    else:
        network, model = geography.stated_demand(options, places)
        first = to_minute(start or builtin.FIRST_DAY) + rules.day_start_hour * HOUR
        horizon = Horizon(first, days or builtin.DAYS)
    caps = options.get("engineers")
    crew = own_files.crew(options, network)
    clock = Clock.at(zone, horizon.start)
    return District(
        name=str(options.get("name", _default_name(options))),
        network=network,
        horizon=horizon,
        rules=rules,
        disruption=disruption,
        recorded=recorded,
        absences=own_files.absences(options, crew),
        planning=planning,
        engineers=None if caps is None else values.engineers(caps, network.cities),
        crew=tuple(person for person in crew if person.board == "pool"),
        extra_crew=tuple(person for person in crew if person.board == "extra"),
        extra_board=_extra_board(options, network.cities, crew),
        trips=trips,
        model=model,
        clock=clock,
        changes=own_files.changes(options),
        log=own_files.log(options, clock),
        now=_now(options, clock, horizon),
        **simple,
    )


def _planning(options: Options) -> PlanningRules:
    keys = ("whole_days_off", "max_days_in_a_row", "min_days_off", "uncovered_weight")
    return PlanningRules(
        window_hours=options.get("window", PlanningRules.window_hours),
        cycle=values.cycle(options.get("cycle", "none")),
        **{key: options[key] for key in keys if key in options},
    )


def _extra_board(
    options: Options, cities: tuple[str, ...], crew: tuple[Person, ...]
) -> tuple[int, ...] | int | None:
    if values.usual_key(options.get("extra_board", "endless")) == "endless":
        return None
    if any(person.board == "extra" for person in crew):
        raise InputError("crew names the extra engineers, so leave extra_board out.")
    return values.engineers(options["extra_board"], cities, "extra_board", least=0)


def _now(options: Options, clock: Clock, horizon: Horizon) -> int | None:
    if "now" not in options:
        return None
    now = values.as_minute("now", options["now"], clock, options.get("date_order"))
    if not horizon.start - _MOST_BEFORE_START <= now < horizon.end:
        raise InputError(
            f"now is {clock.iso(now)}, but the trips run from {clock.iso(horizon.start)} to "
            f"{clock.iso(horizon.end)}. Correct it, give trips of those days, or set --start."
        )
    return now


def _check_together(options: Options, recorded: bool) -> None:
    if "crew" in options and "engineers" in options:
        raise InputError("crew names the people to plan for, so leave engineers out.")
    if "absences" in options and not recorded:
        raise InputError("absences are used only with --disruption recorded. Add that option.")
    if recorded and not {"trips", "absences"} & options.keys():
        raise InputError(
            "disruption recorded needs your records: --trips with actual times, or --absences. "
            "To draw lateness and absence, use --disruption typical."
        )


def _default_name(options: Options) -> str:
    if isinstance(options.get("trips"), Trips):
        return "own trips"
    if "trips" in options:
        return Path(options["trips"]).stem
    return "own lanes" if "lanes" in options else options.get("district", "two-city")
