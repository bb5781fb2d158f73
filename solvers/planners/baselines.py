"""Rosters that need no search."""

import numpy as np

from cwenv.rostering import staffing
from cwenv.rostering.patterns import ROSTER_DAYS
from cwenv.support.clock import DAY
from solvers.planners.request import Plan, Request


def staggered(request: Request) -> Plan:
    shifts = staffing.staggered(request.staffing)
    return Plan(request.staffing.roster(shifts), "staggered", in_sample=False)


def always(request: Request) -> Plan:
    """Today's practice: on call round the clock, every day."""
    every_day = np.ones(ROSTER_DAYS, bool)
    shifts = [
        staffing.Shift(place.home, 0, every_day, place.name)
        for place in request.staffing.all_places()
    ]
    return Plan(request.staffing.roster(shifts, DAY), "always", in_sample=False)
