"""Weighing a Dispatch or a Position: how much each engineer who may go would be missed."""

from cwenv.board.asking.queries import (
    BARRED,
    could_drive_back,
    dispatch_time,
    first_at_hand,
    first_extra,
    first_unseen_call,
    forecast_rests,
    hold_span,
    is_qualified,
    least_delay,
    minutes_for_train_back,
    minutes_to_spare,
    next_break,
    offered,
    on_call_minutes,
    overrun_chance,
    ride_van,
    send_out,
    shortlist,
    take_trip,
    waits_until_dispatch,
)
from cwenv.board.state.known import (
    DISPATCH,
    EXTRA_BOARD,
    FIRST_ENGINEER,
    HELD,
    HOME,
    NOBODY,
    POSITION,
    SENT_OUT,
    WAIT,
    BoardState,
    Crew,
    EngineerState,
    Lineup,
    PackedRoster,
    ShownTrip,
)
from cwenv.support.clock import HOUR
from cwenv.support.jit import inlined, not_inlined
from solvers.dispatchers.day_prices import days_off_lost, job_prices
from solvers.dispatchers.lookahead.choices import Choice, Scratch, new_choice
from solvers.dispatchers.lookahead.need import leads_home, lost_to_limbo, need, share, thinness

_WORKED_MINUTE = 1e-7  # only to break ties, so that work is spread
# The chance of a train back, for each minute of window in which it could call. It saves two vans:
# the engineer's own, and that of whoever would have driven it.
TRAIN_BACK_MINUTE = 0.11 / HOUR
LIKELIEST_TRAIN_BACK = 0.5  # since another engineer may get it


@inlined
def _list_options(
    board: BoardState, crew: Crew, roster: PackedRoster, trip: ShownTrip, scratch: Scratch
) -> int:
    """Make a choice of each option, and count them. At a Position, to wait is to call one later."""
    count = 0
    for way in range(2 if board.kind == POSITION else 1):
        by_van = way == 1
        if by_van or board.kind == DISPATCH:
            number = offered(board, crew, roster, trip)
        else:
            number = shortlist(board, crew, roster, trip, False)
        while number != NOBODY:
            engineer = crew[number]
            delay = least_delay(board, engineer, roster, trip, by_van)
            if delay != BARRED and waits_until_dispatch(board, engineer, trip):
                action = FIRST_ENGINEER + number if by_van or board.kind == DISPATCH else WAIT
                choice = new_choice(scratch.choices, count, action, number)
                choice.by_van = by_van
                choice.delay = delay
                count += 1
            number = engineer.next_listed
    return count


@inlined
def _chance_of_train_back(
    board: BoardState, away: EngineerState, lineup: Lineup, roster: PackedRoster, back_minutes: int
) -> float:
    """For an engineer who is on the way out: a train in the line-up, or else one past its end."""
    for place in range(len(lineup)):
        trip = lineup[place]
        if leads_home(away, trip) and could_drive_back(board, away, roster, trip, trip.departure):
            return LIKELIEST_TRAIN_BACK
    unseen = hold_span(board, away.arrives)[1] - board.now - board.lineup
    return min(LIKELIEST_TRAIN_BACK, TRAIN_BACK_MINUTE * max(0, min(back_minutes, unseen)))


@inlined
def _own_cost(
    board: BoardState, engineer: EngineerState, trip: ShownTrip, choice: Choice, train_back: float
) -> float:
    """With no prices from the user, only a relief counts."""
    cost = 0.0
    if board.disrupted:
        spare = minutes_to_spare(board, engineer, trip, choice.delay, choice.by_van)
        relief_price = job_prices(board).whole_relief + board.van_price * (
            engineer.home != trip.origin
        )
        cost += relief_price * overrun_chance(board.overrun_chance, board.overrun_decay, spare)
    if board.priced:
        cost += board.delay_price * choice.delay
        if engineer.place == HOME:
            cost += board.van_price * (1 - 2 * train_back)
        else:
            cost -= board.van_price
    return cost


@not_inlined
def _weigh_past_lineup(
    board: BoardState,
    crew: Crew,
    lineup: Lineup,
    roster: PackedRoster,
    trip: ShownTrip,
    choice: Choice,
    back_minutes: int,
    scratch: Scratch,
) -> None:
    """Try the tour, and count what it does to the cover past the line-up."""
    weights = scratch.weights[0]
    engineer = crew[choice.engineer]
    scratch.trial[0] = engineer
    after = scratch.trial[0]
    if choice.by_van:
        send_out(board, after, roster, trip, choice.delay)
    take_trip(board, after, roster, trip, choice.delay)
    train_back = 0.0
    if board.priced and back_minutes:
        train_back = _chance_of_train_back(board, after, lineup, roster, back_minutes)
    if after.place != HOME:
        ride_van(board, after, roster, after.arrives)
    choice.rested_at = after.rested_at

    unseen = first_unseen_call(board)
    lost = on_call_minutes(engineer, roster, unseen, after.rested_at)
    lost -= on_call_minutes(engineer, roster, unseen, engineer.likely_rested)
    if lost:
        thin = thinness(board, crew, roster, trip.link, engineer.home, unseen + 2 * HOUR, weights)
        choice.missed += lost * (weights.called_minute + weights.thin_called_minute * thin)
    if back_minutes:
        back_call = dispatch_time(board, trip) + trip.length + board.max_hold - HOUR
        thin = thinness(board, crew, roster, trip.link, trip.destination, back_call, weights)
        choice.missed -= back_minutes * weights.thin_back_minute * thin
    choice.missed += weights.limbo_minute * lost_to_limbo(board, engineer, after, roster)
    choice.missed += weights.delay_minute * choice.delay
    choice.cost = _own_cost(board, engineer, trip, choice, train_back)
    if board.day_off_price:
        choice.cost += board.day_off_price * days_off_lost(board, engineer, after, roster)
    if board.run_around_price and choice.action != WAIT:
        passed_over = choice.engineer != first_at_hand(board, crew, roster, trip)
        choice.cost += board.run_around_price * passed_over


@inlined
def _weigh_tour(
    board: BoardState,
    crew: Crew,
    lineup: Lineup,
    roster: PackedRoster,
    trip: ShownTrip,
    choice: Choice,
    scratch: Scratch,
) -> None:
    weights = scratch.weights[0]
    engineer = crew[choice.engineer]
    back_minutes = 0
    if engineer.place == HELD:
        choice.missed = -weights.away
    elif engineer.place == SENT_OUT:
        choice.missed = -weights.sent
    elif choice.by_van:
        choice.missed = weights.send
    else:
        arrives = trip.departure + choice.delay + trip.length
        home_by = next_break(engineer, roster, dispatch_time(board, trip) + choice.delay)
        # A train back is taken to be as long as this one.
        last = home_by - trip.length
        back_minutes = minutes_for_train_back(board, engineer, roster, arrives, last)
        choice.missed = -weights.back_minute * back_minutes
    choice.missed += _WORKED_MINUTE * engineer.hours * (board.now < engineer.period_end)
    choice.rested_at = board.now
    if board.van_out | board.keep_days_off | board.disrupted | board.priced:
        _weigh_past_lineup(board, crew, lineup, roster, trip, choice, back_minutes, scratch)


@inlined
def _weigh_later_trip(
    board: BoardState,
    crew: Crew,
    lineup: Lineup,
    roster: PackedRoster,
    later: ShownTrip,
    count: int,
    scratch: Scratch,
) -> None:
    """Count another trip of the line-up against calling each engineer who could take it."""
    weights = scratch.weights[0]
    choices = scratch.choices
    alike = True
    for place in range(count):
        choice = choices[place]
        engineer = crew[choice.engineer]
        choice.share = 0.0
        at_an_end = (engineer.home == later.origin) | (engineer.home == later.destination)
        if at_an_end and is_qualified(engineer, roster, later):
            choice.share = share(board, engineer, roster, later, weights)
            if choice.rested_at <= dispatch_time(board, later):
                choice.share *= weights.rested_again
        alike &= choice.share == choices[0].share
    # A trip that all could take does not tell them apart, but may speak for waiting.
    if not alike or (board.kind == POSITION and choices[0].share > 0):
        needed = need(board, crew, lineup, roster, later, weights)
        for place in range(count):
            choices[place].missed += choices[place].share * needed


@inlined
def weigh_calls(
    board: BoardState, crew: Crew, lineup: Lineup, roster: PackedRoster, scratch: Scratch
) -> None:
    trip = lineup[board.at_hand]
    choices = scratch.choices
    count = _list_options(board, crew, roster, trip, scratch)
    if count == 0:
        new_choice(choices, 0, EXTRA_BOARD, NOBODY)
        return
    if count == 1 and board.kind == DISPATCH and not board.priced:
        return

    forecast_rests(board, crew, roster, trip.length, scratch.trial)
    handing_over = job_prices(board).whole_trip + board.run_around_price * (board.kind == DISPATCH)
    if board.unfilled_price and board.kind == DISPATCH:
        nobody = first_extra(board, crew, roster, trip, False)[0] == NOBODY
        handing_over += nobody * job_prices(board).unfilled
    cheapest = handing_over + 1
    for place in range(count):
        _weigh_tour(board, crew, lineup, roster, trip, choices[place], scratch)
        cheapest = min(cheapest, choices[place].cost)
    if board.priced and cheapest > handing_over:
        new_choice(choices, 0, EXTRA_BOARD, NOBODY)
        return
    for place in range(len(lineup)):
        later = lineup[place]
        near = later.origin == trip.origin
        if board.van_out:
            near |= (later.origin == trip.destination) | (later.destination == trip.origin)
            near |= later.destination == trip.destination
        if near and place != board.at_hand:
            _weigh_later_trip(board, crew, lineup, roster, later, count, scratch)
    if board.kind == POSITION:
        new_choice(choices, count, WAIT, NOBODY).missed = scratch.weights[0].nobody
