"""The learned planner: a network prices each hour, and each engineer takes the dearest left.

An engineer drives about one train in a window. So the network is shown, for each hour, how likely
those on call are to be still free. Engineers choose in turn, and then choose again beside the
others. It never runs the Board.
"""

from typing import NamedTuple

import numpy as np

from cwenv.demand.traffic import calls_by_hour, traffic_of
from cwenv.rostering.staffing import Place, Shift, Staffing
from cwenv.support.clock import HOUR, minutes
from solvers.planners.learned.choice import best_line
from solvers.support.network import Floats, Network

VERSION = 2  # of the weights files that hold these

_PASSES = 3
_USUAL_CREW = 12  # counts at a larger home are scaled down to this


class Shape(NamedTuple):
    """What the parts of a window are worth, against an hour inside it. Each starts at 0."""

    early: float  # an hour before it, which a delay reaches
    opening: float  # its first hours
    used_up: float  # how fast the calls that it meets use it up
    first_on: float  # a day on after a day off
    last_on: float  # a day on before a day off
    last_kept: float  # the same, where that day off is kept
    held: float  # a call at a neighbour, for an engineer who is held there
    van_out: float  # the same, for one who is sent by van


SIZES = (14, 8, 1)
_NETWORK = Network.size(SIZES)
_FEATURES = SIZES[0]
# The network, then a direct weight for each feature, then the `Shape`.
SHAPE = (_NETWORK + _FEATURES + len(Shape._fields),)


def untrained(random: np.random.Generator) -> Floats:
    weights = np.zeros(SHAPE, np.float32)
    weights[:_NETWORK] = Network.untrained(SIZES, random).weights
    weights[_NETWORK] = 1  # an hour is worth the chance that nobody else is free for it
    return weights


def shifts(staffing: Staffing, weights: Floats) -> list[Shift]:
    pricing = _Pricing(staffing, weights)
    # Homes fill side by side, so that each sees its neighbours' cover grow.
    turns = [
        ((turn + 0.5) / len(places), place)
        for places in map(staffing.places, range(len(staffing.district.cities)))
        for turn, place in enumerate(places)
    ]
    places = [place for _, place in sorted(turns, key=lambda turn: turn[0])]
    chosen = [pricing.place(place) for place in places]
    for _ in range(_PASSES - 1):
        for number, place in enumerate(places):
            pricing.add(chosen[number], -1)
            chosen[number] = pricing.place(place)
    return chosen


class _Pricing:
    """Arrays have a row for each city, and a column for each hour of the roster."""

    def __init__(self, staffing: Staffing, weights: Floats) -> None:
        self._staffing = staffing
        district = self._district = staffing.district
        self._network = Network(SIZES, weights[:_NETWORK])
        self._direct = weights[_NETWORK : _NETWORK + _FEATURES]
        self._shape = Shape(*weights[_NETWORK + _FEATURES :].tolist())
        self._calls = calls_by_hour(
            district.hourly_departures(),
            minutes(district.rules.notice_hours),
            staffing.pattern_days,
            staffing.cyclic,
        ).astype(np.float32)
        self._openings = np.zeros_like(self._calls)
        self._reach = np.zeros_like(self._calls)  # the windows that could take a call
        self._prices = np.zeros_like(self._calls)

        # For a window that opens at each hour, the hours whose calls it could take.
        window = district.planning.window_minutes / HOUR
        self._lags = np.arange(-district.max_delay, np.ceil(window)).astype(int)
        self._inside = np.minimum(window - self._lags, 1).astype(np.float32)
        self._hours = np.arange(self._calls.shape[1])
        self._spans = (self._hours[:, None] + self._lags) % len(self._hours)

        traffic = traffic_of(district.demand, district.cities)
        self._lane_shares = traffic.weekly / np.maximum(traffic.weekly.sum(1, keepdims=True), 1e-9)
        self._lane_hours = traffic.hours
        self._mean_hours = (self._lane_shares * traffic.hours).sum(1)

    def add(self, shift: Shift, count: int) -> None:
        opens = 24 * np.flatnonzero(shift.days) + shift.hour
        self._openings[shift.home, opens] += count
        shares = np.tile(self._inside, len(opens))
        reach = np.bincount(self._spans[opens].ravel(), shares, len(self._hours))
        self._reach[shift.home] += count * reach

    def place(self, place: Place) -> Shift:
        """Give one engineer the best line beside the others."""
        shape = self._shape
        home = place.home
        self._prices[home] = self._price(home)
        parts = 1 + shape.early * (self._lags < 0) + shape.opening * (self._lags < 2)
        prices = self._prices[home] + self._prices_away(place)
        still_free = self._still_free(home, self._spans, 1) ** np.exp(shape.used_up)
        worth = (prices[self._spans] * still_free) @ (parts * self._inside)
        last_on = shape.last_on + shape.last_kept * self._district.keep_days_off
        hour, days = best_line(self._staffing, place.carry, worth, shape.first_on, last_on)
        shift = Shift(home, hour, days, place.name)
        self.add(shift, 1)
        return shift

    def _still_free(self, city: int, spans: np.ndarray, more: int) -> Floats:
        """For some windows, the chance at each of their hours that no call has taken them."""
        share = (self._calls[city] / np.maximum(self._reach[city] + more, 1))[spans]
        return np.exp(share - share.cumsum(1))

    def _shifted(self, values: Floats, hours: float) -> Floats:
        """For each hour, the value of some hours later."""
        return values[(self._hours + round(hours)) % len(values)]

    def _van_hours(self, origin: int, destination: int) -> float | None:
        """The van's time, if a van out could serve the lane's trips."""
        district = self._district
        van = float(district.network.van_between(origin, destination)) / HOUR
        fits = van + self._lane_hours[origin, destination] <= district.rules.max_trip_hours
        return van if district.van_out and fits else None

    def _prices_away(self, place: Place) -> Floats:
        """What each hour at home is worth for the trains that run there from its neighbours."""
        district = self._district
        worth = np.zeros(len(self._hours), np.float32)
        later_call = district.rules.notice_hours - district.rules.away_notice_hours
        for city in district.network.neighbours[place.home]:
            if place.qualified and district.cities[city] not in place.qualified:
                continue
            prices = self._prices[city] * self._lane_shares[city, place.home]
            if not district.van_home:
                worth += self._shape.held * self._shifted(prices, -later_call)
            if (van := self._van_hours(city, place.home)) is not None:
                worth += (0.5 + self._shape.van_out) * self._shifted(prices, van)
        return worth

    def _price(self, city: int) -> Floats:
        """The trips that one more free engineer would save in each hour."""
        district = self._district
        length = len(self._hours)
        opens = np.flatnonzero(self._openings[city])
        spans = self._spans[opens]
        count = self._openings[city, opens, None] * self._inside
        still_free = self._still_free(city, spans, 0)

        def summed(values: np.ndarray) -> Floats:
            return np.bincount(spans.ravel(), (count * values).ravel(), length).astype(np.float32)

        # The factor leaves room for rest, which a window alone does not show.
        nobody_free = summed(np.log1p(-0.75 * still_free))
        free = summed(still_free)
        # Those who were busy in yesterday's window may not be rested for today's.
        tired = summed(self._shifted(self._openings[city], -24)[opens, None] > 0)
        held = np.zeros(length, np.float32)
        by_van = np.zeros(length, np.float32)
        for other in district.network.neighbours[city]:
            share = self._lane_shares[city, other]
            held += share * self._reach[other]
            if (van := self._van_hours(city, other)) is not None:
                by_van += share * self._shifted(self._reach[other], -van)
        calls = self._calls[city]
        day_of_calls = calls[(self._hours[:, None] - np.arange(1, 25)) % length]
        crowd = max(1, district.caps[city] / _USUAL_CREW)
        counts = [
            nobody_free,
            free,
            self._reach[city] / 2,
            tired / 2,
            held / 2,
            by_van / 2,
            calls * 2,
            day_of_calls[:, :4].sum(1),
            day_of_calls[:, 4:].sum(1) / 4,
            self._shifted(free, 3),
        ]
        rows = np.empty((length, _FEATURES), np.float32)
        rows[:, : len(counts)] = np.transpose(counts) / crowd
        rows[:, len(counts) :] = (
            self._mean_hours[city] / 4 - 2,
            district.planning.window_hours / 12 - 1,
            district.disrupted,
            district.max_delay / 2 - 1,
        )
        log_price = self._network.scores(rows) + rows @ self._direct
        return calls * np.exp(np.clip(log_price, -60, 20))
