"""The floor that any policy should beat."""

import numpy as np

from cwenv.board.board import Board
from cwenv.board.decision import Decision
from cwenv.board.policy import Dispatcher, Policy


class RandomPolicy(Policy):
    """Any engineer who may drive, and any legal way home. Like FIFO, it never spurns an option."""

    name = "random"

    def start(self, board: Board, seed: int = 0) -> Dispatcher:
        generator = np.random.default_rng(seed)

        def decide(decision: Decision) -> int:
            legal = np.flatnonzero(decision.mask[1:]) + 1
            return int(legal[generator.integers(len(legal))]) if len(legal) else 0

        return decide


POLICY = RandomPolicy()
