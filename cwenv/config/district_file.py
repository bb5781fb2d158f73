"""District files: TOML that holds options, changes to the rules, and lanes of demand."""

import tomllib
from collections.abc import Collection, Mapping
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from cwenv.demand.model import Lane
from cwenv.model.rules import RULE_SETS, RuleSet
from cwenv.support import limits
from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError, suggest
from cwenv.tables.decoding import read_text

VERSION = 1
_MAX_BYTES = 2**20

DISTRICT_KEYS = (
    *("name", "district", "trips", "cities", "columns", "date_order", "encoding", "start", "days"),
    *("engineers", "beta", "weekly_load", "window", "max_delay", "van_hours", "van_home", "rules"),
    *("whole_days_off", "max_days_in_a_row", "min_days_off", "uncovered_weight", "lanes"),
)
# These say how to run, not what the district is.
RUN_KEYS = ("seed", "jobs", "scheduler", "json", "roster", "planner", "policy")
_ALIASES = {"column": "columns", "lane": "lanes"}
_LANE_KEYS = (*(field.name for field in fields(Lane)), "gap_hours", "both_ways")


def read_district_file(path: StrPath) -> dict[str, Any]:
    """The file's options, under the names that `load_district` takes."""
    text = read_text(path, _MAX_BYTES).replace("\xa0", " ")  # as when copied from a web page
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path} is not valid TOML: {error}. Write each option as key = value, "
            "with text in straight quotes and a point in decimals."
        ) from None
    if not table:
        raise InputError(f"{path} is empty. It should hold options, such as window = 10.")
    try:
        options = _known(table, ("version", *DISTRICT_KEYS, *RUN_KEYS), "key")
        if limits.whole("version", options.pop("version", VERSION), 1, 10**6) > VERSION:
            raise InputError("It is from a later version of callwindow. Upgrade to read it.")
        for key in ("name", "district", "trips", "roster", "planner", "policy", "scheduler"):
            if not isinstance(options.get(key, ""), str):
                raise InputError(f"{key} must be text in quotes, not {options[key]!r}.")
        flag("json", options.get("json", False))
        for key in {"trips", "roster"} & options.keys():
            options[key] = Path(path).parent / options[key]
        if isinstance(options.get("rules"), dict):
            options["rules"] = rules_from(options["rules"])
        if "lanes" in options:
            options["lanes"] = _lanes(options["lanes"])
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return {"name": Path(path).stem} | options


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{name} must be true or false, not {value!r}.")
    return value


def _known(table: Mapping[str, Any], keys: Collection[str], what: str) -> dict[str, Any]:
    """The table with its keys in their usual spelling, as `max-delay` is `max_delay`."""
    known: dict[str, Any] = {}
    for written, value in table.items():
        key = str(written).strip().lower().replace("-", "_").replace(" ", "_")
        key = _ALIASES.get(key, key)
        if key not in keys:
            mend = suggest(key, keys)
            if key in DISTRICT_KEYS + RUN_KEYS:
                mend = "Move it above the first [table]."
            raise InputError(f"Unknown {what} {written!r}. {mend}")
        if key in known:
            raise InputError(f"The {what} {key!r} is given twice. Keep one.")
        known[key] = value
    return known


def rules_from(rules: object) -> RuleSet:
    """A rule set from its name, or from a `base` name and changes to it."""
    if isinstance(rules, RuleSet):
        return rules
    if isinstance(rules, Mapping):
        changes = _known(rules, ("base", *(field.name for field in fields(RuleSet))), "rule")
        base = rules_from(str(changes.pop("base", "paper")))
        if changes:
            changes.setdefault("name", f"{base.name}, changed")
        return replace(base, **changes)
    if (name := str(rules).strip().lower()) not in RULE_SETS:
        raise InputError(f"Unknown rule set {rules!r}. {suggest(name, RULE_SETS)}")
    return RULE_SETS[name]


def _lanes(tables: object) -> tuple[Lane, ...]:
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise InputError("Write each lane as a [[lanes]] table.")
    lanes = []
    for number, table in enumerate(tables, 1):
        try:
            given = _known(table, _LANE_KEYS, "key")
            if ("gap_hours" in given) == ("trips_per_week" in given):
                raise InputError("Give either trips_per_week or gap_hours.")
            if "gap_hours" in given:
                gap = limits.number("gap_hours", given.pop("gap_hours"), 0.001, 10**6)
                given["trips_per_week"] = 168 / gap
            for key in ("origin", "destination", "mean_hours"):
                if key not in given:
                    raise InputError(f"It needs {key}.")
            both_ways = flag("both_ways", given.pop("both_ways", False))
            given.update({key: str(given[key]).strip() for key in ("origin", "destination")})
            lane = Lane(**given)
        except InputError as error:
            raise InputError(f"Lane {number}: {error}") from None
        lanes.append(lane)
        if both_ways:
            lanes.append(replace(lane, origin=lane.destination, destination=lane.origin))
    return tuple(lanes)
