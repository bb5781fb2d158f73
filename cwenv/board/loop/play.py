"""The loop that every compiled policy runs in. One kernel serves all its jobs, to compile once.

A policy is a function of `board`, `crew`, `lineup`, `roster` and its own `extra`. It is never
handed the truth.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cwenv.board.loop import events, start
from cwenv.board.loop.totals import cost_so_far
from cwenv.board.state.known import EXTRA_BOARD, OVER, Extra, View
from cwenv.board.state.pack import new_episodes
from cwenv.board.state.truth import Episodes, Progress, known_of, lineup_of, truth_of
from cwenv.model.duties import TRAIN
from cwenv.support.jit import source_inlined, unsigned
from cwenv.support.records import Array, new_table

# Name the next action, finish the episode under way, or run whole episodes from their start.
CHOOSE, FINISH, SCORE = range(3)


class Runs(NamedTuple):
    """For SCORE, an entry for each row of `Episodes.trips`. All but the first two are filled in."""

    counts: Array  # the row's trips
    absence_seeds: Array
    decided: Array
    uncovered: Array
    reliefs: Array
    unfilled: Array
    cost: Array
    covered: Array  # a flag for each trip


def new_runs(counts: Array, absence_seeds: Array, trips: int) -> Runs:
    decided, uncovered, reliefs, unfilled = np.zeros((4, len(counts)), np.int64)
    cost = np.zeros(len(counts))
    covered = np.zeros((len(counts), trips), bool)
    return Runs(counts, absence_seeds, decided, uncovered, reliefs, unfilled, cost, covered)


NO_RUNS = new_runs(np.zeros(1, np.int64), np.zeros(1, np.int64), 0)
_NOTHING = new_episodes(1)

Kernel = Callable[[int, Episodes, Runs, Extra], int]


@source_inlined
def play(choose: Callable[..., int], job: int, episodes: Episodes, runs: Runs, extra: Extra) -> int:
    board, crew, roster = known_of(episodes, 0)
    for run in range(len(runs.counts)):
        truth = truth_of(episodes, 0, run)
        if job == SCORE:
            truth.progress.trips = runs.counts[run]
            truth.progress.absence_seed = runs.absence_seeds[run]
            start.set_up(board, crew, roster, truth)
        # Written so that the engine is copied into the kernel only once.
        deciding = job != SCORE
        while not (deciding and board.kind == OVER):
            if deciding:
                action = choose(board, crew, lineup_of(truth), roster, extra)
                if job == CHOOSE:
                    return action
                events.apply(board, crew, roster, truth, action)
            deciding = events.tick(board, crew, roster, truth) == events.DECISION_DUE
        if job == SCORE:
            runs.decided[run] = board.decided
            runs.uncovered[run] = board.uncovered
            runs.reliefs[run] = board.reliefs
            runs.unfilled[run] = board.unfilled
            runs.cost[run] = cost_so_far(board) + board.crew_price
            covered = runs.covered[run]
            for row in range(truth.progress.logged, truth.progress.duties):
                duty = truth.duties[row]
                by_pool = (duty.kind == TRAIN) & (duty.engineer < board.pool)
                covered[unsigned(max(duty.trip, 0))] |= by_pool
    return EXTRA_BOARD


def chosen_by(kernel: Kernel, view: View, extra: Extra) -> int:
    """A compiled policy's action. The view stands in for an episode that has no truth."""
    progress = new_table(Progress, 1)
    progress["shown"] = len(view.lineup)
    episode = _NOTHING._replace(
        boards=np.array([view.board]),
        crews=np.asarray(view.crew)[None],
        days=np.asarray(view.roster.days)[None],
        pools=view.roster.pools[None],
        qualified=view.roster.qualified[None],
        progress=progress,
        queues=np.asarray(view.lineup)[None],
    )
    return kernel(CHOOSE, episode, NO_RUNS, extra)
