"""The layout of a roster."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import pairwise

from cwenv.support.errors import InputError
from cwenv.support.limits import MAX_TRIPS
from cwenv.tables.apply.day_windows import WINDOW_FIELDS
from cwenv.tables.apply.grid_dates import NO_YEAR, grid_dates
from cwenv.tables.cells import dates
from cwenv.tables.cells.text import name_key
from cwenv.tables.cells.weekdays import WEEKS_FROM, heads_a_weekday, weekdays_across
from cwenv.tables.cells.windows import as_pattern
from cwenv.tables.columns import Findings
from cwenv.tables.infer import people, usual, words
from cwenv.tables.infer.draft import Draft, base_of
from cwenv.tables.infer.headers import Kind
from cwenv.tables.infer.times import choose_figures
from cwenv.tables.layout import is_grid_day

_GRID = ("on_date", "on_weekday", "on_day")
_WEEK_NUMBER = re.compile(r"(?i)\b(?:week|wk|w)\s?\d\b|[\W_]*\d\W*$")
_LEAP_YEAR = date(2024, 7, 2)  # in which any day and month can be tried


def _grid_candidate(header: str) -> str | None:
    text = name_key(header)
    day = dates.split_date(text)[0]
    if (any(map(str.isdigit, day)) and dates.could_be_date(day)) or NO_YEAR.fullmatch(text):
        return "on_date"
    if heads_a_weekday(_WEEK_NUMBER.sub("", text)):
        return "on_weekday"
    return "on_day" if re.fullmatch(r"(?:day|d)?[ _]?\d{1,3}", text) else None


def _choose_columns(draft: Draft) -> None:
    people.choose_engineer(draft)
    grid = sorted((n for n in draft.cells if base_of(n) in _GRID), key=draft.places.__getitem__)
    if grid and not all(map(as_pattern, draft.cells.get("days", [""]))):
        if unused := list(filter(draft.has, ("days", "days_off"))):
            draft.note(f"read the days from the grid, not from {draft.named(*unused)}.")
        draft.drop("days", "days_off")
        _choose_grid(draft, grid)
    elif draft.has("days_off") and not draft.has("days"):
        draft.drop("days")
    elif "days" in draft.cells:
        if unused := list(filter(draft.has, (*grid, "days_off"))):
            draft.note(f"read the days from {draft.named('days')}, not {draft.named(*unused[:7])}.")
        draft.drop("days_off", *grid)
    else:
        draft.drop("days_off")
        if "first_day" in draft.cells and len(set(draft.cells["engineer"])) < len(draft):
            draft.move("first_day", "date", "each engineer has a row for each date")
    take_whole_windows(draft)


def take_whole_windows(draft: Draft) -> None:
    if any(re.search(r"\w\s*[-–—]\s*\d", text) for text in draft.values("window_hours")):
        draft.move("window_hours", "window", "it holds whole windows")


def _choose_grid(draft: Draft, grid: list[str]) -> None:
    base = max(_GRID, key=[base_of(name) for name in grid].count)
    if unused := [name for name in grid if base_of(name) != base and draft.has(name)]:
        draft.note(f"did not use {draft.named(*unused[:7])}.")
    names = [name for name in grid if base_of(name) == base]
    if base == "on_date":
        draft.choose("grid", "dates", "its headers are dates")
        draft.drop("first_day")
        return
    if base == "on_weekday":  # those that come again are of a further week
        days = weekdays_across([_WEEK_NUMBER.sub("", draft.headers[name]) for name in names])
        places = [(day - days[0]) % 7 for day in days]
        for at, (before, day) in enumerate(pairwise(days), 1) if len(set(days)) < len(days) else ():
            places[at] = places[at - 1] + ((day - before) % 7 or 7)
        draft.choose("grid", WEEKS_FROM[days[0]], "its headers are weekdays")
    else:
        numbers = [int(re.sub(r"\D", "", draft.headers[name])) for name in names]
        if len(set(numbers)) < len(numbers):
            raise draft.error("the grid's days repeat. Give each day one column.")
        places = [number - min(numbers) for number in numbers]
        draft.choose("grid", "numbered days", "its headers are numbers")
    for name, place in zip(names, places, strict=True):
        draft.copy(name, f"day_{place + 1}", "a day of the grid")


def _choose_formats(draft: Draft) -> None:
    people.explain_open_lines(draft)
    if draft.format("grid") == "dates":
        names = [name for name in draft.cells if base_of(name) == "on_date"]
        for number, name in enumerate(names, 1):
            draft.copy(name, f"day_{number}", "its header is a date")
        _choose_header_order(draft, names)
    elif any(map(is_grid_day, draft.cells)):
        draft.choose("grid", "numbered days", "the layout numbers them")
    draft.choose_date_order("first_day", "date")
    explain_windows(draft)
    if draft.format("grid"):
        _explain_grid(draft)
    # With a row for each date, a status is the day's and not the engineer's.
    known = words.DAYS if "date" in draft.cells else words.SERVICE_STATUS
    draft.explain("status", draft.raw_values("status"), partial(words.meaning, known))


def explain_windows(draft: Draft) -> None:
    if clocks := list(filter(draft.has, ("window_start", "window_end"))):
        choose_figures(draft, clocks, on_the_hour=True)
    for name in filter(draft.has, WINDOW_FIELDS):
        worded = [text for text in draft.raw_values(name) if text >= "A"]
        off = [text for text in worded if words.meaning(words.DAYS, text) == "off"]
        draft.explain(name, off, lambda text: "off")


def _choose_header_order(draft: Draft, names: list[str]) -> None:
    """Of the orders of day and month, the right one keeps the dates close together."""
    readings: dict[tuple[date, ...], str] = {}
    for order in dates.DATE_ORDERS if draft.is_open("dates") and names else ():
        with suppress(InputError):
            days = grid_dates(replace(draft, findings=Findings()), names, order, _LEAP_YEAR)
            readings.setdefault(tuple(days), order)
    spans = sorted((max(days) - min(days), order) for days, order in readings.items())
    if len(spans) > 1 and spans[0][0] == spans[1][0]:
        options = " or ".join(f"--date-order {o} for {d[0]:%d %B}" for d, o in readings.items())
        raise draft.error(f"the header {draft.named(names[0])} is ambiguous. Give {options}.")
    if len(spans) > 1 or (spans and not re.match(r"\d{4}", draft.headers[names[0]])):
        draft.choose("dates", spans[0][1], "it keeps the grid's dates together")


def _explain_grid(draft: Draft) -> None:
    """An X is a day on among blanks, and a day off among days on."""
    texts = draft.raw_values(*filter(is_grid_day, draft.cells))
    # One that begins with a figure may be a window, which needs no word.
    meant = {t: words.meaning(words.DAYS, t) or ("" if t >= "A" else None) for t in texts}
    # F and T, or N beside a word for a day off, are likelier to be shifts than a yes or a no.
    letters = {text.lower() for text in texts}
    codes = {"f", "t"} if len(letters & {"f", "t"}) == 1 else set()
    codes |= {"n"} if letters & {"o", "off", "rd", "rest"} else set()
    meant |= {text: "" for text in texts if text.lower() in codes}
    crosses = [text for text in texts if text.lower() == "x"]
    others = (word for text, word in meant.items() if text not in crosses)
    cross = "off" if any(word in ("on", None) for word in others) else "on"
    meant |= dict.fromkeys(crosses, cross)
    given = dict(draft.layout.words.get("grid", {}))
    draft.explain("grid", texts, meant.get)
    if any(text not in given for text in crosses):
        draft.note(f"an X in the grid was read as a day {cross}.")
    kinds = {t: words.meaning(words.ABSENCE_KINDS, t) for t in texts if t not in given}
    if word := next((text for text in kinds if kinds[text] in ("leave", "sick")), ""):
        draft.note(f"{word!r} in the grid was read as a day off. For absence, give --absences.")


ROSTERS = Kind(
    "roster",
    "engineers",
    {
        **usual.PERSON,
        **usual.EMPLOYMENT,
        **usual.WINDOW,
        "first_day": "first_date start_date start_day from_date effective effective_date "
        "effective_from valid_from week_commencing week_starting week_of date",
        "days": "pattern day_pattern days_on_off work_days working_days days_on",
        "days_off": "rest_days off_days off rest_day day_off off_day",
        "changes": "",
    },
    needs=(people.WHO, ["home"], ["days", "days_off", "first_day", "date", "day_1", *_GRID]),
    max_rows=MAX_TRIPS,  # there may be a row for each engineer and date
    choose_columns=_choose_columns,
    choose_formats=_choose_formats,
    words={"craft": words.CRAFTS},
    other_fields=("date", "window", "planned_under"),
    recognise=_grid_candidate,
    repeated=_GRID,
    bearing="status|active|last|end date|valid|leave|vacation|time ?zone|cycle|craft",
    sheet="Roster",
)
