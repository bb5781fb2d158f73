"""Times of day, as people write them."""

import re
from collections.abc import Collection
from enum import Enum
from typing import NamedTuple

from cwenv.support.clock import DAY, HOUR, WEEKDAYS
from cwenv.tables.cells.text import MAX_TIME_TEXT, CellError
from cwenv.tables.cells.zones import fixed_offset

_CLOCK = re.compile(
    r"""(?P<hour>\d{1,2}?|1\d\d(?=:))
    (?: (?P<mark>[:.h])? (?P<minute>\d\d) (?: [:.]? (?P<second>\d\d) (?:[.,]\d+)? )? )?
    \s* (?: (?P<half>[ap]) \.? \s? (?:m\.?)? | h | hrs | uhr )?
    \s* (?P<zone>z|[a-z]{3,4}|[ecmp]t)?
    \s* (?P<offset> [-+−] [01]?\d (?: :? [0-5]\d )? )?
    (?: \[ [\w/+-]+ \] )?""",
    re.VERBOSE,
)
_DAYS_AFTER = re.compile(
    r"""(?<!utc)(?<!gmt) \s* [(\[]? \s* (?: (?:d|day\s?)? ([-+−]) \s? (\d) \s? (?:d|days?)?
    | next\s?day | nd ) [)\]]? $""",
    re.VERBOSE,
)
_DAYS_BEFORE = re.compile(r"(?:\+(\d)\s+|\+?(\d)(?:\s?d(?:ays?)?,?\s*|\.(?=\d\d:\d\d)))(?=\d)")
_WEEKDAY = re.compile(r"\(?\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b\.?,?\)?")
_SUPERSCRIPTS = str.maketrans("⁺⁻¹²³", "+-123")
_DECIMAL = re.compile(r"(\d{1,2})?[.,](\d+)")
_LATEST = 7 * DAY
_LATEST_IN_FIGURES = 2 * DAY  # 2510 is a time, but 7300 is a slip


class Figures(Enum):
    """What a bare number means in a column of times."""

    PART_OF_DAY = "parts of a day"  # 0.75 is 18:00, as a spreadsheet stores it
    DOTTED = "hours and minutes"  # 18.30 is 18:30, and 0.45 is 00:45
    DECIMAL = "decimal hours"  # 18.75 is 18:45
    COMPACT = "hhmm"  # 1830 is 18:30, and 45 is 00:45
    UNKNOWN = "none"  # a bare 7 may be 07:00 or 00:07, and 7.5 may be 07:50 or 07:30


class Time(NamedTuple):
    minute: int  # after the midnight of the row's date, so 25:10 and 01:10+1 are both 1,510
    says_day: bool = False  # whether it tells which day it is on, as those two do
    zone: str = ""
    weekday: int | None = None


def clock_time(text: str, figures: Figures = Figures.UNKNOWN, dated: bool = True) -> Time:
    """To the nearest minute. After a date, +1 is an offset from UTC; with none it is a day."""
    if len(text) > MAX_TIME_TEXT:
        raise _unreadable()
    if time := _bare_number(text, figures):
        return time
    rest = text.lower().translate(_SUPERSCRIPTS)
    days = None
    weekday = None
    if found := _WEEKDAY.search(rest):
        weekday = WEEKDAYS.index(found[1].title())
        rest = _WEEKDAY.sub("", rest).strip()
    if not dated and (found := _DAYS_AFTER.search(rest)):
        days = int(found[2] or 1) * (-1 if found[1] in ("-", "−") else 1)
        rest = rest[: found.start()]
    elif not dated and (found := _DAYS_BEFORE.match(rest)):
        days = int(found[1] or found[2])
        rest = rest[found.end() :]
    time = (days is not None and _bare_number(rest, figures)) or _clock(rest)
    return Time(time.minute + (days or 0) * DAY, time.says_day or bool(days), time.zone, weekday)


def _clock(text: str) -> Time:
    found = _CLOCK.fullmatch({"noon": "12:00", "midnight": "0:00"}.get(text, text))
    if not found or not (found["minute"] or found["half"]):
        raise _unreadable()
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if minute >= 60 or second > 60 or (found["half"] and hour > 12):
        raise _unreadable()
    if found["half"]:
        hour = hour % 12 + 12 * (found["half"] == "p")
    total = hour * HOUR + minute
    if total >= (_LATEST if found["mark"] == ":" else _LATEST_IN_FIGURES):
        raise _unreadable()
    if zone := found["offset"] or found["zone"] or "":
        fixed_offset(zone)  # refuses one that is not known
    return Time(total + (second >= 30), total >= DAY, zone)


def _bare_number(text: str, figures: Figures) -> Time | None:
    if text == "0":
        return Time(0)
    if text.isascii() and text.isdigit() and len(text) <= 2:
        if figures is Figures.COMPACT:
            return _clock(text.zfill(4))
        if figures in (Figures.DOTTED, Figures.DECIMAL):
            return _clock(f"{text}:00")
        return Time(DAY, True) if text == "1" and figures is Figures.PART_OF_DAY else None
    if not (found := _DECIMAL.fullmatch(text)):
        return None
    whole = int(found[1] or 0)
    if figures is Figures.DOTTED and len(found[2]) <= 2:
        return _clock(f"{whole}.{found[2].ljust(2, '0')}")
    number = float(f"{whole}.{found[2]}")
    if figures is Figures.DECIMAL and number * HOUR < _LATEST_IN_FIGURES:
        return Time(round(number * HOUR), number >= 24)
    if whole == 0 or (figures is Figures.PART_OF_DAY and whole < 7):
        return Time(int(number * DAY + 0.5), whole > 0)
    if len(found[1]) == len(found[2]) == 2:
        return _clock(f"{whole}.{found[2]}")
    raise _unreadable()


def _unreadable() -> CellError:
    return CellError("has no time of day that can be read. Write the time as 19:05 or 7:05 PM.")


def figures_of(texts: Collection[str]) -> tuple[Figures, str]:
    """What bare numbers mean among all these times, and one that could be read another way."""
    decimals = {text: found for text in texts if (found := _DECIMAL.fullmatch(text))}
    if not decimals:
        whole = [text for text in texts if text.isascii() and text.isdigit()]
        short = [text for text in whole if len(text) <= 2 and text != "0"]
        if any(3 <= len(text) <= 4 for text in whole):
            return Figures.COMPACT, min(short, default="")
        return Figures.UNKNOWN, ""
    hours = {text: int(found[1] or 0) for text, found in decimals.items()}
    tails = {text: found[2].ljust(2, "0") for text, found in decimals.items()}
    long = [text for text, tail in tails.items() if len(tail) > 2]
    past_59 = [text for text, tail in tails.items() if tail[0] > "5"]
    quarters = all(tail.rstrip("0") in ("", "25", "5", "75") for tail in tails.values())
    if max(hours.values()) < 3 and long:
        return Figures.PART_OF_DAY, ""
    if max(hours.values()) == 0 and (quarters or past_59):
        return Figures.PART_OF_DAY, min(decimals)
    if 5 * len({*long, *past_59}) > len(decimals) or (quarters and past_59):
        return Figures.DECIMAL, min(long or past_59)
    # A spreadsheet drops the last zero of 7.30.
    cut = [text for text, found in decimals.items() if len(found[2]) == 1]
    if quarters and cut:
        return Figures.UNKNOWN, ""
    doubtful = [text for text in decimals if quarters and tails[text] != "00"]
    if max(hours.values()) == 0:
        doubtful = list(decimals)
    return Figures.DOTTED, min(cut or doubtful, default="")


def same_time(one: str, other: str) -> bool:
    try:
        return (clock_time(one).minute - clock_time(other, dated=False).minute) % DAY == 0
    except CellError:
        return False


def is_midnight(text: str) -> bool:
    """Whether what follows a date is nothing, or the midnight that programs put for nothing."""
    return bool(re.fullmatch(r"[0:., ]*(z|\+00:?00)?|12:00(:00)?\s?am", text[:30].lower()))
