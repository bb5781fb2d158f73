"""What a learner sees: the observation and the mask.

Fields are first written as whole numbers, then scaled and clipped in one loop that the processor
runs many at a time. A `ruler` has room for each field's number, its scale, and its least.
"""

from functools import lru_cache
from typing import TypeAlias

import numpy as np

from cwenv.board import layout
from cwenv.board.eligibility import BARRED, latest_start, may_hold, option, shortlist
from cwenv.board.hours import period_end
from cwenv.board.layout import DAYS_AHEAD, DECISION_SIZE, ENGINEER_SIZE, LINEUP_SIZE, D, E, L
from cwenv.board.state import (
    DISPATCH,
    EXTRA_BOARD,
    FIRST_ENGINEER,
    HELD,
    HOLD,
    NOBODY,
    OUTBOUND,
    RETURN,
    VAN,
    Array,
    Record,
)
from cwenv.support.clock import DAY, since_monday
from cwenv.support.jit import inner, routine

_since_monday = inner(since_monday)


Ruler: TypeAlias = tuple[Array, Array, Array]


def new_ruler(board: Record, engineers: int, rows: int) -> Ruler:
    names = ("cities", "lineup", "total", "limbo", "streak_limit")
    scale, least = _scale(engineers, rows, *(int(board[name]) for name in names))
    return np.empty(len(scale), np.int32), scale, least


@lru_cache(16)
def _scale(engineers: int, rows: int, *district: int) -> tuple[Array, Array]:
    units = layout.units(*district)
    fields = layout.DECISION_FIELDS + layout.ENGINEER_FIELDS * engineers
    fields += layout.LINEUP_FIELDS * rows
    unit = np.array([max(1, units.get(field, 1)) for field in fields], np.float32)
    # Rounded up where need be, so that a whole unit comes out as exactly 1.
    scale = np.where(1 / unit * unit < 1, np.nextafter(1 / unit, 2), 1 / unit)
    return scale, np.array([-(field == "arrival") for field in fields], np.float32)


@inner
def _decision(board: Record, crew: Array, trips: Array, row: Array) -> None:
    city = toward = length = van = 0
    if board.kind == DISPATCH:
        trip = trips[board.cursor]
        city, toward, length, van = trip.origin, trip.destination, trip.length, trip.van
    elif board.kind == RETURN:
        engineer = crew[board.returning]
        city, toward, van = engineer.city, engineer.home, engineer.van
        length = engineer.arrives - engineer.departs
    row[D.dispatch] = board.kind == DISPATCH
    row[D.returning] = board.kind == RETURN
    row[D.city], row[D.toward], row[D.length], row[D.van] = city, toward, length, van
    row[D.time_of_day] = (board.epoch + board.now) % DAY
    row[D.day_of_week] = _since_monday(board.epoch + board.now)
    row[D.horizon_left] = board.end - board.now
    row[D.period_left] = period_end(board, board.now) - board.now
    row[D.max_delay] = board.max_delay
    row[D.van_home] = board.van_home
    row[D.rest] = board.rest
    row[D.notice] = board.notice
    row[D.away_notice] = board.away_notice
    row[D.max_hold] = board.max_hold
    row[D.lineup] = board.lineup
    row[D.total], row[D.limbo], row[D.limbo_after] = board.total, board.limbo, board.limbo_after


@inner
def _unless(gone: int, number: int) -> int:
    """The number, or at most 0 if `gone` is above 0. A comparison would compile to a branch."""
    return min(number, (1 - min(max(gone, 0), 1)) << 30)


@inner
def _engineers(board: Record, crew: Array, days: Array, numbers: Array) -> None:
    """This is much of a step's time. Scaling will clip each field, so a flag may be any size."""
    now, total, limbo = board.now, board.total, board.limbo
    for i in range(len(crew)):
        engineer, row = crew[i], numbers[DECISION_SIZE + i * ENGINEER_SIZE :]
        place, arrival, new_period = (
            engineer.place,
            engineer.arrives - now,
            now - engineer.period_end + 1,
        )
        row[E.candidate] = row[E.delay] = 0
        row[E.home], row[E.city] = engineer.home, engineer.city
        row[E.outbound], row[E.held] = place & OUTBOUND, place & HELD
        row[E.homeward], row[E.arrival] = _unless(place, arrival), arrival
        row[E.rest_left] = _unless(place, engineer.rested_at - now)
        row[E.hours_left] = total - _unless(new_period, engineer.hours)
        row[E.limbo_left] = limbo - _unless(new_period, engineer.limbo)
        row[E.streak] = _unless(now - engineer.streak_end + 1, engineer.streak)
    for i in range(len(crew)):
        engineer, row = crew[i], numbers[DECISION_SIZE + i * ENGINEER_SIZE :]
        day, since = latest_start(engineer, now)
        today, window, rested = engineer.days_at + day, engineer.window, now - engineer.rested_at
        for ahead in range(DAYS_AHEAD):
            row[E.on_0 + ahead] = days[np.uint32(today + ahead)]
        off = (window - 1 - since | rested | -engineer.place | row[E.on_0] - 1) >> 63  # -1 or 0
        row[E.on_call], row[E.waited] = off + 1, min(since, rested) | off
        row[E.window_in], row[E.window_length] = DAY - since, window


@inner
def _lineup(board: Record, trips: Array, rows: Array) -> None:
    for i in range(len(rows)):
        rows[i] = 0
    first = board.cursor + (board.kind == DISPATCH)
    for place in range(min(board.trips - first, len(rows) // LINEUP_SIZE)):
        trip = trips[first + place]
        if trip.departure >= board.now + board.lineup:
            break
        row = rows[place * LINEUP_SIZE :]
        row[L.present] = 1
        row[L.departs_in] = trip.departure - board.now
        row[L.origin], row[L.destination] = trip.origin, trip.destination
        row[L.length], row[L.van] = trip.length, trip.van


@routine
def observe(
    board: Record, crew: Array, trips: Array, days: Array, ruler: Ruler, out: Array, mask: Array
) -> None:
    """Fill a flat observation and a mask."""
    numbers, scale, least = ruler
    returning = board.kind == RETURN
    _decision(board, crew, trips, numbers)
    _engineers(board, crew, days, numbers)
    if returning:
        numbers[DECISION_SIZE + board.returning * ENGINEER_SIZE + E.candidate] = 1
    _lineup(board, trips, numbers[DECISION_SIZE + len(crew) * ENGINEER_SIZE :])
    for action in range(len(mask)):
        mask[action] = 0
    mask[EXTRA_BOARD] = not returning  # also at the end, so that a mask can always be sampled
    mask[VAN] = returning
    mask[HOLD] = returning and may_hold(board, crew[board.returning])
    i = shortlist(board, crew, trips[board.cursor]) if board.kind == DISPATCH else NOBODY
    while i != NOBODY:
        delay = option(board, crew[i], days, trips[board.cursor])
        row = numbers[DECISION_SIZE + i * ENGINEER_SIZE :]
        mask[FIRST_ENGINEER + i] = row[E.candidate] = delay != BARRED
        row[E.delay] = delay
        i = crew[i].next_listed
    for i in range(len(out)):
        out[i] = max(min(np.float32(numbers[i]) * scale[i], np.float32(1)), least[i])
