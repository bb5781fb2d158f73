"""The Direct Algorithm's 0-1 window-construction model, in CP-SAT."""

from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
from ortools.sat.python import cp_model

from cwenv.planning import ROSTER_DAYS, Carry, pattern_numbers
from cwenv.staffing import Shift, Staffing
from solvers.planners.columns import HOURS, Columns, Floats, shift_for
from solvers.planners.request import Request

# CP-SAT's deterministic seconds for each model. `Request.effort` multiplies them.
WORK = 1.0

_DAYS = range(ROSTER_DAYS)


def improve(
    request: Request, columns: Columns, trips: Floats, start: dict[int, Shift]
) -> dict[int, Shift]:
    """A shift for each place: the model's answer, or `start` if it finds none better."""
    in_hand = score(columns, trips, start)
    most_days = np.bitwise_count(columns.pattern).max()
    if in_hand == trips.sum() + most_days * len(columns.places):
        return start
    found = solve(request, columns, trips, start)
    return found if found and score(columns, trips, found) > in_hand else start


def score(columns: Columns, trips: Floats, shifts: dict[int, Shift]) -> float:
    """The model's objective: trips covered, plus days on."""
    days = np.array([shift.days for shift in shifts.values()])
    needs = columns.needs[:, [shift.hour for shift in shifts.values()]]
    return float(trips @ (needs & pattern_numbers(days)).any(1) + days.sum())


def solve(
    request: Request, columns: Columns, trips: Floats, hint: dict[int, Shift]
) -> dict[int, Shift] | None:
    """The best answer found within the limits, if any."""
    model = cp_model.CpModel()
    opens = np.array(
        [
            _engineer(model, request.staffing, place.carry, hint.get(i))
            for i, place in enumerate(columns.places)
        ]
    )
    covered = [model.new_bool_var("") for _ in trips]
    for row, needs in zip(covered, columns.needs, strict=True):
        holds_call = needs[:, None] >> np.array(_DAYS) & 1 == 1
        model.add_bool_or([~row, *opens[:, holds_call].ravel()])
    model.maximize(
        cp_model.LinearExpr.weighted_sum(covered, trips.astype(int).tolist())
        + cp_model.LinearExpr.sum(opens.ravel().tolist())
    )
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    solver.parameters.catch_sigint_signal = False
    solver.parameters.max_deterministic_time = WORK * request.effort
    solver.parameters.max_time_in_seconds = max(request.seconds_left(), 0)
    with ThreadPoolExecutor(1) as thread:  # which leaves this one free to hear Ctrl-C
        try:
            status = thread.submit(solver.solve, model).result()
        finally:
            solver.stop_search()
    if status == cp_model.UNKNOWN:
        return None
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise RuntimeError(f"The window-construction model is {solver.status_name(status)}.")
    values = np.vectorize(solver.boolean_value)(opens)
    return {
        i: shift_for(place, on.any(1).argmax(), int(pattern_numbers(on.any(0))))
        for i, (place, on) in enumerate(zip(columns.places, values, strict=True))
    }


def _engineer(
    model: cp_model.CpModel, staffing: Staffing, carry: Carry, hint: Shift | None
) -> list[list[cp_model.IntVar]]:
    """Whether a window opens at each hour of each day, under the planning rules.

    Each rule is scaled by the choice of its hour, which makes the relaxation tight.
    """
    rules, limit = staffing.rules, staffing.rules.max_days_in_a_row
    starts = [model.new_bool_var("") for _ in HOURS]
    model.add_exactly_one(starts)
    opens = [[model.new_bool_var("") for _ in _DAYS] for _ in HOURS]
    for hour, (chosen, on) in enumerate(zip(starts, opens, strict=True)):
        for day in _DAYS:
            model.add_implication(on[day], chosen)
            if hint:
                model.add_hint(on[day], hour == hint.hour and bool(hint.days[day]))
        run = [chosen] * carry.worked + on + (on[:limit] if staffing.cyclic else [])
        for first in range(len(run) - limit):
            model.add(sum(run[first : first + limit + 1]) <= limit * chosen)
        touched = on + on if staffing.cyclic else list(on)
        if rules.spills(hour):
            days, touched = touched, [touched[0]]
            for before, day_on in pairwise(days):
                touched.append(model.new_bool_var(""))
                model.add_max_equality(touched[-1], [before, day_on])
        if carry.spills_in and rules.whole_days_off:
            touched[0] = chosen
        for first in range(0, len(touched), 7):
            model.add(sum(touched[first : first + 7]) <= (7 - rules.min_days_off) * chosen)
    return opens
