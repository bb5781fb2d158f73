"""The places that a planner may fill, and the roster that filling them makes."""

from collections import Counter
from collections.abc import Iterable
from datetime import date, timedelta
from itertools import count, groupby
from typing import NamedTuple

import numpy as np

from cwenv.district import District
from cwenv.model.roster import Engineer, Roster
from cwenv.rostering import patterns
from cwenv.rostering.handover import carry_of, continued
from cwenv.rostering.patterns import Carry, Days
from cwenv.support.clock import DAY, HOUR
from cwenv.support.errors import InputError, suggest

# From one roster to the next, an engineer's start moves by at most this many hours.
MAX_START_MOVE = 2


class Shift(NamedTuple):
    """One engineer's plan."""

    home: int
    hour: int  # from the start of the day
    days: Days  # from the horizon's first day
    name: str = ""  # that of the place that it fills


class Place(NamedTuple):
    """Room for one engineer."""

    home: int
    name: str = ""  # from the crew list or the previous roster; empty for a new engineer
    carry: Carry = Carry()
    qualified: tuple[str, ...] = ()


class Staffing:
    """What the planning rules allow in one district, after one previous roster or none.

    A planner gives each of `all_places()` one of its `hours`, and days that `allows` accepts, such
    as a row of `fullest`. A pattern has `pattern_days` days. `roster` turns the shifts into rows.
    """

    def __init__(self, district: District, after: Roster | None = None) -> None:
        self.district = district
        self.rules = district.planning
        self.pattern_days = self.rules.pattern_days
        self.cyclic = bool(self.rules.cycle) or district.horizon.days > self.pattern_days
        self.follows = after is not None
        self._previous = {engineer.name: engineer for engineer in after or ()}
        named = self._named_places()
        self.named = {place.name: place for place in named}
        self._places = self._fill(named)

    def places(self, home: int) -> list[Place]:
        """The places at one home, with named engineers first."""
        return list(self._places[home])

    def all_places(self) -> list[Place]:
        return [place for places in self._places for place in places]

    def groups(self) -> list[list[Place]]:
        """The places, in groups that have one home and the same qualifications."""
        groups: dict[tuple[int, frozenset[str]], list[Place]] = {}
        for place in self.all_places():
            groups.setdefault((place.home, frozenset(place.qualified)), []).append(place)
        return list(groups.values())

    def free_places(self) -> list[Place]:
        """All places, with named engineers first. With one total, the rest may change home."""
        return sorted(self.all_places(), key=lambda place: not place.name)

    def place_of(self, shift: Shift) -> Place:
        return self.named.get(shift.name) or Place(shift.home)

    def previous_days(self, name: str) -> Days | None:
        """An engineer's old pattern from the horizon's first day, if it has today's length."""
        old = self._previous.get(name)
        if old is None or self.pattern_days % len(old.days):
            return None
        return np.resize(continued(old, self.district), self.pattern_days)

    def hours(self, carry: Carry) -> range:
        """The start hours that are open to an engineer: all, or those near their old start."""
        first = 0
        end = 24
        if carry.hour is not None:
            # Not round the clock: across the start of the day, the same days would be 23 h apart.
            first = max(first, carry.hour - MAX_START_MOVE)
            end = min(end, carry.hour + MAX_START_MOVE + 1)
        if not len(self.fullest(first, carry)):  # their cycle goes on, with the first day on
            first = carry.free_from
        return range(first, end)

    def hour_ranges(self, carry: Carry | None = None) -> list[range]:
        """`hours`, in runs that allow the same days."""
        carry = carry or Carry()
        runs = groupby(self.hours(carry), lambda hour: (self.rules.spills(hour), carry.at(hour)))
        return [range(hours[0], hours[-1] + 1) for hours in (list(run) for _, run in runs)]

    def fullest(self, hour: int, carry: Carry) -> Days:
        """The allowed patterns to which no day can be added. With a cycle, the allowed turns."""
        return patterns.fullest(self.rules, self.rules.spills(hour), self.cyclic, carry.at(hour))

    def allowed(self, hour: int, carry: Carry) -> Days:
        """With no cycle: for each row of EVERY_PATTERN, whether it is allowed."""
        return patterns.allowed(self.rules, self.rules.spills(hour), self.cyclic, carry.at(hour))

    def allows(self, hour: int, days: Days, carry: Carry) -> bool:
        if hour not in self.hours(carry):
            return False
        if self.rules.cycle:
            return bool((self.fullest(hour, carry) == days).all(1).any())
        return bool(self.allowed(hour, carry)[patterns.pattern_numbers(days)])

    @property
    def first_day(self) -> date:
        """A cycle is taken to be running already, unless it follows another roster."""
        early = self.pattern_days if self.rules.cycle and not self.follows else 0
        return self.district.horizon.first_day - timedelta(early)

    def roster(self, shifts: Iterable[Shift], window_minutes: int | None = None) -> Roster:
        """The shifts in the order given. New engineers take the first free names of E1, E2…"""
        district = self.district
        first_day = self.first_day
        taken = self._previous.keys() | self.named.keys()
        names = (name for n in count(1) if (name := f"E{n}") not in taken)
        return Roster(
            tuple(
                Engineer(
                    shift.name or next(names),
                    district.cities[shift.home],
                    first_day,
                    (district.rules.day_start_hour + int(shift.hour)) * HOUR % DAY,
                    window_minutes or self.rules.window_minutes,
                    patterns.letters_of(shift.days),
                    self.place_of(shift).qualified,
                )
                for shift in shifts
            )
        )

    def _named_places(self) -> list[Place]:
        """The people of the crew list, or else those of the previous roster."""
        district = self.district
        places = []
        for one in district.crew or self._previous.values():
            if one.home not in district.cities:
                raise InputError(
                    f"Engineer {one.name!r} of the previous roster lives in {one.home!r}, "
                    f"which is not in the district. {suggest(one.home, district.cities)}"
                )
            old = self._previous.get(one.name)
            carry = carry_of(old, district) if old else Carry()
            places.append(Place(district.cities.index(one.home), one.name, carry, one.qualified))
        return places

    def _fill(self, named: list[Place]) -> list[list[Place]]:
        """Each home's places: the named, and then new ones up to its cap."""
        caps = np.array(self.district.caps)
        if self.district.free_homes:
            # Only the total binds, so the named stay, and new places go where most are lacking.
            named = named[: caps.sum()]
            living = Counter(place.home for place in named)
            counts = np.array([living[home] for home in range(len(caps))])
            for _ in range(caps.sum() - len(named)):
                counts[(caps - counts).argmax()] += 1
            caps = counts
        places: list[list[Place]] = [[] for _ in caps]
        for place in named:
            places[place.home].append(place)
        return [(places[home] + [Place(home)] * cap)[:cap] for home, cap in enumerate(caps)]
