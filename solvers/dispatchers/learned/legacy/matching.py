"""Who is likely to drive which trip of the line-up, judged from the observation alone.

Engineers and trips pass messages, as in belief propagation on a matching. A trip's message to an
engineer is large when no one else is free for it. Times are hours from now.
"""

from cwenv.board.legacy.layout import (
    DECISION_SIZE,
    DELAY,
    ENGINEER_SIZE,
    LINEUP_SIZE,
    LONG,
    MONTH,
    SHORT,
    D,
    E,
    L,
)
from cwenv.support.clock import HOUR, WEEK
from cwenv.support.jit import inlined, not_inlined
from cwenv.support.records import Array, Flag, Float, Int64, new_table

MOST_TRIPS = 64
NOWHERE = -1.0
SHORT_HOURS, LONG_HOURS, DELAY_HOURS = SHORT / HOUR, LONG / HOUR, DELAY / HOUR
_URGE = 8.0  # how much more a trip wants a driver than an engineer wants a trip
_PASSES = 3


class Terms:
    """The rules, in hours, as the observation gives them."""

    max_delay: Float
    rest: Float
    notice: Float
    away_notice: Float
    max_hold: Float
    van: Float  # for the decision at driver
    unseen: Float  # the first call that the line-up does not show
    limbo_after: Float
    period_left: Float
    trips: Int64  # in the line-up
    van_home: Flag


class Driver:
    """An engineer. Cities are as the observation scales them."""

    home: Float
    away: Float  # where they could be held, or NOWHERE
    arrival: Float  # there
    rested: Float  # at home
    opened: Float  # their latest opening, whether on or not
    window: Float  # hours
    hours: Float  # left in the period
    limbo: Float  # the same
    on: Int64  # a bit a day
    slots: Int64  # a bit for each time past the line-up with a window open
    first_pairing: Int64
    end_pairing: Int64


class Train:
    departs: Float
    origin: Float
    destination: Float
    length: Float
    van: Float
    offers: Float  # the sum of the engineers' messages
    able: Float  # how many engineers could take it


class Pairing:
    """An engineer and a trip that they could take."""

    offer: Float  # the engineer's message
    chance: Float
    trip: Int64


def new_matching(engineers: int) -> tuple[Array, ...]:
    return (
        new_table(Terms, 1),
        new_table(Driver, engineers),
        new_table(Train, MOST_TRIPS),
        new_table(Pairing, engineers * MOST_TRIPS + 1),
    )


@inlined
def open_at(driver: Driver, hour: float) -> bool:
    day = int((hour - driver.opened) * (1 / 24))
    return (hour - driver.opened - 24 * day < driver.window) & (driver.on >> min(day, 8) & 1 == 1)


@inlined
def can_take(
    terms: Terms, driver: Driver, away: float, arrival: float, rested: float, train: Train
) -> bool:
    """Whether rest, windows and limits would allow it, were the engineer in this state."""
    if train.origin == driver.home:
        call = train.departs - terms.notice
        first, last = max(call, rested), call + terms.max_delay
    else:
        if (train.origin != away) | (train.destination != driver.home):
            return False
        call = train.departs - terms.away_notice
        first = max(call, arrival + terms.rest)
        last = min(call + terms.max_delay, arrival + terms.max_hold - terms.away_notice)
    limbo = (train.length + train.van - terms.limbo_after) * (train.origin == driver.home)
    fits = (train.length <= driver.hours) & (limbo <= driver.limbo + 1e-3)
    fits |= train.departs + terms.max_delay >= terms.period_left
    return fits & (first <= last + 1e-3) and open_at(driver, first) | open_at(driver, last)


@inlined
def urgency(train: Train, own_offer: float) -> float:
    """The trip's message to an engineer."""
    return _URGE / (1 + _URGE * max(train.offers - own_offer, 0.0))


@inlined
def _read(seen: Array, terms: Terms, drivers: Array, trains: Array) -> None:
    terms.max_delay = seen[D.max_delay] * DELAY_HOURS
    terms.rest, terms.van = seen[D.rest] * SHORT_HOURS, seen[D.van] * SHORT_HOURS
    terms.notice = seen[D.notice] * SHORT_HOURS
    terms.away_notice = seen[D.away_notice] * SHORT_HOURS
    terms.max_hold = seen[D.max_hold] * SHORT_HOURS
    terms.van_home = seen[D.van_home] > 0
    terms.limbo_after = seen[D.limbo_after] * LONG_HOURS
    terms.period_left = seen[D.period_left] * (WEEK / HOUR)
    lineup = seen[D.lineup] * LONG_HOURS
    terms.unseen = lineup - terms.notice
    for i in range(len(drivers)):
        row, driver = seen[DECISION_SIZE + i * ENGINEER_SIZE :], drivers[i]
        gone = row[E.outbound] + row[E.held]
        driver.home = row[E.home]
        driver.away = row[E.city] if gone and not terms.van_home else NOWHERE
        driver.arrival = row[E.arrival] * SHORT_HOURS
        by_van = driver.arrival + row[E.held] * terms.max_hold + terms.van + terms.rest
        driver.rested = row[E.rest_left] * LONG_HOURS + gone * by_van
        driver.opened = row[E.window_in] * SHORT_HOURS - 24
        driver.window = row[E.window_length] * SHORT_HOURS
        driver.hours = row[E.hours_left] * seen[D.total] * (MONTH / HOUR)
        driver.limbo = row[E.limbo_left] * seen[D.limbo] * LONG_HOURS
        driver.on = int(row[E.on_0] + 2 * row[E.on_1] + 4 * row[E.on_2] + 8 * row[E.on_3])
    rows, terms.trips = seen[DECISION_SIZE + len(drivers) * ENGINEER_SIZE :], 0
    for j in range(min(len(rows) // LINEUP_SIZE, MOST_TRIPS)):
        row, train = rows[j * LINEUP_SIZE :], trains[j]
        if not row[L.present]:
            break
        train.departs = row[L.departs_in] * lineup
        train.origin, train.destination = row[L.origin], row[L.destination]
        train.length, train.van = row[L.length] * SHORT_HOURS, row[L.van] * SHORT_HOURS
        train.offers = train.able = 0
        terms.trips += 1


@not_inlined
def match(seen: Array, terms: Terms, drivers: Array, trains: Array, pairings: Array) -> None:
    """Link each engineer to the trips that they could take, and find each pairing's chance."""
    _read(seen, terms, drivers, trains)
    count = 0
    for i in range(len(drivers)):
        driver = drivers[i]
        driver.first_pairing = count
        if driver.on & 3 or terms.unseen > 24:
            for j in range(terms.trips):
                if can_take(terms, driver, driver.away, driver.arrival, driver.rested, trains[j]):
                    pairings[count].trip, pairings[count].offer = j, 0.5
                    trains[j].offers += 0.5
                    trains[j].able += 1
                    count += 1
        driver.end_pairing = count
    for _ in range(_PASSES):
        for i in range(len(drivers)):
            own, total = pairings[drivers[i].first_pairing : drivers[i].end_pairing], 1.0
            for k in range(len(own)):
                own[k].chance = urgency(trains[own[k].trip], own[k].offer)
                total += own[k].chance
            for k in range(len(own)):
                pairing = own[k]
                offer = 1 / (total - pairing.chance)
                trains[pairing.trip].offers += offer - pairing.offer
                pairing.offer = offer
                pairing.chance /= total
