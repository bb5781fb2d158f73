"""The fields of `observation="raw"`. docs/environments.md says what each one means."""

from collections import namedtuple
from typing import Any

import numpy as np

from cwenv.support.clock import DAY, HOUR, WEEK
from cwenv.support.records import Array

DEFAULT_CREW_ROWS = 28
DEFAULT_LINEUP_ROWS = 12
WHOLE_PRICE = 2**16  # that of an uncovered trip

# Each field, and the amount that shows as 1. Times are in minutes.
_DECISION = {
    **dict.fromkeys(("dispatch", "returning", "position"), 1),
    "options": 16,
    "departs_in": DAY,
    "length": DAY,
    "van": 12 * HOUR,
    "time_of_day": DAY,
    "day_of_week": WEEK,
    "horizon_left": 3 * DAY,
    "period_left": WEEK,
    "extra_fills": 1,
    "extra_delay": 8 * HOUR,
    "extras_here": 4,
    "extras_there": 4,
    "max_delay": 8 * HOUR,
    **dict.fromkeys(("van_home", "van_out", "keep_days_off", "disrupted", "monthly"), 1),
    **dict.fromkeys(("extra_board", "in_turn"), 1),
    **dict.fromkeys(("delay_price", "van_price", "held_price", "relief_price"), WHOLE_PRICE),
    **dict.fromkeys(("run_around_price", "day_off_price"), WHOLE_PRICE),
    "unfilled_price": 8 * WHOLE_PRICE,
}
_ENGINEER = {
    **dict.fromkeys(("present", "lives_here", "on_link", "outbound", "held", "homeward"), 1),
    "free_in": DAY,
    "waited": DAY,
    "window_left": 12 * HOUR,
    "window_in": 2 * DAY,
    "day_off_in": 2 * DAY,
    "hours_left": 2 * DAY,
    "limbo_left": 8 * HOUR,
    "streak": 7,
}
_CANDIDATE = _ENGINEER | {"delay": 8 * HOUR}
_TRIP = {"present": 1, "leaving": 1, "same_link": 1, "departs_in": DAY, "length": DAY}
_PARTS = {"decision": _DECISION, "candidates": _CANDIDATE, "crew": _ENGINEER, "lineup": _TRIP}

RAW_FIELDS = {part: tuple(units) for part, units in _PARTS.items()}
DECISION_SIZE, CANDIDATE_SIZE, ENGINEER_SIZE, TRIP_SIZE = map(len, _PARTS.values())


def _placed(name: str, units: dict[str, int]) -> Any:
    """Each field's place by name, in a form that compiled code takes as constants."""
    return namedtuple(name, units)(*range(len(units)))


D = _placed("RawDecision", _DECISION)
E = _placed("RawEngineer", _CANDIDATE)
T = _placed("RawTrip", _TRIP)


def shapes(candidates: int, crew_rows: int, lineup_rows: int) -> dict[str, tuple[int, ...]]:
    """The parts of an observation, in order."""
    return {
        "decision": (DECISION_SIZE,),
        "candidates": (candidates, CANDIDATE_SIZE),
        "crew": (crew_rows, ENGINEER_SIZE),
        "lineup": (lineup_rows, TRIP_SIZE),
    }


def scales(parts: dict[str, tuple[int, ...]]) -> Array:
    """For each number of the flat observation. Rounded up, so that a whole unit is exactly 1."""
    units = [np.broadcast_to([*_PARTS[part].values()], parts[part]).ravel() for part in parts]
    return np.nextafter(1 / np.concatenate(units).astype(np.float32), np.float32(2))
