"""`hindsight`: the best dispatch with everything known, and a proof of how good it is.

A long or busy episode is planned a block of trips at a time. Its bound is then the sum of the
blocks' own, which is weaker.
"""

import math

from cwenv.board.board import Board
from cwenv.board.decision import Decision
from cwenv.board.policy import Bound, Dispatcher
from cwenv.board.state.known import NEVER
from cwenv.board.whole_episode import Future, future_of, restarted
from solvers.dispatchers.mip import rolling
from solvers.dispatchers.mip.block import MOST_TOURS, Block, loss_so_far
from solvers.dispatchers.mip.following import live_state
from solvers.dispatchers.proof import Proof

_KEPT = 0.75  # of a block's trips; the rest are planned again with the next block


class Hindsight(Bound):
    name = "hindsight"

    def __init__(self, most_tours: int = MOST_TOURS) -> None:
        self._most_tours = most_tours

    def prepare(self) -> None:
        rolling.POLICY.prepare()

    def start_knowing(self, board: Board) -> Dispatcher:
        future = future_of(board)
        played = board.copy()
        state = live_state(played)
        bound = loss_so_far(board)
        bounded = int(state.decided)  # the trips that the bound accounts for
        actions: list[int] = []
        while not played.done:
            block = Block(played, future, int(state.decided), self._most_tours)
            best, least = block.best()
            if not actions:  # later blocks begin from a state that another plan need not reach
                bound += least
                bounded = block.end
            until = NEVER if block.is_last else block.first + math.ceil(_KEPT * block.size)
            for action in best:
                if state.decided >= until:
                    break
                actions.append(action)
                played.step(action)
        bound += self._bound_from(bounded, board, future)
        return _Script(actions, _proof(played, bound))

    def _bound_from(self, first: int, board: Board, future: Future) -> float:
        fresh = restarted(board)
        bound = 0.0
        while first < len(future.trips):
            block = Block(fresh, future, first, self._most_tours)
            bound += block.bound_from_any_state()
            first = block.end
        return bound


def _proof(played: Board, bound: float) -> Proof:
    if not live_state(played).priced:
        return Proof(uncovered=round(bound))
    cost = loss_so_far(played)
    proven_best = math.isclose(bound, cost, rel_tol=1e-7, abs_tol=1e-9)
    return Proof(cost=cost if proven_best else float(bound))


class _Script:
    """The actions of the best episode found."""

    def __init__(self, actions: list[int], proof: Proof) -> None:
        self.proof = proof
        self._actions = iter(actions)

    def __call__(self, decision: Decision) -> int:
        return next(self._actions)


POLICY = Hindsight()
