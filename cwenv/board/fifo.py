"""First in, first out: the order of the Board, and the railroads' practice."""

from cwenv.board.eligibility import (
    BARRED,
    NO_WINDOW,
    hold_span,
    may_hold,
    opening,
    option,
    shortlist,
)
from cwenv.board.state import (
    DISPATCH,
    EXTRA_BOARD,
    FIRST_ENGINEER,
    HELD,
    HOLD,
    LONG_AGO,
    NEVER,
    NOBODY,
    VAN,
    Array,
    Extra,
    Record,
)
from cwenv.support.clock import HOUR
from cwenv.support.jit import inner

_TIME_BITS = 26


@inner
def rank(board: Record, engineer: Record, days: Array, trip: Record, delay: int) -> int:
    """A number that sorts an option into calling order. Roster order breaks ties."""
    at_home, since, rested = 0, engineer.arrives, engineer.arrives
    if engineer.place != HELD:
        opened = opening(engineer, days, trip.departure + delay - board.notice)
        at_home, since, rested = 1, max(opened, engineer.rested_at), engineer.rested_at
    key = (delay // HOUR * 2 + at_home << _TIME_BITS) + since - LONG_AGO
    return (key << _TIME_BITS) + rested - LONG_AGO


@inner
def _dispatch(board: Record, crew: Array, trip: Record, days: Array) -> int:
    action, first = EXTRA_BOARD, NEVER
    i = shortlist(board, crew, trip)
    while i != NOBODY:
        delay = option(board, crew[i], days, trip)
        if delay != BARRED:
            key = rank(board, crew[i], days, trip, delay)
            if key < first:
                action, first = FIRST_ENGINEER + i, key
        i = crew[i].next_listed
    return action


@inner
def _return(board: Record, crew: Array, trips: Array, days: Array) -> int:
    engineer = crew[board.returning]
    first, last = hold_span(board, engineer.arrives)
    last = min(last, board.now + board.lineup - 1)
    spare = 0
    for index in range(board.cursor, board.trips):
        trip = trips[index]
        if trip.departure > last:
            break
        homeward = (trip.origin == engineer.city) & (trip.destination == engineer.home)
        if homeward & (trip.departure >= first):
            spare += opening(engineer, days, trip.departure - board.away_notice) != NO_WINDOW
    if spare == 0:
        return VAN
    for i in range(len(crew)):
        other = crew[i]
        spare -= (
            (other.place == HELD) & (other.city == engineer.city) & (other.home == engineer.home)
        )
    return HOLD if spare > 0 else VAN


@inner
def choose(board: Record, crew: Array, trips: Array, days: Array, extra: Extra) -> int:
    if board.kind == DISPATCH:
        return _dispatch(board, crew, trips[board.cursor], days)
    action = _return(board, crew, trips, days)
    return action if may_hold(board, crew[board.returning]) else VAN
