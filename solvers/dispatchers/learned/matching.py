"""Who is likely to drive which trip of the line-up.

The Board says who could, when asked about copies of each engineer as they will be. Engineers and
trains then pass messages, as in belief propagation on a matching. A train's message to an
engineer, its urgency, is large when no one else is free for it.
"""

from cwenv.board.asking import queries
from cwenv.board.asking.queries import AT_HOME, AWAY
from cwenv.board.state.known import (
    DISPATCH,
    HELD,
    NEVER,
    RETURN,
    SENT_OUT,
    BoardState,
    Crew,
    EngineerState,
    Lineup,
    PackedRoster,
    ShownTrip,
)
from cwenv.support.jit import inlined, not_inlined, unsigned
from solvers.dispatchers.learned.workspace import (
    MOST_TRAINS,
    MOVED,
    Driver,
    Focus,
    Train,
    Workspace,
)

MOST_URGENT = 8.0  # how much more a train wants a driver than an engineer wants a train
_PASSES = 3
# How readily a pairing is used, where that of an engineer at home or held is 1.
_BY_VAN = 0.4
_ALREADY_SENT = 4.0


@inlined
def relief_chance(focus: Focus, spare_minutes: int) -> float:
    return queries.overrun_chance(focus.overrun_chance, focus.overrun_decay, spare_minutes)


@inlined
def urgency(train: Train, own_offer: float) -> float:
    """The train's message to an engineer."""
    return MOST_URGENT / (1 + MOST_URGENT * max(train.offers - own_offer, 0.0))


@not_inlined
def find_trains(board: BoardState, crew: Crew, lineup: Lineup, work: Workspace) -> None:
    """Set the focus, list the trains that touch its ends, and flag the cities that they join."""
    focus = work.focus[0]
    if board.kind == RETURN:
        engineer = crew[board.returning]
        focus.here = engineer.city
        focus.there = engineer.home
        focus.van = engineer.van
        length = engineer.arrives - engineer.departs
    else:
        trip = lineup[board.at_hand]
        focus.here = trip.origin
        focus.there = trip.destination
        focus.van = trip.van
        length = trip.length
    for city in range(len(work.nearby)):
        work.nearby[city] = (city == focus.here) | (city == focus.there)
    on_link = 1
    short = 0.5
    count = 0
    for place in range(board.kind == DISPATCH, len(lineup)):
        trip = lineup[place]
        leaves_end = (trip.origin == focus.here) | (trip.origin == focus.there)
        reaches_end = (trip.destination == focus.here) | (trip.destination == focus.there)
        at_hand = (place == board.at_hand) & (board.kind != RETURN)
        if not (leaves_end | reaches_end) or (count >= MOST_TRAINS - 1 and not at_hand):
            continue
        train = work.trains[count]
        train.place = place
        train.may_send = (trip.position_at != NEVER) & (not at_hand)
        train.offers = 0
        train.able = 0
        if at_hand:
            focus.own_train = count
        count += 1
        work.nearby[trip.origin] = True
        work.nearby[trip.destination] = True
        if leaves_end & reaches_end:
            on_link += 1
            length += trip.length
            short += trip.length + trip.van <= board.max_trip
    focus.trains = count
    focus.usual_length = min(length // on_link, board.max_trip)
    focus.short_share = short / on_link * board.van_out
    focus.unseen = board.now + board.lineup


@inlined
def look_ahead(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, work: Workspace
) -> None:
    """Make the AWAY and AT_HOME copies: the engineer as they will be, if given no other trip."""
    focus = work.focus[0]
    usual = focus.usual_length, focus.usual_overrun
    focus.may_wait = queries.project(board, engineer, roster, usual, work.copies)


@inlined
def _chance_able(
    board: BoardState,
    engineer: EngineerState,
    roster: PackedRoster,
    trip: ShownTrip,
    by_van: bool,
    work: Workspace,
) -> float:
    """Each shift of a trip that may change stands for a quarter of the departures."""
    focus = work.focus[0]
    work.trips[MOVED] = trip
    moved = work.trips[MOVED]
    unsure = queries.may_change(board, trip)
    chance = 0.0
    for shift in range(3 if unsure else 1):
        moved.departure = trip.departure + focus.late * (shift == 1)
        moved.departure -= focus.early * (shift == 2)
        if queries.option(board, engineer, roster, moved, by_van) != queries.BARRED:
            chance += (0.25 if shift else 0.5) if unsure else 1.0
    return chance


@not_inlined
def find_pairings(
    board: BoardState, lineup: Lineup, roster: PackedRoster, work: Workspace, driver: Driver
) -> None:
    """List the trains that the two copies could take, after the pairings in use."""
    focus = work.focus[0]
    away = work.copies[AWAY]
    at_home = work.copies[AT_HOME]
    # Most pairs are far apart in time, and the Board need not be asked about those.
    margin = board.max_delay + focus.late
    earliest = queries.next_call(board, at_home, roster) + board.notice - margin
    earliest_back = away.arrives if away.place == SENT_OUT else away.arrives + board.rest
    arrives_at_all = 1.0
    if focus.may_wait and away.arrives > board.now and away.place == HELD:
        arrives_at_all -= relief_chance(focus, queries.relief_time(board, away) - away.arrives)

    count = focus.pairings
    driver.first_pairing = count
    for number in range(focus.trains if focus.may_wait or earliest < focus.unseen else 0):
        train = work.trains[unsigned(number)]
        trip = lineup[unsigned(train.place)]
        inward = trip.destination == at_home.home
        homeward = focus.may_wait & inward & (trip.origin == away.city)
        homeward &= (trip.departure + margin >= earliest_back) & (
            trip.departure - margin < at_home.arrives
        )
        by_van = inward & train.may_send & (trip.departure - trip.van >= earliest) & (not homeward)
        outward = (trip.origin == at_home.home) & (trip.departure >= earliest)
        if not (homeward | by_van | outward):
            continue
        if homeward and not queries.waits_until_dispatch(board, away, trip):
            continue
        copy = work.copies[AWAY if homeward else AT_HOME]
        able = _chance_able(board, copy, roster, trip, by_van, work)
        if able == 0:
            continue
        pairing = work.pairings[unsigned(count)]
        count += 1
        pairing.train = number
        pairing.homeward = homeward
        pairing.by_van = by_van
        pairing.able = able * (arrives_at_all if homeward else 1.0)
        pairing.weight = pairing.able
        if by_van:
            pairing.weight *= _BY_VAN
        elif homeward and away.place == SENT_OUT:
            pairing.weight *= _ALREADY_SENT
        pairing.offer = pairing.weight / 2
    driver.end_pairing = count


@inlined
def count_offers(work: Workspace, driver: Driver, sign: float) -> None:
    """Add a driver's offers to the trains, or with a sign of -1 take them away."""
    for row in range(driver.first_pairing, driver.end_pairing):
        pairing = work.pairings[unsigned(row)]
        train = work.trains[unsigned(pairing.train)]
        train.offers += sign * pairing.offer
        train.able += sign * pairing.able


@not_inlined
def pass_messages(work: Workspace) -> None:
    """Find each pairing's chance."""
    for _ in range(_PASSES):
        for number in range(work.focus[0].drivers):
            driver = work.drivers[unsigned(number)]
            total = 1.0
            for row in range(driver.first_pairing, driver.end_pairing):
                pairing = work.pairings[unsigned(row)]
                train = work.trains[unsigned(pairing.train)]
                pairing.chance = pairing.weight * urgency(train, pairing.offer)
                total += pairing.chance
            for row in range(driver.first_pairing, driver.end_pairing):
                pairing = work.pairings[unsigned(row)]
                offer = pairing.weight / (total - pairing.chance)
                work.trains[unsigned(pairing.train)].offers += offer - pairing.offer
                pairing.offer = offer
                pairing.chance /= total
