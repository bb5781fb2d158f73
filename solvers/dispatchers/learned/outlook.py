"""An engineer's outlook: how much they will be wanted, in the line-up and past it."""

import math

from cwenv.board.asking import queries
from cwenv.board.asking.queries import AT_HOME, AWAY
from cwenv.board.state.known import HELD, BoardState, EngineerState, Lineup, PackedRoster
from cwenv.support.clock import DAY, HOUR, WEEK
from cwenv.support.jit import inlined, not_inlined, unsigned
from cwenv.support.records import Array
from solvers.dispatchers.learned import matching, supply
from solvers.dispatchers.learned.names import OUTLOOK
from solvers.dispatchers.learned.workspace import SLOTS, Driver, Workspace

_SPANS = (0, 10, 22, SLOTS)  # the slots at home are added up in three spans


@inlined
def _in_lineup(
    board: BoardState, lineup: Lineup, work: Workspace, driver: Driver, end: int, out: Array
) -> None:
    focus = work.focus[0]
    slots = supply.home_slots(driver)
    wanted = homeward = by_van = net = highest = sole = needs = count = lost = 0.0
    for row in range(driver.first_pairing, driver.end_pairing):
        pairing = work.pairings[unsigned(row)]
        train = work.trains[unsigned(pairing.train)]
        urgency = pairing.weight * matching.urgency(train, 0.0)
        free = supply.free_again(board, focus, lineup[unsigned(train.place)], pairing)
        plain, sharp = supply.worth(slots, work.scarcity[end], 0, free)
        forgone = plain / 8 + sharp / 2  # past the line-up, by taking this train
        wanted += urgency
        homeward += urgency * pairing.homeward
        by_van += urgency * pairing.by_van
        net += urgency / (1 + forgone) ** 2
        lost += urgency * forgone
        highest = max(highest, urgency)
        sole += pairing.able * max(1 - train.able, 0.0)
        needs += pairing.able / (1 + abs(train.able))
        count += pairing.able
    out[OUTLOOK.wanted] = math.log(1 + wanted)
    out[OUTLOOK.wanted_homeward] = math.log(1 + homeward)
    out[OUTLOOK.wanted_by_van] = math.log(1 + by_van)
    out[OUTLOOK.wanted_net] = math.log(1 + net)
    out[OUTLOOK.trains_able] = math.log(1 + count)
    out[OUTLOOK.most_urgent] = highest / 4
    out[OUTLOOK.sole_driver] = min(sole, 2.0)
    out[OUTLOOK.among_few] = min(needs, 4.0)
    out[OUTLOOK.lost_later] = min(lost / (1 + wanted), 4.0)


@inlined
def _past_lineup(board: BoardState, work: Workspace, driver: Driver, end: int, out: Array) -> None:
    focus = work.focus[0]
    slots = supply.home_slots(driver)
    at_home = work.scarcity[end]
    at_other_end = work.scarcity[1 - end]
    for span in range(3):
        plain, sharp = supply.worth(slots, at_home, _SPANS[span], _SPANS[span + 1])
        out[OUTLOOK.home_soon_plain + 2 * span] = plain / 2
        out[OUTLOOK.home_soon_sharp + 2 * span] = math.sqrt(sharp)

    vans = supply.van_slots(focus, driver) if board.van_out else 0
    plain, sharp = supply.worth(vans, at_other_end, 0, _SPANS[2])
    out[OUTLOOK.by_van_plain] = focus.short_share * plain / 2
    out[OUTLOOK.by_van_sharp] = focus.short_share * math.sqrt(sharp)

    plain, sharp = supply.worth(driver.from_away, at_other_end, 0, _SPANS[2])
    out[OUTLOOK.from_away_plain] = plain / 2
    out[OUTLOOK.from_away_sharp] = math.sqrt(sharp)

    # What a train home would cost them at home, and how long a window they have for one.
    away = work.copies[AWAY]
    out[OUTLOOK.lost_by_hold_plain] = 0
    out[OUTLOOK.lost_by_hold_sharp] = 0
    out[OUTLOOK.window_for_train_back] = 0
    if focus.may_wait and away.place == HELD:
        rested = away.held_until + focus.usual_length + board.rest
        plain, sharp = supply.worth(slots, at_home, 0, supply.slot_of(focus, rested))
        out[OUTLOOK.lost_by_hold_plain] = plain / 2
        out[OUTLOOK.lost_by_hold_sharp] = math.sqrt(sharp)


@inlined
def _limits(board: BoardState, roster: PackedRoster, work: Workspace, out: Array) -> None:
    """How near the limits they will be, and how much of their time on call is at stake."""
    engineer = work.copies[AT_HOME]
    van = work.focus[0].van
    rested = max(engineer.rested_at, board.now)
    counted = rested < engineer.period_end
    until = min(engineer.period_end, rested + WEEK, board.end)
    on_call = queries.on_call_minutes(engineer, roster, rested, max(until, rested))
    at_stake = on_call / DAY
    limbo = queries.limbo_left(board, engineer, van, rested)
    hours = board.total - engineer.hours * counted
    out[OUTLOOK.out_of_limbo] = at_stake * (limbo < 0)
    out[OUTLOOK.near_limbo_limit] = at_stake * math.exp(-max(limbo, 0) / (2 * HOUR))
    out[OUTLOOK.no_limbo_for_van] = at_stake * (limbo < van)
    out[OUTLOOK.near_hours_limit] = at_stake * max(1 - hours / (30 * HOUR), 0.0)
    out[OUTLOOK.days_until_rested] = min(rested - board.now, 4 * DAY) / DAY


@not_inlined
def describe_outlook(
    board: BoardState,
    engineer: EngineerState,
    lineup: Lineup,
    roster: PackedRoster,
    work: Workspace,
    out: Array,
) -> None:
    """For an engineer who lives at an end, with their own offers taken away from the trains."""
    focus = work.focus[0]
    driver = work.drivers[len(work.drivers) - 1]
    end = supply.end_of(focus, engineer)
    matching.look_ahead(board, engineer, roster, work)
    matching.find_pairings(board, lineup, roster, work, driver)
    supply.find_hours(board, roster, work, driver)
    _in_lineup(board, lineup, work, driver, end, out)
    _past_lineup(board, work, driver, end, out)
    away = work.copies[AWAY]
    if focus.may_wait and away.place == HELD:
        last = away.home_by - focus.usual_length
        minutes = queries.minutes_for_train_back(board, away, roster, away.arrives, last)
        out[OUTLOOK.window_for_train_back] = min(minutes / (2 * HOUR), 4.0)
    _limits(board, roster, work, out)
