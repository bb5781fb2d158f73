"""What a learner sees: the observation and the mask.

Fields are first written as whole numbers, then all scaled in one loop that the processor runs
many at a time. A `ruler` has a column a field: room for its number, its least, and its unit.
"""

from functools import lru_cache

import numpy as np

from cwenv.board import layout
from cwenv.board.eligibility import BARRED, is_on, may_hold, option, shortlist, whole_days, wrap
from cwenv.board.hours import period_end
from cwenv.board.layout import DECISION_SIZE, ENGINEER_SIZE, LINEUP_SIZE, D, E, L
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


def new_ruler(board: Record, engineers: int, rows: int) -> Array:
    names = ("cities", "lineup", "total", "limbo", "streak_limit")
    return _ruler(engineers, rows, *(int(board[name]) for name in names)).copy()


@lru_cache(16)
def _ruler(engineers: int, rows: int, *district: int) -> Array:
    units = layout.units(*district)
    fields = layout.DECISION_FIELDS + layout.ENGINEER_FIELDS * engineers
    fields += layout.LINEUP_FIELDS * rows
    ruler = np.zeros((3, len(fields)), np.int32)
    ruler[2] = [max(1, units.get(field, 1)) for field in fields]
    ruler[1] = -ruler[2] * (np.array(fields) == "arrival")
    return ruler


@inner
def _decision(board: Record, crew: Array, trips: Array, row: Array) -> None:
    city = toward = length = van = 0
    if board.kind == DISPATCH:
        trip = trips[board.cursor]
        city, toward, length, van = trip.origin, trip.destination, trip.length, trip.van
    elif board.kind == RETURN:
        engineer = crew[board.returning]
        city, toward, van = engineer.away, engineer.home, engineer.van
        length = engineer.arrives - engineer.departs
    row[D.dispatch] = board.kind == DISPATCH
    row[D.returning] = board.kind == RETURN
    row[D.city], row[D.toward], row[D.length], row[D.van] = city, toward, length, van
    row[D.time_of_day] = (board.epoch + board.now) % DAY
    row[D.day_of_week] = (board.epoch + board.now + _THURSDAY) % WEEK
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
def _engineers(board: Record, crew: Array, days: Array, numbers: Array) -> None:
    """This is much of a step's time, so it avoids branches and reads each field once."""
    now, total, limbo = board.now, board.total, board.limbo
    returning = board.returning if board.kind == RETURN else NOBODY
    for i in range(len(crew)):
        engineer = crew[i]
        place, window, home = engineer.place, engineer.window, engineer.home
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
        row[E.candidate] = i == returning
        row[E.delay] = 0
        row[E.home] = home
        row[E.city] = home + (engineer.away - home) * (not at_home)
        row[E.on_call] = on_call
        row[E.outbound] = place == OUTBOUND
        row[E.held] = place == HELD
        row[E.homeward] = at_home & (arrival > 0)
        row[E.arrival] = arrival
        row[E.rest_left] = rest_left * at_home
        row[E.waited] = min(since, -rest_left) * on_call
        row[E.window_in] = DAY - since
        row[E.window_length] = window
        row[E.hours_left] = total - engineer.hours * used
        row[E.limbo_left] = limbo - engineer.limbo * used
        row[E.streak] = engineer.streak * (now < engineer.streak_end)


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
    board: Record, crew: Array, trips: Array, days: Array, ruler: Array, out: Array, mask: Array
) -> None:
    """Fill a flat observation and a mask."""
    numbers, least, unit = ruler[0], ruler[1], ruler[2]
    returning = board.kind == RETURN
    _decision(board, crew, trips, numbers)
    _engineers(board, crew, days, numbers)
    _lineup(board, trips, numbers[DECISION_SIZE + len(crew) * ENGINEER_SIZE :])
    for action in range(len(mask)):
        mask[action] = 0
    mask[EXTRA_BOARD] = not returning  # also at the end, so that a mask can always be sampled
    mask[VAN] = returning
    mask[HOLD] = returning and may_hold(board, crew[board.returning])
    for place in range(
        shortlist(board, crew, trips[board.cursor]) if board.kind == DISPATCH else 0
    ):
        i = crew[place].listed
        delay = option(board, crew[i], days, trips[board.cursor])
        row = numbers[DECISION_SIZE + i * ENGINEER_SIZE :]
        mask[FIRST_ENGINEER + i] = row[E.candidate] = delay != BARRED
        row[E.delay] = delay
    for i in range(len(out)):
        out[i] = np.float32(min(max(numbers[i], least[i]), unit[i])) / np.float32(unit[i])
