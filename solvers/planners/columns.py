"""Every shift that is worth giving, and the trips that it covers.

A column is a start hour and a day pattern. A row is a set of trips that no column tells apart. The
roster repeats, so neither grows with the horizon or the traffic.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cwenv.model.planning import PlanningRules
from cwenv.model.trips import Trips
from cwenv.rostering.patterns import Carry, Days, pattern_numbers
from cwenv.rostering.staffing import Place, Shift, Staffing
from cwenv.support.clock import DAY, HOUR, minutes

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]
# The day patterns to choose from. It takes the arguments of `patterns.fullest`.
Patterns = Callable[[PlanningRules, bool, bool, Carry], Days]

HOURS = np.arange(24)


class _Block(NamedTuple):
    """Start hours at which one kind of place has the same patterns to choose from."""

    kind: int
    hours: range
    carry: Carry


@cache
def _day_sets(length: int) -> Integers:
    """A trip's calls span under a day, so they fall in the windows of no day, one, or two."""
    one_day = 1 << np.arange(length)
    return np.unique(np.concatenate([[0], one_day, one_day | np.roll(one_day, 1)]))


def rows_of(staffing: Staffing, trips: Trips, max_delay: int) -> tuple[Integers, Integers]:
    """Each trip's row, and `needs[row, hour]`.

    That is the days, as bits, whose window holds a call for the row if it opens at that hour.
    """
    district = staffing.district
    length = staffing.pattern_days
    first_day = (staffing.first_day - district.horizon.first_day).days
    calls = trips.departure - minutes(district.rules.notice_hours) - district.horizon.start
    # The first day may be unlike its repeats, since no window need run into it.
    calls = np.where(calls < DAY, calls, DAY + (calls - DAY) % (length * DAY))
    calls, call_of_trip = np.unique(calls, return_inverse=True)
    needs = np.zeros((len(calls), len(HOURS)), np.int64)
    for delay in range(max_delay + 1):
        day, minute = np.divmod(calls[:, None] + (delay - HOURS) * HOUR, DAY)
        inside = (day >= first_day) & (minute < district.planning.window_minutes)
        needs |= inside << day % length
    needs, row_of_call = np.unique(needs, axis=0, return_inverse=True)
    return row_of_call.ravel()[call_of_trip], needs


@lru_cache(maxsize=64)
def _catalogue(
    source: Patterns, rules: PlanningRules, cyclic: bool, blocks: tuple[_Block, ...]
) -> tuple[Integers, list[tuple[slice, Floats]]]:
    """The kind, hour and pattern of each column, and the day sets that each block meets."""
    columns = []
    meetings = []
    for kind, hours, carry in blocks:
        patterns = pattern_numbers(source(rules, rules.spills(hours[0]), cyclic, carry))
        columns.append(np.reshape(np.meshgrid(kind, hours, patterns, indexing="ij"), (3, -1)))
        meets = (_day_sets(rules.pattern_days)[:, None] & patterns != 0).astype(float)
        meetings.append((slice(hours.start, hours.stop), meets))
    return np.hstack(columns), meetings


class Columns:
    """The columns for the free places at one home, against some rows.

    Places with the same carry from the previous roster are of one kind, and `room` counts them.
    """

    def __init__(
        self, staffing: Staffing, patterns: Patterns, places: Sequence[Place], needs: Integers
    ) -> None:
        self.places = places
        self.needs = needs
        kinds = Counter(place.carry for place in places)
        self.carries = tuple(kinds)
        self.room = np.array(list(kinds.values()))
        blocks = tuple(
            _Block(kind, hours, carry.at(hours[0]))
            for kind, carry in enumerate(self.carries)
            for hours in staffing.hour_ranges(carry)
        )
        catalogue, self._blocks = _catalogue(patterns, staffing.rules, staffing.cyclic, blocks)
        self.kind, self.hour, self.pattern = catalogue
        self._length = staffing.pattern_days
        self._by_hour = np.ascontiguousarray(needs.T)
        day_sets = _day_sets(self._length)
        self._cells = len(HOURS) * len(day_sets)
        self._row, hour = np.nonzero(needs)
        self._cell = hour * len(day_sets) + np.searchsorted(day_sets, needs[self._row, hour])

    def covers(self, columns: int | Sequence[int] | Integers) -> NDArray[np.bool_]:
        """For each of some columns, whether it covers each row."""
        return np.asarray(self._by_hour[self.hour[columns]] & self.pattern[columns, None] != 0)

    def worth(self, values: Floats) -> Floats:
        """For every column, the sum of the values of the rows that it covers."""
        cells = np.bincount(self._cell, values[self._row], self._cells)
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
        covers = self.covers(columns).astype(np.float32)
        kind = self.kind[columns]
        sizes = covers.sum(1)
        kept = np.zeros(0, np.int64)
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
        return {i: self._shift(self.places[i], column) for i, column in sorted(taken.items())}

    def _shift(self, place: Place, column: int) -> Shift:
        days = self.pattern[column] >> np.arange(self._length) & 1 == 1
        return Shift(place.home, int(self.hour[column]), days, place.name)
