"""Building a roster one choice at a time, with only the choices that the planning rules allow."""

import numpy as np
from numpy.typing import NDArray

from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.rostering.patterns import EVERY_PATTERN, ROSTER_DAYS
from cwenv.rostering.staffing import Place, Shift, Staffing
from cwenv.support.clock import DAY, HOUR, minutes
from cwenv.support.limits import MAX_DELAY_HOURS, MAX_ENGINEERS

STOP, FIRST_HOUR, FIRST_WEEK, FIRST_HOME = 0, 1, 25, 153
HOME_STAGE, HOUR_STAGE, WEEK_ONE, WEEK_TWO = range(4)
HOURS = 24 * ROSTER_DAYS
WEEKS = FIRST_HOME - FIRST_WEEK


class Builder:
    """For each engineer: a home or stop, a start hour, and the days on in each week."""

    def __init__(self, district: District, after: Roster | None = None) -> None:
        self.district, self.staffing = district, Staffing(district, after)
        cities, self._total = len(district.cities), sum(district.caps)
        self.actions = FIRST_HOME + cities
        self.shapes = {
            "stage": (4,),
            "draft": (cities + 24 + 7,),
            "room": (cities,),
            "setting": (5,),
            "demand": (cities, HOURS),
            "cover": (cities, HOURS),
        }
        self._places = [self.staffing.places(home) for home in range(cities)]
        if district.free_homes:
            named = [place for place in self.staffing.free_places() if place.name]
            self._places = [
                [place for place in named if place.home == home] + [Place(home)] * self._total
                for home in range(cities)
            ]
        calls = self._calls()
        peak = float(calls.max())
        self._demand = (calls / (peak or 1)).ravel()
        self._setting = [
            district.planning.window_minutes / DAY,
            district.max_delay / MAX_DELAY_HOURS,
            self.staffing.cyclic,
            peak / (1 + peak),
            self._total / MAX_ENGINEERS,
        ]
        self.clear()

    def clear(self) -> None:
        self.shifts: list[Shift] = []
        self.stage, self.done = HOME_STAGE, not self._total
        self._hired = np.zeros(len(self._places), int)
        self._cover = np.zeros(self.shapes["cover"], np.float32)
        self._home = self._hour = self._week = 0

    def roster(self) -> Roster:
        return self.staffing.roster(self.shifts)

    def mask(self) -> NDArray[np.int8]:
        mask = np.zeros(self.actions, np.int8)
        if self.stage == HOME_STAGE:
            mask[STOP], mask[FIRST_HOME:] = 1, (self._room() > 0) & (not self.done)
        elif self.stage == HOUR_STAGE:
            mask[FIRST_HOUR:FIRST_WEEK] = 1
        else:
            weeks = self.staffing.allowed(self._hour, self.place().carry).reshape(WEEKS, WEEKS)
            mask[FIRST_WEEK:FIRST_HOME] = (
                weeks.any(0) if self.stage == WEEK_ONE else weeks[:, self._week]
            )
        return mask

    def place(self) -> Place:
        """The place that is being filled."""
        return self._places[self._home][self._hired[self._home]]

    def step(self, action: int) -> None:
        """Take an action that the mask allows."""
        if action == STOP:
            self.done = True
            return
        if self.stage == HOME_STAGE:
            self._home = action - FIRST_HOME
        elif self.stage == HOUR_STAGE:
            self._hour = action - FIRST_HOUR
        elif self.stage == WEEK_ONE:
            self._week = action - FIRST_WEEK
        else:
            self._hire(EVERY_PATTERN[self._week + WEEKS * (action - FIRST_WEEK)])
        self.stage = (self.stage + 1) % 4

    def observation(self) -> NDArray[np.float32]:
        cities, total = len(self._places), max(1, self._total)
        stage, draft = np.arange(4) == self.stage, np.zeros(self.shapes["draft"])
        draft[self._home] = self.stage > HOME_STAGE
        draft[cities + self._hour] = self.stage > HOUR_STAGE
        draft[-7:] = EVERY_PATTERN[self._week, :7] & (self.stage > WEEK_ONE)
        parts = (
            stage,
            draft,
            self._room() / total,
            self._setting,
            self._demand,
            self._cover.ravel() / total,
        )
        return np.concatenate(parts, dtype=np.float32)

    def _room(self) -> NDArray[np.int64]:
        if self.district.free_homes:
            return np.full(len(self._hired), self._total - len(self.shifts))
        return np.subtract(self.district.caps, self._hired)

    def _hire(self, days: NDArray[np.bool_]) -> None:
        self.shifts.append(Shift(self._home, self._hour, days, self.place().name))
        self._hired[self._home] += 1
        window = self.district.planning.window_minutes / HOUR
        shares = np.clip(window - np.arange(24), 0, 1)
        cover = np.roll(np.outer(days, shares).ravel(), self._hour)
        cover[: self._hour] *= self.staffing.cyclic
        self._cover[self._home] += cover
        self.done = len(self.shifts) == self._total

    def _calls(self) -> NDArray[np.float64]:
        """The calls to expect in each hour of the roster, averaged over its repeats."""
        departures = self.district.hourly_departures()
        hours = np.arange(departures.shape[1]) - minutes(self.district.rules.notice_hours) // HOUR
        inside = (hours >= 0) | self.staffing.cyclic
        slots = hours[inside] % HOURS
        sums = np.array([np.bincount(slots, row[inside], HOURS) for row in departures])
        return sums / np.maximum(np.bincount(slots, minlength=HOURS), 1)
