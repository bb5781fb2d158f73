"""What policies make of the prices of a working day: unfilled jobs, run-arounds and days off."""

from typing import NamedTuple

from cwenv.board.asking.queries import days_off_begun, overrun_chance
from cwenv.board.state.known import HELD, BoardState, EngineerState, PackedRoster
from cwenv.support.jit import inlined

# Unless the user sets prices, filling jobs comes first. These are in uncovered trips.
UNFILLED_IN_TRIPS = 4
RELIEF_IN_TRIPS = 0.6
_HANDING_OVER_IN_TURN = 0.2
# Roughly how many jobs go unfilled for each one more, counting those that it crowds out.
_UNFILLED_A_TRIP = 0.35
_UNFILLED_A_RELIEF = 0.2


class JobPrices(NamedTuple):
    # As each is charged.
    relief: float
    unfilled: float
    run_around: float
    # With the unfilled jobs that each is likely to bring.
    whole_trip: float
    whole_relief: float


def prices_for_jobs(board: BoardState) -> JobPrices:
    """Compiled code calls it as `job_prices`."""
    relief = board.relief_price
    unfilled = board.unfilled_price * board.extra_board
    run_around = board.run_around_price
    if board.extra_board and not board.priced:
        relief = RELIEF_IN_TRIPS * board.uncovered_price
        unfilled = UNFILLED_IN_TRIPS * board.uncovered_price
        run_around = _HANDING_OVER_IN_TURN * board.uncovered_price * board.in_turn
    whole_trip = board.uncovered_price + _UNFILLED_A_TRIP * unfilled
    return JobPrices(
        relief, unfilled, run_around, whole_trip, relief + _UNFILLED_A_RELIEF * unfilled
    )


job_prices = inlined(prices_for_jobs)


@inlined
def days_off_lost(
    board: BoardState, before: EngineerState, after: EngineerState, roster: PackedRoster
) -> float:
    """The days off that a tour is likely to touch, beyond those that would be lost anyway.

    `after` is the engineer once they are home from it.
    """
    anyway = before.held_until + before.van if before.place == HELD else board.now
    lost = 1.0 * days_off_begun(board, after, roster, board.now, after.arrives)
    lost -= days_off_begun(board, before, roster, board.now, anyway)
    spare = after.home_by - after.arrives
    return lost + overrun_chance(board.overrun_chance, board.overrun_decay, spare)
