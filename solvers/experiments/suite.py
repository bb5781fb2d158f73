"""Scoring policies on a suite of districts, each policy on the same held-out episodes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cwenv.config.suites import load_suite
from cwenv.district import District
from cwenv.model.kpis import LABELS, Kpis
from cwenv.model.roster import Roster
from cwenv.support import limits
from cwenv.support.errors import InputError
from cwenv.support.seeds import episode_seeds
from solvers.dispatchers.registry import load_policy
from solvers.evaluation.episodes import run_episode
from solvers.evaluation.estimates import Estimate, estimate, share_pct
from solvers.evaluation.pool import run_tasks
from solvers.evaluation.warmup import warm_up
from solvers.experiments.policies import GivenPolicy, by_name
from solvers.planners.registry import roster_for
from solvers.support.progress import Progress, quiet

DEFAULT_EPISODES = 20
_EPISODES_A_TASK = 10


@dataclass(frozen=True)
class SuiteScores:
    """Every KPI of every episode. `kpis[policy][key]` has a row a district and a column an episode.

    In the methods, `district` is a place in `districts`. With None they cover the whole suite, in
    which each district weighs the same.
    """

    suite: str
    planner: str
    seed: int
    episodes: int  # in each district
    districts: tuple[District, ...]
    rosters: tuple[Roster, ...]
    kpis: dict[str, dict[str, NDArray[np.float64]]]

    @property
    def policies(self) -> tuple[str, ...]:
        return tuple(self.kpis)

    def mean(
        self, policy: str, district: int | None = None, key: str = "undercoverage_pct"
    ) -> Estimate:
        """A KPI's mean, with its 95% interval."""
        return estimate(self._values(policy, district, key))

    def fewer_pct(
        self, policy: str, than: str, district: int | None = None, key: str = "undercoverage_pct"
    ) -> Estimate | None:
        """How far a KPI is below another policy's, paired by episode. None if that one's is 0."""
        other = self._values(than, district, key)
        return share_pct(other - self._values(policy, district, key), other)

    def _values(self, policy: str, district: int | None, key: str) -> NDArray[np.float64]:
        table = self.kpis[policy][key]
        return table.mean(0) if district is None else table[district]


class _Task(NamedTuple):
    district: District
    roster: Roster
    policy: GivenPolicy
    seeds: Sequence[int]


def score_suite(
    suite: str | Sequence[District] = "test",
    policies: Iterable[GivenPolicy] = ("fifo",),
    *,
    planner: str = "staggered",
    episodes: int | None = None,
    seed: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress = quiet,
) -> SuiteScores:
    """Run each policy on each district of a suite, named or your own, on drawn episodes.

    A policy is anything that `load_policy` takes, or a `SavedModel`. `planner` makes each
    district's roster. `episodes` is the number in each district, 20 unless given.
    """
    districts = load_suite(suite) if isinstance(suite, str) else tuple(suite)
    named = by_name(policies)
    if not districts or not named:
        raise InputError("Give at least one district and one policy.")
    count = limits.whole("episodes", DEFAULT_EPISODES if episodes is None else episodes, 1, 10**5)
    seed = limits.whole("seed", seed, 0, limits.MAX_SEED)
    progress(0, f"planning {planner}")
    rosters = tuple(roster_for(district, planner).roster for district in districts)
    seeds = episode_seeds("evaluation", seed, count * len(districts))
    tasks = []
    for policy in named.values():
        for place, (district, roster) in enumerate(zip(districts, rosters, strict=True)):
            own = seeds[place :: len(districts)]  # so a longer run starts as a shorter one does
            for first in range(0, count, _EPISODES_A_TASK):
                tasks.append(_Task(district, roster, policy, own[first : first + _EPISODES_A_TASK]))
    if jobs > 1:
        warm_up(map(load_policy, named.values()))  # or each worker would compile for itself
    rows = _run_all(tasks, jobs, scheduler, progress)
    shape = (len(named), len(districts), count)
    tables = {key: np.array([row[key] for row in rows], float).reshape(shape) for key in LABELS}
    kpis = {name: {key: tables[key][place] for key in LABELS} for place, name in enumerate(named)}
    title = suite if isinstance(suite, str) else "own districts"
    return SuiteScores(title, planner, seed, count, districts, rosters, kpis)


def _run_all(
    tasks: Sequence[_Task], jobs: int, scheduler: str | None, progress: Progress
) -> list[Kpis]:
    """The KPIs of every episode, in the order of the tasks."""
    total = sum(len(task.seeds) for task in tasks)
    finished = {}
    done = 0
    for index, rows in run_tasks(_run, tasks, jobs=jobs, scheduler=scheduler):
        finished[index] = rows
        done += len(rows)
        progress(done / total, f"{done:,} of {total:,} episodes")
    return [row for index in range(len(tasks)) for row in finished[index]]


def _run(task: _Task) -> list[Kpis]:
    policy = load_policy(task.policy)
    district = task.district
    return [
        run_episode(district, task.roster, district.draw_trips(seed), policy, seed=seed).kpis
        for seed in task.seeds
    ]
