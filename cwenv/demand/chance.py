"""Random numbers for compiled code.

They are SplitMix64's (Steele, Lea and Flood, 2014), which no NumPy release can change: a seed
stands for the same episode for good.
"""

import numpy as np

from cwenv.support.jit import inlined

GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_MIX_1 = np.uint64(0xBF58476D1CE4E5B9)
_MIX_2 = np.uint64(0x94D049BB133111EB)


@inlined
def mix(bits: np.uint64) -> np.uint64:
    bits = (bits ^ (bits >> np.uint64(30))) * _MIX_1
    bits = (bits ^ (bits >> np.uint64(27))) * _MIX_2
    return bits ^ (bits >> np.uint64(31))


@inlined
def fraction(bits: np.uint64) -> float:
    """Strictly between 0 and 1."""
    return (np.int64(mix(bits) >> np.uint64(12)) + 0.5) * 2.0**-52


@inlined
def next_seed(seed: int) -> int:
    """The seed of the episode after this one. It is below 2**60, clear of the reserved seeds."""
    return np.int64(mix(np.uint64(seed) * _MIX_1 + GOLDEN) >> np.uint64(4))  # type: ignore[return-value]


@inlined
def stream(seed: int, purpose: int) -> np.uint64:
    """The key of a seed's numbers for one purpose. They have no bearing on its planned trips."""
    return mix(mix(np.uint64(seed) ^ _MIX_2) + np.uint64(purpose + 1) * _MIX_1)


@inlined
def nth(key: np.uint64, number: int) -> float:
    """A stream's number at any place, so that no draw depends on how many came before it."""
    return fraction(key + np.uint64(number) * GOLDEN)
