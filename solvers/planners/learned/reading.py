"""From a weights file of either version to a roster."""

from cwenv.envs.builder import Builder
from cwenv.support.atomic import StrPath
from solvers.planners.learned import legacy, prices
from solvers.planners.request import Plan, Request
from solvers.support.weights import SHIPPED, read_weights

_VERSIONS = {1: {"weights": legacy.SHAPE}, prices.VERSION: {"weights": prices.SHAPE}}


def plan(request: Request, path: StrPath = SHIPPED / "windows.npz") -> Plan:
    version, arrays, _ = read_weights(path, "windows", _VERSIONS)
    if version == 1:
        shifts = legacy.shifts(Builder(request.district, request.after), arrays["weights"])
    else:
        shifts = prices.shifts(request.staffing, arrays["weights"])
    roster = request.staffing.roster(sorted(shifts, key=lambda shift: (shift.home, shift.hour)))
    return Plan(roster, "learned", in_sample=request.district.trips is not None)
