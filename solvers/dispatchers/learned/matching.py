"""Who is likely to drive which trip of the line-up, judged from the observation alone.

Engineers and trips pass messages, as in belief propagation on a matching. A trip's message to an
engineer is large when no one else is free for it. Times are hours from now.
"""

import numpy as np

from cwenv.board.layout import (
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
from cwenv.board.state import Array, Record, record
from cwenv.support.clock import HOUR, WEEK
from cwenv.support.jit import inner, routine

MOST_TRIPS = 64
NOWHERE = -1.0
SHORT_HOURS, LONG_HOURS, DELAY_HOURS = SHORT / HOUR, LONG / HOUR, DELAY / HOUR
_URGE = 8.0  # how much more a trip wants a driver than an engineer wants a trip
_PASSES = 3

TERMS = record(
    float64="max_delay rest notice away_notice max_hold van unseen limbo_after period_left",
    int64="trips",
    bool="van_home",
)
# `opened` is the latest opening, on or not. `away` is where they could be held, from `arrival`.
# `on` has a bit a day, and `slots` a bit for each time past the line-up with a window open.
HAND = record(
    float64="home away arrival rested opened window hours limbo",
    int64="on slots first_link end_link",
)
# `offers` sums the engineers' messages, and `able` counts them.
TRAIN = record(float64="departs origin destination length van offers able")
LINK = record(float64="offer chance", int64="trip")


def new_matching(engineers: int) -> tuple[Array, ...]:
    return (
        np.zeros(1, TERMS),
        np.zeros(engineers, HAND),
        np.zeros(MOST_TRIPS, TRAIN),
        np.zeros(engineers * MOST_TRIPS + 1, LINK),
    )


@inner
def open_at(hand: Record, hour: float) -> bool:
    day = int((hour - hand.opened) * (1 / 24))
    return (hour - hand.opened - 24 * day < hand.window) & (hand.on >> min(day, 8) & 1 == 1)


@inner
def can_take(
    terms: Record, hand: Record, away: float, arrival: float, rested: float, train: Record
) -> bool:
    """Whether rest, windows and limits would allow it, were the engineer in this state."""
    if train.origin == hand.home:
        call = train.departs - terms.notice
        first, last = max(call, rested), call + terms.max_delay
    else:
        if (train.origin != away) | (train.destination != hand.home):
            return False
        call = train.departs - terms.away_notice
        first = max(call, arrival + terms.rest)
        last = min(call + terms.max_delay, arrival + terms.max_hold - terms.away_notice)
    limbo = (train.length + train.van - terms.limbo_after) * (train.origin == hand.home)
    fits = (train.length <= hand.hours) & (limbo <= hand.limbo + 1e-3)
    fits |= train.departs + terms.max_delay >= terms.period_left
    return fits & (first <= last + 1e-3) and open_at(hand, first) | open_at(hand, last)


@inner
def plea(train: Record, own_offer: float) -> float:
    """The trip's message to an engineer."""
    return _URGE / (1 + _URGE * max(train.offers - own_offer, 0.0))


@inner
def _read(seen: Array, terms: Record, hands: Array, trains: Array) -> None:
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
    for i in range(len(hands)):
        row, hand = seen[DECISION_SIZE + i * ENGINEER_SIZE :], hands[i]
        gone = row[E.outbound] + row[E.held]
        hand.home = row[E.home]
        hand.away = row[E.city] if gone and not terms.van_home else NOWHERE
        hand.arrival = row[E.arrival] * SHORT_HOURS
        by_van = hand.arrival + row[E.held] * terms.max_hold + terms.van + terms.rest
        hand.rested = row[E.rest_left] * LONG_HOURS + gone * by_van
        hand.opened = row[E.window_in] * SHORT_HOURS - 24
        hand.window = row[E.window_length] * SHORT_HOURS
        hand.hours = row[E.hours_left] * seen[D.total] * (MONTH / HOUR)
        hand.limbo = row[E.limbo_left] * seen[D.limbo] * LONG_HOURS
        hand.on = int(row[E.on_0] + 2 * row[E.on_1] + 4 * row[E.on_2] + 8 * row[E.on_3])
    rows, terms.trips = seen[DECISION_SIZE + len(hands) * ENGINEER_SIZE :], 0
    for j in range(min(len(rows) // LINEUP_SIZE, MOST_TRIPS)):
        row, train = rows[j * LINEUP_SIZE :], trains[j]
        if not row[L.present]:
            break
        train.departs = row[L.departs_in] * lineup
        train.origin, train.destination = row[L.origin], row[L.destination]
        train.length, train.van = row[L.length] * SHORT_HOURS, row[L.van] * SHORT_HOURS
        train.offers = train.able = 0
        terms.trips += 1


@routine
def match(seen: Array, terms: Record, hands: Array, trains: Array, links: Array) -> None:
    """Link each engineer to the trips that they could take, and find each link's chance."""
    _read(seen, terms, hands, trains)
    count = 0
    for i in range(len(hands)):
        hand = hands[i]
        hand.first_link = count
        if hand.on & 3 or terms.unseen > 24:
            for j in range(terms.trips):
                if can_take(terms, hand, hand.away, hand.arrival, hand.rested, trains[j]):
                    links[count].trip, links[count].offer = j, 0.5
                    trains[j].offers += 0.5
                    trains[j].able += 1
                    count += 1
        hand.end_link = count
    for _ in range(_PASSES):
        for i in range(len(hands)):
            own, total = links[hands[i].first_link : hands[i].end_link], 1.0
            for k in range(len(own)):
                own[k].chance = plea(trains[own[k].trip], own[k].offer)
                total += own[k].chance
            for k in range(len(own)):
                link = own[k]
                offer = 1 / (total - link.chance)
                trains[link.trip].offers += offer - link.offer
                link.offer = offer
                link.chance /= total
