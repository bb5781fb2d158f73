"""What a decision does, and how the Board moves on to the next one.

At the same minute, news comes first. Then holds run out, trains and vans arrive, trips are
dispatched, and last come Positions.
"""

from cwenv.board.loop import absence, lineup, start
from cwenv.board.loop.record import (
    ARRIVAL,
    HOLD_RUNS_OUT,
    add_due,
    due_entry,
    end_tour,
    engineer_due,
    minute_due,
    record,
    set_due,
    train_stops_at,
)
from cwenv.board.rules import tours
from cwenv.board.rules.eligibility import BARRED, least_delay, may_hold, option, shortlist
from cwenv.board.rules.extra_board import first_extra
from cwenv.board.rules.fifo import first_at_hand
from cwenv.board.state.known import (
    DISPATCH,
    EXTRA_BOARD,
    FIRST_ENGINEER,
    HELD,
    HOLD,
    HOME,
    NEVER,
    NOBODY,
    NOT_ASKED,
    OUTBOUND,
    OVER,
    POSITION,
    RETURN,
    VAN,
    BoardState,
    Crew,
    EngineerState,
    PackedRoster,
    ShownTrip,
)
from cwenv.board.state.truth import NOTHING_DUE, Truth
from cwenv.demand.timetable import NO_TRIP
from cwenv.model.duties import RECREW, RELIEF, TRAIN, VAN_HOME, VAN_OUT
from cwenv.support.hints import seldom_called
from cwenv.support.jit import inlined, not_inlined, source_inlined, unsigned

# `tick` gives one of these, or else the engineer whom an event moved with no decision.
DECISION_DUE = -1
NOBODY_MOVED = -2


@inlined
def _held_for(board: BoardState, engineer: EngineerState, until: int) -> int:
    """The minutes of a hold. They are counted too, from the start on and for the pool."""
    counted = until - max(engineer.arrives, board.starts_at)
    board.held_minutes += counted * (engineer.number < board.pool)
    return until - engineer.arrives


@inlined
def _drive(
    board: BoardState,
    engineer: EngineerState,
    roster: PackedRoster,
    truth: Truth,
    trip: ShownTrip,
    delay: int,
) -> None:
    held = _held_for(board, engineer, trip.departure + delay) if engineer.place == HELD else 0
    tours.start_train(board, engineer, roster, trip, delay)
    record(board, truth, engineer, TRAIN, (trip.origin, trip.destination), held).delay = delay
    if board.disrupted:
        length = truth.trips[unsigned(trip.number)].actual_length
        truth.accounts[unsigned(engineer.number)].train_length = length
        stops = train_stops_at(board, engineer, truth)
        set_due(truth, engineer, due_entry(stops, ARRIVAL, engineer))
        return
    # Its end is certain, so it is counted now.
    tours.end_train(board, engineer, roster, engineer.arrives)
    if engineer.place == OUTBOUND:
        add_due(truth, engineer, due_entry(engineer.arrives, ARRIVAL, engineer))
    else:
        end_tour(board, engineer, roster, truth)


@not_inlined
def _send_out(
    board: BoardState,
    engineer: EngineerState,
    roster: PackedRoster,
    truth: Truth,
    trip: ShownTrip,
    delay: int,
) -> None:
    board.vans += 1
    tours.send_out(board, engineer, roster, trip, delay)
    record(board, truth, engineer, VAN_OUT, (trip.destination, trip.origin), 0)
    set_due(truth, engineer, due_entry(engineer.arrives, ARRIVAL, engineer))


@inlined
def _send_home(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, truth: Truth
) -> None:
    away = engineer.city
    held = _held_for(board, engineer, board.now)
    board.vans += engineer.number < board.pool
    tours.ride_van(board, engineer, roster, board.now)
    record(board, truth, engineer, VAN_HOME, (away, engineer.home), held)
    end_tour(board, engineer, roster, truth)


@not_inlined
def _relieve(
    board: BoardState, crew: Crew, roster: PackedRoster, truth: Truth, number: int
) -> None:
    """The engineer goes home by van. The train is a job for the extra board."""
    seldom_called()
    engineer = crew[number]
    train = truth.duties[engineer.duty]
    board.reliefs += number < board.pool
    board.vans += number < board.pool
    away = train.origin if train.destination == engineer.home else train.destination
    tours.relieve(board, engineer, roster, board.now)
    record(board, truth, engineer, RELIEF, (away, engineer.home), 0).from_home = False
    if not board.extra_board:
        return
    job = truth.queue[len(truth.queue) - 1]  # a spare row
    job.origin = train.origin
    job.destination = train.destination
    job.departure = board.now + board.notice
    called, delay = first_extra(board, crew, roster, job, True)
    if called == NOBODY:
        board.unfilled += 1
        return
    extra = crew[called]
    extra.trip = engineer.trip
    reports = job.departure + delay
    tours.recrew(board, extra, roster, reports, reports + board.recrew)
    record(board, truth, extra, RECREW, (extra.home, extra.home), 0).delay = delay


@inlined
def _train_stops(
    board: BoardState, crew: Crew, roster: PackedRoster, truth: Truth, number: int
) -> None:
    """A running train arrives or is relieved, and only now is its length known."""
    engineer = crew[unsigned(number)]
    train = truth.duties[unsigned(engineer.duty)]
    train.end = board.now
    if train.start + truth.accounts[unsigned(number)].train_length == board.now:
        tours.end_train(board, engineer, roster, board.now)
    else:
        _relieve(board, crew, roster, truth, number)
    if engineer.place == HOME:
        end_tour(board, engineer, roster, truth)


@inlined
def _return(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, truth: Truth, action: int
) -> bool:
    if action == HOLD and may_hold(board, engineer):
        tours.hold(board, engineer)
        set_due(truth, engineer, due_entry(engineer.held_until, HOLD_RUNS_OUT, engineer))
        return True
    _send_home(board, engineer, roster, truth)
    return action == VAN


@inlined
def apply(board: BoardState, crew: Crew, roster: PackedRoster, truth: Truth, action: int) -> bool:
    """Take the decision at hand. An illegal action is the extra board, the van or a wait."""
    board.decisions += 1
    if board.kind == RETURN:
        return _return(board, crew[unsigned(board.returning)], roster, truth, action)
    by_van = board.kind == POSITION
    trip = truth.queue[unsigned(truth.progress.first + board.at_hand)]
    chosen = action - FIRST_ENGINEER
    delay = BARRED
    if 0 <= chosen < board.pool:
        delay = option(board, crew[chosen], roster, trip, by_van)
    if delay != BARRED or not by_van:  # to wait at a Position passes nobody over
        first = first_at_hand(board, crew, roster, trip)
        if board.in_turn and chosen != first:
            delay = BARRED
        if first != NOBODY and chosen != first and (delay != BARRED or not by_van):
            board.run_arounds += 1
            truth.accounts[unsigned(first)].run_arounds += 1
    legal = delay != BARRED or action == EXTRA_BOARD
    if by_van:
        trip.position_at = NEVER
        if delay != BARRED:
            _send_out(board, crew[chosen], roster, truth, trip, delay)
        return legal
    truth.progress.first += 1
    board.decided += 1
    if delay != BARRED:
        board.delay_minutes += delay
    else:
        board.uncovered += 1
        if not board.extra_board:
            return legal
        chosen, delay = first_extra(board, crew, roster, trip, False)
        if chosen == NOBODY:
            board.unfilled += 1
            return legal
    _drive(board, crew[chosen], roster, truth, trip, delay)
    return legal


@not_inlined
def _anyone_may_go(board: BoardState, crew: Crew, roster: PackedRoster, trip: ShownTrip) -> bool:
    number = shortlist(board, crew, roster, trip, True)
    while number != NOBODY:
        if least_delay(board, crew[number], roster, trip, True) != BARRED:
            return True
        number = crew[number].next_listed
    return False


@inlined
def _engineer_due(board: BoardState, crew: Crew, roster: PackedRoster, truth: Truth) -> int:
    number = engineer_due(truth.progress.due)
    engineer = crew[number]
    if engineer.running:
        _train_stops(board, crew, roster, truth, number)
        if engineer.place == HOME:
            return number
    if engineer.place == HELD or board.van_home or number >= board.pool:
        _send_home(board, engineer, roster, truth)
        return number
    board.kind = RETURN
    board.returning = number
    return DECISION_DUE


@inlined
def tick(board: BoardState, crew: Crew, roster: PackedRoster, truth: Truth) -> int:
    """Move to the next event."""
    progress = truth.progress
    due_at = NEVER if progress.due == NOTHING_DUE else minute_due(progress.due)
    dispatch_at = NEVER
    if progress.first < progress.trips:
        dispatch_at = truth.queue[unsigned(progress.first)].departure - board.notice
    now = min(due_at, dispatch_at)
    position = lineup.next_position(board, truth, now) if board.van_out else NO_TRIP
    if position != NO_TRIP:
        now = truth.queue[position].position_at
    news_at = lineup.next_news(board, truth)
    if news_at <= now and news_at != NEVER:
        lineup.take_news(board, truth)
        return NOBODY_MOVED
    if board.disrupted and progress.next_sickness <= now:
        absence.learn_sickness(board, crew, roster, truth, now)
    if now == NEVER:
        board.kind = OVER
        return DECISION_DUE

    board.now = now
    lineup.bring_into_sight(board, truth)
    board.at_hand = 0
    board.first_out = NOT_ASKED
    if position != NO_TRIP:
        if not _anyone_may_go(board, crew, roster, truth.queue[position]):
            truth.queue[position].position_at = NEVER
            return NOBODY_MOVED
        board.kind = POSITION
        board.at_hand = position - progress.first
        return DECISION_DUE
    if due_at == now:
        return _engineer_due(board, crew, roster, truth)
    board.kind = DISPATCH
    return DECISION_DUE


@source_inlined
def step(board: BoardState, crew: Crew, roster: PackedRoster, truth: Truth, action: int) -> bool:
    """Take the decision at hand and move on to the next. Returns whether it was legal."""
    legal = apply(board, crew, roster, truth, action)
    while tick(board, crew, roster, truth) != DECISION_DUE:
        pass
    return legal


@not_inlined
def begin(board: BoardState, crew: Crew, roster: PackedRoster, truth: Truth) -> None:
    """Start an episode, and move to its first decision."""
    start.set_up(board, crew, roster, truth)
    while tick(board, crew, roster, truth) != DECISION_DUE:
        pass
