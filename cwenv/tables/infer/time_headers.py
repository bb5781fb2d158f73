"""The headers of times and lengths, which are put together from a few kinds of word.

Their fields have details. `departure:actual:duty:date` is the date on which the engineer really
reported, and `length:planned:train:hours` is a planned run time in hours.
"""

import re
from typing import NamedTuple

from cwenv.tables.cells.text import header_key, without_remark
from cwenv.tables.cells.zones import split_zone

START, END, LENGTH = "departure", "arrival", "length"
# Whether the header says that it is the plan, or what happened. --column makes a field NAMED.
PLANNED, ACTUAL, PLAIN, NAMED, NAMED_ACTUAL = "planned", "actual", "plain", "named", "named actual"
# Whose time it is: the engineer's, the train's, or not said.
DUTY, TRAIN, EITHER, RELIEVED = "duty", "train", "either", "relieved"

# The header 'Time on duty' has a field of its own, since only the other columns tell what it is.
TIME_ON_DUTY = f"{START}:{PLAIN}:{DUTY}:time:or length"

_FAMILIES = {
    PLANNED: "planned|plan|scheduled|schedule|sched|schd|sch|timetabled?|booked|wtt|rostered",
    ACTUAL: "actual|act|real|realized|realised|recorded|observed",
    PLAIN: "estimated|est|expected|forecast|projected|predicted|revised",
}
_MOMENTS = {
    (START, DUTY): "ondu?ty|dutyon|report(?:ing|ed|s)?(?:for(?:duty|work))?|showup|orderedfor"
    "|(?:sign|book|clock|punch|check|log|register)(?:ed|ing)?(?:on|in)(?:duty)?|calledfor"
    "|(?:(?:on)?duty|shift)from"
    "|(?:duty|shift|tour|work)(?:start|begin)(?:s|ed)?|(?:start|begin)(?:of)?(?:duty|shift|tour|work)",
    (END, DUTY): "offdu?ty|dutyoff|(?:final(?:ly)?)?(?:released?|tied?up)(?:fromduty)?"
    "|(?:sign|book|clock|punch|check|log|register)(?:ed|ing)?(?:off|out)(?:duty)?"
    "|(?:(?:on)?duty|shift)(?:to|until)"
    "|(?:duty|shift|tour|work)(?:end|finish)(?:s|ed)?|(?:end|finish)(?:of)?(?:duty|shift|tour|work)",
    (
        START,
        TRAIN,
    ): "firstdep(?:arture)?|firsttrain|dep|dept|dpt|depart(?:s|ed|ure|ing)?|leaves?|lv|etd",
    (END, TRAIN): "arr|arv|ar|arriv(?:e|es|ed|al|ing)|eta",
    (START, EITHER): "start(?:s|ed|ing)?|begins?|(?:from|origin|orig)(?=time|tz|zone)",
    (END, EITHER): "end(?:s|ed|ing)?|finish(?:ed)?|(?:to|destination|dest)(?=time|tz|zone)"
    "|(?:destination|dest)(?=date)",
    (END, RELIEVED): "relieved(?:fromduty)?|relief(?=time|at|date)|outlawed",
}
_PARTS = {
    "whole": "at|date(?:and)?time|timedate|timestamp|dt|dttm|ts",
    "time": "time|tm|hhmm|timehhmm",
    "date": "date",
    "day": "day|weekday|dow|dayofweek|dayno",
    "offset": "(?:days?)?offset|offsetdays?|plusdays?|days?plus|daychange|nextday|days",
    "zone": "tz|timezone|zone",
    "delay": "(?:delay|late|lateness)(?:in)?(?:min|mins|minutes|hours|hrs|secs?|seconds)?",
}
_UNITS = {
    "hours": "hours|hrs|hr|h|decimalhours",
    "minutes": "minutes|mins|min",
    "seconds": "seconds|secs|sec",
    "hhmm": "hhmm|hmm",
}
_LENGTHS = {
    DUTY: "totaltimeonduty|(?:hours|hrs|minutes)onduty|duty(?:time|length|duration)|ttod"
    "|(?:on)?duty(?=hours|hrs|min)|(?:hours|hrs|time)worked|hoursofservice|(?:tour|shift)length",
    TRAIN: "duration|length|elapsed(?:time)?|(?:run|running|travel|trip|transit|journey)"
    "(?:time|length|duration|(?=hours|hrs|min))|(?<=total)time",
}
# Short forms, and what they stand for. In a timetable 'in' and 'out' may mean the reverse.
_SHORT = {"std": "planneddep", "sta": "plannedarr", "atd": "actualdep", "ata": "actualarr"}
_SHORT |= dict.fromkeys(("nextday", "overnight", "arrivesnextday"), "arroffset")
_SHORT |= dict.fromkeys(("delay", "delaymin", "delayminutes", "minuteslate"), "depdelay")


def _any_of(words: dict[str, str] | dict[tuple[str, str], str]) -> str:
    return f"({'|'.join(words.values())})"


_FAMILY = _any_of(_FAMILIES) + "?"
_PART = _any_of(_PARTS)
# 'On time' is a mark, and to book on is to report.
_ON_OR_OFF = re.compile(
    f"(?!ontime|booked){_FAMILY}(date|time)?(?:(on|in|od(?=date|time))|off|out|tu(?=date|time))"
    f"(date|time)?{_FAMILY}"
)
_MOMENT_HEADER = re.compile(
    f"{_FAMILY}(?:{_PART}(?:of)?)?{_FAMILY}(?:train|crew|trip)?{_any_of(_MOMENTS)}?"
    f"{_FAMILY}{_PART}?{_FAMILY}"
)
_LENGTH_HEADER = re.compile(
    f"{_FAMILY}(?:total)??{_any_of(_LENGTHS)}?(?:in)??{_any_of(_UNITS)}?{_FAMILY}"
)


class TimeField(NamedTuple):
    base: str  # START, END or LENGTH
    family: str
    whose: str
    part: str  # for a length, its unit, or empty

    @property
    def name(self) -> str:
        return ":".join(self)


def time_field(name: str) -> TimeField | None:
    details = name.split(":")
    is_timed = len(details) >= 4 and details[0] in (START, END, LENGTH)
    return TimeField(*details[:4]) if is_timed else None


def recognise(header: str, in_log: bool = False) -> str | None:
    """The field of a header that names a time or a length."""
    # An offset from UTC is a zone, and no count of days.
    text = re.sub(r"(?i)(?:utc|gmt|tz|zone)[\W_]*offset", "zone", header)
    text = split_zone(text)[0]
    text = re.sub(r"\+\s*(?:1|n|d|days?)?(?=\W*$)|\bdays?\s*\+", " offset", text, flags=re.I)
    for key in dict.fromkeys((header_key(text), header_key(without_remark(text)))):
        key = _SHORT.get(key) or (_spelt_out(key) if in_log else key)
        if key in ("date", "time"):
            return key
        if key == "timeonduty":
            return TIME_ON_DUTY
        if key in ("offset", "dayoffset"):
            return "day_offset"
        if found := _moment(key) or _length(key):
            return found.name
    return None


def _spelt_out(key: str) -> str:
    """In a log, 'Actual off' is the actual time off duty, and 'Worked start' the actual start."""
    key = re.sub("^worked(?=start|end|finish|on$|off$)", ACTUAL, key)
    if not (found := _ON_OR_OFF.fullmatch(key)):
        return key
    family = found[1] or found[5] or ""
    part = "date" if "date" in (found[2], found[4]) else ""
    return family + ("onduty" if found[3] else "offduty") + part


def delay_unit(header: str) -> str:
    """Minutes, unless the header says otherwise."""
    if re.search("(delay|late|lateness)(in)?(h|hrs?|hours)$", header_key(header)):
        return "hours"
    return "seconds" if re.search(r"(?i)(secs?|seconds|[ (_]s)\W*$", header) else "minutes"


def is_estimate(header: str) -> bool:
    return bool(re.match(f"et[ad]|{_FAMILIES[PLAIN]}", header_key(header)))


def _moment(key: str) -> TimeField | None:
    if not (found := _MOMENT_HEADER.fullmatch(key)):
        return None
    family = found[1] or found[3] or found[5] or found[7]
    part = _meaning(found[2] or found[6] or "at", _PARTS)
    if found[4]:
        rest = key[found.start(4) :]
        base, whose = next(
            moment
            for moment, words in _MOMENTS.items()
            if re.match(f"(?:{words})(?={re.escape(key[found.end(4) :])}$)", rest)
        )
        return TimeField(base, _meaning(family, _FAMILIES) or PLAIN, whose, part)
    if family and (found[2] or found[6]) and part in ("date", "time"):  # 'Actual date'
        return TimeField(START, _meaning(family, _FAMILIES), EITHER, part)
    return None


def _length(key: str) -> TimeField | None:
    found = _LENGTH_HEADER.fullmatch(key)
    if not found or not (found[2] or len(found[3] or "") > 2) or key in ("min", "sec", "hhmm"):
        return None
    unit = _meaning(found[3], _UNITS)
    on_duty = bool(re.search("duty|ttod|worked|service|tour|shift", key))
    if not unit and (word := re.match("hours|hrs|minutes", found[2] or "")):
        unit = _meaning(word[0], _UNITS)
    family = _meaning(found[1] or found[4], _FAMILIES) or PLAIN
    return TimeField(LENGTH, family, DUTY if on_duty else TRAIN, unit)


def _meaning(word: str | None, meanings: dict[str, str]) -> str:
    return next((key for key, words in meanings.items() if word and re.fullmatch(words, word)), "")


def public_name(name: str, words: tuple[str, str] = (START, END), actual: str = "actual_") -> str:
    """What --column calls a field. `words` are the table's own for the two ends."""
    field = time_field(name)
    if field is None:
        return dict(zip((START, END), words, strict=True)).get(name, name)
    if field.base == LENGTH:
        return field.part or "duration"
    prefix = actual if field.family in (ACTUAL, NAMED_ACTUAL) else ""
    suffix = "" if field.part == "whole" else f"_{field.part}"
    return prefix + words[field.base == END] + suffix


def choices(words: tuple[str, str] = (START, END), actuals: bool = False) -> dict[str, str]:
    """The fields of times that --column can name."""
    families = (NAMED, NAMED_ACTUAL) if actuals else (NAMED,)
    fields = [
        TimeField(base, family, EITHER, part)
        for family in families
        for base in (START, END)
        for part in ("whole", "time", "date", "offset", "zone", *["delay"] * (family == NAMED))
    ]
    fields += [TimeField(LENGTH, NAMED, TRAIN, unit) for unit in ("", *_UNITS)]
    return {public_name(field.name, words): field.name for field in fields}
