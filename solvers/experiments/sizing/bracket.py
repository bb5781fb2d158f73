"""Choosing the next crew size to try."""

import math
from collections.abc import Mapping

_FLOOR = 0.02  # points of undercoverage, to keep the logarithm finite


def next_size(covered: Mapping[int, float], target: float, most: int) -> int | None:
    """Given the coverage of some sizes; None once the fewest is known, or `most` falls short.

    Undercoverage falls about exponentially with the crew, so a straight line through its
    logarithm usually lands within one engineer.
    """
    enough = min((size for size in covered if covered[size] >= target - 1e-9), default=most + 1)
    short = max((size for size in covered if size < enough), default=0)
    if enough - short == 1:
        return None
    if not short:
        return max(1, enough * 2 // 3)
    other = enough if enough in covered else max((n for n in covered if n < short), default=short)
    here, there, goal = (
        math.log(max(100 - share, 0) + _FLOOR) for share in (covered[short], covered[other], target)
    )
    slope = (there - here) / (other - short) if other != short else 0
    guess = math.ceil(min(short + (goal - here) / slope, 2 * short)) if slope < 0 else 2 * short
    if enough not in covered:
        guess = max(guess, short + short // 10)  # a flat curve must not be crept along
    elif enough - short > 8:
        quarter = (enough - short) // 4
        guess = min(max(guess, short + quarter), enough - quarter)
    return min(max(guess, short + 1), enough - 1)
