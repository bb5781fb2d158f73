"""Seeds for each purpose, in ranges that cannot meet.

Whatever `--seed` is, nothing is ever planned or trained on an episode that is used to judge it.
"""

import hashlib
from typing import Literal

Purpose = Literal["training", "validation", "evaluation"]

# Below 2**60 lie users' own seeds and those that the environments move on to.
_RANGE = {"training": 1 << 60, "validation": 2 << 60, "evaluation": 3 << 60}


def episode_seeds(purpose: Purpose, seed: int, count: int) -> range:
    """`count` seeds. A longer run starts with those of a shorter one."""
    digest = hashlib.sha256(f"{purpose} {seed}".encode()).digest()
    first = _RANGE[purpose] + (int.from_bytes(digest[:8]) >> 5)
    return range(first, first + count)
