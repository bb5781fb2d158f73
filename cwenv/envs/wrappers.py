"""Wrappers. Both pass `action_masks()` on, which Gymnasium's own do not."""

from contextlib import ExitStack
from pathlib import Path
from typing import Any, SupportsFloat

import gymnasium
import numpy as np
from gymnasium import spaces

from cwenv.replay.recording import Recorder
from cwenv.replay.writer import streaming_replay
from cwenv.support.atomic import StrPath, check_writable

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
    """Saves episodes of `cwenv/Dispatch-v0` in a folder, as `episode-0.jsonl` and so on.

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
        self._folder, self._every, self._policy = Path(folder), max(1, every), policy
        check_writable(self._folder / "episode")
        self._episodes = self._number = 0
        self._recorder: Recorder | None = None
        self._open = ExitStack()
        self._wanted = False

    def reset(self, **keywords: Any) -> tuple[Any, dict[str, Any]]:
        self._stop()
        self._wanted = self._episodes % self._every == 0
        self._episodes += 1
        return self.env.reset(**keywords)

    def step(self, action: Any) -> Step:
        if self._wanted:  # only now, so that a reset with no step after it leaves no file
            self._begin()
        observation, reward, terminated, truncated, info = self.env.step(action)
        if self._recorder:
            self._write(self._recorder.record(action))
            if terminated or truncated:
                info["replay"] = str(self._path)
                self._stop()
        return observation, reward, terminated, truncated, info

    def close(self) -> None:
        self._stop()
        super().close()

    def _begin(self) -> None:
        self._wanted = False
        while True:
            self._path = self._folder / f"episode-{self._number}.jsonl"
            self._number += 1
            # Claimed first, since other processes may be recording into the same folder.
            claim = self._path.with_suffix(".claim")
            try:
                claim.touch(exist_ok=False)
            except FileExistsError:
                continue
            if not self._path.exists():
                break
            claim.unlink()
        self._open.callback(claim.unlink, missing_ok=True)
        board, seed = self.get_wrapper_attr("board")(), self.get_wrapper_attr("episode_seed")
        self._recorder = Recorder(board, policy=self._policy, seed=seed)
        self._write = self._open.enter_context(streaming_replay(self._path, self._recorder.header))

    def _stop(self) -> None:
        self._recorder = None
        self._open.close()
