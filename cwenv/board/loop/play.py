"""The loop that every compiled policy runs in. One kernel serves all its jobs, to compile once.

A policy is a function of `board`, `crew`, `lineup`, `roster` and its own `extra`. It is never
handed the truth.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cwenv.board.loop import events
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
    """For SCORE, an entry for each row of `Episodes.trips`. The last three are filled in."""

    counts: Array  # the row's trips
    absence_seeds: Array
    uncovered: Array
    cost: Array
    covered: Array  # a flag for each trip


NO_RUNS = Runs(
    counts=np.zeros(1, np.int64),
    absence_seeds=np.zeros(1, np.int64),
    uncovered=np.zeros(1, np.int64),
    cost=np.zeros(1),
    covered=np.zeros((1, 0), bool),
)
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
            events.set_up(board, crew, roster, truth)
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
            runs.uncovered[run] = board.uncovered
            runs.cost[run] = cost_so_far(board) + board.crew_price
            covered = runs.covered[run]
            for row in range(truth.progress.duties):
                duty = truth.duties[row]
                covered[unsigned(duty.trip)] |= duty.kind == TRAIN
    return EXTRA_BOARD


def chosen_by(kernel: Kernel, view: View, extra: Extra) -> int:
    """A compiled policy's action. The view stands in for an episode that has no truth."""
    progress = new_table(Progress, 1)
    progress["shown"] = len(view.lineup)
    episode = Episodes(
        np.array([view.board]),
        np.asarray(view.crew)[None],
        np.asarray(view.roster.days)[None],
        view.roster.pools[None],
        view.roster.qualified[None],
        progress,
        _NOTHING.trips,
        np.asarray(view.lineup)[None],
        _NOTHING.due,
        _NOTHING.absences,
        _NOTHING.next_sick_day,
        _NOTHING.duties,
    )
    return kernel(CHOOSE, episode, NO_RUNS, extra)
