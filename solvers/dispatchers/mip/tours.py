"""The program's variables: one for each tour that an engineer could work.

A tour is a train or a van out at some delay, then a way home, then the rest after it. Each is tried
from the engineer's present state, so two tours may be legal apart and not together.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from cwenv.board.state.known import Lineup
from cwenv.support.records import Array, Flag, Int8, Int32, Minutes

NONE = -1  # in place of a trip or a Position

# How a tour begins.
UNDER_WAY, TRAIN_OUT, VAN_OUT = range(3)

# How it ends.
VAN_ON_ARRIVAL = 0
VAN_AFTER_HOLD = 1
TRAIN_AFTER_HOLD = 2
TRAIN_AFTER_VAN = 3  # straight from the van out
NO_RETURN = 4  # its first train is relieved, or is bound for home already


class Tour:
    engineer: Int32
    start: Int8
    ending: Int8
    position: Int32  # its van out's place in `Traffic.positions`, or NONE
    out: Int32  # its train out's place in `Traffic.trips`, or NONE
    back: Int32  # the same for its train back
    delay: Minutes  # of the train or van out
    back_delay: Minutes

    call: Minutes  # LONG_AGO if under way
    # The Board gives the least delay. So the engineer must be resting until after this minute,
    # the call of the last legal delay before this one. LONG_AGO if there is none.
    forced_after: Minutes
    on_duty: Minutes  # when it leaves home
    last_train: Minutes  # no later departure could be its train back
    home_at: Minutes
    rested_at: Minutes
    streak: Int32  # at its end
    streak_end: Minutes

    vans: Int8
    reliefs: Int8
    days_off: Int8  # that begin before it ends; counted only where they have a price
    held: Minutes
    back_minutes: Minutes  # of window for a train back that the line-up does not show yet

    # What it takes of the limits, in the period in which it begins.
    period_end: Minutes
    hours: Minutes
    hours_needed: Minutes  # that must be free, since a trip is given only if its worst case fits
    hours_free: Minutes  # before any tour of the program
    limbo: Minutes
    limbo_needed: Minutes
    limbo_free: Minutes


Tours: TypeAlias = Array  # rows of `Tour`, by engineer


def joined(parts: list[Tours]) -> Tours:
    """As `np.concatenate`, which is many times slower on records than on their bytes."""
    return np.concatenate([part.view(np.uint8) for part in parts]).view(parts[0].dtype)


class Traffic(NamedTuple):
    """The trains to plan for: as the line-up shows them, as they might run, or as they will."""

    trips: Lineup  # by departure
    lengths: Array  # the minutes that each of them takes
    positions: Lineup  # each trip as it is shown at a Position that is still to come
    running: Array  # for each engineer, the minutes that a train now running takes in all


class Scope:
    """Which tours to list, besides those that the Board would give as things stand."""

    forced_delays: Flag  # longer delays from home, which the rest after another tour may force
    delays_past_limits: Flag  # longer delays that the limits may force, where a period ends
    holds_run_out: Flag  # holds that no train ends
