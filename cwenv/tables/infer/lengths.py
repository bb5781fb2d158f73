"""The columns of lengths, and the unit of their plain numbers."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from statistics import median
from typing import NamedTuple

import numpy as np

from cwenv.support.clock import DAY, HOUR, duration
from cwenv.support.errors import InputError
from cwenv.tables.apply.moments import read_moments, timing_of
from cwenv.tables.apply.spans import ROUNDING, is_hollow, read_lengths
from cwenv.tables.cells.clocks import is_midnight
from cwenv.tables.cells.dates import split_date
from cwenv.tables.cells.lengths import HHMM, UNITS, length, plain_number
from cwenv.tables.columns import MISSING, Findings, Flags, Minutes
from cwenv.tables.infer.draft import Draft
from cwenv.tables.infer.time_headers import END, LENGTH, START, delay_unit, recognise, time_field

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


class _Sample(NamedTuple):
    """Some rows that have both their times."""

    rows: Draft
    spans: Minutes  # by which their clocks move on
    hollow: Flags  # whether the end may only fill the place


def choose_units(draft: Draft, words: tuple[str, str]) -> None:
    for name in draft.cells.keys() & {"departure_delay", "arrival_delay"}:
        draft.choose(name, delay_unit(draft.headers[name]), "minutes, unless its header says")
    if "duration" in draft.cells:
        sample = _sample(draft, *words)
        _choose_lengths(draft, "duration", sample)
        if len(sample.spans) and draft.is_open("lengths"):
            _choose_fillers(draft, sample, is_log=words[0] == "start")
    if "actual_duration" in draft.cells:
        with suppress(InputError):  # it is read only in a recorded run, which will refuse it then
            sample = _sample(draft, "actual_departure", "actual_arrival")
            _choose_lengths(draft, "actual_duration", sample)


def _choose_lengths(draft: Draft, first: str, sample: _Sample) -> None:
    """Each in the unit that fits the times, or else the first length."""
    for name in filter(draft.is_open, (first, f"{first}_2", f"{first}_3")):
        if name not in draft.cells:
            continue
        field = time_field(recognise(draft.headers[name]) or "")
        stated = field.part if field and field.base == LENGTH else ""
        if name != first and not len(sample.spans):
            lengths = _values(draft, first, draft.format(first))
            sample = _Sample(draft, lengths, lengths == MISSING)
        if true := np.flatnonzero(~sample.hollow).tolist():
            _choose_fitting(draft, name, stated, sample.rows.select(true), sample.spans[true])
        else:
            choose_unit(draft, name, stated)


def _choose_fillers(draft: Draft, sample: _Sample, is_log: bool) -> None:
    """A time that no length bears out may only fill the place."""
    agree = _misses(read_lengths(sample.rows, "duration", strict=False), sample.spans) == 0
    never = len(agree) > 1 and not agree.any()
    is_trusted = agree[~sample.hollow].sum() >= 0.9 * (~sample.hollow).sum()
    # A log may truly end at midnight, with breaks left out of its hours.
    if (never and sample.hollow.all()) if is_log else is_trusted:
        draft.choose("lengths", "replace midnights", "an end of 00:00 may only fill the place")
    elif never and not is_log:
        cells = sample.rows.cells
        starts, ends = ({split_date(c)[1] for c in cells.get(n, ())} for n in (START, END))
        is_start = len(starts) == 1 < len(ends) and is_midnight(min(starts))
        if is_start or len(ends) == 1 < len(starts):
            name = "arrival" if len(ends) == 1 else "departure"
            use = f"To use the length, give {draft.option('duration', 'duration')}. "
            raise draft.error(
                f"{draft.named(name)} has one time in every row, and {draft.named('duration')} "
                f"never agrees with it. {use * (name == 'arrival')}"
                "To use the times, give --column duration=."
            )


def _sample(draft: Draft, start: str, end: str) -> _Sample:
    timings = [timing for name in (start, end) if (timing := timing_of(draft, name))]
    cells = zip(*(draft.cells[timing.main][:_SAMPLE] for timing in timings), strict=True)
    timed = [i for i, row in enumerate(cells) if all(re.search(r"\d", cell) for cell in row)]
    rows = replace(draft.select(timed), findings=Findings())
    try:
        starts, ends = (read_moments(rows, timing).time for timing in timings)
    except ValueError:  # there is no end, or a row is faulty and will be refused
        return _Sample(rows.select([]), np.zeros(0, np.int64), np.zeros(0, np.bool_))
    return _Sample(rows, (ends - starts) % DAY, is_hollow(starts, ends))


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
        cause = f"{example!r} under {draft.named(name)} has no clear unit"
        raise InputError(f"{where}: {cause}. Give {mend}.")
    doubt = (
        f"{draft.named(name)} names no clear unit and was read as {sane[0]}, so {example!r} is "
        f"{duration(length(example, sane[0]))}. To settle it, give {mend}."
    )
    draft.choose(name, sane[0], "no other unit gives lengths of 1 to 16 h", doubt)
