"""One try: a roster planned for a crew of one size, and scored."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from cwenv.district import District
from cwenv.model.crew import Person
from cwenv.model.roster import Roster
from cwenv.support.seeds import episode_seeds
from solvers.dispatchers.registry import load_policy
from solvers.evaluation.coverage import episode_kpis, episode_scores
from solvers.evaluation.estimates import Estimate, estimate
from solvers.experiments.policies import GivenPolicy
from solvers.experiments.sizing.results import Point
from solvers.planners.registry import plan_roster
from solvers.support.json_forms import by_home

# Under disruption, a crew must be likely to meet its target over this many new episodes.
FRESH_EPISODES = 100

_PLANNERS_OWN = 10**9  # validation seeds before this one are for planners to choose on


class Candidate(NamedTuple):
    district: District
    window: float | None  # hours, or None for round-the-clock call
    cap: int
    planner: str
    policy: GivenPolicy
    seed: int
    episodes: int
    effort: float
    threads: int


def plan_candidate(candidate: Candidate) -> tuple[District, Roster]:
    """The district as it is staffed, and its roster.

    Where the planner may move people's homes, it moves them for round-the-clock call too.
    """
    planning = replace(candidate.district.planning, window_hours=candidate.window or 24)
    district = replace(staffed(candidate.district, candidate.cap), planning=planning)
    if candidate.window:
        return district, _planned(candidate, district, candidate.planner)
    rosters = [_planned(candidate, district, "always")]
    if candidate.planner == "robust" and district.free_homes:
        homes = by_home(district, _planned(candidate, district, "robust"))
        moved = replace(district, engineers=tuple(homes.values()))
        if sum(homes.values()) == candidate.cap:
            rosters.append(_planned(candidate, moved, "always"))

    def score(roster: Roster) -> float:
        policy = load_policy(candidate.policy)
        scores = episode_scores(district, roster, policy, choosing_seeds(candidate))
        return float((scores.cost if district.costs else scores.undercoverage_pct).mean())

    return district, min(rosters, key=score) if len(set(rosters)) > 1 else rosters[0]


def _planned(candidate: Candidate, district: District, planner: str) -> Roster:
    plan = plan_roster(
        district,
        planner,
        seed=candidate.seed,
        policy=candidate.policy,
        effort=candidate.effort,
        jobs=candidate.threads,
    )
    if plan.stopped == "interrupted":
        raise KeyboardInterrupt
    return plan.roster


def choosing_seeds(candidate: Candidate) -> Sequence[int]:
    seeds = episode_seeds("validation", candidate.seed, _PLANNERS_OWN + candidate.episodes)
    return seeds[_PLANNERS_OWN:]


def score_candidate(candidate: Candidate) -> Point:
    district, roster = plan_candidate(candidate)
    policy = load_policy(candidate.policy)
    scores = episode_scores(district, roster, policy, choosing_seeds(candidate))
    validation = estimate(100 - scores.undercoverage_pct)
    seeds = episode_seeds("evaluation", candidate.seed, candidate.episodes)
    held_out = episode_kpis(district, roster, policy, seeds)
    return Point(
        window=candidate.window,
        cap=candidate.cap,
        roster=roster,
        validation=validation,
        held_out=estimate(100 - held_out["undercoverage_pct"]),
        assured=assured(validation, candidate.episodes, district.disrupted),
        validation_cost=estimate(scores.cost),
        held_out_cost=estimate(held_out["cost"]),
        kpis={key: float(values.mean()) for key, values in held_out.items()},
    )


def assured(covered: Estimate, episodes: int, disrupted: bool) -> float:
    """The low end of a 95% interval: for the mean, or under disruption for that of new episodes.

    Absence makes episodes differ so much that a crew whose mean only just passes would often miss.
    """
    margin = covered.margin or 0
    if disrupted:
        margin *= math.sqrt(1 + episodes / min(episodes, FRESH_EPISODES))
    return covered.mean - margin


def staffed(district: District, size: int) -> District:
    """The district with this many engineers.

    A crew list gains new people at the home that is shortest for its share of the departures, and
    loses its most junior at the home that has most to spare.
    """
    if not district.crew:
        return replace(district, engineers=size)
    departures = district.hourly_departures().sum(1)
    shares = size * departures / max(departures.sum(), 1e-9)
    homes = Counter(person.home for person in district.crew)
    counts = np.array([homes[city] for city in district.cities])
    people = list(district.crew)
    taken = {person.name for person in people}
    names = (name for number in count(1) if (name := f"New {number}") not in taken)
    while len(people) < size:
        home = int((shares - counts).argmax())
        people.append(Person(next(names), district.cities[home]))
        counts[home] += 1
    while len(people) > size:
        home = int(np.where(counts > 0, counts - shares, -np.inf).argmax())
        here = [person for person in reversed(people) if person.home == district.cities[home]]
        people.remove(max(here, key=lambda person: person.seniority or math.inf))
        counts[home] -= 1
    return replace(district, crew=tuple(people), engineers=None)
