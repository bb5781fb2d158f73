"""Running a comparison."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from cwenv.board.policy import CompiledPolicy
from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.support.errors import InputError
from solvers.dispatchers.registry import load_policy
from solvers.evaluation.coverage import expected_trips
from solvers.evaluation.pool import run_tasks
from solvers.evaluation.warmup import warm_up
from solvers.experiments.comparison.batches import Batch, Outcome, run_batch
from solvers.experiments.comparison.design import Crew, Design, checked_design
from solvers.experiments.comparison.results import (
    COST,
    MEASURES,
    UNCOVERED,
    UNFILLED,
    Comparison,
    Entry,
)
from solvers.experiments.policies import GivenPolicy, by_name, listed, refuse_repeats
from solvers.experiments.sides import Side, check_side
from solvers.planners.registry import DEFAULT_PLANNER, check_planner
from solvers.support.progress import Progress, quiet

MAX_ENTRIES = 200
MAX_RUNS = 1_000_000

_RANKINGS = {"coverage": UNCOVERED, UNCOVERED: UNCOVERED, COST: COST, "unfilled": UNFILLED}

# Compiled policies get through this many trips sooner than workers can start.
_QUICK_TRIPS = 500_000
_BATCHES_AN_ENTRY = 50


def compare(
    district: District,
    planners: Iterable[str] = (),
    policies: Iterable[GivenPolicy] = ("fifo",),
    *,
    rosters: Mapping[str, Roster] | None = None,
    episodes: int | None = None,
    seed: int = 0,
    plan_days: int | None = None,
    effort: float | None = None,
    rank_by: str | None = None,
    sides: Sequence[Side] = (),
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress = quiet,
) -> Comparison:
    """Run every roster under every policy, on the same held-out episodes.

    `rosters` are your own, by name, and each of `planners` makes one more; with neither, `robust`
    does. A policy is anything that `load_policy` takes. If the district has its own trips,
    planners see the first `plan_days` (about half), and everyone is scored on the rest.
    `rank_by` is "coverage", "unfilled" or "cost". By default it is cost if the district sets
    prices, and otherwise unfilled jobs if the extra board is finite. Each of `sides` runs under its
    own options and policy alone, and the first is the baseline.
    """
    crews = [Crew(name, roster, None) for name, roster in (rosters or {}).items()]
    planners = listed(planners) or ([] if crews or sides else [DEFAULT_PLANNER])
    every_planner = [*planners, *(side.roster for side in sides if isinstance(side.roster, str))]
    for planner in every_planner:
        check_planner(planner)
    for side in sides:
        check_side(side, district)
    districts = [side.district for side in sides] + ([district] if crews or planners else [])
    key = _ranking_key(district, districts, rank_by)
    refuse_repeats("roster", [*(side.name for side in sides), *(rosters or {}), *planners])
    named = by_name(policies) if crews or planners else {}
    design = checked_design(district, bool(every_planner), seed, episodes, plan_days, effort)
    check_size((len(crews) + len(planners)) * len(named) + len(sides), design)
    crews += [planned(design, Crew(name, Roster(()), name), jobs, progress) for name in planners]
    if sides:
        crews = [crew._replace(policies=tuple(named)) for crew in crews]
        crews[:0] = [planned(design, _crew_of(side), jobs, progress) for side in sides]
        named = by_name(dict.fromkeys(side.policy for side in sides)) | named
    return run_pairs(
        design, crews, named, rank_by=key, jobs=jobs, scheduler=scheduler, progress=progress
    )


def _crew_of(side: Side) -> Crew:
    policies = tuple(by_name([side.policy]))
    if isinstance(side.roster, str):
        return Crew(side.name, Roster(()), side.roster, side.district, policies)
    return Crew(side.name, side.roster, None, side.district, policies)


def _ranking_key(district: District, everyones: Sequence[District], rank_by: str | None) -> str:
    finite = {own.has_extra_board for own in everyones}
    if len(finite) > 1:
        raise InputError(
            "An endless extra board leaves no job unfilled, so it cannot be set against a real "
            "one. Give every side an extra_board, or none."
        )
    if rank_by is None:
        return COST if district.costs else UNFILLED if True in finite else UNCOVERED
    if rank_by not in _RANKINGS:
        raise InputError(f"Cannot rank by {rank_by!r}. Choose coverage, unfilled or cost.")
    if _RANKINGS[rank_by] == UNFILLED and True not in finite:
        raise InputError("An endless extra board leaves no job unfilled. Give --extra-board.")
    return _RANKINGS[rank_by]


def check_size(entries: int, design: Design) -> None:
    if not 1 <= entries <= MAX_ENTRIES or entries * design.episodes > MAX_RUNS:
        raise InputError(
            f"{entries:,} pairs of a roster and a policy, on {design.episodes:,} episodes, are "
            f"outside the limits: 1 to {MAX_ENTRIES} pairs, and {MAX_RUNS:,} episodes in all."
        )


def planned(design: Design, crew: Crew, jobs: int, progress: Progress) -> Crew:
    """With a new roster from its planner, if it has one."""
    if not crew.planner:
        return crew
    words = f"planning {crew.name}"
    policy = crew.policies[0] if crew.district else "fifo"
    roster = design.of(crew).planned(
        crew.planner, policy, jobs, lambda done, _: progress(done, words)
    )
    return crew._replace(roster=roster)


def run_pairs(
    design: Design,
    crews: Sequence[Crew],
    policies: Mapping[str, GivenPolicy],
    *,
    audited: bool = False,
    rank_by: str = UNCOVERED,
    jobs: int,
    scheduler: str | None,
    progress: Progress,
) -> Comparison:
    trials = design.trials()
    scored = design.scored
    trips = expected_trips(scored) if scored.trips is None else len(scored.trips) / len(trials)
    all_trips = len(crews) * len(policies) * len(trials) * trips
    loaded = {name: load_policy(policy) for name, policy in policies.items()}
    quick = {name: isinstance(policy, CompiledPolicy) for name, policy in loaded.items()}
    batches = []
    owners = []  # the roster and the policy of each batch, by name
    for crew in crews:
        trials = design.of(crew).trials()
        for name, policy in policies.items():
            if not crew.runs_under(name):
                continue
            # A batch must be worth sending, and small enough to share the work out evenly.
            fewest = int(_QUICK_TRIPS / _BATCHES_AN_ENTRY / trips) if quick[name] else 0
            size = max(1, fewest, len(trials) // _BATCHES_AN_ENTRY)
            for first in range(0, len(trials), size):
                batches.append(Batch(crew.roster, policy, trials[first : first + size], audited))
                owners.append((crew.name, name))
    if all(quick.values()) and all_trips < _QUICK_TRIPS:
        jobs = min(jobs, 1)
    if jobs > 1:
        warm_up(loaded.values())  # or each worker would compile for itself
    gathered: dict[tuple[str, str], list[Outcome]] = {}
    for owner, outcomes in zip(owners, _run(batches, jobs, scheduler, progress), strict=True):
        gathered.setdefault(owner, []).extend(outcomes)
    entries = tuple(
        _entry(roster, name, isinstance(policies[name], str), outcomes)
        for (roster, name), outcomes in gathered.items()
    )
    checksums = [outcome.trips_checksum for outcome in gathered[owners[0]]]
    digest = hashlib.sha256(str(checksums).encode()).hexdigest()[:16]
    return Comparison(design, tuple(crews), entries, digest, rank_by)


def _run(
    batches: Sequence[Batch], jobs: int, scheduler: str | None, progress: Progress
) -> list[list[Outcome]]:
    """The outcomes of each batch, in order."""
    runs = sum(len(batch.trials) for batch in batches)
    finished = {}
    done = 0
    progress(0, f"0 of {runs:,} episodes")
    for index, outcomes in run_tasks(run_batch, batches, jobs=jobs, scheduler=scheduler):
        finished[index] = outcomes
        done += len(outcomes)
        progress(done / runs, f"{done:,} of {runs:,} episodes")
    return [finished[index] for index in range(len(batches))]


def _entry(roster: str, policy: str, by_name: bool, outcomes: Sequence[Outcome]) -> Entry:
    columns = np.array([one.measures for one in outcomes], float).T.copy()
    bounds = [one.bound for one in outcomes]
    cost_bounds = [one.cost_bound for one in outcomes]
    decisions = max(1, sum(one.decisions for one in outcomes))
    return Entry(
        roster=roster,
        policy=policy,
        by_name=by_name,
        episodes=dict(zip(MEASURES, columns, strict=True)),
        bounds=None if None in bounds else np.array(bounds),
        cost_bounds=None if None in cost_bounds else np.array(cost_bounds),
        seconds_per_decision=sum(one.seconds for one in outcomes) / decisions,
        illegal_actions=sum(one.illegal_actions for one in outcomes),
        breaches=tuple(
            f"episode {number}, {breach}"
            for number, outcome in enumerate(outcomes, 1)
            for breach in outcome.breaches
        ),
    )
