"""When each duty of a log began and ended: as it happened, from reporting to release."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from cwenv.tables.columns import Columns
from cwenv.tables.times.blanks import blank_times, borrow
from cwenv.tables.times.choosing import Pair, TimeColumns, Timing
from cwenv.tables.times.fields import ACTUAL, DUTY, PLANNED, RELIEVED, START, is_estimate
from cwenv.tables.times.moments import MISSING, Flags, Minutes
from cwenv.tables.times.spans import SpanReader, check_spans, note_next_days

WORDS = ("start", "end")


def read_duty_times(
    table: Columns, order: str, engineers: Sequence[str], is_train: Flags, open_ends: bool
) -> tuple[Minutes, Minutes, Minutes, Minutes]:
    columns = TimeColumns(table, WORDS, is_log=True)
    pair = columns.counted()
    _fill_blanks(table, columns, pair)
    reader = SpanReader(table, columns, order)
    first, ends = reader.span(pair, is_train & open_ends)
    starts = first.minute
    check_spans(
        table, starts, np.where(ends == MISSING, starts + 1, ends), WORDS, is_train.astype(np.int64)
    )
    note_next_days(table, pair.start, engineers, starts, ends)
    inner = [_others(columns, one, one.role) for one in (pair.start, pair.end) if one]
    inner = [[one for one in others if one.whose not in (DUTY, RELIEVED)] for others in inner]
    has_movements = pair.start.whose == DUTY and len(inner) == 2 and all(inner)
    moving = [others[0] for others in inner] if has_movements else []
    for other in _outer_times(table, columns, pair):
        if other in moving:
            continue
        if other.base == START:
            starts = _stretched(table, other, starts, reader.starts(other, first).minute)
        else:
            ends = _stretched(table, other, ends, reader.ends(other, first)[0])
    if moving:
        leaves = reader.starts(moving[0], first)
        arrives = reader.ends(moving[1], leaves)[0]
        starts, ends = _with_movements(table, engineers, (starts, ends), (leaves.minute, arrives))
    relieved = called = np.full(len(table), MISSING, np.int64)
    used = [t for t in columns.timings if t.whose == RELIEVED and t is not pair.end][:1]
    if used:
        relieved = reader.ends(used[0], first)[0]
    if table.has("called_at"):
        timing = Timing(START, "plain", "either", {"whole": "called_at"})
        called = reader.starts(timing, first, early=24 * 60 - 1).minute
    columns.tell_choice(pair, [timing.main for timing in used])
    return starts, ends, called, relieved


def _others(columns: TimeColumns, timing: Timing, role: str) -> list[Timing]:
    return [
        one
        for one in columns.timings
        if one is not timing and (one.base, one.role) == (timing.base, role)
    ]


def _outer_times(table: Columns, columns: TimeColumns, pair: Pair) -> list[Timing]:
    """The other times that a duty must hold. A train goes on without one who was relieved."""
    ends = [one for one in (pair.start, pair.end) if one and one.whose != RELIEVED]
    others = [other for one in ends if not one.named for other in _others(columns, one, one.role)]
    return [
        one for one in others if one.whose != RELIEVED and not is_estimate(table.headers[one.main])
    ]


def _stretched(table: Columns, other: Timing, minutes: Minutes, stated: Minutes) -> Minutes:
    is_outside = stated < minutes if other.base == START else stated > minutes
    outside = is_outside & (stated != MISSING)
    if outside.any():
        table.note(
            f"{table.named(other.main)} lies outside the duty in {table.count(outside)}, so the "
            "duty was made long enough to hold it."
        )
    return np.where(outside, stated, minutes)


def _fill_blanks(table: Columns, columns: TimeColumns, pair: Pair) -> None:
    """A van may have no time of reporting, and a duty that ran to plan no actual times."""
    has_start = ~blank_times(table, pair.start.main)
    for timing in (pair.start, pair.end):
        if timing is None or (timing is pair.end and pair.lengths):
            continue
        plans = _others(columns, timing, PLANNED) if timing.role == ACTUAL else []
        for lender in (*_others(columns, timing, timing.role), *plans):
            blank = blank_times(table, timing.main)
            if timing is pair.end and lender in plans:
                blank &= ~has_start  # a planned end after an actual start could hide a long tour
            if (filled := borrow(table, timing, lender, blank)).any():
                table.note(
                    f"{table.named(timing.main)} is empty in {table.count(filled)}, where "
                    f"{table.named(lender.main)} was used."
                )


def _with_movements(
    table: Columns,
    engineers: Sequence[str],
    on_duty: tuple[Minutes, Minutes],
    moving: tuple[Minutes, Minutes],
) -> tuple[Minutes, Minutes]:
    """Check the times on duty against those of the train, and part rows that share one tour."""
    starts, ends = (one.copy() for one in on_duty)
    leaves, arrives = moving
    timed = (leaves != MISSING) & (arrives != MISSING)
    tours = defaultdict(list)
    for index in np.flatnonzero(timed)[np.argsort(leaves[timed], kind="stable")].tolist():
        tours[engineers[index], int(starts[index]), int(ends[index])].append(index)
    shared = np.zeros(len(table), np.bool_)
    for rows in tours.values():
        if len(set(leaves[rows])) > 1:
            shared[rows] = True
            starts[rows[1:]] = leaves[rows[1:]]
            ends[rows[:-1]] = arrives[rows[:-1]]
    if shared.any():
        table.note(
            f"{table.count(shared)} share their times on duty with another. Each such tour runs "
            "from reporting to release, and is divided at the times of its trains and vans."
        )
    if (outside := timed & ((leaves < starts) | (arrives > ends))).any():
        table.note(
            f"the train or van runs outside the time on duty in {table.count(outside)}, so the "
            "duty was made long enough to hold it."
        )
        starts = np.where(outside, np.minimum(starts, leaves), starts)
        ends = np.where(outside, np.maximum(ends, arrives), ends)
    return starts, ends
