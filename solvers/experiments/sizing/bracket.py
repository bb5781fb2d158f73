"""Choosing the next crew size to try."""

import math
from collections.abc import Mapping

_FLOOR = 0.02  # points of undercoverage, to keep the logarithm finite


def next_size(covered: Mapping[int, float], target: float, most: int) -> int | None:
    """Given the coverage of some sizes; None once the fewest is known, or `most` falls short.

    Undercoverage falls about exponentially with the crew, so a straight line through its
    logarithm usually lands within one engineer.
    """
    # The answer is above `short` and at most `enough`.
    enough = min((size for size in covered if covered[size] >= target - 1e-9), default=most + 1)
    short = max((size for size in covered if size < enough), default=0)
    if enough - short == 1:
        return None
    if not short:
        return max(1, enough * 2 // 3)
    guess = _guess(covered, target, short, enough)
    if enough not in covered:
        guess = max(guess, short + short // 10)  # or a flat curve would take many tries
    elif enough - short > 8:  # each try must rule out a quarter of the sizes between
        quarter = (enough - short) // 4
        guess = min(max(guess, short + quarter), enough - quarter)
    return min(max(guess, short + 1), enough - 1)


def _guess(covered: Mapping[int, float], target: float, short: int, enough: int) -> int:
    """Where the line through `short` and its neighbour meets the target, up to twice `short`."""
    smaller = [size for size in covered if size < short]
    other = enough if enough in covered else max(smaller, default=None)
    if other is None:
        return 2 * short
    here = _log_uncovered(covered[short])
    slope = (_log_uncovered(covered[other]) - here) / (other - short)
    if slope >= 0:
        return 2 * short
    return math.ceil(min(short + (_log_uncovered(target) - here) / slope, 2 * short))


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
