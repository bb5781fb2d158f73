"""A saved Stable-Baselines3 model as a policy. PyTorch loads only when one is used."""

from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from cwenv.board.decision import Decision, flat_observation, view_of
from cwenv.board.policy import Briefing, Dispatcher, Policy
from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError
from cwenv.support.records import Array
from solvers.dispatchers.observing import Agent, ObservingPolicy
from solvers.dispatchers.saved_spaces import Training, training_of


def maskable_ppo() -> Any:
    try:
        from sb3_contrib import MaskablePPO
    except ImportError as error:
        raise InputError("This needs the train extra: pip install 'callwindow[train]'.") from error
    return MaskablePPO


@lru_cache(8)
def _load(path: Path, changed: int) -> tuple[Any, Training]:
    """Once in each process, for each time that the file has changed."""
    algorithm = maskable_ppo()
    try:
        model = algorithm.load(path, device="cpu")
    except Exception as error:
        raise InputError(f"{path} is not a saved MaskablePPO model: {error}") from error
    return model, training_of(model, str(path))


class SavedModel(Policy):
    """A saved MaskablePPO model as a policy. Loading one runs the code that is in the file."""

    def __init__(self, path: StrPath) -> None:
        self.name = str(path)
        self._path = Path(path).absolute()
        if not self._path.is_file():
            raise InputError(f"There is no model at {path}.")

    def prepare(self) -> None:
        self._loaded()

    def start(self, briefing: Briefing) -> Dispatcher:
        model, training = self._loaded()

        def agent(seen: Any, mask: Array) -> int:
            if np.count_nonzero(mask) == 1:  # the network is slow, and there is no choice
                return int(mask.argmax())
            if training.mask_inside:
                seen = {"observation": seen, "action_mask": mask}
            return int(model.predict(seen, action_masks=mask, deterministic=True)[0])

        if training.version == 0:
            return self._on_version_0(agent, training, len(briefing.roster))
        policy = ObservingPolicy(
            agent,
            observation=training.observation,
            candidates=training.choices,
            lineup_rows=training.lineup_rows,
        )
        policy.name = self.name
        return policy.start(briefing)

    def _loaded(self) -> tuple[Any, Training]:
        return _load(self._path, self._path.stat().st_mtime_ns)

    def _on_version_0(self, agent: Agent, training: Training, engineers: int) -> Dispatcher:
        if training.choices != engineers:
            raise InputError(
                f"{self.name} was not trained on cwenv/Dispatch-v0 with {engineers} engineers, "
                "as this roster has. Use the roster size that it was trained on, or train on "
                "cwenv/Dispatch-v1, which fits any."
            )
        form = training.form

        def decide(decision: Decision) -> int:
            if decision.kind == "position":
                return decision.fifo
            flat = flat_observation(view_of(decision), training.lineup_rows)
            return agent(form(flat), decision.mask)

        return decide
