"""Writing a district and its options as a district file."""

import json
import os
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import Any

from cwenv.config import builtin, values
from cwenv.config.district_file import VERSION
from cwenv.config.options import OPTIONS, settings_of
from cwenv.demand.model import Rhythm
from cwenv.district import District
from cwenv.model.disruption import TYPICAL
from cwenv.model.rules import RULE_SETS
from cwenv.support.atomic import StrPath, write_text
from cwenv.support.clock import HOUR
from cwenv.support.errors import InputError

# These say how the user's tables are read. A district does not remember them.
_READING = ("date_order", "encoding", "skip_bad_rows")
_NO_TRIPS = "# The trains of these days were not known. Give them with --trips, or add trips here."


def save_district(path: StrPath, district: District, given: Mapping[str, Any]) -> None:
    """`given` are the options that made the district. The file points to the tables among them."""
    settings = {"version": VERSION, **_settings(district), **_sources(district, given, Path(path))}
    lines = ["# A callwindow district. Use it with --district; options given beside it win."]
    if lacks_trips(district):
        lines.append(_NO_TRIPS)
    write_text(path, "\n".join([*lines, *_toml(settings)]) + "\n")


def lacks_trips(district: District) -> bool:
    """Whether its demand was learned from other days, which a district file cannot say."""
    return district.trips is None and not isinstance(district.model, Rhythm)


def _settings(district: District) -> dict[str, object]:
    settings = settings_of(district)
    settings |= {"start": district.horizon.first_day, "days": district.horizon.days}
    if district.beta == District.beta:  # stated, it would size the crew after another roster
        del settings["beta"]
    if not district.planning.cycle and not district.keep_days_off:
        del settings["keep_days_off"]  # so that a --cycle given beside the file turns it on
    if len(set(district.network.van_minutes)) == 1:
        settings["van_hours"] = district.network.van_minutes[0] / HOUR
    if RULE_SETS.get(district.rules.name) == district.rules:
        settings["rules"] = district.rules.name
    if district.disruption == TYPICAL:
        settings["disruption"] = "typical"
    if isinstance(district.model, Rhythm):
        names = [name for name, (_, own) in builtin.DISTRICTS.items() if own == district.model]
        if names:
            settings["district"] = names[0]
        else:
            settings["lanes"] = [asdict(lane) for lane in district.model.lanes]
    return {key: value for key, value in settings.items() if value is not None}


def _sources(district: District, given: Mapping[str, Any], path: Path) -> dict[str, object]:
    """The user's tables, as found from the district file's folder, and how to run."""
    in_use = {"trips": district.trips is not None, "absences": district.recorded}
    sources: dict[str, object] = {}
    for option in OPTIONS:
        if option.kind == "file" and option.name in given and in_use.get(option.name, True):
            if not isinstance(given[option.name], str | os.PathLike):
                raise InputError(f"A district file can name {option.name} only as a file.")
            sources[option.name] = _relative(given[option.name], path.parent)
    if "columns" in given:
        sources["columns"] = values.column_headers(given["columns"])
    return sources | {key: given[key] for key in (*_READING, "seed", "policy") if key in given}


def _relative(file: StrPath, folder: Path) -> str:
    """A file in or under the folder can then move with it."""
    whole = Path(file).resolve()
    home = folder.resolve()
    return (whole.relative_to(home) if whole.is_relative_to(home) else whole).as_posix()


def _toml(settings: dict[str, Any]) -> Iterator[str]:
    """Plain keys come first, since TOML puts whatever follows a heading into its table."""
    lanes = settings.pop("lanes", [])
    tables = [(f"[{key}]", one) for key, one in settings.items() if isinstance(one, Mapping)]
    yield from _keys({key: one for key, one in settings.items() if not isinstance(one, Mapping)})
    for heading, table in tables + [("[[lanes]]", lane) for lane in lanes]:
        yield f"\n{heading}"
        yield from _keys(table)


def _keys(table: Mapping[str, object]) -> Iterator[str]:
    for key, value in table.items():
        yield f"{key if key.isascii() and key.isidentifier() else _value(key)} = {_value(value)}"


def _value(value: object) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    # JSON's texts, numbers and flags are TOML's too. The reader would turn U+00A0 into a space.
    written = json.dumps(value, ensure_ascii=False)
    return written.replace("\x7f", "\\u007f").replace("\xa0", "\\u00a0")
