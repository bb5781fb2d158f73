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
    here = _log_uncovered(covered[short])
    there = _log_uncovered(covered[other])
    goal = _log_uncovered(target)
    slope = (there - here) / (other - short) if other != short else 0
    guess = math.ceil(min(short + (goal - here) / slope, 2 * short)) if slope < 0 else 2 * short
    if enough not in covered:
        guess = max(guess, short + short // 10)  # a flat curve must not be crept along
    elif enough - short > 8:
        quarter = (enough - short) // 4
        guess = min(max(guess, short + quarter), enough - quarter)
    return min(max(guess, short + 1), enough - 1)


def _log_uncovered(covered: float) -> float:
    return math.log(max(100 - covered, 0) + _FLOOR)


def next_cheaper(costs: Mapping[int, float], most: int) -> int | None:
    """Given the costs of some sizes; None once the cheapest has dearer ones close on both sides.

    Cost falls and then rises with the crew, so the cheapest lies between the neighbours of the
    cheapest so far. A size that will not do costs infinity.
    """
    best = min(costs, key=lambda size: (costs[size], size))
    if math.isinf(costs[best]):
        return None
    below = max((size for size in costs if size < best), default=None)
    above = min((size for size in costs if size > best), default=None)
    if below is None and best > 1:
        return best * 2 // 3
    if above is None and best < most:
        return min(max(best + 1, best * 4 // 3), most)
    neighbours = [size for size in (below, above) if size is not None]
    farther = max(neighbours, key=lambda size: abs(size - best), default=best)
    return (best + farther) // 2 if abs(farther - best) > size_step(best) else None


def size_step(size: int) -> int:
    """The difference in size that is worth a plan of its own."""
    return max(1, size // 30)
