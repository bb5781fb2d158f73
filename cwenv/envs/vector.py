"""The native vector form of `cwenv/Dispatch-v0`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from gymnasium.error import ResetNeeded
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from cwenv.board.state import OVER
from cwenv.envs import kernels
from cwenv.envs.ansi import describe, refusal
from cwenv.envs.batch import Batch
from cwenv.envs.setting import check_render_mode, first_seed
from cwenv.model.kpis import from_totals
from cwenv.model.tally import Totals, Worker
from cwenv.support import limits
from cwenv.support.records import Array, new_rows, new_table

_MODES = {
    AutoresetMode.NEXT_STEP: kernels.NEXT_STEP,
    AutoresetMode.SAME_STEP: kernels.SAME_STEP,
    AutoresetMode.DISABLED: kernels.DISABLED,
}

Flags = NDArray[np.bool_]


def _flagged(values: dict[str, Any], present: Flags) -> dict[str, Any]:
    """Infos as Gymnasium batches them: beside each key, which environments have it."""
    flags = present[None].repeat(len(values), 0)
    return values | {f"_{key}": row for key, row in zip(values, flags, strict=True)}


class DispatchVectorEnv(VectorEnv[Any, Any, Any]):
    """Many dispatch environments, stepped by one compiled call.

    Environment i of `reset(seed=s)` matches a single one reset with `s + i`, in that episode and
    in those after it.
    """

    metadata = {  # noqa: RUF012
        "render_modes": ["ansi"],
        "render_fps": 4,
        "autoreset_mode": AutoresetMode.NEXT_STEP,
    }

    def __init__(
        self,
        num_envs: int = 1,
        *,
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
        render_mode: str | None = None,
        **keywords: Any,
    ) -> None:
        self.num_envs = count = limits.whole("num_envs", num_envs, 1, 10**6)
        self.render_mode = check_render_mode(render_mode)
        self.autoreset_mode = AutoresetMode(autoreset_mode)
        self.metadata = self.metadata | {"autoreset_mode": self.autoreset_mode}
        self._batch = batch = Batch(count, **keywords)
        self.district, self.roster = batch.district, batch.roster
        self.single_observation_space = batch.form.space
        self.single_action_space = batch.action_space
        self.observation_space = batch_space(batch.form.space, count)
        self.action_space = batch_space(batch.action_space, count)
        self._masks = np.zeros((count, batch.actions), np.int8)
        self._workers = new_rows(Worker, len(batch.roster))
        self._totals = new_table(Totals, count)
        finals = count if self.autoreset_mode is AutoresetMode.SAME_STEP else 0
        self._final_out = np.empty((finals, batch.form.size), np.float32)
        self._everyone = np.ones(count, bool)
        self._started = False

    def reset(
        self,
        *,
        seed: int | Sequence[int | None] | None = None,
        options: dict[str, Any] | None = None,
    ) -> tuple[Any, dict[str, Any]]:
        batch, count = self._batch, self.num_envs
        chosen = np.asarray((options or {}).get("reset_mask", self._everyone))
        if chosen.shape != (count,) or chosen.dtype != bool:
            raise ValueError(f"reset_mask must be an array of {count} booleans.")
        if not self._started and not chosen.all():
            raise ResetNeeded("The first reset must be of every environment.")
        if seed is None and not self._started:
            seed = batch.first_seed
        seeds: Sequence[int | None]
        if seed is None:
            seeds = [None] * count
        elif isinstance(seed, int | np.integer):
            super().reset(seed=int(seed))
            seeds = range(int(seed), int(seed) + count)
        elif len(seeds := seed) != count:
            raise ValueError(f"Give one seed, or {count} of them.")
        out = np.empty((count, batch.form.size), np.float32)
        for i, own in enumerate(seeds):
            if chosen[i]:
                if own is not None or not self._started:
                    batch.seeds[i, 1] = first_seed(own, self.np_random)
                batch.restart(i)
            batch.look(i, out[i], self._masks[i])
        self._started = True
        return batch.form(out), self._infos(
            self._masks.copy(), np.zeros(count, bool), self._everyone
        )

    def step(self, actions: Any) -> tuple[Any, NDArray[np.float64], Flags, Flags, dict[str, Any]]:
        batch, count = self._batch, self.num_envs
        actions = self._checked(actions)
        out = np.empty((count, batch.form.size), np.float32)
        rewards, over, illegal = np.zeros(count), np.zeros(count, bool), np.zeros(count, bool)
        totals = self._totals
        final_masks = np.zeros((len(self._final_out), batch.actions), np.int8)
        kernels.step_batch(
            batch.episodes,
            batch.scaling,
            batch.demand,
            batch.seeds,
            self._workers,
            _MODES[self.autoreset_mode],
            actions,
            kernels.Results(
                out, self._masks, rewards, over, illegal, totals, self._final_out, final_masks
            ),
        )
        infos = self._infos(self._masks.copy(), illegal, self._everyone)
        if over.any():
            kpis = self._kpis(totals, np.flatnonzero(over))
            ending = _flagged({"kpis": _flagged(kpis, over)}, over)
            if self.autoreset_mode is AutoresetMode.SAME_STEP:
                last = np.full(count, None, object)
                for i in np.flatnonzero(over):
                    last[i] = batch.form(self._final_out[i].copy())
                final_info = self._infos(final_masks, illegal & over, over) | ending
                ending = _flagged({"final_obs": last, "final_info": final_info}, over)
                illegal &= ~over
            infos |= ending
        return batch.form(out), rewards, over, np.zeros(count, bool), infos

    def action_masks(self) -> NDArray[np.int8]:
        return self._masks.copy()

    def render(self) -> Any:
        if not self.render_mode:
            return None
        return tuple(describe(self._batch.board(i)) for i in range(self.num_envs))

    def _kpis(self, totals: Array, ended: NDArray[np.intp]) -> dict[str, Any]:
        """0 for the episodes that go on. Few end at any one step, so only those are worked out."""
        days = self.district.horizon.days
        prices = self.district.prices
        found = [from_totals(Totals(*row), days, prices) for row in totals[ended].tolist()]
        totals[ended] = 0  # as the next step needs them
        batched: dict[str, Any] = dict.fromkeys(found[0])
        for kind in (int, float):
            keys = [key for key, value in found[0].items() if isinstance(value, kind)]
            table = np.zeros((len(keys), self.num_envs), kind)
            table[:, ended] = [[kpis[key] for kpis in found] for key in keys]
            batched.update(zip(keys, table, strict=True))
        return batched

    def _infos(self, masks: NDArray[np.int8], illegal: Flags, present: Flags) -> dict[str, Any]:
        return _flagged({"action_mask": masks, "illegal_action": illegal}, present)

    def _checked(self, given: Any) -> NDArray[np.int64]:
        batch, actions = self._batch, np.asarray(given)
        if not self._started:
            raise ResetNeeded("There are no episodes under way. Call reset().")
        if actions.shape != (self.num_envs,) or actions.dtype.kind not in "iu":
            raise TypeError(f"The actions must be {self.num_envs} integers.")
        actions = np.ascontiguousarray(actions, np.int64)
        if (
            self.autoreset_mode is AutoresetMode.DISABLED
            and (batch.episodes.boards["kind"] == OVER).any()
        ):
            raise ResetNeeded("An episode is over. Reset it with options={'reset_mask': ...}.")
        if batch.strict:
            legal = (self._masks * (np.arange(batch.actions) == actions[:, None])).any(1)
            for i in np.flatnonzero(~legal & (batch.episodes.boards["kind"] != OVER)).tolist():
                raise ValueError(f"Environment {i}: {refusal(batch.board(i), int(actions[i]))}")
        return actions
