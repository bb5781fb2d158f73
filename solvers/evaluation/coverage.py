"""What a roster leaves uncovered on trips drawn from the demand."""

from collections.abc import Sequence

import numpy as np

from cwenv.board.policy import CompiledPolicy, Policy
from cwenv.board.scoring import Scorer
from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.support import limits
from solvers.evaluation.episodes import run_episode
from solvers.evaluation.estimates import Estimate, estimate
from solvers.support.progress import Progress, quiet

MAX_EPISODES = 100_000

_BATCH_TRIPS = 400_000


def expected_trips(district: District) -> float:
    return max(1.0, district.expected_trips)


def episode_count(district: District, policy: Policy, asked: int | None) -> int:
    """As many as were asked for, or else as many as are quick to run."""
    if asked is not None:
        return limits.whole("episodes", asked, 1, MAX_EPISODES)
    if not isinstance(policy, CompiledPolicy):
        return 10
    return min(max(round(_BATCH_TRIPS / expected_trips(district)), 10), 1000)


def undercoverage(
    district: District,
    roster: Roster,
    policy: Policy,
    seeds: Sequence[int],
    progress: Progress = quiet,
) -> Estimate:
    """The percentage of trips left uncovered, over the episodes of these seeds."""
    compiled = isinstance(policy, CompiledPolicy)
    batch = max(1, int(_BATCH_TRIPS / expected_trips(district))) if compiled else 1
    shares: list[float] = []
    for first in range(0, len(seeds), batch):
        progress(first / len(seeds), "")
        if compiled:
            scorer = Scorer(district, policy, seeds[first : first + batch])
            shares.extend(100 * scorer.uncovered(roster) / np.maximum(scorer.counts, 1))
        else:
            trips = district.draw_trips(seeds[first])
            episode = run_episode(district, roster, trips, policy, seed=seeds[first])
            shares.append(episode.kpis["undercoverage_pct"])
    return estimate(shares)
