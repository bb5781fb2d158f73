"""The Board in plain words."""

from collections.abc import Mapping

import numpy as np

from cwenv.board.board import Board, known_state
from cwenv.board.decision import Decision, survey, view_of
from cwenv.board.state.known import FIRST_ENGINEER, HELD, HOMEWARD, OUTBOUND, SENT_OUT, View
from cwenv.model.bars import REASONS, Bar
from cwenv.model.calendar import LEAVE, SICK, beginnings
from cwenv.model.trips import Trip
from cwenv.support.clock import duration, to_datetime
from cwenv.support.errors import printable
from cwenv.support.records import Array


def _when(board: Board, minute: int) -> str:
    return f"{to_datetime(board.district.clock.to_wall(minute)):%a %H:%M}"


def _doing(board: Board, view: View, number: int) -> str:
    state = view.crew[number]
    start = board.district.horizon.start
    away = board.district.cities[state.city]
    arrives = start + int(state.arrives)
    if state.place == OUTBOUND:
        return f"bound for {away}, due {_when(board, arrives)}"
    if state.place == SENT_OUT:
        return f"sent by van to {away}, due {_when(board, arrives)}"
    if state.place == HELD:
        return f"held at {away} since {_when(board, arrives)}"
    if state.place == HOMEWARD or arrives > board.now:
        return f"bound for home, due {_when(board, arrives)}"
    if (rested := start + int(state.rested_at)) > board.now:
        return f"{'on long rest' if state.long_rest else 'resting'} until {_when(board, rested)}"
    first = state.days_at
    days = view.roster.days[first : first + state.last_day + 1]
    begins = start + beginnings(np.array([state.first_opening]), np.asarray(days)[None])[0]
    today = int(begins.searchsorted(board.now, "right")) - 1
    day = days[today]
    if day.open and board.now < (closes := begins[today] + day.window):
        return f"on call until {_when(board, closes)}"
    return {LEAVE: "on leave", SICK: "sick"}.get(day.absent, "off")


def _trip(board: Board, trip: Trip) -> str:
    times = f"{_when(board, trip.departure)}, {duration(trip.arrival - trip.departure)}"
    return f"{trip.id} {trip.origin} -> {trip.destination}, {times}"


def question(board: Board, decision: Decision) -> str:
    if decision.trip:
        return f"{decision.kind.title()} {_trip(board, decision.trip)}"
    name = decision.engineer and decision.engineer.name
    return f"{name} has reached {decision.city}: van (1) or hold (2)?"


def describe(board: Board, actions: Mapping[int, int] | None = None) -> str:
    """`actions` has each offered engineer's action, where those are not the Board's own."""
    kpis = board.kpis()
    now = board.district.clock.iso(board.now)
    lines = [f"{now}  covered {kpis['covered']}, uncovered {kpis['uncovered']}"]
    marks = {}
    if board.done:
        lines.append("The episode is over.")
    else:
        decision = board.decision()
        lines.append(question(board, decision))
        others = [trip for trip in decision.lineup if trip is not decision.trip]
        lines += [f"Line-up  {_trip(board, trip)}" for trip in others]
        for option in decision.options:
            number = option.action - FIRST_ENGINEER
            action = option.action if actions is None else actions.get(number)
            late = f", {duration(option.delay)} late" if option.delay else ""
            marks[number] = f"  <- action {action}{late}" if action else "  (past the last row)"
    view = known_state(board)
    for city in board.district.cities:
        lines.append(city)
        for number, engineer in enumerate(board.everyone):
            if engineer.home == city:
                doing = _doing(board, view, number)
                if number >= len(board.roster):
                    doing += " (extra board)"
                lines.append(f"  {engineer.name:<6} {doing}{marks.get(number, '')}")
    return "".join(printable(line) + "\n" for line in lines)


def refusal(board: Board, on_board: int, action: int, mask: Array) -> str:
    """Why an environment's action is illegal. `on_board` is the Board's that it stands for."""
    decision = board.decision()
    number = on_board - FIRST_ENGINEER
    if decision.trip and 0 <= number < len(board.roster):
        reason = REASONS[Bar(survey(view_of(decision))[number].bar)]
        name = board.roster[number].name
        return f"Action {action} is illegal for {decision.trip.id}: {name} {reason}."
    legal = ", ".join(map(str, mask.nonzero()[0]))
    return f"That action is illegal at this {decision.kind}. The legal ones are {legal}."
