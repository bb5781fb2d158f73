"""Weighing a Return: hold if the trains back need the engineer more than those at home do."""

from cwenv.board.asking.queries import (
    could_drive_back,
    days_off_begun,
    first_unseen_call,
    forecast_rests,
    hold_ends,
    is_qualified,
    may_hold,
    on_call_minutes,
    pool,
    ride_van,
)
from cwenv.board.state.known import (
    HELD,
    HOLD,
    VAN,
    BoardState,
    Crew,
    EngineerState,
    Lineup,
    PackedRoster,
    ShownTrip,
)
from cwenv.support.jit import inlined, not_inlined
from solvers.dispatchers.lookahead.choices import Scratch, new_choice
from solvers.dispatchers.lookahead.need import leads_home, lost_to_limbo, need, share, thinness

_NO_TRAIN = -1
_TAKEN_BY_HELD = 0.8  # the chance that a train goes to one who is already held for it
_VANS_SAVED = 1.5  # by a train back: the engineer's own, and most of its other driver's


@inlined
def _first_train_back(
    board: BoardState, engineer: EngineerState, lineup: Lineup, roster: PackedRoster
) -> int:
    for place in range(len(lineup)):
        trip = lineup[place]
        if leads_home(engineer, trip) and could_drive_back(
            board, engineer, roster, trip, trip.departure
        ):
            return place
    return _NO_TRAIN


@not_inlined
def _weigh_ways_home(
    board: BoardState,
    crew: Crew,
    lineup: Lineup,
    roster: PackedRoster,
    first: ShownTrip,
    scratch: Scratch,
) -> None:
    """Count the chance of a train back, the van's limbo, and what each way costs."""
    weights = scratch.weights[0]
    engineer = crew[board.returning]
    van = scratch.choices[0]
    hold = scratch.choices[1]
    stranded = 1.0
    for place in range(len(lineup)):
        trip = lineup[place]
        if not leads_home(engineer, trip):
            continue
        chance = share(board, engineer, roster, trip, weights)
        for number in pool(roster, trip.link):
            other = crew[number]
            rival = other.place == HELD and leads_home(other, trip)
            if rival and could_drive_back(board, other, roster, trip, trip.departure):
                chance *= 1 - _TAKEN_BY_HELD
        stranded *= 1 - chance
    hold.missed -= weights.sure_train * (1 - stranded)

    unseen = first_unseen_call(board)
    rested = first.departure + first.length + board.rest
    middle = (unseen + rested) // 2
    thin = thinness(board, crew, roster, first.link, engineer.home, middle, weights)
    lost = on_call_minutes(engineer, roster, unseen, rested)
    hold.missed += weights.thin_held_minute * thin * lost

    scratch.trial[0] = engineer
    after = scratch.trial[0]
    ride_van(board, after, roster, after.arrives)
    van.missed += weights.limbo_minute * lost_to_limbo(board, engineer, after, roster)
    if board.priced:
        held_minutes = hold_ends(board, engineer) - engineer.arrives
        hold.cost = board.held_price * held_minutes
        hold.cost -= (1 - stranded) * _VANS_SAVED * board.van_price
    if board.day_off_price:
        home_at = first.departure + first.length
        lost = days_off_begun(board, engineer, roster, after.arrives - 1, home_at)
        hold.cost += board.day_off_price * lost


@inlined
def weigh_return(
    board: BoardState, crew: Crew, lineup: Lineup, roster: PackedRoster, scratch: Scratch
) -> None:
    weights = scratch.weights[0]
    engineer = crew[board.returning]
    new_choice(scratch.choices, 0, VAN, board.returning)
    first = _first_train_back(board, engineer, lineup, roster)
    if first == _NO_TRAIN or not may_hold(board, engineer):
        return

    forecast_rests(board, crew, roster, lineup[first].length, scratch.trial)
    rested = lineup[first].departure + lineup[first].length + board.rest
    lost = on_call_minutes(engineer, roster, first_unseen_call(board), rested)
    gain = weights.hold - weights.held_minute * lost
    for place in range(len(lineup)):
        trip = lineup[place]
        at_an_end = (engineer.home == trip.origin) | (engineer.home == trip.destination)
        if not (at_an_end and is_qualified(engineer, roster, trip)):
            continue
        able = share(board, engineer, roster, trip, weights)
        if able:
            needed = able * need(board, crew, lineup, roster, trip, weights)
            gain += weights.trains_back * needed if leads_home(engineer, trip) else -needed
    new_choice(scratch.choices, 1, HOLD, board.returning).missed = -gain
    if board.van_out | board.keep_days_off | board.disrupted | board.priced:
        _weigh_ways_home(board, crew, lineup, roster, lineup[first], scratch)
