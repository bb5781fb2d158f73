"""An episode's totals, counted from what became of each trip."""

from cwenv.board.eligibility import on_call_minutes
from cwenv.board.state import NOBODY, Array, Record
from cwenv.model.kpis import BREAK_MINUTES
from cwenv.support.clock import WEEK
from cwenv.support.jit import inner, routine


@inner
def _rested_weeks(board: Record, work: Array, until: int) -> int:
    """The whole weeks, not yet counted, that gain a break from the last work to `until`."""
    count = 0
    for week in range(max(work[1], work[0] // WEEK), min(until // WEEK + 1, board.end // WEEK)):
        if min(until, (week + 1) * WEEK) - max(work[0], week * WEEK) >= BREAK_MINUTES:
            count += 1
            work[1] = week + 1
    return count


@routine
def tally(board: Record, crew: Array, trips: Array, days: Array, work: Array, out: Array) -> None:
    """Fill `out` in the order of `kpis.TOTALS`.

    `work` is scratch space with a row an engineer: the end of their last work, their first week
    not yet counted as rested, and whether they drove.
    """
    for i in range(len(crew)):
        work[i, 0] = work[i, 1] = work[i, 2] = 0
    covered = rested = from_home = driving = riding = vans = delayed = delay = held = 0
    for index in range(board.cursor):
        trip = trips[index]
        if trip.engineer == NOBODY:
            continue
        own = work[trip.engineer]
        departs = trip.departure + trip.delay
        rested += _rested_weeks(board, own, departs)
        own[0] = departs + trip.length
        own[2] = 1
        covered += 1
        from_home += trip.from_home
        driving += trip.length
        delayed += trip.delay > 0
        delay += trip.delay
        held += trip.held
        if trip.by_van:
            rested += _rested_weeks(board, own, own[0] + trip.held)
            own[0] += trip.held + trip.van
            riding += trip.van
            vans += 1
    working = on_call = 0
    for i in range(len(crew)):
        if work[i, 2]:
            working += 1
            rested += _rested_weeks(board, work[i], board.end)
            on_call += on_call_minutes(crew[i], days, 0, board.end)
    out[0], out[1], out[2], out[3], out[4] = board.cursor, covered, len(crew), working, rested
    out[5], out[6], out[7], out[8] = from_home, driving, riding, vans
    out[9], out[10], out[11], out[12] = delayed, delay, held, on_call
