"""Episodes of trips, drawn from demand and disruption."""

import math
from collections.abc import Sequence

import numpy as np

from cwenv.demand.disrupt import Odds, announce, disrupt, room_for_extras
from cwenv.demand.draw import Drawing, LaneRow, PackedDemand, PastTrip, draw
from cwenv.demand.model import Demand, History, Rhythm, hour_of_week
from cwenv.demand.timetable import TrueTrip, pack_trips, unpack_trips
from cwenv.model.disruption import Disruption
from cwenv.model.network import Network
from cwenv.model.trips import Trips
from cwenv.support import limits
from cwenv.support.clock import DAY, HOUR, Horizon, minutes
from cwenv.support.errors import InputError
from cwenv.support.records import Array, Rows, new_rows, new_table

_FIXED_LENGTH_SHAPE = 1e12

NO_DEMAND = PackedDemand(
    drawing=new_rows(Drawing, 1),
    lanes=new_rows(LaneRow, 0),
    rates=np.zeros((0, 0)),
    past=new_rows(PastTrip, 0),
    day_starts=np.zeros(0, np.int64),
)


class Sampler:
    """Demand, packed for the compiled draw. One thread may use it at a time.

    `expected` is the planned trips of an episode. `odds` are those of `disruption`, packed.
    """

    def __init__(
        self,
        demand: Demand,
        network: Network,
        horizon: Horizon,
        expected: float,
        disruption: Disruption | None,
        odds: Rows[Odds],
    ) -> None:
        if expected > limits.MAX_TRIPS:
            raise InputError(
                f"About {expected:,.0f} trips are over the limit of {limits.MAX_TRIPS:,}. "
                "Use fewer days."
            )
        self._network = network
        self._horizon = horizon
        self.odds = odds
        if isinstance(demand, Rhythm):
            self.packed = self._pack_rhythm(demand)
            spread = math.sqrt(expected)
        else:
            self.packed = self._pack_history(demand)
            spread = float(np.diff(self.packed.day_starts).std()) * math.sqrt(horizon.days)
        # Room for all but one episode in about 10**15.
        self.capacity = math.ceil(expected + 8 * spread + 32)
        self.capacity += room_for_extras(disruption, self.capacity)

    def trips(self, seed: int) -> Trips:
        seed = limits.whole("seed", seed, 0, limits.MAX_SEED)
        episodes, counts = self.episodes([seed])
        return self.unpack(episodes[0, : counts[0]], seed)

    def unpack(self, packed: Rows[TrueTrip], seed: int) -> Trips:
        absence_seed = seed if len(self.odds) else None
        return unpack_trips(packed, self._network.cities, self._horizon, absence_seed)

    def episodes(self, seeds: Sequence[int]) -> tuple[Array, Array]:
        """A row of `TrueTrip` for each seed, and how many of each row are real."""
        episodes = new_table(TrueTrip, len(seeds), self.capacity)
        counts = np.empty(len(seeds), np.int64)
        for number, (seed, row) in enumerate(zip(seeds, episodes, strict=True)):
            count = draw(self.packed, seed, row)
            counts[number] = disrupt(self.odds, seed, row, count) if len(self.odds) else count
        return episodes, counts

    def _blank(self, pairs: Sequence[tuple[int, int]]) -> PackedDemand:
        """Demand on these lanes, with neither rates nor a past."""
        drawing = new_rows(Drawing, 1)
        drawing["days"] = self._horizon.days
        origins, destinations = np.array(pairs).T
        lanes = new_rows(LaneRow, len(pairs))
        lanes["origin"] = origins
        lanes["destination"] = destinations
        lanes["link"] = self._network.link_between(origins, destinations)
        lanes["van"] = self._network.van_between(origins, destinations)
        return NO_DEMAND._replace(drawing=drawing, lanes=lanes)

    def _pack_rhythm(self, demand: Rhythm) -> PackedDemand:
        place = self._network.cities.index
        packed = self._blank([(place(one.origin), place(one.destination)) for one in demand.lanes])
        for row, lane in zip(packed.lanes, demand.lanes, strict=True):
            steady = lane.sd_hours < 1e-6
            row.alpha = _FIXED_LENGTH_SHAPE if steady else (lane.mean_hours / lane.sd_hours) ** 2
            row.scale = lane.mean_hours * HOUR / row.alpha
            row.shortest = minutes(lane.min_hours)
            row.longest = minutes(lane.max_hours)
        rates = np.stack([lane.rates() for lane in demand.lanes], 1).cumsum(1)
        return packed._replace(rates=np.roll(rates, -hour_of_week(self._horizon.start), axis=0))

    def _pack_history(self, demand: History) -> PackedDemand:
        packed = self._blank(demand.lanes)
        packed.drawing["same_weekday"] = demand.same_weekday
        packed.drawing["weekday_shift"] = (self._horizon.start - demand.horizon.start) // DAY % 7
        packed.lanes["jitter"] = demand.jitter
        packed.lanes["stray"] = demand.stray
        trips = demand.trips
        day, minute = np.divmod(trips.departure - demand.horizon.start, DAY)
        past = new_rows(PastTrip, len(trips))
        past["lane"] = demand.lane_of
        past["minute"] = minute
        past["length"] = np.minimum(trips.arrival - trips.departure, 30 * DAY)
        day_starts = np.searchsorted(day, np.arange(demand.horizon.days + 1)).astype(np.int64)
        return packed._replace(past=past, day_starts=day_starts)


def with_drawn_disruption(
    plan: Trips,
    network: Network,
    horizon: Horizon,
    disruption: Disruption,
    odds: Rows[Odds],
    seed: int,
) -> Trips:
    """Planned trips, with the lateness, cancellations and extras of a seed."""
    packed = pack_trips(plan, network, horizon, room_for_extras(disruption, len(plan)))
    count = disrupt(odds, seed, packed, len(plan))
    return unpack_trips(packed[:count], network.cities, horizon, seed, plan.ids)


def with_news_times(
    recorded: Trips, network: Network, horizon: Horizon, odds: Rows[Odds], seed: int
) -> Trips:
    """Trips as they really ran, with each `known_at` that is not given drawn from a seed."""
    packed = pack_trips(recorded, network, horizon)
    announce(odds, seed, packed, len(packed))
    settled = recorded.select(np.ones(len(recorded), bool))
    settled.actuals = unpack_trips(packed, network.cities, horizon, seed).actuals
    return settled
