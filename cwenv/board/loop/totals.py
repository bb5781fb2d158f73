"""An episode's totals from its duties, by the counting of `model/tally.py`."""

from cwenv.board.loop.record import days_off_touched
from cwenv.board.rules.hours import on_the_wall
from cwenv.board.rules.windows import begins, on_call_minutes, own_days
from cwenv.board.state.known import BoardState, Crew, EngineerState, PackedRoster
from cwenv.board.state.truth import Truth
from cwenv.model import tally
from cwenv.model.calendar import DAY_OFF, DAY_ON, PRESENT
from cwenv.model.costs import Pay
from cwenv.model.duties import DutyRow
from cwenv.model.tally import Totals, Worker
from cwenv.support.clock import DAY, WEEK
from cwenv.support.jit import inlined, not_inlined
from cwenv.support.records import Rows

_count_duty = inlined(tally.count_duty)
_count_extra_duty = inlined(tally.count_extra_duty)
_count_own_duty = inlined(tally.count_own_duty)
_count_worker = inlined(tally.count_worker)
_paid = inlined(tally.paid)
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
        + opt_in_cost(board)
    )


@inlined
def opt_in_cost(board: BoardState) -> float:
    """The part of `cost_so_far` that is 0 unless the user prices it."""
    return (
        board.run_around_price * board.run_arounds
        + board.day_off_price * board.days_off_touched
        + board.unfilled_price * board.unfilled
    )


@inlined
def _count_days(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, since: int, totals: Totals
) -> None:
    days = own_days(engineer, roster)
    first = (since - engineer.first_opening) // DAY - 1  # a changed day may begin late
    for row in range(first, (board.end - engineer.first_opening) // DAY + 2):
        counted = since <= begins(engineer, roster, row) < board.end
        totals.days_off += counted & (days[row].rostered == DAY_OFF)
        totals.absent_days += (
            counted & (days[row].rostered == DAY_ON) & (days[row].absent != PRESENT)
        )


@inlined
def _reach_day_off(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, duty: DutyRow, worker: Worker
) -> None:
    """Count those that the duty touches. It moves on to the next, so most duties need not ask."""
    away = duty.start if duty.from_home else worker.last_end, duty.end
    days = own_days(engineer, roster)
    span = max(board.starts_at, 0), board.end
    touched, day = days_off_touched(worker.next_day, away, days, engineer.first_opening, span)
    worker.days_off_touched += touched
    while day < engineer.last_day and days[day].rostered != DAY_OFF:
        day += 1
    worker.next_day = day


@not_inlined
def add_up(
    board: BoardState,
    crew: Crew,
    roster: PackedRoster,
    truth: Truth,
    pay: Pay,
    workers: Rows[Worker],
    totals: Totals,
) -> None:
    """Fill `totals`, which must be all zero, and `workers`, which has a row of zeros to spare."""
    since = max(board.starts_at, 0)
    for number in range(len(crew)):
        workers[number] = workers[len(workers) - 1]
        workers[number].run_arounds = truth.accounts[number].run_arounds
    for row in range(truth.progress.duties):
        duty = truth.duties[row]
        engineer = crew[duty.engineer]
        worker = workers[duty.engineer]
        week = _week_without_rest(worker, duty, since)
        worker.weeks_without_rest += 0 <= week < (board.end - since) // WEEK
        if duty.end > begins(engineer, roster, worker.next_day):
            _reach_day_off(board, engineer, roster, duty, worker)
        if row < truth.progress.logged:
            worker.last_kind = duty.kind
            worker.last_end = duty.end
            continue
        if duty.engineer < board.pool:
            _count_duty(totals, duty, board.starts_at)
        else:
            _count_extra_duty(totals, duty)
        _count_own_duty(worker, duty, on_the_wall(board, duty.start), pay)
    for number in range(len(crew)):
        earned, others = _paid(
            workers[number], pay, (board.end - since) / WEEK, number >= board.pool
        )
        totals.pay += earned + others
    for number in range(board.pool):
        _count_worker(totals, workers[number])
        _count_days(board, crew[number], roster, since, totals)
        if workers[number].trains:
            totals.on_call_minutes += on_call_minutes(crew[number], roster, since, board.end)
    totals.trips = board.decided
    totals.cancelled = board.cancelled
    totals.unfilled = board.unfilled
    totals.engineers = board.pool
    totals.extra_engineers = len(crew) - board.pool
