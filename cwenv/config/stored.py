"""A district as JSON that is complete in itself, so that results can be rerun anywhere.

A key that is missing has its default. So an option that is added later never spoils an old file.
"""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from cwenv.config import options as declared
from cwenv.config.loading import load_district
from cwenv.config.values import as_date, as_minute
from cwenv.demand.model import History, Lane, Rhythm
from cwenv.district import District
from cwenv.model.crew import Person
from cwenv.model.disruption import Absence, DatedAbsence
from cwenv.model.log import LogRow
from cwenv.model.roster import Change
from cwenv.model.trips import NOT_GIVEN, Actuals, Trips
from cwenv.support import limits
from cwenv.support.clock import DAY, Clock, Horizon

# Every release has written these, in this order. Others are written only where they are in use.
_FIRST_KEYS = (
    *("name", "cities", "max_delay", "van_home", "engineers", "beta", "weekly_load"),
    *("whole_days_off", "max_days_in_a_row", "min_days_off", "uncovered_weight"),
    *("window", "van_hours", "rules"),
)


def district_json(district: District) -> dict[str, Any]:
    settings = declared.settings_of(district)
    model = district.model
    stored = {
        **{key: settings[key] for key in _FIRST_KEYS},
        **_days_json(district.horizon, district.trips),
        "lanes": [asdict(lane) for lane in model.lanes] if isinstance(model, Rhythm) else None,
        "history": _days_json(model.horizon, model.trips) if isinstance(model, History) else None,
    }
    for option in declared.OPTIONS:
        if settings.get(option.name, option.default) != option.default:
            stored.setdefault(option.name, settings[option.name])
    if district.planning.cycle:
        stored["keep_days_off"] = district.keep_days_off
    if people := district.crew + district.extra_crew:
        stored["crew"] = [_person_json(person) for person in people]
        stored["engineers"] = None
    if district.changes:
        stored["changes"] = [change_json(change) for change in district.changes]
    if district.log is not None:
        stored["log"] = [list(row._replace(rows=())) for row in district.log.rows]
    if district.recorded:
        stored["absences"] = [_absence_json(absence) for absence in district.absences]
    return stored


def district_from_json(stored: dict[str, Any]) -> District:
    """Every value goes through `load_district`, which checks it."""
    options = _options(stored)

    def horizon_of(days: dict[str, Any]) -> Horizon:
        return load_district(start=days["start"], days=days["days"], rules=stored["rules"]).horizon

    def load(days: dict[str, Any], **demand: Any) -> District:
        return load_district(start=days["start"], days=days["days"], **options | demand)

    def trips_of(days: dict[str, Any]) -> Trips:
        return _trips(days["trips"], stored["cities"], horizon_of(days).start)

    if stored["lanes"] is not None:
        district = load(stored, lanes=[Lane(**lane) for lane in stored["lanes"]])
    elif (history := stored["history"]) is not None:
        past = load(history, trips=trips_of(history), now=None)
        horizon = horizon_of(stored)
        clock = Clock.at(past.clock.zone, horizon.start)
        now = as_minute("now", stored["now"], clock) if "now" in stored else None
        district = replace(
            past, horizon=horizon, trips=None, model=past.demand, clock=clock, now=now
        )
    else:
        return load(stored, trips=trips_of(stored))
    if stored["trips"] is None:
        return district
    return replace(district, trips=load(stored, trips=trips_of(stored)).trips)


def _options(stored: dict[str, Any]) -> dict[str, Any]:
    """A stored district holds values alone, so none may be taken for the name of a file."""
    options = {key: stored[key] for key in _FIRST_KEYS}
    for option in declared.OPTIONS:
        if (option.stored or option.check) and option.name in stored:
            options[option.name] = stored[option.name]
    for key in ("links", "van_hours"):
        if isinstance(options.get(key), str):
            raise ValueError(f"its {key} must be a list")
    if "crew" in stored:
        options["crew"] = [_person(person) for person in stored["crew"]]
    if "absences" in stored:
        options["absences"] = [_absence(*absence) for absence in stored["absences"]]
    if "changes" in stored:
        options["changes"] = [change_from_json(*change) for change in stored["changes"]]
    if "log" in stored:
        options["log"] = [LogRow(*row)._replace(rows=()) for row in stored["log"]]
    return options


def change_json(change: Change) -> list[object]:
    return [change.engineer, change.date.isoformat(), change.window_start, change.window_minutes]


def change_from_json(name: str, day: str, window_start: int | None, minutes: int) -> Change:
    return Change(str(name), as_date("A change's date", day), window_start, minutes)


def _absence_json(absence: Absence) -> list[str]:
    return [*map(str, absence), *["by date"] * isinstance(absence, DatedAbsence)]


def _absence(name: str, first: str, last: str, kind: Any, by_date: str = "") -> Absence:
    days = as_date("first_day", first), as_date("last_day", last)
    return (DatedAbsence if by_date else Absence)(str(name), *days, kind)


def _person_json(person: Person) -> dict[str, Any]:
    return {
        key: value for key, value in asdict(person).items() if (key, value) != ("board", "pool")
    }


def _person(stored: dict[str, Any]) -> Person:
    lists: dict[str, Any] = {key: tuple(stored[key]) for key in ("qualified", "prefers_off")}
    return Person(**stored | lists)


def _days_json(horizon: Horizon, trips: Trips | None) -> dict[str, Any]:
    columns = None if trips is None else _trips_json(trips, horizon.start)
    return {"start": horizon.first_day.isoformat(), "days": horizon.days, "trips": columns}


def _trips_json(trips: Trips, start: int) -> dict[str, Any]:
    columns = {
        "id": list(trips.ids),
        "origin": trips.origin.tolist(),
        "destination": trips.destination.tolist(),
        "departure": (trips.departure - start).tolist(),
        "arrival": (trips.arrival - start).tolist(),
    }
    if actual := trips.actuals:
        columns["actual_departure"] = (actual.departure - start).tolist()
        columns["actual_arrival"] = (actual.arrival - start).tolist()
        columns["status"] = actual.status.tolist()
        columns["known_at"] = [
            None if minute == NOT_GIVEN else minute - start for minute in actual.known_at.tolist()
        ]
    return columns


def _trips(columns: dict[str, Any], cities: list[str], start: int) -> Trips:
    def times(key: str) -> np.ndarray:
        minutes = np.array([minute or 0 for minute in columns[key]], np.int64)
        limits.number("A trip's minute", int(np.abs(minutes).max()), 0, 2 * limits.MAX_DAYS * DAY)
        return minutes + start

    actuals = None
    if "status" in columns:
        given = [minute is not None for minute in columns["known_at"]]
        actuals = Actuals(
            times("actual_departure"),
            times("actual_arrival"),
            columns["status"],
            np.where(given, times("known_at"), NOT_GIVEN),
        )
    return Trips(
        cities,
        columns["origin"],
        columns["destination"],
        times("departure"),
        times("arrival"),
        [str(one) for one in columns["id"]],
        actuals=actuals,
    )
