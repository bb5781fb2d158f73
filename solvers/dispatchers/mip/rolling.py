"""`mip`: at each decision, plan the whole line-up and take the plan's first step."""

import numpy as np

from cwenv.board.decision import Decision, view_of
from cwenv.board.policy import Briefing, Dispatcher, Policy
from cwenv.board.state.known import DISPATCH, EXTRA_BOARD, FIRST_ENGINEER, HOLD, RETURN, VAN, View
from cwenv.board.state.pack import empty_view
from cwenv.support.records import Rows
from solvers.dispatchers import lookahead
from solvers.dispatchers.lookahead.choices import Choice
from solvers.dispatchers.lookahead.weights import is_plain
from solvers.dispatchers.mip import objective, scenarios
from solvers.dispatchers.mip.constraints import program_over
from solvers.dispatchers.mip.hedging import Hedging, best_step
from solvers.dispatchers.mip.listing import list_tours, new_scope
from solvers.dispatchers.mip.matching import loses_nothing
from solvers.dispatchers.mip.steps import first_steps, may_be_chosen

# In trips. The line-up can often be covered in many ways, and then `lookahead` decides: on training
# episodes that did better than pricing the hours past the line-up.
_LIKE_LOOKAHEAD = 0.01
_AT_HAND = 0.2  # a trip now is surer than one later

_PLAIN_TOURS = new_scope(forced_delays=True, delays_past_limits=False, holds_run_out=False)
_HEDGED_TOURS = new_scope(forced_delays=False, delays_past_limits=False, holds_run_out=False)


class Rolling(Policy):
    """Past `nodes` of branching with no answer, or `most_tours`, it follows `lookahead`."""

    name = "mip"

    def __init__(
        self, nodes: int = 200, most_tours: int = 50_000, hedging: Hedging | None = None
    ) -> None:
        self.nodes = nodes
        self.most_tours = most_tours
        self.hedging = hedging or Hedging()

    def prepare(self) -> None:
        lookahead.POLICY.prepare()
        view = empty_view()
        traffic = scenarios.as_shown(view, view.lineup)
        tours = list_tours(view, traffic, np.arange(0), _PLAIN_TOURS, 1)
        if tours is not None:
            loses_nothing(tours, np.arange(0), EXTRA_BOARD, 0, 0)

    def start(self, briefing: Briefing) -> Dispatcher:
        return _Dispatcher(self, briefing)


class _Dispatcher:
    def __init__(self, policy: Rolling, briefing: Briefing) -> None:
        self._policy = policy
        self._expected = briefing.disruption
        self._random = np.random.default_rng(briefing.seed)
        self._scratch = lookahead.POLICY.extra(briefing.board)

    def __call__(self, decision: Decision) -> int:
        view = view_of(decision)
        board = view.board
        fallback, choices = lookahead.POLICY.weigh(view, self._scratch)
        # Only a price can make the extra board better than the one engineer who may drive.
        may_decline = decision.kind == "position" or (board.priced and decision.kind == "dispatch")
        if decision.mask[VAN:].sum() + may_decline <= 1:
            return fallback
        if is_plain(board):
            return self._cover_most(view, fallback)
        return self._hedge(decision, fallback, choices)

    def _cover_most(self, view: View, fallback: int) -> int:
        board = view.board
        trips, engineers = scenarios.nearby(view)
        traffic = scenarios.as_shown(view, trips)
        most = self._policy.most_tours
        if board.kind == RETURN:  # often there is no train back, and one engineer's tours show it
            own = list_tours(view, traffic, np.array([int(board.returning)]), _PLAIN_TOURS, most)
            if own is not None and HOLD not in first_steps(board, own):
                return VAN
        tours = list_tours(view, traffic, engineers, _PLAIN_TOURS, most)
        if tours is None:
            return fallback
        steps = first_steps(board, tours)
        if loses_nothing(tours, steps, fallback, len(view.crew), len(trips)):
            return fallback
        gains = objective.trains(tours)
        gains += _LIKE_LOOKAHEAD * (steps == fallback)
        gains += _AT_HAND * (steps >= FIRST_ENGINEER)
        allowed = may_be_chosen(tours, steps)
        chosen = program_over(tours).solve(gains, self._policy.nodes, allowed).chosen
        return fallback if chosen is None else int(steps[chosen].max(initial=EXTRA_BOARD))

    def _hedge(self, decision: Decision, fallback: int, choices: Rows[Choice]) -> int:
        view = view_of(decision)
        board = view.board
        hedging = self._policy.hedging
        if board.kind == RETURN and HOLD not in choices["action"]:
            return VAN
        trips, engineers = scenarios.nearby(view)
        traffic = scenarios.as_shown(view, trips)
        tours = list_tours(view, traffic, engineers, _HEDGED_TOURS, self._policy.most_tours)
        if tours is None:
            return fallback
        plans = [tours]
        count = min(hedging.scenarios, hedging.most_tours // len(tours))
        if self._expected and count > 1:
            drawn = scenarios.draw(view, trips, self._expected, count, self._random)
            listed = (
                list_tours(view, one, engineers, _HEDGED_TOURS, self._policy.most_tours)
                for one in drawn
            )
            plans = [one for one in listed if one is not None] or plans
        turn_matters = board.kind != RETURN and (board.in_turn or board.run_around_price)
        first = decision.options[0].action if turn_matters and decision.options else EXTRA_BOARD
        step = best_step(board, plans, choices, first, hedging)
        # The plan does not know whether an extra engineer is free, and `lookahead` does.
        may_stand = board.kind == DISPATCH and board.extra_board and step == EXTRA_BOARD
        return fallback if may_stand else step


POLICY = Rolling()
