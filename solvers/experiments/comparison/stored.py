"""A comparison as JSON, and that JSON read back as baselines."""

import json
from typing import Any, NamedTuple

from cwenv.config.stored import district_from_json, district_json
from cwenv.config.values import as_date
from cwenv.model.roster import Engineer, Roster
from cwenv.support import limits
from cwenv.support.atomic import StrPath
from cwenv.support.clock import HOUR, minutes
from cwenv.support.errors import InputError
from cwenv.tables.decoding import read_text
from solvers.experiments.comparison.contest import Contest, Crew, contest_of
from solvers.experiments.comparison.results import MEASURES, UNCOVERED, Comparison, Entry
from solvers.support.json_forms import roster_json

FORMAT = "callwindow-comparison"
VERSION = 1
DEFAULT_TOLERANCE = 0.1

_MAX_BYTES = 100 * 2**20
_MEND = "Write it again with `callwindow compare --out FILE.json`."


class Baselines(NamedTuple):
    """`policies` tells whether each loads by its name. `uncovered` is by roster and policy."""

    contest: Contest
    crews: list[Crew]
    policies: dict[str, bool]
    uncovered: dict[tuple[str, str], float]
    tolerance: float
    digest: str


def checked_tolerance(tolerance: object) -> float:
    return limits.number("tolerance", tolerance, 0, 100)


def comparison_json(comparison: Comparison, tolerance: float) -> dict[str, Any]:
    contest, baseline = comparison.contest, comparison.baseline
    return {
        "format": FORMAT,
        "version": VERSION,
        "tolerance": checked_tolerance(tolerance),
        "baseline": {"roster": baseline.roster, "policy": baseline.policy},
        "results": [_entry_json(comparison, entry) for entry in comparison.entries],
        "settings": {
            "seed": contest.seed,
            "episodes": contest.episodes,
            "plan_days": contest.plan_days,
            "effort": contest.effort,
            "trips_digest": comparison.digest,
            "policies": [
                {"name": entry.policy, "by_name": entry.by_name}
                for entry in comparison.entries
                if entry.roster == baseline.roster
            ],
            "rosters": [
                {"name": crew.name, "planner": crew.planner, "engineers": roster_json(crew.roster)}
                for crew in comparison.crews
            ],
            "district": district_json(contest.district),
        },
    }


def _entry_json(comparison: Comparison, entry: Entry) -> dict[str, Any]:
    gap, bound = comparison.gap_closed(entry), entry.bound()
    return {
        "roster": entry.roster,
        "policy": entry.policy,
        "rank": comparison.rank(entry),
        "in_sample": comparison.in_sample(entry),
        "kpis": {key: entry.kpi(key).as_json() for key in MEASURES},
        "difference": {key: comparison.difference(entry, key).as_json() for key in MEASURES},
        "gap_closed_pct": gap and gap.as_json(),
        "bound_pct": bound and bound.as_json(),
        "episodes_above_bound": entry.above_bound(),
        "seconds_per_decision": entry.seconds_per_decision,
        "illegal_actions": entry.illegal_actions,
        "by_episode": {
            "trips": entry.episodes["trips"].astype(int).tolist(),
            "uncovered": entry.episodes["uncovered"].astype(int).tolist(),
            "bound": None if entry.bounds is None else entry.bounds.tolist(),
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
        return _baselines(stored)
    except KeyError as error:
        raise InputError(f"{path} lacks the key {error}. {_MEND}") from None
    except (ValueError, TypeError, AttributeError, OverflowError) as error:
        raise InputError(f"{path} is damaged: {str(error).rstrip('.')}. {_MEND}") from None


def _baselines(stored: dict[str, Any]) -> Baselines:
    limits.whole("version", stored["version"], 1, VERSION)
    settings = stored["settings"]
    district = district_from_json(settings["district"])
    crews = [_crew(one, district.cities) for one in settings["rosters"]]
    policies = {_text(one["name"]): bool(one["by_name"]) for one in settings["policies"]}
    uncovered = {
        (one["roster"], one["policy"]): limits.number(
            UNCOVERED, one["kpis"][UNCOVERED]["mean"], 0, 100
        )
        for one in stored["results"]
    }
    pairs = [(crew.name, policy) for crew in crews for policy in policies]
    if not pairs or sorted(pairs) != sorted(uncovered):
        raise ValueError("it must hold one result for each of its rosters and policies")
    planning = any(crew.planner for crew in crews)
    options = (settings[key] for key in ("seed", "episodes", "plan_days", "effort"))
    contest = contest_of(district, planning, *options)
    tolerance = checked_tolerance(stored["tolerance"])
    return Baselines(contest, crews, policies, uncovered, tolerance, settings["trips_digest"])


def _crew(stored: dict[str, Any], cities: tuple[str, ...]) -> Crew:
    engineers = []
    for row in stored["engineers"]:
        if row["home"] not in cities:
            raise ValueError(f"the home {row['home']!r} is not a city of its district")
        hour, minute = map(int, row["window_start"].split(":"))
        length = minutes(limits.number("window_hours", row["window_hours"], 0, 24))
        first_day = as_date("first_day", row["first_day"])
        name, days = _text(row["engineer"]), _text(row["days"])
        engineers.append(Engineer(name, row["home"], first_day, hour * HOUR + minute, length, days))
    planner = None if stored["planner"] is None else _text(stored["planner"])
    return Crew(_text(stored["name"]), Roster(tuple(engineers)), planner)


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise ValueError(f"{value!r:.40} stands where text belongs")
    return value
