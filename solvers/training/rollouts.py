"""Playing episodes on the vector environment, and judging each choice against its twins'."""

from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter
from scipy.special import expit

from cwenv.board.layout import D
from cwenv.board.state import EXTRA_BOARD, VAN
from cwenv.envs.vector import DispatchVectorEnv
from cwenv.support.jit import kernel
from cwenv.support.records import Array
from solvers.dispatchers.learned.features import FEATURES, describe, new_workspace
from solvers.support.network import Floats, Network


class Choices(NamedTuple):
    """Decisions of one kind. Each has `counts` rows; a hold's rival, the van, has none."""

    rows: Floats
    counts: Array
    picks: Array
    log_chances: Floats
    advantages: Floats


@kernel
def _describe_all(
    seen: Array,
    masks: Array,
    asked: Array,
    work: tuple[Array, ...],
    rows: Array,
    actions: Array,
    counts: Array,
) -> int:
    at = 0
    for k in range(len(asked)):
        counts[k] = describe(seen[asked[k]], masks[asked[k]], work, rows[at:], actions[at:])
        at += counts[k]
    return at


def chances(scores: Floats, counts: Array, holds: bool) -> Array:
    """The chance of each row, among those of its decision."""
    if holds:
        return expit(scores)
    firsts = counts.cumsum() - counts
    odds = np.exp(np.maximum(scores - np.maximum.reduceat(scores, firsts).repeat(counts), -30))
    return odds / np.add.reduceat(odds, firsts).repeat(counts)


def play_round(
    env: DispatchVectorEnv,
    networks: list[Network],
    seeds: list[int],
    twins: int,
    discount: float,
    random: np.random.Generator,
) -> list[Choices]:
    """One episode in each environment, `twins` to a seed. Gives the dispatches, then the returns.

    Twins meet the same trips, so their mean return from the same trip on is a baseline with the
    luck of the traffic taken out.
    """
    size, engineers = env.num_envs, len(env.roster)
    seen, info = env.reset(seed=np.repeat(seeds, twins).tolist())
    work = new_workspace(engineers)
    rows = np.empty((size * (engineers + 1), FEATURES), np.float32)
    listed, everyone = np.empty(len(rows), np.int64), np.arange(size)
    running, trip = np.ones(size, bool), np.zeros(size, np.int64)
    steps: list[list[tuple[Array, ...]]] = [[], []]
    earned = []
    while running.any():
        masks, returning = info["action_mask"], seen[:, D.returning] > 0
        options = masks[:, VAN:].sum(1)
        actions = np.where(options > 0, masks[:, VAN:].argmax(1) + VAN, EXTRA_BOARD)
        for holds, network in enumerate(networks):
            asked = np.flatnonzero(running & (options > 1) & (returning == holds))
            if not len(asked):
                continue
            counts = np.empty(len(asked), np.int64)
            own = rows[: _describe_all(seen, masks, asked, work, rows, listed, counts)].copy()
            chance = chances(network.scores(own), counts, bool(holds))
            firsts, luck = counts.cumsum() - counts, random.random(len(asked))
            if holds:
                picks = (luck >= chance).astype(np.int64)
                picked = np.where(picks, 1 - chance, chance)
                actions[asked] = np.where(picks, VAN, listed[firsts])
            else:
                total = chance.cumsum(dtype=float)
                picks = total.searchsorted(total[firsts] - chance[firsts] + luck) - firsts
                picks = picks.clip(0, counts - 1)
                picked, actions[asked] = chance[firsts + picks], listed[firsts + picks]
            steps[holds].append((own, counts, picks, np.log(picked + 1e-9), asked, trip[asked]))
        seen, rewards, over, _, info = env.step(actions)
        earned.append((trip.copy(), rewards * running))
        trip += running & ~returning
        running &= ~over
    returns = np.zeros((size, trip.max() + 1))
    for at, rewards in earned:
        returns[everyone, at] += rewards
    returns = lfilter([1], [1, -discount], returns[:, ::-1])[:, ::-1].reshape(
        -1, twins, trip.max() + 1
    )
    advantages = (returns - returns.mean(1, keepdims=True)).reshape(size, -1).astype(np.float32)
    found = []
    for kind in steps:
        if not kind:
            kind.append((rows[:0], *[everyone[:0]] * 5))
        own, counts, picks, log_chances, asked, at = map(np.concatenate, zip(*kind, strict=True))
        found.append(Choices(own, counts, picks, log_chances, advantages[asked, at]))
    return found
