"""Wrappers. All pass `action_masks()` on, which Gymnasium's own do not."""

from pathlib import Path
from typing import Any, SupportsFloat

import gymnasium
import numpy as np
from gymnasium import spaces
from gymnasium.vector import VectorEnv, VectorWrapper
from gymnasium.vector.utils import batch_space, create_empty_array

from cwenv.envs.dispatch import SingleEnv
from cwenv.envs.replay_files import ReplayFiles
from cwenv.model.kpis import LABELS
from cwenv.support.atomic import StrPath, check_writable
from cwenv.support.errors import InputError

Step = tuple[Any, SupportsFloat, bool, bool, dict[str, Any]]


class _Masked(gymnasium.Wrapper[Any, Any, Any, Any], gymnasium.utils.RecordConstructorArgs):
    def action_masks(self) -> np.ndarray:
        return self.env.get_wrapper_attr("action_masks")()


class MaskInObservation(_Masked):
    """Observations become `{"observation": ..., "action_mask": ...}`.

    Given a vector environment, it makes a vector wrapper that does the same.
    """

    def __new__(cls, env: Any = None) -> Any:
        return _MaskInObservations(env) if isinstance(env, VectorEnv) else super().__new__(cls)

    def __init__(self, env: Any) -> None:
        gymnasium.utils.RecordConstructorArgs.__init__(self)
        super().__init__(env)
        self.observation_space = _space_with_mask(env.observation_space, env.action_space)

    def reset(self, **keywords: Any) -> tuple[Any, dict[str, Any]]:
        observation, info = self.env.reset(**keywords)
        return _with_mask(observation, self.action_masks()), info

    def step(self, action: Any) -> Step:
        observation, reward, terminated, truncated, info = self.env.step(action)
        return _with_mask(observation, self.action_masks()), reward, terminated, truncated, info


class _MaskInObservations(VectorWrapper):
    def __init__(self, env: VectorEnv) -> None:
        super().__init__(env)
        single = _space_with_mask(env.single_observation_space, env.single_action_space)
        self.single_observation_space = single
        self.observation_space = batch_space(single, env.num_envs)
        self._masks: Any = create_empty_array(single["action_mask"], env.num_envs)

    def action_masks(self) -> np.ndarray:
        return self._masks.copy()

    def reset(self, **keywords: Any) -> tuple[Any, dict[str, Any]]:
        observations, infos = self.env.reset(**keywords)
        return self._seen(observations, infos), infos

    def step(self, actions: Any) -> tuple[Any, Any, Any, Any, dict[str, Any]]:
        observations, rewards, terminated, truncated, infos = self.env.step(actions)
        for i in np.flatnonzero(infos.get("_final_obs", ())):
            mask = infos["final_info"]["action_mask"][i]
            infos["final_obs"][i] = _with_mask(infos["final_obs"][i], mask)
        return self._seen(observations, infos), rewards, terminated, truncated, infos

    def _seen(self, observations: Any, infos: dict[str, Any]) -> dict[str, Any]:
        # A reset of some of Gymnasium's own vector tells the masks of only those.
        np.copyto(self._masks, infos["action_mask"], where=infos["_action_mask"][:, None])
        return _with_mask(observations, self.action_masks())


def _with_mask(observation: Any, mask: np.ndarray) -> dict[str, Any]:
    return {"observation": observation, "action_mask": mask}


def _space_with_mask(observations: spaces.Space[Any], actions: Any) -> spaces.Dict:
    mask = spaces.Box(0, 1, (int(actions.n),), np.int8)
    return spaces.Dict(observation=observations, action_mask=mask)


class KpisEveryStep(_Masked):
    """Every info has the same keys, as collectors such as Minari's need.

    `info["kpis"]` is all 0 until the last step.
    """

    def __init__(self, env: gymnasium.Env[Any, Any]) -> None:
        gymnasium.utils.RecordConstructorArgs.__init__(self)
        super().__init__(env)
        self._none_yet = dict.fromkeys(LABELS, 0)

    def reset(self, **keywords: Any) -> tuple[Any, dict[str, Any]]:
        observation, info = self.env.reset(**keywords)
        return observation, {"kpis": dict(self._none_yet)} | info

    def step(self, action: Any) -> Step:
        observation, reward, terminated, truncated, info = self.env.step(action)
        return observation, reward, terminated, truncated, {"kpis": dict(self._none_yet)} | info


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
