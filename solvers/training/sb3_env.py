"""A native vector environment as Stable-Baselines3 wants it."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from stable_baselines3.common.vec_env import VecEnv

from cwenv.envs.infos import Infos
from cwenv.envs.v1.env import DispatchVectorEnvV1
from cwenv.envs.vector import NativeVectorEnv


class DispatchVecEnv(VecEnv):
    """An episode's last info has `kpis`, and `episode` as from SB3's Monitor.

    `envs` must reset in the same step. `get_attr` and `env_method` answer as single environments
    would, each for itself.
    """

    def __init__(self, envs: NativeVectorEnv) -> None:
        self._envs = envs
        self._set: list[dict[str, Any]] = [{} for _ in range(envs.num_envs)]
        super().__init__(envs.num_envs, envs.single_observation_space, envs.single_action_space)
        self._returns = np.zeros(envs.num_envs)
        self._lengths = np.zeros(envs.num_envs, int)
        self._started = time.monotonic()

    def reset(self) -> Any:
        seeded = any(seed is not None for seed in self._seeds)
        observations, infos = self._envs.reset(seed=self._seeds if seeded else None)
        self.reset_infos = [_info(infos, i) for i in range(self.num_envs)]
        self._reset_seeds()
        self._reset_options()
        self._returns[:] = 0
        self._lengths[:] = 0
        return observations

    def step_async(self, actions: np.ndarray) -> None:
        self._actions = actions

    def step_wait(self) -> tuple[Any, np.ndarray, np.ndarray, list[dict[str, Any]]]:
        observations, rewards, terminated, truncated, batched = self._envs.step(self._actions)
        self._returns += rewards
        self._lengths += 1
        ended = terminated | truncated
        infos = [
            {"action_mask": mask, "illegal_action": illegal}
            for mask, illegal in zip(
                batched["action_mask"], batched["illegal_action"].tolist(), strict=True
            )
        ]
        if "costs" in batched:
            for i, info in enumerate(infos):
                info["costs"] = _entries(batched["costs"], i)
        for i in np.flatnonzero(ended).tolist():
            self.reset_infos[i] = infos[i]
            infos[i] = self._last_info(batched, i, bool(terminated[i]))
            self._returns[i] = 0
            self._lengths[i] = 0
        return observations, rewards.astype(np.float32), ended, infos

    def close(self) -> None:
        self._envs.close()

    def render(self, mode: str | None = None) -> Any:
        return self._envs.render()

    def get_attr(self, attr_name: str, indices: Any = None) -> list[Any]:
        return [self._attribute(attr_name, i) for i in self._chosen(indices)]

    def set_attr(self, attr_name: str, value: Any, indices: Any = None) -> None:
        if attr_name in self._members(0) or hasattr(self._envs, attr_name):
            raise AttributeError(
                f"{attr_name} cannot be changed in a batch. Give it when making the environments."
            )
        for i in self._chosen(indices):
            self._set[i][attr_name] = value

    def env_method(
        self, method_name: str, *args: Any, indices: Any = None, **kwargs: Any
    ) -> list[Any]:
        if method_name == "action_masks":  # asked at every step, so in one call
            masks = self._envs.action_masks()
            return list(masks if indices is None else masks[self._chosen(indices)])
        return [method(*args, **kwargs) for method in self.get_attr(method_name, indices)]

    def env_is_wrapped(self, wrapper_class: type, indices: Any = None) -> list[bool]:
        return [wrapper_class.__name__ == "Monitor" for _ in self._chosen(indices)]

    def _chosen(self, indices: Any) -> list[int]:
        return [range(self.num_envs)[i] for i in self._get_indices(indices)]

    def _members(self, i: int) -> dict[str, Callable[[], Any]]:
        """How to get each attribute that a single environment has."""
        envs = self._envs
        members: dict[str, Callable[[], Any]] = {
            "observation_space": lambda: envs.single_observation_space,
            "action_space": lambda: envs.single_action_space,
            "render_mode": lambda: envs.render_mode,
            "metadata": lambda: envs.metadata,
            "spec": lambda: envs.spec,
            "district": lambda: envs.source(i).district,
            "roster": lambda: envs.source(i).roster,
            "episode_seed": lambda: int(envs.episode_seeds[i]),
            "action_masks": lambda: lambda: envs.action_masks()[i],
            "board": lambda: partial(envs.board, i),
            "render": lambda: lambda: envs.render_one(i) if envs.render_mode else None,
            "reset": lambda: partial(self._reset_one, i),
        }
        if isinstance(envs, DispatchVectorEnvV1):
            members |= {
                "candidates": lambda: lambda: [n for n in envs.candidates()[i].tolist() if n >= 0],
                "save_state": lambda: partial(envs.save_state, i),
                "restore_state": lambda: lambda state: _one(*envs.restore_state(state, i), i),
                "redraw_future": lambda: partial(envs.redraw_future, indices=i),
            }
        return members

    def _attribute(self, name: str, i: int) -> Any:
        if name in self._set[i]:
            return self._set[i][name]
        members = self._members(i)
        if name not in members:
            raise AttributeError(f"An environment of this batch has no {name!r}.")
        return members[name]()

    def _reset_one(
        self, i: int, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        chosen = np.arange(self.num_envs) == i
        chosen |= self._envs.episode_seeds < 0  # a batch's first reset is of them all
        seeds = [seed if other == i else None for other in range(self.num_envs)]
        self._returns[i] = 0
        self._lengths[i] = 0
        return _one(*self._envs.reset(seed=seeds, options={"reset_mask": chosen}), i)

    def _last_info(self, batched: Infos, i: int, terminated: bool) -> dict[str, Any]:
        final = batched["final_info"]
        seconds = time.monotonic() - self._started
        info = _info(final, i) | {
            "terminal_observation": batched["final_obs"][i],
            "TimeLimit.truncated": not terminated,
            "episode": {"r": self._returns[i], "l": self._lengths[i], "t": seconds},
        }
        if terminated:
            info["kpis"] = _entries(final["kpis"], i)
        return info


def _info(infos: Infos, i: int) -> dict[str, Any]:
    illegal = bool(infos["illegal_action"][i])
    costs = {"costs": _entries(infos["costs"], i)} if "costs" in infos else {}
    return {"action_mask": infos["action_mask"][i], "illegal_action": illegal} | costs


def _entries(columns: Infos, i: int) -> dict[str, Any]:
    return {key: columns[key][i].item() for key in columns if not key.startswith("_")}


def _one(observations: Any, infos: Infos, i: int) -> tuple[Any, dict[str, Any]]:
    """One environment's part of what a batch's reset gives."""
    if isinstance(observations, dict):
        return {name: part[i] for name, part in observations.items()}, _info(infos, i)
    return observations[i], _info(infos, i)
