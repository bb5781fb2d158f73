"""The best line for one engineer, given what each window is worth."""

import numpy as np

from cwenv.rostering.patterns import Carry, Days
from cwenv.rostering.staffing import Staffing
from solvers.support.network import Floats


def best_line(
    staffing: Staffing, carry: Carry, worth: Floats, first_on: float, last_on: float = 0
) -> tuple[int, Days]:
    """The start hour and the days. `worth` has an entry for each hour at which one could open.

    A first day on is worth `first_on` more, as a share, and a last day on `last_on` more.
    """
    by_day = worth.reshape(-1, 24)
    found = []
    for hours in staffing.hour_ranges(carry):
        days = staffing.fullest(hours[0], carry)
        shares = days + (days & ~np.roll(days, 1, axis=1)) * first_on
        if last_on:
            shares += (days & ~np.roll(days, -1, axis=1)) * last_on
        scores = shares @ by_day[:, hours.start : hours.stop]
        pattern, hour = np.unravel_index(scores.argmax(), scores.shape)
        found.append((scores[pattern, hour], hours[hour], days[pattern]))
    return max(found, key=lambda line: line[0])[1:]
