"""From a district, a roster and trips to the engine's arrays."""

import numpy as np

from cwenv.board.state import BOARD, DAYS_AFTER, DAYS_BEFORE, ENGINEER, NOBODY, TRIP, Array
from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.model.trips import Trips
from cwenv.support.clock import DAY, HOUR, iso, minutes
from cwenv.support.errors import InputError, suggest

_MINUTES_OF_RULE = {
    "max_trip": "max_trip_hours",
    "rest": "rest_hours",
    "total": "total_hours",
    "limbo": "limbo_hours",
    "limbo_after": "limbo_after_hours",
    "streak_gap": "streak_gap_hours",
    "long_rest": "long_rest_hours",
    "seventh_rest": "seventh_rest_hours",
    "notice": "notice_hours",
    "away_notice": "away_notice_hours",
    "max_hold": "max_hold_hours",
    "lineup": "lineup_hours",
}
_LONGEST_TRIP = 2**24  # any longer is barred all the same, and would overflow


def pack_board(district: District) -> Array:
    """An array of one board."""
    rules = district.rules
    values = {field: minutes(getattr(rules, rule)) for field, rule in _MINUTES_OF_RULE.items()}
    values.update(
        epoch=district.horizon.start,
        end=district.horizon.days * DAY,
        cities=len(district.cities),
        max_delay=district.max_delay * HOUR,
        van_home=district.van_home,
        streak_limit=rules.streak_limit,
        monthly=rules.period == "month",
        streak_by_gaps=rules.streak_by == "gaps",
        vans_count=rules.vans_count,
        limbo_extends_rest=rules.limbo_extends_rest,
        held_van_is_seventh=rules.held_van_is_seventh,
    )
    return np.array([tuple(values.get(name, 0) for name in BOARD.names or ())], BOARD)


def pack_crew(district: District, roster: Roster) -> tuple[Array, Array]:
    """The crew, and their days."""
    horizon = district.horizon
    start, span = horizon.start - DAYS_BEFORE * DAY, DAYS_BEFORE + horizon.days + DAYS_AFTER + 1
    rows: list[tuple[int, ...]] = []
    days = []
    for engineer in roster:
        if engineer.home not in district.cities:
            raise InputError(
                f"Engineer {engineer.name!r} lives in {engineer.home!r}, which is not in the "
                f"district. {suggest(engineer.home, district.cities)}"
            )
        served, opens = divmod(start - engineer.first_opening(district.rules.day_start_hour), DAY)
        home = district.cities.index(engineer.home)
        rows.append(
            (home, start - opens - horizon.start, engineer.window_minutes, len(rows) * span)
        )
        early = min(max(-served, 0), span)
        turn = (served + early) % len(engineer.days)
        days.append(
            "O" * early + (engineer.days * (span // len(engineer.days) + 2))[turn:][: span - early]
        )
    crew = np.zeros(len(roster), ENGINEER)
    columns = np.array(rows, np.int64).reshape(-1, 4).T
    for name, column in zip(("home", "first_opening", "window", "days_at"), columns, strict=True):
        crew[name] = column
    crew["last_day"] = span - 1
    return crew, (np.frombuffer("".join(days).encode(), np.uint8) == ord("W")).view(np.uint8)


def pack_trips(district: District, trips: Trips) -> Array:
    horizon = district.horizon
    if trips.cities != district.cities:
        raise InputError(
            f"The trips run between {', '.join(trips.cities)}, "
            f"but the district's line is {', '.join(district.cities)}."
        )
    outside = (trips.departure < horizon.start) | (trips.departure >= horizon.end)
    if outside.any():
        raise InputError(
            f"Trip {trips.ids[int(outside.argmax())]!r} departs outside the horizon, "
            f"{iso(horizon.start)} to {iso(horizon.end)}. Set start and days to hold it."
        )
    packed = np.zeros(len(trips), TRIP)
    packed["origin"] = trips.origin
    packed["destination"] = trips.destination
    packed["departure"] = trips.departure - horizon.start
    packed["length"] = np.minimum(trips.arrival - trips.departure, _LONGEST_TRIP)
    packed["van"] = np.array(district.van_minutes)[np.minimum(trips.origin, trips.destination)]
    packed["engineer"] = NOBODY
    return packed
