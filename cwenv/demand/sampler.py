"""Episodes of trips from a district's demand."""

import math
from collections.abc import Sequence

import numpy as np

from cwenv.board.state import TRIP, Array
from cwenv.demand.draw import LANE, MODEL, PAST_TRIP, draw
from cwenv.demand.model import History, Rhythm, hour_of_week
from cwenv.district import District
from cwenv.model.trips import Trips
from cwenv.support import limits
from cwenv.support.clock import DAY, HOUR, minutes
from cwenv.support.errors import InputError

_FIXED_LENGTH_SHAPE = 1e12
_NO_RATES = np.zeros((0, 0))
_NO_PAST = np.zeros(0, PAST_TRIP), np.zeros(0, np.int64)
NO_DEMAND = (np.zeros(1, MODEL), np.zeros(0, LANE), _NO_RATES, *_NO_PAST)


class Sampler:
    """A district's demand, packed for the compiled draw. One thread may use it at a time."""

    def __init__(self, district: District) -> None:
        self._district = district
        demand = district.demand
        model = np.zeros(1, MODEL)
        model["days"] = district.horizon.days
        expected = district.expected_trips
        if expected > limits.MAX_TRIPS:
            raise InputError(
                f"About {expected:,.0f} trips are over the limit of {limits.MAX_TRIPS:,}. "
                "Use fewer days."
            )
        if isinstance(demand, Rhythm):
            self.packed = (model, *self._pack_rhythm(demand))
            spread = math.sqrt(expected)
        else:
            model["same_weekday"] = demand.same_weekday
            model["weekday_shift"] = (district.horizon.start - demand.horizon.start) // DAY % 7
            self.packed = (model, *self._pack_history(demand))
            spread = float(np.diff(self.packed[-1]).std()) * math.sqrt(district.horizon.days)
        # Room for all but one episode in about 10**15.
        self.capacity = math.ceil(expected + 8 * spread + 32)

    def trips(self, seed: int) -> Trips:
        episodes, counts = self.episodes([limits.whole("seed", seed, 0, limits.MAX_SEED)])
        return unpack(self._district, episodes[0, : counts[0]])

    def episodes(self, seeds: Sequence[int]) -> tuple[Array, Array]:
        """A row of packed trips for each seed, and how many of each row are real."""
        episodes = np.zeros((len(seeds), self.capacity), TRIP)
        counts = [draw(self.packed, seed, row) for seed, row in zip(seeds, episodes, strict=True)]
        return episodes, np.array(counts, np.int64)

    def _lanes(self, pairs: Sequence[tuple[int, int]]) -> Array:
        lanes = np.zeros(len(pairs), LANE)
        lanes["origin"], lanes["destination"] = np.array(pairs).T
        lanes["van"] = [self._district.van_minutes[min(pair)] for pair in pairs]
        return lanes

    def _pack_rhythm(self, demand: Rhythm) -> tuple[Array, ...]:
        place = self._district.cities.index
        lanes = self._lanes([(place(one.origin), place(one.destination)) for one in demand.lanes])
        for packed, lane in zip(lanes, demand.lanes, strict=True):
            steady = lane.sd_hours < 1e-6
            packed.alpha = _FIXED_LENGTH_SHAPE if steady else (lane.mean_hours / lane.sd_hours) ** 2
            packed.scale = lane.mean_hours * HOUR / packed.alpha
            packed.shortest, packed.longest = minutes(lane.min_hours), minutes(lane.max_hours)
        rates = np.stack([lane.rates() for lane in demand.lanes], 1).cumsum(1)
        rates = np.roll(rates, -hour_of_week(self._district.horizon.start), axis=0)
        return lanes, rates, *_NO_PAST

    def _pack_history(self, demand: History) -> tuple[Array, ...]:
        lanes = self._lanes(demand.lanes)
        lanes["jitter"], lanes["stray"] = demand.jitter, demand.stray
        trips = demand.trips
        day, minute = np.divmod(trips.departure - demand.horizon.start, DAY)
        past = np.zeros(len(trips), PAST_TRIP)
        past["lane"], past["minute"] = demand.lane_of, minute
        past["length"] = np.minimum(trips.arrival - trips.departure, 30 * DAY)
        day_starts = np.searchsorted(day, np.arange(demand.horizon.days + 1)).astype(np.int64)
        return lanes, _NO_RATES, past, day_starts


def unpack(district: District, packed: Array) -> Trips:
    departure = district.horizon.start + packed["departure"].astype(np.int64)
    return Trips(
        district.cities,
        packed["origin"],
        packed["destination"],
        departure,
        departure + packed["length"],
    )
