"""The Board's books: the duties decided, and each engineer's next event."""

from cwenv.board.rules import tours
from cwenv.board.rules.windows import own_days
from cwenv.board.state.known import BoardState, EngineerState, PackedRoster
from cwenv.board.state.truth import NOTHING_DUE, Truth
from cwenv.model import tally
from cwenv.model.duties import DutyRow
from cwenv.support.hints import seldom_called
from cwenv.support.jit import inlined, not_inlined, unsigned

# An entry of `Truth.due` packs a minute, a kind of event, a trip and an engineer, so that the
# least entry is the next event.
HOLD_RUNS_OUT, ARRIVAL = range(2)
_ENGINEER_BITS = 11
_TRIP_BITS = 21
_KIND_BITS = 2
_MINUTE_SHIFT = _KIND_BITS + _TRIP_BITS + _ENGINEER_BITS

days_off_touched = inlined(tally.days_off_touched)


@inlined
def due_entry(minute: int, kind: int, engineer: EngineerState) -> int:
    entry = (minute << _KIND_BITS) + kind
    entry = (entry << _TRIP_BITS) + engineer.trip + 1  # a log's train may be no trip
    return (entry << _ENGINEER_BITS) + engineer.number


@inlined
def minute_due(entry: int) -> int:
    return entry >> _MINUTE_SHIFT


@inlined
def engineer_due(entry: int) -> int:
    return entry & ((1 << _ENGINEER_BITS) - 1)


@inlined
def add_due(truth: Truth, engineer: EngineerState, entry: int) -> None:
    """As `set_due`, and quicker, for an engineer who had nothing due."""
    truth.due[unsigned(engineer.number)] = entry
    truth.progress.due = min(truth.progress.due, entry)


@inlined
def set_due(truth: Truth, engineer: EngineerState, entry: int) -> None:
    truth.due[unsigned(engineer.number)] = entry
    soonest = NOTHING_DUE
    for number in range(len(truth.due)):
        soonest = min(soonest, truth.due[number])
    truth.progress.due = soonest


@inlined
def train_stops_at(board: BoardState, engineer: EngineerState, truth: Truth) -> int:
    """When a running train really arrives, or else is relieved."""
    arrives = engineer.departs + truth.accounts[unsigned(engineer.number)].train_length
    return min(arrives, tours.relief_time(board, engineer))


@inlined
def record(
    board: BoardState,
    truth: Truth,
    engineer: EngineerState,
    kind: int,
    lane: tuple[int, int],
    held: int,
) -> DutyRow:
    """Add the engineer's latest train or van to the record."""
    engineer.duty = truth.progress.duties
    truth.progress.duties += 1
    duty = truth.duties[unsigned(engineer.duty)]
    duty.engineer = engineer.number
    duty.kind = kind
    duty.trip = engineer.trip
    duty.origin = lane[0]
    duty.destination = lane[1]
    duty.start = engineer.departs
    duty.end = engineer.arrives
    duty.from_home = lane[0] == engineer.home
    duty.held = held
    duty.delay = 0
    if board.day_off_price != 0 and duty.from_home:
        truth.accounts[unsigned(engineer.number)].left_home = duty.start
    return duty


@not_inlined
def _count_days_off(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, truth: Truth
) -> None:
    seldom_called()
    account = truth.accounts[engineer.number]
    away = account.left_home, engineer.arrives
    span = max(board.starts_at, 0), board.end
    days = own_days(engineer, roster)
    touched, account.next_day = days_off_touched(
        account.next_day, away, days, engineer.first_opening, span
    )
    board.days_off_touched += touched


@inlined
def end_tour(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, truth: Truth
) -> None:
    """The engineer is sure of getting home."""
    set_due(truth, engineer, NOTHING_DUE)
    if board.day_off_price != 0 and engineer.number < board.pool:
        _count_days_off(board, engineer, roster, truth)
