"""The totals behind the KPIs, counted duty by duty. Each engineer's duties come in order of time.

The Board compiles these functions and the app runs them as they are. So they keep to the Python
that numba takes, and none calls another.
"""

from dataclasses import dataclass

from cwenv.model.calendar import DAY_OFF, Day
from cwenv.model.duties import RELIEF, TRAIN, VAN_OUT, DutyRow
from cwenv.support.clock import DAY, HOUR, WEEK
from cwenv.support.records import Int64, Rows

WEEKLY_REST = 48 * HOUR
NO_WEEK = -1


@dataclass
class Totals:
    """All that the KPIs are worked out from."""

    # From the duties.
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
    days_off_touched: Int64 = 0
    weeks_without_rest: Int64 = 0  # pairs of an engineer and a whole week with no 48 h rest
    # From the trips.
    trips: Int64 = 0
    cancelled: Int64 = 0
    # From the roster, for the days that begin in the horizon.
    engineers: Int64 = 0
    days_off: Int64 = 0
    absent_days: Int64 = 0  # days on that were lost to leave or sickness
    on_call_minutes: Int64 = 0  # of working engineers


@dataclass
class Worker:
    """What counting remembers of one engineer. It starts as all zero."""

    duties: Int64 = 0
    trains: Int64 = 0
    last_kind: Int64 = 0  # of their latest duty
    last_end: Int64 = 0  # minute
    last_report: Int64 = 0  # the minute at which their latest tour of duty began
    next_week: Int64 = 0  # the first week that may still lack its 48 h rest
    next_day: Int64 = 0  # the first day of their calendar that no tour has reached
    weeks_without_rest: Int64 = 0  # kept by the caller, which knows the weeks that are whole


def week_without_rest(worker: Worker, duty: DutyRow) -> int:
    """The week in which this duty leaves no room for a 48 h rest, or NO_WEEK.

    Ask before `count_duty`.
    """
    week = duty.start // WEEK
    if week < worker.next_week:
        return NO_WEEK
    if duty.start - max(worker.last_end, week * WEEK) >= WEEKLY_REST:
        worker.next_week = week + 1
    elif (week + 1) * WEEK - duty.end < WEEKLY_REST:
        worker.next_week = week + 1
        return week
    return NO_WEEK


def days_off_touched(
    worker: Worker, duty: DutyRow, days: Rows[Day], first_opening: int, horizon_end: int
) -> int:
    """The days off that this duty, or the stay away before it, is the first to touch.

    `days` are the engineer's own, and begin at `first_opening`. Ask before `count_duty`.
    """
    away_since = duty.start if duty.from_home else worker.last_end
    first = max(worker.next_day, (away_since - first_opening) // DAY)
    end = min((duty.end - 1 - first_opening) // DAY + 1, len(days))
    touched = 0
    for day in range(first, end):
        begins = first_opening + day * DAY
        touched += (days[day].rostered == DAY_OFF) & (begins >= 0) & (begins < horizon_end)
    worker.next_day = max(worker.next_day, end)
    return touched


def count_duty(totals: Totals, worker: Worker, duty: DutyRow) -> None:
    totals.held_minutes += duty.held
    if duty.kind == TRAIN:
        totals.covered += 1
        totals.home_trips += duty.from_home
        totals.working_engineers += worker.trains == 0
        totals.driving_minutes += duty.end - duty.start
        totals.delayed_trips += duty.delay > 0
        totals.delay_minutes += duty.delay
        worker.trains += 1
    else:
        totals.van_rides += 1
        totals.van_minutes += duty.end - duty.start
        totals.vans_out += duty.kind == VAN_OUT
        totals.reliefs += duty.kind == RELIEF

    # A van out and the train that follows it with no hold are one tour of duty.
    combined = worker.last_kind == VAN_OUT and duty.held == 0
    if duty.kind == VAN_OUT or (duty.kind == TRAIN and not combined):
        if worker.duties:
            apart = (duty.start - worker.last_report) % DAY
            totals.start_shifts += 1
            totals.start_shift_minutes += min(apart, DAY - apart)
        worker.last_report = duty.start
    worker.duties += 1
    worker.last_kind = duty.kind
    worker.last_end = duty.end
