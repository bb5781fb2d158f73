"""Writing an environment's episodes to a folder of replays, as they are played."""

from contextlib import ExitStack
from pathlib import Path
from typing import Any

from cwenv.envs.dispatch import SingleEnv
from cwenv.replay.recording import Recorder
from cwenv.replay.writer import Write, streaming_replay


class ReplayFiles:
    """A `Watcher`. A copy that is made in mid-episode writes a whole file of its own."""

    def __init__(self, env: SingleEnv, folder: Path, every: int, policy: str | None) -> None:
        self._env = env
        self._folder = folder
        self._every = every
        self._policy = policy
        self._episodes = 0
        self._number = 0
        self._actions: list[int] | None = None  # so far, in an episode that is to be saved
        self._path: Path | None = None
        self._writing: tuple[Recorder, Write] | None = None
        self._open = ExitStack()

    def on_reset(self) -> None:
        self._stop()
        if self._episodes % self._every == 0:
            self._actions = []
        self._episodes += 1

    def on_action(self, action: int) -> None:
        if self._actions is None:
            self._path = None  # that of an episode that was left unfinished
            return
        # Begun only now, so that a reset with no step after it leaves no file.
        recorder, write = self._writing or self._begin(self._actions)
        self._actions.append(action)
        events = recorder.record(action)
        write(events)
        if events[-1]["event"] == "end":
            self._stop()

    def on_jump(self) -> None:
        self._stop()
        self._path = None

    def finish(self) -> Path | None:
        """Close the latest file. Gives its path, the first time that it is asked for."""
        if self._writing:  # or else an inner wrapper may have begun the next episode already
            self._stop()
        path = self._path
        self._path = None
        return path

    def _begin(self, taken: list[int]) -> tuple[Recorder, Write]:
        self._path = self._claim()
        recorder = Recorder(self._env.board(), policy=self._policy, seed=self._env.episode_seed)
        write = self._open.enter_context(streaming_replay(self._path, recorder.header))
        for action in taken:
            write(recorder.record(action))
        self._writing = recorder, write
        return self._writing

    def _claim(self) -> Path:
        """A free name. Other processes may be recording into the same folder."""
        while True:
            path = self._folder / f"episode-{self._number}.jsonl"
            self._number += 1
            claim = path.with_suffix(".claim")
            try:
                claim.touch(exist_ok=False)
            except FileExistsError:
                continue
            if not path.exists():
                self._open.callback(claim.unlink, missing_ok=True)
                return path
            claim.unlink()

    def _stop(self) -> None:
        self._actions = None
        self._writing = None
        self._open.close()

    def __del__(self) -> None:
        self._open.close()

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_path": None, "_writing": None, "_open": ExitStack()}
