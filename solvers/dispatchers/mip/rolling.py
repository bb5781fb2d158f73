"""`mip`: at each decision, plan the whole line-up and take the plan's first step."""

import numpy as np

from cwenv.board.decision import Decision, view_of
from cwenv.board.pack import empty_view
from cwenv.board.policy import Briefing, Dispatcher, Policy
from cwenv.board.state import (
    EXTRA_BOARD,
    FIRST_ENGINEER,
    HOLD,
    LONG_AGO,
    VAN,
)
from cwenv.support.records import Array
from solvers.dispatchers import lookahead
from solvers.dispatchers.mip.program import Program
from solvers.dispatchers.mip.tours import UNDER_WAY, list_tours

# In trips. The line-up can often be covered in many ways, and then `lookahead` decides: on training
# episodes that did better than pricing the hours past the line-up.
_LIKE_LOOKAHEAD = 0.01
_AT_HAND = 0.2  # a trip now is surer than one later


class Rolling(Policy):
    name = "mip"

    def __init__(self, nodes: int = 200, most_tours: int = 50_000) -> None:
        self._nodes, self._most_tours = nodes, most_tours

    def prepare(self) -> None:
        lookahead.POLICY.prepare()
        list_tours(empty_view(), 0, 0, False, 1)

    def start(self, briefing: Briefing) -> Dispatcher:
        rule_of_thumb = lookahead.POLICY.start(briefing)
        return lambda decision: self._decide(decision, rule_of_thumb(decision))

    def _decide(self, decision: Decision, fallback: int) -> int:
        if decision.mask[VAN:].sum() <= 1 or decision.kind == "position":
            return fallback
        state = view_of(decision)
        tours = list_tours(state, 0, len(state.lineup), False, self._most_tours)
        if tours is None:
            return fallback
        actions = _first_steps(decision, tours)
        if decision.kind == "return" and not (actions == HOLD).any():
            return VAN
        # A longer delay cannot be had for the trip at hand. For later ones it is only a forecast.
        allowed = (tours["forced_after"] == LONG_AGO) | (actions < 0)
        gains = (tours["out"] >= 0) * 1.0 + (tours["back"] >= 0)
        gains += _LIKE_LOOKAHEAD * (actions == fallback)
        gains += _AT_HAND * (actions >= FIRST_ENGINEER)
        chosen = Program(tours).solve(gains, self._nodes, allowed).chosen
        return fallback if chosen is None else int(actions[chosen].max(initial=EXTRA_BOARD))


def _first_steps(decision: Decision, tours: Array) -> Array:
    """The action that each tour asks for now, or -1."""
    under_way = tours["out"] == UNDER_WAY
    if decision.kind == "return":
        own = under_way & (tours["engineer"] == view_of(decision).board.returning)
        return np.where(own, np.where(tours["back"] >= 0, HOLD, VAN), -1)
    now = (tours["out"] == 0) | (tours["back"] == 0)
    return np.where(now, FIRST_ENGINEER + tours["engineer"], -1)


POLICY = Rolling()
