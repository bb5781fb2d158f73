"""Time zones, in cells and in headers."""

import re
from datetime import timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

from cwenv.support.clock import HOUR, to_datetime
from cwenv.tables.cells.text import CellError

# Hours from UTC.
_FIXED = {
    "z": 0,
    "zulu": 0,
    "utc": 0,
    "gmt": 0,
    "bst": 1,
    "cet": 1,
    "cest": 2,
    "eet": 2,
    "eest": 3,
    "est": -5,
    "edt": -4,
    "cst": -6,
    "cdt": -5,
    "mst": -7,
    "mdt": -6,
    "pst": -8,
    "pdt": -7,
    "ast": -4,
    "adt": -3,
    "akst": -9,
    "akdt": -8,
}
# These follow daylight saving.
_REGIONS = {
    **dict.fromkeys(("et", "eastern"), "America/New_York"),
    **dict.fromkeys(("ct", "central"), "America/Chicago"),
    **dict.fromkeys(("mt", "mountain"), "America/Denver"),
    **dict.fromkeys(("pt", "pacific"), "America/Los_Angeles"),
}
LOCAL = "local"

_OFFSET = r"(?:utc|gmt)?\s*([-+−])\s*([01]?\d)(?::?([0-5]\d))?"
_PLACE = r"(?:America|US|Canada|Europe|Asia|Australia|Africa|Pacific)(?:/[A-Za-z_]{1,30}){1,2}"
_WORDS = "|".join(sorted([*_FIXED, *_REGIONS, LOCAL], key=len, reverse=True))
_IN_HEADER = re.compile(
    rf"{_PLACE}|(?:utc|gmt)\s*[-+−]\s*\d[\d:]*|(?<=\()[-+−]\d\d:?\d\d(?=\))"
    rf"|(?<![a-z])(?:{_WORDS})(?:(?: standard| daylight)? time(?=\s*[)\]]))?(?![a-z])"
    r"|(?<=[(\[])(?-i:[A-Z]{2,4}T)(?=[)\]])",
    re.IGNORECASE,
)


def split_zone(header: str) -> tuple[str, str]:
    """A header without its zone, and the zone: 'Dep (CST)' is 'Dep ()' and 'cst'."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200])
    # At the head of a header, 'Est' is an estimate.
    found = _IN_HEADER.search(spaced, 0 if spaced.lower().startswith(("utc", "gmt", LOCAL)) else 1)
    if not found:
        return header, ""
    return spaced[: found.start()] + spaced[found.end() :], zone_key(found[0])


def zone_in_header(header: str) -> str:
    return split_zone(header)[1]


def zone_key(text: str) -> str:
    """One spelling for a zone. 'Central Standard Time' is 'cst'."""
    if "/" in text:
        return text
    word = text.lower().removesuffix(" time")
    if found := re.fullmatch(r"(eastern|central|mountain|pacific) (standard|daylight)", word):
        return f"{found[1][0]}{found[2][0]}t"
    return word


@lru_cache(maxsize=256)
def fixed_offset(zone: str) -> int | None:
    """A zone's minutes from UTC, or None if they depend on the date."""
    if zone in _FIXED:
        return _FIXED[zone] * HOUR
    if found := re.fullmatch(_OFFSET, zone):
        size = int(found[2]) * HOUR + int(found[3] or 0)
        return size if found[1] == "+" else -size
    _region(zone)
    return None


def known_zone(text: str) -> str:
    zone = f"+{text}" if text[:1].isdigit() else zone_key(text[:80])
    fixed_offset(zone)  # refuses one that is not known
    return zone


@lru_cache(maxsize=2**16)
def offsets_at(zone: str, minute: int) -> tuple[int, int]:
    """A zone's minutes from UTC when its clocks show this time: before any change, and after."""
    if zone in _FIXED or re.fullmatch(_OFFSET, zone):
        return (fixed_offset(zone) or 0,) * 2
    moment = to_datetime(minute).replace(tzinfo=ZoneInfo(_REGIONS.get(zone, zone)))
    before, after = (moment.replace(fold=fold).utcoffset() or timedelta() for fold in (0, 1))
    return before // timedelta(minutes=1), after // timedelta(minutes=1)


def _region(zone: str) -> ZoneInfo:
    name = _REGIONS.get(zone, zone)
    try:
        if re.fullmatch(_PLACE, name):
            return ZoneInfo(name)
    except (LookupError, ValueError, OSError):
        pass
    raise CellError("has no known time zone. Write an offset such as UTC-6, or none.")
