"""`hindsight`: the best dispatch with every trip known, and a proof of how good it is.

A long or busy episode is planned a block of trips at a time. Its bound is then the sum of the
blocks' own, which is weaker.
"""

import math

from cwenv.board.board import Board
from cwenv.board.decision import Decision
from cwenv.board.policy import Bound, Dispatcher
from solvers.dispatchers.mip import rolling
from solvers.dispatchers.mip.block import Block, decided, uncovered_so_far

_KEPT = 0.75  # of a block's trips; the rest are planned again with the next block


class Hindsight(Bound):
    name = "hindsight"

    def prepare(self) -> None:
        rolling.POLICY.prepare()

    def start_knowing(self, board: Board) -> Dispatcher:
        return _Script(board)


class _Script:
    """The actions of the best episode found. `bound` is the fewest uncovered trips possible."""

    def __init__(self, start: Board) -> None:
        board, total = start.copy(), len(start.trips)
        self.bound, bounded = uncovered_so_far(board), decided(board)
        actions: list[int] = []
        while not board.done:
            block = Block(board, decided(board))
            played, bound = block.best()
            if not actions:
                self.bound, bounded = self.bound + bound, block.end
            until = total + 1 if block.end == total else block.first + math.ceil(_KEPT * block.size)
            for action in played:
                if decided(board) >= until:
                    break
                actions.append(action)
                board.step(action)
        fresh = Board(start.district, start.roster, start.trips)
        while bounded < total:
            block = Block(fresh, bounded)
            self.bound, bounded = self.bound + block.bound_from_any_state(), block.end
        self._actions = iter(actions)

    def __call__(self, decision: Decision) -> int:
        return next(self._actions)


POLICY = Hindsight()
