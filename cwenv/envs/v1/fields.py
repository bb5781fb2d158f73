"""The observation's fields, and what actions stand for. docs/environments.md has more."""

from collections import namedtuple
from typing import Any

import numpy as np

from cwenv.board.state.known import FIRST_ENGINEER
from cwenv.support.clock import DAY, HOUR, WEEK
from cwenv.support.records import Array

DEFAULT_CANDIDATES = 8
DEFAULT_LINEUP_ROWS = 6
NO_ACTION = -1  # on the Board, which takes it as any illegal one

_FLAG = 1
_HALF_DAY = 12 * HOUR
_PER_MILLE = 1000

# Each field, and the amount that shows as 1. Times are in minutes.
_DECISION = {
    "dispatch": _FLAG,
    "returning": _FLAG,
    "position": _FLAG,
    "fifo_acts": _FLAG,
    "options": 16,
    "length": DAY,
    "van": _HALF_DAY,
    "able": 4,
    "given": _FLAG,
    "backed": _FLAG,
    "trips_leaving": 12,
    "trips_arriving": 12,
    "short_leaving": 3,
    "short_arriving": 3,
    "cover_leaving": 4 * DAY,
    "cover_arriving": 4 * DAY,
    "time_of_day": DAY,
    "day_of_week": WEEK,
    "horizon_left": 3 * DAY,
    "period_left": WEEK,
    "max_delay": 8 * HOUR,
    "van_home": _FLAG,
    "van_out": _FLAG,
    "keep_days_off": _FLAG,
    "disrupted": _FLAG,
    "monthly": _FLAG,
    "delay_price": _PER_MILLE,
    "van_price": _PER_MILLE,
    "held_price": _PER_MILLE,
    "relief_price": _PER_MILLE,
}
_CANDIDATE = {
    "present": _FLAG,
    "delay": 8 * HOUR,
    "away": _FLAG,
    "sent_out": _FLAG,
    "trips": 4,
    "alone": 2,
    "one_other": 2,
    "two_others": 3,
    "unbacked": 2,
    "by_van": 2,
    "window_lost": DAY,
    "scarce_lost": _HALF_DAY,
    "back_window": 6 * HOUR,
    "back_scarce": 6 * HOUR,
    "back_trips": 2,
    "back_alone": _FLAG,
    "back_unbacked": _FLAG,
    "rested_in": 3 * DAY,
    "break_in": 3 * DAY,
    "duty_left": 6 * HOUR,
    "hours_left": 2 * DAY,
    "limbo_left": 8 * HOUR,
    "streak": 7,
}
_TRIP = {
    "present": _FLAG,
    "leaving": _FLAG,
    "same_link": _FLAG,
    "departs_in": DAY,
    "length": DAY,
    "able": 4,
    "given": _FLAG,
    "by_van": _FLAG,
}

V1_FIELDS = {"decision": tuple(_DECISION), "candidates": tuple(_CANDIDATE), "lineup": tuple(_TRIP)}
DECISION_SIZE = len(_DECISION)
CANDIDATE_SIZE = len(_CANDIDATE)
TRIP_SIZE = len(_TRIP)


def _placed(name: str, units: dict[str, int]) -> Any:
    """Each field's place and scale by name, in a form that compiled code takes as constants."""
    pairs = [(place, np.float32(1 / unit)) for place, unit in enumerate(units.values())]
    return namedtuple(name, units)(*pairs)


D = _placed("DecisionFields", _DECISION)
C = _placed("CandidateFields", _CANDIDATE)
T = _placed("TripFields", _TRIP)


def shapes(candidates: int, lineup_rows: int) -> dict[str, tuple[int, ...]]:
    """The parts of an observation, in order."""
    return {
        "decision": (DECISION_SIZE,),
        "candidates": (candidates, CANDIDATE_SIZE),
        "lineup": (lineup_rows, TRIP_SIZE),
    }


def board_action(offered: Array, action: int) -> int:
    """The Board's action that one stands for. `offered` has the roster number of each candidate."""
    row = action - FIRST_ENGINEER
    if 0 <= action < FIRST_ENGINEER:
        return action
    if 0 <= row < len(offered) and offered[row] >= 0:
        return FIRST_ENGINEER + offered[row]
    return NO_ACTION
