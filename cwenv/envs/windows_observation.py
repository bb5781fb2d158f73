"""What the Windows environments show of a roster that is being built."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cwenv.demand.traffic import calls_by_hour, traffic_of
from cwenv.district import District
from cwenv.envs.builder import FIRST_WEEK, HOME_STAGE, HOUR_STAGE, STAGES, Builder
from cwenv.model.network import NO_LINK
from cwenv.model.planning import LONGEST_CYCLE
from cwenv.rostering.patterns import EVERY_PATTERN
from cwenv.support.clock import DAY, minutes
from cwenv.support.limits import MAX_DELAY_HOURS, MAX_ENGINEERS

_LONGEST_LATENESS = 8 * 60


class Outline:
    """The observation of `cwenv/Windows-v0`. docs/windows-env.md says what each part means."""

    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        district = builder.district
        staffing = builder.staffing
        notice = minutes(district.rules.notice_hours)
        departures = district.hourly_departures()
        calls = calls_by_hour(departures, notice, staffing.pattern_days, staffing.cyclic)
        peak = float(calls.max())
        self._demand = calls / (peak or 1)
        self._setting = [
            district.planning.window_minutes / DAY,
            district.max_delay / MAX_DELAY_HOURS,
            staffing.cyclic,
            peak / (1 + peak),
            builder.total / MAX_ENGINEERS,
        ]

    @property
    def shapes(self) -> dict[str, tuple[int, ...]]:
        return {name: np.shape(part) for name, part in self.parts().items()}

    def flat(self) -> NDArray[np.float32]:
        return np.concatenate([np.ravel(part) for part in self.parts().values()], dtype=np.float32)

    def parts(self) -> dict[str, ArrayLike]:
        builder = self._builder
        total = max(1, builder.total)
        cities = np.arange(len(builder.cover))
        draft = (
            (cities == builder.home) & (builder.stage > HOME_STAGE),
            (np.arange(24) == builder.hour) & (builder.stage > HOUR_STAGE),
            EVERY_PATTERN[builder.first_week, :7] & (builder.stage > FIRST_WEEK),
        )
        return {
            "stage": np.array(STAGES) == builder.stage,
            "draft": np.concatenate(draft),
            "room": builder.room() / total,
            "setting": self._setting,
            "demand": self._demand,
            "cover": builder.cover / total,
        }


class FullOutline(Outline):
    """The observation of `cwenv/Windows-v1`: that of v0, then the options and the network."""

    def __init__(self, builder: Builder) -> None:
        super().__init__(builder)
        self._options = _options(builder.district)
        self._lanes = _lanes(builder.district)

    def parts(self) -> dict[str, ArrayLike]:
        builder = self._builder
        network = builder.district.network
        qualified = np.zeros(len(network.cities))
        if builder.stage > HOME_STAGE:
            named = [network.cities.index(city) for city in builder.place().qualified]
            qualified[named or list(network.neighbours[builder.home])] = 1
        return super().parts() | {
            "options": self._options,
            "lanes": self._lanes,
            "qualified": qualified,
        }


def _options(district: District) -> list[float]:
    cycle = district.planning.cycle
    odds = district.drawn_disruption
    late = odds.departure_minutes[-3] - odds.departure_minutes[1] if odds else 0
    prices = district.prices
    others = (prices.delay_hour, prices.van, prices.held_hour, prices.relief, prices.engineer_week)
    return [
        cycle.on / LONGEST_CYCLE if cycle else 0,
        cycle.off / LONGEST_CYCLE if cycle else 0,
        district.keep_days_off,
        district.van_out,
        district.van_home,
        district.rules.period == "month",
        min(late / _LONGEST_LATENESS, 1),
        odds.leave if odds else 0,
        odds.sickness if odds else 0,
        district.costs is not None,
        *(price / ((price + prices.uncovered) or 1) for price in others),
    ]


def _lanes(district: District) -> NDArray[np.float64]:
    traffic = traffic_of(district.demand, district.cities)
    origins, destinations = np.indices(traffic.weekly.shape)
    linked = district.network.link_between(origins, destinations) != NO_LINK
    van = district.network.van_between(origins, destinations) * linked
    return np.stack(
        [traffic.weekly / (traffic.weekly.max() or 1), np.minimum(traffic.hours / 24, 1), van / DAY]
    )
