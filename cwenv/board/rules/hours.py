"""Hours of Service bookkeeping: the hours, limbo and streak that work adds up to."""

from cwenv.board.state.known import NEVER, BoardState, EngineerState
from cwenv.support.clock import DAY, WEEK
from cwenv.support.jit import inlined, not_inlined

_MARCH_2000 = 11_017  # days since 1970
_CLOCK_YEAR = 52 * WEEK  # clocks change on a fixed day of the week


@inlined
def _days_before_year(year: int) -> int:
    return 365 * year + year // 4 - year // 100 + year // 400


@not_inlined
def _month_end(minute: int) -> int:
    """The midnight that ends the calendar month of a minute on the clock."""
    # Years are counted from 1 March 2000, so that a leap day is the last of its year.
    day = minute // DAY - _MARCH_2000
    year = (400 * day + 591) // 146_097
    if _days_before_year(year) > day:
        year -= 1
    month = (5 * (day - _days_before_year(year)) + 2) // 153 + 1
    if month == 12:
        return (_days_before_year(year + 1) + _MARCH_2000) * DAY
    return (_days_before_year(year) + (153 * month + 2) // 5 + _MARCH_2000) * DAY


@inlined
def on_the_wall(board: BoardState, minute: int) -> int:
    """What the wall's clock shows then, in minutes since 1970."""
    wall = board.epoch + minute
    if board.clock_shift == 0:
        return wall
    since = minute - board.clock_shifts_at
    shifted = since >= 0 and since % _CLOCK_YEAR < board.clock_shifts_for
    return wall + board.clock_shift * (shifted or minute < board.clock_set)


@inlined
def period_end(board: BoardState, minute: int) -> int:
    """When the week or month of this minute ends. A month goes by the wall's clock."""
    if board.monthly:
        end = _month_end(on_the_wall(board, minute)) - board.epoch
        return end - (on_the_wall(board, end) - board.epoch - end)
    return (minute // WEEK + 1) * WEEK


@inlined
def excess(
    board: BoardState,
    engineer: EngineerState,
    departs: int,
    work: tuple[int, int],
    limbo: tuple[int, int],
) -> tuple[int, int]:
    """By how much a stretch of work and one of limbo would pass the limits on each.

    A week takes both whole, by `departs`. A month takes each minute as it falls.
    """
    work_begins, work_ends = work
    limbo_begins, limbo_ends = limbo
    counted_at = work_begins if board.monthly else departs
    fresh = counted_at >= engineer.period_end
    edge = NEVER
    if board.monthly:
        edge = period_end(board, counted_at) if fresh else engineer.period_end
    this_work = (0 if fresh else engineer.hours) + min(work_ends, edge) - work_begins
    this_limbo = (0 if fresh else engineer.limbo) + max(0, min(limbo_ends, edge) - limbo_begins)
    next_work = work_ends - edge
    next_limbo = limbo_ends - max(limbo_begins, edge)
    return max(this_work, next_work) - board.total, max(this_limbo, next_limbo) - board.limbo


@inlined
def open_period(board: BoardState, engineer: EngineerState, minute: int) -> None:
    if minute >= engineer.period_end:
        engineer.period_end = period_end(board, minute)
        engineer.hours = 0
        engineer.limbo = 0


@inlined
def charge(
    board: BoardState, engineer: EngineerState, start: int, end: int, counts: bool, limbo_from: int
) -> None:
    """Add a stretch to the engineer's hours if it `counts`, and its part from `limbo_from` on."""
    while start < end:
        stop = end
        if board.monthly:
            open_period(board, engineer, start)
            stop = min(end, engineer.period_end)
        if counts:
            engineer.hours += stop - start
        engineer.limbo += max(0, stop - max(start, limbo_from))
        start = stop


@inlined
def streak_after(board: BoardState, engineer: EngineerState, reports: int) -> int:
    """The engineer's streak, were they to go on duty then."""
    if reports >= engineer.streak_end or engineer.long_rest:
        return 1
    same_day = not board.streak_by_gaps and reports < engineer.streak_end - DAY
    return engineer.streak + (0 if same_day else 1)


@inlined
def go_on_duty(board: BoardState, engineer: EngineerState, reports: int) -> None:
    """Begin a tour of duty: it adds to the streak, and may earn a long rest."""
    engineer.streak = streak_after(board, engineer, reports)
    engineer.on_duty = reports
    engineer.long_rest = False
    engineer.late_break = False
    if not board.streak_by_gaps:
        engineer.streak_end = (reports // DAY + 2) * DAY
    if engineer.streak > board.streak_limit:
        engineer.owed = max(engineer.owed, board.seventh_rest)
    elif engineer.streak == board.streak_limit:
        engineer.owed = max(engineer.owed, board.long_rest)


@inlined
def travel(board: BoardState, engineer: EngineerState, departs: int, arrives: int) -> None:
    """Make this the engineer's latest train or van."""
    engineer.departs = departs
    engineer.arrives = arrives
    if board.streak_by_gaps:
        engineer.streak_end = arrives + board.streak_gap
