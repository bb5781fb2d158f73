"""The Direct Algorithm of Guo and Bard (their section 5).

Each round gives every home `per_round` new engineers, whose windows maximise the trips with a call
inside one, plus the days on.
"""

from collections.abc import Sequence

import numpy as np

from cwenv.rostering.patterns import fullest
from cwenv.rostering.staffing import Shift
from solvers.planners.columns import Floats
from solvers.planners.opening import Opening
from solvers.planners.request import Plan, Request
from solvers.planners.rounds import in_rounds


def plan(request: Request) -> Plan:
    def choose(opening: Opening) -> dict[int, Shift]:
        opening = opening._replace(places=opening.places[: request.per_round])
        shifts = one_by_one(opening)
        if len(opening.places) == 1:
            return shifts
        from solvers.planners.direct_model import improve  # CP-SAT is slow to load

        return improve(request, opening, shifts)

    return in_rounds(request, "direct", choose, fullest, request.district.max_delay)


def one_by_one(opening: Opening) -> dict[int, Shift]:
    """The best column for each place in turn, by enumeration. For one place it is the optimum."""
    columns = opening.columns()
    trips = opening.trips()
    taken: list[int] = []
    days_on = np.bitwise_count(columns.pattern)

    def worth(others: Sequence[int]) -> Floats:
        return columns.worth(trips * ~columns.covers(list(others)).any(0)) + days_on

    for _ in opening.places:
        taken.append(columns.best(worth(taken), taken))
    return columns.shifts(opening.spread(columns, taken, worth))
