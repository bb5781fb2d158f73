"""The step that each tour asks for at the decision at hand."""

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import maximum_bipartite_matching

from cwenv.board.state import (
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
    NO_RETURN,
    NONE,
    TRAIN_OUT,
    UNDER_WAY,
    VAN_AFTER_HOLD,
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


def loses_nothing(board: BoardState, tours: Tours, steps: Array, action: int) -> bool:
    """Whether, after this action, each trip that anyone could take can have an engineer to itself.

    No plan covers more, so no program need be solved. The more engineers, the likelier this is.
    """
    allowed = may_be_chosen(tours, steps)
    out = tours["out"]
    back = tours["back"]
    wanted = np.union1d(out[allowed], back[allowed])
    wanted = wanted[wanted != NONE]
    if not len(wanted):
        return False

    # Tours of one train and no van out. One who is away drives back, or else goes out once rested.
    engineers = tours["engineer"]
    under_way = tours["start"] == UNDER_WAY
    no_train_back = np.isin(tours["ending"], (VAN_ON_ARRIVAL, VAN_AFTER_HOLD, NO_RETURN))
    allowed &= (steps == NO_STEP) | (steps == action)
    if not (allowed & (steps == action)).any() and (steps != NO_STEP).any() and action:
        return False
    rested_at = np.full(board.engineers, LONG_AGO)
    rested_at[engineers[under_way]] = np.iinfo(np.int32).max
    idle = allowed & under_way & no_train_back
    np.minimum.at(rested_at, engineers[idle], tours["rested_at"][idle])
    goes_out = (tours["start"] == TRAIN_OUT) & no_train_back
    goes_out &= tours["call"] >= rested_at[engineers]
    single = allowed & (goes_out | (under_way & ~no_train_back))

    pairs = np.maximum(out[single], back[single]), engineers[single]
    graph = csr_matrix((np.ones(single.sum(), bool), pairs), (wanted[-1] + 1, board.engineers))
    return bool((maximum_bipartite_matching(graph, "column")[wanted] != NONE).all())
