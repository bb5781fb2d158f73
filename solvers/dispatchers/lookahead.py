"""A rule of thumb: call whoever will be missed least.

An engineer is missed by each trip of the line-up that they could have taken, the more so the
fewer others could. One whose window will be open for a train back is missed less. An engineer is
held if the trains back need them more than the trains at home do.
"""

import numpy as np

from cwenv.board.eligibility import (
    BARRED,
    NO_WINDOW,
    hold_span,
    may_hold,
    on_call_minutes,
    opening,
    option,
    shortlist,
)
from cwenv.board.events import lineup_end
from cwenv.board.play import Episodes, play
from cwenv.board.policy import CompiledPolicy
from cwenv.board.state import (
    DISPATCH,
    EXTRA_BOARD,
    FIRST_ENGINEER,
    HELD,
    HOLD,
    HOME,
    NOBODY,
    OUTBOUND,
    VAN,
    Array,
    Extra,
    Record,
)
from cwenv.support.clock import HOUR
from cwenv.support.jit import inner, kernel, pasted

# In trips, and chosen on training episodes. A trip that no one else could take is worth 1.
_EACH_OTHER = 0.66  # what is left of that with each other engineer who could
_EACH_OUTBOUND = 0.5  # the same, for one who is still on their way out
_BACK_MINUTE = 0.12 / HOUR  # of window in which a train back could call
_HELD = 0.16  # for using an engineer who is held away
_WORKED_MINUTE = 1e-7  # only to break ties, so that work is spread
_HOLD = 0.05
_LOST_MINUTE = 0.01 / HOUR  # of window past the line-up, lost by driving back


@inner
def _reachable(engineer: Record, days: Array, first: int, last: int) -> bool:
    """Whether a window is open for the first or the last call that a trip allows."""
    return first <= last and (
        opening(engineer, days, first) != NO_WINDOW or opening(engineer, days, last) != NO_WINDOW
    )


@inner
def _could_drive_back(board: Record, engineer: Record, days: Array, trip: Record) -> bool:
    first, last = hold_span(board, engineer.arrives)
    first, last = max(first, trip.departure), min(last, trip.departure + board.max_delay)
    homeward = (engineer.city == trip.origin) & (engineer.home == trip.destination)
    return homeward & (engineer.place != HOME) & (first <= last) and _reachable(
        engineer, days, first - board.away_notice, last - board.away_notice
    )


@inner
def _could_drive_out(board: Record, engineer: Record, days: Array, trip: Record) -> bool:
    """One still on their way out is taken to come home by van."""
    by_van = engineer.arrives + engineer.van + board.rest
    rested = by_van if engineer.place == OUTBOUND else engineer.rested_at
    call = trip.departure - board.notice
    first, last = max(call, rested), call + board.max_delay
    return (engineer.home == trip.origin) & (engineer.place != HELD) & (
        first <= last
    ) and _reachable(engineer, days, first, last)


@inner
def _could(board: Record, engineer: Record, days: Array, trip: Record) -> bool:
    if engineer.home == trip.origin:
        return _could_drive_out(board, engineer, days, trip)
    return _could_drive_back(board, engineer, days, trip) and not board.van_home


@inner
def _need(board: Record, crew: Array, days: Array, trip: Record) -> float:
    """What a trip loses with one of those who could take it."""
    need = 1 / _EACH_OTHER
    for i in range(len(crew)):
        other = crew[i]
        could = _could(board, other, days, trip)
        need *= (_EACH_OUTBOUND if other.place == OUTBOUND else _EACH_OTHER) if could else 1.0
    return need


@inner
def _dispatch(board: Record, crew: Array, trips: Array, days: Array, extra: Extra) -> int:
    who, missed = extra
    trip, count = trips[board.cursor], 0
    i = shortlist(board, crew, trip)
    while i != NOBODY:
        engineer = crew[i]
        delay = option(board, engineer, days, trip)
        if delay != BARRED:
            first, last = hold_span(board, trip.departure + delay + trip.length - board.away_notice)
            back = on_call_minutes(engineer, days, first, last) * (not board.van_home)
            missed[count] = -_HELD if engineer.place == HELD else -_BACK_MINUTE * back
            missed[count] += _WORKED_MINUTE * engineer.hours * (board.now < engineer.period_end)
            who[count] = i
            count += 1
        i = engineer.next_listed
    if count <= 1:
        return FIRST_ENGINEER + who[0] if count else EXTRA_BOARD
    for index in range(board.cursor + 1, lineup_end(board, trips)):
        later, able = trips[index], 0
        if later.origin != trip.origin:
            continue
        for k in range(count):
            who[len(crew) + able] = k
            able += _could(board, crew[who[k]], days, later)
        if 0 < able < count:  # a trip that all could take does not tell them apart
            need = _need(board, crew, days, later)
            for k in range(able):
                missed[who[len(crew) + k]] += need
    best = 0
    for k in range(count):
        if missed[k] < missed[best]:
            best = k
    return FIRST_ENGINEER + who[best]


@inner
def _return(board: Record, crew: Array, trips: Array, days: Array) -> int:
    engineer, end = crew[board.returning], lineup_end(board, trips)
    home_at = 0
    for index in range(board.cursor, end):
        if _could_drive_back(board, engineer, days, trips[index]):
            home_at = trips[index].departure + trips[index].length
            break
    if not home_at or not may_hold(board, engineer):
        return VAN
    unseen = board.now + board.lineup - board.notice
    gain = _HOLD - _LOST_MINUTE * on_call_minutes(engineer, days, unseen, home_at + board.rest)
    for index in range(board.cursor, end):
        trip = trips[index]
        if _could(board, engineer, days, trip):
            need = _need(board, crew, days, trip)
            gain += -need if trip.origin == engineer.home else need
    return HOLD if gain > 0 else VAN


@pasted
def _choose(board: Record, crew: Array, trips: Array, days: Array, extra: Extra) -> int:
    if board.kind == DISPATCH:
        return _dispatch(board, crew, trips, days, extra)
    return _return(board, crew, trips, days)


@kernel
def _play(job: int, state: Episodes, extra: Extra) -> int:
    return play(_choose, job, state, extra)


class Lookahead(CompiledPolicy):
    def extra(self, board: Record, engineers: int) -> Extra:
        # The options' engineers, then those of them who suit one later trip; and their costs.
        return np.empty(2 * engineers + 1, np.int64), np.empty(engineers)


POLICY = Lookahead("lookahead", _play)
