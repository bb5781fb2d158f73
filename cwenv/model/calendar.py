"""A roster written out day by day over one horizon, with its absences."""

from collections.abc import Iterable

import numpy as np

from cwenv.model.disruption import Absence
from cwenv.model.roster import Roster
from cwenv.support.clock import DAY, Horizon
from cwenv.support.records import Array, Int8, new_table

# Days are written out from this many before the horizon to this many after it, which is as far
# as any call or observation reaches, even for a train that runs early or late.
DAYS_BEFORE = 6
DAYS_AFTER = 20

BEFORE_ROSTER, DAY_ON, DAY_OFF = range(3)
PRESENT, LEAVE, SICK = range(3)
NO_BREAK_NEAR = 127


class Day:
    """The 24 h from when an engineer's window opens, or would have opened."""

    open: Int8  # 1 if the window opens, as far as is known
    rostered: Int8  # BEFORE_ROSTER, DAY_ON or DAY_OFF
    absent: Int8  # PRESENT, LEAVE or SICK, as far as is known
    break_in: Int8  # days until a kept break: 0 during one, and at most NO_BREAK_NEAR


def write_out(roster: Roster, horizon: Horizon, day_start_hour: int) -> tuple[Array, Array]:
    """When each engineer's first `Day` begins, from the horizon's start, and a row of days each."""
    start = horizon.start - DAYS_BEFORE * DAY
    span = DAYS_BEFORE + horizon.days + DAYS_AFTER + 1
    first_openings = []
    letters = []
    for engineer in roster:
        served, since_opening = divmod(start - engineer.first_opening(day_start_hour), DAY)
        first_openings.append(start - since_opening - horizon.start)
        early = min(max(-served, 0), span)
        turn = (served + early) % len(engineer.days)
        repeated = engineer.days * (span // len(engineer.days) + 2)
        letters.append("-" * early + repeated[turn : turn + span - early])
    written = np.frombuffer("".join(letters).encode(), "S1").reshape(len(roster), span)
    days = new_table(Day, len(roster), span)
    days["open"] = written == b"W"
    days["rostered"] = DAY_ON * days["open"] + DAY_OFF * (written == b"O")
    days["break_in"] = NO_BREAK_NEAR
    return np.array(first_openings, np.int64), days


def absence_table(
    absences: Iterable[Absence], roster: Roster, horizon: Horizon, first_openings: Array, span: int
) -> Array:
    """PRESENT, LEAVE or SICK for each `Day` of each engineer. Other names are passed over."""
    table = np.zeros((len(roster), span), np.int8)
    rows = {engineer.name: row for row, engineer in enumerate(roster)}
    # Leave is written last, since it is known first.
    for absence in sorted(absences, key=lambda one: one.kind == "leave"):
        if (row := rows.get(absence.engineer)) is None:
            continue
        day_zero = -(int(first_openings[row]) // DAY)
        first = day_zero + (absence.first_day - horizon.first_day).days
        end = day_zero + (absence.last_day - horizon.first_day).days + 1
        table[row, max(first, 0) : max(end, 0)] = LEAVE if absence.kind == "leave" else SICK
    return table
