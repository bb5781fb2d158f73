"""What the learned dispatcher weighs: a row for each option, or one row for a hold.

A row sets the engineer's prospects if they are chosen beside those if they are not. It is made
from the observation and the mask alone, and its size does not depend on the roster's.
"""

import math

import numpy as np

from cwenv.board.legacy.layout import DAYS_AHEAD, DECISION_SIZE, ENGINEER_SIZE, D, E
from cwenv.board.state.known import (
    FIRST_ENGINEER,
    HOLD,
)
from cwenv.support.jit import inlined, not_inlined
from cwenv.support.records import Array
from solvers.dispatchers.learned.legacy.matching import (
    DELAY_HOURS,
    NOWHERE,
    SHORT_HOURS,
    Driver,
    Terms,
    can_take,
    match,
    new_matching,
    open_at,
    urgency,
)

FEATURES = 48
# Past the line-up, engineers are counted at these many calls, this many hours apart.
_SLOTS, _SLOT_HOURS = 32, 1.0


def new_workspace(engineers: int) -> tuple[Array, ...]:
    return *new_matching(engineers), np.zeros((2, _SLOTS))


@inlined
def _slot(terms: Terms, hour: float) -> int:
    """The first slot at or after an hour."""
    return min(max(int((hour - terms.unseen) * (1 / _SLOT_HOURS) + 0.5), 0), _SLOTS)


@inlined
def _slots(terms: Terms, first: float, last: float) -> int:
    """A bit for each slot between two hours."""
    return (1 << _slot(terms, last)) - 1 & -1 << _slot(terms, first)


@inlined
def _add(supply: Array, slots: int, amount: float) -> None:
    for slot in range(len(supply) if slots else 0):
        supply[slot] += amount * (slots >> slot & 1)


@not_inlined
def _add_supply(
    terms: Terms,
    driver: Driver,
    trains: Array,
    pairings: Array,
    ends: tuple[float, float],
    share: float,
    supply: Array,
) -> None:
    """Add an engineer's chance of being callable in each slot, at this city and the other end."""
    home, rested = int(driver.home == ends[1]), driver.slots & -1 << _slot(terms, driver.rested)
    local = driver.home == ends[home]
    _add(supply[home], rested * local, share)
    for k in range(driver.first_pairing, driver.end_pairing if driver.slots else 0):
        train, chance = trains[pairings[k].trip], share * pairings[k].chance
        arrives, outward = train.departs + train.length, train.origin == driver.home
        busy = (1 << _slot(terms, arrives + train.van * outward + terms.rest)) - 1
        _add(supply[home], (rested & busy) * local, -chance)
        away = int(train.destination == ends[1])
        if outward and train.destination == ends[away] and not terms.van_home:
            held = _slots(terms, arrives + terms.rest, arrives + terms.max_hold - terms.away_notice)
            _add(supply[away], driver.slots & held, chance)


@not_inlined
def _in_lineup(
    terms: Terms,
    driver: Driver,
    trains: Array,
    pairings: Array,
    state: tuple[float, float, float],
    out: Array,
) -> None:
    """Five measures of how much the line-up would want the engineer in this state."""
    urgencies = highest = sole = needs = count = 0.0
    pairing = driver.first_pairing
    for j in range(terms.trips):
        train, offer, others = trains[j], 0.0, trains[j].able
        if pairing < driver.end_pairing and pairings[pairing].trip == j:
            offer, others, pairing = pairings[pairing].offer, others - 1, pairing + 1
        if can_take(terms, driver, state[0], state[1], state[2], train):
            urgencies += urgency(train, offer)
            highest = max(highest, urgency(train, offer))
            sole += others == 0
            needs += 1 / (1 + others)
            count += 1
    out[0], out[1], out[2] = math.log(1 + urgencies), highest / 4, min(sole, 2)
    out[3], out[4] = min(needs, 4), math.log(1 + count)


@not_inlined
def _past_lineup(
    terms: Terms, driver: Driver, supply: Array, first: float, last: float, out: Array
) -> None:
    """The engineer's window between two calls: its hours, and those weighted by scarcity."""
    hours = scarce = scarcer = 0.0
    for slot in range(_slot(terms, first), _slot(terms, last)):
        price = (driver.slots >> slot & 1) / (1 + max(supply[slot], 0.0))
        hours += price > 0
        scarce += price
        scarcer += price * price * price
    out[0], out[1], out[2] = hours / 4, scarce / 2, scarcer


@inlined
def _describe(seen: Array, i: int, work: tuple[Array, ...], out: Array) -> None:
    terms, driver, trains, pairings, supply = work[0][0], work[1][i], work[2], work[3], work[4]
    row = seen[DECISION_SIZE + i * ENGINEER_SIZE :]
    length = seen[D.length] * SHORT_HOURS
    present = driver.away, driver.arrival, driver.rested
    if seen[D.returning]:
        arrival, home, away = 0.0, supply[1], supply[0]
        passed_over, chosen = (NOWHERE, 0.0, driver.rested), (driver.away, 0.0, 99.0)
        rested, later = driver.rested, terms.max_hold + length + terms.rest - 2
    else:
        arrival = terms.notice + row[E.delay] * DELAY_HOURS + length
        passed_over = present
        if row[E.held]:
            home, away = supply[1], supply[0]
            chosen, rested, later = (
                (NOWHERE, 0.0, arrival + terms.rest),
                driver.rested,
                arrival + terms.rest,
            )
            arrival = -99.0
        else:
            home, away = supply[0], supply[1]
            rested = arrival + terms.van + terms.rest
            chosen = NOWHERE if terms.van_home else np.float64(seen[D.toward]), arrival, rested
            later = 0.0
    _in_lineup(terms, driver, trains, pairings, passed_over, out)
    _in_lineup(terms, driver, trains, pairings, chosen, out[5:])
    _past_lineup(terms, driver, home, 0.0, rested, out[10:])
    _past_lineup(terms, driver, home, rested, max(later, rested + 9), out[13:])
    _past_lineup(terms, driver, home, rested + 9, 99.0, out[16:])
    first, last = arrival + terms.rest, arrival + terms.max_hold - terms.away_notice
    _past_lineup(
        terms, driver, away, first - terms.max_delay, last * (not terms.van_home), out[19:]
    )
    out[22] = out[23] = out[24] = out[25] = 0
    for step in range(8):
        hour = first + (last - first) * (step + 0.5) / 8
        out[22] += (hour > 0 and not terms.van_home and open_at(driver, hour)) / 4
    for j in range(terms.trips):
        here, unmet = trains[j].origin == seen[D.city], urgency(trains[j], 0.0) / 8
        out[23] += here
        out[24] += unmet * here
        out[25] += unmet * (trains[j].origin == seen[D.toward])
    out[23], out[24], out[25] = math.log(1 + out[23]), min(out[24], 3), min(out[25], 3)
    out[26] = out[0] - out[5]
    _standing(seen, row, terms, driver, out[27:])


@inlined
def _standing(seen: Array, row: Array, terms: Terms, driver: Driver, out: Array) -> None:
    """The engineer and the trip as they are, brought to about the same scale."""
    length = seen[D.length] * SHORT_HOURS
    limbo = max(length + terms.van - terms.limbo_after, 0.0) * (1 - row[E.held])
    out[0], out[1], out[2] = row[E.held], 4 * row[E.delay], 2 * row[E.held] * row[E.arrival]
    out[3], out[4], out[5], out[6] = row[E.on_0], row[E.on_1], row[E.on_2], row[E.on_3]
    out[7], out[8] = 2 * row[E.window_in] - 1, driver.window / 12 - 1
    out[9] = max(driver.opened + driver.window, 0.0) / 6 * row[E.on_0]
    out[10], out[11] = min(driver.hours - length, 36) / 12 - 3, 2 * row[E.streak]
    out[12], out[13] = length / 3 - 3, terms.van / 3 - 1
    out[14], out[15] = limbo / 2, min(driver.limbo, 9) / 3 - 3
    out[16] = max(3 + limbo - driver.limbo, 0.0) * min(seen[D.period_left], 0.5)
    out[17], out[18] = 2 * seen[D.period_left] - 1, seen[D.horizon_left] - 1
    out[19], out[20] = terms.max_delay / 2 - 1, terms.van_home


@not_inlined
def describe(seen: Array, mask: Array, work: tuple[Array, ...], rows: Array, actions: Array) -> int:
    """List the engineers or the hold that could be chosen, and count them.

    Their `rows` are filled only if there is a choice to make.
    """
    terms, drivers, trains, pairings, supply = work[0][0], work[1], work[2], work[3], work[4]
    count = 0
    for action in range(HOLD, len(mask)):
        if mask[action]:
            actions[count] = action
            count += 1
    if count + (seen[D.returning] > 0) < 2:
        return count
    match(seen, terms, drivers, trains, pairings)
    ends = np.float64(seen[D.city]), np.float64(seen[D.toward])
    for slot in range(_SLOTS):
        supply[0, slot] = supply[1, slot] = 0
    for i in range(len(drivers)):
        driver = drivers[i]
        driver.slots = 0
        for day in range(1, DAYS_AHEAD):
            opens = driver.opened + 24 * day
            driver.slots |= _slots(terms, opens - terms.max_delay, opens + driver.window) * (
                driver.on >> day & 1
            )
        driver.slots |= _slots(terms, 0.0, driver.opened + driver.window) * (driver.on & 1)
        _add_supply(terms, driver, trains, pairings, ends, 1.0, supply)
    for k in range(count):
        i = actions[k] - FIRST_ENGINEER
        if actions[k] == HOLD:
            i = 0
            while not seen[DECISION_SIZE + i * ENGINEER_SIZE + E.candidate]:
                i += 1
        _add_supply(terms, drivers[i], trains, pairings, ends, -1.0, supply)
        _describe(seen, i, work, rows[k])
        _add_supply(terms, drivers[i], trains, pairings, ends, 1.0, supply)
    return count
