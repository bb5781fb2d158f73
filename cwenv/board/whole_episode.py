"""All that an episode will bring, whatever is decided. Of the policies, only for `hindsight`."""

from typing import NamedTuple

import numpy as np

from cwenv.board import kernels
from cwenv.board.board import Board, events_until_decision, known_state, whole_state
from cwenv.board.state.known import EXTRA_BOARD, POSITION, Lineup, PackedRoster, ShownTrip
from cwenv.support.records import Array, dtype_of


class Future(NamedTuple):
    trips: Lineup  # as each is shown at its Dispatch, in that order
    positions: Lineup  # each trip as it is shown at any Position that may arise, in order
    dispatched: Array  # for each Position, how many trips are dispatched before it
    lengths: Array  # the minutes that each trip really takes, by its `number`
    roster: PackedRoster  # with every absence, since each is known before it bears on a decision


def restarted(board: Board) -> Board:
    """The same episode at its first decision, with everyone rested whatever the log says."""
    twin = board.copy()
    kernels.move(whole_state(twin), 0, kernels.SET_UP, 0)
    kernels.move(whole_state(twin), 0, kernels.REST_EVERYONE, 0)
    for _ in events_until_decision(twin):
        pass
    return twin


def future_of(board: Board) -> Future:
    """Found by running the episode with nobody called, so that every Position arises that can."""
    idle = restarted(board)
    whole = whole_state(idle)
    state = whole.boards[0]
    trips: list[tuple[int, ...]] = []
    positions = []
    dispatched = []
    while not idle.done:
        trip = whole.queues[0, whole.progress["first"][0] + state["at_hand"]].item()
        if state["kind"] == POSITION:
            positions.append(trip)
            dispatched.append(len(trips))
        else:
            trips.append(trip)
        idle.step(EXTRA_BOARD)
    return Future(
        trips=np.array(trips, dtype_of(ShownTrip)),
        positions=np.array(positions, dtype_of(ShownTrip)),
        dispatched=np.array(dispatched, int),
        lengths=whole.trips[0]["actual_length" if state["disrupted"] else "length"],
        roster=known_state(idle).roster,
    )
