"""The loop of Guo and Bard: each round's new engineers get the trips that earlier rounds left."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from cwenv.board.board import Board, layered_kpis
from cwenv.board.state import NOBODY
from cwenv.clock import HOUR, minutes
from cwenv.policy import FIFO
from cwenv.staffing import Place, Shift
from solvers.planners.columns import Columns, Integers, rows_of
from solvers.planners.request import Plan, Request


class Opening(NamedTuple):
    """One home in one round: its columns, and the row and departure hour of each trip left."""

    columns: Columns
    row: Integers
    hour: Integers


# Shifts for some of an opening's places, by the index of the place.
Chooser = Callable[[Opening], dict[int, Shift]]


class _State(NamedTuple):
    """What the rounds so far have done. It is replaced whole, so Ctrl-C cannot tear it."""

    shifts: list[Shift]
    layers: list[Board]
    free: list[list[Place]]
    left: Integers


def in_rounds(request: Request, planner: str, choose: Chooser, max_delay: int) -> Plan:
    """Add engineers until the trips are covered, the caps are reached or nobody more can help.

    `choose` counts a trip as covered if a window holds its call at a delay of up to `max_delay`.
    """
    rounds = _Rounds(request, max_delay)
    stopped = None
    try:
        while rounds.any_open() and not stopped:
            going = request.seconds_left() > 0 and rounds.add(choose)
            if request.seconds_left() <= 0:
                stopped = "time limit"
            elif not going:
                break
    except KeyboardInterrupt:
        stopped = "interrupted"
    if stopped:
        rounds.add(_all_at_once, report=False)
    shifts, layers, _, _ = rounds.state
    kpis = layered_kpis(layers or [rounds.board([])])
    return Plan(request.staffing.roster(shifts), planner, True, kpis, stopped)


def _all_at_once(opening: Opening) -> dict[int, Shift]:
    """A last round, with no time to search. Each window over a trip halves what it is worth."""
    columns, taken = opening.columns, list[int]()
    values = np.bincount(opening.row).astype(float)
    for _ in columns.places:
        taken.append(columns.best(columns.worth(values), taken))
        values[columns.covers(taken[-1])] /= 2
        values /= values.max()
    return columns.shifts(taken)


class _Rounds:
    def __init__(self, request: Request, max_delay: int) -> None:
        self.request, self.trips = request, request.trips
        district, trips, rules = request.district, request.trips, request.district.rules
        self.row, self.needs = rows_of(district, trips, max_delay)
        length = trips.arrival - trips.departure
        van = np.array(district.van_minutes)[np.minimum(trips.origin, trips.destination)]
        # No window is spent on a trip that even a fresh engineer may not take from home.
        self.possible = (
            self.needs.any(1)[self.row]
            & (length <= minutes(rules.max_trip_hours))
            & (length + van <= minutes(rules.limbo_after_hours + rules.limbo_hours))
        )
        free = [request.staffing.places(home) for home in range(len(district.cities))]
        self.state = _State([], [], free, np.arange(len(trips)))

    def wanted(self, home: int) -> Integers:
        """The trips left that a new engineer at this home could take."""
        left = self.state.left if self.state.free[home] else self.state.left[:0]
        return left[self.possible[left] & (self.trips.origin[left] == home)]

    def any_open(self) -> bool:
        return any(len(self.wanted(home)) for home in range(len(self.state.free)))

    def add(self, choose: Chooser, report: bool = True) -> bool:
        """One round. Tells whether anyone was added."""
        shifts, layers, free, left = self.state
        new: dict[tuple[int, int], Shift] = {}
        for home, places in enumerate(free):
            if report:
                share = (len(shifts) + len(new)) / sum(self.request.district.caps)
                self.request.progress(share, f"round {len(layers) + 1}, {len(left):,} trips left")
            if len(wanted := self.wanted(home)):
                rows, row = np.unique(self.row[wanted], return_inverse=True)
                columns = Columns(self.request.staffing, places, self.needs[rows])
                chosen = choose(Opening(columns, row, self.trips.departure[wanted] // HOUR))
                new |= {(home, place): shift for place, shift in chosen.items()}
        board = self.board(list(new.values()))
        driver = board._trips["engineer"]
        drove = np.isin(np.arange(len(new)), driver)
        if not drove.any():
            return False
        if not drove.all():  # they changed nothing, so their places go to the next round
            new = {key: new[key] for key, kept in zip(new, drove, strict=True) if kept}
            board = self.board(list(new.values()))
        self.state = _State(
            [*shifts, *new.values()],
            [*layers, board],
            [
                [place for i, place in enumerate(places) if (home, i) not in new]
                for home, places in enumerate(free)
            ],
            left[driver == NOBODY],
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
