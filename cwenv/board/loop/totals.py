"""An episode's totals from its duties, by the counting of `model/tally.py`."""

from cwenv.board.rules.windows import on_call_minutes, own_days
from cwenv.board.state.known import BoardState, Crew, PackedRoster
from cwenv.board.state.truth import Truth
from cwenv.model import tally
from cwenv.model.calendar import DAY_OFF, DAY_ON, PRESENT
from cwenv.model.tally import Totals, Worker
from cwenv.support.clock import DAY, WEEK
from cwenv.support.jit import inlined, not_inlined
from cwenv.support.records import Rows

_count_duty = inlined(tally.count_duty)
_days_off_touched = inlined(tally.days_off_touched)
_week_without_rest = inlined(tally.week_without_rest)


@inlined
def cost_so_far(board: BoardState) -> float:
    """The `cost` KPI up to now, less the price of the crew. Rewards and searches follow it."""
    return (
        board.uncovered_price * board.uncovered
        + board.delay_price * board.delay_minutes
        + board.van_price * board.vans
        + board.held_price * board.held_minutes
        + board.relief_price * board.reliefs
    )


@not_inlined
def add_up(
    board: BoardState,
    crew: Crew,
    roster: PackedRoster,
    truth: Truth,
    workers: Rows[Worker],
    totals: Totals,
) -> None:
    """Fill `totals`, which must be all zero. `workers` is scratch space, with a row an engineer."""
    for number in range(len(crew)):
        worker = workers[number]
        worker.duties = worker.trains = worker.last_kind = worker.last_end = 0
        worker.last_report = worker.next_week = worker.next_day = worker.weeks_without_rest = 0
    for row in range(truth.progress.duties):
        duty = truth.duties[row]
        engineer = crew[duty.engineer]
        worker = workers[duty.engineer]
        worker.weeks_without_rest += 0 <= _week_without_rest(worker, duty) < board.end // WEEK
        totals.days_off_touched += _days_off_touched(
            worker, duty, own_days(engineer, roster), engineer.first_opening, board.end
        )
        _count_duty(totals, worker, duty)
    for number in range(len(crew)):
        engineer = crew[number]
        if workers[number].trains:
            totals.weeks_without_rest += workers[number].weeks_without_rest
            totals.on_call_minutes += on_call_minutes(engineer, roster, 0, board.end)
        days = own_days(engineer, roster)
        first = -(engineer.first_opening // DAY)
        for row in range(first, first + board.end // DAY):
            totals.days_off += days[row].rostered == DAY_OFF
            totals.absent_days += (days[row].rostered == DAY_ON) & (days[row].absent != PRESENT)
    totals.trips = board.decided
    totals.cancelled = board.cancelled
    totals.engineers = len(crew)
