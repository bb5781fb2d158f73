"""Building a roster one choice at a time, with only the choices that the planning rules allow."""

from collections import Counter
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.rostering import patterns
from cwenv.rostering.even import staggered
from cwenv.rostering.staffing import Place, Shift, Staffing
from cwenv.support.clock import HOUR

WEEKS = 2**7  # ways to work one week
# Actions. With a cycle, FIRST_DAYS + n is its turn n, and otherwise the week whose bits are n.
STOP = 0
FIRST_HOUR = 1
FIRST_DAYS = FIRST_HOUR + 24
FIRST_HOME = FIRST_DAYS + WEEKS

# With a cycle, FIRST_WEEK chooses the turn, and there is no SECOND_WEEK.
HOME_STAGE, HOUR_STAGE, FIRST_WEEK, SECOND_WEEK = STAGES = range(4)


class Builder:
    """For each engineer: a home or stop, a start hour, and then the days on.

    With `near_old_start`, one who carries on from `after` must start near their old hour.
    """

    def __init__(
        self, district: District, after: Roster | None = None, *, near_old_start: bool = True
    ) -> None:
        self.district = district
        self.staffing = Staffing(district, after)
        self.total = sum(district.caps)
        self.actions = FIRST_HOME + len(district.cities)
        self._near_old_start = near_old_start
        homes = range(len(district.cities))
        self._places = [self.staffing.places(home) for home in homes]
        if district.free_homes:
            self._places = [
                [place for place in self._places[home] if place.name] + [Place(home)] * self.total
                for home in homes
            ]
        self.clear()

    def clear(self) -> None:
        self.shifts: list[Shift] = []
        self.stage = HOME_STAGE
        self.done = not self.total
        # The choices so far for the engineer at hand.
        self.home = 0
        self.hour = 0
        self.first_week = 0
        # The windows open at each city in each hour of the roster.
        self.cover = np.zeros((len(self._places), 24 * self.staffing.pattern_days), np.float32)
        self._hired = np.zeros(len(self._places), int)

    def roster(self) -> Roster:
        return self.staffing.roster(self.shifts)

    def filled_evenly(self) -> Roster:
        """The roster so far, with the lines of `staggered` in the places that are left."""
        taken = Counter((shift.home, shift.name) for shift in self.shifts)
        left = []
        for shift in self._staggered:
            taken[shift.home, shift.name] -= 1
            if taken[shift.home, shift.name] < 0:
                left.append(shift)
        left.sort(key=lambda shift: not shift.name)  # where homes are free, the named stay
        shifts = [*self.shifts, *left][: self.total]
        return self.staffing.roster(sorted(shifts, key=lambda shift: shift.home))

    @cached_property
    def _staggered(self) -> list[Shift]:
        return staggered(self.staffing)

    def place(self) -> Place:
        """The place that is being filled."""
        return self._places[self.home][self._hired[self.home]]

    def room(self) -> NDArray[np.int64]:
        """The places left at each home."""
        if self.district.free_homes:
            return np.full(len(self._hired), self.total - len(self.shifts))
        return np.subtract(self.district.caps, self._hired)

    def mask(self) -> NDArray[np.int8]:
        mask = np.zeros(self.actions, np.int8)
        if self.stage == HOME_STAGE:
            mask[STOP] = 1
            mask[FIRST_HOME:] = (self.room() > 0) & (not self.done)
        elif self.stage == HOUR_STAGE:
            hours = self.staffing.hours(self.place().carry) if self._near_old_start else range(24)
            mask[FIRST_HOUR + hours.start : FIRST_HOUR + hours.stop] = 1
        elif cycle := self.district.planning.cycle:
            for days in self.staffing.fullest(self.hour, self.place().carry):
                mask[FIRST_DAYS + (patterns.turn_of(days, cycle) or 0)] = 1
        else:
            # A row for each second week, and a column for each first.
            pairs = self.staffing.allowed(self.hour, self.place().carry).reshape(WEEKS, WEEKS)
            first = self.stage == FIRST_WEEK
            mask[FIRST_DAYS:FIRST_HOME] = pairs.any(0) if first else pairs[:, self.first_week]
        return mask

    def step(self, action: int) -> None:
        """Take an action that the mask allows."""
        if action == STOP:
            self.done = True
        elif self.stage == HOME_STAGE:
            self.home = action - FIRST_HOME
            self.stage = HOUR_STAGE
        elif self.stage == HOUR_STAGE:
            self.hour = action - FIRST_HOUR
            self.stage = FIRST_WEEK
        elif cycle := self.district.planning.cycle:
            self.hire(self.hour, patterns.turns(cycle)[action - FIRST_DAYS])
        elif self.stage == FIRST_WEEK:
            self.first_week = action - FIRST_DAYS
            self.stage = SECOND_WEEK
        else:
            pattern = self.first_week + WEEKS * (action - FIRST_DAYS)
            self.hire(self.hour, patterns.EVERY_PATTERN[pattern])

    def hire(self, hour: int, days: patterns.Days) -> None:
        """Fill the place at hand."""
        self.shifts.append(Shift(self.home, hour, days, self.place().name))
        self._hired[self.home] += 1
        window = self.district.planning.window_minutes / HOUR
        shares = np.clip(window - np.arange(24), 0, 1)
        cover = np.roll(np.outer(days, shares).ravel(), hour)
        cover[:hour] *= self.staffing.cyclic
        self.cover[self.home] += cover
        self.stage = HOME_STAGE
        self.done = len(self.shifts) == self.total
