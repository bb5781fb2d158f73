"""The loop that every compiled policy runs in. One kernel serves all its jobs, to compile once."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from cwenv.board import events
from cwenv.board.state import EXTRA_BOARD, OVER, Array, Extra, Record
from cwenv.support.jit import pasted

# Name the next action, finish the episode under way, or run whole episodes from their start.
CHOOSE, FINISH, SCORE = range(3)

# The board, the crew, a row of trips an episode, the days, each row's count of trips, and room
# for each episode's uncovered trips.
Episodes: TypeAlias = tuple[Record, Array, Array, Array, Array, Array]


@pasted
def play(choose: Callable[..., int], job: int, state: Episodes, extra: Extra) -> int:
    board, crew, episodes, days, counts, uncovered = state
    for i in range(len(counts)):
        trips = episodes[i]
        if job == SCORE:
            board.trips = counts[i]
            events.begin(board, crew, trips)
        while board.kind != OVER:
            action = choose(board, crew, trips, days, extra)
            if job == CHOOSE:
                return action
            events.step(board, crew, trips, days, action)
        uncovered[i] = board.uncovered
    return EXTRA_BOARD


def one_episode(state: tuple[Record, Array, Array, Array]) -> Episodes:
    board, crew, trips, days = state
    unused = np.zeros(1, np.int64)
    return board, crew, trips[None], days, unused, unused


def chosen_by(kernel: Any, state: tuple[Record, Array, Array, Array], extra: Extra) -> int:
    return kernel(CHOOSE, one_episode(state), extra)
