"""What the reports of `plan`, `compare` and `size` share, wherever they are shown."""

import json
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError
from cwenv.tables.roster_sheet import write_roster_sheet
from cwenv.tables.rosters import roster_header, roster_rows, write_roster
from solvers.reports.pages import Cell

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
LOOK_ALIKES = (
    "These episodes are look-alikes, drawn from the history that the planner learned from, so "
    "real trains may fare worse. `compare --trips` scores on real ones."
)


class Table(NamedTuple):
    """Its first `names` columns say what each row is, and the others hold figures."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    names: int = 1


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def setting(district: District) -> str:
    horizon = district.horizon
    home = ", always home by van" if district.van_home else ""
    return (
        f"{district.name}: {counted(horizon.days, 'day')} from {horizon.first_day}, "
        f"rules {district.rules.name}, delays up to {district.max_delay} h{home}"
    )


def by_home(district: District, roster: Roster) -> dict[str, int]:
    homes = Counter(engineer.home for engineer in roster)
    return {city: homes[city] for city in district.cities}


def crew_words(district: District, roster: Roster) -> str:
    homes = ", ".join(f"{count} at {city}" for city, count in by_home(district, roster).items())
    return f"{counted(len(roster), 'engineer')} ({homes})"


def roster_json(roster: Roster) -> list[dict[str, Any]]:
    return [dict(zip(roster_header(roster), row, strict=True)) for row in roster_rows(roster)]


def post_roster(path: StrPath, district: District, roster: Roster) -> None:
    """The roster's table. A workbook also gets the calendar sheet."""
    if Path(path).suffix.lower() == ".xlsx":
        write_roster_sheet(path, roster, district.horizon, district.rules.day_start_hour)
    else:
        write_roster(path, roster)


def suffix_of(path: StrPath, known: Collection[str]) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in known:
        raise InputError(f"Cannot tell what to write to {path}. End it in {', '.join(known)}.")
    return suffix


def json_text(value: object, indent: str = "") -> str:
    """Indented JSON, in which a list or an object of a few plain values keeps to one line."""
    inner = indent + "  "
    if isinstance(value, dict) and (len(value) > 6 or _nested(value.values())):
        lines = (f"{inner}{json.dumps(key)}: {json_text(one, inner)}" for key, one in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and _nested(value):
        return "[\n" + ",\n".join(inner + json_text(one, inner) for one in value) + f"\n{indent}]"
    return json.dumps(value, allow_nan=False)


def _nested(values: Iterable[object]) -> bool:
    return any(isinstance(one, dict | list) for one in values)
