"""Who may drive a trip, at what delay, and if not, why not."""

from typing import Any

import numpy as np

from cwenv.board.hours import excess
from cwenv.board.state import HELD, HOME, LONG_AGO, NEVER, NOBODY, Array, Record
from cwenv.model.bars import Bar
from cwenv.support.clock import DAY, HOUR
from cwenv.support.jit import inner, routine

BARRED = -1
NO_WINDOW = LONG_AGO

_NONE, _ELSEWHERE, _BUSY, _NOT_HOMEWARD, _TRIP_LENGTH = (int(bar) for bar in list(Bar)[:5])
_WINDOW, _REST, _LONG_REST, _HOLD, _HOURS, _LIMBO = (int(bar) for bar in list(Bar)[5:])


@inner
def latest_start(engineer: Record, minute: int) -> tuple[int, int]:
    """The day on which the engineer's start time last came round, and the minutes since."""
    served = minute - engineer.first_opening
    day: Any = np.int64(np.uint32(served) // np.uint32(DAY))  # the processor's fastest division
    return day, served - day * DAY


@inner
def is_on(engineer: Record, days: Array, day: int) -> bool:
    return days[np.uint32(engineer.days_at + min(day, engineer.last_day))] != 0


@inner
def opening(engineer: Record, days: Array, call: int) -> int:
    """When the window that holds this call opened, or NO_WINDOW."""
    day, since = latest_start(engineer, call)
    return call - since if (since < engineer.window) & is_on(engineer, days, day) else NO_WINDOW


@inner
def on_call_minutes(engineer: Record, days: Array, start: int, end: int) -> int:
    """The minutes of the engineer's windows from `start` to `end`."""
    day, since = latest_start(engineer, start)
    total, opens = 0, start - since
    while opens < end:
        inside = max(0, min(opens + engineer.window, end) - max(opens, start))
        total += inside * is_on(engineer, days, day)
        day += 1
        opens += DAY
    return total


@inner
def hold_span(board: Record, arrives: int) -> tuple[int, int]:
    """The first and last minute at which an engineer held since `arrives` may depart."""
    return arrives + board.rest + board.away_notice, arrives + board.max_hold


@inner
def _placed(engineer: Record, trip: Record) -> bool:
    if engineer.place == HOME:
        return engineer.home == trip.origin
    return (
        engineer.place == HELD
        and engineer.city == trip.origin
        and engineer.home == trip.destination
    )


@inner
def _terms(board: Record, engineer: Record, trip: Record) -> tuple[int, int, int, int]:
    """The notice, the first and last departure that rest allows, and the van still to come."""
    if engineer.place == HOME:
        return board.notice, engineer.rested_at + board.notice, NEVER, trip.van
    first, last = hold_span(board, engineer.arrives)
    return board.away_notice, first, last, 0


@inner
def allows(board: Record, engineer: Record, days: Array, trip: Record, delay: int) -> bool:
    """Whether an engineer who is in place for the trip may drive it at this very delay."""
    notice, first, last, van = _terms(board, engineer, trip)
    departs = trip.departure + delay
    if departs < first or departs > last or opening(engineer, days, departs - notice) == NO_WINDOW:
        return False
    arrives = departs + trip.length
    hours, limbo = excess(board, engineer, departs, arrives, arrives + van)
    return hours <= 0 and limbo <= 0 and trip.length <= board.max_trip


@inner
def option(board: Record, engineer: Record, days: Array, trip: Record) -> int:
    """The smallest delay in minutes at which the engineer may drive the trip, or BARRED."""
    delay = 0
    while delay <= board.max_delay and _placed(engineer, trip):
        if allows(board, engineer, days, trip, delay):
            return delay
        delay += HOUR
    return BARRED


@inner
def shortlist(board: Record, crew: Array, trip: Record) -> int:
    """The first engineer who may have an option, or NOBODY. Each one's `next_listed` leads on.

    It only spares `option` the plain refusals. It has no branch, since the processor would guess
    them wrong, which is most of what a dispatch costs.
    """
    first, origin, longest = NOBODY, trip.origin, board.max_delay
    latest = trip.departure + longest - board.notice
    for i in range(len(crew) - 1, -1, -1):
        engineer = crew[np.uint64(i)]
        place, since = engineer.place, latest_start(engineer, latest)[1]
        ready = (engineer.rested_at <= latest) & (since < engineer.window + longest)
        listed = (engineer.city == origin) & ((place == HOME) & ready | (place == HELD))
        engineer.next_listed = first
        first += (i - first) * listed
    return first


@inner
def may_hold(board: Record, engineer: Record) -> bool:
    # The van on arrival was allowed for. Later it can only fail by filling a new month alone.
    return not board.van_home and not (board.vans_count and engineer.van > board.total)


@inner
def _window_gap(engineer: Record, days: Array, call: int) -> int:
    """Minutes from a call to the nearest window, up to a day."""
    day, gap = latest_start(engineer, call)[0], DAY
    for near in range(day - 1, day + 2):
        if is_on(engineer, days, near):
            opens = engineer.first_opening + near * DAY
            gap = min(gap, max(0, opens - call, call - (opens + engineer.window - 1)))
    return gap


@routine
def explain(board: Record, engineer: Record, days: Array, trip: Record) -> tuple[int, int]:
    """The bar, and the minutes that would lift it (0 where lifting one bar would not do)."""
    if not _placed(engineer, trip):
        if engineer.place == HELD and engineer.city == trip.origin:
            return _NOT_HOMEWARD, 0
        return (_BUSY if engineer.home == trip.origin else _ELSEWHERE), 0
    if trip.length > board.max_trip:
        return _TRIP_LENGTH, trip.length - board.max_trip
    if option(board, engineer, days, trip) != BARRED:
        return _NONE, 0
    notice, first, last, van = _terms(board, engineer, trip)
    resting = _LONG_REST if engineer.long_rest else _REST
    best_count, best_bar, best_minutes = 9, _NONE, 0
    for departs in range(trip.departure, trip.departure + board.max_delay + 1, HOUR):
        arrives = departs + trip.length
        hours, limbo = excess(board, engineer, departs, arrives, arrives + van)
        window = _window_gap(engineer, days, departs - notice)
        count, bar, minutes = 0, _NONE, 0
        # Of several bars, the last named here is the one reported.
        for rule, short in (
            (_LIMBO, limbo),
            (_HOURS, hours),
            (resting, first - departs),
            (_HOLD, departs - last),
            (_WINDOW, window),
        ):
            if short > 0:
                count, bar, minutes = count + 1, rule, short
        if count < best_count or (count == best_count and minutes < best_minutes):
            best_count, best_bar, best_minutes = count, bar, minutes
    too_far = best_bar == _WINDOW and best_minutes == DAY
    return best_bar, best_minutes if best_count == 1 and not too_far else 0
