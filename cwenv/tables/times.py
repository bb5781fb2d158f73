"""Times of day and lengths of time, as people write them."""

import re

from cwenv.support.clock import DAY, HOUR
from cwenv.tables.columns import MAX_TIME_TEXT, CellError

_CLOCK = re.compile(
    r"""(?P<hour>\d{1,2}?)
    (?: [:.h]? (?P<minute>\d\d) (?: [:.]? (?P<second>\d\d) (?:[.,]\d+)? )? )?
    \s* (?: (?P<half>[ap]) \.? \s? (?:m\.?)? | h | hrs | uhr )?
    \s* (?P<zone>z|[a-z]{3,4})?
    \s* (?: (?P<sign>[-+−]) (?P<hours>[01]?\d) (?: :? (?P<minutes>[0-5]\d) )? )?
    (?: \[ [\w/+-]+ \] )?""",
    re.VERBOSE,
)
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "eet": 2, "eest": 3}
_ZONES |= {"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
_PART_OF_DAY = re.compile(r"0?[.,]\d+|0")
_NUMBER = r"(?:\d{1,6}(?:[.,]\d{0,20})?|[.,]\d{1,20})"
_LENGTH_AS_CLOCK = re.compile(
    r"(?:(\d{1,3}) days?,? )?(\d{1,4}):([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)?"
)
_LENGTH_IN_WORDS = re.compile(
    rf"(?:pt)?(?:({_NUMBER})\s*h(?:ours?|rs?)?\.?)?\s*(?:({_NUMBER})\s*(m|mins?|minutes?)?\.?)?"
)


def clock_time(text: str) -> tuple[int, int | None]:
    """Minutes after midnight, to the nearest, and the UTC offset in minutes if one is given."""
    if _PART_OF_DAY.fullmatch(text):  # how a spreadsheet stores a time
        return int(float(text.replace(",", ".")) * DAY + 0.5), None
    lower = text.lower()
    found = _matched(_CLOCK, {"noon": "12:00", "midnight": "0:00"}.get(lower, lower))
    # A bare 7 may be 07:00 or 00:07, and 7.50 may be ten to eight or half past seven.
    if found and (found["minute"] or found["half"]) and not re.fullmatch(r"\d\.\d+", text):
        hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
        fits = minute < 60 and second <= 60 and not (found["half"] and hour > 12)
        if found["half"]:
            hour = hour % 12 + 12 * (found["half"] == "p")
        if fits and hour * HOUR + minute <= DAY:
            return hour * HOUR + minute + (second >= 30), _offset(found)
    raise CellError("has no time of day that can be read. Write the time as 19:05 or 7:05 PM.")


def _matched(pattern: re.Pattern[str], text: str) -> re.Match[str] | None:
    return pattern.fullmatch(text) if len(text) <= MAX_TIME_TEXT else None


def _offset(found: re.Match[str]) -> int | None:
    if found["sign"]:
        size = int(found["hours"]) * HOUR + int(found["minutes"] or 0)
        return size if found["sign"] == "+" else -size
    if found["zone"] and found["zone"] not in _ZONES:
        raise CellError("ends in no known time zone. Write an offset such as +01:00, or none.")
    return _ZONES[found["zone"]] * HOUR if found["zone"] else None


def plain_number(text: str) -> float | None:
    """The cell's number, with a decimal point or comma, if that is all it holds."""
    is_number = re.fullmatch(rf"{_NUMBER}(?:[eE][-+]?0?[0-6])?", text)
    return float(text.replace(",", ".")) if is_number else None


def length(text: str, unit: int = HOUR) -> int:
    """A length of time in minutes. A plain number counts `unit` minutes each."""
    if (number := plain_number(text)) is not None:
        return round(number * unit)
    if found := _LENGTH_AS_CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (int(part or 0) for part in found.groups())
        return days * DAY + hours * HOUR + minutes + (seconds >= 30)
    if (found := _matched(_LENGTH_IN_WORDS, text.lower())) and (found[1] or found[3]):
        in_hours, in_minutes = (plain_number(found[group] or "0") or 0 for group in (1, 2))
        return round(in_hours * HOUR + in_minutes)
    raise CellError("is not a length of time. Write it as 6:30, 6.5 h or 390 min.")
