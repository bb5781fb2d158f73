"""Trying a tour on a copy of an engineer, and what it would take of the limits."""

from cwenv.board.eligibility import on_duty_from, over_limits
from cwenv.board.hours import period_end
from cwenv.board.state import BoardState, EngineerState, PackedRoster, ShownTrip
from cwenv.board.tours import end_train, relief_time, relieve
from cwenv.support.jit import inner, routine


@routine
def run_train(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, length: int
) -> bool:
    """The train that the engineer has started takes this long. Returns whether it is relieved."""
    arrives = engineer.departs + length
    if arrives > relief_time(board, engineer):
        relieve(board, engineer, roster)
        return True
    end_train(board, engineer, roster, arrives)
    return False


@inner
def minutes_to_spare(
    board: BoardState, engineer: EngineerState, trip: ShownTrip, delay: int, by_van: bool
) -> int:
    """By how much the train may overrun before it is relieved."""
    departs = trip.departure + delay
    return on_duty_from(engineer, trip, departs, by_van) + board.max_trip - departs - trip.length


@inner
def _counted_between(
    board: BoardState, engineer: EngineerState, trip: ShownTrip, departs: int, by_van: bool
) -> tuple[int, int]:
    """The first and last minute that decide in which periods the trip counts, at worst."""
    on_duty = on_duty_from(engineer, trip, departs, by_van)
    if not board.monthly:
        return on_duty, departs
    train_ends = on_duty + board.max_trip if board.disrupted else departs + trip.length
    return on_duty, train_ends + trip.van


@inner
def delay_may_lift_limits(
    board: BoardState, engineer: EngineerState, trip: ShownTrip, delay: int, by_van: bool
) -> bool:
    """Whether a longer delay moves work into a new period, so that the limits may force it."""
    first, last = _counted_between(board, engineer, trip, trip.departure + delay, by_van)
    return period_end(board, first) <= last + board.max_delay


@routine
def totals_at_worst(
    board: BoardState,
    engineer: EngineerState,
    trip: ShownTrip,
    delay: int,
    by_van: bool,
    period: int,
) -> tuple[int, int]:
    """The hours and limbo that must fit the limits, if the engineer is to have the trip.

    Both are 0 unless all of the trip counts in the period that ends at `period`.
    """
    departs = trip.departure + delay
    first, last = _counted_between(board, engineer, trip, departs, by_van)
    if period_end(board, first) != period or last >= period:
        return 0, 0
    hours, limbo = over_limits(board, engineer, trip, departs, by_van)
    return board.total + hours, board.limbo + limbo
