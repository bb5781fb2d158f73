"""What a learner sees: the observation and the mask.

Fields are first written as whole numbers, then all scaled in one loop that the processor runs
many at a time. A `ruler` has room for each field's number, and each field's scale.
"""

from functools import lru_cache
from typing import TypeAlias

import numpy as np

from cwenv.board import layout
from cwenv.board.eligibility import BARRED, is_on, may_hold, option, in_the_running, whole_days, wrap
from cwenv.board.hours import period_end
from cwenv.board.layout import DECISION_SIZE, ENGINEER_SIZE, LINEUP_SIZE, SHORT, D, E, L
from cwenv.board.state import (
    DAYS_AHEAD,
    DISPATCH,
    EXTRA_BOARD,
    FIRST_ENGINEER,
    HELD,
    HOLD,
    HOME,
    NOBODY,
    OUTBOUND,
    RETURN,
    VAN,
    Array,
    Record,
)
from cwenv.clock import DAY, WEEK
from cwenv.jit import inner, routine

_THURSDAY = 3 * DAY  # the weekday on which the clock starts


Ruler: TypeAlias = tuple[Array, Array]


def new_ruler(board: Record, engineers: int, rows: int) -> Ruler:
    names = ("cities", "lineup", "total", "limbo", "streak_limit")
    scale = _scale(engineers, rows, *(int(board[name]) for name in names))
    return np.empty(len(scale), np.int32), scale


@lru_cache(16)
def _scale(engineers: int, rows: int, *district: int) -> Array:
    units = layout.units(*district)
    fields = layout.DECISION_FIELDS + layout.ENGINEER_FIELDS * engineers
    fields += layout.LINEUP_FIELDS * rows
    unit = np.array([max(1, units.get(field, 1)) for field in fields], np.float32)
    # Rounded up where need be, so that a whole unit comes out as exactly 1.
    return np.where(1 / unit * unit < 1, np.nextafter(1 / unit, 2), 1 / unit)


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
    row[D.day_of_week] = (board.epoch + board.now + _THURSDAY) % WEEK
    row[D.horizon_left] = max(board.end - board.now, 0)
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
def _engineers(board: Record, crew: Array, days: Array, origin: int, numbers: Array) -> int:
    """Also makes the shortlist for a trip from `origin`. This is much of a step's time."""
    now, total, limbo, longest, listed = board.now, board.total, board.limbo, board.max_delay, 0
    for i in range(len(crew)):
        engineer = crew[i]
        place, window = engineer.place, engineer.window
        row = numbers[DECISION_SIZE + i * ENGINEER_SIZE :]
        served = now - engineer.first_opening
        if served >= 0:
            since = wrap(served, DAY)
            today = engineer.days_at + wrap(whole_days(served), engineer.cycle)
            for ahead in range(DAYS_AHEAD):
                row[E.on_0 + ahead] = days[np.uint32(today + ahead)]
        else:
            since = served % DAY
            for ahead in range(DAYS_AHEAD):
                row[E.on_0 + ahead] = is_on(engineer, days, served // DAY + ahead)
        rest_left, arrival = engineer.rested_at - now, engineer.arrives - now
        at_home, used = place == HOME, now < engineer.period_end
        on_call = at_home & (rest_left <= 0) & (since < window) & (row[E.on_0] > 0)
        running = in_the_running(engineer, origin, rest_left, since, longest)
        crew[np.uint32(listed)].listed = i
        listed += running
        row[E.candidate] = row[E.delay] = 0
        row[E.home] = engineer.home
        row[E.city] = engineer.city
        row[E.on_call] = on_call
        row[E.outbound] = place == OUTBOUND
        row[E.held] = place == HELD
        row[E.homeward] = at_home & (arrival > 0)
        row[E.arrival] = arrival
        row[E.rest_left] = max(rest_left, 0) * at_home
        row[E.waited] = min(since, -rest_left) * on_call
        row[E.window_in] = DAY - since
        row[E.window_length] = window
        row[E.hours_left] = total - engineer.hours * used
        row[E.limbo_left] = limbo - engineer.limbo * used
        row[E.streak] = engineer.streak * (now < engineer.streak_end)
    return listed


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
    numbers, scale = ruler
    returning = board.kind == RETURN
    _decision(board, crew, trips, numbers)
    origin = trips[board.cursor].origin if board.kind == DISPATCH else NOBODY
    listed = _engineers(board, crew, days, origin, numbers)
    if returning:
        numbers[DECISION_SIZE + board.returning * ENGINEER_SIZE + E.candidate] = 1
    _lineup(board, trips, numbers[DECISION_SIZE + len(crew) * ENGINEER_SIZE :])
    for action in range(len(mask)):
        mask[action] = 0
    mask[EXTRA_BOARD] = not returning  # also at the end, so that a mask can always be sampled
    mask[VAN] = returning
    mask[HOLD] = returning and may_hold(board, crew[board.returning])
    for place in range(listed):
        i = crew[place].listed
        delay = option(board, crew[i], days, trips[board.cursor])
        row = numbers[DECISION_SIZE + i * ENGINEER_SIZE :]
        mask[FIRST_ENGINEER + i] = row[E.candidate] = delay != BARRED
        row[E.delay] = max(delay, 0)
    for i in range(len(out)):
        out[i] = max(min(np.float32(numbers[i]) * scale[i], np.float32(1)), np.float32(-1))
