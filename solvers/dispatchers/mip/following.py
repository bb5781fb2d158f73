"""Following a plan on a copy of the Board, to learn which of its tours the Board refuses."""

from enum import Enum, auto
from typing import NamedTuple

from cwenv.board.board import Board, whole_state
from cwenv.board.decision import Decision, survey, view_of
from cwenv.board.policy import dispatcher_for
from cwenv.board.state.known import (
    EXTRA_BOARD,
    FIRST_ENGINEER,
    HOLD,
    NEVER,
    VAN,
    BoardState,
    Crew,
)
from solvers.dispatchers import lookahead
from solvers.dispatchers.mip.tours import (
    NONE,
    TRAIN_AFTER_HOLD,
    UNDER_WAY,
    VAN_AFTER_HOLD,
    Tours,
    Traffic,
)


class Cause(Enum):
    LONG_REST = auto()
    LIMITS = auto()
    NOT_FORCED = auto()  # the engineer could go at less delay, so the Board gave that


class Refusal(NamedTuple):
    tour: int  # its place in the plan
    cause: Cause


class Outcome(NamedTuple):
    actions: list[int]
    board: Board  # after them
    refusals: list[Refusal]  # each engineer's first


class _Leg(NamedTuple):
    tour: int
    delay: int


def live_state(board: Board) -> BoardState:
    """It changes as the Board moves."""
    return whole_state(board).boards[0]


def follow(start: Board, traffic: Traffic, plan: Tours, until: int, patch: bool) -> Outcome:
    """Follow the plan until the episode is over, or `until` trips are decided.

    With `patch`, `lookahead` steps in once the plan fails, so later refusals prove nothing.
    """
    board = start.copy()
    follower = _Follower(board, traffic, plan)
    rule_of_thumb = dispatcher_for(lookahead.POLICY, board)
    state = live_state(board)
    actions = []
    while not board.done and state.decided < until:
        decision = board.decision()
        action = follower.action(decision)
        if action is None and patch and (follower.refusals or not len(plan)):
            action = rule_of_thumb(decision)
        elif action is None:
            action = VAN if decision.kind == "return" else EXTRA_BOARD
        actions.append(action)
        board.step(action)
    follower.miss_positions(NEVER)
    return Outcome(actions, board, list(follower.refusals.values()))


class _Follower:
    def __init__(self, board: Board, traffic: Traffic, plan: Tours) -> None:
        self.refusals: dict[int, Refusal] = {}  # by engineer
        self._state = live_state(board)
        self._crew: Crew = whole_state(board).crews[0]
        self._plan = plan
        self._trains: dict[int, _Leg] = {}  # by the trip's number
        self._vans: dict[tuple[int, int], _Leg] = {}  # by the Position's minute and trip
        self._tour_of: dict[int, int] = {}  # the one that each engineer is on
        for place, tour in enumerate(plan):
            if tour.start == UNDER_WAY:
                self._tour_of[tour.engineer] = place
            if tour.position != NONE:
                shown = traffic.positions[tour.position]
                self._vans[shown.position_at, shown.number] = _Leg(place, tour.delay)
            if tour.out != NONE:
                self._trains[traffic.trips[tour.out].number] = _Leg(place, tour.delay)
            if tour.back != NONE:
                self._trains[traffic.trips[tour.back].number] = _Leg(place, tour.back_delay)

    def action(self, decision: Decision) -> int | None:
        """What the plan asks for, or None if it asks for nothing or for what is not legal."""
        state = self._state
        self.miss_positions(state.now)
        if decision.kind == "return":
            place = self._tour_of.pop(state.returning, None)
            if place is None:
                return None
            held = self._plan[place].ending in (TRAIN_AFTER_HOLD, VAN_AFTER_HOLD)
            return HOLD if held and decision.mask[HOLD] else VAN

        view = view_of(decision)
        trip = view.lineup[state.at_hand].number
        if decision.kind == "position":
            leg = self._vans.pop((state.now, trip), None)
        else:
            leg = self._trains.get(trip)
        if leg is None:
            return None
        engineer = int(self._plan[leg.tour].engineer)
        least = survey(view)[engineer].delay
        if least != leg.delay:
            self._refuse(leg, 0 <= least < leg.delay)
        if least < 0:
            return None
        self._tour_of[engineer] = leg.tour
        return FIRST_ENGINEER + engineer

    def miss_positions(self, now: int) -> None:
        """A Position that nobody may go to does not arise, which refuses the van planned for it."""
        for key in sorted(key for key in self._vans if key[0] < now):
            self._refuse(self._vans.pop(key), False)

    def _refuse(self, leg: _Leg, sooner: bool) -> None:
        tour = self._plan[leg.tour]
        engineer = self._crew[tour.engineer]
        cause = Cause.LIMITS
        if sooner:
            cause = Cause.NOT_FORCED
        elif engineer.long_rest and engineer.rested_at > tour.call:
            cause = Cause.LONG_REST
        self.refusals.setdefault(int(tour.engineer), Refusal(leg.tour, cause))
