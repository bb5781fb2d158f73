"""Hours of Service bookkeeping: the hours, limbo, streak and rest that work leaves behind."""

from cwenv.board.state import HOME, NEVER, Record
from cwenv.support.clock import DAY, WEEK
from cwenv.support.jit import inner, routine


@routine
def _month_end(minute: int) -> int:
    """The midnight that ends the calendar month of a minute on the clock."""
    # Years are counted from 1 March 2000, so that a leap day is the last of its year.
    day = minute // DAY - 11_017
    year = (400 * day + 591) // 146_097
    year_start = 365 * year + year // 4 - year // 100 + year // 400
    if year_start > day:
        year -= 1
        year_start = 365 * year + year // 4 - year // 100 + year // 400
    month = (5 * (day - year_start) + 2) // 153 + 1
    if month == 12:
        year += 1
        return (365 * year + year // 4 - year // 100 + year // 400 + 11_017) * DAY
    return (year_start + (153 * month + 2) // 5 + 11_017) * DAY


@inner
def period_end(board: Record, minute: int) -> int:
    """When the week or month of this minute ends."""
    if board.monthly:
        return _month_end(board.epoch + minute) - board.epoch
    return (minute // WEEK + 1) * WEEK


@inner
def excess(
    board: Record, engineer: Record, departs: int, arrives: int, home_at: int
) -> tuple[int, int]:
    """By how much a train, and a van from its arrival to `home_at`, pass the hours and limbo."""
    fresh = departs >= engineer.period_end
    hours = 0 if fresh else engineer.hours
    limbo = 0 if fresh else engineer.limbo
    work_ends = home_at if board.vans_count else arrives
    limbo_starts = departs + board.limbo_after
    edge = NEVER
    if board.monthly:
        edge = period_end(board, departs) if fresh else engineer.period_end
    hours = max(hours + min(work_ends, edge) - departs, work_ends - edge)
    limbo = max(
        limbo + max(0, min(home_at, edge) - limbo_starts), home_at - max(limbo_starts, edge)
    )
    return hours - board.total, limbo - board.limbo


@inner
def _open_period(board: Record, engineer: Record, minute: int) -> None:
    if minute >= engineer.period_end:
        engineer.period_end = period_end(board, minute)
        engineer.hours = 0
        engineer.limbo = 0


@inner
def _charge(
    board: Record, engineer: Record, start: int, end: int, counts: bool, limbo_starts: int
) -> None:
    while start < end:
        stop = end
        if board.monthly:
            _open_period(board, engineer, start)
            stop = min(end, engineer.period_end)
        if counts:
            engineer.hours += stop - start
        engineer.limbo += max(0, stop - max(start, limbo_starts))
        start = stop


@inner
def streak_after(board: Record, engineer: Record, departs: int) -> int:
    """The engineer's streak, were they to depart then."""
    if departs >= engineer.streak_end or engineer.long_rest:
        return 1
    same_day = not board.streak_by_gaps and departs < engineer.streak_end - DAY
    return engineer.streak + (0 if same_day else 1)


@inner
def drive(board: Record, engineer: Record, departs: int, arrives: int) -> None:
    _open_period(board, engineer, departs)
    _charge(board, engineer, departs, arrives, departs < arrives, arrives)
    engineer.streak = streak_after(board, engineer, departs)
    engineer.long_rest = False
    if board.streak_by_gaps:
        engineer.streak_end = arrives + board.streak_gap
    else:
        engineer.streak_end = (departs // DAY + 2) * DAY
    if engineer.streak > board.streak_limit:
        engineer.owed = max(engineer.owed, board.seventh_rest)
    elif engineer.streak == board.streak_limit:
        engineer.owed = max(engineer.owed, board.long_rest)
    engineer.departs = departs
    engineer.arrives = arrives


@inner
def get_home(engineer: Record, rest: int) -> None:
    """The latest train or van ends at home, and the longer of the rests owed begins."""
    engineer.place, engineer.city = HOME, engineer.home
    engineer.rested_at = engineer.arrives + max(rest, engineer.owed)
    engineer.long_rest = engineer.owed > 0
    engineer.owed = 0


@inner
def ride_van(board: Record, engineer: Record, leaves: int) -> None:
    home_at = leaves + engineer.van
    limbo_starts = home_at
    if leaves == engineer.arrives:
        limbo_starts = min(home_at, engineer.departs + board.limbo_after)
    elif board.held_van_is_seventh and engineer.streak >= board.streak_limit:
        engineer.streak += 1
        engineer.owed = max(engineer.owed, board.seventh_rest)
    _charge(board, engineer, leaves, home_at, board.vans_count, limbo_starts)
    if board.streak_by_gaps:
        engineer.streak_end = home_at + board.streak_gap
    engineer.departs = leaves
    engineer.arrives = home_at
    get_home(engineer, board.rest + (home_at - limbo_starts if board.limbo_extends_rest else 0))
