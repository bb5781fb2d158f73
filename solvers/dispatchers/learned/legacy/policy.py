"""One network scores each option, another a hold against the van, and FIFO takes Position."""

import numpy as np

from cwenv.board.asking.queries import fifo_position
from cwenv.board.legacy.layout import D, lineup_rows
from cwenv.board.legacy.observe import new_scaling, observe
from cwenv.board.loop.play import Runs, play
from cwenv.board.policy import CompiledPolicy
from cwenv.board.state.known import (
    EXTRA_BOARD,
    FIRST_ENGINEER,
    HOLD,
    POSITION,
    VAN,
    BoardState,
    Crew,
    Extra,
    Lineup,
    PackedRoster,
)
from cwenv.board.state.truth import Episodes
from cwenv.support.jit import kernel, not_inlined, source_inlined
from cwenv.support.records import Array
from solvers.dispatchers.learned.legacy.features import FEATURES, describe, new_workspace
from solvers.support.network import Floats

_HIDDEN = 32


@not_inlined
def _score(weights: Array, row: Array, hidden: Array) -> float:
    """As `Network.scores`, for one row."""
    inputs, at = row, 0
    for layer in range(2):
        outputs = hidden[layer]
        width = len(outputs)
        biases = weights[at + len(inputs) * width :]
        for unit in range(width):
            outputs[unit] = biases[unit]
        for k in range(len(inputs)):
            value, line = inputs[k], weights[at + k * width :]
            for unit in range(width):
                outputs[unit] += value * line[unit]
        for unit in range(width):
            outputs[unit] = max(outputs[unit], np.float32(0))
        at += (len(inputs) + 1) * width
        inputs = outputs
    score = weights[at + len(inputs)]
    for k in range(len(inputs)):
        score += inputs[k] * weights[at + k]
    return score


@source_inlined
def _choose(
    board: BoardState, crew: Crew, lineup: Lineup, roster: PackedRoster, extra: Extra
) -> int:
    weights, scaling, seen, mask, work, rows, actions, hidden = extra
    if board.kind == POSITION:
        return fifo_position(board, crew, lineup, roster)
    observe(board, crew, lineup, roster, scaling, seen, mask)
    # From here on, only `seen` and `mask` tell of the episode.
    count = describe(seen, mask, work, rows, actions)
    if seen[D.returning]:
        return HOLD if count and _score(weights[1], rows[0], hidden) > 0 else VAN
    action, best = actions[0] if count else EXTRA_BOARD, -np.inf
    for k in range(count if count > 1 else 0):
        score = _score(weights[0], rows[k], hidden)
        if score > best:
            action, best = actions[k], score
    return action


@kernel
def _play(job: int, episodes: Episodes, runs: Runs, extra: Extra) -> int:
    return play(_choose, job, episodes, runs, extra)


class Version1Policy(CompiledPolicy):
    def __init__(self, name: str, weights: Floats) -> None:
        super().__init__(name, _play)
        self.weights = weights

    def extra(self, board: BoardState) -> Extra:
        engineers = int(board.pool)
        scaling = new_scaling(board, lineup_rows(engineers))
        return (
            self.weights,
            scaling,
            np.empty(len(scaling[0]), np.float32),
            np.empty(FIRST_ENGINEER + engineers, np.int8),
            new_workspace(engineers),
            np.empty((engineers + 1, FEATURES), np.float32),
            np.empty(engineers + 1, np.int64),
            np.empty((2, _HIDDEN), np.float32),
        )
