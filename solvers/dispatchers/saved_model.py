"""The way to and from Stable-Baselines3. PyTorch loads only when one of these is used."""

from functools import lru_cache
from pathlib import Path
from typing import Any

from gymnasium import spaces

from cwenv.board import layout
from cwenv.board.decision import Decision, flat_observation, view_of
from cwenv.board.policy import Briefing, Dispatcher, Policy
from cwenv.board.state import FIRST_ENGINEER
from cwenv.envs.setting import Form
from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError


def maskable_ppo() -> Any:
    try:
        from sb3_contrib import MaskablePPO
    except ImportError as error:
        raise InputError("This needs the train extra: pip install 'callwindow[train]'.") from error
    return MaskablePPO


@lru_cache(8)
def _load(path: Path, changed: int) -> Any:
    """Once in each process, for each time that the file has changed."""
    algorithm = maskable_ppo()
    try:
        return algorithm.load(path, device="cpu")
    except Exception as error:
        raise InputError(f"{path} is not a saved MaskablePPO model: {error}") from error


class SavedModel(Policy):
    """A saved MaskablePPO model as a policy. Loading one runs the code that is in the file."""

    def __init__(self, path: StrPath) -> None:
        self.name, self._path = str(path), Path(path).absolute()
        if not self._path.is_file():
            raise InputError(f"There is no model at {path}.")

    def prepare(self) -> None:
        self._model()

    def _model(self) -> Any:
        return _load(self._path, self._path.stat().st_mtime_ns)

    def start(self, briefing: Briefing) -> Dispatcher:
        model, engineers = self._model(), len(briefing.roster)
        space = model.observation_space
        wrapped = isinstance(space, spaces.Dict) and "action_mask" in space.spaces
        space = space["observation"] if wrapped else space
        spare = spaces.flatdim(space) - layout.DECISION_SIZE - engineers * layout.ENGINEER_SIZE
        rows, rest = divmod(spare, layout.LINEUP_SIZE)
        if model.action_space != spaces.Discrete(FIRST_ENGINEER + engineers) or rest or rows < 1:
            raise InputError(
                f"{self.name} was not trained on cwenv/Dispatch-v0 with {engineers} engineers, "
                "as this roster has. Use the roster size that it was trained on."
            )
        kind = "structured" if isinstance(space, spaces.Dict) else "flat"
        form = Form(kind, layout.shapes(engineers, rows), -1)

        def decide(decision: Decision) -> int:
            if decision.kind == "position":
                return decision.fifo
            flat = flat_observation(view_of(decision), rows)
            mask = decision.mask
            seen = {"observation": form(flat), "action_mask": mask} if wrapped else form(flat)
            return int(model.predict(seen, action_masks=mask, deterministic=True)[0])

        return decide
