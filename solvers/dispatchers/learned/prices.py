"""The prices that the learned dispatcher minds, as shares of the dearest."""

from typing import NamedTuple

from cwenv.board.state.known import BoardState
from cwenv.support.clock import HOUR
from cwenv.support.jit import inlined

# Unless the user sets prices, coverage comes first, and the rest count for this much of theirs.
UNPRICED_SHARE = 0.25


class Prices(NamedTuple):
    uncovered: float
    delay_minute: float
    van: float
    held_minute: float
    relief: float


@inlined
def prices_of(board: BoardState) -> Prices:
    """The unit of money drops out, so one set of weights suits dollars and points alike."""
    dearest = max(
        max(board.uncovered_price, board.van_price, board.relief_price),
        max(board.delay_price * HOUR, board.held_price * board.max_hold, 1e-12),
    )
    scale = (1.0 if board.priced else UNPRICED_SHARE) / dearest
    return Prices(
        board.uncovered_price / dearest,
        board.delay_price * scale,
        board.van_price * scale,
        board.held_price * scale,
        board.relief_price * scale,
    )


@inlined
def spent(board: BoardState) -> float:
    """The episode's cost so far, at those prices."""
    prices = prices_of(board)
    return (
        prices.uncovered * board.uncovered
        + prices.delay_minute * board.delay_minutes
        + prices.van * board.vans
        + prices.held_minute * board.held_minutes
        + prices.relief * board.reliefs
    )
