"""The roster changes that would have helped an episode most, and whether they help on others."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cwenv.board.board import Board
from cwenv.board.policy import FIFO, CompiledPolicy, Policy
from cwenv.model.kpis import Kpis
from cwenv.model.roster import Engineer, Roster
from cwenv.support.seeds import episode_seeds
from cwenv.support.small_jobs import large_job
from solvers.evaluation.coverage import episode_count, episode_scores
from solvers.evaluation.episodes import Episode, run_episode
from solvers.evaluation.estimates import Estimate, estimate
from solvers.experiments.review.changes import Change, promising_changes
from solvers.support.progress import Progress, quiet

_SHOWN = 4  # changes to the engineers that there are; one hire may follow
_SHOWN_A_HOME = 2  # more would mend the same misses again
# Work is counted in trips, so that a seed always gives the same advice.
_TRIPS_FOR_ALL_TRIES = 3_000_000
_TRIPS_TO_SET_UP = 3_000  # making a Board takes as long as this many
_FEWEST_TRIES = 20
_HIRING_SHARE = 0.15  # of the tries
_SLOW_POLICY_EPISODES = 100


class Suggestion(NamedTuple):
    change: Change
    kpis: Kpis  # of the same trips, with this change alone
    held_out: Estimate  # how far it moves the percentage uncovered, or the cost


@dataclass(frozen=True)
class Advice:
    """Best first, but a hire comes last. With the user's prices, a change must lower the cost."""

    suggestions: list[Suggestion]
    tried: int  # changes, each on the Board under FIFO
    by_cost: bool
    episodes: int  # held out
    held_out_policy: str


@large_job()  # it runs thousands of episodes
def advise(episode: Episode, policy: Policy, seed: int, progress: Progress = quiet) -> Advice:
    """Try many changes under FIFO, and run the best again under the episode's own policy.

    Held-out episodes choose nothing. They only tell whether a gain was more than luck.
    """
    board = episode.board
    district = board.district
    by_cost = district.costs is not None
    key = "cost" if by_cost else "uncovered"

    def kpis_with(roster: Roster, dispatcher: Policy) -> Kpis:
        return run_episode(district, roster, board.trips, dispatcher, seed=seed).kpis

    changes = _worth_trying(board)
    scores = []
    for done, change in enumerate(changes):
        progress(0.5 * done / len(changes), "trying changes")
        scores.append(kpis_with(change.applied(board.roster), FIFO)[key])
    best = _one_each(changes[place] for place in np.argsort(scores, kind="stable"))

    # A policy in Python would take minutes over enough episodes to tell anything.
    held_out_policy = policy if isinstance(policy, CompiledPolicy) else FIFO
    episodes = episode_count(district, held_out_policy, None)
    if held_out_policy is not FIFO:
        episodes = min(episodes, _SLOW_POLICY_EPISODES)
    seeds = episode_seeds("evaluation", seed, episodes)

    def held_out(roster: Roster) -> NDArray[np.float64]:
        found = episode_scores(district, roster, held_out_policy, seeds)
        return found.cost if by_cost else found.undercoverage_pct

    suggestions = []
    unchanged = held_out(board.roster) if best else np.empty(0)
    for done, change in enumerate(best):
        progress(0.5 + 0.5 * done / len(best), "checking the best")
        roster = change.applied(board.roster)
        kpis = kpis_with(roster, policy)
        if kpis[key] < episode.kpis[key] - 1e-9:
            suggestions.append(Suggestion(change, kpis, estimate(held_out(roster) - unchanged)))
    suggestions.sort(key=lambda one: (one.change.kind == "hire", one.kpis[key]))
    return Advice(suggestions, len(changes), by_cost, episodes, held_out_policy.name)


def _worth_trying(board: Board) -> list[Change]:
    tries = max(_FEWEST_TRIES, _TRIPS_FOR_ALL_TRIES // (len(board.trips) + _TRIPS_TO_SET_UP))
    hires = round(tries * _HIRING_SHARE)
    room = {"hire": hires, "other": tries - hires}
    chosen = []
    for change in promising_changes(board):
        kind = "hire" if change.kind == "hire" else "other"
        if room[kind]:
            room[kind] -= 1
            chosen.append(change)
        if len(chosen) == tries:
            break
    return chosen


def _one_each(best_first: Iterable[Change]) -> list[Change]:
    """The best change for each of a few engineers, and the best hire."""
    by_engineer: dict[Engineer | None, Change] = {}
    for change in best_first:
        by_engineer.setdefault(change.before, change)
    hire = by_engineer.pop(None, None)
    chosen: list[Change] = []
    for change in by_engineer.values():
        at_home = sum(one.after.home == change.after.home for one in chosen)
        if len(chosen) < _SHOWN and at_home < _SHOWN_A_HOME:
            chosen.append(change)
    return [*chosen, hire] if hire else chosen
