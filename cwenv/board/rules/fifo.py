"""First in, first out: the order of the Board, and the railroads' practice."""

from cwenv.board.rules.eligibility import (
    BARRED,
    allows,
    call_lead,
    hold_span,
    least_delay,
    may_hold,
    option,
    pool,
    shortlist,
)
from cwenv.board.rules.windows import NO_WINDOW, opening
from cwenv.board.state.known import (
    DISPATCH,
    EXTRA_BOARD,
    FIRST_ENGINEER,
    HELD,
    HOLD,
    HOME,
    LONG_AGO,
    NOBODY,
    NOT_ASKED,
    POSITION,
    RETURN,
    SENT_OUT,
    VAN,
    WAIT,
    BoardState,
    Crew,
    EngineerState,
    Extra,
    Lineup,
    PackedRoster,
    ShownTrip,
)
from cwenv.support.clock import HOUR
from cwenv.support.hints import seldom_called
from cwenv.support.jit import inlined, not_inlined, unsigned

UNRANKED = 2**62
_TIME_BITS = 26
_SENT_OUT_TURN, _HELD_TURN, _HOME_TURN = range(3)


@inlined
def rank(
    board: BoardState,
    engineer: EngineerState,
    roster: PackedRoster,
    trip: ShownTrip,
    delay: int,
    by_van: bool,
) -> int:
    """A number that sorts an option into calling order. Roster order breaks ties."""
    if engineer.place == HOME:
        call = trip.departure + delay - call_lead(board, engineer, trip, by_van)
        turn = _HOME_TURN
        rested = engineer.rested_at
        on_board_since = max(opening(engineer, roster, call), rested)
    else:
        turn = _SENT_OUT_TURN if engineer.place == SENT_OUT else _HELD_TURN
        rested = on_board_since = engineer.arrives
    key = 3 * (delay // HOUR) + turn
    key = (key << _TIME_BITS) + on_board_since - LONG_AGO
    return (key << _TIME_BITS) + rested - LONG_AGO


@inlined
def first_out(
    board: BoardState, crew: Crew, roster: PackedRoster, trip: ShownTrip, by_van: bool
) -> int:
    """The first engineer in calling order, or NOBODY."""
    listed = shortlist(board, crew, roster, trip, by_van)
    first = NOBODY
    first_rank = UNRANKED
    delay = 0
    # The smallest delay goes first, so a longer one is tried only if nobody has a shorter.
    while first == NOBODY and delay <= board.max_delay:
        number = listed
        while number != NOBODY:
            engineer = crew[unsigned(number)]
            if allows(board, engineer, roster, trip, delay, by_van):
                own_rank = rank(board, engineer, roster, trip, delay, by_van)
                first += (number - first) * (own_rank < first_rank)
                first_rank = min(first_rank, own_rank)
            number = engineer.next_listed
        delay += HOUR
    return first


@not_inlined
def _ask_first_out(board: BoardState, crew: Crew, roster: PackedRoster, trip: ShownTrip) -> None:
    seldom_called()
    board.first_out = first_out(board, crew, roster, trip, board.kind == POSITION)


@inlined
def first_at_hand(board: BoardState, crew: Crew, roster: PackedRoster, trip: ShownTrip) -> int:
    """The first out at the Dispatch or Position at hand. It is worked out only once."""
    if board.first_out == NOT_ASKED:
        _ask_first_out(board, crew, roster, trip)
    return board.first_out


@inlined
def offered(board: BoardState, crew: Crew, roster: PackedRoster, trip: ShownTrip) -> int:
    """The `shortlist` of the decision at hand. With `in_turn`, it has only the first out."""
    if not board.in_turn:
        return shortlist(board, crew, roster, trip, board.kind == POSITION)
    first = first_at_hand(board, crew, roster, trip)
    if first != NOBODY:
        crew[first].next_listed = NOBODY
    return first


@inlined
def _return(board: BoardState, crew: Crew, lineup: Lineup, roster: PackedRoster) -> int:
    """Hold if the trains home outnumber those already held for them."""
    engineer = crew[board.returning]
    first, last = hold_span(board, engineer.arrives)
    trains = 0
    link = 0
    for place in range(len(lineup)):
        trip = lineup[place]
        if trip.departure > last:
            break
        homeward = (trip.origin == engineer.city) & (trip.destination == engineer.home)
        in_time = (trip.departure >= first) & (trip.departure + trip.length <= engineer.home_by)
        if homeward & in_time:
            trains += opening(engineer, roster, trip.departure - board.away_notice) != NO_WINDOW
            link = trip.link
    if trains == 0 or not may_hold(board, engineer):
        return VAN
    for number in pool(roster, link):
        trains -= (crew[number].place == HELD) & (crew[number].city == engineer.city)
    return HOLD if trains > 0 else VAN


@not_inlined
def position(board: BoardState, crew: Crew, lineup: Lineup, roster: PackedRoster) -> int:
    """Send someone if the trip would have nobody, once each trip ahead of it has its first out."""
    trip = lineup[board.at_hand]
    number = shortlist(board, crew, roster, trip, False)
    able = 0
    while number != NOBODY and able <= board.at_hand:
        able += least_delay(board, crew[number], roster, trip, False) != BARRED
        number = crew[number].next_listed
    if able > board.at_hand:
        return WAIT
    for place in range(board.at_hand):
        if able and lineup[place].origin == trip.origin:
            taken = first_out(board, crew, roster, lineup[place], False)
            able -= taken != NOBODY and option(board, crew[taken], roster, trip, False) != BARRED
    return WAIT if able else FIRST_ENGINEER + first_at_hand(board, crew, roster, trip)


@inlined
def choose(
    board: BoardState, crew: Crew, lineup: Lineup, roster: PackedRoster, extra: Extra
) -> int:
    if board.kind == DISPATCH:
        first = board.first_out = first_out(board, crew, roster, lineup[0], False)
        return EXTRA_BOARD if first == NOBODY else FIRST_ENGINEER + first
    if board.kind == RETURN:
        return _return(board, crew, lineup, roster)
    return position(board, crew, lineup, roster)
