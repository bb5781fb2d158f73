"""How much a later trip needs an engineer: the more, the fewer others could take it."""

from cwenv.board.asking.queries import (
    NO_WINDOW,
    could_drive_back,
    could_leave_home,
    limbo_left,
    may_change,
    on_call_minutes,
    opening,
    pool,
)
from cwenv.board.state.known import (
    HOME,
    NEVER,
    OUTBOUND,
    BoardState,
    Crew,
    EngineerState,
    Lineup,
    PackedRoster,
    ShownTrip,
)
from cwenv.support.clock import HOUR, WEEK
from cwenv.support.jit import inlined, not_inlined
from solvers.dispatchers.lookahead.weights import Weights

_CHANCE_OF_EACH = 0.25  # that a trip which may yet change leaves early, and that it leaves late
_RIVALS_WITHIN = 10 * HOUR


@inlined
def leads_home(engineer: EngineerState, trip: ShownTrip) -> bool:
    return (trip.origin == engineer.city) & (trip.destination == engineer.home)


@inlined
def _share(
    board: BoardState,
    engineer: EngineerState,
    roster: PackedRoster,
    trip: ShownTrip,
    departure: int,
    weights: Weights,
) -> float:
    by_van = engineer.home != trip.origin
    if by_van:
        if (engineer.city == trip.origin) & (engineer.place != HOME):
            return 1.0 * could_drive_back(board, engineer, roster, trip, departure)
        if trip.position_at == NEVER:
            return 0.0
    if could_leave_home(board, engineer, roster, trip, departure, by_van):
        return weights.by_van if by_van else 1.0
    return 0.0


@not_inlined
def _hedged_share(
    board: BoardState,
    engineer: EngineerState,
    roster: PackedRoster,
    trip: ShownTrip,
    weights: Weights,
) -> float:
    total = 0.0
    for way in range(-1, 2):
        shift = way * (board.late if way > 0 else board.early)
        chance = _CHANCE_OF_EACH if way else 1 - 2 * _CHANCE_OF_EACH
        total += chance * _share(board, engineer, roster, trip, trip.departure + shift, weights)
    return total


@inlined
def share(
    board: BoardState,
    engineer: EngineerState,
    roster: PackedRoster,
    trip: ShownTrip,
    weights: Weights,
) -> float:
    """How far one of the trip's pool counts as able to take it, from 0 to 1."""
    if may_change(board, trip):
        return _hedged_share(board, engineer, roster, trip, weights)
    return _share(board, engineer, roster, trip, trip.departure, weights)


@not_inlined
def need(
    board: BoardState,
    crew: Crew,
    lineup: Lineup,
    roster: PackedRoster,
    trip: ShownTrip,
    weights: Weights,
) -> float:
    """What a trip loses with one of those who could take it."""
    found = 1 / weights.each_other
    for number in pool(roster, trip.link):
        other = crew[number]
        factor = weights.each_outbound if other.place == OUTBOUND else weights.each_other
        found *= 1 - (1 - factor) * share(board, other, roster, trip, weights)
    if weights.each_rival_trip != 1:
        for place in range(len(lineup)):
            rival = lineup[place]
            near = abs(rival.departure - trip.departure) < _RIVALS_WITHIN
            if near and rival.origin == trip.origin and rival.number != trip.number:
                found *= weights.each_rival_trip
        ahead = (trip.departure - board.now) / board.lineup
        found = min(found, 1.0) * (1 - ahead * (1 - weights.at_lineup_end))
    return found


@not_inlined
def thinness(
    board: BoardState,
    crew: Crew,
    roster: PackedRoster,
    link: int,
    city: int,
    minute: int,
    weights: Weights,
) -> float:
    """How thin the cover of a link will be at one of its ends: 1 with nobody on call there."""
    found = 1.0
    for number in pool(roster, link):
        other = crew[number]
        free = other.home == city and other.likely_rested <= minute
        if free and opening(other, roster, minute) != NO_WINDOW:
            found *= weights.each_on_call
    return found


@inlined
def _risk_of_running_out(left: int) -> float:
    return 1.0 if left < 0 else 0.5 / (1 + left / (2 * HOUR)) ** 2


@not_inlined
def lost_to_limbo(
    board: BoardState, before: EngineerState, after: EngineerState, roster: PackedRoster
) -> float:
    """The minutes of window that a tour's limbo is likely to cost, later in its period."""
    if after.rested_at >= after.period_end:
        return 0.0
    risk = _risk_of_running_out(limbo_left(board, after, after.van, after.rested_at))
    risk -= _risk_of_running_out(limbo_left(board, before, after.van, after.rested_at))
    until = min(after.period_end, after.rested_at + WEEK)
    return risk * on_call_minutes(after, roster, after.rested_at, until) if risk else 0.0
