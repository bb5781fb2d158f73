"""Drawing trips in compiled code, so that a batch of environments can reset inside its step.

The random numbers are SplitMix64's (Steele, Lea and Flood, 2014), which no NumPy release can
change: a seed stands for the same trips for good.
"""

import math

import numpy as np

from cwenv.board.state import Array, Record, record
from cwenv.support.clock import DAY, HOUR
from cwenv.support.jit import inner, kernel, routine

MODEL = record(uint64="stream", float64="same_weekday", int64="days weekday_shift")
LANE = record(float64="alpha scale jitter stray", int64="origin destination van shortest longest")
PAST_TRIP = record(int32="lane minute length")

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_MIX_1 = np.uint64(0xBF58476D1CE4E5B9)
_MIX_2 = np.uint64(0x94D049BB133111EB)


@inner
def _mix(bits: np.uint64) -> np.uint64:
    bits = (bits ^ (bits >> np.uint64(30))) * _MIX_1
    bits = (bits ^ (bits >> np.uint64(27))) * _MIX_2
    return bits ^ (bits >> np.uint64(31))


@inner
def next_seed(seed: int) -> int:
    """The seed of the episode after this one. It is below 2**60, clear of the reserved seeds."""
    return np.int64(_mix(np.uint64(seed) * _MIX_1 + _GOLDEN) >> np.uint64(4))  # type: ignore[return-value]


@inner
def _uniform(model: Record) -> float:
    """Strictly between 0 and 1."""
    model.stream += _GOLDEN
    return (np.int64(_mix(model.stream) >> np.uint64(12)) + 0.5) * 2.0**-52


@routine
def _normal(model: Record) -> float:
    while True:
        x, y = 2 * _uniform(model) - 1, 2 * _uniform(model) - 1
        radius = x * x + y * y
        if radius < 1:
            return x * math.sqrt(-2 * math.log(radius) / radius)


@inner
def _gamma(model: Record, shape: float) -> float:
    """Marsaglia and Tsang's method (2000)."""
    shrink = _uniform(model) ** (1 / shape) if shape < 1 else 1.0
    d = shape + (shape < 1) - 1 / 3
    while True:
        x = _normal(model)
        v = (1 + x / math.sqrt(9 * d)) ** 3
        u = _uniform(model)
        if v > 0 and (u < 1 - 0.0331 * x**4 or math.log(u) < x * x / 2 + d * (1 - v + math.log(v))):
            return d * v * shrink


@inner
def _poisson(model: Record, lanes: Array, rates: Array, trips: Array) -> int:
    """`rates` has a row an hour of the week, summed along the lanes."""
    count, wait, row = 0, -math.log(_uniform(model)), 0
    for hour in range(model.days * 24):
        rate = rates[row, len(lanes) - 1]
        while wait < rate and count < len(trips):
            which, pick = 0, _uniform(model) * rate
            while which < len(lanes) - 1 and rates[row, which] <= pick:
                which += 1
            lane, trip = lanes[which], trips[count]
            length = int(_gamma(model, lane.alpha) * lane.scale + 0.5)
            trip.departure = hour * HOUR + min(int(wait / rate * HOUR), HOUR - 1)
            trip.length = min(max(length, lane.shortest), lane.longest)
            trip.engineer = which
            count += 1
            wait -= math.log(_uniform(model))
        wait -= rate
        row = row + 1 if row + 1 < len(rates) else 0
    return count


@inner
def _sort(trips: Array, count: int) -> None:
    """Shell's sort, which needs no second array."""
    gap = 1
    while gap < count // 9:
        gap = 3 * gap + 1
    while gap > 0:
        for first in range(gap, count):
            i = first
            while i >= gap and trips[i - gap].departure > trips[i].departure:
                a, b = trips[i - gap], trips[i]
                a.departure, b.departure = b.departure, a.departure
                a.length, b.length = b.length, a.length
                a.engineer, b.engineer = b.engineer, a.engineer
                i -= gap
        gap //= 3


@inner
def _resample(model: Record, lanes: Array, past: Array, day_starts: Array, trips: Array) -> int:
    count, known = 0, len(day_starts) - 1
    for day in range(model.days):
        first = (day + model.weekday_shift) % 7
        if _uniform(model) < model.same_weekday and first < known:
            source = first + 7 * int(_uniform(model) * ((known - first + 6) // 7))
        else:
            source = int(_uniform(model) * known)
        for index in range(day_starts[source], day_starts[source + 1]):
            if count == len(trips):
                break
            was, trip = past[index], trips[count]
            if _uniform(model) < lanes[was.lane].stray:
                minute = int(_uniform(model) * DAY)
            else:
                minute = was.minute + math.floor(_normal(model) * lanes[was.lane].jitter + 0.5)
            trip.departure = (day * DAY + minute) % (model.days * DAY)
            trip.length = was.length
            trip.engineer = was.lane
            count += 1
    _sort(trips, count)
    return count


@kernel
def draw(demand: tuple[Array, ...], seed: int, trips: Array) -> int:
    """Fill `trips` from the front, and return how many there are."""
    models, lanes, rates, past, day_starts = demand
    model = models[0]
    model.stream = _mix(np.uint64(seed) + _GOLDEN)
    # Until the end, a trip's `engineer` holds its lane.
    if len(past):
        count = _resample(model, lanes, past, day_starts, trips)
    else:
        count = _poisson(model, lanes, rates, trips)
    for index in range(count):
        trip = trips[index]
        lane = lanes[trip.engineer]
        trip.origin, trip.destination, trip.van = lane.origin, lane.destination, lane.van
    return count
