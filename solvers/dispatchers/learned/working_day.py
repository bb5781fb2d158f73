"""The features of a working day: the turn, the extra board, and the prices that go with them."""

import math

from cwenv.board.asking import queries
from cwenv.board.asking.queries import AT_HOME
from cwenv.board.state.known import (
    DISPATCH,
    HOME,
    NOBODY,
    RETURN,
    BoardState,
    Crew,
    EngineerState,
    Lineup,
    PackedRoster,
)
from cwenv.support.clock import DAY, HOUR
from cwenv.support.jit import inlined, not_inlined
from cwenv.support.records import Array
from solvers.dispatchers.day_prices import days_off_lost
from solvers.dispatchers.learned.names import AT_WORKING_DAY, FEATURES, WORKING_DAY
from solvers.dispatchers.learned.prices import prices_of
from solvers.dispatchers.learned.workspace import TRIED, Candidate, Workspace

_SOON = 14 * HOUR
_LATER = 40 * HOUR
_SHORTEST_JOB = 8 * HOUR  # from the call until home again


@inlined
def _extra_free(engineer: EngineerState, roster: PackedRoster, start: int, end: int) -> float:
    """The share of a stretch in which an extra engineer could be called for a job."""
    first = queries.next_in_window(engineer, roster, max(start, engineer.likely_rested))
    if first >= end:
        return 0.0
    last = min(end, queries.next_break(engineer, roster, first) - _SHORTEST_JOB)
    return queries.on_call_minutes(engineer, roster, first, last) / (end - start)


@not_inlined
def describe_board(
    board: BoardState, crew: Crew, lineup: Lineup, roster: PackedRoster, work: Workspace, out: Array
) -> None:
    """What is the same for every option. The rest is left at 0."""
    for feature in range(FEATURES - AT_WORKING_DAY):
        out[feature] = 0
    prices = prices_of(board)
    out[WORKING_DAY.in_turn] = 2 * board.in_turn
    out[WORKING_DAY.run_around_price] = 3 * math.sqrt(prices.run_around)
    out[WORKING_DAY.day_off_price] = 3 * math.sqrt(prices.day_off)
    if not board.extra_board:
        return
    out[WORKING_DAY.unfilled_price] = math.sqrt(prices.unfilled)
    out[WORKING_DAY.relief_price] = 2 * math.sqrt(prices.relief)
    focus = work.focus[0]
    extras = crew[board.pool :]
    queries.forecast_rests(board, extras, roster, focus.usual_length, work.copies)
    for number in range(len(extras)):
        extra = extras[number]
        if extra.home == focus.here or extra.home == focus.there:
            here = extra.home == focus.here
            soon = WORKING_DAY.extras_here_soon if here else WORKING_DAY.extras_there_soon
            later = WORKING_DAY.extras_here_later if here else WORKING_DAY.extras_there_later
            free = _extra_free(extra, roster, board.now, board.now + _SOON)
            out[soon] = min(out[soon] + free, 4.0)
            free = _extra_free(extra, roster, board.now + _SOON, board.now + _LATER)
            out[later] = min(out[later] + free, 4.0)
    if board.kind != RETURN:
        taker, wait = queries.first_extra(board, crew, roster, lineup[board.at_hand], False)
        out[WORKING_DAY.extra_can_take] = 2 * (taker != NOBODY)
        out[WORKING_DAY.extra_wait] = (taker != NOBODY) * wait / (4 * HOUR)
        out[WORKING_DAY.may_hand_over] = 2 * (taker != NOBODY and board.kind == DISPATCH)


@not_inlined
def describe_option(
    board: BoardState,
    crew: Crew,
    lineup: Lineup,
    roster: PackedRoster,
    work: Workspace,
    candidate: Candidate,
    out: Array,
) -> None:
    """Also sets the candidate's `known_cost`. Ask once the copies show the option taken."""
    prices = prices_of(board)
    engineer = crew[candidate.engineer]
    taken = work.copies[TRIED]
    passes_over = 0.0
    if prices.run_around and board.kind != RETURN:
        first = queries.first_at_hand(board, crew, roster, lineup[board.at_hand])
        passes_over = prices.run_around * (candidate.engineer != first)
    days_off = 0.0
    if prices.day_off and board.kind == RETURN:
        by_van = board.now + engineer.van - 1
        by_train = taken.held_until + work.focus[0].usual_length
        lost = queries.days_off_begun(board, engineer, roster, by_van, by_train)
        days_off = prices.day_off * lost * (not engineer.keeps_breaks)
    elif prices.day_off:
        days_off = prices.day_off * days_off_lost(board, engineer, work.copies[AT_HOME], roster)
    candidate.known_cost = passes_over + days_off
    out[WORKING_DAY.runs_around] = 3 * math.sqrt(passes_over)
    out[WORKING_DAY.days_off_lost] = 3 * math.sqrt(max(days_off, 0.0))
    # In turn, one who is left at home is the next to be called, whatever the trip.
    out[WORKING_DAY.in_turn_first] = board.in_turn and engineer.place == HOME
    out[WORKING_DAY.relief_unfilled] = 0
    if board.extra_board and candidate.relief > 0:
        stops = queries.relief_time(board, taken)
        free = 0.0
        for number in range(board.pool, len(crew)):
            extra = crew[number]
            if extra.home == work.focus[0].here or extra.home == work.focus[0].there:
                free += _extra_free(extra, roster, stops, stops + DAY // 3)
        out[WORKING_DAY.relief_unfilled] = 6 * candidate.relief / (1 + free) ** 2
