"""Weights of version 2, which must give what they gave. They run on today's first features."""

import numpy as np

from cwenv.model.disruption import Lateness
from solvers.dispatchers.learned.names import AT_WORKING_DAY, FEATURES
from solvers.support.network import Floats, Network

FIRST_LAYER = 64
SHAPE = (3, Network.size((AT_WORKING_DAY, FIRST_LAYER, 32, 1)))
# They expect this of any disruption.
LATENESS = Lateness(early=50, late=80, usual_overrun=10, overrun_decay=34, overrun_chance=0.65)


def widened(weights: Floats) -> Floats:
    """With no weight on the features that came later."""
    added = (FEATURES - AT_WORKING_DAY) * FIRST_LAYER
    return np.insert(weights, [AT_WORKING_DAY * FIRST_LAYER] * added, 0, axis=1)
