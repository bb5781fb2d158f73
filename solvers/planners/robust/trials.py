"""Trying rosters on the Board, on episodes that stay the same so that luck cancels out."""

from collections.abc import Sequence
from concurrent.futures import Executor
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from cwenv.board.policy import CompiledPolicy, Policy
from cwenv.board.scoring import Scorer
from cwenv.district import District
from cwenv.model.duties import TRAIN, VAN_OUT
from cwenv.model.roster import Roster
from cwenv.rostering.staffing import Shift, Staffing
from cwenv.support.clock import HOUR, minutes
from cwenv.support.records import Array
from solvers.dispatchers.day_prices import RELIEF_IN_TRIPS, UNFILLED_IN_TRIPS
from solvers.planners.robust.regression import Floats
from solvers.planners.robust.sections import Sections

Losses = NDArray[np.float64]


class Trials:
    """An episode's loss is its uncovered trips, or its cost if the district has prices.

    With a finite extra board and no prices it is every job, and an unfilled one counts most.
    """

    def __init__(
        self,
        staffing: Staffing,
        district: District,
        policy: Policy,
        seeds: Sequence[int],
        threads: Executor,
        jobs: int,
    ) -> None:
        self._staffing = staffing
        self._district = district
        self._policy = policy
        self._threads = threads
        self._jobs = jobs if isinstance(policy, CompiledPolicy) else 1
        self._scorer = Scorer(district, policy, seeds)
        self._covered = np.zeros(self._scorer.episodes.shape, bool)
        self.size = len(seeds)
        self.spent = 0  # episodes

    @property
    def trips(self) -> Array:
        """Those of all episodes, as rows of `TrueTrip`."""
        return np.asarray(self._scorer.episodes[self._scorer.runs])

    @property
    def fixed_loss(self) -> float:
        """The part of each loss that no roster of this crew can change."""
        district = self._district
        return district.prices.engineer_week * sum(district.caps) * district.horizon.weeks

    def losses(self, shifts: Sequence[Shift], first: int, end: int) -> Losses:
        """The loss of each episode from `first` to `end`."""
        roster = self._staffing.roster(shifts)
        self.spent += end - first
        if self._jobs == 1:
            return self._run(roster, slice(first, end))
        # A part must be worth the time that it takes to pack the roster.
        worthwhile = 1 + int(self._scorer.counts[first:end].sum()) // 8000
        count = min(self._jobs, worthwhile, max(end - first, 1))
        parts = [slice(*pair) for pair in pairwise(np.linspace(first, end, count + 1).astype(int))]
        return np.concatenate(list(self._threads.map(self._run, [roster] * count, parts)))

    def _run(self, roster: Roster, part: slice) -> Losses:
        runs = self._scorer.run(roster, part)
        self._covered[part] = runs.covered
        if self._district.costs:
            return np.asarray(runs.cost, float)
        losses = np.asarray(runs.uncovered, float)
        if self._district.has_extra_board:
            losses += RELIEF_IN_TRIPS * runs.reliefs + UNFILLED_IN_TRIPS * runs.unfilled
        return losses

    def score(self, losses: Losses) -> float:
        """For the first episodes: the loss in 100 trips, or the mean cost."""
        if self._district.costs:
            return float(losses.mean())
        return 100 * float(losses.sum()) / max(1, int(self._scorer.counts[: len(losses)].sum()))

    def weights(self) -> list[float]:
        """What a whole miss is worth, in each of the tables that `by_hour` stacks."""
        prices = self._district.costs
        if prices is None:
            return [1]
        # The most by which the other costs of two trips can differ.
        span = (
            2 * prices.van
            + prices.delay_hour * self._district.max_delay
            + prices.held_hour * self._district.rules.max_hold_hours
        )
        if span and isinstance(self._policy, CompiledPolicy):
            return [prices.uncovered, span]
        return [prices.uncovered]

    def by_hour(
        self, shifts: Sequence[Shift], part: slice, sections: Sections, hours: int
    ) -> tuple[Floats, Floats]:
        """The misses and the trips of the latest run, by section and hour of their call.

        With prices, the misses have a second set of rows for the trips' other costs.
        """
        rules = self._district.rules
        episodes = self._scorer.episodes[part]
        real = self._scorer.runs[part] & (episodes["length"] <= minutes(rules.max_trip_hours))
        # An engineer is called for the time at which the train will really leave.
        departures = episodes["actual_departure" if self._district.disrupted else "departure"]
        hour = (departures - minutes(rules.notice_hours)) // HOUR % hours
        cell = (sections.of_trips(episodes) * hours + hour)[real]
        misses = [~self._covered[part]]
        for span in self.weights()[1:]:
            costs = self._other_costs(self._staffing.roster(shifts), part)
            misses.append(np.clip((costs + self._district.prices.van) / span, 0, 1))
        cells = len(sections) * hours
        missed = np.array([np.bincount(cell, one[real], cells) for one in misses], np.float32)
        trips = np.bincount(cell, minlength=cells).astype(np.float32)
        return missed.reshape(-1, hours), trips.reshape(-1, hours)

    def _other_costs(self, roster: Roster, part: slice) -> Losses:
        """What each trip cost in vans, holds and delay.

        Leaving home is charged a van back, and a train home is credited with the van that it saves.
        """
        trips = self._scorer.episodes[part]
        logs = self._scorer.duties(roster, part)
        # Joining records as bytes spares numpy comparing the fields of every pair.
        duties = np.frombuffer(b"".join(log.tobytes() for log in logs), logs[0].dtype)
        episode = np.repeat(np.arange(len(logs)), [len(log) for log in logs])

        prices = self._district.prices
        driving = (
            prices.van * np.where(duties["from_home"], 1, -1)
            + prices.delay_hour * duties["delay"] / HOUR
            + prices.held_hour * duties["held"] / HOUR
        )
        costs = driving * (duties["kind"] == TRAIN) + 2 * prices.van * (duties["kind"] == VAN_OUT)
        charged = costs != 0
        cell = (episode * trips.shape[1] + duties["trip"])[charged]
        totals = np.bincount(cell, costs[charged], trips.size)
        return np.asarray(totals, float).reshape(trips.shape)
