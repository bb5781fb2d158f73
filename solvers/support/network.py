"""A small network that scores a row of features, in NumPy."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]


class Network:
    """ReLU layers over one flat array of weights. Each layer's last row is its bias."""

    def __init__(self, sizes: tuple[int, ...], weights: Floats) -> None:
        self.sizes = sizes
        self.weights = weights
        self.layers = self._split(weights)

    @staticmethod
    def size(sizes: tuple[int, ...]) -> int:
        return sum((inputs + 1) * outputs for inputs, outputs in pairwise(sizes))

    @classmethod
    def untrained(cls, sizes: tuple[int, ...], random: np.random.Generator) -> "Network":
        network = cls(sizes, np.zeros(cls.size(sizes), np.float32))
        for layer in network.layers:
            layer[:-1] = random.normal(0, (2 / len(layer)) ** 0.5, layer[:-1].shape)
        network.layers[-1] *= 0.1
        return network

    def activations(self, rows: Floats) -> list[Floats]:
        """The rows, then each layer's output. The last is a column of scores."""
        outputs = [rows]
        for layer in self.layers:
            output = outputs[-1] @ layer[:-1] + layer[-1]
            outputs.append(
                output if layer is self.layers[-1] else np.maximum(output, 0, out=output)
            )
        return outputs

    def scores(self, rows: Floats) -> Floats:
        return self.activations(rows)[-1][..., 0]

    def _split(self, flat: Floats) -> list[Floats]:
        layers = []
        start = 0
        for inputs, outputs in pairwise(self.sizes):
            layers.append(flat[start : start + (inputs + 1) * outputs].reshape(-1, outputs))
            start += layers[-1].size
        return layers


def adam_step(weights: Floats, gradient: Floats, moments: Floats, rate: float) -> None:
    """Climb the gradient (Kingma and Ba, 2015). `moments` has three rows, and starts at 0."""
    moments[0] += 0.1 * (gradient - moments[0])
    moments[1] += 0.005 * (gradient * gradient - moments[1])
    moments[2] += 0.005 * (1 - moments[2])
    weights += rate * moments[0] / (np.sqrt(moments[1] / moments[2]) + 1e-12)
