"""The observation of `cwenv/Dispatch-v0`, which released weights also read.

Fields are first written as whole numbers, then scaled and clipped in one loop that the processor
runs many at a time. So a flag may be written as any size.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from cwenv.board.legacy import layout
from cwenv.board.legacy.layout import DAYS_AHEAD, DECISION_SIZE, ENGINEER_SIZE, LINEUP_SIZE, D, E, L
from cwenv.board.rules.hours import period_end
from cwenv.board.rules.masks import fill_mask
from cwenv.board.rules.windows import begins, by_pattern, day_holding, day_of
from cwenv.board.state.known import (
    DISPATCH,
    HELD,
    HOME,
    HOMEWARD,
    OUTBOUND,
    OVER,
    PLACES,
    RETURN,
    SENT_OUT,
    BoardState,
    Crew,
    EngineerState,
    Lineup,
    PackedRoster,
)
from cwenv.support.clock import DAY, since_monday
from cwenv.support.hints import seldom_called
from cwenv.support.jit import inlined, not_inlined, signed, unsigned
from cwenv.support.records import Array

_since_monday = inlined(since_monday)

# By place. One who is sent out has no field of their own, and shows as held.
_PLACES = np.arange(PLACES)
_IS_HOME = (_PLACES == HOME).astype(np.int32)
_IS_OUTBOUND = (_PLACES == OUTBOUND).astype(np.int32)
_IS_HELD = np.isin(_PLACES, (HELD, SENT_OUT)).astype(np.int32)
_BY_SIGN = np.array([0, 1], np.int32)


class Scaling(NamedTuple):
    """An entry for each number of an observation."""

    numbers: Array  # scratch space, for it before scaling
    scale: Array
    least: Array


def new_scaling(board: BoardState, rows: int) -> Scaling:
    """For a line-up of this many rows."""
    terms = (board.cities, board.lineup, board.total, board.limbo, board.streak_limit)
    scale, least = _scales(int(board.pool), rows, *map(int, terms))
    return Scaling(np.empty(len(scale), np.int32), scale, least)


@lru_cache(16)
def _scales(engineers: int, rows: int, *terms: int) -> tuple[Array, Array]:
    units = layout.units(*terms)
    fields = layout.DECISION_FIELDS + layout.ENGINEER_FIELDS * engineers
    fields += layout.LINEUP_FIELDS * rows
    unit = np.array([max(1, units.get(field, 1)) for field in fields], np.float32)
    # Rounded up where need be, so that a whole unit comes out as exactly 1.
    scale = np.where(1 / unit * unit < 1, np.nextafter(1 / unit, 2), 1 / unit)
    return scale, np.array([-(field == "arrival") for field in fields], np.float32)


@inlined
def _decision(board: BoardState, crew: Crew, lineup: Lineup, row: Array) -> None:
    if board.kind == RETURN:
        engineer = crew[board.returning]
        row[D.city] = engineer.city
        row[D.toward] = engineer.home
        row[D.length] = engineer.arrives - engineer.departs
        row[D.van] = engineer.van
    elif board.kind == OVER:
        row[D.city] = row[D.toward] = row[D.length] = row[D.van] = 0
    else:
        trip = lineup[board.at_hand]
        row[D.city] = trip.origin
        row[D.toward] = trip.destination
        row[D.length] = trip.length
        row[D.van] = trip.van
    row[D.dispatch] = board.kind == DISPATCH
    row[D.returning] = board.kind == RETURN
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
    row[D.total] = board.total
    row[D.limbo] = board.limbo
    row[D.limbo_after] = board.limbo_after


@inlined
def _before(now: int, edge: int) -> int:
    """1 or 0. It is read from a table, since a comparison would compile to a branch."""
    return _BY_SIGN[unsigned(now - edge) >> unsigned(31)]


@not_inlined
def _dated_windows(now: int, engineer: EngineerState, roster: PackedRoster, row: Array) -> None:
    seldom_called()
    today, since = day_holding(engineer, roster, now)
    day = day_of(engineer, roster, today)
    rested_for = now - engineer.rested_at
    on_call = day.open != 0 and since < day.window and rested_for >= 0 and engineer.place == HOME
    row[E.window_length] = day_of(engineer, roster, today + (since >= day.window)).window
    row[E.window_in] = begins(engineer, roster, today + 1) - now
    row[E.on_call] = on_call
    row[E.waited] = min(since, rested_for) * on_call
    for ahead in range(DAYS_AHEAD):
        row[E.on_0 + ahead] = day_of(engineer, roster, today + ahead).open


@inlined
def _engineers(board: BoardState, crew: Crew, roster: PackedRoster, rows: Array) -> None:
    """This is much of a step's time, so it has no branch."""
    now = board.now
    total = board.total
    limbo = board.limbo
    for number in range(board.pool):
        engineer = crew[number]
        row = rows[number * ENGINEER_SIZE :]
        place = engineer.place
        at_home = _IS_HOME[unsigned(place)]
        arrival = engineer.arrives - now
        same_period = _before(now, engineer.period_end)
        row[E.candidate] = row[E.delay] = 0
        row[E.home] = engineer.home
        row[E.city] = engineer.city
        row[E.outbound] = _IS_OUTBOUND[unsigned(place)]
        row[E.held] = _IS_HELD[unsigned(place)]
        row[E.homeward] = arrival * at_home
        row[E.arrival] = arrival
        row[E.rest_left] = (engineer.rested_at - now) * at_home
        row[E.hours_left] = total - engineer.hours * same_period
        row[E.limbo_left] = limbo - engineer.limbo * same_period
        row[E.streak] = engineer.streak * _before(now, engineer.streak_end)

        day, since_opening = by_pattern(engineer, now)
        today = signed(unsigned(engineer.days_at + day))
        window_left = engineer.window - 1 - since_opening
        rested_for = now - engineer.rested_at
        day_on = roster.days[today].open
        # -1 if any of these is negative, and else 0.
        off = (window_left | rested_for | (at_home - 1) | (day_on - 1)) >> 63
        row[E.window_length] = engineer.window
        row[E.window_in] = DAY - since_opening
        row[E.on_call] = off + 1
        row[E.waited] = min(since_opening, rested_for) | off
        for ahead in range(DAYS_AHEAD):
            row[E.on_0 + ahead] = roster.days[today + ahead].open
        if engineer.dated:
            _dated_windows(now, engineer, roster, row)


@inlined
def _homeward(board: BoardState, engineer: EngineerState, row: Array) -> None:
    """Show one whose train home may still overrun as if it will keep to its plan."""
    if engineer.place == HOMEWARD:
        row[E.homeward] = 1
        row[E.rest_left] = max(engineer.arrives - board.now, 0) + max(board.rest, engineer.owed)


@inlined
def _lineup(board: BoardState, lineup: Lineup, rows: Array) -> None:
    for i in range(len(rows)):
        rows[i] = 0
    now = board.now
    shown = lineup[int(board.kind == DISPATCH) :]
    for place in range(min(len(shown), len(rows) // LINEUP_SIZE)):
        trip = shown[place]
        row = rows[place * LINEUP_SIZE :]
        row[L.present] = 1
        row[L.departs_in] = trip.departure - now
        row[L.origin] = trip.origin
        row[L.destination] = trip.destination
        row[L.length] = trip.length
        row[L.van] = trip.van


@inlined
def observe(
    board: BoardState,
    crew: Crew,
    lineup: Lineup,
    roster: PackedRoster,
    scaling: Scaling,
    out: Array,
    mask: Array,
) -> None:
    """Fill a flat observation and a mask."""
    numbers = scaling.numbers
    rows = numbers[DECISION_SIZE:]
    _decision(board, crew, lineup, numbers)
    _engineers(board, crew, roster, rows)
    delays = rows[E.delay :: ENGINEER_SIZE]
    fill_mask(board, crew, lineup, roster, mask, delays, rows[E.candidate :: ENGINEER_SIZE])
    for number in range(board.pool if board.disrupted else 0):
        _homeward(board, crew[number], rows[number * ENGINEER_SIZE :])
    _lineup(board, lineup, rows[board.pool * ENGINEER_SIZE :])
    if board.kind == RETURN:
        rows[board.returning * ENGINEER_SIZE + E.candidate] = 1
    scale = scaling.scale
    least = scaling.least
    for i in range(len(out)):
        out[i] = max(min(np.float32(numbers[i]) * scale[i], np.float32(1)), least[i])
