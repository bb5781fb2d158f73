"""The native vector form of the dispatch environments."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from gymnasium.error import ResetNeeded
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from cwenv.board.board import Board
from cwenv.board.state.known import OVER
from cwenv.envs import kernels
from cwenv.envs.ansi import refusal
from cwenv.envs.batch import NO_STEP_LIMIT, RENDER_MODES, Batch
from cwenv.envs.infos import Flags, Infos, batched, batched_kpis
from cwenv.envs.kernels import Results
from cwenv.envs.legacy.batch import BatchV0
from cwenv.envs.seeding import episode_seed, opening_seed
from cwenv.envs.setting import check_render_mode
from cwenv.envs.sources import Source
from cwenv.model.costs import COST_NAMES
from cwenv.model.kpis import Kpis, from_totals
from cwenv.model.tally import Totals
from cwenv.support import limits
from cwenv.support.records import Array, new_table

_MODES = {
    AutoresetMode.NEXT_STEP: kernels.NEXT_STEP,
    AutoresetMode.SAME_STEP: kernels.SAME_STEP,
    AutoresetMode.DISABLED: kernels.DISABLED,
}


def checked_count(num_envs: int) -> int:
    return limits.whole("num_envs", num_envs, 1, 10**6)


class NativeVectorEnv(VectorEnv):
    """Many dispatch environments, stepped by one compiled call.

    Environment i of `reset(seed=s)` matches a single one reset with `s + i`, in that episode and
    in those after it.
    """

    metadata = {  # noqa: RUF012
        "render_modes": RENDER_MODES,
        "render_fps": 4,
        "autoreset_mode": AutoresetMode.NEXT_STEP,
    }

    def __init__(
        self,
        batch: Batch,
        autoreset_mode: AutoresetMode | str,
        max_episode_steps: int | None,
        render_mode: str | None,
    ) -> None:
        self.num_envs = count = batch.count
        self.render_mode = check_render_mode(render_mode, RENDER_MODES)
        self.autoreset_mode = AutoresetMode(autoreset_mode)
        self.metadata = self.metadata | {"autoreset_mode": self.autoreset_mode}
        self.single_observation_space = batch.form.space
        self.single_action_space = batch.action_space
        self.observation_space = batch_space(batch.form.space, count)
        self.action_space = batch_space(batch.action_space, count)
        limit = NO_STEP_LIMIT if max_episode_steps in (None, -1) else max_episode_steps
        limit = limits.whole("max_episode_steps", limit, 1, NO_STEP_LIMIT)
        self._batch = batch
        self._whole = batch.part(0, count, _MODES[self.autoreset_mode], limit)
        self._masks = np.zeros((count, batch.actions), np.int8)
        self._totals = new_table(Totals, count)
        self._terms = [(one.district.counted_days, one.district.prices) for one in batch.sources]
        finals = count if self.autoreset_mode is AutoresetMode.SAME_STEP else 0
        self._final_out = np.empty((finals, batch.form.size), np.float32)
        self._final_masks = np.zeros((finals, batch.actions), np.int8)
        self._everyone = np.ones(count, bool)
        self._started = False
        # The episodes follow one from another, until `np_random` is no longer this generator.
        self._generator: np.random.Generator | None = None

    def reset(
        self,
        *,
        seed: int | Sequence[int | None] | None = None,
        options: dict[str, Any] | None = None,
    ) -> tuple[Any, Infos]:
        batch = self._batch
        count = self.num_envs
        chosen = np.asarray((options or {}).get("reset_mask", self._everyone))
        if chosen.shape != (count,) or chosen.dtype != bool:
            raise ValueError(f"reset_mask must be an array of {count} booleans.")
        if not self._started and not chosen.all():
            raise ResetNeeded("The first reset must be of every environment.")
        if seed is None and not self._started:
            seed = opening_seed(self, batch.stated_seed)
        seeds = self._each_seed(seed)
        if isinstance(seed, int | np.integer):
            super().reset(seed=int(seed))
            self._generator = self.np_random
        self._follow_generator()
        for i in np.flatnonzero(chosen).tolist():
            if seeds[i] is not None:
                batch.seats[i].next_seed = episode_seed(seeds[i], self.np_random)
            batch.restart(i)
        self._started = True
        return self._look()

    def step(self, actions: Any) -> tuple[Any, NDArray[np.float64], Flags, Flags, Infos]:
        batch = self._batch
        count = self.num_envs
        actions = self._checked(actions)
        self._follow_generator()  # this step may reset an environment
        results = Results(
            observations=np.empty((count, batch.form.size), np.float32),
            masks=self._masks,
            rewards=np.zeros(count),
            terminated=np.zeros(count, bool),
            truncated=np.zeros(count, bool),
            illegal=np.zeros(count, bool),
            costs=batch.new_costs(),
            totals=self._totals,
            final_observations=self._final_out,
            final_masks=self._final_masks,
        )
        sources = batch.seats["source"].copy()  # a reset in this step may change them
        self._step_all(actions, results)
        infos = self._infos(self._masks.copy(), results.illegal, results.costs, self._everyone)
        ended = results.terminated | results.truncated
        if np.count_nonzero(ended):
            infos |= self._ending(results, ended, sources)
        seen = batch.form(results.observations)
        return seen, results.rewards, results.terminated, results.truncated, infos

    def action_masks(self) -> NDArray[np.int8]:
        return self._masks.copy()

    def board(self, index: int) -> Board:
        """A copy of one environment's episode as it stands. It holds every trip."""
        self._require_episodes()
        return self._batch.board(range(self.num_envs)[index])

    def source(self, index: int) -> Source:
        """The `district` and `roster` of one environment's present episode."""
        return self._batch.source(index)

    @property
    def episode_seeds(self) -> NDArray[np.int64]:
        """The seeds with which `reset` gives these episodes again."""
        return self._batch.seats["seed"].copy()

    def render(self) -> Any:
        if not self.render_mode:
            return None
        return tuple(self.render_one(i) for i in range(self.num_envs))

    def render_one(self, index: int) -> Any:
        self._require_episodes()
        return self._batch.render(index, self.render_mode or "ansi")

    def _step_all(self, actions: Array, results: Results) -> None:
        self._batch.step_part(self._whole, actions, results)

    def _follow_generator(self) -> None:
        """A new generator at `np_random` decides each environment's next episode."""
        if self.np_random is not self._generator:
            self._generator = self.np_random
            self._batch.seats["next_seed"] = self.np_random.integers(2**60, size=self.num_envs)

    def _require_episodes(self) -> None:
        if not self._started:
            raise ResetNeeded("There are no episodes under way. Call reset().")

    def _each_seed(self, seed: int | Sequence[int | None] | None) -> Sequence[int | None]:
        if seed is None:
            return [None] * self.num_envs
        if isinstance(seed, int | np.integer):
            first = episode_seed(seed, self.np_random)
            return range(first, first + self.num_envs)
        if len(seed) != self.num_envs:
            raise ValueError(f"Give one seed, or {self.num_envs} of them.")
        return seed

    def _look(self) -> tuple[Any, Infos]:
        out = np.empty((self.num_envs, self._batch.form.size), np.float32)
        self._batch.look_at_all(out, self._masks)
        illegal = np.zeros(self.num_envs, bool)
        infos = self._infos(self._masks.copy(), illegal, self._batch.new_costs(), self._everyone)
        return self._batch.form(out), infos

    def _ending(self, results: Results, ended: Flags, sources: Array) -> Infos:
        """The infos of the episodes that have just ended."""
        ending = {}
        terminated = results.terminated
        if len(rows := terminated.nonzero()[0]):
            kpis = batched_kpis(self._kpis(rows, sources), rows, terminated)
            ending = {"kpis": kpis, "_kpis": terminated.copy()}
        if self.autoreset_mode is not AutoresetMode.SAME_STEP:
            return ending
        last = np.full(self.num_envs, None, object)
        for i in np.flatnonzero(ended).tolist():
            last[i] = self._batch.form(self._final_out[i].copy())
        masks = self._final_masks * ended[:, None]
        final_info = self._infos(masks, results.illegal & ended, results.costs * ended, ended)
        final_info |= ending
        results.illegal[ended] = False
        results.costs[:, ended] = 0  # these infos are now those of a reset
        flags = {"_final_obs": ended, "_final_info": ended.copy()}
        return {"final_obs": last, "final_info": final_info} | flags

    def _kpis(self, rows: Array, sources: Array) -> list[Kpis]:
        """Few episodes end at any one step, so only those are worked out."""
        raw = self._totals.view(np.int64).reshape(self.num_envs, -1)  # far quicker than records
        ended = zip(
            raw[rows].view(self._totals.dtype)[:, 0].tolist(), sources[rows].tolist(), strict=True
        )
        raw[rows] = 0  # as the next step needs them
        return [from_totals(Totals(*totals), *self._terms[source]) for totals, source in ended]

    def _infos(
        self, masks: NDArray[np.int8], illegal: Flags, costs: Array, present: Flags
    ) -> Infos:
        infos = {
            "action_mask": masks,
            "illegal_action": illegal,
            "_action_mask": present.copy(),
            "_illegal_action": present.copy(),
        }
        if len(costs):
            return infos | {"costs": batched(COST_NAMES, costs, present), "_costs": present.copy()}
        return infos

    def _over(self) -> Flags:
        boards = self._batch.episodes.boards[: self.num_envs]
        return (boards["kind"] == OVER) | (boards["decisions"] >= self._whole.step_limit)

    def _checked(self, given: Any) -> NDArray[np.int64]:
        self._require_episodes()
        batch = self._batch
        actions = np.asarray(given)
        if actions.shape != (self.num_envs,) or actions.dtype.kind not in "iu":
            raise TypeError(f"The actions must be {self.num_envs} integers.")
        actions = actions.astype(np.int64)  # always a copy, of the one type that the kernel takes
        if self.autoreset_mode is AutoresetMode.DISABLED and self._over().any():
            raise ResetNeeded("An episode is over. Reset it with options={'reset_mask': ...}.")
        if batch.strict:
            legal = (self._masks * (np.arange(batch.actions) == actions[:, None])).any(1)
            for i in np.flatnonzero(~legal & ~self._over()).tolist():
                action = int(actions[i])
                why = refusal(batch.board(i), batch.on_board(i, action), action, self._masks[i])
                raise ValueError(f"Environment {i}: {why}")
        return actions


class DispatchVectorEnv(NativeVectorEnv):
    """The native vector form of `cwenv/Dispatch-v0`."""

    def __init__(
        self,
        num_envs: int = 1,
        *,
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
        max_episode_steps: int | None = None,
        render_mode: str | None = None,
        **keywords: Any,
    ) -> None:
        batch = BatchV0(checked_count(num_envs), **keywords)
        super().__init__(batch, autoreset_mode, max_episode_steps, render_mode)
        self.district = batch.sources[0].district
        self.roster = batch.sources[0].roster
