"""What a decision does, and how the Board moves on to the next one."""

from cwenv.board import hours
from cwenv.board.eligibility import BARRED, may_hold, option
from cwenv.board.state import (
    DISPATCH,
    EXTRA_BOARD,
    FIRST_ENGINEER,
    HELD,
    HOLD,
    HOME,
    LONG_AGO,
    NEVER,
    NOBODY,
    OUTBOUND,
    OVER,
    RETURN,
    VAN,
    Array,
    Record,
)
from cwenv.support.jit import inner, pasted, routine

# An engineer's `due` packs the minute, the kind of event and the trip, in the order they sort.
_TRIP_BITS = 24
_ARRIVAL = 1 << _TRIP_BITS
_MINUTE_SHIFT = _TRIP_BITS + 1


@inner
def _soonest(crew: Array) -> int:
    due = NEVER
    for i in range(len(crew)):
        due = min(due, crew[i].due)
    return due


@inner
def rest_up(engineer: Record) -> None:
    """At home and long rested, as everyone starts."""
    engineer.place, engineer.city = HOME, engineer.home
    engineer.due = NEVER
    engineer.trip = NOBODY
    engineer.departs = engineer.arrives = engineer.rested_at = LONG_AGO
    engineer.streak_end = engineer.period_end = LONG_AGO
    engineer.owed = engineer.streak = engineer.hours = engineer.limbo = 0
    engineer.long_rest = False


@inner
def take_trip(board: Record, engineer: Record, trip: Record, delay: int) -> None:
    """What driving the trip does to the engineer."""
    departs = trip.departure + delay
    hours.drive(board, engineer, departs, departs + trip.length)
    if engineer.place == HELD:
        hours.get_home(engineer, board.rest)
    else:
        engineer.place = OUTBOUND
        engineer.city = trip.destination
        engineer.van = trip.van


@inner
def _release(board: Record, engineer: Record, trips: Array, leaves: int) -> None:
    trips[engineer.trip].held = leaves - engineer.arrives
    board.held_minutes += leaves - engineer.arrives
    engineer.due = NEVER


@routine
def _send_van(board: Record, crew: Array, trips: Array, engineer: Record) -> None:
    _release(board, engineer, trips, board.now)
    trips[engineer.trip].by_van = True
    board.vans += 1
    hours.ride_van(board, engineer, board.now)
    board.due = _soonest(crew)


@inner
def _dispatch(board: Record, crew: Array, trips: Array, days: Array, action: int) -> bool:
    index = board.cursor
    trip = trips[index]
    board.cursor += 1
    trip.engineer = NOBODY
    trip.delay = trip.held = 0
    trip.by_van = trip.from_home = False
    chosen = action - FIRST_ENGINEER
    delay = option(board, crew[chosen], days, trip) if 0 <= chosen < len(crew) else BARRED
    if delay == BARRED:
        board.uncovered += 1
        return action == EXTRA_BOARD
    engineer = crew[chosen]
    trip.engineer = chosen
    trip.delay = delay
    board.delay_minutes += delay
    if engineer.place == HELD:
        _release(board, engineer, trips, trip.departure + delay)
        board.due = _soonest(crew)
    else:
        trip.from_home = True
        engineer.trip = index
        arrives = trip.departure + delay + trip.length
        engineer.due = (arrives << _MINUTE_SHIFT) + _ARRIVAL + index
        board.due = min(board.due, engineer.due)
    take_trip(board, engineer, trip, delay)
    return True


@inner
def _return(board: Record, crew: Array, trips: Array, action: int) -> bool:
    engineer = crew[board.returning]
    if action == HOLD and may_hold(board, engineer):
        engineer.place = HELD
        engineer.due = ((engineer.arrives + board.max_hold) << _MINUTE_SHIFT) + engineer.trip
        board.due = _soonest(crew)
        return True
    _send_van(board, crew, trips, engineer)
    return action == VAN


@pasted
def apply(board: Record, crew: Array, trips: Array, days: Array, action: int) -> bool:
    """Take the decision at hand. An illegal action is the extra board or the van, and false."""
    if board.kind == DISPATCH:
        return _dispatch(board, crew, trips, days, action)
    return _return(board, crew, trips, action)


@inner
def tick(board: Record, crew: Array, trips: Array) -> int:
    """Move to the next event. Returns the trip whose engineer it put in a van, else NOBODY."""
    call = trips[board.cursor].departure - board.notice if board.cursor < board.trips else NEVER
    if board.due == NEVER and call == NEVER:
        board.kind = OVER
        return NOBODY
    if board.due == NEVER or call < board.due >> _MINUTE_SHIFT:
        board.kind = DISPATCH
        board.now = call
        return NOBODY
    board.now = board.due >> _MINUTE_SHIFT
    index = board.due & (_ARRIVAL - 1)
    board.returning = trips[index].engineer
    engineer = crew[board.returning]
    if engineer.place == OUTBOUND and not board.van_home:
        board.kind = RETURN
        return NOBODY
    _send_van(board, crew, trips, engineer)
    return index


@pasted
def step(board: Record, crew: Array, trips: Array, days: Array, action: int) -> bool:
    """Take the decision at hand and move on to the next. Returns whether it was legal."""
    legal = apply(board, crew, trips, days, action)
    while tick(board, crew, trips) != NOBODY:
        pass
    return legal


@routine
def begin(board: Record, crew: Array, trips: Array) -> None:
    """Start an episode on the first `board.trips` trips."""
    for i in range(len(crew)):
        rest_up(crew[i])
    board.due = NEVER
    board.cursor = board.now = 0
    board.uncovered = board.delay_minutes = board.vans = board.held_minutes = 0
    tick(board, crew, trips)


@inner
def lineup_end(board: Record, trips: Array) -> int:
    """The index after the last trip that a policy may see."""
    end = board.cursor
    while end < board.trips and trips[end].departure < board.now + board.lineup:
        end += 1
    return end
