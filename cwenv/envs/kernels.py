"""Resetting and stepping dispatch environments in compiled code, whatever they show."""

from collections.abc import Callable
from typing import NamedTuple

from cwenv.board.loop import events
from cwenv.board.loop.totals import add_up, opt_in_cost
from cwenv.board.state.known import OVER, BoardState, Crew, PackedRoster, View
from cwenv.board.state.truth import Episodes, Truth, known_of, lineup_of, pay_of, truth_of
from cwenv.demand.chance import next_seed, nth, stream
from cwenv.demand.disrupt import announce, disrupt
from cwenv.demand.draw import draw
from cwenv.demand.timetable import TO_BE_DRAWN
from cwenv.envs.prefetch import prefetch_episode, prefetch_state
from cwenv.envs.sources import PackedSources, demand_of
from cwenv.model.tally import Worker
from cwenv.support.hints import seldom_called
from cwenv.support.jit import inlined, kernel, not_inlined, source_inlined
from cwenv.support.records import Array, Flag, Int32, Int64, Rows

# What to do with an environment whose episode ends.
NEXT_STEP, SAME_STEP, DISABLED = range(3)
NO_SEED = -1

_SOURCE_STREAM = 100  # clear of those of the disruption


class Seat:
    """What one environment keeps from episode to episode."""

    seed: Int64  # of its present episode, or NO_SEED
    next_seed: Int64
    source: Int32  # of its present episode
    redrawn: Flag  # whether the future is no longer that of the seed


class Results(NamedTuple):
    """What a step of a batch fills in, with a row for each environment."""

    observations: Array
    masks: Array
    rewards: Array
    terminated: Array
    truncated: Array
    illegal: Array
    costs: Array  # zeros, with a row for each of `COST_NAMES`, or with none if nobody asks
    totals: Array  # of an episode that has just terminated
    final_observations: Array  # of one that has just ended, under SAME_STEP
    final_masks: Array


class Part(NamedTuple):
    """One thread's share of a batch: its environments, how they end, and its scratch space."""

    first: int
    end: int
    mode: int
    step_limit: int
    drawing: Array
    workers: Rows[Worker]


@inlined
def rewarded_step(
    board: BoardState, crew: Crew, roster: PackedRoster, truth: Truth, action: int
) -> tuple[float, bool]:
    """The reward, and whether the action was legal. The last step pays for the crew."""
    begun = board.decisions > 0  # the first step also pays for what a log's tours did before it
    uncovered = board.uncovered
    delay = board.delay_minutes
    vans = board.vans * begun
    held = board.held_minutes * begun
    reliefs = board.reliefs * begun
    opt_in = opt_in_cost(board) * begun
    legal = events.step(board, crew, roster, truth, action)
    reward = (
        board.uncovered_price * (uncovered - board.uncovered)
        + board.delay_price * (delay - board.delay_minutes)
        + board.van_price * (vans - board.vans)
        + board.held_price * (held - board.held_minutes)
        + board.relief_price * (reliefs - board.reliefs)
        + (opt_in - opt_in_cost(board))
        - board.crew_price * (board.kind == OVER)
    )
    return reward, legal


@not_inlined
def _charge(board: BoardState, costs: Array, i: int) -> None:
    """Each cost so far, less what `costs` holds. Before and after a step, that leaves its own."""
    seldom_called()
    so_far = (
        board.uncovered_price * board.uncovered,
        board.delay_price * board.delay_minutes,
        board.van_price * board.vans,
        board.held_price * board.held_minutes,
        board.relief_price * board.reliefs,
        board.crew_price * (board.kind == OVER),
        board.run_around_price * board.run_arounds,
        board.day_off_price * board.days_off_touched,
        board.unfilled_price * board.unfilled,
    )
    for part in range(len(so_far)):
        costs[part, i] = so_far[part] - costs[part, i]


@inlined
def _copy_row(table: Array, source: int, target: int) -> None:
    """A table with one row serves every episode as it is."""
    for column in range(table.shape[1] if len(table) > 1 else 0):
        table[target, column] = table[source, column]


@source_inlined
def _copy_start(episodes: Episodes, start: int, episode: int) -> None:
    episodes.boards[episode] = episodes.boards[start]
    episodes.progress[episode] = episodes.progress[start]
    _copy_row(episodes.crews, start, episode)
    _copy_row(episodes.days, start, episode)
    _copy_row(episodes.pools, start, episode)
    _copy_row(episodes.absences, start, episode)
    _copy_row(episodes.log, start, episode)
    if len(episodes.pay) > 1:
        episodes.pay[episode] = episodes.pay[start]
    if episodes.progress[start].trips:
        _copy_row(episodes.trips, start, episode)
    qualified = episodes.qualified
    for number in range(qualified.shape[1] if len(qualified) > 1 else 0):
        for city in range(qualified.shape[2]):
            qualified[episode, number, city] = qualified[start, number, city]


@inlined
def _run_to_plan(truth: Truth) -> None:
    for row in range(truth.progress.trips):
        trip = truth.trips[row]
        trip.actual_departure = trip.departure
        trip.actual_length = trip.length
        trip.known_at = TO_BE_DRAWN


@kernel
def restart(
    episodes: Episodes, sources: PackedSources, seats: Rows[Seat], episode: int, drawing: Array
) -> None:
    """Begin the episode of the seat's next seed. One with no decision is passed over."""
    seat = seats[episode]
    seat.redrawn = False
    while True:
        seed = seat.seed = seat.next_seed
        seat.next_seed = next_seed(seed)
        source = seat.source = int(nth(stream(seed, _SOURCE_STREAM), 0) * len(sources.about))
        about = sources.about[source]
        _copy_start(episodes, len(seats) + source, episode)
        board, crew, roster = known_of(episodes, episode)
        truth = truth_of(episodes, episode, episode)
        progress = truth.progress
        if about.draws_plan:
            progress.trips = draw(demand_of(sources, source, drawing), seed, truth.trips)
        if about.plays_records:
            if about.draws_plan:
                _run_to_plan(truth)
            announce(sources.news_odds[source], seed, truth.trips, progress.trips)
        elif board.disrupted:
            progress.trips = disrupt(sources.odds[source], seed, truth.trips, progress.trips)
            progress.absence_seed = seed
        events.begin(board, crew, roster, truth)
        if board.kind != OVER:
            return


@source_inlined
def step_part(
    on_board: Callable[..., int],
    look: Callable[..., None],
    sight: tuple[object, ...],
    episodes: Episodes,
    sources: PackedSources,
    seats: Rows[Seat],
    part: Part,
    actions: Array,
    results: Results,
) -> None:
    """Step some environments of a batch.

    `on_board` turns an action into the Board's, and `look` fills an observation and a mask. `sight`
    is whatever those two need.
    """
    for i in range(part.first, part.end):
        if i + 1 < part.end:
            prefetch_state(episodes, min(i + 3, part.end - 1))
            prefetch_episode(episodes, min(i + 2, part.end - 1))
        board, crew, roster = known_of(episodes, i)
        truth = truth_of(episodes, i, i)
        renew = (board.kind == OVER) | (board.decisions >= part.step_limit)
        if not renew:
            action = on_board(sight, i, board, actions[i])
            costed = len(results.costs) > 0
            if costed and board.decisions > 0:
                _charge(board, results.costs, i)
            reward, legal = rewarded_step(board, crew, roster, truth, action)
            if costed:
                _charge(board, results.costs, i)
            results.rewards[i] = reward
            results.illegal[i] = not legal
            if board.kind == OVER:
                results.terminated[i] = True
                pay = pay_of(episodes, i)
                add_up(board, crew, roster, truth, pay, part.workers, results.totals[i])
            if board.decisions >= part.step_limit:
                results.truncated[i] = True
        # Under SAME_STEP it looks twice: as one episode ends, and as the next begins.
        final = part.mode == SAME_STEP and (results.terminated[i] or results.truncated[i])
        while True:
            if renew:
                restart(episodes, sources, seats, i, part.drawing)
                crew = episodes.crews[i][: board.engineers]
            out = results.final_observations[i] if final else results.observations[i]
            mask = results.final_masks[i] if final else results.masks[i]
            view = View(board, crew, lineup_of(truth), roster)
            look(sight, i, seats[i].source, view, out, mask)
            if not final:
                break
            final = False
            renew = True
