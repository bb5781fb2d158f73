"""Awarding the lines of a roster by seniority, and telling who got what they asked for.

A line is a row of the roster without its name: a start time and days on and off.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cwenv.model.crew import Person
from cwenv.model.roster import Engineer, Roster
from cwenv.rostering.handover import opens_after
from cwenv.rostering.patterns import Days, days_of, letters_of
from cwenv.rostering.staffing import Staffing
from cwenv.support.clock import DAY, HOUR

# A start this near to the one asked for meets the wish.
NEAR_ENOUGH_MINUTES = 60

Integers = NDArray[np.int64]


class Outcome(NamedTuple):
    """What one person asked for, and what their line gives."""

    person: Person
    line: Engineer
    days_asked: int  # their preferred weekdays, over the days that are counted
    days_off: int  # those of them that are off
    minutes_away: int | None  # from their preferred start, round the clock

    @property
    def got_days(self) -> bool | None:
        return self.days_off == self.days_asked if self.days_asked else None

    @property
    def got_start(self) -> bool | None:
        return None if self.minutes_away is None else self.minutes_away <= NEAR_ENOUGH_MINUTES


class Bids:
    """The wishes of a district's crew list. A person may have two: days off, and a start."""

    def __init__(self, staffing: Staffing) -> None:
        self._staffing = staffing
        district = staffing.district
        by_seniority = sorted(district.crew, key=lambda one: one.seniority or math.inf)
        self._people = {person.name: person for person in by_seniority}
        # A pattern of whole weeks is counted once. Any other drifts, so the horizon is counted.
        length = staffing.pattern_days
        days = np.arange(district.horizon.days if length % 7 else length)
        weekdays = (district.horizon.first_day.weekday() + days) % 7
        # For each person, how often each date of the pattern falls on a weekday that they want off.
        self._wanted = {
            one.name: np.bincount(days[np.isin(weekdays, one.prefers_off)] % length, None, length)
            for one in by_seniority
        }
        self.asked = sum(
            int(self._wanted[one.name].any()) + (one.prefers_start is not None)
            for one in by_seniority
        )

    def outcomes(self, roster: Roster) -> list[Outcome]:
        """For each person on the roster, the most senior first."""
        lines = {line.name: line for line in roster}
        found = []
        for name, person in self._people.items():
            if line := lines.get(name):
                wanted = self._wanted[name]
                days_off = int(wanted @ ~self._dates(line))
                away = int(_minutes_away(person, np.array(line.window_start)))
                asked = person.prefers_start is not None
                found.append(
                    Outcome(person, line, int(wanted.sum()), days_off, away if asked else None)
                )
        return found

    def met(self, roster: Roster) -> int:
        return sum(bool(one.got_days) + bool(one.got_start) for one in self.outcomes(roster))

    def granted(self, name: str, patterns: Days, hours: range) -> NDArray[np.float64]:
        """The wishes that each pair of a pattern and an hour meets. Coming near counts a little."""
        person = self._people[name]
        wanted = self._wanted[name]
        granted = np.zeros((len(patterns), len(hours)))
        starts = (np.array(hours) + self._staffing.district.rules.day_start_hour) * HOUR
        if wanted.any():
            same_date = ~patterns @ wanted
            next_date = ~patterns @ np.roll(wanted, -1)
            share = np.where(starts < DAY, same_date[:, None], next_date[:, None]) / wanted.sum()
            granted += 0.75 * (share == 1) + 0.25 * share
        if person.prefers_start is not None:
            away = _minutes_away(person, starts)
            granted += 0.75 * (away <= NEAR_ENOUGH_MINUTES) + 0.25 * (1 - away / (DAY / 2))
        return granted

    def award(self, roster: Roster) -> Roster:
        """The same lines in the same order, with their names given out by seniority."""
        if not self.asked:
            return roster
        lines = list(roster)
        for rows in self._groups(roster):
            people = [self._people[roster[row].name] for row in rows]
            offered = [roster[row] for row in rows]
            ranks = self._ranks(people, offered)
            won = _serve_in_order(ranks, self._may_take(people, offered))
            awarded = [
                replace(offered[line], name=person.name, qualified=person.qualified)
                for person, line in zip(people, won, strict=True)
            ]
            awarded = self._without_envy(people, awarded)
            for line, engineer in zip(won, awarded, strict=True):
                lines[rows[line]] = engineer
        return Roster(tuple(lines))

    def _groups(self, roster: Roster) -> Iterator[list[int]]:
        """The rows of those with one home and the same qualifications, the most senior first."""
        network = self._staffing.district.network
        row_of = {line.name: row for row, line in enumerate(roster)}
        groups: dict[tuple[str, frozenset[str]], list[int]] = {}
        for name, person in self._people.items():
            if name in row_of:
                neighbours = network.neighbours[network.cities.index(person.home)]
                qualified = person.qualified or [network.cities[city] for city in neighbours]
                groups.setdefault((person.home, frozenset(qualified)), []).append(row_of[name])
        yield from groups.values()

    def _ranks(self, people: Sequence[Person], lines: Sequence[Engineer]) -> Integers:
        """How each person ranks each line. Lower is better: days off first, then the start."""
        off = ~np.array([self._dates(line) for line in lines])
        starts = np.array([line.window_start for line in lines])
        return np.array(
            [_minutes_away(one, starts) - DAY * (off @ self._wanted[one.name]) for one in people]
        )

    def _may_take(self, people: Sequence[Person], lines: Sequence[Engineer]) -> Days:
        """After another roster, a person bids only for lines that they can carry on to."""
        may = np.ones((len(people), len(lines)), bool)
        if self._staffing.follows:
            for row, person in enumerate(people):
                may[row] = [self._fits(person, line) for line in lines]
        return may | np.eye(len(people), dtype=bool)

    def _without_envy(self, people: Sequence[Person], lines: list[Engineer]) -> list[Engineer]:
        """Where a senior prefers a line that they cannot carry on to, both keep their old lines.

        If that does not settle it, the old roster was not awarded by these wishes either, and the
        new lines stand.
        """
        settled = list(lines)
        while True:
            ranks = self._ranks(people, settled)
            envy = np.argwhere(np.triu(ranks < ranks.diagonal()[:, None], 1))
            if not len(envy):
                return settled
            pair = {row: self._old_line(people[row], lines[row]) for row in envy[0]}
            if all(settled[row] == line for row, line in pair.items()):
                return lines
            for row, line in pair.items():
                settled[row] = line

    def _old_line(self, person: Person, line: Engineer) -> Engineer:
        """The person's previous line if they may keep it, and otherwise this one."""
        hour = self._staffing.named[person.name].carry.hour
        days = self._staffing.previous_days(person.name)
        if hour is None or days is None:
            return line
        start = (self._staffing.district.rules.day_start_hour + hour) * HOUR % DAY
        old = replace(line, window_start=start, days=letters_of(days))
        return old if self._fits(person, old) else line

    def _fits(self, person: Person, line: Engineer) -> bool:
        staffing = self._staffing
        hour = opens_after(line, staffing.district.rules.day_start_hour) // HOUR
        return staffing.allows(hour, self._days(line), staffing.named[person.name].carry)

    def _days(self, line: Engineer) -> Days:
        """The line's pattern from the horizon's first day."""
        served = (self._staffing.district.horizon.first_day - line.first_day).days
        return np.roll(days_of(line.days), -served)

    def _dates(self, line: Engineer) -> Days:
        """The dates on which its windows open. Friday's window of 06:00 takes up a Saturday."""
        after_midnight = line.window_start < self._staffing.district.rules.day_start_hour * HOUR
        return np.roll(self._days(line), int(after_midnight))


def _minutes_away(person: Person, starts: Integers) -> Integers:
    if person.prefers_start is None:
        return np.zeros_like(starts)
    apart = (starts - person.prefers_start) % DAY
    return np.asarray(np.minimum(apart, DAY - apart))


def _serve_in_order(ranks: Integers, may_take: Days) -> Integers:
    """Each person's line, starting from their own: in turn, each gets the best that can be freed.

    One who has been served may still move among lines that they rank equally, so that a senior
    who does not mind never takes what a junior asked for.
    """
    may_take = may_take.copy()
    line_of = np.arange(len(ranks))
    for person, rank in enumerate(ranks):
        moves_to = _ways_to_free(person, line_of, may_take)
        holders = np.flatnonzero((moves_to >= 0) & may_take[person, line_of])
        holder = holders[rank[line_of[holders]].argmin()]
        best = line_of[holder]
        if rank[best] < rank[line_of[person]]:
            was = line_of.copy()
            while holder != person:
                line_of[holder] = was[moves_to[holder]]
                holder = moves_to[holder]
            line_of[person] = best
        may_take[person] &= rank == rank[best]
    return line_of


def _ways_to_free(person: int, line_of: Integers, may_take: Days) -> Integers:
    """For each who could give up their line if this person did, whose line they would take."""
    moves_to = np.full(len(line_of), -1)
    moves_to[person] = person
    freed = np.array([person])
    while len(freed):
        waiting = np.flatnonzero(moves_to < 0)
        fits = may_take[np.ix_(waiting, line_of[freed])]
        moving = fits.any(1)
        moves_to[waiting[moving]] = freed[fits[moving].argmax(1)]
        freed = waiting[moving]
    return moves_to
