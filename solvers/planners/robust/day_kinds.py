"""The kinds of day on that the forecast tells apart."""

import numpy as np

from cwenv.rostering.patterns import Days
from solvers.planners.robust.regression import Floats

FIRST, LATER, LAST = range(3)


class DayKinds:
    """A day on is the first of its run or a later one. Before a kept break it is the last as well.

    A day's 24 hours feel its own window and that of the day before. So they depend on which of the
    days around it are on: that is its `case`. Cases that feel the same windows share a `mix`.
    """

    def __init__(self, keep_days_off: bool) -> None:
        self.count = 3 if keep_days_off else 2
        # Bit n of a case says whether the day so many days earlier is on.
        self._days_earlier = (0, 1, 2, -1) if keep_days_off else (0, 1, 2)
        cases = np.arange(2 ** len(self._days_earlier))
        today, yesterday, day_before, tomorrow = (cases >> bit & 1 == 1 for bit in range(4))
        felt = np.stack(
            [self._flags(yesterday, today, tomorrow), self._flags(day_before, yesterday, today)], 1
        ).T
        mixes: dict[bytes, int] = {}
        self.mix_of = np.array([mixes.setdefault(one.tobytes(), len(mixes)) for one in felt])
        # By mix, then the day itself or the one before, then kind. Mix 0 feels no window.
        self.mixes = np.array([felt[self.mix_of == mix][0] for mix in range(len(mixes))])

    def of(self, days: Days) -> Days:
        """For each kind, a flag for each day of a pattern that repeats."""
        day = np.arange(len(days))
        return self._flags(days[day - 1], days, days[day + 1 - len(days)])

    def cases(self, patterns: Days) -> Floats:
        """For each pattern, a 1 in the column of each day's case."""
        cases = sum(
            np.roll(patterns, earlier, 1) * 2**bit for bit, earlier in enumerate(self._days_earlier)
        )
        return np.eye(len(self.mix_of), dtype=np.float32)[cases].reshape(len(patterns), -1)

    def _flags(self, before: Days, on: Days, after: Days) -> Days:
        return np.array([on & ~before, on & before, on & ~after][: self.count])
