"""Which extra engineer takes a job: the one with the least delay, and then the first out."""

from cwenv.board.rules.eligibility import allows, is_qualified
from cwenv.board.rules.fifo import UNRANKED, rank
from cwenv.board.rules.hours import excess
from cwenv.board.rules.windows import NO_WINDOW, next_break, opening
from cwenv.board.state.known import (
    HOME,
    NOBODY,
    BoardState,
    Crew,
    EngineerState,
    PackedRoster,
    ShownTrip,
)
from cwenv.model.extra_board import LONGEST_WAIT
from cwenv.support.clock import HOUR
from cwenv.support.hints import seldom_called
from cwenv.support.jit import inlined, not_inlined


@inlined
def _may_recrew(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, start: int
) -> bool:
    call = start - board.notice
    end = start + board.recrew
    if call < engineer.rested_at or opening(engineer, roster, call) == NO_WINDOW:
        return False
    hours = excess(board, engineer, start, (start, end), (end, end))[0]
    return (
        hours <= 0 and board.recrew <= board.max_trip and end <= next_break(engineer, roster, call)
    )


@not_inlined
def first_extra(
    board: BoardState, crew: Crew, roster: PackedRoster, job: ShownTrip, recrew: bool
) -> tuple[int, int]:
    """The extra engineer who takes a job, or NOBODY, and their delay.

    A trip is taken from its origin. For a `recrew`, `job.departure` is when it could start at the
    soonest, and it is taken from either end.
    """
    seldom_called()
    first = NOBODY
    first_rank = UNRANKED
    first_delay = LONGEST_WAIT
    for number in range(board.pool, len(crew)):
        engineer = crew[number]
        near = engineer.home == job.origin or (recrew and engineer.home == job.destination)
        if engineer.place != HOME or not near or not is_qualified(engineer, roster, job):
            continue
        unrested = max(engineer.rested_at + board.notice - job.departure, 0)
        for delay in range(unrested // HOUR * HOUR, first_delay + 1, HOUR):
            if recrew:
                able = _may_recrew(board, engineer, roster, job.departure + delay)
            else:
                able = allows(board, engineer, roster, job, delay, False)
            if able:
                own_rank = rank(board, engineer, roster, job, delay, False)
                if own_rank < first_rank:
                    first = number
                    first_rank = own_rank
                    first_delay = delay
                break
    return first, first_delay
