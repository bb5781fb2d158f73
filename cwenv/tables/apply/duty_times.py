"""When each duty of a log began and ended: as it happened, from reporting to release."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cwenv.support.clock import DAY, Clock
from cwenv.tables.apply.moments import (
    Timing,
    blank_times,
    borrow,
    missing,
    needed_timing,
    timing_of,
)
from cwenv.tables.apply.spans import SpanReader, check_spans, note_next_days
from cwenv.tables.columns import MISSING, Columns, Flags, Minutes

WORDS = ("start", "end")

_STRETCHED = "in {rows}, so the duty was made long enough to hold it."


class DutyTimes(NamedTuple):
    """MISSING where a row has none."""

    start: Minutes
    end: Minutes
    called_at: Minutes
    relieved_at: Minutes
    clock: Clock


def read_duty_times(
    table: Columns, clock: Clock, engineers: Sequence[str], is_train: Flags, may_be_open: Flags
) -> DutyTimes:
    start = needed_timing(table, "start")
    _fill_blanks(table, start)
    reader = SpanReader(table, clock)
    first, ends = reader.span(*WORDS, may_be_open)
    starts = first.minute
    check_spans(table, starts, ends, WORDS, is_train.astype(np.int64))
    note_next_days(table, start, engineers, starts, ends)
    for other in _timings(table, "start_2", "start_3"):
        stated = reader.starts(other, first).minute
        outside = (stated != MISSING) & (stated < starts)
        table.tell(outside, f"{table.named(other.main)} lies outside the duty {_STRETCHED}")
        starts = np.where(outside, stated, starts)
    for other in _timings(table, "end_2", "end_3"):
        stated = reader.ends(other, first).minute
        table.tell(stated > ends, f"{table.named(other.main)} lies outside the duty {_STRETCHED}")
        ends = np.maximum(stated, ends)
    if len(moving := _timings(table, "departure", "arrival")) == 2:
        leaves = reader.starts(moving[0], first)
        arrives = reader.ends(moving[1], leaves).minute
        starts, ends = _with_movements(table, engineers, (starts, ends), (leaves.minute, arrives))
    called = relieved = missing(len(table))
    for timing in _timings(table, "called_at"):
        called = reader.starts(timing, first, early=DAY - 1).minute
    for timing in _timings(table, "relieved_at"):
        relieved = reader.ends(timing, first).minute
        named = table.named(timing.main)
        # Rows that share one tour all have its time of relief.
        shared = (starts != first.minute) | np.isin(relieved, relieved[relieved <= ends])
        if (late := (relieved > ends) & (ends != MISSING) & ~shared).any():
            table.findings.unread.append(f"a relief after the release, under {named}")
            table.tell(late, f"{named} is after the release in {{rows}}, and was not used.")
        relieved = np.where((starts < relieved) & (relieved < ends), relieved, MISSING)
    return DutyTimes(starts, ends, called, relieved, reader.one_clock.clock)


def _timings(table: Columns, *names: str) -> list[Timing]:
    return [timing for name in names if (timing := timing_of(table, name))]


def _fill_blanks(table: Columns, start: Timing) -> None:
    """A van may have no time of reporting, and a duty that ran to plan no actual times."""
    has_start = ~blank_times(table, start)
    names: Sequence[str] = ("start_2", "start_3", "departure", "planned_start")
    lenders = [(start, timing) for timing in _timings(table, *names)]
    if (end := timing_of(table, "end")) and "duration" not in table.cells:
        names = ("end_2", "end_3", "relieved_at", "arrival", "planned_end")
        lenders += [(end, timing) for timing in _timings(table, *names)]
    for timing, lender in lenders:
        blank = blank_times(table, timing)
        if lender.name == "planned_end":
            blank &= ~has_start  # a planned end after an actual start could hide a long tour
        empty = f"{table.named(timing.main)} is empty in {{rows}}"
        filled = borrow(table, timing, lender, blank)
        table.tell(filled, f"{empty}, where {table.named(lender.main)} was used.")


def _with_movements(
    table: Columns,
    engineers: Sequence[str],
    on_duty: tuple[Minutes, Minutes],
    moving: tuple[Minutes, Minutes],
) -> tuple[Minutes, Minutes]:
    """Check the times on duty against those of the train, and part rows that share one tour."""
    starts, ends = (times.copy() for times in on_duty)
    leaves, arrives = moving
    timed = (leaves != MISSING) & (arrives != MISSING)
    tours = defaultdict(list)
    for index in np.flatnonzero(timed)[np.argsort(leaves[timed], kind="stable")].tolist():
        tours[engineers[index], int(starts[index]), int(ends[index])].append(index)
    shared = np.zeros(len(table), np.bool_)
    for rows in tours.values():
        if len(rows) > 1 and len(set(leaves[rows])) > 1:
            shared[rows] = True
            starts[rows[1:]] = leaves[rows[1:]]
            ends[rows[:-1]] = arrives[rows[:-1]]
    table.tell(
        shared,
        "{rows} share their times on duty with another. Each such tour runs from reporting to "
        "release, and is divided at the times of its trains and vans.",
    )
    outside = timed & ((leaves < starts) | (arrives > ends))
    table.tell(outside, f"the train or van runs outside the time on duty {_STRETCHED}")
    starts = np.where(outside, np.minimum(starts, leaves), starts)
    return starts, np.where(outside, np.maximum(ends, arrives), ends)
