"""`lookahead`: weigh each answer to a decision, and take the one that loses least."""

from dataclasses import astuple

import numpy as np

from cwenv.board.loop.play import Runs, chosen_by, play
from cwenv.board.policy import CompiledPolicy
from cwenv.board.state.known import (
    RETURN,
    BoardState,
    Crew,
    EngineerState,
    Extra,
    Lineup,
    PackedRoster,
    View,
)
from cwenv.board.state.truth import Episodes
from cwenv.support.jit import kernel, source_inlined
from cwenv.support.records import Rows, dtype_of, new_rows
from solvers.dispatchers.lookahead.calling import weigh_calls
from solvers.dispatchers.lookahead.choices import NO_ACTION, Choice, Scratch, best_action
from solvers.dispatchers.lookahead.holding import weigh_return
from solvers.dispatchers.lookahead.weights import Weights, weights_for


@source_inlined
def _choose(
    board: BoardState, crew: Crew, lineup: Lineup, roster: PackedRoster, scratch: Scratch
) -> int:
    if board.kind == RETURN:
        weigh_return(board, crew, lineup, roster, scratch)
    else:
        weigh_calls(board, crew, lineup, roster, scratch)
    return best_action(board, scratch.choices)


@kernel
def _play(job: int, episodes: Episodes, runs: Runs, scratch: Extra) -> int:
    return play(_choose, job, episodes, runs, scratch)


class Lookahead(CompiledPolicy):
    """With no `weights`, it takes those that suit the district's options."""

    def __init__(self, weights: Weights | None = None) -> None:
        super().__init__("lookahead", _play)
        self._weights = weights

    def extra(self, board: BoardState) -> Scratch:
        weights = self._weights or weights_for(board)
        return Scratch(
            np.array([astuple(weights)], dtype_of(Weights)),
            new_rows(Choice, int(board.engineers) + 3),  # with waiting or holding, and the end
            new_rows(EngineerState, 2),
        )

    def weigh(self, view: View, scratch: Scratch) -> tuple[int, Rows[Choice]]:
        """The action, and each choice that was weighed. An action may have several, or none."""
        action = chosen_by(_play, view, scratch)
        count = (scratch.choices["action"] == NO_ACTION).argmax()
        return action, scratch.choices[:count]


POLICY = Lookahead()
