"""Rows that stand for a train every so often, until a last one or for a number of them."""

import re

from cwenv.tables.cells.text import header_key
from cwenv.tables.infer.days import time_fields
from cwenv.tables.infer.draft import Draft, base_of
from cwenv.tables.infer.lengths import choose_unit
from cwenv.tables.infer.time_headers import EITHER, END, LENGTH

_SPACING = re.compile(
    r"(?i)(?:every )?(?:\d+:\d\d|[\d.,]+ ?(?:h|hrs?|hours?|m|mins?|minutes)|(\d+))"
)
_UNITS = {"seconds": "sec(ond)?s?$", "minutes": "min", "hours": "(h|hrs?|hours)$"}


def choose_headways(draft: Draft) -> None:
    # Under 'Frequency', a bare number is days of the week unless there is a last departure.
    found = (_SPACING.fullmatch(text) for text in draft.values("days"))
    if any(spacing and (draft.has("last_departure") or not spacing[1]) for spacing in found):
        draft.move("days", "headway", "it holds the time between trains")
    limits = list(filter(draft.has, ("last_departure", "trains")))
    if "headway" not in draft.cells:
        if limits:
            mend = "If a row stands for several trains, add a column 'headway'."
            draft.note(f"did not use {draft.named(*limits)}, so each row is one train. {mend}")
        draft.drop("last_departure", "trains")
    elif any(re.fullmatch(r"\d\d?:?\d\d", text) for text in draft.values("valid_to")):
        draft.move("valid_to", "last_departure", "it holds times of day")
    elif draft.has("headway") and not limits:
        times = time_fields(draft, "whole", "time", base=END)
        ends = [name for name in times if times[name].whose == EITHER]
        if ends and any(base_of(name) in (END, LENGTH) for name in draft.cells.keys() - ends):
            draft.note(f"beside a headway, {draft.named(ends[0])} was read as the last departure.")
            draft.move(ends[0], "last_departure", "beside a headway, it ends the row's trains")


def choose_headway_formats(draft: Draft) -> None:
    key = header_key(draft.headers["headway"])
    stated = next((unit for unit, sign in _UNITS.items() if re.search(sign, key)), "")
    texts = draft.values("headway")
    if texts and not stated and all(text.isdecimal() and int(text[:9]) > 24 for text in texts):
        doubt = f"{draft.named('headway')} names no unit, and was read as minutes."
        draft.choose("headway", "minutes", "as hours it would be over a day", doubt)
    choose_unit(draft, "headway", stated, can_choose=False)
    # GTFS, whose header this is, runs no train at the end time itself.
    until = "until before it" if key == "headwaysecs" else "to the last departure"
    draft.choose("headways", until, "so its header is usually meant")
