"""The state of one or many dispatch environments."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from gymnasium import spaces

from cwenv.board import kernels as engine
from cwenv.board import layout
from cwenv.board.board import Board, whole_state
from cwenv.board.observe import new_scaling
from cwenv.board.pack import pack_episodes
from cwenv.board.state import FIRST_ENGINEER
from cwenv.board.truth import copy_episode, copy_of_view
from cwenv.config.own_files import reading_options
from cwenv.config.own_roster import load_roster
from cwenv.demand.sampler import NO_DEMAND
from cwenv.demand.timetable import TrueTrip
from cwenv.district import District
from cwenv.envs import kernels
from cwenv.envs.setting import Form, refuse_later_options, resolve, with_reward
from cwenv.model.costs import Costs
from cwenv.model.roster import Roster
from cwenv.rostering.even import staggered
from cwenv.rostering.staffing import Staffing
from cwenv.support import limits
from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError
from cwenv.support.plugins import plugin
from cwenv.support.records import Array, new_table

_MAX_BYTES = 2**33


def _planned(district: District, planner: str) -> Roster:
    if planner != "staggered":
        return plugin("roster_for")(district, planner).roster
    staffing = Staffing(district)
    return staffing.roster(staggered(staffing))


class Batch:
    """Its keywords are those of `cwenv/Dispatch-v0`."""

    def __init__(
        self,
        count: int,
        district: District | StrPath = "two-city",
        *,
        roster: Roster | StrPath | None = None,
        planner: str | None = None,
        look_alike: bool = False,
        costs: Costs | Mapping[str, float] | None = None,
        strict: bool = False,
        observation: str = "flat",
        lineup_rows: int | None = None,
        seed: int | None = None,
        **options: Any,
    ) -> None:
        district, stored = resolve(district, options)
        refuse_later_options("Dispatch", district)
        self.district = district = with_reward(district, costs)
        self.strict = strict
        self.first_seed = stored.get("seed") if seed is None else seed
        if roster is None and planner is None:
            roster, planner = stored.get("roster"), stored.get("planner")
        if roster is None:
            self.roster = _planned(district, planner or "staggered")
        elif planner is None:
            self.roster = load_roster(district, roster, **reading_options(stored, options))
        else:
            raise InputError("Give a roster or a planner, not both.")
        refuse_later_options("Dispatch", district, self.roster)
        engineers = len(self.roster)
        rows = layout.lineup_rows(engineers) if lineup_rows is None else lineup_rows
        rows = limits.whole("lineup_rows", rows, 1, 10_000)
        self.form = Form(observation, layout.shapes(engineers, rows), -1)
        self.actions = FIRST_ENGINEER + engineers
        self.action_space: spaces.Discrete = spaces.Discrete(self.actions)

        self._own_trips = None if look_alike else district.trips
        if self._own_trips is None:
            if district.expected_trips < 0.01:  # a reset looks for an episode that has a trip
                raise InputError("The demand has no trips on these days. Set start or days.")
            self._sampler = district.new_sampler()
            self.demand = self._sampler.packed
            trips = new_table(TrueTrip, 1, self._sampler.capacity)
        else:
            self.demand = NO_DEMAND
            trips = district.pack(self._own_trips)[None]
            if not trips.size:
                raise InputError("An environment needs at least one trip in the horizon.")
        one = pack_episodes(district, self.roster, trips)
        own = (one.trips, one.queues, one.duties, one.crews)
        if count * (sum(array.nbytes for array in own) + 8 * self.form.size) > _MAX_BYTES:
            raise InputError(f"{count:,} environments of this size need over 8 GB. Use fewer.")
        if self._own_trips is None:
            trips = new_table(TrueTrip, count, trips.size)
        self.episodes = pack_episodes(district, self.roster, trips, count)
        self.scaling = new_scaling(self.episodes.boards[0], rows)
        # Each environment's present seed, and its next.
        self.seeds = np.full((count, 2), -1, np.int64)

    def restart(self, i: int) -> None:
        kernels.restart(self.episodes, i, self.demand, self.seeds[i])

    def look(self, i: int, out: Array, mask: Array) -> None:
        engine.look(*copy_of_view(self.episodes, i), self.scaling, out, mask)

    def board(self, i: int) -> Board:
        """A copy of one environment's episode as it stands."""
        trips = self._own_trips
        if trips is None:
            packed = self.episodes.trips[i, : self.episodes.progress["trips"][i]]
            trips = self._sampler.unpack(packed, int(self.seeds[i, 0]))
        board = Board(self.district, self.roster, trips)
        copy_episode(self.episodes, i, whole_state(board), 0)
        return board
