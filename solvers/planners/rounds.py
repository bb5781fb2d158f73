"""The loop of Guo and Bard: each round's new engineers get the trips that earlier rounds left."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cwenv.board.board import Board, duty_rows, layered_kpis
from cwenv.board.policy import FIFO
from cwenv.district import District
from cwenv.model.bars import Bar
from cwenv.model.duties import TRAIN
from cwenv.model.roster import Engineer, Roster
from cwenv.model.trips import Trips
from cwenv.rostering.patterns import pattern_numbers
from cwenv.rostering.staffing import Place, Shift
from cwenv.support.clock import DAY, HOUR
from solvers.planners.columns import Integers, Patterns, rows_of
from solvers.planners.opening import Opening, Traffic
from solvers.planners.request import Plan, Request

# Shifts for some of an opening's places, by the index of the place.
Chooser = Callable[[Opening], dict[int, Shift]]


class _State(NamedTuple):
    """What the rounds so far have done. It is replaced whole, so Ctrl-C cannot tear it."""

    shifts: list[Shift]
    layers: list[Board]
    free: list[list[Place]]
    left: Integers
    on_call: Integers  # for each group and row


def in_rounds(
    request: Request, planner: str, choose: Chooser, patterns: Patterns, max_delay: int
) -> Plan:
    """Add engineers until the trips are covered, the caps are reached or nobody more can help.

    `choose` counts a trip as covered if a window holds its call at a delay of up to `max_delay`.
    """
    rounds = _Rounds(request, patterns, max_delay)
    stopped = None
    try:
        while request.seconds_left() > 0 and rounds.add(choose):
            pass
        if request.seconds_left() <= 0:
            stopped = "time limit"
    except KeyboardInterrupt:
        stopped = "interrupted"
    if stopped:
        rounds.add(_all_at_once, report=False)
    shifts, layers, *_ = rounds.state
    kpis = layered_kpis(layers or [rounds.board([])])
    return Plan(request.staffing.roster(shifts), planner, True, kpis, stopped)


def _all_at_once(opening: Opening) -> dict[int, Shift]:
    """A last round, with no time to search. Each window over a trip halves what it is worth."""
    columns = opening.columns()
    taken: list[int] = []
    values = opening.trips()
    for _ in columns.places:
        taken.append(columns.best(columns.worth(values), taken))
        values[columns.covers(taken[-1])] /= 2
        values /= values.max()
    return columns.shifts(taken)


class _Rounds:
    """Places are filled by group: those with one home and the same qualifications."""

    def __init__(self, request: Request, patterns: Patterns, max_delay: int) -> None:
        self.request = request
        self.patterns = patterns
        self.trips = trips = request.trips.as_planned()
        # The paper's planners know nothing of disruption, so their rounds run as planned.
        self.district = replace(
            request.district,
            disruption=None,
            recorded=False,
            absences=(),
            changes=(),
            extra_board=None,
            extra_crew=(),
        )
        self.row, self.needs = rows_of(request.staffing, trips, max_delay)
        possible = _drivable(self.district, trips) & self.needs[self.row].any(1)
        # At each home, those with the fewest links to choose from go first.
        groups = sorted(
            request.staffing.groups(),
            key=lambda group: (group[0].home, len(group[0].qualified) or math.inf),
        )
        self.open_to = [possible & self._leaving(group[0]) for group in groups]
        self.traffic = np.zeros((len(groups), len(self.needs)), np.int64)
        for traffic, flags in zip(self.traffic, self.open_to, strict=True):
            np.add.at(traffic, self.row[flags], 1)
        # For each group, the rows and start hours for which the Board refused a window.
        self.refused = np.zeros((len(groups), *self.needs.shape), bool)
        self.state = _State([], [], groups, np.arange(len(trips)), np.zeros_like(self.traffic))

    def _leaving(self, place: Place) -> NDArray[np.bool_]:
        """Whether each trip leaves this place's home on a link that it is qualified for."""
        cities = self.district.cities
        qualified = np.isin(cities, place.qualified or cities)
        return np.asarray((self.trips.origin == place.home) & qualified[self.trips.destination])

    def opening(self, group: int, left: Integers) -> Opening | None:
        """The question for one group, if it has a free place and could take one of these trips."""
        needs = self.needs * ~self.refused[group]
        wanted = left[self.open_to[group][left] & needs.any(1)[self.row[left]]]
        if not (self.state.free[group] and len(wanted)):
            return None
        rows, row = np.unique(self.row[wanted], return_inverse=True)
        used = self.traffic[group] > 0
        return Opening(
            self.request.staffing,
            self.patterns,
            self.state.free[group],
            needs[rows],
            row,
            self.trips.departure[wanted] // HOUR,
            Traffic(self.needs[used], self.traffic[group, used], self.state.on_call[group, used]),
        )

    def covers(self, shift: Shift) -> NDArray[np.bool_]:
        """For each row, whether one of the shift's windows holds its call."""
        return np.asarray(self.needs[:, shift.hour] & pattern_numbers(shift.days) != 0)

    def add(self, choose: Chooser, report: bool = True) -> bool:
        """One round. Tells whether another is worth trying."""
        shifts, layers, free, left, on_call = self.state
        new = self._chosen(choose, report)
        if not new:
            return False
        board = self.board(list(new.values()))
        duties = duty_rows(board)
        trains = duties[duties["kind"] == TRAIN]
        drove = np.isin(np.arange(len(new)), trains["engineer"])
        if not drove.all():  # they changed nothing, so their places go to the next round
            kept = {key: new[key] for key in compress(new, drove)}
            learned = self._note_refusals(new, {group for group, _ in kept})
            if not kept:
                return learned
            new = kept
            board = self.board(list(new.values()))
        on_call = on_call.copy()
        for (group, _), shift in new.items():
            on_call[group] += self.covers(shift)
        self.state = _State(
            [*shifts, *new.values()],
            [*layers, board],
            [
                [place for index, place in enumerate(places) if (group, index) not in new]
                for group, places in enumerate(free)
            ],
            np.delete(left, trains["trip"]),
            on_call,
        )
        return True

    def _chosen(self, choose: Chooser, report: bool) -> dict[tuple[int, int], Shift]:
        """This round's new shifts, by group and index of the place."""
        state = self.state
        places = max(sum(self.request.district.caps), 1)
        words = f"round {len(state.layers) + 1}, {len(state.left):,} trips left"
        new: dict[tuple[int, int], Shift] = {}
        left = state.left
        for group in range(len(state.free)):
            if report:
                self.request.progress((len(state.shifts) + len(new)) / places, words)
            if (opening := self.opening(group, left)) is None:
                continue
            for place, shift in choose(opening).items():
                new[group, place] = shift
                # The home's other groups turn to the trips that have nobody on call yet.
                left = left[~(self.open_to[group][left] & self.covers(shift)[self.row[left]])]
        return new

    def _note_refusals(self, new: dict[tuple[int, int], Shift], driving: set[int]) -> bool:
        """A window may hold a call whose tour would run into a kept break. Do not offer it again.

        Tells whether there was anything to note.
        """
        if not self.district.keep_days_off:
            return False
        before = self.refused.sum()
        for (group, _), shift in new.items():
            if group not in driving:
                self.refused[group, self.covers(shift), shift.hour] = True
        return bool(self.refused.sum() > before)

    def board(self, shifts: Sequence[Shift]) -> Board:
        """The trips left, run by these engineers alone."""
        keep = np.zeros(len(self.trips), bool)
        keep[self.state.left] = True
        board = Board(self.district, self.request.staffing.roster(shifts), self.trips.select(keep))
        FIFO.finish(board)
        return board


def _drivable(district: District, trips: Trips) -> NDArray[np.bool_]:
    """Whether the Board would let a fresh engineer, always on call, take each trip from home."""
    if not len(trips):
        return np.zeros(0, bool)
    early = district.horizon.first_day - timedelta(2)
    fresh = (Engineer(city, city, early, 0, DAY, "W") for city in district.cities)
    board = Board(district, Roster(tuple(fresh)), trips)
    kinds = np.column_stack([trips.origin, trips.destination, trips.arrival - trips.departure])
    _, examples, kind_of = np.unique(kinds, axis=0, return_index=True, return_inverse=True)
    answers = [board.bar(trips.origin[trip], trip) == Bar.NONE for trip in examples.tolist()]
    return np.array(answers)[kind_of.ravel()]
