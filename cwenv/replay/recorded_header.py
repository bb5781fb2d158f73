"""A Board's episode as a replay's first line."""

from dataclasses import asdict
from typing import Any

import numpy as np

from cwenv.board.board import Board, whole_state
from cwenv.district import District
from cwenv.model.calendar import LEAVE, SICK, beginnings
from cwenv.model.disruption import TYPICAL
from cwenv.model.trips import EXTRA, STATUS_WORDS
from cwenv.replay.schema import FARTHEST, FORMAT, VERSION
from cwenv.support.clock import iso


def header_of(board: Board, about: dict[str, Any]) -> dict[str, Any]:
    """Ask before its first event."""
    district = board.district
    cities = {city: number for number, city in enumerate(district.cities)}
    numbers = {engineer.name: number for number, engineer in enumerate(board.everyone)}
    extras = len(board.everyone) - len(board.roster)
    starts_at = district.starts_at
    trips = whole_state(board).trips[0]
    return {
        "format": FORMAT,
        "version": VERSION,
        "about": about,
        "start": iso(district.horizon.start),
        "days": district.horizon.days,
        "cities": list(cities),
        "links": [list(link) for link in district.network.links],
        "van_minutes": list(district.network.van_minutes),
        "rules": asdict(district.rules),
        "max_delay": district.max_delay,
        "van_home": district.van_home,
        "van_out": district.van_out,
        "keep_days_off": district.keep_days_off,
        "cycle": str(district.planning.cycle) if district.planning.cycle else None,
        "disruption": _disruption(district),
        "prices": asdict(district.prices),
        "engineers": [
            {
                "name": engineer.name,
                "home": cities[engineer.home],
                "first_day": engineer.first_day.isoformat(),
                "window_start": int(engineer.window_start),
                "window_minutes": int(engineer.window_minutes),
                "days": engineer.days,
                "qualified": [cities[city] for city in engineer.qualified],
            }
            for engineer in board.everyone
        ],
        "trips": {
            "id": list(board.trips.ids),
            "origin": trips["origin"].tolist(),
            "destination": trips["destination"].tolist(),
            "departure": trips["departure"].tolist(),
            "arrival": np.minimum(trips["departure"] + trips["length"], FARTHEST).tolist(),
        },
        "actuals": _actuals(board) if district.disrupted else None,
        "absences": _absences(board),
        "time_zone": district.clock.zone,
        "changes": [
            {
                "engineer": numbers[change.engineer],
                "date": change.date.isoformat(),
                "window_start": change.window_start,
                "window_minutes": change.window_minutes,
            }
            for change in board.everyone.changes
            if change.engineer in numbers
        ],
        "starts_at": None if starts_at is None else starts_at - district.horizon.start,
        "earlier_trips": [] if starts_at is None else _earlier_trips(board),
        "extra_engineers": extras if district.has_extra_board else None,
        "in_turn": district.in_turn,
        "pay": district.pay and asdict(district.pay),
    }


def _earlier_trips(board: Board) -> list[int]:
    """Those that are neither in the queue nor still to join it."""
    whole = whole_state(board)
    trips = whole.trips[0]
    progress = whole.progress[0]
    unheard_of = (trips["status"] == EXTRA) & (trips["known_at"] >= whole.boards["starts_at"][0])
    to_come = unheard_of & ~trips["logged"]
    to_come[whole.queues[0, progress["first"] : progress["trips"]]["number"]] = True
    return np.flatnonzero(~to_come).tolist()


def _disruption(district: District) -> str | None:
    if district.recorded:
        return "recorded"
    if district.disruption is None:
        return None
    return "typical" if district.disruption == TYPICAL else "stated"


def _actuals(board: Board) -> dict[str, list[Any]]:
    trips = whole_state(board).trips[0]
    arrival = trips["actual_departure"] + trips["actual_length"]
    return {
        "departure": trips["actual_departure"].tolist(),
        "arrival": np.minimum(arrival, FARTHEST).tolist(),
        "status": [STATUS_WORDS[status] for status in trips["status"].tolist()],
        "known_at": trips["known_at"].tolist(),
    }


def _absences(board: Board) -> list[dict[str, Any]]:
    """Leave in runs of days, and sickness day by day, as it is learned."""
    whole = whole_state(board)
    table = whole.absences[0]
    if not table.any():
        return []
    crew = whole.crews[0]
    begins = beginnings(crew["first_opening"], whole.days[0].reshape(len(crew), -1))
    notice = int(whole.boards["sickness_notice"][0])
    found: list[dict[str, Any]] = []
    for entry in np.flatnonzero(table).tolist():
        number, day = divmod(entry, begins.shape[1])
        if day and table[entry] == table[entry - 1] == LEAVE:
            found[-1]["days"] += 1
            continue
        start = int(begins[number, day])
        sick = table[entry] == SICK
        found.append(
            {
                "engineer": number,
                "start": start,
                "days": 1,
                "kind": "sick" if sick else "leave",
                "known_at": start - notice if sick else None,
            }
        )
    return found
