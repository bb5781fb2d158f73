"""Readying an episode: with everyone rested at home, or as a log leaves them."""

from cwenv.board.loop import absence, lineup
from cwenv.board.loop.record import (
    ARRIVAL,
    HOLD_RUNS_OUT,
    add_due,
    due_entry,
    end_tour,
    record,
    train_stops_at,
)
from cwenv.board.rules import logged, tours
from cwenv.board.rules.eligibility import least_delay
from cwenv.board.state.known import (
    HOME,
    LONG_AGO,
    BoardState,
    Crew,
    EngineerState,
    PackedRoster,
    ShownTrip,
)
from cwenv.board.state.truth import BY_TIME, NOTHING_DUE, LoggedDuty, Truth
from cwenv.demand.timetable import NO_TRIP, TrueTrip
from cwenv.model.bars import Bar
from cwenv.model.duties import RELIEF, TRAIN, VAN_OUT
from cwenv.model.trips import CANCELLED, EXTRA
from cwenv.support.clock import DAY, HOUR
from cwenv.support.hints import seldom_called
from cwenv.support.jit import inlined, not_inlined

_NO_FIT = 2**30


@inlined
def _first_planned_from(truth: Truth, minute: int) -> int:
    low = 0
    high = truth.progress.trips
    while low < high:
        middle = (low + high) // 2
        if truth.trips[middle].departure < minute:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def _misfit(board: BoardState, row: LoggedDuty, trip: TrueTrip) -> int:
    """How badly a trip of its lane fits a logged train. The Board's own delays fit best."""
    if row.planned != BY_TIME:
        return _NO_FIT if trip.departure != row.planned else int(trip.number != row.number)
    delay = row.start - (trip.actual_departure if board.disrupted else trip.departure)
    if not -HOUR <= delay <= board.max_delay + HOUR:
        return _NO_FIT
    exact = delay % HOUR == 0 and row.end - row.start == trip.length
    return abs(delay) + (0 if exact else DAY)


@inlined
def _trip_driven(board: BoardState, truth: Truth, row: LoggedDuty) -> int:
    """The trip of a logged train, or NO_TRIP. It is marked, so that it is not dispatched."""
    planned = row.start if row.planned == BY_TIME else row.planned
    found = NO_TRIP
    least = _NO_FIT
    for number in range(_first_planned_from(truth, planned - DAY), truth.progress.trips):
        trip = truth.trips[number]
        if trip.departure > planned + DAY:
            break
        on_lane = trip.origin == row.origin and trip.destination == row.destination
        if on_lane and not trip.logged and _misfit(board, row, trip) < least:
            found = number
            least = _misfit(board, row, trip)
    if found != NO_TRIP:
        truth.trips[found].logged = True
    return found


@inlined
def _trip_sent_for(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, truth: Truth, row: LoggedDuty
) -> int:
    """A log does not say, but vans that arrive together take their turn by it.

    It is the first trip whose Position, as planned or as changed, would have given this very van.
    """
    shown = truth.queue[0]
    for number in range(_first_planned_from(truth, row.end - DAY), truth.progress.trips):
        trip = truth.trips[number]
        if trip.departure > row.end + DAY:
            break
        if trip.origin != row.destination or trip.destination != row.origin:
            continue
        for changed in range(1 + board.disrupted):
            departure = trip.actual_departure if changed else trip.departure
            lineup.show(board, trip, number, departure, shown)
            if board.disrupted and (trip.status != 0 or trip.actual_departure != trip.departure):
                heard = trip.known_at <= shown.position_at
                if heard != changed or trip.status == (CANCELLED if heard else EXTRA):
                    continue
            delay = row.end - departure
            in_reach = 0 <= delay <= board.max_delay and engineer.first_opening < row.start - DAY
            if in_reach and least_delay(board, engineer, roster, shown, True) == delay:
                return number
    return NO_TRIP


@inlined
def _true_length(
    board: BoardState, engineer: EngineerState, truth: Truth, row: LoggedDuty, is_last: bool
) -> int:
    """A log that was written while its last train ran has no end for it, or only the planned."""
    length = row.end - row.start
    if engineer.trip != NO_TRIP and is_last:
        trip = truth.trips[engineer.trip]
        true_length = trip.actual_length if board.disrupted else trip.length
        stops = min(row.start + true_length, tours.relief_time(board, engineer))
        if (row.open or length == trip.length or row.end == stops) and stops >= board.starts_at:
            return true_length
        if row.open:
            length = 0
    return max(length, board.starts_at - row.start) if row.open else length


@not_inlined
def _follow(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, truth: Truth, place: int
) -> bool:
    """Take one row of the log. Gives whether it is the engineer's last."""
    seldom_called()
    row = truth.log[place]
    is_last = place + 1 == truth.progress.log_rows or truth.log[place + 1].engineer != row.engineer
    account = truth.accounts[row.engineer]
    number = NO_TRIP
    if row.kind == TRAIN:
        number = _trip_driven(board, truth, row)
    elif row.kind == VAN_OUT and is_last and engineer.place == HOME:
        number = _trip_sent_for(board, engineer, roster, truth, row)
    trip: ShownTrip = truth.queue[0]  # the queue is filled only afterwards
    trip.number = number
    trip.length = row.end - row.start if number == NO_TRIP else truth.trips[number].length
    bar = logged.begin_row(board, engineer, roster, row, trip)
    if row.kind == TRAIN:
        account.train_length = _true_length(board, engineer, truth, row, is_last)
        ends = row.start + account.train_length
        if not is_last and truth.log[place + 1].kind == RELIEF:
            engineer.arrives = ends
        elif not (is_last and board.disrupted and ends >= board.starts_at):
            tours.end_train(board, engineer, roster, ends)
    if not engineer.running:
        bar = max(bar, logged.end_row(board, engineer, row, is_last))
    if bar != Bar.NONE.value:
        account.broke = bar
        account.broke_in = place
    return is_last


@inlined
def _take_up(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, truth: Truth, row: LoggedDuty
) -> None:
    """Go on from an engineer's last row."""
    now = board.starts_at
    duty = record(board, truth, engineer, row.kind, (row.origin, row.destination), 0)
    duty.start = truth.accounts[row.engineer].left_home = row.start
    duty.from_home = True  # so that nothing before it is counted
    if engineer.running:
        stops = max(train_stops_at(board, engineer, truth), now)
        add_due(truth, engineer, due_entry(stops, ARRIVAL, engineer))
    elif engineer.place == HOME:
        end_tour(board, engineer, roster, truth)
    elif engineer.arrives >= now:
        add_due(truth, engineer, due_entry(engineer.arrives, ARRIVAL, engineer))
    else:
        tours.hold(board, engineer)
        # A hold that the Board would not have given still has its rest.
        rested = engineer.arrives + logged.shortest_hold(board)
        engineer.held_until = max(engineer.held_until, rested, now)
        add_due(truth, engineer, due_entry(engineer.held_until, HOLD_RUNS_OUT, engineer))


@not_inlined
def rest_everyone(crew: Crew, truth: Truth) -> None:
    for number in range(len(crew)):
        tours.rest_up(crew[number])
        account = truth.accounts[number]
        account.run_arounds = account.next_day = account.broke = 0
    for number in range(len(truth.due)):
        truth.due[number] = NOTHING_DUE
    truth.progress.due = NOTHING_DUE
    truth.progress.duties = 0


@not_inlined
def set_up(board: BoardState, crew: Crew, roster: PackedRoster, truth: Truth) -> None:
    """Ready an episode on the first `progress.trips` trips, before its first event."""
    progress = truth.progress
    rest_everyone(crew, truth)
    progress.next_sickness = LONG_AGO
    board.now = board.at_hand = board.returning = board.decisions = 0
    board.decided = board.uncovered = board.cancelled = board.vans = board.reliefs = 0
    board.run_arounds = board.unfilled = board.days_off_touched = 0
    board.delay_minutes = board.held_minutes = 0
    if board.disrupted or board.keep_days_off or board.extra_board:
        absence.post_days(board, crew, roster, truth)
    if board.starts_at != LONG_AGO:
        board.now = board.starts_at
        for number in range(progress.trips):
            truth.trips[number].logged = False
        for place in range(progress.log_rows):
            engineer = crew[truth.log[place].engineer]
            if _follow(board, engineer, roster, truth, place):
                _take_up(board, engineer, roster, truth, truth.log[place])
    progress.logged = progress.duties
    lineup.queue_the_plan(board, truth)
    if board.starts_at != LONG_AGO:
        lineup.catch_up(board, truth)
