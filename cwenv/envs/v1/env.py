"""`cwenv/Dispatch-v1`, single and as a native vector."""

from functools import cached_property, partial
from itertools import pairwise
from typing import Any

import numpy as np
from gymnasium.error import ResetNeeded
from gymnasium.vector import AutoresetMode

from cwenv.district import District
from cwenv.envs.dispatch import SingleEnv
from cwenv.envs.infos import Infos
from cwenv.envs.kernels import Results
from cwenv.envs.seeding import episode_seed
from cwenv.envs.threads import Threads
from cwenv.envs.v1.batch import BatchV1
from cwenv.envs.v1.saved import Indices, Keeper, SavedState, rows_of
from cwenv.envs.vector import NativeVectorEnv, checked_count
from cwenv.support import limits
from cwenv.support.records import Array

_MAX_THREADS = 1024


class DispatchEnvV1(SingleEnv):
    """Dispatch engineers to trains, in any district. No action can break Hours of Service.

    Actions: 0 is the extra board, or at a Position to wait; 1 is the van; 2 a hold; and 3 + k the
    candidate in row k. Candidates are in FIFO's order, and those past the last row are not offered.
    The mask is at `info["action_mask"]` and `action_masks()`. An illegal action becomes 0 or the
    van and sets `info["illegal_action"]`, or raises ValueError with `strict=True`.

    Observations: the decision at hand, a row a candidate, and a row for each next trip to or from
    this city, from 0 to 1. They hold only what is known. docs/environments.md has every field and
    keyword.

    Rewards: minus the `Costs` that arise up to the next decision.

    Episode end: terminated when every trip is decided and everyone is bound for home, with the
    KPIs at `info["kpis"]`. It is never truncated.
    """

    _batch: BatchV1

    def __init__(
        self, *args: Any, render_mode: str | None = None, threads: int = 1, **keywords: Any
    ) -> None:
        limits.whole("threads", threads, 1, _MAX_THREADS)  # taken, so that keywords suit both forms
        super().__init__(BatchV1(1, *args, **keywords), render_mode)

    def candidates(self) -> list[int]:
        """The roster number of the engineer whom each of the actions 3, 4… now stands for."""
        return list(self._batch.actions_of_engineers(0))

    def save_state(self, *, future: int | None = None) -> SavedState:
        """The episode as it stands, with its true future and the seeds of those after it.

        Given a seed as `future`, it has that seed's future instead, and is safe to show a policy.
        """
        self._require_episode()
        return self._keeper.save(np.arange(1), future)

    def restore_state(self, state: SavedState) -> tuple[Any, dict[str, Any]]:
        """Go back to a saved state. Gives the observation and info, as `reset` does."""
        self._keeper.restore(state, np.arange(1))
        self._running = not self._batch.over(0)
        self._generator = self.np_random
        self._jumped()
        return self._look()

    def redraw_future(self, seed: int | None = None) -> None:
        """Draw anew all that is not yet known. The past, the observation and the mask stay."""
        self._require_episode()
        self._batch.redraw(np.arange(1), episode_seed(seed, self.np_random))
        self._jumped()

    @cached_property
    def _keeper(self) -> Keeper:
        return Keeper(self._batch)

    def _jumped(self) -> None:
        for watcher in self.watchers:
            watcher.on_jump()


class DispatchVectorEnvV1(NativeVectorEnv):
    """The native vector form of `cwenv/Dispatch-v1`. Any number of `threads` gives one result."""

    _batch: BatchV1

    def __init__(
        self,
        num_envs: int = 1,
        *,
        threads: int = 1,
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
        max_episode_steps: int | None = None,
        render_mode: str | None = None,
        **keywords: Any,
    ) -> None:
        threads = limits.whole("threads", threads, 1, _MAX_THREADS)
        batch = BatchV1(checked_count(num_envs), **keywords)
        super().__init__(batch, autoreset_mode, max_episode_steps, render_mode)
        threads = min(threads, batch.count)
        edges = [batch.count * part // threads for part in range(threads + 1)]
        whole = self._whole
        self._parts = [batch.part(*ends, whole.mode, whole.step_limit) for ends in pairwise(edges)]
        self._threads = Threads()

    @property
    def districts(self) -> tuple[District, ...]:
        """That of each environment's present episode."""
        return tuple(self.source(i).district for i in range(self.num_envs))

    def candidates(self) -> Array:
        """For each environment, the roster number in each row of candidates, or -1."""
        return self._batch.offered.copy()

    def save_state(
        self, indices: Indices | None = None, *, future: int | None = None
    ) -> SavedState:
        """The episodes of these environments, or of all. The nth has the future `future + n`."""
        self._require_episodes()
        return self._keeper.save(rows_of(indices, self.num_envs), future)

    def restore_state(self, state: SavedState, indices: Indices | None = None) -> tuple[Any, Infos]:
        """Put saved episodes in these environments, or in all. One episode is copied to each.

        Gives the observations and infos of the whole batch, as `reset` does.
        """
        rows = rows_of(indices, self.num_envs)
        if not self._started and len(set(rows.tolist())) < self.num_envs:
            raise ResetNeeded("Reset first, or restore every environment.")
        self._keeper.restore(state, rows)
        self._started = True
        self._generator = self.np_random
        return self._look()

    def redraw_future(self, seed: int | None = None, indices: Indices | None = None) -> None:
        """Draw anew all that is not yet known, in these or in all. The nth takes `seed + n`."""
        self._require_episodes()
        self._batch.redraw(rows_of(indices, self.num_envs), episode_seed(seed, self.np_random))

    def close_extras(self, **keywords: Any) -> None:
        self._threads.close()

    @cached_property
    def _keeper(self) -> Keeper:
        return Keeper(self._batch)

    def _step_all(self, actions: Array, results: Results) -> None:
        step = self._batch.step_part
        self._threads.run([partial(step, part, actions, results) for part in self._parts])
