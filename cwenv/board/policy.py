"""What the Board asks of a dispatch policy."""

import hashlib
import traceback
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from cwenv.board import kernels
from cwenv.board.board import Board, as_action, whole_state
from cwenv.board.decision import Decision, view_of
from cwenv.board.loop.play import FINISH, NO_RUNS, SCORE, Kernel, Runs, chosen_by
from cwenv.board.state.known import BoardState, Extra
from cwenv.board.state.pack import empty_view
from cwenv.board.state.truth import Episodes
from cwenv.model.disruption import Disruption
from cwenv.model.network import Network
from cwenv.model.roster import Roster
from cwenv.support.errors import InputError

Dispatcher = Callable[[Decision], int]


class Briefing(NamedTuple):
    """What a policy is told before an episode. It has no trip and no absence."""

    board: BoardState  # for the rules, options and prices
    network: Network
    roster: Roster
    disruption: Disruption | None  # to expect
    seed: int  # for its own draws, below 2**32. It is not the episode's.


class Policy:
    """A way to dispatch, for any episode. `load_policy` makes one."""

    name: str

    def start(self, briefing: Briefing) -> Dispatcher:
        """A function that takes one episode's decisions."""
        raise NotImplementedError

    def prepare(self) -> None:
        """Load whatever is slow to load, so that it is not timed as part of an episode."""


class Bound(Policy):
    """No real policy, but a bound on them all: it is handed the truth."""

    def start_knowing(self, board: Board) -> Dispatcher:
        raise NotImplementedError


class RandomPolicy(Policy):
    """Any engineer who may drive, any legal way home, and at a Position any answer.

    Like FIFO, it never leaves a trip to the extra board while someone may drive it.
    """

    name = "random"

    def start(self, briefing: Briefing) -> Dispatcher:
        generator = np.random.default_rng(briefing.seed)

        def decide(decision: Decision) -> int:
            legal = np.flatnonzero(decision.mask)
            if decision.kind == "dispatch":
                legal = legal[1:]
            return int(legal[generator.integers(len(legal))]) if len(legal) else 0

        return decide


def dispatcher_for(policy: Policy, board: Board, seed: int = 0) -> Dispatcher:
    """A function that takes this episode's decisions, from where it now stands.

    `seed` may be the one that drew the episode, so the policy gets only a short digest of it.
    """
    if isinstance(policy, Bound):
        return policy.start_knowing(board)
    if type(policy) is not RandomPolicy:  # whose released results come from the seed itself
        seed = int.from_bytes(hashlib.sha256(f"policy {seed}".encode()).digest()[:4])
    district = board.district
    expected = district.expected_disruption
    terms = whole_state(board).boards[0].copy()
    return policy.start(Briefing(terms, district.network, board.roster, expected, seed))


class FunctionPolicy(Policy):
    """A user's function of a Decision, or Policy, or a class of which each episode gets one."""

    def __init__(self, name: str, target: Callable[..., Any] | Policy) -> None:
        self.name = name
        self._target = target

    def start(self, briefing: Briefing) -> Dispatcher:
        own = self._guarded(self._target) if isinstance(self._target, type) else self._target
        decide = self._guarded(own.start, briefing) if isinstance(own, Policy) else own
        return lambda decision: self._guarded(as_action, self._guarded(decide, decision))

    def _guarded(self, function: Callable[..., Any], *arguments: object) -> Any:
        """A fault in a user's policy is bad input, told with the line that raised it."""
        try:
            return function(*arguments)
        except Exception as error:
            last = traceback.extract_tb(error.__traceback__)[-1]
            ours = last.name in ("as_action", "_guarded")
            where = "" if ours else f" ({last.filename}, line {last.lineno})"
            raise InputError(
                f"The policy {self.name} failed{where}: {type(error).__name__}: {error}"
            ) from error


class CompiledPolicy(Policy):
    """A policy that can also run whole episodes without Python. Its kernel wraps `play.play`."""

    def __init__(self, name: str, kernel: Kernel) -> None:
        self.name = name
        self.kernel = kernel

    def extra(self, board: BoardState) -> Extra:
        """Weights and scratch space for one thread."""
        return ()

    def prepare(self) -> None:
        view = empty_view()
        chosen_by(self.kernel, view, self.extra(view.board))

    def start(self, briefing: Briefing) -> Dispatcher:
        extra = self.extra(briefing.board)
        return lambda decision: chosen_by(self.kernel, view_of(decision), extra)

    def finish(self, board: Board) -> None:
        episodes = whole_state(board)
        self.kernel(FINISH, episodes, NO_RUNS, self.extra(episodes.boards[0]))

    def score(self, episodes: Episodes, runs: Runs) -> None:
        """Run each row of `episodes.trips` from its start, and fill in the results of `runs`."""
        self.kernel(SCORE, episodes, runs, self.extra(episodes.boards[0]))


FIFO = CompiledPolicy("fifo", kernels.play_fifo)
