"""What the learned dispatcher weighs: a row of numbers for each option.

An option is an engineer to call or to send, or a hold. Its row has the engineer's outlook if it is
taken, how that differs if it is not, the option itself, and the surroundings. All are scaled to
about 1. They are part of version 2 of the weights format: to change one, make a new version.
"""

import math

from cwenv.board.asking import queries
from cwenv.board.state.known import (
    DISPATCH,
    HELD,
    HOME,
    NOBODY,
    POSITION,
    RETURN,
    SENT_OUT,
    BoardState,
    Crew,
    EngineerState,
    Lineup,
    PackedRoster,
)
from cwenv.support.clock import DAY, HOUR, WEEK
from cwenv.support.jit import inlined, not_inlined, unsigned
from cwenv.support.records import Array, Float, Int32, Minutes, Rows
from solvers.dispatchers.learned import matching, supply
from solvers.dispatchers.learned.outlook import OUTLOOK, describe_outlook
from solvers.dispatchers.learned.prices import prices_of
from solvers.dispatchers.learned.workspace import SLOTS, TRIED, Workspace

_OPTION = 16
_SURROUNDINGS = 26
FEATURES = 2 * OUTLOOK + _OPTION + _SURROUNDINGS


class Candidate:
    """One option."""

    engineer: Int32
    delay: Minutes
    relief: Float  # its chance
    price: Float  # of its delay, and of the van and the relief that it may bring


@not_inlined
def find_candidates(
    board: BoardState, crew: Crew, lineup: Lineup, roster: PackedRoster, out: Rows[Candidate]
) -> int:
    """List the options, and count them."""
    if board.kind == RETURN:
        out[0].engineer = board.returning
        out[0].delay = 0
        out[0].relief = 0
        out[0].price = 0
        return 1 if queries.may_hold(board, crew[board.returning]) else 0
    prices = prices_of(board)
    trip = lineup[board.at_hand]
    by_van = board.kind == POSITION
    count = 0
    number = queries.shortlist(board, crew, roster, trip, by_van)
    while number != NOBODY:
        engineer = crew[number]
        delay = queries.option(board, engineer, roster, trip, by_van)
        if delay != queries.BARRED:
            candidate = out[count]
            count += 1
            spare = queries.minutes_to_spare(board, engineer, trip, delay, by_van)
            candidate.engineer = number
            candidate.delay = delay
            candidate.relief = matching.relief_chance(board, spare)
            candidate.price = prices.delay_minute * delay + prices.relief * candidate.relief
            candidate.price += prices.van * (engineer.place == HOME)
        number = engineer.next_listed
    return count


@inlined
def _survey(
    board: BoardState, crew: Crew, lineup: Lineup, roster: PackedRoster, work: Workspace
) -> None:
    """Match the engineers nearby with the line-up, and add up who will be free after it."""
    matching.find_trains(board, crew, lineup, work)
    focus = work.focus[0]
    focus.drivers = 0
    focus.pairings = 0
    for number in range(len(crew)):
        engineer = crew[unsigned(number)]
        if not work.nearby[unsigned(engineer.home)]:
            continue
        driver = work.drivers[focus.drivers]
        driver.number = number
        work.driver_of[number] = focus.drivers
        focus.drivers += 1
        matching.look_ahead(board, engineer, roster, work)
        matching.find_pairings(board, lineup, roster, work, driver)
        matching.count_offers(work, driver, 1.0)
        focus.pairings = driver.end_pairing
        if engineer.home == focus.here or engineer.home == focus.there:
            supply.find_hours(board, roster, work, driver)
    matching.pass_messages(work)
    for end in range(2):
        for slot in range(SLOTS):
            work.supply[end, slot] = 0
    for row in range(focus.drivers):
        engineer = crew[work.drivers[row].number]
        if engineer.home == focus.here or engineer.home == focus.there:
            supply.add_share(board, engineer, lineup, roster, work, row)


@inlined
def _describe_surroundings(board: BoardState, lineup: Lineup, work: Workspace, out: Array) -> None:
    focus = work.focus[0]
    for end in range(2):
        city = focus.there if end else focus.here
        leaving = on_link = unmet = free = 0.0
        for number in range(focus.trains):
            train = work.trains[unsigned(number)]
            trip = lineup[unsigned(train.place)]
            if trip.origin == city:
                leaving += 1
                on_link += trip.destination == focus.here + focus.there - city
                unmet += matching.urgency(train, 0.0) / matching.MOST_URGENT
        for slot in range(SLOTS):
            free += work.supply[end, slot]
        out[4 * end] = math.log(1 + leaving) - 1
        out[4 * end + 1] = 2 * (on_link + 1) / (leaving + 1) - 2
        out[4 * end + 2] = math.log(1 + unmet)
        out[4 * end + 3] = math.log(1 + abs(free) / SLOTS) - 1
    out[8] = min(focus.usual_length / (3 * HOUR) - 3, 2.0)
    out[9] = min(focus.van / (3 * HOUR) - 1, 2.0)
    out[10] = 2 * focus.short_share
    out[11] = min(board.max_delay / (2 * HOUR) - 1, 2.0)
    out[12] = min(board.end - board.now, 3 * DAY) / (2 * DAY) - 1.5
    out[13] = board.van_home
    out[14] = board.disrupted
    out[15] = board.keep_days_off
    out[16] = board.monthly

    prices = prices_of(board)
    out[17] = 2 * (1 - prices.uncovered)
    out[18] = 3 * math.sqrt(prices.van)
    out[19] = 3 * math.sqrt(prices.held_minute * board.max_hold)
    out[20] = 3 * math.sqrt(prices.delay_minute * HOUR)

    # At a Position, how the trip stands if nobody is sent.
    out[21] = out[22] = out[23] = out[24] = out[25] = 0
    if board.kind == POSITION:
        train = work.trains[focus.own_train]
        out[21] = math.log(matching.urgency(train, 0.0))
        out[22] = matching.urgency(train, 0.0) / 4
        out[23] = min(train.able, 4.0) / 2
        out[24] = 2 * max(1 - train.able, 0.0)
        out[25] = queries.may_change(board, lineup[board.at_hand])


@inlined
def _describe_option(
    board: BoardState,
    engineer: EngineerState,
    taken: EngineerState,
    roster: PackedRoster,
    candidate: Candidate,
    out: Array,
) -> None:
    """`taken` is the engineer once the option is."""
    now = board.now
    prices = prices_of(board)
    period_left = queries.period_end(board, now) - now
    limbo = queries.limbo_left(board, taken, taken.van, taken.departs)
    out[0] = engineer.place == HELD
    out[1] = engineer.place == SENT_OUT
    out[2] = min(now - engineer.arrives, DAY) / (6 * HOUR) * (engineer.place == HELD)
    out[3] = candidate.delay / (2 * HOUR)
    out[4] = 3 * math.sqrt(candidate.price)
    out[5] = 3 * math.sqrt(prices.delay_minute * candidate.delay)
    out[6] = 3 * candidate.relief
    out[7] = 3 * candidate.relief * (limbo < taken.van) * min(period_left / (3 * DAY), 1.0)
    out[8] = min(taken.arrives - taken.departs, DAY) / (3 * HOUR) - 3
    out[9] = engineer.window / (12 * HOUR) - 1
    out[10] = queries.on_call_minutes(engineer, roster, now, now + 12 * HOUR) / (6 * HOUR) - 1
    later = queries.on_call_minutes(engineer, roster, now + 60 * HOUR, now + 108 * HOUR)
    out[11] = later / (12 * HOUR) - 1
    out[12] = min(taken.home_by - now, 3 * DAY) / DAY - 3
    out[13] = 3 * taken.streak / board.streak_limit - 1
    out[14] = min(limbo, 9 * HOUR) / (3 * HOUR) - 2
    out[15] = 2 * min(period_left / WEEK, 1.0) - 1


@not_inlined
def describe(
    board: BoardState,
    crew: Crew,
    lineup: Lineup,
    roster: PackedRoster,
    work: Workspace,
    candidates: Rows[Candidate],
    rows: Array,
) -> None:
    """Fill a row for each candidate."""
    _survey(board, crew, lineup, roster, work)
    _describe_surroundings(board, lineup, work, rows[0, FEATURES - _SURROUNDINGS :])
    tried = work.copies[TRIED]
    for number in range(len(candidates)):
        candidate = candidates[number]
        engineer = crew[candidate.engineer]
        row = rows[number]
        own = work.driver_of[candidate.engineer]
        matching.count_offers(work, work.drivers[own], -1.0)
        supply.find_scarcity(board, work, own)

        work.copies[TRIED] = engineer
        if board.kind == RETURN:
            queries.ride_van(board, tried, roster, board.now)
        describe_outlook(board, tried, lineup, roster, work, row[OUTLOOK:])

        work.copies[TRIED] = engineer
        if board.kind == RETURN:
            queries.hold(board, tried)
        else:
            trip = lineup[board.at_hand]
            if board.kind != DISPATCH:
                queries.send_out(board, tried, roster, trip, candidate.delay)
            queries.start_train(board, tried, roster, trip, candidate.delay)
        describe_outlook(board, tried, lineup, roster, work, row[0:])

        matching.count_offers(work, work.drivers[own], 1.0)
        for feature in range(OUTLOOK):
            row[OUTLOOK + feature] -= row[feature]
        _describe_option(board, engineer, tried, roster, candidate, row[2 * OUTLOOK :])
        for feature in range(FEATURES - _SURROUNDINGS, FEATURES):
            row[feature] = rows[0, feature]
