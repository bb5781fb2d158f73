"""Why an engineer may not have a trip."""

from cwenv.board.rules import eligibility
from cwenv.board.rules.eligibility import BARRED
from cwenv.board.rules.windows import begins, day_holding, day_of
from cwenv.board.state.known import (
    HELD,
    HOME,
    SENT_OUT,
    BoardState,
    EngineerState,
    PackedRoster,
    ShownTrip,
)
from cwenv.model.bars import Bar
from cwenv.model.calendar import DAY_ON, PRESENT
from cwenv.support.clock import DAY, HOUR
from cwenv.support.jit import inlined, not_inlined


@inlined
def _window_bar(engineer: EngineerState, roster: PackedRoster, call: int) -> tuple[int, int]:
    """What keeps a call from a window, and the minutes to the nearest one, up to a day."""
    today, since = day_holding(engineer, roster, call)
    day = day_of(engineer, roster, today)
    if since < day.window and day.rostered == DAY_ON and day.absent != PRESENT:
        return Bar.ABSENT.value, DAY
    gap = DAY
    for near in range(today - 1, today + 2):
        day = day_of(engineer, roster, near)
        if day.open:
            opens = begins(engineer, roster, near)
            gap = min(gap, max(0, opens - call, call - (opens + day.window - 1)))
    return Bar.WINDOW.value, gap


@inlined
def rest_bar(engineer: EngineerState) -> int:
    if engineer.place == SENT_OUT:
        return Bar.IN_VAN.value
    if engineer.late_break:
        return Bar.BREAK.value
    return Bar.LONG_REST.value if engineer.long_rest else Bar.REST.value


@inlined
def _place_bar(engineer: EngineerState, trip: ShownTrip, by_van: bool) -> int:
    waiting = engineer.place == HELD or engineer.place == SENT_OUT
    if waiting and engineer.city == trip.origin and not by_van:
        return Bar.NOT_HOMEWARD.value
    lives_there = engineer.home == (trip.destination if by_van else trip.origin)
    return Bar.BUSY.value if lives_there else Bar.ELSEWHERE.value


@inlined
def _bars_at(
    board: BoardState,
    engineer: EngineerState,
    roster: PackedRoster,
    trip: ShownTrip,
    departs: int,
    by_van: bool,
) -> tuple[int, int, int]:
    """How many rules bar one departure, the one to report, and the minutes that would lift it."""
    first, last = eligibility.ready_span(board, engineer, trip, by_van)
    hours, limbo = eligibility.over_limits(board, engineer, trip, departs, by_van)
    call = departs - eligibility.call_lead(board, engineer, trip, by_van)
    window_bar, window_gap = _window_bar(engineer, roster, call)
    if engineer.place == SENT_OUT:
        window_gap = 0
    late = eligibility.late_for_break(board, engineer, roster, trip, departs, by_van)
    if window_gap and engineer.place == HOME:
        late = 0  # with no call there is no tour to end
    count = 0
    bar = Bar.NONE.value
    minutes = 0
    # Of several bars, the last named here is the one reported.
    for rule, short in (
        (Bar.LIMBO.value, limbo),
        (Bar.HOURS.value, hours),
        (Bar.TRIP_LENGTH.value, eligibility.too_long(board, engineer, trip, departs, by_van)),
        (Bar.BREAK.value, late),
        (rest_bar(engineer), first - departs),
        (Bar.HOLD.value, departs - last),
        (window_bar, window_gap),
    ):
        if short > 0:
            count += 1
            bar = rule
            minutes = short
    return count, bar, minutes


@not_inlined
def explain(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, trip: ShownTrip, by_van: bool
) -> tuple[int, int]:
    """The bar, and the minutes that would lift it (0 where lifting one bar would not do)."""
    if engineer.number >= board.pool:
        return Bar.EXTRA.value, 0
    if not eligibility.in_place(engineer, trip, by_van):
        return _place_bar(engineer, trip, by_van), 0
    if not eligibility.is_qualified(engineer, roster, trip):
        return Bar.NOT_QUALIFIED.value, 0
    if trip.length > board.max_trip:
        return Bar.TRIP_LENGTH.value, trip.length - board.max_trip
    if eligibility.option(board, engineer, roster, trip, by_van) != BARRED:
        return Bar.NONE.value, 0
    fewest = 99  # more bars than there are
    best_bar = Bar.NONE.value
    best_minutes = 0
    for departs in range(trip.departure, trip.departure + board.max_delay + 1, HOUR):
        count, bar, minutes = _bars_at(board, engineer, roster, trip, departs, by_van)
        if count < fewest or (count == fewest and minutes < best_minutes):
            fewest = count
            best_bar = bar
            best_minutes = minutes
    no_window_near = best_minutes == DAY and best_bar in (Bar.WINDOW.value, Bar.ABSENT.value)
    return best_bar, best_minutes if fewest == 1 and not no_window_near else 0
