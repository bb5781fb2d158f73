"""The best dispatch of a block of known trips.

The program leaves streaks out. Its plan is tried on a copy of the Board, each run of tours that
the Board refuses is forbidden, and it is solved again.
"""

import math
from typing import Literal

import numpy as np

from cwenv.board.board import Board, whole_state
from cwenv.board.decision import survey, view_of
from cwenv.board.policy import dispatcher_for
from cwenv.board.state import (
    EXTRA_BOARD,
    FIRST_ENGINEER,
    HOLD,
    VAN,
    PackedRoster,
    View,
)
from cwenv.support.clock import DAY
from cwenv.support.records import Array
from solvers.dispatchers import lookahead
from solvers.dispatchers.mip import history
from solvers.dispatchers.mip.program import Program
from solvers.dispatchers.mip.tours import UNDER_WAY, VAN_AFTER_HOLD, VAN_ON_ARRIVAL, list_tours

_MOST_TOURS = 40_000
_NODES = 300
_TIES = 0.2  # the most, in trips, that breaking ties can take from a plan
_ROUNDS = 12
_ROUNDS_IF_TINY, _TINY = 300, 400

_Refusal = Literal["long rest", "limits", "not forced"]


def decided(board: Board) -> int:
    return int(whole_state(board).boards["decided"][0])


def uncovered_so_far(board: Board) -> int:
    return int(whole_state(board).boards["uncovered"][0])


def _whole_view(board: Board) -> View:
    """The live state, with every trip in the line-up."""
    whole = whole_state(board)
    roster = PackedRoster(whole.days[0], whole.pools[0], whole.qualified[0])
    return View(whole.boards[0], whole.crews[0], whole.queues[0], roster)


class Block:
    """As many trips from `first` as make a program of a size that can be solved."""

    def __init__(self, board: Board, first: int) -> None:
        self._board, self.first = board, first
        self.size = min(len(board.trips) - first, _MOST_TOURS // 20)
        most = _MOST_TOURS
        while (
            tours := list_tours(_whole_view(board), first, first + self.size, True, most)
        ) is None:
            most *= 1 + (self.size == 1)
            self.size = max(1, self.size * 2 // 3)
        self._tours, self.end = tours, first + self.size

    def bound_from_any_state(self) -> int:
        """Trips that an earlier tour could drive back count as covered. Any delay is allowed."""
        board, crew, trips, _ = _whole_view(self._board)
        reach = 2 * board.max_delay + board.max_trip + board.max_hold
        sure = trips["departure"].searchsorted(trips["departure"][self.first] + reach, "right")
        tours, program = self._tours, Program(self._tours)
        history.limit_totals(program, board, crew)
        most = program.solve((tours["out"] >= sure) * 1 + (tours["back"] >= sure), 0).bound
        return max(0, self.end - int(sure) - math.floor(most + 1e-4))

    def best(self) -> tuple[list[int], int]:
        """The best actions found up to the block's end, and the fewest of its trips uncovered."""
        board, crew, _, _ = _whole_view(self._board)
        tours = history.possible(board, self._tours)
        program, gains = Program(tours), (tours["out"] >= 0) * 1 + (tours["back"] >= 0)
        # Of equal plans, prefer those with least delay and waiting. The Board refuses them less.
        late = (tours["delay"] + tours["back_delay"]) / max(1, 2 * board.max_delay)
        gains = gains - _TIES / max(1, self.size) * (late + (tours["back"] == VAN_AFTER_HOLD)) / 2
        history.limit_totals(program, board, crew)
        history.force_delays(program, board)
        actions, fewest, _ = self._play(tours[:0], patch=True)
        bound, sound = 0, True
        for _ in range(_ROUNDS_IF_TINY if len(tours) < _TINY else _ROUNDS):
            if fewest <= bound:
                break
            chosen, most = program.solve(gains, _NODES, gap=0.5)
            if sound:
                bound = max(bound, self.size - math.floor(most + _TIES))
            if chosen is None:
                break
            played, uncovered, refusals = self._play(tours[chosen], patch=False)
            if refusals:
                played, uncovered, _ = self._play(tours[chosen], patch=True)
            if uncovered <= fewest:
                actions, fewest = played, uncovered
            if not refusals:
                break
            for refused, why in refusals:
                sound &= self._forbid(program, np.flatnonzero(chosen), refused, why)
        return actions, bound

    def _forbid(self, program: Program, plan: Array, refused: int, why: _Refusal) -> bool:
        """Rule out what led to a refusal. Returns whether that is sure to spare every real plan."""
        board, tours, last = _whole_view(self._board).board, program.tours, plan[refused]
        earlier = (tours["engineer"] == tours["engineer"][last]) & (
            tours["call"] < tours["call"][last]
        )
        run = np.append(plan[earlier[plan]], last)
        # More work never lifts a bar, unless a long rest is short enough to fit inside a streak.
        lasting = why != "not forced" and board.long_rest >= max(2 * DAY, board.streak_gap)
        if lasting and why == "long rest":
            breaks = tours["departs"][run[1:-1]] >= tours["streak_end"][run[:-2]]
            run = run[np.flatnonzero(np.append(True, breaks))[-1] :]
        elif not lasting and len(tours) < _TINY:
            others = np.setdiff1d(np.flatnonzero(earlier), run)
            weights = [1] * len(run) + [-1] * len(others)
            program.add_row(np.append(run, others), weights, len(run) - 1)
            return True
        elif why == "not forced":
            run = run[-2:]
        program.add_row(run, 1, len(run) - 1)
        return lasting

    def _play(self, plan: Array, patch: bool) -> tuple[list[int], int, list[tuple[int, _Refusal]]]:
        """Follow a plan on a copy of the Board.

        Returns the actions, the block's uncovered trips, and each engineer's first refused tour.
        With `patch`, `lookahead` steps in once the plan fails, so later refusals prove nothing.
        """
        board = self._board.copy()
        state, crew, trips, _ = _whole_view(board)
        fallback, before = dispatcher_for(lookahead.POLICY, board), uncovered_so_far(board)
        drivers, returns = {}, {}
        rows = plan[["engineer", "out", "delay", "back", "back_delay"]].tolist()
        for number, (engineer, out, delay, back, back_delay) in enumerate(rows):
            drivers[out], drivers[back] = (number, engineer, delay), (number, engineer, back_delay)
            trip = int(crew[engineer].trip) if out == UNDER_WAY else out
            returns[trip, engineer] = VAN if back == VAN_ON_ARRIVAL else HOLD
        actions = []
        refusals: dict[int, tuple[int, _Refusal]] = {}
        while not board.done and (decided(board) < self.end or self.end == len(trips)):
            decision, action = board.decision(), None
            if decision.kind == "return":
                action = returns.get((int(crew[state.returning].trip), int(state.returning)))
            elif (trip := decided(board)) in drivers:
                number, engineer, delay = drivers[trip]
                action, least = FIRST_ENGINEER + engineer, survey(view_of(decision))[engineer].delay
                if least != delay:
                    resting = (
                        crew[engineer].long_rest and crew[engineer].rested_at > state.now + delay
                    )
                    why: _Refusal = "long rest" if resting else "limits"
                    refusals.setdefault(
                        engineer, (number, "not forced" if 0 <= least < delay else why)
                    )
            if action is None or not decision.mask[action]:
                action = VAN if decision.kind == "return" else EXTRA_BOARD
                if patch and (refusals or not rows):
                    action = fallback(decision)
            actions.append(action)
            board.step(action)
        return actions, uncovered_so_far(board) - before, list(refusals.values())
