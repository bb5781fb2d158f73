"""Steps along the natural gradient, with Kronecker factors (Martens and Grosse, 2015).

The features are strongly correlated, and a plain gradient is slow to tell them apart. Each layer's
curvature is taken as the product of two small matrices: the second moments of its inputs, and
those of the slopes of the score at its outputs.
"""

from itertools import pairwise

import numpy as np

from cwenv.support.records import Array
from solvers.support.network import Floats, Network

_EVERY = 3  # one row in this many is enough for the moments


def moments_size(sizes: tuple[int, ...]) -> int:
    return sum((inputs + 1) ** 2 + outputs**2 for inputs, outputs in pairwise(sizes))


def natural_step(
    network: Network,
    rows: Floats,
    slopes: Floats,
    doubts: Floats,
    moments: Floats,
    memory: float,
    damping: float,
) -> Floats:
    """A step up the gradient that changes the scores by about 1, as a root mean square.

    Each row has the slope of the objective at its score, and a doubt: how much a change in that
    score matters. `moments` starts at 0, and keeps the share `memory` of itself at each call.
    """
    activations = network.activations(rows)
    scale = np.sqrt(doubts[::_EVERY] / (doubts[::_EVERY].sum() + 1e-20))[:, None]
    at_outputs = np.ones((len(rows), 1), np.float32)
    steps = []
    gain = 0.0
    used = 0
    for layer, inputs in zip(network.layers[::-1], activations[-2::-1], strict=True):
        pushes = at_outputs * slopes[:, None]
        gradient = np.vstack([inputs.T @ pushes, pushes.sum(0)])
        factors = []
        for sample in (np.hstack([inputs[::_EVERY] * scale, scale]), at_outputs[::_EVERY] * scale):
            width = sample.shape[1]
            moment = moments[used : used + width**2].reshape(width, width)
            used += moment.size
            moment += (1 - memory if moment.any() else 1) * (sample.T @ sample - moment)
            factors.append(_damped(moment, damping))
        step = np.linalg.solve(factors[1], np.linalg.solve(factors[0], gradient).T).T
        gain += float((step * gradient).sum())
        steps.append(step.ravel())
        if layer is not network.layers[0]:
            at_outputs = (at_outputs @ layer[:-1].T) * (inputs > 0)
    return (np.concatenate(steps[::-1]) / np.sqrt(gain + 1e-20)).astype(np.float32)


def _damped(moment: Floats, damping: float) -> Array:
    return moment + (damping * moment.diagonal().mean() + 1e-9) * np.eye(len(moment))
