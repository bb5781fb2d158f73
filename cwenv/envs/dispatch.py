"""A single dispatch environment, and `cwenv/Dispatch-v0`."""

from typing import Any, Protocol

import gymnasium
import numpy as np
from gymnasium.error import ResetNeeded
from numpy.typing import NDArray

from cwenv.board.board import Board, as_action
from cwenv.district import District
from cwenv.envs.ansi import refusal
from cwenv.envs.batch import RENDER_MODES, Batch
from cwenv.envs.kernels import NO_SEED
from cwenv.envs.legacy.batch import BatchV0
from cwenv.envs.seeding import episode_seed, opening_seed
from cwenv.envs.setting import check_render_mode
from cwenv.model.costs import COST_NAMES
from cwenv.model.roster import Roster


class Watcher(Protocol):
    """Told what really happens in an environment, whatever wrappers lie between."""

    def on_reset(self) -> None: ...

    def on_action(self, action: int) -> None:
        """The Board's action, just before it is taken."""

    def on_jump(self) -> None:
        """The episode no longer follows from its start and the actions told so far."""


class SingleEnv(gymnasium.Env[Any, Any]):
    """What the versions share."""

    metadata = {"render_modes": RENDER_MODES, "render_fps": 4}  # noqa: RUF012

    def __init__(self, batch: Batch, render_mode: str | None) -> None:
        self.render_mode = check_render_mode(render_mode, RENDER_MODES)
        self.observation_space = batch.form.space
        self.action_space = batch.action_space
        self.watchers: list[Watcher] = []
        self._batch = batch
        self._mask = np.zeros(batch.actions, np.int8)
        self._running = False
        # The episodes follow one from another, until `np_random` is no longer this generator.
        self._generator: np.random.Generator | None = None

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        batch = self._batch
        if seed is None and self._generator is None:
            seed = opening_seed(self, batch.stated_seed)
        if seed is not None or self.np_random is not self._generator:
            batch.seats["next_seed"] = episode_seed(seed, self.np_random)
        super().reset(seed=None if seed is None else int(seed))
        self._generator = self.np_random
        batch.restart(0)
        self._running = True
        for watcher in self.watchers:
            watcher.on_reset()
        return self._look()

    def step(self, action: Any) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        if not self._running:
            raise ResetNeeded("There is no episode under way. Call reset().")
        batch = self._batch
        mask = self._mask
        action = as_action(action)
        if batch.strict and not (0 <= action < len(mask) and mask[action]):
            raise ValueError(refusal(self.board(), batch.on_board(0, action), action, mask))
        for watcher in self.watchers:
            watcher.on_action(batch.on_board(0, action))
        out = np.empty(batch.form.size, np.float32)
        reward, legal, over = batch.step_one(action, out, mask)
        info: dict[str, Any] = {"action_mask": mask.copy(), "illegal_action": not legal}
        if batch.report_costs:
            info["costs"] = dict(zip(COST_NAMES, batch.costs[:, 0].tolist(), strict=True))
        if over:
            self._running = False
            info["kpis"] = batch.kpis(0)
        return batch.form(out), reward, over, False, info

    def action_masks(self) -> NDArray[np.int8]:
        return self._mask.copy()

    def board(self) -> Board:
        """A copy of the episode as it stands. Unlike an observation, it holds every trip."""
        self._require_episode()
        return self._batch.board(0)

    @property
    def district(self) -> District:
        """That of the present episode."""
        return self._batch.source(0).district

    @property
    def roster(self) -> Roster:
        """That of the present episode."""
        return self._batch.source(0).roster

    @property
    def episode_seed(self) -> int:
        """The seed with which `reset` gives this episode again."""
        return int(self._batch.seats[0].seed)

    def render(self) -> Any:
        if not self.render_mode:
            return None
        self._require_episode()
        return self._batch.render(0, self.render_mode)

    def _require_episode(self) -> None:
        if self.episode_seed == NO_SEED:
            raise ResetNeeded("There is no episode yet. Call reset().")

    def _look(self) -> tuple[Any, dict[str, Any]]:
        out = np.empty(self._batch.form.size, np.float32)
        self._batch.look(0, out, self._mask)
        info: dict[str, Any] = {"action_mask": self._mask.copy(), "illegal_action": False}
        if self._batch.report_costs:
            info["costs"] = dict.fromkeys(COST_NAMES, 0.0)
        return self._batch.form(out), info


# Stored datasets name this class by its module, so it stays here.
class DispatchEnv(SingleEnv):
    """Dispatch a roster's engineers to trains. No action can break Hours of Service.

    Actions: 0 is the extra board, 1 the van, 2 a hold, and 3 + i engineer i. The mask is at
    `info["action_mask"]` and `action_masks()`. An illegal action becomes the extra board or the
    van and sets `info["illegal_action"]`, or raises ValueError with `strict=True`.

    Observations: the decision at hand, a row an engineer and a row a trip of the line-up, from
    -1 to 1. docs/environments.md has every field and keyword.

    Rewards: minus the `Costs` that arise up to the next decision.

    Episode end: terminated when every trip is decided and everyone is bound for home, with the
    KPIs at `info["kpis"]`. It is never truncated.
    """

    def __init__(self, *args: Any, render_mode: str | None = None, **keywords: Any) -> None:
        super().__init__(BatchV0(1, *args, **keywords), render_mode)
