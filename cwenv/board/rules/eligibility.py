"""Who may drive a trip or be sent for it, and at what delay.

Each rule is a function of its own, which `allows` requires and `reasons.py` explains. With
`by_van`, the question is whether a van may take the engineer from home to drive the trip back.
"""

from cwenv.board.rules.hours import excess
from cwenv.board.rules.tours import hold_ends
from cwenv.board.rules.windows import NO_WINDOW, by_pattern, day_of, next_break, opening
from cwenv.board.state.known import (
    HELD,
    HOME,
    NEVER,
    NOBODY,
    POOL_LISTS,
    SENT_OUT,
    BoardState,
    Crew,
    EngineerState,
    PackedRoster,
    ShownTrip,
)
from cwenv.support.clock import DAY, HOUR
from cwenv.support.jit import inlined, signed, source_inlined, unsigned
from cwenv.support.records import Array

BARRED = -1


@source_inlined
def pool(roster: PackedRoster, link: int) -> Array:
    """The engineers who live at an end of the link and are qualified on it, in roster order."""
    return roster.pools[roster.pools[POOL_LISTS * link] : roster.pools[POOL_LISTS * link + 1]]


@inlined
def _residents(roster: PackedRoster, link: int, home: int, away: int) -> tuple[int, int]:
    """Where `roster.pools` lists those of a link's pool who live at one end of it."""
    entry = POOL_LISTS * link + 1 + (home > away)
    return roster.pools[unsigned(entry)], roster.pools[unsigned(entry + 1)]


@inlined
def is_qualified(engineer: EngineerState, roster: PackedRoster, trip: ShownTrip) -> bool:
    """For an engineer who lives at one end of the trip."""
    away = trip.origin + trip.destination - engineer.home
    return roster.qualified[unsigned(engineer.number), unsigned(away)]


@inlined
def in_place(engineer: EngineerState, trip: ShownTrip, by_van: bool) -> bool:
    if engineer.place == HOME:
        return engineer.home == (trip.destination if by_van else trip.origin)
    waiting = (engineer.place == HELD) | (engineer.place == SENT_OUT)
    homeward = (engineer.city == trip.origin) & (engineer.home == trip.destination)
    return waiting & homeward & (not by_van)


@inlined
def hold_span(board: BoardState, arrives: int) -> tuple[int, int]:
    """The first and last minute at which an engineer held since `arrives` may depart."""
    return arrives + board.rest + board.away_notice, arrives + board.max_hold


@inlined
def call_lead(board: BoardState, engineer: EngineerState, trip: ShownTrip, by_van: bool) -> int:
    """The minutes from the call to the departure. One who is sent out needs no further call."""
    if engineer.place == HOME:
        return board.notice + (trip.van if by_van else 0)
    return board.away_notice


@inlined
def ready_span(
    board: BoardState, engineer: EngineerState, trip: ShownTrip, by_van: bool
) -> tuple[int, int]:
    """The first and last departure that rest, a hold or a van out allows."""
    if engineer.place == HOME:
        return engineer.rested_at + call_lead(board, engineer, trip, by_van), NEVER
    first, last = hold_span(board, engineer.arrives)
    if engineer.place == SENT_OUT:  # a longer wait would be a hold, which needs its own call
        return engineer.arrives, first - 1
    return first, last


@inlined
def on_duty_from(engineer: EngineerState, trip: ShownTrip, departs: int, by_van: bool) -> int:
    if engineer.place == SENT_OUT:
        return engineer.on_duty
    return departs - (trip.van if by_van else 0)


@inlined
def too_long(
    board: BoardState, engineer: EngineerState, trip: ShownTrip, departs: int, by_van: bool
) -> int:
    """The minutes by which the tour of duty would pass its limit."""
    return departs + trip.length - on_duty_from(engineer, trip, departs, by_van) - board.max_trip


@inlined
def over_limits(
    board: BoardState, engineer: EngineerState, trip: ShownTrip, departs: int, by_van: bool
) -> tuple[int, int]:
    """The minutes by which the hours and the limbo would pass their limits, at worst."""
    on_duty = on_duty_from(engineer, trip, departs, by_van)
    if board.disrupted:  # any train may overrun, until it is relieved
        train_ends = limbo_begins = on_duty + board.max_trip
        home_at = train_ends + trip.van
    else:  # a train out is followed by the van on arrival
        train_ends = departs + trip.length
        limbo_begins = on_duty + board.limbo_after
        home_at = train_ends + (trip.van if engineer.home == trip.origin else 0)
    work = departs, train_ends
    if board.vans_count:
        work = (engineer.arrives if engineer.place == SENT_OUT else on_duty), home_at
    hours, limbo = excess(board, engineer, departs, work, (limbo_begins, home_at))
    if by_van:  # the train may go to someone else, and the van turn straight back
        back_at = departs + trip.van
        work = on_duty, (back_at if board.vans_count else on_duty)
        turned = excess(board, engineer, on_duty, work, (on_duty + board.limbo_after, back_at))
        return max(hours, turned[0]), max(limbo, turned[1])
    return hours, limbo


@inlined
def late_for_break(
    board: BoardState,
    engineer: EngineerState,
    roster: PackedRoster,
    trip: ShownTrip,
    departs: int,
    by_van: bool,
) -> int:
    """The minutes by which the tour would run into a kept break, as planned."""
    arrives = departs + trip.length
    if engineer.place != HOME:
        return arrives - engineer.home_by
    call = departs - call_lead(board, engineer, trip, by_van)
    home_at = max(arrives, departs + trip.van) if by_van else arrives + trip.van
    return home_at - next_break(engineer, roster, call)


@inlined
def allows(
    board: BoardState,
    engineer: EngineerState,
    roster: PackedRoster,
    trip: ShownTrip,
    delay: int,
    by_van: bool,
) -> bool:
    """Whether an engineer who is in place and qualified may have the trip at this very delay."""
    departs = trip.departure + delay
    first, last = ready_span(board, engineer, trip, by_van)
    if departs < first or departs > last:
        return False
    call = departs - call_lead(board, engineer, trip, by_van)
    if engineer.place != SENT_OUT and opening(engineer, roster, call) == NO_WINDOW:
        return False
    if engineer.keeps_breaks and late_for_break(board, engineer, roster, trip, departs, by_van) > 0:
        return False
    hours, limbo = over_limits(board, engineer, trip, departs, by_van)
    return hours <= 0 and limbo <= 0 and too_long(board, engineer, trip, departs, by_van) <= 0


@inlined
def _first_delay_to_try(
    board: BoardState, engineer: EngineerState, trip: ShownTrip, by_van: bool
) -> int:
    """No shorter delay can do, as it would come before their rest ends or their window opens."""
    wait = max(ready_span(board, engineer, trip, by_van)[0] - trip.departure, 0)
    call = trip.departure + wait - call_lead(board, engineer, trip, by_van)
    since_opening = by_pattern(engineer, call)[1]
    closed = (
        (since_opening >= engineer.window) & (engineer.place != SENT_OUT) & (not engineer.dated)
    )
    wait += (DAY - since_opening) * closed
    return signed(unsigned(wait + HOUR - 1) // unsigned(HOUR)) * HOUR


@inlined
def least_delay(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, trip: ShownTrip, by_van: bool
) -> int:
    """For an engineer who is in place and qualified, the smallest delay in minutes, or BARRED."""
    delay = _first_delay_to_try(board, engineer, trip, by_van)
    while delay <= board.max_delay:
        if allows(board, engineer, roster, trip, delay, by_van):
            return delay
        delay += HOUR
    return BARRED


@inlined
def option(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, trip: ShownTrip, by_van: bool
) -> int:
    """The smallest delay in minutes at which one of the pool may have the trip, or BARRED."""
    in_pool = engineer.number < board.pool
    if in_pool and in_place(engineer, trip, by_van) and is_qualified(engineer, roster, trip):
        return least_delay(board, engineer, roster, trip, by_van)
    return BARRED


@inlined
def shortlist(
    board: BoardState, crew: Crew, roster: PackedRoster, trip: ShownTrip, by_van: bool
) -> int:
    """The first engineer who may have an option, or NOBODY. Each one's `next_listed` leads on.

    Those away from home come first, and each group is in roster order. All are in place and
    qualified, and it spares `least_delay` the plain refusals. It has no branch, since the
    processor would guess them wrong, which is most of what a dispatch costs.
    """
    longest = board.max_delay
    last_call = trip.departure + longest - board.notice - (trip.van if by_van else 0)
    home = trip.destination if by_van else trip.origin
    away = trip.origin + trip.destination - home
    first = NOBODY
    start, end = _residents(roster, trip.link, home, away)
    for entry in range(end - 1, start - 1, -1):
        number = roster.pools[unsigned(entry)]
        engineer = crew[unsigned(number)]
        day, since_opening = by_pattern(engineer, last_call)
        # A call with less delay may lie in the window of the day before.
        day_on = (day_of(engineer, roster, day).open != 0) | (since_opening < longest)
        near_window = day_on & (since_opening < engineer.window + longest) | engineer.dated
        listed = (engineer.place == HOME) & (engineer.rested_at <= last_call) & near_window
        engineer.next_listed = first
        first += (number - first) * listed
    if by_van:
        return first
    start, end = _residents(roster, trip.link, away, home)
    for entry in range(end - 1, start - 1, -1):
        number = roster.pools[unsigned(entry)]
        engineer = crew[unsigned(number)]
        waiting = (engineer.place == HELD) | (engineer.place == SENT_OUT)
        engineer.next_listed = first
        first += (number - first) * (waiting & (engineer.city == trip.origin))
    return first


@inlined
def may_hold(board: BoardState, engineer: EngineerState) -> bool:
    """For an engineer who has reached the away base."""
    if board.van_home:
        return False
    # A hold too short to rest in would only be a wait for the van, which is limbo.
    if hold_ends(board, engineer) - engineer.arrives < min(board.rest, board.max_hold):
        return False
    # The van on arrival was allowed for. Later it can only fail by filling a new month alone.
    return not (board.vans_count and engineer.van > board.total)
