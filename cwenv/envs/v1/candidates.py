"""The engineers whom a decision is about, and what each stands to gain or lose by it."""

from typing import Any

from cwenv.board.asking.queries import (
    BARRED,
    days_off_begun,
    least_delay,
    may_hold,
    next_day_off,
    offered,
    on_call_minutes,
    rank,
    relief_time,
    ride_van,
    send_out,
    take_trip,
)
from cwenv.board.state.known import (
    EXTRA_BOARD,
    FIRST_ENGINEER,
    HOLD,
    HOME,
    NOBODY,
    OVER,
    POSITION,
    RETURN,
    SENT_OUT,
    VAN,
    BoardState,
    Crew,
    EngineerState,
    Lineup,
    PackedRoster,
    ShownTrip,
)
from cwenv.envs.v1 import slots
from cwenv.envs.v1.fields import C
from cwenv.envs.v1.slots import SLOT, size
from cwenv.envs.v1.supply import LaneCover, Link, Reach, if_held
from cwenv.envs.v1.writing import add, put
from cwenv.support.hints import seldom_called
from cwenv.support.jit import inlined, not_inlined, unsigned
from cwenv.support.records import Array, Int32, Int64, Minutes, Rows


class Candidate:
    rank: Int64  # FIFO's
    number: Int32  # in the roster
    delay: Minutes


@inlined
def _line_up(
    board: BoardState, crew: Crew, roster: PackedRoster, trip: ShownTrip, rows: Rows[Candidate]
) -> int:
    """Put the first options in FIFO's order in all but the last row. Gives how many there are."""
    by_van = board.kind == POSITION
    room = len(rows) - 1
    count = 0
    number = offered(board, crew, roster, trip)
    while number != NOBODY:
        engineer = crew[unsigned(number)]
        delay = least_delay(board, engineer, roster, trip, by_van)
        if delay != BARRED:
            own_rank = rank(board, engineer, roster, trip, delay, by_van)
            place = min(count, room)
            while place > 0 and rows[unsigned(place - 1)].rank > own_rank:
                rows[unsigned(place)] = rows[unsigned(place - 1)]
                place -= 1
            row = rows[unsigned(place)]
            row.rank = own_rank
            row.number = number
            row.delay = delay
            count += 1
        number = engineer.next_listed
    board.first_out = rows[0].number if count else NOBODY  # which spares the Board asking
    return count


@inlined
def _tour_just_driven(engineer: EngineerState, links: Rows[Link], trip: ShownTrip) -> None:
    """At a Return, a train home like the one out stands for the trip at hand."""
    trip.origin = engineer.city
    trip.destination = engineer.home
    trip.length = engineer.arrives - engineer.departs
    trip.van = engineer.van
    low = min(engineer.city, engineer.home)
    high = max(engineer.city, engineer.home)
    for number in range(len(links)):
        if (links[number].low == low) & (links[number].high == high):
            trip.link = number


@inlined
def offer(
    board: BoardState,
    crew: Crew,
    lineup: Lineup,
    roster: PackedRoster,
    links: Rows[Link],
    scratch: Any,
    mask: Array,
    numbers: Array,
) -> int:
    """Fill the scratch's trip and candidates, the mask, and the roster number of each action.

    Gives how many options there are.
    """
    returning = board.kind == RETURN
    trip = scratch.trip[0]
    options = 0
    if returning:
        _tour_just_driven(crew[unsigned(board.returning)], links, trip)
        scratch.candidates[0].number = board.returning
        scratch.candidates[0].delay = 0
    elif board.kind != OVER:
        scratch.trip[0] = lineup[unsigned(board.at_hand)]
        options = _line_up(board, crew, roster, trip, scratch.candidates)
    mask[EXTRA_BOARD] = not returning  # also at the end, so that a mask can always be sampled
    mask[VAN] = returning
    mask[HOLD] = returning and may_hold(board, crew[unsigned(board.returning)])
    for place in range(len(numbers)):
        mask[FIRST_ENGINEER + place] = place < options
        numbers[place] = scratch.candidates[place].number if place < options else NOBODY
    return options


@inlined
def _add_trips(row: Array, lane: LaneCover, departures: int) -> None:
    trips = departures & lane.trips
    add(row, C.trips, size(trips))
    add(row, C.alone, size(trips & ~lane.two))
    add(row, C.one_other, size(trips & lane.two & ~lane.three))
    add(row, C.two_others, size(trips & lane.three & ~lane.four))
    add(row, C.unbacked, size(trips & ~lane.backed))


@inlined
def add_missed(
    board: BoardState, reach: Reach, outward: LaneCover, inward: LaneCover, row: Array
) -> None:
    """Add what one link would miss the candidate for, were they called or held now."""
    _add_trips(row, outward, reach.out)
    if board.kind != RETURN and reach.back:
        _add_trips(row, inward, reach.back)
    add(row, C.by_van, size(reach.by_van & ~inward.given & ~inward.two_by_van))
    unseen = reach.out & ~slots.before(board.lineup)
    add(row, C.scarce_lost, SLOT * (size(unseen & ~outward.two) + size(unseen & ~outward.three)))


@inlined
def describe(
    board: BoardState,
    engineer: EngineerState,
    roster: PackedRoster,
    trip: ShownTrip,
    delay: int,
    inward: LaneCover,
    row: Array,
) -> None:
    """What the decision would do to a candidate. It is played out on `engineer`, a copy.

    At a Return, `trip` has only the length to expect of a train home.
    """
    now = board.now
    returning = board.kind == RETURN
    was_home = engineer.place == HOME
    put(row, C.present, 1)
    put(row, C.delay, delay)
    put(row, C.away, not was_home)
    put(row, C.sent_out, engineer.place == SENT_OUT)
    if board.kind == POSITION:
        send_out(board, engineer, roster, trip, delay)
    if not returning:
        take_trip(board, engineer, roster, trip, delay)
    put(row, C.duty_left, relief_time(board, engineer) - engineer.arrives)
    if engineer.place != HOME:
        _train_back(board, engineer, roster, trip.length, inward, row)
        ride_van(board, engineer, roster, engineer.arrives)
    rested = engineer.rested_at
    # A hold costs the calls from when the van would have left them rested, until a train would.
    lost_from = rested if returning else now
    lost_until = rested + (board.max_hold + trip.length - engineer.van) * returning
    put(row, C.window_lost, on_call_minutes(engineer, roster, lost_from, lost_until))
    put(row, C.rested_in, rested - now)
    if board.day_off_price and not board.keep_days_off:
        put(row, C.break_in, _until_day_off(board, engineer, roster))
    else:
        put(row, C.break_in, engineer.home_by - now)
    put(row, C.hours_left, board.total - engineer.hours)
    put(row, C.limbo_left, board.limbo - engineer.limbo)
    put(row, C.streak, engineer.streak)


@not_inlined
def _until_day_off(board: BoardState, engineer: EngineerState, roster: PackedRoster) -> int:
    """Until their next day off begins, or 0 if one begins before they are home."""
    seldom_called()
    if days_off_begun(board, engineer, roster, board.now, engineer.arrives):
        return 0
    return next_day_off(board, engineer, roster) - board.now


@inlined
def _train_back(
    board: BoardState,
    engineer: EngineerState,
    roster: PackedRoster,
    length: int,
    inward: LaneCover,
    row: Array,
) -> None:
    calls = slots.on_call(engineer, roster, board.now)
    back = slots.with_delays(if_held(board, engineer, calls, length), board.max_delay)
    # One who has arrived is in the lane's counts already.
    others = inward.two if board.kind == RETURN else inward.one
    several = inward.three if board.kind == RETURN else inward.two
    trips = back & inward.trips
    put(row, C.back_window, SLOT * size(back))
    put(row, C.back_scarce, SLOT * (size(back & ~others) + size(back & ~several)) // 2)
    put(row, C.back_trips, size(trips))
    put(row, C.back_alone, size(trips & ~others))
    put(row, C.back_unbacked, size(trips & ~inward.backed))
