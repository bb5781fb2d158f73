"""The floor that any policy should beat."""

import numpy as np

from cwenv.board.decision import Decision
from cwenv.board.policy import Briefing, Dispatcher, Policy


class RandomPolicy(Policy):
    """Any engineer who may drive, any legal way home, and at a Position any answer.

    Like FIFO, it never leaves a trip to the extra board while someone may drive it.
    """

    name = "random"

    def start(self, briefing: Briefing) -> Dispatcher:
        generator = np.random.default_rng(briefing.seed)

        def decide(decision: Decision) -> int:
            legal = np.flatnonzero(decision.mask)
            if decision.kind == "dispatch":
                legal = legal[1:]
            return int(legal[generator.integers(len(legal))]) if len(legal) else 0

        return decide


POLICY = RandomPolicy()
