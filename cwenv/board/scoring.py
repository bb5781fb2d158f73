"""Scoring rosters on a fixed set of episodes, so that luck cancels out between them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from cwenv.board.board import Board, duty_rows, kpis_of, pool_duties
from cwenv.board.loop.play import Runs, new_runs
from cwenv.board.policy import CompiledPolicy, Policy, dispatcher_for
from cwenv.board.state.pack import pack_episodes
from cwenv.board.state.truth import RECORDED, Episodes
from cwenv.district import District
from cwenv.model.calendar import without_overlaps
from cwenv.model.duties import TRAIN
from cwenv.model.kpis import Kpis
from cwenv.model.roster import Roster
from cwenv.model.trips import CANCELLED
from cwenv.support.records import Array


class Scorer:
    """The episodes of some seeds, or with None the district's own trips.

    `episodes` has a row of `TrueTrip` for each. `runs` flags the trips of those rows that are real
    and not cancelled, and `counts` adds them up.
    """

    def __init__(self, district: District, policy: Policy, seeds: Sequence[int] | None) -> None:
        self.district = district
        self.policy = policy
        if seeds is None:
            self._own = own = district.episode_trips()
            self.episodes = district.pack(own)[None]
            self._rows = np.array([len(own)])
            self._seeds = np.array([RECORDED if own.absence_seed is None else own.absence_seed])
            self._sampler = None
        else:
            self._sampler = district.new_sampler()
            self.episodes, self._rows = self._sampler.episodes(seeds)
            self._seeds = np.array(seeds, np.int64)
        self.runs = np.arange(self.episodes.shape[1]) < self._rows[:, None]
        self.runs &= self.episodes["status"] != CANCELLED
        self.counts = self.runs.sum(1)

    def run(self, roster: Roster, part: slice = slice(None)) -> Runs:
        """What became of each episode. Threads may run parts at once."""
        trips = self.episodes[part]
        runs = new_runs(self._rows[part], self._seeds[part], trips.shape[1])
        if isinstance(self.policy, CompiledPolicy):
            self.policy.score(self._packed(roster, trips), runs)
            return runs
        for row, number in enumerate(range(len(self.episodes))[part]):
            board = self._played(roster, number)
            kpis = board.kpis()
            duties = duty_rows(board)
            runs.decided[row] = kpis["trips"]
            runs.uncovered[row] = kpis["uncovered"]
            runs.reliefs[row] = kpis["reliefs"]
            runs.unfilled[row] = kpis["unfilled"]
            runs.cost[row] = kpis["cost"]
            runs.covered[row, duties["trip"][duties["kind"] == TRAIN]] = True
        return runs

    def uncovered(self, roster: Roster, part: slice = slice(None)) -> Array:
        """The uncovered trips of each episode."""
        return self.run(roster, part).uncovered

    def each_kpis(self, roster: Roster) -> list[Kpis]:
        """The KPIs of each episode."""
        if not isinstance(self.policy, CompiledPolicy):
            return [self._played(roster, number).kpis() for number in range(len(self.episodes))]
        return [kpis_of(one, 0, self.district) for one in self._each(self.policy, roster)]

    def duties(self, roster: Roster, part: slice = slice(None)) -> list[Array]:
        """The rows of `DutyRow` of each episode."""
        if not isinstance(self.policy, CompiledPolicy):
            numbers = range(len(self.episodes))[part]
            return [np.asarray(duty_rows(self._played(roster, number))) for number in numbers]
        finished = self._each(self.policy, roster, part)
        return [np.asarray(pool_duties(episodes)) for episodes in finished]

    def kpis(self, roster: Roster) -> Kpis:
        """Each KPI's mean over the episodes."""
        rows = self.each_kpis(roster)
        return {key: sum(row[key] for row in rows) / len(rows) for key in rows[0]}

    def _each(
        self, policy: CompiledPolicy, roster: Roster, part: slice = slice(None)
    ) -> Iterator[Episodes]:
        """Each episode when it is over. The next one overwrites it."""
        episodes = self._packed(roster, self.episodes[:1])
        for number in range(len(self.episodes))[part]:
            one = slice(number, number + 1)
            runs = new_runs(self._rows[one], self._seeds[one], self.episodes.shape[1])
            policy.score(episodes._replace(trips=self.episodes[one]), runs)
            yield episodes

    def _fitted(self, roster: Roster) -> District:
        """A roster that is being tried may lack people of the log, or clash with a change."""
        district = self.district
        if district.changes:
            fitting = without_overlaps(district.posted(roster), district.rules.day_start_hour)
            district = replace(district, changes=fitting.changes)
        if district.log:
            names = {engineer.name for engineer in district.everyone(roster)}
            rows = tuple(row for row in district.log.rows if row.engineer in names)
            district = replace(district, log=replace(district.log, rows=rows))
        return district

    def _packed(self, roster: Roster, trips: Array) -> Episodes:
        plan = self._own if self._sampler is None else None
        return pack_episodes(self._fitted(roster), roster, trips, plan)

    def _played(self, roster: Roster, number: int) -> Board:
        if self._sampler is None:
            trips = self._own
        else:
            packed = self.episodes[number, : self._rows[number]]
            trips = self._sampler.unpack(packed, int(self._seeds[number]))
        board = Board(self._fitted(roster), roster, trips)
        decide = dispatcher_for(self.policy, board, number)
        while not board.done:
            board.step(decide(board.decision()))
        return board
