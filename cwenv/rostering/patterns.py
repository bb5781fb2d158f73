"""The planning rules: which windows and days a planner may give an engineer."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from cwenv.model.planning import FORTNIGHT, PlanningRules

ROSTER_DAYS = FORTNIGHT

Days = NDArray[np.bool_]

# Row n is the fortnight whose day d is on if bit d of n is set.
EVERY_PATTERN: Days = (np.arange(2**ROSTER_DAYS)[:, None] >> np.arange(ROSTER_DAYS)) & 1 == 1


class Carry(NamedTuple):
    """What the previous roster leaves: days on in a row, and a window that runs into day one."""

    worked: int = 0
    spills_in: bool = False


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
    """For each row of EVERY_PATTERN, whether the rules allow it."""
    days = np.tile(EVERY_PATTERN, 2 if cyclic else 1)
    before = np.ones((len(days), min(carry.worked, rules.max_days_in_a_row)), bool)
    touched = days.copy()
    if spills:
        touched[:, 1:] |= days[:, :-1]
    touched[:, 0] |= carry.spills_in and rules.whole_days_off
    return ~(
        too_long_a_run(np.hstack([before, days]), rules.max_days_in_a_row)
        | too_few_days_off(touched, rules.min_days_off)
    )


@cache
def fullest(rules: PlanningRules, spills: bool, cyclic: bool, carry: Carry) -> Days:
    """The allowed patterns to which no day can be added."""
    legal = allowed(rules, spills, cyclic, carry)
    one_more = np.arange(len(legal))[:, None] | 1 << np.arange(ROSTER_DAYS)
    return EVERY_PATTERN[legal & ~(legal[one_more] & ~EVERY_PATTERN).any(1)]


def pattern_numbers(days: Days) -> NDArray[np.int64]:
    """Each pattern's row in EVERY_PATTERN."""
    return days @ (1 << np.arange(ROSTER_DAYS))
