"""Keeping the line-up: the queue of undecided trips, and the news that changes it."""

from cwenv.board.state import NEVER, BoardState, ShownTrip
from cwenv.board.truth import Truth
from cwenv.demand.timetable import NO_TRIP, TrueTrip
from cwenv.model.trips import CANCELLED, EXTRA
from cwenv.support.jit import inner, routine


@inner
def position_time(board: BoardState, departure: int, length: int, van: int) -> int:
    """When a trip's Position comes, or NEVER if no van out could serve it."""
    lead = board.notice + van
    possible = board.van_out & (van + length <= board.max_trip) & (lead < board.lineup)
    return departure - lead if possible else NEVER


@inner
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


@inner
def queue_the_plan(board: BoardState, truth: Truth) -> None:
    """The planned trips fill the back of the queue, which leaves room in front for each extra."""
    progress = truth.progress
    first = progress.trips
    for number in range(progress.trips - 1, -1, -1):
        trip = truth.trips[number]
        if trip.status != EXTRA:
            first -= 1
            show(board, trip, number, trip.departure, truth.queue[first])
    progress.first = first
    progress.shown = first
    progress.news = 0


@inner
def next_news(board: BoardState, truth: Truth) -> int:
    """When the next change becomes known, or NEVER."""
    progress = truth.progress
    if not board.disrupted or progress.news == progress.trips:
        return NEVER
    number = truth.trips[progress.news].news
    return NEVER if number == NO_TRIP else truth.trips[number].known_at


@inner
def _place_in_queue(truth: Truth, departure: int, number: int) -> int:
    """The first place whose trip does not come before this one."""
    low = truth.progress.first
    high = truth.progress.trips
    while low < high:
        middle = (low + high) // 2
        if (truth.queue[middle].departure, truth.queue[middle].number) < (departure, number):
            low = middle + 1
        else:
            high = middle
    return low


@routine
def take_news(board: BoardState, truth: Truth) -> None:
    """The next change becomes known: a trip moves, leaves the queue, or joins it."""
    progress = truth.progress
    queue = truth.queue
    number = truth.trips[progress.news].news
    trip = truth.trips[number]
    progress.news += 1
    if trip.status != EXTRA:
        for place in range(_place_in_queue(truth, trip.departure, number), progress.first, -1):
            queue[place] = queue[place - 1]
        progress.first += 1
    if trip.status == CANCELLED:
        board.cancelled += 1
    else:
        own = _place_in_queue(truth, trip.actual_departure, number) - 1
        progress.first -= 1
        for place in range(progress.first, own):
            queue[place] = queue[place + 1]
        show(board, trip, number, trip.actual_departure, queue[own])
        if queue[own].position_at < trip.known_at:
            queue[own].position_at = NEVER
    progress.shown = progress.first


@inner
def next_position(board: BoardState, truth: Truth, before: int) -> int:
    """The place in the queue of the first Position that comes before a minute, or NO_TRIP."""
    found = NO_TRIP
    for place in range(truth.progress.first, truth.progress.trips):
        trip = truth.queue[place]
        if trip.departure - board.notice - board.longest_van >= before:
            break
        if trip.position_at < before:
            found = place
            before = trip.position_at
    return found


@inner
def bring_into_sight(board: BoardState, truth: Truth) -> None:
    progress = truth.progress
    shown = max(progress.shown, progress.first)
    while shown < progress.trips and truth.queue[shown].departure < board.now + board.lineup:
        shown += 1
    progress.shown = shown
