"""Rosters that need no search."""

from cwenv.rostering import even
from solvers.planners.request import Plan, Request


def staggered(request: Request) -> Plan:
    shifts = even.staggered(request.staffing)
    return Plan(request.staffing.roster(shifts), "staggered", in_sample=False)


def always(request: Request) -> Plan:
    """Today's practice: on call round the clock."""
    return Plan(even.round_the_clock(request.staffing), "always", in_sample=False)
