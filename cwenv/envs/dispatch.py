"""`cwenv/Dispatch-v0`."""

from typing import Any

import gymnasium
import numpy as np
from gymnasium.error import ResetNeeded
from numpy.typing import NDArray

from cwenv.board.board import Board, as_action, kpis_of
from cwenv.envs import kernels
from cwenv.envs.ansi import describe, refusal
from cwenv.envs.batch import Batch
from cwenv.envs.setting import check_render_mode, first_seed


class DispatchEnv(gymnasium.Env[Any, Any]):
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

    metadata = {"render_modes": ["ansi"], "render_fps": 4}  # noqa: RUF012

    def __init__(self, *args: Any, render_mode: str | None = None, **keywords: Any) -> None:
        self.render_mode = check_render_mode(render_mode)
        self._batch = batch = Batch(1, *args, **keywords)
        self.district, self.roster = batch.district, batch.roster
        self.observation_space, self.action_space = batch.form.space, batch.action_space
        self._mask = np.zeros(batch.actions, np.int8)
        self._running = False

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        batch = self._batch
        fresh = batch.seeds[0, 1] < 0
        if seed is None and fresh:
            seed = batch.first_seed
        if seed is not None or fresh:
            batch.seeds[0, 1] = first_seed(seed, self.np_random)
        super().reset(seed=None if seed is None else int(seed))
        batch.restart(0)
        out = np.empty(batch.form.size, np.float32)
        batch.look(0, out, self._mask)
        self._running = True
        return batch.form(out), {"action_mask": self._mask.copy(), "illegal_action": False}

    def step(self, action: Any) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        if not self._running:
            raise ResetNeeded("There is no episode under way. Call reset().")
        batch, mask, action = self._batch, self._mask, as_action(action)
        if batch.strict and not (0 <= action < len(mask) and mask[action]):
            raise ValueError(refusal(self.board(), action))
        out = np.empty(batch.form.size, np.float32)
        reward, legal, over = kernels.step_one(batch.episodes, batch.scaling, action, out, mask)
        info: dict[str, Any] = {"action_mask": mask.copy(), "illegal_action": not legal}
        if over:
            self._running = False
            info["kpis"] = kpis_of(batch.episodes, 0, self.district)
        return batch.form(out), reward, over, False, info

    def action_masks(self) -> NDArray[np.int8]:
        return self._mask.copy()

    def board(self) -> Board:
        """A copy of the episode as it stands. Unlike an observation, it holds every trip."""
        if self.episode_seed < 0:
            raise ResetNeeded("There is no episode yet. Call reset().")
        return self._batch.board(0)

    @property
    def episode_seed(self) -> int:
        """The seed with which `reset` gives this episode again."""
        return int(self._batch.seeds[0, 0])

    def render(self) -> Any:
        return describe(self.board()) if self.render_mode else None
