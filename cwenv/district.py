"""A district: its line, horizon, rules, staffing caps and demand."""

from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from cwenv.demand.learn import learn
from cwenv.demand.model import WEEK_HOURS, Demand, Rhythm, hour_of_week
from cwenv.model.rules import PAPER, RuleSet
from cwenv.model.trips import Trips
from cwenv.rostering.patterns import PlanningRules
from cwenv.support.clock import DAY, HOUR, Horizon
from cwenv.support.errors import InputError
from cwenv.support.limits import MAX_ENGINEERS

if TYPE_CHECKING:
    from cwenv.demand.sampler import Sampler


@dataclass(frozen=True, kw_only=True)
class District:
    """The setting that planners and the Board work in. `load_district` makes one and checks it.

    `trips` are the user's own, if any; demand is then learned from them. `engineers` is a cap for
    each city, one total, or None to follow `beta`.
    """

    name: str
    cities: tuple[str, ...]
    van_minutes: tuple[int, ...]
    horizon: Horizon
    rules: RuleSet = PAPER
    max_delay: int = 2
    van_home: bool = False
    planning: PlanningRules = field(default_factory=PlanningRules)
    engineers: tuple[int, ...] | int | None = None
    beta: float = 1.2
    weekly_load: float | None = None
    trips: Trips | None = None
    model: Demand | None = None

    @cached_property
    def demand(self) -> Demand:
        if self.model is not None:
            return self.model
        if self.trips is None:
            raise InputError("The district has neither trips nor lanes of demand.")
        return learn(self.trips, self.horizon)

    @cached_property
    def caps(self) -> tuple[int, ...]:
        """The most engineers at each home. One total is split by the cities' departures."""
        if isinstance(self.engineers, tuple):
            return self.engineers
        if self.trips is not None:
            departures = np.bincount(self.trips.origin, minlength=len(self.cities)).astype(float)
        else:
            departures = self.hourly_departures().sum(1)
        total = self.engineers
        if total is None:
            load = self.weekly_load or (2.78 if len(self.cities) == 2 else 3.23)
            total = max(1, int(self.beta * departures.sum() / self.horizon.weeks / load + 0.5))
        if total > MAX_ENGINEERS:
            raise InputError(
                f"This demand calls for {total:,} engineers, over the limit of "
                f"{MAX_ENGINEERS:,}. Set --engineers."
            )
        return split(total, departures)

    @property
    def free_homes(self) -> bool:
        """Whether only the total is capped, so that a planner may choose the homes."""
        return isinstance(self.engineers, int)

    def hourly_departures(self) -> NDArray[np.float64]:
        """Expected departures from each city in each hour of the horizon."""
        hours = hour_of_week(self.horizon.start) + np.arange(self.horizon.days * DAY // HOUR)
        return self.demand.rates(self.cities)[:, hours % WEEK_HOURS]

    @cached_property
    def expected_trips(self) -> float:
        return float(self.hourly_departures().sum())

    def draw_trips(self, seed: int) -> Trips:
        """Trips drawn from the demand: look-alikes, if it was learned."""
        return self._sampler.trips(seed)

    def episode_trips(self, seed: int = 0) -> Trips:
        """The user's own trips, or else those of this seed."""
        return self.draw_trips(seed) if self.trips is None else self.trips

    def with_trips(self, trips: Trips) -> "District":
        """The same district and demand, with these trips as its own. Caps from β follow them."""
        return replace(self, trips=trips, model=self.demand)

    def part(self, first: int, days: int) -> "District":
        """Some days of the horizon. Of the user's trips, it knows only those days'."""
        horizon = Horizon(self.horizon.start + first * DAY, days)
        trips = self.trips
        if trips is not None:
            trips = trips.select(
                (trips.departure >= horizon.start) & (trips.departure < horizon.end)
            )
        model = self.model if trips is None or isinstance(self.model, Rhythm) else None
        return replace(self, horizon=horizon, trips=trips, model=model)

    def moved(self, first_day: date, days: int) -> "District":
        """The same demand and caps on other days, whose trips are not known."""
        start = self.horizon.start + (first_day - self.horizon.first_day).days * DAY
        engineers = self.engineers if self.trips is None or self.free_homes else self.caps
        return replace(
            self, horizon=Horizon(start, days), trips=None, model=self.demand, engineers=engineers
        )

    @cached_property
    def _sampler(self) -> "Sampler":
        from cwenv.demand.sampler import Sampler  # numba loads only when trips are drawn

        return Sampler(self)

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_sampler"}


def split(total: int, weights: NDArray[np.float64]) -> tuple[int, ...]:
    """A total in proportion to weights, by largest remainder."""
    if not weights.any():
        weights = np.ones(len(weights))
    shares = np.round(total * weights / weights.sum(), 9)
    counts = shares.astype(int)
    counts[np.argsort(counts - shares, kind="stable")[: total - counts.sum()]] += 1
    return tuple(counts.tolist())
