"""The raw observation: what is known of the link at hand, with no forecast.

Fields are first written as whole numbers, then scaled and clipped in one loop that the processor
runs many at a time.
"""

from typing import NamedTuple

import numpy as np

from cwenv.board.asking.queries import first_extra, on_the_wall, period_end, pool
from cwenv.board.rules.windows import day_holding, day_of
from cwenv.board.state.known import (
    DISPATCH,
    HELD,
    HOME,
    HOMEWARD,
    NOBODY,
    OUTBOUND,
    OVER,
    POSITION,
    RETURN,
    SENT_OUT,
    BoardState,
    Crew,
    EngineerState,
    Lineup,
    PackedRoster,
    ShownTrip,
)
from cwenv.envs.v1 import raw_fields
from cwenv.envs.v1.candidates import Candidate, offer
from cwenv.envs.v1.raw_fields import (
    CANDIDATE_SIZE,
    DECISION_SIZE,
    ENGINEER_SIZE,
    TRIP_SIZE,
    WHOLE_PRICE,
    D,
    E,
    T,
)
from cwenv.envs.v1.supply import Link
from cwenv.model.calendar import DAY_OFF
from cwenv.support.clock import DAY, HOUR, since_monday
from cwenv.support.hints import seldom_called
from cwenv.support.jit import inlined, kernel, not_inlined, unsigned
from cwenv.support.records import Array, Rows, new_rows

_since_monday = inlined(since_monday)
_FAR = 3 * DAY  # shows as 1
_DEAREST = 2**24


class Scratch(NamedTuple):
    """Working space for one thread."""

    candidates: Rows[Candidate]  # one more than are offered
    trip: Rows[ShownTrip]  # one row
    numbers: Array  # the observation before it is scaled
    scales: Array
    crew_rows: int


def new_scratch(shapes: dict[str, tuple[int, ...]]) -> Scratch:
    scales = raw_fields.scales(shapes)
    candidates = new_rows(Candidate, shapes["candidates"][0] + 1)
    numbers = np.zeros(len(scales), np.int32)
    return Scratch(candidates, new_rows(ShownTrip, 1), numbers, scales, shapes["crew"][0])


@inlined
def _terms(board: BoardState, row: Array) -> None:
    wall = on_the_wall(board, board.now)
    row[D.time_of_day] = wall % DAY
    row[D.day_of_week] = _since_monday(wall)
    row[D.horizon_left] = board.end - board.now
    row[D.period_left] = period_end(board, board.now) - board.now
    row[D.max_delay] = board.max_delay
    row[D.van_home] = board.van_home
    row[D.van_out] = board.van_out
    row[D.keep_days_off] = board.keep_days_off
    row[D.disrupted] = board.disrupted
    row[D.monthly] = board.monthly
    row[D.extra_board] = board.extra_board
    row[D.in_turn] = board.in_turn
    # Prices show against that of an uncovered trip, so that their unit does not matter.
    share = WHOLE_PRICE / max(board.uncovered_price, 1e-9)
    row[D.delay_price] = min(share * board.delay_price * HOUR, _DEAREST)
    row[D.van_price] = min(share * board.van_price, _DEAREST)
    row[D.held_price] = min(share * board.held_price * board.max_hold, _DEAREST)
    row[D.relief_price] = min(share * board.relief_price, _DEAREST)
    row[D.run_around_price] = min(share * board.run_around_price, _DEAREST)
    row[D.day_off_price] = min(share * board.day_off_price, _DEAREST)
    row[D.unfilled_price] = min(share * board.unfilled_price, _DEAREST)


@not_inlined
def _extra_board(
    board: BoardState, crew: Crew, roster: PackedRoster, trip: ShownTrip, row: Array
) -> None:
    seldom_called()
    if board.kind != RETURN:
        called, delay = first_extra(board, crew, roster, trip, False)
        row[D.extra_fills] = called != NOBODY
        row[D.extra_delay] = delay
    for number in range(board.pool, len(crew)):
        extra = crew[number]
        today = day_of(extra, roster, day_holding(extra, roster, board.now)[0])
        ready = (extra.place == HOME) & (extra.rested_at <= board.now) & (today.open != 0)
        row[D.extras_here] += ready & (extra.home == trip.origin)
        row[D.extras_there] += ready & (extra.home == trip.destination)


@inlined
def _engineer(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, trip: ShownTrip, row: Array
) -> None:
    now = board.now
    place = engineer.place
    row[E.present] = 1
    row[E.lives_here] = engineer.home == trip.origin
    row[E.on_link] = (engineer.city == trip.origin) | (engineer.city == trip.destination)
    row[E.outbound] = (place == OUTBOUND) | (place == SENT_OUT)
    row[E.held] = (place == HELD) | (place == SENT_OUT)
    row[E.homeward] = place == HOMEWARD
    free = max(engineer.rested_at, engineer.arrives)  # whichever is not of an earlier tour
    row[E.free_in] = free - now
    row[E.waited] = now - free

    number, since = day_holding(engineer, roster, now)
    today = day_of(engineer, roster, number)
    second = day_of(engineer, roster, number + 1)
    third = day_of(engineer, roster, number + 2)
    second_in = DAY - since + second.shift - today.shift
    third_in = 2 * DAY - since + third.shift - today.shift
    row[E.window_left] = (today.window - since) * today.open
    row[E.window_in] = min(second_in + _FAR * (1 - second.open), third_in + _FAR * (1 - third.open))
    row[E.day_off_in] = (today.rostered != DAY_OFF) * min(
        second_in + _FAR * (second.rostered != DAY_OFF),
        third_in + _FAR * (third.rostered != DAY_OFF),
    )
    same_period = now < engineer.period_end
    row[E.hours_left] = board.total - engineer.hours * same_period
    row[E.limbo_left] = board.limbo - engineer.limbo * same_period
    row[E.streak] = engineer.streak * (now < engineer.streak_end)


@inlined
def _lineup(board: BoardState, lineup: Lineup, at_hand: ShownTrip, rows: Array) -> None:
    here = at_hand.origin
    own_place = NOBODY if board.kind == RETURN else board.at_hand
    filled = 0
    for place in range(len(lineup)):
        trip = lineup[place]
        if filled == len(rows):
            return
        if ((trip.origin == here) | (trip.destination == here)) & (place != own_place):
            row = rows[unsigned(filled) :]
            row[T.present] = 1
            row[T.leaving] = trip.origin == here
            row[T.same_link] = trip.link == at_hand.link
            row[T.departs_in] = trip.departure - board.now
            row[T.length] = trip.length
            filled += TRIP_SIZE


@kernel
def observe(
    board: BoardState,
    crew: Crew,
    lineup: Lineup,
    roster: PackedRoster,
    links: Rows[Link],
    scratch: Scratch,
    out: Array,
    mask: Array,
    offered: Array,
) -> None:
    """Fill a flat observation, a mask, and the roster number that each row's action stands for."""
    numbers = scratch.numbers
    for place in range(len(numbers)):
        numbers[place] = 0
    _terms(board, numbers)
    trip = scratch.trip[0]
    options = offer(board, crew, lineup, roster, links, scratch, mask, offered)
    if board.kind != OVER:
        returning = board.kind == RETURN
        numbers[D.dispatch] = board.kind == DISPATCH
        numbers[D.returning] = returning
        numbers[D.position] = board.kind == POSITION
        numbers[D.options] = options
        numbers[D.departs_in] = 0 if returning else trip.departure - board.now
        numbers[D.length] = trip.length
        numbers[D.van] = trip.van
        if board.extra_board:
            _extra_board(board, crew, roster, trip, numbers)
        for place in range(min(options + returning, len(offered))):
            candidate = scratch.candidates[place]
            row = numbers[unsigned(DECISION_SIZE + place * CANDIDATE_SIZE) :]
            _engineer(board, crew[unsigned(candidate.number)], roster, trip, row)
            row[E.delay] = candidate.delay
        rows = numbers[DECISION_SIZE + len(offered) * CANDIDATE_SIZE :]
        members = pool(roster, trip.link)
        for place in range(min(len(members), scratch.crew_rows)):
            row = rows[unsigned(place * ENGINEER_SIZE) :]
            _engineer(board, crew[unsigned(members[place])], roster, trip, row)
        _lineup(board, lineup, trip, rows[scratch.crew_rows * ENGINEER_SIZE :])
    scales = scratch.scales
    for place in range(len(out)):
        out[place] = min(
            np.float32(max(numbers[place], np.int32(0))) * scales[place], np.float32(1)
        )
