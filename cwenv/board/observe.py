"""What a learner sees: the observation and the mask."""

import numpy as np

from cwenv.board.eligibility import BARRED, is_on, may_hold, option
from cwenv.board.layout import (
    DECISION_SIZE,
    DELAY,
    ENGINEER_SIZE,
    LINEUP_SIZE,
    LONG,
    SHORT,
    D,
    E,
    L,
)
from cwenv.board.state import (
    DAYS_AHEAD,
    DISPATCH,
    EXTRA_BOARD,
    FIRST_ENGINEER,
    HELD,
    HOLD,
    HOME,
    OUTBOUND,
    RETURN,
    VAN,
    Array,
    Record,
)
from cwenv.clock import DAY, WEEK
from cwenv.jit import inner, routine

_THURSDAY = 3 * DAY  # the weekday on which the clock starts


@inner
def _share(amount: int, unit: int) -> float:
    """The amount in units, kept from 0 to 1."""
    return np.float32(min(max(amount, 0), unit) * (1 / unit))


@inner
def _decision(board: Record, crew: Array, trips: Array, last_city: int, row: Array) -> None:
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
    row[D.city] = _share(city, last_city)
    row[D.toward] = _share(toward, last_city)
    row[D.length] = _share(length, SHORT)
    row[D.van] = _share(van, SHORT)
    row[D.time_of_day] = _share((board.epoch + board.now) % DAY, DAY)
    row[D.day_of_week] = _share((board.epoch + board.now + _THURSDAY) % WEEK, WEEK)
    row[D.horizon_left] = _share(board.end - board.now, LONG)
    row[D.max_delay] = _share(board.max_delay, DELAY)
    row[D.van_home] = board.van_home
    row[D.rest] = _share(board.rest, SHORT)
    row[D.notice] = _share(board.notice, SHORT)
    row[D.away_notice] = _share(board.away_notice, SHORT)
    row[D.max_hold] = _share(board.max_hold, SHORT)
    row[D.lineup] = _share(board.lineup, LONG)


@inner
def _engineer(board: Record, engineer: Record, days: Array, last_city: int, row: Array) -> None:
    now, home = board.now, engineer.place == HOME
    day = (now - engineer.first_opening) // DAY
    since = now - engineer.first_opening - day * DAY
    if day >= 0:
        at = engineer.days_at + np.uint32(day) % np.uint32(engineer.cycle)
        for ahead in range(DAYS_AHEAD):
            row[E.on_0 + ahead] = days[np.uint32(at + ahead)]
    else:
        for ahead in range(DAYS_AHEAD):
            row[E.on_0 + ahead] = is_on(engineer, days, day + ahead)
    rest_left = engineer.rested_at - now
    on_call = home & (rest_left <= 0) & (since < engineer.window) & (row[E.on_0] > 0)
    used = now < engineer.period_end
    row[E.home] = _share(engineer.home, last_city)
    row[E.city] = _share(engineer.home if home else engineer.away, last_city)
    row[E.on_call] = on_call
    row[E.outbound] = engineer.place == OUTBOUND
    row[E.held] = engineer.place == HELD
    row[E.homeward] = home & (engineer.arrives > now)
    row[E.arrival] = min(max(engineer.arrives - now, -SHORT), SHORT) * (1 / SHORT)
    row[E.rest_left] = _share(rest_left * home, LONG)
    row[E.waited] = _share(min(since, -rest_left) * on_call, SHORT)
    row[E.window_in] = _share(DAY - since, SHORT)
    row[E.window_length] = _share(engineer.window, SHORT)
    row[E.hours_left] = _share(board.total - engineer.hours * used, max(board.total, 1))
    row[E.limbo_left] = _share(board.limbo - engineer.limbo * used, max(board.limbo, 1))
    running = now < engineer.streak_end
    row[E.streak] = _share(engineer.streak * running, board.streak_limit + 1)


@routine
def observe(
    board: Record, crew: Array, trips: Array, days: Array, out: Array, mask: Array
) -> None:
    """Fill a flat observation and a mask. The observation's size sets the line-up's rows."""
    last_city = board.cities - 1
    dispatch, returning = board.kind == DISPATCH, board.kind == RETURN
    _decision(board, crew, trips, last_city, out)
    mask[EXTRA_BOARD] = not returning  # also at the end, so that a mask can always be sampled
    mask[VAN] = returning
    mask[HOLD] = returning and may_hold(board, crew[board.returning])
    at = DECISION_SIZE
    for i in range(len(crew)):
        row = out[at:]
        delay = option(board, crew[i], days, trips[board.cursor]) if dispatch else BARRED
        mask[FIRST_ENGINEER + i] = delay != BARRED
        row[E.candidate] = (delay != BARRED) | (returning & (board.returning == i))
        row[E.delay] = _share(delay, DELAY)
        _engineer(board, crew[i], days, last_city, row)
        at += ENGINEER_SIZE
    for index in range(board.cursor + dispatch, board.trips):
        trip = trips[index]
        if at == len(out) or trip.departure >= board.now + board.lineup:
            break
        row = out[at:]
        row[L.present] = 1
        row[L.departs_in] = _share(trip.departure - board.now, board.lineup)
        row[L.origin] = _share(trip.origin, last_city)
        row[L.destination] = _share(trip.destination, last_city)
        row[L.length] = _share(trip.length, SHORT)
        row[L.van] = _share(trip.van, SHORT)
        at += LINEUP_SIZE
    rest = out[at:]
    for i in range(len(rest)):
        rest[i] = 0
