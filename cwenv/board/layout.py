"""The observation's fields, in order. docs/environments.md says what each one means."""

from collections import namedtuple
from typing import Any

from cwenv.clock import DAY, HOUR

DECISION_FIELDS = (
    *("dispatch", "returning", "city", "toward", "length", "van"),
    *("time_of_day", "day_of_week", "horizon_left"),
    *("max_delay", "van_home", "rest", "notice", "away_notice", "max_hold", "lineup"),
)
ENGINEER_FIELDS = (
    *("candidate", "delay", "home", "city", "on_call", "outbound", "held", "homeward"),
    *("arrival", "rest_left", "waited"),
    *("window_in", "window_length", "on_0", "on_1", "on_2", "on_3"),
    *("hours_left", "limbo_left", "streak"),
)
LINEUP_FIELDS = ("present", "departs_in", "origin", "destination", "length", "van")
DECISION_SIZE, ENGINEER_SIZE, LINEUP_SIZE = map(
    len, (DECISION_FIELDS, ENGINEER_FIELDS, LINEUP_FIELDS)
)

# Each field's place by name, in a form that compiled code takes as constants.
_Decision = namedtuple("_Decision", DECISION_FIELDS)  # type: ignore[misc]
_Engineer = namedtuple("_Engineer", ENGINEER_FIELDS)  # type: ignore[misc]
_Lineup = namedtuple("_Lineup", LINEUP_FIELDS)  # type: ignore[misc]
D: Any = _Decision(*range(DECISION_SIZE))
E: Any = _Engineer(*range(ENGINEER_SIZE))
L: Any = _Lineup(*range(LINEUP_SIZE))

# The minutes that 1.0 stands for.
SHORT, LONG, DELAY = DAY, 3 * DAY, 8 * HOUR


def lineup_rows(engineers: int) -> int:
    """Busier districts have more engineers. The trips may not decide it: that would leak them."""
    return max(16, engineers)


def observation_size(engineers: int, rows: int) -> int:
    return DECISION_SIZE + engineers * ENGINEER_SIZE + rows * LINEUP_SIZE
