"""The set-covering planner of Guo and Bard (their sections 4 and 6.1)."""

import math

import numpy as np

from cwenv.staffing import Shift
from solvers.planners.cover import Cover, Search, cover_of
from solvers.planners.cover_model import TOLERANCE, branch, relax
from solvers.planners.request import Plan, Request
from solvers.planners.rounds import Opening, in_rounds

# Counts and not seconds, so that a seed gives one roster. `Request.effort` multiplies them.
SWAPS = 200
SHORTLIST = 150
NODES = 20


def plan(request: Request, solved: dict[object, list[int]] | None = None) -> Plan:
    """Plans with the same planning rules and effort may share their models' answers in `solved`."""
    answers = {} if solved is None else solved

    def choose(opening: Opening) -> dict[int, Shift]:
        columns = opening.columns
        cover = cover_of(opening, request.district.planning.uncovered_weight)
        key = (columns.needs.tobytes(), cover.gains.tobytes(), columns.carries, *columns.room)
        if key not in answers:
            answers[key] = solve(cover, request)
        return columns.shifts(answers[key])

    return in_rounds(request, "setcover", choose, max_delay=0)


def solve(cover: Cover, request: Request) -> list[int]:
    """A column for each new engineer. Each stage runs only if the last left room for better."""
    search = Search(cover)
    if len(cover.columns.places) == 1 or not search.best:
        return search.best  # the greedy choice was a full enumeration
    search.improve(round(SWAPS * request.effort), lambda cost: request.seconds_left() <= 0)
    target = _next_below(cover, search.cost)
    if request.seconds_left() <= 0:
        return search.best
    bound, penalty = relax(cover, search.best, target + TOLERANCE)
    useful = np.flatnonzero(bound + penalty <= target + TOLERANCE)
    if not len(useful):
        return search.best
    cheapest = useful[np.argsort(penalty[useful].round(6), kind="stable")]
    size = min(math.ceil(SHORTLIST * request.effort), 2000)
    shortlist = cover.columns.undominated(cheapest[: 3 * size])[:size]
    nodes = math.ceil(NODES * request.effort)
    return branch(cover, shortlist, target, nodes, request.seconds_left()) or search.best


def _next_below(cover: Cover, cost: float) -> float:
    """The highest cost under `cost` that whole engineers and whole trips can make."""
    engineers = np.arange(min(len(cover.columns.places) + 1, math.ceil(cost - TOLERANCE)))
    uncovered = np.ceil((cost - engineers) / cover.weight - TOLERANCE) - 1
    return float((engineers + cover.weight * uncovered).max())
