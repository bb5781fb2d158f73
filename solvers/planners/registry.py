"""Finding a planner by its name, and asking it for a roster."""

import os
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

from cwenv.config import builtin
from cwenv.config.loading import load_district
from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.rostering.bidding import Bids
from cwenv.rostering.even import staggered
from cwenv.rostering.handover import keeping_crew
from cwenv.rostering.staffing import Staffing
from cwenv.support import limits
from cwenv.support.errors import InputError, brief, suggest
from cwenv.tables.rosters import read_roster
from solvers.planners.request import Plan, PolicyLike, Progress, Request, quiet

_TABLE = {
    "robust": "solvers.planners.robust:plan",
    "setcover": "solvers.planners.setcover:plan",
    "direct": "solvers.planners.direct:plan",
    "staggered": "solvers.planners.baselines:staggered",
    "learned": "solvers.planners.learned:plan",
    "always": "solvers.planners.baselines:always",
}
PLANNERS = tuple(_TABLE)
DEFAULT_PLANNER = "robust"

SHIPPED_FOLDER = Path(__file__).parent / "shipped"
_SHIPPED_OPTIONS: dict[str, dict[str, object]] = {
    "": {},
    "-practice": {"practice": True},
    "-5-2-van-out": {"cycle": "5-2", "van_out": True},
}
# The stem of each shipped roster's file, and the district and options that it was planned for.
SHIPPED_ROSTERS = {
    name + suffix: (name, options)
    for name in builtin.DISTRICTS
    for suffix, options in _SHIPPED_OPTIONS.items()
}


def check_planner(planner: str) -> None:
    if not isinstance(planner, str | os.PathLike):
        raise InputError(f"planner must be one name or weights file, not {brief(planner)}.")
    if planner not in _TABLE and not (os.path.isfile(planner) or str(planner).endswith(".npz")):
        raise InputError(f"Unknown planner {planner!r}. {suggest(planner, PLANNERS)}")


def plan_roster(
    district: District,
    planner: str = DEFAULT_PLANNER,
    *,
    seed: int = 0,
    after: Roster | None = None,
    policy: PolicyLike = "fifo",
    time_limit: float | None = None,
    effort: float = 1,
    per_round: int = 1,
    jobs: int = 1,
    progress: Progress = quiet,
) -> Plan:
    """Compute a roster with a built-in planner, or from a file of planner weights.

    `robust` plans for `policy`, on `jobs` threads, and searches `effort` times as long as usual.
    `direct` adds `per_round` engineers to a city in each round. With a crew list, lines are awarded
    by seniority. `after` is the roster that this one follows. Its people stay, unless the district
    sets `engineers`, `crew` or its own `beta`.
    """
    check_planner(planner)
    district = district.rested()  # a roster outlasts any one state of the Board
    request = Request(
        district if after is None else keeping_crew(district, after),
        limits.whole("seed", seed, 0, limits.MAX_SEED),
        after,
        policy,
        None if time_limit is None else limits.number("time_limit", time_limit, 0, 10**7),
        limits.number("effort", effort, 0, 1000),
        limits.whole("per_round", per_round, 1, limits.MAX_ENGINEERS),
        limits.whole("jobs", jobs, 1, 1024),
        progress,
    )
    module, _, name = _TABLE.get(planner, _TABLE["learned"]).partition(":")
    weights = () if planner in _TABLE else (planner,)
    plan: Plan = getattr(import_module(module), name)(request, *weights)
    roster = _with_everyone(request.staffing, plan.roster)
    return replace(plan, roster=Bids(request.staffing).award(roster))


def _with_everyone(staffing: Staffing, roster: Roster) -> Roster:
    """A planner may need fewer engineers than it has, but every named one gets a line."""
    places = staffing.all_places()
    idle = {place.name for place in places} - {"", *(one.name for one in roster)}
    if not idle:
        return roster
    spare = staffing.roster(shift for shift in staggered(staffing) if shift.name in idle)
    # With one total, a planner may have given their places to new engineers at other homes.
    newcomers = [one for one in roster if one.name not in staffing.named]
    surplus = newcomers[sum(not place.name for place in places) :]
    return Roster((*(one for one in roster if one not in surplus), *spare))


def roster_for(district: District, planner: str = DEFAULT_PLANNER, **options: Any) -> Plan:
    """As `plan_roster`, but it uses a shipped `robust` roster where the district has one."""
    if options.keys() <= {"seed", "jobs", "progress"} and (path := shipped(district, planner)):
        return Plan(read_roster(path), planner, in_sample=False)
    return plan_roster(district, planner, **options)


def shipped(district: District, planner: str) -> Path | None:
    """The file of the roster that ships for this very district, if there is one."""
    if planner != "robust" or district.trips is not None or district.free_homes:
        return None
    for stem, (name, options) in SHIPPED_ROSTERS.items():
        if builtin.DISTRICTS[name][1] != district.model:
            continue
        usual = load_district(name, **options)
        # None of these changes the best lines.
        plain = replace(district.rested(), changes=(), pay=None, clock=usual.clock)
        alike = replace(plain, name=name, engineers=None, beta=usual.beta) == usual
        if alike and district.caps == usual.caps:
            return SHIPPED_FOLDER / f"{stem}.csv"
    return None
