"""Wrappers. Both pass `action_masks()` on, which Gymnasium's own do not."""

from pathlib import Path
from typing import Any, SupportsFloat

import gymnasium
import numpy as np
from gymnasium import spaces

from cwenv.envs.dispatch import SingleEnv
from cwenv.envs.replay_files import ReplayFiles
from cwenv.support.atomic import StrPath, check_writable
from cwenv.support.errors import InputError

Step = tuple[Any, SupportsFloat, bool, bool, dict[str, Any]]


class _Masked(gymnasium.Wrapper[Any, Any, Any, Any], gymnasium.utils.RecordConstructorArgs):
    def action_masks(self) -> np.ndarray:
        return self.env.get_wrapper_attr("action_masks")()


class MaskInObservation(_Masked):
    """Observations become `{"observation": ..., "action_mask": ...}`."""

    def __init__(self, env: gymnasium.Env[Any, Any]) -> None:
        gymnasium.utils.RecordConstructorArgs.__init__(self)
        super().__init__(env)
        mask = spaces.Box(0, 1, self.action_masks().shape, np.int8)
        self.observation_space = spaces.Dict(observation=env.observation_space, action_mask=mask)

    def reset(self, **keywords: Any) -> tuple[Any, dict[str, Any]]:
        observation, info = self.env.reset(**keywords)
        return {"observation": observation, "action_mask": self.action_masks()}, info

    def step(self, action: Any) -> Step:
        observation, reward, terminated, truncated, info = self.env.step(action)
        seen = {"observation": observation, "action_mask": self.action_masks()}
        return seen, reward, terminated, truncated, info


class RecordReplay(_Masked):
    """Saves episodes of a dispatch environment in a folder, as `episode-0.jsonl` and so on.

    It records one episode in `every`, and never takes the name of a file that is there. The last
    step has the file at `info["replay"]`. An episode left unfinished is saved as far as it went.
    """

    def __init__(
        self,
        env: gymnasium.Env[Any, Any],
        folder: StrPath,
        every: int = 1,
        policy: str | None = None,
    ) -> None:
        gymnasium.utils.RecordConstructorArgs.__init__(
            self, folder=folder, every=every, policy=policy
        )
        super().__init__(env)
        if not isinstance(env.unwrapped, SingleEnv):
            raise InputError(
                "RecordReplay records a single cwenv/Dispatch-v0 or cwenv/Dispatch-v1, "
                f"not {env.unwrapped}."
            )
        check_writable(Path(folder) / "episode")
        # It hears from the environment itself, since wrappers may change actions and reset.
        self._files = ReplayFiles(env.unwrapped, Path(folder), max(1, every), policy)
        env.unwrapped.watchers.append(self._files)

    def step(self, action: Any) -> Step:
        observation, reward, terminated, truncated, info = self.env.step(action)
        if (terminated or truncated) and (path := self._files.finish()):
            info["replay"] = str(path)
        return observation, reward, terminated, truncated, info

    def close(self) -> None:
        self._files.finish()
        super().close()
