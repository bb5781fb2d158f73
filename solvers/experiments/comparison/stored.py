"""A comparison as JSON, and that JSON read back as baselines."""

import json
from typing import Annotated, Any, Literal, NamedTuple

import msgspec

from cwenv.config.stored import change_from_json, change_json, district_from_json, district_json
from cwenv.config.values import as_date
from cwenv.model.roster import Engineer, Roster
from cwenv.support import limits
from cwenv.support.atomic import StrPath
from cwenv.support.clock import HOUR, minutes
from cwenv.support.errors import InputError
from cwenv.tables.decoding import read_text
from solvers.experiments.comparison.design import Crew, Design, checked_design
from solvers.experiments.comparison.results import (
    COST,
    MEASURES,
    UNCOVERED,
    UNFILLED,
    Comparison,
    Entry,
)
from solvers.support.json_forms import roster_json

FORMAT = "callwindow-comparison"
VERSION = 3
DEFAULT_TOLERANCE = 0.1

_MAX_BYTES = 100 * 2**20
_MEND = "Write it again with `callwindow compare --out FILE.json`."


class Baselines(NamedTuple):
    """`policies` tells whether each loads by its name. `means` is by roster and policy.

    It holds the mean of each KPI that the file has, which is not one newer than the file.
    """

    design: Design
    crews: list[Crew]
    policies: dict[str, bool]
    means: dict[tuple[str, str], dict[str, float]]
    rank_by: str
    tolerance: float
    digest: str


# What is read of a file. A key that came after version 1 has a default, and others are passed over.


class _Engineer(msgspec.Struct):
    engineer: str
    home: str
    first_day: str
    window_start: Annotated[str, msgspec.Meta(pattern=r"^[0-2]?[0-9]:[0-5][0-9]$")]
    window_hours: float
    days: str
    qualified: str = ""  # since version 2


class _Roster(msgspec.Struct):
    name: str
    planner: str | None
    engineers: list[_Engineer]
    # Since version 3.
    changes: list[tuple[str, str, int | None, int]] = []
    district: dict[str, Any] | None = None
    policies: tuple[str, ...] = ()


class _Policy(msgspec.Struct):
    name: str
    by_name: bool


class _Settings(msgspec.Struct):
    seed: int
    episodes: int
    plan_days: int
    effort: float | None
    trips_digest: str
    policies: list[_Policy]
    rosters: list[_Roster]
    district: dict[str, Any]
    rank_by: Literal["undercoverage_pct", "unfilled_pct", "cost"] = "undercoverage_pct"


class _Estimate(msgspec.Struct):
    mean: float


class _Result(msgspec.Struct):
    roster: str
    policy: str
    kpis: dict[str, _Estimate]


class _File(msgspec.Struct):
    version: Annotated[int, msgspec.Meta(ge=1)]
    tolerance: float
    settings: _Settings
    results: list[_Result]


def checked_tolerance(tolerance: object) -> float:
    return limits.number("tolerance", tolerance, 0, 100)


def comparison_json(comparison: Comparison, tolerance: float) -> dict[str, Any]:
    design = comparison.design
    baseline = comparison.baseline
    newer = any(crew.policies or crew.roster.changes for crew in comparison.crews)
    policies = {entry.policy: entry.by_name for entry in comparison.entries}
    return {
        "format": FORMAT,
        # What version 2 can hold stays in it, so that the release before can still check it.
        "version": VERSION if newer or comparison.rank_by == UNFILLED else 2,
        "tolerance": checked_tolerance(tolerance),
        "baseline": {"roster": baseline.roster, "policy": baseline.policy},
        "results": [_entry_json(comparison, entry) for entry in comparison.entries],
        "settings": {
            "seed": design.seed,
            "episodes": design.episodes,
            "plan_days": design.plan_days,
            "effort": design.effort,
            "rank_by": comparison.rank_by,
            "trips_digest": comparison.digest,
            "policies": [{"name": name, "by_name": loads} for name, loads in policies.items()],
            "rosters": [_crew_json(crew) for crew in comparison.crews],
            "district": district_json(design.district),
        },
    }


def _crew_json(crew: Crew) -> dict[str, Any]:
    newer = {
        "changes": [change_json(change) for change in crew.roster.changes],
        "policies": list(crew.policies),
        "district": crew.district and district_json(crew.district),
    }
    stored = {"name": crew.name, "planner": crew.planner, "engineers": roster_json(crew.roster)}
    return stored | {key: value for key, value in newer.items() if value}


def _entry_json(comparison: Comparison, entry: Entry) -> dict[str, Any]:
    gap = comparison.gap_closed(entry)
    bound = entry.bound()
    cost_bound = entry.cost_bound()
    return {
        "roster": entry.roster,
        "policy": entry.policy,
        "rank": comparison.rank(entry),
        "in_sample": comparison.in_sample(entry),
        "kpis": {key: entry.kpi(key).as_json() for key in MEASURES},
        "difference": {key: comparison.difference(entry, key).as_json() for key in MEASURES},
        "gap_closed_pct": gap and gap.as_json(),
        "bound_pct": bound and bound.as_json(),
        "cost_bound": cost_bound and cost_bound.as_json(),
        "episodes_above_bound": entry.above_bound(),
        "seconds_per_decision": entry.seconds_per_decision,
        "illegal_actions": entry.illegal_actions,
        "by_episode": {
            "trips": entry.episodes["trips"].astype(int).tolist(),
            "uncovered": entry.episodes["uncovered"].astype(int).tolist(),
            "bound": None if entry.bounds is None else entry.bounds.tolist(),
            "cost": entry.episodes[COST].tolist(),
            "cost_bound": None if entry.cost_bounds is None else entry.cost_bounds.tolist(),
        },
    }


def read_baselines(path: StrPath) -> Baselines:
    text = read_text(path, max_bytes=_MAX_BYTES)
    try:
        stored = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON: {error}. {_MEND}") from None
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise InputError(f"{path} does not hold the results of a comparison. {_MEND}")
    if isinstance(version := stored.get("version"), int) and version > VERSION:
        raise InputError(
            f"{path} has format version {version}, and this callwindow reads up to {VERSION}. "
            "Upgrade to read it."
        )
    try:
        return _baselines(msgspec.convert(stored, _File))
    except KeyError as error:
        raise InputError(f"{path} lacks the key {error}. {_MEND}") from None
    except (msgspec.ValidationError, ValueError, TypeError, AttributeError, OverflowError) as error:
        raise InputError(f"{path} is damaged: {str(error).rstrip('.')}. {_MEND}") from None


def _baselines(stored: _File) -> Baselines:
    settings = stored.settings
    district = district_from_json(settings.district)
    crews = [_crew(one, district.cities) for one in settings.rosters]
    policies = {one.name: one.by_name for one in settings.policies}
    means = {}
    for result in stored.results:
        own = {key: estimate.mean for key, estimate in result.kpis.items()}
        limits.number(UNCOVERED, own[UNCOVERED], 0, 100)
        limits.number(settings.rank_by, own[settings.rank_by], 0, 10**18)
        means[result.roster, result.policy] = own
    pairs = [
        (crew.name, policy) for crew in crews for policy in policies if crew.runs_under(policy)
    ]
    if not pairs or sorted(pairs) != sorted(means):
        raise ValueError("it must hold one result for each of its rosters and policies")
    planning = any(crew.planner for crew in crews)
    design = checked_design(
        district, planning, settings.seed, settings.episodes, settings.plan_days, settings.effort
    )
    tolerance = checked_tolerance(stored.tolerance)
    return Baselines(
        design, crews, policies, means, settings.rank_by, tolerance, settings.trips_digest
    )


def _crew(stored: _Roster, cities: tuple[str, ...]) -> Crew:
    engineers = []
    for row in stored.engineers:
        if row.home not in cities:
            raise ValueError(f"the home {row.home!r} is not a city of its district")
        hour, minute = map(int, row.window_start.split(":"))
        engineer = Engineer(
            name=row.engineer,
            home=row.home,
            first_day=as_date("first_day", row.first_day),
            window_start=hour * HOUR + minute,
            window_minutes=minutes(limits.number("window_hours", row.window_hours, 0, 24)),
            days=row.days,
            qualified=tuple(row.qualified.split(";")),
        )
        engineers.append(engineer)
    roster = Roster(tuple(engineers), tuple(change_from_json(*row) for row in stored.changes))
    district = district_from_json(stored.district) if stored.district else None
    return Crew(stored.name, roster, stored.planner, district, stored.policies)
