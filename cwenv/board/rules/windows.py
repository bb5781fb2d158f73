"""An engineer's windows and breaks, from the table of days."""

from cwenv.board.state.known import LONG_AGO, NEVER, EngineerState, PackedRoster
from cwenv.model.calendar import DAY_OFF, LEAVE, NO_BREAK_NEAR, Day
from cwenv.support.clock import DAY
from cwenv.support.hints import seldom_called
from cwenv.support.jit import inlined, not_inlined, signed, source_inlined, unsigned
from cwenv.support.records import Rows

NO_WINDOW = LONG_AGO


@inlined
def day_of(engineer: EngineerState, roster: PackedRoster, day: int) -> Day:
    return roster.days[unsigned(engineer.days_at + min(day, engineer.last_day))]


@source_inlined
def own_days(engineer: EngineerState, roster: PackedRoster) -> Rows[Day]:
    return roster.days[engineer.days_at : engineer.days_at + engineer.last_day + 1]


@inlined
def begins(engineer: EngineerState, roster: PackedRoster, day: int) -> int:
    shift = day_of(engineer, roster, day).shift if engineer.dated else 0  # it spares a far read
    return engineer.first_opening + day * DAY + shift


@inlined
def by_pattern(engineer: EngineerState, minute: int) -> tuple[int, int]:
    """As `day_holding`, were no day to differ from the pattern."""
    served = minute - engineer.first_opening
    day = signed(unsigned(served) // unsigned(DAY))
    return day, served - day * DAY


@not_inlined
def _dated_day(engineer: EngineerState, days: Rows[Day], minute: int) -> tuple[int, int]:
    seldom_called()
    day = by_pattern(engineer, minute)[0] + 1
    while True:
        shift = days[engineer.days_at + min(day, engineer.last_day)].shift
        since = minute - (engineer.first_opening + day * DAY + shift)
        if since >= 0 or day == 0:
            return day, since
        day -= 1


@inlined
def day_holding(engineer: EngineerState, roster: PackedRoster, minute: int) -> tuple[int, int]:
    """The engineer's day that holds a minute, and the minutes since it began."""
    if engineer.dated:
        return _dated_day(engineer, roster.days, minute)
    return by_pattern(engineer, minute)


@inlined
def opening(engineer: EngineerState, roster: PackedRoster, call: int) -> int:
    """When the window that holds this call opened, or NO_WINDOW."""
    number, since = day_holding(engineer, roster, call)
    day = day_of(engineer, roster, number)
    return call - since if (since < day.window) & (day.open != 0) else NO_WINDOW


@inlined
def closing(engineer: EngineerState, roster: PackedRoster, call: int) -> int:
    """When the window that holds this call closes."""
    number, since = day_holding(engineer, roster, call)
    return call - since + day_of(engineer, roster, number).window


@inlined
def next_in_window(engineer: EngineerState, roster: PackedRoster, minute: int) -> int:
    """The first minute from this one on that lies in a window, or NEVER."""
    today, since = day_holding(engineer, roster, minute)
    closed = since >= day_of(engineer, roster, today).window
    for day in range(today + closed, engineer.last_day + 1):
        if day_of(engineer, roster, day).open:
            return max(minute, begins(engineer, roster, day))
    return NEVER


@inlined
def on_call_minutes(engineer: EngineerState, roster: PackedRoster, start: int, end: int) -> int:
    """The minutes of the engineer's windows from `start` to `end`."""
    number, since = day_holding(engineer, roster, start)
    opens = start - since
    total = 0
    while opens < end:
        day = day_of(engineer, roster, number)
        total += max(0, min(opens + day.window, end) - max(opens, start)) * day.open
        number += 1
        opens = begins(engineer, roster, number)
    return total


@inlined
def next_break(engineer: EngineerState, roster: PackedRoster, call: int) -> int:
    """When the kept break that follows a call begins, or NEVER."""
    if not engineer.keeps_breaks or call < engineer.first_opening:  # a log reaches further back
        return NEVER
    day = day_holding(engineer, roster, call)[0]
    break_in = day_of(engineer, roster, day).break_in
    return NEVER if break_in == NO_BREAK_NEAR else begins(engineer, roster, day + break_in)


@inlined
def break_length(engineer: EngineerState, roster: PackedRoster, starts: int) -> int:
    """The minutes of the kept break that starts then."""
    end = day_holding(engineer, roster, starts)[0]
    while end <= engineer.last_day and day_of(engineer, roster, end).break_in == 0:
        end += 1
    return begins(engineer, roster, end) - starts


@inlined
def mark_breaks(days: Rows[Day]) -> None:
    """Fill `break_in` for one engineer. Leave is kept like days off, and sickness is not."""
    ahead = NO_BREAK_NEAR
    for row in range(len(days) - 1, -1, -1):
        day = days[row]
        kept = (day.rostered == DAY_OFF) | (day.absent == LEAVE)
        ahead = 0 if kept else min(ahead + 1, NO_BREAK_NEAR)
        day.break_in = ahead
