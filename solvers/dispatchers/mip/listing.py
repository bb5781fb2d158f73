"""Listing tours, by trying each on a copy of its engineer."""

from typing import NamedTuple

import numpy as np

from cwenv.board.asking.queries import (
    allows,
    call_lead,
    days_off_begun,
    delay_may_lift_limits,
    dispatch_time,
    get_home,
    hold,
    hold_ends,
    hold_span,
    in_place,
    is_qualified,
    last_train_back,
    may_hold,
    on_call_minutes,
    period_end,
    ride_van,
    run_train,
    send_out,
    start_train,
    totals_at_worst,
    waits_until_dispatch,
)
from cwenv.board.state.known import (
    HELD,
    HOME,
    LONG_AGO,
    RETURN,
    SENT_OUT,
    BoardState,
    Crew,
    EngineerState,
    PackedRoster,
    ShownTrip,
    View,
)
from cwenv.support.clock import HOUR
from cwenv.support.jit import inlined, kernel, not_inlined
from cwenv.support.records import Array, Rows, dtype_of, new_rows
from solvers.dispatchers.mip.tours import (
    NO_RETURN,
    NONE,
    TRAIN_AFTER_HOLD,
    TRAIN_AFTER_VAN,
    TRAIN_OUT,
    UNDER_WAY,
    VAN_AFTER_HOLD,
    VAN_ON_ARRIVAL,
    VAN_OUT,
    Scope,
    Tour,
    Tours,
    Traffic,
)

# The copies of an engineer: before the tour, at its away end, and on the way home.
_BEFORE, _AWAY, _BACK = range(3)
# Drafts of a tour: its way out, and the whole.
_WAY_OUT, _WHOLE = range(2)


class _Work(NamedTuple):
    scope: Rows[Scope]  # one row
    copies: Rows[EngineerState]
    drafts: Rows[Tour]
    tours: Rows[Tour]
    found: Array  # one entry: how many tours, which may be more than fit


def new_scope(*, forced_delays: bool, delays_past_limits: bool, holds_run_out: bool) -> Rows[Scope]:
    return np.array([(forced_delays, delays_past_limits, holds_run_out)], dtype_of(Scope))


def list_tours(
    view: View, traffic: Traffic, engineers: Array, scope: Rows[Scope], most: int
) -> Tours | None:
    """The tours of these engineers, or None if there are over `most`."""
    room = min(most, 2 * len(engineers) * (len(traffic.trips) + 4))
    while True:
        tours = np.empty(room, dtype_of(Tour))
        work = _Work(scope, new_rows(EngineerState, 3), new_rows(Tour, 2), tours, np.zeros(1, int))
        _list(view.board, view.crew, view.roster, traffic, engineers, work)
        count = int(work.found[0])
        if count <= room:
            return tours[:count]
        if count > most:
            return None
        room = count


@inlined
def _note_needs(
    board: BoardState,
    tour: Tour,
    engineer: EngineerState,
    trip: ShownTrip,
    delay: int,
    by_van: bool,
) -> None:
    hours, limbo = totals_at_worst(board, engineer, trip, delay, by_van, tour.period_end)
    tour.hours_needed = max(tour.hours_needed, hours - (board.total - tour.hours_free))
    tour.limbo_needed = max(tour.limbo_needed, limbo - (board.limbo - tour.limbo_free))


@inlined
def _note_totals(board: BoardState, tour: Tour, engineer: EngineerState) -> None:
    """Once a tour has reached its next period, what it added in the first stays as last noted."""
    if engineer.period_end == tour.period_end:
        tour.hours = engineer.hours - (board.total - tour.hours_free)
        tour.limbo = engineer.limbo - (board.limbo - tour.limbo_free)


@inlined
def _begin(board: BoardState, tour: Tour, engineer: EngineerState, start: int, period: int) -> None:
    tour.engineer = engineer.number
    tour.start = start
    tour.position = tour.out = tour.back = NONE
    tour.call = tour.forced_after = LONG_AGO
    tour.delay = tour.back_delay = tour.vans = tour.reliefs = tour.held = tour.back_minutes = 0
    tour.hours = tour.limbo = tour.hours_needed = tour.limbo_needed = 0
    counted = engineer.period_end == period
    tour.period_end = period
    tour.hours_free = board.total - engineer.hours * counted
    tour.limbo_free = board.limbo - engineer.limbo * counted


@not_inlined
def _add(board: BoardState, roster: PackedRoster, ending: int, work: _Work) -> None:
    """Add the whole draft, whose engineer has got home."""
    tour = work.drafts[_WHOLE]
    engineer = work.copies[_BACK]
    _note_totals(board, tour, engineer)
    tour.hours_needed = max(tour.hours_needed, tour.hours)
    tour.limbo_needed = max(tour.limbo_needed, tour.limbo)
    tour.ending = ending
    tour.days_off = 0
    if board.day_off_price:
        left = max(tour.call, board.now)
        tour.days_off = days_off_begun(board, engineer, roster, left, engineer.arrives)
    tour.home_at = engineer.arrives
    tour.rested_at = engineer.rested_at
    tour.streak = engineer.streak
    tour.streak_end = engineer.streak_end
    if work.found[0] < len(work.tours):
        work.tours[work.found[0]] = tour
    work.found[0] += 1


@inlined
def _from_away_base(work: _Work) -> None:
    work.copies[_BACK] = work.copies[_AWAY]
    work.drafts[_WHOLE] = work.drafts[_WAY_OUT]


@not_inlined
def _add_van_home(board: BoardState, roster: PackedRoster, ending: int, work: _Work) -> None:
    _from_away_base(work)
    tour = work.drafts[_WHOLE]
    engineer = work.copies[_BACK]
    if engineer.place == HELD or may_hold(board, engineer):
        first = max(hold_span(board, engineer.arrives)[0], board.now + board.lineup)
        last = hold_ends(board, engineer)
        lead = board.away_notice
        tour.back_minutes = on_call_minutes(engineer, roster, first - lead, last - lead)
    leaves = hold_ends(board, engineer) if ending == VAN_AFTER_HOLD else engineer.arrives
    tour.vans += 1
    tour.held = leaves - max(engineer.arrives, board.starts_at)
    ride_van(board, engineer, roster, leaves)
    _add(board, roster, ending, work)


@not_inlined
def _drive(
    board: BoardState,
    tour: Tour,
    engineer: EngineerState,
    roster: PackedRoster,
    trip: ShownTrip,
    delay: int,
    length: int,
) -> None:
    _note_needs(board, tour, engineer, trip, delay, False)
    start_train(board, engineer, roster, trip, delay)
    relieved = run_train(board, engineer, roster, length)
    tour.reliefs += relieved
    tour.vans += relieved


@not_inlined
def _allows(
    board: BoardState,
    engineer: EngineerState,
    roster: PackedRoster,
    trip: ShownTrip,
    delay: int,
    by_van: bool,
) -> bool:
    """`allows`, compiled once for both its callers."""
    return allows(board, engineer, roster, trip, delay, by_van)


@inlined
def _add_train_back(
    board: BoardState, roster: PackedRoster, traffic: Traffic, back: int, work: _Work
) -> None:
    trip = traffic.trips[back]
    away = work.copies[_AWAY]
    tour = work.drafts[_WHOLE]
    engineer = work.copies[_BACK]
    straight_on = away.place == SENT_OUT and waits_until_dispatch(board, away, trip)
    needs_hold = not straight_on and away.place != HELD
    if needs_hold and (dispatch_time(board, trip) < away.arrives or not may_hold(board, away)):
        return
    for delay in range(0, board.max_delay + 1, HOUR):
        _from_away_base(work)
        if not straight_on:
            hold(board, engineer)
            tour.held = trip.departure + delay - max(away.arrives, board.starts_at)
        waiting = waits_until_dispatch(board, engineer, trip)
        if not (waiting and _allows(board, engineer, roster, trip, delay, False)):
            continue
        longer = work.scope[0].delays_past_limits
        longer = longer and delay_may_lift_limits(board, engineer, trip, delay, False)
        tour.back = back
        tour.back_delay = delay
        _drive(board, tour, engineer, roster, trip, delay, traffic.lengths[back])
        _add(board, roster, TRAIN_AFTER_VAN if straight_on else TRAIN_AFTER_HOLD, work)
        if not longer:
            return


@not_inlined
def _add_ways_home(
    board: BoardState, roster: PackedRoster, traffic: Traffic, set_out: int, work: _Work
) -> None:
    """Add each ending of the way out, which was decided at the minute `set_out`."""
    away = work.copies[_AWAY]
    way_out = work.drafts[_WAY_OUT]
    way_out.on_duty = away.on_duty
    way_out.last_train = last_train_back(board, away)
    _note_totals(board, way_out, away)
    if away.place == HOME:
        _from_away_base(work)
        _add(board, roster, NO_RETURN, work)
        return
    # The hold at hand may find its train gone.
    at_hand = board.disrupted and board.kind == RETURN and away.number == board.returning
    may_run_out = work.scope[0].holds_run_out or (at_hand and way_out.start == UNDER_WAY)
    if away.place == HELD or (may_run_out and may_hold(board, away)):
        _add_van_home(board, roster, VAN_AFTER_HOLD, work)
    if away.place != HELD:
        _add_van_home(board, roster, VAN_ON_ARRIVAL, work)
    for back in range(way_out.out + 1, len(traffic.trips)):
        trip = traffic.trips[back]
        if trip.departure > way_out.last_train:
            break
        homeward = (trip.origin == away.city) & (trip.destination == away.home)
        if homeward and dispatch_time(board, trip) > set_out:
            _add_train_back(board, roster, traffic, back, work)


@not_inlined
def _add_tours_from_home(
    board: BoardState,
    roster: PackedRoster,
    traffic: Traffic,
    place: int,
    by_van: bool,
    any_delay: bool,
    work: _Work,
) -> None:
    """Add the tours that begin with one trip, or `by_van` at one Position."""
    trip = traffic.positions[place] if by_van else traffic.trips[place]
    before = work.copies[_BEFORE]
    away = work.copies[_AWAY]
    tour = work.drafts[_WAY_OUT]
    forced_after = LONG_AGO
    for delay in range(0, board.max_delay + 1, HOUR):
        if not _allows(board, before, roster, trip, delay, by_van):
            continue
        call = trip.departure + delay - call_lead(board, before, trip, by_van)
        period = period_end(board, call + board.notice)
        _begin(board, tour, before, VAN_OUT if by_van else TRAIN_OUT, period)
        tour.delay = delay
        tour.call = call
        tour.forced_after = forced_after
        work.copies[_AWAY] = before
        if by_van:
            tour.position = place
            tour.vans = 1
            _note_needs(board, tour, before, trip, delay, True)
            send_out(board, away, roster, trip, delay)
        else:
            tour.out = place
            _drive(board, tour, away, roster, trip, delay, traffic.lengths[place])
        _add_ways_home(board, roster, traffic, call - delay, work)
        if not any_delay:
            return
        past_limits = work.scope[0].delays_past_limits
        past_limits = past_limits and delay_may_lift_limits(board, before, trip, delay, by_van)
        forced_after = LONG_AGO if past_limits else call


@inlined
def _add_tours_under_way(
    board: BoardState, roster: PackedRoster, traffic: Traffic, work: _Work
) -> None:
    engineer = work.copies[_BEFORE]
    tour = work.drafts[_WAY_OUT]
    length = traffic.running[engineer.number]
    relieved = engineer.running and run_train(board, engineer, roster, length)
    _begin(board, tour, engineer, UNDER_WAY, engineer.period_end)
    tour.reliefs = tour.vans = relieved
    work.copies[_AWAY] = engineer
    _add_ways_home(board, roster, traffic, LONG_AGO, work)
    if engineer.place != HOME:
        # Too soon, but a later tour that counts on it will clash with this one.
        get_home(engineer, roster, board.rest)


@kernel
def _list(
    board: BoardState,
    crew: Crew,
    roster: PackedRoster,
    traffic: Traffic,
    engineers: Array,
    work: _Work,
) -> None:
    before = work.copies[_BEFORE]
    for number in engineers:
        work.copies[_BEFORE] = crew[number]
        under_way = before.place != HOME
        if under_way:
            _add_tours_under_way(board, roster, traffic, work)
        any_delay = under_way or work.scope[0].forced_delays
        for way in range(2):
            by_van = way == 1
            trips = traffic.positions if by_van else traffic.trips
            for place in range(len(trips)):
                trip = trips[place]
                if in_place(before, trip, by_van) and is_qualified(before, roster, trip):
                    _add_tours_from_home(board, roster, traffic, place, by_van, any_delay, work)
