"""One first step for several scenarios, each with a plan of its own for what follows."""

from dataclasses import dataclass

import numpy as np

from cwenv.board.state.known import DISPATCH, EXTRA_BOARD, RETURN, BoardState
from cwenv.support.records import Array, Rows
from solvers.dispatchers.day_prices import JobPrices, prices_for_jobs
from solvers.dispatchers.lookahead.calling import LIKELIEST_TRAIN_BACK, TRAIN_BACK_MINUTE
from solvers.dispatchers.lookahead.choices import Choice
from solvers.dispatchers.mip import objective
from solvers.dispatchers.mip.constraints import program_over
from solvers.dispatchers.mip.program import Program
from solvers.dispatchers.mip.steps import NO_STEP, first_steps, may_be_chosen
from solvers.dispatchers.mip.tours import NONE, VAN_OUT, Tours, joined


@dataclass(frozen=True)
class Hedging:
    """How `mip` plans where the district has options. Chosen on training episodes."""

    scenarios: int = 6  # under disruption
    most_tours: int = 4_000  # in all of them together; a busy district gets fewer scenarios
    like_lookahead: float = 0.5  # the weight on its opinion, which reaches past the line-up
    at_hand: float = 0.2  # in trips: one now is surer than one later
    van_out: float = 0.15  # in trips: it spends an engineer whom unseen trips may need


def best_step(
    board: BoardState,
    scenarios: list[Tours],
    choices: Rows[Choice],
    first_action: int,
    hedging: Hedging,
) -> int:
    """The action whose plans do best on average.

    `choices` are `lookahead`'s, and `first_action` calls the first out.
    """
    prices = prices_for_jobs(board)
    scenario = np.repeat(np.arange(len(scenarios)), [len(tours) for tours in scenarios])
    tours = joined(scenarios)
    steps = first_steps(board, tours)
    allowed = may_be_chosen(tours, steps)
    gains = _gains(board, tours, prices, hedging) + _opinion(board, choices, prices, hedging)[steps]
    if board.kind != RETURN:
        calls = steps != NO_STEP
        out_of_turn = calls & (steps != first_action)
        allowed &= ~(out_of_turn & bool(board.in_turn))
        # To call nobody passes the first out over too, at a Dispatch.
        gains += prices.run_around * (calls * int(board.kind == DISPATCH) - out_of_turn)

    # Each scenario gets engineers, trips and Positions of its own.
    for field in ("engineer", "out", "back", "position"):
        tours[field] += (tours[field] != NONE) * (scenario << 16)
    program = program_over(tours)
    _same_first_step(program, steps, scenario)
    # Only the first step need be whole, and it nearly always is.
    shares = program.shares(gains / max(np.abs(gains).max(), 1e-12), allowed)
    first = (steps != NO_STEP) & (scenario == 0)
    support = np.bincount(steps[first], shares[first], minlength=1)
    support[EXTRA_BOARD] = 1 - support.sum()
    return int(support.argmax())


def _gains(board: BoardState, tours: Tours, prices: JobPrices, hedging: Hedging) -> Array:
    """With no prices from the user, only a relief counts against a trip."""
    trips = objective.trains(tours) - hedging.van_out * (tours["start"] == VAN_OUT)
    gains = prices.whole_trip * trips
    if not board.priced:
        return gains - prices.whole_relief * tours["reliefs"]
    gains -= (prices.whole_relief - board.relief_price) * tours["reliefs"]
    gains -= float(board.day_off_price) * tours["days_off"]
    train_back = np.minimum(TRAIN_BACK_MINUTE * tours["back_minutes"], LIKELIEST_TRAIN_BACK)
    return gains - objective.costs(board, tours) + 2 * board.van_price * train_back


def _opinion(
    board: BoardState, choices: Rows[Choice], prices: JobPrices, hedging: Hedging
) -> Array:
    """What each action gains besides its plan. The last entry, for NO_STEP, is 0."""
    losses = prices.whole_trip * choices["missed"] + choices["cost"]
    least = np.full(board.engineers + 4, losses.max())
    np.minimum.at(least, choices["action"], losses)
    if board.kind == DISPATCH:
        opinion = hedging.like_lookahead * (losses.min() - least)
        opinion += hedging.at_hand * prices.whole_trip * (choices["action"][0] != EXTRA_BOARD)
    elif board.kind == RETURN:
        opinion = -hedging.like_lookahead * least
    else:
        opinion = hedging.like_lookahead * (least[EXTRA_BOARD] - least)
    opinion[NO_STEP] = 0
    return opinion


def _same_first_step(program: Program, steps: Array, scenario: Array) -> None:
    """For each action, a row ties each scenario to the next."""
    last = scenario[-1]
    (asking,) = np.nonzero(steps != NO_STEP)
    actions, action = np.unique(steps[asking], return_inverse=True)
    row = scenario[asking] * len(actions) + action
    ahead = scenario[asking] < last
    behind = scenario[asking] > 0
    program.add(
        np.concatenate([row[ahead], row[behind] - len(actions)]),
        np.concatenate([asking[ahead], asking[behind]]),
        np.repeat([1, -1], [ahead.sum(), behind.sum()]),
        np.zeros(last * len(actions)),
        0,
    )
