"""The planning rules: which windows and days a planner may give an engineer."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from cwenv.model.planning import FORTNIGHT, Cycle, PlanningRules

ROSTER_DAYS = FORTNIGHT  # of a roster with no cycle

Days = NDArray[np.bool_]

# Row n is the fortnight whose day d is on if bit d of n is set.
EVERY_PATTERN: Days = (np.arange(2**ROSTER_DAYS)[:, None] >> np.arange(ROSTER_DAYS)) & 1 == 1


class Carry(NamedTuple):
    """What an engineer brings from the previous roster. Hours count from the start of the day."""

    worked: int = 0  # days on in a row at its end
    spills_in: bool = False  # whether its last window runs into the first day
    free_from: int = 0  # on the first day, no window may open before this hour
    turn: int | None = None  # the row of `turns` that continues their cycle
    hour: int | None = None  # when their windows opened

    def at(self, hour: int) -> "Carry":
        """Just what limits the days of a window that opens at this hour."""
        return Carry(self.worked, self.spills_in, 24 * (hour < self.free_from), self.turn)


@cache
def turns(cycle: Cycle) -> Days:
    """Every turn of a cycle. In row n, the break begins on day n."""
    day = np.arange(cycle.days)
    return np.asarray((day - day[:, None]) % cycle.days >= cycle.off)


def turn_of(days: Days, cycle: Cycle) -> int | None:
    """The turn of the cycle that these days make when they repeat, if they make one."""
    span = math.lcm(len(days), cycle.days)
    same = np.tile(turns(cycle), span // cycle.days) == np.tile(days, span // len(days))
    found = np.flatnonzero(same.all(1))
    return int(found[0]) if len(found) else None


def too_long_a_run(days: Days, limit: int) -> Days:
    """For each row, whether it has more than `limit` days on in a row."""
    if days.shape[-1] <= limit:
        return np.zeros(days.shape[:-1], bool)
    return np.asarray(sliding_window_view(days, limit + 1, axis=-1).all(-1).any(-1))


def too_few_days_off(touched: Days, fewest: int) -> Days:
    """For each row, whether a whole week of it has fewer than `fewest` days untouched."""
    weeks = touched.shape[-1] // 7
    by_week = touched[..., : weeks * 7].reshape(*touched.shape[:-1], weeks, 7)
    return np.asarray((by_week.sum(-1) > 7 - fewest).any(-1))


@cache
def allowed(rules: PlanningRules, spills: bool, cyclic: bool, carry: Carry) -> Days:
    """For each row of EVERY_PATTERN, whether the fortnight's rules allow it."""
    days = np.tile(EVERY_PATTERN, 2 if cyclic else 1)
    before = np.ones((len(days), min(carry.worked, rules.max_days_in_a_row)), bool)
    touched = days.copy()
    if spills:
        touched[:, 1:] |= days[:, :-1]
    touched[:, 0] |= carry.spills_in and rules.whole_days_off
    return ~(
        too_long_a_run(np.hstack([before, days]), rules.max_days_in_a_row)
        | too_few_days_off(touched, rules.min_days_off)
        | (days[:, 0] & (carry.free_from > 0))
    )


@cache
def fullest(rules: PlanningRules, spills: bool, cyclic: bool, carry: Carry) -> Days:
    """The allowed patterns to which no day can be added. With a cycle, the allowed turns."""
    if rules.cycle:
        return _allowed_turns(rules.cycle, carry)
    legal = allowed(rules, spills, cyclic, carry)
    one_more = np.arange(len(legal))[:, None] | 1 << np.arange(ROSTER_DAYS)
    return EVERY_PATTERN[legal & ~(legal[one_more] & ~EVERY_PATTERN).any(1)]


def _allowed_turns(cycle: Cycle, carry: Carry) -> Days:
    days = turns(cycle)
    if carry.turn is not None:
        days = days[carry.turn, None]
    first_run = days.argmin(1)
    longest = 0 if carry.free_from else max(cycle.on - carry.worked, 0)
    return np.asarray(days[first_run <= longest])


def pattern_numbers(days: Days) -> NDArray[np.int64]:
    """Each pattern as a number, whose bit d is set if day d is on."""
    return days @ (1 << np.arange(days.shape[-1]))


def days_of(letters: str) -> Days:
    return np.frombuffer(letters.encode(), "S1") == b"W"


def letters_of(days: Days) -> str:
    return np.where(days, b"W", b"O").tobytes().decode()
