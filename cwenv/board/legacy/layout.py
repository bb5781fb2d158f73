"""The observation's fields, in order. docs/environments.md says what each one means."""

from collections import namedtuple
from typing import Any

from cwenv.support.clock import DAY, HOUR, WEEK

DECISION_FIELDS = (
    *("dispatch", "returning", "city", "toward", "length", "van"),
    *("time_of_day", "day_of_week", "horizon_left", "period_left"),
    *("max_delay", "van_home", "rest", "notice", "away_notice", "max_hold", "lineup"),
    *("total", "limbo", "limbo_after"),
)
ENGINEER_FIELDS = (
    *("candidate", "delay", "home", "city", "on_call", "outbound", "held", "homeward"),
    *("arrival", "rest_left", "waited"),
    *("window_in", "window_length", "on_0", "on_1", "on_2", "on_3"),
    *("hours_left", "limbo_left", "streak"),
)
DAYS_AHEAD = 4  # the fields on_0 to on_3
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
SHORT, LONG, DELAY, MONTH = DAY, 3 * DAY, 8 * HOUR, 31 * DAY


def units(cities: int, lineup: int, total: int, limbo: int, streak_limit: int) -> dict[str, int]:
    """What 1.0 stands for in each field. The others are flags."""
    return {
        field: unit
        for fields, unit in (
            ("city toward home origin destination", cities - 1),
            ("length van rest notice away_notice max_hold", SHORT),
            ("arrival waited window_in window_length", SHORT),
            ("horizon_left lineup limbo limbo_after rest_left", LONG),
            ("max_delay delay", DELAY),
            ("time_of_day", DAY),
            ("day_of_week period_left", WEEK),
            ("total", MONTH),
            ("departs_in", lineup),
            ("hours_left", total),
            ("limbo_left", limbo),
            ("streak", streak_limit + 1),
        )
        for field in fields.split()
    }


def lineup_rows(engineers: int) -> int:
    """Busier districts have more engineers. The trips may not decide it: that would leak them."""
    return max(16, engineers)


def shapes(engineers: int, rows: int) -> dict[str, tuple[int, ...]]:
    """The parts of an observation, in order."""
    return {
        "decision": (DECISION_SIZE,),
        "engineers": (engineers, ENGINEER_SIZE),
        "lineup": (rows, LINEUP_SIZE),
    }
