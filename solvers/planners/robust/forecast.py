"""A forecast of where trips go uncovered, fitted to what the Board did with other rosters.

The odds that a trip is uncovered are a product of one factor for each window that opened near
its call, at its city or a neighbour. A factor depends on the hours since that opening, and on
whether the engineer had the day before off. One engineer's every plan can then be priced at once.
"""

from collections import deque
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from cwenv.rostering import patterns as planning
from cwenv.rostering.patterns import ROSTER_DAYS, Carry, Days, PlanningRules
from cwenv.rostering.staffing import Shift, Staffing

Floats = NDArray[np.float32]

_LAGS = 48  # the hours over which a window is felt
_RIDGE = 30.0
_LEVEL_RIDGE = 20.0
_MEMORY = 36  # rosters


class _Trial(NamedTuple):
    openings: Floats
    uncovered: Floats
    trips: Floats


def _chance(log_odds: Floats) -> Floats:
    return 1 / (1 + np.exp(-np.clip(log_odds, -30, 30)))


def _padded(days: Days, length: int) -> Days:
    padded = np.zeros((*days.shape[:-1], length), bool)
    padded[..., :ROSTER_DAYS] = days
    return padded


@cache
def _choices(
    rules: PlanningRules, spills: bool, cyclic: bool, carry: Carry, length: int
) -> tuple[Days, Floats]:
    """The fullest patterns, and for each of their days which of the last three were on."""
    patterns = planning.fullest(rules, spills, cyclic, carry)
    on = _padded(patterns, length)
    recent = on + 2 * np.roll(on, 1, 1) + 4 * np.roll(on, 2, 1)
    return patterns, np.eye(8, dtype=np.float32)[recent].reshape(len(on), -1)


class Forecast:
    """Arrays have a row a city and a column an hour of the roster's cycle."""

    def __init__(self, staffing: Staffing) -> None:
        district = staffing.district
        self._staffing, self._cities = staffing, len(district.cities)
        # A roster that does not repeat gets idle days, so that its end is not felt at its start.
        self._days = ROSTER_DAYS + (0 if staffing.cyclic else 3)
        self.hours = 24 * self._days
        self._lead = district.max_delay + 2
        self._lagged = (np.arange(self.hours)[:, None] + self._lead - np.arange(_LAGS)) % self.hours
        # By city, then own or neighbours' engineers, then first or later day on, then lag.
        self._prior = np.zeros((self._cities, 2, 2, _LAGS), np.float32)
        open_hours = slice(2, self._lead + round(staffing.rules.window_hours))
        for city, cap in enumerate(district.caps):
            self._prior[city, 0, :, open_hours] = -min(1, 3 / max(cap, 1) ** 0.5)
        self._factors = self._prior.copy()
        self._level = np.zeros((self._cities, self.hours), np.float32)
        self._demand = self._level.copy()
        self._trials: deque[_Trial] = deque(maxlen=_MEMORY)

    def note(self, shifts: Sequence[Shift], counts: Floats, episodes: int = 0) -> None:
        """Remember a run's uncovered trips and all its trips: with `episodes`, as the demand."""
        uncovered, trips = counts
        openings = np.zeros((self._cities, 2, 2, self.hours), np.float32)
        for shift in shifts:
            own = self._openings(shift)
            for city in self._near(shift.home):
                openings[city, int(city != shift.home)] += own
        self._trials.append(_Trial(openings, uncovered, trips))
        if episodes:
            self._demand = (trips / episodes).astype(np.float32)

    def fit(self) -> None:
        """Logistic regression by Newton's method, drawn toward the prior where data is thin."""
        for city in range(self._cities):
            rows = [trial.openings[city][..., self._lagged] for trial in self._trials]
            x = np.moveaxis(np.stack(rows), 3, 1).reshape(-1, 4 * _LAGS)
            centre = x.mean(0)
            x = np.column_stack([x - centre, np.ones(len(x), np.float32)])
            missed = np.concatenate([trial.uncovered[city] for trial in self._trials])
            trips = np.concatenate([trial.trips[city] for trial in self._trials])
            prior = np.append(self._prior[city], 0)
            ridge = np.append(np.full(4 * _LAGS, _RIDGE), 0.1)
            log_odds = np.log((missed + 0.5) / (trips - missed + 0.5))
            for _ in range(4):
                chance = _chance(log_odds)
                weight = trips * chance * (1 - chance)
                pull = x.T @ (weight * log_odds + missed - trips * chance) + ridge * prior
                scaled = x * np.sqrt(weight)[:, None]
                fitted = np.linalg.solve(scaled.T @ scaled + np.diag(ridge), pull)
                log_odds = x @ fitted.astype(np.float32)
            self._factors[city] = fitted[:-1].reshape(2, 2, _LAGS)
            # What is left is the hour's own hardship, such as a long train in a timetable.
            chance = _chance(log_odds)
            surprise = (missed - trips * chance).reshape(-1, self.hours).sum(0)
            weight = (trips * chance * (1 - chance)).reshape(-1, self.hours).sum(0)
            own = np.clip(surprise / (weight + _LEVEL_RIDGE), -1, 1)
            self._level[city] = fitted[-1] - centre @ fitted[:-1] + own

    def log_odds(self, shifts: Sequence[Shift]) -> Floats:
        return sum((self.effect(shift) for shift in shifts), self._level)

    def effect(self, shift: Shift) -> Floats:
        """What one engineer adds to the log-odds."""
        effect = np.zeros_like(self._level)
        kinds, opens = self._openings(shift).nonzero()
        felt = ((opens[:, None] + np.arange(_LAGS) - self._lead) % self.hours).ravel()
        for city in self._near(shift.home):
            factors = self._factors[city, int(city != shift.home), kinds]
            effect[city] = np.bincount(felt, factors.ravel(), self.hours)
        return effect

    def gains(self, others: Floats, home: int, carry: Carry) -> list[tuple[Days, range, Floats]]:
        """The trips an episode that one more engineer would cover, given the others' log-odds.

        Each entry has some patterns, some start hours, and a gain for every pair of them.
        """
        table = np.zeros((8, self.hours), np.float32)
        around = (np.arange(self.hours + 23) - self._lead) % self.hours
        for city in self._near(home):
            first, later = self._factors[city, int(city != home)].reshape(2, 2, 24)
            # A day's stretch of hours feels that day's window and the one before it.
            recent = [first[0], first[1], later[0] + first[1], later[1], later[0] + later[1]]
            against = np.exp(-np.clip(others[city], -30, 30))[around]
            demand = self._demand[city, around]
            stretch, trips = (sliding_window_view(row, self.hours) for row in (against, demand))
            left = (trips / (1 + stretch * np.exp(-np.array(recent))[..., None])).sum(1)
            covered = sliding_window_view(demand / (1 + against), self.hours).sum(0) - left
            table[[1, 2, 3, 5, 6, 7]] += covered[[0, 1, 2, 0, 3, 4]]
        by_hour = table.T.reshape(self._days, 24, 8).transpose(0, 2, 1).reshape(-1, 24)
        rules, found = self._staffing.rules, []
        for hours in self._staffing.hour_ranges():
            spills, cyclic = rules.spills(hours[0]), self._staffing.cyclic
            patterns, days = _choices(rules, spills, cyclic, carry, self._days)
            found.append((patterns, hours, days @ by_hour[:, hours.start : hours.stop]))
        return found

    def _openings(self, shift: Shift) -> Floats:
        """1 at each hour at which a window opens: a row for first days on, and one for later."""
        on = _padded(shift.days, self._days)
        before = on[np.arange(-1, self._days - 1)]
        openings = np.zeros((2, self.hours), np.float32)
        openings[:, shift.hour :: 24] = on & ~before, on & before
        return openings

    def _near(self, home: int) -> range:
        return range(max(0, home - 1), min(self._cities, home + 2))
