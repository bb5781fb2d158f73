"""Trying a tour on a copy of an engineer, and what it would take of the limits."""

from cwenv.board.rules.eligibility import hold_span, on_duty_from, over_limits
from cwenv.board.rules.hours import period_end
from cwenv.board.rules.tours import end_train, relief_time, relieve
from cwenv.board.state.known import BoardState, EngineerState, PackedRoster, ShownTrip
from cwenv.support.clock import DAY
from cwenv.support.jit import inlined, not_inlined
from cwenv.support.records import Array


@not_inlined
def run_train(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, length: int
) -> bool:
    """The train that the engineer has started takes this long. Returns whether it is relieved."""
    arrives = engineer.departs + length
    if arrives > relief_time(board, engineer):
        relieve(board, engineer, roster, relief_time(board, engineer))
        return True
    end_train(board, engineer, roster, arrives)
    return False


@inlined
def last_train_back(board: BoardState, engineer: EngineerState) -> int:
    """No train shown to leave later than this could take home an engineer who is away."""
    return max(hold_span(board, engineer.arrives)[1], engineer.arrives + board.notice)


@inlined
def minutes_to_spare(
    board: BoardState, engineer: EngineerState, trip: ShownTrip, delay: int, by_van: bool
) -> int:
    """By how much the train may overrun before it is relieved."""
    departs = trip.departure + delay
    return on_duty_from(engineer, trip, departs, by_van) + board.max_trip - departs - trip.length


@inlined
def _counted_between(
    board: BoardState, engineer: EngineerState, trip: ShownTrip, departs: int, by_van: bool
) -> tuple[int, int]:
    """The first and last minute that decide in which periods the trip counts, at worst."""
    on_duty = on_duty_from(engineer, trip, departs, by_van)
    if not board.monthly:
        return on_duty, departs
    train_ends = on_duty + board.max_trip if board.disrupted else departs + trip.length
    return on_duty, train_ends + trip.van


@inlined
def delay_may_lift_limits(
    board: BoardState, engineer: EngineerState, trip: ShownTrip, delay: int, by_van: bool
) -> bool:
    """Whether a longer delay moves work into a new period, so that the limits may force it."""
    first, last = _counted_between(board, engineer, trip, trip.departure + delay, by_van)
    return period_end(board, first) <= last + board.max_delay


@not_inlined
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


# The rest is for Python, over many tours at once.


def may_owe_long_rest(board: BoardState, streaks: Array) -> Array:
    return streaks >= board.streak_limit


def long_rest_ends(board: BoardState, home_at: Array) -> tuple[Array, Array]:
    """When each kind of long rest would end."""
    return home_at + board.long_rest, home_at + board.seventh_rest


def work_never_lifts_bars(board: BoardState) -> bool:
    """True unless a long rest is so short that it fits inside a streak, and so can split one."""
    return bool(min(board.long_rest, board.seventh_rest) >= max(2 * DAY, board.streak_gap))
