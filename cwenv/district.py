"""A district: its network, horizon, rules, staffing caps and demand."""

from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from cwenv.demand.lateness import learn_disruption
from cwenv.demand.learn import learn
from cwenv.demand.model import WEEK_HOURS, Demand, Rhythm, hour_of_week
from cwenv.demand.timetable import pack_trips
from cwenv.model import extra_board as extras
from cwenv.model.costs import DEFAULT_COSTS, Costs, Pay
from cwenv.model.crew import Person
from cwenv.model.disruption import TYPICAL, Absence, Disruption
from cwenv.model.log import DutyLog
from cwenv.model.network import Network
from cwenv.model.planning import Cycle, PlanningRules
from cwenv.model.roster import Change, Roster
from cwenv.model.rules import PAPER, RuleSet
from cwenv.model.trips import Trips
from cwenv.support import limits
from cwenv.support.clock import DAY, HOUR, NO_ZONE, Clock, Horizon, minutes
from cwenv.support.errors import InputError
from cwenv.support.records import Array, Rows

if TYPE_CHECKING:  # numba loads only when something is drawn
    from cwenv.demand.disrupt import Odds
    from cwenv.demand.sampler import Sampler

# The trips that an engineer drives in a week, from which the caps follow.
_LOAD_IN_TWO_CITIES = 2.78
_LOAD_IN_MORE = 3.23


@dataclass(frozen=True, kw_only=True)
class District:
    """The setting that planners and the Board work in. `load_district` makes one and checks it."""

    name: str
    network: Network
    horizon: Horizon
    rules: RuleSet = PAPER
    max_delay: int = 2  # hours
    van_home: bool = False
    van_out: bool = False
    keep_days_off: bool = False
    costs: Costs | None = None  # the user's prices. With them, solvers minimise cost.
    disruption: Disruption | None = None  # stated, to be drawn with the seed
    recorded: bool = False  # in its place, `trips` and `absences` run as they happened
    absences: tuple[Absence, ...] = ()
    planning: PlanningRules = field(default_factory=PlanningRules)
    engineers: tuple[int, ...] | int | None = None  # a cap a city, one total, or None for `beta`
    crew: tuple[Person, ...] = ()  # the people to plan for, in place of `engineers`
    beta: float = 1.2
    weekly_load: float | None = None
    trips: Trips | None = None  # the user's own. Demand is then learned from them.
    model: Demand | None = None
    clock: Clock = NO_ZONE  # it agrees with the wall at the horizon's start
    changes: tuple[Change, ...] = ()  # to whichever roster runs
    log: DutyLog | None = None  # what has happened, to start from
    now: int | None = None  # the minute to start from, if not the horizon's start
    # How many extra engineers: for each city, or one total. With None, the board is endless.
    extra_board: tuple[int, ...] | int | None = None
    extra_crew: tuple[Person, ...] = ()  # those that the crew list names, in its place
    extra_cycle: Cycle = extras.USUAL_CYCLE
    relief_hours: float = 4  # on duty, for the extra engineer who recrews a train
    in_turn: bool = False
    pay: Pay | None = None

    @property
    def cities(self) -> tuple[str, ...]:
        return self.network.cities

    @property
    def prices(self) -> Costs:
        return self.costs or DEFAULT_COSTS

    @property
    def disrupted(self) -> bool:
        return self.recorded or self.disruption is not None

    @property
    def starts_at(self) -> int | None:
        """When the Board takes up a running railroad, or None if it starts rested."""
        return self.horizon.start if self.now is None and self.log is not None else self.now

    @property
    def counted_days(self) -> float:
        """The days that the KPIs cover."""
        if self.now is None or self.now <= self.horizon.start:
            return self.horizon.days
        return (self.horizon.end - self.now) / DAY

    @property
    def has_extra_board(self) -> bool:
        """Whether it is finite, so that a job can go unfilled."""
        return self.extra_board is not None or bool(self.extra_crew)

    @cached_property
    def demand(self) -> Demand:
        if self.model is not None:
            return self.model
        if self.trips is None:
            raise InputError("The district has neither trips nor lanes of demand.")
        return learn(self.trips.as_planned(), self.horizon)

    @cached_property
    def drawn_disruption(self) -> Disruption | None:
        """What drawn episodes meet: the stated disruption, or that learned from the records."""
        if not self.recorded:
            return self.disruption
        return learn_disruption(self.trips, self.absences, self.horizon, sum(self.caps))

    @property
    def expected_disruption(self) -> Disruption | None:
        """What a policy may expect. Where records run it is `typical`, as theirs is yet to come."""
        return TYPICAL if self.recorded else self.disruption

    @cached_property
    def caps(self) -> tuple[int, ...]:
        """The most engineers at each home. One total is split by the cities' departures."""
        if self.crew:
            homes = Counter(person.home for person in self.crew)
            return tuple(homes[city] for city in self.cities)
        if isinstance(self.engineers, tuple):
            return self.engineers
        departures = self._departures()
        total = self.engineers
        if total is None:
            usual = _LOAD_IN_TWO_CITIES if len(self.cities) == 2 else _LOAD_IN_MORE
            load = self.weekly_load or usual
            total = max(1, int(self.beta * departures.sum() / self.horizon.weeks / load + 0.5))
        if total > limits.MAX_ENGINEERS:
            raise InputError(
                f"This demand calls for {total:,} engineers, over the limit of "
                f"{limits.MAX_ENGINEERS:,}. Set --engineers."
            )
        return split(total, departures)

    @cached_property
    def extra_counts(self) -> tuple[int, ...]:
        """The extra engineers at each home. One total is split as the caps are."""
        if isinstance(self.extra_board, int):
            return split(self.extra_board, self._departures())
        homes = Counter(person.home for person in self.extra_crew)
        return self.extra_board or tuple(homes[city] for city in self.cities)

    def _departures(self) -> NDArray[np.float64]:
        if self.trips is None:
            return np.asarray(self.hourly_departures().sum(1))
        origins = self.trips.as_planned().origin
        return np.bincount(origins, minlength=len(self.cities)).astype(float)

    @property
    def free_homes(self) -> bool:
        """Whether only the total is capped, so that a planner may choose the homes."""
        return isinstance(self.engineers, int) and not self.crew

    def hourly_departures(self) -> NDArray[np.float64]:
        """Expected departures from each city in each hour of the horizon."""
        hours = hour_of_week(self.horizon.start) + np.arange(self.horizon.days * DAY // HOUR)
        return self.demand.rates(self.cities)[:, hours % WEEK_HOURS]

    @cached_property
    def expected_trips(self) -> float:
        return float(self.hourly_departures().sum())

    def draw_trips(self, seed: int) -> Trips:
        """Trips drawn from the demand, with their disruption: look-alikes, if those are learned."""
        return self._sampler.trips(seed)

    def episode_trips(self, seed: int = 0) -> Trips:
        """The user's own trips, or else those of this seed, as they will run."""
        if self.trips is not None:
            return self.as_run(self.trips if self.recorded else self.trips.as_planned(), seed)
        drawn = self.draw_trips(seed)
        return self.as_run(drawn.as_planned(), seed) if self.recorded else drawn

    def as_run(self, trips: Trips, seed: int) -> Trips:
        """The trips under this district's disruption. What they leave open is drawn."""
        if not self.disrupted:
            return trips.as_planned()
        from cwenv.demand.sampler import with_drawn_disruption, with_news_times

        seed = limits.whole("seed", seed, 0, limits.MAX_SEED)
        if self.disruption and trips.actuals is None:
            return with_drawn_disruption(
                trips, self.network, self.horizon, self.disruption, self.odds(), seed
            )
        # The times of the news come from what is stated, and never from the trips yet to run.
        odds = self.odds(self.disruption or Disruption())
        return with_news_times(trips, self.network, self.horizon, odds, seed)

    def odds(self, disruption: Disruption | None = None) -> "Rows[Odds]":
        """A disruption, by default `drawn_disruption`, packed for compiled code."""
        from cwenv.demand.disrupt import pack_odds

        notice = minutes(self.rules.notice_hours)
        return pack_odds(disruption or self.drawn_disruption, notice, self.horizon.days)

    def pack(self, trips: Trips) -> Array:
        """Trips from `as_run`, as the rows of `TrueTrip` that the Board runs on."""
        packed = pack_trips(trips, self.network, self.horizon)
        if self.disrupted:
            from cwenv.demand.disrupt import announce

            announce(self.odds(Disruption()), 0, packed, len(packed))
        return np.asarray(packed)

    def new_sampler(self) -> "Sampler":
        """A way to draw episodes, for one thread."""
        from cwenv.demand.sampler import Sampler

        return Sampler(
            self.demand,
            self.network,
            self.horizon,
            self.expected_trips,
            self.drawn_disruption,
            self.odds(),
        )

    def posted(self, roster: Roster) -> Roster:
        """The roster as it runs here: with the district's changes over its own."""
        names = {engineer.name for engineer in roster}
        given = [change for change in self.changes if change.engineer in names]
        if not given:
            return roster
        latest = {(change.engineer, change.date): change for change in (*roster.changes, *given)}
        return replace(roster, changes=tuple(latest.values()))

    def extra_roster(self, pool: Roster) -> Roster:
        """The extra engineers who work beside a pool, on their cycle."""
        if not self.has_extra_board:
            return Roster(())
        names = {engineer.name for engineer in pool}
        people = self.extra_crew or extras.numbered(self.cities, self.extra_counts, names)
        day = self.horizon.first_day
        return extras.extra_roster(people, self.extra_cycle, day, self.rules.day_start_hour)

    def everyone(self, pool: Roster) -> Roster:
        """The pool and then the extra engineers, as posted."""
        if not self.has_extra_board:
            return self.posted(pool)
        return self.posted(Roster((*pool, *self.extra_roster(pool)), pool.changes))

    def rested(self) -> "District":
        """The same district with everyone rested at home as the horizon starts."""
        return self if self.starts_at is None else replace(self, log=None, now=None)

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
        holds_start = first == 0 and (self.now is None or self.now < horizon.end)
        whole = self if holds_start else self.rested()
        return replace(whole, horizon=horizon, trips=trips, model=model)

    def moved(self, first_day: date, days: int) -> "District":
        """The same demand, disruption and caps on other days, whose trips are not known."""
        start = self.horizon.start + (first_day - self.horizon.first_day).days * DAY
        engineers = self.engineers if self.trips is None or self.free_homes else self.caps
        return replace(
            self if start == self.horizon.start else self.rested(),
            horizon=Horizon(start, days),
            extra_board=self.extra_counts if self.extra_board and self.trips else self.extra_board,
            trips=None,
            model=self.demand,
            engineers=engineers,
            disruption=self.drawn_disruption,
            recorded=False,
            absences=(),
            clock=Clock.at(self.clock.zone, start),
        )

    @cached_property
    def warned(self) -> list[bool]:
        """Empty until a Board has told of its start from the log."""
        return []

    @cached_property
    def _sampler(self) -> "Sampler":
        return self.new_sampler()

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
