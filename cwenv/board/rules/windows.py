"""An engineer's windows and breaks."""

from cwenv.board.state.known import LONG_AGO, NEVER, BoardState, EngineerState, PackedRoster
from cwenv.model.calendar import DAY_OFF, LEAVE, NO_BREAK_NEAR, Day
from cwenv.support.clock import DAY
from cwenv.support.jit import inlined, signed, source_inlined, unsigned
from cwenv.support.records import Rows

NO_WINDOW = LONG_AGO


@inlined
def latest_start(engineer: EngineerState, minute: int) -> tuple[int, int]:
    """The day on which the engineer's start time last came round, and the minutes since."""
    served = minute - engineer.first_opening
    day = signed(unsigned(served) // unsigned(DAY))
    return day, served - day * DAY


@inlined
def day_of(engineer: EngineerState, roster: PackedRoster, day: int) -> Day:
    return roster.days[unsigned(engineer.days_at + min(day, engineer.last_day))]


@source_inlined
def own_days(engineer: EngineerState, roster: PackedRoster) -> Rows[Day]:
    return roster.days[engineer.days_at : engineer.days_at + engineer.last_day + 1]


@inlined
def opening(engineer: EngineerState, roster: PackedRoster, call: int) -> int:
    """When the window that holds this call opened, or NO_WINDOW."""
    day, since = latest_start(engineer, call)
    inside = (since < engineer.window) & (day_of(engineer, roster, day).open != 0)
    return call - since if inside else NO_WINDOW


@inlined
def next_in_window(engineer: EngineerState, roster: PackedRoster, minute: int) -> int:
    """The first minute from this one on that lies in a window, or NEVER."""
    today, since = latest_start(engineer, minute)
    for day in range(today + (since >= engineer.window), engineer.last_day + 1):
        if day_of(engineer, roster, day).open:
            return max(minute, engineer.first_opening + day * DAY)
    return NEVER


@inlined
def on_call_minutes(engineer: EngineerState, roster: PackedRoster, start: int, end: int) -> int:
    """The minutes of the engineer's windows from `start` to `end`."""
    day, since = latest_start(engineer, start)
    opens = start - since
    total = 0
    while opens < end:
        inside = max(0, min(opens + engineer.window, end) - max(opens, start))
        total += inside * day_of(engineer, roster, day).open
        day += 1
        opens += DAY
    return total


@inlined
def next_break(board: BoardState, engineer: EngineerState, roster: PackedRoster, call: int) -> int:
    """When the kept break that follows a call begins, or NEVER."""
    if not board.keep_days_off:
        return NEVER
    day, since = latest_start(engineer, call)
    break_in = day_of(engineer, roster, day).break_in
    return NEVER if break_in == NO_BREAK_NEAR else call - since + break_in * DAY


@inlined
def break_length(engineer: EngineerState, roster: PackedRoster, begins: int) -> int:
    """The minutes of the kept break that begins then."""
    first = latest_start(engineer, begins)[0]
    end = first
    while end <= engineer.last_day and day_of(engineer, roster, end).break_in == 0:
        end += 1
    return (end - first) * DAY


@inlined
def mark_breaks(days: Rows[Day]) -> None:
    """Fill `break_in` for one engineer. Leave is kept like days off, and sickness is not."""
    ahead = NO_BREAK_NEAR
    for row in range(len(days) - 1, -1, -1):
        day = days[row]
        kept = (day.rostered == DAY_OFF) | (day.absent == LEAVE)
        ahead = 0 if kept else min(ahead + 1, NO_BREAK_NEAR)
        day.break_in = ahead
