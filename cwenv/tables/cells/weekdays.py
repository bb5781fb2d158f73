"""Days of the week, as timetables and rosters write them. Monday is 0."""

import re
from collections.abc import Iterable, Sequence

from cwenv.support.clock import WEEKDAYS
from cwenv.tables.cells.text import CellError, header_key

EVERY_DAY = frozenset(range(7))
DAY_FORMATS = (
    "from Monday",
    "from Sunday",
    "flags from Monday",
    "flags from Sunday",
    "in the time",
)
WEEKS_FROM = tuple(f"weeks from {day}" for day in WEEKDAYS)
DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_BY_NAME = {name[:size]: day for day, name in enumerate(DAY_NAMES) for size in range(2, 10)}
_BY_NAME |= {f"{name}s": day for day, name in enumerate(DAY_NAMES)} | {"weds": 2}
_LETTERS = {"m": 0, "t": 1, "w": 2, "r": 3, "f": 4, "s": 5, "u": 6}
_GROUPS = {
    **dict.fromkeys(("daily", "everyday", "all", "alldays", "dly", "7days"), EVERY_DAY),
    **dict.fromkeys(("weekdays", "weekday", "workdays"), frozenset(range(5))),
    **dict.fromkeys(("weekends", "weekend"), frozenset((5, 6))),
}
_EXCEPT = re.compile(r"\b(?:except|excepting|excluding|excl|exc|ex|but not|but|not)\b\.?|^x(?=\d)")
_RUN_TOGETHER = re.compile(r"mon?|tue?|wed?|thu?|fri?|sat?|sun?|[mtwrfsu]")
_NO_DAY = "-._*·x0 "


def weekday_of(header: str) -> int | None:
    """The weekday that a header or a word names."""
    return _BY_NAME.get(header_key(header))


def heads_a_weekday(header: str) -> bool:
    return weekday_of(header) is not None or header.strip().lower() in _LETTERS


def weekdays_across(headers: Sequence[str]) -> list[int]:
    """The weekdays of a row of such headers. Their order tells the two Ts and the two Ss apart."""
    words = [header.strip().lower() for header in headers]
    days: list[int] = []
    for place, word in enumerate(words):
        day = _LETTERS[word] if word in _LETTERS else one_weekday(word)
        if word == "t" and days[-1:] == [2]:
            day = 3
        elif word == "s" and (days[-1:] == [5] or words[place + 1 : place + 2] == ["m"]):
            day = 6
        days.append(day)
    return days


def one_weekday(text: str) -> int:
    if (day := weekday_of(text)) is None:
        raise CellError("is not a day of the week. Write it as Mon.")
    return day


def in_figures(text: str) -> bool:
    """Whether the days rest on a convention about which day comes first."""
    return bool(re.fullmatch(r"[\W\d_x]*\d[\W\d_x]*|[yn]{7}", text.lower()))


def begins_on_sunday(header: str) -> bool:
    """Whether a header says so, as 'SMTWTFS', 'Days (Sun-Sat)' and 'Days (1 = Sun)' do."""
    return bool(re.search("smtwtfs|sun(day)?(to)?sat|1sun", header_key(header)))


def running_days(text: str, form: str) -> frozenset[int]:
    """The days of a cell in one of DAY_FORMATS."""
    if form == "in the time":
        if (day := weekday_in(text)) is None:
            raise CellError("has no weekday, though other rows have. Write it as Mon 19:05.")
        return frozenset([day])
    if form.startswith("flags") and re.fullmatch("[01]+", text):
        text = text.zfill(7)  # a spreadsheet takes 0010100 for a number, and saves it as 10100
    by_place = in_figures(text) or re.fullmatch("(?i)[x.-]{7}", text)
    return frozenset((day - bool(by_place and "Sunday" in form)) % 7 for day in weekdays(text))


def weekday_in(text: str) -> int | None:
    found = (weekday_of(word) for word in re.findall("[A-Za-z]{3,}", text[:80]))
    return next((day for day in found if day is not None), None)


def weekdays(text: str) -> frozenset[int]:
    """The days of 'Mon-Fri', 'MWF', 'daily except Sun', '1.3.5..', '1111100' and the like."""
    days = _weekdays(text.lower().strip()) if len(text) <= 100 else None
    if days is None:
        raise CellError("is not days of the week. Write them as Mon-Fri, Mon Wed Fri, or Daily.")
    return frozenset(days)


def _weekdays(text: str) -> Iterable[int] | None:
    if len(halves := _EXCEPT.split(text, maxsplit=1)) == 2:
        kept = _weekdays(halves[0].strip(" ,(") or "daily")
        dropped = _weekdays(halves[1].strip(" )"))
        return None if kept is None or dropped is None else set(kept) - set(dropped)
    if (by_place := _by_place(text)) is not None:
        return by_place
    text = re.sub(
        r"\s*(?:[-–—]|\b(?:to|thru|through)\b)\s*", "-", text.replace("every day", "daily")
    )
    days: set[int] = set()
    words = [w for w in re.split(r"[\s,;/&+|._*]+", text) if w not in ("", "and", "only", "every")]
    if len(words) > 1 and all(word in _LETTERS for word in words):
        words = ["".join(words)]
    for word in words:
        found = _word(word.strip("-"))
        if found is None:
            return None
        days.update(found)
    return days or None


def _by_place(text: str) -> list[int] | None:
    """Seven signs, one for each day."""
    if len(text) != 7:
        return None
    if re.fullmatch("[01]+|[yn]+|[x.-]+", text):
        return [day for day, sign in enumerate(text) if sign in "1yx"]
    for letters, first in (("mtwtfss", 0), ("mtwrfsu", 0), ("1234567", 0), ("smtwtfs", 6)):
        if all(sign in (letter, *_NO_DAY) for sign, letter in zip(text, letters, strict=True)):
            return [(first + at) % 7 for at, sign in enumerate(text) if sign not in _NO_DAY]
    return None


def _word(word: str) -> Iterable[int] | None:
    if word in _GROUPS:
        return _GROUPS[word]
    ends = [_one(part) for part in word.split("-")]
    if None not in ends:
        days = [day for day in ends if day is not None]
        if len(days) == 2:
            return [(days[0] + step) % 7 for step in range((days[1] - days[0]) % 7 + 1)]
        return days
    if re.fullmatch("0?1?2?3?4?5?6?7?", word):
        return [(int(figure) - 1) % 7 for figure in word]
    # British timetables end the days with O for only, or X for excepted.
    if (named := _run_together(word)) is None and word[-1:] in ("o", "x"):
        named = _run_together(word[:-1])
        return EVERY_DAY - set(named) if named and word[-1] == "x" else named
    return named


def _one(word: str) -> int | None:
    if re.fullmatch("[0-7]", word):
        return (int(word) - 1) % 7
    return _BY_NAME.get(word, _LETTERS[word] if word in ("m", "w", "r", "f") else None)


def _run_together(word: str) -> list[int] | None:
    """'MTWTF' or 'MoWeFr'. The days are in order, which tells the two Ts and the two Ss apart."""
    parts = _RUN_TOGETHER.findall(word)
    if "".join(parts) != word or word == "t":
        return None
    days: list[int] = []
    for place, part in enumerate(parts):
        day = _BY_NAME.get(part, _LETTERS.get(part, 0))
        if part == "s" and place == 0 and len(parts) > 1 and parts[1][0] != "s":
            day = 6
        elif part in "ts" and days and days[-1] >= day and days != [6]:
            day = {"t": 3, "s": 6}[part]
        if day in days:
            return None
        days.append(day)
    return days or None
