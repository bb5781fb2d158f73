"""The one forecast: when and where an engineer is next free, and which later trips they could take.

It binds nobody. An engineer who is away is taken home on a copy, by the Board's own steps, so every
rest that they will owe counts. `departure` stands in for a trip's own, so that a solver can ask
what if it moves.
"""

import math

from cwenv.board.rules.eligibility import hold_span, may_hold, over_limits, too_long
from cwenv.board.rules.tours import end_train, hold, relief_time, ride_van
from cwenv.board.rules.windows import (
    NO_WINDOW,
    begins,
    day_holding,
    day_of,
    next_break,
    next_in_window,
    on_call_minutes,
    opening,
)
from cwenv.board.state.known import (
    HELD,
    HOME,
    NEVER,
    SENT_OUT,
    BoardState,
    Crew,
    EngineerState,
    Lineup,
    PackedRoster,
    ShownTrip,
)
from cwenv.model.calendar import DAY_OFF
from cwenv.support.jit import inlined, not_inlined
from cwenv.support.records import Array, Rows

# The copies of an engineer that `project` makes.
AWAY, AT_HOME = range(2)


@inlined
def dispatch_time(board: BoardState, trip: ShownTrip) -> int:
    return trip.departure - board.notice


def dispatch_times(board: BoardState, trips: Lineup) -> Array:
    return trips["departure"] - board.notice


@inlined
def first_unseen_call(board: BoardState) -> int:
    """The earliest call from home for a trip that the line-up does not show yet."""
    return board.now + board.lineup - board.notice


@inlined
def may_change(board: BoardState, trip: ShownTrip) -> bool:
    """Whether the trip may yet move or be cancelled."""
    unchanged = trip.departure == trip.planned
    return board.disrupted and unchanged and dispatch_time(board, trip) > board.now


def may_change_each(board: BoardState, trips: Lineup) -> Array:
    """`may_change`, for Python."""
    unchanged = trips["departure"] == trips["planned"]
    return board.disrupted & unchanged & (dispatch_times(board, trips) > board.now)


@inlined
def overrun_chance(any_overrun: float, decay: int, minutes: int) -> float:
    """The chance that a train overruns by more than this, given those figures of `Lateness`."""
    return any_overrun * math.exp(-max(minutes, 0) / decay)


@not_inlined
def project(
    board: BoardState,
    engineer: EngineerState,
    roster: PackedRoster,
    usual: tuple[int, int],
    copies: Rows[EngineerState],
) -> bool:
    """Make the AT_HOME copy: the engineer as they will get home, if given no other trip.

    Gives whether they may first wait away for a train home, as the AWAY copy does. `usual` is the
    length of a train, and its overrun.
    """
    length, overrun = usual
    copies[AT_HOME] = engineer
    at_home = copies[AT_HOME]
    if at_home.running:
        ends = max(at_home.arrives + overrun, board.now)
        end_train(board, at_home, roster, min(ends, relief_time(board, at_home)))
    if at_home.place == HOME:
        return False
    copies[AWAY] = at_home
    away = copies[AWAY]
    may_wait = True
    van_leaves = away.arrives
    if away.place == HELD:
        van_leaves = away.held_until
    elif away.place == SENT_OUT and away.arrives > board.now:
        van_leaves += max(length - away.van, 1)  # so as to get home when a train would
    else:
        may_wait = may_hold(board, away)
        hold(board, away)
    ride_van(board, at_home, roster, van_leaves)
    return may_wait


@inlined
def forecast_rests(
    board: BoardState, crew: Crew, roster: PackedRoster, length: int, copies: Rows[EngineerState]
) -> None:
    """Fill everyone's `likely_rested`. `length` is that of a usual train."""
    for number in range(len(crew)):
        engineer = crew[number]
        engineer.likely_rested = engineer.rested_at
        if engineer.place != HOME:
            project(board, engineer, roster, (length, board.usual_overrun), copies)
            engineer.likely_rested = copies[AT_HOME].rested_at


@inlined
def days_off_begun(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, start: int, end: int
) -> int:
    """How many of the engineer's days off in the horizon begin between two minutes."""
    day = day_holding(engineer, roster, start)[0] + 1
    count = 0
    while begins(engineer, roster, day) < min(end, board.end):
        count += day_of(engineer, roster, day).rostered == DAY_OFF
        day += 1
    return count


@inlined
def next_day_off(board: BoardState, engineer: EngineerState, roster: PackedRoster) -> int:
    """When the engineer's next day off in the horizon begins, or NEVER."""
    day = day_holding(engineer, roster, board.now)[0] + 1
    while begins(engineer, roster, day) < board.end:
        if day_of(engineer, roster, day).rostered == DAY_OFF:
            return begins(engineer, roster, day)
        day += 1
    return NEVER


@inlined
def _on_call_at_either(
    engineer: EngineerState, roster: PackedRoster, first: int, last: int
) -> bool:
    if first > last:
        return False
    if opening(engineer, roster, first) != NO_WINDOW:
        return True
    return opening(engineer, roster, last) != NO_WINDOW


@not_inlined
def _fits_tour(
    board: BoardState,
    engineer: EngineerState,
    roster: PackedRoster,
    trip: ShownTrip,
    first_call: int,
    by_van: bool,
) -> bool:
    """Whether a tour from home ends before the next break, with room in the limits to overrun."""
    call = next_in_window(engineer, roster, first_call)
    home_at = call + board.notice + trip.length + trip.van
    if home_at > next_break(engineer, roster, call):
        return False
    departs = call + board.notice + (trip.van if by_van else 0)
    return not board.disrupted or max(over_limits(board, engineer, trip, departs, False)) <= 0


@inlined
def could_leave_home(
    board: BoardState,
    engineer: EngineerState,
    roster: PackedRoster,
    trip: ShownTrip,
    departure: int,
    by_van: bool,
) -> bool:
    """Whether the engineer could be called from home, to drive the trip or to be sent for it.

    Ask after `forecast_rests`.
    """
    if (engineer.place == HELD) | (engineer.place == SENT_OUT):
        return False
    call = departure - board.notice - (trip.van if by_van else 0)
    first = max(call, engineer.likely_rested)
    if not _on_call_at_either(engineer, roster, first, call + board.max_delay):
        return False
    if board.keep_days_off | board.disrupted:
        return _fits_tour(board, engineer, roster, trip, first, by_van)
    return True


@inlined
def could_drive_back(
    board: BoardState,
    engineer: EngineerState,
    roster: PackedRoster,
    trip: ShownTrip,
    departure: int,
) -> bool:
    """Whether an engineer who is at the trip's origin, or bound for it, could drive it home."""
    last = min(departure + board.max_delay, engineer.home_by - trip.length)
    if engineer.place == SENT_OUT and departure - board.notice < engineer.arrives:
        departs = max(departure, engineer.arrives)
        return departs <= last and too_long(board, engineer, trip, departs, False) <= 0
    rested, hold_over = hold_span(board, engineer.arrives)
    first_call = max(rested, departure) - board.away_notice
    last_call = min(hold_over, last) - board.away_notice
    return not board.van_home and _on_call_at_either(engineer, roster, first_call, last_call)


@inlined
def minutes_for_train_back(
    board: BoardState,
    engineer: EngineerState,
    roster: PackedRoster,
    arrives: int,
    last_departure: int,
) -> int:
    """The minutes of window in which a train back could call one who is held from `arrives`."""
    first, last = hold_span(board, arrives)
    last = min(last, last_departure)
    if board.van_home or last <= first:
        return 0
    return on_call_minutes(engineer, roster, first - board.away_notice, last - board.away_notice)


@inlined
def limbo_left(board: BoardState, engineer: EngineerState, van: int, minute: int) -> int:
    """The limbo that the engineer has to spare in the period of a minute.

    Under disruption they get no trip once it is below 0, as each needs room for a relief's van.
    """
    used = engineer.limbo if minute < engineer.period_end else 0
    return board.limbo - used - (van if board.disrupted else 0)


@inlined
def waits_until_dispatch(board: BoardState, engineer: EngineerState, trip: ShownTrip) -> bool:
    """Whether an engineer who is held or sent out will still be so when the trip is dispatched."""
    if engineer.place == SENT_OUT:
        return dispatch_time(board, trip) < engineer.arrives
    return engineer.place != HELD or dispatch_time(board, trip) < engineer.held_until
