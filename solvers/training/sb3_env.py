"""The native vector environment as Stable-Baselines3 wants it."""

import time
from typing import Any

import numpy as np
from gymnasium.vector import AutoresetMode
from stable_baselines3.common.vec_env import VecEnv

from cwenv.envs.vector import DispatchVectorEnv


class DispatchVecEnv(VecEnv):
    """An episode's last info has `kpis`, and `episode` as from SB3's Monitor."""

    def __init__(self, num_envs: int, **keywords: Any) -> None:
        self._envs = envs = DispatchVectorEnv(
            num_envs, autoreset_mode=AutoresetMode.SAME_STEP, **keywords
        )
        super().__init__(num_envs, envs.single_observation_space, envs.single_action_space)
        self._returns, self._lengths = np.zeros(num_envs), np.zeros(num_envs, int)
        self._started = time.monotonic()

    def reset(self) -> Any:
        seeded = any(seed is not None for seed in self._seeds)
        observations, _ = self._envs.reset(seed=self._seeds if seeded else None)
        self._reset_seeds()
        self._returns[:] = self._lengths[:] = 0
        return observations

    def step_async(self, actions: np.ndarray) -> None:
        self._actions = actions

    def step_wait(self) -> tuple[Any, np.ndarray, np.ndarray, list[dict[str, Any]]]:
        observations, rewards, over, _, batched = self._envs.step(self._actions)
        self._returns += rewards
        self._lengths += 1
        infos = [{"illegal_action": flag} for flag in batched["illegal_action"].tolist()]
        for i in np.flatnonzero(over):
            final, seconds = batched["final_info"], time.monotonic() - self._started
            infos[i] = {
                "illegal_action": bool(final["illegal_action"][i]),
                "terminal_observation": batched["final_obs"][i],
                "TimeLimit.truncated": False,
                "kpis": {key: one[i].item() for key, one in final["kpis"].items() if key[0] != "_"},
                "episode": {"r": self._returns[i], "l": self._lengths[i], "t": seconds},
            }
            self._returns[i] = self._lengths[i] = 0
        return observations, rewards.astype(np.float32), over, infos

    def close(self) -> None:
        self._envs.close()

    def get_attr(self, attr_name: str, indices: Any = None) -> list[Any]:
        return [getattr(self._envs, attr_name) for _ in self._get_indices(indices)]

    def set_attr(self, attr_name: str, value: Any, indices: Any = None) -> None:
        raise AttributeError("These environments share one setting. Give it when making them.")

    def env_method(
        self, method_name: str, *args: Any, indices: Any = None, **kwargs: Any
    ) -> list[Any]:
        results = getattr(self._envs, method_name)(*args, **kwargs)
        return [results[i] for i in self._get_indices(indices)]

    def env_is_wrapped(self, wrapper_class: type, indices: Any = None) -> list[bool]:
        return [wrapper_class.__name__ == "Monitor" for _ in self._get_indices(indices)]
