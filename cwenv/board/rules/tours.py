"""What each step of a tour does to one engineer.

The Board takes these steps for real. A solver takes them on a copy, to see where they would lead.
"""

from cwenv.board.rules.hours import charge, go_on_duty, open_period, travel
from cwenv.board.rules.windows import break_length, next_break
from cwenv.board.state.known import (
    HELD,
    HOME,
    HOMEWARD,
    LONG_AGO,
    NEVER,
    NOBODY,
    OUTBOUND,
    SENT_OUT,
    BoardState,
    EngineerState,
    PackedRoster,
    ShownTrip,
)
from cwenv.support.jit import inlined, not_inlined


@inlined
def rest_up(engineer: EngineerState) -> None:
    """At home with no recent work, as everyone starts."""
    engineer.place = HOME
    engineer.city = engineer.home
    engineer.running = engineer.long_rest = engineer.late_break = False
    engineer.trip = engineer.duty = NOBODY
    engineer.departs = engineer.arrives = engineer.on_duty = engineer.rested_at = LONG_AGO
    engineer.streak_end = engineer.period_end = LONG_AGO
    engineer.home_by = engineer.held_until = NEVER
    engineer.van = engineer.owed = engineer.streak = engineer.hours = engineer.limbo = 0


@inlined
def get_home(engineer: EngineerState, roster: PackedRoster, rest: int) -> None:
    """The latest train or van ends at home, and the longest of the rests owed begins."""
    engineer.place = HOME
    engineer.city = engineer.home
    engineer.rested_at = engineer.arrives + max(rest, engineer.owed)
    engineer.long_rest = engineer.owed > 0
    engineer.owed = 0
    if engineer.arrives > engineer.home_by:
        break_ends = engineer.arrives + break_length(engineer, roster, engineer.home_by)
        engineer.late_break = break_ends > engineer.rested_at
        engineer.rested_at = max(engineer.rested_at, break_ends)


@inlined
def _leave_home(
    board: BoardState,
    engineer: EngineerState,
    roster: PackedRoster,
    trip: ShownTrip,
    leaves: int,
) -> None:
    engineer.home_by = next_break(engineer, roster, leaves - board.notice)
    engineer.city = trip.origin + trip.destination - engineer.home
    engineer.van = trip.van


@inlined
def start_train(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, trip: ShownTrip, delay: int
) -> None:
    """The engineer is given the trip. It runs until `end_train`."""
    departs = trip.departure + delay
    if engineer.place == SENT_OUT:
        # The wait between van and train is on duty, and counts as the van does.
        if not board.monthly:
            open_period(board, engineer, departs)
        charge(board, engineer, engineer.arrives, departs, board.vans_count, departs)
    else:
        go_on_duty(board, engineer, departs)
    if engineer.place == HOME:
        _leave_home(board, engineer, roster, trip, departs)
        engineer.place = OUTBOUND
    else:
        engineer.city = engineer.home
        engineer.place = HOMEWARD
    engineer.running = True
    engineer.trip = trip.number
    travel(board, engineer, departs, departs + trip.length)


@inlined
def relief_time(board: BoardState, engineer: EngineerState) -> int:
    """When the engineer must stop, if still on the train."""
    return engineer.on_duty + board.max_trip


@inlined
def _count_train(board: BoardState, engineer: EngineerState, ends: int) -> None:
    open_period(board, engineer, engineer.departs)
    charge(board, engineer, engineer.departs, ends, engineer.departs < ends, ends)
    travel(board, engineer, engineer.departs, ends)
    engineer.running = False


@inlined
def end_train(board: BoardState, engineer: EngineerState, roster: PackedRoster, ends: int) -> None:
    """The running train reaches its destination, no later than `relief_time`."""
    _count_train(board, engineer, ends)
    if engineer.place == HOMEWARD:
        get_home(engineer, roster, board.rest)


@inlined
def take_trip(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, trip: ShownTrip, delay: int
) -> None:
    """The engineer drives the trip, and it runs as shown."""
    start_train(board, engineer, roster, trip, delay)
    end_train(board, engineer, roster, engineer.arrives)


@inlined
def send_out(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, trip: ShownTrip, delay: int
) -> None:
    """A van takes the engineer from home, to arrive as the trip departs."""
    arrives = trip.departure + delay
    leaves = arrives - trip.van
    go_on_duty(board, engineer, leaves)
    _leave_home(board, engineer, roster, trip, leaves)
    open_period(board, engineer, leaves)
    charge(board, engineer, leaves, arrives, board.vans_count, arrives)
    travel(board, engineer, leaves, arrives)
    engineer.place = SENT_OUT
    engineer.trip = trip.number


@inlined
def hold_ends(board: BoardState, engineer: EngineerState) -> int:
    """When a hold from the engineer's arrival would run out: early, if a break needs it to."""
    return min(engineer.arrives + board.max_hold, engineer.home_by - engineer.van)


@inlined
def hold(board: BoardState, engineer: EngineerState) -> None:
    engineer.place = HELD
    engineer.held_until = hold_ends(board, engineer)


@inlined
def _van_home(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, leaves: int, limbo_from: int
) -> None:
    home_at = leaves + engineer.van
    charge(board, engineer, leaves, home_at, board.vans_count, limbo_from)
    travel(board, engineer, leaves, home_at)
    limbo = max(0, home_at - limbo_from)
    get_home(engineer, roster, board.rest + (limbo if board.limbo_extends_rest else 0))


@inlined
def ride_van(board: BoardState, engineer: EngineerState, roster: PackedRoster, leaves: int) -> None:
    """The van home from the away base: on arrival, or after a hold."""
    limbo_from = NEVER
    if leaves == engineer.arrives:
        limbo_from = engineer.on_duty + board.limbo_after
    elif board.held_van_is_seventh and engineer.streak >= board.streak_limit:
        engineer.streak += 1
        engineer.owed = max(engineer.owed, board.seventh_rest)
    _van_home(board, engineer, roster, leaves, limbo_from)


@not_inlined
def relieve(board: BoardState, engineer: EngineerState, roster: PackedRoster, stops: int) -> None:
    """The engineer stops, as a rule at `relief_time`, and the whole van home is limbo."""
    _count_train(board, engineer, stops)
    _van_home(board, engineer, roster, stops, stops)


@not_inlined
def recrew(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, start: int, end: int
) -> None:
    """An extra engineer brings in a relieved train, from home and back."""
    go_on_duty(board, engineer, start)
    engineer.home_by = next_break(engineer, roster, start - board.notice)
    engineer.departs = start
    _count_train(board, engineer, end)
    get_home(engineer, roster, board.rest)
