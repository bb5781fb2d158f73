"""The interquartile mean, with a stratified bootstrap interval.

Both follow Agarwal et al., "Deep Reinforcement Learning at the Edge of the Statistical Precipice"
(NeurIPS 2021).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cwenv.support.records import Array

_RESAMPLES = 2_000


class Score(NamedTuple):
    """An interquartile mean, and the ends of its 95% interval."""

    iqm: float
    low: float
    high: float


def interquartile_mean(values: Array) -> Array:
    """Along the last axis, without the lowest and the highest quarter, each rounded down."""
    count = values.shape[-1]
    return np.asarray(np.sort(values)[..., count // 4 : count - count // 4].mean(-1))


def score_of(tasks: Sequence[Array]) -> Score:
    """From a table for each task, with a row a training run and a column an episode.

    Episodes are drawn again within each task. Runs are drawn once for all the tasks, since one
    model plays them all.
    """
    random = np.random.RandomState(0)  # its stream is the same in every NumPy
    count = len(tasks[0])
    runs = random.randint(count, size=(_RESAMPLES, count, 1))
    drawn = []
    for table in tasks:
        episodes = random.randint(table.shape[1], size=(_RESAMPLES, 1, table.shape[1]))
        drawn.append(table[runs, episodes].reshape(_RESAMPLES, -1))
    low, high = np.percentile(interquartile_mean(np.hstack(drawn)), [2.5, 97.5])
    return Score(float(interquartile_mean(np.hstack(tasks).ravel())), float(low), float(high))
