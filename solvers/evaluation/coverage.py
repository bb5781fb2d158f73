"""What a roster leaves uncovered on trips drawn from the demand."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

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


class Scores(NamedTuple):
    """With an entry for each episode."""

    undercoverage_pct: NDArray[np.float64]
    cost: NDArray[np.float64]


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
    return estimate(episode_scores(district, roster, policy, seeds, progress).undercoverage_pct)


def episode_scores(
    district: District,
    roster: Roster,
    policy: Policy,
    seeds: Sequence[int],
    progress: Progress = quiet,
) -> Scores:
    """Quicker than `episode_kpis`, where these two are enough."""
    if not isinstance(policy, CompiledPolicy):
        kpis = episode_kpis(district, roster, policy, seeds, progress)
        return Scores(kpis["undercoverage_pct"], kpis["cost"])
    shares = []
    costs = []
    for scorer in _scorers(district, policy, seeds, progress):
        runs = scorer.run(roster)
        shares.append(100 * runs.uncovered / np.maximum(runs.decided, 1))
        costs.append(runs.cost)
    return Scores(np.concatenate(shares), np.concatenate(costs))


def episode_kpis(
    district: District,
    roster: Roster,
    policy: Policy,
    seeds: Sequence[int],
    progress: Progress = quiet,
) -> dict[str, NDArray[np.float64]]:
    """Each KPI's value in the episode of each seed."""
    rows = []
    if isinstance(policy, CompiledPolicy):
        for scorer in _scorers(district, policy, seeds, progress):
            rows += scorer.each_kpis(roster)
    else:
        for done, seed in enumerate(seeds):
            progress(done / len(seeds), "")
            trips = district.draw_trips(seed)
            rows.append(run_episode(district, roster, trips, policy, seed=seed).kpis)
    return {key: np.array([row[key] for row in rows], float) for key in rows[0]}


def _scorers(
    district: District, policy: Policy, seeds: Sequence[int], progress: Progress
) -> Iterator[Scorer]:
    """The episodes in batches that are small enough to hold in memory."""
    batch = max(1, int(_BATCH_TRIPS / expected_trips(district)))
    for first in range(0, len(seeds), batch):
        progress(first / len(seeds), "")
        yield Scorer(district, policy, seeds[first : first + batch])
