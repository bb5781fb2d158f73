"""A district as JSON that is complete in itself, so that results can be rerun anywhere."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from cwenv.config.loading import PLANNING_KEYS, load_district
from cwenv.demand.model import History, Lane, Rhythm
from cwenv.district import District
from cwenv.model.trips import Trips
from cwenv.support import limits
from cwenv.support.clock import DAY, HOUR, Horizon

_OPTIONS = ("name", "cities", "max_delay", "van_home", "engineers", "beta", "weekly_load")


def district_json(district: District) -> dict[str, Any]:
    model = district.model
    return {
        **{key: getattr(district, key) for key in _OPTIONS},
        **{key: getattr(district.planning, key) for key in PLANNING_KEYS},
        "window": district.planning.window_hours,
        "van_hours": [minutes / HOUR for minutes in district.van_minutes],
        "rules": asdict(district.rules),
        **_days_json(district.horizon, district.trips),
        "lanes": [asdict(lane) for lane in model.lanes] if isinstance(model, Rhythm) else None,
        "history": _days_json(model.horizon, model.trips) if isinstance(model, History) else None,
    }


def district_from_json(stored: dict[str, Any]) -> District:
    """Every value goes through `load_district`, which checks it."""
    options = {
        key: stored[key] for key in (*_OPTIONS, *PLANNING_KEYS, "window", "van_hours", "rules")
    }

    def horizon_of(days: dict[str, Any]) -> Horizon:
        return load_district(start=days["start"], days=days["days"], rules=stored["rules"]).horizon

    def load(days: dict[str, Any], **demand: Any) -> District:
        return load_district(start=days["start"], days=days["days"], **options | demand)

    def trips_of(days: dict[str, Any]) -> Trips:
        return _trips(days["trips"], stored["cities"], horizon_of(days).start)

    if stored["lanes"] is not None:
        district = load(stored, lanes=[Lane(**lane) for lane in stored["lanes"]])
    elif (history := stored["history"]) is not None:
        past = load(history, trips=trips_of(history))
        district = replace(past, horizon=horizon_of(stored), trips=None, model=past.demand)
    else:
        return load(stored, trips=trips_of(stored))
    if stored["trips"] is None:
        return district
    return replace(district, trips=load(stored, trips=trips_of(stored)).trips)


def _days_json(horizon: Horizon, trips: Trips | None) -> dict[str, Any]:
    columns = None
    if trips is not None:
        columns = {
            "id": list(trips.ids),
            "origin": trips.origin.tolist(),
            "destination": trips.destination.tolist(),
            "departure": (trips.departure - horizon.start).tolist(),
            "arrival": (trips.arrival - horizon.start).tolist(),
        }
    return {"start": horizon.first_day.isoformat(), "days": horizon.days, "trips": columns}


def _trips(columns: dict[str, Any], cities: list[str], start: int) -> Trips:
    times = np.array([columns["departure"], columns["arrival"]], np.int64)
    limits.number("A trip's minute", int(np.abs(times).max()), 0, 2 * limits.MAX_DAYS * DAY)
    departure, arrival = times + start
    ids = [str(one) for one in columns["id"]]
    return Trips(cities, columns["origin"], columns["destination"], departure, arrival, ids)
