"""The set-covering planner of Guo and Bard (their sections 4 and 6.1)."""

import math

import numpy as np

from cwenv.model.planning import PlanningRules
from cwenv.rostering.patterns import Carry, Days, fullest, pattern_numbers
from cwenv.rostering.staffing import Shift
from solvers.planners.cover import Cover, Search, cover_of
from solvers.planners.cover_model import TOLERANCE, branch, relax
from solvers.planners.opening import Opening
from solvers.planners.request import Plan, Request
from solvers.planners.rounds import in_rounds

# Limits are counts and not seconds, so that a seed gives one roster.
SWAPS = 40  # in a batch
# `Request.effort` multiplies these.
BATCHES = 30
MIP_SIZE = 25_000_000  # columns × rows², which the time of its first node follows
NODES = 20


def plan(request: Request, solved: dict[object, list[int]] | None = None) -> Plan:
    """Plans with the same planning rules and effort may share their models' answers in `solved`."""
    answers = {} if solved is None else solved

    def choose(opening: Opening) -> dict[int, Shift]:
        cover = cover_of(opening, request.district.planning.uncovered_weight)
        columns = cover.columns
        key = (columns.needs.tobytes(), cover.gains.tobytes(), columns.carries, *columns.room)
        if key not in answers:
            answers[key] = solve(cover, request)
        return columns.shifts(opening.spread(columns, answers[key], cover.worth))

    return in_rounds(request, "setcover", choose, algorithm_1, max_delay=0)


def algorithm_1(rules: PlanningRules, spills: bool, cyclic: bool, carry: Carry) -> Days:
    """Choose the days off, and then drop each window that would run into one.

    A pattern that lies within another is dominated whatever the trips, and is left out. A cycle
    has no such rule, and its turns are the patterns.
    """
    days = fullest(rules, False, cyclic, carry)
    if not spills:
        return days
    next_on = np.roll(days, -1, axis=1)
    next_on[:, -1] |= not cyclic
    days = np.unique(days & next_on, axis=0)
    numbers = pattern_numbers(days)
    return days[(numbers[:, None] & ~numbers == 0).sum(1) == 1]


def solve(cover: Cover, request: Request) -> list[int]:
    """A column for each new engineer. Each stage runs only if the last left room for better."""
    search = Search(cover)
    if len(cover.columns.places) == 1 or not search.best:
        return search.best  # the greedy choice was a full enumeration
    search.improve(SWAPS)
    bound, penalty = relax(cover, search.best, _next_below(cover, search.cost) + TOLERANCE)
    for batches_left in range(round(BATCHES * request.effort), -1, -1):
        target = _next_below(cover, search.cost)
        if bound > target + TOLERANCE or request.seconds_left() <= 0:
            return search.best
        if batches_left:
            search.improve(SWAPS)
    useful = np.flatnonzero(bound + penalty <= target + TOLERANCE)
    cheapest = useful[np.argsort(penalty[useful].round(6), kind="stable")]
    size = math.ceil(MIP_SIZE * request.effort / max(len(cover.gains), 50) ** 2)
    shortlist = cover.columns.undominated(cheapest[:size])
    nodes = math.ceil(NODES * request.effort)
    return branch(cover, shortlist, target, nodes, request.seconds_left()) or search.best


def _next_below(cover: Cover, cost: float) -> float:
    """The highest cost under `cost` that whole engineers and whole trips can make."""
    engineers = np.arange(min(len(cover.columns.places) + 1, math.ceil(cost - TOLERANCE)))
    uncovered = np.ceil((cost - engineers) / cover.weight - TOLERANCE) - 1
    return float((engineers + cover.weight * uncovered).max())
