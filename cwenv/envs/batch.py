"""The state of one or many dispatch environments, of any version."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from gymnasium import spaces

from cwenv.board.board import Board, kpis_of, whole_state
from cwenv.board.state.truth import copy_episode
from cwenv.config.own_files import reading_options
from cwenv.config.own_roster import load_roster
from cwenv.demand.draw import Drawing
from cwenv.demand.timetable import unpack_trips
from cwenv.district import District
from cwenv.envs import kernels
from cwenv.envs.ansi import describe
from cwenv.envs.kernels import NO_SEED, Part, Results, Seat
from cwenv.envs.setting import Form
from cwenv.envs.sources import Source, pack_sources
from cwenv.model.costs import COST_NAMES
from cwenv.model.kpis import Kpis
from cwenv.model.roster import Roster
from cwenv.model.tally import Worker
from cwenv.model.trips import Trips
from cwenv.rostering.even import staggered
from cwenv.rostering.staffing import Staffing
from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError
from cwenv.support.plugins import plugin
from cwenv.support.records import Array, new_rows, new_table

NO_STEP_LIMIT = 2**31 - 1
RENDER_MODES = ["ansi", "rgb_array"]


def chosen_roster(
    district: District,
    roster: Roster | StrPath | None,
    planner: str | None,
    stored: Mapping[str, Any],
    options: Mapping[str, Any],
) -> Roster:
    """The roster that the keywords ask for, or else the district's file, or else `staggered`."""
    if roster is None and planner is None:
        roster = stored.get("roster")
        planner = stored.get("planner")
    if roster is not None:
        if planner is not None:
            raise InputError("Give a roster or a planner, not both.")
        return load_roster(district, roster, **reading_options(stored, options))
    if planner in (None, "staggered") and not district.crew:  # it needs no solver loaded
        staffing = Staffing(district)
        return staffing.roster(staggered(staffing))
    return plugin("roster_for")(district, planner or "staggered").roster


class Batch:
    """Each version adds what it shows, and what its actions stand for."""

    redrawable = False
    report_costs = False
    costs: Array

    def __init__(
        self,
        count: int,
        sources: Sequence[Source],
        form: Form,
        actions: int,
        *,
        strict: bool,
        seed: int | None,
    ) -> None:
        self.count = count
        self.sources = tuple(sources)
        self.form = form
        self.actions = actions
        self.action_space: spaces.Discrete = spaces.Discrete(actions)
        self.strict = strict
        self.stated_seed = seed
        self.packed, self.episodes = pack_sources(sources, count, self.redrawable, 8 * form.size)
        self.seats = new_rows(Seat, count)
        self.seats["seed"] = NO_SEED
        self.seats["next_seed"] = NO_SEED
        self._drawing = new_table(Drawing, 1)

    def look(self, i: int, out: Array, mask: Array) -> None:
        """Fill one environment's flat observation and its mask."""
        raise NotImplementedError

    def look_at_all(self, out: Array, masks: Array) -> None:
        for i in range(self.count):
            self.look(i, out[i], masks[i])

    def step_one(self, action: int, out: Array, mask: Array) -> tuple[float, bool, bool]:
        """Step a batch of one. Gives the reward, whether it was legal, and whether it is over."""
        raise NotImplementedError

    def step_part(self, part: Part, actions: Array, results: Results) -> None:
        raise NotImplementedError

    def on_board(self, i: int, action: int) -> int:
        """The Board's action that an environment's action now stands for."""
        return action

    def actions_of_engineers(self, i: int) -> dict[int, int] | None:
        """By roster number, where an action is not simply the Board's."""
        return None

    def part(self, first: int, end: int, mode: int, step_limit: int = NO_STEP_LIMIT) -> Part:
        workers = new_rows(Worker, self.episodes.crews.shape[1] + 1)
        return Part(first, end, mode, step_limit, new_table(Drawing, 1), workers)

    def new_costs(self) -> Array:
        """Room for a step's costs by part, if they are reported."""
        return np.zeros((len(COST_NAMES) * self.report_costs, self.count))

    def restart(self, i: int) -> None:
        kernels.restart(self.episodes, self.packed, self.seats, i, self._drawing)

    def source(self, i: int) -> Source:
        return self.sources[self.seats[i].source]

    def kpis(self, i: int) -> Kpis:
        return kpis_of(self.episodes, i, self.source(i).district)

    def render(self, i: int, mode: str) -> Any:
        if mode == "ansi":
            return describe(self.board(i), self.actions_of_engineers(i))
        from cwenv.envs.picture import picture

        return picture(self.board(i), self.actions_of_engineers(i))

    def board(self, i: int) -> Board:
        """A copy of one environment's episode as it stands."""
        source = self.source(i)
        district = source.district
        seed = int(self.seats[i].seed)
        trips = first = source.trips(seed)
        if self.seats[i].redrawn:
            packed = self.episodes.trips[i, : self.episodes.progress["trips"][i]]
            absence_seed = seed if district.disrupted else None
            trips = unpack_trips(packed, district.cities, district.horizon, absence_seed)
            trips.ids = _names_kept(trips, first)
        board = Board(district, source.roster, trips)
        copy_episode(self.episodes, i, whole_state(board), 0)
        return board


def _names_kept(redrawn: Trips, first: Trips) -> tuple[str, ...]:
    """A trip that outlived a redraw keeps its name, and no new one takes a name that was used."""
    by_plan = defaultdict(list)
    for row, name in enumerate(first.ids):
        by_plan[_plan(first, row)].append(name)
    used = set(first.ids)
    names = []
    for row, name in enumerate(redrawn.ids):
        kept = by_plan[_plan(redrawn, row)]
        while name in used:
            name += "r"
        names.append(kept.pop(0) if kept else name)
    return tuple(names)


def _plan(trips: Trips, row: int) -> tuple[str, str, int, int]:
    trip = trips[row]
    return trip.origin, trip.destination, trip.departure, trip.arrival
