"""The step that each tour asks for at the decision at hand."""

import numpy as np

from cwenv.board.state.known import (
    DISPATCH,
    FIRST_ENGINEER,
    HOLD,
    LONG_AGO,
    RETURN,
    VAN,
    BoardState,
)
from cwenv.support.records import Array
from solvers.dispatchers.mip.tours import (
    UNDER_WAY,
    VAN_ON_ARRIVAL,
    Tours,
)

NO_STEP = -1


def first_steps(board: BoardState, tours: Tours) -> Array:
    """The action that each tour asks for now, or NO_STEP."""
    if board.kind == RETURN:
        own = (tours["start"] == UNDER_WAY) & (tours["engineer"] == board.returning)
        return np.where(own, np.where(tours["ending"] == VAN_ON_ARRIVAL, VAN, HOLD), NO_STEP)
    if board.kind == DISPATCH:
        now = (tours["out"] == 0) | (tours["back"] == 0)
    else:
        now = tours["position"] == 0
    return np.where(now, FIRST_ENGINEER + tours["engineer"], NO_STEP)


def may_be_chosen(tours: Tours, steps: Array) -> Array:
    """A longer delay cannot be had now. For later trips it is only a forecast."""
    return (tours["forced_after"] == LONG_AGO) | (steps == NO_STEP)
