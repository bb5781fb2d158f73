"""How many engineers will be free at each end in the hours past the line-up.

A slot is an hour in which a trip might depart. Sets of hours are kept as bits, each for the hour
of a departure from home. They begin `_LEAD` hours before the first slot, since a van out leaves
before its train does.
"""

from cwenv.board.asking import queries
from cwenv.board.asking.queries import AT_HOME, AWAY
from cwenv.board.state.known import HELD, BoardState, EngineerState, Lineup, PackedRoster, ShownTrip
from cwenv.support.clock import HOUR
from cwenv.support.jit import inlined, not_inlined, unsigned
from cwenv.support.records import Array
from solvers.dispatchers.learned.workspace import (
    HERE,
    SLOTS,
    THERE,
    USUAL,
    Driver,
    Focus,
    Pairing,
    Workspace,
)

_LEAD = 8
_BITS = _LEAD + SLOTS
_BY_VAN = 0.5  # what an engineer who could be sent out counts for at the other end


@inlined
def _hours(minutes: int) -> int:
    return (minutes + HOUR // 2) // HOUR


@inlined
def slot_of(focus: Focus, departure: int) -> int:
    return min(max(_hours(departure - focus.unseen), 0), SLOTS)


@inlined
def _between(focus: Focus, first: int, last: int) -> int:
    """The bits from one departure up to another."""
    low = min(max(_hours(first - focus.unseen) + _LEAD, 0), _BITS)
    high = min(max(_hours(last - focus.unseen) + _LEAD, 0), _BITS)
    return ((1 << high) - 1) & (-1 << low)


@inlined
def home_slots(driver: Driver) -> int:
    return driver.from_home >> _LEAD


@inlined
def van_slots(focus: Focus, driver: Driver) -> int:
    return driver.from_home >> max(_LEAD - _hours(focus.van), 0)


@inlined
def hold_slots(board: BoardState, focus: Focus, driver: Driver, arrives: int, home_by: int) -> int:
    """The slots in which a train home could call an engineer who is held from `arrives`."""
    first, last = queries.hold_span(board, arrives)
    last = min(last, home_by - focus.usual_length)
    in_window = driver.on_call >> _hours(board.notice - board.away_notice)
    span = _between(focus, first - board.max_delay, last)
    return 0 if board.van_home else (span & in_window) >> _LEAD


@not_inlined
def find_hours(board: BoardState, roster: PackedRoster, work: Workspace, driver: Driver) -> None:
    """Set the driver's bits from the two copies, by asking about a usual trip in each window."""
    focus = work.focus[0]
    engineer = work.copies[AT_HOME]
    usual = work.trips[USUAL]
    usual.origin = engineer.home
    usual.length = focus.usual_length
    usual.van = focus.van
    driver.on_call = 0
    driver.from_home = 0
    call = focus.unseen - _LEAD * HOUR - board.notice
    while True:
        call = queries.next_in_window(engineer, roster, call)
        if call + board.notice >= focus.unseen + SLOTS * HOUR:
            break
        closes = queries.closing(engineer, roster, call)
        last = closes + board.notice
        driver.on_call |= _between(focus, call + board.notice - board.max_delay, last)
        call = max(call, engineer.rested_at)
        usual.departure = call + board.notice
        if call < closes and queries.option(board, engineer, roster, usual, False) >= 0:
            home_by = queries.next_break(engineer, roster, call)
            last = min(last, home_by - usual.van - usual.length)
            driver.from_home |= _between(focus, usual.departure - board.max_delay, last)
        call = closes
    driver.from_away = 0
    away = work.copies[AWAY]
    at_end = (away.city == focus.here) | (away.city == focus.there)
    if focus.may_wait and away.place == HELD and at_end:
        driver.from_away = hold_slots(board, focus, driver, away.arrives, away.home_by)


@inlined
def free_again(board: BoardState, focus: Focus, trip: ShownTrip, pairing: Pairing) -> int:
    """The first slot in which an engineer could leave home after the trip."""
    van = 0 if pairing.homeward | pairing.by_van else trip.van
    return slot_of(focus, trip.departure + trip.length + van + board.rest + board.notice)


@inlined
def end_of(focus: Focus, engineer: EngineerState) -> int:
    return HERE if engineer.home == focus.here else THERE


@not_inlined
def add_share(
    board: BoardState,
    engineer: EngineerState,
    lineup: Lineup,
    roster: PackedRoster,
    work: Workspace,
    row: int,
) -> None:
    """Add to the supply an engineer who lives at an end, less the trains that they may take."""
    focus = work.focus[0]
    driver = work.drivers[row]
    end = end_of(focus, engineer)
    other_city = focus.here + focus.there - engineer.home
    at_home = work.shares[row, end]
    away = work.shares[row, 1 - end]
    pairings = work.pairings[driver.first_pairing : driver.end_pairing]

    for slot in range(SLOTS):
        at_home[slot] = 1
    for number in range(len(pairings)):
        pairing = pairings[number]
        free = free_again(board, focus, lineup[work.trains[pairing.train].place], pairing)
        chance = pairing.chance
        for slot in range(SLOTS):
            at_home[slot] -= chance * (slot < free)

    by_van = _BY_VAN * focus.short_share * roster.qualified[engineer.number, other_city]
    vans = van_slots(focus, driver)
    homes = home_slots(driver)
    holds = driver.from_away
    for slot in range(SLOTS):
        away[slot] = at_home[slot] * (by_van * (vans >> slot & 1) + (holds >> slot & 1))
        at_home[slot] *= homes >> slot & 1

    for number in range(len(pairings)):
        pairing = pairings[number]
        trip = lineup[work.trains[pairing.train].place]
        if trip.destination == other_city:
            home_by = queries.next_break(engineer, roster, trip.departure - board.notice)
            holds = hold_slots(board, focus, driver, trip.departure + trip.length, home_by)
            chance = pairing.chance
            for slot in range(SLOTS):
                away[slot] += chance * (holds >> slot & 1)

    for slot in range(SLOTS):
        work.supply[end, slot] += at_home[slot]
        work.supply[1 - end, slot] += away[slot]


@inlined
def find_scarcity(board: BoardState, work: Workspace, row: int) -> None:
    """How much each slot would want one driver, given all the others."""
    last = slot_of(work.focus[0], board.end)
    for end in range(2):
        for slot in range(SLOTS):
            others = work.supply[end, slot] - work.shares[row, end, slot]
            work.scarcity[end, slot] = (slot < last) / (1 + abs(others))


@not_inlined
def worth(slots: int, scarcity: Array, first: int, last: int) -> tuple[float, float]:
    """The scarcity of some slots, added up plainly and with the scarcest counting far more."""
    plain = 0.0
    sharp = 0.0
    for slot in range(first, last if slots >> first else 0):
        wanted = (slots >> slot & 1) * scarcity[unsigned(slot)]
        plain += wanted
        sharp += wanted * wanted * wanted
    return plain, sharp
