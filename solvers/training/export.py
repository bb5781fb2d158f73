"""A policy's episodes as arrays, for imitation and offline learning."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from cwenv.district import District
from cwenv.envs.dispatch import DispatchEnv
from cwenv.model.roster import Roster
from cwenv.support.errors import InputError
from solvers.dispatchers.registry import load_policy
from solvers.evaluation.coverage import expected_trips
from solvers.evaluation.episodes import run_episode
from solvers.planners.request import Progress, quiet

VERSION = 1

_MAX_BYTES = 2**31


def export_episodes(
    district: District,
    roster: Roster,
    policy: Any,
    seeds: Sequence[int],
    *,
    look_alike: bool = False,
    progress: Progress = quiet,
) -> dict[str, np.ndarray]:
    """A row a step of `cwenv/Dispatch-v0`, for the episode of each seed in turn.

    Row t has the observation and mask before its action, and the reward after it.
    """
    policy, env = load_policy(policy), DispatchEnv(district, roster=roster, look_alike=look_alike)
    size = 8 * expected_trips(district) * math.prod(env.observation_space.shape or ()) * len(seeds)
    if not 0 < size <= _MAX_BYTES:
        raise InputError(
            f"Export from 1 episode to {_MAX_BYTES >> 30} GB at a time. "
            f"These need {size / 2**30:.1f} GB."
        )
    episodes = []
    for number, seed in enumerate(seeds):
        progress(number / len(seeds), "")
        episodes.append(_episode(env, policy, seed))
    names = ("observations", "masks", "actions", "rewards", "terminals")
    columns = map(np.concatenate, zip(*episodes, strict=True))
    arrays = dict(zip(names, columns, strict=True))
    arrays["episodes"] = np.repeat(np.arange(len(seeds)), [len(one[2]) for one in episodes])
    return arrays | {"seeds": np.array(seeds, np.int64), "version": np.array(VERSION)}


def _episode(env: DispatchEnv, policy: Any, seed: int) -> list[np.ndarray]:
    seen, info = env.reset(seed=seed)
    actions: list[int] = []
    trips = env.board().trips
    run_episode(
        env.district,
        env.roster,
        trips,
        policy,
        seed=seed,
        on_action=lambda _, action: actions.append(action),
    )
    rows = []
    for action in actions:
        before = seen, info["action_mask"]
        seen, reward, over, _, info = env.step(action)
        # An illegal action is stored as what it became.
        taken = int(before[1].argmax()) if info["illegal_action"] else action
        rows.append((*before, taken, np.float32(reward), over))
    return [np.array(column) for column in zip(*rows, strict=True)]
