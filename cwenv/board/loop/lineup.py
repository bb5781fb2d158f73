"""Keeping the line-up: the queue of undecided trips, and the news that changes it."""

from cwenv.board.state.known import LONG_AGO, NEVER, BoardState, ShownTrip
from cwenv.board.state.truth import Truth
from cwenv.demand.timetable import NO_TRIP, TrueTrip
from cwenv.model.trips import CANCELLED, EXTRA
from cwenv.support.hints import seldom_called
from cwenv.support.jit import inlined, not_inlined, unsigned

_USUALLY_NEW = 4
_STRIDE = 64


@inlined
def position_time(board: BoardState, departure: int, length: int, van: int) -> int:
    """When a trip's Position comes, or NEVER if no van out could serve it."""
    lead = board.notice + van
    possible = board.van_out & (van + length <= board.max_trip) & (lead < board.lineup)
    return departure - lead if possible else NEVER


@inlined
def show(board: BoardState, trip: TrueTrip, number: int, departure: int, shown: ShownTrip) -> None:
    shown.departure = departure
    shown.planned = trip.departure
    shown.length = trip.length
    shown.number = number
    shown.link = trip.link
    shown.van = trip.van
    shown.origin = trip.origin
    shown.destination = trip.destination
    shown.position_at = position_time(board, departure, trip.length, trip.van)


@inlined
def _is_logged(board: BoardState, trip: TrueTrip) -> bool:
    return board.starts_at != LONG_AGO and trip.logged


@inlined
def queue_the_plan(board: BoardState, truth: Truth) -> None:
    """The planned trips fill the back of the queue, which leaves room in front for each extra."""
    progress = truth.progress
    first = progress.trips
    for number in range(progress.trips - 1, -1, -1):
        trip = truth.trips[number]
        if trip.status != EXTRA and not _is_logged(board, trip):
            first -= 1
            show(board, trip, number, trip.departure, truth.queue[first])
    progress.first = first
    progress.shown = first
    progress.news = 0


@inlined
def next_news(board: BoardState, truth: Truth) -> int:
    """When the next change becomes known, or NEVER."""
    progress = truth.progress
    if not board.disrupted or progress.news == progress.trips:
        return NEVER
    number = truth.trips[progress.news].news
    return NEVER if number == NO_TRIP else truth.trips[number].known_at


@inlined
def _place_in_queue(truth: Truth, trip: TrueTrip, number: int) -> int:
    """Where a trip stands while it is shown as planned. That is usually near the front."""
    place = truth.progress.first
    while place + _STRIDE < truth.progress.trips:
        if truth.queue[place + _STRIDE].departure >= trip.departure:
            break
        place += _STRIDE
    while truth.queue[unsigned(place)].number != number:
        place += 1
    return place


@inlined
def _leaves_first(shown: ShownTrip, departure: int, number: int) -> bool:
    return (shown.departure << 32) + shown.number < (departure << 32) + number


@inlined
def take_news(board: BoardState, truth: Truth) -> None:
    """The next change becomes known: a trip moves, leaves the queue, or joins it."""
    progress = truth.progress
    queue = truth.queue
    number = truth.trips[progress.news].news
    trip = truth.trips[number]
    departure = trip.actual_departure
    progress.news += 1
    if _is_logged(board, trip):
        return
    if trip.status == EXTRA:
        progress.first -= 1
    gap = progress.first if trip.status == EXTRA else _place_in_queue(truth, trip, number)
    was = gap
    # The gap moves to where the trip now belongs. That of a cancelled trip moves out at the front.
    cancelled = trip.status == CANCELLED
    while gap > progress.first and (
        cancelled or not _leaves_first(queue[gap - 1], departure, number)
    ):
        queue[gap] = queue[gap - 1]
        gap -= 1
    if cancelled:
        progress.first += 1
        board.cancelled += 1
        return
    while gap + 1 < progress.trips and _leaves_first(queue[gap + 1], departure, number):
        queue[gap] = queue[gap + 1]
        gap += 1
    show(board, trip, number, departure, queue[gap])
    if queue[gap].position_at < trip.known_at:
        queue[gap].position_at = NEVER
    progress.shown = min(progress.shown, was, gap)


@not_inlined
def catch_up(board: BoardState, truth: Truth) -> None:
    """Take the news from before the start, and drop the decisions whose time has passed."""
    seldom_called()
    progress = truth.progress
    while next_news(board, truth) < board.starts_at:
        take_news(board, truth)
    board.cancelled = 0
    progress.gone = 0
    for place in range(progress.first, progress.trips):
        trip = truth.queue[place]
        progress.gone += trip.departure - board.notice < board.starts_at
        if trip.position_at < board.starts_at:
            trip.position_at = NEVER
    progress.first += progress.gone


@inlined
def next_position(board: BoardState, truth: Truth, before: int) -> int:
    """The place in the queue of the first Position that comes before a minute, or NO_TRIP."""
    found = NO_TRIP
    for place in range(truth.progress.first, truth.progress.trips):
        trip = truth.queue[unsigned(place)]
        if trip.departure - board.notice - board.longest_van >= before:
            break
        if trip.position_at < before:
            found = place
            before = trip.position_at
    return found


@inlined
def bring_into_sight(board: BoardState, truth: Truth) -> None:
    progress = truth.progress
    edge = board.now + board.lineup
    last = max(progress.trips - 1, 0)
    shown = max(progress.shown, progress.first)
    # Few trips come into sight at once. Counting those with no branch spares a wrong guess.
    usual = 0
    for ahead in range(_USUALLY_NEW):
        usual += truth.queue[unsigned(min(shown + ahead, last))].departure < edge
    shown = min(shown + usual, progress.trips)
    while usual == _USUALLY_NEW and shown <= last and truth.queue[shown].departure < edge:
        shown += 1
    progress.shown = shown
