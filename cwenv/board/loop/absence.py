"""Leave and sickness, as they become known."""

from cwenv.board.rules.windows import begins, mark_breaks, own_days
from cwenv.board.state.known import NEVER, BoardState, Crew, EngineerState, PackedRoster
from cwenv.board.state.truth import RECORDED, Truth
from cwenv.demand.disrupt import draw_absences
from cwenv.model.calendar import DAY_ON, LEAVE, PRESENT, SICK
from cwenv.support.clock import DAY
from cwenv.support.hints import seldom_called
from cwenv.support.jit import not_inlined, source_inlined
from cwenv.support.limits import MAX_ENGINEERS
from cwenv.support.records import Array


@source_inlined
def _own_absences(engineer: EngineerState, truth: Truth) -> Array:
    return truth.absences[engineer.days_at : engineer.days_at + engineer.last_day + 1]


@not_inlined
def post_days(board: BoardState, crew: Crew, roster: PackedRoster, truth: Truth) -> None:
    """Set everyone's days as they are known beforehand: with leave, and with no sickness yet."""
    progress = truth.progress
    for number in range(len(crew)):
        engineer = crew[number]
        days = own_days(engineer, roster)
        if board.disrupted:
            absences = _own_absences(engineer, truth)
            if progress.absence_seed != RECORDED:
                first_day = engineer.first_opening // DAY
                rates = progress.leave, progress.sickness
                # An extra engineer's absences are the same beside any pool.
                who = number if number < board.pool else MAX_ENGINEERS + number - board.pool
                draw_absences(progress.absence_seed, *rates, who, first_day, absences)
            for row in range(len(days)):
                on_leave = absences[row] == LEAVE
                days[row].absent = LEAVE if on_leave else PRESENT
                days[row].open = (days[row].rostered == DAY_ON) & (not on_leave)
            truth.accounts[number].next_sick_day = 0
        if engineer.keeps_breaks:
            mark_breaks(days)


@not_inlined
def learn_sickness(
    board: BoardState, crew: Crew, roster: PackedRoster, truth: Truth, now: int
) -> None:
    """Close the window of each sick day that is known by now."""
    seldom_called()
    soonest = NEVER
    for number in range(len(crew)):
        engineer = crew[number]
        absences = _own_absences(engineer, truth)
        row = truth.accounts[number].next_sick_day
        while row < len(absences):
            if absences[row] == SICK:
                known_at = begins(engineer, roster, row) - board.sickness_notice
                if known_at > now:
                    soonest = min(soonest, known_at)
                    break
                day = roster.days[engineer.days_at + row]
                day.absent = SICK
                day.open = 0
            row += 1
        truth.accounts[number].next_sick_day = row
    truth.progress.next_sickness = soonest
