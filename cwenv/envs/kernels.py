"""A step of one environment, or of a batch, as one compiled call."""

from typing import Any

from cwenv.board import events
from cwenv.board.observe import Ruler, observe
from cwenv.board.state import OVER, Array, Record
from cwenv.board.tally import tally
from cwenv.demand.draw import draw, next_seed
from cwenv.envs.prefetch import prefetch
from cwenv.support.jit import inner, kernel

# What to do with an environment whose episode ends.
NEXT_STEP, SAME_STEP, DISABLED = range(3)


@inner
def _step(
    board: Record, crew: Array, trips: Array, days: Array, costs: Array, action: int
) -> tuple[float, bool]:
    uncovered, delay, vans, held = (
        board.uncovered,
        board.delay_minutes,
        board.vans,
        board.held_minutes,
    )
    legal = events.step(board, crew, trips, days, action)
    reward = (
        costs[0] * (uncovered - board.uncovered)
        + costs[1] * (delay - board.delay_minutes)
        + costs[2] * (vans - board.vans)
        + costs[3] * (held - board.held_minutes)
    )
    return reward, legal


@kernel
def step_one(
    boards: Array,
    crews: Array,
    episodes: Array,
    days: Array,
    ruler: Ruler,
    costs: Array,
    action: int,
    out: Array,
    mask: Array,
) -> tuple[float, bool, bool]:
    """The reward, whether the action was legal, and whether the episode is over."""
    board, crew, trips = boards[0], crews[0], episodes[0]
    reward, legal = _step(board, crew, trips, days, costs, action)
    observe(board, crew, trips, days, ruler, out, mask)
    return reward, legal, board.kind == OVER


@kernel
def restart(
    board: Record, crew: Array, trips: Array, demand: tuple[Array, ...], seeds: Array
) -> None:
    """Begin the episode of `seeds[1]`, which moves to `seeds[0]` and gives way to the next.

    Demand with no lanes leaves the trips as they are.
    """
    while True:
        seeds[0], seeds[1] = seeds[1], next_seed(seeds[1])
        if len(demand[1]):
            board.trips = draw(demand, seeds[0], trips)
        if board.trips:  # an episode needs a decision
            break
    events.begin(board, crew, trips)


@kernel
def step_batch(
    state: tuple[Any, ...],
    demand: tuple[Array, ...],
    costs: Array,
    mode: int,
    actions: Array,
    results: tuple[Array, ...],
) -> None:
    boards, crews, episodes, days, ruler, seeds, work = state
    out, masks, rewards, over, illegal, totals, final_out, final_masks = results
    for i in range(len(boards)):
        board, crew, trips = boards[i], crews[i], episodes[i]
        if i + 2 < len(boards):
            cursor = boards[i + 2].cursor
            prefetch(episodes[i + 2, max(0, cursor - 6) : cursor + 10])
        renew = board.kind == OVER
        if not renew:
            rewards[i], legal = _step(board, crew, trips, days, costs, actions[i])
            illegal[i] = not legal
            if board.kind == OVER:
                over[i] = True
                tally(board, crew, trips, days, work, totals[i])
                renew = mode == SAME_STEP
                if renew:
                    observe(board, crew, trips, days, ruler, final_out[i], final_masks[i])
        if renew:
            restart(board, crew, trips, demand, seeds[i])
        observe(board, crew, trips, days, ruler, out[i], masks[i])
