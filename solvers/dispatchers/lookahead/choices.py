"""The answers to a decision, as `lookahead` weighs them."""

from typing import NamedTuple

from cwenv.board.state.known import BoardState, EngineerState
from cwenv.support.jit import inlined
from cwenv.support.records import Flag, Float, Int32, Minutes, Rows
from solvers.dispatchers.day_prices import job_prices
from solvers.dispatchers.lookahead.weights import Weights

NO_ACTION = -1  # ends the choices


class Choice:
    action: Int32
    engineer: Int32  # who would drive, or NOBODY
    by_van: Flag
    delay: Minutes
    rested_at: Minutes  # after the tour
    share: Float  # of the later trip that is being looked at
    missed: Float  # the trips that it is likely to lose later
    cost: Float  # what it is likely to cost by itself


class Scratch(NamedTuple):
    """The policy's `Extra`."""

    weights: Rows[Weights]  # one row
    choices: Rows[Choice]
    trial: Rows[EngineerState]  # two rows, to try a tour on


@inlined
def new_choice(choices: Rows[Choice], place: int, action: int, engineer: int) -> Choice:
    choice = choices[place]
    choice.action = action
    choice.engineer = engineer
    choice.missed = 0.0
    choice.cost = 0.0
    choices[place + 1].action = NO_ACTION
    return choice


@inlined
def best_action(board: BoardState, choices: Rows[Choice]) -> int:
    """The one that loses least. Roster order breaks ties, and then the order of the choices."""
    trip_price = job_prices(board).whole_trip if board.priced | board.disrupted else 1.0
    best = 0
    least = trip_price * choices[0].missed + choices[0].cost
    place = 1
    while choices[place].action != NO_ACTION:
        choice = choices[place]
        loss = trip_price * choice.missed + choice.cost
        if loss < least or (loss == least and choice.engineer < choices[best].engineer):
            best = place
            least = loss
        place += 1
    return choices[best].action
