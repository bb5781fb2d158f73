"""What a decision does, and how the Board moves on to the next one.

At the same minute, news comes first. Then holds run out, trains and vans arrive, trips are
dispatched, and last come Positions.
"""

from cwenv.board.loop import absence, lineup
from cwenv.board.rules import tours
from cwenv.board.rules.eligibility import BARRED, least_delay, may_hold, option, shortlist
from cwenv.board.state.known import (
    DISPATCH,
    EXTRA_BOARD,
    FIRST_ENGINEER,
    HELD,
    HOLD,
    HOME,
    LONG_AGO,
    NEVER,
    NOBODY,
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
from cwenv.model.duties import RELIEF, TRAIN, VAN_HOME, VAN_OUT, DutyRow
from cwenv.support.jit import inlined, not_inlined, source_inlined, unsigned

# `tick` gives one of these, or else the engineer whom an event moved with no decision.
DECISION_DUE = -1
NOBODY_MOVED = -2

# An entry of `Truth.due` packs a minute, a kind of event, a trip and an engineer, so that the
# least entry is the next event.
_HOLD_RUNS_OUT, _ARRIVAL = range(2)
_ENGINEER_BITS = 11
_TRIP_BITS = 21
_KIND_BITS = 2
_MINUTE_SHIFT = _KIND_BITS + _TRIP_BITS + _ENGINEER_BITS


@inlined
def _due_entry(minute: int, kind: int, engineer: EngineerState) -> int:
    entry = (minute << _KIND_BITS) + kind
    entry = (entry << _TRIP_BITS) + engineer.trip
    return (entry << _ENGINEER_BITS) + engineer.number


@inlined
def _add_due(truth: Truth, engineer: EngineerState, entry: int) -> None:
    """As `_set_due`, and quicker, for an engineer who had nothing due."""
    truth.due[unsigned(engineer.number)] = entry
    truth.progress.due = min(truth.progress.due, entry)


@inlined
def _set_due(truth: Truth, engineer: EngineerState, entry: int) -> None:
    truth.due[unsigned(engineer.number)] = entry
    soonest = NOTHING_DUE
    for number in range(len(truth.due)):
        soonest = min(soonest, truth.due[number])
    truth.progress.due = soonest


@inlined
def _record(
    truth: Truth, engineer: EngineerState, kind: int, origin: int, destination: int, held: int
) -> DutyRow:
    """Add the engineer's latest train or van to the record."""
    engineer.duty = truth.progress.duties
    truth.progress.duties += 1
    duty = truth.duties[unsigned(engineer.duty)]
    duty.engineer = engineer.number
    duty.kind = kind
    duty.trip = engineer.trip
    duty.origin = origin
    duty.destination = destination
    duty.start = engineer.departs
    duty.end = engineer.arrives
    duty.from_home = origin == engineer.home
    duty.held = held
    duty.delay = 0
    return duty


@inlined
def train_ends(board: BoardState, engineer: EngineerState, truth: Truth) -> int:
    """When a running train really arrives, or else is relieved."""
    arrives = engineer.departs + truth.trips[engineer.trip].actual_length
    return min(arrives, tours.relief_time(board, engineer))


@inlined
def _drive(
    board: BoardState,
    engineer: EngineerState,
    roster: PackedRoster,
    truth: Truth,
    trip: ShownTrip,
    delay: int,
) -> None:
    held = trip.departure + delay - engineer.arrives if engineer.place == HELD else 0
    board.held_minutes += held
    board.delay_minutes += delay
    tours.start_train(board, engineer, roster, trip, delay)
    _record(truth, engineer, TRAIN, trip.origin, trip.destination, held).delay = delay
    if board.disrupted:
        ends = train_ends(board, engineer, truth)
        _set_due(truth, engineer, _due_entry(ends, _ARRIVAL, engineer))
        return
    # Its end is certain, so it is counted now.
    tours.end_train(board, engineer, roster, engineer.arrives)
    if engineer.place == OUTBOUND:
        _add_due(truth, engineer, _due_entry(engineer.arrives, _ARRIVAL, engineer))
    else:
        _set_due(truth, engineer, NOTHING_DUE)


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
    _record(truth, engineer, VAN_OUT, trip.destination, trip.origin, 0)
    _set_due(truth, engineer, _due_entry(engineer.arrives, _ARRIVAL, engineer))


@inlined
def _send_home(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, truth: Truth
) -> None:
    away = engineer.city
    held = board.now - engineer.arrives
    board.held_minutes += held
    board.vans += 1
    tours.ride_van(board, engineer, roster, board.now)
    _record(truth, engineer, VAN_HOME, away, engineer.home, held)
    _set_due(truth, engineer, NOTHING_DUE)


@inlined
def _train_stops(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, truth: Truth
) -> None:
    """A running train arrives or is relieved, and only now is its length known."""
    train = truth.duties[unsigned(engineer.duty)]
    train.end = board.now
    if train.start + truth.trips[engineer.trip].actual_length == board.now:
        tours.end_train(board, engineer, roster, board.now)
    else:
        board.reliefs += 1
        board.vans += 1
        tours.relieve(board, engineer, roster)
        away = train.origin + train.destination - engineer.home
        _record(truth, engineer, RELIEF, away, engineer.home, 0)
    if engineer.place == HOME:
        _set_due(truth, engineer, NOTHING_DUE)


@inlined
def _return(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, truth: Truth, action: int
) -> bool:
    if action == HOLD and may_hold(board, engineer):
        tours.hold(board, engineer)
        _set_due(truth, engineer, _due_entry(engineer.held_until, _HOLD_RUNS_OUT, engineer))
        return True
    _send_home(board, engineer, roster, truth)
    return action == VAN


@inlined
def apply(board: BoardState, crew: Crew, roster: PackedRoster, truth: Truth, action: int) -> bool:
    """Take the decision at hand. An illegal action is the extra board, the van or a wait."""
    board.decisions += 1
    if board.kind == RETURN:
        return _return(board, crew[unsigned(board.returning)], roster, truth, action)
    trip = truth.queue[unsigned(truth.progress.first + board.at_hand)]
    chosen = action - FIRST_ENGINEER
    delay = BARRED
    if 0 <= chosen < len(crew):
        delay = option(board, crew[chosen], roster, trip, board.kind == POSITION)
    if board.kind == POSITION:
        trip.position_at = NEVER
        if delay != BARRED:
            _send_out(board, crew[chosen], roster, truth, trip, delay)
    else:
        truth.progress.first += 1
        board.decided += 1
        if delay == BARRED:
            board.uncovered += 1
        else:
            _drive(board, crew[chosen], roster, truth, trip, delay)
    return delay != BARRED or action == EXTRA_BOARD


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
    number = truth.progress.due & ((1 << _ENGINEER_BITS) - 1)
    engineer = crew[number]
    if engineer.running:
        _train_stops(board, engineer, roster, truth)
        if engineer.place == HOME:
            return number
    if engineer.place == HELD or board.van_home:
        _send_home(board, engineer, roster, truth)
        return number
    board.kind = RETURN
    board.returning = number
    return DECISION_DUE


@inlined
def tick(board: BoardState, crew: Crew, roster: PackedRoster, truth: Truth) -> int:
    """Move to the next event."""
    progress = truth.progress
    due_at = NEVER if progress.due == NOTHING_DUE else progress.due >> _MINUTE_SHIFT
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
def set_up(board: BoardState, crew: Crew, roster: PackedRoster, truth: Truth) -> None:
    """Ready an episode on the first `progress.trips` trips, before its first event."""
    for number in range(len(crew)):
        tours.rest_up(crew[number])
    for number in range(len(truth.due)):
        truth.due[number] = NOTHING_DUE
    truth.progress.due = NOTHING_DUE
    truth.progress.duties = 0
    truth.progress.next_sickness = LONG_AGO
    board.now = board.at_hand = board.returning = board.decisions = 0
    board.decided = board.uncovered = board.cancelled = board.vans = board.reliefs = 0
    board.delay_minutes = board.held_minutes = 0
    if board.disrupted or board.keep_days_off:
        absence.post_days(board, crew, roster, truth)
    lineup.queue_the_plan(board, truth)


@not_inlined
def begin(board: BoardState, crew: Crew, roster: PackedRoster, truth: Truth) -> None:
    """Start an episode, and move to its first decision."""
    set_up(board, crew, roster, truth)
    while tick(board, crew, roster, truth) != DECISION_DUE:
        pass
