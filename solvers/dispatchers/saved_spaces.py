"""Which environment a saved Stable-Baselines3 model was trained on, and whether under a wrapper.

A saved model does not name its wrappers. It does hold its spaces and its last observations.
"""

from typing import Any, NamedTuple

import numpy as np
from gymnasium import spaces

from cwenv.board.legacy import layout
from cwenv.board.state.known import FIRST_ENGINEER
from cwenv.envs.setting import Form, Shapes
from cwenv.envs.v1 import fields, raw_fields
from cwenv.envs.v1.observer import Layout
from cwenv.support.errors import InputError
from cwenv.support.limits import MAX_ENGINEERS
from cwenv.support.records import Array

_DECISION_FIELDS = (layout.DECISION_FIELDS, fields.V1_FIELDS["decision"])  # by version
_KINDS = ("dispatch", "returning", "position")
_LOWS = (-1, 0)  # by version
_MEND = (
    "use SB3's evaluate_policy in that same environment, or apply the change yourself in a "
    "solvers.ObservingPolicy. That also serves a raw observation with other than the usual rows."
)


class Training(NamedTuple):
    """The keywords of the environment."""

    version: int
    choices: int  # engineers in version 0, and candidates in version 1
    lineup_rows: int
    observation: str
    mask_inside: bool  # under `MaskInObservation`

    @property
    def form(self) -> Form:
        if self.observation == "raw":
            return Layout("raw", self.choices).form
        shapes = _shapes(self.version, self.choices, self.lineup_rows)
        return Form(self.observation, shapes, _LOWS[self.version])


def training_of(model: Any, name: str) -> Training:
    """It refuses a model that would be shown observations unlike those that it learned from."""
    space = model.observation_space
    last = vars(model).get("_last_obs")
    mask_inside = isinstance(space, spaces.Dict) and "action_mask" in space.spaces
    if mask_inside:
        space = space["observation"]
        last = None if last is None else last["observation"]
    found = _fitting(space, model.action_space, mask_inside)
    if found is None:
        raise InputError(
            f"{name} does not have the spaces of cwenv/Dispatch-v0 or cwenv/Dispatch-v1. "
            f"If a wrapper such as VecFrameStack changed them, {_MEND}"
        )
    if last is None:  # nothing shows that it was unchanged, so a sign of a wrapper is enough
        normalised = vars(model).get("_last_original_obs") is not None
        stacked = found.observation == "flat" and _could_be_stacked(found)
    else:
        parts = [last] if found.form.flat else [last[key] for key in space.spaces]
        decisions = last if found.form.flat else last["decision"]
        stacked = found.observation == "flat" and _is_stacked(last, found.version)
        in_bounds = all(_LOWS[found.version] <= part.min() and part.max() <= 1 for part in parts)
        normalised = not (stacked or (in_bounds and _are_decisions(decisions, found.version)))
        if found.version == 1 and found.observation == "flat":  # a raw one has a count there
            acts = decisions[:, _DECISION_FIELDS[1].index("fifo_acts")]
            normalised |= not np.isin(acts, (0, 1)).all() and not stacked
    if stacked or normalised:
        wrapper = "VecFrameStack" if stacked else "VecNormalize"
        raise InputError(
            f"{name} was trained on observations that a wrapper such as {wrapper} had changed, "
            f"and the file does not say how. To score it, {_MEND}"
        )
    return found


def _shapes(version: int, choices: int, lineup_rows: int) -> Shapes:
    return (layout.shapes, fields.shapes)[version](choices, lineup_rows)


def _fitting(space: spaces.Space[Any], actions: object, mask_inside: bool) -> Training | None:
    if not isinstance(actions, spaces.Discrete) or actions.n <= FIRST_ENGINEER:
        return None
    choices = int(actions.n) - FIRST_ENGINEER
    observation = "structured" if isinstance(space, spaces.Dict) else "flat"
    for version, row_size in enumerate((layout.LINEUP_SIZE, fields.TRIP_SIZE)):
        without_lineup = Training(version, choices, 0, "flat", mask_inside).form.size
        rows = (spaces.flatdim(space) - without_lineup) // row_size
        training = Training(version, choices, rows, observation, mask_inside)
        if rows >= 0 and training.form.space == space:
            return training
    raw = Training(1, choices, raw_fields.DEFAULT_LINEUP_ROWS, "raw", mask_inside)
    return raw if choices <= MAX_ENGINEERS and raw.form.space == space else None


def _are_decisions(observations: Array, version: int) -> bool:
    """Whether each begins as a real one does: with exact flags, for one kind at most."""
    names = _DECISION_FIELDS[version]
    flags = observations[:, [names.index(kind) for kind in _KINDS if kind in names]]
    return bool(np.isin(flags, (0, 1)).all() and (flags.sum(1) <= 1).all())


def _is_stacked(observations: Array, version: int) -> bool:
    """Whether they cut into frames that all show the same rules, but for empty ones at a start."""
    names = _DECISION_FIELDS[version]
    rules = slice(names.index("max_delay"), len(names))
    count, size = observations.shape
    for depth in range(2, size // len(names) + 1):
        if size % depth == 0:
            frames = observations.reshape(count, depth, -1)
            alike = (frames[..., rules] == frames[:, -1:, rules]).all(2) | ~frames.any(2)
            if alike.all() and _are_decisions(frames[:, -1], version):
                return True
    return False


def _could_be_stacked(training: Training) -> bool:
    usual_rows = (layout.lineup_rows(training.choices), fields.DEFAULT_LINEUP_ROWS)
    usual = training._replace(lineup_rows=usual_rows[training.version]).form.size
    return training.form.size > usual and training.form.size % usual == 0
