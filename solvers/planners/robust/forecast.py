"""A forecast of where trips go uncovered, fitted to what the Board did with other rosters.

The odds that a trip is uncovered are a product of one factor for each window that opened near
its call, at either end of its link. A factor depends on the hours since that opening, and on
whether that day follows a break or leads into a kept one. One engineer's every plan can then be
priced at once. With prices, a second forecast of the same form tells what the trips cost in vans,
holds and delay.
"""

from collections import deque
from collections.abc import Sequence
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cwenv.rostering.patterns import Carry, Days
from cwenv.rostering.staffing import Place, Shift, Staffing
from cwenv.support.jit import kernel
from solvers.planners.robust.day_kinds import FIRST, LATER, DayKinds
from solvers.planners.robust.regression import Floats, hardship, regress
from solvers.planners.robust.sections import AT_ORIGIN, Indices, Sections

_LAGS = 48  # the hours over which a window is felt
_MEMORY = 36  # rosters
_IDLE_DAYS = 3  # after a roster that does not repeat, so that its end is not felt at its start
_FITTED_SHARE = 0.9  # of a lane's trips: its quietest hours would cost most of the fit's time


class _Trial(NamedTuple):
    openings: NDArray[np.int16]  # by row, end of the link, kind of day, and hour
    missed: Floats
    trips: Floats


class Effect(NamedTuple):
    """What one engineer adds to the log-odds of some rows."""

    rows: Indices
    added: Floats


class Choices(NamedTuple):
    """Some plans for one engineer, with a gain for each pair of a pattern and a start hour."""

    home: int
    patterns: Days
    hours: range
    gains: Floats


class Forecast:
    """Arrays have a column for each hour of the roster's pattern, and a row for each section.

    `weights` says what a miss is worth in each forecast. The second one's rows follow the first's.
    """

    def __init__(self, staffing: Staffing, sections: Sections, weights: Sequence[float]) -> None:
        district = staffing.district
        self._staffing = staffing
        self._sections = sections
        self._weights = np.repeat(np.array(weights, np.float32), len(sections))[:, None]
        self._offsets = len(sections) * np.arange(len(weights))[:, None]
        self._days = staffing.pattern_days + (0 if staffing.cyclic else _IDLE_DAYS)
        self.hours = 24 * self._days
        self._lead = district.max_delay + 2  # the hours by which a call may precede a window
        self._kinds = DayKinds(district.keep_days_off)
        self._mixes = self._kinds.mixes[1:].reshape(-1, 2 * self._kinds.count).astype(np.float32)
        self._lagged = (np.arange(self.hours)[:, None] + self._lead - np.arange(_LAGS)) % self.hours
        self._around = (np.arange(self.hours + 23) - self._lead) % self.hours
        self._prior = self._first_guess()
        self._factors = self._prior.copy()
        self._level = np.zeros((len(self._weights), self.hours), np.float32)
        self._demand = self._level.copy()
        self._trials: deque[_Trial] = deque(maxlen=_MEMORY)
        self._patterns: dict[Carry, list[tuple[range, Days, Floats]]] = {}

    def _first_guess(self) -> Floats:
        """Factors by row, end of the link, kind of day, and lag."""
        staffing = self._staffing
        prior = np.zeros((len(self._weights), 2, self._kinds.count, _LAGS), np.float32)
        open_hours = slice(2, self._lead + round(staffing.rules.window_hours))
        for section, origin in enumerate(self._sections.origins):
            crew = max(staffing.district.caps[origin], 1)
            # The fewer share the work, the more it matters that one of them is on call.
            strength = 6 / crew**0.75 if self._sections.by_lane else min(1, 3 / crew**0.5)
            prior[section, AT_ORIGIN, [FIRST, LATER], open_hours] = -strength
        return prior

    def note(self, shifts: Sequence[Shift], missed: Floats, trips: Floats) -> None:
        """Remember what came of a run of these shifts."""
        openings = np.zeros((len(self._sections), 2, self._kinds.count, self.hours), np.int16)
        for shift in shifts:
            sections, ends = self._sections.reach(self._staffing.place_of(shift))
            openings[sections, ends, :, shift.hour :: 24] += self._kinds.of(
                self._padded(shift.days)
            )
        self._trials.append(_Trial(openings, missed, trips))

    def expect(self, trips: Floats) -> None:
        """Set the trips of an episode, by section and hour."""
        self._demand = np.tile(trips, (len(self._offsets), 1)) * self._weights

    def fit(self, threads: Executor) -> None:
        list(threads.map(self._fit_row, range(len(self._level))))

    def _fit_row(self, row: int) -> None:
        section = row % len(self._sections)
        trips = np.stack([trial.trips[section] for trial in self._trials])
        hours = _busiest(trips.sum(0)) if self._sections.by_lane else np.arange(self.hours)
        trips = np.ascontiguousarray(trips[:, hours])
        missed = np.stack([trial.missed[row, hours] for trial in self._trials])
        openings = np.stack([trial.openings[section] for trial in self._trials])
        x = np.moveaxis(openings[..., self._lagged[hours]], 3, 1).astype(np.float32, order="C")
        factors, level, chance = regress(
            x.reshape(trips.size, -1), missed.ravel(), trips.ravel(), self._prior[row].ravel()
        )
        self._factors[row] = factors.reshape(2, -1, _LAGS)
        self._level[row] = level
        self._level[row, hours] = level + hardship(missed, trips, chance.reshape(trips.shape))

    def log_odds(self, effects: Sequence[Effect]) -> Floats:
        total = self._level.copy()
        for rows, added in effects:
            total[rows] += added
        return total

    def effect(self, shift: Shift) -> Effect:
        rows, factors = self._felt_by(self._staffing.place_of(shift))
        by_day = self._kinds.of(self._padded(shift.days)).T.astype(np.float32) @ factors
        added = by_day[..., :24] + np.roll(by_day[..., 24:], 1, axis=1)
        added = added.reshape(len(rows), self.hours)
        return Effect(rows, np.roll(added, shift.hour - self._lead, axis=1))

    def choices(self, others: Floats, place: Place) -> list[Choices]:
        """What one more engineer would save in an episode, given the others' log-odds."""
        rows, factors = self._felt_by(place)
        kinds = self._kinds
        by_day = factors.reshape(len(rows), kinds.count, 2, 24).transpose(0, 2, 1, 3)
        felt = self._mixes @ by_day.reshape(len(rows), 2 * kinds.count, 24)
        saved = np.zeros((len(kinds.mixes), self.hours), np.float32)
        _add_savings(
            saved[1:],
            np.exp(-np.clip(others[rows], -30, 30)).take(self._around, 1),
            self._demand[rows].take(self._around, 1),
            np.exp(-felt),
            np.empty((2, self.hours), np.float32),
        )
        # A row for each day and case, and a column for each start hour.
        by_hour = saved[kinds.mix_of].reshape(-1, self._days, 24).transpose(1, 0, 2).reshape(-1, 24)
        return [
            Choices(place.home, patterns, hours, days @ by_hour[:, hours.start : hours.stop])
            for hours, patterns, days in self._patterns_for(place.carry)
        ]

    def _felt_by(self, place: Place) -> tuple[Indices, Floats]:
        """The rows that an engineer bears on, and their factors by kind of day and lag."""
        sections, ends = self._sections.reach(place)
        rows = sections + self._offsets
        return rows.ravel(), self._factors[rows, ends].reshape(-1, self._kinds.count, _LAGS)

    def _patterns_for(self, carry: Carry) -> list[tuple[range, Days, Floats]]:
        """Start hours, their patterns, and the case of each day of those."""
        if carry not in self._patterns:
            found = []
            for hours in self._staffing.hour_ranges(carry):
                patterns = self._staffing.fullest(hours[0], carry)
                found.append((hours, patterns, self._kinds.cases(self._padded(patterns))))
            self._patterns[carry] = found
        return self._patterns[carry]

    def _padded(self, days: Days) -> Days:
        padded = np.zeros((*days.shape[:-1], self._days), bool)
        padded[..., : days.shape[-1]] = days
        return padded


def _busiest(trips: Floats) -> Indices:
    """The fewest hours that hold most of these trips."""
    order = np.argsort(-trips, kind="stable")
    return order[: 1 + trips[order].cumsum().searchsorted(_FITTED_SHARE * trips.sum())]


@kernel
def _add_savings(
    saved: Floats, against: Floats, demand: Floats, factors: Floats, scratch: Floats
) -> None:
    """Add up the misses that each mix of windows would save in the 24 h from each hour.

    `against` holds the odds against a miss, and `factors` what a mix multiplies them by.
    """
    mixes, hours = saved.shape
    one = np.float32(1)
    before = scratch[0]
    after = scratch[1]
    for row in range(len(against)):
        for hour in range(hours):
            before[hour] = 0
        for lag in range(24):
            odds = against[row, lag:]
            trips = demand[row, lag:]
            for hour in range(hours):
                before[hour] += trips[hour] / (one + odds[hour])
        for mix in range(mixes):
            for hour in range(hours):
                after[hour] = 0
            for lag in range(24):
                odds = against[row, lag:]
                trips = demand[row, lag:]
                factor = factors[row, mix, lag]
                for hour in range(hours):
                    after[hour] += trips[hour] / (one + odds[hour] * factor)
            for hour in range(hours):
                saved[mix, hour] += before[hour] - after[hour]
