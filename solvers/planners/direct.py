"""The Direct Algorithm of Guo and Bard (their section 5).

Each round gives every home `per_round` new engineers, whose windows maximise the trips with a call
inside one, plus the days on.
"""

import numpy as np

from cwenv.staffing import Shift
from solvers.planners.columns import Columns, Floats
from solvers.planners.request import Plan, Request
from solvers.planners.rounds import Opening, in_rounds


def plan(request: Request) -> Plan:
    def choose(opening: Opening) -> dict[int, Shift]:
        trips = np.bincount(opening.row).astype(float)
        places = opening.columns.places[: request.per_round]
        columns = Columns(request.staffing, places, opening.columns.needs)
        shifts = one_by_one(columns, trips)
        if len(places) == 1:
            return shifts
        from solvers.planners.direct_model import improve  # CP-SAT is slow to load

        return improve(request, columns, trips, shifts)

    return in_rounds(request, "direct", choose, request.district.max_delay)


def one_by_one(columns: Columns, trips: Floats) -> dict[int, Shift]:
    """The best column for each place in turn, by enumeration. For one place it is the optimum."""
    days_on, left, taken = np.bitwise_count(columns.pattern), trips.copy(), list[int]()
    for _ in columns.places:
        taken.append(columns.best(columns.worth(left) + days_on, taken))
        left[columns.covers(taken[-1])] = 0
    return columns.shifts(taken)
