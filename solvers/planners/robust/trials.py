"""Trying rosters on the Board, on episodes that stay the same so that luck cancels out."""

from collections.abc import Sequence
from concurrent.futures import Executor
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from cwenv.board.policy import CompiledPolicy, Policy
from cwenv.board.scoring import Scorer
from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.rostering.staffing import Shift, Staffing
from cwenv.support.clock import HOUR, minutes

Counts = NDArray[np.int64]


class Trials:
    def __init__(
        self,
        staffing: Staffing,
        district: District,
        policy: Policy,
        seeds: Sequence[int],
        threads: Executor,
        jobs: int,
    ) -> None:
        self._staffing, self._threads = staffing, threads
        self._jobs = jobs if isinstance(policy, CompiledPolicy) else 1
        self._scorer = Scorer(district, policy, seeds)
        self._covered = np.zeros(self._scorer.episodes.shape, bool)
        self.size, self.spent = len(seeds), 0

    def uncovered(self, shifts: Sequence[Shift], first: int, end: int) -> Counts:
        """The uncovered trips of each episode from `first` to `end`."""
        roster = self._staffing.roster(shifts)
        self.spent += end - first
        if self._jobs == 1:
            return self._run(roster, slice(first, end))
        edges = np.linspace(first, end, min(self._jobs, 1 + (end - first) // 50) + 1).astype(int)
        parts = [slice(*pair) for pair in pairwise(edges)]
        scores = self._threads.map(self._run, [roster] * len(parts), parts)
        return np.concatenate(list(scores))

    def _run(self, roster: Roster, part: slice) -> Counts:
        runs = self._scorer.run(roster, part)
        self._covered[part] = runs.covered
        return runs.uncovered

    def percent(self, uncovered: Counts) -> float:
        """Of the first episodes' trips."""
        return 100 * int(uncovered.sum()) / max(1, int(self._scorer.counts[: len(uncovered)].sum()))

    def by_hour(self, first: int, end: int, hours: int) -> NDArray[np.float32]:
        """The uncovered trips and all trips of the latest run, by city and hour of their call."""
        district, episodes = self._scorer.district, self._scorer.episodes[first:end]
        real = self._scorer.runs[first:end].copy()
        real &= episodes["length"] <= minutes(district.rules.max_trip_hours)
        hour = (episodes["departure"] - minutes(district.rules.notice_hours)) // HOUR % hours
        place = episodes["origin"].astype(np.int64) * hours + hour
        counts = [
            np.bincount(place[which], minlength=len(district.cities) * hours)
            for which in (real & ~self._covered[first:end], real)
        ]
        return np.array(counts, np.float32).reshape(2, -1, hours)
