"""Fitting the forecast of one section: logistic regression, drawn toward a prior."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]

_RIDGE = 30.0
_LEVEL_RIDGE = 20.0
_NEWTON_STEPS = 4


def chance_of(log_odds: Floats) -> Floats:
    return 1 / (1 + np.exp(-np.clip(log_odds, -30, 30)))


def regress(
    x: Floats, missed: Floats, trips: Floats, prior: Floats
) -> tuple[Floats, float, Floats]:
    """A factor for each column of `x`, the log-odds where all are 0, and each row's fitted chance.

    A row of `x` stands for some `trips`, of which some were `missed`.
    """
    centre = x.mean(0)
    x = np.column_stack([x - centre, np.ones(len(x), np.float32)])
    ridge = np.append(np.full(len(prior), _RIDGE), 0.1)
    toward_prior = ridge * np.append(prior, 0)
    log_odds = np.log((missed + 0.5) / (trips - missed + 0.5))
    for _ in range(_NEWTON_STEPS):
        chance = chance_of(log_odds)
        weight = trips * chance * (1 - chance)
        pull = x.T @ (weight * log_odds + missed - trips * chance) + toward_prior
        scaled = x * np.sqrt(weight)[:, None]
        fitted = np.linalg.solve(scaled.T @ scaled + np.diag(ridge), pull)
        log_odds = x @ fitted.astype(np.float32)
    level = fitted[-1] - centre @ fitted[:-1]
    return fitted[:-1], level, chance_of(log_odds)


def hardship(missed: Floats, trips: Floats, chance: Floats) -> Floats:
    """What the factors leave unexplained in each hour, such as a long train in a timetable.

    The arrays have a row a trial and a column an hour.
    """
    surprise = (missed - trips * chance).sum(0)
    weight = (trips * chance * (1 - chance)).sum(0)
    return np.asarray(np.clip(surprise / (weight + _LEVEL_RIDGE), -1, 1))
