"""The state of one or many `cwenv/Dispatch-v1`."""

import os
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from cwenv.board.state.known import FIRST_ENGINEER, NOBODY, OVER
from cwenv.board.state.truth import copy_of_view
from cwenv.config.suites import load_suite
from cwenv.demand.timetable import TrueTrip
from cwenv.district import District
from cwenv.envs.batch import Batch, chosen_roster
from cwenv.envs.kernels import DISABLED, Part, Results
from cwenv.envs.setting import resolve, with_prices
from cwenv.envs.sources import Source, stacked
from cwenv.envs.v1 import fields, kernels
from cwenv.envs.v1.kernels import Sight
from cwenv.envs.v1.observe import pack_links
from cwenv.envs.v1.observer import Layout
from cwenv.model.costs import Costs
from cwenv.model.roster import Roster
from cwenv.model.tally import Totals
from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError, brief
from cwenv.support.records import Array, new_table

OneDistrict = District | StrPath
OneRoster = Roster | StrPath | None

# A trip has a Dispatch and a Return. Each of its two Positions at most may add another Return.
_DECISIONS_A_TRIP = 6


class BatchV1(Batch):
    """Its keywords are those of `cwenv/Dispatch-v1`."""

    redrawable = True

    def __init__(
        self,
        count: int,
        district: OneDistrict | Sequence[OneDistrict] | None = None,
        *,
        suite: str | None = None,
        roster: OneRoster | Sequence[OneRoster] = None,
        planner: str | None = None,
        look_alike: bool = False,
        costs: Costs | Mapping[str, float] | None = None,
        strict: bool = False,
        observation: str = "flat",
        candidates: int = fields.DEFAULT_CANDIDATES,
        lineup_rows: int | None = None,
        crew_rows: int | None = None,
        report_costs: bool = False,
        seed: int | None = None,
        **options: Any,
    ) -> None:
        self._layout = layout = Layout(observation, candidates, lineup_rows, crew_rows)
        pairs = _paired(_districts(district, suite, options), _listed("roster", roster))
        sources = []
        for (loaded, stored), given in pairs:
            priced = with_prices(loaded, costs)
            own = chosen_roster(priced, given, planner, stored, options)
            sources.append(Source(priced, own, look_alike))
            seed = stored.get("seed") if seed is None else seed
        actions = FIRST_ENGINEER + layout.candidates
        super().__init__(count, sources, layout.form, actions, strict=strict, seed=seed)
        links = [pack_links(source.district.network) for source in sources]
        self._links = stacked(links)
        self._link_counts = np.array([len(one) for one in links], np.int64)
        self.offered = np.full((count, layout.candidates), NOBODY, np.int32)
        # Each engineer may also start on a tour of the log, with a Return to come.
        most = _DECISIONS_A_TRIP * self.episodes.trips.shape[1] + self.episodes.crews.shape[1]
        self.taken = np.zeros((count, most), np.int16)
        self._sights: dict[int, Sight] = {}
        self._one = self.part(0, 1, DISABLED)
        self.report_costs = bool(report_costs)
        self.costs = self.new_costs()  # of a single environment's latest step

    def look(self, i: int, out: Array, mask: Array) -> None:
        source = self.seats[i].source
        links = self._links[source, : self._link_counts[source]]
        view = copy_of_view(self.episodes, i)
        self._layout.observe(*view, links, self._sight(0).scratch, out, mask, self.offered[i])

    def step_one(self, action: int, out: Array, mask: Array) -> tuple[float, bool, bool]:
        rewards, terminated, truncated, illegal, totals = self._outcome
        results = Results(
            out[None],
            mask[None],
            rewards,
            terminated,
            truncated,
            illegal,
            self.costs,
            totals,
            out[None],
            mask[None],
        )
        terminated[0] = False
        if self.report_costs:
            self.costs[:] = 0
        self.step_part(self._one, np.array([action], np.int64), results)
        return float(rewards[0]), not illegal[0], bool(terminated[0])

    def step_part(self, part: Part, actions: Array, results: Results) -> None:
        sight = self._sight(part.first)
        step = kernels.step_raw if self._layout.raw else kernels.step
        step(sight, self.episodes, self.packed, self.seats, part, actions, results)

    def on_board(self, i: int, action: int) -> int:
        return int(fields.board_action(self.offered[i], action))

    def actions_of_engineers(self, i: int) -> dict[int, int]:
        numbers = self.offered[i].tolist()
        return {one: FIRST_ENGINEER + row for row, one in enumerate(numbers) if one != NOBODY}

    def over(self, i: int) -> bool:
        return bool(self.episodes.boards["kind"][i] == OVER)

    def redraw(self, rows: Array, first_seed: int) -> None:
        seeds = (np.arange(len(rows)) + first_seed) & np.iinfo(np.int64).max
        rows = np.ascontiguousarray(rows, np.int64)
        spare = new_table(TrueTrip, 2, self.episodes.trips.shape[1])
        kernels.redraw_futures(
            self.episodes, self.packed, self.seats, self.taken, rows, seeds, self._drawing, spare
        )

    @cached_property
    def _outcome(self) -> tuple[Array, ...]:
        return np.zeros(1), *(np.zeros(1, bool) for _ in range(3)), new_table(Totals, 1)

    def _sight(self, first: int) -> Sight:
        """That of the part that begins here: each has its own scratch space."""
        if first not in self._sights:
            sizes = self._links.shape[1], self.episodes.crews.shape[1]
            scratch = self._layout.new_scratch(*sizes)
            self._sights[first] = Sight(
                self._links, self._link_counts, self.offered, self.taken, scratch
            )
        return self._sights[first]


def _listed(name: str, given: Any) -> list[Any]:
    if given is None or isinstance(given, str | os.PathLike | District | Roster):
        return [given]
    if not isinstance(given, Sequence) or not given:
        raise InputError(f"{name} must be one {name} or a list of them, not {brief(given)}.")
    return list(given)


def _districts(
    district: OneDistrict | Sequence[OneDistrict] | None, suite: str | None, options: dict[str, Any]
) -> list[tuple[District, dict[str, Any]]]:
    """Each district, with what its file says."""
    if suite is None:
        given = _listed("district", "two-city" if district is None else district)
        return [resolve(one, options) for one in given]
    if district is not None:
        raise InputError("Give a district or a suite, not both.")
    return [(one, {}) for one in load_suite(suite, **options)]


def _paired(districts: list[Any], rosters: list[OneRoster]) -> list[tuple[Any, OneRoster]]:
    if len(districts) == 1 or len(rosters) == 1:
        return [(district, roster) for district in districts for roster in rosters]
    if len(districts) != len(rosters):
        raise InputError(
            f"There are {len(districts)} districts and {len(rosters)} rosters. Give a roster for "
            "each district, or only one of either."
        )
    return list(zip(districts, rosters, strict=True))
