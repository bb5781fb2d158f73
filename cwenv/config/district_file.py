"""District files: TOML that holds options, changes to the rules, and lanes of demand."""

from collections.abc import Collection, Mapping
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from cwenv.config import options as declared
from cwenv.config import values
from cwenv.config.options import ALIASES, RUN_KEYS
from cwenv.demand.model import Lane
from cwenv.model.rules import RuleSet
from cwenv.support import limits
from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError
from cwenv.tables.decoding import read_toml
from cwenv.tables.layout_file import layout_paths

VERSION = 1

_LANE_KEYS = (*(field.name for field in fields(Lane)), "gap_hours", "both_ways")


def read_district_file(path: StrPath) -> dict[str, Any]:
    """The file's options, under the names that `load_district` takes."""
    table = read_toml(path)
    if not table:
        raise InputError(f"{path} is empty. It should hold options, such as window = 10.")
    try:
        options = _known(table, _top_keys(), "key")
        if limits.whole("version", options.pop("version", VERSION), 1, 10**6) > VERSION:
            raise InputError("It is from a later version of callwindow. Upgrade to read it.")
        _find_files(options, Path(path).parent)
        values.flag("json", options.get("json", False))
        if isinstance(options.get("rules"), dict):
            keys = ("base", *(field.name for field in fields(RuleSet)))
            options["rules"] = values.rules(_known(options["rules"], keys, "rule"))
        if "lanes" in options:
            options["lanes"] = _lanes(options["lanes"])
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return {"name": Path(path).stem} | options


def _known(table: Mapping[str, Any], keys: Collection[str], what: str) -> dict[str, Any]:
    spelt = {}
    for written, value in table.items():
        key = values.usual_key(written)
        if key not in keys and key in _top_keys():
            raise InputError(f"Unknown {what} {written!r}. Move it above the first [table].")
        alias = ALIASES.get(key)
        spelt[alias if alias and alias not in table else written] = value
    return values.known_keys(spelt, keys, what)


def _top_keys() -> tuple[str, ...]:
    return "version", *declared.option_names(), *RUN_KEYS


def _find_files(options: dict[str, Any], folder: Path) -> None:
    """A file that a district file names is found beside it."""
    files = ["roster", *(option.name for option in declared.OPTIONS if option.kind == "file")]
    for key in ("name", "district", "planner", "policy", "scheduler", *files):
        if not isinstance(options.get(key, ""), str):
            raise InputError(f"{key} must be text in quotes, not {options[key]!r}.")
    for key, value in options.items():
        if key in files or (key in ("links", "van_hours") and values.names_a_table(value)):
            options[key] = folder / value
    if "layout" in options:
        options["layout"] = [folder / path for path in layout_paths(options["layout"])]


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
            both_ways = values.flag("both_ways", given.pop("both_ways", False))
            given.update({key: str(given[key]).strip() for key in ("origin", "destination")})
            lane = Lane(**given)
        except InputError as error:
            raise InputError(f"Lane {number}: {error}") from None
        lanes.append(lane)
        if both_ways:
            lanes.append(replace(lane, origin=lane.destination, destination=lane.origin))
    return tuple(lanes)
