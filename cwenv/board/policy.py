"""What the Board asks of a dispatch policy."""

import traceback
from collections.abc import Callable
from typing import Any

from cwenv.board import kernels
from cwenv.board.board import Board, as_action
from cwenv.board.decision import Decision
from cwenv.board.play import FINISH, SCORE, chosen_by, one_episode
from cwenv.board.state import Array, Extra, Record, nothing
from cwenv.support.errors import InputError

Dispatcher = Callable[[Decision], int]


class Policy:
    """A way to dispatch, for any episode. `load_policy` makes one."""

    name: str

    def start(self, board: Board, seed: int = 0) -> Dispatcher:
        """A function that takes this episode's decisions, from where it now stands."""
        raise NotImplementedError

    def prepare(self) -> None:
        """Load whatever is slow to load, so that it is not timed as part of an episode."""


class FunctionPolicy(Policy):
    """A user's function of a Decision, or a class of which each episode gets a new one."""

    def __init__(self, name: str, target: Any) -> None:
        self.name, self._target = name, target

    def start(self, board: Board, seed: int = 0) -> Dispatcher:
        decide = self._guarded(self._target) if isinstance(self._target, type) else self._target
        return lambda decision: self._guarded(as_action, self._guarded(decide, decision))

    def _guarded(self, function: Callable[..., Any], *arguments: Any) -> Any:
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

    def __init__(self, name: str, kernel: Any) -> None:
        self.name, self._kernel = name, kernel

    def extra(self, board: Record, engineers: int) -> Extra:
        """Weights and scratch space for one thread."""
        return ()

    def prepare(self) -> None:
        state = nothing()
        chosen_by(self._kernel, state, self.extra(state[0], 0))

    def start(self, board: Board, seed: int = 0) -> Dispatcher:
        extra = self.extra(board._boards[0], len(board.roster))
        return lambda decision: chosen_by(self._kernel, decision._state, extra)

    def finish(self, board: Board) -> None:
        self._kernel(
            FINISH, one_episode(board._state), self.extra(board._boards[0], len(board.roster))
        )

    def score(
        self, boards: Array, crew: Array, episodes: Array, days: Array, counts: Array, out: Array
    ) -> None:
        """Run each row of `episodes` from its start, and put its uncovered trips in `out`."""
        self._kernel(
            SCORE, (boards[0], crew, episodes, days, counts, out), self.extra(boards[0], len(crew))
        )


FIFO = CompiledPolicy("fifo", kernels.play_fifo)
