"""The observation of `cwenv/Dispatch-v0`, which released weights also read.

Fields are first written as whole numbers, then scaled and clipped in one loop that the processor
runs many at a time. So a flag may be written as any size.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from cwenv.board import layout
from cwenv.board.hours import period_end
from cwenv.board.layout import DAYS_AHEAD, DECISION_SIZE, ENGINEER_SIZE, LINEUP_SIZE, D, E, L
from cwenv.board.masks import fill_mask
from cwenv.board.state import (
    DISPATCH,
    FIRST_ENGINEER,
    HELD,
    HOME,
    HOMEWARD,
    OUTBOUND,
    OVER,
    RETURN,
    SENT_OUT,
    BoardState,
    Crew,
    EngineerState,
    Lineup,
    PackedRoster,
)
from cwenv.board.windows import latest_start
from cwenv.support.clock import DAY, since_monday
from cwenv.support.jit import inner, routine, signed, unsigned
from cwenv.support.records import Array

_since_monday = inner(since_monday)


class Scaling(NamedTuple):
    """An entry for each number of an observation."""

    numbers: Array  # scratch space, for it before scaling
    scale: Array
    least: Array


def new_scaling(board: BoardState, rows: int) -> Scaling:
    """For a line-up of this many rows."""
    terms = (board.cities, board.lineup, board.total, board.limbo, board.streak_limit)
    scale, least = _scales(int(board.engineers), rows, *map(int, terms))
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


@inner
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


@inner
def _unless(gone: int, number: int) -> int:
    """The number, or at most 0 if `gone` is above 0. A comparison would compile to a branch."""
    return min(number, (1 - min(max(gone, 0), 1)) << 30)


@inner
def _engineers(
    board: BoardState, crew: Crew, roster: PackedRoster, mask: Array, rows: Array
) -> None:
    """This is much of a step's time, so it has no branch."""
    now = board.now
    total = board.total
    limbo = board.limbo
    for number in range(len(crew)):
        engineer = crew[number]
        row = rows[number * ENGINEER_SIZE :]
        place = engineer.place
        away = place - HOME
        arrival = engineer.arrives - now
        new_period = now - engineer.period_end + 1
        candidate = mask[FIRST_ENGINEER + number]
        row[E.candidate] = candidate
        row[E.delay] *= candidate
        row[E.home] = engineer.home
        row[E.city] = engineer.city
        row[E.outbound] = place == OUTBOUND
        row[E.held] = place == HELD
        row[E.homeward] = _unless(away, arrival)
        row[E.arrival] = arrival
        row[E.rest_left] = _unless(away, engineer.rested_at - now)
        row[E.hours_left] = total - _unless(new_period, engineer.hours)
        row[E.limbo_left] = limbo - _unless(new_period, engineer.limbo)
        row[E.streak] = _unless(now - engineer.streak_end + 1, engineer.streak)
    for number in range(len(crew)):
        engineer = crew[number]
        row = rows[number * ENGINEER_SIZE :]
        day, since_opening = latest_start(engineer, now)
        today = signed(unsigned(engineer.days_at + day))
        window_left = engineer.window - 1 - since_opening
        rested_for = now - engineer.rested_at
        day_on = roster.days[today].open
        # -1 if any of these is negative, and else 0.
        off = (window_left | rested_for | (HOME - engineer.place) | (day_on - 1)) >> 63
        row[E.window_length] = engineer.window
        row[E.window_in] = DAY - since_opening
        row[E.on_call] = off + 1
        row[E.waited] = min(since_opening, rested_for) | off
        for ahead in range(DAYS_AHEAD):
            row[E.on_0 + ahead] = roster.days[today + ahead].open


@inner
def _later_places(board: BoardState, engineer: EngineerState, row: Array) -> None:
    """Show the two places that this observation has no field for as the nearest that it has."""
    if engineer.place == HOMEWARD:
        row[E.homeward] = 1
        row[E.rest_left] = max(engineer.arrives - board.now, 0) + max(board.rest, engineer.owed)
    elif engineer.place == SENT_OUT:
        row[E.held] = 1


@inner
def _lineup(board: BoardState, lineup: Lineup, rows: Array) -> None:
    for i in range(len(rows)):
        rows[i] = 0
    first = int(board.kind == DISPATCH)
    for place in range(min(len(lineup) - first, len(rows) // LINEUP_SIZE)):
        trip = lineup[first + place]
        row = rows[place * LINEUP_SIZE :]
        row[L.present] = 1
        row[L.departs_in] = trip.departure - board.now
        row[L.origin] = trip.origin
        row[L.destination] = trip.destination
        row[L.length] = trip.length
        row[L.van] = trip.van


@routine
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
    fill_mask(board, crew, lineup, roster, mask, rows[E.delay :: ENGINEER_SIZE])
    _engineers(board, crew, roster, mask, rows)
    for number in range(len(crew) if board.disrupted or board.van_out else 0):
        _later_places(board, crew[number], rows[number * ENGINEER_SIZE :])
    _lineup(board, lineup, rows[len(crew) * ENGINEER_SIZE :])
    if board.kind == RETURN:
        rows[board.returning * ENGINEER_SIZE + E.candidate] = 1
    scale = scaling.scale
    least = scaling.least
    for i in range(len(out)):
        out[i] = max(min(np.float32(numbers[i]) * scale[i], np.float32(1)), least[i])
