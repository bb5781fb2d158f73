"""The loop of Guo and Bard: each round's new engineers get the trips that earlier rounds left."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from cwenv.board.board import Board, duty_rows, layered_kpis
from cwenv.board.policy import FIFO
from cwenv.model.duties import TRAIN
from cwenv.rostering.patterns import pattern_numbers
from cwenv.rostering.staffing import Place, Shift
from cwenv.support.clock import HOUR, minutes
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
    on_call: Integers  # for each home and row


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
    columns, taken = opening.columns(), list[int]()
    values = opening.trips()
    for _ in columns.places:
        taken.append(columns.best(columns.worth(values), taken))
        values[columns.covers(taken[-1])] /= 2
        values /= values.max()
    return columns.shifts(taken)


class _Rounds:
    def __init__(self, request: Request, patterns: Patterns, max_delay: int) -> None:
        self.request, self.patterns, self.trips = request, patterns, request.trips
        district, trips, rules = request.district, request.trips, request.district.rules
        self.row, self.needs = rows_of(district, trips, max_delay)
        length = trips.arrival - trips.departure
        van = district.network.van_between(trips.origin, trips.destination)
        # No window is spent on a trip that even a fresh engineer may not take from home.
        self.possible = (
            (self.needs.max(1) > 0)[self.row]
            & (length <= minutes(rules.max_trip_hours))
            & (length + van <= minutes(rules.limbo_after_hours + rules.limbo_hours))
        )
        free = [request.staffing.places(home) for home in range(len(district.cities))]
        self.traffic = np.zeros((len(free), len(self.needs)), np.int64)
        np.add.at(self.traffic, (trips.origin, self.row), self.possible)
        self.state = _State([], [], free, np.arange(len(trips)), np.zeros_like(self.traffic))

    def wanted(self, home: int) -> Integers:
        """The trips left that a new engineer at this home could take."""
        left = self.state.left if self.state.free[home] else self.state.left[:0]
        return left[self.possible[left] & (self.trips.origin[left] == home)]

    def opening(self, home: int, wanted: Integers) -> Opening:
        rows, row = np.unique(self.row[wanted], return_inverse=True)
        used = self.traffic[home] > 0
        return Opening(
            self.request.staffing,
            self.patterns,
            self.state.free[home],
            self.needs[rows],
            row,
            self.trips.departure[wanted] // HOUR,
            Traffic(self.needs[used], self.traffic[home, used], self.state.on_call[home, used]),
        )

    def add(self, choose: Chooser, report: bool = True) -> bool:
        """One round. Tells whether anyone was added."""
        shifts, layers, free, left, on_call = self.state
        new: dict[tuple[int, int], Shift] = {}
        for home in range(len(free)):
            if report:
                share = (len(shifts) + len(new)) / max(sum(self.request.district.caps), 1)
                self.request.progress(share, f"round {len(layers) + 1}, {len(left):,} trips left")
            if len(wanted := self.wanted(home)):
                chosen = choose(self.opening(home, wanted))
                new |= {(home, place): shift for place, shift in chosen.items()}
        if not new:
            return False
        board = self.board(list(new.values()))
        duties = duty_rows(board)
        trains = duties[duties["kind"] == TRAIN]
        drove = np.isin(np.arange(len(new)), trains["engineer"])
        if not drove.any():
            return False
        if not drove.all():  # they changed nothing, so their places go to the next round
            new = {key: new[key] for key, kept in zip(new, drove, strict=True) if kept}
            board = self.board(list(new.values()))
        on_call = on_call.copy()
        for shift in new.values():
            on_call[shift.home] += self.needs[:, shift.hour] & pattern_numbers(shift.days) != 0
        self.state = _State(
            [*shifts, *new.values()],
            [*layers, board],
            [
                [place for i, place in enumerate(places) if (home, i) not in new]
                for home, places in enumerate(free)
            ],
            np.delete(left, trains["trip"]),
            on_call,
        )
        return True

    def board(self, shifts: Sequence[Shift]) -> Board:
        """The trips left, run by these engineers alone."""
        numbered = enumerate(shifts, len(self.state.shifts))  # names must differ between layers
        roster = self.request.staffing.roster(one._replace(name=str(i)) for i, one in numbered)
        keep = np.zeros(len(self.trips), bool)
        keep[self.state.left] = True
        board = Board(self.request.district, roster, self.trips.select(keep))
        FIFO.finish(board)
        return board
