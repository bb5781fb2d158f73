"""The Direct Algorithm's 0-1 window-construction model, in CP-SAT."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from ortools.sat.python import cp_model

from cwenv.rostering.patterns import Carry, Days, pattern_numbers
from cwenv.rostering.staffing import Shift, Staffing
from solvers.planners.columns import HOURS
from solvers.planners.opening import Opening
from solvers.planners.request import Request

# CP-SAT's deterministic seconds for each model. `Request.effort` multiplies them.
WORK = 1.0


def improve(request: Request, opening: Opening, start: dict[int, Shift]) -> dict[int, Shift]:
    """A shift for each place: the model's answer, or `start` if it finds none better."""
    in_hand = score(opening, start)
    most_days = int(np.bitwise_count(opening.columns().pattern).max())
    if in_hand == len(opening.row) + most_days * len(opening.places):
        return start
    found = solve(request, opening, start)
    return found if found and score(opening, found) > in_hand else start


def score(opening: Opening, shifts: dict[int, Shift]) -> int:
    """The model's objective: trips covered, plus days on."""
    days = np.array([shift.days for shift in shifts.values()])
    needs = opening.needs[:, [shift.hour for shift in shifts.values()]]
    return int(opening.trips() @ (needs & pattern_numbers(days)).any(1) + days.sum())


def solve(request: Request, opening: Opening, hint: dict[int, Shift]) -> dict[int, Shift] | None:
    """The best answer found within the limits, if any."""
    model = cp_model.CpModel()
    opens = np.array(
        [
            _engineer(model, request.staffing, place.carry, hint.get(i))
            for i, place in enumerate(opening.places)
        ]
    )
    covered = [model.new_bool_var("") for _ in opening.needs]
    for row, needs in zip(covered, opening.needs, strict=True):
        holds_call = needs[:, None] >> np.arange(opens.shape[-1]) & 1 == 1
        model.add_bool_or([~row, *opens[:, holds_call].ravel()])
    model.maximize(
        cp_model.LinearExpr.weighted_sum(covered, opening.trips().astype(int).tolist())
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
        i: Shift(place.home, int(on.any(1).argmax()), on.any(0), place.name)
        for i, (place, on) in enumerate(zip(opening.places, values, strict=True))
    }


def _engineer(
    model: cp_model.CpModel, staffing: Staffing, carry: Carry, hint: Shift | None
) -> list[list[cp_model.IntVar]]:
    """Whether a window opens at each hour of each day, under the planning rules."""
    days = range(staffing.pattern_days)
    starts = [model.new_bool_var("") for _ in HOURS]
    model.add_exactly_one(starts)
    opens = [[model.new_bool_var("") for _ in days] for _ in HOURS]
    for hour, (chosen, on) in enumerate(zip(starts, opens, strict=True)):
        for day in days:
            model.add_implication(on[day], chosen)
            if hint:
                model.add_hint(on[day], hour == hint.hour and bool(hint.days[day]))
        if hour not in staffing.hours(carry):
            model.add(chosen == 0)
        elif staffing.rules.cycle:
            _add_turns(model, staffing.fullest(hour, carry), chosen, on)
        else:
            _add_fortnight(model, staffing, carry, hour, chosen, on)
    return opens


def _add_turns(
    model: cp_model.CpModel, turns: Days, chosen: cp_model.IntVar, on: list[cp_model.IntVar]
) -> None:
    """If this hour is chosen, the days on are those of one turn of the cycle."""
    taken = np.array([model.new_bool_var("") for _ in turns])
    model.add(sum(taken) == chosen)
    for day, day_on in enumerate(on):
        model.add(day_on == sum(taken[turns[:, day]]))


def _add_fortnight(
    model: cp_model.CpModel,
    staffing: Staffing,
    carry: Carry,
    hour: int,
    chosen: cp_model.IntVar,
    on: list[cp_model.IntVar],
) -> None:
    """Each rule is scaled by the choice of its hour, which makes the relaxation tight."""
    rules = staffing.rules
    limit = rules.max_days_in_a_row
    if hour < carry.free_from:
        model.add(on[0] == 0)
    run = [chosen] * carry.worked + on + (on[:limit] if staffing.cyclic else [])
    for first in range(len(run) - limit):
        model.add(sum(run[first : first + limit + 1]) <= limit * chosen)
    days = on + on if staffing.cyclic else on
    touched = list(days)
    if rules.spills(hour):
        for day in range(1, len(days)):
            touched[day] = model.new_bool_var("")
            model.add_max_equality(touched[day], days[day - 1 : day + 1])
    if carry.spills_in and rules.whole_days_off:
        touched[0] = chosen
    for first in range(0, len(touched), 7):
        model.add(sum(touched[first : first + 7]) <= (7 - rules.min_days_off) * chosen)
