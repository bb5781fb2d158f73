"""Means over episodes, with 95% intervals."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike


class Estimate(NamedTuple):
    """A mean, and half the width of its 95% interval. One episode gives no interval."""

    mean: float
    margin: float | None

    @property
    def low(self) -> float | None:
        return None if self.margin is None else self.mean - self.margin

    @property
    def high(self) -> float | None:
        return None if self.margin is None else self.mean + self.margin

    def as_json(self) -> dict[str, float | None]:
        return {"mean": self.mean, "low": self.low, "high": self.high}

    def percent(self) -> str:
        interval = "" if self.margin is None else f" ± {self.margin:,.2f}"
        return f"{self.mean:z,.2f}%{interval}"


def estimate(values: ArrayLike) -> Estimate:
    """By Student's t, for independent episodes."""
    from scipy.special import stdtrit

    sample = np.asarray(values, float)
    if len(sample) < 2:
        return Estimate(float(sample.mean()), None)
    error = sample.std(ddof=1) / np.sqrt(len(sample))
    return Estimate(float(sample.mean()), float(stdtrit(len(sample) - 1, 0.975) * error))


def share_pct(parts: ArrayLike, wholes: ArrayLike) -> Estimate | None:
    """One mean as a percentage of another from the same episodes, by the delta method."""
    part = np.asarray(parts, float)
    whole = np.asarray(wholes, float)
    if whole.mean() < 1e-9:
        return None
    ratio = float(part.mean() / whole.mean())
    return Estimate(100 * ratio, estimate(100 * (part - ratio * whole) / whole.mean()).margin)


def gini(amounts: ArrayLike) -> float:
    """0 when all have the same, and near 1 when one has everything."""
    ranked = np.sort(np.asarray(amounts, float))
    count = len(ranked)
    if not ranked.any():
        return 0.0
    return float((ranked * (2 * np.arange(count) - count + 1)).sum() / (count * ranked.sum()))
