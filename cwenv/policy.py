"""What the Board asks of a dispatch policy."""

from collections.abc import Callable
from typing import Any

from cwenv.board import kernels
from cwenv.board.board import Board
from cwenv.board.decision import Decision
from cwenv.board.state import Array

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
        return self._target() if isinstance(self._target, type) else self._target


class CompiledPolicy(Policy):
    """A policy that can also run whole episodes without Python.

    Each kernel takes the Board's state first and `extra()` last. `choose` returns an action,
    `finish` ends the episode, and `score` is as `kernels.score_fifo`.
    """

    def __init__(self, name: str, choose: Any, finish: Any, score: Any) -> None:
        self.name, self._choose, self._finish, self._score = name, choose, finish, score

    def extra(self, engineers: int) -> tuple[Any, ...]:
        """Weights and scratch space for one thread."""
        return ()

    def start(self, board: Board, seed: int = 0) -> Dispatcher:
        extra = self.extra(len(board.roster))
        return lambda decision: self._choose(*decision._state, *extra)

    def finish(self, board: Board) -> None:
        self._finish(*board._state, *self.extra(len(board.roster)))

    def score(
        self, boards: Array, crew: Array, episodes: Array, days: Array, counts: Array, out: Array
    ) -> None:
        self._score(boards[0], crew, episodes, days, counts, out, *self.extra(len(crew)))


FIFO = CompiledPolicy("fifo", kernels.choose_fifo, kernels.finish_fifo, kernels.score_fifo)
