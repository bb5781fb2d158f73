"""What planners may see, and the held-out episodes on which everyone is then scored."""

import os
from dataclasses import dataclass, replace
from datetime import timedelta
from typing import NamedTuple

from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.support import limits
from cwenv.support.errors import InputError, warn
from cwenv.support.seeds import episode_seeds
from solvers.evaluation.coverage import MAX_EPISODES
from solvers.planners.registry import PLANNERS, roster_for
from solvers.support.progress import Progress
from solvers.support.wording import counted

DEFAULT_EPISODES = 100

# Real trips are cut into episodes on whole weeks, since Hours of Service counts by them. A roster
# runs on by its dates, so the length of its own pattern does not matter.
_SHORTEST_REAL_DAYS = 14
_USUAL_REAL_DAYS = 28


class Trial(NamedTuple):
    """One episode, whose trips are `district.episode_trips(seed)`."""

    district: District
    seed: int


class Crew(NamedTuple):
    """A roster to compare. `planner` is None for a user's own."""

    name: str
    roster: Roster
    planner: str | None
    district: District | None = None  # of a side, which has options of its own
    policies: tuple[str, ...] = ()  # those that it runs under, if not all

    def runs_under(self, policy: str) -> bool:
        return not self.policies or policy in self.policies


@dataclass(frozen=True)
class Design:
    """Of a district's own trips, planners see the first `plan_days`, and the rest are scored."""

    district: District
    seed: int
    episodes: int
    plan_days: int
    effort: float | None

    @property
    def scored(self) -> District:
        """The district on the days that are scored."""
        if not self.plan_days:
            return self.district
        return self.district.part(self.plan_days, self.district.horizon.days - self.plan_days)

    def of(self, crew: Crew) -> "Design":
        """The same episodes, under a side's own options."""
        return replace(self, district=crew.district) if crew.district else self

    def trials(self) -> list[Trial]:
        scored = self.scored
        seeds = episode_seeds("evaluation", self.seed, self.episodes)
        if scored.trips is None:
            return [Trial(scored, seed) for seed in seeds]
        days = scored.horizon.days
        stretches = days // _SHORTEST_REAL_DAYS
        starts = [n * stretches // len(seeds) * _SHORTEST_REAL_DAYS for n in range(len(seeds))]
        return [
            Trial(scored.part(first, end - first), seed)
            for first, end, seed in zip(starts, [*starts[1:], days], seeds, strict=True)
        ]

    def in_sample(self, crew: Crew, policy: str) -> bool | None:
        """Unknown for a user's own roster, and on real trips for weights that they trained."""
        if crew.planner and self.district.trips is not None and not self.plan_days:
            return True  # a run that starts from a log has no earlier part to plan on
        trained = crew.planner not in PLANNERS or os.path.isfile(policy)
        return None if not crew.planner or (trained and self.scored.trips) else False

    def planned(self, planner: str, policy: str, jobs: int, progress: Progress) -> Roster:
        """The planner's roster, moved on from the days that it saw to those that are scored."""
        # With no options of its own, a roster that ships will do.
        how: dict[str, object] = {} if self.effort is None else {"effort": self.effort}
        if policy != "fifo":
            how["policy"] = policy
        plan = roster_for(
            self._planned_on(), planner, seed=self.seed, jobs=jobs, progress=progress, **how
        )
        if plan.stopped == "interrupted":
            raise KeyboardInterrupt
        # Everyone keeps their turn, and a cycle that was running already still is.
        later = timedelta(self.plan_days)
        engineers = (replace(line, first_day=line.first_day + later) for line in plan.roster)
        return Roster(tuple(engineers))

    @property
    def seen(self) -> District:
        """The district as planners know it, with no trip or absence of the days that are scored."""
        if not self.plan_days:
            return self.district
        seen = self.district.part(0, self.plan_days)
        last_day = seen.horizon.first_day + timedelta(self.plan_days - 1)
        absences = tuple(
            absence._replace(last_day=min(absence.last_day, last_day))
            for absence in seen.absences
            if absence.first_day <= last_day
        )
        return replace(seen, absences=absences)

    def _planned_on(self) -> District:
        seen = self.seen
        if not self.plan_days:
            return seen
        if not seen.trips:
            raise InputError(
                f"No trip departs in the first {self.plan_days} days, so there is nothing to plan "
                "on. Raise --plan-days, or set a later --start."
            )
        days = min(self.scored.horizon.days, _USUAL_REAL_DAYS)
        if self.plan_days > seen.planning.pattern_days or days <= self.plan_days:
            return seen
        # The roster must last longer than its history, and keep the rules where it repeats.
        # Demand, disruption and caps stay those of the history, which the empty days would thin.
        return replace(seen.moved(seen.horizon.first_day, days), trips=seen.trips)


def checked_design(
    district: District,
    planning: bool,
    seed: int,
    episodes: int | None,
    plan_days: int | None,
    effort: float | None,
) -> Design:
    """Check the options, and fill in those that are None."""
    seed = limits.whole("seed", seed, 0, limits.MAX_SEED)
    effort = None if effort is None else limits.number("effort", effort, 0, 1000)
    if episodes is not None:
        episodes = limits.whole("episodes", episodes, 1, MAX_EPISODES)
    if district.trips is None:
        if plan_days:
            raise InputError("--plan-days divides the trips of --trips. Leave it out here.")
        return Design(district, seed, episodes or DEFAULT_EPISODES, 0, effort)
    if district.log is not None or district.now is not None:
        if plan_days or (episodes or 1) > 1:
            raise InputError(
                "With --log or --now, your trips run once, from that moment on. Leave out "
                "--plan-days and --episodes."
            )
        return Design(district, seed, 1, 0, effort)
    plan_days = _plan_days(district, planning, plan_days)
    days = district.horizon.days - plan_days
    room = max(1, days // _SHORTEST_REAL_DAYS)
    if episodes and episodes > room:
        warn(
            f"{counted(days, 'day')} of real trips make {counted(room, 'episode')}, not "
            f"{episodes:,}. For more, score on look-alike trips with --for-days."
        )
    episodes = min(episodes or max(1, days // _USUAL_REAL_DAYS), room)
    design = Design(district, seed, episodes, plan_days, effort)
    if not design.scored.trips:
        raise InputError(
            f"No trip departs after the first {plan_days} days, so there is nothing to score. "
            "Lower --plan-days or --days."
        )
    return design


def _plan_days(district: District, planning: bool, asked: int | None) -> int:
    days = district.horizon.days
    if not planning and not asked:
        return 0
    if days <= 7:
        raise InputError(
            f"The trips span {counted(days, 'day')}: too few to plan on a week and score on what "
            "follows. Give a longer history, or score on look-alike trips with --for-days."
        )
    if asked is None:
        return max(1, days // 14) * 7
    if limits.whole("--plan-days", asked, 7, days - 1) % 7:
        raise InputError(f"--plan-days must be whole weeks, such as 14, not {asked}.")
    return int(asked)
