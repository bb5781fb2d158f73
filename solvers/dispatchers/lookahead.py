"""A rule of thumb: call whoever will be missed least.

An engineer is missed by each trip of the line-up that they could have taken, the more so the
fewer others could, and by the hours of their later windows that they spend away or resting. One
whose window suits a train back is missed less. A hold is judged against the van in the same way.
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
from cwenv.board.state import (
    DISPATCH,
    EXTRA_BOARD,
    FIRST_ENGINEER,
    HELD,
    HOLD,
    OUTBOUND,
    VAN,
    Array,
    Extra,
    Record,
    record,
)
from cwenv.clock import HOUR
from cwenv.jit import inner, kernel, routine
from cwenv.policy import CompiledPolicy

WEIGHTS = record(float64="others window_hour back_hour delay_hour held hold_hour hold unsure")
_WEIGHTS = np.array([(0.4, 0.02, 0.02, 0.0, 0.1, 0.02, 0.05, 0.5)], WEIGHTS)


@routine
def _fits(
    board: Record, engineer: Record, days: Array, trip: Record, first: int, last: int, notice: int
) -> bool:
    """Whether a window allows a departure from `first` to `last`."""
    departs = trip.departure
    while departs <= min(last, trip.departure + board.max_delay):
        if departs >= first and opening(engineer, days, departs - notice) != NO_WINDOW:
            return True
        departs += HOUR
    return False


@inner
def _fits_held(board: Record, engineer: Record, days: Array, trip: Record) -> bool:
    first, last = hold_span(board, engineer.arrives)
    homeward = (trip.origin == engineer.away) & (trip.destination == engineer.home)
    near = (trip.departure <= last) & (trip.departure + board.max_delay >= first)
    return homeward & near and _fits(board, engineer, days, trip, first, last, board.away_notice)


@inner
def _fits_home(board: Record, engineer: Record, days: Array, trip: Record, rested: int) -> bool:
    first = rested + board.notice
    near = (trip.origin == engineer.home) & (trip.departure + board.max_delay >= first)
    return near and _fits(board, engineer, days, trip, first, 2**31, board.notice)


@routine
def _need(board: Record, crew: Array, days: Array, trip: Record, weights: Record) -> float:
    """What the trip loses with one of those who could take it: 1 with the last."""
    need = 1 / weights.others
    for place in range(shortlist(board, crew, trip)):
        if option(board, crew[crew[place].listed], days, trip) != BARRED:
            need *= weights.others
    for i in range(len(crew)):
        other = crew[i]
        if other.place == OUTBOUND and (
            _fits_home(board, other, days, trip, other.arrives + other.van + board.rest)
            or (not board.van_home and _fits_held(board, other, days, trip))
        ):
            need *= weights.unsure
    return need


@inner
def _missed(
    board: Record, engineer: Record, days: Array, trip: Record, delay: int, weights: Record
) -> float:
    """How much the engineer will be missed beyond the line-up, if they take the trip."""
    unseen = board.now + board.lineup - board.notice
    arrives = trip.departure + delay + trip.length
    cost = weights.delay_hour * delay
    if engineer.place == HELD:
        idle = engineer.arrives + board.max_hold + engineer.van + board.rest
        lost = on_call_minutes(engineer, days, idle, arrives + board.rest)
        return (cost + weights.window_hour * lost) / HOUR - weights.held
    lost = on_call_minutes(
        engineer, days, unseen, arrives + trip.van + board.rest + board.max_delay
    )
    cost += weights.window_hour * lost
    if not board.van_home:
        first, last = hold_span(board, arrives - board.away_notice)
        cost -= weights.back_hour * on_call_minutes(engineer, days, first, last)
    return cost / HOUR


@inner
def _dispatch(board: Record, crew: Array, trips: Array, days: Array, extra: Extra) -> int:
    weights, who, costs = extra[0][0], extra[1], extra[2]
    trip, count = trips[board.cursor], 0
    for place in range(shortlist(board, crew, trip)):
        i = crew[place].listed
        delay = option(board, crew[i], days, trip)
        if delay != BARRED:
            who[count], costs[count] = i, delay
            count += 1
    if count <= 1:
        return FIRST_ENGINEER + who[0] if count else EXTRA_BOARD
    for k in range(count):
        costs[k] = _missed(board, crew[who[k]], days, trip, int(costs[k]), weights)
    for index in range(board.cursor + 1, lineup_end(board, trips)):
        later, need = trips[index], -1.0
        if later.origin != trip.origin:
            continue
        for k in range(count):
            if option(board, crew[who[k]], days, later) != BARRED:
                if need < 0:
                    need = _need(board, crew, days, later, weights)
                costs[k] += need
    best = 0
    for k in range(count):
        if costs[k] < costs[best]:
            best = k
    return FIRST_ENGINEER + who[best]


@inner
def _return(board: Record, crew: Array, trips: Array, days: Array, weights: Record) -> int:
    engineer, end = crew[board.returning], lineup_end(board, trips)
    if not may_hold(board, engineer):
        return VAN
    rested = board.now + engineer.van + board.rest
    gain, home_at = 0.0, 0
    for index in range(board.cursor, end):
        trip = trips[index]
        if _fits_held(board, engineer, days, trip):
            gain += _need(board, crew, days, trip, weights)
            home_at = home_at or trip.departure + trip.length
    if not home_at:
        return VAN
    for index in range(board.cursor, end):
        if _fits_home(board, engineer, days, trips[index], rested):
            gain -= _need(board, crew, days, trips[index], weights)
    lost = on_call_minutes(
        engineer, days, board.now + board.lineup - board.notice, home_at + board.rest
    )
    return HOLD if gain + weights.hold > weights.hold_hour * lost / HOUR else VAN


@inner
def _choose(board: Record, crew: Array, trips: Array, days: Array, extra: Extra) -> int:
    if board.kind == DISPATCH:
        return _dispatch(board, crew, trips, days, extra)
    return _return(board, crew, trips, days, extra[0][0])


@kernel
def _play(job: int, state: Episodes, extra: Extra) -> int:
    return play(_choose, job, state, extra)


class Lookahead(CompiledPolicy):
    def extra(self, engineers: int) -> Extra:
        return _WEIGHTS, np.empty(engineers, np.int64), np.empty(engineers)


POLICY = Lookahead("lookahead", _play)
