"""Lengths of time, as people write them."""

import re

from cwenv.support.clock import DAY, HOUR
from cwenv.tables.cells.text import MAX_TIME_TEXT, CellError, name_key

# The minutes to each 1 of a plain number. Under `hhmm`, 630 and 6.30 are both 6 h 30 min.
UNITS = {"hours": HOUR, "minutes": 1, "seconds": 1 / 60, "days": DAY, "hhmm": 0}
UNITS["whole hours"] = HOUR  # rounded, so they need not agree with the times to the minute

_NUMBER = r"(?:\d{1,6}(?:[.,]\d{0,20})?|[.,]\d{1,20})"
_AS_CLOCK = re.compile(
    r"(?:(\d{1,3})(?: ?d(?:ays?)?,? |\.))?(\d{1,4}):([0-5]\d)"
    r"(?::([0-5]\d)(?:\.\d+)?)?(?: ?h(?:rs?)?)?"
)
_IN_WORDS = re.compile(
    rf"(?:pt)?(?:({_NUMBER})\s*h(?:ours?|rs?)?\.?)?\s*(?:({_NUMBER})\s*(m|mins?|minutes?)?\.?)?"
)
HHMM = re.compile(r"(\d{0,2}?)([0-5]?\d)|(\d{1,2})[.,]([0-5]\d?)")


def plain_number(text: str) -> float | None:
    """The cell's number, with a decimal point or comma, if that is all it holds."""
    is_number = re.fullmatch(rf"{_NUMBER}(?:[eE][-+]?0?[0-6])?", text)
    return float(text.replace(",", ".")) if is_number else None


def length(text: str, unit: str = "hours") -> int:
    """A length of time in minutes. `unit` is that of a plain number."""
    text = text if text.isascii() else name_key(text)
    text = text.removeprefix("every ").removeprefix("Every ")
    if (number := plain_number(text)) is not None:
        if number and not unit:
            raise CellError("has no clear unit. Write it as 6:30, 6.5 h or 390 min.")
        return _hhmm(text) if unit == "hhmm" else round(number * UNITS.get(unit, 0))
    if found := _AS_CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (int(part or 0) for part in found.groups())
        return days * DAY + hours * HOUR + minutes + (seconds >= 30)
    found = _IN_WORDS.fullmatch(text.lower()) if len(text) <= MAX_TIME_TEXT else None
    if found and (found[1] or found[3]):
        in_hours, in_minutes = (plain_number(found[group] or "0") or 0 for group in (1, 2))
        return round(in_hours * HOUR + in_minutes)
    raise CellError("is not a length of time. Write it as 6:30, 6.5 h or 390 min.")


def _hhmm(text: str) -> int:
    found = HHMM.fullmatch(text)
    if not found or (len(text) > 2 and len(found[2] or "00") < 2):
        raise CellError("is not hours and minutes. Write it as 0630 or 6:30.")
    if found[3]:
        return int(found[3]) * HOUR + int(found[4].ljust(2, "0"))
    return int(found[1] or 0) * HOUR + int(found[2])
