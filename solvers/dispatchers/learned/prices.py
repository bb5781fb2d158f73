"""The prices that the learned dispatcher minds, as shares of the dearest."""

from typing import NamedTuple

from cwenv.board.state.known import BoardState
from cwenv.support.clock import HOUR
from cwenv.support.jit import inlined
from solvers.dispatchers.day_prices import job_prices

# Unless the user sets prices, coverage comes first, and the rest count for this much of theirs.
UNPRICED_SHARE = 0.25


class Prices(NamedTuple):
    uncovered: float  # with the unfilled jobs that it is likely to bring
    delay_minute: float
    van: float
    held_minute: float
    relief: float  # likewise
    run_around: float
    day_off: float
    unfilled: float
    unit: float  # what one of the user's comes to, in the prices of jobs


@inlined
def prices_of(board: BoardState) -> Prices:
    """The unit of money drops out, so one set of weights suits dollars and points alike."""
    jobs = job_prices(board)
    dearest = max(
        max(jobs.whole_trip, board.van_price, jobs.whole_relief),
        max(board.delay_price * HOUR, board.held_price * board.max_hold, 1e-12),
        max(jobs.run_around, board.day_off_price),
    )
    scale = (1.0 if board.priced else UNPRICED_SHARE) / dearest
    unit = 1 / dearest if board.extra_board else scale
    return Prices(
        jobs.whole_trip / dearest,
        board.delay_price * scale,
        board.van_price * scale,
        board.held_price * scale,
        jobs.whole_relief * unit,
        jobs.run_around * unit,
        board.day_off_price * scale,
        jobs.unfilled * unit,
        unit,
    )


@inlined
def spent(board: BoardState) -> float:
    """The episode's cost so far, at those prices."""
    prices = prices_of(board)
    jobs = job_prices(board)
    uncovered = board.uncovered_price * prices.unit if board.extra_board else prices.uncovered
    return (
        uncovered * board.uncovered
        + prices.delay_minute * board.delay_minutes
        + prices.van * board.vans
        + prices.held_minute * board.held_minutes
        + jobs.relief * prices.unit * board.reliefs
        + prices.run_around * board.run_arounds
        + prices.day_off * board.days_off_touched
        + prices.unfilled * board.unfilled
    )
