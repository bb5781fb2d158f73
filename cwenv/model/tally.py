"""The totals behind the KPIs, counted duty by duty. Each engineer's duties come in order of time.

The Board compiles these functions and the app runs them as they are. So they keep to the Python
that numba takes, and none calls another.
"""

from dataclasses import dataclass

from cwenv.model.calendar import DAY_OFF, Day
from cwenv.model.costs import Pay
from cwenv.model.duties import RECREW, RELIEF, TRAIN, VAN_OUT, DutyRow
from cwenv.support.clock import DAY, HOUR, WEEK
from cwenv.support.records import Float, Int64, Rows

WEEKLY_REST = 48 * HOUR
NO_WEEK = -1
NIGHT_BEGINS = 22 * HOUR
NIGHT_ENDS = 6 * HOUR
HELD_PAY_A_DAY = 8 * HOUR


@dataclass
class Totals:
    """All that the KPIs are worked out from."""

    # From the pool's duties.
    covered: Int64 = 0
    home_trips: Int64 = 0
    working_engineers: Int64 = 0
    driving_minutes: Int64 = 0
    van_minutes: Int64 = 0
    van_rides: Int64 = 0
    vans_out: Int64 = 0
    reliefs: Int64 = 0
    delayed_trips: Int64 = 0
    delay_minutes: Int64 = 0
    held_minutes: Int64 = 0
    start_shifts: Int64 = 0  # pairs of successive tours of duty
    start_shift_minutes: Int64 = 0
    starts: Int64 = 0  # tours of duty
    night_starts: Int64 = 0
    days_off_touched: Int64 = 0
    weeks_without_rest: Int64 = 0  # pairs of an engineer and a whole week with no 48 h rest
    # From the extra engineers' duties.
    extra_wait_minutes: Int64 = 0
    extra_reliefs: Int64 = 0
    # From the trips, and the decisions.
    unfilled: Int64 = 0
    run_arounds: Int64 = 0
    trips: Int64 = 0
    cancelled: Int64 = 0
    # From the roster, for the days that begin in the horizon.
    engineers: Int64 = 0
    extra_engineers: Int64 = 0
    days_off: Int64 = 0
    absent_days: Int64 = 0  # days on that were lost to leave or sickness
    on_call_minutes: Int64 = 0  # of working engineers
    pay: Float = 0


@dataclass
class Worker:
    """What counting remembers of one engineer. It starts as all zero."""

    starts: Int64 = 0  # tours of duty
    night_starts: Int64 = 0
    start_shift_minutes: Int64 = 0
    trains: Int64 = 0  # with recrews
    vans: Int64 = 0
    holds: Int64 = 0
    held_minutes: Int64 = 0
    paid_held_minutes: Int64 = 0
    last_kind: Int64 = 0  # of their latest duty
    last_end: Int64 = 0  # minute
    last_report: Int64 = 0  # the minute at which their latest tour of duty began
    next_week: Int64 = 0  # the first week that may still lack its 48 h rest
    next_day: Int64 = 0  # the first day of their calendar that no tour has reached
    # These are kept by the caller, which knows the weeks, the days and who was passed over.
    weeks_without_rest: Int64 = 0
    days_off_touched: Int64 = 0
    run_arounds: Int64 = 0


def week_without_rest(worker: Worker, duty: DutyRow, since: int) -> int:
    """The week from `since` in which this duty leaves no room for a 48 h rest, or NO_WEEK.

    Ask before `count_own_duty`.
    """
    week = (duty.start - since) // WEEK
    begins = since + week * WEEK
    if week < worker.next_week:
        return NO_WEEK
    if duty.start - max(worker.last_end, begins) >= WEEKLY_REST:
        worker.next_week = week + 1
    elif begins + WEEK - duty.end < WEEKLY_REST:
        worker.next_week = week + 1
        return week
    return NO_WEEK


def days_off_touched(
    next_day: int, away: tuple[int, int], days: Rows[Day], first_opening: int, span: tuple[int, int]
) -> tuple[int, int]:
    """How many days off a time `away` is the first to touch, and the first day still unreached.

    `days` are the engineer's own. Those from `next_day` on count, if they begin in the `span`.
    """
    touched = 0
    day = max(next_day, (away[0] - first_opening) // DAY - 2)  # a changed day may begin late
    while day + 1 < len(days):
        begins = first_opening + day * DAY + days[day].shift
        if begins >= away[1]:
            break
        ends = first_opening + (day + 1) * DAY + days[day + 1].shift
        counted = (ends > away[0]) & (begins >= span[0]) & (begins < span[1])
        touched += counted & (days[day].rostered == DAY_OFF)
        day += 1
    return touched, day


def count_duty(totals: Totals, duty: DutyRow, counts_from: int) -> None:
    """Add a duty of the pool to the totals. A hold counts only from `counts_from`."""
    totals.held_minutes += min(duty.held, duty.start - counts_from)
    if duty.kind == TRAIN:
        totals.covered += 1
        totals.home_trips += duty.from_home
        totals.driving_minutes += duty.end - duty.start
        totals.delayed_trips += duty.delay > 0
        totals.delay_minutes += duty.delay
    else:
        totals.van_rides += 1
        totals.van_minutes += duty.end - duty.start
        totals.vans_out += duty.kind == VAN_OUT
        totals.reliefs += duty.kind == RELIEF


def count_extra_duty(totals: Totals, duty: DutyRow) -> None:
    totals.extra_wait_minutes += duty.delay
    totals.extra_reliefs += duty.kind == RELIEF


def count_own_duty(worker: Worker, duty: DutyRow, wall_start: int, pay: Pay) -> None:
    """Add a duty to any engineer's own counts. It starts at `wall_start` on the wall's clock."""
    drives = (duty.kind == TRAIN) | (duty.kind == RECREW)
    worker.trains += drives
    worker.vans += not drives
    if duty.held:
        past = max(duty.held - round(pay.held_after_hours * HOUR), 0)
        worker.holds += 1
        worker.held_minutes += duty.held
        worker.paid_held_minutes += past // DAY * HELD_PAY_A_DAY + min(past % DAY, HELD_PAY_A_DAY)
    # A van out and the train that follows it with no hold are one tour of duty.
    combined = worker.last_kind == VAN_OUT and duty.held == 0
    if duty.kind == VAN_OUT or (drives and not combined):
        apart = (wall_start - worker.last_report) % DAY
        worker.start_shift_minutes += min(apart, DAY - apart) * (worker.starts > 0)
        worker.starts += 1
        worker.night_starts += not NIGHT_ENDS <= wall_start % DAY < NIGHT_BEGINS
        worker.last_report = wall_start
    worker.last_kind = duty.kind
    worker.last_end = duty.end


def count_worker(totals: Totals, worker: Worker) -> None:
    """Add what one engineer of the pool has come to."""
    totals.working_engineers += worker.trains > 0
    totals.starts += worker.starts
    totals.night_starts += worker.night_starts
    totals.start_shifts += max(worker.starts - 1, 0)
    totals.start_shift_minutes += worker.start_shift_minutes
    totals.weeks_without_rest += worker.weeks_without_rest * (worker.trains > 0)
    totals.days_off_touched += worker.days_off_touched
    totals.run_arounds += worker.run_arounds


def paid(worker: Worker, pay: Pay, weeks: float, is_extra: bool) -> tuple[float, float]:
    """What the engineer earns, with their guarantee, and what others are paid on their account."""
    earned = (
        pay.trip * worker.trains
        + pay.deadhead * worker.vans
        + pay.run_around * worker.run_arounds
        + pay.held_hour * worker.paid_held_minutes / HOUR
    )
    guarantee = pay.extra_guarantee_week if is_extra else pay.guarantee_week
    others = pay.van_fare * worker.vans + pay.hotel * worker.holds + pay.overhead_week * weeks
    return max(earned, guarantee * weeks), others
