"""A rule of thumb: call whoever will be missed least.

An engineer is missed by each trip of the line-up that they could have taken, the more so the
fewer others could. One whose window will be open for a train back is missed less. An engineer is
held if the trains back need them more than the trains at home do.
"""

import numpy as np

from cwenv.board.play import Runs, play
from cwenv.board.policy import CompiledPolicy
from cwenv.board.queries import (
    BARRED,
    NO_WINDOW,
    fifo_position,
    hold_span,
    least_delay,
    may_hold,
    on_call_minutes,
    opening,
    shortlist,
)
from cwenv.board.state import (
    DISPATCH,
    EXTRA_BOARD,
    FIRST_ENGINEER,
    HELD,
    HOLD,
    HOME,
    NOBODY,
    OUTBOUND,
    POSITION,
    VAN,
    BoardState,
    Crew,
    EngineerState,
    Extra,
    Lineup,
    PackedRoster,
    ShownTrip,
)
from cwenv.board.truth import Episodes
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
def _reachable(engineer: EngineerState, roster: PackedRoster, first: int, last: int) -> bool:
    """Whether a window is open for the first or the last call that a trip allows."""
    return first <= last and (
        opening(engineer, roster, first) != NO_WINDOW
        or opening(engineer, roster, last) != NO_WINDOW
    )


@inner
def _could_drive_back(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, trip: ShownTrip
) -> bool:
    first, last = hold_span(board, engineer.arrives)
    first, last = max(first, trip.departure), min(last, trip.departure + board.max_delay)
    homeward = (engineer.city == trip.origin) & (engineer.home == trip.destination)
    return homeward & (engineer.place != HOME) & (first <= last) and _reachable(
        engineer, roster, first - board.away_notice, last - board.away_notice
    )


@inner
def _could_drive_out(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, trip: ShownTrip
) -> bool:
    """One still on their way out is taken to come home by van."""
    by_van = engineer.arrives + engineer.van + board.rest
    rested = by_van if engineer.place == OUTBOUND else engineer.rested_at
    call = trip.departure - board.notice
    first, last = max(call, rested), call + board.max_delay
    return (engineer.home == trip.origin) & (engineer.place != HELD) & (
        first <= last
    ) and _reachable(engineer, roster, first, last)


@inner
def _could(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, trip: ShownTrip
) -> bool:
    if engineer.home == trip.origin:
        return _could_drive_out(board, engineer, roster, trip)
    return _could_drive_back(board, engineer, roster, trip) and not board.van_home


@inner
def _need(board: BoardState, crew: Crew, roster: PackedRoster, trip: ShownTrip) -> float:
    """What a trip loses with one of those who could take it."""
    need = 1 / _EACH_OTHER
    for i in range(len(crew)):
        other = crew[i]
        could = _could(board, other, roster, trip)
        need *= (_EACH_OUTBOUND if other.place == OUTBOUND else _EACH_OTHER) if could else 1.0
    return need


@inner
def _dispatch(
    board: BoardState, crew: Crew, lineup: Lineup, roster: PackedRoster, extra: Extra
) -> int:
    who, missed = extra
    trip, count = lineup[0], 0
    i = shortlist(board, crew, roster, trip, False)
    while i != NOBODY:
        engineer = crew[i]
        delay = least_delay(board, engineer, roster, trip, False)
        if delay != BARRED:
            first, last = hold_span(board, trip.departure + delay + trip.length - board.away_notice)
            back = on_call_minutes(engineer, roster, first, last) * (not board.van_home)
            missed[count] = -_HELD if engineer.place == HELD else -_BACK_MINUTE * back
            missed[count] += _WORKED_MINUTE * engineer.hours * (board.now < engineer.period_end)
            who[count] = i
            count += 1
        i = engineer.next_listed
    if count <= 1:
        return FIRST_ENGINEER + who[0] if count else EXTRA_BOARD
    for index in range(1, len(lineup)):
        later, able = lineup[index], 0
        if later.origin != trip.origin:
            continue
        for k in range(count):
            who[len(crew) + able] = k
            able += _could(board, crew[who[k]], roster, later)
        if 0 < able < count:  # a trip that all could take does not tell them apart
            need = _need(board, crew, roster, later)
            for k in range(able):
                missed[who[len(crew) + k]] += need
    best = 0
    for k in range(count):
        if missed[k] < missed[best]:
            best = k
    return FIRST_ENGINEER + who[best]


@inner
def _return(board: BoardState, crew: Crew, lineup: Lineup, roster: PackedRoster) -> int:
    engineer, end = crew[board.returning], len(lineup)
    home_at = 0
    for index in range(end):
        if _could_drive_back(board, engineer, roster, lineup[index]):
            home_at = lineup[index].departure + lineup[index].length
            break
    if not home_at or not may_hold(board, engineer):
        return VAN
    unseen = board.now + board.lineup - board.notice
    gain = _HOLD - _LOST_MINUTE * on_call_minutes(engineer, roster, unseen, home_at + board.rest)
    for index in range(end):
        trip = lineup[index]
        if _could(board, engineer, roster, trip):
            need = _need(board, crew, roster, trip)
            gain += -need if trip.origin == engineer.home else need
    return HOLD if gain > 0 else VAN


@pasted
def _choose(
    board: BoardState, crew: Crew, lineup: Lineup, roster: PackedRoster, extra: Extra
) -> int:
    if board.kind == DISPATCH:
        return _dispatch(board, crew, lineup, roster, extra)
    if board.kind == POSITION:
        return fifo_position(board, crew, lineup, roster)
    return _return(board, crew, lineup, roster)


@kernel
def _play(job: int, episodes: Episodes, runs: Runs, extra: Extra) -> int:
    return play(_choose, job, episodes, runs, extra)


class Lookahead(CompiledPolicy):
    def extra(self, board: BoardState) -> Extra:
        engineers = int(board.engineers)
        # The options' engineers, then those of them who suit one later trip; and their costs.
        return np.empty(2 * engineers + 1, np.int64), np.empty(engineers)


POLICY = Lookahead("lookahead", _play)
