"""The places that a planner may fill, and the roster that filling them makes."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from itertools import count
from typing import NamedTuple

import numpy as np

from cwenv.district import District
from cwenv.model.roster import Engineer, Roster
from cwenv.rostering import patterns as planning
from cwenv.rostering.patterns import ROSTER_DAYS, Carry, Days
from cwenv.support.clock import DAY, HOUR
from cwenv.support.errors import InputError, suggest


class Shift(NamedTuple):
    """One engineer's plan. `hour` counts from the start of the day.

    `name` is that of an engineer who carries on from the previous roster, or empty.
    """

    home: int
    hour: int
    days: Days
    name: str = ""


class Place(NamedTuple):
    """Room for one engineer."""

    home: int
    name: str = ""
    carry: Carry = Carry()


class Staffing:
    """What the planning rules allow in one district, after one previous roster or none."""

    def __init__(self, district: District, after: Roster | None = None) -> None:
        self.district, self.rules = district, district.planning
        self.cyclic = district.horizon.days > ROSTER_DAYS
        self._previous = [self._place_of(engineer) for engineer in after or ()]

    def places(self, home: int) -> list[Place]:
        """As many as the home's cap, with the previous roster's engineers first."""
        cap = self.district.caps[home]
        return ([place for place in self._previous if place.home == home] + [Place(home)] * cap)[
            :cap
        ]

    def all_places(self) -> list[Place]:
        return [place for home in range(len(self.district.cities)) for place in self.places(home)]

    def free_places(self) -> list[Place]:
        """As many as the caps' total, with the previous roster's engineers at any home first."""
        fresh = [place for place in self.all_places() if not place.name]
        return (self._previous + fresh)[: sum(self.district.caps)]

    def allowed(self, hour: int, carry: Carry) -> Days:
        return planning.allowed(self.rules, self.rules.spills(hour), self.cyclic, carry)

    def hour_ranges(self) -> list[range]:
        """The start hours, in the one or two runs that allow the same days."""
        edge = sum(not self.rules.spills(hour) for hour in range(24))
        return [hours for hours in (range(edge), range(edge, 24)) if hours]

    def fullest(self, hour: int, carry: Carry) -> Days:
        return planning.fullest(self.rules, self.rules.spills(hour), self.cyclic, carry)

    def roster(self, shifts: Iterable[Shift], window_minutes: int | None = None) -> Roster:
        """The shifts in the order given. New engineers take the first free names of E1, E2…"""
        district, taken = self.district, {place.name for place in self._previous}
        names: Iterator[str] = (name for n in count(1) if (name := f"E{n}") not in taken)
        return Roster(
            tuple(
                Engineer(
                    shift.name or next(names),
                    district.cities[shift.home],
                    district.horizon.first_day,
                    (district.rules.day_start_hour + int(shift.hour)) * HOUR % DAY,
                    window_minutes or self.rules.window_minutes,
                    "".join("W" if on else "O" for on in shift.days),
                )
                for shift in shifts
            )
        )

    def _place_of(self, engineer: Engineer) -> Place:
        district = self.district
        if engineer.home not in district.cities:
            raise InputError(
                f"Engineer {engineer.name!r} of the previous roster lives in {engineer.home!r}, "
                f"which is not in the district. {suggest(engineer.home, district.cities)}"
            )
        served = (district.horizon.first_day - engineer.first_day).days
        if served <= 0:
            served = len(engineer.days)
        worked = 0
        while (
            worked < min(served, self.rules.max_days_in_a_row)
            and engineer.days[(served - 1 - worked) % len(engineer.days)] == "W"
        ):
            worked += 1
        spills_in = worked > 0 and runs_into_next_day(engineer, district.rules.day_start_hour)
        return Place(district.cities.index(engineer.home), engineer.name, Carry(worked, spills_in))


def runs_into_next_day(engineer: Engineer, day_start_hour: int) -> bool:
    return (engineer.window_start - day_start_hour * HOUR) % DAY + engineer.window_minutes > DAY


def day_after(roster: Roster) -> date:
    """The first day after every engineer's days have run once."""
    try:
        return max(one.first_day + timedelta(len(one.days)) for one in roster)
    except (ValueError, OverflowError):
        raise InputError("The previous roster is empty, or ends after the year 9999.") from None


def staggered(staffing: Staffing) -> list[Shift]:
    """At each home, start times spread round the clock and days off spread through the week."""
    rules = staffing.rules
    off = max(rules.min_days_off, 1)
    shifts = []
    for home in range(len(staffing.district.cities)):
        places = staffing.places(home)
        for turn, place in enumerate(places):
            hour = 24 * turn // len(places)
            # Neighbours on the clock take their days off one after the other.
            wanted = (np.arange(ROSTER_DAYS) - turn * off) % 7 >= off
            if rules.spills(hour):
                wanted &= np.roll(wanted, -1)
            if not staffing.allowed(hour, place.carry)[planning.pattern_numbers(wanted)]:
                choices = staffing.fullest(hour, place.carry)
                wanted = choices[(choices != wanted).sum(1).argmin()]
            shifts.append(Shift(home, hour, wanted, place.name))
    return shifts


def broken_rules(district: District, roster: Roster) -> list[str]:
    """A sentence for each planning rule that a roster breaks."""
    rules, horizon = district.planning, district.horizon
    found: dict[str, list[str]] = {}
    for engineer in roster:
        served = (horizon.first_day - engineer.first_day).days
        day = served + np.arange(-1, max(horizon.days, min(len(engineer.days), ROSTER_DAYS)))
        on = (np.array(list(engineer.days)) == "W")[day % len(engineer.days)] & (day >= 0)
        touched = on[1:] | on[:-1] & runs_into_next_day(engineer, district.rules.day_start_hour)
        few = planning.too_few_days_off(on[1:], rules.min_days_off)
        for rule, broken in {
            "windows start on the hour": engineer.window_start % HOUR,
            "all windows have one length": engineer.window_minutes != roster[0].window_minutes,
            f"at most {rules.max_days_in_a_row} days on in a row": planning.too_long_a_run(
                on[1:], rules.max_days_in_a_row
            ),
            f"at least {rules.min_days_off} days off in each week": few,
            f"{rules.min_days_off} whole days off in each week": rules.whole_days_off
            and not few
            and planning.too_few_days_off(touched, rules.min_days_off),
        }.items():
            if broken:
                found.setdefault(rule, []).append(engineer.name)
    if isinstance(district.engineers, tuple):
        for city, cap in zip(district.cities, district.engineers, strict=True):
            if over := [one.name for one in roster if one.home == city][cap:]:
                found[f"a cap of {cap} engineers at {city}"] = over
    elif district.engineers and (over := [one.name for one in roster][district.engineers :]):
        found[f"a cap of {district.engineers} engineers in all"] = over
    return [
        f"The roster breaks a planning rule ({rule}): {some_of(names)}."
        for rule, names in found.items()
    ]


def some_of(names: list[str]) -> str:
    return ", ".join(names[:8]) + (f" and {len(names) - 8} more" if len(names) > 8 else "")
