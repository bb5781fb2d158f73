"""The scratch space in which the learned dispatcher works out one decision.

A decision has two ends: the city where it is taken, and the other end of its link. Only the trips
that touch an end, and the engineers who live where those trips run, are looked at.
"""

from typing import NamedTuple

import numpy as np

from cwenv.board.state.known import BoardState, EngineerState, ShownTrip
from cwenv.model.disruption import Lateness
from cwenv.support.records import Array, Flag, Float, Int32, Int64, Minutes, Rows, new_rows

HERE, THERE = range(2)  # the ends
MOST_TRAINS = 96  # the earliest of the line-up are kept
SLOTS = 40  # hours of departure past the line-up

TRIED = 2  # a copy of an engineer to try an option on, after the two of the forecast
# The made-up trips: one of the usual length, and one that has moved.
USUAL, MOVED = range(2)


class Focus:
    """The decision at hand, and how much of the workspace is in use."""

    here: Int32  # city
    there: Int32  # city
    van: Minutes  # between them
    usual_length: Minutes  # the mean of the trips nearby
    short_share: Float  # of the link's trips, those that a van out could serve
    unseen: Minutes  # the first departure that the line-up does not show
    trains: Int32
    own_train: Int32  # at a Position, the trip at hand among them
    drivers: Int32
    pairings: Int32
    may_wait: Flag  # whether the AWAY copy can take a train home
    # The `Lateness` to expect.
    early: Minutes
    late: Minutes
    usual_overrun: Minutes
    overrun_decay: Minutes
    overrun_chance: Float


class Candidate:
    """One option."""

    engineer: Int32
    delay: Minutes
    relief: Float  # its chance
    price: Float  # of its delay, and of the van and the relief that it may bring
    known_cost: Float  # of a run-around, and of the days off that it touches


class Train:
    """A trip of the line-up that touches an end."""

    place: Int32  # in the line-up
    may_send: Flag  # whether its Position is still to come
    offers: Float  # the sum of its pairings' offers
    able: Float  # how many engineers are expected to be able to take it


class Driver:
    """An engineer nearby. The last three have a bit for each hour: see `supply.py`."""

    number: Int32
    first_pairing: Int32
    end_pairing: Int32
    on_call: Int64  # a window is open
    from_home: Int64  # they could also leave home
    from_away: Int64  # they could drive home from the hold that they are in or bound for


class Pairing:
    """An engineer, and a train that they could take."""

    train: Int32
    homeward: Flag  # from a hold, or after a van out that is under way
    by_van: Flag
    able: Float  # the chance that it will still be legal when it is dispatched
    weight: Float  # that chance, times how readily such a pairing is used
    offer: Float  # the engineer's message to the train
    chance: Float  # that it comes about


class Workspace(NamedTuple):
    focus: Rows[Focus]  # one row
    trains: Rows[Train]
    drivers: Rows[Driver]  # with a spare last row, for an engineer as they might become
    pairings: Rows[Pairing]
    copies: Rows[EngineerState]
    trips: Rows[ShownTrip]
    nearby: Array  # a flag for each city
    driver_of: Array  # for each engineer nearby, their row of `drivers`
    shares: Array  # driver x end x slot: the chance that they can take a trip then
    supply: Array  # end x slot: the sum of those
    scarcity: Array  # end x slot: from 0 to 1, how much one more engineer is wanted


def new_workspace(board: BoardState, lateness: Lateness) -> Workspace:
    engineers = int(board.pool)
    focus = new_rows(Focus, 1)
    for name, value in lateness._asdict().items():
        focus[name] = value
    return Workspace(
        focus=focus,
        trains=new_rows(Train, MOST_TRAINS),
        drivers=new_rows(Driver, engineers + 1),
        pairings=new_rows(Pairing, (engineers + 1) * MOST_TRAINS),
        copies=new_rows(EngineerState, 3),
        trips=new_rows(ShownTrip, 2),
        nearby=np.zeros(int(board.cities), bool),
        driver_of=np.zeros(engineers, np.int32),
        shares=np.zeros((engineers, 2, SLOTS)),
        supply=np.zeros((2, SLOTS)),
        scarcity=np.zeros((2, SLOTS)),
    )
