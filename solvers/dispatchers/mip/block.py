"""The best dispatch of a block of known trips.

The program leaves streaks out. Its plan is tried on a copy of the Board, each run of tours that
the Board refuses is forbidden, and it is solved again.

A plan's loss is its uncovered trips, or its cost where the district sets prices. The program leaves
out the turn, the prices of run-arounds and unfilled jobs, and days off that begin before a tour's
call. Each can only add to a loss, so the bound stays true.
"""

import math

import numpy as np

from cwenv.board.asking.queries import work_never_lifts_bars
from cwenv.board.board import Board, known_state, whole_state
from cwenv.board.state.known import NEVER, POSITION, Lineup
from cwenv.board.whole_episode import Future
from cwenv.support.records import Array
from solvers.dispatchers.mip import history, objective
from solvers.dispatchers.mip.constraints import program_over
from solvers.dispatchers.mip.following import Cause, Refusal, follow, live_state
from solvers.dispatchers.mip.listing import list_tours, new_scope
from solvers.dispatchers.mip.program import Program
from solvers.dispatchers.mip.tours import UNDER_WAY, VAN_AFTER_HOLD, VAN_OUT, Tours, Traffic

MOST_TOURS = 40_000
EVERY_TOUR = new_scope(forced_delays=True, delays_past_limits=True, holds_run_out=True)
_TOURS_A_TRIP = 20  # at least, in a district that is busy enough to need blocks
_NODES = 300
_TIES = 0.2  # the most, in trips, that breaking ties can take from a plan
_ROUNDS = 12
_TINY = 400  # tours, under which the search goes on until it has the very best
_ROUNDS_IF_TINY = 300
_CLOSE_ENOUGH = 0.01  # of the price of a trip, for a block that is not tiny
_ROUNDING = 1e-7


def loss_so_far(board: Board) -> float:
    return board.kpis()["cost" if live_state(board).priced else "uncovered"]


class Block:
    """As many trips from `first` as make a program of a size that can be solved."""

    def __init__(self, board: Board, future: Future, first: int, most_tours: int) -> None:
        self._board = board
        self._future = future
        self._view = known_state(board)._replace(roster=future.roster)
        self._terms = self._view.board
        self.first = first
        self.end = min(len(future.trips), first + max(1, most_tours // _TOURS_A_TRIP))
        everyone = np.arange(self._terms.pool)
        while True:
            self._traffic = self._true_traffic()
            tours = list_tours(self._view, self._traffic, everyone, EVERY_TOUR, most_tours)
            if tours is not None:
                break
            if self.size <= 1:
                most_tours *= 2
            else:
                self.end = first + self.size * 2 // 3
        self._tours = tours

    @property
    def size(self) -> int:
        return self.end - self.first

    @property
    def is_last(self) -> bool:
        return self.end == len(self._future.trips)

    def bound_from_any_state(self) -> float:
        """The least loss, whatever came before the block. It must be built on a fresh Board.

        Trips that an earlier tour could drive back count as covered, and any delay is allowed.
        """
        terms = self._terms
        departures = self._traffic.trips["departure"]
        reach = 2 * terms.max_delay + terms.max_trip + max(terms.max_hold, terms.notice)
        sure = int(departures.searchsorted(departures[0] + reach, "right"))
        tours = self._tours
        program = program_over(tours)
        history.limit_totals(program, tours)
        covered = (tours["out"] >= sure).astype(float) + (tours["back"] >= sure)
        most = program.solve(self._gains(tours, covered), nodes=0).bound
        return self._least_loss(self.size - sure, most, slack=1e-4)

    def best(self) -> tuple[list[int], float]:
        """The best actions found up to the block's end, and the least loss that any could have."""
        tours = history.possible(self._terms, self._tours)
        program = program_over(tours)
        history.limit_totals(program, tours)
        history.force_delays(program, self._terms, tours)
        gains = self._gains(tours, objective.trains(tours)) - self._ties(tours)
        tiny = len(tours) < _TINY
        gap = 0.5  # of a trip, and so no better plan is left
        if self._terms.priced:
            gap = 0 if tiny else _CLOSE_ENOUGH * self._terms.uncovered_price

        actions, least, _ = self._try(tours[:0], patch=True)
        bound = 0.0
        sound = True
        for _ in range(_ROUNDS_IF_TINY if tiny else _ROUNDS):
            if least <= bound:
                break
            chosen, most = program.solve(gains, _NODES, gap=gap)
            if sound:
                bound = max(bound, self._least_loss(self.size, most, slack=_TIES))
            if chosen is None:
                break
            played, loss, refusals = self._try(tours[chosen], patch=False)
            if refusals:
                played, loss, _ = self._try(tours[chosen], patch=True)
            if loss <= least:
                actions = played
                least = loss
            # Whose turn it is depends on everyone's tours, so no one run of them is at fault.
            if not refusals or self._terms.in_turn:
                break
            for refusal in refusals:
                sound &= self._forbid(program, tours, np.flatnonzero(chosen), refusal)
        return actions, bound

    def _true_traffic(self) -> Traffic:
        future = self._future
        trips = future.trips[self.first : self.end]
        lengths = future.lengths[trips["number"]].astype(np.int64)
        running = whole_state(self._board).accounts[0]["train_length"].astype(np.int64)
        return Traffic(trips, lengths, self._positions_to_come(), running)

    def _positions_to_come(self) -> Lineup:
        future = self._future
        terms = self._terms
        minutes = future.positions["position_at"]
        to_come = (self.first <= future.dispatched) & (future.dispatched < self.end)
        to_come &= minutes >= terms.now
        if terms.kind == POSITION:  # others of this minute may have passed
            at_hand = future.positions["number"] == self._view.lineup[terms.at_hand].number
            to_come[: (at_hand & (minutes == terms.now)).argmax()] = False
        return future.positions[to_come]

    def _gains(self, tours: Tours, covered: Array) -> Array:
        terms = self._terms
        if not terms.priced:
            return covered
        gains = terms.uncovered_price * covered - objective.costs(terms, tours)
        # A day off begins within one tour at most. One that is changed may end before it leaves.
        sure = tours["call"] >= max(0, terms.starts_at)
        sure &= (tours["start"] != UNDER_WAY) & ~self._view.crew["dated"][tours["engineer"]]
        gains -= float(terms.day_off_price) * tours["days_off"] * sure
        if not self.is_last:  # a train of the next block may yet bring them home
            undecided = tours["last_train"] >= self._future.trips[self.end].departure
            gains += undecided * objective.cost_of_van_home(terms, tours)
        return gains

    def _ties(self, tours: Tours) -> Array | float:
        """Of equal plans, prefer less delay and waiting: the Board refuses those less often."""
        if self._terms.priced:
            return 0.0
        late = (tours["delay"] + tours["back_delay"]) / max(1, 2 * self._terms.max_delay)
        flaws = late + (tours["ending"] == VAN_AFTER_HOLD) + (tours["start"] == VAN_OUT)
        flaws += tours["reliefs"]
        most_tours = self.size + len(self._traffic.positions) + len(self._view.crew)
        return _TIES * flaws / (4 * most_tours + 1)

    def _least_loss(self, trips: int, most_gain: float, slack: float) -> float:
        if self._terms.priced:
            return max(0, self._terms.uncovered_price * trips - most_gain)
        return max(0, trips - math.floor(most_gain + slack))

    def _try(self, plan: Tours, patch: bool) -> tuple[list[int], float, list[Refusal]]:
        until = NEVER if self.is_last else self.end
        actions, after, refusals = follow(self._board, self._traffic, plan, until, patch)
        loss = loss_so_far(after) - loss_so_far(self._board)
        return actions, loss * (1 - _ROUNDING), refusals

    def _forbid(self, program: Program, tours: Tours, plan: Array, refusal: Refusal) -> bool:
        """Rule out what led to a refusal. Returns whether that is sure to spare every real plan."""
        last = plan[refusal.tour]
        earlier = tours["engineer"] == tours["engineer"][last]
        earlier &= tours["call"] < tours["call"][last]
        run = plan[earlier[plan]]
        run = np.append(run[tours["call"][run].argsort()], last)
        lasting = refusal.cause != Cause.NOT_FORCED and work_never_lifts_bars(self._terms)
        if lasting and refusal.cause == Cause.LONG_REST:
            # Only the streak that earned the rest matters.
            new_streak = tours["on_duty"][run[1:-1]] >= tours["streak_end"][run[:-2]]
            run = run[np.flatnonzero(np.append(True, new_streak))[-1] :]
        elif not lasting and len(tours) < _TINY:
            # Forbid this very history, and no other.
            others = np.setdiff1d(np.flatnonzero(earlier), run)
            weights = [1] * len(run) + [-1] * len(others)
            program.add_row(np.append(run, others), weights, len(run) - 1)
            return True
        elif refusal.cause == Cause.NOT_FORCED:
            run = run[-2:]
        program.add_row(run, 1, len(run) - 1)
        return lasting
