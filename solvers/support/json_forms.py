"""Results as JSON that people can read and diff."""

import json
from collections import Counter
from collections.abc import Iterable
from typing import Any

from cwenv.district import District
from cwenv.model.roster import Engineer, Roster
from cwenv.tables.rosters import roster_header, roster_rows


def by_home(district: District, roster: Iterable[Engineer]) -> dict[str, int]:
    homes = Counter(engineer.home for engineer in roster)
    return {city: homes[city] for city in district.cities}


def roster_json(roster: Roster) -> list[dict[str, Any]]:
    return [dict(zip(roster_header(roster), row, strict=True)) for row in roster_rows(roster)]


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
