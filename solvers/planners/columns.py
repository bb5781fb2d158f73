"""Every shift that is worth giving, and the trips that it covers.

A column is a start hour and a day pattern. A row is a set of trips that no column tells apart. The
roster repeats each fortnight, so neither grows with the horizon or the traffic.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from cwenv.district import District
from cwenv.model.trips import Trips
from cwenv.rostering import patterns as planning
from cwenv.rostering.patterns import EVERY_PATTERN, ROSTER_DAYS, Carry, Days, PlanningRules
from cwenv.rostering.staffing import Place, Shift, Staffing
from cwenv.support.clock import DAY, HOUR, minutes

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]
# The day patterns to choose from. It takes the arguments of `planning.fullest`.
Patterns = Callable[[PlanningRules, bool, bool, Carry], Days]

HOURS = np.arange(24)

# A trip's calls span under a day, so they fall in the windows of no day, one, or two neighbours.
_ONE_DAY = 1 << np.arange(ROSTER_DAYS)
_DAY_SETS = np.sort(np.concatenate([[0], _ONE_DAY, _ONE_DAY | np.roll(_ONE_DAY, 1)]))


def rows_of(district: District, trips: Trips, max_delay: int) -> tuple[Integers, Integers]:
    """Each trip's row, and `needs[row, hour]`.

    That is the days, as bits, whose window holds a call for the row if it opens at that hour.
    """
    calls = trips.departure - minutes(district.rules.notice_hours) - district.horizon.start
    # The first day is unlike its repeats, since no window runs into it.
    calls = np.where(calls < DAY, calls, DAY + (calls - DAY) % (ROSTER_DAYS * DAY))
    calls, call_of_trip = np.unique(calls, return_inverse=True)
    needs = np.zeros((len(calls), len(HOURS)), np.int64)
    for delay in range(max_delay + 1):
        day, minute = np.divmod(calls[:, None] + (delay - HOURS) * HOUR, DAY)
        needs |= ((day >= 0) & (minute < district.planning.window_minutes)) << day % ROSTER_DAYS
    needs, row_of_call = np.unique(needs, axis=0, return_inverse=True)
    return row_of_call.ravel()[call_of_trip], needs


@lru_cache(maxsize=64)
def _catalogue(
    source: Patterns, rules: PlanningRules, cyclic: bool, carries: tuple[Carry, ...]
) -> tuple[Integers, list[tuple[slice, Floats]]]:
    """The kind, hour and pattern of each column, and blocks of hours that share their patterns."""
    columns, blocks = [], []
    for kind, carry in enumerate(carries):
        for spills, run in groupby(HOURS.tolist(), rules.spills):
            hours = list(run)
            patterns = planning.pattern_numbers(source(rules, spills, cyclic, carry))
            columns.append(np.reshape(np.meshgrid(kind, hours, patterns, indexing="ij"), (3, -1)))
            meets = (_DAY_SETS[:, None] & patterns != 0).astype(float)
            blocks.append((slice(hours[0], hours[-1] + 1), meets))
    return np.hstack(columns), blocks


class Columns:
    """The columns for the free places at one home, against some rows.

    Places with the same carry from the previous roster are of one kind, and `room` counts them.
    """

    def __init__(
        self, staffing: Staffing, patterns: Patterns, places: Sequence[Place], needs: Integers
    ) -> None:
        self.places, self.needs = places, needs
        kinds = Counter(place.carry for place in places)
        self.carries, self.room = tuple(kinds), np.array(list(kinds.values()))
        catalogue, self._blocks = _catalogue(
            patterns, staffing.rules, staffing.cyclic, self.carries
        )
        self.kind, self.hour, self.pattern = catalogue
        self._by_hour = np.ascontiguousarray(needs.T)
        self._row, hour = np.nonzero(needs)
        self._cell = hour * len(_DAY_SETS) + np.searchsorted(_DAY_SETS, needs[self._row, hour])

    def covers(self, columns: int | Sequence[int] | Integers) -> NDArray[np.bool_]:
        """For each of some columns, whether it covers each row."""
        return np.asarray(self._by_hour[self.hour[columns]] & self.pattern[columns, None] != 0)

    def worth(self, values: Floats) -> Floats:
        """For every column, the sum of the values of the rows that it covers."""
        cells = np.bincount(self._cell, values[self._row], len(HOURS) * len(_DAY_SETS))
        by_hour = cells.reshape(len(HOURS), -1)
        return np.concatenate([(by_hour[hours] @ meets).ravel() for hours, meets in self._blocks])

    def best(self, worth: Floats, taken: Sequence[int]) -> int:
        """The first of the best columns for which a place is left."""
        if len(self.room) > 1:
            full = np.bincount(self.kind[list(taken)], minlength=len(self.room)) >= self.room
            worth = np.where(full[self.kind], -np.inf, worth)
        return int(worth.argmax())

    def undominated(self, columns: Integers) -> Integers:
        """Without those that cover no more than another of their kind does. Keeps the order."""
        covers, kind = self.covers(columns).astype(np.float32), self.kind[columns]
        sizes, kept = covers.sum(1), np.zeros(0, np.int64)
        # Largest first, so that each block need only meet itself and those already kept.
        for block in np.array_split(np.argsort(-sizes, kind="stable"), len(columns) // 256 + 1):
            rivals = np.concatenate([kept, block])
            within = covers[block] @ covers[rivals].T == sizes[block, None]
            within &= kind[block, None] == kind[rivals]
            kept = np.concatenate([kept, block[~np.tril(within, len(kept) - 1).any(1)]])
        return columns[np.sort(kept)]

    def shifts(self, columns: Iterable[int]) -> dict[int, Shift]:
        """The columns as shifts, by the index of the place that each takes."""
        free = {
            carry: iter([i for i, place in enumerate(self.places) if place.carry == carry])
            for carry in self.carries
        }
        taken = {next(free[self.carries[self.kind[column]]]): column for column in columns}
        return {
            i: shift_for(self.places[i], self.hour[column], self.pattern[column])
            for i, column in sorted(taken.items())
        }


def shift_for(place: Place, hour: int, pattern: int) -> Shift:
    return Shift(place.home, int(hour), EVERY_PATTERN[pattern], place.name)
