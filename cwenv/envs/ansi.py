"""The Board in plain words."""

from cwenv.board.board import Board, known_state
from cwenv.board.decision import survey, view_of
from cwenv.board.state import FIRST_ENGINEER, HELD, OUTBOUND, EngineerState
from cwenv.model.bars import REASONS, Bar
from cwenv.support.clock import duration, iso, to_datetime
from cwenv.support.errors import printable


def _when(minute: int) -> str:
    return f"{to_datetime(minute):%a %H:%M}"


def _doing(board: Board, index: int, state: EngineerState) -> str:
    start, now = board.district.horizon.start, board.now
    away, arrives = board.district.cities[state.city], start + int(state.arrives)
    if state.place == OUTBOUND:
        return f"bound for {away}, due {_when(arrives)}"
    if state.place == HELD:
        return f"held at {away} since {_when(arrives)}"
    if arrives > now:
        return f"bound for home, due {_when(arrives)}"
    if (rested := start + int(state.rested_at)) > now:
        return f"{'on long rest' if state.long_rest else 'resting'} until {_when(rested)}"
    for _, closes in board.roster[index].windows(now, now + 1, board.district.rules.day_start_hour):
        return f"on call until {_when(closes)}"
    return "off"


def describe(board: Board) -> str:
    kpis = board.kpis()
    lines = [f"{iso(board.now)}  covered {kpis['covered']}, uncovered {kpis['uncovered']}"]
    options = {}
    if board.done:
        lines.append("The episode is over.")
    else:
        decision = board.decision()
        options = {option.action: option for option in decision.options}
        if decision.engineer:
            lines.append(
                f"{decision.engineer.name} has reached {decision.city}: van (1) or hold (2)?"
            )
        for trip in decision.lineup:
            label = "Dispatch" if trip is decision.trip else "Line-up "
            times = f"{_when(trip.departure)}, {duration(trip.arrival - trip.departure)}"
            lines.append(f"{label} {trip.id} {trip.origin} -> {trip.destination}, {times}")
    crew = known_state(board).crew
    for city in board.district.cities:
        lines.append(city)
        for index, engineer in enumerate(board.roster):
            if engineer.home == city:
                line = f"  {engineer.name:<6} {_doing(board, index, crew[index])}"
                if option := options.get(FIRST_ENGINEER + index):
                    late = f", {duration(option.delay)} late" if option.delay else ""
                    line += f"  <- action {option.action}{late}"
                lines.append(line)
    return "".join(printable(line) + "\n" for line in lines)


def refusal(board: Board, action: int) -> str:
    """Why an action is illegal."""
    decision, index = board.decision(), action - FIRST_ENGINEER
    if decision.trip and 0 <= index < len(board.roster):
        reason = REASONS[Bar(survey(view_of(decision))[index].bar)]
        name = board.roster[index].name
        return f"Action {action} is illegal for {decision.trip.id}: {name} {reason}."
    legal = ", ".join(map(str, decision.mask.nonzero()[0]))
    return f"That action is illegal at this {decision.kind}. The legal ones are {legal}."
