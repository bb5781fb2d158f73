"""The columns of lengths, and the unit of their plain numbers."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from statistics import median

import numpy as np

from cwenv.support.clock import DAY, HOUR, duration
from cwenv.support.errors import InputError
from cwenv.tables.apply.moments import MISSING, Flags, Minutes, read_moments, timing_of
from cwenv.tables.apply.spans import ROUNDING, is_hollow, read_lengths
from cwenv.tables.cells.clocks import is_midnight
from cwenv.tables.cells.dates import split_date
from cwenv.tables.cells.lengths import HHMM, UNITS, length, plain_number
from cwenv.tables.columns import Findings
from cwenv.tables.infer.draft import Draft
from cwenv.tables.infer.time_headers import LENGTH, delay_unit, recognise, time_field

_LONGEST_USUAL = 16 * HOUR
_SHORTEST_OFFERED = 15  # minutes
_SAMPLE = 300
_PLAIN_UNITS = ("hours", "minutes", "seconds", "days")


def take_lengths(draft: Draft, units: Mapping[str, str], field: str) -> None:
    """`units` has each candidate's, the likeliest first. Hours and minutes may be one length."""
    names = list(units)
    hours, minutes = (next((n for n in names if units[n] == u), "") for u in _PLAIN_UNITS[:2])
    if hours and minutes and names[0] in (hours, minutes):
        names.remove(minutes)
        is_whole = all(re.fullmatch(r"\d\d?(\.0+)?", text) for text in draft.values(hours, minutes))
        if is_whole and (_values(draft, minutes, "minutes") < HOUR).all():
            draft.copy(minutes, f"{field}_minutes", "minutes under 60, beside whole hours")
        else:
            names.insert(field == "van_time", minutes)
    for name, suffix in zip(names, ("", "_2", "_3"), strict=False):
        draft.copy(name, field + suffix, "its header names a length of time")
        if name in draft.chosen and units[name]:
            draft.choose(field + suffix, units[name], "named with --column")


def choose_units(draft: Draft, words: tuple[str, str]) -> None:
    for name in draft.cells.keys() & {"departure_delay", "arrival_delay"}:
        draft.choose(
            name, delay_unit(draft.headers[name]), "minutes, unless its header says otherwise"
        )
    for prefix in ("", "actual_"):
        names = [
            n for suffix in ("", "_2", "_3") if (n := f"{prefix}duration{suffix}") in draft.cells
        ]
        if not names:
            continue
        sample, spans, hollow = _spans(draft, prefix + words[0], prefix + words[1])
        for name in filter(draft.is_open, names):
            field = time_field(recognise(draft.headers[name]) or "")
            stated = field.part if field and field.base == LENGTH else ""
            if name != names[0] and not len(spans):
                sample = draft
                spans = _values(draft, names[0], draft.format(names[0]))
                hollow = spans == MISSING
            if hollow.all():
                # What happened is read only in a recorded run, which will refuse it then.
                with suppress(*[InputError] * bool(prefix)):
                    choose_unit(draft, name, stated)
            else:
                _choose_fitting(
                    draft,
                    name,
                    stated,
                    sample.select(np.flatnonzero(~hollow).tolist()),
                    spans[~hollow],
                )
        if not prefix and timing_of(draft, words[1]):
            agree = _misses(read_lengths(sample, "duration", strict=False), spans) == 0
            # A log may truly end at midnight, with breaks left out of its hours.
            is_unused = len(spans) > 1 and hollow.all() and not agree.any()
            is_trusted = len(spans) > 0 and agree[~hollow].sum() >= 0.9 * (~hollow).sum()
            if words[0] == "departure" and len(spans) > 1 and not (is_trusted or agree.any()):
                _refuse_filler(draft, sample)
            if is_trusted if words[0] == "departure" else is_unused:
                why = "an end of 00:00 that the length belies only fills the place"
                draft.choose("lengths", "replace midnights", why)


def _refuse_filler(draft: Draft, sample: Draft) -> None:
    """One time in every row, which no length bears out, is not the train's."""
    names = [name for name in ("departure", "arrival") if name in draft.cells]
    same = [n for n in names if len({split_date(cell)[1] for cell in sample.cells[n]}) == 1]
    is_filler = same == ["arrival"] or (
        same == ["departure"] and is_midnight(split_date(sample.cells["departure"][0])[1])
    )
    if is_filler and draft.is_open("lengths"):
        use = f"To use the length, give {draft.option('duration', 'duration')}. " * (
            same == ["arrival"]
        )
        raise draft.error(
            f"{draft.named(*same)} has one time in every row, and {draft.named('duration')} never "
            f"agrees with it. {use}To use the times, give --column duration=."
        )


def _spans(draft: Draft, start: str, end: str) -> tuple[Draft, Minutes, Flags]:
    """Some rows, the minutes that their clocks move on, and which ends may only fill the place."""
    timings = [timing for name in (start, end) if (timing := timing_of(draft, name))]
    columns = [draft.cells[timing.main][:_SAMPLE] for timing in timings]
    rows = [
        i
        for i, row in enumerate(zip(*columns, strict=True))
        if all(re.search(r"\d", c) for c in row)
    ]
    sample = replace(draft.select(rows), findings=Findings())
    try:
        starts, ends = (read_moments(sample, timing).time for timing in timings)
    except ValueError:  # there is no end, or a row is faulty and will be refused
        return sample.select([]), np.zeros(0, np.int64), np.zeros(0, np.bool_)
    return sample, (ends - starts) % DAY, is_hollow(starts, ends)


def _values(draft: Draft, name: str, unit: str) -> Minutes:
    trial = replace(draft, layout=replace(draft.layout, formats={name: unit}))
    return read_lengths(trial, name, strict=False)


def _misses(stated: Minutes, spans: Minutes) -> Minutes:
    """How far each length is out. It may tell whole days that the clocks do not."""
    fits = ((stated - spans + ROUNDING) % DAY <= 2 * ROUNDING) & (stated > 0) & (stated < 7 * DAY)
    return np.where(fits, 0, np.abs(stated - spans).clip(0, DAY))


def _choose_fitting(draft: Draft, name: str, stated: str, sample: Draft, spans: Minutes) -> None:
    """The unit in which a length best fits the times beside it."""
    units = {"": (*_PLAIN_UNITS, "hhmm"), "hours": ("hours", "hhmm")}.get(stated, (stated,))
    values = {unit: _values(sample, name, unit) for unit in units}
    # 14 beside times 2 h apart is nearer as minutes, but it is hours that it means.
    least = np.minimum(spans // 2, HOUR)
    unit = min(units, key=lambda u: ((values[u] < least).all(), _misses(values[u], spans).sum()))
    texts = draft.values(name)
    if unit == "hours" and len(texts) > 3 and not (_values(draft, name, unit).clip(0) % HOUR).any():
        unit = "whole hours"
    draft.choose(name, unit, "its header says so" if unit == stated else "it fits the times best")


def choose_unit(draft: Draft, name: str, stated: str, can_choose: bool = True) -> None:
    """The unit of a column's plain numbers: the header's, or else the only one that is sane."""
    numbers = {text: number for text in draft.values(name) if (number := plain_number(text))}
    if stated not in ("", "hours") or (stated and not numbers):
        draft.choose(name, stated, "its header says so")
    if not numbers or not draft.is_open(name):
        return
    usual = median(numbers.values())
    fits_hhmm = all(HHMM.fullmatch(text) and int(text[-2:].strip(".,")) < 60 for text in numbers)
    whole = fits_hhmm and all(text.isdigit() for text in numbers)
    if whole and any(len(text) == 4 and text[0] == "0" for text in numbers):
        draft.choose(name, "hhmm", "its numbers have a zero before them")
        return
    # Decimal hours would have some figures past .59.
    is_dotted = fits_hhmm and all(re.fullmatch(r"\d+[.,]\d\d", text) for text in numbers)
    is_dotted &= any(text[-2:] not in ("00", "25", "50") for text in numbers)
    is_dotted &= draft.format("figures") == "hours and minutes" or len(numbers) > 5
    if stated and usual < 100 and not is_dotted:
        draft.choose(name, stated, "its header says so")
        return
    sane = [u for u in _PLAIN_UNITS if not stated and HOUR <= usual * UNITS[u] <= _LONGEST_USUAL]
    if is_dotted or (whole and 100 <= usual <= 1600):
        sane = ["hhmm", *([] if is_dotted else sane)]
    example = next(iter(numbers))
    units = sane if len(sane) > 1 else ["hours", "minutes", *["hhmm"] * fits_hhmm]
    units = [unit for unit in units if length(example, unit) >= _SHORTEST_OFFERED] or units
    mend = " or ".join(f"{draft.option(u, name)} for {duration(length(example, u))}" for u in units)
    mend = mend if can_choose else "the times as 6:30, 6.5 h or 390 min"
    if len(sane) != 1:
        where = draft.where(draft.cells[name].index(example))
        raise InputError(
            f"{where}: {example!r} under {draft.named(name)} has no clear unit. Give {mend}."
        )
    doubt = (
        f"{draft.named(name)} names no clear unit and was read as {sane[0]}, so {example!r} is "
        f"{duration(length(example, sane[0]))}. To settle it, give {mend}."
    )
    draft.choose(name, sane[0], "no other unit gives lengths of 1 to 16 h", doubt)
