"""A policy's episodes as arrays, for imitation and offline learning."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from cwenv.board.policy import Policy
from cwenv.board.state.known import FIRST_ENGINEER
from cwenv.district import District
from cwenv.envs.dispatch import DispatchEnv, SingleEnv
from cwenv.envs.setting import later_options
from cwenv.envs.v1.env import DispatchEnvV1
from cwenv.model.roster import Roster
from cwenv.support.errors import InputError
from cwenv.support.records import Array
from solvers.dispatchers.registry import load_policy
from solvers.evaluation.coverage import expected_trips
from solvers.evaluation.episodes import run_episode
from solvers.support.progress import Progress, quiet

V0 = "cwenv/Dispatch-v0"
V1 = "cwenv/Dispatch-v1"
_FILE_VERSIONS = {V0: 1, V1: 2}
_MAX_BYTES = 2**31


class Steps(NamedTuple):
    """One episode. It has one more observation and mask than it has actions."""

    seed: int
    observations: Array
    masks: Array
    actions: Array
    rewards: Array


def chosen_env_id(
    district: District, roster: Roster, env_id: str | None, candidates: int | None
) -> str:
    """With none given, v0 wherever it will do."""
    if env_id is None:
        return V1 if candidates is not None or later_options(district, roster) else V0
    if env_id not in _FILE_VERSIONS:
        raise InputError(f"Episodes are exported from {V0} or {V1}, not {env_id!r}.")
    if env_id == V0 and candidates is not None:
        raise InputError(f"Only {V1} has candidates.")
    return env_id


def new_env(
    district: District, roster: Roster, env_id: str, candidates: int | None, look_alike: bool
) -> SingleEnv:
    if env_id == V0:
        return DispatchEnv(district, roster=roster, look_alike=look_alike)
    rows: dict[str, Any] = {} if candidates is None else {"candidates": candidates}
    return DispatchEnvV1(district, roster=roster, look_alike=look_alike, **rows)


def export_episodes(
    district: District,
    roster: Roster,
    policy: Any,
    seeds: Sequence[int],
    *,
    env_id: str | None = None,
    candidates: int | None = None,
    look_alike: bool = False,
    progress: Progress = quiet,
) -> dict[str, np.ndarray]:
    """A row a step of a dispatch environment, for the episode of each seed in turn.

    Row t has the observation and mask before its action, and the reward after it. With no
    `env_id`, it is `cwenv/Dispatch-v0` unless an option needs `cwenv/Dispatch-v1`.
    """
    env_id = chosen_env_id(district, roster, env_id, candidates)
    env = new_env(district, roster, env_id, candidates, look_alike)
    check_size(env, len(seeds))
    return as_arrays(list(played(env, load_policy(policy), seeds, progress)), env_id)


def check_size(env: SingleEnv, episodes: int) -> None:
    """Refuse more than fits in one archive."""
    steps = 2 * expected_trips(env.district) * episodes
    size = 4 * math.prod(env.observation_space.shape or ()) * steps
    if not 0 < size <= _MAX_BYTES:
        raise InputError(
            f"Export from 1 episode to {_MAX_BYTES >> 30} GB at a time. "
            f"These need {size / 2**30:.1f} GB."
        )


def played(
    env: SingleEnv, policy: Policy, seeds: Sequence[int], progress: Progress
) -> Iterator[Steps]:
    for number, seed in enumerate(seeds):
        progress(number / len(seeds), "")
        yield _episode(env, policy, seed)


def as_arrays(episodes: Sequence[Steps], env_id: str) -> dict[str, np.ndarray]:
    lengths = [len(one.actions) for one in episodes]
    return {
        "observations": np.concatenate([one.observations[:-1] for one in episodes]),
        "masks": np.concatenate([one.masks[:-1] for one in episodes]),
        "actions": np.concatenate([one.actions for one in episodes]),
        "rewards": np.concatenate([one.rewards for one in episodes]).astype(np.float32),
        "terminals": np.concatenate([np.arange(steps) == steps - 1 for steps in lengths]),
        "episodes": np.repeat(np.arange(len(episodes)), lengths),
        "seeds": np.array([one.seed for one in episodes], np.int64),
        "version": np.array(_FILE_VERSIONS[env_id]),
    }


def _episode(env: SingleEnv, policy: Policy, seed: int) -> Steps:
    seen, info = env.reset(seed=seed)
    chosen: list[int] = []
    run_episode(
        env.district,
        env.roster,
        env.board().trips,
        policy,
        seed=seed,
        # An illegal action is stored as what it becomes, which is the first legal one.
        on_action=lambda decision, action: chosen.append(_legal(decision.mask, action)),
    )
    observations = [seen]
    masks = [info["action_mask"]]
    actions = []
    rewards = []
    for on_board in chosen:
        actions.append(_in_environment(env, on_board, policy))
        seen, reward, _, _, info = env.step(actions[-1])
        observations.append(seen)
        masks.append(info["action_mask"])
        rewards.append(reward)
    return Steps(seed, *map(np.array, (observations, masks, actions, rewards)))


def _legal(mask: Array, action: int) -> int:
    return action if 0 <= action < len(mask) and mask[action] else int(mask.argmax())


def _in_environment(env: SingleEnv, on_board: int, policy: Policy) -> int:
    if on_board < FIRST_ENGINEER or not isinstance(env, DispatchEnvV1):
        return on_board
    offered = env.candidates()
    if on_board - FIRST_ENGINEER not in offered:
        raise InputError(
            f"{policy.name} called an engineer past the {len(offered)} candidates that {V1} "
            f"offers. Give more with --candidates; {len(env.roster)} are always enough here."
        )
    return FIRST_ENGINEER + offered.index(on_board - FIRST_ENGINEER)
