"""Learning demand from a railroad's own history.

How far to shake the past is chosen by how well the other days foretell each day left out. A
timetable then keeps its minutes and weekdays, while random traffic is smoothed flat.
"""

from itertools import product

import numpy as np
from numpy.typing import NDArray

from cwenv.demand.model import WEEK_HOURS, History, hour_of_week
from cwenv.model.trips import Trips
from cwenv.support.clock import DAY, HOUR, Horizon
from cwenv.support.errors import InputError

_BIN = 5
_BINS = DAY // _BIN
_JITTERS = (3, 10, 20, 40, 80, 160, 320)
_STRAYS = (1.0, 0.8, 0.6, 0.4, 0.2, 0.1, 0.03, 0.002)  # smoothest first, to win a tie
_SAME_WEEKDAY = (0.0, 0.25, 0.5, 0.75, 0.9, 0.99)
# The gain in log-likelihood for which a lane leaves the district's choice, or any leaves flat.
_EVIDENCE = 3.0

Floats = NDArray[np.float64]


def learn(trips: Trips, horizon: Horizon) -> History:
    if not len(trips):
        raise InputError("There are no trips to learn demand from.")
    pairs, lane_of = np.unique(
        np.stack([trips.origin, trips.destination], 1), axis=0, return_inverse=True
    )
    lane_of = lane_of.ravel()
    day, minute = np.divmod(trips.departure - horizon.start, DAY)

    def counts(lane: int) -> Floats:
        own = lane_of == lane
        flat = np.bincount(day[own] * _BINS + minute[own] // _BIN, minlength=horizon.days * _BINS)
        return flat.reshape(-1, _BINS).astype(float)

    fits = np.stack([_fit(counts(lane)) for lane in range(len(pairs))])
    pooled = fits.sum(0)
    pooled[0, 0] += _EVIDENCE
    weekday, shared = np.unravel_index(pooled.argmax(), pooled.shape)
    fits = fits[:, weekday]
    fits[:, shared] += _EVIDENCE
    shapes = list(product(_STRAYS, _JITTERS))
    stray, jitter = zip(*(shapes[choice] for choice in fits.argmax(1)), strict=True)
    same = _SAME_WEEKDAY[weekday]
    hourly = np.zeros((len(trips.cities), WEEK_HOURS))
    for lane, origin in enumerate(pairs[:, 0]):
        hourly[origin] += _hourly(counts(lane), jitter[lane], stray[lane], same)
    hourly = np.roll(hourly, hour_of_week(horizon.start), axis=1)
    lanes = tuple((int(origin), int(away)) for origin, away in pairs)
    return History(trips, horizon, lanes, lane_of, jitter, stray, same, hourly)


def _blur(counts: Floats, jitter: float) -> Floats:
    """Each day's departures spread by a normal, round the clock."""
    apart = np.minimum(np.arange(_BINS), _BINS - np.arange(_BINS)) * _BIN
    bell = np.exp(-0.5 * (apart / jitter) ** 2)
    blurred = np.fft.irfft(np.fft.rfft(counts) * np.fft.rfft(bell / bell.sum()), _BINS)
    return np.maximum(blurred, 0)


def _by_weekday(values: Floats) -> tuple[Floats, Floats]:
    """The sum and the number of the days on each weekday, counted from the first day."""
    sums = np.stack([values[first::7].sum(0) for first in range(7)])
    return sums, np.bincount(np.arange(len(values)) % 7, minlength=7).astype(float)


def _fit(counts: Floats) -> Floats:
    """The leave-one-day-out Poisson log-likelihood, by weekday share and by shape."""
    days = len(counts)
    fit = np.zeros((len(_SAME_WEEKDAY), len(_STRAYS), len(_JITTERS)))
    if days < 2:
        return fit.reshape(len(_SAME_WEEKDAY), -1)
    day, place = np.nonzero(counts)

    def others(values: Floats, at: NDArray[np.intp], bins: NDArray[np.intp]) -> Floats:
        """The mean of the other days at these points, for each weekday share."""
        sums, number = _by_weekday(values)
        own, peers = values[at, bins], number[at % 7] - 1
        anyday = (sums.sum(0)[bins] - own) / (days - 1)
        weekday = np.where(peers > 0, (sums[at % 7, bins] - own) / np.maximum(peers, 1), anyday)
        share = np.array(_SAME_WEEKDAY)[:, None]
        return np.maximum(share * weekday + (1 - share) * anyday, 0)

    volume = others(counts.sum(1, keepdims=True), np.arange(days), np.zeros(days, np.intp))
    for j, jitter in enumerate(_JITTERS):
        shaped = others(_blur(counts, jitter), day, place)
        for s, stray in enumerate(_STRAYS):
            rate = (1 - stray) * shaped + stray * volume[:, day] / _BINS
            fit[:, s, j] = np.log(rate + 1e-9) @ counts[day, place] - volume.sum(1)
    return fit.reshape(len(_SAME_WEEKDAY), -1)


def _hourly(counts: Floats, jitter: float, stray: float, same_weekday: float) -> Floats:
    """Expected departures in each hour of a week that starts with the first day."""
    shaken = (1 - stray) * _blur(counts, jitter) + stray * counts.mean(1, keepdims=True)
    sums, number = _by_weekday(shaken)
    anyday = shaken.mean(0)
    weekday = np.where(number[:, None] > 0, sums / np.maximum(number, 1)[:, None], anyday)
    week = same_weekday * weekday + (1 - same_weekday) * anyday
    return week.reshape(WEEK_HOURS, HOUR // _BIN).sum(1)
