"""The state of one or many dispatch environments."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from gymnasium import spaces

from cwenv.board import kernels as engine
from cwenv.board import layout
from cwenv.board.board import Board
from cwenv.board.observe import new_ruler
from cwenv.board.pack import pack_board, pack_crew, pack_trips
from cwenv.board.state import FIRST_ENGINEER, TRIP, Array, Record
from cwenv.config.loading import load_roster, reading_options
from cwenv.demand.sampler import NO_DEMAND, Sampler, unpack
from cwenv.district import District
from cwenv.envs import kernels
from cwenv.envs.setting import Costs, Form, cost_weights, resolve
from cwenv.model.roster import Roster
from cwenv.rostering.staffing import Staffing, staggered
from cwenv.support import limits
from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError
from cwenv.support.plugins import plugin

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
        self.district, stored = resolve(district, options)
        district = self.district
        self.strict, self.costs = strict, cost_weights(costs)
        self.first_seed = stored.get("seed") if seed is None else seed
        if roster is None and planner is None:
            roster, planner = stored.get("roster"), stored.get("planner")
        if roster is None:
            self.roster = _planned(district, planner or "staggered")
        elif planner is None:
            self.roster = load_roster(district, roster, **reading_options(stored, options))
        else:
            raise InputError("Give a roster or a planner, not both.")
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
            sampler = Sampler(district)
            self.demand, trips = sampler.packed, np.zeros(sampler.capacity, TRIP)
        else:
            self.demand, trips = NO_DEMAND, pack_trips(district, self._own_trips)
            if not len(trips):
                raise InputError("An environment needs at least one trip in the horizon.")
        crew, self.days = pack_crew(district, self.roster)
        if count * (trips.nbytes + crew.nbytes + 8 * self.form.size) > _MAX_BYTES:
            raise InputError(f"{count:,} environments of this size need over 8 GB. Use fewer.")
        self.boards = np.repeat(pack_board(district), count)
        self.boards["trips"] = len(trips)
        self.ruler = new_ruler(self.boards[0], engineers, rows)
        self.crews, self.episodes = np.tile(crew, (count, 1)), np.tile(trips, (count, 1))
        # Each environment's present seed, and its next.
        self.seeds = np.full((count, 2), -1, np.int64)

    def state(self, i: int) -> tuple[Record, Array, Array, Array]:
        return self.boards[i], self.crews[i], self.episodes[i], self.days

    def restart(self, i: int) -> None:
        kernels.restart(*self.state(i)[:3], self.demand, self.seeds[i])

    def look(self, i: int, out: Array, mask: Array) -> None:
        engine.look(*self.state(i), self.ruler, out, mask)

    def board(self, i: int) -> Board:
        """A copy of one environment's episode as it stands."""
        packed = self.episodes[i, : self.boards["trips"][i]]
        trips = self._own_trips or unpack(self.district, packed)
        board = Board(self.district, self.roster, trips)
        board._boards[:], board._crew[:], board._trips[:] = self.boards[i], self.crews[i], packed
        return board
