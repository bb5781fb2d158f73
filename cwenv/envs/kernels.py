"""A step of one `cwenv/Dispatch-v0`, or of a batch, as one compiled call."""

from typing import NamedTuple

from cwenv.board import events
from cwenv.board.observe import Scaling, observe
from cwenv.board.state import OVER, BoardState, Crew, PackedRoster
from cwenv.board.totals import add_up
from cwenv.board.truth import Episodes, Truth, known_of, lineup_of, truth_of
from cwenv.demand.chance import next_seed
from cwenv.demand.draw import PackedDemand, draw
from cwenv.model.tally import Worker
from cwenv.support.jit import inner, kernel, unchecked
from cwenv.support.records import Array, Rows

# What to do with an environment whose episode ends.
NEXT_STEP, SAME_STEP, DISABLED = range(3)


class Results(NamedTuple):
    """What a step of a batch fills in, with a row for each environment."""

    observations: Array
    masks: Array
    rewards: Array
    over: Array
    illegal: Array
    totals: Array  # of an episode that has just ended
    final_observations: Array  # the same, under SAME_STEP
    final_masks: Array


@inner
def rewarded_step(
    board: BoardState, crew: Crew, roster: PackedRoster, truth: Truth, action: int
) -> tuple[float, bool]:
    """The reward, and whether the action was legal. The last step pays for the crew."""
    uncovered = board.uncovered
    delay = board.delay_minutes
    vans = board.vans
    held = board.held_minutes
    reliefs = board.reliefs
    legal = events.step(board, crew, roster, truth, action)
    reward = (
        board.uncovered_price * (uncovered - board.uncovered)
        + board.delay_price * (delay - board.delay_minutes)
        + board.van_price * (vans - board.vans)
        + board.held_price * (held - board.held_minutes)
        + board.relief_price * (reliefs - board.reliefs)
        - board.crew_price * (board.kind == OVER)
    )
    return reward, legal


@unchecked
@kernel
def step_one(
    episodes: Episodes, scaling: Scaling, action: int, out: Array, mask: Array
) -> tuple[float, bool, bool]:
    """The reward, whether the action was legal, and whether the episode is over."""
    board, crew, roster = known_of(episodes, 0)
    truth = truth_of(episodes, 0, 0)
    reward, legal = rewarded_step(board, crew, roster, truth, action)
    observe(board, crew, lineup_of(truth), roster, scaling, out, mask)
    return reward, legal, board.kind == OVER


@kernel
def restart(episodes: Episodes, episode: int, demand: PackedDemand, seeds: Array) -> None:
    """Begin the episode of `seeds[1]`, which moves to `seeds[0]` and gives way to the next.

    Demand with no lanes leaves the trips as they are.
    """
    board, crew, roster = known_of(episodes, episode)
    truth = truth_of(episodes, episode, episode)
    while True:
        seeds[0] = seeds[1]
        seeds[1] = next_seed(seeds[0])
        if len(demand.lanes):
            truth.progress.trips = draw(demand, seeds[0], truth.trips)
        if truth.progress.trips:  # an episode needs a decision
            break
    events.begin(board, crew, roster, truth)


@unchecked
@kernel
def step_batch(
    episodes: Episodes,
    scaling: Scaling,
    demand: PackedDemand,
    seeds: Array,
    workers: Rows[Worker],
    mode: int,
    actions: Array,
    results: Results,
) -> None:
    for i in range(len(episodes.boards)):
        board, crew, roster = known_of(episodes, i)
        truth = truth_of(episodes, i, i)
        over = board.kind == OVER
        if not over:
            results.rewards[i], legal = rewarded_step(board, crew, roster, truth, actions[i])
            results.illegal[i] = not legal
            if board.kind == OVER:
                results.over[i] = True
                add_up(board, crew, roster, truth, workers, results.totals[i])
        # Under SAME_STEP it observes twice: as one episode ends, and as the next begins.
        final = results.over[i] and mode == SAME_STEP
        while True:
            if over:
                restart(episodes, i, demand, seeds[i])
            out = results.final_observations[i] if final else results.observations[i]
            mask = results.final_masks[i] if final else results.masks[i]
            observe(board, crew, lineup_of(truth), roster, scaling, out, mask)
            if not final:
                break
            final = False
            over = True
