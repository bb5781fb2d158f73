"""What the learned dispatcher weighs: a row of numbers for each option.

An option is an engineer to call or to send, or a hold. Its row has the engineer's outlook if it is
taken, how that differs if it is not, the option itself, and the surroundings. All are scaled to
about 1. `names.py` lists them.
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
from cwenv.support.records import Array, Rows
from solvers.dispatchers.learned import matching, supply, working_day
from solvers.dispatchers.learned.names import (
    AT_ENDS,
    AT_OPTION,
    AT_OTHER_OUTLOOK,
    AT_SURROUNDINGS,
    AT_WORKING_DAY,
    END,
    END_SIZE,
    FEATURES,
    OPTION,
    SURROUNDINGS,
)
from solvers.dispatchers.learned.outlook import describe_outlook
from solvers.dispatchers.learned.prices import prices_of
from solvers.dispatchers.learned.workspace import SLOTS, TRIED, Candidate, Workspace


@not_inlined
def find_candidates(
    board: BoardState,
    crew: Crew,
    lineup: Lineup,
    roster: PackedRoster,
    work: Workspace,
    out: Rows[Candidate],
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
    number = queries.offered(board, crew, roster, trip)
    while number != NOBODY:
        engineer = crew[number]
        delay = queries.option(board, engineer, roster, trip, by_van)
        if delay != queries.BARRED:
            candidate = out[count]
            count += 1
            spare = queries.minutes_to_spare(board, engineer, trip, delay, by_van)
            candidate.engineer = number
            candidate.delay = delay
            candidate.relief = matching.relief_chance(work.focus[0], spare)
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
    for number in range(board.pool):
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
def _describe_surroundings(board: BoardState, lineup: Lineup, work: Workspace, row: Array) -> None:
    focus = work.focus[0]
    out = row[AT_SURROUNDINGS:]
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
        own = row[AT_ENDS + END_SIZE * end :]
        own[END.trains_leaving] = math.log(1 + leaving) - 1
        own[END.share_on_link] = 2 * (on_link + 1) / (leaving + 1) - 2
        own[END.unmet_need] = math.log(1 + unmet)
        own[END.free_later] = math.log(1 + abs(free) / SLOTS) - 1
    out[SURROUNDINGS.usual_length] = min(focus.usual_length / (3 * HOUR) - 3, 2.0)
    out[SURROUNDINGS.van] = min(focus.van / (3 * HOUR) - 1, 2.0)
    out[SURROUNDINGS.short_share] = 2 * focus.short_share
    out[SURROUNDINGS.max_delay] = min(board.max_delay / (2 * HOUR) - 1, 2.0)
    out[SURROUNDINGS.horizon_left] = min(board.end - board.now, 3 * DAY) / (2 * DAY) - 1.5
    out[SURROUNDINGS.van_home] = board.van_home
    out[SURROUNDINGS.disrupted] = board.disrupted
    out[SURROUNDINGS.keep_days_off] = board.keep_days_off
    out[SURROUNDINGS.monthly] = board.monthly

    prices = prices_of(board)
    out[SURROUNDINGS.uncovered_price] = 2 * (1 - prices.uncovered)
    out[SURROUNDINGS.van_price] = 3 * math.sqrt(prices.van)
    out[SURROUNDINGS.held_price] = 3 * math.sqrt(prices.held_minute * board.max_hold)
    out[SURROUNDINGS.delay_price] = 3 * math.sqrt(prices.delay_minute * HOUR)

    for feature in range(SURROUNDINGS.log_urgency, SURROUNDINGS.may_change + 1):
        out[feature] = 0
    if board.kind == POSITION:
        train = work.trains[focus.own_train]
        out[SURROUNDINGS.log_urgency] = math.log(matching.urgency(train, 0.0))
        out[SURROUNDINGS.urgency] = matching.urgency(train, 0.0) / 4
        out[SURROUNDINGS.able] = min(train.able, 4.0) / 2
        out[SURROUNDINGS.lacks_driver] = 2 * max(1 - train.able, 0.0)
        out[SURROUNDINGS.may_change] = queries.may_change(board, lineup[board.at_hand])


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
    out[OPTION.held] = engineer.place == HELD
    out[OPTION.sent_out] = engineer.place == SENT_OUT
    out[OPTION.held_for] = min(now - engineer.arrives, DAY) / (6 * HOUR) * (engineer.place == HELD)
    out[OPTION.delay] = candidate.delay / (2 * HOUR)
    out[OPTION.price] = 3 * math.sqrt(candidate.price)
    out[OPTION.delay_price] = 3 * math.sqrt(prices.delay_minute * candidate.delay)
    out[OPTION.relief_chance] = 3 * candidate.relief
    out[OPTION.relief_uses_up_limbo] = (
        3 * candidate.relief * (limbo < taken.van) * min(period_left / (3 * DAY), 1.0)
    )
    out[OPTION.length] = min(taken.arrives - taken.departs, DAY) / (3 * HOUR) - 3
    out[OPTION.window] = engineer.window / (12 * HOUR) - 1
    out[OPTION.on_call_soon] = (
        queries.on_call_minutes(engineer, roster, now, now + 12 * HOUR) / (6 * HOUR) - 1
    )
    later = queries.on_call_minutes(engineer, roster, now + 60 * HOUR, now + 108 * HOUR)
    out[OPTION.on_call_later] = later / (12 * HOUR) - 1
    out[OPTION.break_in] = min(taken.home_by - now, 3 * DAY) / DAY - 3
    out[OPTION.streak] = 3 * taken.streak / board.streak_limit - 1
    out[OPTION.limbo_left] = min(limbo, 9 * HOUR) / (3 * HOUR) - 2
    out[OPTION.period_left] = 2 * min(period_left / WEEK, 1.0) - 1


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
    _describe_surroundings(board, lineup, work, rows[0])
    working_day.describe_board(board, crew, lineup, roster, work, rows[0, AT_WORKING_DAY:])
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
        describe_outlook(board, tried, lineup, roster, work, row[AT_OTHER_OUTLOOK:])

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
        for feature in range(AT_OTHER_OUTLOOK):
            row[AT_OTHER_OUTLOOK + feature] -= row[feature]
        _describe_option(board, engineer, tried, roster, candidate, row[AT_OPTION:])
        for feature in range(AT_ENDS, FEATURES):
            row[feature] = rows[0, feature]
        working_day.describe_option(
            board, crew, lineup, roster, work, candidate, row[AT_WORKING_DAY:]
        )
